//! Where each part is made, given where the copies stand: its paths, their moves, and each machine's load.

mod basis;
mod estimates;
mod instance;
mod level;
mod path;
mod pricer;
mod router;
#[cfg(test)]
mod tests;
mod working_basis;

use std::{cmp::Reverse, collections::HashMap};

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

pub(crate) use estimates::{MoveEstimates, lesser};
pub(crate) use instance::{RoutingInstance, Task};
pub(crate) use path::{Path, Station, Visit};
pub(crate) use pricer::{PathPricer, Site, Sites, Stop};
pub(crate) use router::{Copies, Router};

use self::pricer::Column;
use super::{CellId, Cells, Hosts, Load, MachineId, PartId, Plant, Workload};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Routing {
    /// By part, the largest share first.
    pub paths: Vec<Path>,
    /// Cell by cell, then the shared machines.
    pub loads: Vec<Load>,
}

impl Routing {
    /// The cells must be complete. On a flexible plant this solves a linear program.
    pub fn new(plant: &Plant, cells: &Cells) -> Self {
        if !plant.is_flexible() {
            return Self::usual(plant, cells);
        }
        let instance = RoutingInstance::new(plant);
        let router = solved(&instance, plant, cells);
        let station =
            |stop: &Stop| (instance.tasks[stop.task as usize].machine, CellId::from_raw(stop.site.cell));
        let paths =
            plant.parts.indices().flat_map(|part| router.columns(part)).map(|(part, share, column)| Path {
                share,
                ..Path::new(plant, (part, column.route), column.stops.iter().map(station), column.changes)
            });
        Self::of_paths(plant, cells, &instance.workloads, paths.collect())
    }

    /// Every part on its usual route, whatever the limits.
    pub fn usual(plant: &Plant, cells: &Cells) -> Self {
        let (hosts, homes) = (Hosts::new(plant, cells), cells.homes(plant));
        let paths = homes.iter_enumerated().map(|(part, &home)| Path::usual(plant, &hosts, part, home));
        Self::of_paths(plant, cells, &Workload::of_each(plant), paths.collect())
    }

    /// These paths, and the loads that they make.
    pub fn of_paths(
        plant: &Plant,
        cells: &Cells,
        workloads: &IndexVec<MachineId, Workload>,
        paths: Vec<Path>,
    ) -> Self {
        let mut work: HashMap<Visit, f64> = HashMap::new();
        for path in &paths {
            for (visit, operation) in path.itinerary(plant) {
                *work.entry(visit).or_default() +=
                    path.share * workloads[visit.machine].work(&plant.parts[path.part], operation);
            }
        }
        let in_cells = cells.iter_enumerated().flat_map(|(id, cell)| {
            cell.types().map(move |machine| (machine, Some(id), cell.copies(machine)))
        });
        let shared = plant.shared_machines().map(|machine| (machine, None, plant.machines[machine].count));
        let loads = in_cells.chain(shared).map(|(machine, cell, copies)| {
            workloads[machine].load(
                machine,
                cell,
                copies,
                work.get(&Visit { machine, cell }).copied().unwrap_or(0.0),
            )
        });
        Self { loads: loads.collect(), paths }
    }

    pub fn paths_of(&self, part: PartId) -> &[Path] {
        // Each part has a path and few have more, so its own stand near its index.
        let extra = self.paths.last().map_or(0, |last| self.paths.len() - 1 - last.part.index());
        let near = self.paths.get(part.index()..=part.index() + extra).unwrap_or_default();
        let later = &near[near.partition_point(|path| path.part < part)..];
        &later[..later.partition_point(|path| path.part == part)]
    }

    pub fn moves(&self, plant: &Plant) -> f64 {
        self.paths.iter().fold(0.0, |moves, path| moves + path.volume(plant) * path.moves as f64)
    }

    /// A part's moves, times its volume.
    pub fn moves_of(&self, plant: &Plant, part: PartId) -> f64 {
        self.paths_of(part).iter().fold(0.0, |moves, path| moves + path.volume(plant) * path.moves as f64)
    }

    /// The volume of these parts, and how much of it never changes cell. What needs only shared machines is left out.
    pub fn volume_inside(&self, plant: &Plant, parts: impl IntoIterator<Item = PartId>) -> (f64, f64) {
        parts
            .into_iter()
            .flat_map(|part| self.paths_of(part))
            .filter(|path| path.stations().next().is_some())
            .fold((0.0, 0.0), |(all, inside), path| {
                (all + path.volume(plant), inside + if path.moves == 0 { path.volume(plant) } else { 0.0 })
            })
    }

    /// For each cell, the share of its steps, by volume, that are done on the parts of other cells.
    pub fn guest_shares(&self, plant: &Plant, cells: &Cells) -> IndexVec<CellId, f64> {
        let (homes, mut volumes) = (cells.homes(plant), index_vec![(0.0, f64::MIN_POSITIVE); cells.len()]);
        for path in &self.paths {
            for (_, cell) in path.stations() {
                let (guests, all) = &mut volumes[cell];
                *all += path.volume(plant);
                *guests += if homes[path.part] == cell { 0.0 } else { path.volume(plant) };
            }
        }
        volumes.iter().map(|(guests, all)| guests / all).collect()
    }

    /// The cell that does most of a part's steps, the earliest of equals; `None` if it visits none.
    pub fn main_cell(&self, part: PartId) -> Option<CellId> {
        let cells = self.paths_of(part).first()?.stations().map(|step| step.1);
        cells.clone().min_by_key(|&cell| Reverse(cells.clone().filter(|&other| other == cell).count()))
    }

    /// The parts of a cell that are made in cells. Any other needs only shared machines and has a home for form's
    /// sake: those are the family of no cell.
    pub fn family(&self, cells: &Cells, cell: Option<CellId>) -> Vec<PartId> {
        let homes = cells.iter_enumerated().filter(|(id, _)| cell.is_none_or(|cell| cell == *id));
        let parts = homes.flat_map(|(_, home)| home.parts.iter().copied());
        parts.filter(|&part| self.main_cell(part).is_some() == cell.is_some()).collect()
    }

    pub fn visits(&self, part: PartId, cell: CellId) -> bool {
        self.paths_of(part).iter().flat_map(Path::stations).any(|step| step.1 == cell)
    }

    /// Gives each part that `may_move` the cell that does most of its steps as its home.
    pub fn rehome(&self, plant: &Plant, cells: &mut Cells, may_move: impl Fn(PartId, CellId) -> bool) {
        let homes = cells.homes(plant);
        let new = |part: PartId| {
            self.main_cell(part).filter(|&cell| cell != homes[part] && may_move(part, homes[part]))
        };
        let new: IndexVec<PartId, Option<CellId>> = plant.parts.indices().map(new).collect();
        cells.iter_mut().for_each(|cell| cell.parts.retain(|&part| new[part].is_none()));
        for (cell, parts) in
            new.iter_enumerated().filter_map(|(part, &cell)| Some((cell?, part))).into_group_map()
        {
            cells[cell].parts.extend(parts);
            cells[cell].parts.sort_unstable();
        }
    }
}

fn solved<'a>(instance: &'a RoutingInstance, plant: &Plant, cells: &Cells) -> Router<'a> {
    let mut router = Router::new(instance, cells.len());
    let hosts = Hosts::new(plant, cells);
    for machine in plant.cell_machines() {
        let mut copies = vec![0; cells.len()];
        for &cell in hosts.of(machine) {
            copies[cell.index()] = Copies::try_from(cells[cell].copies(machine)).unwrap_or(Copies::MAX);
        }
        router.place(machine, &copies);
    }
    router.solve(|_| false);
    router.level();
    router
}

impl Router<'_> {
    /// After solving: a part's moves, times its volume.
    pub fn moves_of(&self, part: PartId) -> f64 {
        self.columns(part).map(|(_, share, way)| share * way.changes as f64).sum::<f64>()
            * self.instance.jobs[part].volume
    }

    /// A part's paths with their shares, the largest first.
    fn columns(&self, part: PartId) -> impl Iterator<Item = (PartId, f64, Column<&[Stop]>)> {
        let splits = self.basis.splits.iter().filter(|split| split.part == part);
        let all = std::iter::once((self.basis.key_share(part), self.basis.key(part)))
            .chain(splits.map(|split| (split.share, split.path.view())));
        let real = all.filter(|way| way.0 > 1e-8).sorted_by(|a, b| b.0.total_cmp(&a.0));
        let sum: f64 = real.as_slice().iter().map(|way| way.0).sum();
        real.map(move |(share, way)| (part, share / sum, way))
    }
}

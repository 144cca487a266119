//! Where each part is made, given where the copies stand: its paths, their moves, and each machine's load.

mod basis;
mod estimates;
mod instance;
mod level;
mod pricer;
mod router;
#[cfg(test)]
mod tests;
mod working_basis;

use std::{cmp::Reverse, collections::HashMap};

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

pub(crate) use estimates::MoveEstimates;
pub(crate) use instance::{RoutingInstance, Task};
pub(crate) use pricer::{PathPricer, Site, Sites, Stop};
pub(crate) use router::{Copies, Router};

use self::pricer::Column;
use super::{Cell, CellId, Cells, Hosts, Load, MachineId, PartId, Plant, Workload};

/// A machine in one of its cells.
pub(crate) type Station = (MachineId, CellId);

/// One way in which some of a part's volume is made.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Path {
    pub part: PartId,
    /// 0 is the usual route.
    pub route: usize,
    /// Of the part's volume.
    pub share: f64,
    /// Without those on shared machines.
    pub steps: Vec<Station>,
    /// Of one piece.
    pub moves: usize,
}

impl Path {
    pub fn volume(&self, plant: &Plant) -> f64 {
        self.share * plant.parts[self.part].volume
    }
}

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
        let instance = RoutingInstance::new(plant);
        let mut routing = Self { paths: Vec::new(), loads: Vec::new() };
        let mut work: HashMap<Station, f64> = HashMap::new();
        let mut add = |path: Path, tasks: &mut dyn Iterator<Item = &Task>| {
            for (&station, task) in path.steps.iter().zip(tasks) {
                *work.entry(station).or_default() += path.share * task.work;
            }
            routing.paths.push(path);
        };
        if plant.is_flexible() {
            let router = solved(&instance, plant, cells);
            for (part, share, way) in instance.jobs.indices().flat_map(|part| router.ways(part)) {
                let mut tasks = way.stops.iter().map(|stop| &instance.tasks[stop.task as usize]);
                let cells = way.stops.iter().map(|stop| CellId::from_raw(stop.site.cell));
                let steps = tasks.clone().map(|task| task.machine).zip(cells).collect();
                add(Path { part, route: way.route, share, steps, moves: way.changes }, &mut tasks);
            }
        } else {
            let hosts = Hosts::new(plant, cells);
            for (part, &home) in cells.homes(plant).iter_enumerated() {
                add(only_path(plant, &hosts, part, home), &mut instance.usual(part));
            }
        }
        routing.measure_loads(plant, cells, &instance.workloads, &work);
        routing
    }

    fn measure_loads(
        &mut self,
        plant: &Plant,
        cells: &Cells,
        workloads: &IndexVec<MachineId, Workload>,
        work: &HashMap<Station, f64>,
    ) {
        let load = |machine: MachineId, cell: Option<CellId>, copies: usize, work: f64| {
            workloads[machine].load(machine, cell, copies, work)
        };
        for (id, cell) in cells.iter_enumerated() {
            let work = |machine: MachineId| work.get(&(machine, id)).copied().unwrap_or(0.0);
            self.loads.extend(
                cell.types().map(|machine| load(machine, Some(id), cell.copies(machine), work(machine))),
            );
        }
        let mut shared: IndexVec<MachineId, f64> = index_vec![0.0; plant.machines.len()];
        for path in &self.paths {
            let part = &plant.parts[path.part];
            let steps = part.routes().nth(path.route).into_iter().flat_map(|route| route.steps());
            for operation in steps.filter_map(|step| plant.candidates(step).next()) {
                shared[operation.machine] += path.share * workloads[operation.machine].work(part, operation);
            }
        }
        let machines = plant.machines.iter_enumerated().filter(|(_, machine)| machine.shared);
        self.loads.extend(machines.map(|(id, machine)| load(id, None, machine.count, shared[id])));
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
        parts.into_iter().flat_map(|part| self.paths_of(part)).filter(|path| !path.steps.is_empty()).fold(
            (0.0, 0.0),
            |(all, inside), path| {
                (all + path.volume(plant), inside + if path.moves == 0 { path.volume(plant) } else { 0.0 })
            },
        )
    }

    /// The cell that does most of a part's steps, the earliest of equals; `None` if it visits none.
    pub fn main_cell(&self, part: PartId) -> Option<CellId> {
        let steps = &self.paths_of(part).first()?.steps;
        let cells = steps.iter().map(|step| step.1);
        cells.clone().min_by_key(|&cell| Reverse(cells.clone().filter(|&other| other == cell).count()))
    }

    /// How many of a cell's parts are made in cells. The others need only shared machines, and have a home for form's sake.
    pub fn family_size(&self, cell: &Cell) -> usize {
        cell.parts.iter().filter(|&&part| self.main_cell(part).is_some()).count()
    }

    pub fn visits(&self, part: PartId, cell: CellId) -> bool {
        self.paths_of(part).iter().flat_map(|path| &path.steps).any(|step| step.1 == cell)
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
        self.ways(part).map(|(_, share, way)| share * way.changes as f64).sum::<f64>()
            * self.instance.jobs[part].volume
    }

    /// A part's paths with their shares, the largest first.
    fn ways(&self, part: PartId) -> impl Iterator<Item = (PartId, f64, Column<&[Stop]>)> {
        let splits = self.basis.splits.iter().filter(|split| split.part == part);
        let all = std::iter::once((self.basis.key_share(part), self.basis.key(part)))
            .chain(splits.map(|split| (split.share, split.way.view())));
        let real = all.filter(|way| way.0 > 1e-8).sorted_by(|a, b| b.0.total_cmp(&a.0));
        let sum: f64 = real.as_slice().iter().map(|way| way.0).sum();
        real.map(move |(share, way)| (part, share / sum, way))
    }
}

/// Where no limit can bind, a part stays in each cell as long as it can, and at home if that is no worse.
fn only_path(plant: &Plant, hosts: &Hosts, part: PartId, home: CellId) -> Path {
    let route = plant.route(part).collect_vec();
    let moves = hosts.moves(plant, part, home);
    let steps = if plant.parts[part].ordered && hosts.lacking(home, &route) > 0 {
        let places = hosts.stays(&route).flat_map(|(cell, steps)| std::iter::repeat_n(cell, steps));
        route.iter().copied().zip(places).collect()
    } else {
        let away =
            |machine: MachineId| hosts.of(machine).first().copied().filter(|_| !hosts.has(home, machine));
        route.iter().map(|&machine| (machine, away(machine).unwrap_or(home))).collect()
    };
    Path { part, route: 0, share: 1.0, steps, moves }
}

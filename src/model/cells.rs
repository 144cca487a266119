//! A grouping of a plant into cells, in which a machine may stand more than once.

use std::cmp::Reverse;

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::{CellId, MAX_MACHINES, MachineId, PartId, Plant};
use crate::error::{Result, refuse};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Cell {
    pub name: String,
    pub machines: Vec<MachineId>,
    pub parts: Vec<PartId>,
    /// Room for this many more machines; `None` is unlimited.
    pub space: Option<usize>,
    /// Machines that every plan must buy for this cell.
    pub forced: Vec<MachineId>,
    /// Machines that no plan may buy for this cell.
    pub forbidden: Vec<MachineId>,
}

impl Cell {
    /// Forces (`true`) or forbids (`false`) buying a machine for this cell, or leaves it to the planner.
    pub fn insist(&mut self, machine: MachineId, wish: Option<bool>) {
        for (list, meaning) in [(&mut self.forced, true), (&mut self.forbidden, false)] {
            list.retain(|&other| other != machine);
            list.extend((wish == Some(meaning)).then_some(machine));
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Cells(pub IndexVec<CellId, Cell>);

impl std::ops::Deref for Cells {
    type Target = IndexVec<CellId, Cell>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl std::ops::DerefMut for Cells {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl Cells {
    /// The name of the cell that takes machines which stand nowhere else.
    pub const UNASSIGNED: &str = "Unassigned";

    /// Charts between cells grow with the square of their number.
    pub fn check_count(count: usize) -> Result<()> {
        const MOST: usize = 2 * MAX_MACHINES;
        if count > MOST {
            refuse!("{count} cells are too many: the limit is {MOST}");
        }
        Ok(())
    }

    /// Adds an empty cell under the first free name.
    pub fn add(&mut self) -> CellId {
        let mut names = (self.len() + 1..).map(|number| format!("Cell {number}"));
        let name = names.find(|name| self.iter().all(|cell| cell.name != *name)).unwrap_or_default();
        self.push(Cell { name, ..Cell::default() })
    }

    /// The cells that have machines, which are those that constraints count.
    pub fn count(&self) -> usize {
        self.iter().filter(|cell| !cell.machines.is_empty()).count()
    }

    pub fn homes(&self, plant: &Plant) -> IndexVec<PartId, CellId> {
        let mut homes = index_vec![CellId::new(0); plant.parts.len()];
        for (id, cell) in self.iter_enumerated() {
            cell.parts.iter().for_each(|&part| homes[part] = id);
        }
        homes
    }

    /// Gives every machine and part a place and takes shared machines out, as an edit or a terse file needs.
    pub fn complete(&mut self, plant: &Plant) {
        for cell in self.iter_mut() {
            for machines in [&mut cell.machines, &mut cell.forced, &mut cell.forbidden] {
                machines.retain(|&machine| !plant.machines[machine].shared);
            }
        }
        let hosts = Hosts::new(plant, self);
        let strays: Vec<MachineId> =
            plant.cell_machines().filter(|&machine| hosts.of(machine).is_empty()).collect();
        if !strays.is_empty() || self.is_empty() {
            let cell = self.position(|cell| cell.name == Self::UNASSIGNED).unwrap_or_else(|| {
                self.push(Cell { name: Self::UNASSIGNED.to_owned(), space: Some(0), ..Cell::default() })
            });
            self[cell].machines.extend(strays);
        }
        let hosts = Hosts::new(plant, self);
        let mut placed: IndexVec<PartId, bool> = index_vec![false; plant.parts.len()];
        self.iter().flat_map(|cell| &cell.parts).for_each(|&part| placed[part] = true);
        for part in plant.parts.indices().filter(|&part| !placed[part]) {
            let home = self.best_home(&hosts, &plant.column(part));
            self[home].parts.push(part);
        }
    }

    /// The cell that lacks the fewest of these machines; ties go to the fewest voids.
    pub fn best_home(&self, hosts: &Hosts, machines: &[MachineId]) -> CellId {
        let mut held: IndexVec<CellId, usize> = index_vec![0; self.len()];
        machines.iter().flat_map(|&machine| hosts.of(machine)).for_each(|&cell| held[cell] += 1);
        let best = self.indices().min_by_key(|&cell| (Reverse(held[cell]), self[cell].machines.len()));
        best.unwrap_or(CellId::new(0))
    }

    pub fn move_machine(&mut self, machine: MachineId, from: CellId, to: CellId) {
        self[from].machines.retain(|&other| other != machine);
        self[to].forced.retain(|&other| other != machine);
        if !self[to].machines.contains(&machine) {
            self[to].machines.push(machine);
        }
    }

    pub fn move_part(&mut self, part: PartId, to: CellId) {
        self.iter_mut().for_each(|cell| cell.parts.retain(|&other| other != part));
        self[to].parts.push(part);
    }

    pub fn drop_empty(&mut self) {
        self.retain(|cell| !cell.machines.is_empty() || !cell.parts.is_empty());
    }
}

/// The cells in which each machine stands.
#[derive(Debug, Clone)]
pub(crate) struct Hosts(IndexVec<MachineId, Vec<CellId>>);

impl Hosts {
    pub fn new(plant: &Plant, cells: &Cells) -> Self {
        let mut hosts = Self(index_vec![Vec::new(); plant.machines.len()]);
        for (id, cell) in cells.iter_enumerated() {
            cell.machines.iter().for_each(|&machine| hosts.add(machine, id));
        }
        hosts
    }

    pub fn of(&self, machine: MachineId) -> &[CellId] {
        &self.0[machine]
    }

    pub fn has(&self, cell: CellId, machine: MachineId) -> bool {
        self.0[machine].contains(&cell)
    }

    pub fn add(&mut self, machine: MachineId, cell: CellId) {
        self.0[machine].push(cell);
    }

    pub fn remove(&mut self, machine: MachineId, cell: CellId) {
        self.0[machine].retain(|&other| other != cell);
    }

    /// Splits a route into the fewest stays, each a cell and the number of steps done there.
    /// Staying as long as possible is optimal: leaving earlier never lets a later stay reach further.
    pub fn stays(&self, mut route: &[MachineId]) -> impl Iterator<Item = (CellId, usize)> {
        std::iter::from_fn(move || {
            let reach =
                |&cell: &CellId| (cell, route.iter().take_while(|&&step| self.has(cell, step)).count());
            let (cell, steps) = self.of(*route.first()?).iter().rev().map(reach).max_by_key(|stay| stay.1)?;
            route = &route[steps..];
            Some((cell, steps))
        })
    }

    /// The fewest cell changes along a route.
    pub fn changes(&self, route: &[MachineId]) -> usize {
        self.stays(route).count().saturating_sub(1)
    }

    /// How many of these machines a cell lacks.
    pub fn lacking(&self, cell: CellId, machines: &[MachineId]) -> usize {
        machines.iter().filter(|&&machine| !self.has(cell, machine)).count()
    }

    /// The intercell moves of one unit of a part that lives in `home`.
    pub fn moves(&self, plant: &Plant, part: PartId, home: CellId) -> usize {
        let route = plant.route(part).collect_vec();
        if plant.parts[part].ordered { self.changes(&route) } else { self.lacking(home, &route) }
    }
}

//! How many copies of each machine stand in each cell.

use itertools::Itertools;

use crate::model::{
    Cell, Cells, MachineId, Plant,
    routing::{Copies, Router},
};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Placement {
    /// Machine after machine, cell by cell.
    copies: Vec<Copies>,
    sizes: Vec<usize>,
}

/// One copy going from cell to cell. It comes from none when it is bought, and goes to none when it is not.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Shift {
    pub machine: MachineId,
    pub from: Option<usize>,
    pub to: Option<usize>,
}

impl Shift {
    pub fn between(machine: MachineId, from: usize, to: usize) -> Self {
        Self { machine, from: Some(from), to: Some(to) }
    }

    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}

impl Placement {
    pub fn empty(machines: usize, cells: usize) -> Self {
        Self { copies: vec![0; machines * cells], sizes: vec![0; cells] }
    }

    /// Of these lists of copies, one for each cell.
    pub fn of(machines: usize, cells: usize, lists: impl IntoIterator<Item = Vec<MachineId>>) -> Self {
        let mut placement = Self::empty(machines, cells);
        for (cell, list) in lists.into_iter().enumerate() {
            list.into_iter().for_each(|machine| placement.add(machine, cell % cells));
        }
        placement
    }

    pub fn of_cells(plant: &Plant, cells: &Cells) -> Self {
        Self::of(plant.machines.len(), cells.len(), cells.iter().map(|cell| cell.machines.clone()))
    }

    /// The same with empty cells added, up to this many.
    pub fn with_cells(&self, cells: usize) -> Self {
        Self::of(self.machines().count(), cells, (0..self.cells()).map(|cell| self.copies_in(cell).collect()))
    }

    pub fn cells(&self) -> usize {
        self.sizes.len()
    }

    pub fn machines(&self) -> impl Iterator<Item = MachineId> + Clone + use<> {
        (0..self.copies.len() / self.cells()).map(MachineId::new)
    }

    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// A machine's copies, cell by cell.
    pub fn row(&self, machine: MachineId) -> &[Copies] {
        &self.copies[machine.index() * self.cells()..][..self.cells()]
    }

    pub fn at(&self, machine: MachineId, cell: usize) -> Copies {
        self.copies[machine.index() * self.cells() + cell]
    }

    pub fn total(&self, machine: MachineId) -> usize {
        self.row(machine).iter().map(|&copies| usize::from(copies)).sum()
    }

    /// The machines of a cell, each type once.
    pub fn types_in(&self, cell: usize) -> impl Iterator<Item = MachineId> + Clone {
        self.machines().filter(move |&machine| self.at(machine, cell) > 0)
    }

    /// The cells that hold a machine.
    pub fn hosts(&self, machine: MachineId) -> impl Iterator<Item = usize> + Clone {
        self.row(machine).iter().positions(|&copies| copies > 0)
    }

    pub fn set(&mut self, machine: MachineId, cell: usize, copies: Copies) {
        let index = machine.index() * self.cells() + cell;
        self.sizes[cell] += usize::from(copies);
        self.sizes[cell] -= usize::from(std::mem::replace(&mut self.copies[index], copies));
    }

    pub fn add(&mut self, machine: MachineId, cell: usize) {
        self.set(machine, cell, self.at(machine, cell) + 1);
    }

    pub fn can(&self, shift: Shift) -> bool {
        shift.from != shift.to && shift.from.is_none_or(|from| self.at(shift.machine, from) > 0)
    }

    pub fn apply(&mut self, Shift { machine, from, to }: Shift) {
        from.into_iter().for_each(|from| self.set(machine, from, self.at(machine, from) - 1));
        to.into_iter().for_each(|to| self.add(machine, to));
    }

    /// Tells a router that knows the `earlier` placement, or none, what has changed.
    pub fn show(&self, router: &mut Router, earlier: Option<&Self>) {
        for machine in self.machines() {
            if earlier.is_none_or(|earlier| earlier.row(machine) != self.row(machine)) {
                router.place(machine, self.row(machine));
            }
        }
    }

    /// A cell's copies, one by one.
    pub fn copies_in(&self, cell: usize) -> impl Iterator<Item = MachineId> + Clone {
        self.machines().flat_map(move |machine| std::iter::repeat_n(machine, self.at(machine, cell).into()))
    }

    /// Cells are numbered by their machines, so equal groupings look equal.
    pub fn to_cells(&self, plant: &Plant) -> Cells {
        let lists = (0..self.cells()).map(|cell| self.copies_in(cell).collect_vec());
        let cell = |(machines, number)| Cell { name: format!("Cell {number}"), machines, ..Cell::default() };
        let mut cells =
            Cells(lists.filter(|list| !list.is_empty()).sorted().zip(1_usize..).map(cell).collect());
        cells.complete(plant);
        cells
    }
}

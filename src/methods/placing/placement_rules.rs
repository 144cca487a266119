//! Which placements are allowed, and what each costs.

use std::ops::RangeInclusive;

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::{Placement, Shift};
use crate::model::{Constraints, MachineId, Plant, routing::Copies};

#[derive(Debug, Clone)]
pub(crate) struct PlacementRules {
    /// 0 for a shared machine.
    pub owned: IndexVec<MachineId, usize>,
    /// The copies in a cell that has any.
    pub least: usize,
    /// For each cell. Cells that stay empty do not count.
    pub most: Vec<usize>,
    pub counts: RangeInclusive<usize>,
    pub apart: Vec<[MachineId; 2]>,
    pub together: Vec<[MachineId; 2]>,
    /// Of one more copy; infinite if it cannot be bought.
    pub prices: IndexVec<MachineId, f64>,
    pub budget: f64,
    /// `None` where the cells are formed anew, and owned copies may stand anywhere for nothing.
    pub existing: Option<ExistingCells>,
}

/// Cells that exist already.
#[derive(Debug, Clone)]
pub(crate) struct ExistingCells {
    pub placement: Placement,
    /// Of moving an owned copy to another cell.
    pub relocation: f64,
    /// The copies that must stay.
    pub floor: Placement,
    /// The copies that may stand in each cell.
    pub ceiling: Placement,
}

impl PlacementRules {
    /// New cells under these constraints, with room for `more` copies than are owned. Nothing is for sale yet.
    pub fn new(plant: &Plant, constraints: &Constraints, more: usize) -> Self {
        let owned: IndexVec<MachineId, usize> =
            plant.machines.iter().map(|machine| if machine.shared { 0 } else { machine.count }).collect();
        let copies = owned.iter().sum::<usize>() + more;
        let in_cells = |list: &Vec<MachineId>| list.iter().copied().filter(|&id| owned[id] > 0).collect_vec();
        let apart = constraints.apart.iter().flat_map(|list| in_cells(list).into_iter().array_combinations());
        let together =
            constraints.together.iter().flat_map(|list| in_cells(list).into_iter().tuple_windows());
        let (apart, together) = (apart.collect_vec(), together.map(|(a, b)| [a, b]).collect());
        let (least, most) =
            (constraints.min_machines.unwrap_or(1), constraints.max_machines.unwrap_or(copies));
        // Joining two cells never adds a move, so two that would fit into one are needed only by a rule.
        let bound_by_apart: usize = apart.iter().flatten().unique().map(|&id| owned[id]).sum();
        let unjoinable =
            1 + (copies - 1) / (most / 2 + 1) + if apart.is_empty() { 0 } else { bound_by_apart + more };
        let allowed =
            [constraints.cells, constraints.max_cells].into_iter().flatten().fold(copies / least, usize::min);
        let cells = constraints.cells.unwrap_or(unjoinable).min(allowed);
        Self {
            least,
            most: vec![most; cells.max(1)],
            counts: constraints.cells.unwrap_or(1)..=allowed,
            apart,
            together,
            prices: index_vec![f64::INFINITY; owned.len()],
            owned,
            budget: 0.0,
            existing: None,
        }
    }

    pub fn cells(&self) -> usize {
        self.most.len()
    }

    pub fn empty(&self) -> Placement {
        Placement::empty(self.owned.len(), self.cells())
    }

    /// The fewest cells that can hold the owned copies.
    pub fn fewest_cells(&self) -> usize {
        self.owned.iter().sum::<usize>().div_ceil(self.most[0].max(1)).max(*self.counts.start())
    }

    /// The fewest and the most copies of a machine that a cell may hold.
    pub fn range(&self, machine: MachineId, cell: usize) -> RangeInclusive<Copies> {
        self.existing.as_ref().map_or(0..=Copies::MAX, |existing| {
            existing.floor.at(machine, cell)..=existing.ceiling.at(machine, cell)
        })
    }

    /// The copies that stand there today.
    pub fn stood(&self, machine: MachineId, cell: usize) -> Copies {
        self.existing.as_ref().map_or(0, |existing| existing.placement.at(machine, cell))
    }

    /// Two machines that must be apart are left alone where they stand together already.
    pub fn separates(&self, pair: [MachineId; 2], cell: usize) -> bool {
        pair.iter().any(|&machine| self.stood(machine, cell) == 0)
    }

    /// How far a cell is from keeping the rules; 0 if it does.
    pub fn faults_in(&self, placement: &Placement, cell: usize) -> usize {
        let size = placement.sizes()[cell];
        let holds = |machine: MachineId| placement.at(machine, cell) > 0;
        let met =
            self.apart.iter().filter(|&&pair| pair.into_iter().all(holds) && self.separates(pair, cell));
        let met = met.map(|pair| usize::from(placement.at(pair[0], cell) * placement.at(pair[1], cell)));
        let split = self.together.iter().filter(|&&[a, b]| holds(a) != holds(b)).count();
        // What is left of an existing cell need not be one that could have been formed.
        let is_new = self.existing.as_ref().is_none_or(|existing| existing.placement.sizes()[cell] == 0);
        size.saturating_sub(self.most[cell])
            + met.sum::<usize>()
            + if is_new { self.least.saturating_sub(size).min(size) + split } else { 0 }
    }

    pub fn faults(&self, placement: &Placement) -> usize {
        let cells = placement.sizes().iter().filter(|&&size| size > 0).count();
        let miscount = self.counts.start().saturating_sub(cells) + cells.saturating_sub(*self.counts.end());
        (0..self.cells()).map(|cell| self.faults_in(placement, cell)).sum::<usize>()
            + 2 * self.least * miscount
    }

    /// Whether a shift is possible, and leaves each owned copy somewhere and each cell's copies within their range.
    pub fn permits(&self, placement: &Placement, shift: Shift) -> bool {
        let Shift { machine, from, to } = shift;
        placement.can(shift)
            && from.map_or(self.prices[machine] <= self.budget, |from| {
                placement.at(machine, from) > *self.range(machine, from).start()
            })
            && to.map_or_else(
                || placement.total(machine) > self.owned[machine],
                |to| placement.at(machine, to) < *self.range(machine, to).end(),
            )
    }

    /// Makes a shift if it is permitted, and returns whether it was.
    pub fn try_shift(&self, placement: &mut Placement, shift: Shift) -> bool {
        self.permits(placement, shift).then(|| placement.apply(shift)).is_some()
    }

    /// How many copies of a machine are bought, and how many owned ones moved.
    pub fn changes(&self, placement: &Placement, machine: MachineId) -> (usize, usize) {
        let stood = self.existing.iter().flat_map(|existing| existing.placement.row(machine));
        let moved = stood
            .zip(placement.row(machine))
            .map(|(&stood, &stands)| usize::from(stood.saturating_sub(stands)));
        (placement.total(machine).saturating_sub(self.owned[machine]), moved.sum())
    }

    pub fn relocation(&self) -> f64 {
        self.existing.as_ref().map_or(0.0, |existing| existing.relocation)
    }

    /// What bringing a copy to a cell costs.
    pub fn price(&self, shift: Shift) -> f64 {
        if shift.from.is_some() { self.relocation() } else { self.prices[shift.machine] }
    }

    pub fn cost(&self, placement: &Placement) -> f64 {
        placement.machines().fold(0.0, |cost, machine| {
            let (bought, moved) = self.changes(placement, machine);
            cost + (times(bought, self.prices[machine]) + times(moved, self.relocation()))
        })
    }

    /// The shifts that would take back a purchase or a paid move.
    pub fn refunds(&self, placement: &Placement) -> Vec<Shift> {
        let mut refunds = Vec::new();
        for machine in placement.machines().filter(|&machine| self.changes(placement, machine) != (0, 0)) {
            let stood = |cell: usize| self.stood(machine, cell);
            let vacated = (0..self.cells()).filter(|&cell| placement.at(machine, cell) < stood(cell));
            for from in placement.hosts(machine).filter(|&cell| placement.at(machine, cell) > stood(cell)) {
                let back =
                    vacated.clone().map(Some).chain([None]).map(|to| Shift { machine, from: Some(from), to });
                refunds.extend(back.filter(|&shift| self.permits(placement, shift)));
            }
        }
        refunds
    }
}

/// A price may be infinite, and then none of the thing still costs nothing.
pub(super) fn times(number: usize, price: f64) -> f64 {
    if number == 0 { 0.0 } else { number as f64 * price }
}

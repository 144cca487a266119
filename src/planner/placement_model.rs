//! A problem in the terms of the search for placements, which plans need once copies have limits, may be moved,
//! or are regrouped.

use itertools::Itertools;

use super::{
    Planning,
    problem::{Offer, PurchaseProblem, Relocation},
};
use crate::{
    methods::placing::{ExistingCells, Placement, PlacementRules},
    model::{
        CellId, MachineId,
        routing::{Copies, RoutingInstance},
    },
};

/// Each machine bought or moved costs this much of a coin more, so that of equally dear plans the shortest is cheapest.
pub(super) const TIE_BREAK: f64 = 2e-5;

#[derive(Debug)]
pub(super) struct PlacementModel {
    pub instance: RoutingInstance,
    /// `None` if they are regrouped.
    existing: Option<ExistingCells>,
}

impl PlacementModel {
    pub fn new(problem: &PurchaseProblem, planning: &Planning) -> Self {
        let instance = RoutingInstance::new(&problem.plant);
        let existing = (!planning.regroup).then(|| existing(problem, &instance, planning.relocation_cost));
        Self { instance, existing }
    }

    pub fn regroups(&self) -> bool {
        self.existing.is_none()
    }

    /// The placements that cost at most this, forced purchases included, and whether that is all of them.
    pub fn rules(&self, problem: &PurchaseProblem, budget: f64) -> (PlacementRules, bool) {
        let plant = &problem.plant;
        let price = |machine: MachineId| problem.price(machine).filter(|_| !plant.machines[machine].shared);
        let cheapest = plant.cell_machines().filter_map(price).fold(f64::INFINITY, f64::min);
        let (more, most) =
            ((budget / cheapest.max(f64::MIN_POSITIVE)) as usize, 4 * plant.copies().count() + 16);
        let mut rules = PlacementRules::new(plant, &problem.constraints, more.min(most));
        rules.prices = plant
            .machines
            .indices()
            .map(|id| price(id).unwrap_or(f64::INFINITY) + TIE_BREAK * problem.cost_step)
            .collect();
        rules.budget = budget - problem.cost(&problem.forced) + 0.4 * problem.cost_step;
        if let Some(existing) = &self.existing {
            let placement = &existing.placement;
            let most = |(cell, &size): (CellId, &usize)| size + problem.space(cell) - problem.forced_in(cell);
            rules.most = problem.cells.indices().zip(placement.sizes()).map(most).collect();
            rules.owned = placement.machines().map(|machine| placement.total(machine)).collect();
            (rules.least, rules.counts, rules.together) = (1, 0..=usize::MAX, Vec::new());
            rules.existing = Some(existing.clone());
        }
        (rules, more <= most || !self.regroups())
    }

    /// What a placement buys, forced purchases included, and which owned copies it moves.
    pub fn changes(&self, problem: &PurchaseProblem, placement: &Placement) -> (Vec<Offer>, Vec<Relocation>) {
        let (mut offers, mut relocations) = (problem.forced.clone(), Vec::new());
        for machine in problem.plant.cell_machines() {
            let Some(existing) = &self.existing else {
                let surplus = placement.total(machine) - problem.plant.machines[machine].count;
                let copies = cell_of_each(placement.row(machine).iter().copied());
                offers.extend(copies.take(surplus).map(|cell| Offer { machine, cell }));
                continue;
            };
            let both = || placement.row(machine).iter().zip(existing.placement.row(machine));
            let mut gone = cell_of_each(both().map(|(now, before)| before.saturating_sub(*now)));
            for to in cell_of_each(both().map(|(now, before)| now.saturating_sub(*before))) {
                match gone.next() {
                    Some(from) => relocations.push(Relocation { machine, from, to }),
                    None => offers.push(Offer { machine, cell: to }),
                }
            }
        }
        (offers, relocations)
    }
}

/// Each cell as often as it has copies.
fn cell_of_each(copies: impl Iterator<Item = Copies>) -> impl Iterator<Item = CellId> {
    copies.enumerate().flat_map(|(cell, copies)| std::iter::repeat_n(CellId::new(cell), copies.into()))
}

/// The cells with their forced purchases in place.
fn existing(problem: &PurchaseProblem, instance: &RoutingInstance, relocation: Option<f64>) -> ExistingCells {
    let mut placement = problem.placement();
    problem.forced.iter().for_each(|offer| placement.add(offer.machine, offer.cell.index()));
    let (mut floor, mut ceiling) = (placement.clone(), placement.clone());
    let mut whole_load = vec![0.0; instance.users.len()];
    instance.tasks.iter().for_each(|task| whole_load[task.machine.index()] += task.load);
    for (machine, cell) in problem.plant.cell_machines().cartesian_product(problem.cells.indices()) {
        let stands = placement.at(machine, cell.index());
        if relocation.is_some() && !problem.forced.contains(&Offer { machine, cell }) {
            floor.set(machine, cell.index(), 0);
        }
        // A copy that only makes room for another is still moved somewhere, so then any number may be of use.
        let useful = if relocation.is_some() { placement.total(machine) } else { 0 };
        let useful = (whole_load[machine.index()].ceil().min(1000.0) as usize).max(useful).max(1);
        if !problem.cells[cell].forbidden.contains(&machine) {
            ceiling.set(machine, cell.index(), stands.max(useful as Copies));
        }
    }
    ExistingCells {
        placement,
        relocation: relocation.unwrap_or(f64::INFINITY) + TIE_BREAK * problem.cost_step,
        floor,
        ceiling,
    }
}

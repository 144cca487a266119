//! A purchase problem in the terms of the search for placements, which plans need once copies have limits, may be
//! moved, or are regrouped.

use itertools::Itertools;

use super::problem::{Offer, PurchaseProblem};
use crate::{
    methods::placing::{ExistingCells, Placement, PlacementRules, Shift},
    model::{
        CellId, MachineId,
        routing::{Copies, RoutingInstance},
    },
};

/// Each machine bought or moved costs this much of a cost step more, so that of equally dear plans the shortest is
/// cheapest. For 20,000 machines it adds up to the margin.
pub(super) const TIE_BREAK: f64 = 2e-5;
/// Of a cost step, added to a budget: room for the tie breaks, but not for a dearer plan.
const MARGIN: f64 = 0.4;
/// More copies than any queue gains from, beyond those that its work needs.
const MOST_FOR_A_QUEUE: usize = 16;

pub(super) struct PlacementModel<'a> {
    pub problem: &'a PurchaseProblem,
    pub instance: &'a RoutingInstance,
    /// `None` if they are regrouped.
    existing: Option<ExistingCells>,
}

impl<'a> PlacementModel<'a> {
    /// `None` if the problem's plans need no routing.
    pub fn of(problem: &'a PurchaseProblem) -> Option<Self> {
        let instance = problem.instance.as_ref()?;
        Some(Self { problem, instance, existing: (!problem.regroups).then(|| existing(problem, instance)) })
    }

    /// For the placements that cost at most this, forced purchases included, and whether they allow all of those.
    pub fn rules(&self, budget: f64) -> (PlacementRules, bool) {
        let (problem, plant) = (self.problem, &self.problem.plant);
        let price = |machine: MachineId| problem.price(machine).filter(|_| !plant.machines[machine].shared);
        let cheapest = plant.cell_machines().filter_map(price).fold(f64::INFINITY, f64::min);
        let more = (budget / cheapest.max(f64::MIN_POSITIVE)) as usize;
        // Free machines would otherwise ask for cells without end.
        let most = 4 * plant.copies().count() + 16;
        let mut rules = PlacementRules::new(plant, &problem.constraints, more.min(most));
        let prices = plant.machines.indices().map(|id| price(id).unwrap_or(f64::INFINITY));
        rules.prices = prices.map(|price| price + TIE_BREAK * problem.cost_step).collect();
        rules.budget = budget - problem.cost(&problem.forced) + MARGIN * problem.cost_step;
        if let Some(ExistingCells { placement, .. }) = &self.existing {
            let most = |(cell, &size): (CellId, &usize)| size + problem.space(cell) - problem.forced_in(cell);
            rules.most = problem.cells.indices().zip(placement.sizes()).map(most).collect();
            rules.owned = placement.machines().map(|machine| placement.total(machine)).collect();
            (rules.least, rules.counts, rules.together) = (1, 0..=usize::MAX, Vec::new());
        }
        rules.existing = self.existing.clone();
        (rules, more <= most || !problem.regroups)
    }

    /// What a placement buys, forced purchases first, and then which owned copies it moves.
    pub fn shifts(&self, placement: &Placement) -> Vec<Shift> {
        let mut shifts = self.problem.forced.iter().map(Offer::shift).collect_vec();
        for machine in self.problem.plant.cell_machines() {
            let now = placement.row(machine);
            let Some(existing) = &self.existing else {
                let surplus = placement.total(machine) - self.problem.plant.machines[machine].count;
                let cells = cell_of_each(now.iter().copied()).take(surplus);
                shifts.extend(cells.map(|cell| Shift { machine, from: None, to: Some(cell) }));
                continue;
            };
            let both = || now.iter().zip(existing.placement.row(machine));
            let mut gone = cell_of_each(both().map(|(now, before)| before.saturating_sub(*now)));
            let come = cell_of_each(both().map(|(now, before)| now.saturating_sub(*before)));
            shifts.extend(come.map(|cell| Shift { machine, from: gone.next(), to: Some(cell) }));
        }
        shifts.sort_by_key(|shift| shift.from.is_some());
        shifts
    }
}

/// Each cell as often as it has copies.
fn cell_of_each(copies: impl Iterator<Item = Copies>) -> impl Iterator<Item = usize> {
    copies.enumerate().flat_map(|(cell, copies)| std::iter::repeat_n(cell, copies.into()))
}

/// The cells with their forced purchases in place.
fn existing(problem: &PurchaseProblem, instance: &RoutingInstance) -> ExistingCells {
    let placement = problem.placement(problem.forced.iter().map(Offer::shift));
    let (mut floor, mut ceiling) = (placement.clone(), placement.clone());
    let mut whole_load = vec![0.0; instance.users.len()];
    instance.tasks.iter().for_each(|task| whole_load[task.machine.index()] += task.load);
    for (machine, cell) in problem.plant.cell_machines().cartesian_product(problem.cells.indices()) {
        let stands = placement.at(machine, cell.index());
        if problem.relocation.is_some() && !problem.forced.contains(&Offer { machine, cell }) {
            floor.set(machine, cell.index(), 0);
        }
        // A copy that only makes room for another is still moved somewhere, so then any number may be of use.
        let useful = if problem.relocation.is_some() { placement.total(machine) } else { 0 };
        let useful = (whole_load[machine.index()].ceil().min(1000.0) as usize).max(useful).max(1);
        let useful =
            if problem.buys_by_score() { useful + usize::from(stands) + MOST_FOR_A_QUEUE } else { useful };
        if !problem.cells[cell].forbidden.contains(&machine) {
            ceiling.set(machine, cell.index(), stands.max(useful as Copies));
        }
    }
    let relocation = problem.relocation.unwrap_or(f64::INFINITY) + TIE_BREAK * problem.cost_step;
    ExistingCells { placement, relocation, floor, ceiling }
}

//! A plan's machines as a shopping list, in the order of their value for money.

use itertools::Itertools;

use super::{
    greedy,
    partial_plan::PartialPlan,
    problem::{Offer, Relocation},
};
use crate::{
    methods::Control,
    model::{Cells, PartId, Plant},
};

/// One machine, or several that only pay together.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Purchase {
    pub offers: Vec<Offer>,
    pub relocations: Vec<Relocation>,
    pub cost: f64,
    /// The moves it removes, given the purchases before it.
    pub removes: f64,
    pub total_cost: f64,
    pub moves_left: f64,
    /// The parts that it saves moves, and how many; the most first.
    pub keeps: Vec<(PartId, f64)>,
}

impl Purchase {
    /// `Lathe + Drill for Cell 2`, or `move Saw from Cell 1 to Cell 2`.
    pub fn describe(&self, plant: &Plant, cells: &Cells) -> String {
        let by_cell = self.offers.iter().sorted_by_key(|offer| offer.cell).chunk_by(|offer| offer.cell);
        let name = |offer: &Offer| &plant.machines[offer.machine].name;
        let bought = by_cell
            .into_iter()
            .map(|(cell, offers)| format!("{} for {}", offers.map(name).join(" + "), cells[cell].name));
        let moved = self.relocations.iter().map(|&Relocation { machine, from, to }| {
            format!("move {} from {} to {}", plant.machines[machine].name, cells[from].name, cells[to].name)
        });
        bought.chain(moved).join(" + ")
    }

    fn rating(&self) -> f64 {
        greedy::worth(self.removes, self.cost)
    }

    /// `None` if it is free.
    pub fn removes_per_cost(&self) -> Option<f64> {
        (self.cost > 0.0).then(|| self.removes / self.cost)
    }
}

/// Beyond this many offers, rating all of them again after each purchase would take seconds.
const RATED_SINGLY: usize = 40;

/// Orders a plan by value for money. A machine that removes nothing alone comes with those it needs.
/// What is left when `control` stops it comes as one purchase.
pub(super) fn ranked(plan: &PartialPlan, control: &Control) -> Vec<Purchase> {
    let mut plan = PartialPlan::empty(plan.problem);
    let mut left = plan.bought.iter().copied().sorted().collect_vec();
    let mut purchases = Vec::new();
    while !left.is_empty() && !control.stopped() {
        let rated = left
            .iter()
            .take_while(|_| !control.stopped())
            .map(|&offer| (next_purchase(&mut plan, offer, &left).rating(), offer));
        let ranked = rated.sorted_by(|a, b| b.0.total_cmp(&a.0)).collect_vec();
        let (batch, rest) =
            ranked.split_at(ranked.len().min(1 + left.len().saturating_sub(RATED_SINGLY) / 4));
        for &(_, offer) in batch.iter().take_while(|_| !control.stopped()) {
            if plan.has(offer) {
                continue;
            }
            let purchase = next_purchase(&mut plan, offer, &left);
            if rest.first().is_none_or(|runner_up| purchase.rating() >= runner_up.0) {
                purchases.push(made(&mut plan, purchase.offers));
                left.retain(|&offer| !plan.has(offer));
            }
        }
    }
    purchases.extend((!left.is_empty()).then(|| made(&mut plan, left)));
    purchases
}

/// Buys the offers, and says what that did.
fn made(plan: &mut PartialPlan, offers: Vec<Offer>) -> Purchase {
    let (problem, before, moves) = (plan.problem, plan.unit_moves.clone(), plan.moves());
    plan.buy_all(&offers);
    let changed = problem
        .demands
        .iter()
        .zip(before)
        .zip(&plan.unit_moves)
        .filter(|((_, before), after)| before > *after);
    let keeps = changed.flat_map(|((demand, before), after)| {
        demand
            .parts
            .iter()
            .map(move |&part| (part, problem.plant.parts[part].volume * (before - after) as f64))
    });
    Purchase {
        cost: problem.cost(&offers),
        removes: moves - plan.moves(),
        total_cost: plan.cost,
        moves_left: plan.moves(),
        keeps: keeps.sorted_by(|a, b| b.1.total_cmp(&a.1)).collect(),
        offers,
        relocations: Vec::new(),
    }
}

/// What buying this offer now would mean, without the running totals.
fn next_purchase(plan: &mut PartialPlan, offer: Offer, left: &[Offer]) -> Purchase {
    let mut offers = vec![offer];
    let mut removes = plan.gain(&offers);
    if removes == 0.0 {
        offers = with_partners(plan, offer, left);
        removes = plan.gain(&offers);
    }
    Purchase { removes, cost: plan.problem.cost(&offers), offers, ..Purchase::default() }
}

/// The fewest of the offers `left` with which this one helps some part.
fn with_partners(plan: &mut PartialPlan, offer: Offer, left: &[Offer]) -> Vec<Offer> {
    let PartialPlan { problem, hosts, unit_moves, .. } = plan;
    let demands = problem.demands_of[offer.machine].iter().filter(|&&demand| unit_moves[demand] > 0);
    let groups = demands.map(|&demand| &problem.demands[demand]).filter_map(|demand| {
        let mut group =
            left.iter().copied().filter(|other| demand.steps.contains(&other.machine)).collect_vec();
        group.iter().for_each(|other| hosts.add(other.machine, other.cell));
        let fewest = demand.moves(hosts);
        group.retain(|other| {
            hosts.remove(other.machine, other.cell);
            let needed = demand.moves(hosts) > fewest;
            if needed {
                hosts.add(other.machine, other.cell);
            }
            needed
        });
        group.iter().for_each(|other| hosts.remove(other.machine, other.cell));
        group.contains(&offer).then_some(group)
    });
    groups.min_by_key(Vec::len).unwrap_or(vec![offer])
}

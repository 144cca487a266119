//! `optimal`: branch and bound at the budget, then just below each plan found, down the whole frontier.

use itertools::iproduct;

use itertools::Itertools;

use super::{
    Frontier, greedy,
    partial_plan::PartialPlan,
    problem::{Offer, PurchaseProblem},
    relaxation::Relaxation,
};
use crate::methods::Control;
/// Subgradient steps at the root, at most, and at every other node.
const ROOT_STEPS: usize = 5000;
const NODE_STEPS: i32 = 8;

pub(super) fn explore(
    problem: &PurchaseProblem,
    budget: f64,
    known: &mut Frontier,
    control: &Control,
    observe: &mut dyn FnMut(&Frontier),
) {
    let start = PartialPlan::new(problem);
    if !known.is_proven(budget) {
        known.record_plan(&start);
        let bundles = greedy::bundles(&start, control);
        greedy::fill(&mut start.clone(), &bundles, budget, known, control);
        observe(known);
        // Plans beyond the budget show what more money would buy.
        greedy::fill(&mut start.clone(), &bundles, problem.spendable(None), known, control);
        observe(known);
        greedy::exchange(&start, &bundles, budget, known, control);
    }
    observe(known);
    let Some(relaxation) = Relaxation::new(problem).filter(|_| !control.stopped()) else { return };
    let mut tree = Tree { plan: start, relaxation, known, control, observe, budget, ties: false };
    while tree.budget >= tree.plan.cost && tree.settle() {
        let Some(best) = tree.known.within(tree.budget) else { break };
        let below = cheaper_than(problem, best.cost);
        // Once nothing cheaper does as well, the plan's cost is final and its machines can be counted.
        tree.budget = below;
        if below >= tree.plan.cost && !tree.settle() {
            break;
        }
        tree.break_ties(budget);
        tree.budget = below;
    }
}

/// The largest budget that does not stretch to this cost.
pub(super) fn cheaper_than(problem: &PurchaseProblem, cost: f64) -> f64 {
    cost - problem.cost_step * (1.0 - 1e-4)
}

/// Whether the plan known at this budget has the fewest moves, at the lowest cost, with the fewest machines.
pub(super) fn is_proven(known: &Frontier, budget: f64) -> bool {
    known.is_proven(budget) && known.within(budget).is_some_and(|best| known.leanest.contains(best))
}

pub(super) fn is_cheapest(problem: &PurchaseProblem, known: &Frontier, cost: f64) -> bool {
    let below = cheaper_than(problem, cost);
    known.within(below).is_none() || known.is_proven(below)
}

struct Tree<'a, 'b> {
    plan: PartialPlan<'a>,
    relaxation: Relaxation,
    known: &'b mut Frontier,
    control: &'b Control,
    observe: &'b mut dyn FnMut(&Frontier),
    budget: f64,
    /// Set while looking for as few moves with fewer machines, instead of for fewer moves.
    ties: bool,
}

impl Tree<'_, '_> {
    /// Proves the fewest moves at this budget. Returns false if time ran out.
    fn settle(&mut self) -> bool {
        if !self.known.is_proven(self.budget) && self.search_all() {
            self.known.settle(self.plan.problem, self.budget);
            (self.observe)(self.known);
        }
        self.known.is_proven(self.budget)
    }

    fn break_ties(&mut self, budget: f64) {
        let problem = self.plan.problem;
        let Some(best) = self.known.within(budget).filter(|best| !self.known.leanest.contains(best)) else {
            return;
        };
        if !is_cheapest(problem, self.known, best.cost) {
            return;
        }
        let dearest =
            problem.plant.cell_machines().filter_map(|machine| problem.price(machine)).fold(0.0, f64::max);
        let fewer_cost_too_little =
            dearest * (best.offers.len() as f64 - 1.0) < best.cost - problem.cost_step / 2.0;
        (self.budget, self.ties) = (problem.spendable(Some(best.cost)), true);
        if fewer_cost_too_little || self.search_all() {
            self.known.leanest.extend(self.known.within(budget).cloned());
            (self.observe)(self.known);
        }
        self.ties = false;
    }

    fn search_all(&mut self) -> bool {
        let problem = self.plan.problem;
        let offers = iproduct!(problem.cells.indices(), problem.plant.cell_machines())
            .map(|(cell, machine)| Offer { machine, cell });
        let useful = |&offer: &Offer| {
            problem.sells(offer) && !self.plan.has(offer) && !problem.demands_of[offer.machine].is_empty()
        };
        self.search(offers.filter(useful).collect(), true);
        !self.control.stopped()
    }

    /// The moves that a plan must not exceed to be of interest, and how many more machines it may have.
    fn wanted(&self) -> (f64, usize) {
        let moves_step = self.plan.problem.moves_step;
        match (self.known.within(self.budget), self.ties) {
            (Some(best), true) => {
                (best.moves + 0.01 * moves_step, best.offers.len().saturating_sub(self.plan.bought.len() + 1))
            }
            (best, _) => (best.map_or(f64::MAX, |best| best.moves - 0.99 * moves_step), usize::MAX),
        }
    }

    /// Searches every plan that adds some of the `open` offers to the plan.
    fn search(&mut self, mut open: Vec<Offer>, mut at_root: bool) {
        while !self.control.stopped() {
            let (most_moves, most_machines) = self.wanted();
            open.retain(|&offer| self.plan.affords(&[offer], self.budget));
            if open.is_empty() || most_machines == 0 || most_moves < 0.0 {
                return;
            }
            self.relaxation.restrict(&self.plan, &open);
            if std::mem::take(&mut at_root) {
                self.tighten_root();
            }
            let slack = self.wanted().0 - self.tighten();
            if slack < 0.0 {
                return;
            }
            let items = self.relaxation.items.iter().filter(|item| -item.margin <= slack);
            open = items.clone().map(|item| item.offer).collect();
            let Some(&best) = items.max_by(|a, b| a.margin.total_cmp(&b.margin)) else {
                return;
            };
            open.retain(|&offer| offer != best.offer);
            self.plan.buy(best.offer);
            if self.known.record_plan(&self.plan) {
                (self.observe)(self.known);
            }
            self.search(open.clone(), false);
            self.plan.put_back(best.offer);
            if best.margin > slack {
                return;
            }
        }
    }

    fn bound(&mut self) -> f64 {
        self.relaxation.bound(&self.plan, self.budget - self.plan.cost, self.wanted().1)
    }

    /// Steps towards a bound a little above what would end the search here. Returns the new bound.
    fn step(&mut self, bound: f64, pace: f64) -> Option<f64> {
        let most_moves = self.wanted().0;
        let rise = pace * (1.02 * most_moves + self.plan.problem.moves_step - bound);
        (bound <= most_moves && !self.control.stopped() && self.relaxation.step(&self.plan, rise))
            .then(|| self.bound())
    }

    /// A few steps from the tolls of the last node, which are nearly right.
    fn tighten(&mut self) -> f64 {
        let mut bound = self.bound();
        for step in 0..NODE_STEPS {
            let Some(next) = self.step(bound, 1.5 * f64::powi(0.85, step)) else { break };
            bound = next;
        }
        bound
    }

    /// Steps until the bound stalls, trying the buyer's candidate as a plan at every slower pace.
    fn tighten_root(&mut self) {
        let (mut bound, mut pace) = (self.bound(), 1.5);
        let (mut best, mut stalled) = (bound, 0);
        let patience = 10 + self.relaxation.items.len() / 30;
        for _ in 0..ROOT_STEPS {
            let Some(next) = self.step(bound, pace).filter(|_| pace > 0.01) else { break };
            (bound, stalled) = (next, if next > best { 0 } else { stalled + 1 });
            best = best.max(bound);
            if stalled == patience {
                (pace, stalled) = (pace / 2.0, 0);
                self.try_buyers_choice();
                self.publish(best);
            }
        }
        self.publish(best);
    }

    fn try_buyers_choice(&mut self) {
        let mut plan = self.plan.clone();
        for item in self
            .relaxation
            .items
            .iter()
            .filter(|item| item.margin >= 0.0)
            .sorted_by(|a, b| b.margin.total_cmp(&a.margin))
        {
            if plan.affords(&[item.offer], self.budget) {
                plan.buy(item.offer);
            }
        }
        plan.drop_useless(self.control);
        let bundles = greedy::bundles(&plan, self.control);
        greedy::fill(&mut plan, &bundles, self.budget, self.known, self.control);
    }

    fn publish(&mut self, bound: f64) {
        let moves_step = self.plan.problem.moves_step;
        if !self.ties {
            self.known.bounds.push((self.budget, (bound / moves_step - 0.01).ceil() * moves_step));
            (self.observe)(self.known);
        }
    }
}

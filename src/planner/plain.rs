//! `optimal` on a plain plant: greedy plans, then branch and bound on buying a machine for a cell or not.

use itertools::{Itertools, iproduct};

use super::{
    greedy,
    partial_plan::PartialPlan,
    problem::Offer,
    relaxation::Relaxation,
    subgradient::{Dual, Schedule, ascend},
    walk::{Progress, Solver, walk},
};
use crate::error::Result;

/// The root's bound serves the whole tree, so only a stall should end its ascent.
const ROOT_STEPS: usize = 5000;
/// A branch gains more than further steps would.
const NODE: Schedule = Schedule::Node { steps: 8 };

pub(super) fn explore(progress: &mut Progress, budget: f64) -> Result<()> {
    let Progress { problem, control, .. } = *progress;
    let start = PartialPlan::of(problem, &problem.forced);
    if !progress.known.is_proven(budget) {
        let bundles = greedy::bundles(&start, control);
        // Plans beyond the budget show what more money would buy.
        for budget in [budget, problem.spendable(None)] {
            progress.update(|known| greedy::fill(&mut start.clone(), &bundles, budget, known, control));
        }
        greedy::exchange(&start, &bundles, budget, progress.known, control);
    }
    (progress.observe)(progress.known);
    let Some(relaxation) = Relaxation::new(problem) else { return Ok(()) };
    walk(&mut PlainSolver { plan: start, relaxation }, progress, budget)
}

struct PlainSolver<'a> {
    plan: PartialPlan<'a>,
    relaxation: Relaxation,
}

impl Solver for PlainSolver<'_> {
    fn minimise(&mut self, progress: &mut Progress, budget: f64, _: bool) -> Result<bool> {
        Ok(Tree { plan: self.plan.clone(), relaxation: &mut self.relaxation, progress, budget, ties: false }
            .run())
    }

    /// Only once nothing cheaper does as well is the plan's cost final, and its machines can be counted.
    fn break_ties(&mut self, progress: &mut Progress, budget: f64) -> bool {
        let (problem, known) = (progress.problem, &progress.known);
        let Some(best) = known.tied(budget).filter(|best| known.is_cheapest(problem, best)) else {
            return true;
        };
        let dearest = problem.prices().fold(0.0, f64::max);
        let fewer_cost_too_little =
            dearest * (best.shifts.len() as f64 - 1.0) < best.cost - problem.cost_step / 2.0;
        let (plan, relaxation, cost) =
            (self.plan.clone(), &mut self.relaxation, problem.spendable(Some(best.cost)));
        let is_done =
            fewer_cost_too_little || Tree { plan, relaxation, progress, budget: cost, ties: true }.run();
        if is_done {
            progress.update(|known| known.tie_broken.extend(known.within(budget).cloned()));
        }
        is_done
    }
}

struct Tree<'a, 'b> {
    plan: PartialPlan<'a>,
    relaxation: &'a mut Relaxation,
    progress: &'a mut Progress<'b>,
    budget: f64,
    /// Whether it looks for as few moves with fewer machines, instead of for fewer moves.
    ties: bool,
}

impl Tree<'_, '_> {
    /// Returns false if time ran out.
    fn run(mut self) -> bool {
        let problem = self.plan.problem;
        let offers = iproduct!(problem.cells.indices(), problem.plant.cell_machines())
            .map(|(cell, machine)| Offer { machine, cell })
            .filter(|&offer| problem.sells(offer) && !self.plan.has(offer));
        self.search(offers.filter(|offer| !problem.demands_of[offer.machine].is_empty()).collect(), true);
        !self.progress.control.stopped()
    }

    /// The moves that a plan must not exceed to be of interest, and how many more machines it may have.
    /// A hundredth of a step is left for rounding.
    fn wanted(&self) -> (f64, usize) {
        let step = self.plan.problem.moves_step;
        match (self.progress.known.within(self.budget), self.ties) {
            (Some(best), true) => {
                (best.value + 0.01 * step, best.shifts.len().saturating_sub(self.plan.bought.len() + 1))
            }
            (best, _) => (best.map_or(f64::MAX, |best| best.value - 0.99 * step), usize::MAX),
        }
    }

    /// Searches every plan that adds some of the `open` offers. Their margins serve for reduced-cost fixing.
    fn search(&mut self, mut open: Vec<Offer>, mut at_root: bool) {
        let control = self.progress.control;
        while !control.stopped() {
            let (most_moves, most_machines) = self.wanted();
            open.retain(|&offer| self.plan.affords(&[offer], self.budget));
            if open.is_empty() || most_machines == 0 || most_moves < 0.0 {
                return;
            }
            self.relaxation.restrict(&self.plan, &open);
            if std::mem::take(&mut at_root) {
                let schedule = Schedule::Root { steps: ROOT_STEPS, patience: 10 + open.len() / 30 };
                let (_, best) = ascend(self, schedule, control);
                self.publish(best);
            }
            let slack = self.wanted().0 - ascend(self, NODE, control).0;
            let items = self.relaxation.items.iter().filter(|item| -item.margin <= slack);
            let best = items.clone().max_by(|a, b| a.margin.total_cmp(&b.margin));
            let Some(&best) = best.filter(|_| slack >= 0.0) else { return };
            open = items.map(|item| item.offer).filter(|&offer| offer != best.offer).collect();
            self.plan.buy(&[best.offer]);
            self.progress.record(self.plan.candidate());
            self.search(open.clone(), false);
            self.plan.put_back(best.offer);
            if best.margin > slack {
                return;
            }
        }
    }

    fn publish(&mut self, bound: f64) {
        let step = self.plan.problem.moves_step;
        if !self.ties {
            self.progress
                .update(|known| known.bounds.push((self.budget, (bound / step - 0.01).ceil() * step)));
        }
    }
}

impl Dual for Tree<'_, '_> {
    fn evaluate(&mut self) -> f64 {
        self.relaxation.bound(&self.plan, self.budget - self.plan.cost, self.wanted().1)
    }

    fn target(&self, bound: f64) -> Option<f64> {
        let most_moves = self.wanted().0;
        (bound <= most_moves).then_some(1.02 * most_moves + self.plan.problem.moves_step)
    }

    fn each_slope(&mut self, visit: impl FnMut(&mut f64, f64, f64)) {
        self.relaxation.each_slope(&self.plan, visit);
    }

    /// A Lagrangian heuristic: tries the knapsack's choice as a plan.
    fn on_stall(&mut self, best: f64) {
        let (mut plan, control) = (self.plan.clone(), self.progress.control);
        let chosen = self.relaxation.items.iter().filter(|item| item.margin >= 0.0);
        for item in chosen.sorted_by(|a, b| b.margin.total_cmp(&a.margin)) {
            if plan.affords(&[item.offer], self.budget) {
                plan.buy(&[item.offer]);
            }
        }
        plan.drop_useless(control);
        let bundles = greedy::bundles(&plan, control);
        greedy::fill(&mut plan, &bundles, self.budget, self.progress.known, control);
        self.publish(best);
    }
}

//! The Pareto frontier: the best plans known at each cost, and what has been proven about them.

use std::ops::RangeInclusive;

use super::{Figures, problem::PurchaseProblem};
use crate::methods::placing::{Placement, Shift};

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Candidate {
    /// The machines bought, and then those moved.
    pub shifts: Vec<Shift>,
    pub cost: f64,
    /// What the plan is judged by. Less is better.
    pub value: f64,
    /// Where everything then stands, if plans are routed.
    pub placement: Option<Placement>,
    /// If the value is the score of flow.
    pub figures: Option<Figures>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Frontier {
    /// By rising cost and falling value.
    pub(super) candidates: Vec<Candidate>,
    /// Budgets at which no plan has a better value than the one known.
    proven: Vec<RangeInclusive<f64>>,
    /// Plans that no plan of the same value beats in cost, or at the same cost in number of machines.
    pub(super) tie_broken: Vec<Candidate>,
    /// Each is a budget, and the value that no plan within it goes below.
    pub(super) bounds: Vec<(f64, f64)>,
    /// Budgets at which a search that proves nothing has ended.
    pub(super) searched: Vec<f64>,
}

impl Frontier {
    pub(super) fn affordable(&self, budget: f64) -> &[Candidate] {
        &self.candidates[..self.candidates.partition_point(|plan| plan.cost <= budget)]
    }

    pub(super) fn within(&self, budget: f64) -> Option<&Candidate> {
        self.affordable(budget).last()
    }

    /// The best plan within a budget, unless its ties are broken already.
    pub(super) fn tied(&self, budget: f64) -> Option<Candidate> {
        self.within(budget).filter(|best| !self.tie_broken.contains(best)).cloned()
    }

    pub(super) fn is_proven(&self, budget: f64) -> bool {
        self.proven.iter().any(|range| range.contains(&budget))
    }

    /// Whether the plan known at this budget has the best value, at the lowest cost, with the fewest machines.
    pub(super) fn is_optimal(&self, budget: f64) -> bool {
        self.is_proven(budget) && self.within(budget).is_some_and(|best| self.tie_broken.contains(best))
    }

    /// Whether it is proven that no cheaper plan does as well as this one.
    pub(super) fn is_cheapest(&self, problem: &PurchaseProblem, plan: &Candidate) -> bool {
        let below = problem.cheaper_than(plan.cost);
        self.within(below).is_none() || self.is_proven(below)
    }

    pub(super) fn bound(&self, budget: f64) -> f64 {
        self.bounds.iter().filter(|bound| bound.0 >= budget).fold(0.0, |best, bound| best.max(bound.1))
    }

    pub(super) fn mark_proven(&mut self, problem: &PurchaseProblem, budget: f64) {
        let from = self.within(budget).map_or(budget, |best| best.cost - problem.cost_step / 2.0);
        self.proven.push(from..=budget + problem.cost_step / 2.0);
    }

    /// Keeps a plan unless a known one is as good. Returns whether it was kept.
    pub(super) fn record(&mut self, problem: &PurchaseProblem, new: Candidate) -> bool {
        let Candidate { cost, value, .. } = new;
        let (half_step, tolerance) = (problem.cost_step / 2.0, problem.tolerance(value));
        if let Some(rival) = self.within(cost + half_step).filter(|rival| rival.value < value + tolerance) {
            let ties = rival.cost > cost - half_step && rival.value > value - tolerance;
            if !ties || rival.shifts.len() <= new.shifts.len() {
                return false;
            }
        }
        self.candidates.retain(|plan| plan.cost < cost - half_step || plan.value < value - tolerance);
        self.candidates.insert(self.candidates.partition_point(|plan| plan.cost < cost), new);
        true
    }
}

//! The budget that is suggested where none is given.

use itertools::Itertools;

use super::{
    PlanMethod, Planning,
    frontier::{Candidate, Frontier},
    problem::PurchaseProblem,
};

/// The periods in which suggested money must come back: what a plant commonly asks of a machine, in years.
const PAYS_WITHIN: f64 = 5.0;

/// The moves that money is saved on. Under flow the value is a score, in which lead time counts though it has no price.
fn moves(plan: &Candidate) -> f64 {
    plan.figures.map_or(plan.value, |figures| figures.all_moves)
}

impl Frontier {
    /// The knee of the curve of moves, or less where its last purchases would not pay. But it is never too little to end
    /// a queue that grows without end.
    pub fn suggested_budget(&self, problem: &PurchaseProblem, planning: &Planning) -> f64 {
        let plans = self.up_to_knee();
        let paying = planning.move_cost.filter(|_| !problem.unpriced).and_then(|move_cost| {
            let outgoings = |plan: &Candidate| plan.cost + PAYS_WITHIN * move_cost * moves(plan);
            plans.iter().min_by(|a, b| outgoings(a).total_cmp(&outgoings(b)))
        });
        let is_stable =
            |plan: &&Candidate| plan.figures.and_then(|figures| figures.hours).is_some_and(f64::is_finite);
        let stable = self.candidates.iter().find(is_stable);
        paying.or(plans.last()).into_iter().chain(stable).fold(0.0, |budget, plan| plan.cost.max(budget))
    }

    /// For [`super::Plan::suggested`]. pairwise has no curve, only the way to its one plan.
    pub(super) fn suggestion(&self, problem: &PurchaseProblem, planning: &Planning) -> Option<(f64, f64)> {
        let is_open = planning.budget.is_none() && planning.method != Some(PlanMethod::Pairwise);
        let budget = is_open.then(|| self.suggested_budget(problem, planning))?;
        Some((budget, moves(self.candidates.first()?) - moves(self.within(budget)?)))
    }

    /// The knee is the plan furthest below the chord from the cheapest to the one with the fewest moves.
    fn up_to_knee(&self) -> &[Candidate] {
        let plans = &self.candidates;
        let Some(fewest) = plans.iter().map(moves).position_min_by(f64::total_cmp) else { return plans };
        let (first, last) = (&plans[0], &plans[fewest]);
        let slope = (moves(first) - moves(last)) / (last.cost - first.cost).max(f64::MIN_POSITIVE);
        let heights = plans[1..=fewest].iter().map(|plan| moves(plan) + slope * plan.cost);
        &plans[..=heights.position_min_by(f64::total_cmp).map_or(0, |knee| knee + 1)]
    }
}

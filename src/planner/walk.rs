//! The epsilon-constraint method: the best plan at the budget, then just below each plan found, down the frontier.

use super::{
    frontier::{Candidate, Frontier},
    problem::PurchaseProblem,
};
use crate::{error::Result, methods::Control};

/// What a solver has found, and who is told of each gain.
pub(super) struct Progress<'a> {
    pub problem: &'a PurchaseProblem,
    pub known: &'a mut Frontier,
    pub control: &'a Control,
    pub observe: &'a mut dyn FnMut(&Frontier),
}

impl Progress<'_> {
    pub fn update(&mut self, change: impl FnOnce(&mut Frontier)) {
        change(self.known);
        (self.observe)(self.known);
    }

    pub fn record(&mut self, plan: Candidate) {
        if self.known.record(self.problem, plan) {
            (self.observe)(self.known);
        }
    }
}

/// A way to find and prove plans.
pub(super) trait Solver {
    /// Seeks the best value within a budget, and returns whether that is proven. A budget that `is_asked` for
    /// deserves more effort than the rest of the curve.
    fn minimise(&mut self, progress: &mut Progress, budget: f64, is_asked: bool) -> Result<bool>;

    /// Works on the proof that no cheaper or shorter plan does as well as the best. Returns false if it gave up.
    fn break_ties(&mut self, progress: &mut Progress, budget: f64) -> bool;
}

pub(super) fn walk(solver: &mut impl Solver, progress: &mut Progress, budget: f64) -> Result<()> {
    let (problem, mut limit) = (progress.problem, budget);
    while progress.known.within(limit).is_some() {
        if !progress.known.is_proven(limit) {
            if progress.control.stopped() || !solver.minimise(progress, limit, limit == budget)? {
                break;
            }
            progress.update(|known| known.mark_proven(problem, limit));
        }
        let goes_on = solver.break_ties(progress, budget);
        let Some(best) = progress.known.within(limit).filter(|_| goes_on) else { break };
        limit = problem.cheaper_than(best.cost);
    }
    Ok(())
}

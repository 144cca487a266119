//! The best plans known at each cost, and what has been proven about them.

use std::ops::RangeInclusive;

use super::{
    partial_plan::PartialPlan,
    problem::{Offer, PurchaseProblem, Relocation},
};
use crate::methods::placing::Placement;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Candidate {
    pub offers: Vec<Offer>,
    pub relocations: Vec<Relocation>,
    pub cost: f64,
    pub moves: f64,
    /// Where everything then stands, in a problem whose plans are routed.
    pub placement: Option<Placement>,
}

impl Candidate {
    fn machines(&self) -> usize {
        self.offers.len() + self.relocations.len()
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Frontier {
    /// By rising cost and falling moves.
    pub(super) candidates: Vec<Candidate>,
    /// Budgets at which no plan has fewer moves than the one known.
    pub(super) settled: Vec<RangeInclusive<f64>>,
    /// Plans that no plan of the same cost and moves beats in number of machines.
    pub(super) leanest: Vec<Candidate>,
    /// Each is a budget, and the moves that no plan within it goes below.
    pub(super) bounds: Vec<(f64, f64)>,
}

impl Frontier {
    /// The cost of the plan after which more money buys little: the one furthest below the curve's chord.
    pub fn knee(&self) -> f64 {
        let (Some(first), Some(last)) = (self.candidates.first(), self.candidates.last()) else { return 0.0 };
        let slope = (first.moves - last.moves) / (last.cost - first.cost).max(f64::MIN_POSITIVE);
        let burden = |candidate: &Candidate| candidate.moves + slope * candidate.cost;
        self.candidates[1..].iter().min_by(|a, b| burden(a).total_cmp(&burden(b))).unwrap_or(first).cost
    }

    pub(super) fn within(&self, budget: f64) -> Option<&Candidate> {
        self.candidates[..self.candidates.partition_point(|candidate| candidate.cost <= budget)].last()
    }

    pub(super) fn is_proven(&self, budget: f64) -> bool {
        self.settled.iter().any(|range| range.contains(&budget))
    }

    pub(super) fn bound(&self, budget: f64) -> f64 {
        self.bounds.iter().filter(|bound| bound.0 >= budget).fold(0.0, |best, bound| best.max(bound.1))
    }

    /// Notes that the plan known at this budget has the fewest moves.
    pub(super) fn settle(&mut self, problem: &PurchaseProblem, budget: f64) {
        let from = self.within(budget).map_or(budget, |best| best.cost - problem.cost_step / 2.0);
        self.settled.push(from..=budget + problem.cost_step / 2.0);
    }

    pub(super) fn record_plan(&mut self, plan: &PartialPlan) -> bool {
        let (offers, cost, moves) = (plan.bought.clone(), plan.cost, plan.moves());
        self.record(plan.problem, Candidate { offers, relocations: Vec::new(), cost, moves, placement: None })
    }

    /// Keeps the candidate unless a known one is as good. Returns whether it was kept.
    pub(super) fn record(&mut self, problem: &PurchaseProblem, new: Candidate) -> bool {
        let Candidate { cost, moves, .. } = new;
        let half_coin = problem.cost_step / 2.0;
        let half_grain = problem
            .yard
            .as_ref()
            .map_or(problem.moves_step / 2.0, |yard| 2.0 * yard.instance.tolerance(moves));
        if let Some(rival) = self.within(cost + half_coin).filter(|rival| rival.moves < moves + half_grain) {
            let ties = rival.cost > cost - half_coin && rival.moves > moves - half_grain;
            if !ties || rival.machines() <= new.machines() {
                return false;
            }
        }
        self.candidates
            .retain(|candidate| candidate.cost < cost - half_coin || candidate.moves < moves - half_grain);
        let place = self.candidates.partition_point(|candidate| candidate.cost < cost);
        self.candidates.insert(place, new);
        true
    }
}

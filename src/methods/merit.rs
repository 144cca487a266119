//! Which of several runs to take.

use std::cmp::Ordering;

use itertools::Itertools;

use super::{Solution, Status};
use crate::model::{Measures, Objective};

/// How good a run is. Keeping the constraints counts before the objective.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Merit {
    is_feasible: bool,
    value: f64,
}

impl Merit {
    pub fn new(objective: Objective, status: Status, measures: &Measures) -> Self {
        Self { is_feasible: status != Status::Violated, value: objective.merit(measures) }
    }

    pub fn of(objective: Objective, solution: &Solution) -> Self {
        Self::new(objective, solution.status, &solution.measures)
    }

    /// Whether it is better than the other by more than this share.
    pub fn exceeds(self, other: Self, share: f64) -> bool {
        self > Self { value: other.value + share * other.value.abs(), ..other }
    }
}

impl Eq for Merit {}

impl Ord for Merit {
    fn cmp(&self, other: &Self) -> Ordering {
        self.is_feasible.cmp(&other.is_feasible).then(self.value.total_cmp(&other.value))
    }
}

impl PartialOrd for Merit {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The middle of the longest stretch of runs that are as good as the best. A value from there still
/// holds when the plant changes a little; one from the edge may not.
pub(crate) fn middle_of_best(runs: &[Option<Merit>]) -> Option<usize> {
    /// Less than a screen shows.
    const ROUNDING: f64 = 5e-4;
    let best = *runs.iter().flatten().max()?;
    let is_level = |&at: &usize| runs[at].is_some_and(|run| !best.exceeds(run, ROUNDING));
    let stretches = (0..runs.len()).chunk_by(is_level);
    let level = stretches.into_iter().filter(|stretch| stretch.0).map(|stretch| stretch.1.collect_vec());
    level
        .min_by_key(|stretch| std::cmp::Reverse(stretch.len()))
        .map(|stretch| stretch[(stretch.len() - 1) / 2])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_middle_of_the_widest_plateau_wins_over_its_edge_and_over_a_broken_run() {
        let run = |value: f64| Some(Merit { is_feasible: value < 0.9, value });
        assert_eq!(middle_of_best(&[0.84, 0.5, 0.8401, 0.84, 0.84, 0.95].map(run)), Some(3));
        assert_eq!(middle_of_best(&[None]), None);
    }
}

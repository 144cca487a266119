//! A plan's machines in the order of their value for money, and what each does for each part.

use index_vec::IndexVec;
use itertools::Itertools;

use super::{greedy, problem::PurchaseProblem};
use crate::{
    methods::{Control, placing::Shift},
    model::PartId,
};

/// Each part's share of a plan's value.
pub(super) type PartValues = IndexVec<PartId, f64>;

/// A plan that is being carried out, a few machines at a time.
pub(super) trait Stage {
    /// The groups of the shifts `left` that could come next, each with its gain. A machine that gains nothing alone
    /// comes with those that it needs.
    fn groups(&mut self, left: &[Shift], control: &Control) -> Vec<(f64, Vec<Shift>)>;

    fn gain(&mut self, group: &[Shift]) -> f64;

    fn carry_out(&mut self, group: &[Shift]) -> PartValues;
}

/// Shifts that belong together, and what they save each part that they touch; a part that loses saves less than 0.
pub(super) type Step = (Vec<Shift>, Vec<(PartId, f64)>);

/// Beyond this many machines, rating all of them again after each step would take seconds.
const RATED_SINGLY: usize = 40;

/// Greedy ranking, which carries `values` along. The last group is returned by itself, for the caller to measure
/// on the finished plan. It holds all that is left once `control` stops it.
pub(super) fn ranked(
    problem: &PurchaseProblem,
    stage: &mut dyn Stage,
    mut left: Vec<Shift>,
    values: &mut PartValues,
    control: &Control,
) -> (Vec<Step>, Vec<Shift>) {
    let worth = |gain: f64, group: &[Shift]| greedy::worth(gain, problem.outlay(group));
    let mut steps = Vec::new();
    while left.len() > 1 {
        let rated =
            stage.groups(&left, control).into_iter().map(|(gain, group)| (worth(gain, &group), group));
        let mut batch = rated.sorted_by(|a, b| b.0.total_cmp(&a.0)).collect_vec();
        let rest = batch.split_off(batch.len().min(1 + left.len().saturating_sub(RATED_SINGLY) / 4));
        let (runner_up, before) = (rest.first().map_or(0.0, |rated| rated.0), left.len());
        for (_, group) in batch.into_iter().take_while(|_| !control.stopped()) {
            let Some(others) = without(&left, &group).filter(|others| !others.is_empty()) else { continue };
            if left.len() == before || worth(stage.gain(&group), &group) >= runner_up {
                let after = stage.carry_out(&group);
                steps.push((group, savings(problem, values, &after)));
                (left, *values) = (others, after);
            }
        }
        if left.len() == before {
            break;
        }
    }
    (steps, left)
}

/// `None` if some of the group is not among them.
pub(super) fn without(shifts: &[Shift], group: &[Shift]) -> Option<Vec<Shift>> {
    let mut others = shifts.to_vec();
    for shift in group {
        others.remove(others.iter().position(|other| other == shift)?);
    }
    Some(others)
}

/// The largest first. What a millionth of a part's volume saves is rounding.
pub(super) fn savings(
    problem: &PurchaseProblem,
    before: &PartValues,
    after: &PartValues,
) -> Vec<(PartId, f64)> {
    let saved = before.indices().map(|part| (part, before[part] - after[part]));
    let real = saved.filter(|&(part, saved)| saved.abs() > 1e-6 * problem.plant.parts[part].volume.max(1e-9));
    real.sorted_by(|a, b| b.1.total_cmp(&a.1)).collect()
}

//! Min-conflicts search: brings a placement within the rules and the budget by few shifts, without a look at the routes.

use itertools::Itertools;

use super::{Placement, PlacementRules, Shift};
use crate::{methods::random::Random, model::MachineId};

/// Changes looked at for each one made. A sample keeps large plants quick, and repairs varied.
const SAMPLE: usize = 12;

/// Returns whether it succeeded. The `pinned` stations lose no copy.
pub(in crate::methods) fn repair(
    rules: &PlacementRules,
    placement: &mut Placement,
    pinned: &[(MachineId, usize)],
    random: &mut Random,
) -> bool {
    let is_free = |shift: &Shift| shift.from.is_none_or(|from| !pinned.contains(&(shift.machine, from)));
    for _ in 0..30 + 4 * rules.faults(placement) {
        while rules.cost(placement) > rules.budget {
            let refunds = rules.refunds(placement).into_iter().filter(is_free).collect_vec();
            let Some(&refund) = random.pick(&refunds) else { return false };
            placement.apply(refund);
        }
        let faults = rules.faults(placement);
        if faults == 0 {
            return true;
        }
        let faulty = (0..rules.cells()).filter(|&cell| rules.faults_in(placement, cell) > 0).collect_vec();
        let cell = random.pick(&faulty).copied().unwrap_or_else(|| random.below(rules.cells()));
        let mut best: Option<(usize, Placement)> = None;
        for _ in 0..SAMPLE {
            let mut changed = placement.clone();
            for shift in random_change(placement, cell, random).into_iter().flatten().filter(is_free) {
                rules.try_shift(&mut changed, shift);
            }
            let left = rules.faults(&changed);
            if changed != *placement && best.as_ref().is_none_or(|best| left < best.0) {
                best = Some((left, changed));
            }
        }
        // A step backwards now and then leads out of a dead end.
        if let Some((_, changed)) = best.filter(|best| best.0 <= faults || random.below(8) == 0) {
            *placement = changed;
        }
    }
    false
}

/// A copy leaves the cell, or comes to it, or both.
pub(in crate::methods) fn random_change(
    placement: &Placement,
    cell: usize,
    random: &mut Random,
) -> [Option<Shift>; 2] {
    let other = random.below(placement.cells());
    let [out, into] = [(cell, other), (other, cell)].map(|(from, to)| {
        placement
            .copies_in(from)
            .nth(random.below(placement.sizes()[from]))
            .map(|id| Shift::between(id, from, to))
    });
    match random.below(5) {
        0 => [out.map(|shift| Shift { to: None, ..shift }), None],
        1 => [None, into],
        2 | 3 => [out, None],
        _ => [out, into],
    }
}

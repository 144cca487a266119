//! Subgradient ascent on a Lagrangian dual, by Polyak steps towards a target (Held, Wolfe and Crowder).

use crate::methods::Control;

/// Of the step that would reach the target if the dual were linear. Anything below 2 converges.
const FIRST_PACE: f64 = 1.5;
/// Slower steps no longer move the bound.
const LAST_PACE: f64 = 0.01;
/// A node has only a few steps, so each is slower than the last.
const NODE_DECAY: f64 = 0.85;

pub(super) trait Dual {
    /// The bound at the present multipliers. It also finds their slopes.
    fn evaluate(&mut self) -> f64;

    /// A little above the bound that would end the search here; `None` if `bound` does.
    fn target(&self, bound: f64) -> Option<f64>;

    /// Visits each multiplier with its slope and its scale.
    fn each_slope(&mut self, visit: impl FnMut(&mut f64, f64, f64));

    /// Called whenever the pace is halved, with the best bound so far.
    fn on_stall(&mut self, _best: f64) {}
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Schedule {
    /// From nothing: the pace is halved after `patience` steps without a better bound.
    Root { steps: usize, patience: usize },
    /// From the multipliers of the last node, which are nearly right.
    Node { steps: usize },
}

/// Returns the last bound, which belongs to the multipliers as they are left, and the best.
pub(super) fn ascend(dual: &mut impl Dual, schedule: Schedule, control: &Control) -> (f64, f64) {
    let (Schedule::Root { steps, .. } | Schedule::Node { steps }) = schedule;
    let mut bound = dual.evaluate();
    let (mut best, mut pace, mut stalled) = (bound, FIRST_PACE, 0);
    for _ in 0..steps {
        let target = dual.target(bound).filter(|_| pace >= LAST_PACE && !control.stopped());
        if !target.is_some_and(|target| step(dual, pace * (target - bound))) {
            break;
        }
        bound = dual.evaluate();
        (best, stalled) = (best.max(bound), if bound > best { 0 } else { stalled + 1 });
        match schedule {
            Schedule::Node { .. } => pace *= NODE_DECAY,
            Schedule::Root { patience, .. } if stalled == patience => {
                (pace, stalled) = (pace / 2.0, 0);
                dual.on_stall(best);
            }
            Schedule::Root { .. } => {}
        }
    }
    (bound, best)
}

/// Moves the multipliers, never below 0, so as to gain about `rise`. Returns false if none would move.
fn step(dual: &mut impl Dual, rise: f64) -> bool {
    let mut norm = 0.0;
    dual.each_slope(|price, slope, scale| {
        norm += if slope > 0.0 || *price > 0.0 { scale * slope * slope } else { 0.0 };
    });
    let moves = norm > 1e-12 * rise;
    if moves {
        dual.each_slope(|price, slope, scale| *price = (*price + rise / norm * scale * slope).max(0.0));
    }
    moves
}

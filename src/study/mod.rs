//! Many runs at once: a sweep of parameters and seeds, in shards if need be, or every method side by side.

mod axis;
mod merge;
mod sweep;

pub(crate) use axis::Axis;
pub(crate) use merge::{Shard, merge};
pub(crate) use sweep::{Sweep, SweepResult, Trial};

use crate::{
    error::Result,
    methods::{self, Control, METHODS, Settings, Solution},
    model::Problem,
};

/// Runs every method, in the order of [`METHODS`], telling `done` of each as it ends.
pub(crate) fn compare(
    problem: &Problem,
    settings: &Settings,
    control: &Control,
    done: impl Fn(usize, &Result<Solution>) + Sync,
) -> Vec<Result<Solution>> {
    // One at a time: each method uses all cores, and its time then means something.
    let run = |index: usize| {
        let outcome =
            settings.recipe_for(METHODS[index]).and_then(|recipe| methods::solve(problem, &recipe, control));
        done(index, &outcome);
        outcome
    };
    // The proof is first in the list and the slowest, so it goes last.
    let mut outcomes: Vec<Result<Solution>> = (0..METHODS.len()).rev().map(run).collect();
    outcomes.reverse();
    outcomes
}

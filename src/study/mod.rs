//! Many runs at once: a sweep of parameters and seeds, in shards if need be, every method side by side,
//! tuning, and advice on trial.

mod advice;
mod axis;
mod merge;

mod range;
mod sweep;
mod tuning;

pub(crate) use advice::{Remedy, Tried, try_advice};
pub(crate) use axis::Axis;
pub(crate) use merge::{Shard, merge};

pub(crate) use range::explore;
pub(crate) use sweep::{Sweep, SweepResult, Trial};
pub(crate) use tuning::{Tuned, is_tunable, tune};

use crate::{
    error::Result,
    methods::{self, Control, Method, Settings, Solution},
    model::Problem,
};

/// Runs these methods one at a time: each uses all cores, and its time then means something.
pub(crate) fn compare<'a>(
    problem: &'a Problem,
    settings: &'a Settings,
    methods: &'a [&'static dyn Method],
    control: &'a Control,
) -> impl Iterator<Item = Result<Solution>> {
    methods.iter().map(|&method| methods::solve(problem, &settings.recipe_for(method)?, control))
}

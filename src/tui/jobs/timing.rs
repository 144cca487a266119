//! The lead time of the cells on show beside today's: estimated at once, and then simulated.

use std::sync::Arc;

use super::{Memo, Post, Same, Shown, Waker};
use crate::{
    lead_time::{Clock, Effort, Lack, LeadTime, LeadTimes},
    model::{Plant, Routing},
    project::Today,
};

#[derive(Clone)]
pub(in crate::tui) struct Timed {
    pub times: LeadTimes,
    /// The cells that it is of.
    pub shown: Arc<Shown>,
    /// After each round of the simulation: its lots, and the hours of the proposal and of today.
    pub settling: Vec<(f64, [Option<f64>; 2])>,
}

/// The paths, today, the seed, and whether the cells are final enough to be simulated.
type Question = (Same<Routing>, Same<Today>, u64, bool);

#[derive(Default)]
pub(super) struct Timing(Memo<Question, Result<Timed, Lack>>);

impl Timing {
    pub fn follow(
        &mut self,
        plant: &Arc<Plant>,
        shown: &Arc<Shown>,
        today: &Arc<Today>,
        (seed, is_final): (u64, bool),
        waker: &Waker,
    ) {
        let Some(routing) = shown.routing() else { return *self = Self::default() };
        self.0.follow((Same::of(routing), Same::of(today), seed, is_final), waker, |_| {
            let (plant, shown, today) = (Arc::clone(plant), Arc::clone(shown), Arc::clone(today));
            move |post| time(&plant, &shown, &today, is_final.then_some(seed), post)
        });
    }

    pub fn answer(&self) -> Option<&Result<Timed, Lack>> {
        self.0.answer()
    }

    pub fn is_busy(&self) -> bool {
        self.0.is_busy()
    }
}

fn time(
    plant: &Plant,
    shown: &Arc<Shown>,
    today: &Today,
    seed: Option<u64>,
    post: &mut Post<Result<Timed, Lack>>,
) -> Result<Timed, Lack> {
    Clock::of(plant)?;
    let routings = today.routings(plant, &shown.solution);
    let mut timed = Timed {
        times: LeadTimes::estimated(plant, routings)?,
        shown: Arc::clone(shown),
        settling: Vec::new(),
    };
    let Some(seed) = seed else { return Ok(timed) };
    post.deliver(Ok(timed.clone()), false);
    let control = post.control.clone();
    // The estimate stays on show until the simulation ends: its first rounds are much rougher.
    let times = LeadTimes::simulated(plant, routings, (Effort::Brief, seed), &control, |both| {
        let lots = both.iter().flat_map(|time| &time.sample).map(|sample| sample.lots).max().unwrap_or(0);
        timed.settling.push((lots as f64, both.map(LeadTime::hours)));
        post.interim(|| Ok(timed.clone()));
    })?;
    Ok(Timed { times, ..timed })
}

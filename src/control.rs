//! The time limit and the cancel switch of a run.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use serde::{Deserialize, Serialize};

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Stop {
    Finished,
    TimeLimit,
    Cancelled,
}

/// Clones share the cancel switch.
#[derive(Debug, Clone, Default)]
pub(crate) struct Control {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Control {
    /// The same control, which also stops `limit` from now.
    pub fn within(&self, limit: Duration) -> Self {
        let deadline = Instant::now().checked_add(limit).into_iter().chain(self.deadline).min();
        Self { cancelled: Arc::clone(&self.cancelled), deadline }
    }

    /// The same cancel switch, with this long from now however much time was left: for finishing an answer.
    pub fn outlasting(&self, least: Duration) -> Self {
        let deadline = self.deadline.map(|deadline| deadline.max(Instant::now() + least));
        Self { cancelled: Arc::clone(&self.cancelled), deadline }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn remaining(&self) -> Duration {
        self.deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn reason(&self) -> Option<Stop> {
        if self.cancelled.load(Ordering::Relaxed) {
            Some(Stop::Cancelled)
        } else {
            self.remaining().is_zero().then_some(Stop::TimeLimit)
        }
    }

    pub fn stopped(&self) -> bool {
        self.reason().is_some()
    }
}

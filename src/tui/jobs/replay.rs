//! A finished run, step by step. The same seed gives the same steps, so it is simply run again.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use super::{FRAME, Shown, Task, Waker};
use crate::{
    methods::{self, Recipe, Solution},
    model::Problem,
};

/// The steps kept, each with its number.
type Film = Vec<(usize, Arc<Shown>)>;

/// What the user asks of a replay.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::tui) enum Cue {
    PlayOrPause,
    Forward,
    Back,
    End,
}

pub(in crate::tui) struct Replay {
    task: Task<Film>,
    film: Film,
    /// How many frames the film will have.
    length: usize,
    position: usize,
    /// When the next frame is due, while playing.
    pub due: Option<Instant>,
}

impl Replay {
    /// Paused at the first of a run's `steps`.
    pub fn start(problem: &Arc<Problem>, recipe: &Recipe, steps: usize, waker: &Waker) -> Self {
        /// Bounds the film's memory: a frame holds the blocks, and up to a weight for each entry.
        const MOST_VALUES: usize = 40_000_000;
        let frame = problem.matrix.rows.len() * problem.matrix.columns.len() + 40 * problem.matrix.ones;
        let stride = steps.div_ceil((MOST_VALUES / frame).clamp(4, 300)).max(1);
        let own_problem = Arc::clone(problem);
        let recipe = Recipe {
            improve: false,
            time_limit: 20 * recipe.time_limit.min(Duration::from_secs(3600)),
            ..recipe.clone()
        };
        let task = Task::spawn(waker, move |post| {
            let control = post.control.clone();
            let mut film = Film::new();
            let mut step = 0;
            let outcome = methods::solve_observed(&own_problem, &recipe, &control, |_, run| {
                step += 1;
                if steps.abs_diff(step).is_multiple_of(stride) {
                    let solution = Solution::score(&own_problem, run.cells(&own_problem));
                    film.push((
                        step,
                        Shown::new(&own_problem, Solution { learned: run.learned(), ..solution }),
                    ));
                    post.interim(|| film.clone());
                }
                if step >= steps {
                    control.cancel();
                }
            });
            outcome.map_or(Film::new(), |_| film)
        });
        Self { task, film: Film::new(), length: steps.div_ceil(stride), position: 0, due: None }
    }

    /// A few seconds for the whole run, but each step long enough to see.
    fn pace(&self) -> Duration {
        (Duration::from_secs(5) / self.length.max(1) as u32).clamp(FRAME, 10 * FRAME)
    }

    pub fn play_or_pause(&mut self) {
        if self.due.take().is_none() {
            self.position = if self.position + 1 >= self.length { 0 } else { self.position };
            self.due = Some(Instant::now() + self.pace());
        }
    }

    pub fn step_by(&mut self, frames: isize) {
        self.due = None;
        self.position = self.position.saturating_add_signed(frames).min(self.length.saturating_sub(1));
    }

    pub(super) fn advance(&mut self) {
        self.film = self.task.news().unwrap_or(std::mem::take(&mut self.film));
        if !self.task.is_busy() {
            self.length = self.film.len();
        }
        if self.due.is_some_and(|due| due <= Instant::now()) {
            self.position += usize::from(self.position + 1 < self.film.len());
            self.due = (self.position + 1 < self.length).then(|| Instant::now() + self.pace());
        }
    }

    fn frame(&self) -> Option<&(usize, Arc<Shown>)> {
        self.film.get(self.position).or(self.film.last())
    }

    pub fn step(&self) -> Option<usize> {
        self.frame().map(|frame| frame.0)
    }

    pub(super) fn shown(&self) -> Option<&Arc<Shown>> {
        self.frame().map(|frame| &frame.1)
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_busy()
    }
}

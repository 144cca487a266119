//! Every method on the open problem.

use std::sync::Arc;

use super::{Memo, Same, Waker};
use crate::{
    error::Result,
    methods::{METHODS, Settings, Solution},
    model::Problem,
    study,
};

type Outcome = Result<Arc<Solution>>;

#[derive(Default)]
pub(in crate::tui) struct Comparison(Memo<(Same<Problem>, Settings), Vec<Outcome>>);

impl Comparison {
    pub fn follow(&mut self, problem: &Arc<Problem>, settings: &Settings, waker: &Waker) {
        let question = (Same::of(problem), Settings { method: None, ..settings.clone() });
        self.0.follow(question, waker, |(problem, settings)| {
            let (problem, settings) = (Arc::clone(&problem.0), settings.clone());
            move |post| {
                let mut outcomes = Vec::new();
                for outcome in study::compare(&problem, &settings, &METHODS[1..], &post.control) {
                    if post.control.stopped() {
                        break;
                    }
                    outcomes.push(
                        outcome.inspect(|solution| _ = solution.estimate(&problem.plant)).map(Arc::new),
                    );
                    post.deliver(outcomes.clone(), false);
                }
                outcomes
            }
        });
    }

    /// By the method's place in `METHODS`. The first is left out: the proof runs anyway.
    pub fn outcome(&self, method: usize) -> Option<&Outcome> {
        self.0.answer()?.get(method.checked_sub(1)?)
    }

    pub fn is_busy(&self) -> bool {
        self.0.is_busy()
    }
}

//! One run of a method, watched.

use std::sync::Arc;

use super::{Shown, Task, Waker};
use crate::{
    error::Result,
    methods::{self, Point, Recipe, Solution},
    model::Problem,
};

/// A run's curve, thinned to what a screen can show.
#[derive(Debug, Clone, Default)]
pub(in crate::tui) struct Trace {
    /// Each with its step, counted from 1. The latest is always among them.
    pub points: Vec<(usize, Point)>,
    /// The steps that started a new group, which thinning would lose, each with its value.
    pub foundings: Vec<(usize, f64)>,
    /// How often the points have been halved.
    halvings: u32,
}

impl Trace {
    const MOST_POINTS: usize = 600;

    pub fn steps(&self) -> usize {
        self.points.last().map_or(0, |point| point.0)
    }

    fn push(&mut self, point: Point, founds_group: bool) {
        let step = self.steps() + 1;
        if founds_group && self.foundings.len() < 10 * Self::MOST_POINTS {
            self.foundings.push((step, point.value));
        }
        let is_kept = |step: usize, halvings: u32| (step - 1).trailing_zeros() >= halvings;
        self.points.pop_if(|last| !is_kept(last.0, self.halvings));
        if self.points.len() == Self::MOST_POINTS {
            self.halvings += 1;
            self.points.retain(|point| is_kept(point.0, self.halvings));
        }
        self.points.push((step, point));
    }
}

pub(super) struct Watched {
    pub recipe: Recipe,
    pub trace: Trace,
    /// The latest there is; the last once `is_busy` is false.
    pub outcome: Option<Result<Arc<Shown>>>,
    task: Option<Task<(Trace, Result<Arc<Shown>>)>>,
}

impl Watched {
    pub fn start(problem: &Arc<Problem>, recipe: Recipe, waker: &Waker) -> Self {
        let problem = Arc::clone(problem);
        let own_recipe = recipe.clone();
        let task = Task::spawn(waker, move |post| {
            let control = post.control.clone();
            let mut trace = Trace::default();
            // A published method's first steps are no answer, and would only flicker.
            if own_recipe.is_published() {
                post.due += super::FRAME;
            }
            let outcome = methods::solve_observed(&problem, &own_recipe, &control, |point, run| {
                trace.push(point, run.has_founded_group());
                post.interim(|| {
                    let solution = Solution::score(&problem, run.cells(&problem));
                    let solution =
                        Solution { recipe: Some(own_recipe.clone()), bound: point.bound, ..solution };
                    (trace.clone(), Ok(Shown::new(&problem, solution)))
                });
            });
            (trace, outcome.map(|solution| Shown::new(&problem, solution)))
        });
        Self { recipe, trace: Trace::default(), outcome: None, task: Some(task) }
    }

    /// A run that is not wanted yet.
    pub fn idle(recipe: Recipe) -> Self {
        Self { recipe, trace: Trace::default(), outcome: None, task: None }
    }

    pub fn is_idle(&self) -> bool {
        self.task.is_none()
    }

    /// Returns whether there was news.
    pub fn collect(&mut self) -> bool {
        let Some((trace, outcome)) = self.task.as_ref().and_then(Task::news) else { return false };
        (self.trace, self.outcome) = (trace, Some(outcome));
        true
    }

    pub fn is_busy(&self) -> bool {
        self.task.as_ref().is_some_and(Task::is_busy)
    }

    pub fn shown(&self) -> Option<&Arc<Shown>> {
        self.outcome.as_ref()?.as_ref().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_curve_keeps_its_ends_and_stays_small() {
        let mut trace = Trace::default();
        (1..=5000).for_each(|step| trace.push(f64::from(step).into(), false));
        assert_eq!((trace.points[0].0, trace.steps()), (1, 5000));
        assert!((300..=600).contains(&trace.points.len()));
    }
}

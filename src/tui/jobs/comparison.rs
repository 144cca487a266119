//! Every method on the open problem, and a sweep of one parameter or two.

use std::{sync::Arc, time::Duration};

use super::{Memo, Post, Same, Waker};
use crate::{
    error::Result,
    methods::{METHODS, Merit, Recipe, Settings, Solution, middle_of_best},
    model::{Cells, Constraints, Limit, Objective, Plant, Problem},
    study::{self, Axis, Sweep, Trial},
};

/// Posts the results so far after each.
fn gather<T: Clone>(post: &Post<Vec<T>>, mut results: impl Iterator<Item = T>) -> Vec<T> {
    let mut gathered = Vec::new();
    while let Some(result) = results.next().filter(|_| !post.control.stopped()) {
        gathered.push(result);
        post.deliver(gathered.clone(), false);
    }
    gathered
}

type Outcome = Result<Arc<Solution>>;

#[derive(Default)]
pub(in crate::tui) struct Comparison(Memo<(Same<Problem>, Settings), Vec<Outcome>>);

impl Comparison {
    pub fn follow(&mut self, problem: &Arc<Problem>, settings: &Settings, waker: &Waker) {
        let question = (Same::of(problem), Settings { method: None, ..settings.clone() });
        self.0.follow(question, waker, |(problem, settings)| {
            let (problem, settings) = (Arc::clone(&problem.0), settings.clone());
            move |post| {
                gather(
                    post,
                    study::compare(&problem, &settings, &METHODS[1..], &post.control).map(|outcome| {
                        outcome.inspect(|solution| _ = solution.estimate(&problem.plant)).map(Arc::new)
                    }),
                )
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

/// One run of a sweep.
pub(in crate::tui) type Run = (Trial, Cells);

/// What is swept, with the swept values taken out, so that adopting a point keeps the plot.
type Question = (Same<Plant>, Constraints, Recipe, Vec<&'static str>);

#[derive(Default)]
pub(in crate::tui) struct Sweeping {
    /// The last changes fastest.
    pub axes: Vec<Axis>,
    runs: Memo<Question, Vec<Option<Arc<Run>>>>,
}

impl Sweeping {
    /// What can be swept for this method.
    pub fn choices(problem: &Problem, recipe: &Recipe) -> Vec<Axis> {
        let most = problem.plant.copies().count().min(20);
        let limits =
            [Limit::Cells, Limit::MaxMachines].map(|limit| Axis::of_limit(limit, most.min(2)..=most));
        let params = recipe.info().params.iter().map(Axis::of_param);
        // For the search and the proof, the limits say more than their effort.
        if recipe.is_published() {
            params.chain(limits).collect()
        } else {
            limits.into_iter().chain(params).collect()
        }
    }

    pub fn follow(&mut self, problem: &Arc<Problem>, recipe: &Recipe, axes: Vec<Axis>, waker: &Waker) {
        const PATIENCE: Duration = Duration::from_secs(1);
        let mut recipe = Recipe { time_limit: recipe.time_limit.min(PATIENCE), ..recipe.clone() };
        let mut constraints = problem.constraints.clone();
        axes.iter().for_each(|axis| _ = axis.apply(0, &mut recipe, &mut constraints));
        let question = (Same::of(&problem.plant), constraints, recipe, axes.iter().map(Axis::name).collect());
        self.runs.follow(question, waker, |(_, _, recipe, _)| {
            let (problem, recipe, axes) = (Arc::clone(problem), recipe.clone(), axes.clone());
            move |post| {
                let Ok(sweep) = Sweep::new(&problem, &recipe, axes, 1) else { return Vec::new() };
                let run = |index: usize| {
                    sweep
                        .trial(index, &post.control)
                        .ok()
                        .map(|(trial, _, solution)| Arc::new((trial, solution.cells)))
                };
                gather(post, sweep.indices(None).into_iter().map(run))
            }
        });
        self.axes = axes;
    }

    /// Those that have ended; `None` where the constraints cannot be met.
    pub fn runs(&self) -> &[Option<Arc<Run>>] {
        self.runs.answer().map_or(&[], Vec::as_slice)
    }

    pub fn run(&self, index: usize) -> Option<&Arc<Run>> {
        self.runs().get(index)?.as_ref()
    }

    /// The rows and columns of its runs; a sweep of one parameter has one row.
    pub fn size(&self) -> (usize, usize) {
        let columns = self.axes.last().map_or(1, |axis| axis.values.len());
        (self.axes.iter().map(|axis| axis.values.len()).product::<usize>() / columns, columns)
    }

    /// Each axis with the place of a run's value on it.
    pub fn settings(&self, index: usize) -> impl Iterator<Item = (&Axis, usize)> {
        self.axes.iter().rev().zip([index % self.size().1, index / self.size().1])
    }

    /// The middle of the best plateau, in the first row that reaches it.
    pub fn best(&self, objective: Objective) -> Option<usize> {
        let merit = |run: &Option<Arc<Run>>| {
            run.as_ref().map(|run| Merit::new(objective, run.0.status, &run.0.measures))
        };
        let merits: Vec<_> = self.runs().iter().map(merit).collect();
        let columns = self.size().1;
        let top = merits.iter().flatten().max()?;
        let row = merits.iter().position(|merit| merit.as_ref() == Some(top))? / columns;
        Some(row * columns + middle_of_best(merits.chunks(columns).nth(row)?)?)
    }

    pub fn is_busy(&self) -> bool {
        self.runs.is_busy()
    }
}

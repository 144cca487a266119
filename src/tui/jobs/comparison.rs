//! Every method on the open problem, and a sweep of one parameter.

use std::{sync::Arc, time::Duration};

use super::{Post, Task, Waker};
use crate::{
    error::Result,
    methods::{METHODS, Recipe, Settings, Solution},
    model::{Limit, Problem},
    study::{self, Axis, Sweep, Trial},
};

/// Posts the results so far after each.
fn gather<T: Clone>(post: &Post<Vec<T>>, results: impl Iterator<Item = T>) -> Vec<T> {
    let mut gathered = Vec::new();
    for result in results.take_while(|_| !post.control.stopped()) {
        gathered.push(result);
        post.deliver(gathered.clone(), false);
    }
    gathered
}

pub(in crate::tui) struct Comparison {
    pub problem: Arc<Problem>,
    settings: Settings,
    /// For the methods after the first: the proof runs anyway.
    pub outcomes: Vec<Result<Arc<Solution>>>,
    task: Task<Vec<Result<Arc<Solution>>>>,
}

impl Comparison {
    pub fn follow(slot: &mut Option<Self>, problem: &Arc<Problem>, settings: &Settings, waker: &Waker) {
        let settings = Settings { method: None, ..settings.clone() };
        slot.take_if(|old| !Arc::ptr_eq(&old.problem, problem) || old.settings != settings);
        let comparison = slot.get_or_insert_with(|| {
            let own_problem = Arc::clone(problem);
            let own_settings = settings.clone();
            let task = Task::spawn(waker, move |post| {
                gather(
                    post,
                    study::compare(&own_problem, &own_settings, &METHODS[1..], &post.control)
                        .map(|outcome| outcome.map(Arc::new)),
                )
            });
            Self { problem: Arc::clone(problem), settings, outcomes: Vec::new(), task }
        });
        comparison.outcomes = comparison.task.news().unwrap_or(std::mem::take(&mut comparison.outcomes));
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_busy()
    }
}

pub(in crate::tui) struct Sweeping {
    /// The problem and the recipe with the swept value taken out, so that adopting a point keeps the plot.
    question: (Problem, Recipe),
    pub axis: Axis,
    /// For each value so far; `None` where the constraints cannot be met.
    pub trials: Vec<Option<Trial>>,
    task: Task<Vec<Option<Trial>>>,
}

impl Sweeping {
    /// What can be swept for this method.
    pub fn axes(problem: &Problem, recipe: &Recipe) -> Vec<Axis> {
        let most = problem.matrix.rows.len().min(20);
        let limits =
            [Limit::Cells, Limit::MaxMachines].map(|limit| Axis::of_limit(limit, most.min(2)..=most));
        let params = recipe.info().params.iter().map(Axis::of_param);
        // For the search and the proof, the limits say more than their effort.
        if recipe.info().curve.is_some() {
            params.chain(limits).collect()
        } else {
            limits.into_iter().chain(params).collect()
        }
    }

    pub fn follow(slot: &mut Option<Self>, problem: &Problem, recipe: &Recipe, axis: Axis, waker: &Waker) {
        const PATIENCE: Duration = Duration::from_secs(1);
        let mut recipe = Recipe { time_limit: recipe.time_limit.min(PATIENCE), ..recipe.clone() };
        let mut constraints = problem.constraints.clone();
        axis.apply(0, &mut recipe, &mut constraints).ok();
        slot.take_if(|old| {
            let asked = &old.question.0;
            let same_recipe = old.question.1 == recipe;
            !(same_recipe
                && Arc::ptr_eq(&asked.plant, &problem.plant)
                && asked.constraints == constraints
                && old.axis.name() == axis.name())
        });
        let sweeping = slot.get_or_insert_with(|| {
            let mut problem = problem.clone();
            problem.constraints = constraints;
            let question = (problem.clone(), recipe.clone());
            let own_axis = axis.clone();
            let task = Task::spawn(waker, move |post| {
                let Ok(sweep) = Sweep::new(&problem, &recipe, vec![own_axis], 1) else { return Vec::new() };
                gather(
                    post,
                    sweep
                        .indices(None)
                        .into_iter()
                        .map(|index| sweep.trial(index, &post.control).ok().map(|trial| trial.0)),
                )
            });
            Self { question, axis, trials: Vec::new(), task }
        });
        sweeping.trials = sweeping.task.news().unwrap_or(std::mem::take(&mut sweeping.trials));
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_busy()
    }
}

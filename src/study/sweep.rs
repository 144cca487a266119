//! Every combination of some values, with some seeds.

use std::sync::{Arc, Mutex};

use indexmap::IndexMap;
use itertools::Itertools;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Axis, Shard, axis::MOST_RUNS};
use crate::{
    answer::Answer,
    error::{Result, refuse},
    methods::{self, Control, Recipe, Solution, Status, Value},
    model::{Machine, Measures, Objective, Part, Problem},
    text,
};

pub(crate) struct Sweep<'a> {
    problem: &'a Problem,
    recipe: &'a Recipe,
    axes: Vec<Axis>,
    seeds: usize,
    runs: usize,
}

/// The JSON of `sweep` and `merge`. It holds no times, so that merged shards equal the whole.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SweepResult {
    pub study: Study,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    pub runs: Vec<Trial>,
    /// `None` only in a shard without runs.
    pub best: Option<Answer>,
}

/// What the shards of one sweep have in common.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Study {
    pub fingerprint: String,
    pub objective: Objective,
    pub varied: Vec<String>,
    pub runs: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub index: usize,
    pub params: IndexMap<String, Value>,
    pub seed: u64,
    pub cell_count: usize,
    pub status: Status,
    pub measures: Measures,
}

impl SweepResult {
    /// The earliest of the runs with the best objective.
    pub fn best_trial(&self) -> Option<&Trial> {
        let merit = |trial: &Trial| self.study.objective.merit(&trial.measures);
        self.runs.iter().min_by(|a, b| merit(b).total_cmp(&merit(a)))
    }
}

impl<'a> Sweep<'a> {
    pub fn new(problem: &'a Problem, recipe: &'a Recipe, axes: Vec<Axis>, seeds: usize) -> Result<Self> {
        if let Some(name) = axes.iter().map(Axis::name).duplicates().next() {
            refuse!("{name} is varied twice; list all its values in one --vary");
        }
        let runs = axes.iter().fold(seeds, |runs, axis| runs.saturating_mul(axis.values.len()));
        if !(1..=MOST_RUNS).contains(&runs) {
            refuse!("that is {runs} runs; a sweep has from 1 to {MOST_RUNS}");
        }
        Ok(Self { problem, recipe, axes, seeds, runs })
    }

    pub fn indices(&self, shard: Option<Shard>) -> Vec<usize> {
        shard.unwrap_or(Shard::WHOLE).share(self.runs).collect()
    }

    /// One run. Seeds change fastest, then the last axis.
    pub fn trial(&self, index: usize, control: &Control) -> Result<(Trial, Problem, Solution)> {
        let mut constraints = self.problem.constraints.clone();
        let mut recipe = self.recipe.clone();
        recipe.seed += (index % self.seeds) as u64;
        let (mut rest, mut varied) = (index / self.seeds, Vec::new());
        for axis in self.axes.iter().rev() {
            let position = rest % axis.values.len();
            axis.apply(position, &mut recipe, &mut constraints)?;
            varied.insert(0, (axis.name().to_owned(), axis.values[position].clone()));
            rest /= axis.values.len();
        }
        let place = varied.iter().map(|(name, value)| format!("{name}={value}")).join(" ");
        // A clone would keep what the problem has worked out under its old limits.
        let problem = self
            .problem
            .varied(Arc::clone(&self.problem.plant), constraints, self.problem.objective)
            .map_err(|error| error.during(&place))?;
        let solution = methods::solve(&problem, &recipe, control).map_err(|error| error.during(&place))?;
        let params =
            recipe.params.iter().map(|(name, value)| (name.clone(), value.clone())).chain(varied).collect();
        let Solution { status, measures, .. } = solution;
        Ok((
            Trial { index, params, seed: recipe.seed, cell_count: solution.cells.count(), status, measures },
            problem,
            solution,
        ))
    }

    /// Runs a shard, or everything, on all cores, calling `done` after each run.
    pub fn run(&self, shard: Option<Shard>, done: impl Fn() + Sync) -> Result<SweepResult> {
        let objective = self.problem.objective;
        let control = Control::default();
        let best: Mutex<Option<((f64, isize), Answer)>> = Mutex::default();
        let trial = |index: usize| {
            let (trial, problem, solution) = self.trial(index, &control)?;
            let standing = (objective.merit(&trial.measures), -(index as isize));
            let mut best = best.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            if best.as_ref().is_none_or(|best| standing > best.0) {
                *best = Some((standing, Answer { seconds: None, ..Answer::new(&problem, &solution) }));
            }
            done();
            Ok(trial)
        };
        let runs = self.indices(shard).into_par_iter().map(trial).collect::<Result<_>>()?;
        let varied = self.axes.iter().map(|axis| axis.name().to_owned()).collect();
        Ok(SweepResult {
            study: Study { fingerprint: self.fingerprint(), objective, varied, runs: self.runs },
            shard,
            runs,
            best: best.into_inner().ok().flatten().map(|(_, answer)| answer),
        })
    }

    /// A hash of all that decides the results. Shards store it, so for a plant of format 1 or 2 the text that is
    /// hashed must never change.
    fn fingerprint(&self) -> String {
        let axes = self.axes.iter().map(|axis| (axis.name(), &axis.values)).collect_vec();
        let Problem { plant, constraints, .. } = self.problem;
        let machines = plant.machines.iter().map(|Machine { name, cost, shared, .. }| {
            format!("Machine {{ name: {name:?}, cost: {cost:?}, shared: {shared} }}")
        });
        let parts = plant.parts.iter().map(|part @ Part { name, volume, ordered, .. }| {
            format!(
                "Part {{ name: {name:?}, volume: {volume:?}, steps: {:?}, ordered: {ordered} }}",
                part.steps()
            )
        });
        let (machines, parts) = ({ machines }.join(", "), { parts }.join(", "));
        let (version, recipe, seeds) = (env!("CARGO_PKG_VERSION"), self.recipe, self.seeds);
        let all =
            format!("({version:?}, [{machines}], [{parts}], {constraints:?}, {recipe:?}, {axes:?}, {seeds})");
        let newer = plant.format_2_key().map(|_| {
            format!("{:?}", (&plant.machines, &plant.parts, plant.capacity))
                .replace(", wait: None, members: []", "")
        });
        let all = all + &plant.format_3_key().map(|_| format!("{:?}", plant.lead_time)).unwrap_or_default();
        text::fingerprint((all + &newer.unwrap_or_default()).as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::{Constraints, Limit},
        testing::plant,
    };

    #[test]
    fn a_limit_holds_though_the_problem_was_solved_under_another() {
        let constraints = Constraints { max_machines: Some(4), ..Constraints::default() };
        let problem = Problem::new(Arc::new(plant("A>B>C>D")), constraints, Objective::Flow).unwrap();
        let (recipe, control) =
            (Recipe { objective: Objective::Flow, ..Recipe::default() }, Control::default());
        methods::solve(&problem, &recipe, &control).unwrap();
        let sweep =
            Sweep::new(&problem, &recipe, vec![Axis::of_limit(Limit::MaxMachines, &problem.plant)], 1)
                .unwrap();
        assert_eq!(sweep.trial(0, &control).unwrap().0.cell_count, 2);
    }
}

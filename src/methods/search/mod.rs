//! `search`: a memetic algorithm, with a small population of annealed groupings, under either criterion and every constraint.

mod dendrogram;
mod instance;
mod kicks;
mod moves;
mod space;
mod state;

use std::cmp::Reverse;

use itertools::Itertools;
use rayon::prelude::*;

pub(super) use instance::Instance;
pub(super) use space::Space;

use self::{dendrogram::Dendrogram, state::State};
use super::{
    Control, Info, Job, Method, Point, Run,
    criterion::Criterion,
    params::EFFORT,
    placing,
    random::Random,
    rules::{Packing, Rules, first_grouping},
};
use crate::{
    error::Result,
    model::{Labels, Problem},
};

/// Tries in a round. Fixed, so that the answer does not depend on the number of threads.
const TRIES: usize = 8;
/// Enough to cross unlike groupings, and few enough that each is soon picked.
const POPULATION: usize = 12;
/// In units of one operation's weight: at first one is readily given up, and at last hardly ever.
const TEMPERATURES: [f64; 2] = [0.6, 0.08];

pub(super) struct Search;

impl Method for Search {
    fn info(&self) -> &'static Info {
        &Info {
            name: "search",
            summary: "Finds very good cells fast, under every constraint, without a proof.",
            params: &[EFFORT],
            step: "round",
            curve: None,
        }
    }

    fn start<'a>(&self, job: Job<'a>) -> Result<Box<dyn Run + 'a>> {
        if placing::applies(job.problem) {
            return placing::start(job, None);
        }
        Ok(Box::new(Searcher::new(job.problem, job.seed, job.params.real(&EFFORT), job.control)?))
    }
}

/// The best that descent and small kicks reach from these labels.
pub(super) fn polish(problem: &Problem, start: &Labels, seed: u64, control: &Control) -> Result<Labels> {
    let searcher = Searcher::new(problem, seed, 1.0, control)?;
    let mut random = Random::new(seed, 0);
    let lambda = searcher.space.instance.criterion.lambda(problem.matrix.efficacy(start));
    let start = searcher.packed(&searcher.space.rules.unit_labels(&start.machines), lambda, &mut random);
    let start = start.map_or_else(|| searcher.best().clone(), |state| LocalOptimum::of(state, control));
    let found = searcher.kicked(start, 4 * searcher.kicks.max(searcher.space.units().min(25)), &mut random);
    Ok(searcher.space.labels(problem, &found.units, &found.classes))
}

#[derive(Debug, Clone)]
struct LocalOptimum {
    value: f64,
    units: Vec<usize>,
    classes: Vec<usize>,
}

impl LocalOptimum {
    fn of(mut state: State, control: &Control) -> Self {
        let value = state.descend(control);
        // All parts without machines share one residual cell.
        let idle = state.slots();
        let classes =
            state.class_cell.iter().map(|&cell| if state.size[cell] == 0 { idle } else { cell }).collect();
        Self { value, units: state.unit_cell, classes }
    }

    fn cells(&self) -> usize {
        self.units.iter().unique().count()
    }
}

pub(super) struct Searcher<'a> {
    problem: &'a Problem,
    control: &'a Control,
    pub space: Space,
    dendrogram: Dendrogram,
    seed: u64,
    /// Best first, no two of equal value.
    population: Vec<LocalOptimum>,
    round: usize,
    last_gain: usize,
    /// Rounds without gain before stopping.
    patience: usize,
    /// On a large plant, tiny gains could go on for minutes.
    most_rounds: usize,
    sweeps: usize,
    kicks: usize,
}

impl<'a> Searcher<'a> {
    pub fn new(problem: &'a Problem, seed: u64, effort: f64, control: &'a Control) -> Result<Self> {
        let rules = Rules::new(problem);
        let first = first_grouping(problem, &rules, control)?;
        let space = Space::new(problem, rules);
        let items = space.units() + space.units_of.len();
        // Annealing pays while it can afford many sweeps; larger plants get kicks instead.
        let sweeps = Some((40_000 / items).min(240)).filter(|&sweeps| sweeps >= 40).unwrap_or(0);
        let kicks = (400_000 / space.pass_cost()).clamp(2, if sweeps == 0 { 16 } else { 4 });
        let affordable_rounds = 3e6 / (space.pass_cost() * kicks) as f64;
        let patience = affordable_rounds.min(space.units().min(40) as f64).max(3.0);
        let first =
            LocalOptimum::of(State::new(&space, first, space.instance.criterion.lambda(0.5)), control);
        Ok(Self {
            problem,
            control,
            dendrogram: Dendrogram::new(&space, control),
            space,
            seed,
            population: vec![first],
            round: 0,
            last_gain: 0,
            patience: (effort * patience).ceil() as usize,
            most_rounds: if sweeps == 0 {
                (effort * affordable_rounds.max(8.0)).ceil() as usize
            } else {
                usize::MAX
            },
            sweeps,
            kicks,
        })
    }

    fn best(&self) -> &LocalOptimum {
        &self.population[0]
    }

    /// The nearest thing to a target that keeps the rules.
    fn packed(&self, target: &[usize], lambda: f64, random: &mut Random) -> Option<State<'_>> {
        let rules = &self.space.rules;
        let sizes = Labels::sizes(target);
        let used =
            (0..sizes.len()).filter(|&cell| sizes[cell] > 0).sorted_by_key(|&cell| Reverse(sizes[cell]));
        let (mut rank, cells) =
            (vec![0; sizes.len()], used.len().clamp(*rules.counts.start(), *rules.counts.end()));
        used.enumerate().for_each(|(place, cell)| rank[cell] = place);
        let target = target.iter().map(|&cell| rank[cell]).collect_vec();
        match rules.pack(cells, &target, 200, random, self.control) {
            Packing::Found(units) => Some(State::new(&self.space, units, lambda)),
            Packing::Impossible | Packing::GaveUp => None,
        }
    }

    fn kicked(&self, mut best: LocalOptimum, kicks: usize, random: &mut Random) -> LocalOptimum {
        let criterion = self.space.instance.criterion;
        for _ in (0..kicks).take_while(|_| !self.control.stopped()) {
            let target = kicks::kick(&best.units, &self.dendrogram.affinity, random);
            if let Some(state) = self.packed(&target, criterion.lambda(best.value), random) {
                let found = LocalOptimum::of(state, self.control);
                if criterion.better_first(found.value, best.value).is_le() {
                    best = found;
                }
            }
        }
        best
    }

    /// Where a try starts, and the share of the full temperature it is annealed from.
    fn target(&self, attempt: usize, random: &mut Random) -> (Vec<usize>, f64) {
        let units = self.space.units();
        let counts = &self.space.rules.counts;
        if self.round == 0 {
            // Cell counts spread evenly on a log scale.
            let fewest = *counts.start() as f64;
            let most = (*counts.end()).min(units) as f64;
            let cells = fewest * (most / fewest).powf((attempt as f64 + 0.5) / TRIES as f64);
            return (self.dendrogram.cut(cells.round() as usize), 0.5);
        }
        let near_best =
            (self.best().cells() as f64 * (0.7 + 0.6 * random.unit()) + random.unit()).max(1.0) as usize;
        let mut member = || &self.population[random.below(self.population.len())].units;
        let (one, other) = (member(), member());
        match attempt {
            0 | 1 if self.sweeps == 0 => (self.dendrogram.cut(near_best), 0.5),
            0..3 if self.sweeps > 0 => ((0..units).map(|_| random.below(near_best)).collect(), 1.0),
            _ if attempt < 6 => (kicks::cross(one, other, random), 0.4),
            _ => (kicks::kick(&self.best().units, &self.dendrogram.affinity, random), 0.5),
        }
    }

    fn attempt(&self, attempt: usize) -> Option<LocalOptimum> {
        if self.control.stopped() {
            return None;
        }
        let instance = &self.space.instance;
        let mut random = Random::new(self.seed, self.round * TRIES + attempt);
        let (target, heat) = self.target(attempt, &mut random);
        let lambda = instance.criterion.lambda(if self.round == 0 { 0.5 } else { self.best().value });
        let mut state = self.packed(&target, lambda, &mut random)?;
        if self.sweeps > 0 {
            let scale = match instance.criterion {
                Criterion::Efficacy => 1.0,
                Criterion::Moves => self.typical_weight() * 4f64.powf(random.unit() - 0.5),
            };
            let [hot, cold] = TEMPERATURES.map(|temperature| temperature * scale);
            state.anneal([hot * heat, cold], (self.sweeps as f64 * heat) as usize, &mut random, self.control);
        }
        Some(self.kicked(LocalOptimum::of(state, self.control), self.kicks, &mut random))
    }

    /// Under moves: what a machine or part typically gains or loses by one step.
    fn typical_weight(&self) -> f64 {
        let ones: usize = self.space.units_of.iter().map(Vec::len).sum();
        (self.space.instance.total / (ones + 2 * self.space.units()) as f64).max(f64::MIN_POSITIVE)
    }
}

impl Run for Searcher<'_> {
    fn step(&mut self) -> Option<Point> {
        if self.round > self.last_gain + self.patience || self.round > self.most_rounds {
            return None;
        }
        let before = self.best().value;
        let mut all: Vec<LocalOptimum> =
            (0..TRIES).into_par_iter().filter_map(|attempt| self.attempt(attempt)).collect();
        all.splice(..0, std::mem::take(&mut self.population));
        all.sort_by(|a, b| self.space.instance.criterion.better_first(a.value, b.value));
        all.dedup_by(|later, earlier| !self.space.instance.improves(earlier.value, later.value));
        all.truncate(POPULATION);
        self.population = all;
        if self.space.instance.improves(self.best().value, before) {
            self.last_gain = self.round;
        }
        self.round += 1;
        Some(self.best().value.into())
    }

    fn labels(&self) -> Labels {
        self.space.labels(self.problem, &self.best().units, &self.best().classes)
    }
}

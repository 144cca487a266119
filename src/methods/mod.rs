//! The ways to form cells. A new method is one file, and one line in [`METHODS`].

mod art1;

mod criterion;
mod exact;
pub(crate) mod flow;
mod glvq;
mod hopfield;
pub(crate) mod linear;
mod merit;
mod params;
mod pilot;
pub(crate) mod placing;
mod prototypes;
mod random;
mod restarts;
mod roc;
mod rules;
mod runner;
mod search;
mod settings;
mod som;
#[cfg(test)]
mod tests;
mod tidy;

use ndarray::Array2;

pub(crate) use crate::control::{Control, Stop};
pub(crate) use merit::{Merit, middle_of_best};
pub(crate) use params::{Param, Params, Value};
pub(crate) use pilot::pilot;
pub(crate) use random::Random;
pub use runner::Status;
pub(crate) use runner::{Solution, adapt, improve, solve, solve_observed};

pub(crate) use settings::{Recipe, Settings};
pub(crate) use tidy::tidied;

use crate::{
    error::{Error, Result},
    model::{Cells, Labels, Problem, Side},
    text,
};

pub(crate) static METHODS: [&dyn Method; 7] =
    [&exact::Exact, &search::Search, &art1::Art1, &glvq::Glvq, &som::Som, &hopfield::Hopfield, &roc::Roc];

/// The method that proves its answer, and the default.
pub(crate) static EXACT: &dyn Method = &exact::Exact;

/// The same without the proof.
pub(crate) static SEARCH: &dyn Method = &search::Search;

pub(crate) fn method_named(name: &str) -> Result<&'static dyn Method> {
    let found = METHODS.iter().copied().find(|method| method.info().name == name);
    found.ok_or_else(|| Error::Input(text::unknown("method", name, METHODS.map(|method| method.info().name))))
}

/// What a method declares about itself. Flags, config, help and the Tune tab are built from this.
#[derive(Debug)]
pub(crate) struct Info {
    pub name: &'static str,
    pub summary: &'static str,
    pub params: &'static [Param],
    /// What one step is: the curve's horizontal axis.
    pub step: &'static str,
    /// What the curve shows; `None` is the objective.
    pub curve: Option<&'static str>,
}

/// Everything a run may depend on.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub problem: &'a Problem,
    pub params: &'a Params,
    pub seed: u64,
    /// For steps that can take long.
    pub control: &'a Control,
}

pub(crate) trait Method: Sync {
    fn info(&self) -> &'static Info;

    fn start<'a>(&self, job: Job<'a>) -> Result<Box<dyn Run + 'a>>;

    fn plot(&self, _params: &Params) -> Plot {
        Plot::Line
    }
}

/// How a method's curve is best drawn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Plot {
    Line,
    /// For values that fall by orders of magnitude.
    Logarithmic,
    /// Each step is an item that matches a group from 0 to 1, and joins it above the threshold of this name.
    Matches {
        threshold: f64,
        name: &'static str,
    },
}

/// A method at work. It only steps; the runner owns the loop.
pub(crate) trait Run {
    /// Takes one step, or returns `None` when there is none left.
    fn step(&mut self) -> Option<Point>;

    /// The grouping as it stands. Valid at any time, also before the first step.
    fn labels(&self) -> Labels;

    /// The same as cells, which unlike labels can part the copies of a machine.
    fn cells(&self, problem: &Problem) -> Cells {
        problem.cells(&self.labels())
    }

    fn outcome(&self) -> Outcome {
        Outcome::of(self.labels())
    }

    /// What it knows after the last step.
    fn learned(&self) -> Learned {
        self.outcome().learned
    }

    /// Whether the last step started a new group.
    fn has_founded_group(&self) -> bool {
        false
    }
}

/// One step on a method's curve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Point {
    pub value: f64,
    /// A proven limit on the objective.
    pub bound: Option<f64>,
}

impl From<f64> for Point {
    fn from(value: f64) -> Self {
        Self { value, bound: None }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    pub labels: Labels,
    /// Where each copy stands, if the labels cannot say.
    pub placed: Option<Cells>,
    pub bound: Option<f64>,
    pub proven: bool,
    pub energy: Option<f64>,
    pub learned: Learned,
}

impl Outcome {
    fn of(labels: Labels) -> Self {
        Self { labels, placed: None, bound: None, proven: false, energy: None, learned: Learned::Nothing }
    }
}

/// What a method knows beyond its grouping, for the inspector.
#[derive(Debug, Clone, Default)]
pub(crate) enum Learned {
    #[default]
    Nothing,
    /// Named rows of values from -1 to 1, with a column for each machine or part.
    Weights { title: &'static str, rows: Vec<String>, columns: Side, values: Array2<f32> },
    /// Machines in a line.
    Line { title: &'static str, stops: Vec<LineStop> },
}

#[derive(Debug, Clone)]
pub(crate) struct LineStop {
    pub machine: String,
    /// Where on the line it stands.
    pub place: usize,
    /// The number of parts in which it differs from the machine before it.
    pub gap: usize,
    pub starts_cell: bool,
}

impl Learned {
    /// Tables larger than this are not kept: nobody could read them.
    const MOST_VALUES: usize = 4_000_000;

    fn weights(
        title: &'static str,
        rows: Vec<String>,
        columns: Side,
        width: usize,
        value: impl Fn(usize, usize) -> f64,
    ) -> Self {
        if rows.len() * width > Self::MOST_VALUES {
            return Self::Nothing;
        }
        let values = Array2::from_shape_fn((rows.len(), width), |(row, column)| value(row, column) as f32);
        Self::Weights { title, rows, columns, values }
    }

    fn line(title: &'static str, problem: &Problem, line: &[(usize, usize)], cuts: &[usize]) -> Self {
        let names = problem.names(Side::Machines);
        let rows = problem.matrix.packed(Side::Machines);
        let stop = |(position, &(machine, place)): (usize, &(usize, usize))| LineStop {
            machine: names[machine].clone(),
            place,
            gap: rows[machine].symmetric_difference_count(&rows[line[position.saturating_sub(1)].0]),
            starts_cell: cuts.contains(&position),
        };
        Self::Line { title, stops: line.iter().enumerate().map(stop).collect() }
    }
}

/// The numbers of cells worth trying, for methods that need one: the user's, or a range that suits the plant.
fn cell_counts(problem: &Problem, items: usize) -> std::ops::RangeInclusive<usize> {
    let constraints = &problem.constraints;
    if let Some(cells) = constraints.cells {
        return cells.min(items)..=cells.min(items);
    }
    let usual = (2.0 * (problem.matrix.rows.len() as f64).sqrt()).ceil() as usize;
    let most = constraints.max_cells.unwrap_or(usual).min(items);
    most.min(2)..=most
}

/// Orders a published method's candidates: those that keep the constraints first, then by efficacy.
fn rank(problem: &Problem, labels: &Labels) -> (bool, f64) {
    (problem.violations(&problem.cells(labels)).is_empty(), problem.matrix.efficacy(labels))
}

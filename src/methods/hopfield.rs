//! The maximum neural network of Ree,
//! "A heuristic algorithm for forming machine cells and part families in group technology".

use std::sync::Arc;

use itertools::Itertools;
use ndarray::{Array2, ArrayView1};

use super::{
    Info, Job, Learned, Method, Outcome, Param, Point, Run, params::Domain, random::Random, restarts::best_of,
};
use crate::{
    error::Result,
    model::{Labels, Matrix, Side},
};

const ALPHA: Param = Param {
    name: "alpha",
    help: "How much differing parts push machines apart. Higher gives more, smaller cells.",
    domain: Domain::Real {
        default: 2.0,
        max: 1000.0,
        ladder: &[0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0],
    },
};
const TEMPERATURE: Param = Param {
    name: "temperature",
    help: "Random shaking that frees machines from a poor first choice.",
    domain: Domain::Real {
        default: 0.02,
        max: 1000.0,
        ladder: &[0.0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0],
    },
};
const RESTARTS: Param = Param {
    name: "restarts",
    help: "Tries from random starts; the lowest energy wins.",
    domain: Domain::Count { default: Some(20), max: 1_000_000, ladder: &[1, 2, 5, 10, 20, 50, 100] },
};

/// One unchanged step, the paper's test, often stops while the inputs are still shifting.
const STILL_STEPS: usize = 5;
/// Machines that all move at once can swap places for ever.
const MOST_STEPS: usize = 200;

pub(super) struct Hopfield;

impl Method for Hopfield {
    fn info(&self) -> &'static Info {
        &Info {
            name: "hopfield",
            summary: "Similar machines attract and others repel, until the network settles.",
            params: &[ALPHA, TEMPERATURE, RESTARTS],
            step: "step",
            curve: Some("energy"),
        }
    }

    fn start<'a>(&self, job: Job<'a>) -> Result<Box<dyn Run + 'a>> {
        let similarity = Arc::new(Overlaps::new(&job.problem.matrix).similarity(job.params.real(&ALPHA)));
        let start =
            |restart: usize| Network::new(job, Arc::clone(&similarity), Random::new(job.seed, restart));
        Ok(best_of(job.params.count(&RESTARTS).unwrap_or(1), job.control, start, |network| -network.energy()))
    }
}

/// Section 2: for each pair of machines, the parts that visit both (`c`) and just one (`d`).
pub(super) struct Overlaps {
    pub common: Array2<f64>,
    pub different: Array2<f64>,
}

impl Overlaps {
    pub fn new(matrix: &Matrix) -> Self {
        let rows = matrix.packed(Side::Machines);
        let mut common = Array2::zeros([rows.len(); 2]);
        let mut different = Array2::zeros([rows.len(); 2]);
        for (i, j) in (0..rows.len()).tuple_combinations() {
            let both = rows[i].intersection_count(&rows[j]);
            let one = matrix.rows[i].len() + matrix.rows[j].len() - 2 * both;
            (common[[i, j]], common[[j, i]]) = (both as f64, both as f64);
            (different[[i, j]], different[[j, i]]) = (one as f64, one as f64);
        }
        Self { common, different }
    }

    /// Equation 4, with `alpha` in multiples of `R = C / D`.
    pub fn similarity(&self, alpha: f64) -> Array2<f64> {
        // Machines with no part in common would have R = 0 and no reason to part; C = 1 gives them one.
        let ratio = self.common.sum().max(2.0) / self.different.sum().max(2.0);
        let raw = &self.common - &self.different * (alpha * ratio);
        let largest = raw.fold(0.0, |largest: f64, value| largest.max(value.abs()));
        if largest > 1e-9 { raw / largest } else { Array2::zeros(raw.dim()) }
    }
}

struct Network<'a> {
    job: Job<'a>,
    similarity: Arc<Array2<f64>>,
    /// `U`: a row for each machine, a column for each cell it could join.
    inputs: Array2<f64>,
    /// `V`: the one unit of each row that fires.
    cells: Vec<usize>,
    random: Random,
    time: usize,
    still: usize,
}

impl<'a> Network<'a> {
    fn new(job: Job<'a>, similarity: Arc<Array2<f64>>, mut random: Random) -> Self {
        let inputs = Array2::from_shape_simple_fn(similarity.dim(), || random.unit() - 0.5);
        Self { job, similarity, cells: firing(&inputs), inputs, random, time: 0, still: 0 }
    }

    /// Equation 7.
    fn energy(&self) -> f64 {
        let pairs =
            (0..self.cells.len()).tuple_combinations().filter(|&(i, j)| self.cells[i] == self.cells[j]);
        pairs.fold(0.0, |energy, (i, j)| energy - self.similarity[[i, j]])
    }
}

/// Equation 6.
fn firing(inputs: &Array2<f64>) -> Vec<usize> {
    let strongest = |row: ArrayView1<f64>| row.iter().position_max_by(|a, b| a.total_cmp(b)).unwrap_or(0);
    inputs.rows().into_iter().map(strongest).collect()
}

impl Run for Network<'_> {
    fn step(&mut self) -> Option<Point> {
        if self.still == STILL_STEPS || self.time == MOST_STEPS {
            return None;
        }
        // Equations 9 and 10.
        let deviation = (self.job.params.real(&TEMPERATURE) / (2.0 + self.time as f64).ln()).sqrt();
        for (mut inputs, weights) in self.inputs.rows_mut().into_iter().zip(self.similarity.rows()) {
            self.cells.iter().zip(weights).for_each(|(&cell, weight)| inputs[cell] += weight);
            inputs.mapv_inplace(|input| input + deviation * self.random.normal());
        }
        let cells = firing(&self.inputs);
        self.still = if cells == self.cells { self.still + 1 } else { 0 };
        (self.cells, self.time) = (cells, self.time + 1);
        Some(self.energy().into())
    }

    fn labels(&self) -> Labels {
        self.job.problem.matrix.complete(Side::Machines, self.cells.clone())
    }

    fn outcome(&self) -> Outcome {
        let names = self.job.problem.names(Side::Machines);
        let title = "Similarity: above 0 attracts, below repels";
        let learned =
            Learned::weights(title, names, Side::Machines, self.cells.len(), |i, j| self.similarity[[i, j]]);
        Outcome { energy: Some(self.energy()), learned, ..Outcome::of(self.labels()) }
    }
}

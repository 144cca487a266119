//! Rank order clustering, from King, "Machine-component grouping in production flow analysis".

use std::cmp::Reverse;

use itertools::Itertools;
use rayon::prelude::*;

use super::{Info, Job, Learned, Method, Outcome, Point, Run, cell_counts, rank};
use crate::{
    error::Result,
    model::{Labels, Side},
};

pub(super) struct Roc;

impl Method for Roc {
    fn info(&self) -> &'static Info {
        &Info {
            name: "roc",
            summary: "King's rank order clustering: sorts rows and columns until blocks appear.",
            params: &[],
            step: "sort",
            curve: Some("rows and columns moved"),
        }
    }

    fn start<'a>(&self, job: Job<'a>) -> Result<Box<dyn Run + 'a>> {
        let matrix = &job.problem.matrix;
        let machines = (0..matrix.rows.len()).collect();
        let parts = (0..matrix.columns.len()).collect();
        Ok(Box::new(Ranking { job, machines, parts, converged: false }))
    }
}

struct Ranking<'a> {
    job: Job<'a>,
    machines: Vec<usize>,
    parts: Vec<usize>,
    converged: bool,
}

/// Sorts vectors by falling value, read as binary numbers with their digits in the order `across`.
/// Returns how many changed place.
fn sort_as_binary(order: &mut [usize], vectors: &[Vec<usize>], across: &[usize]) -> usize {
    let mut digit = vec![0; across.len()];
    across.iter().enumerate().for_each(|(position, &item)| digit[item] = position);
    let before = order.to_vec();
    order.sort_by_cached_key(|&item| {
        let mut words = vec![0_u64; across.len().div_ceil(64)];
        vectors[item].iter().for_each(|&one| words[digit[one] / 64] |= 1 << (63 - digit[one] % 64));
        Reverse(words)
    });
    before.iter().zip(order).filter(|(old, new)| old != new).count()
}

impl Ranking<'_> {
    /// King leaves the cells to the eye. This cuts the machine order where efficacy gains most, one cut
    /// at a time, and keeps the best of the cell counts allowed.
    fn cut(&self) -> (Labels, Vec<usize>) {
        let problem = self.job.problem;
        let matrix = &self.job.problem.matrix;
        let grouped = |cuts: &[usize]| matrix.complete(Side::Machines, Labels::cut(&self.machines, cuts));
        let counts = cell_counts(problem, self.machines.len());
        let mut cuts: Vec<usize> = Vec::new();
        let mut best = (grouped(&cuts), cuts.clone());
        for count in 2..=*counts.end() {
            let with =
                |position: usize| (matrix.efficacy(&grouped(&[&cuts[..], &[position]].concat())), position);
            let open = (1..self.machines.len()).filter(|position| !cuts.contains(position)).collect_vec();
            let tried = open.into_par_iter().filter(|_| !self.job.control.stopped()).map(with);
            let Some((_, position)) = tried.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1))) else {
                break;
            };
            cuts.push(position);
            let labels = grouped(&cuts);
            if count <= *counts.start() || rank(problem, &labels) > rank(problem, &best.0) {
                best = (labels, cuts.clone());
            }
        }
        best
    }
}

impl Run for Ranking<'_> {
    fn step(&mut self) -> Option<Point> {
        if self.converged {
            return None;
        }
        let matrix = &self.job.problem.matrix;
        let moved = sort_as_binary(&mut self.machines, &matrix.rows, &self.parts)
            + sort_as_binary(&mut self.parts, &matrix.columns, &self.machines);
        self.converged = moved == 0;
        Some((moved as f64).into())
    }

    fn labels(&self) -> Labels {
        self.cut().0
    }

    fn outcome(&self) -> Outcome {
        let (labels, cuts) = self.cut();
        let line = self.machines.iter().copied().zip(0..).collect_vec();
        Outcome {
            learned: Learned::line("Machines in rank order", self.job.problem, &line, &cuts),
            ..Outcome::of(labels)
        }
    }
}

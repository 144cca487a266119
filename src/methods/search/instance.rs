//! The evaluator. Both criteria are one sum to maximise: over all cells, the flow inside the cell, plus for each of
//! its parts the weight times (ones, less `λ` times voids). Efficacy has no flow; moves have `λ = 0`.

use indexmap::IndexMap;
use itertools::Itertools;
use ndarray::Array2;

use crate::{
    methods::criterion::Criterion,
    model::{Matrix, Problem, quantum},
};

/// Parts that use the same machines, which can be placed as one.
#[derive(Debug, Clone)]
pub(in crate::methods) struct PartClass {
    pub machines: Vec<usize>,
    /// The columns of the matrix that it stands for.
    pub parts: Vec<usize>,
    /// Their number under efficacy, their volume under moves.
    pub weight: f64,
}

#[derive(Debug, Clone)]
pub(in crate::methods) struct Instance {
    pub criterion: Criterion,
    pub machines: usize,
    pub classes: Vec<PartClass>,
    /// Volume passing straight between two machines, either way: Choi's network. `None` if there is none.
    pub flow: Option<Array2<f64>>,
    /// What one big cell would hold: all ones, or all possible moves.
    pub total: f64,
    /// Under moves, the least by which two groupings can differ.
    pub quantum: f64,
}

impl Instance {
    /// With `merge`, identical parts become one class.
    pub fn new(problem: &Problem, merge: bool) -> Self {
        match Criterion::of(problem) {
            Criterion::Efficacy => Self::of_matrix(&problem.matrix, merge),
            Criterion::Moves => Self::of_moves(problem),
        }
    }

    pub fn of_matrix(matrix: &Matrix, merge: bool) -> Self {
        let classes = classes(matrix, (0..matrix.columns.len()).map(|part| (part, 1.0)), merge);
        let machines = matrix.rows.len();
        let total = matrix.ones as f64;
        Self { criterion: Criterion::Efficacy, machines, classes, flow: None, total, quantum: 0.0 }
    }

    fn of_moves(problem: &Problem) -> Self {
        let machines = problem.matrix.rows.len();
        let mut flow = Array2::zeros((machines, machines));
        let mut unordered = Vec::new();
        for (column, part) in problem.plant.parts.iter().enumerate() {
            if part.ordered {
                for (from, to) in problem.rows(part.steps()).into_iter().dedup().tuple_windows() {
                    flow[[from, to]] += part.volume;
                    flow[[to, from]] += part.volume;
                }
            } else if problem.matrix.columns[column].len() > 1 && part.volume > 0.0 {
                unordered.push((column, part.volume));
            }
        }
        let classes = classes(&problem.matrix, unordered.into_iter(), true);
        let flowing = flow.sum() / 2.0;
        Self {
            criterion: Criterion::Moves,
            machines,
            total: flowing
                + classes.iter().map(|class| class.weight * class.machines.len() as f64).sum::<f64>(),
            quantum: quantum(problem.plant.parts.iter().map(|part| part.volume)),
            classes,
            flow: (flowing > 0.0).then_some(flow),
        }
    }

    /// The objective of a grouping that holds `inside` of the total in blocks of this area.
    pub fn value(&self, inside: f64, area: f64) -> f64 {
        match self.criterion {
            Criterion::Efficacy => inside / (self.total + area - inside).max(1.0),
            Criterion::Moves => (self.total - inside).max(0.0),
        }
    }

    pub fn improves(&self, new: f64, old: f64) -> bool {
        match self.criterion {
            Criterion::Efficacy => new > old,
            Criterion::Moves => new < old - self.quantum / 2.0,
        }
    }
}

fn classes(matrix: &Matrix, weighted: impl Iterator<Item = (usize, f64)>, merge: bool) -> Vec<PartClass> {
    let mut classes: IndexMap<(&[usize], usize), PartClass> = IndexMap::new();
    for (part, weight) in weighted {
        let machines = &matrix.columns[part];
        let new = || PartClass { machines: machines.clone(), parts: Vec::new(), weight: 0.0 };
        let class = classes.entry((machines, if merge { 0 } else { part })).or_insert_with(new);
        class.parts.push(part);
        class.weight += weight;
    }
    classes.into_values().collect()
}

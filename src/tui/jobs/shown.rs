//! A solution, ready to draw.

use std::sync::Arc;

use crate::{
    methods::Solution,
    model::{Blocks, Cells, Problem, Routing},
};

pub(in crate::tui) struct Shown {
    pub solution: Solution,
    pub blocks: Blocks,
}

impl Shown {
    /// For a task: this routes every part.
    pub fn new(problem: &Problem, solution: Solution) -> Arc<Self> {
        solution.routing(&problem.plant);
        Arc::new(Self { blocks: Blocks::new(&problem.plant, &solution.cells), solution })
    }

    /// For a task, too.
    pub fn of_cells(problem: &Problem, mut cells: Cells) -> Arc<Self> {
        cells.complete(&problem.plant);
        Self::new(problem, Solution::score(problem, cells))
    }

    /// Quick enough for the drawing thread, to stand in until a task has routed the parts.
    pub(super) fn sketch(problem: &Problem, mut cells: Cells) -> Arc<Self> {
        cells.complete(&problem.plant);
        Arc::new(Self {
            blocks: Blocks::new(&problem.plant, &cells),
            solution: Solution::routed(problem, cells, None),
        })
    }

    /// `None` for the moment in which a sketch stands in. Its moves then ignore the machines' limits.
    pub fn routing(&self) -> Option<&Arc<Routing>> {
        self.solution.routing.get()
    }
}

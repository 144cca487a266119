//! `layout` on a project.

use std::sync::Arc;

use super::{Options, Project};
use crate::{
    answer::Answer,
    error::{Error, Result},
    layout::{Floor, FloorPlan, Keep, Layout, LayoutOptions, Traffic},
    methods::{Control, Settings, Solution},
    model::Problem,
};

/// Of the time limit, what is kept for the layout when cells must be formed first.
const LAYOUT_SHARE: f64 = 0.2;

/// Cells, and where they stand.
pub(crate) struct LaidOut {
    pub problem: Arc<Problem>,
    pub solution: Solution,
    pub layout: Layout,
}

impl Project {
    /// Orders each cell's machines along a line, and places the cells on a grid of `rows`, or a square one. A
    /// project without cells is designed first. Returns the cells and their floor plan.
    ///
    /// # Errors
    /// As [`Project::solve`]; [`Error::Input`] also for no rows, or too few for a pinned cell.
    pub fn layout(&self, options: &Options, rows: Option<usize>) -> Result<(Answer, FloorPlan), Error> {
        let mut project = self.clone();
        let LaidOut { problem, solution, layout } = project.lay_out(options, &Settings::default(), rows)?;
        Ok((
            project.appraise(&problem, &solution, None).answer,
            FloorPlan::new(&project.plant, &solution.cells, &layout),
        ))
    }

    /// Takes on the options and the choices of a design, but neither the cells nor their layout.
    pub(crate) fn lay_out(
        &mut self,
        options: &Options,
        defaults: &Settings,
        rows: Option<usize>,
    ) -> Result<LaidOut> {
        let mut chosen = self.clone();
        options.apply(&mut chosen, defaults)?;
        let recipe = chosen.settings.recipe()?;
        let control = Control::default().within(recipe.time_limit);
        let mut terms =
            LayoutOptions { keep: Keep::Pins, rows, seed: recipe.seed, time_limit: recipe.time_limit };
        let (problem, solution) = if self.cells.is_some() {
            *self = chosen;
            let problem = self.problem(&recipe)?;
            let solution = self.stored(&problem)?;
            (Arc::new(problem), solution)
        } else {
            terms.time_limit = recipe.time_limit.mul_f64(LAYOUT_SHARE);
            let forming = control.within(recipe.time_limit - terms.time_limit);
            let size = self.design_with(&self.for_later_steps(options), defaults, &forming)?.best().clone();
            (size.problem, size.solution)
        };
        let (plant, cells) = (&*self.plant, &solution.cells);
        let traffic = Traffic::new(plant, cells, solution.routing(plant), problem.objective);
        let layout = Floor { plant, cells, traffic: &traffic }.lay_out(terms, &control)?;
        Ok(LaidOut { problem, solution, layout })
    }
}

//! `simulate` on a project.

use super::{Options, Project};
use crate::{
    answer::Answer,
    error::{Error, Result},
    lead_time::Effort,
    methods::{Control, Settings, Solution},
    model::{Objective, Problem},
};

impl Project {
    /// Simulates the stored cells, or departments if there are none, beside today's layout. Paths are chosen under
    /// [`Objective::Flow`], unless the options name another.
    ///
    /// # Errors
    /// [`Error::Input`] for a bad option. A plant without times or hours is no error, but has no
    /// [`Answer::lead_time`].
    pub fn simulate(&self, options: &Options) -> Result<Answer, Error> {
        let mut project = self.clone();
        let (problem, solution) = project.prepare_simulation(options, &Settings::default())?;
        let control = Control::default().within(project.settings.recipe()?.time_limit);
        Ok(project.appraise(&problem, &solution, Some((Effort::Full, &control))).answer)
    }

    /// Takes on the options, and routes the cells.
    pub(crate) fn prepare_simulation(
        &mut self,
        options: &Options,
        defaults: &Settings,
    ) -> Result<(Problem, Solution)> {
        self.settings.objective = Some(Objective::Flow);
        options.apply(self, defaults)?;
        let problem = self.problem(&self.settings.recipe()?)?;
        let solution = Solution::score(&problem, self.cells.clone().unwrap_or_else(|| self.baseline().cells));
        Ok((problem, solution))
    }
}

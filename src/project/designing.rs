//! `design` on a project: what it may choose, and keeping what it chose.

use super::{Options, Project};
use crate::{
    answer::Answer,
    design::{Design, DesignOptions, Size, design},
    error::{Error, Result},
    methods::{Control, Settings},
    model::Objective,
};

impl Project {
    /// Forms cells that can be built, choosing the shared machines and the size of a cell. The options override
    /// any of its choices.
    ///
    /// # Errors
    /// As [`Project::solve`].
    pub fn design(&self, options: &Options) -> Result<Answer, Error> {
        let mut project = self.clone();
        let design = project.design_with(options, &Settings::default(), &Control::default())?;
        let mut answer = project.answer(&design.best().problem, &design.best().solution);
        answer.add_design(&design);
        Ok(answer)
    }

    /// Designs, and takes on the choices but not yet the cells. A stored method or objective was tuned for
    /// another question, so only the options can set them.
    pub(crate) fn design_with(
        &mut self,
        options: &Options,
        defaults: &Settings,
        control: &Control,
    ) -> Result<Design> {
        self.aim_at_moves();
        options.apply(self, defaults)?;
        let recipe = self.settings.recipe()?;
        let brief =
            DesignOptions { may_share: options.shared.is_empty(), patient: options.time_limit.is_some() };
        let design = design(&self.problem(&recipe)?, &recipe, brief, control)?;

        self.take_choices(design.best());
        Ok(design)
    }

    pub(crate) fn aim_at_moves(&mut self) {
        self.settings.method = Some(crate::methods::EXACT.info().name.to_owned());
        (self.settings.objective, self.settings.improve) = (Some(Objective::Moves), None);
    }

    /// The shared machines, constraints and objective under which these cells were formed.
    pub(crate) fn take_choices(&mut self, size: &Size) {
        for (id, machine) in size.problem.plant.machines.iter_enumerated() {
            if machine.shared != self.plant.machines[id].shared {
                self.set_shared(id, machine.shared);
            }
        }
        self.constraints = size.problem.constraints.clone();
        self.settings.objective = Some(size.problem.objective);
    }
}

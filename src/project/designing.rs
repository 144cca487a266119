//! `design` on a project: what it may choose, and keeping what it chose.

use super::{Options, Project};
use crate::{
    answer::Answer,
    design::{Design, DesignOptions, Size, design, design_pilot},
    error::{Error, Result, refuse},
    methods::{Control, EXACT, Settings},
    model::Objective,
};

impl Project {
    /// Forms cells that can be built, for [`Objective::Flow`] unless the options name another, and chooses the size of
    /// a cell. The options override any of its choices.
    ///
    /// # Errors
    /// As [`Project::solve`].
    pub fn design(&self, options: &Options) -> Result<Answer, Error> {
        let mut project = self.clone();
        let design = project.design_with(options, &Settings::default(), &Control::default())?;
        Ok(project.appraise_design(&design).answer)
    }

    /// Designs, and takes on the choices but not yet the cells. A stored method or objective was tuned for
    /// another question, so only the options can set them.
    pub(crate) fn design_with(
        &mut self,
        options: &Options,
        defaults: &Settings,
        control: &Control,
    ) -> Result<Design> {
        self.aim_at(Objective::Flow);
        options.apply(self, defaults)?;
        let recipe = self.settings.recipe()?;
        let brief =
            DesignOptions { may_share: options.shared.is_empty(), patient: options.time_limit.is_some() };
        let design = match options.pilot {
            Some(0) => refuse!("--pilot is 0; give the number of cells to try, such as 1"),
            Some(count) => self.design_pilot(count, brief.patient, control)?,
            None => design(&self.problem(&recipe)?, &recipe, brief, control)?,
        };

        self.take_choices(design.best());
        Ok(design)
    }

    pub(crate) fn design_pilot(&self, count: usize, patient: bool, control: &Control) -> Result<Design> {
        let recipe = self.settings.recipe_for(EXACT)?;
        design_pilot(&self.problem(&recipe)?, (&self.baseline().cells, count), (&recipe, patient), control)
    }

    /// For a design that `plan` or `layout` needs first. They follow the project's objective, and otherwise moves.
    pub(crate) fn for_later_steps(&self, options: &Options) -> Options {
        let stored = self.settings.objective.filter(|objective| objective.follows_routes());
        Options { objective: options.objective.or(stored).or(Some(Objective::Moves)), ..options.clone() }
    }

    pub(crate) fn aim_at(&mut self, objective: Objective) {
        self.settings.method = Some(EXACT.info().name.to_owned());
        (self.settings.objective, self.settings.improve) = (Some(objective), None);
    }

    /// The shared machines, constraints and objective under which these cells were formed.
    pub(crate) fn take_choices(&mut self, size: &Size) {
        for (id, machine) in size.problem.plant.machines.iter_enumerated() {
            if machine.shared != self.plant.machines[id].shared {
                self.set_shared(id, machine.shared);
            }
        }
        self.plant_mut().lead_time = size.problem.plant.lead_time;
        self.constraints = size.problem.constraints.clone();
        self.settings.objective = Some(size.problem.objective);
    }
}

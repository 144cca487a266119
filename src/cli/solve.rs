//! `solve` and `score`.

use std::path::Path;

use super::{Loaded, args::Common, output};
use crate::{
    config::Config,
    error::Result,
    files::Format,
    methods::{self, Control, Solution},
    planner::{self, Plan},
    project::Project,
};

pub(super) fn solve(file: &Path, common: &Common, config: &Config) -> Result<()> {
    common.check_output(file, config)?;
    let loaded = Loaded::new(file, common, config)?;
    emit(&loaded, &methods::solve(&loaded.problem, &loaded.recipe, &Control::default())?, common)
}

pub(super) fn score(file: &Path, common: &Common, config: &Config) -> Result<()> {
    common.check_output(file, config)?;
    let loaded = Loaded::new(file, common, config)?;
    let mut solution = loaded.project.stored(&loaded.problem).map_err(|error| error.at(file.display()))?;
    if loaded.recipe.improve {
        let control = Control::default().within(loaded.recipe.time_limit);
        solution = methods::improve(&loaded.problem, solution, loaded.recipe.seed, &control)?;
    }
    emit(&loaded, &solution, common)
}

fn emit(loaded: &Loaded, solution: &Solution, common: &Common) -> Result<()> {
    let plan = plan_for_output(loaded, solution, common);
    let full = loaded.report(solution, plan.as_ref());
    common.output.report(&full, &full.answer, || full.grouping_text(output::columns()))
}

pub(super) fn plan_for_output(loaded: &Loaded, solution: &Solution, common: &Common) -> Option<Plan> {
    plan_for_report(loaded, solution, Format::of(common.output.out.as_deref()?).ok()?)
}

/// A page or a workbook also shows what could be bought.
pub(super) fn plan_for_report(loaded: &Loaded, solution: &Solution, format: Format) -> Option<Plan> {
    let control = Control::default().within(loaded.recipe.time_limit);
    let Project { plant, constraints, planning, .. } = &loaded.project;
    let plan = || {
        planner::plan_briefly(
            plant,
            &solution.cells,
            constraints,
            planning,
            loaded.problem.objective,
            loaded.recipe.seed,
            &control,
        )
    };
    let plan = format.shows_plan().then(|| output::busy("planning purchases for the report", plan))?;
    plan.inspect_err(|error| output::tell(&format!("the report has no plan: {error}"))).ok()
}

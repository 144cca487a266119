//! `design`.

use std::path::Path;

use super::{Loaded, args::Common, open, output, solve};
use crate::{config::Config, error::Result, lead_time::Effort, methods::Control};

pub(super) fn run(file: &Path, common: &Common, config: &Config) -> Result<()> {
    common.check_output(file, config)?;
    let mut project = open(file, common)?;
    let options = common.run.options();
    let started = std::time::Instant::now();
    let design = project.design_with(&options, &config.run, &Control::default())?;
    let best = design.best();
    let loaded = Loaded::prepared(project, &best.problem, config)?;
    // A plan for the report has a time limit of its own.
    let left = loaded.recipe.time_limit.saturating_sub(started.elapsed());
    let plan = solve::plan_for_output(&loaded, &best.solution, common);
    let control = Control::default().within(left);
    let mut report = loaded.simulated(&best.solution, plan.as_ref(), (Effort::Brief, &control));
    report.answer.add_design(&design);
    common.output.report(&report, &report.answer, || report.design_text(output::columns()))
}

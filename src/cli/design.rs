//! `design`.

use std::path::Path;

use super::{Loaded, args::Common, open, output, solve};
use crate::{config::Config, error::Result, methods::Control};

pub(super) fn run(file: &Path, common: &Common, config: &Config) -> Result<()> {
    common.check_output(file, config)?;
    let mut project = open(file, common)?;
    let options = common.run.options();
    let design = project.design_with(&options, &config.run, &Control::default())?;
    let best = design.best();
    let loaded = Loaded::prepared(project, &best.problem, config)?;
    let plan = solve::plan_for_output(&loaded, &best.solution, common);
    let mut report = loaded.report(&best.solution, plan.as_ref());
    report.answer.add_design(&design);
    common.output.report(&report, &report.answer, || report.design_text(output::columns()))
}

//! `simulate`.

use std::path::Path;

use super::{Loaded, args::Common, open, output};
use crate::{config::Config, error::Result, lead_time::Effort, methods::Control};

pub(super) fn run(file: &Path, common: &Common, config: &Config) -> Result<()> {
    common.check_output(file, config)?;
    let mut project = open(file, common)?;
    let (problem, solution) = project.prepare_simulation(&common.run.options(), &config.run)?;
    let loaded = Loaded::prepared(project, &problem, config)?;
    let control = Control::default().within(loaded.recipe.time_limit);
    let simulated = || loaded.project.appraise(&problem, &solution, Some((Effort::Full, &control)));
    let report = loaded.appraised(&solution, None, output::busy("simulating", simulated));
    common.output.report(&report, &report.answer, || report.simulation_text(output::columns()))
}

//! `design`.

use super::{Loaded, args::DesignArgs, open, output, solve};
use crate::{config::Config, error::Result, files::Format, methods::Control, project::Options};

pub(super) fn run(args: &DesignArgs, config: &Config) -> Result<()> {
    let (file, common) = (&args.input.file, &args.input.common);
    common.check_output(file, config)?;
    let mut project = open(file, common)?;
    let options = Options { pilot: args.pilot, ..common.run.options() };
    let planning = &mut project.planning;
    (planning.move_cost, planning.relocation_cost) =
        (args.move_cost.or(planning.move_cost), args.relocation_cost.or(planning.relocation_cost));
    planning.check()?;

    let design = project.design_with(&options, &config.run, &Control::default())?;
    let best = design.best();
    let loaded = Loaded::prepared(project, &best.problem, config)?;
    let appraisal = loaded.project.appraise_design(&design);
    // A plan for the report has a time limit of its own.
    let plan = solve::plan_for_output(&loaded, &best.solution, common);
    let mut report = loaded.appraised(&best.solution, plan.as_ref(), appraisal);
    if common.output.out.as_deref().and_then(|out| Format::of(out).ok()).is_some_and(Format::shows_plan) {
        report.add_unseen();
    }
    common.output.report(&report, &report.answer, || report.design_text(output::columns()))
}

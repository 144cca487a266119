//! `design`.

use std::time::Instant;

use super::{Loaded, args::DesignArgs, open, output, solve};
use crate::{
    config::Config, error::Result, files::Format, lead_time::Effort, methods::Control, project::Options,
};

pub(super) fn run(args: &DesignArgs, config: &Config) -> Result<()> {
    let (file, common) = (&args.input.file, &args.input.common);
    common.check_output(file, config)?;
    let mut project = open(file, common)?;
    let options = Options { pilot: args.pilot, ..common.run.options() };
    let planning = &mut project.planning;
    (planning.move_cost, planning.relocation_cost) =
        (args.move_cost.or(planning.move_cost), args.relocation_cost.or(planning.relocation_cost));
    planning.check()?;
    let started = Instant::now();
    let design = project.design_with(&options, &config.run, &Control::default())?;
    let best = design.best();
    let loaded = Loaded::prepared(project, &best.problem, config)?;
    // A plan for the report has a time limit of its own.
    let left = loaded.recipe.time_limit.saturating_sub(started.elapsed());
    let plan = solve::plan_for_output(&loaded, &best.solution, common);
    // The order of building and the writing come after the simulation, and must fit into the limit too.
    let control = Control::default().within(left.mul_f64(0.4));
    let mut report = loaded.simulated(&best.solution, plan.as_ref(), (Effort::Brief, &control));
    report.add_design(
        &design,
        common.output.out.as_deref().and_then(|out| Format::of(out).ok()).is_some_and(Format::shows_plan),
    );
    common.output.report(&report, &report.answer, || report.design_text(output::columns()))
}

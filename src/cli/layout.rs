//! `layout`.

use serde::Serialize;

use super::{Loaded, args::LayoutArgs, open, output, solve};
use crate::{
    answer::NamedCell, config::Config, error::Result, layout::FloorPlan, model::Measures, project::LaidOut,
};

#[derive(Serialize)]
struct LayoutAnswer<'a> {
    #[serde(flatten)]
    floor: FloorPlan,
    cells: &'a [NamedCell],
    shared: &'a [String],
    measures: Measures,
    violations: &'a [String],
    notes: Vec<String>,
}

pub(super) fn run(args: &LayoutArgs, config: &Config) -> Result<()> {
    let (file, common) = (&args.input.file, &args.input.common);
    common.check_output(file, config)?;
    let mut project = open(file, common)?;
    let options = common.run.options();
    let LaidOut { problem, solution, layout } =
        project.lay_out(&options, &config.run, args.rows.map(usize::from))?;
    let loaded = Loaded::prepared(project, &problem, config)?;
    let plan = solve::plan_for_output(&loaded, &solution, common);
    let report = loaded.report(&solution, plan.as_ref()).of_layout(&layout);

    let answer = LayoutAnswer {
        floor: FloorPlan::new(&problem.plant, &solution.cells, &layout),
        cells: &report.answer.cells,
        shared: &report.answer.shared,
        measures: solution.measures,
        violations: &solution.violations,
        notes: report.layout_notes(),
    };
    common.output.report(&report, &answer, || report.layout_text(&layout, output::columns()))
}

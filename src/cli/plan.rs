//! `plan`.

use clap::ValueEnum;

use super::{Loaded, args::PlanArgs, output};
use crate::{
    answer::PlanAnswer,
    config::Config,
    error::{Error, Result, bad_input},
    files::Report,
    methods::{self, Control},
    model::{CellId, Cells, MachineId, Plant},
    planner::{self, Market, PlanMethod},
    text,
};

pub(super) fn run(args: &PlanArgs, config: &Config) -> Result<()> {
    let (file, common) = (&args.input.file, &args.input.common);
    common.check_output(file, config)?;
    let mut options = common.run.options();
    let method = options.method.take().map(|name| {
        let names = PlanMethod::value_variants().iter().map(|method| method.name());
        PlanMethod::from_str(&name, true)
            .map_err(|_| Error::Input(text::unknown("planning method", &name, names)))
    });
    let mut loaded = Loaded::with(file, &common.import, &options, config)?;
    let planning = &mut loaded.project.planning;
    planning.method = method.transpose()?.or(planning.method);
    planning.budget = args.budget.or(planning.budget);
    planning.move_cost = args.move_cost.or(planning.move_cost);
    planning.check()?;
    let Loaded { project, recipe, problem, source } = &loaded;
    let control = Control::default().within(recipe.time_limit);
    // Forming cells may take half of the time.
    let mut solution = project
        .stored(problem)
        .or_else(|_| methods::solve(problem, recipe, &control.within(recipe.time_limit / 2)))?;
    for (flag, forced, wishes) in [("--force", true, &args.force), ("--forbid", false, &args.forbid)] {
        for wish in wishes {
            let (machine, cell) =
                purchase(wish, &project.plant, &solution.cells).map_err(|error| error.at(flag))?;
            if solution.cells[cell].machines.contains(&machine) {
                output::tell(&format!("{flag} {wish} changes nothing: the cell has that machine already"));
            }
            solution.cells[cell].insist(machine, Some(forced));
        }
    }
    let market = Market::new(project.plant.clone(), solution.cells.clone())?;
    let plan = planner::plan(&market, &project.planning, &control)?;
    let report = Report::new(project, problem, &solution, Some(&plan), source);
    common.output.report(&report, &PlanAnswer::new(&market, &plan, &report.answer), || {
        report.text(output::columns(), true)
    })
}

fn purchase(typed: &str, plant: &Plant, cells: &Cells) -> Result<(MachineId, CellId)> {
    let (machine, name) =
        typed.split_once('=').ok_or_else(|| bad_input!("write MACHINE=CELL, not {typed}"))?;
    let cell = cells.position(|cell| cell.name == name.trim());
    let unknown = || Error::Input(text::unknown("cell", name, cells.iter().map(|cell| cell.name.as_str())));
    let id = plant.machine_named(machine.trim())?;
    let cell = cell.ok_or_else(unknown)?;
    if plant.machines[id].shared {
        return Err(bad_input!("{machine} is shared, so it stands in no cell"));
    }
    Ok((id, cell))
}

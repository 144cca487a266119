//! `plan`.

use clap::ValueEnum;

use super::{Loaded, args::PlanArgs, output};
use crate::{
    answer::PlanAnswer,
    config::Config,
    error::{Error, Result, bad_input},
    methods::{self, Control, Settings, Solution},
    model::{CellId, Cells, MachineId, Objective, Plant, Problem},
    planner::{self, Keep, PlanMethod, PurchaseProblem},
    project::Options,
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
    let mut loaded = Loaded::with(file, common, &options, config)?;
    let project = &mut loaded.project;
    // For stored cells these flags can mean nothing else. Format 1 has its released meaning: only to flag.
    let is_limited = options.max_machines.is_some() || !options.apart.is_empty();
    let implied =
        (is_limited && project.cells.is_some() && project.plant.is_flexible()).then_some(Keep::Limits);
    let planning = &mut project.planning;
    planning.method = method.transpose()?.or(planning.method);
    planning.budget = args.budget.or(planning.budget);
    planning.move_cost = args.move_cost.or(planning.move_cost);
    planning.relocation_cost = args.relocation_cost.or(planning.relocation_cost);
    planning.keep = args.keep.or(implied).or(planning.keep);
    planning.regroup |= args.regroup;
    planning.check()?;
    let control = Control::default().within(loaded.recipe.time_limit);
    let mut solution = cells_to_buy_for(&mut loaded, options.objective, &control)?;
    let project = &loaded.project;
    let mut twins = Vec::new();
    for (flag, forced, wishes) in [("--force", true, &args.force), ("--forbid", false, &args.forbid)] {
        for wish in wishes {
            let (machine, cell) =
                purchase(wish, &project.plant, &solution.cells).map_err(|error| error.at(flag))?;
            twins.extend(solution.cells[cell].machines.contains(&machine).then(|| format!("{flag} {wish}")));
            solution.cells[cell].insist(machine, Some(forced));
        }
    }
    let (plant, cells, seed) = (project.plant.clone(), solution.cells.clone(), loaded.recipe.seed);
    let purchasing = PurchaseProblem::new(
        plant,
        cells,
        &project.constraints,
        &project.planning,
        loaded.problem.objective,
        seed,
    )?;
    for wish in twins.iter().filter(|_| !purchasing.has_use_for_twins()) {
        output::tell(&format!("{wish} changes nothing: the cell has that machine already"));
    }
    let plan = planner::plan(&purchasing, &project.planning, &control)?;
    let solution = plan.regrouped(&project.plant).unwrap_or(solution);
    let report = loaded.report(&solution, Some(&plan)).of_plan();
    let after = report.after_plan();
    common.output.report(
        &report,
        &PlanAnswer::new(&purchasing, &plan, &report.answer, after.as_ref()),
        || report.text(output::columns(), true),
    )
}

/// The stored cells, or else new ones, which may take half of the time.
fn cells_to_buy_for(
    loaded: &mut Loaded,
    objective: Option<Objective>,
    control: &Control,
) -> Result<Solution> {
    let control = &control.within(loaded.recipe.time_limit / 2);
    let project = &mut loaded.project;
    if project.planning.regroup && !loaded.problem.objective.weighs_lead_time()
        || project.plant.is_flexible() && objective.is_none() && !loaded.problem.objective.follows_routes()
    {
        project.settings.objective = Some(Objective::Moves);
        loaded.problem.objective = Objective::Moves;
    }
    if project.planning.regroup {
        return Ok(Solution::score(&loaded.problem, project.baseline().cells));
    }
    if project.cells.is_some() {
        return project.stored(&loaded.problem);
    }
    if !project.plant.is_flexible() || objective.is_some_and(|objective| !objective.follows_routes()) {
        return methods::solve(&loaded.problem, &loaded.recipe, control);
    }
    // Efficacy would keep each type's copies together, and leave everything to be bought again.
    let design =
        project.design_with(&project.for_later_steps(&Options::default()), &Settings::default(), control)?;
    loaded.problem = Problem::clone(&design.best().problem);
    Ok(design.best().solution.clone())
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

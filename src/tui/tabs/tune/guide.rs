//! One line on what is wrong with a result, or on what to try next.

use super::keys;
use crate::{
    methods::Solution,
    model::Advice,
    study::{self, Remedy},
    text,
    tui::{
        action,
        theme::{Ink, Theme},
        workspace::Workspace,
    },
};

/// The most pressing thing there is to say about a finished result.
pub(super) fn line(workspace: &Workspace, theme: &Theme) -> Option<(String, Ink)> {
    let grouping = workspace.grouping();
    let solution = grouping.result().filter(|_| grouping.replay().is_none() && !grouping.is_running())?;
    let next = || shortfall(workspace, solution).or_else(|| design(workspace, solution));
    let (trouble, advice) = (trouble(workspace, solution), advice(workspace, solution));
    let is_by_parameter =
        grouping.advice().is_some_and(|tried| matches!(tried.remedy, Remedy::Parameter(..)));
    match trouble.filter(|_| !is_by_parameter) {
        Some(words) => Some((words, theme.bad)),
        None => Some((advice.or_else(next)?, theme.warning)),
    }
}

fn trouble(workspace: &Workspace, solution: &Solution) -> Option<String> {
    // The rules are for cells before anything is bought.
    let solution = if solution.cells.before_buying().is_some() {
        workspace.grouping().before_buying()?
    } else {
        solution
    };
    // Today's layout is a fact, and owes the rules nothing.
    if workspace.grouping().is_today(&solution.cells) {
        return None;
    }
    let (first, rest) = solution.violations.split_first()?;
    let problem = &workspace.grouping().problem;
    let cells = &solution.cells;
    let homeless = cells.iter().filter(|cell| cell.machines.is_empty()).count();
    let idle = cells.iter().filter(|cell| cell.parts.is_empty() && !cell.is_idle()).count();
    let recipe = solution.recipe.as_ref().filter(|recipe| study::is_tunable(recipe.info()));
    if let Some(recipe) =
        recipe.filter(|_| homeless + idle > 0 && problem.constraints.forbid_residual(problem.objective))
    {
        let what = match homeless {
            0 => format!("{} left with no part", text::count(idle, "cell")),
            _ => format!("{homeless} of {} part families left with no machine", cells.len() - idle),
        };
        return Some(format!("{what}; {} tunes {}", workspace.key(keys::TUNE), recipe.info().name));
    }
    let more = match rest.len() {
        0 => String::new(),
        more => format!(" ({more} more under {})", workspace.key(action::DETAILS)),
    };
    Some(format!("A rule is broken; {} mends it: {first}{more}", workspace.key(keys::IMPROVE)))
}

/// A published method that is well short of the best.
fn shortfall(workspace: &Workspace, solution: &Solution) -> Option<String> {
    let info = solution.recipe.as_ref().map(|recipe| recipe.info()).filter(|info| study::is_tunable(info))?;
    let gap = 100.0 * (workspace.grouping().best()?.measures.efficacy - solution.measures.efficacy);
    (gap >= 2.0 && !workspace.grouping().problem.objective.follows_routes()).then(|| {
        let [tune, best] = [keys::TUNE, action::BEST].map(|action| workspace.key(action));
        format!("{gap:.0} points short of the best: {tune} tunes {}, {best} takes the best", info.name)
    })
}

fn advice(workspace: &Workspace, solution: &Solution) -> Option<String> {
    let (tried, problem) = (workspace.grouping().advice()?, &workspace.grouping().problem);
    let objective = problem.objective;
    let [now, then] = [objective.value(&solution.measures), tried.value].map(|value| objective.show(value));
    let what = match &tried.remedy {
        Remedy::OfPlant(advice) => advice.words(&problem.plant),
        Remedy::Parameter(param, value) => format!("set {} to {value}", param.name),
    };
    let key = workspace.key(action::ADVICE);
    Some(format!("Press {key} for {} {then}, from {now}: {what}", objective.name()))
}

/// Efficacy knows no copies and no hours, so on a real plant its best cells are seldom ones to build.
fn design(workspace: &Workspace, solution: &Solution) -> Option<String> {
    let problem = &workspace.grouping().problem;
    let key = workspace.keymap().key_named("cells").filter(|_| !problem.objective.follows_routes())?;
    let symptom = match Advice::all(problem, &solution.cells).last() {
        _ if problem.plant.is_flexible() => "Efficacy ignores copies and hours".to_owned(),
        advice => advice?.symptom(&problem.plant),
    };
    Some(format!("{symptom}: for cells to build, press {key}"))
}

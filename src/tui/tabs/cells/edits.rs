//! Changing the cells by hand.

use itertools::Itertools;
use rayon::prelude::*;

use super::keys;
use crate::{
    error::{Result, bad_input},
    lead_time::LeadTime,
    methods::Solution,
    model::{CellId, Cells, MachineId, Plant},
    text,
    tui::{
        action,
        dialogs::Picker,
        effect::{Effect, Spot},
        workspace::Workspace,
    },
};

/// Pricing a move routes every part, which beyond this many operations in all would hold up the key.
const MOST_PRICED: usize = 40_000;

/// A cell that loses its last machine is dissolved, and its parts find other homes.
fn moved(plant: &Plant, cells: &Cells, (machine, from): (MachineId, CellId), to: CellId) -> Cells {
    let mut cells = cells.clone();
    cells.move_machine(machine, from, to);
    cells.retain(|cell| !cell.machines.is_empty());
    cells.complete(plant);
    cells
}

/// Offers every other cell, the best first.
pub(super) fn ask_move(workspace: &Workspace, machine: MachineId, from: Option<CellId>) -> Result<Effect> {
    let project = workspace.project();
    let (plant, name) = (&project.plant, project.plant.machines[machine].name.clone());
    let from = from.ok_or_else(|| {
        bad_input!("{name} is shared; {} puts it among the cells", workspace.key(keys::SHARE))
    })?;
    let solution = workspace.grouping().result().ok_or_else(|| bad_input!("there are no cells yet"))?;
    let (mut cells, problem) = (solution.cells.clone(), &workspace.grouping().problem);
    let fresh = cells.add();
    let is_priced = cells.len() * plant.operations() <= MOST_PRICED;
    let price =
        |to: CellId| is_priced.then(|| Solution::score(problem, moved(plant, &cells, (machine, from), to)));
    let targets: Vec<(CellId, Option<Solution>)> = cells
        .indices()
        .filter(|&to| to != from)
        .collect_vec()
        .into_par_iter()
        .map(|to| (to, price(to)))
        .collect();
    let cost = |after: &Option<Solution>| {
        after.as_ref().map_or(0.0, |after| after.measures.score.unwrap_or(after.measures.all_moves))
    };
    let targets = targets.into_iter().sorted_by(|a, b| cost(&a.1).total_cmp(&cost(&b.1))).collect_vec();
    let item = |&(to, ref after): &(CellId, Option<Solution>)| {
        let size = cells[to].machines.len();
        let state = match project.constraints.max_machines {
            _ if to == fresh => "new".to_owned(),
            Some(most) if size >= most => format!("full at {size}"),
            _ => text::count(size, "machine"),
        };
        let outcome = after.as_ref().map(|after| effect(plant, solution, after));
        [format!("{} ({state})", cells[to].name), outcome.unwrap_or_default()]
    };
    let items = targets.iter().map(item).collect();
    let title = format!("Move one {name} from {} to", cells[from].name);
    Ok(Effect::ask(Picker::new(&title, items, move |workspace, choice| {
        let (plant, to) = (&workspace.project().plant, targets[choice].0);
        let after = moved(plant, &cells, (machine, from), to);
        let news =
            format!("Moved one {name} to {}; {} undoes it", cells[to].name, workspace.key(action::UNDO));
        // The cursor stays in its cell, for the next move, unless that cell is gone.
        let cursor = if cells[from].machines.len() == 1 {
            Effect::Show(Spot::Machine(machine))
        } else {
            Effect::Nothing
        };
        let edit = workspace.change(&format!("moving {name}"), |project| project.propose(after))?;
        Ok(edit.and(cursor).and(Effect::Tell(news)))
    })))
}

/// `+120 moves, lead time +3 h`.
fn effect(plant: &Plant, before: &Solution, after: &Solution) -> String {
    let signed =
        |change: f64| format!("{}{}", if change < 0.0 { "-" } else { "+" }, text::whole(change.abs()));
    let hours = match [before, after].map(|solution| solution.estimate(plant).map(LeadTime::hours)) {
        [Some(Some(before)), Some(Some(after))] => format!(", lead time {} h", signed(after - before)),
        [_, Some(Some(after))] => format!(", lead time {} h", text::whole(after)),
        [_, Some(None)] => ", an endless queue".to_owned(),
        [_, None] => String::new(),
    };
    format!("{} moves{hours}", signed(after.measures.all_moves - before.measures.all_moves))
}

pub(super) fn share(workspace: &Workspace, machine: MachineId) -> Result<Effect> {
    let known = &workspace.project().plant.machines[machine];
    if known.wait.is_some() {
        return Err(bad_input!("{} takes any number of lots at once, so it is always shared", known.name));
    }
    workspace.edit_and_redesign(&format!("sharing {}", known.name), |project| {
        project.set_shared(machine, !known.shared);
        Ok(())
    })
}

//! Changing the cells by hand.

use itertools::Itertools;

use super::keys;
use crate::{
    error::{Result, bad_input},
    model::{CellId, Cells, MachineId, Measures, Plant},
    text,
    tui::{action, dialogs::Picker, effect::Effect, workspace::Workspace},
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

/// Offers every other cell, the one that leaves the fewest moves first.
pub(super) fn ask_move(workspace: &Workspace, machine: MachineId, from: Option<CellId>) -> Result<Effect> {
    let project = workspace.project();
    let (plant, name) = (&project.plant, project.plant.machines[machine].name.clone());
    let from = from.ok_or_else(|| {
        bad_input!("{name} is shared; {} puts it among the cells", workspace.key(keys::SHARE))
    })?;
    let solution = workspace.grouping().result().ok_or_else(|| bad_input!("there are no cells yet"))?;
    let (mut cells, before) = (solution.cells.clone(), solution.measures.moves);
    let fresh = cells.add();
    let is_priced = cells.len() * plant.operations() <= MOST_PRICED;
    let price =
        |to: CellId| is_priced.then(|| Measures::of(plant, &moved(plant, &cells, (machine, from), to)).moves);
    let targets = cells.indices().filter(|&to| to != from).map(|to| (to, price(to)));
    let targets = targets.sorted_by(|a, b| a.1.unwrap_or(0.0).total_cmp(&b.1.unwrap_or(0.0))).collect_vec();
    let item = |&(to, moves): &(CellId, Option<f64>)| {
        let size = cells[to].machines.len();
        let state = match project.constraints.max_machines {
            _ if to == fresh => "new".to_owned(),
            Some(most) if size >= most => format!("full at {size}"),
            _ => text::count(size, "machine"),
        };
        let outcome = moves.map(|moves| {
            let sign = if moves < before { "" } else { "+" };
            format!("{} moves ({sign}{})", text::amount(moves), text::amount(moves - before))
        });
        [format!("{} ({state})", cells[to].name), outcome.unwrap_or_default()]
    };
    let items = targets.iter().map(item).collect();
    let title = format!("Move one {name} from {} to", cells[from].name);
    Ok(Effect::ask(Picker::new(&title, items, move |workspace, choice| {
        let (plant, to) = (&workspace.project().plant, targets[choice].0);
        let after = moved(plant, &cells, (machine, from), to);
        let news =
            format!("Moved one {name} to {}; {} undoes it", cells[to].name, workspace.key(action::UNDO));
        Ok(workspace
            .change(&format!("moving {name}"), |project| project.propose(after))?
            .and(Effect::Tell(news)))
    })))
}

pub(super) fn share(workspace: &Workspace, machine: MachineId) -> Result<Effect> {
    let known = &workspace.project().plant.machines[machine];
    workspace.change(&format!("sharing {}", known.name), |project| project.set_shared(machine, !known.shared))
}

//! Why a machine or a part sits where it does, and moving or naming by hand.

use std::sync::Arc;

use itertools::Itertools;

use crate::{
    error::refuse,
    methods::Solution,
    model::{CellId, Cells, MachineId, PartId, why_machine, why_part},
    text,
    tui::{
        dialogs::{Page, Picker, Prompt},
        effect::{Effect, Spot},
        jobs::Task,
        workspace::Workspace,
    },
};

/// A machine and a part, each with its cell.
pub(super) type Entry = ((MachineId, CellId), (PartId, CellId));

pub(super) fn explain(workspace: &Workspace, ((machine, host), (part, home)): Entry) -> Effect {
    let (problem, shown) = (Arc::clone(&workspace.grouping().problem), Arc::clone(workspace.shown()));
    let task = Task::spawn(workspace.waker(), move |_| {
        let (cells, routing) = (&shown.solution.cells, shown.solution.routing(&problem.plant));
        let lines = [
            vec!["# The part".to_owned(), format!("Route: {}", problem.plant.route_text(part))],
            why_part(&problem, cells, routing, part, home),
            vec![String::new(), "# The machine".to_owned()],
            why_machine(&problem, cells, routing, machine, host),
        ];
        lines.concat()
    });
    Effect::ask(Page::awaiting("Why here?", task))
}

/// Offers every other cell, with what the move would give.
pub(super) fn ask_move(
    workspace: &Workspace,
    ((machine, host), (part, home)): Entry,
    the_machine: bool,
) -> Effect {
    let problem = Arc::clone(&workspace.grouping().problem);
    let plant = Arc::clone(&problem.plant);
    let mut cells = workspace.shown().solution.cells.clone();
    let (name, from) =
        if the_machine { (&plant.machines[machine].name, host) } else { (&plant.parts[part].name, home) };
    let title = format!(
        "Move {}{name} from {} to",
        if the_machine && cells[host].copies(machine) > 1 { "one " } else { "" },
        cells[from].name
    );
    let fresh = cells.add();
    let targets = cells.indices().filter(|&cell| cell != from).collect_vec();
    let item = |&to: &CellId| {
        let members = if to == fresh {
            "new".to_owned()
        } else {
            text::some_of(plant.machine_names(&cells[to].types().collect_vec()), 2)
        };
        [format!("{} ({members})", cells[to].name), String::new()]
    };
    let items = targets.iter().map(item).collect_vec();
    let moved = Arc::new(move |choice: usize| {
        let mut cells = cells.clone();
        if the_machine {
            cells.move_machine(machine, host, targets[choice])
        } else {
            cells.move_part(part, targets[choice])
        }
        cells.drop_empty();
        cells
    });
    let (choices, tried) = (items.len(), Arc::clone(&moved));
    let remarks = Task::spawn(workspace.waker(), move |post| {
        let (objective, control, mut remarks) = (problem.objective, post.control.clone(), Vec::new());
        for choice in (0..choices).take_while(|_| !control.stopped()) {
            let value = objective.value(&Solution::score(&problem, tried(choice)).measures);
            remarks.push(format!("{} {}", objective.name(), objective.show(value)));
            post.interim(|| remarks.clone());
        }
        remarks
    });
    let what = format!("moving {name}");
    let picker = Picker::new(&title, items, move |workspace, choice| {
        Ok(workspace
            .edit_cells(&what, |shown| *shown = moved(choice))?
            .and(Effect::Show(Spot::Entry(machine, part))))
    });
    Effect::ask(picker.remarking(remarks))
}

pub(in crate::tui::tabs) fn ask_name(workspace: &Workspace, cell: CellId) -> Effect {
    let cells = workspace.shown().solution.cells.clone();
    let machines =
        text::some_of(workspace.project().plant.machine_names(&cells[cell].types().collect_vec()), 4);
    let old = cells[cell].name.clone();
    Effect::ask(Prompt::new(
        &format!("Name of {old}"),
        &format!("The cell of {machines}."),
        &old,
        move |workspace, name| {
            if name.is_empty() {
                refuse!("a cell needs a name");
            }
            if cells.iter_enumerated().any(|(id, other)| id != cell && other.name == name) {
                refuse!("there is already a cell \"{name}\"");
            }
            let mut named: Cells = cells.clone();
            name.clone_into(&mut named[cell].name);
            workspace.change("naming a cell", |project| {
                if project.known_today() == Some(&cells) {
                    project.keep_as_today(named.clone());
                }
                project.propose(named);
            })
        },
    ))
}

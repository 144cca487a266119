//! The Matrix tab: the plant as it was entered, and every edit of it.

mod panes;

use itertools::Itertools;

pub(super) use panes::draw;

use super::{Hints, Tab, offered, typed_amount};
use crate::{
    error::{Result, refuse},
    files::{ImportOptions, Source},
    model::{MachineId, PartId, Plant, Side},
    project::Project,
    text,
    tui::{app::App, bindings::Action, dialogs::Prompt, widgets::Cursor},
};

#[derive(Default)]
pub(super) struct MatrixTab {
    pub cursor: Cursor,
    zoomed: bool,
}

fn size(plant: &Plant) -> (usize, usize) {
    (plant.machines.len(), plant.parts.len())
}

fn selected(app: &App) -> (MachineId, PartId) {
    let (row, column) = app.tabs.matrix.cursor.place(size(&app.project().plant));
    (MachineId::new(row), PartId::new(column))
}

pub(super) fn hints(_: &App) -> Hints {
    &[
        (Action::Toggle, "toggle"),
        (Action::EditRoute, "route"),
        (Action::AddMachine, "+machine"),
        (Action::AddPart, "+part"),
    ]
}

/// A prompt whose answer is one edit.
fn ask(
    title: String,
    help: &str,
    offer: &str,
    edit: impl Fn(&mut Project, &str) -> Result<()> + 'static,
) -> Prompt {
    Prompt::new(&title.clone(), help, offer, move |app, typed| {
        app.edit(&title, |project| edit(project, typed))
    })
}

pub(super) fn ask_price(plant: &Plant, machine: MachineId) -> Prompt {
    let title = format!("Price of {}", plant.machines[machine].name);
    ask(
        title,
        "What one more costs. Leave it empty if none can be bought.",
        &offered(plant.machines[machine].cost),
        move |project, typed| {
            typed_amount("the price", typed).map(|cost| project.plant_mut().machines[machine].cost = cost)
        },
    )
}

pub(super) fn act(app: &mut App, action: Action) -> Result<()> {
    let plant = app.project().plant.clone();
    let (machine, part) = selected(app);
    let machine_name = &plant.machines[machine].name;
    let part_name = &plant.parts[part].name;
    match action {
        Action::Toggle => app.edit(&format!("toggling {machine_name} x {part_name}"), |project| {
            project.toggle(machine, part)
        })?,
        Action::ToggleShared => app.change(&format!("sharing {machine_name}"), |project| {
            project.set_shared(machine, !plant.machines[machine].shared)
        })?,
        Action::DeleteMachine => delete(app, machine_name, |project| project.remove_machine(machine))?,
        Action::DeletePart => delete(app, part_name, |project| project.remove_part(part))?,
        Action::AddMachine => app.open_dialog(Prompt::new(
            "New machine",
            "Its name.",
            &plant.free_name(Side::Machines),
            |app, name| {
                app.edit("adding a machine", |project| project.add_machine(name))
                    .map(|machine| app.show_machine(machine))
            },
        )),
        Action::AddPart => app.open_dialog(Prompt::new(
            "New part",
            "Its name or number.",
            &plant.free_name(Side::Parts),
            |app, name| {
                app.edit("adding a part", |project| project.add_part(name)).map(|part| app.show_part(part))
            },
        )),
        Action::RenameMachine => {
            app.open_dialog(ask(format!("Name of {machine_name}"), "", machine_name, move |project, name| {
                project.rename_machine(machine, name)
            }))
        }
        Action::RenamePart => {
            app.open_dialog(ask(format!("Name of {part_name}"), "", part_name, move |project, name| {
                project.rename_part(part, name)
            }))
        }
        Action::RenamePlant => {
            app.open_dialog(ask("Name of the plant".to_owned(), "", &plant.name, |project, name| {
                name.clone_into(&mut project.plant_mut().name);
                Ok(())
            }))
        }
        Action::EditRoute | Action::Select => {
            let help = "Saw > Lathe > Mill is a route; a new name in it becomes a machine. With commas instead, the order is unknown.";
            let prompt =
                ask(format!("Route of {part_name}"), help, &plant.route_text(part), move |project, route| {
                    project.set_route(part, route)
                });
            app.open_dialog(
                prompt.listing(plant.machines.iter().map(|machine| machine.name.clone()).collect()),
            );
        }
        Action::EditVolume => app.open_dialog(ask(
            format!("Volume of {part_name}"),
            "Units in a period, such as a year.",
            &plant.parts[part].volume.to_string(),
            move |project, typed| {
                typed_amount("the volume", typed)
                    .map(|volume| project.plant_mut().parts[part].volume = volume.unwrap_or(1.0))
            },
        )),
        Action::EditPrice => app.open_dialog(ask_price(&plant, machine)),
        Action::Zoom => app.tabs.matrix.zoomed ^= true,
        Action::Back => app.tabs.matrix.zoomed = false,
        _ => app.tabs.matrix.cursor.steer(action, size(&plant)),
    }
    Ok(())
}

fn delete(app: &mut App, name: &str, edit: impl FnOnce(&mut Project) -> Result<()>) -> Result<()> {
    app.edit(&format!("deleting {name}"), edit)?;
    app.tell(format!("Deleted {name}; {} brings it back", app.keymap.key(Action::Undo)));
    Ok(())
}

/// The rows of a pasted block, if it holds nothing but marks and blanks.
fn marks(pasted: &str) -> Option<Vec<Vec<bool>>> {
    let mark = |field: &str| {
        ["", "0", "1", "x", "X"].iter().position(|&known| known == field.trim()).map(|index| index > 1)
    };
    let separator = ['\t', ';', ','].into_iter().find(|&separator| pasted.contains(separator)).unwrap_or(' ');
    pasted.lines().map(|line| line.split(separator).map(mark).collect()).collect()
}

impl App {
    /// A block of marks lands at the cursor; a table with names adds or replaces its parts.
    pub fn paste(&mut self, pasted: &str) -> Result<()> {
        if self.tab != Tab::Matrix {
            refuse!("to paste a table, open the Matrix tab first");
        }
        let pasted = pasted.replace("\r\n", "\n").replace('\r', "\n");
        let options = ImportOptions::default();
        let at = selected(self);
        if let Some(block) = marks(&pasted).filter(|block| !block.is_empty()) {
            self.edit("a paste", |project| project.stamp(at, &block))?;
            self.tell(format!("Pasted {} of marks at the cursor", text::count(block.len(), "row")));
            return Ok(());
        }
        let opened = Source::from_bytes("the pasted table", pasted.as_bytes(), &options)?.open(&options)?;
        self.edit("a paste", |project| {
            // The numbered blanks of a new problem make way.
            if project.plant.machines.iter().eq(&Plant::blank(project.plant.machines.len(), 0)?.machines)
                && project.plant.operations() == 0
            {
                let plant = Plant { name: project.plant.name.clone(), ..Plant::default() };
                *project = Project {
                    settings: project.settings.clone(),
                    planning: project.planning.clone(),
                    ..Project::of(plant)
                };
            }
            project.absorb(&opened.project.plant)
        })?;
        self.tell(format!("Pasted: {}", opened.notes.iter().join("; ")));
        Ok(())
    }
}

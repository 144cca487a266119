//! The Matrix tab: the plant as it was entered, and every edit of it.

mod keys;
mod panes;
mod pasting;
mod route;

use ratatui::layout::Rect;

use super::{
    tab::{Hints, Kind, Tab},
    typing::{offered, typed_amount},
};
use crate::{
    error::Result,
    model::{MachineId, PartId, Plant, Side},
    project::Project,
    tui::{
        action::{self, Action},
        desk::Desk,
        dialogs::Prompt,
        effect::{Effect, Spot},
        widgets::{Cursor, Painter},
    },
};

pub(super) const KIND: Kind = Kind {
    name: "Matrix",
    about: "Machines are rows and parts columns; a number is a step of the route. Paste a table from a spreadsheet to add its parts.",
    opener: Action { name: "matrix", keys: "1", help: "the Matrix tab: edit the plant" },
    actions: keys::ALL,
    new: || Box::<MatrixTab>::default(),
};

#[derive(Default)]
struct MatrixTab {
    cursor: Cursor,
    zoomed: bool,
}

fn size(plant: &Plant) -> (usize, usize) {
    (plant.machines.len(), plant.parts.len())
}

impl MatrixTab {
    fn selected(&self, desk: &Desk) -> (MachineId, PartId) {
        let (row, column) = self.cursor.place(size(&desk.project().plant));
        (MachineId::new(row), PartId::new(column))
    }
}

impl Tab for MatrixTab {
    fn act(&mut self, action: Action, desk: &Desk) -> Result<Effect> {
        let plant = &desk.project().plant;
        let (machine, part) = self.selected(desk);
        let machine_name = &plant.machines[machine].name;
        let part_name = &plant.parts[part].name;
        let prompt = match action {
            keys::TOGGLE => {
                let what = format!("toggling {machine_name} x {part_name}");
                return desk.edit(&what, |project| project.toggle(machine, part));
            }
            keys::TOGGLE_SHARED => {
                let what = format!("sharing {machine_name}");
                return desk
                    .change(&what, |project| project.set_shared(machine, !plant.machines[machine].shared));
            }
            keys::DELETE_MACHINE => {
                return delete(desk, machine_name, |project| project.remove_machine(machine));
            }
            keys::DELETE_PART => return delete(desk, part_name, |project| project.remove_part(part)),
            keys::ADD_MACHINE => {
                Prompt::new("New machine", "Its name.", &plant.free_name(Side::Machines), |desk, name| {
                    desk.edit_then("adding a machine", |project| {
                        Ok(Effect::Show(Spot::Machine(project.add_machine(name)?)))
                    })
                })
            }
            keys::ADD_PART => {
                Prompt::new("New part", "Its name or number.", &plant.free_name(Side::Parts), |desk, name| {
                    desk.edit_then("adding a part", |project| {
                        Ok(Effect::Show(Spot::Part(project.add_part(name)?)))
                    })
                })
            }
            keys::RENAME_MACHINE => {
                ask(format!("Name of {machine_name}"), "", machine_name, move |project, name| {
                    project.rename_machine(machine, name)
                })
            }
            keys::RENAME_PART => ask(format!("Name of {part_name}"), "", part_name, move |project, name| {
                project.rename_part(part, name)
            }),
            keys::RENAME_PLANT => ask("Name of the plant".to_owned(), "", &plant.name, |project, name| {
                name.clone_into(&mut project.plant_mut().name);
                Ok(())
            }),
            keys::EDIT_ROUTE | action::SELECT => route::prompt(plant, part),
            keys::EDIT_VOLUME => ask(
                format!("Volume of {part_name}"),
                "Units in a period, such as a year.",
                &plant.parts[part].volume.to_string(),
                move |project, typed| {
                    typed_amount("the volume", typed)
                        .map(|volume| project.plant_mut().parts[part].volume = volume.unwrap_or(1.0))
                },
            ),
            keys::EDIT_PRICE => ask_price(plant, machine),
            _ => {
                match action {
                    action::ZOOM => self.zoomed ^= true,
                    action::BACK => self.zoomed = false,
                    _ => self.cursor.steer(action, size(plant)),
                }
                return Ok(Effect::Nothing);
            }
        };
        Ok(Effect::ask(prompt))
    }

    fn draw(&mut self, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
        panes::draw(self, desk, painter, area)
    }

    fn hints(&self, _: &Desk) -> Hints {
        &[
            (keys::TOGGLE, "toggle"),
            (keys::EDIT_ROUTE, "route"),
            (keys::ADD_MACHINE, "+machine"),
            (keys::ADD_PART, "+part"),
        ]
    }

    fn paste(&mut self, text: &str, desk: &Desk) -> Result<Effect> {
        pasting::paste(desk, text, self.selected(desk))
    }

    fn show(&mut self, spot: Spot, desk: &Desk) -> bool {
        let (machine, part) = match (spot, self.selected(desk)) {
            (Spot::Machine(machine), (_, part))
            | (Spot::Part(part), (machine, _))
            | (Spot::Entry(machine, part), _) => (machine, part),
        };
        self.cursor.go((machine.index(), part.index()));
        true
    }

    fn entry(&self, desk: &Desk) -> Option<(MachineId, PartId)> {
        Some(self.selected(desk))
    }
}

/// A prompt whose answer is one edit.
fn ask(
    title: String,
    help: &str,
    offer: &str,
    edit: impl Fn(&mut Project, &str) -> Result<()> + 'static,
) -> Prompt {
    Prompt::new(&title.clone(), help, offer, move |desk, typed| {
        desk.edit(&title, |project| edit(project, typed))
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

fn delete(desk: &Desk, name: &str, edit: impl FnOnce(&mut Project) -> Result<()>) -> Result<Effect> {
    let news = format!("Deleted {name}; {} brings it back", desk.key(action::UNDO));
    Ok(desk.edit(&format!("deleting {name}"), edit)?.and(Effect::Tell(news)))
}

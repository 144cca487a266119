//! The Matrix tab: the plant as it was entered, and every edit of it.

mod edits;
mod field;
mod keys;
mod panes;
mod pasting;
mod route;
mod sheet;

use ratatui::layout::Rect;

pub(super) use self::field::Figure;
use self::{field::Field, sheet::Sheet};
use super::{
    tab::{Hints, Kind, Tab},
    typing::direction,
};
use crate::{
    error::{Result, refuse},
    model::{MachineId, PartId, Plant, Side},
    tui::{
        action::{self, Action},
        desk::Desk,
        dialogs::{Pools, Prompt},
        effect::{Effect, Spot},
        widgets::{Cursor, Painter},
    },
};

pub(super) const KIND: Kind = Kind {
    name: "Matrix",
    about: "Machines are rows and parts columns; a number is a step of the route, o another machine for a step, and a one of an alternative route. The next panes hold copies, hours and times. Paste a table from a spreadsheet to add its parts.",
    opener: Action { name: "matrix", keys: "1", help: "the Matrix tab: edit the plant" },
    actions: keys::ALL,
    new: || Box::<MatrixTab>::default(),
};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Pane {
    #[default]
    Matrix,
    Machines,
    Steps,
}

#[derive(Default)]
struct MatrixTab {
    /// Selects the machine and the part, in every pane.
    cursor: Cursor,
    zoomed: bool,
    focus: Pane,
    machines: Cursor,
    steps: Cursor,
}

fn size(plant: &Plant) -> (usize, usize) {
    (plant.machines.len(), plant.parts.len())
}

impl MatrixTab {
    fn selected(&self, desk: &Desk) -> (MachineId, PartId) {
        let (row, column) = self.cursor.place(size(&desk.project().plant));
        (MachineId::new(row), PartId::new(column))
    }

    /// The sheet that has the focus, and its cursor.
    fn sheet(&mut self, desk: &Desk) -> Option<(Sheet, &mut Cursor)> {
        let (plant, part) = (&desk.project().plant, self.selected(desk).1);
        match self.focus {
            Pane::Matrix => None,
            Pane::Machines => Some((Sheet::of_machines(plant), &mut self.machines)),
            Pane::Steps => Some((Sheet::of_steps(plant, part), &mut self.steps)),
        }
    }

    /// Puts both sheets' cursors on the selected machine. Returns whether the part has a step on it.
    fn align(&mut self, desk: &Desk) -> bool {
        let (machine, part) = self.selected(desk);
        let step =
            Sheet::of_steps(&desk.project().plant, part).find(|field| field.machine() == Some(machine));
        (self.machines.row.at, self.steps.row.at) = (machine.index() + 1, step.unwrap_or(1));
        step.is_some()
    }

    fn steer(&mut self, action: Action, desk: &Desk) {
        let size = size(&desk.project().plant);
        let turn = match action {
            action::PAGE_LEFT => Some(action::LEFT),
            action::PAGE_RIGHT => Some(action::RIGHT),
            _ => None,
        };
        let turn = turn.filter(|_| self.focus == Pane::Steps);
        if let (Some((sheet, cursor)), None) = (self.sheet(desk), turn) {
            sheet.steer(cursor, action);
            let machine = sheet.subject(*cursor).machine();
            self.cursor.row.at = machine.map_or(self.cursor.row.at, MachineId::index);
        } else {
            self.cursor.steer(turn.unwrap_or(action), size);
            self.align(desk);
        }
    }

    fn navigate(&mut self, action: Action, desk: &Desk) {
        let ahead = |by: usize| [Pane::Matrix, Pane::Machines, Pane::Steps][(self.focus as usize + by) % 3];
        match action {
            action::NEXT_PANE | action::VIEW => self.focus = ahead(1),
            action::PREVIOUS_PANE => self.focus = ahead(2),
            action::ZOOM => (self.zoomed, self.focus) = (!self.zoomed, Pane::Matrix),
            action::BACK => (self.zoomed, self.focus) = (false, Pane::Matrix),
            _ => return self.steer(action, desk),
        }
        self.align(desk);
    }

    /// Opens the part's steps at this machine, so that the setup time is one key away.
    fn ask_time(&mut self, desk: &Desk) -> Result<Effect> {
        let (plant, (machine, part)) = (&desk.project().plant, self.selected(desk));
        let sheet = Sheet::of_steps(plant, part);
        let is_there = self.focus == Pane::Steps && sheet.subject(self.steps).machine() == Some(machine);
        if !is_there && !self.align(desk) {
            refuse!("{} has no step on {}", plant.parts[part].name, plant.machines[machine].name);
        }
        (self.focus, self.steps.column.at) = (Pane::Steps, 1);
        sheet.selected(self.steps).select(desk)
    }
}

impl Tab for MatrixTab {
    fn act(&mut self, action: Action, desk: &Desk) -> Result<Effect> {
        let plant = &desk.project().plant;
        let (machine, part) = self.selected(desk);
        let field = self.sheet(desk).map(|(sheet, cursor)| sheet.selected(*cursor));
        if let Some((field, up)) = field.zip(direction(action, false)) {
            return field.step(desk, up);
        }
        let field = match action {
            action::SELECT => field.unwrap_or(Field::Route(part, 0)),
            keys::EDIT_ROUTE => Field::Route(part, 0),
            keys::ADD_ROUTE => Field::Route(part, plant.parts[part].alternatives.len() + 1),
            keys::EDIT_VOLUME => Field::Figure(Figure::Volume(part)),
            keys::EDIT_PRICE => Field::Figure(Figure::Price(machine)),
            keys::EDIT_COUNT => Field::Figure(Figure::Count(machine)),
            keys::TOGGLE_SHARED => Field::Shared(machine),
            keys::RENAME_MACHINE => Field::MachineName(machine),
            keys::RENAME_PART => Field::PartName(part),
            keys::EDIT_TIME => return self.ask_time(desk),
            // Where the matrix is out of sight, this would change an operation unseen.
            keys::TOGGLE if self.focus != Pane::Matrix => return self.act(action::SELECT, desk),
            keys::TOGGLE => {
                let what = format!("toggling {} x {}", plant.machines[machine].name, plant.parts[part].name);
                return edits::edit_routes(desk, &what, "", |project| project.toggle(machine, part));
            }
            keys::DELETE_MACHINE => return edits::delete_machine(desk, machine),
            keys::DELETE_PART => return edits::delete_part(desk, part),
            keys::POOL => return Ok(Effect::ask(Pools::suggested(plant))),
            keys::ADD_MACHINE => return Ok(Effect::ask(ask_machine(plant))),
            keys::ADD_PART => return Ok(Effect::ask(ask_part(plant))),
            keys::RENAME_PLANT => return Ok(Effect::ask(ask_name(plant))),
            _ => {
                self.navigate(action, desk);
                return Ok(Effect::Nothing);
            }
        };
        field.select(desk)
    }

    fn draw(&mut self, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
        panes::draw(self, desk, painter, area)
    }

    fn hints(&self, _: &Desk) -> Hints {
        match self.focus {
            Pane::Matrix => &[
                (keys::TOGGLE, "toggle"),
                (keys::EDIT_ROUTE, "route"),
                (keys::ADD_MACHINE, "+machine"),
                (keys::ADD_PART, "+part"),
                (action::NEXT_PANE, "hours, times"),
            ],
            Pane::Machines => &[
                (action::SELECT, "type"),
                (action::NEXT_PANE, "steps"),
                (action::BACK, "matrix"),
                (keys::POOL, "pool"),
                (keys::ADD_MACHINE, "+machine"),
            ],
            Pane::Steps => &[
                (action::SELECT, "type"),
                (action::PAGE_RIGHT, "next part"),
                (keys::ADD_ROUTE, "+route"),
                (action::NEXT_PANE, "matrix"),
            ],
        }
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
        self.align(desk);
        true
    }

    fn entry(&self, desk: &Desk) -> Option<(MachineId, PartId)> {
        Some(self.selected(desk))
    }
}

fn ask_machine(plant: &Plant) -> Prompt {
    Prompt::new("New machine", "Its name.", &plant.free_name(Side::Machines), |desk, name| {
        desk.edit_then("adding a machine", |project| {
            Ok(Effect::Show(Spot::Machine(project.add_machine(name)?)))
        })
    })
}

fn ask_part(plant: &Plant) -> Prompt {
    Prompt::new("New part", "Its name or number.", &plant.free_name(Side::Parts), |desk, name| {
        desk.edit_then("adding a part", |project| Ok(Effect::Show(Spot::Part(project.add_part(name)?))))
    })
}

fn ask_name(plant: &Plant) -> Prompt {
    field::ask("Name of the plant".to_owned(), "", &plant.name, |project, name| {
        name.clone_into(&mut project.plant_mut().name);
        Ok(())
    })
}

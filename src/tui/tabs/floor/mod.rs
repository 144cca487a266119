//! The Floor tab: the cells in their places, and each one's machines in their line.

mod boxes;
mod keys;
mod panes;
mod view;

use std::sync::Arc;

use ratatui::layout::Rect;

use self::view::{Item, View, unsited};
use super::tab::{Hints, Tab, TabInfo, next_pane};
use crate::{
    error::{Result, bad_input, refuse},
    layout::{Area, Layout, Line},
    model::{CellId, Cells, Objective, Place, Plant},
    text,
    tui::{
        action::{self, Action},
        effect::{Effect, Spot},
        jobs::{Memo, Same, Task},
        widgets::{Cursor, Painter},
        workspace::Workspace,
    },
};

pub(super) const OPENER: Action =
    Action { name: "floor", keys: "7", help: "the Floor tab: where cells and machines stand" };

pub(super) const INFO: TabInfo = TabInfo {
    name: "Floor",
    about: "Cells in their places, with the flow between neighbours, and the selected cell's machines in their line. Travel is flow times distance. Under flow, shared machines take the best places that the cells leave, and work enters a line at its start and leaves at its end. Pick up a cell or a machine to see what a swap would change. Raise or lower to change the number of rows.",
    opener: OPENER,
    next: (action::EXPORT, "proposal"),
    actions: keys::ALL,
    new: || Box::<FloorTab>::default(),
};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Pane {
    #[default]
    Floor,
    Line,
    Flows,
}

/// All that the best layout depends on: the plant, the cells, the objective, the grid's size and the pins.
type Question = (Same<Plant>, Cells, Objective, (usize, usize), Vec<(CellId, Place)>);

#[derive(Default)]
struct FloorTab {
    focus: Pane,
    places: Cursor,
    stations: Cursor,
    flows: Cursor,
    held: Option<Item>,
    /// The cursor has been put on a first place.
    has_begun: bool,
    /// Always of the cells on show.
    view: Option<View>,
    viewing: Memo<(Same<Plant>, Cells, Objective), Result<View>>,
    best: Memo<Question, Result<Layout>>,
    /// A new layout that is to be stored, with the cells that it is for.
    laying: Option<(Cells, Task<Result<Layout>>)>,
}

/// Stores a layout. Formed cells become the project's own, as forming them again would lose it.
fn store(workspace: &Workspace, what: &str, cells: Cells) -> Result<Effect> {
    workspace.change(what, |project| project.propose(cells))
}

/// `120 (+20)`.
fn against(travel: f64, before: f64) -> String {
    let sign = if travel < before { '-' } else { '+' };
    format!("{} ({sign}{})", text::amount(travel), text::amount((travel - before).abs()))
}

impl FloorTab {
    fn place(&self, view: &View) -> Place {
        let (row, column) = self.places.place((view.layout.rows, view.layout.columns));
        Place { row, column }
    }

    fn selected(&self, view: &View) -> Item {
        let place = self.place(view);
        match view.line_at(place).filter(|_| self.focus == Pane::Line) {
            Some(line) => Item::Station(place, self.stations.row.within(line.machines.len())),
            None => Item::Place(place),
        }
    }

    /// The cells after swapping what is held with what is selected, and what that does to the travel.
    fn trial(&self, view: &View) -> Option<(Cells, String)> {
        let (held, selected) = (self.held?, self.selected(view));
        let cells = view.swapped(held, selected).filter(|_| held != selected)?;
        let (now, then) = (&view.layout, view.measure(&cells)?);
        let outcome = match held {
            Item::Place(_) => format!("travel {}", against(then.travel, now.travel)),
            Item::Station(place, _) => {
                let (now, then) = now.lines.iter().zip(&then.lines).find(|lines| lines.0.place == place)?;
                format!(
                    "travel {}, sent back {}",
                    against(then.travel, now.travel),
                    against(then.backtracking, now.backtracking)
                )
            }
        };
        Some((cells, outcome))
    }

    fn swap(&mut self, view: &View, workspace: &Workspace) -> Result<Effect> {
        let selected = movable(self.selected(view), view, workspace)?;
        let trial = self.trial(view);
        let (Some(held), Some((cells, outcome))) = (self.held.take(), trial) else {
            return Ok(Effect::Nothing);
        };
        let what = format!("swap {} and {}", view.name(held), view.name(selected));
        Ok(store(workspace, &what, cells)?.and(Effect::tell(format!("Swapped: {outcome}"))))
    }

    fn pin(&self, view: &View, workspace: &Workspace) -> Result<Effect> {
        let line = view.line_at(self.place(view)).ok_or_else(|| bad_input!("no cell stands here"))?;
        let mut cells = view.sited(&view.layout);
        let cell = &mut cells[line.cell];
        cell.siting.pinned ^= true;
        store(workspace, &format!("{} {}", if cell.siting.pinned { "pin" } else { "free" }, cell.name), cells)
    }

    fn lay_out(&mut self, view: View, rows: Option<usize>, workspace: &Workspace) -> Result<()> {
        let most = view.layout.areas().count();
        if rows.is_some_and(|rows| !(1..=most).contains(&rows)) {
            refuse!("these cells can stand in 1 to {most} rows");
        }
        let cells = view.cells.clone();
        self.laying =
            Some((cells, Task::spawn(workspace.waker(), move |post| view.afresh(rows, &post.control))));
        Ok(())
    }

    fn steer(&mut self, action: Action, view: &View) {
        let layout = &view.layout;
        match (action, self.focus) {
            (action::NEXT_PANE | action::PREVIOUS_PANE, focus) => {
                (self.focus, self.held) =
                    (next_pane(&[Pane::Floor, Pane::Line, Pane::Flows], focus, action), None);
            }
            (action::BACK, _) if self.held.is_some() => self.held = None,
            (action::BACK, _) => self.focus = Pane::Floor,
            (action::SELECT, Pane::Floor) => (self.focus, self.held) = (Pane::Line, None),
            (_, Pane::Floor) => self.places.steer(action, (layout.rows, layout.columns)),
            (_, Pane::Line) => {
                let stations = view.line_at(self.place(view)).map_or(0, |line| line.machines.len());
                self.stations.steer(action, (stations, 1));
            }
            (_, Pane::Flows) => {
                self.flows.steer(action, (layout.flows.len(), 1));
                if let Some(&(from, ..)) = layout.flows.get(self.flows.row.at) {
                    let (_, place) = layout.area(from);
                    self.places.go((place.row, place.column));
                }
            }
        }
    }

    /// A change of the layout alone is measured at once; any other is left to a task.
    fn follow_cells(&mut self, workspace: &Workspace) {
        let (plant, shown) = (&workspace.project().plant, workspace.shown());
        let (cells, objective) = (&shown.solution.cells, workspace.grouping().problem.objective);
        let view =
            self.view.take().filter(|view| Arc::ptr_eq(&view.plant, plant) && view.objective == objective);
        if view.as_ref().is_some_and(|view| view.cells == *cells) {
            self.view = view;
            return;
        }
        self.held = None;
        self.view = view.and_then(|view| view.resited(cells));
        if self.view.is_some() {
            self.viewing = Memo::default();
            return;
        }
        self.viewing.follow(
            (Same::of(plant), cells.clone(), objective),
            workspace.waker(),
            |(plant, cells, _)| {
                let (plant, cells) = (Arc::clone(&plant.0), cells.clone());
                let routing = workspace.grouping().result().and(shown.routing()).cloned();
                move |post| View::new(plant, cells, objective, routing, &post.control)
            },
        );
        self.view = self.viewing.answer().and_then(|view| view.clone().ok());
    }
}

impl Tab for FloorTab {
    fn draw(&mut self, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String {
        panes::draw(self, workspace, painter, area)
    }

    fn hints(&self, _: &Workspace) -> Hints {
        match self.held {
            Some(_) => &[(keys::SWAP, "swap with the one selected"), (action::BACK, "put it down")],
            None => &[
                (keys::SWAP, "pick up"),
                (action::NEXT_PANE, "pane"),
                (keys::PIN, "pin"),
                (keys::LAY_OUT, "best"),
                (action::INCREASE, "rows"),
                (action::EXPORT, "report"),
            ],
        }
    }

    fn follow(&mut self, workspace: &Workspace) {
        self.follow_cells(workspace);
        let Some(view) = &self.view else { return };
        let Layout { lines, rows, columns, .. } = &view.layout;
        if !std::mem::replace(&mut self.has_begun, true) {
            let pieces = |line: &Line| line.flows.iter().map(|flow| flow.2).sum::<f64>();
            lines
                .iter()
                .rev()
                .max_by(|a, b| pieces(a).total_cmp(&pieces(b)))
                .into_iter()
                .for_each(|line| self.places.go((line.place.row, line.place.column)));
        }
        let pins = lines
            .iter()
            .filter(|line| view.cells[line.cell].siting.pinned)
            .map(|line| (line.cell, line.place));
        let question =
            (Same::of(&view.plant), unsited(&view.cells), view.objective, (*rows, *columns), pins.collect());
        self.best.follow(question, workspace.waker(), |_| {
            let view = view.clone();
            move |post| view.afresh(None, &post.control)
        });
    }

    fn collect(&mut self, workspace: &Workspace) -> Result<Effect> {
        let Some(layout) = self.laying.as_ref().and_then(|(_, task)| task.news()) else {
            return Ok(Effect::Nothing);
        };
        let Some((mut cells, _)) =
            self.laying.take().filter(|(cells, _)| *cells == workspace.shown().solution.cells)
        else {
            return Ok(Effect::Nothing);
        };
        let layout = layout?;
        layout.store(&mut cells);
        let [between, along] = [layout.travel, layout.travel_inside()].map(text::amount);
        let areas = if layout.shared.is_empty() { "cells" } else { "places" };
        let news = format!("Laid out: travel {between} between {areas}, {along} along lines");
        self.view.iter_mut().for_each(|view| view.layout = layout.clone());
        Ok(store(workspace, "lay out the floor", cells)?.and(Effect::tell(news)))
    }

    fn is_busy(&self) -> bool {
        self.laying.is_some()
            || if self.view.is_some() { self.best.is_busy() } else { self.viewing.is_busy() }
    }

    fn act(&mut self, action: Action, workspace: &Workspace) -> Result<Effect> {
        let Some(view) = self.view.clone() else { return Ok(Effect::Nothing) };
        let rows = view.layout.rows;
        let is_edit = keys::ALL.contains(&action) || matches!(action, action::INCREASE | action::DECREASE);
        if is_edit && workspace.grouping().result().is_none() && !workspace.grouping().is_stored() {
            refuse!("there are no cells to lay out yet");
        }
        match action {
            keys::SWAP if self.held.is_some() => return self.swap(&view, workspace),
            keys::SWAP => {
                let item = movable(self.selected(&view), &view, workspace)?;
                if matches!(view.layout.area_at(self.place(&view)), Some(Area::Shared(_))) {
                    refuse!("a shared machine takes the best place that the cells leave; move a cell");
                }
                self.focus = if matches!(item, Item::Place(_)) { Pane::Floor } else { Pane::Line };
                self.held = Some(item);
            }
            keys::PIN => return self.pin(&view, workspace),
            keys::LAY_OUT => self.lay_out(view, None, workspace)?,
            action::INCREASE => self.lay_out(view, Some(rows + 1), workspace)?,
            action::DECREASE => self.lay_out(view, Some(rows - 1), workspace)?,
            _ => self.steer(action, &view),
        }
        Ok(Effect::Nothing)
    }

    fn show(&mut self, spot: Spot, _: &Workspace) -> bool {
        let (Spot::Machine(machine), Some(view)) = (spot, &self.view) else { return false };
        let found =
            view.layout.lines.iter().find_map(|line| {
                Some((line.place, line.machines.iter().position(|&other| other == machine)?))
            });
        if let Some((_, place)) = view.layout.shared.iter().find(|shared| shared.0 == machine) {
            self.places.go((place.row, place.column));
            (self.focus, self.held) = (Pane::Floor, None);
            return true;
        }
        let Some((place, station)) = found else { return false };
        self.places.go((place.row, place.column));
        self.stations.go((station, 0));
        (self.focus, self.held) = (Pane::Line, None);
        true
    }

    fn layout(&self) -> Option<&Layout> {
        self.view.as_ref().map(|view| &view.layout)
    }
}

fn movable(item: Item, view: &View, workspace: &Workspace) -> Result<Item> {
    if matches!(item, Item::Place(place) if view.is_pinned(place)) {
        refuse!("{} is pinned; {} frees it", view.name(item), workspace.key(keys::PIN));
    }
    Ok(item)
}

//! The Flow tab: who sends how much to whom, which parts that is, and which machines are busiest.

mod flows;
mod keys;
mod panes;

use std::{collections::HashSet, sync::Arc};

use ratatui::layout::Rect;

use self::flows::Flows;
use super::tab::{Hints, Tab, TabInfo, next_pane};
use crate::{
    error::{Result, refuse},
    model::{PartId, Plant},
    tui::{
        action::{self, Action},
        effect::{Effect, Spot},
        jobs::{Memo, Same, Shown},
        widgets::{Cursor, Painter},
        workspace::Workspace,
    },
};

pub(super) const INFO: TabInfo = TabInfo {
    name: "Flow",
    about: "Volume going from each row straight to the row whose number heads the column; a * marks what crosses cells. Select a flow to see the parts that cause it.",
    opener: Action { name: "flow", keys: "4", help: "the Flow tab: who sends how much where" },
    next: (super::cells::OPENER, "cells"),
    actions: keys::ALL,
    new: || Box::<FlowTab>::default(),
};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Pane {
    #[default]
    Heaviest,
    Parts,
    Main,
}

/// What the main pane shows.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum View {
    #[default]
    Machines,
    Cells,
    Loads,
}

#[derive(Default)]
struct FlowTab {
    flows: Memo<Same<Shown>, Arc<Flows>>,
    /// The flows that `parts` was made from.
    listed: Option<Arc<Flows>>,
    /// Each with its moves.
    parts: Vec<(PartId, f64)>,
    /// The flow that was selected, and its parts.
    filter: Option<(String, HashSet<PartId>)>,
    by_volume: bool,
    focus: Pane,
    view: View,
    /// The chart shows all of itself at once.
    whole: bool,
    chart: Cursor,
    loads: Cursor,
    heaviest: Cursor,
    part: Cursor,
}

impl FlowTab {
    fn list_parts(&mut self, flows: &Flows) {
        let is_wanted =
            |part: &&(PartId, f64)| self.filter.as_ref().is_none_or(|filter| filter.1.contains(&part.0));
        self.parts = flows.by_volume.iter().filter(is_wanted).copied().collect();
        if !self.by_volume {
            self.parts.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
    }

    fn select(&mut self, flows: &Flows, plant: &Plant) -> Result<Effect> {
        let (name, parts) = match (self.focus, self.view) {
            (Pane::Parts, _) => {
                return Ok(Effect::Show(Spot::Part(self.parts[self.part.row.within(self.parts.len())].0)));
            }
            (Pane::Main, View::Loads) => {
                return Ok(Effect::Show(Spot::Machine(
                    flows.loads[self.loads.row.within(flows.loads.len())].machine,
                )));
            }
            (Pane::Main, view) => {
                let by_cells = view == View::Cells;
                let (from, to) = self.chart.place(flows.volumes(by_cells).dim());
                (
                    format!("{} > {}", flows.name(from, by_cells), flows.name(to, by_cells)),
                    flows.causes((from, to), by_cells),
                )
            }
            (Pane::Heaviest, _) => match flows.crossing.get(self.heaviest.row.within(flows.crossing.len())) {
                Some(flow) => {
                    (plant.machine_names(&[flow.from.0, flow.to.0]).join(" > "), flow.parts.clone())
                }
                None => return Ok(Effect::Nothing),
            },
        };
        if parts.is_empty() {
            refuse!("no part goes {name}");
        }
        (self.filter, self.focus, self.part) =
            (Some((name, parts.into_iter().collect())), Pane::Parts, Cursor::default());
        self.list_parts(flows);
        Ok(Effect::Nothing)
    }
}

impl Tab for FlowTab {
    fn act(&mut self, action: Action, workspace: &Workspace) -> Result<Effect> {
        let Some(flows) = self.flows.answer().cloned() else { return Ok(Effect::Nothing) };
        match (action, self.focus) {
            (action::SELECT, _) => return self.select(&flows, &workspace.grouping().problem.plant),
            (action::NEXT_PANE | action::PREVIOUS_PANE, _) => {
                self.focus = next_pane(&[Pane::Heaviest, Pane::Parts, Pane::Main], self.focus, action);
            }
            (action::VIEW, _) => self.view = [View::Cells, View::Loads, View::Machines][self.view as usize],
            (action::ZOOM, _) => self.whole ^= true,
            (action::BACK, _) => {
                (self.filter, self.focus, self.whole) = (None, Pane::Heaviest, false);
                self.list_parts(&flows);
            }
            (keys::RANK, _) => {
                (self.by_volume, self.part) = (!self.by_volume, Cursor::default());
                self.list_parts(&flows);
            }
            (_, Pane::Main) if self.view == View::Loads => self.loads.steer(action, (flows.loads.len(), 1)),
            (_, Pane::Main) => self.chart.steer(action, flows.volumes(self.view == View::Cells).dim()),
            (_, Pane::Heaviest) => self.heaviest.steer(action, (flows.crossing.len(), 1)),
            (_, Pane::Parts) => self.part.steer(action, (self.parts.len(), 1)),
        }
        Ok(Effect::Nothing)
    }

    fn draw(&mut self, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String {
        let Some(flows) = self.flows.answer().cloned() else {
            painter.pane(area, "Working...", false);
            return String::new();
        };
        panes::draw(self, &flows, &workspace.grouping().problem.plant, painter, area)
    }

    fn hints(&self, _: &Workspace) -> Hints {
        match self.filter {
            Some(_) => &[
                (action::NEXT_PANE, "pane"),
                (action::SELECT, "show it"),
                (action::BACK, "all parts"),
                (keys::RANK, "rank"),
            ],
            None => &[
                (action::NEXT_PANE, "pane"),
                (action::SELECT, "its parts"),
                (action::VIEW, "cells, loads"),
                (keys::RANK, "rank"),
                (action::ZOOM, "zoom"),
            ],
        }
    }

    fn follow(&mut self, workspace: &Workspace) {
        self.flows.follow(Same::of(workspace.shown()), workspace.waker(), |shown| {
            let (plant, shown) = (Arc::clone(&workspace.grouping().problem.plant), Arc::clone(&shown.0));
            move |_| Arc::new(Flows::new(&plant, shown))
        });
        let is_new =
            |flows: &&Arc<Flows>| self.listed.as_ref().is_none_or(|listed| !Arc::ptr_eq(listed, flows));
        let Some(flows) = self.flows.answer().filter(is_new).cloned() else { return };
        // Without routes there are no flows between machines.
        if self.listed.is_none() && flows.chart.flows.is_empty() {
            (self.view, self.focus) = (View::Cells, Pane::Main);
        }
        self.filter = None;
        self.list_parts(&flows);
        self.listed = Some(flows);
    }

    fn is_busy(&self) -> bool {
        self.flows.is_busy()
    }
}

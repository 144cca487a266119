//! The Flow tab: who sends how much to whom, and which parts that is.

mod panes;

use std::sync::Arc;

use itertools::Itertools;
use ndarray::Array2;
use ratatui::layout::Rect;

use super::tab::{Hints, Kind, Tab};
use crate::{
    error::{Result, refuse},
    model::{CellId, Flow, FlowChart, Hosts, PartId, Plant},
    tui::{
        action::{self, Action},
        desk::Desk,
        effect::{Effect, Spot},
        jobs::Shown,
        widgets::{Cursor, Painter},
    },
};

pub(super) const KIND: Kind = Kind {
    name: "Flow",
    about: "Volume going from each row straight to each column; a * marks what crosses cells. Select a flow to see the parts that cause it.",
    opener: Action { name: "flow", keys: "4", help: "the Flow tab: who sends how much where" },
    actions: &[],
    new: || Box::<FlowTab>::default(),
};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Pane {
    #[default]
    Heaviest,
    Parts,
    Chart,
}

#[derive(Default)]
struct FlowTab {
    focus: Pane,
    by_cells: bool,
    chart: Cursor,
    heaviest: Cursor,
    parts: Cursor,
    flows: Option<Flows>,
}

/// What is worked out once for each grouping.
struct Flows {
    shown: Arc<Shown>,
    chart: FlowChart,
    between_machines: Array2<f64>,
    crossing: Vec<Flow>,
    /// Every part with its moves, the largest volume first.
    ranked: Vec<(PartId, f64)>,
    /// The flow that was selected, and its parts.
    filter: Option<(String, Vec<(PartId, f64)>)>,
}

impl Flows {
    fn new(plant: &Plant, shown: &Arc<Shown>) -> Self {
        let cells = &shown.solution.cells;
        let chart = FlowChart::new(plant, cells);
        let hosts = Hosts::new(plant, cells);
        let homes = cells.homes(plant);
        let ranked =
            plant.parts.indices().sorted_by(|&a, &b| plant.parts[b].volume.total_cmp(&plant.parts[a].volume));
        Self {
            ranked: ranked
                .map(|part| (part, plant.parts[part].volume * hosts.moves(plant, part, homes[part]) as f64))
                .collect(),
            between_machines: chart.between(&shown.blocks.rows),
            crossing: chart.flows.iter().filter(|flow| flow.crosses()).cloned().collect(),
            shown: Arc::clone(shown),
            filter: None,
            chart,
        }
    }

    fn parts(&self) -> &[(PartId, f64)] {
        self.filter.as_ref().map_or(&self.ranked, |filter| &filter.1)
    }

    fn volumes(&self, by_cells: bool) -> &Array2<f64> {
        if by_cells { &self.chart.between_cells } else { &self.between_machines }
    }

    fn name<'a>(&'a self, plant: &'a Plant, index: usize, by_cells: bool) -> &'a str {
        if by_cells {
            &self.shown.solution.cells[index].name
        } else {
            &plant.machines[self.shown.blocks.rows[index].0].name
        }
    }

    /// The parts behind an entry of the chart.
    fn causes(&self, plant: &Plant, (from, to): (usize, usize), by_cells: bool) -> Vec<PartId> {
        if by_cells {
            return self.chart.parts_between(CellId::new(from), CellId::new(to));
        }
        let stations = (self.shown.blocks.rows[from], self.shown.blocks.rows[to]);
        self.chart
            .flows
            .iter()
            .filter(|flow| (flow.from, flow.to) == stations)
            .flat_map(|flow| flow.parts.clone())
            .collect()
    }
}

impl Tab for FlowTab {
    fn draw(&mut self, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
        panes::draw(self, desk, painter, area)
    }

    fn hints(&self, _: &Desk) -> Hints {
        &[
            (action::NEXT_PANE, "pane"),
            (action::SELECT, "its parts, or show it"),
            (action::VIEW, "machines or cells"),
            (action::BACK, "all parts"),
        ]
    }

    fn follow(&mut self, desk: &Desk) {
        let shown = desk.shown();
        if self.flows.as_ref().is_none_or(|flows| !Arc::ptr_eq(&flows.shown, shown)) {
            let flows = Flows::new(&desk.grouping().problem.plant, shown);
            // Without routes there are no flows between machines.
            if self.flows.is_none() && flows.chart.flows.is_empty() {
                (self.by_cells, self.focus) = (true, Pane::Chart);
            }
            self.flows = Some(flows);
        }
    }

    fn act(&mut self, action: Action, desk: &Desk) -> Result<Effect> {
        let plant = &desk.grouping().problem.plant;
        let Some(flows) = &mut self.flows else { return Ok(Effect::Nothing) };
        let size = flows.volumes(self.by_cells).dim();
        let (name, parts) = match (action, self.focus) {
            (action::SELECT, Pane::Chart) => {
                let (from, to) = self.chart.place(size);
                (
                    format!(
                        "{} > {}",
                        flows.name(plant, from, self.by_cells),
                        flows.name(plant, to, self.by_cells)
                    ),
                    flows.causes(plant, (from, to), self.by_cells),
                )
            }
            (action::SELECT, Pane::Heaviest) => {
                match flows.crossing.get(self.heaviest.row.within(flows.crossing.len())) {
                    Some(flow) => {
                        (plant.machine_names(&[flow.from.0, flow.to.0]).join(" > "), flow.parts.clone())
                    }
                    None => return Ok(Effect::Nothing),
                }
            }
            (action::SELECT, Pane::Parts) => {
                let (part, _) = flows.parts()[self.parts.row.within(flows.parts().len())];
                return Ok(Effect::Show(Spot::Part(part)));
            }
            (_, focus) => {
                match (action, focus) {
                    (action::NEXT_PANE | action::PREVIOUS_PANE, _) => {
                        let step = if action == action::NEXT_PANE { 1 } else { 2 };
                        self.focus = [Pane::Heaviest, Pane::Parts, Pane::Chart][(focus as usize + step) % 3];
                    }
                    (action::VIEW, _) => self.by_cells ^= true,
                    (action::BACK, _) => (flows.filter, self.focus) = (None, Pane::Heaviest),
                    (_, Pane::Chart) => self.chart.steer(action, size),
                    (_, Pane::Heaviest) => self.heaviest.steer(action, (flows.crossing.len(), 1)),
                    (_, Pane::Parts) => self.parts.steer(action, (flows.parts().len(), 1)),
                }
                return Ok(Effect::Nothing);
            }
        };
        if parts.is_empty() {
            refuse!("no part goes {name}");
        }
        let parts: std::collections::HashSet<PartId> = parts.into_iter().collect();
        flows.filter =
            Some((name, flows.ranked.iter().copied().filter(|part| parts.contains(&part.0)).collect()));
        (self.focus, self.parts) = (Pane::Parts, Cursor::default());
        Ok(Effect::Nothing)
    }
}

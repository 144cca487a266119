//! The Flow tab: who sends how much to whom, and which parts that is.

mod panes;

use std::sync::Arc;

use itertools::Itertools;
use ndarray::Array2;

pub(super) use panes::draw;

use super::Hints;
use crate::{
    error::{Result, refuse},
    model::{CellId, Flow, FlowChart, Hosts, PartId, Plant},
    tui::{app::App, bindings::Action, jobs::Shown, widgets::Cursor},
};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Pane {
    #[default]
    Heaviest,
    Parts,
    Chart,
}

#[derive(Default)]
pub(super) struct FlowTab {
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

impl FlowTab {
    pub fn shift_focus(&mut self, forward: bool) {
        self.focus = [Pane::Heaviest, Pane::Parts, Pane::Chart]
            [(self.focus as usize + if forward { 1 } else { 2 }) % 3];
    }
}

pub(super) fn hints(_: &App) -> Hints {
    &[
        (Action::NextPane, "pane"),
        (Action::Select, "its parts, or show it"),
        (Action::View, "machines or cells"),
        (Action::Back, "all parts"),
    ]
}

pub(super) fn update(app: &mut App) {
    let (tab, shown) = (&mut app.tabs.flow, app.grouping.shown());
    if tab.flows.as_ref().is_none_or(|flows| !Arc::ptr_eq(&flows.shown, shown)) {
        let flows = Flows::new(&app.grouping.problem.plant, shown);
        // Without routes there are no flows between machines.
        if tab.flows.is_none() && flows.chart.flows.is_empty() {
            (tab.by_cells, tab.focus) = (true, Pane::Chart);
        }
        tab.flows = Some(flows);
    }
}

pub(super) fn act(app: &mut App, action: Action) -> Result<()> {
    let tab = &mut app.tabs.flow;
    let plant = &app.grouping.problem.plant;
    let Some(flows) = &mut tab.flows else { return Ok(()) };
    let size = flows.volumes(tab.by_cells).dim();
    let (name, parts) = match (action, tab.focus) {
        (Action::Select, Pane::Chart) => {
            let (from, to) = tab.chart.place(size);
            (
                format!(
                    "{} > {}",
                    flows.name(plant, from, tab.by_cells),
                    flows.name(plant, to, tab.by_cells)
                ),
                flows.causes(plant, (from, to), tab.by_cells),
            )
        }
        (Action::Select, Pane::Heaviest) => match flows
            .crossing
            .get(tab.heaviest.row.within(flows.crossing.len()))
        {
            Some(flow) => (plant.machine_names(&[flow.from.0, flow.to.0]).join(" > "), flow.parts.clone()),
            None => return Ok(()),
        },
        (Action::Select, Pane::Parts) => {
            let (part, _) = flows.parts()[tab.parts.row.within(flows.parts().len())];
            app.show_part(part);
            return Ok(());
        }
        (_, focus) => {
            match (action, focus) {
                (Action::View, _) => tab.by_cells ^= true,
                (Action::Back, _) => (flows.filter, tab.focus) = (None, Pane::Heaviest),
                (_, Pane::Chart) => tab.chart.steer(action, size),
                (_, Pane::Heaviest) => tab.heaviest.steer(action, (flows.crossing.len(), 1)),
                (_, Pane::Parts) => tab.parts.steer(action, (flows.parts().len(), 1)),
            }
            return Ok(());
        }
    };
    if parts.is_empty() {
        refuse!("no part goes {name}");
    }
    let parts: std::collections::HashSet<PartId> = parts.into_iter().collect();
    flows.filter =
        Some((name, flows.ranked.iter().copied().filter(|part| parts.contains(&part.0)).collect()));
    (tab.focus, tab.parts) = (Pane::Parts, Cursor::default());
    Ok(())
}

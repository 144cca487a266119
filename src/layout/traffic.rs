//! The flows that a layout is made for, under either objective.

use std::collections::HashMap;

use itertools::Itertools;

use super::trips::{Area, Ends, Trips};
use crate::model::{CellId, Cells, FlowChart, MachineId, Objective, Plant, Routing};

#[derive(Debug, Clone)]
pub(crate) enum Traffic {
    /// The papers' moves: shared machines are left out, and a line may be entered anywhere.
    Intercell(FlowChart),
    All(Trips),
}

impl Traffic {
    pub fn new(plant: &Plant, cells: &Cells, routing: &Routing, objective: Objective) -> Self {
        if objective.weighs_lead_time() {
            Self::All(Trips::new(plant, routing))
        } else {
            Self::Intercell(FlowChart::routed(plant, cells, routing))
        }
    }

    pub(super) fn between(&self, from: Area, to: Area) -> f64 {
        match (self, from, to) {
            (Self::All(trips), ..) => trips.between.get(&(from, to)).copied().unwrap_or(0.0),
            (Self::Intercell(chart), Area::Cell(from), Area::Cell(to)) => {
                chart.between_cells[[from.index(), to.index()]]
            }
            (Self::Intercell(_), ..) => 0.0,
        }
    }

    /// For each cell, the flows from one of its machines to another, the heaviest first.
    pub(super) fn inside(&self) -> HashMap<CellId, Vec<(MachineId, MachineId, f64)>> {
        match self {
            Self::All(trips) => {
                let flows = trips.inside.iter().sorted_by(|a, b| b.1.total_cmp(a.1));
                flows.map(|(&(cell, from, to), &volume)| (cell, (from, to, volume))).into_group_map()
            }
            Self::Intercell(chart) => {
                let flows = chart.flows.iter().filter(|flow| !flow.crosses() && flow.volume > 0.0);
                flows.map(|flow| (flow.from.1, (flow.from.0, flow.to.0, flow.volume))).into_group_map()
            }
        }
    }

    pub(super) fn ends(&self, cell: CellId, machines: &[MachineId]) -> Vec<Ends> {
        let Self::All(trips) = self else { return Vec::new() };
        machines
            .iter()
            .map(|&machine| trips.ends.get(&(machine, cell)).copied().unwrap_or_default())
            .collect()
    }
}

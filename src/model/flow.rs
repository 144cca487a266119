//! Who sends how much to whom: the from-to chart of Choi's network.

use std::collections::BTreeMap;

use itertools::Itertools;
use ndarray::Array2;

use super::{CellId, Cells, PartId, Plant, Routing, Station};

/// The traffic from one station straight to another.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Flow {
    pub from: Station,
    pub to: Station,
    pub volume: f64,
    pub parts: Vec<PartId>,
}

impl Flow {
    pub fn crosses(&self) -> bool {
        self.from.1 != self.to.1
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct FlowChart {
    /// Heaviest first. Only parts with a route have flows between machines.
    pub flows: Vec<Flow>,
    /// From row cell to column cell; what lies off the diagonal sums to the moves.
    /// A part without an order goes once from its cell to each machine that it lacks.
    pub between_cells: Array2<f64>,
    /// Those trips of parts without an order.
    errands: Vec<(CellId, CellId, PartId)>,
}

impl FlowChart {
    #[cfg(test)]
    pub fn new(plant: &Plant, cells: &Cells) -> Self {
        Self::routed(plant, cells, &Routing::new(plant, cells))
    }

    pub fn routed(plant: &Plant, cells: &Cells, routing: &Routing) -> Self {
        let homes = cells.homes(plant);
        let mut between_cells = Array2::zeros((cells.len(), cells.len()));
        let mut flows: BTreeMap<(Station, Station), Flow> = BTreeMap::new();
        let mut errands = Vec::new();
        for path in &routing.paths {
            let (part, volume) = (path.part, path.volume(plant));
            if !plant.parts[part].ordered {
                let away =
                    |home: CellId| path.stations().map(|step| step.1).filter(move |&cell| cell != home);
                let mut bases = std::iter::once(homes[part]).chain(path.stations().map(|step| step.1));
                let base = bases.find(|&base| away(base).count() == path.moves).unwrap_or(homes[part]);
                for cell in away(base) {
                    between_cells[[base.index(), cell.index()]] += volume;
                    errands.push((base, cell, part));
                }
                continue;
            }
            for (from, to) in path.stations().dedup().tuple_windows() {
                let flow =
                    flows.entry((from, to)).or_insert(Flow { from, to, volume: 0.0, parts: Vec::new() });
                flow.volume += volume;
                if flow.parts.last() != Some(&part) {
                    flow.parts.push(part);
                }
                between_cells[[from.1.index(), to.1.index()]] += volume;
            }
        }
        Self {
            flows: flows.into_values().sorted_by(|a, b| b.volume.total_cmp(&a.volume)).collect(),
            between_cells,
            errands,
        }
    }

    /// The parts that go straight from one cell to another.
    pub fn parts_between(&self, from: CellId, to: CellId) -> Vec<PartId> {
        let errands = self.errands.iter().filter(|errand| (errand.0, errand.1) == (from, to));
        let flows = self.flows.iter().filter(|flow| (flow.from.1, flow.to.1) == (from, to));
        flows.flat_map(|flow| &flow.parts).chain(errands.map(|errand| &errand.2)).copied().unique().collect()
    }

    /// The from-to chart of these stations.
    pub fn between(&self, stations: &[Station]) -> Array2<f64> {
        let places: BTreeMap<Station, usize> = stations.iter().copied().zip(0..).collect();
        let mut volumes = Array2::zeros([stations.len(); 2]);
        for flow in &self.flows {
            if let (Some(&from), Some(&to)) = (places.get(&flow.from), places.get(&flow.to)) {
                volumes[[from, to]] = flow.volume;
            }
        }
        volumes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::Measures,
        testing::{cells, plant},
    };

    #[test]
    fn flows_between_cells_add_up_to_the_moves() {
        let plant = plant("5: A>X>B>B | 2: X>Y>A | 3: A,B,Y");
        let cells = cells(&plant, "A B | X Y");
        let chart = FlowChart::new(&plant, &cells);
        assert_eq!(chart.between_cells, ndarray::array![[0.0, 8.0], [7.0, 2.0]]);
        assert_eq!(Measures::of(&plant, &cells).moves, 15.0);
        assert_eq!(chart.flows.iter().filter(|flow| flow.crosses()).count(), 3);
    }
}

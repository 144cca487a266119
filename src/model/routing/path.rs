//! One way through the plant, with every step: those in cells, and those on shared machines.

use crate::model::{CellId, MachineId, Operation, PartId, Plant, Route};

/// A machine in one of its cells.
pub(crate) type Station = (MachineId, CellId);

/// Where one step is done.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Visit {
    pub machine: MachineId,
    /// `None` on a shared machine.
    pub cell: Option<CellId>,
}

/// How some of a part's volume is made.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Path {
    pub part: PartId,
    /// 0 is the usual route.
    pub route: usize,
    /// Of the part's volume.
    pub share: f64,
    /// One for each step of the route.
    pub visits: Vec<Visit>,
    /// A piece's changes of cell: the papers' intercell moves.
    pub moves: usize,
}

impl Path {
    /// All of a part, on a route whose steps in cells are done at these stations.
    pub fn new(
        plant: &Plant,
        (part, route): (PartId, usize),
        mut stations: impl Iterator<Item = Station>,
        moves: usize,
    ) -> Self {
        let mut path = Self { part, route, share: 1.0, visits: Vec::new(), moves };
        let route = path.route(plant);
        let visit = |step: usize| {
            if plant.is_in_cells(route, step) {
                stations.next().map(|(machine, cell)| Visit { machine, cell: Some(cell) })
            } else {
                let shared = plant.candidates(route.step(step)).next();
                shared.map(|shared| Visit { machine: shared.machine, cell: None })
            }
        };
        path.visits = (0..route.usual().len()).filter_map(visit).collect();
        path
    }

    fn route<'a>(&self, plant: &'a Plant) -> &'a Route {
        let part = &plant.parts[self.part];
        self.route.checked_sub(1).map_or(&part.route, |index| &part.alternatives[index])
    }

    pub fn volume(&self, plant: &Plant) -> f64 {
        self.share * plant.parts[self.part].volume
    }

    /// The steps that are done in cells.
    pub fn stations(&self) -> impl Iterator<Item = Station> + Clone {
        self.visits.iter().filter_map(|visit| Some((visit.machine, visit.cell?)))
    }

    /// Each step with its place and its times.
    pub fn itinerary(&self, plant: &Plant) -> impl Iterator<Item = (Visit, Operation)> + Clone {
        self.visits.iter().zip(self.route(plant).steps()).filter_map(|(&visit, mut step)| {
            Some((visit, step.find(|operation| operation.machine == visit.machine)?))
        })
    }
}

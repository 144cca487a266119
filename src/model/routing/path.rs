//! One way through the plant, with every step: those in cells, and those on shared machines.

use itertools::Itertools;

use crate::model::{CellId, Hosts, MachineId, Operation, PartId, Plant, Route};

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

    /// Without an order, its cell is the one that does most of its steps.
    pub fn of_visits(plant: &Plant, (part, route): (PartId, usize), share: f64, visits: Vec<Visit>) -> Self {
        let cells = visits.iter().filter_map(|visit| visit.cell);
        let moves = if plant.parts[part].ordered {
            cells.dedup().count().saturating_sub(1)
        } else {
            cells.clone().map(|home| cells.clone().filter(|&cell| cell != home).count()).min().unwrap_or(0)
        };
        Self { part, route, share, visits, moves }
    }

    /// Where no limit can bind, a part stays in each cell as long as it can, and at home if that is no worse.
    pub fn usual(plant: &Plant, hosts: &Hosts, part: PartId, home: CellId) -> Self {
        let route = plant.route(part).collect_vec();
        let moves = hosts.moves(plant, part, home);
        let stations: Vec<Station> = if plant.parts[part].ordered && hosts.lacking(home, &route) > 0 {
            let places = hosts.stays(&route).flat_map(|(cell, steps)| std::iter::repeat_n(cell, steps));
            route.iter().copied().zip(places).collect()
        } else {
            let away =
                |machine: MachineId| hosts.of(machine).first().copied().filter(|_| !hosts.has(home, machine));
            route.iter().map(|&machine| (machine, away(machine).unwrap_or(home))).collect()
        };
        Self::new(plant, (part, 0), stations.into_iter(), moves)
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

    /// Whether a lot comes to each step from another place. Each cell is a place, and so is each shared machine.
    pub fn trips(&self, plant: &Plant) -> impl Iterator<Item = bool> {
        let (visits, is_ordered) = (&self.visits, plant.parts[self.part].ordered);
        // Without an order it makes one for each machine outside its own place, and it does not matter when.
        let shared = visits.iter().filter(|visit| visit.cell.is_none()).count();
        let at_home = (visits.len() - shared - self.moves).max(usize::from(shared == visits.len()));
        visits.iter().enumerate().map(move |(step, here)| match visits[..step].last() {
            _ if !is_ordered => step >= at_home,
            Some(before) => before.cell != here.cell || here.cell.is_none() && before.machine != here.machine,
            None => false,
        })
    }

    /// A piece's changes of place.
    pub fn all_moves(&self, plant: &Plant) -> usize {
        self.trips(plant).filter(|&is_trip| is_trip).count()
    }

    /// Of these paths together, each times its volume.
    pub fn all_moves_of(plant: &Plant, paths: &[Self]) -> f64 {
        paths.iter().fold(0.0, |sum, path| sum + path.volume(plant) * path.all_moves(plant) as f64)
    }

    /// Each step with its place and its times.
    pub fn itinerary(&self, plant: &Plant) -> impl Iterator<Item = (Visit, Operation)> + Clone {
        self.visits.iter().zip(self.route(plant).steps()).filter_map(|(&visit, mut step)| {
            Some((visit, step.find(|operation| operation.machine == visit.machine)?))
        })
    }
}

//! The flows under the objective flow: shared machines are places, and work enters and leaves each line.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::model::{CellId, Cells, MachineId, Plant, Routing, Station, Visit};

/// What takes up a place on the grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Area {
    Cell(CellId),
    Shared(MachineId),
}

impl Area {
    pub fn name<'a>(self, plant: &'a Plant, cells: &'a Cells) -> &'a str {
        match self {
            Self::Cell(cell) => &cells[cell].name,
            Self::Shared(machine) => &plant.machines[machine].name,
        }
    }

    fn of(visit: &Visit) -> Self {
        visit.cell.map_or(Self::Shared(visit.machine), Self::Cell)
    }
}

/// The volume that comes to a station from outside its cell, and that leaves the cell after it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Ends {
    pub entering: f64,
    pub leaving: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Trips {
    /// They add up to all moves.
    pub(super) between: BTreeMap<(Area, Area), f64>,
    /// From one machine of a cell straight to another. A part that goes to a shared machine in between leaves the line.
    pub(super) inside: BTreeMap<(CellId, MachineId, MachineId), f64>,
    pub(super) ends: BTreeMap<Station, Ends>,
}

impl Trips {
    pub fn new(plant: &Plant, routing: &Routing) -> Self {
        let mut trips = Self::default();
        for path in routing.paths.iter().filter(|path| path.volume(plant) > 0.0) {
            if plant.parts[path.part].ordered {
                trips.add_route(&path.visits, path.volume(plant));
            } else {
                trips.add_errands(&path.visits, path.volume(plant));
            }
        }
        trips
    }

    fn add_route(&mut self, visits: &[Visit], volume: f64) {
        for pair in visits.iter().map(Area::of).dedup().tuple_windows() {
            *self.between.entry(pair).or_default() += volume;
        }
        for stay in visits.chunk_by(|a, b| a.cell == b.cell) {
            let Some(cell) = stay[0].cell else { continue };
            self.ends.entry((stay[0].machine, cell)).or_default().entering += volume;
            self.ends.entry((stay[stay.len() - 1].machine, cell)).or_default().leaving += volume;
            for (from, to) in stay.iter().map(|visit| visit.machine).dedup().tuple_windows() {
                *self.inside.entry((cell, from, to)).or_default() += volume;
            }
        }
    }

    /// A part without an order goes once from the cell that does most of its steps to each machine elsewhere.
    fn add_errands(&mut self, visits: &[Visit], volume: f64) {
        let areas = visits.iter().map(Area::of);
        let steps = |&area: &Area| {
            (matches!(area, Area::Cell(_)), areas.clone().filter(|&other| other == area).count())
        };
        let Some(home) = areas.clone().max_by_key(steps) else { return };
        for area in areas.filter(|&area| area != home) {
            *self.between.entry((home, area)).or_default() += volume;
        }
    }
}

//! What can be bought, and the routes that would gain from it.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use itertools::Itertools;

use crate::{
    error::{Error, Result, refuse},
    model::{CellId, Cells, Hosts, MachineId, PartId, Plant, quantum},
};

/// One more of a machine, for one cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Offer {
    pub machine: MachineId,
    pub cell: CellId,
}

/// Parts that take the same way and have moves to lose.
#[derive(Debug)]
pub(super) struct Trip {
    pub steps: Vec<MachineId>,
    pub ordered: bool,
    pub volume: f64,
    pub parts: Vec<PartId>,
}

impl Trip {
    /// The moves of one unit. A part without an order lives in the cell that lacks the fewest of its machines.
    pub fn moves(&self, hosts: &Hosts) -> usize {
        if self.ordered {
            return hosts.changes(&self.steps);
        }
        let homes = self.steps.iter().flat_map(|&machine| hosts.of(machine));
        homes.map(|&cell| hosts.lacking(cell, &self.steps)).min().unwrap_or(0)
    }
}

#[derive(Debug)]
pub(crate) struct Market {
    pub plant: Arc<Plant>,
    pub cells: Cells,
    /// No machine has a price, so each counts as 1.
    pub unpriced: bool,
    pub(super) hosts: Hosts,
    pub(super) trips: Vec<Trip>,
    pub(super) trips_of: IndexVec<MachineId, Vec<usize>>,
    pub(super) forced: Vec<Offer>,
    /// The least by which two plans can differ in cost, and in moves.
    pub(super) coin: f64,
    pub(super) grain: f64,
}

impl Market {
    pub fn new(plant: Arc<Plant>, cells: Cells) -> Result<Self> {
        let hosts = Hosts::new(&plant, &cells);
        let trips = trips(&plant, &hosts);
        let mut trips_of = index_vec![Vec::new(); plant.machines.len()];
        for (index, trip) in trips.iter().enumerate() {
            trip.steps.iter().unique().for_each(|&machine| trips_of[machine].push(index));
        }
        let prices = plant.cell_machines().filter_map(|machine| plant.machines[machine].cost).collect_vec();
        let mut market = Self {
            unpriced: prices.is_empty(),
            coin: quantum(prices.into_iter()),
            grain: quantum(trips.iter().map(|trip| trip.volume)),
            forced: Vec::new(),
            plant,
            cells,
            hosts,
            trips,
            trips_of,
        };
        market.forced = market.checked_forced()?;
        Ok(market)
    }

    fn checked_forced(&self) -> Result<Vec<Offer>> {
        let mut forced = Vec::new();
        for (id, cell) in self.cells.iter_enumerated() {
            let wanted = cell.forced.iter().filter(|&&machine| !self.hosts.has(id, machine)).collect_vec();
            if cell.space.is_some_and(|space| space < wanted.len()) {
                return Err(Error::Infeasible(format!(
                    "{} has no space for all that is forced on it",
                    cell.name
                )));
            }
            for &machine in wanted {
                let name = &self.plant.machines[machine].name;
                if self.price(machine).is_none() {
                    refuse!("{name} is forced on {} but has no price; give it a cost", cell.name);
                }
                if cell.forbidden.contains(&machine) {
                    refuse!("{name} is both forced on and forbidden for {}", cell.name);
                }
                forced.push(Offer { machine, cell: id });
            }
        }
        Ok(forced)
    }

    /// `None` for a machine that cannot be bought.
    pub fn price(&self, machine: MachineId) -> Option<f64> {
        if self.unpriced { Some(1.0) } else { self.plant.machines[machine].cost }
    }

    pub(super) fn cost(&self, offers: &[Offer]) -> f64 {
        offers.iter().filter_map(|offer| self.price(offer.machine)).fold(0.0, |sum, price| sum + price)
    }

    pub(super) fn sells(&self, offer: Offer) -> bool {
        self.price(offer.machine).is_some() && !self.cells[offer.cell].forbidden.contains(&offer.machine)
    }

    /// The most that a plan within this budget can cost, plus a sliver for rounding in sums of prices.
    pub(super) fn spendable(&self, budget: Option<f64>) -> f64 {
        let one_of_each: f64 = self.plant.cell_machines().filter_map(|machine| self.price(machine)).sum();
        let budget = budget.unwrap_or(f64::INFINITY).min(one_of_each * self.cells.len() as f64);
        ((budget / self.coin + 1e-6).floor() + 1e-4) * self.coin
    }
}

fn trips(plant: &Plant, hosts: &Hosts) -> Vec<Trip> {
    let mut trips: IndexMap<(Vec<MachineId>, bool), Trip> = IndexMap::new();
    for (id, part) in plant.parts.iter_enumerated().filter(|(_, part)| part.volume > 0.0) {
        let steps = if part.ordered { plant.route(id).dedup().collect() } else { plant.column(id) };
        let trip = Trip { steps, ordered: part.ordered, volume: 0.0, parts: Vec::new() };
        if trip.moves(hosts) > 0 {
            let trip = trips.entry((trip.steps.clone(), trip.ordered)).or_insert(trip);
            trip.volume += part.volume;
            trip.parts.push(id);
        }
    }
    trips.into_values().collect()
}

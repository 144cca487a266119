//! A set of purchases being put together, with its cost and the moves it leaves.

use index_vec::IndexVec;
use itertools::Itertools;

use super::market::{Market, Offer};
use crate::model::{CellId, Hosts, MachineId};

#[derive(Debug, Clone)]
pub(super) struct Basket<'a> {
    pub market: &'a Market,
    pub hosts: Hosts,
    pub bought: Vec<Offer>,
    pub cost: f64,
    pub space: IndexVec<CellId, usize>,
    /// The moves of one unit of each trip.
    pub trip_moves: Vec<usize>,
}

impl<'a> Basket<'a> {
    /// Nothing bought, not even what is forced.
    pub fn empty(market: &'a Market) -> Self {
        let machines = market.plant.machines.len();
        Self {
            market,
            hosts: market.hosts.clone(),
            bought: Vec::new(),
            cost: 0.0,
            space: market.cells.iter().map(|cell| cell.space.unwrap_or(machines).min(machines)).collect(),
            trip_moves: market.trips.iter().map(|trip| trip.moves(&market.hosts)).collect(),
        }
    }

    pub fn new(market: &'a Market) -> Self {
        Self::of(market, &market.forced)
    }

    pub fn of(market: &'a Market, offers: &[Offer]) -> Self {
        let mut basket = Self::empty(market);
        offers.iter().for_each(|&offer| basket.buy(offer));
        basket
    }

    pub fn moves(&self) -> f64 {
        let trips = self.market.trips.iter().zip(&self.trip_moves);
        trips.fold(0.0, |sum, (trip, &moves)| sum + trip.volume * moves as f64)
    }

    pub fn has(&self, offer: Offer) -> bool {
        self.hosts.has(offer.cell, offer.machine)
    }

    /// Whether offers for one cell fit its space.
    pub fn has_space_for(&self, bundle: &[Offer]) -> bool {
        bundle.first().is_some_and(|offer| bundle.len() <= self.space[offer.cell])
    }

    pub fn affords(&self, bundle: &[Offer], budget: f64) -> bool {
        self.has_space_for(bundle) && self.cost + self.market.cost(bundle) <= budget
    }

    pub fn buy(&mut self, offer: Offer) {
        self.hosts.add(offer.machine, offer.cell);
        self.bought.push(offer);
        self.space[offer.cell] -= 1;
        self.recount(offer);
    }

    pub fn put_back(&mut self, offer: Offer) {
        self.hosts.remove(offer.machine, offer.cell);
        self.bought.retain(|&other| other != offer);
        self.space[offer.cell] += 1;
        self.recount(offer);
    }

    fn recount(&mut self, changed: Offer) {
        self.cost = self.market.cost(&self.bought);
        for &trip in &self.market.trips_of[changed.machine] {
            self.trip_moves[trip] = self.market.trips[trip].moves(&self.hosts);
        }
    }

    /// The moves that these offers would remove.
    pub fn gain(&mut self, offers: &[Offer]) -> f64 {
        let market = self.market;
        offers.iter().for_each(|offer| self.hosts.add(offer.machine, offer.cell));
        let touched = offers.iter().map(|offer| &market.trips_of[offer.machine]).kmerge().dedup();
        let saved = |&index: &usize| {
            let trip = &market.trips[index];
            trip.volume * (self.trip_moves[index] - trip.moves(&self.hosts)) as f64
        };
        let gain = touched
            .filter(|&&index| self.trip_moves[index] > 0)
            .map(saved)
            .fold(0.0, |sum, saved| sum + saved);
        offers.iter().for_each(|offer| self.hosts.remove(offer.machine, offer.cell));
        gain
    }

    /// Puts back each unforced purchase that later ones have made useless.
    pub fn drop_useless(&mut self) {
        for offer in self.bought.clone().into_iter().filter(|offer| !self.market.forced.contains(offer)) {
            self.put_back(offer);
            if self.gain(&[offer]) > 0.0 {
                self.buy(offer);
            }
        }
    }

    /// The offers that would let a cell do all of these steps, if all are for sale.
    pub fn lacking(&self, cell: CellId, steps: &[MachineId]) -> Option<Vec<Offer>> {
        let offers = steps.iter().map(|&machine| Offer { machine, cell }).filter(|&offer| !self.has(offer));
        let offers = offers.sorted().dedup().collect_vec();
        offers.iter().all(|&offer| self.market.sells(offer)).then_some(offers)
    }
}

//! A set of purchases being put together, with its cost and the moves it leaves.

use index_vec::IndexVec;
use itertools::Itertools;

use super::problem::{Offer, PurchaseProblem};
use crate::{
    methods::Control,
    model::{CellId, Hosts, MachineId},
};

#[derive(Debug, Clone)]
pub(super) struct PartialPlan<'a> {
    pub problem: &'a PurchaseProblem,
    pub hosts: Hosts,
    pub bought: Vec<Offer>,
    pub cost: f64,
    pub space: IndexVec<CellId, usize>,
    /// The moves of one unit of each demand.
    pub unit_moves: Vec<usize>,
}

impl<'a> PartialPlan<'a> {
    /// Nothing bought, not even what is forced.
    pub fn empty(problem: &'a PurchaseProblem) -> Self {
        Self {
            problem,
            hosts: problem.hosts.clone(),
            bought: Vec::new(),
            cost: 0.0,
            space: problem.cells.indices().map(|cell| problem.space(cell)).collect(),
            unit_moves: problem.demands.iter().map(|demand| demand.moves(&problem.hosts)).collect(),
        }
    }

    pub fn new(problem: &'a PurchaseProblem) -> Self {
        Self::of(problem, &problem.forced)
    }

    pub fn of(problem: &'a PurchaseProblem, offers: &[Offer]) -> Self {
        let mut plan = Self::empty(problem);
        plan.buy_all(offers);
        plan
    }

    pub fn moves(&self) -> f64 {
        let demands = self.problem.demands.iter().zip(&self.unit_moves);
        demands.fold(0.0, |sum, (demand, &moves)| sum + demand.volume * moves as f64)
    }

    pub fn has(&self, offer: Offer) -> bool {
        self.hosts.has(offer.cell, offer.machine)
    }

    /// Whether offers for one cell fit its space.
    pub fn has_space_for(&self, bundle: &[Offer]) -> bool {
        bundle.first().is_some_and(|offer| bundle.len() <= self.space[offer.cell])
    }

    pub fn affords(&self, bundle: &[Offer], budget: f64) -> bool {
        self.has_space_for(bundle)
            && self.cost + self.problem.cost(bundle) <= budget
            && self.keeps_apart(bundle)
    }

    /// Whether offers for one cell meet no machine that they must be apart from, there or among themselves.
    pub fn keeps_apart(&self, bundle: &[Offer]) -> bool {
        let is_there = |offer: Offer| self.has(offer) || bundle.contains(&offer);
        !bundle.iter().any(|&offer| self.problem.rivals(offer).any(is_there))
    }

    pub fn buy(&mut self, offer: Offer) {
        self.buy_all(&[offer]);
    }

    pub fn buy_all(&mut self, offers: &[Offer]) {
        for &offer in offers {
            self.hosts.add(offer.machine, offer.cell);
            self.bought.push(offer);
            self.space[offer.cell] -= 1;
        }
        offers.iter().map(|offer| offer.machine).sorted().dedup().for_each(|machine| self.recount(machine));
    }

    pub fn put_back(&mut self, offer: Offer) {
        self.hosts.remove(offer.machine, offer.cell);
        self.bought.retain(|&other| other != offer);
        self.space[offer.cell] += 1;
        self.recount(offer.machine);
    }

    fn recount(&mut self, changed: MachineId) {
        self.cost = self.problem.cost(&self.bought);
        for &demand in &self.problem.demands_of[changed] {
            self.unit_moves[demand] = self.problem.demands[demand].moves(&self.hosts);
        }
    }

    /// The moves that these offers would remove.
    pub fn gain(&mut self, offers: &[Offer]) -> f64 {
        let problem = self.problem;
        offers.iter().for_each(|offer| self.hosts.add(offer.machine, offer.cell));
        let touched = offers.iter().map(|offer| &problem.demands_of[offer.machine]).kmerge().dedup();
        let saved = |&index: &usize| {
            let demand = &problem.demands[index];
            demand.volume * (self.unit_moves[index] - demand.moves(&self.hosts)) as f64
        };
        let gain = touched
            .filter(|&&index| self.unit_moves[index] > 0)
            .map(saved)
            .fold(0.0, |sum, saved| sum + saved);
        offers.iter().for_each(|offer| self.hosts.remove(offer.machine, offer.cell));
        gain
    }

    /// Puts back each unforced purchase that later ones have made useless.
    pub fn drop_useless(&mut self, control: &Control) {
        let unforced = self.bought.clone().into_iter().filter(|offer| !self.problem.forced.contains(offer));
        for offer in unforced.take_while(|_| !control.stopped()) {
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
        offers.iter().all(|&offer| self.problem.sells(offer)).then_some(offers)
    }
}

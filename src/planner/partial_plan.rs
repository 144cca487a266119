//! A set of purchases being put together, with its cost and the moves it leaves.

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::{
    explanation::{PartValues, Stage},
    frontier::Candidate,
    problem::{Demand, Offer, PurchaseProblem},
};
use crate::{
    methods::{Control, placing::Shift},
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
    pub fn of(problem: &'a PurchaseProblem, offers: &[Offer]) -> Self {
        let mut plan = Self {
            problem,
            hosts: problem.hosts.clone(),
            bought: Vec::new(),
            cost: 0.0,
            space: problem.cells.indices().map(|cell| problem.space(cell)).collect(),
            unit_moves: problem.demands.iter().map(|demand| demand.moves(&problem.hosts)).collect(),
        };
        plan.buy(offers);
        plan
    }

    /// The demands that still have moves, each with its index.
    pub fn moving(&self) -> impl Iterator<Item = (usize, &'a Demand)> {
        self.problem.demands.iter().enumerate().filter(|demand| self.unit_moves[demand.0] > 0)
    }

    pub fn candidate(&self) -> Candidate {
        let value = self
            .moving()
            .fold(0.0, |sum, (index, demand)| sum + demand.volume * self.unit_moves[index] as f64);
        Candidate {
            figures: None,
            shifts: self.bought.iter().map(Offer::shift).collect(),
            cost: self.cost,
            value,
            placement: None,
        }
    }

    pub fn values(&self) -> PartValues {
        let parts = &self.problem.plant.parts;
        let mut values = index_vec![0.0; parts.len()];
        for (index, demand) in self.moving() {
            demand
                .parts
                .iter()
                .for_each(|&part| values[part] = parts[part].volume * self.unit_moves[index] as f64);
        }
        values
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

    pub fn buy(&mut self, offers: &[Offer]) {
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
    pub fn removes(&mut self, offers: &[Offer]) -> f64 {
        let problem = self.problem;
        offers.iter().for_each(|offer| self.hosts.add(offer.machine, offer.cell));
        let touched = offers.iter().map(|offer| &problem.demands_of[offer.machine]).kmerge().dedup();
        let gain = touched.filter(|&&index| self.unit_moves[index] > 0).fold(0.0, |sum, &index| {
            let demand = &problem.demands[index];
            sum + demand.volume * (self.unit_moves[index] - demand.moves(&self.hosts)) as f64
        });
        offers.iter().for_each(|offer| self.hosts.remove(offer.machine, offer.cell));
        gain
    }

    /// Puts back each unforced purchase that later ones have made useless.
    pub fn drop_useless(&mut self, control: &Control) {
        let unforced = self.bought.clone().into_iter().filter(|offer| !self.problem.forced.contains(offer));
        for offer in unforced.take_while(|_| !control.stopped()) {
            self.put_back(offer);
            if self.removes(&[offer]) > 0.0 {
                self.buy(&[offer]);
            }
        }
    }

    /// The offers that would let a cell do all of these steps, if all are for sale.
    pub fn lacking(&self, cell: CellId, steps: &[MachineId]) -> Option<Vec<Offer>> {
        let offers = steps.iter().map(|&machine| Offer { machine, cell }).filter(|&offer| !self.has(offer));
        let offers = offers.sorted().dedup().collect_vec();
        offers.iter().all(|&offer| self.problem.sells(offer)).then_some(offers)
    }

    /// The fewest of the offers `left` with which this one helps some part.
    fn with_partners(&mut self, offer: Offer, left: &[Offer]) -> Vec<Offer> {
        let Self { problem, hosts, unit_moves, .. } = self;
        let moving = problem.demands_of[offer.machine].iter().filter(|&&index| unit_moves[index] > 0);
        let groups = moving.map(|&index| &problem.demands[index]).filter_map(|demand| {
            let mut group =
                left.iter().copied().filter(|other| demand.steps.contains(&other.machine)).collect_vec();
            group.iter().for_each(|other| hosts.add(other.machine, other.cell));
            let fewest = demand.moves(hosts);
            group.retain(|other| {
                hosts.remove(other.machine, other.cell);
                let needed = demand.moves(hosts) > fewest;
                if needed {
                    hosts.add(other.machine, other.cell);
                }
                needed
            });
            group.iter().for_each(|other| hosts.remove(other.machine, other.cell));
            group.contains(&offer).then_some(group)
        });
        groups.min_by_key(Vec::len).unwrap_or(vec![offer])
    }
}

impl Stage for PartialPlan<'_> {
    fn groups(&mut self, left: &[Shift], control: &Control) -> Vec<(f64, Vec<Shift>)> {
        let left = Offer::all(left);
        let rated = |&offer: &Offer| {
            let alone = self.removes(&[offer]);
            let group = if alone > 0.0 { vec![offer] } else { self.with_partners(offer, &left) };
            (if alone > 0.0 { alone } else { self.removes(&group) }, group.iter().map(Offer::shift).collect())
        };
        left.iter().take_while(|_| !control.stopped()).map(rated).collect()
    }

    fn gain(&mut self, group: &[Shift]) -> f64 {
        self.removes(&Offer::all(group))
    }

    fn carry_out(&mut self, group: &[Shift]) -> PartValues {
        self.buy(&Offer::all(group));
        self.values()
    }
}

//! The fewest moves within the machines' limits, by column generation over paths, for copies that may be moved.
//!
//! A full station gets a price, and each part takes its cheapest path at those prices. Whatever the prices,
//! what the parts pay less the price of all limits is a lower bound on the moves; at the right ones it is exact.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use ndarray::Array2;

use super::{
    basis::{Basis, UNLIMITED},
    instance::{RoutingInstance, Task},
    pricer::{Column, PathPricer, Site, Sites, Stop},
};
use crate::model::{MachineId, PartId};

/// The copies of a machine in one cell.
pub(crate) type Copies = u16;

/// Far more than any solution has needed; it only keeps rounding errors from cycling for ever.
const MOST_ROUNDS: usize = 5000;

#[derive(Debug, Clone)]
pub(crate) struct Router<'a> {
    pub(super) instance: &'a RoutingInstance,
    pub(super) sites: Sites,
    pub(super) basis: Basis<'a>,
    pub(super) pricer: PathPricer,
    /// What each part pays on its cheapest path.
    cheapest: IndexVec<PartId, f64>,
    /// The parts for which that may no longer hold.
    stale: FixedBitSet,
    /// The parts whose paths may run through stations that are gone.
    displaced: FixedBitSet,
    /// Rows of such stations. They are free again once no path names them.
    closed: Vec<u32>,
}

impl<'a> Router<'a> {
    /// Every machine that a part may use must be placed before solving.
    pub fn new(instance: &'a RoutingInstance, cells: usize) -> Self {
        let mut all = FixedBitSet::with_capacity(instance.jobs.len());
        all.insert_range(..);
        Self {
            instance,
            sites: index_vec![Vec::new(); instance.users.len()],
            basis: Basis::new(instance),
            pricer: PathPricer::new(cells),
            cheapest: index_vec![0.0; instance.jobs.len()],
            stale: all.clone(),
            displaced: all,
            closed: Vec::new(),
        }
    }

    pub fn instance(&self) -> &'a RoutingInstance {
        self.instance
    }

    /// Sets the copies of a machine in each cell.
    pub fn place(&mut self, machine: MachineId, copies: &[Copies]) {
        let mut sites = self.kept_sites(machine, copies);
        let gone = self.sites[machine].iter().filter(|old| !sites.contains(old) && old.row != UNLIMITED);
        self.closed.extend(gone.map(|old| old.row));
        for site in &mut sites {
            if self.instance.throughput[machine] > 0.0 {
                site.row = self.basis.limit(site.row, machine, copies[site.cell as usize].into());
            }
        }
        self.sites[machine] = sites;
        for set in [&mut self.stale, &mut self.displaced] {
            set.extend(self.instance.users[machine].iter().map(|part| part.index()));
        }
    }

    /// The sites of these copies: with their rows where they have one, and otherwise unlimited.
    fn kept_sites(&self, machine: MachineId, copies: &[Copies]) -> Vec<Site> {
        let site = |(cell, _): (u32, &Copies)| {
            let known = self.sites[machine].iter().find(|site| site.cell == cell);
            known.copied().unwrap_or(Site { cell, row: UNLIMITED })
        };
        (0..).zip(copies).filter(|entry| *entry.1 > 0).map(site).collect()
    }

    /// After solving: a lower bound on the moves if these machines stood otherwise, at the present prices.
    /// It takes a fraction of the time that solving again would.
    pub fn bound_if(&mut self, changes: &[(MachineId, &[Copies])]) -> f64 {
        let instance = self.instance;
        let mut bound = self.bound();
        let mut present = Vec::new();
        for &(machine, copies) in changes {
            let sites = self.kept_sites(machine, copies);
            bound += self.sites[machine].iter().map(|site| self.basis.dual_term(site.row)).sum::<f64>();
            let term = |site: &Site| self.basis.price(site.row) * f64::from(copies[site.cell as usize]);
            bound -= (1.0 + Basis::SLACK) * sites.iter().map(term).sum::<f64>();
            present.push(std::mem::replace(&mut self.sites[machine], sites));
            self.stale.extend(instance.users[machine].iter().map(|part| part.index()));
        }
        for part in self.stale.ones().map(PartId::new) {
            bound += self.pricer.cost(instance, &self.sites, part, charge(&self.basis)) - self.cheapest[part];
        }
        self.stale.clear();
        changes.iter().zip(present).for_each(|(change, sites)| self.sites[change.0] = sites);
        bound
    }

    /// After solving: the moves, as the prices prove them.
    pub fn bound(&self) -> f64 {
        self.cheapest.iter().sum::<f64>() - self.basis.dual_total()
    }

    /// After solving: the moves of the paths.
    pub fn moves(&self) -> f64 {
        self.basis.moves()
    }

    /// After solving: what a part pays in moves and for its load.
    pub fn paid(&self, part: PartId) -> f64 {
        self.cheapest[part]
    }

    /// After solving: the cell of each step of a part's main path.
    pub fn cells_of(&self, part: PartId) -> impl Iterator<Item = usize> {
        self.basis.key(part).stops.iter().map(|stop| stop.site.cell as usize)
    }

    /// After solving, by machine and cell: the volume that passes on to or from other steps, and the load.
    pub fn usage(&self, cells: usize) -> Array2<(f64, f64)> {
        let mut usage = Array2::from_elem((self.sites.len(), cells), (0.0, 0.0));
        for (part, job) in self.instance.jobs.iter_enumerated() {
            let stops = self.basis.key(part).stops;
            for (index, stop) in stops.iter().enumerate() {
                let neighbours = u8::from(index > 0) + u8::from(index + 1 < stops.len());
                let at = [self.instance.tasks[stop.task as usize].machine.index(), stop.site.cell as usize];
                usage[at].0 += job.volume * (0.01 + f64::from(neighbours));
            }
        }
        for (machine, sites) in self.sites.iter_enumerated() {
            for site in sites.iter().filter(|site| site.row != UNLIMITED) {
                usage[[machine.index(), site.cell as usize]].1 = self.basis.rows[site.row as usize].load;
            }
        }
        usage
    }

    /// Returns the fewest moves, unless `give_up` accepts one of the lower bounds found on the way.
    pub fn solve(&mut self, mut give_up: impl FnMut(f64) -> bool) -> Option<f64> {
        self.reroute_displaced();
        for round in 1..=MOST_ROUNDS {
            let gainers = self.reprice();
            if give_up(self.bound()) {
                return None;
            }
            // Raising penalties now and then in any case means that no stall can leave a station overloaded.
            let raised = (gainers.is_empty() || round % 50 == 0) && self.basis.raise_penalties();
            if gainers.is_empty() && !raised {
                break;
            }
            for part in gainers {
                let cost = self.pricer.cost(self.instance, &self.sites, part, charge(&self.basis));
                if is_gain(self.instance, self.basis.paid(part), cost) {
                    self.basis.enter(part, self.found(part));
                }
                self.stale.insert(part.index());
            }
        }
        Some(self.basis.moves())
    }

    pub(super) fn found(&self, part: PartId) -> Column<Vec<Stop>> {
        self.pricer.path(self.instance.jobs[part].ordered)
    }

    /// Gives a new path to each part that has lost a station, at the prices that held before.
    fn reroute_displaced(&mut self) {
        let Self { instance, sites, basis, .. } = self;
        let stands = |path: Column<&[Stop]>| {
            path.stops
                .iter()
                .all(|stop| sites[instance.tasks[stop.task as usize].machine].contains(&stop.site))
        };
        basis.keep_splits(stands);
        for part in self.displaced.ones().map(PartId::new) {
            if basis.key(part).stops.is_empty() || !stands(basis.key(part)) {
                self.pricer.cost(instance, sites, part, charge(basis));
                basis.set_key(part, self.pricer.path(instance.jobs[part].ordered).view());
            }
        }
        self.displaced.clear();
        self.closed.drain(..).for_each(|row| basis.close(row));
        basis.restore();
    }

    /// Brings `cheapest` up to date. Returns the parts with a cheaper path than theirs, first those that shed the
    /// most load for the fewest moves.
    fn reprice(&mut self) -> Vec<PartId> {
        let instance = self.instance;
        for machine in self.basis.take_repriced() {
            self.stale.extend(instance.users[machine].iter().map(|part| part.index()));
        }
        let mut gainers = Vec::new();
        for part in self.stale.ones().map(PartId::new) {
            let paid = self.basis.paid(part);
            let cost = if paid > 0.0 {
                self.pricer.cost(instance, &self.sites, part, charge(&self.basis))
            } else {
                0.0
            };
            self.cheapest[part] = cost;
            if is_gain(self.instance, paid, cost) {
                let charges = paid - self.basis.key(part).changes as f64 * instance.jobs[part].volume;
                gainers.push(((paid - cost) / charges.max(f64::MIN_POSITIVE), part));
            }
        }
        self.stale.clear();
        gainers.sort_by(|a, b| b.0.total_cmp(&a.0));
        gainers.into_iter().map(|gainer| gainer.1).collect()
    }
}

fn charge(basis: &Basis) -> impl Fn(Stop, &Task) -> f64 {
    |stop, task| basis.price(stop.site.row) * task.load
}

/// A price that should be 0 may be a rounding error instead, and chasing it would never end.
fn is_gain(instance: &RoutingInstance, paid: f64, cost: f64) -> bool {
    cost < paid * (1.0 - 1e-10) - 1e-14 * instance.volume
}

//! Column generation for one branch of the proof: seeks prices that show it holds nothing better.

use itertools::Itertools;

use super::{
    cpu::Cpu,
    exact_pricing::Pricing,
    heuristic_pricing::Priced,
    incumbent::Incumbent,
    master::{Column, Master, Prices, amounts},
    pricing::Pricer,
    set::Set,
};
use crate::methods::{Control, rules::Rules};

pub(super) enum Verdict {
    /// Another round is needed.
    Open,
    /// No better grouping keeps this branch's rules.
    Closed,
    /// Prices cannot close it. These cells, in these amounts, weigh too much; none if the LP failed.
    Stuck(Vec<(Column, f64)>),
}

/// With more classes of part, one LP takes longer than anyone waits; the centre alone gives the bound.
const MOST_LP_CLASSES: usize = 1500;
/// A centre that has not come to rest by now only drifts.
const MOST_CENTRE_ROUNDS: usize = 500;
/// The best cells of a round are much alike, so more would swell the LP for little.
const CELLS_PER_ROUND: usize = 40;
/// Every round prices each known cell, so beyond this many those far from a profit are forgotten.
const MOST_COLUMNS: usize = 4000;

pub(super) struct Relaxation {
    pub rules: Rules,
    /// No grouping in this branch weighs more.
    pub bound: f64,
    pub columns: Vec<Column>,
    master: Option<Master>,
    centre: Prices,
    rounds: usize,
    /// Whether the centre is still moving. Once it rests, the LP takes over.
    centring: bool,
    /// Boxstep stabilisation (Marsten): how far below the centre a price may go.
    box_width: f64,
    /// The total price that the last, narrower box ended at.
    narrower_total: f64,
    /// The nodes that exact pricing may spend on one subtree: for a proof, and for a mere bound.
    patience: usize,
    bound_patience: usize,
}

impl Relaxation {
    pub fn root(incumbent: &Incumbent, columns: Vec<Column>) -> Self {
        let instance = &incumbent.instance;
        Self {
            rules: incumbent.rules.clone(),
            bound: instance.total,
            columns: [incumbent.columns(), columns].concat(),
            master: None,
            centre: incumbent.fair_prices(),
            rounds: 0,
            centring: true,
            box_width: 0.015 * instance.total / (instance.machines + instance.classes.len()) as f64,
            bound_patience: 200,
            narrower_total: f64::INFINITY,
            patience: 1_000_000_000 / (instance.classes.len() + 10 * instance.machines),
        }
    }

    /// The part of this branch in which two machines share a cell, or do not.
    pub fn child(&self, pair: [usize; 2], together: bool) -> Self {
        let rules = self.rules.and(pair, together);
        Self {
            columns: self.columns.iter().filter(|column| column.keeps(&rules)).cloned().collect(),
            rules,
            master: None,
            centre: self.centre.clone(),
            rounds: 0,
            box_width: self.box_width / 2.0,
            narrower_total: f64::INFINITY,
            ..*self
        }
    }

    pub fn round<const W: usize>(&mut self, incumbent: &Incumbent, cpu: Cpu, control: &Control) -> Verdict {
        if incumbent.closes(self.bound) {
            return Verdict::Closed;
        }
        self.rounds += 1;
        // A proof may be far off, so now and then the bound is brought up to date.
        let bound_due = self.rounds >= 32 && self.rounds.is_power_of_two();
        let verdict = if self.centring || bound_due {
            self.centre_round::<W>(incumbent, bound_due, cpu, control);
            Verdict::Open
        } else {
            self.master_round::<W>(incumbent, cpu, control)
        };
        if incumbent.closes(self.bound) { Verdict::Closed } else { verdict }
    }

    fn centre_round<const W: usize>(
        &mut self,
        incumbent: &Incumbent,
        bound_due: bool,
        cpu: Cpu,
        control: &Control,
    ) {
        let (rules, lambda) = (self.rules.clone(), incumbent.lambda);
        self.centre.recentre(&self.columns, lambda, &rules, incumbent.weight + 0.5 * incumbent.step);
        let prices = self.centre.clone();
        let pricer = Pricer::<W>::new(&incumbent.instance, &rules, lambda, &prices, cpu);
        let peaks = self.local_optima(&pricer, lambda, control);
        let new = self.unknown(&pricer, &peaks[..peaks.partition_point(|peak| peak.0 > 0.0)]);
        let rests = new.is_empty() || self.rounds > MOST_CENTRE_ROUNDS;
        self.columns.extend(new);
        if rests || bound_due {
            self.improve_bound(
                &pricer,
                allowance(incumbent, &pricer).max(1.2 * most_per_machine(&peaks)),
                control,
            );
            self.forget(lambda);
        }
        self.centring = (self.centring && !rests) || incumbent.instance.classes.len() > MOST_LP_CLASSES;
        self.master = None;
    }

    /// The best of these cells that are not yet columns.
    fn unknown<const W: usize>(&self, pricer: &Pricer<W>, cells: &[Priced<W>]) -> Vec<Column> {
        let columns = cells.iter().map(|priced| pricer.column(priced.1));
        columns.filter(|column| !self.columns.contains(column)).take(CELLS_PER_ROUND).collect()
    }

    fn forget(&mut self, lambda: f64) {
        if self.columns.len() > MOST_COLUMNS {
            self.columns
                .sort_by_cached_key(|column| (-column.profit(lambda, &self.centre)).max(0.0).to_bits());
            self.columns.truncate(MOST_COLUMNS);
        }
    }

    fn master_round<const W: usize>(
        &mut self,
        incumbent: &Incumbent,
        cpu: Cpu,
        control: &Control,
    ) -> Verdict {
        let (rules, lambda) = (self.rules.clone(), incumbent.lambda);
        let master = self
            .master
            .take()
            .or_else(|| Master::solve(&self.floor(), &rules, &self.columns, lambda, control));
        let Some(master) = master else { return Verdict::Stuck(Vec::new()) };
        let prices = master.prices(&rules);
        let pricer = Pricer::<W>::new(&incumbent.instance, &rules, lambda, &prices, cpu);
        let total = prices.total(&rules);
        let allowed = allowance(incumbent, &pricer);
        // While the total is too high, only cells that could change that by much are worth a round.
        let relevant = allowed.max(-0.1 * incumbent.room(total) / rules.machines() as f64);
        let mut found = self.local_optima(&pricer, lambda, control);
        found.retain(|&(profit, cell)| profit > relevant * cell.len() as f64);
        if found.is_empty() && incumbent.closes(total) {
            match pricer.price_exactly(allowed, self.patience, control) {
                Pricing::Clear => return Verdict::Closed,
                Pricing::Found(cells) => found = cells,
                Pricing::GaveUp => {
                    self.bound_patience = self.bound_patience.max(self.patience / 10);
                    self.improve_bound(&pricer, 2.0 * allowed, control);
                    (self.master, self.patience) = (Some(master), self.patience.saturating_mul(4));
                    return Verdict::Open;
                }
            }
        }
        let new = self.unknown(&pricer, &found);
        if !new.is_empty() {
            self.master = self.admit(master, new, lambda, allowed, control);
            return Verdict::Open;
        }
        // The least total is convex in the box's width: once widening stops helping, it never will again.
        if std::mem::replace(&mut self.narrower_total, total) > total + 0.1 * incumbent.step {
            self.box_width *= 2.0;
            return Verdict::Open;
        }
        self.improve_bound(&pricer, 2.0 * relevant, control);
        let tight = self.columns.iter().filter(|column| column.profit(lambda, &prices) > -1e-4).collect_vec();
        let amounts = amounts(&incumbent.instance, &rules, &tight, lambda, control).unwrap_or_default();
        Verdict::Stuck(tight.into_iter().cloned().zip(amounts).filter(|pair| pair.1 > 1e-6).collect())
    }

    fn floor(&self) -> Prices {
        Prices {
            machines: self.centre.machines.iter().map(|price| price - self.box_width).collect(),
            classes: self
                .centre
                .classes
                .iter()
                .map(|price| (price - self.box_width).max(self.rules.lowest_part_price()))
                .collect(),
            cell: -self.box_width * *self.rules.sizes.end() as f64,
        }
    }

    /// Climbs from each machine, and from the known cells that are closest to a profit.
    fn local_optima<const W: usize>(
        &self,
        pricer: &Pricer<W>,
        lambda: f64,
        control: &Control,
    ) -> Vec<Priced<W>> {
        let rated = self.columns.iter().map(|column| (column.profit(lambda, pricer.prices), column));
        let closest = rated.k_largest_by(3 * self.rules.machines(), |a, b| a.0.total_cmp(&b.0));
        let starts = closest
            .map(|(_, column)| Set::of(column.machines.iter().copied()))
            .chain(pricer.mates.iter().copied());
        pricer.price_heuristically(
            &starts.unique().filter(|start| start.len() <= *self.rules.sizes.end()).collect_vec(),
            control,
        )
    }

    /// Adds each cell that still pays after those before it. `None` if the LP must be solved afresh.
    fn admit(
        &mut self,
        mut master: Master,
        new: Vec<Column>,
        lambda: f64,
        allowed: f64,
        control: &Control,
    ) -> Option<Master> {
        for (index, column) in new.into_iter().enumerate().take_while(|_| !control.stopped()) {
            if index == 0
                || column.profit(lambda, &master.prices(&self.rules)) > allowed * column.machines.len() as f64
            {
                self.columns.push(column);
                master = master.add(self.columns.last()?, lambda, control)?;
            }
        }
        Some(master)
    }

    /// Lowers the bound step by step, by showing that no cell earns more than so much per machine.
    fn improve_bound<const W: usize>(&mut self, pricer: &Pricer<W>, mut least: f64, control: &Control) {
        let total = pricer.prices.total(&self.rules);
        let machines = self.rules.machines() as f64;
        while total + 1.001 * least * machines < self.bound {
            let allowed = least.max((self.bound - total) / machines / 3.0);
            match pricer.price_exactly(allowed, self.bound_patience, control) {
                Pricing::Clear => self.bound = total + allowed * machines,
                Pricing::Found(cells) => {
                    least = 1.2 * most_per_machine(&cells);
                    self.columns.extend(self.unknown(pricer, &cells));
                }
                Pricing::GaveUp => {
                    self.bound_patience = self.bound_patience.saturating_mul(4);
                    return;
                }
            }
        }
    }
}

fn most_per_machine<const W: usize>(cells: &[Priced<W>]) -> f64 {
    cells.iter().map(|&(profit, cell)| profit / cell.len() as f64).fold(0.0, f64::max)
}

/// A profit per machine that is too small to keep a branch open.
fn allowance<const W: usize>(incumbent: &Incumbent, pricer: &Pricer<W>) -> f64 {
    let room = incumbent.room(pricer.prices.total(pricer.rules));
    0.9 * (if room > 0.0 { room } else { 0.1 * incumbent.step }) / pricer.rules.machines() as f64
}

//! Column generation for one branch of the proof: seeks prices that show it holds nothing better.

use itertools::Itertools;

use super::{
    cpu::Cpu,
    incumbent::Incumbent,
    master::{Column, Master, Prices, amounts},
    pricing::Pricer,
    set::Set,
};
use crate::methods::{Control, rules::Rules, search::knob};

pub(super) enum Verdict {
    /// Another round is needed.
    Open,
    /// No better grouping keeps this branch's rules.
    Closed,
    /// Prices cannot close it. These cells, in these amounts, weigh too much; none if the LP failed.
    Stuck(Vec<(Column, f64)>),
}

pub(super) struct Relaxation {
    pub rules: Rules,
    /// No grouping in this branch weighs more.
    pub bound: f64,
    columns: Vec<Column>,
    master: Option<Master>,
    centre: Prices,
    /// How far below the centre a price may go.
    reach: f64,
    /// The total price that the last, narrower reach ended at.
    narrower_total: f64,
    /// Exact pricing has proved too long to finish at one go.
    hard: bool,
}

pub static mut T: [f64; 8] = [0.0; 8];
#[allow(unsafe_code)]
pub fn timed<R>(i: usize, f: impl FnOnce() -> R) -> R {
    let t = std::time::Instant::now();
    let r = f();
    unsafe {
        T[i] += t.elapsed().as_secs_f64();
        T[i + 4] += 1.0;
    }
    r
}

impl Relaxation {
    pub fn root(incumbent: &Incumbent, columns: Vec<Column>) -> Self {
        let instance = &incumbent.instance;
        Self {
            rules: incumbent.rules.clone(),
            bound: instance.total,
            columns: [incumbent.columns(), columns].concat(),
            master: None,
            centre: incumbent.fair_prices(knob("TH", 0.5)),
            reach: knob("RE", 0.25) * instance.total
                / (instance.machines + instance.kinds.len()) as f64
                / 2.0,
            narrower_total: f64::INFINITY,
            hard: false,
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
            reach: self.reach / 2.0,
            narrower_total: f64::INFINITY,
            ..*self
        }
    }

    fn floor(&self) -> Prices {
        let lowest = if self.rules.needs_both { f64::NEG_INFINITY } else { 0.0 };
        Prices {
            machines: self.centre.machines.iter().map(|price| price - self.reach).collect(),
            kinds: self.centre.kinds.iter().map(|price| (price - self.reach).max(lowest)).collect(),
            cell: -self.reach * *self.rules.sizes.end() as f64,
        }
    }

    pub fn round<const W: usize>(&mut self, incumbent: &Incumbent, cpu: Cpu, control: &Control) -> Verdict {
        if incumbent.closes(self.bound) {
            return Verdict::Closed;
        }
        let (rules, lambda) = (&self.rules, incumbent.lambda);
        let master = self
            .master
            .take()
            .or_else(|| timed(0, || Master::solve(&self.floor(), rules, &self.columns, lambda, control)));
        let Some(mut master) = master else { return Verdict::Stuck(Vec::new()) };
        let prices = master.prices(rules);
        let (total, machines) = (prices.total(rules), rules.machines() as f64);
        let pricer = Pricer::<W>::new(&incumbent.instance, rules, lambda, &prices, cpu);
        // Profits this small cannot keep the branch open.
        let allowed = 0.9 * incumbent.room(total).max(0.1 * incumbent.step) / machines;
        let tight = self.columns.iter().filter(|column| column.profit(lambda, &prices) > -1e-6);
        let starts =
            tight.map(|column| Set::of(column.machines.iter().copied())).chain(pricer.mates.iter().copied());
        let starts = starts.unique().filter(|start| start.len() <= *rules.sizes.end()).collect_vec();
        let mut found = timed(1, || pricer.climb_from(&starts, control));
        let relevant = if incumbent.closes(total) {
            allowed
        } else {
            allowed.max(-incumbent.room(total) / machines * 0.1)
        };
        found.retain(|&(profit, cell)| profit > relevant * cell.len() as f64);
        if found.is_empty() && incumbent.closes(total) {
            let exhausted = timed(2, || pricer.exhaust(allowed, usize::MAX, control));
            self.bound = self.bound.min(total + exhausted.most_per_machine * machines);
            found = exhausted.found;
        }
        if knob("V", 0.0) > 1.0 {
            eprintln!(
                "reach {:.3} room {:.4} cols {} found {} best {:.3}",
                self.reach,
                incumbent.room(total),
                self.columns.len(),
                found.len(),
                found.first().map_or(0.0, |f| f.0)
            );
        }
        if incumbent.closes(self.bound) {
            return Verdict::Closed;
        }
        let known = self.columns.len();
        if knob("INC", 0.0) > 0.0 {
            for (_, cell) in found.into_iter().take(knob("NC", 40.0) as usize) {
                let column = pricer.column(cell);
                if column.profit(lambda, &master.prices(rules)) > allowed * cell.len() as f64 {
                    let Some(next) = timed(3, || master.add(&column, lambda)) else { return Verdict::Open };
                    master = next;
                    self.columns.push(column);
                }
            }
            if self.columns.len() > known {
                self.master = Some(master);
                return Verdict::Open;
            }
        } else if !found.is_empty() {
            self.columns.extend(
                found.into_iter().take(knob("NC", 40.0) as usize).map(|(_, cell)| pricer.column(cell)),
            );
            return Verdict::Open;
        }
        // The least total is convex in the reach: once widening stops helping, it never will again.
        if std::mem::replace(&mut self.narrower_total, total) > total + 0.1 * incumbent.step {
            self.reach *= 2.0;
            return Verdict::Open;
        }
        let tight = self.columns.iter().filter(|column| column.profit(lambda, &prices) > -1e-4).collect_vec();
        let amounts = amounts(&incumbent.instance, rules, &tight, lambda, control).unwrap_or_default();
        Verdict::Stuck(tight.into_iter().cloned().zip(amounts).filter(|pair| pair.1 > 1e-6).collect())
    }

    pub fn into_columns(self) -> Vec<Column> {
        self.columns
    }
}

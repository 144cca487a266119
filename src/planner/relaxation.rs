//! A lower bound on the moves of any plan, by Lagrangian relaxation.
//!
//! Each step may use any machine still for sale, but pays a multiplier for it, which is that machine's income in a
//! knapsack. Whatever the multipliers, what the routes pay less the knapsack's income is at most the moves of the
//! best plan.

use ndarray::Array2;

use super::{
    knapsack::{self, KnapsackItem},
    partial_plan::PartialPlan,
    problem::{Demand, Offer, PurchaseProblem},
};
use crate::model::routing::lesser;

pub(super) struct Relaxation {
    cells: usize,
    /// For each step of each demand, a multiplier for each cell. Those of demand `t` start at step `starts[t]`.
    prices: Vec<f64>,
    starts: Vec<usize>,
    /// For each step of each demand, the cell that it runs in.
    places: Vec<usize>,
    /// By machine and cell: 1 where it is for sale, and what it costs beyond any multiplier (0 or infinite).
    for_sale: Array2<f64>,
    barrier: Array2<f64>,
    income: Array2<f64>,
    share: Array2<f64>,
    /// The cheapest path to each step of one demand, by cell.
    reached: Vec<f64>,
    /// Sorted by cell.
    pub items: Vec<KnapsackItem>,
}

const NOWHERE: usize = usize::MAX;

impl Relaxation {
    /// They take 32 MB.
    const MOST_MULTIPLIERS: usize = 4_000_000;

    /// `None` if the multipliers would not fit in memory.
    pub fn new(problem: &PurchaseProblem) -> Option<Self> {
        let (cells, mut steps) = (problem.cells.len(), 0);
        let starts = problem.demands.iter().map(|demand| (steps, steps += demand.steps.len()).0).collect();
        let table = || Array2::zeros((problem.plant.machines.len(), cells));
        (steps * cells <= Self::MOST_MULTIPLIERS).then(|| Self {
            cells,
            prices: vec![0.0; steps * cells],
            starts,
            places: vec![NOWHERE; steps],
            for_sale: table(),
            barrier: table(),
            income: table(),
            share: table(),
            reached: Vec::new(),
            items: Vec::new(),
        })
    }

    /// Sets which offers are still `open`, which must be sorted by cell.
    pub fn restrict(&mut self, plan: &PartialPlan, open: &[Offer]) {
        self.for_sale.fill(0.0);
        self.barrier.fill(f64::INFINITY);
        self.share.fill(0.0);
        for machine in plan.problem.plant.machines.indices() {
            plan.hosts.of(machine).iter().for_each(|&cell| self.barrier[Offer { machine, cell }.at()] = 0.0);
        }
        self.items.clear();
        for &offer in open {
            (self.for_sale[offer.at()], self.barrier[offer.at()]) = (1.0, 0.0);
            self.items.push(KnapsackItem::new(offer, plan.problem.cost(&[offer])));
        }
    }

    /// The bound at the present multipliers, with `money` left and at most `machines` more.
    pub fn bound(&mut self, plan: &PartialPlan, money: f64, machines: usize) -> f64 {
        self.income.fill(0.0);
        let paid: f64 = plan.moving().map(|(index, demand)| self.shortest_path(index, demand)).sum();
        self.items.iter_mut().for_each(|item| item.income = self.income[item.offer.at()]);
        let income = knapsack::solve(&mut self.items, |offer| plan.space[offer.cell].min(machines), money);
        self.items.iter().for_each(|item| self.share[item.offer.at()] = item.share);
        paid - income
    }

    /// By dynamic programming over cells. Returns the path's cost.
    fn shortest_path(&mut self, index: usize, demand: &Demand) -> f64 {
        let (cells, start) = (self.cells, self.starts[index]);
        self.reached.clear();
        self.reached.resize((demand.steps.len() + 1) * cells, 0.0);
        let mut cheapest = 0.0;
        for (step, machine) in demand.steps.iter().enumerate() {
            let prices = &self.prices[(start + step) * cells..][..cells];
            let for_sale = row(&self.for_sale, machine.index());
            let barrier = row(&self.barrier, machine.index());
            let income =
                &mut self.income.as_slice_mut().unwrap_or_default()[machine.index() * cells..][..cells];
            let (before, here) = self.reached[step * cells..][..2 * cells].split_at_mut(cells);
            // Without an order, a part stays at home, and any step can be done elsewhere for one move.
            let by_a_move = if demand.ordered { cheapest + demand.volume } else { f64::INFINITY };
            let elsewhere = if demand.ordered { f64::INFINITY } else { demand.volume };
            cheapest = f64::INFINITY;
            for cell in 0..cells {
                income[cell] += prices[cell];
                here[cell] = lesser(before[cell], by_a_move)
                    + lesser(prices[cell] * for_sale[cell] + barrier[cell], elsewhere);
                cheapest = lesser(cheapest, here[cell]);
            }
        }
        let mut cell = NOWHERE;
        for (step, machine) in demand.steps.iter().enumerate().rev() {
            let here = &self.reached[(step + 1) * cells..][..cells];
            if cell == NOWHERE || demand.ordered {
                let best =
                    (1..cells).fold(0, |best, other| if here[other] < here[best] { other } else { best });
                cell = if cell == NOWHERE || here[best] + demand.volume < here[cell] { best } else { cell };
            }
            let pays = self.for_sale[[machine.index(), cell]] > 0.0
                && (demand.ordered || self.prices[(start + step) * cells + cell] < demand.volume);
            self.places[start + step] = if pays { cell } else { NOWHERE };
        }
        cheapest
    }

    /// A multiplier should rise where a step uses more of a machine than the knapsack takes.
    pub fn each_slope(&mut self, plan: &PartialPlan, mut visit: impl FnMut(&mut f64, f64, f64)) {
        for (index, demand) in plan.moving() {
            for (step, machine) in (self.starts[index]..).zip(&demand.steps) {
                let prices =
                    self.prices[step * self.cells..].iter_mut().zip(row(&self.share, machine.index()));
                for (cell, (price, share)) in prices.enumerate() {
                    visit(price, f64::from(u8::from(cell == self.places[step])) - share, demand.volume);
                }
            }
        }
    }
}

fn row(table: &Array2<f64>, index: usize) -> &[f64] {
    &table.as_slice().unwrap_or_default()[index * table.ncols()..][..table.ncols()]
}

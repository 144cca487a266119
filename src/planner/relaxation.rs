//! A lower bound on the moves of any plan, by Lagrangian relaxation.
//!
//! Each demand may use any machine still for sale, but pays a toll for it; the buyer collects the tolls of
//! the machines bought. Whatever the tolls, what the demands spend less what the buyer can collect is
//! at most the moves of the best plan. Subgradient steps raise the tolls where they are worth most.

use ndarray::Array2;

use super::{
    knapsack::{KnapsackItem, collect},
    partial_plan::PartialPlan,
    problem::{Offer, PurchaseProblem},
};

pub(super) struct Relaxation {
    cells: usize,
    /// For each step of each demand, a toll for each cell. Those of demand `t` start at step `starts[t]`.
    tolls: Vec<f64>,
    starts: Vec<usize>,
    /// For each step of each demand, the cell that it runs in.
    places: Vec<usize>,
    /// By machine and cell: 1 where it is for sale, and what it costs beyond any toll (0 or infinite).
    for_sale: Array2<f64>,
    barrier: Array2<f64>,
    income: Array2<f64>,
    share: Array2<f64>,
    /// The cheapest way to each step of one demand, by cell.
    reached: Vec<f64>,
    /// Sorted by cell.
    pub items: Vec<KnapsackItem>,
}

const NOWHERE: usize = usize::MAX;

impl Relaxation {
    const MOST_TOLLS: usize = 4_000_000;

    /// `None` if the tolls would not fit in memory.
    pub fn new(problem: &PurchaseProblem) -> Option<Self> {
        let (cells, mut steps) = (problem.cells.len(), 0);
        let starts = problem.demands.iter().map(|demand| (steps, steps += demand.steps.len()).0).collect();
        let table = || Array2::zeros((problem.plant.machines.len(), cells));
        (steps * cells <= Self::MOST_TOLLS).then(|| Self {
            cells,
            tolls: vec![0.0; steps * cells],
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
        for machine in plan.problem.plant.machines.indices() {
            plan.hosts
                .of(machine)
                .iter()
                .for_each(|cell| self.barrier[[machine.index(), cell.index()]] = 0.0);
        }
        self.items.clear();
        for &offer in open {
            (self.for_sale[at(offer)], self.barrier[at(offer)]) = (1.0, 0.0);
            self.items.push(KnapsackItem::new(offer, plan.problem.cost(&[offer])));
        }
    }

    /// The bound at the present tolls, with `money` left and at most `machines` more.
    pub fn bound(&mut self, plan: &PartialPlan, money: f64, machines: usize) -> f64 {
        self.income.fill(0.0);
        let travelling = (0..self.starts.len()).filter(|&demand| plan.unit_moves[demand] > 0);
        let spent: f64 = travelling.map(|demand| self.travel(plan.problem, demand)).sum();
        self.items.iter_mut().for_each(|item| item.income = self.income[at(item.offer)]);
        spent - collect(&mut self.items, |offer| plan.space[offer.cell].min(machines), money)
    }

    /// Finds a demand's cheapest way and returns its cost.
    fn travel(&mut self, problem: &PurchaseProblem, index: usize) -> f64 {
        let demand = &problem.demands[index];
        let cells = self.cells;
        let start = self.starts[index];
        self.reached.clear();
        self.reached.resize((demand.steps.len() + 1) * cells, 0.0);
        let mut cheapest = 0.0;
        for (step, machine) in demand.steps.iter().enumerate() {
            let tolls = &self.tolls[(start + step) * cells..][..cells];
            let for_sale = row(&self.for_sale, machine.index());
            let barrier = row(&self.barrier, machine.index());
            let income =
                &mut self.income.as_slice_mut().unwrap_or_default()[machine.index() * cells..][..cells];
            let (before, here) = self.reached[step * cells..][..2 * cells].split_at_mut(cells);
            let (by_a_move, most_fare) = if demand.ordered {
                (cheapest + demand.volume, f64::INFINITY)
            } else {
                (f64::INFINITY, demand.volume)
            };
            cheapest = f64::INFINITY;
            for cell in 0..cells {
                income[cell] += tolls[cell];
                here[cell] = lesser(before[cell], by_a_move)
                    + lesser(tolls[cell] * for_sale[cell] + barrier[cell], most_fare);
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
                && (demand.ordered || self.tolls[(start + step) * cells + cell] < demand.volume);
            self.places[start + step] = if pays { cell } else { NOWHERE };
        }
        cheapest
    }

    /// Moves the tolls so as to gain about `rise` in the bound. Returns false if none would move.
    pub fn step(&mut self, plan: &PartialPlan, rise: f64) -> bool {
        self.share.fill(0.0);
        self.items.iter_mut().for_each(|item| self.share[at(item.offer)] = std::mem::take(&mut item.share));
        let mut length = 0.0;
        self.each_slope(plan, |toll, slope, volume| {
            length += if slope > 0.0 || *toll > 0.0 { volume * slope * slope } else { 0.0 };
        });
        if length > 1e-12 * rise {
            self.each_slope(plan, |toll, slope, volume| {
                *toll = (*toll + rise / length * volume * slope).max(0.0)
            });
        }
        length > 1e-12 * rise
    }

    /// A toll should rise where a demand uses more of a machine than the buyer takes.
    fn each_slope(&mut self, plan: &PartialPlan, mut visit: impl FnMut(&mut f64, f64, f64)) {
        let demands = plan.problem.demands.iter().zip(&self.starts).zip(&plan.unit_moves);
        for ((demand, &start), _) in demands.filter(|&(_, &moves)| moves > 0) {
            for (step, machine) in (start..).zip(&demand.steps) {
                let tolls = self.tolls[step * self.cells..].iter_mut().zip(row(&self.share, machine.index()));
                for (cell, (toll, share)) in tolls.enumerate() {
                    visit(toll, f64::from(u8::from(cell == self.places[step])) - share, demand.volume);
                }
            }
        }
    }
}

fn at(offer: Offer) -> [usize; 2] {
    [offer.machine.index(), offer.cell.index()]
}

fn row(table: &Array2<f64>, index: usize) -> &[f64] {
    &table.as_slice().unwrap_or_default()[index * table.ncols()..][..table.ncols()]
}

/// Faster than `f64::min`, as there is no NaN to look out for.
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

//! A lower bound on the moves of any plan, by Lagrangian relaxation.
//!
//! Each trip may use any machine still for sale, but pays a toll for it; the buyer collects the tolls of
//! the machines bought. Whatever the tolls, what the trips spend less what the buyer can collect is
//! at most the moves of the best plan. Subgradient steps raise the tolls where they are worth most.

use ndarray::Array2;

use super::{
    basket::Basket,
    buyer::{Lot, collect},
    market::{Market, Offer},
};

pub(super) struct Relaxation {
    cells: usize,
    /// For each step of each trip, a toll for each cell. Those of trip `t` start at step `starts[t]`.
    tolls: Vec<f64>,
    starts: Vec<usize>,
    /// For each step of each trip, the cell that it runs in.
    places: Vec<usize>,
    /// By machine and cell: 1 where it is for sale, and what it costs beyond any toll (0 or infinite).
    for_sale: Array2<f64>,
    barrier: Array2<f64>,
    income: Array2<f64>,
    share: Array2<f64>,
    /// The cheapest way to each step of one trip, by cell.
    reached: Vec<f64>,
    /// Sorted by cell.
    pub lots: Vec<Lot>,
}

const NOWHERE: usize = usize::MAX;

impl Relaxation {
    const MOST_TOLLS: usize = 4_000_000;

    /// `None` if the tolls would not fit in memory.
    pub fn new(market: &Market) -> Option<Self> {
        let (cells, mut steps) = (market.cells.len(), 0);
        let starts = market.trips.iter().map(|trip| (steps, steps += trip.steps.len()).0).collect();
        let table = || Array2::zeros((market.plant.machines.len(), cells));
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
            lots: Vec::new(),
        })
    }

    /// Sets which offers are still `open`, which must be sorted by cell.
    pub fn restrict(&mut self, basket: &Basket, open: &[Offer]) {
        self.for_sale.fill(0.0);
        self.barrier.fill(f64::INFINITY);
        for machine in basket.market.plant.machines.indices() {
            basket
                .hosts
                .of(machine)
                .iter()
                .for_each(|cell| self.barrier[[machine.index(), cell.index()]] = 0.0);
        }
        self.lots.clear();
        for &offer in open {
            (self.for_sale[at(offer)], self.barrier[at(offer)]) = (1.0, 0.0);
            self.lots.push(Lot::new(offer, basket.market.cost(&[offer])));
        }
    }

    /// The bound at the present tolls, with `money` left and at most `machines` more.
    pub fn bound(&mut self, basket: &Basket, money: f64, machines: usize) -> f64 {
        self.income.fill(0.0);
        let travelling = (0..self.starts.len()).filter(|&trip| basket.trip_moves[trip] > 0);
        let spent: f64 = travelling.map(|trip| self.travel(basket.market, trip)).sum();
        self.lots.iter_mut().for_each(|lot| lot.income = self.income[at(lot.offer)]);
        spent - collect(&mut self.lots, |offer| basket.space[offer.cell].min(machines), money)
    }

    /// Finds a trip's cheapest way and returns its cost.
    fn travel(&mut self, market: &Market, index: usize) -> f64 {
        let trip = &market.trips[index];
        let cells = self.cells;
        let start = self.starts[index];
        self.reached.clear();
        self.reached.resize((trip.steps.len() + 1) * cells, 0.0);
        let mut cheapest = 0.0;
        for (step, machine) in trip.steps.iter().enumerate() {
            let tolls = &self.tolls[(start + step) * cells..][..cells];
            let for_sale = row(&self.for_sale, machine.index());
            let barrier = row(&self.barrier, machine.index());
            let income =
                &mut self.income.as_slice_mut().unwrap_or_default()[machine.index() * cells..][..cells];
            let (before, here) = self.reached[step * cells..][..2 * cells].split_at_mut(cells);
            let (by_a_move, most_fare) = if trip.ordered {
                (cheapest + trip.volume, f64::INFINITY)
            } else {
                (f64::INFINITY, trip.volume)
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
        for (step, machine) in trip.steps.iter().enumerate().rev() {
            let here = &self.reached[(step + 1) * cells..][..cells];
            if cell == NOWHERE || trip.ordered {
                let best =
                    (1..cells).fold(0, |best, other| if here[other] < here[best] { other } else { best });
                cell = if cell == NOWHERE || here[best] + trip.volume < here[cell] { best } else { cell };
            }
            let pays = self.for_sale[[machine.index(), cell]] > 0.0
                && (trip.ordered || self.tolls[(start + step) * cells + cell] < trip.volume);
            self.places[start + step] = if pays { cell } else { NOWHERE };
        }
        cheapest
    }

    /// Moves the tolls so as to gain about `rise` in the bound. Returns false if none would move.
    pub fn step(&mut self, basket: &Basket, rise: f64) -> bool {
        self.share.fill(0.0);
        self.lots.iter_mut().for_each(|lot| self.share[at(lot.offer)] = std::mem::take(&mut lot.share));
        let mut length = 0.0;
        self.each_slope(basket, |toll, slope, volume| {
            length += if slope > 0.0 || *toll > 0.0 { volume * slope * slope } else { 0.0 };
        });
        if length > 1e-12 * rise {
            self.each_slope(basket, |toll, slope, volume| {
                *toll = (*toll + rise / length * volume * slope).max(0.0)
            });
        }
        length > 1e-12 * rise
    }

    /// A toll should rise where a trip uses more of a machine than the buyer takes.
    fn each_slope(&mut self, basket: &Basket, mut visit: impl FnMut(&mut f64, f64, f64)) {
        let trips = basket.market.trips.iter().zip(&self.starts).zip(&basket.trip_moves);
        for ((trip, &start), _) in trips.filter(|&(_, &moves)| moves > 0) {
            for (step, machine) in (start..).zip(&trip.steps) {
                let tolls = self.tolls[step * self.cells..].iter_mut().zip(row(&self.share, machine.index()));
                for (cell, (toll, share)) in tolls.enumerate() {
                    visit(toll, f64::from(u8::from(cell == self.places[step])) - share, trip.volume);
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

//! Simulated annealing over swaps of two places.

use std::collections::HashSet;

use itertools::{Itertools, iproduct};
use ndarray::Array2;

use super::Grid;
use crate::{
    methods::{Control, Random},
    model::Place,
};

/// Geometric cooling, in stages that each cool by about 3%.
const STAGES: usize = 100;
/// The first and the last temperature, as shares of what a random swap changes.
const HOT: f64 = 0.3;
const COLD: f64 = 0.01;

pub(super) fn run(grid: &Grid, swaps: usize, mut random: Random, control: &Control) -> Vec<Place> {
    let mut floor = Floor::new(grid, &mut random);
    let open = floor.open.len();
    let mut pick = || (random.below(open), random.below(open), random.unit());
    let typical = (0..200).map(|_| pick()).map(|(a, b, _)| floor.change(a, b).abs()).sum::<f64>() / 200.0;
    let (mut best, mut least, mut travel) = (floor.places.clone(), 0.0, 0.0);
    for stage in 0..=STAGES {
        let cooling = (COLD / HOT).powf(stage as f64 / STAGES as f64);
        let temperature = if stage < STAGES { typical * HOT * cooling } else { 0.0 };
        for swap in 0..=swaps / STAGES {
            if swap % 256 == 0 && control.stopped() {
                return best;
            }
            let (a, b, chance) = pick();
            let change = floor.change(a, b);
            if change < 0.0 || change < 10.0 * temperature && chance < (-change / temperature).exp() {
                floor.swap(a, b);
                travel += change;
                if travel < least {
                    least = travel;
                    best.clone_from(&floor.places);
                }
            }
        }
    }
    best
}

/// Travel is a sum over rows plus a sum over columns, so a swap is judged in constant time.
struct Floor<'a> {
    grid: &'a Grid,
    places: Vec<Place>,
    /// The places that no cell is fixed to, each with its cell.
    open: Vec<(Place, Option<usize>)>,
    /// For each cell, its travel up and down if it stood in each row, then sideways if it stood in each column.
    travel: Array2<f64>,
}

impl<'a> Floor<'a> {
    fn new(grid: &'a Grid, random: &mut Random) -> Self {
        let taken: HashSet<&Place> = grid.fixed.iter().flatten().collect();
        let all = iproduct!(0..grid.rows, 0..grid.columns).map(|(row, column)| Place { row, column });
        let mut open = all.filter(|place| !taken.contains(place)).map(|place| (place, None)).collect_vec();
        let mut places = grid.fixed.iter().map(|fixed| fixed.unwrap_or_default()).collect_vec();
        for (cell, index) in grid.fixed.iter().positions(Option::is_none).zip(random.order(open.len())) {
            (places[cell], open[index].1) = (open[index].0, Some(cell));
        }
        let mut travel = Array2::zeros([places.len(), grid.rows + grid.columns]);
        for (mut travel, others) in travel.rows_mut().into_iter().zip(&grid.weights.neighbours) {
            for &(other, weight) in others {
                travel.iter_mut().zip(gaps(grid, places[other])).for_each(|(sum, gap)| *sum += weight * gap);
            }
        }
        Self { grid, places, open, travel }
    }

    fn change(&self, a: usize, b: usize) -> f64 {
        let ((here, one), (there, other)) = (self.open[a], self.open[b]);
        let at = |cell: usize, place: Place| {
            self.travel[[cell, place.row]] + self.travel[[cell, self.grid.rows + place.column]]
        };
        let moving = |cell: Option<usize>| cell.map_or(0.0, |cell| at(cell, there) - at(cell, here));
        // Each was counted as arriving where the other still stands.
        let mutual = one.zip(other).map_or(0.0, |(one, other)| self.grid.weights.between(one, other));
        moving(one) - moving(other) + 2.0 * mutual * here.distance(there) as f64
    }

    fn swap(&mut self, a: usize, b: usize) {
        let ((here, one), (there, other)) = (self.open[a], self.open[b]);
        (self.open[a].1, self.open[b].1) = (other, one);
        let shifts =
            gaps(self.grid, there).zip(gaps(self.grid, here)).map(|(new, old)| new - old).collect_vec();
        for (cell, place, sign) in [(one, there, 1.0), (other, here, -1.0)] {
            let Some(cell) = cell else { continue };
            self.places[cell] = place;
            for &(neighbour, weight) in &self.grid.weights.neighbours[cell] {
                let travel = self.travel.row_mut(neighbour).into_slice().unwrap_or_default();
                travel.iter_mut().zip(&shifts).for_each(|(sum, shift)| *sum += sign * weight * shift);
            }
        }
    }
}

/// How far a place is from each row, then from each column.
fn gaps(grid: &Grid, place: Place) -> impl Iterator<Item = f64> {
    let rows = (0..grid.rows).map(move |row| row.abs_diff(place.row));
    rows.chain((0..grid.columns).map(move |column| column.abs_diff(place.column))).map(|gap| gap as f64)
}

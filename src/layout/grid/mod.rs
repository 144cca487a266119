//! The places of cells on a grid with the least travel.

mod anneal;
mod around;
mod proof;

use std::time::Duration;

use rayon::prelude::*;

use super::weights::{MOST_EXACT, Weights};
use crate::{
    methods::{Control, Random},
    model::Place,
};

/// Keeps a small grid from using all of a generous time limit.
const MOST_TRIES: usize = 16;
/// With so few places, the proof mends a poor start sooner than more tries would.
const SOON_PROVEN: usize = 12;
/// Of the time limit, what annealing is planned to take on one core.
const ANNEALING_SHARE: f64 = 0.25;

/// Cells, counted from 0, and at least as many places.
#[derive(Debug, Clone)]
pub(super) struct Grid {
    pub rows: usize,
    pub columns: usize,
    pub weights: Weights,
    /// For each cell, the place that it must have. No two are the same.
    pub fixed: Vec<Option<Place>>,
}

impl Grid {
    pub fn travel(&self, places: &[Place]) -> f64 {
        self.weights
            .pairs()
            .fold(0.0, |sum, (a, b, weight)| sum + weight * places[a].distance(places[b]) as f64)
    }

    /// The best places found, and whether they are proven.
    pub fn arrange(&self, seed: u64, time_limit: Duration, control: &Control) -> (Vec<Place>, bool) {
        if let Some(places) = self.fixed.iter().copied().collect() {
            return (places, true);
        }
        let (tries, swaps) = self.effort(time_limit);
        let tries = (0..tries).into_par_iter().map(|stream| {
            let places = anneal::run(self, swaps, Random::new(seed, stream), control);
            (self.travel(&places), stream, places)
        });
        let best = tries.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (travel, _, places) = best.unwrap_or_default();
        // No flow can go less far than next door.
        let (places, proven) =
            if travel <= self.weights.total() { (places, true) } else { self.prove(places, control) };
        (self.upright(places), proven)
    }

    /// How many tries of how many swaps. Annealing that is cut short is worthless, so it is sized to the limit,
    /// and by an estimate, as the clock would give each computer another answer.
    fn effort(&self, time_limit: Duration) -> (usize, usize) {
        let neighbours = 2.0 * self.weights.pairs().count() as f64 / self.fixed.len() as f64;
        let nanoseconds_a_swap = 40.0 + 0.1 * neighbours * (self.rows + self.columns + 8) as f64;
        let affordable = (ANNEALING_SHARE * time_limit.as_secs_f64() * 1e9 / nanoseconds_a_swap) as usize;
        let wanted = (self.rows * self.columns).saturating_pow(3).saturating_mul(30);
        let is_small = self.rows * self.columns <= SOON_PROVEN;
        let tries = if is_small { 1 } else { (affordable / wanted).clamp(2, MOST_TRIES) };
        (tries, wanted.min(affordable / tries))
    }

    /// Improves on `places` until they are proven, if the grid is small enough and time allows.
    pub fn prove(&self, places: Vec<Place>, control: &Control) -> (Vec<Place>, bool) {
        if self.rows * self.columns <= MOST_EXACT {
            proof::run(self, places, control)
        } else {
            (places, false)
        }
    }

    /// Of four mirror images, the one with the first cells nearest to the top left.
    fn upright(&self, mut places: Vec<Place>) -> Vec<Place> {
        let mut mirror = |size: usize, axis: fn(&mut Place) -> &mut usize| {
            let given: Vec<usize> = places.iter_mut().map(|place| *axis(place)).collect();
            if given.iter().map(|at| size - 1 - at).lt(given.iter().copied()) {
                places.iter_mut().map(axis).for_each(|at| *at = size - 1 - *at);
            }
        };
        if self.fixed.iter().all(Option::is_none) {
            mirror(self.rows, |place| &mut place.row);
            mirror(self.columns, |place| &mut place.column);
        }
        places
    }
}

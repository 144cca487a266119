//! Places for a few items around the others, which stay. It is quick enough for every key press.

use itertools::{Itertools, iproduct};

use super::Grid;
use crate::model::Place;

/// With no more ways than these to fill the free places, all are tried.
const MOST_WAYS: usize = 5040;

impl Grid {
    /// The places, and whether they are proven.
    pub fn around_fixed(&self) -> (Vec<Place>, bool) {
        let places = iproduct!(0..self.rows, 0..self.columns).map(|(row, column)| Place { row, column });
        let mut free = places.filter(|&place| !self.fixed.contains(&Some(place))).collect_vec();
        let loose = self.fixed.iter().filter(|place| place.is_none()).count();
        let filled = |taken: &[Place]| {
            let mut taken = taken.iter().copied();
            self.fixed.iter().filter_map(|fixed| fixed.or_else(|| taken.next())).collect_vec()
        };
        let travel = |taken: &[Place]| self.travel(&filled(taken));
        if (0..loose).fold(1, |ways: usize, taken| ways.saturating_mul(free.len() - taken)) <= MOST_WAYS {
            let ways = free.iter().copied().permutations(loose).map(|way| (travel(&way), way));
            return (filled(&ways.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1), true);
        }
        // Pairwise exchange, as in CRAFT.
        let (mut least, mut before) = (travel(&free), f64::INFINITY);
        while least < before {
            before = least;
            for (a, b) in iproduct!(0..loose, 0..free.len()).filter(|pair| pair.0 < pair.1) {
                free.swap(a, b);
                match travel(&free) {
                    less if less < least => least = less,
                    _ => free.swap(a, b),
                }
            }
        }
        (filled(&free), false)
    }
}

//! Quick pricing: hill climbing over sets of machines, from many starts.

use itertools::Itertools;
use rayon::prelude::*;

use super::{pricing::Pricer, set::Set};
use crate::methods::Control;

impl<const W: usize> Pricer<'_, W> {
    /// The distinct local optima reached from `starts`, best first, with their profits.
    pub fn climb_from(&self, starts: &[Set<W>], control: &Control) -> Vec<(f64, Set<W>)> {
        let climb = |&start: &Set<W>| {
            self.cpu.run(
                #[inline(always)]
                || self.climb(start),
            )
        };
        let peaks: Vec<_> =
            starts.par_iter().with_min_len(8).filter(|_| !control.stopped()).filter_map(climb).collect();
        peaks.into_iter().unique_by(|peak| peak.1).sorted_by(|a, b| b.0.total_cmp(&a.0)).collect()
    }

    #[inline(always)]
    fn climb(&self, mut cell: Set<W>) -> Option<(f64, Set<W>)> {
        let (least, most) = self.rules.sizes.clone().into_inner();
        let mut profit = self.profit(cell);
        while cell.len() < least {
            (profit, cell) = self.best_addition(cell, most)?;
        }
        loop {
            let (added, removed) = (self.best_addition(cell, most), self.best_removal(cell));
            let mut next = better(added, removed.filter(|(_, smaller)| smaller.len() >= least));
            if next.is_none_or(|(next, _)| next <= profit) {
                let swapped = removed.and_then(|(_, smaller)| self.best_addition(smaller, most));
                next = swapped.filter(|(_, swapped)| swapped.len() >= least);
            }
            match next {
                Some(next) if next.0 > profit => (profit, cell) = next,
                _ => return Some((profit, cell)),
            }
        }
    }

    #[inline(always)]
    fn best_addition(&self, cell: Set<W>, most: usize) -> Option<(f64, Set<W>)> {
        let mut best = None;
        for unit in self.rules.units.iter().filter(|unit| !cell.contains(unit[0])) {
            let larger = cell | self.mates[unit[0]];
            if larger.len() <= most && !self.rivals[unit[0]].meets(cell) {
                best = better(best, Some((self.profit(larger), larger)));
            }
        }
        best
    }

    #[inline(always)]
    fn best_removal(&self, cell: Set<W>) -> Option<(f64, Set<W>)> {
        let mut best = None;
        for machine in cell.iter() {
            let smaller = cell - self.mates[machine];
            best = better(best, Some((self.profit(smaller), smaller)));
        }
        best
    }
}

#[inline(always)]
fn better<T>(a: Option<(f64, T)>, b: Option<(f64, T)>) -> Option<(f64, T)> {
    match (&a, &b) {
        (Some(first), Some(second)) if second.0 > first.0 => b,
        _ => a.or(b),
    }
}

//! Heuristic pricing: hill climbing over sets of machines, from many starts.

use itertools::Itertools;
use rayon::prelude::*;

use super::{pricing::Pricer, set::Set};
use crate::methods::Control;

/// A set of machines and its profit.
pub(super) type Priced<const W: usize> = (f64, Set<W>);

impl<const W: usize> Pricer<'_, W> {
    /// The distinct local optima reached from `starts`, best first.
    pub fn price_heuristically(&self, starts: &[Set<W>], control: &Control) -> Vec<Priced<W>> {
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
    fn climb(&self, mut cell: Set<W>) -> Option<Priced<W>> {
        let least = *self.rules.sizes.start();
        let mut gains = vec![0.0; self.instance.machines];
        while cell.len() < least {
            cell = self.best_change(cell, true, &mut gains)?.1;
        }
        let mut profit = self.profit(cell);
        loop {
            let added = self.best_change(cell, true, &mut gains);
            let removed = self.best_change(cell, false, &mut gains);
            let mut next = better(added, removed.filter(|(_, smaller)| smaller.len() >= least));
            if next.is_none_or(|(next, _)| next <= profit) {
                let swapped = removed.and_then(|(_, smaller)| self.best_change(smaller, true, &mut gains));
                next = swapped.filter(|(_, swapped)| swapped.len() >= least);
            }
            // Priced afresh, so that rounding cannot make a circle look like a climb.
            match next.map(|(_, next)| (self.profit(next), next)) {
                Some(next) if next.0 > profit => (profit, cell) = next,
                _ => return Some((profit, cell)),
            }
        }
    }

    /// The best cell with one unit more, or one less. One pass over the parts prices every lone machine.
    #[inline(always)]
    fn best_change(&self, cell: Set<W>, adding: bool, gains: &mut [f64]) -> Option<Priced<W>> {
        let candidates = if adding { self.everything - cell } else { cell };
        let (sign, size) = if adding { (1.0, cell.len() + 1) } else { (-1.0, cell.len() - 1) };
        let mut untouched = 0.0;
        gains.fill(0.0);
        for class in &self.classes {
            let without = class.profit((class.machines & cell).len(), size);
            let with = without + sign * class.per_one;
            if with > 0.0 || without > 0.0 {
                untouched += without.max(0.0);
                (class.machines & candidates)
                    .iter()
                    .for_each(|machine| gains[machine] += with.max(0.0) - without.max(0.0));
            }
        }
        let (base, mut best): (f64, Option<Priced<W>>) = (self.machine_profit(cell), None);
        for machine in candidates.iter() {
            let changed = if adding { cell | self.mates[machine] } else { cell - self.mates[machine] };
            if adding && (changed.len() > *self.rules.sizes.end() || self.rivals[machine].meets(cell)) {
                continue;
            }
            let flow = self
                .instance
                .flow
                .as_ref()
                .map_or(0.0, |flow| cell.iter().map(|other| flow[[machine, other]]).sum());
            let parts = untouched + gains[machine];
            let mut profit = base + sign * (flow - self.prices.machines[machine]) + parts;
            let lacks_a_part =
                self.rules.needs_both && parts < 1e-9 && best.is_none_or(|best| profit > best.0);
            if changed.len() != size || lacks_a_part {
                profit = self.profit(changed);
            }
            best = better(best, Some((profit, changed)));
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

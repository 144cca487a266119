//! What a plan's machines would do, taken a few at a time.

use itertools::Itertools;

use super::{
    frontier::Candidate,
    greedy,
    placement_model::PlacementModel,
    problem::{Offer, PurchaseProblem, Relocation},
    purchases::Purchase,
};
use crate::{
    methods::{
        Control,
        placing::{Placement, PlacementRules, Routed, Shift},
    },
    model::{CellId, PartId},
};

/// A routed plan, taken apart.
pub(super) struct Appraisal<'a> {
    problem: &'a PurchaseProblem,
    rules: PlacementRules,
    after: Routed<'a>,
    /// Purchases first.
    shifts: Vec<Shift>,
}

impl<'a> Appraisal<'a> {
    pub fn new(
        problem: &'a PurchaseProblem,
        yard: &'a PlacementModel,
        candidate: &Candidate,
    ) -> Option<Self> {
        let (rules, _) = yard.rules(problem, 0.0);
        let after = Routed::new(&yard.instance, &rules, candidate.placement.clone()?, &Control::default())?;
        let bought = candidate.offers.iter().map(|offer| Shift {
            machine: offer.machine,
            from: None,
            to: Some(offer.cell.index()),
        });
        let moved = candidate
            .relocations
            .iter()
            .map(|moved| Shift::between(moved.machine, moved.from.index(), moved.to.index()));
        let mut appraisal = Self { problem, rules, after, shifts: bought.chain(moved).collect() };
        if yard.regroups() {
            appraisal.name_the_bought();
        }
        Some(appraisal)
    }

    /// In new cells, any copy of a type could be the bought one. It is the one that would be missed least.
    fn name_the_bought(&mut self) {
        let mut owned = self.after.clone();
        for index in 0..self.shifts.len() {
            let machine = self.shifts[index].machine;
            let without = |cell: usize| {
                Some((self.with(&owned, [Shift { machine, from: Some(cell), to: None }])?, cell))
            };
            let options = owned.placement.hosts(machine).filter_map(without);
            if let Some((fewer, cell)) = options.min_by(|a, b| a.0.moves.total_cmp(&b.0.moves)) {
                (owned, self.shifts[index].to) = (fewer, Some(cell));
            }
        }
    }

    fn with(&self, from: &Routed<'a>, shifts: impl IntoIterator<Item = Shift>) -> Option<Routed<'a>> {
        let mut placement = from.placement.clone();
        shifts.into_iter().for_each(|shift| placement.apply(shift));
        from.changed(&self.rules, placement, f64::INFINITY, &Control::default())
    }

    /// Where the owned copies stand before anything is bought or moved.
    pub fn before(&self) -> Placement {
        let mut placement = self.after.placement.clone();
        self.shifts.iter().for_each(|shift| placement.apply(shift.reversed()));
        placement
    }

    /// Each purchase that an owned copy from another cell could replace at no cost in moves, with that cell.
    pub fn idle_copies(&self, control: &Control) -> Vec<Relocation> {
        let (mut now, mut idle) = (self.after.clone(), Vec::new());
        let most = now.moves + now.router.instance().tolerance(now.moves);
        for Shift { machine, to, .. } in self.shifts.iter().copied().filter(|shift| shift.from.is_none()) {
            let is_bought_there = |cell: usize| {
                self.shifts.iter().any(|shift| (shift.machine, shift.to) == (machine, Some(cell)))
            };
            let mut others =
                now.placement.hosts(machine).filter(|&cell| !is_bought_there(cell) && !control.stopped());
            let spared = |cell: usize| {
                let fewer = self.with(&now, [Shift { machine, from: Some(cell), to: None }])?;
                (fewer.moves <= most).then_some((fewer, cell))
            };
            let found = others.find_map(spared).zip(to);
            drop(others);
            if let Some(((fewer, from), to)) = found {
                idle.push(Relocation { machine, from: CellId::new(from), to: CellId::new(to) });
                now = fewer;
            }
        }
        idle
    }

    /// By value for money. A machine that removes nothing alone comes with those it needs. No stage counts as
    /// worse than `moves_before`, since the plant would keep those cells until it could do better.
    pub fn purchases(&self, moves_before: f64, control: &Control) -> Vec<Purchase> {
        let Some(mut now) = self.with(&self.after, self.shifts.iter().map(|shift| shift.reversed())) else {
            return Vec::new();
        };
        let (mut left, mut purchases) = (self.shifts.clone(), Vec::<Purchase>::new());
        while !left.is_empty() {
            let moves = now.moves.min(moves_before);
            let helps = |group: Vec<usize>| {
                let shifts = group.iter().map(|&index| left[index]).collect_vec();
                let next = self.with(&now, shifts.iter().copied()).filter(|_| !control.stopped())?;
                let is_possible = self.rules.existing.is_none()
                    || next.placement.sizes().iter().zip(&self.rules.most).all(|(size, most)| size <= most);
                let gain = moves - next.moves;
                (is_possible && gain > now.router.instance().tolerance(moves))
                    .then(|| (greedy::worth(gain, self.cost(&shifts)), group, next))
            };
            let largest = if left.len() > 12 { 2 } else { 4 };
            let best = (1..=largest).find_map(|size| {
                let groups = (0..left.len()).combinations(size).take_while(|_| !control.stopped());
                groups.filter_map(helps).min_by(|a, b| b.0.total_cmp(&a.0))
            });
            let (group, next) =
                best.map_or_else(|| ((0..left.len()).collect(), self.after.clone()), |best| (best.1, best.2));
            let shifts = group.into_iter().rev().map(|index| left.remove(index)).collect_vec();
            let cost = self.cost(&shifts);
            let (offers, relocations) =
                shifts.iter().rev().filter_map(|shift| Some((shift, CellId::new(shift.to?)))).partition_map(
                    |(&Shift { machine, from, .. }, to)| match from {
                        None => itertools::Either::Left(Offer { machine, cell: to }),
                        Some(from) => {
                            itertools::Either::Right(Relocation { machine, from: CellId::new(from), to })
                        }
                    },
                );
            purchases.push(Purchase {
                offers,
                relocations,
                cost,
                removes: moves - next.moves.min(moves_before),
                total_cost: cost + purchases.last().map_or(0.0, |last| last.total_cost),
                moves_left: next.moves.min(moves_before),
                keeps: helped(&now, &next),
            });
            now = next;
        }
        purchases
    }

    fn cost(&self, shifts: &[Shift]) -> f64 {
        let price = |shift: &Shift| {
            if shift.from.is_some() { self.problem.relocation } else { self.problem.price(shift.machine) }
        };
        shifts.iter().filter_map(price).fold(0.0, |sum, price| sum + price)
    }
}

fn helped(before: &Routed, after: &Routed) -> Vec<(PartId, f64)> {
    let instance = before.router.instance();
    let saved = instance
        .jobs
        .indices()
        .map(|part| (part, before.router.moves_of(part) - after.router.moves_of(part)));
    saved
        .filter(|&(part, saved)| saved > 1e-6 * instance.jobs[part].volume.max(1e-9))
        .sorted_by(|a, b| b.1.total_cmp(&a.1))
        .collect()
}

//! A set of placements: those with at least some copies in each cell, and in places no more.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::{Placement, PlacementRules, placement_rules::times};
use crate::model::{MachineId, routing::Copies};

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub granted: Placement,
    /// By machine and cell: whether no more copies may come.
    closed: FixedBitSet,
}

impl Node {
    pub fn root(rules: &PlacementRules) -> Self {
        let granted =
            rules.existing.as_ref().map_or_else(|| rules.empty(), |existing| existing.floor.clone());
        Self { granted, closed: FixedBitSet::with_capacity(rules.owned.len() * rules.cells()) }
    }

    /// How many decisions lead to it, about.
    pub fn depth(&self) -> usize {
        self.granted.sizes().iter().sum::<usize>() + self.closed.count_ones(..)
    }

    fn is_closed(&self, machine: MachineId, cell: usize) -> bool {
        self.closed[machine.index() * self.granted.cells() + cell]
    }

    pub fn close(&mut self, machine: MachineId, cell: usize) {
        self.closed.insert(machine.index() * self.granted.cells() + cell);
    }

    /// Those with one more copy here, and so with the machines that must be together with it.
    pub fn granting(&self, rules: &PlacementRules, machine: MachineId, cell: usize) -> Option<Self> {
        let (mut node, mut wanted) = (self.clone(), vec![machine]);
        node.granted.add(machine, cell);
        while let Some(machine) = wanted.pop() {
            for &partner in rules.together.iter().filter(|pair| pair.contains(&machine)).flatten() {
                if node.granted.at(partner, cell) == 0 {
                    (!node.is_closed(partner, cell)).then(|| node.granted.add(partner, cell))?;
                    wanted.push(partner);
                }
            }
        }
        Some(node)
    }

    /// Those with no more copies here. New cells that look alike so far are interchangeable, so one more copy in
    /// any of them is covered by granting it in this one (orbital branching).
    pub fn refusing(&self, rules: &PlacementRules, machine: MachineId, cell: usize) -> Self {
        let state = |cell: usize| {
            self.granted.machines().map(move |id| (self.granted.at(id, cell), self.is_closed(id, cell)))
        };
        let is_twin = |other: usize| rules.existing.is_none() && state(other).eq(state(cell));
        let mut node = self.clone();
        for other in (0..rules.cells()).filter(|&other| other == cell || is_twin(other)) {
            node.close(machine, other);
        }
        node
    }

    /// What a machine's copies cost at least, and how many of those paid for have no cell yet.
    fn committed(&self, rules: &PlacementRules, machine: MachineId) -> (f64, usize) {
        let (granted, price) = (self.granted.total(machine), rules.prices[machine]);
        let bought = granted.saturating_sub(rules.owned[machine]);
        let Some(existing) = &rules.existing else {
            return (times(bought, price), rules.owned[machine].saturating_sub(granted));
        };
        let (mut added, mut vacated) = (0, 0);
        for (cell, (&stood, &stands)) in
            existing.placement.row(machine).iter().zip(self.granted.row(machine)).enumerate()
        {
            added += usize::from(stands.saturating_sub(stood));
            vacated +=
                if self.is_closed(machine, cell) { usize::from(stood.saturating_sub(stands)) } else { 0 };
        }
        let either = added.saturating_sub(bought + vacated);
        let cost = times(bought, price)
            + times(vacated, existing.relocation)
            + times(either, price.min(existing.relocation));
        (cost, (vacated + bought).saturating_sub(added))
    }

    pub fn paid_for(&self, rules: &PlacementRules, machine: MachineId) -> usize {
        self.committed(rules, machine).1
    }

    pub fn least_cost(&self, rules: &PlacementRules) -> f64 {
        self.granted.machines().map(|machine| self.committed(rules, machine).0).sum()
    }

    /// The most copies that each cell could get, each on its own; `None` if no placement is left.
    pub fn widest(&self, rules: &PlacementRules) -> Option<Placement> {
        let granted = &self.granted;
        let money = rules.budget - self.least_cost(rules);
        let room: Vec<usize> = rules
            .most
            .iter()
            .zip(granted.sizes())
            .map(|(most, size)| most.checked_sub(*size))
            .collect::<Option<_>>()?;
        let clashes = |machine: MachineId, cell: usize| {
            let mut pairs = rules.apart.iter().filter(|pair| pair.contains(&machine));
            pairs.any(|&pair| {
                pair.iter().any(|&id| id != machine && granted.at(id, cell) > 0)
                    && rules.separates(pair, cell)
            })
        };
        let (mut widest, mut all_unplaced, mut affordable) = (granted.clone(), 0, 0);
        for machine in granted.machines().filter(|&machine| rules.owned[machine] > 0) {
            let unplaced = rules.owned[machine].saturating_sub(granted.total(machine));
            let bought = |price: f64| if money >= price { (money / price).min(1e4) as usize } else { 0 };
            let paid = rules.existing.as_ref().map_or(f64::INFINITY, |existing| existing.relocation);
            let (for_money, free) =
                (bought(rules.prices[machine].min(paid).max(1e-300)), self.paid_for(rules, machine));
            for cell in (0..rules.cells()).filter(|&cell| !self.is_closed(machine, cell)) {
                let has = granted.at(machine, cell);
                let stood = rules.stood(machine, cell);
                let mut more = (usize::from(stood.saturating_sub(has)) + free + for_money).min(room[cell]);
                if rules.prices[machine] > rules.budget {
                    more = more.min(unplaced);
                }
                let most = (has + more.min(10_000) as Copies).min(*rules.range(machine, cell).end());
                widest.set(machine, cell, if clashes(machine, cell) { has } else { most });
            }
            let is_short = widest.total(machine) < rules.owned[machine];
            if is_short || granted.hosts(machine).any(|cell| clashes(machine, cell)) {
                return None;
            }
            (all_unplaced, affordable) = (all_unplaced + unplaced, affordable.max(for_money));
        }
        let can_take =
            (0..rules.cells()).map(|cell| (widest.sizes()[cell] - granted.sizes()[cell]).min(room[cell]));
        let used = granted.sizes().iter().filter(|&&size| size > 0).collect_vec();
        let lacking = used.iter().map(|&&size| rules.least.saturating_sub(size)).sum::<usize>()
            + rules.least * rules.counts.start().saturating_sub(used.len());
        (money >= 0.0 && can_take.sum::<usize>() >= all_unplaced && lacking <= all_unplaced + affordable)
            .then_some(widest)
    }
}

//! A set of placements: those with at least some copies in each cell, and in places no more.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::{Placement, Scope, scope::times};
use crate::model::{MachineId, routing::Copies};

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub granted: Placement,
    /// By machine and cell: whether no more copies may come.
    closed: FixedBitSet,
}

impl Node {
    pub fn root(scope: &Scope) -> Self {
        let granted =
            scope.standing.as_ref().map_or_else(|| scope.empty(), |standing| standing.floor.clone());
        Self { granted, closed: FixedBitSet::with_capacity(scope.owned.len() * scope.cells()) }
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
    pub fn granting(&self, scope: &Scope, machine: MachineId, cell: usize) -> Option<Self> {
        let (mut node, mut wanted) = (self.clone(), vec![machine]);
        node.granted.add(machine, cell);
        while let Some(machine) = wanted.pop() {
            for &partner in scope.together.iter().filter(|pair| pair.contains(&machine)).flatten() {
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
    pub fn refusing(&self, scope: &Scope, machine: MachineId, cell: usize) -> Self {
        let state = |cell: usize| {
            self.granted.machines().map(move |id| (self.granted.at(id, cell), self.is_closed(id, cell)))
        };
        let is_twin = |other: usize| scope.standing.is_none() && state(other).eq(state(cell));
        let mut node = self.clone();
        for other in (0..scope.cells()).filter(|&other| other == cell || is_twin(other)) {
            node.close(machine, other);
        }
        node
    }

    /// What a machine's copies cost at least, and how many of those paid for have no cell yet.
    fn committed(&self, scope: &Scope, machine: MachineId) -> (f64, usize) {
        let (granted, price) = (self.granted.total(machine), scope.prices[machine]);
        let bought = granted.saturating_sub(scope.owned[machine]);
        let Some(standing) = &scope.standing else {
            return (times(bought, price), scope.owned[machine].saturating_sub(granted));
        };
        let (mut added, mut vacated) = (0, 0);
        for (cell, (&stood, &stands)) in
            standing.placement.row(machine).iter().zip(self.granted.row(machine)).enumerate()
        {
            added += usize::from(stands.saturating_sub(stood));
            vacated +=
                if self.is_closed(machine, cell) { usize::from(stood.saturating_sub(stands)) } else { 0 };
        }
        let either = added.saturating_sub(bought + vacated);
        let cost = times(bought, price)
            + times(vacated, standing.relocation)
            + times(either, price.min(standing.relocation));
        (cost, (vacated + bought).saturating_sub(added))
    }

    pub fn paid_for(&self, scope: &Scope, machine: MachineId) -> usize {
        self.committed(scope, machine).1
    }

    pub fn least_cost(&self, scope: &Scope) -> f64 {
        self.granted.machines().map(|machine| self.committed(scope, machine).0).sum()
    }

    /// The most copies that each cell could get, each on its own; `None` if no placement is left.
    pub fn widest(&self, scope: &Scope) -> Option<Placement> {
        let granted = &self.granted;
        let money = scope.budget - self.least_cost(scope);
        let room: Vec<usize> = scope
            .most
            .iter()
            .zip(granted.sizes())
            .map(|(most, size)| most.checked_sub(*size))
            .collect::<Option<_>>()?;
        let clashes = |machine: MachineId, cell: usize| {
            let mut pairs = scope.apart.iter().filter(|pair| pair.contains(&machine));
            pairs.any(|&pair| {
                pair.iter().any(|&id| id != machine && granted.at(id, cell) > 0) && scope.parts(pair, cell)
            })
        };
        let (mut widest, mut homeless, mut affordable) = (granted.clone(), 0, 0);
        for machine in granted.machines().filter(|&machine| scope.owned[machine] > 0) {
            let unplaced = scope.owned[machine].saturating_sub(granted.total(machine));
            let bought = |price: f64| if money >= price { (money / price).min(1e4) as usize } else { 0 };
            let paid = scope.standing.as_ref().map_or(f64::INFINITY, |standing| standing.relocation);
            let (for_money, free) =
                (bought(scope.prices[machine].min(paid).max(1e-300)), self.paid_for(scope, machine));
            for cell in (0..scope.cells()).filter(|&cell| !self.is_closed(machine, cell)) {
                let has = granted.at(machine, cell);
                let stood =
                    scope.standing.as_ref().map_or(0, |standing| standing.placement.at(machine, cell));
                let mut more = (usize::from(stood.saturating_sub(has)) + free + for_money).min(room[cell]);
                if scope.prices[machine] > scope.budget {
                    more = more.min(unplaced);
                }
                let most = (has + more.min(10_000) as Copies).min(*scope.range(machine, cell).end());
                widest.set(machine, cell, if clashes(machine, cell) { has } else { most });
            }
            let is_short = widest.total(machine) < scope.owned[machine];
            if is_short || granted.hosts(machine).any(|cell| clashes(machine, cell)) {
                return None;
            }
            (homeless, affordable) = (homeless + unplaced, affordable.max(for_money));
        }
        let can_take =
            (0..scope.cells()).map(|cell| (widest.sizes()[cell] - granted.sizes()[cell]).min(room[cell]));
        let used = granted.sizes().iter().filter(|&&size| size > 0).collect_vec();
        let lacking = used.iter().map(|&&size| scope.least.saturating_sub(size)).sum::<usize>()
            + scope.least * scope.counts.start().saturating_sub(used.len());
        (money >= 0.0 && can_take.sum::<usize>() >= homeless && lacking <= homeless + affordable)
            .then_some(widest)
    }
}

//! What a cell earns beyond the prices of its machines and parts.

use itertools::Itertools;

use super::{
    cpu::Cpu,
    master::{Column, Prices},
    set::Set,
};
use crate::methods::{rules::Rules, search::Instance};

/// A class of part, as a line in the number of its machines that a cell holds.
#[derive(Debug, Clone, Copy)]
pub(super) struct PricedClass<const W: usize> {
    pub machines: Set<W>,
    pub per_one: f64,
    pub per_machine: f64,
    pub price: f64,
}

impl<const W: usize> PricedClass<W> {
    #[inline(always)]
    pub fn profit(&self, ones: usize, size: usize) -> f64 {
        self.per_one * f64::from(ones as i32) - (self.per_machine * f64::from(size as i32) + self.price)
    }
}

pub(super) struct Pricer<'a, const W: usize> {
    pub instance: &'a Instance,
    pub rules: &'a Rules,
    pub prices: &'a Prices,
    pub cpu: Cpu,
    pub everything: Set<W>,
    pub classes: Vec<PricedClass<W>>,
    /// For each machine, its unit.
    pub mates: Vec<Set<W>>,
    /// For each machine, those it must not meet.
    pub rivals: Vec<Set<W>>,
}

impl<'a, const W: usize> Pricer<'a, W> {
    pub fn new(instance: &'a Instance, rules: &'a Rules, lambda: f64, prices: &'a Prices, cpu: Cpu) -> Self {
        let classes = instance.classes.iter().zip(&prices.classes).map(|(class, &price)| PricedClass {
            machines: Set::of(class.machines.iter().copied()),
            per_one: class.weight * (1.0 + lambda),
            per_machine: class.weight * lambda,
            price,
        });
        let members = |units: &[usize]| Set::of(units.iter().flat_map(|&unit| &rules.units[unit]).copied());
        Self {
            instance,
            rules,
            prices,
            cpu,
            everything: Set::of(0..instance.machines),
            classes: classes.collect(),
            mates: rules.unit_of.iter().map(|&unit| members(&[unit])).collect(),
            rivals: rules.unit_of.iter().map(|&unit| members(&rules.conflicts[unit])).collect(),
        }
    }

    #[inline(always)]
    pub fn inner_flow(&self, cell: Set<W>) -> f64 {
        let mut inside = 0.0;
        if let Some(flow) = &self.instance.flow {
            for a in cell.iter() {
                cell.iter().take_while(|&b| b < a).for_each(|b| inside += flow[[a, b]]);
            }
        }
        inside
    }

    /// What the machines alone earn.
    #[inline(always)]
    pub fn machine_profit(&self, cell: Set<W>) -> f64 {
        self.inner_flow(cell)
            - cell.iter().map(|machine| self.prices.machines[machine]).sum::<f64>()
            - self.prices.cell
    }

    /// The least costly single part for a cell that needs one though none pays: its class and its profit.
    #[inline(always)]
    pub fn cheapest_part(&self, size: usize, ones: impl Fn(Set<W>) -> usize) -> (usize, f64) {
        let mut best = (0, f64::NEG_INFINITY);
        for (index, (priced, class)) in self.classes.iter().zip(&self.instance.classes).enumerate() {
            let profit = priced.profit(ones(priced.machines), size) / class.parts.len() as f64;
            if profit > best.1 {
                best = (index, profit);
            }
        }
        best
    }

    /// The reduced cost of these machines with the parts that suit them best.
    #[inline(always)]
    pub fn profit(&self, cell: Set<W>) -> f64 {
        let size = cell.len();
        let mut parts = 0.0;
        for class in &self.classes {
            let profit = class.profit((class.machines & cell).len(), size);
            parts += if profit > 0.0 { profit } else { 0.0 };
        }
        if parts == 0.0 && self.rules.needs_both {
            parts = self.cheapest_part(size, |machines| (machines & cell).len()).1;
        }
        parts + self.machine_profit(cell)
    }

    pub fn column(&self, cell: Set<W>) -> Column {
        let ones = |machines: Set<W>| (machines & cell).len();
        let paying =
            self.classes.iter().positions(|class| class.profit(ones(class.machines), cell.len()) > 0.0);
        let mut classes = paying.map(|class| (class, 1.0)).collect_vec();
        if classes.is_empty() && self.rules.needs_both {
            let class = self.cheapest_part(cell.len(), ones).0;
            classes.push((class, 1.0 / self.instance.classes[class].parts.len() as f64));
        }
        Column::new(self.instance, cell.iter().collect(), classes)
    }
}

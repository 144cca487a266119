//! The master problem: choose whole cells so that each machine and part is covered once.
//!
//! microlp reports no duals, so the dual is what is solved: prices for machines and parts, as low as can
//! be, at which no known cell makes a profit. Nothing here is trusted; pricing checks every price.

use crate::methods::linear;
use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, Variable};

use crate::methods::{Control, rules::Rules, search::Instance};

/// One possible cell.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Column {
    pub machines: Vec<usize>,
    /// Each class of part, with the share of its parts that the cell takes.
    pub classes: Vec<(usize, f64)>,
    inside: f64,
    area: f64,
}

impl Column {
    /// `machines` must be in rising order.
    pub fn new(instance: &Instance, machines: Vec<usize>, classes: Vec<(usize, f64)>) -> Self {
        let pairs = machines.iter().tuple_combinations();
        let mut inside = instance.flow.as_ref().map_or(0.0, |flow| pairs.map(|(&a, &b)| flow[[a, b]]).sum());
        let mut area = 0.0;
        for &(class, share) in &classes {
            let class = &instance.classes[class];
            let ones =
                class.machines.iter().filter(|machine| machines.binary_search(machine).is_ok()).count();
            inside += share * class.weight * ones as f64;
            area += share * class.weight * machines.len() as f64;
        }
        Self { machines, classes, inside, area }
    }

    pub fn weight(&self, lambda: f64) -> f64 {
        (1.0 + lambda) * self.inside - lambda * self.area
    }

    pub fn profit(&self, lambda: f64, prices: &Prices) -> f64 {
        let machines: f64 = self.machines.iter().map(|&machine| prices.machines[machine]).sum();
        let parts: f64 = self.classes.iter().map(|&(class, share)| share * prices.classes[class]).sum();
        self.weight(lambda) - machines - parts - prices.cell
    }

    pub fn keeps(&self, rules: &Rules) -> bool {
        let has = |machine: &usize| self.machines.binary_search(machine).is_ok();
        self.machines.iter().map(|&machine| rules.unit_of[machine]).all(|unit| {
            rules.units[unit].iter().all(has)
                && !rules.conflicts[unit].iter().any(|&rival| has(&rules.units[rival][0]))
        })
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Prices {
    pub machines: Vec<f64>,
    /// Never negative where a part may go without a cell.
    pub classes: Vec<f64>,
    /// Of having a cell at all.
    pub cell: f64,
}

impl Prices {
    /// The most that any grouping can pay at these prices.
    pub fn total(&self, rules: &Rules) -> f64 {
        let cells = if self.cell > 0.0 { rules.counts.end() } else { rules.counts.start() };
        self.machines.iter().chain(&self.classes).sum::<f64>() + self.cell * *cells as f64
    }
}

impl Rules {
    pub(super) fn lowest_part_price(&self) -> f64 {
        if self.needs_both { f64::NEG_INFINITY } else { 0.0 }
    }
}

pub(super) struct Master {
    solution: Solution,
    machines: Vec<Variable>,
    classes: Vec<Variable>,
    /// The price of a cell is the first less the second.
    cell: [Variable; 2],
}

impl Master {
    /// Solves for prices that are nowhere below `floor`. `None` if time ran out or the LP failed.
    pub fn solve(
        floor: &Prices,
        rules: &Rules,
        columns: &[Column],
        lambda: f64,
        control: &Control,
    ) -> Option<Self> {
        let mut lp = Problem::new(OptimizationDirection::Minimize);
        let mut priced =
            |floors: &[f64]| floors.iter().map(|&low| lp.add_var(1.0, (low, f64::INFINITY))).collect_vec();
        let machines = priced(&floor.machines);
        let classes = priced(&floor.classes);
        let (fewest, most) = rules.counts.clone().into_inner();
        let cell = [
            lp.add_var(most as f64, (0.0, if most < rules.machines() { f64::INFINITY } else { 0.0 })),
            lp.add_var(-(fewest as f64), (0.0, if fewest > 1 { -floor.cell } else { 0.0 })),
        ];
        for column in columns {
            lp.add_constraint(
                row(&machines, &classes, cell, column),
                ComparisonOp::Ge,
                column.weight(lambda),
            );
        }
        Some(Self { solution: linear::solve(&lp, false, control)?, machines, classes, cell })
    }

    pub fn add(mut self, column: &Column, lambda: f64, control: &Control) -> Option<Self> {
        let row = row(&self.machines, &self.classes, self.cell, column);
        let outcome = self.solution.add_constraint(row, ComparisonOp::Ge, column.weight(lambda)).ok()?;
        self.solution = linear::finish(outcome, control)?;
        Some(self)
    }

    pub fn prices(&self, rules: &Rules) -> Prices {
        let value = |&variable: &Variable| self.solution.var_value(variable);
        let lowest = rules.lowest_part_price();
        Prices {
            machines: self.machines.iter().map(value).collect(),
            classes: self.classes.iter().map(|variable| value(variable).max(lowest)).collect(),
            cell: value(&self.cell[0]) - value(&self.cell[1]),
        }
    }
}

fn row(
    machines: &[Variable],
    classes: &[Variable],
    cell: [Variable; 2],
    column: &Column,
) -> Vec<(Variable, f64)> {
    let machines = column.machines.iter().map(|&machine| (machines[machine], 1.0));
    let classes = column.classes.iter().map(|&(class, share)| (classes[class], share));
    machines.chain(classes).chain([(cell[0], 1.0), (cell[1], -1.0)]).collect()
}

/// The primal: how much of each column the best fractional grouping takes.
pub(super) fn amounts(
    instance: &Instance,
    rules: &Rules,
    columns: &[&Column],
    lambda: f64,
    control: &Control,
) -> Option<Vec<f64>> {
    let mut lp = Problem::new(OptimizationDirection::Maximize);
    let amounts =
        columns.iter().map(|column| lp.add_var(column.weight(lambda), (0.0, f64::INFINITY))).collect_vec();
    let mut machines = vec![Vec::new(); instance.machines];
    let mut classes = vec![Vec::new(); instance.classes.len()];
    for (column, &amount) in columns.iter().zip(&amounts) {
        column.machines.iter().for_each(|&machine| machines[machine].push((amount, 1.0)));
        column.classes.iter().for_each(|&(class, share)| classes[class].push((amount, share)));
    }
    machines.into_iter().for_each(|row| lp.add_constraint(row, ComparisonOp::Eq, 1.0));
    let covered = if rules.needs_both { ComparisonOp::Eq } else { ComparisonOp::Le };
    classes.into_iter().for_each(|row| lp.add_constraint(row, covered, 1.0));
    let all = amounts.iter().map(|&amount| (amount, 1.0)).collect_vec();
    lp.add_constraint(&all, ComparisonOp::Ge, *rules.counts.start() as f64);
    lp.add_constraint(&all, ComparisonOp::Le, *rules.counts.end() as f64);
    let solution = linear::solve(&lp, false, control)?;
    Some(amounts.iter().map(|&amount| solution.var_value(amount)).collect())
}

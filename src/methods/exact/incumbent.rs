//! The best grouping known, and what a better one would have to weigh.

use itertools::Itertools;
use pathfinding::{kuhn_munkres::kuhn_munkres, matrix::Matrix as Weights};

use super::master::{Column, Prices};
use crate::{
    methods::{criterion::Criterion, rules::Rules, search::Instance},
    model::{Labels, Matrix, Problem, Side, gcd},
};

pub(super) struct Incumbent {
    /// Transposed if that makes the side that pricing branches on shorter.
    matrix: Matrix,
    transposed: bool,
    pub instance: Instance,
    pub rules: Rules,
    labels: Labels,
    pub value: f64,
    pub lambda: f64,
    pub weight: f64,
    /// A better grouping weighs at least this much more.
    pub step: f64,
}

impl Incumbent {
    pub fn new(problem: &Problem, mut labels: Labels) -> Self {
        let mut matrix = problem.matrix.clone();
        let mut rules = Rules::new(problem);
        let machines = matrix.rows.len();
        let parts = matrix.columns.len();
        let transposed =
            Criterion::of(problem).assigns_parts() && parts < machines && rules.are_symmetric(parts);
        let instance = if transposed {
            (matrix, labels) = (matrix.transposed(), labels.transposed());
            rules = Rules::free(parts, rules.needs_both);
            Instance::of_matrix(&matrix, true)
        } else {
            Instance::new(problem, true)
        };
        let (value, lambda, weight, step) = Default::default();
        let mut incumbent = Self { matrix, transposed, instance, rules, labels, value, lambda, weight, step };
        incumbent.measure();
        incumbent
    }

    fn measure(&mut self) {
        if self.instance.criterion == Criterion::Efficacy {
            let (inside, all) = self.matrix.efficacy_fraction(&self.labels);
            self.value = inside as f64 / all as f64;
            (self.lambda, self.weight) = (self.value, self.value * self.instance.total);
            self.step = gcd(inside as u64, all as u64) as f64 / all as f64;
        } else {
            self.weight = self.columns_of(&self.labels).iter().map(|column| column.weight(0.0)).sum();
            self.value = self.instance.value(self.weight, 0.0);
            self.step = self.instance.quantum;
        }
    }

    /// Whether groupings that weigh at most `bound` cannot be better. The margin is for rounding.
    pub fn closes(&self, bound: f64) -> bool {
        self.room(bound) > 0.0
    }

    /// How much more than `bound` would still be too little for a better grouping.
    pub fn room(&self, bound: f64) -> f64 {
        self.weight + 0.99 * self.step - bound
    }

    /// The best objective that a grouping weighing at most `bound` can have.
    pub fn limit(&self, bound: f64) -> f64 {
        let excess = (bound - self.weight).max(0.0);
        match self.instance.criterion {
            // The excess is (efficacy - λ) times (ones + voids).
            Criterion::Efficacy => (self.value + excess / self.instance.total.max(1.0) + 1e-12).min(1.0),
            Criterion::Moves => (self.value - (excess / self.step + 0.01).floor() * self.step).max(0.0),
        }
    }

    pub fn labels(&self) -> Labels {
        if !self.transposed {
            return self.labels.clone();
        }
        let Labels { machines, parts } = self.labels.clone().transposed();
        let sizes = Labels::sizes(&machines);
        let one_idle_cell =
            |cell: usize| if sizes.get(cell).is_some_and(|&size| size > 0) { cell } else { sizes.len() };
        Labels { parts: parts.into_iter().map(one_idle_cell).collect(), machines }
    }

    pub fn columns(&self) -> Vec<Column> {
        self.columns_of(&self.labels)
    }

    fn columns_of(&self, labels: &Labels) -> Vec<Column> {
        let column = |cell: usize| {
            let machines = labels.machines.iter().positions(|&label| label == cell).collect();
            let shares = self.instance.classes.iter().map(|class| {
                class.parts.iter().filter(|&&part| labels.parts[part] == cell).count() as f64
                    / class.parts.len() as f64
            });
            Column::new(&self.instance, machines, shares.enumerate().filter(|pair| pair.1 > 0.0).collect())
        };
        labels.machines.iter().copied().unique().map(column).collect()
    }

    /// Prices that share each cell's weight among the machines and parts that earn it: a good first guess.
    pub fn fair_prices(&self) -> Prices {
        // There are more parts than machines to spread it over.
        const PART_SHARE: f64 = 0.7;
        let instance = &self.instance;
        let mut prices = Prices {
            machines: vec![0.0; instance.machines],
            classes: vec![0.0; instance.classes.len()],
            cell: 0.0,
        };
        for column in self.columns() {
            for &machine in &column.machines {
                let flows = instance
                    .flow
                    .iter()
                    .flat_map(|flow| column.machines.iter().map(|&other| flow[[machine, other]]));
                prices.machines[machine] += flows.sum::<f64>() / 2.0;
                for &(index, share) in &column.classes {
                    let class = &instance.classes[index];
                    let entry = share
                        * class.weight
                        * if class.machines.contains(&machine) { 1.0 } else { -self.lambda };
                    prices.machines[machine] += (1.0 - PART_SHARE) * entry;
                    prices.classes[index] += PART_SHARE * entry;
                }
            }
        }
        prices
    }

    /// Gives the parts their best cells for this grouping of machines, and adopts it if that is better.
    pub fn offer(&mut self, machines: &[usize]) -> bool {
        let mut improved = false;
        loop {
            let labels = self.best_parts(machines);
            let weight: f64 = self.columns_of(&labels).iter().map(|column| column.weight(self.lambda)).sum();
            if self.closes(weight) {
                return improved;
            }
            (self.labels, improved) = (labels, true);
            self.measure();
        }
    }

    /// The placing of parts that weighs most at the present λ. `machines` must use consecutive labels.
    fn best_parts(&self, machines: &[usize]) -> Labels {
        if !self.instance.criterion.assigns_parts() {
            return self.matrix.complete(Side::Machines, machines.to_vec());
        }
        let mut sizes = Labels::sizes(machines);
        sizes.extend(self.rules.parts_may_idle.then_some(0));
        let (inside, all) = self.matrix.efficacy_fraction(&self.labels);
        let mut worth = Weights::from_fn(sizes.len(), self.matrix.columns.len(), |(cell, part)| {
            let ones = self.matrix.columns[part].iter().filter(|&&machine| machines[machine] == cell).count();
            ((inside + all) * ones) as i64 - (inside * sizes[cell]) as i64
        });
        let best =
            |part: usize| (0..sizes.len()).position_max_by_key(|&cell| worth[(cell, part)]).unwrap_or(0);
        let mut parts = (0..worth.columns).map(best).collect_vec();
        if self.rules.needs_both && parts.iter().unique().count() < sizes.len() {
            // Each cell takes one part of its own, at the least regret.
            let unforced = parts.iter().enumerate().map(|(part, &cell)| worth[(cell, part)]).collect_vec();
            worth.items_mut().for_each(|((_, part), worth)| *worth -= unforced[part]);
            kuhn_munkres(&worth).1.into_iter().enumerate().for_each(|(cell, part)| parts[part] = cell);
        }
        Labels { machines: machines.to_vec(), parts }
    }
}

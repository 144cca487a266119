//! The instance seen in units, which is how the search moves machines.

use itertools::Itertools;
use ndarray::Array2;

use super::Instance;
use crate::{
    methods::rules::Rules,
    model::{Labels, Problem, Side},
};

/// Parts that visit more units than this say little about cells and cost much to count.
const LONGEST_ROUTE: usize = 64;

pub(in crate::methods) struct Space {
    pub instance: Instance,
    pub rules: Rules,
    /// For each class of part, the unit of each of its machines.
    pub units_of: Vec<Vec<usize>>,
    pub classes_of: Vec<Vec<usize>>,
    /// Between different units.
    pub flow: Option<Array2<f64>>,
    /// Flow within units, which no grouping cuts.
    pub inner_flow: f64,
    /// For each unit, the units it exchanges flow with.
    pub partners: Vec<Vec<usize>>,
}

impl Space {
    pub fn new(problem: &Problem, rules: Rules) -> Self {
        let mut instance = Instance::new(problem, true);
        // When each cell needs a part, the best grouping may have to separate identical parts.
        if rules.needs_both && instance.classes.len() < 4 * instance.machines {
            instance = Instance::new(problem, false);
        }
        let units = rules.units.len();
        let unit_of =
            |machines: &[usize]| machines.iter().map(|&machine| rules.unit_of[machine]).collect_vec();
        let units_of = instance.classes.iter().map(|class| unit_of(&class.machines)).collect_vec();
        let mut classes_of = vec![Vec::new(); units];
        for (class, used) in units_of.iter().enumerate() {
            used.iter().for_each(|&unit| classes_of[unit].push(class));
        }
        let mut flow = instance.flow.as_ref().map(|between_machines| {
            let mut flow = Array2::zeros((units, units));
            for ((from, to), volume) in between_machines.indexed_iter() {
                flow[[rules.unit_of[from], rules.unit_of[to]]] += volume;
            }
            flow
        });
        let inner_flow = flow.as_ref().map_or(0.0, |flow| flow.diag().sum() / 2.0);
        flow.iter_mut().for_each(|flow| flow.diag_mut().fill(0.0));
        let partners_of =
            |unit: usize| flow.iter().flat_map(move |flow| flow.row(unit)).positions(|&v| v > 0.0).collect();
        let partners = (0..units).map(partners_of).collect();
        Self { instance, rules, units_of, classes_of, flow, inner_flow, partners }
    }

    pub fn units(&self) -> usize {
        self.rules.units.len()
    }

    pub fn size(&self, unit: usize) -> usize {
        self.rules.units[unit].len()
    }

    pub fn weight(&self, class: usize) -> f64 {
        self.instance.classes[class].weight
    }

    pub fn flow_between(&self, a: usize, b: usize) -> f64 {
        self.flow.as_ref().map_or(0.0, |flow| flow[[a, b]])
    }

    /// For each two units, their flow plus the weight of the parts that visit both.
    pub fn ties(&self) -> Array2<f64> {
        let mut ties = self.flow.clone().unwrap_or_else(|| Array2::zeros([self.units(); 2]));
        for (class, units) in
            self.units_of.iter().enumerate().filter(|(_, units)| units.len() <= LONGEST_ROUTE)
        {
            for (&a, &b) in units.iter().tuple_combinations().filter(|(a, b)| a != b) {
                ties[[a, b]] += self.weight(class);
                ties[[b, a]] += self.weight(class);
            }
        }
        ties
    }

    /// Roughly what one pass over all machines and parts costs.
    pub fn pass_cost(&self) -> usize {
        self.units_of.iter().chain(&self.partners).map(Vec::len).sum::<usize>() + self.units() * self.units()
    }

    /// Parts that weigh nothing in the objective go where they lack the fewest machines.
    pub fn labels(&self, problem: &Problem, unit_cells: &[usize], class_cells: &[usize]) -> Labels {
        let mut labels = problem.matrix.complete(Side::Machines, self.rules.machine_labels(unit_cells));
        if self.instance.criterion.assigns_parts() {
            for (class, &cell) in self.instance.classes.iter().zip(class_cells) {
                class.parts.iter().for_each(|&part| labels.parts[part] = cell);
            }
        }
        labels
    }
}

//! The constraints as the search and the proof need them: in matrix rows, with every limit a number.

mod diagnosis;
mod packing;

use std::ops::RangeInclusive;

use itertools::Itertools;

pub(super) use diagnosis::{check_limits, first_grouping};
pub(super) use packing::Packing;

use super::criterion::Criterion;
use crate::model::{Labels, Problem};

/// Machines that must stay together form a *unit*; a machine on its own is a unit too.
#[derive(Debug, Clone)]
pub(super) struct Rules {
    pub units: Vec<Vec<usize>>,
    pub unit_of: Vec<usize>,
    /// For each unit, the units it must not meet.
    pub conflicts: Vec<Vec<usize>>,
    /// Machines in a cell that has any.
    pub sizes: RangeInclusive<usize>,
    /// Cells that have machines.
    pub counts: RangeInclusive<usize>,
    /// Each cell has both machines and parts.
    pub needs_both: bool,
    /// Parts may stand in a cell without machines.
    pub parts_may_idle: bool,
    together: Vec<Vec<usize>>,
    apart: Vec<Vec<usize>>,
}

impl Rules {
    pub fn new(problem: &Problem) -> Self {
        let constraints = &problem.constraints;
        let rows = |lists: &[Vec<_>]| lists.iter().map(|list| problem.rows(list)).collect_vec();
        Self::limits_only(problem, problem.matrix.rows.len())
            .with_lists(rows(&constraints.together), rows(&constraints.apart))
    }

    /// The limits on the number and sizes of cells, for this many machines.
    fn limits_only(problem: &Problem, machines: usize) -> Self {
        let (constraints, matrix) = (&problem.constraints, &problem.matrix);
        let needs_both = constraints.forbid_residual(problem.objective);
        let sizes = constraints.min_machines.unwrap_or(1)
            ..=constraints.max_machines.unwrap_or(machines).min(machines);
        let fewest = constraints.cells.unwrap_or(1).max(machines.div_ceil(*sizes.end()));
        let limits = [constraints.cells, constraints.max_cells, needs_both.then_some(matrix.columns.len())];
        let most = limits.into_iter().flatten().fold(machines / sizes.start(), usize::min);
        Self {
            parts_may_idle: Criterion::of(problem).assigns_parts() && !needs_both,
            sizes,
            counts: fewest..=most,
            ..Self::free(machines, needs_both)
        }
    }

    /// No constraint on this many machines.
    pub fn free(machines: usize, needs_both: bool) -> Self {
        Self {
            units: (0..machines).map(|machine| vec![machine]).collect(),
            unit_of: (0..machines).collect(),
            conflicts: vec![Vec::new(); machines],
            sizes: 1..=machines,
            counts: 1..=machines,
            needs_both,
            parts_may_idle: !needs_both,
            together: Vec::new(),
            apart: Vec::new(),
        }
    }

    fn with_lists(&self, together: Vec<Vec<usize>>, apart: Vec<Vec<usize>>) -> Self {
        let mut leader: Vec<usize> = (0..self.machines()).collect();
        for (&a, &b) in together.iter().flat_map(|list| list.iter().tuple_windows()) {
            let kept = leader[a].min(leader[b]);
            let merged = leader[a].max(leader[b]);
            leader.iter_mut().filter(|leader| **leader == merged).for_each(|leader| *leader = kept);
        }
        let (mut units, mut unit_of): (Vec<Vec<usize>>, Vec<usize>) = (Vec::new(), Vec::new());
        for (machine, &leader) in leader.iter().enumerate() {
            unit_of.push(if leader == machine { units.len() } else { unit_of[leader] });
            units.resize(units.len() + usize::from(leader == machine), Vec::new());
            units[unit_of[machine]].push(machine);
        }
        let mut conflicts = vec![Vec::new(); units.len()];
        for (&a, &b) in apart.iter().flat_map(|list| list.iter().tuple_combinations()) {
            conflicts[unit_of[a]].push(unit_of[b]);
            conflicts[unit_of[b]].push(unit_of[a]);
        }
        let conflicts =
            conflicts.into_iter().map(|units| units.into_iter().sorted().dedup().collect()).collect();
        Self { units, unit_of, conflicts, together, apart, ..self.clone() }
    }

    /// These rules and one more: the two machines share a cell, or do not.
    pub fn and(&self, pair: [usize; 2], together: bool) -> Self {
        let mut lists = [self.apart.clone(), self.together.clone()];
        lists[usize::from(together)].push(pair.to_vec());
        let [apart, together] = lists;
        self.with_lists(together, apart)
    }

    pub fn machines(&self) -> usize {
        self.unit_of.len()
    }

    /// Whether nothing tells machines from parts, so that the matrix may be transposed.
    pub fn are_symmetric(&self, parts: usize) -> bool {
        let most = if self.needs_both { parts.min(self.machines()) } else { self.machines() };
        self.together.is_empty()
            && self.apart.is_empty()
            && self.sizes == (1..=self.machines())
            && self.counts == (1..=most)
    }

    /// Whether a unit may join a cell of this size, given the cell of each unit.
    pub fn admits(&self, unit: usize, cell: usize, size: usize, cell_of: &[usize]) -> bool {
        size + self.units[unit].len() <= *self.sizes.end()
            && self.conflicts[unit].iter().all(|&other| cell_of[other] != cell)
    }

    /// Whether a grouping of machines, in consecutive labels, has an allowed number of cells of allowed sizes.
    pub fn fit_limits(&self, machines: &[usize]) -> bool {
        let sizes = Labels::sizes(machines);
        self.counts.contains(&sizes.len()) && sizes.iter().all(|size| self.sizes.contains(size))
    }

    /// Spreads the cell of each unit to its machines.
    pub fn machine_labels(&self, cell_of_unit: &[usize]) -> Vec<usize> {
        self.unit_of.iter().map(|&unit| cell_of_unit[unit]).collect()
    }

    /// Each unit goes where its first machine is.
    pub fn unit_labels(&self, cell_of_machine: &[usize]) -> Vec<usize> {
        self.units.iter().map(|machines| cell_of_machine[machines[0]]).collect()
    }
}

//! The 0/1 matrix that methods work on, and their answer in its terms.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Machines,
    Parts,
}

impl Side {
    pub fn other(self) -> Self {
        match self {
            Self::Machines => Self::Parts,
            Self::Parts => Self::Machines,
        }
    }
}

/// Where the ones are, listed both ways. Rows are the machines that are not shared.
#[derive(Debug, Clone)]
pub(crate) struct Matrix {
    pub rows: Vec<Vec<usize>>,
    pub columns: Vec<Vec<usize>>,
    pub ones: usize,
}

/// A cell number for each row and column. The numbers need not be consecutive.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Labels {
    pub machines: Vec<usize>,
    pub parts: Vec<usize>,
}

impl Labels {
    pub fn transposed(self) -> Self {
        Self { machines: self.parts, parts: self.machines }
    }

    /// How many items carry each label.
    pub fn sizes(labels: &[usize]) -> Vec<usize> {
        let mut sizes = vec![0; labels.iter().max().map_or(0, |last| last + 1)];
        labels.iter().for_each(|&label| sizes[label] += 1);
        sizes
    }

    /// The labels of a line of items that is cut before each of the given positions.
    pub fn cut(line: &[usize], cuts: &[usize]) -> Vec<usize> {
        let mut starts = vec![false; line.len()];
        cuts.iter().for_each(|&position| starts[position] = true);
        let (mut labels, mut label) = (vec![0; line.len()], 0);
        for (&item, starts_group) in line.iter().zip(starts) {
            label += usize::from(starts_group);
            labels[item] = label;
        }
        labels
    }
}

impl Matrix {
    /// Each column must list its rows in rising order.
    pub fn from_columns(row_count: usize, columns: Vec<Vec<usize>>) -> Self {
        let mut rows = vec![Vec::new(); row_count];
        for (part, column) in columns.iter().enumerate() {
            column.iter().for_each(|&machine| rows[machine].push(part));
        }
        Self { ones: columns.iter().map(Vec::len).sum(), rows, columns }
    }

    pub fn transposed(&self) -> Self {
        Self { rows: self.columns.clone(), columns: self.rows.clone(), ones: self.ones }
    }

    /// The share of entries that are ones.
    pub fn density(&self) -> f64 {
        self.ones as f64 / (self.rows.len() * self.columns.len()) as f64
    }

    pub fn vectors(&self, side: Side) -> &[Vec<usize>] {
        match side {
            Side::Machines => &self.rows,
            Side::Parts => &self.columns,
        }
    }

    pub fn packed(&self, side: Side) -> Vec<FixedBitSet> {
        let length = self.vectors(side.other()).len();
        let pack = |ones: &Vec<usize>| {
            let mut bits = FixedBitSet::with_capacity(length);
            bits.extend(ones.iter().copied());
            bits
        };
        self.vectors(side).iter().map(pack).collect()
    }

    /// Completes a grouping of one side, as all the papers do: each item of the other side goes to the
    /// cell with the fewest exceptional elements, ties to the fewest voids.
    pub fn complete(&self, side: Side, groups: Vec<usize>) -> Labels {
        let sizes = Labels::sizes(&groups);
        let smallest = groups.iter().copied().min_by_key(|&group| (sizes[group], group)).unwrap_or(0);
        let mut held = vec![0_usize; sizes.len()];
        let mut place = |ones: &Vec<usize>| {
            let touched = ones.iter().map(|&item| groups[item]);
            touched.clone().for_each(|group| held[group] += 1);
            let best = touched.clone().min_by_key(|&group| (Reverse(held[group]), sizes[group], group));
            touched.for_each(|group| held[group] = 0);
            best.unwrap_or(smallest)
        };
        let others = self.vectors(side.other()).iter().map(&mut place).collect_vec();
        let labels = Labels { machines: groups, parts: others };
        if side == Side::Machines { labels } else { labels.transposed() }
    }

    /// Efficacy as a fraction: the ones inside the blocks, and all ones plus voids.
    pub fn efficacy_fraction(&self, labels: &Labels) -> (usize, usize) {
        let sizes = Labels::sizes(&labels.machines);
        let (mut inside, mut area) = (0, 0);
        for (column, &cell) in self.columns.iter().zip(&labels.parts) {
            inside += column.iter().filter(|&&machine| labels.machines[machine] == cell).count();
            area += sizes.get(cell).unwrap_or(&0);
        }
        (inside, (self.ones + area - inside).max(1))
    }

    pub fn efficacy(&self, labels: &Labels) -> f64 {
        let (inside, all) = self.efficacy_fraction(labels);
        inside as f64 / all as f64
    }
}

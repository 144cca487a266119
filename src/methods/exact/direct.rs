//! Plain branch and bound for moves, one machine at a time. With few, large cells it beats pricing.

use itertools::Itertools;
use ndarray::Array2;

use crate::methods::{Control, search::Space};

const NOWHERE: usize = usize::MAX;

pub(super) struct Direct<'a> {
    space: &'a Space,
    control: &'a Control,
    order: Vec<usize>,
    cell_of: Vec<usize>,
    sizes: Vec<usize>,
    /// By unit and cell: its flow with the machines placed there.
    links: Array2<f64>,
    /// By class of part and cell: how many of its machines are placed there.
    held: Array2<u16>,
    nodes_left: usize,
    moves: f64,
    /// The cell of each machine, if a grouping with fewer moves was found.
    pub better: Option<Vec<usize>>,
    /// Whether nothing is left unsearched.
    pub complete: bool,
}

impl<'a> Direct<'a> {
    /// Looks for a grouping with fewer than `moves`, in at most `nodes` nodes.
    pub fn search(space: &'a Space, moves: f64, nodes: usize, control: &'a Control) -> Self {
        let cells = (*space.rules.counts.end()).min(space.units());
        let mut direct = Self {
            space,
            control,
            order: busiest_first(space),
            cell_of: vec![NOWHERE; space.units()],
            sizes: vec![0; cells],
            links: Array2::zeros((space.units(), cells)),
            held: Array2::zeros((space.units_of.len(), cells)),
            nodes_left: nodes,
            moves,
            better: None,
            complete: true,
        };
        direct.extend(0, 0, 0.0);
        direct
    }

    fn extend(&mut self, depth: usize, open: usize, moves: f64) {
        let rules = &self.space.rules;
        let lacking: usize = (0..open.max(*rules.counts.start()).min(self.sizes.len()))
            .map(|cell| rules.sizes.start().saturating_sub(self.sizes[cell]))
            .sum();
        let unplaced = rules.machines() - self.sizes.iter().sum::<usize>();
        if lacking > unplaced
            || !self.space.instance.improves(moves + self.unavoidable(depth, open), self.moves)
        {
            return;
        }
        let Some(&unit) = self.order.get(depth) else {
            (self.moves, self.better) = (moves, Some(rules.machine_labels(&self.cell_of)));
            return;
        };
        self.complete &=
            self.nodes_left > 0 && !(self.nodes_left.is_multiple_of(256) && self.control.stopped());
        self.nodes_left = self.nodes_left.saturating_sub(1);
        for cell in 0..(open + 1).min(self.sizes.len()) {
            if self.complete && rules.admits(unit, cell, self.sizes[cell], &self.cell_of) {
                let added = self.place(unit, cell);
                self.extend(depth + 1, open.max(cell + 1), moves + added);
                self.lift(unit, cell);
            }
        }
    }

    /// Each unit still to place will be cut from all but one of the cells it is linked to.
    fn unavoidable(&self, depth: usize, open: usize) -> f64 {
        let rules = &self.space.rules;
        let waiting = if self.space.flow.is_some() { &self.order[depth..] } else { &[] };
        let cut = |&unit: &usize| {
            let (mut all, mut kept) = (0.0, 0.0_f64);
            for (&link, size) in self.links.row(unit).iter().zip(&self.sizes[..open]) {
                all += link;
                if size + self.space.size(unit) <= *rules.sizes.end() {
                    kept = kept.max(link);
                }
            }
            all - kept
        };
        waiting.iter().map(cut).sum()
    }

    /// Returns the moves that this adds.
    fn place(&mut self, unit: usize, cell: usize) -> f64 {
        let mut added = self.links.row(unit).sum() - self.links[[unit, cell]];
        for &class in &self.space.classes_of[unit] {
            let here = self.held[[class, cell]];
            if self.held.row(class).iter().any(|&elsewhere| elsewhere > here) {
                added += self.space.weight(class);
            }
            self.held[[class, cell]] += 1;
        }
        self.link(unit, cell, 1.0);
        self.sizes[cell] += self.space.size(unit);
        self.cell_of[unit] = cell;
        added
    }

    fn lift(&mut self, unit: usize, cell: usize) {
        self.space.classes_of[unit].iter().for_each(|&class| self.held[[class, cell]] -= 1);
        self.link(unit, cell, -1.0);
        self.sizes[cell] -= self.space.size(unit);
        self.cell_of[unit] = NOWHERE;
    }

    fn link(&mut self, unit: usize, cell: usize, sign: f64) {
        for &other in &self.space.partners[unit] {
            self.links[[other, cell]] += sign * self.space.flow_between(unit, other);
        }
    }
}

/// Each next unit is the one most tied to those before it, so that moves show early.
fn busiest_first(space: &Space) -> Vec<usize> {
    let ties = space.ties();
    let mut pull = ties.rows().into_iter().map(|row| row.sum() * 1e-3).collect_vec();
    let mut waiting = (0..space.units()).collect_vec();
    let mut order = Vec::new();
    while let Some(position) = waiting.iter().position_max_by(|&&a, &&b| pull[a].total_cmp(&pull[b])) {
        let unit = waiting.swap_remove(position);
        pull.iter_mut().zip(ties.row(unit)).for_each(|(pull, tie)| *pull += tie);
        order.push(unit);
    }
    order
}

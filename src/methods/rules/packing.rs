//! Backtracking that puts every unit into one of a given number of cells, within the rules.

use std::cmp::Reverse;

use super::Rules;
use crate::methods::{Control, random::Random};

#[derive(Debug, PartialEq)]
pub(in crate::methods) enum Packing {
    /// The cell of each unit.
    Found(Vec<usize>),
    Impossible,
    GaveUp,
}

const NOWHERE: usize = usize::MAX;

struct Packer<'a> {
    rules: &'a Rules,
    target: &'a [usize],
    cell_of: Vec<usize>,
    sizes: Vec<usize>,
    /// Machines that the cells still lack to reach the least size.
    lacking: usize,
    unplaced: usize,
}

impl Rules {
    /// Fills exactly `cells` cells, each unit trying its `target` first. Gives up after `patience` dead ends.
    pub fn pack(
        &self,
        cells: usize,
        target: &[usize],
        patience: usize,
        random: &mut Random,
        control: &Control,
    ) -> Packing {
        let mut packer = Packer {
            rules: self,
            target,
            cell_of: vec![NOWHERE; self.units.len()],
            sizes: vec![0; cells],
            lacking: cells * self.sizes.start(),
            unplaced: self.machines(),
        };
        let order = self.hardest_first(random);
        let first_try: Vec<usize> = order.iter().map(|_| random.below(cells)).collect();
        // For each depth, how many of its choices are used up.
        let mut tried = vec![0; order.len() + 1];
        let (mut depth, mut dead_ends) = (0, 0_usize);
        while let Some(&unit) = order.get(depth) {
            let choice = (tried[depth]..=cells)
                .find_map(|turn| Some((turn, packer.choice(unit, turn, first_try[depth])?)));
            if let Some((turn, cell)) = choice {
                packer.place(unit, cell);
                (tried[depth], tried[depth + 1]) = (turn + 1, 0);
                depth += 1;
            } else if depth == 0 {
                return Packing::Impossible;
            } else {
                dead_ends += 1;
                if dead_ends > patience || (dead_ends.is_multiple_of(4096) && control.stopped()) {
                    return Packing::GaveUp;
                }
                depth -= 1;
                packer.lift(order[depth]);
            }
        }
        Packing::Found(packer.cell_of)
    }

    /// Units in conflict come first, each next to those it conflicts with, so that a dead end shows
    /// early; then large units. Lone machines come last and always fit.
    fn hardest_first(&self, random: &mut Random) -> Vec<usize> {
        let mut order = random.order(self.units.len());
        order.sort_by_key(|&unit| Reverse((self.conflicts[unit].len(), self.units[unit].len())));
        let in_conflict = order.partition_point(|&unit| !self.conflicts[unit].is_empty());
        let mut placed_rivals = vec![0; order.len()];
        for position in 0..in_conflict {
            let next = (position..in_conflict).min_by_key(|&at| Reverse(placed_rivals[order[at]]));
            order[position..=next.unwrap_or(position)].rotate_right(1);
            self.conflicts[order[position]].iter().for_each(|&rival| placed_rivals[rival] += 1);
        }
        order
    }
}

impl Packer<'_> {
    /// The cell for a unit's `turn`-th try, if it may go there: first its target, then all from `start` on.
    fn choice(&self, unit: usize, turn: usize, start: usize) -> Option<usize> {
        let (target, cells) = (self.target[unit], self.sizes.len());
        let cell = if turn == 0 { target } else { (start + turn) % cells };
        if cell >= cells || (turn > 0 && cell == target) {
            return None;
        }
        // Empty cells are all alike, so one try among them is enough.
        let is_empty = |cell: usize| self.sizes.get(cell) == Some(&0);
        if turn > 0 && is_empty(cell) && (is_empty(target) || (0..cell).any(is_empty)) {
            return None;
        }
        let size = self.rules.units[unit].len();
        let others_can_fill = self.lacking - self.filled(cell, size) <= self.unplaced - size;
        (others_can_fill && self.rules.admits(unit, cell, self.sizes[cell], &self.cell_of)).then_some(cell)
    }

    fn filled(&self, cell: usize, size: usize) -> usize {
        self.rules.sizes.start().saturating_sub(self.sizes[cell]).min(size)
    }

    fn place(&mut self, unit: usize, cell: usize) {
        let size = self.rules.units[unit].len();
        self.lacking -= self.filled(cell, size);
        self.unplaced -= size;
        self.sizes[cell] += size;
        self.cell_of[unit] = cell;
    }

    fn lift(&mut self, unit: usize) {
        let size = self.rules.units[unit].len();
        let cell = std::mem::replace(&mut self.cell_of[unit], NOWHERE);
        self.sizes[cell] -= size;
        self.unplaced += size;
        self.lacking += self.filled(cell, size);
    }
}

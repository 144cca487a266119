//! Prices near the middle of those that could prove the incumbent, found without an LP.
//!
//! The LP's prices are corners, which swing from round to round and leave many cells on the edge of
//! a profit. Nudging fair prices just enough to spoil each known profit finds the cells that matter in
//! far fewer rounds, and works on plants whose LP would be too large.

use super::master::{Column, Prices};
use crate::methods::rules::Rules;

/// The next round brings new cells, so the projections need not converge.
const SWEEPS: usize = 30;
/// Going past break-even ends nearer the middle.
const OVERSHOOT: f64 = 1.5;

impl Prices {
    /// Agmon and Motzkin's relaxation: raises each profitable cell's prices to break even, then restores the total.
    pub fn recentre(&mut self, columns: &[Column], lambda: f64, rules: &Rules, total: f64) {
        let part_pace = self.machines.len() as f64 / self.classes.len().max(1) as f64;
        let lowest = rules.lowest_part_price();
        // A price on having a cell helps only where their number is fixed.
        let cells = *rules.counts.start() as f64;
        let cell_pace = if rules.counts.start() == rules.counts.end() {
            4.0 * self.machines.len() as f64 / cells / cells
        } else {
            0.0
        };
        for _ in 0..SWEEPS {
            for column in columns {
                let profit = column.profit(lambda, self);
                if profit > 0.0 {
                    let shares: f64 = column.classes.iter().map(|(_, share)| share * share).sum();
                    let rise =
                        OVERSHOOT * profit / (column.machines.len() as f64 + part_pace * shares + cell_pace);
                    self.cell += rise * cell_pace;
                    column.machines.iter().for_each(|&machine| self.machines[machine] += rise);
                    column
                        .classes
                        .iter()
                        .for_each(|&(class, share)| self.classes[class] += rise * part_pace * share);
                }
            }
            let fall = (self.total(rules) - total)
                / (self.machines.len() as f64
                    + part_pace * self.classes.len() as f64
                    + cell_pace * cells * cells);
            self.cell -= fall * cell_pace * cells;
            self.machines.iter_mut().for_each(|price| *price -= fall);
            self.classes.iter_mut().for_each(|price| *price = (*price - fall * part_pace).max(lowest));
        }
    }
}

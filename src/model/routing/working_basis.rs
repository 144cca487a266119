//! The small square system at the heart of the router: a row for each full station, a column for each split.

use itertools::Itertools;

/// Below this, an entry is rounding noise. Entries are loads in whole machines.
pub(super) const NOISE: f64 = 1e-11;

/// LU factors. A split touches few stations, so they stay sparse, and factoring anew at each pivot costs
/// little and lets no error build up.
#[derive(Debug, Clone, Default)]
pub(super) struct WorkingBasis {
    /// The row of each column's pivot, and its value.
    pivots: Vec<(usize, f64)>,
    /// Row `.0` loses `.2` times row `.1`, in this order.
    lower: Vec<(usize, usize, f64)>,
    /// The pivot row of column `.0` holds `.2` in the later column `.1`; by rising `.0`.
    upper: Vec<(usize, usize, f64)>,
}

/// The rows and columns, each rising, without which the rest is square and regular.
#[derive(Debug, PartialEq)]
pub(super) struct Surplus {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl WorkingBasis {
    /// Factors a matrix given row after row.
    pub fn factor(&mut self, rows: usize, columns: usize, mut entries: Vec<f64>) -> Result<(), Surplus> {
        self.pivots.clear();
        self.lower.clear();
        self.upper.clear();
        let (mut open, mut dependent) = ((0..rows).collect_vec(), Vec::new());
        for column in 0..columns {
            let size = |row: usize| entries[row * columns + column].abs();
            let largest = open.iter().position_max_by(|&&a, &&b| size(a).total_cmp(&size(b)));
            let Some(place) = largest.filter(|&place| size(open[place]) > NOISE) else {
                dependent.push(column);
                continue;
            };
            let row = open.remove(place);
            let (pivot, first) = (entries[row * columns + column], self.upper.len());
            let later = (column + 1..columns).map(|later| (column, later, entries[row * columns + later]));
            self.upper.extend(later.filter(|entry| entry.2 != 0.0));
            for &other in &open {
                let entry = entries[other * columns + column];
                if entry != 0.0 {
                    self.lower.push((other, row, entry / pivot));
                    for &(_, later, value) in &self.upper[first..] {
                        entries[other * columns + later] -= entry / pivot * value;
                    }
                }
            }
            self.pivots.push((row, pivot));
        }
        if open.is_empty() && dependent.is_empty() {
            Ok(())
        } else {
            Err(Surplus { rows: open, columns: dependent })
        }
    }

    /// The weights of the columns that add up to these rows.
    pub fn solve(&self, mut by_row: Vec<f64>) -> Vec<f64> {
        self.lower.iter().for_each(|&(row, from, factor)| by_row[row] -= factor * by_row[from]);
        let mut by_column = vec![0.0; self.pivots.len()];
        let mut upper = self.upper.iter().rev().peekable();
        for (column, &(row, pivot)) in self.pivots.iter().enumerate().rev() {
            let later = upper.peeking_take_while(|entry| entry.0 == column);
            by_column[column] =
                later.fold(by_row[row], |rest, entry| rest - entry.2 * by_column[entry.1]) / pivot;
        }
        by_column
    }

    /// The weights of the rows that add up to these columns.
    pub fn solve_transposed(&self, mut by_column: Vec<f64>) -> Vec<f64> {
        let mut by_row = vec![0.0; self.pivots.len()];
        let mut upper = self.upper.iter().peekable();
        for (column, &(row, pivot)) in self.pivots.iter().enumerate() {
            by_row[row] = by_column[column] / pivot;
            for &(_, later, value) in upper.peeking_take_while(|entry| entry.0 == column) {
                by_column[later] -= value * by_row[row];
            }
        }
        self.lower.iter().rev().for_each(|&(row, from, factor)| by_row[from] -= factor * by_row[row]);
        by_row
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_solves_both_ways() {
        let mut basis = WorkingBasis::default();
        basis.factor(3, 3, vec![1.0, 2.0, 0.0, 4.0, 0.0, 1.0, 0.0, 1.0, 1.0]).unwrap();
        let near = |found: Vec<f64>| found.iter().zip([1.0, 2.0, 3.0]).all(|(a, b)| (a - b).abs() < 1e-12);
        assert!(near(basis.solve(vec![5.0, 7.0, 5.0])));
        assert!(near(basis.solve_transposed(vec![9.0, 5.0, 5.0])));
    }

    #[test]
    fn it_names_what_makes_it_singular() {
        let surplus = WorkingBasis::default().factor(2, 2, vec![1.0, 2.0, 2.0, 4.0]);
        assert_eq!(surplus, Err(Surplus { rows: vec![0], columns: vec![1] }));
    }
}

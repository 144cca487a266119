//! The block-diagonal arrangement that screens and reports draw.

use index_vec::{IndexVec, index_vec};

use super::{CellId, Cells, MachineId, PartId, Plant};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    /// An operation inside its cell.
    Inside,
    /// No operation, inside a block.
    Void,
    /// An operation outside its cell.
    Exceptional,
    /// No operation, outside the blocks.
    Blank,
}

/// Machines and parts in cell order. A duplicated machine has a row in each of its cells.
#[derive(Debug, Clone, Default)]
pub(crate) struct Blocks {
    pub rows: Vec<(MachineId, CellId)>,
    pub columns: Vec<(PartId, CellId)>,
    /// For each column, the rows of its operations, rising.
    ones: Vec<Vec<usize>>,
}

impl Blocks {
    /// As the measures see it: each part on its usual route, in its own cell wherever that has the machine.
    pub fn new(plant: &Plant, cells: &Cells) -> Self {
        let mut blocks = Self::default();
        let mut copies: IndexVec<MachineId, Vec<usize>> = index_vec![Vec::new(); plant.machines.len()];
        for (id, cell) in cells.iter_enumerated() {
            for machine in cell.types() {
                copies[machine].push(blocks.rows.len());
                blocks.rows.push((machine, id));
            }
            blocks.columns.extend(cell.parts.iter().map(|&part| (part, id)));
        }
        for &(part, home) in &blocks.columns {
            let row_of = |machine: MachineId| {
                let rows = &copies[machine];
                rows.iter().find(|&&row| blocks.rows[row].1 == home).or(rows.first()).copied()
            };
            let mut ones: Vec<usize> = plant.route(part).filter_map(row_of).collect();
            ones.sort_unstable();
            ones.dedup();
            blocks.ones.push(ones);
        }
        blocks
    }

    pub fn mark(&self, row: usize, column: usize) -> Mark {
        let in_block = self.rows[row].1 == self.columns[column].1;
        match (self.ones[column].binary_search(&row).is_ok(), in_block) {
            (true, true) => Mark::Inside,
            (false, true) => Mark::Void,
            (true, false) => Mark::Exceptional,
            (false, false) => Mark::Blank,
        }
    }

    /// The row and column of every operation, column by column.
    pub fn operations(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> + Clone {
        self.ones.iter().enumerate().flat_map(|(column, rows)| rows.iter().map(move |&row| (row, column)))
    }

    pub fn exceptional(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> + Clone {
        self.operations().filter(|&(row, column)| self.rows[row].1 != self.columns[column].1)
    }

    pub fn column_of(&self, part: PartId) -> Option<usize> {
        self.columns.iter().position(|&(other, _)| other == part)
    }

    pub fn row_of(&self, machine: MachineId) -> Option<usize> {
        self.rows.iter().position(|&(other, _)| other == machine)
    }
}

//! Where a cell and its machines stand on the floor.

use super::MachineId;

/// On the grid of cells, counted from 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    pub row: usize,
    pub column: usize,
}

impl Place {
    pub fn distance(self, other: Self) -> usize {
        self.row.abs_diff(other.row) + self.column.abs_diff(other.column)
    }
}

/// What is stored of a cell's layout. Edits of the cells may outdate it; what no longer fits is laid out anew.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Siting {
    /// Each type of machine once, from the start of the line.
    pub line: Vec<MachineId>,
    pub place: Option<Place>,
    /// The cell keeps its place when the others are laid out again.
    pub pinned: bool,
}

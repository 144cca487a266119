//! The top of a table as it is understood so far, also when that is not enough to read it.

use itertools::Itertools;

use super::{Role, reading::Reading};

const ROWS: usize = 8;
const COLUMNS: usize = 200;

#[derive(Debug, Clone, Default)]
pub(crate) struct Preview {
    /// The name of every table in the file.
    pub tables: Vec<String>,
    /// The name of the one that is shown.
    pub table: String,
    pub is_matrix: bool,
    /// The numbers of its first rows, any of which could be the header.
    pub top_rows: Vec<usize>,
    pub columns: Vec<PreviewColumn>,
}

#[derive(Debug, Clone)]
pub(crate) struct PreviewColumn {
    /// Counted from 1.
    pub number: usize,
    pub header: String,
    pub role: Option<Role>,
    pub values: Vec<String>,
}

impl Preview {
    pub(super) fn of(reading: &Reading) -> Self {
        let tables = reading.names.clone();
        let Some(table) = reading.routes.first() else { return Self { tables, ..Self::default() } };
        let rows = std::iter::once(table.header()).chain(table.body().take(ROWS));
        let filled =
            rows.flat_map(|row| row.cells().take(COLUMNS)).map(|entry| entry.column).sorted().dedup();
        let column = |index: usize| PreviewColumn {
            number: index + 1,
            header: table.header().text(index).to_owned(),
            role: table.role_of(index).filter(|&role| role != Role::Remark),
            values: table.body().take(ROWS).map(|row| row.text(index).to_owned()).collect(),
        };
        Self {
            tables,
            table: table.name.clone(),
            is_matrix: table.matrix.is_some(),
            top_rows: table.rows.clone().take(ROWS).map(|place| table.row(place).number).collect(),
            columns: filled.map(column).collect(),
        }
    }
}

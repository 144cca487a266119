//! The top of a table as it is understood so far, also when that is not enough to read it.

use clap::ValueEnum;
use itertools::Itertools;

use super::{
    Answer, Decimal, Quantities, Role, Shape, Side,
    reading::{Reading, TableType},
    values::moments::DateOrder,
};
use crate::files::decode::COMMON_ENCODINGS;

const ROWS: usize = 8;
const COLUMNS: usize = 200;

#[derive(Debug, Clone, Default)]
pub(crate) struct Preview {
    /// The name of every table in the file.
    pub tables: Vec<String>,
    /// The name of the one that is shown.
    pub table: String,
    pub is_matrix: bool,
    pub is_log: bool,
    /// What it is, if it has no routes but could be laid over a project.
    pub side: Option<Side>,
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
    /// All that the user could settle about this file, but for the roles of its columns.
    pub fn possible_answers(&self) -> impl Iterator<Item = Answer> {
        fn each<T: ValueEnum + 'static>(answer: fn(T) -> Answer) -> impl Iterator<Item = Answer> {
            T::value_variants().iter().cloned().map(answer)
        }
        let words = |words: &'static [&str], answer: fn(String) -> Answer| {
            words.iter().map(move |&word| answer(word.to_owned()))
        };
        let units =
            [Role::Run, Role::Setup].into_iter().cartesian_product(["s", "min", "h", "h/100", "pieces/h"]);
        let tables = self.tables.iter().filter(|_| self.tables.len() > 1).cloned();
        each::<Shape>(Answer::Shape)
            .chain(tables.clone().map(Answer::Sheet))
            .chain(tables.filter(|table| *table != self.table).map(Answer::Skip))
            .chain(units.map(|(role, unit)| Answer::Unit(role, unit.to_owned())))
            .chain(words(&["first", "last", "alternatives", "separate", "merge"], Answer::Revision))
            .chain(each::<Quantities>(Answer::Quantities))
            .chain(words(&[">", ",", ";", "-", "/", " "], Answer::Divider))
            .chain(words(&["none", "rows", "/", "|", ",", ";", " "], Answer::Choices))
            .chain(each::<Decimal>(Answer::Decimal))
            .chain(each::<DateOrder>(Answer::Dates))
            .chain(words(COMMON_ENCODINGS, Answer::Encoding))
            .chain(words(&["cp437", "cp852", "utf-8"], Answer::Encoding))
    }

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
            is_log: table.kind == TableType::Log,
            side: match table.kind {
                TableType::Machines => Some(Side::Machines),
                TableType::Demand => Some(Side::Demand),
                _ => None,
            },
            top_rows: table.rows.clone().take(ROWS).map(|place| table.row(place).number).collect(),
            columns: filled.map(column).collect(),
        }
    }
}

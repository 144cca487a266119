//! What the first rows of a table show about a column.

use std::collections::HashSet;

use itertools::Itertools;

use crate::files::{
    grid::{Entry, EntryType, Row},
    import::{
        reading::Table,
        values::{moments::Moment, numbers, words},
    },
};

/// How far down a header may stand, and how many rows are looked at to judge a column.
pub const TOP: usize = 60;
/// Columns past these can only be a matrix's.
pub const WIDEST: usize = 2_500;

/// The first rows that hold data: no rules, totals or repeated headers.
pub struct Sample<'a> {
    pub rows: Vec<Row<'a>>,
}

impl<'a> Sample<'a> {
    pub fn of(table: &Table<'a>) -> Self {
        let header = table.header();
        Self { rows: without_totals(table.body().take(TOP).filter(|&row| is_data(row, header)).collect()) }
    }

    /// The first rows that have a value in this column, however far down.
    pub fn with_values(table: &Table<'a>, column: usize) -> Self {
        Self { rows: table.body().filter(|row| row.get(column).is_some()).take(TOP).collect() }
    }

    /// The columns that hold anything, from left to right.
    pub fn columns(&self) -> Vec<usize> {
        let entries = self.rows.iter().flat_map(|row| row.entries().take(WIDEST));
        entries.map(|entry| entry.column).sorted_unstable().dedup().collect()
    }

    pub fn values(&self, column: usize) -> impl Iterator<Item = Entry<'a>> + Clone {
        self.rows.iter().filter_map(move |row| row.get(column))
    }

    pub fn texts(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.values(column).map(|entry| entry.text)
    }

    pub fn is_empty(&self, column: usize) -> bool {
        self.values(column).next().is_none()
    }

    /// Whether more than half of the values pass. A formula without its result passes, to be refused when read.
    pub fn mostly(&self, column: usize, test: impl Fn(Entry) -> bool) -> bool {
        let values = self.values(column).filter(|entry| !words::is_placeholder(entry.text));
        2 * values.clone().filter(|&entry| entry.kind == EntryType::Uncalculated || test(entry)).count()
            > values.count()
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.mostly(column, numbers::is_number)
    }

    pub fn has_repeats(&self, column: usize) -> bool {
        !self.texts(column).all_unique()
    }

    pub fn has_fractions(&self, column: usize) -> bool {
        let is_fraction = |entry: Entry| {
            numbers::amount(entry, numbers::Separator::LikelyPoint).is_ok_and(|amount| amount.fract() != 0.0)
        };
        self.values(column).any(is_fraction)
    }

    /// Whether the values are dates or times of day that pass the test.
    pub fn has_moments(&self, column: usize, test: impl Fn(Moment) -> bool) -> bool {
        self.mostly(column, |entry| Moment::read_any(entry.text).is_some_and(&test))
    }

    /// Neighbouring rows that agree in a column; a blank cell repeats the one above.
    pub fn neighbours(&self, key: usize) -> impl Iterator<Item = (Row<'a>, Row<'a>)> + Clone {
        let pairs = self.rows.iter().copied().tuple_windows();
        pairs.filter(move |(above, below): &(Row, Row)| {
            below.get(key).is_none_or(|entry| entry.text == above.text(key))
        })
    }

    /// The share of a column's values that are among these.
    pub fn share_among(&self, column: usize, known: &HashSet<&str>) -> f64 {
        let found = self.texts(column).filter(|text| known.contains(text)).count();
        found as f64 / self.texts(column).count().max(1) as f64
    }
}

/// Neither a rule nor the header again.
pub fn is_data(row: Row, header: Row) -> bool {
    !row.is_rule() && !row.entries().all(|entry| entry.text == header.text(entry.column))
}

/// Unless that leaves none.
pub fn without_totals(mut rows: Vec<Row>) -> Vec<Row> {
    let is_total = |row: &Row| words::is_total(row.first().text);
    if !rows.iter().all(is_total) {
        rows.retain(|row| !is_total(row));
    }
    rows
}

/// Every different text of a column.
pub fn names<'a>(table: &Table<'a>, column: usize) -> HashSet<&'a str> {
    table.body().filter_map(|row| row.get(column)).map(|entry| entry.text).collect()
}

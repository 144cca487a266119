//! Where one table ends and the next begins, down a sheet.

use std::ops::Range;

use itertools::Itertools;

use super::{profile::Share, sample::TOP};
use crate::files::{
    grid::{Entry, Grid, Row},
    import::{
        Role,
        values::{headers, numbers, words},
    },
};

/// Beyond these, the rest of a sheet is one table.
const MOST_TABLES: usize = 50;
/// Enough of a row to judge it by.
const LOOKED_AT: usize = 40;

/// The rows of each table, with its titles. Blank rows alone divide nothing: they also stand between parts.
pub fn split(grid: &Grid) -> Vec<Range<usize>> {
    let mut starts = vec![0];
    let mut block = Block::default();
    // The first row after the last blank one, while only titles have followed.
    let mut after_gap = None;
    for place in 0..grid.height() {
        let row = grid.row(place);
        if place > 0 && row.number > grid.row(place - 1).number + 1 {
            after_gap = after_gap.or(Some(place));
        }
        if row.entries().nth(1).is_none() {
            // A remark that was filled down through the gap leaves it one.
            after_gap = after_gap.or(Some(place).filter(|_| row.first().column > 1));
            continue;
        }
        let gap = after_gap.take();
        if block.rows > 1 && starts.len() < MOST_TABLES && block.is_ended_by(grid, place, gap.is_some()) {
            starts.push(gap.unwrap_or(place));
            block = Block::default();
        }
        block.add(row, place);
    }
    starts
        .into_iter()
        .chain([grid.height()])
        .tuple_windows()
        .map(|(start, end)| start..end)
        .filter(|rows| !rows.is_empty())
        .collect()
}

#[derive(Default)]
struct Block<'a> {
    /// How many have more than one entry, from the last heading on.
    rows: usize,
    /// The rows at its top that could be its header.
    headings: Vec<Row<'a>>,
    /// The place of the first row below them.
    body: usize,
}

fn looked_at(row: Row<'_>) -> impl Iterator<Item = Entry<'_>> + Clone {
    row.entries().take(LOOKED_AT)
}

fn is_wordy(row: Row) -> bool {
    !looked_at(row)
        .any(|entry| entry.text.starts_with(|c: char| c.is_ascii_digit()) || entry.is_stored_number())
}

/// How many of a row's entries are known headers, if one of them names a part or a machine.
fn known_beside_key(row: Row) -> usize {
    let is_key = |entry: Entry| matches!(headers::meaning(entry.text), Some((Role::Part | Role::Machine, _)));
    if !looked_at(row).any(is_key) {
        return 0;
    }
    looked_at(row).filter(|entry| headers::meaning(entry.text).is_some()).count()
}

impl<'a> Block<'a> {
    fn add(&mut self, row: Row<'a>, place: usize) {
        if self.rows == 0
            || (self.rows == 1 && self.headings.len() < 4 && is_wordy(row) && known_beside_key(row) > 1)
        {
            self.headings.push(row);
            (self.rows, self.body) = (0, place + 1);
        }
        self.rows += 1;
    }

    /// Whether a row after a gap heads an unrelated table. Beside its first column, nothing in it or below it stands
    /// above. And it is about the same parts, or has a title or words that head columns and do not come again.
    fn is_followed_by_another(&self, grid: &Grid, place: usize) -> bool {
        let above = || (self.body..place).take(TOP).map(|place| grid.row(place)).chain(self.headings.clone());
        let (row, below) = (grid.row(place), (place + 1..grid.height()).take(4).map(|place| grid.row(place)));
        let is_known = |row: Row| above().any(|earlier| earlier.first().text == row.first().text);
        let is_new = |entry: Entry| above().flat_map(looked_at).all(|earlier| earlier.text != entry.text);
        let is_named = |entry: &Entry| !numbers::is_number(*entry);
        let is_heading = || {
            let is_titled = grid.row(place - 1).entries().nth(1).is_none();
            let is_worded = looked_at(row).filter(|entry| headers::meaning(entry.text).is_some()).count() > 1;
            let recurs =
                |entry: Entry| below.clone().flat_map(looked_at).any(|later| later.text == entry.text);
            (is_titled || is_worded) && is_wordy(row) && !looked_at(row).any(recurs)
        };
        let Some(next) = below.clone().next().filter(|next| next.first().text != row.first().text) else {
            return false;
        };
        // Charts of flows and of distances have the same stations, and differ in their corner.
        let is_chart = is_wordy(row)
            && self.headings.iter().all(|heading| heading.first().text != row.first().text)
            && below
                .clone()
                .flat_map(|row| looked_at(row).skip(1))
                .map(numbers::is_number)
                .collect::<Share>()
                .at_least(0.8);
        !words::is_total(row.first().text)
            && (looked_at(row).skip(1).all(is_new) || (is_chart && is_known(next)))
            && (is_known(next) || (next.number == row.number + 1 && is_heading()))
            && (!is_known(row)
                || self.headings.iter().any(|heading| heading.first().text == row.first().text))
            && below.clone().flat_map(|row| looked_at(row).skip(1)).filter(is_named).all(is_new)
    }

    fn is_ended_by(&self, grid: &Grid, place: usize, after_gap: bool) -> bool {
        let row = grid.row(place);
        if after_gap && self.is_followed_by_another(grid, place) {
            return true;
        }
        // Without a gap only a first column that starts over is worth the look, which keeps long tables quick.
        if !is_wordy(row)
            || !(after_gap || headers::is_listed(row.first().text))
            || words::is_total(row.first().text)
        {
            return false;
        }
        let agrees = |heading: &Row| {
            let shared =
                looked_at(row).filter_map(|entry| Some((entry.text, heading.get(entry.column)?.text)));
            shared.clone().nth(1).is_some()
                && shared.into_iter().all(|(own, other)| own.eq_ignore_ascii_case(other))
        };
        let above = || (self.body.max(place.saturating_sub(TOP))..place).map(|place| grid.row(place));
        let differs = || {
            after_gap && holds_other_values(above(), (place + 1..grid.height()).map(|place| grid.row(place)))
        };
        if self.headings.iter().any(agrees) {
            return differs();
        }
        let is_sure = |entry: Entry| headers::meaning(entry.text).is_some_and(|(_, doubt)| doubt == 0);
        // A part may be called Piece and a machine Setup, but a header's words do not come up in the rows above.
        let is_new = |entry: Entry| above().flat_map(looked_at).all(|earlier| earlier.text != entry.text);
        let starts_over =
            after_gap && self.headings.iter().any(|heading| heading.first().text == row.first().text);
        place + 1 < grid.height()
            && (starts_over || looked_at(row).skip(1).all(is_new))
            && match known_beside_key(row) {
                2.. => true,
                1 if after_gap && looked_at(row).any(is_sure) => true,
                _ => differs(),
            }
    }
}

/// Whether some column has only numbers on one side and only words on the other.
fn holds_other_values<'a>(
    above: impl Iterator<Item = Row<'a>> + Clone,
    below: impl Iterator<Item = Row<'a>>,
) -> bool {
    let is_data =
        |row: &Row| !words::is_total(row.first().text) && !row.is_rule() && row.entries().nth(1).is_some();
    let below = below.take(4).filter(is_data).collect_vec();
    let above = above.filter(is_data).collect_vec();
    let numeric = |rows: &[Row], column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(numbers::is_number).all_equal_value().ok()
    };
    let columns = below.first().into_iter().flat_map(|row| looked_at(*row).skip(1));
    columns
        .map(|entry| numeric(&above, entry.column).zip(numeric(&below, entry.column)))
        .any(|kinds| kinds.is_some_and(|(a, b)| a != b))
}

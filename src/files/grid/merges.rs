//! A merged cell fills its range.

use std::ops::Range;

use itertools::Itertools;

use super::{Allowance, Entry, Grid};
use crate::error::Result;

#[derive(Debug, Clone)]
pub(super) struct Merge {
    /// By their numbers in the file.
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Merge {
    /// `None` for a single cell.
    pub fn new((row, column): (usize, usize), (height, width): (usize, usize)) -> Option<Self> {
        let (rows, columns) = (row..row + height.max(1), column..column + width.max(1));
        (height > 1 || width > 1).then_some(Self { rows, columns })
    }
}

impl Grid {
    /// Blank rows stay blank, since a record that is two rows tall is one record. A row's first entry does not
    /// spread to the right either: that is a title, or the label of a total.
    pub(super) fn merged(self, mut merges: Vec<Merge>, allowance: &mut Allowance) -> Result<Self> {
        if merges.is_empty() {
            return Ok(self);
        }
        merges.sort_by_key(|merge| merge.rows.start);
        let width = self.rows().map(|row| row.last().column + 1).max().unwrap_or(0);
        let mut merges = merges.into_iter().peekable();
        let mut open: Vec<(Merge, Entry)> = Vec::new();
        let mut filled = Self::default();
        for row in self.rows() {
            open.retain(|(merge, _)| merge.rows.contains(&row.number));
            while let Some(merge) = merges.next_if(|merge| merge.rows.start <= row.number) {
                let entry = row.get(merge.columns.start).filter(|_| merge.rows.start == row.number);
                open.extend(entry.map(|entry| (merge, entry)));
            }
            let first = open.iter().map(|open| open.1.column).fold(row.first().column, usize::min);
            // What lies under a merged cell is not seen.
            open.sort_by_key(|open| open.1.column);
            let is_seen = |entry: &Entry| {
                let before = open.partition_point(|open| open.1.column <= entry.column);
                before == 0 || !open[before - 1].0.columns.contains(&entry.column)
            };
            let mut entries = row.cells().filter(is_seen).collect_vec();
            for (merge, entry) in &open {
                let end = if entry.column == first { first + 1 } else { merge.columns.end.min(width) };
                for column in entry.column..end {
                    allowance.spend("")?;
                    entries.push(Entry { column, is_spill: column > entry.column, ..*entry });
                }
            }
            entries.sort_by_key(|entry| entry.column);
            entries.dedup_by_key(|entry| entry.column);
            entries.into_iter().try_for_each(|entry| filled.push(row.number, entry, allowance))?;
        }
        Ok(Self { text: filled.text, entries: filled.entries, rows: filled.rows, ..self })
    }
}

//! One row of a grid, and its entries.

use std::ops::Range;

use crate::error::{Result, refuse};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::files) enum EntryType {
    #[default]
    Text,
    /// Text with line breaks, which it shows as spaces and keeps in its value.
    Lines,
    /// Stored as a number, so its separators are not in doubt.
    Number,
    /// A number that its format shows as something else, such as 417 as `P-0417`.
    Formatted,
    /// Stored as a date or a span of time, and written out as `2031-03-01 08:00:00` or `26:30:00`.
    Time,
    /// Such as `#N/A`.
    Error,
    /// A formula that was saved without its result.
    Uncalculated,
}

#[derive(Debug, Clone, Copy, Default)]
pub(in crate::files) struct Entry<'a> {
    pub column: usize,
    /// What the cell shows.
    pub text: &'a str,
    /// What it holds: the text again, unless it is formatted or has several lines.
    pub value: &'a str,
    pub kind: EntryType,
    /// It repeats the entry on its left, with which it is merged.
    pub is_spill: bool,
}

/// An entry in eight bytes, since a log has millions. Its text starts where the one before it ends.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stored {
    end: u32,
    /// The column, above one bit for a spill and three for the kind.
    bits: u32,
}

impl Stored {
    /// Stands between a formatted number's text and its value.
    pub const BEFORE_VALUE: &str = "\0";
    const KINDS: [EntryType; 7] = [
        EntryType::Text,
        EntryType::Lines,
        EntryType::Number,
        EntryType::Formatted,
        EntryType::Time,
        EntryType::Error,
        EntryType::Uncalculated,
    ];

    pub fn new(end: usize, entry: Entry) -> Option<Self> {
        let column = u32::try_from(entry.column).ok()?.checked_mul(16)?;
        let bits = column | u32::from(entry.is_spill) << 3 | entry.kind as u32;
        Some(Self { end: end.try_into().ok()?, bits })
    }

    pub fn column(self) -> usize {
        self.bits as usize >> 4
    }

    pub fn kind(self) -> EntryType {
        Self::KINDS[self.bits as usize & 7]
    }

    pub fn set_kind(&mut self, kind: EntryType) {
        self.bits = self.bits & !7 | kind as u32;
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(in crate::files) struct Row<'a> {
    pub number: usize,
    text: &'a str,
    /// Where the text of the first entry starts.
    start: u32,
    entries: &'a [Stored],
}

impl<'a> Row<'a> {
    /// The row that consists of the entries from `first` on.
    pub(super) fn new(number: usize, text: &'a str, entries: &'a [Stored], first: usize) -> Self {
        Self { number, text, start: 0, entries }.from(first)
    }

    fn from(self, first: usize) -> Self {
        Self { start: self.start_of(first), entries: &self.entries[first..], ..self }
    }

    fn start_of(self, index: usize) -> u32 {
        index.checked_sub(1).map_or(self.start, |before| self.entries[before].end)
    }

    fn entry(self, index: usize) -> Entry<'a> {
        let stored = self.entries[index];
        let both = &self.text[self.start_of(index) as usize..stored.end as usize];
        let (text, value) = match stored.kind() {
            EntryType::Formatted | EntryType::Lines => {
                both.rsplit_once(Stored::BEFORE_VALUE).unwrap_or((both, both))
            }
            EntryType::Uncalculated => ("=?", "=?"),
            _ => (both, both),
        };
        Entry { column: stored.column(), text, value, kind: stored.kind(), is_spill: stored.bits & 8 != 0 }
    }

    /// Only these columns, which may leave it blank.
    pub fn within(self, columns: &Range<usize>) -> Self {
        if *columns == (0..usize::MAX) {
            return self;
        }
        let before = |column: usize| self.entries.partition_point(|stored| stored.column() < column);
        Self { entries: &self.entries[..before(columns.end)], ..self }.from(before(columns.start))
    }

    pub fn is_blank(self) -> bool {
        self.entries.is_empty()
    }

    /// An entry for each column that is not blank.
    pub fn cells(self) -> impl DoubleEndedIterator<Item = Entry<'a>> + Clone {
        (0..self.entries.len()).map(move |index| self.entry(index))
    }

    /// What was typed: merged cells count once.
    pub fn entries(self) -> impl DoubleEndedIterator<Item = Entry<'a>> + Clone {
        self.cells().filter(|entry| !entry.is_spill)
    }

    pub fn get(self, column: usize) -> Option<Entry<'a>> {
        // Most rows have no gaps.
        let index = match self.entries.get(column) {
            Some(stored) if stored.column() == column => column,
            _ => self.entries.binary_search_by_key(&column, |stored| stored.column()).ok()?,
        };
        Some(self.entry(index))
    }

    pub fn text(self, column: usize) -> &'a str {
        self.get(column).map_or("", |entry| entry.text)
    }

    pub fn first(self) -> Entry<'a> {
        self.entries().next().unwrap_or_default()
    }

    pub fn last(self) -> Entry<'a> {
        self.entries().next_back().unwrap_or_default()
    }

    /// The last column that is not blank, merged or not.
    pub fn last_column(self) -> usize {
        self.cells().next_back().map_or(0, |entry| entry.column)
    }

    /// A line drawn in dashes, or the fence around pasted text.
    pub fn is_rule(self) -> bool {
        let is_drawn =
            |entry: Entry| entry.text.chars().all(|c| "-=_+:".contains(c)) || entry.text.starts_with("```");
        self.entries().all(is_drawn)
    }
}

impl<'a> Entry<'a> {
    pub fn new(column: usize, text: &'a str, kind: EntryType) -> Self {
        Self { column, text, value: text, kind, is_spill: false }
    }

    /// A stored number. What it shows matters only where that is more than the number, tidied.
    pub(super) fn number(column: usize, value: &'a str, shown: &'a str) -> Self {
        let is_padded = matches!(shown.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let is_scientific = shown.contains("E+") || shown.contains("E-0");
        let is_tidying = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,'’".contains(c);
        let has_literals = !shown.trim_start_matches('-').chars().all(is_tidying) && !is_scientific;
        if (is_padded || has_literals) && shown.contains(|c: char| c.is_ascii_digit()) {
            Self { value, ..Self::new(column, shown, EntryType::Formatted) }
        } else {
            Self::new(column, value, EntryType::Number)
        }
    }

    pub fn is_stored_number(self) -> bool {
        matches!(self.kind, EntryType::Number | EntryType::Formatted)
    }

    /// Refuses a formula without a result.
    pub fn calculated(self) -> Result<Self> {
        if self.kind == EntryType::Uncalculated {
            refuse!(
                "column {} holds a formula that was never calculated; open the file in a spreadsheet and save it again",
                column_letters(self.column)
            );
        }
        Ok(self)
    }

    /// The text as the name of a part or machine.
    pub fn name(self) -> Result<&'a str> {
        // A spreadsheet's errors survive saving as CSV.
        let is_error = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"].contains(&self.text);
        if matches!(self.calculated()?.kind, EntryType::Time | EntryType::Error) || is_error {
            let what = if self.kind == EntryType::Time { "a date" } else { self.text };
            refuse!("a name has been turned into {what}; format its column as text and enter it again");
        }
        Ok(self.text)
    }
}

/// `A`, `Z`, `AA`.
fn column_letters(column: usize) -> String {
    let before = (column / 26).checked_sub(1).map(column_letters).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

//! Rows of text from a delimited file or a worksheet, before any meaning is given to them.

mod delimited;
mod ods;
mod workbook;

pub(super) use delimited::delimited;
pub(super) use workbook::workbook;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result, bad_input, refuse};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Text,
    /// Stored as a number, so its separators are not in doubt.
    Number,
    /// A date or an error such as `#N/A`: whatever was typed there is lost.
    Mangled,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Entry<'a> {
    pub column: usize,
    pub text: &'a str,
    pub kind: Kind,
}

#[derive(Debug, Clone, Copy)]
struct Stored {
    start: u32,
    end: u32,
    column: u32,
    kind: Kind,
}

/// Holds only what is not blank, so a far-flung cell costs nothing.
#[derive(Debug, Default)]
pub(super) struct Grid {
    /// `None` for a text file.
    pub sheet: Option<String>,
    /// How it was read, for the user.
    pub origin: String,
    pub hidden: bool,
    pub comma_separated: bool,
    text: String,
    entries: Vec<Stored>,
    /// Each row's number in the file, and its first entry.
    rows: Vec<(u32, u32)>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Row<'a> {
    pub number: usize,
    text: &'a str,
    entries: &'a [Stored],
}

/// What all the grids of one file may still hold.
#[derive(Debug)]
struct Allowance(usize);

impl Allowance {
    const BYTES: usize = 600 << 20;
}

impl Grid {
    fn sheet(name: &str) -> Self {
        Self { sheet: Some(name.to_owned()), origin: format!("sheet \"{name}\""), ..Self::default() }
    }

    /// Entries must come row by row, from left to right.
    fn push(&mut self, row: usize, entry: Entry, allowance: &mut Allowance) -> Result<()> {
        let text =
            entry.text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        if text.is_empty() {
            return Ok(());
        }
        let too_large =
            || bad_input!("the table is too large: the limit is {} MB in memory", Allowance::BYTES >> 20);
        allowance.0 = allowance.0.checked_sub(text.len() + size_of::<Stored>()).ok_or_else(too_large)?;
        let place = (
            u32::try_from(row).map_err(|_| too_large())?,
            u32::try_from(entry.column).map_err(|_| too_large())?,
        );
        let last = self.rows.last().zip(self.entries.last()).map(|(row, entry)| (row.0, entry.column));
        if last >= Some(place) {
            refuse!("the cells of row {row} are out of order; open the file and save it again");
        }
        if last.is_none_or(|last| last.0 != place.0) {
            self.rows.push((place.0, self.entries.len() as u32));
        }
        let start = self.text.len() as u32;
        // Names that look the same must be the same, whichever program wrote their accents and spaces.
        if text.is_ascii() {
            self.text.push_str(text);
        } else {
            self.text.extend(text.nfc().map(|c| if c.is_whitespace() && !c.is_ascii() { ' ' } else { c }));
        }
        self.entries.push(Stored { start, end: self.text.len() as u32, column: place.1, kind: entry.kind });
        Ok(())
    }

    /// The rows that are not blank.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.rows.iter().enumerate().map(|(index, &(number, first))| {
            let end = self.rows.get(index + 1).map_or(self.entries.len(), |next| next.1 as usize);
            Row { number: number as usize, text: &self.text, entries: &self.entries[first as usize..end] }
        })
    }

    /// Says on which sheet an error lies.
    pub fn blame(&self, error: Error) -> Error {
        if self.sheet.is_some() { error.at(&self.origin) } else { error }
    }
}

impl<'a> Row<'a> {
    fn entry(self, stored: &Stored) -> Entry<'a> {
        Entry {
            column: stored.column as usize,
            text: &self.text[stored.start as usize..stored.end as usize],
            kind: stored.kind,
        }
    }

    /// Never empty.
    pub fn entries(self) -> impl DoubleEndedIterator<Item = Entry<'a>> + ExactSizeIterator + Clone {
        self.entries.iter().map(move |stored| self.entry(stored))
    }

    pub fn get(self, column: usize) -> Option<Entry<'a>> {
        let position = self.entries.binary_search_by_key(&column, |stored| stored.column as usize).ok()?;
        Some(self.entry(&self.entries[position]))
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

    /// A line drawn in dashes, or the fence around pasted text.
    pub fn is_rule(self) -> bool {
        let is_drawn =
            |entry: Entry| entry.text.chars().all(|c| "-=_+:".contains(c)) || entry.text.starts_with("```");
        self.entries().all(is_drawn)
    }

    pub fn blame(self, error: Error) -> Error {
        error.at(format!("row {}", self.number))
    }
}

impl<'a> Entry<'a> {
    /// The text as the name of a part or machine.
    pub fn name(self) -> Result<&'a str> {
        // A spreadsheet's errors survive saving as CSV.
        let is_error = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"].contains(&self.text);
        if self.kind == Kind::Mangled || is_error {
            refuse!(
                "a name has been turned into {}; format its column as text and enter it again",
                self.text
            );
        }
        Ok(self.text)
    }
}

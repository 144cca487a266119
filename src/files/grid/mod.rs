//! Rows of text from a delimited file or a worksheet, before any meaning is given to them.

mod archive;
mod delimited;
mod formats;
mod gzip;
mod html;
mod merges;
mod mhtml;
mod ods;
mod row;
#[cfg(test)]
mod tests;
mod xes;
mod xls;
mod xlsx;
mod xml;
mod xml2003;

use std::{fmt::Display, ops::Range};

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

pub(super) use delimited::delimited;
pub(super) use gzip::gunzipped;
pub(super) use mhtml::archived_pages;
pub(super) use row::{Entry, EntryType, Row};

use self::{archive::Archive, row::Stored};
use crate::{
    error::{Error, Result, bad_input, refuse},
    panics,
};

/// The sheets of a workbook, or `None` if these bytes are no workbook.
pub(super) fn workbook(bytes: &[u8]) -> Option<Result<Vec<Grid>>> {
    let allowance = &mut Allowance::default();
    match bytes {
        [b'P', b'K', 3, 4, ..] => Some(Archive::open(bytes).and_then(|mut archive| {
            if archive.has(ods::CONTENT) {
                archive.read(ods::CONTENT, |content| ods::read(content, allowance))
            } else {
                xlsx::read(&mut archive, allowance)
            }
        })),
        // calamine indexes past the end of some damaged files.
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            panics::caught(|| xls::read(bytes, allowance)).or_else(|| Some(Err(damaged("it is damaged"))))
        }
        _ => None,
    }
}

/// The sheets of a web page or of a workbook in plain XML, or `None` if this text is no markup.
pub(super) fn markup(text: &str) -> Option<Result<Vec<Grid>>> {
    let text = text.trim_start();
    let start = text[..text.floor_char_boundary(4096)].to_ascii_lowercase();
    let has_columns = start.lines().next().is_some_and(|line| line.contains([',', ';', '\t']));
    let allowance = &mut Allowance::default();
    Some(if !text.starts_with(['<', '{']) {
        return None;
    } else if ["<html", "<table>", "<table ", "<!doctype html"].iter().any(|tag| start.contains(tag))
        && !start.contains("<workbook")
    {
        html::read(text, allowance).map(|grid| vec![grid])
    } else if start.contains(":office:spreadsheet") {
        xml2003::read(text.as_bytes(), allowance)
    } else if start.contains("<office:document") {
        ods::read(&mut text.as_bytes(), allowance)
    } else if start.contains("<log") && (start.contains("xes") || start.contains("<trace")) {
        xes::read(text.as_bytes(), allowance).map(|grid| vec![grid])
    } else if has_columns && !start.starts_with("{\"") {
        return None;
    } else {
        Err(bad_input!(
            "this is XML or JSON, not a table; open it in a spreadsheet and save it as xlsx or CSV"
        ))
    })
}

fn damaged(cause: impl Display) -> Error {
    bad_input!(
        "cannot read the workbook ({cause}); open it and save it again as xlsx or CSV, without a password"
    )
}

/// Holds only what is not blank, so a far-flung cell costs nothing.
#[derive(Debug, Default)]
pub(super) struct Grid {
    /// `None` for a text file.
    pub sheet: Option<String>,
    /// How it was read, for the user.
    pub origin: String,
    pub hidden: bool,
    /// By their numbers in the file, in order.
    hidden_rows: Vec<Range<usize>>,
    /// What stands between the columns of a text file.
    pub separator: Option<u8>,
    /// Why spaces alone do not line up its columns. Only a route a line can do without that.
    pub misalignment: Option<String>,
    text: String,
    entries: Vec<Stored>,
    /// Each row's number in the file, and its first entry.
    rows: Vec<(u32, u32)>,
}

/// What all the grids of one file may still hold, in bytes.
#[derive(Debug)]
struct Allowance(usize);

impl Default for Allowance {
    fn default() -> Self {
        Self(Self::BYTES)
    }
}

impl Allowance {
    const BYTES: usize = 600 << 20;

    fn exceeded() -> Error {
        bad_input!("the table is too large: the limit is {} MB in memory", Self::BYTES >> 20)
    }

    /// Pays for one cell.
    fn spend(&mut self, text: &str) -> Result<()> {
        self.spend_bytes(text.len() + 2 * size_of::<Stored>())
    }

    fn spend_bytes(&mut self, bytes: usize) -> Result<()> {
        self.0 = self.0.checked_sub(bytes).ok_or_else(Self::exceeded)?;
        Ok(())
    }

    fn refund(&mut self, bytes: usize) {
        self.0 += bytes;
    }
}

impl Grid {
    fn sheet(name: &str) -> Self {
        Self { sheet: Some(name.to_owned()), origin: format!("sheet \"{name}\""), ..Self::default() }
    }

    /// Entries must come row by row, from left to right.
    fn push(&mut self, row: usize, mut entry: Entry, allowance: &mut Allowance) -> Result<()> {
        let text =
            entry.text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
        if text.is_empty() {
            return Ok(());
        }
        allowance.spend(text)?;
        let number = u32::try_from(row).map_err(|_| Allowance::exceeded())?;
        let last = self.rows.last().zip(self.entries.last()).map(|(row, entry)| (row.0, entry.column()));
        if last >= Some((number, entry.column)) {
            refuse!("the cells of row {row} are out of order; open the file and save it again");
        }
        if last.is_none_or(|last| last.0 != number) {
            self.rows.push((number, self.entries.len() as u32));
        }
        // Names that look the same must be the same, whichever program wrote their accents and spaces.
        if text.bytes().all(|byte| byte.is_ascii() && byte >= b' ') {
            self.text.push_str(text);
        } else {
            let composed = text.nfc().map(|c| if c.is_whitespace() && !c.is_ascii() { ' ' } else { c });
            let composed: String = composed.collect();
            let lines = || composed.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty());
            self.text.push_str(&lines().join(" "));
            if lines().nth(1).is_some() && matches!(entry.kind, EntryType::Text | EntryType::Lines) {
                allowance.spend(text)?;
                entry.kind = EntryType::Lines;
                self.text.extend([Stored::BEFORE_VALUE, &lines().join("\n")]);
                entry.value = "";
            }
        }
        if matches!(entry.kind, EntryType::Formatted | EntryType::Lines) && !entry.value.is_empty() {
            self.text.extend([Stored::BEFORE_VALUE, entry.value]);
        }
        self.entries.push(Stored::new(self.text.len(), entry).ok_or_else(Allowance::exceeded)?);
        Ok(())
    }

    fn hide_rows(&mut self, rows: Range<usize>) {
        match self.hidden_rows.last_mut() {
            Some(last) if last.end >= rows.start => last.end = last.end.max(rows.end),
            _ => self.hidden_rows.push(rows),
        }
    }

    pub fn hides_rows(&self) -> bool {
        !self.hidden_rows.is_empty()
    }

    pub fn is_hidden(&self, row: Row) -> bool {
        let next = self.hidden_rows.partition_point(|rows| rows.end <= row.number);
        self.hidden_rows.get(next).is_some_and(|rows| rows.contains(&row.number))
    }

    /// How many rows are not blank.
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The row at this place among those that are not blank.
    pub fn row(&self, index: usize) -> Row<'_> {
        let (number, first) = self.rows[index];
        let end = self.rows.get(index + 1).map_or(self.entries.len(), |next| next.1 as usize);
        Row::new(number as usize, &self.text, &self.entries[..end], first as usize)
    }

    /// The rows that are not blank.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (0..self.height()).map(|index| self.row(index))
    }
}

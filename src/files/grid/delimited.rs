//! CSV and its relatives.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord};
use itertools::Itertools;

use super::{Allowance, Entry, EntryType, Grid};
use crate::error::{Result, bad_input, refuse};

/// Among equally likely separators the last wins: commas also occur inside numbers and routes.
const SEPARATORS: [(u8, &str); 4] = [(b',', "comma"), (b'|', "bar"), (b';', "semicolon"), (b'\t', "tab")];
/// Put after the text. If it does not come back as a record of its own, a quote was left open.
const END: &str = "\n\0\n";

/// `known_headers` counts the column names that it recognises in a row, which tells the separator.
pub(in crate::files) fn delimited(
    text: &str,
    encoding: &str,
    known_headers: fn(&[&str]) -> usize,
) -> Result<Grid> {
    let first_line = text.lines().next().unwrap_or_default();
    let declared = first_line
        .trim_matches('"')
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    let text = if declared.is_some() { &text[first_line.len()..] } else { text };
    let mut grid = Grid::default();
    let mut allowance = Allowance::default();
    let mut push = |row: usize, column: usize, text: &str| {
        grid.push(row, Entry::new(column, text, EntryType::Text), &mut allowance)
    };
    let separator = declared.or_else(|| likeliest_separator(text, known_headers));
    grid.misalignment = match separator {
        Some(separator) => split(text, separator, &mut push).map(|()| None)?,
        None => split_on_spaces(text, &mut push)?,
    };
    let named = SEPARATORS.iter().find(|known| Some(known.0) == separator).map(|known| known.1);
    grid.origin = format!(
        "{encoding}, {}-separated",
        named.unwrap_or(if separator.is_some() { "custom" } else { "space" })
    );
    grid.separator = separator.or(Some(b' '));
    Ok(grid)
}

fn reader<R: Read>(source: R, separator: u8) -> csv::Reader<R> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(source)
}

fn likeliest_separator(text: &str, known_headers: fn(&[&str]) -> usize) -> Option<u8> {
    let start = &text.as_bytes()[..text.len().min(4 << 20)];
    let evidence = |separator: u8| {
        let records = reader(start, separator).into_records().take(60).flatten();
        let divided = records.filter(|record| record.len() > 1).collect_vec();
        let headers =
            divided.iter().map(|record| known_headers(&record.iter().take(100).collect_vec())).max();
        Some((headers.filter(|&known| known > 1).unwrap_or(0), divided.len(), separator))
            .filter(|_| !divided.is_empty())
    };
    SEPARATORS
        .iter()
        .filter_map(|&(separator, _)| evidence(separator))
        .max_by_key(|found| (found.0, found.1))
        .map(|found| found.2)
}

fn split(text: &str, separator: u8, push: &mut impl FnMut(usize, usize, &str) -> Result<()>) -> Result<()> {
    let text = tighten_quotes(text, char::from(separator));
    let mut reader = reader(text.as_bytes().chain(END.as_bytes()), separator);
    let mut record = StringRecord::new();
    while reader.read_record(&mut record).map_err(|cause| bad_input!("{cause}"))? {
        // The reader's position is before any blank lines that it skipped.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let ends = text.as_bytes().iter().skip(byte).take_while(|byte| b"\r\n".contains(byte));
        let line = line + ends.filter(|&&byte| byte == b'\n').count();
        if record.as_slice() == END.trim() {
            break;
        }
        if record.as_slice().ends_with(END) {
            refuse!("row {line}: a quote (\") opens and never closes; close it or remove it");
        }
        record.iter().enumerate().try_for_each(|(column, field)| push(line, column, unguarded(field)))?;
    }
    Ok(())
}

/// Drops spaces between a separator and an opening quote, which would hide the quote from the reader.
fn tighten_quotes(text: &str, separator: char) -> std::borrow::Cow<'_, str> {
    if !text.contains(" \"") {
        return text.into();
    }
    let mut tight = String::with_capacity(text.len());
    let mut quoted = false;
    let mut closed = false;
    for c in text.chars() {
        let was_quoted = quoted;
        if c == '"' && !quoted && !closed {
            let before = tight.trim_end_matches(' ');
            quoted = before.is_empty() || before.ends_with([separator, '\n']);
            tight.truncate(if quoted { before.len() } else { tight.len() });
        } else if c == '"' {
            quoted = !quoted;
        }
        closed = was_quoted && !quoted;
        tight.push(c);
    }
    tight.into()
}

/// Takes off what keeps a spreadsheet from reading text as a number or a formula: `="007"`, `'=A`.
fn unguarded(field: &str) -> &str {
    let field = field.trim();
    let as_formula = field.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    as_formula.or(crate::files::formula::behind_mark(field)).unwrap_or(field)
}

/// Columns lined up with runs of spaces, or else single words. Returns why they do not line up, if so.
fn split_on_spaces(
    text: &str,
    push: &mut impl FnMut(usize, usize, &str) -> Result<()>,
) -> Result<Option<String>> {
    let has = |mark: &str| text.lines().take(60).any(|line| line.trim().contains(mark));
    // A route with arrows is one value, which a name may lead.
    let gap = if has("  ") {
        "  "
    } else if has(">") || has("→") {
        ": "
    } else {
        " "
    };
    let rows = || {
        (1..)
            .zip(text.lines())
            .map(|(row, line)| (row, line.split(gap).filter(|field| !field.trim().is_empty())))
    };
    let counts = || rows().map(|(row, fields)| (row, fields.count()));
    let width = counts().map(|(_, count)| count).max().unwrap_or(0);
    for (row, fields) in rows() {
        fields.enumerate().try_for_each(|(column, field)| push(row, column, field))?;
    }
    // A blank field leaves no trace here, so a short row would shift its values to other columns.
    let short = counts().skip_while(|row| row.1 < width).find(|row| (2..width).contains(&row.1));
    Ok(short.map(|(row, count)| {
        format!("row {row} has {count} values, but others have {width}; separate columns with commas or tabs")
    }))
}

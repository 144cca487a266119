//! Excel's binary workbooks. calamine gives the values; a scan of the records adds what it leaves out.

use std::{
    collections::{HashMap, HashSet},
    io::{Cursor, Read},
};

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsOptions};
use itertools::Itertools;

use super::{Allowance, Entry, EntryType, Grid, damaged, formats::Format, merges::Merge};
use crate::error::Result;

const MOST_CELLS: usize = 8_000_000;

pub(super) fn read(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Grid>> {
    let mut options = XlsOptions::default();
    options.max_cells = MOST_CELLS;
    let mut book = Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged)?;
    let stream = stream(bytes).unwrap_or_default();
    let globals = Globals::scan(&stream);
    let mut grids = Vec::new();
    for (index, sheet) in book.sheets_metadata().to_vec().into_iter().enumerate() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let mut grid = Grid { hidden: sheet.visible != SheetVisible::Visible, ..Grid::sheet(&sheet.name) };
        let records = globals.sheets.get(index).and_then(|&start| stream.get(start..)).unwrap_or_default();
        let extras = Extras::scan(records, &globals);
        extras.hidden_rows.iter().sorted().for_each(|&row| grid.hide_rows(row..row + 1));
        let range = book.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let at = (top as usize + row + 1, left as usize + column);
            let format = extras.formats.get(&at).copied().unwrap_or(&Format::Plain);
            let mut number = |number: f64, format: &Format| {
                grid.push_number(at, number, (format, book.has_1904_epoch()), allowance)
            };
            match value {
                Data::Float(value) => number(*value, format)?,
                Data::Int(value) => number(*value as f64, format)?,
                Data::DateTime(time) if time.is_duration() || *format == Format::Clock => {
                    number(time.as_f64(), &Format::Clock)?
                }
                Data::DateTime(time) => number(time.as_f64(), &Format::Date)?,
                _ if extras.empty_formulas.contains(&at) && !extras.has_results => {
                    grid.push(at.0, Entry::new(at.1, "=", EntryType::Uncalculated), allowance)?;
                }
                Data::Error(error) => {
                    grid.push(at.0, Entry::new(at.1, &error.to_string(), EntryType::Error), allowance)?
                }
                _ => grid.push(at.0, Entry::new(at.1, &value.to_string(), EntryType::Text), allowance)?,
            }
        }
        let merges =
            book.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?.into_iter().filter_map(|range| {
                let span = |first: u32, last: u32| last.saturating_sub(first) as usize + 1;
                let size = (span(range.start.0, range.end.0), span(range.start.1, range.end.1));
                Merge::new((range.start.0 as usize + 1, range.start.1 as usize), size)
            });
        grids.push(grid.merged(merges.collect(), allowance)?);
    }
    Ok(grids)
}

/// The records of Excel 97 and later; older files go without the extras.
fn stream(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut stream = Vec::new();
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    file.open_stream("Workbook").ok()?.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    Some(stream)
}

fn word(data: &[u8], at: usize) -> usize {
    data.get(at..at + 2).map_or(0, |bytes| usize::from(bytes[0]) | usize::from(bytes[1]) << 8)
}

const END: usize = 0x0a;
const SHEET: usize = 0x85;
const FORMAT: usize = 0x41e;
const STYLE: usize = 0xe0;
const ROW: usize = 0x208;
const FORMULA: usize = 0x06;
const NUMBER: usize = 0x203;
const SHORT_NUMBER: usize = 0x27e;
const SHORT_NUMBERS: usize = 0xbd;

/// Each record's type and data, up to the end of its section.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let next = move || {
        let (record, rest) = stream.split_at_checked(4 + word(stream, 2))?;
        stream = rest;
        Some((word(record, 0), &record[4..]))
    };
    std::iter::from_fn(next).take_while(|record| record.0 != END)
}

#[derive(Default)]
struct Globals {
    /// Where each sheet's records start.
    sheets: Vec<usize>,
    /// The format of each style, if it is a pattern or a clock.
    patterns: Vec<Option<Format>>,
}

impl Globals {
    fn scan(stream: &[u8]) -> Self {
        let (mut globals, mut codes) = (Self::default(), HashMap::new());
        for (kind, data) in records(stream) {
            match (kind, data) {
                (SHEET, _) => globals.sheets.push(word(data, 0) | word(data, 2) << 16),
                (FORMAT, [_, _, _, _, flags, text @ ..]) => {
                    let units = text.chunks(1 + usize::from(flags & 1)).map(|unit| match *unit {
                        [low, high] => u16::from_le_bytes([low, high]),
                        _ => u16::from(unit[0]),
                    });
                    codes.insert(
                        word(data, 0),
                        Format::parse(&String::from_utf16_lossy(&units.collect_vec())),
                    );
                }
                (STYLE, _) if globals.patterns.len() < 1 << 16 => {
                    let id = word(data, 2);
                    let format = codes.get(&id).cloned().unwrap_or(Format::built_in(id));
                    globals
                        .patterns
                        .push(matches!(format, Format::Pattern(_) | Format::Clock).then_some(format));
                }
                _ => {}
            }
        }
        globals
    }
}

/// Rows count from 1 and columns from 0.
#[derive(Default)]
struct Extras<'a> {
    hidden_rows: Vec<usize>,
    formats: HashMap<(usize, usize), &'a Format>,
    /// Programs that cannot calculate give every formula an empty text as its result.
    empty_formulas: HashSet<(usize, usize)>,
    has_results: bool,
}

impl<'a> Extras<'a> {
    fn scan(stream: &[u8], globals: &'a Globals) -> Self {
        let mut extras = Self::default();
        for (kind, data) in records(stream) {
            let (row, column) = (word(data, 0) + 1, word(data, 2));
            let numbers = match kind {
                NUMBER | SHORT_NUMBER | FORMULA => 1,
                SHORT_NUMBERS => data.len().saturating_sub(6) / 6,
                _ => 0,
            };
            for index in 0..numbers {
                if let Some(Some(format)) = globals.patterns.get(word(data, 4 + 6 * index)) {
                    extras.formats.insert((row, column + index), format);
                }
            }
            match kind {
                ROW if word(data, 12) & 0x20 != 0 => extras.hidden_rows.push(row),
                FORMULA if word(data, 6) & 0xff == 3 && word(data, 12) == 0xffff => {
                    extras.empty_formulas.insert((row, column));
                }
                FORMULA => extras.has_results = true,
                _ => {}
            }
        }
        extras
    }
}

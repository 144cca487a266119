//! Workbooks, read within a bound on memory.

use std::{
    fmt::Display,
    io::{self, BufReader, Cursor, Read},
};

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};
use zip::ZipArchive;

use super::{Allowance, Entry, Grid, Kind, ods};
use crate::{
    error::{Error, Result, bad_input, refuse},
    panics,
};

const MOST_UNPACKED: u64 = 400 << 20;
/// For each part other than a sheet: those are held whole, at several times their size.
const MOST_HELD: u64 = 48 << 20;
/// Real sheets shrink 10 to 50 times.
const MOST_RATIO: u64 = 250;
const MOST_XLS_CELLS: usize = 8_000_000;

/// The sheets of a workbook, or `None` if these bytes are no workbook.
pub(in crate::files) fn workbook(bytes: &[u8]) -> Option<Result<Vec<Grid>>> {
    let read = match bytes {
        [b'P', b'K', 3, 4, ..] => zipped,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => xls,
        _ => return None,
    };
    // calamine indexes past the end of some damaged files.
    let outcome = panics::caught(|| read(bytes, &mut Allowance(Allowance::BYTES)));
    Some(outcome.unwrap_or_else(|| Err(damaged("it is damaged"))))
}

pub(super) fn damaged(cause: impl Display) -> Error {
    bad_input!(
        "cannot read the workbook ({cause}); open it and save it again as xlsx or CSV, without a password"
    )
}

fn zipped(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Grid>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    check_unpacked_size(&mut archive)?;
    match archive.by_name("content.xml") {
        Ok(content) => ods::read(BufReader::new(content), allowance),
        Err(_) => xlsx(bytes, allowance),
    }
}

fn check_unpacked_size(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<()> {
    let mut left = MOST_UNPACKED;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let is_streamed = name == "content.xml" || name.contains("worksheets/") || !name.ends_with(".xml");
        let most = if is_streamed { left } else { left.min(MOST_HELD) };
        let most = most.min(part.compressed_size().saturating_mul(MOST_RATIO).max(8 << 20));
        // The stated size is quick to check, but only unpacking shows whether it is true.
        let size = match part.size() {
            stated if stated > most => stated,
            _ => io::copy(&mut part.by_ref().take(most + 1), &mut io::sink()).map_err(damaged)?,
        };
        if size > most {
            refuse!(
                "the workbook is too large: {name} unpacks past the limit of {} MB; save the table as CSV",
                most >> 20
            );
        }
        left -= size;
    }
    Ok(())
}

/// Cell by cell, since a whole range would be as large as its farthest corner.
fn xlsx(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Grid>> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut grids = Vec::new();
    for sheet in book.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet)
    {
        let mut grid = Grid { hidden: sheet.visible != SheetVisible::Visible, ..Grid::sheet(&sheet.name) };
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let digits =
                format.map(|format| &format.format_code).filter(|code| code.bytes().all(|byte| byte == b'0'));
            let (row, column) = cell.get_position();
            let value = cell.get_value().clone().into();
            push(
                &mut grid,
                (row as usize, column as usize),
                &value,
                digits.map_or(0, String::len),
                allowance,
            )?;
        }
        grids.push(grid);
    }
    Ok(grids)
}

fn xls(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Grid>> {
    let mut options = XlsOptions::default();
    options.max_cells = MOST_XLS_CELLS;
    let mut book = Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged)?;
    let mut grids = Vec::new();
    for sheet in book.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet)
    {
        let mut grid = Grid { hidden: sheet.visible != SheetVisible::Visible, ..Grid::sheet(&sheet.name) };
        let range = book.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            push(&mut grid, (top as usize + row, left as usize + column), value, 0, allowance)?;
        }
        grids.push(grid);
    }
    Ok(grids)
}

/// A whole number is padded to `digits`, so that a part number shown as 00417 stays 00417.
fn push(
    grid: &mut Grid,
    (row, column): (usize, usize),
    value: &Data,
    digits: usize,
    allowance: &mut Allowance,
) -> Result<()> {
    let (text, kind) = match value {
        Data::Float(number) => (format!("{number:0digits$}"), Kind::Number),
        Data::Int(number) => (format!("{number:0digits$}"), Kind::Number),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
            ("a date".to_owned(), Kind::Mangled)
        }
        Data::Error(error) => (error.to_string(), Kind::Mangled),
        Data::String(_) | Data::Bool(_) | Data::Empty => (value.to_string(), Kind::Text),
    };
    grid.push(row + 1, Entry { column, text: &text, kind }, allowance)
}

//! Workbooks. Names are written as strings, which a spreadsheet never evaluates.

use std::borrow::Cow;

use itertools::Itertools;
use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::{CELL_COLOURS, EXCEPTIONAL_COLOUR, Report, Sheet, Value};
use crate::{
    error::{Result, bad_input},
    files::Export,
    model::{CellId, Mark},
    text,
};

/// Beyond this, voids are left uncoloured: each would be a cell of the sheet.
const MOST_VOIDS: usize = 500_000;
const MOST_COLUMNS: usize = 16_382;
/// Of a sheet, below its header.
const MOST_ROWS: usize = 1_048_575;
/// Of a cell, in UTF-16 units.
const MOST_TEXT: usize = 32_767;

/// The sheets, with the report's matrix after the first.
pub(in crate::files) fn workbook(report: Option<&Report>, sheets: Vec<Sheet>) -> Result<Export> {
    let write = || {
        let (mut book, mut notes) = (Workbook::new(), Vec::new());
        for (index, mut sheet) in sheets.into_iter().enumerate() {
            notes.extend(continue_long_texts(&mut sheet));
            let pages = pages(&sheet, MOST_ROWS);
            if let [_, .., (last, _)] = &pages[..] {
                notes.push(format!(
                    "\"{}\" has more rows than a sheet holds, and goes on to \"{last}\"",
                    sheet.name
                ));
            }
            for (name, rows) in pages {
                let page = book.add_worksheet().set_name(name)?.set_landscape().set_print_fit_to_pages(1, 0);
                write_sheet(page, &sheet, rows)?;
            }
            if let (0, Some(report)) = (index, report) {
                write_matrix(book.add_worksheet().set_landscape().set_print_fit_to_pages(1, 1), report)?;
            }
        }
        Ok(Export { bytes: book.save_to_buffer()?, notes })
    };
    write()
        .map_err(|cause: XlsxError| bad_input!("this does not fit a workbook ({cause}); write .csv or .html"))
}

/// The rows in runs that fit a sheet, each with its name.
fn pages(sheet: &Sheet, most_rows: usize) -> Vec<(String, &[Vec<Value>])> {
    let name =
        |number| if number == 1 { sheet.name.to_owned() } else { format!("{} ({number})", sheet.name) };
    (1..).map(name).zip(sheet.rows.chunks(most_rows).pad_using(1, |_| &[])).collect()
}

/// The start of a text that fits a cell, and the rest.
fn split_for_cell(text: &str) -> (&str, &str) {
    let mut units = 0;
    let too_far = text.char_indices().find(|(_, c)| {
        units += c.len_utf16();
        units > MOST_TEXT
    });
    text.split_at(too_far.map_or(text.len(), |(at, _)| at))
}

/// Moves what a cell cannot hold to further columns, and says so.
fn continue_long_texts(sheet: &mut Sheet) -> Option<String> {
    let (given, mut column) = (sheet.header.len(), 0);
    while column < sheet.header.len() {
        let next = sheet.header.len();
        for row in &mut sheet.rows {
            let Some(Value::Text(text)) = row.get_mut(column) else { continue };
            let rest = text.split_off(split_for_cell(text).0.len());
            if !rest.is_empty() {
                row.resize(next, "".into());
                row.push(rest.into());
            }
        }
        if sheet.rows.iter().any(|row| row.len() > next) {
            sheet
                .header
                .push(format!("{} (continued)", sheet.header[column].trim_end_matches(" (continued)")));
        }
        column += 1;
    }
    let first = sheet.header.get(given)?;
    Some(format!("\"{}\" has text too long for a cell, which goes on under \"{first}\"", sheet.name))
}

/// Every string passes through here.
fn cell_text(text: &str) -> Cow<'_, str> {
    text::inert(split_for_cell(text).0)
}

/// As its format shows it. A number that is wider than its column is shown as `###`.
fn in_a_cell(value: &Value) -> String {
    match value {
        Value::Count(count) if count.abs() >= 10.0 => value.shown(),
        Value::Number(number) | Value::Count(number) if number.fract() != 0.0 => format!("{number:.4}"),
        _ => value.shown(),
    }
}

fn write_sheet(page: &mut Worksheet, sheet: &Sheet, rows: &[Vec<Value>]) -> Result<(), XlsxError> {
    let percent = Format::new().set_num_format("0.00%");
    let fraction = Format::new().set_num_format("0.0###");
    let whole = Format::new().set_num_format("0");
    page.set_freeze_panes(1, 1)?;
    for (column, name) in (0..).zip(&sheet.header) {
        let shown = rows.iter().take(10_000).filter_map(|row| row.get(usize::from(column))).map(in_a_cell);
        let widest = shown.map(|text| text::width(&text)).fold(text::width(name), usize::max);
        let align = if sheet.is_numeric(column.into()) { FormatAlign::Right } else { FormatAlign::Left };
        let heading = Format::new().set_bold().set_align(align);
        page.set_column_width(column, widest.clamp(6, 70) as f64 + 2.0)?.write_string_with_format(
            0,
            column,
            cell_text(name),
            &heading,
        )?;
    }
    for (row, values) in (1..).zip(rows) {
        for (column, value) in (0..).zip(values) {
            match value {
                Value::Text(text) => page.write_string(row, column, cell_text(text))?,
                Value::Status(status) => page.write_string(row, column, status.name())?,
                Value::Count(count) if count.abs() >= 10.0 => {
                    page.write_number_with_format(row, column, *count, &whole)?
                }
                Value::Number(number) | Value::Count(number)
                    if number.fract() != 0.0 && number.abs() >= 0.001 =>
                {
                    page.write_number_with_format(row, column, *number, &fraction)?
                }
                Value::Number(number) | Value::Count(number) => page.write_number(row, column, *number)?,
                Value::Ratio(ratio) | Value::Load(ratio, _) => {
                    page.write_number_with_format(row, column, *ratio, &percent)?
                }
            };
        }
    }
    Ok(())
}

/// Parts run across, unless there are more than a sheet has columns.
fn write_matrix(page: &mut Worksheet, report: &Report) -> Result<(), XlsxError> {
    let (plant, blocks) = (&report.project.plant, &report.blocks);
    let turned = blocks.columns.len() > MOST_COLUMNS;
    let place = |row: usize, column: usize| {
        if turned { (column as u32, row as u16) } else { (row as u32, column as u16) }
    };
    let mut write = |row: usize, column: usize, text: &str, format: &Format| {
        let (row, column) = place(row, column);
        page.write_string_with_format(row, column, cell_text(text), format).map(|_| ())
    };
    let fills = CELL_COLOURS.map(|colour| Format::new().set_background_color(colour));
    let fill = |cell: CellId| fills[cell.index() % fills.len()].clone();
    let heading =
        |cell: CellId, upright: bool| fill(cell).set_bold().set_rotation(if upright { 90 } else { 0 });
    for (row, &(machine, cell)) in (1..).zip(&blocks.rows) {
        write(row, 0, &plant.machines[machine].name, &heading(cell, turned))?;
    }
    for (column, &(part, cell)) in (1..).zip(&blocks.columns) {
        write(0, column, &plant.parts[part].name, &heading(cell, !turned))?;
    }
    let (mut top, mut left) = (1, 1);
    for (id, cell) in report.cells().iter_enumerated().filter(|_| report.answer.measures.voids <= MOST_VOIDS)
    {
        let rows = top..top + cell.types().count();
        let columns = left..left + cell.parts.len();
        let void = fill(id);
        (top, left) = (rows.end, columns.end);
        itertools::iproduct!(rows, columns).try_for_each(|(row, column)| write(row, column, "", &void))?;
    }
    let inside = fills.clone().map(|fill| fill.set_align(FormatAlign::Center));
    let outside = Format::new()
        .set_background_color(EXCEPTIONAL_COLOUR)
        .set_font_color(0xff_ffff)
        .set_bold()
        .set_align(FormatAlign::Center);
    for (row, column) in blocks.operations() {
        let (down, across) = place(row + 1, column + 1);
        match blocks.mark(row, column) {
            Mark::Exceptional => page.write_string_with_format(down, across, "X", &outside)?,
            _ => page.write_number_with_format(
                down,
                across,
                1,
                &inside[blocks.rows[row].1.index() % inside.len()],
            )?,
        };
    }
    let across = if turned { blocks.rows.len() } else { blocks.columns.len() };
    page.set_name("Matrix")?.set_freeze_panes(1, 1)?.set_column_width(0, 18)?.set_row_height(0, 80)?;
    page.set_column_range_width(1, across.max(1) as u16, 3).map(|_| ())
}

#[cfg(test)]
mod tests {
    use calamine::Reader;

    use super::*;

    #[test]
    fn any_text_arrives_whole_and_as_text() {
        let long = "😀".repeat(20_000) + &"x".repeat(30_000);
        let rows = [long.as_str(), "<r><t>x</t></r>", "_x001B_"].map(|name| vec![name.into(), 1.0.into()]);
        let export = workbook(None, vec![Sheet::new("Parts", &["Part", "Q\u{9b}"]).with(rows)]).unwrap();
        assert!(export.notes[0].ends_with("goes on under \"Part (continued)\""));
        let mut book = calamine::Xlsx::new(std::io::Cursor::new(export.bytes)).unwrap();
        let range = book.worksheet_range("Parts").unwrap();
        let rows = range.rows().map(|row| row.iter().map(ToString::to_string).collect_vec()).collect_vec();
        assert_eq!(rows[0], ["Part", "Q?", "Part (continued)", "Part (continued)"]);
        assert_eq!([0, 2, 3].map(|column| rows[1][column].as_str()).concat(), long);
        assert_eq!([&rows[2][0], &rows[3][0]], ["<r><t>x</t></r>", "_x001B_"]);
    }

    #[test]
    fn a_column_has_room_for_the_decimals_of_its_numbers() {
        assert_eq!(in_a_cell(&Value::Number(123_456.789)), "123456.7890");
        assert_eq!(in_a_cell(&Value::Count(499.7)), "500");
    }

    #[test]
    fn a_long_sheet_goes_on_under_the_next_number() {
        let sheet = Sheet::new("Parts", &["Part"]).with(vec![vec!["A".into()]; 5]);
        let sizes = pages(&sheet, 2).into_iter().map(|(name, rows)| format!("{name}: {}", rows.len()));
        assert!(sizes.eq(["Parts: 2", "Parts (2): 2", "Parts (3): 1"]));
        assert_eq!(pages(&Sheet::new("Parts", &["Part"]), 2).len(), 1);
    }
}

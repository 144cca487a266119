//! Workbooks. Names are written as strings, which a spreadsheet never evaluates.

use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::{CELL_COLOURS, EXCEPTIONAL_COLOUR, Report, Sheet, Value};
use crate::{
    error::{Result, bad_input},
    model::{CellId, Mark},
    text,
};

/// Beyond this, voids are left uncoloured: each would be a cell of the sheet.
const MOST_VOIDS: usize = 500_000;
const MOST_COLUMNS: usize = 16_382;

/// The sheets, with the report's matrix after the first.
pub(in crate::files) fn workbook(report: Option<&Report>, sheets: &[Sheet]) -> Result<Vec<u8>> {
    let write = || {
        let mut book = Workbook::new();
        for (index, sheet) in sheets.iter().enumerate() {
            write_sheet(book.add_worksheet().set_landscape().set_print_fit_to_pages(1, 0), sheet)?;
            report
                .filter(|_| index == 0)
                .map(|report| {
                    write_matrix(book.add_worksheet().set_landscape().set_print_fit_to_pages(1, 1), report)
                })
                .transpose()?;
        }
        book.save_to_buffer()
    };
    write().map_err(|cause| bad_input!("this does not fit a workbook ({cause}); write .csv or .html"))
}

fn write_sheet(page: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    let percent = Format::new().set_num_format("0.00%");
    let fraction = Format::new().set_num_format("0.0###");
    page.set_name(sheet.name)?.set_freeze_panes(1, 1)?;
    for (column, name) in (0..).zip(&sheet.header) {
        let shown =
            sheet.rows.iter().take(200).filter_map(|row| row.get(usize::from(column))).map(Value::shown);
        let widest = shown.map(|text| text::width(&text)).fold(text::width(name), usize::max);
        let align = if sheet.is_numeric(column.into()) { FormatAlign::Right } else { FormatAlign::Left };
        let heading = Format::new().set_bold().set_align(align);
        page.set_column_width(column, widest.clamp(6, 70) as f64 + 2.0)?
            .write_string_with_format(0, column, name, &heading)?;
    }
    for (row, values) in (1..).zip(&sheet.rows) {
        for (column, value) in (0..).zip(values) {
            match value {
                Value::Text(text) => page.write_string(row, column, text::inert(text))?,
                Value::Number(number) if number.fract() != 0.0 && number.abs() >= 0.001 => {
                    page.write_number_with_format(row, column, *number, &fraction)?
                }
                Value::Number(number) => page.write_number(row, column, *number)?,
                Value::Ratio(ratio) => page.write_number_with_format(row, column, *ratio, &percent)?,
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
        page.write_string_with_format(row, column, text::inert(text), format).map(|_| ())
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
        let rows = top..top + cell.machines.len();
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

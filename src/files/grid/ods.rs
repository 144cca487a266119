//! OpenDocument sheets. calamine spells out repeated cells before any limit can apply, so a file of one
//! kilobyte could take gigabytes; this reader counts them as they come.

use std::io::BufRead;

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};

use super::{Allowance, Entry, Grid, Kind, workbook::damaged};
use crate::error::{Result, refuse};

/// Also the most cells that one repeated row may stand for.
const MOST_ROWS: usize = 1 << 24;
const MOST_COLUMNS: usize = 1 << 14;

#[derive(Default)]
struct OpenCell {
    column: usize,
    repeats: usize,
    /// As it is shown.
    text: String,
    /// As it is stored, if it is a number.
    number: Option<String>,
    kind: Kind,
}

#[derive(Default)]
struct Sheets {
    grids: Vec<Grid>,
    row: usize,
    row_repeats: usize,
    column: usize,
    cells: Vec<OpenCell>,
    in_paragraph: bool,
    in_comment: bool,
}

pub(super) fn read(content: impl BufRead, allowance: &mut Allowance) -> Result<Vec<Grid>> {
    let mut reader = Reader::from_reader(content);
    let mut buffer = Vec::new();
    let mut sheets = Sheets::default();
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => sheets.open(&tag),
            Event::End(tag) => sheets.close(tag.local_name().as_ref(), allowance)?,
            Event::Text(text) => sheets.write(&text),
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                Some(c) => sheets.write(&c.to_string()),
                None => sheets.write(resolve_xml_entity(&entity).unwrap_or_default()),
            },
            Event::Eof => return Ok(sheets.grids),
            _ => {}
        }
        buffer.clear();
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn count(tag: &BytesStart, name: &str, most: usize) -> usize {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1).min(most)
}

impl Sheets {
    fn open(&mut self, tag: &BytesStart) {
        match tag.local_name().as_ref() {
            "table" => {
                self.grids.push(Grid::sheet(&attribute(tag, "table:name").unwrap_or_default()));
                self.row = 1;
            }
            "table-row" => {
                (self.column, self.row_repeats) = (0, count(tag, "table:number-rows-repeated", MOST_ROWS))
            }
            "table-cell" | "covered-table-cell" => {
                let repeats = count(tag, "table:number-columns-repeated", MOST_COLUMNS);
                let number = attribute(tag, "office:value");
                let kind = match attribute(tag, "calcext:value-type")
                    .or(attribute(tag, "office:value-type"))
                    .as_deref()
                {
                    Some("date" | "time" | "error") => Kind::Mangled,
                    _ if number.is_some() => Kind::Number,
                    _ => Kind::Text,
                };
                self.cells.push(OpenCell { column: self.column, repeats, text: String::new(), number, kind });
                self.column += repeats;
            }
            "annotation" => self.in_comment = true,
            "p" => {
                self.in_paragraph = true;
                self.write("\n");
            }
            "s" => self.write(&" ".repeat(count(tag, "text:c", 16))),
            _ => {}
        }
    }

    fn write(&mut self, text: &str) {
        if let Some(cell) = self.cells.last_mut().filter(|_| self.in_paragraph && !self.in_comment) {
            cell.text.push_str(text);
        }
    }

    fn close(&mut self, name: &str, allowance: &mut Allowance) -> Result<()> {
        match name {
            "annotation" => self.in_comment = false,
            "p" => self.in_paragraph = false,
            "table-cell" | "covered-table-cell" => {
                self.cells.pop_if(|cell| cell.text.trim().is_empty() && cell.number.is_none());
            }
            "table-row" => self.end_row(allowance)?,
            _ => {}
        }
        Ok(())
    }

    fn end_row(&mut self, allowance: &mut Allowance) -> Result<()> {
        let cells = std::mem::take(&mut self.cells);
        let rows = self.row..self.row + self.row_repeats;
        self.row = rows.end;
        let Some(grid) = self.grids.last_mut().filter(|_| !cells.is_empty()) else { return Ok(()) };
        if cells.iter().map(|cell| cell.repeats).sum::<usize>().saturating_mul(rows.len()) > MOST_ROWS {
            refuse!(
                "the workbook is too large: row {} repeats past the limit of {MOST_ROWS} cells",
                rows.start
            );
        }
        for (row, cell) in itertools::iproduct!(rows, &cells) {
            let shown = cell.text.trim();
            // The shown text of a number counts only where it adds leading zeros.
            let text = cell
                .number
                .as_deref()
                .filter(|&number| cell.kind == Kind::Number && shown.trim_start_matches('0') != number);
            for column in cell.column..cell.column + cell.repeats {
                grid.push(row, Entry { column, text: text.unwrap_or(shown), kind: cell.kind }, allowance)?;
            }
        }
        Ok(())
    }
}

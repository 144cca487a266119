//! OpenDocument sheets. calamine spells out repeated cells before any limit can apply, so a file of one
//! kilobyte could take gigabytes; this reader counts them as they come.

use std::{collections::HashSet, io::BufRead};

use super::{
    Allowance, Entry, EntryType, Grid, formats,
    merges::Merge,
    xml::{self, Node, Tag},
};
use crate::error::{Result, refuse};

/// The part of the archive that holds the sheets.
pub(super) const CONTENT: &str = "content.xml";
/// Also the most cells that one repeated row may stand for.
const MOST_ROWS: usize = 1 << 24;
const MOST_COLUMNS: usize = 1 << 14;

#[derive(Default)]
struct Cell {
    column: usize,
    repeats: usize,
    /// As it is shown.
    text: String,
    /// As it is stored, unless it is text.
    value: Option<String>,
    kind: EntryType,
}

#[derive(Default)]
struct Sheets {
    grids: Vec<Grid>,
    grid: Grid,
    merges: Vec<Merge>,
    style: String,
    hiding_styles: HashSet<String>,
    row: usize,
    row_repeats: usize,
    column: usize,
    cells: Vec<Cell>,
    /// The elements that are open inside a cell. Only its own paragraphs are its text, and no comment or drawing.
    depth: Option<usize>,
    in_paragraph: bool,
}

pub(super) fn read(content: &mut dyn BufRead, allowance: &mut Allowance) -> Result<Vec<Grid>> {
    let mut sheets = Sheets::default();
    xml::walk(content, &mut |node| {
        match (node, sheets.depth) {
            (node, Some(depth)) => sheets.inside_cell(&node, depth),
            (Node::Open(name, tag), None) => sheets.open(name, tag),
            (Node::Close("table-row"), None) => sheets.end_row(allowance)?,
            (Node::Close("table"), None) => {
                let merges = std::mem::take(&mut sheets.merges);
                sheets.grids.push(std::mem::take(&mut sheets.grid).merged(merges, allowance)?);
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(sheets.grids)
}

fn count(tag: Tag, name: &str, most: usize) -> usize {
    tag.number(name).unwrap_or(1).min(most)
}

/// `PT01H30M00S` as `1:30:00`.
fn span(duration: &str) -> String {
    let pieces = duration.trim_start_matches(['P', 'T']).split_inclusive(['D', 'H', 'M', 'S']);
    let days = pieces.filter_map(|piece| {
        let (unit, per_day) = [('D', 1.0), ('H', 24.0), ('M', 1440.0), ('S', 86_400.0)]
            .into_iter()
            .find(|(unit, _)| piece.ends_with(*unit))?;
        Some(piece.trim_matches([unit, 'T']).parse::<f64>().ok()? / per_day)
    });
    formats::clock(days.sum())
}

impl Sheets {
    fn open(&mut self, name: &str, tag: Tag) {
        match name {
            "style" => self.style = tag.text("name"),
            "table-properties" if tag.text("display") == "false" => {
                self.hiding_styles.insert(self.style.clone());
            }
            "table" => {
                let hidden = self.hiding_styles.contains(&tag.text("style-name"));
                (self.grid, self.row) = (Grid { hidden, ..Grid::sheet(&tag.text("name")) }, 1);
            }
            "table-row" => {
                (self.column, self.row_repeats) = (0, count(tag, "number-rows-repeated", MOST_ROWS));
                if tag.get("visibility").is_some_and(|visibility| visibility != "visible") {
                    self.grid.hide_rows(self.row..self.row + self.row_repeats);
                }
            }
            "table-cell" | "covered-table-cell" => self.open_cell(tag, name == "table-cell"),
            _ => {}
        }
    }

    fn open_cell(&mut self, tag: Tag, is_shown: bool) {
        let repeats = count(tag, "number-columns-repeated", MOST_COLUMNS);
        let value_type = tag.get("calcext:value-type").or(tag.get("office:value-type"));
        let (value, kind) = match (value_type.as_deref(), tag.get("office:value")) {
            (Some("error"), _) => (None, EntryType::Error),
            (Some("date"), _) => (Some(tag.text("date-value").replace('T', " ")), EntryType::Time),
            (Some("time"), _) => (Some(span(&tag.text("time-value"))), EntryType::Time),
            (_, Some(number)) => (Some(number.into_owned()), EntryType::Number),
            (None | Some("float"), None) if tag.get("formula").is_some() => (None, EntryType::Uncalculated),
            _ => (None, EntryType::Text),
        };
        let size = (
            count(tag, "number-rows-spanned", MOST_ROWS),
            count(tag, "number-columns-spanned", MOST_COLUMNS),
        );
        self.merges.extend(Merge::new((self.row, self.column), size));
        // What lies under a merged cell is not seen, so it stands in no column.
        let cell = Cell {
            column: self.column,
            repeats: if is_shown { repeats } else { 0 },
            value,
            kind,
            ..Cell::default()
        };
        self.cells.push(cell);
        self.column += repeats;
        self.depth = Some(0);
    }

    fn inside_cell(&mut self, node: &Node, depth: usize) {
        match *node {
            Node::Open(name, tag) => {
                self.depth = Some(depth + 1);
                self.in_paragraph |= depth == 0 && name == "p";
                match name {
                    "p" | "line-break" => self.write("\n"),
                    "s" | "tab" => self.write(&" ".repeat(count(tag, "c", 16))),
                    _ => {}
                }
            }
            Node::Text(text) => self.write(text),
            Node::Close(_) => {
                self.depth = depth.checked_sub(1);
                self.in_paragraph &= depth > 1;
                self.cells.pop_if(|cell| depth == 0 && cell.entry().text.is_empty());
            }
        }
    }

    fn write(&mut self, text: &str) {
        if let Some(cell) = self.cells.last_mut().filter(|_| self.in_paragraph) {
            cell.text.push_str(text);
        }
    }

    fn end_row(&mut self, allowance: &mut Allowance) -> Result<()> {
        let cells = std::mem::take(&mut self.cells);
        let rows = self.row..self.row + self.row_repeats;
        self.row = rows.end;
        if cells.is_empty() {
            return Ok(());
        }
        let filled: usize = cells.iter().map(|cell| cell.repeats.max(1)).sum();
        if filled.saturating_mul(rows.len()) > MOST_ROWS {
            refuse!(
                "the workbook is too large: row {} repeats past the limit of {MOST_ROWS} cells",
                rows.start
            );
        }
        for (row, cell) in itertools::iproduct!(rows, &cells) {
            for column in cell.column..cell.column + cell.repeats {
                self.grid.push(row, Entry { column, ..cell.entry() }, allowance)?;
            }
        }
        Ok(())
    }
}

impl Cell {
    fn entry(&self) -> Entry<'_> {
        let shown = self.text.trim();
        match (&self.value, self.kind) {
            (Some(value), EntryType::Number) => Entry::number(self.column, value, shown),
            (Some(value), kind) => Entry::new(self.column, value, kind),
            // A calculated formula has a paragraph, even if that is empty.
            (None, EntryType::Uncalculated) if self.text.is_empty() => {
                Entry::new(self.column, "=", EntryType::Uncalculated)
            }
            (None, EntryType::Uncalculated) => Entry::new(self.column, shown, EntryType::Text),
            (None, kind) => Entry::new(self.column, shown, kind),
        }
    }
}

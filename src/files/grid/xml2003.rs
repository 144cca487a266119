//! The XML spreadsheets of Excel 2003, which many report writers still save as `.xls`.

use std::collections::HashMap;

use jiff::civil::DateTime;

use super::{
    Allowance, Entry, EntryType, Grid,
    formats::{self, Format},
    merges::Merge,
    xml::{self, Node, Tag},
};
use crate::error::Result;

#[derive(Default)]
struct Sheets {
    grids: Vec<Grid>,
    grid: Grid,
    merges: Vec<Merge>,
    formats: HashMap<String, Format>,
    /// The style being defined, or the open cell's.
    style: String,
    row: usize,
    /// How many more rows the open one stands for.
    row_span: usize,
    column: usize,
    width: usize,
    is_formula: bool,
    data_type: Option<String>,
    text: String,
    in_text: bool,
    in_comment: bool,
}

pub(super) fn read(content: &[u8], allowance: &mut Allowance) -> Result<Vec<Grid>> {
    let mut sheets = Sheets::default();
    xml::walk(content, &mut |node| {
        match node {
            Node::Open(name, tag) => sheets.open(name, tag),
            Node::Text(text) if sheets.in_text => sheets.text.push_str(text),
            Node::Text(_) => {}
            Node::Close(name) => sheets.close(name, allowance)?,
        }
        Ok(())
    })?;
    Ok(sheets.grids)
}

impl Sheets {
    fn open(&mut self, name: &str, tag: Tag) {
        match name {
            "Style" => self.style = tag.text("ID"),
            "NumberFormat" => {
                // Formats with names such as `Standard` or `Short Date` show the value as it is.
                let code = match tag.text("Format") {
                    name if name.ends_with(" Time") => Some("h:mm".to_owned()),
                    code => code.contains(['0', '#', '@', ':', '/']).then_some(code),
                };
                self.formats.extend(code.map(|code| (self.style.clone(), Format::parse(&code))));
            }
            "Worksheet" => (self.grid, self.row, self.row_span) = (Grid::sheet(&tag.text("Name")), 0, 0),
            "Row" => {
                self.row = tag.number("Index").unwrap_or(self.row + self.row_span + 1);
                (self.column, self.row_span) = (0, tag.number("Span").unwrap_or(0));
                if tag.is_set("Hidden") {
                    self.grid.hide_rows(self.row..self.row + self.row_span + 1);
                }
            }
            "Cell" => {
                self.column = tag.number("Index").map_or(self.column, |index| index.saturating_sub(1));
                self.width = tag.number("MergeAcross").unwrap_or(0) + 1;
                let height = tag.number("MergeDown").unwrap_or(0) + 1;
                self.merges.extend(Merge::new((self.row, self.column), (height, self.width)));
                (self.style, self.is_formula) = (tag.text("StyleID"), tag.get("Formula").is_some());
                (self.data_type, self.text) = (None, String::new());
            }
            "Comment" => self.in_comment = true,
            "Data" | "Visible" if !self.in_comment => {
                (self.data_type, self.text, self.in_text) = (Some(tag.text("Type")), String::new(), true);
            }
            _ => {}
        }
    }

    fn close(&mut self, name: &str, allowance: &mut Allowance) -> Result<()> {
        match name {
            "Comment" => self.in_comment = false,
            "Data" => self.in_text = false,
            "Visible" => (self.grid.hidden, self.in_text) = (self.text.contains("Hidden"), false),
            "Cell" => {
                self.push(allowance)?;
                self.column += self.width;
            }
            "Worksheet" => {
                let merges = std::mem::take(&mut self.merges);
                self.grids.push(std::mem::take(&mut self.grid).merged(merges, allowance)?);
            }
            _ => {}
        }
        Ok(())
    }

    fn push(&mut self, allowance: &mut Allowance) -> Result<()> {
        let format = self.formats.get(&self.style).unwrap_or(&Format::Plain);
        let text = self.text.trim();
        let (text, kind) = match (self.data_type.as_deref(), text.parse()) {
            (None | Some("Number"), _) if self.is_formula && text.is_empty() => {
                ("=".to_owned(), EntryType::Uncalculated)
            }
            (Some("Number"), Ok(number)) => {
                return self.grid.push_number((self.row, self.column), number, (format, false), allowance);
            }
            // A span of time is written as a date that counts from the day before Excel's first.
            (Some("DateTime"), _) => {
                let span = text
                    .parse()
                    .ok()
                    .map(|at| DateTime::constant(1899, 12, 31, 0, 0, 0, 0).duration_until(at));
                match span.map(|span| span.as_secs_f64() / 86_400.0).filter(|days| (0.0..60.0).contains(days))
                {
                    Some(days) => (formats::clock(days), EntryType::Time),
                    None => (text.replace('T', " "), EntryType::Time),
                }
            }
            (Some("Error"), _) => (text.to_owned(), EntryType::Error),
            _ => (format.dress_text(text).unwrap_or_else(|| text.to_owned()), EntryType::Text),
        };
        self.grid.push(self.row, Entry::new(self.column, &text, kind), allowance)
    }
}

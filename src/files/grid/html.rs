//! The tables of a web page, which is what many ERP systems save as `.xls`. html5ever gives the tokens. No tree is
//! built of them, since that would take memory beyond any limit of ours.

use std::{cell::RefCell, collections::BTreeMap};

use html5ever::tokenizer::{
    BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts, states::RawKind,
};
use itertools::Itertools;

use super::{Allowance, Entry, EntryType, Grid, formats::Format, merges::Merge};
use crate::error::{Result, refuse};

const MOST_SPAN: usize = 1 << 16;
/// Of tables within tables. Each level hands its rows to the one around it.
const DEEPEST: usize = 50;

#[derive(Default)]
struct Cell {
    text: String,
    /// The stored number, which spreadsheets write beside the text, and its format.
    number: Option<(f64, Format)>,
    height: usize,
    width: usize,
    /// Excel spans the empty cells that a long text runs over. They are not merged.
    overflows: bool,
}

#[derive(Default)]
struct TableRow {
    cells: Vec<Cell>,
    is_hidden: bool,
    starts_table: bool,
}

#[derive(Default)]
struct OpenTable {
    rows: Vec<TableRow>,
    row: Option<TableRow>,
    in_cell: bool,
    /// The rows of tables within the open row, which follow it.
    nested: Vec<TableRow>,
}

/// Puts cells in their columns, past those that reach down from above.
#[derive(Default)]
struct Sheet {
    grid: Grid,
    merges: Vec<Merge>,
    /// For each cell that reaches down, by its first column: the column and the row at which it ends.
    reaching: BTreeMap<usize, (usize, usize)>,
    row: usize,
}

struct Page<'a> {
    /// The outermost first.
    tables: Vec<OpenTable>,
    sheet: Sheet,
    allowance: &'a mut Allowance,
    /// Within a script, a style or a cell's comment.
    in_aside: bool,
    outcome: Result<()>,
}

struct Sink<'a>(RefCell<Page<'a>>);

/// Several tables follow each other as one grid: reports start a new one on each page.
pub(super) fn read(text: &str, allowance: &mut Allowance) -> Result<Grid> {
    let page =
        Page { tables: Vec::new(), sheet: Sheet::default(), allowance, in_aside: false, outcome: Ok(()) };
    let tokenizer = Tokenizer::new(Sink(RefCell::new(page)), TokenizerOpts::default());
    let (input, mut rest) = (BufferQueue::default(), text);
    while !rest.is_empty() && tokenizer.sink.0.borrow().outcome.is_ok() {
        let (piece, after) = rest.split_at(rest.floor_char_boundary(1 << 16));
        input.push_back(piece.into());
        _ = tokenizer.feed(&input);
        rest = after;
    }
    tokenizer.end();
    let Page { sheet, allowance, outcome, .. } = tokenizer.sink.0.into_inner();
    outcome?;
    if sheet.row == 0 {
        refuse!(
            "this web page has no table; if Excel saved it with a folder beside it, open the sheet's page in there"
        );
    }
    Grid { origin: "a web page".to_owned(), ..sheet.grid }.merged(sheet.merges, allowance)
}

impl TokenSink for Sink<'_> {
    type Handle = ();

    fn process_token(&self, token: Token, _line: u64) -> TokenSinkResult<()> {
        let page = &mut *self.0.borrow_mut();
        if page.outcome.is_ok() {
            page.outcome = page.take(&token);
        }
        match token {
            Token::TagToken(Tag { kind: TagKind::StartTag, name, self_closing: false, .. })
                if matches!(&*name, "script" | "style") =>
            {
                TokenSinkResult::RawData(RawKind::Rawtext)
            }
            _ => TokenSinkResult::Continue,
        }
    }
}

fn attribute<'t>(tag: &'t Tag, name: &str) -> Option<&'t str> {
    tag.attrs.iter().find(|attribute| &*attribute.name.local == name).map(|attribute| &*attribute.value)
}

fn is_styled(tag: &Tag, declaration: &str) -> bool {
    attribute(tag, "style").is_some_and(|style| style.replace(' ', "").to_lowercase().contains(declaration))
}

impl Page<'_> {
    fn take(&mut self, token: &Token) -> Result<()> {
        match token {
            Token::CharacterTokens(text) if !self.in_aside => self.write(text),
            Token::TagToken(tag) => self.take_tag(tag)?,
            Token::EOFToken => (0..self.tables.len()).try_for_each(|_| self.close_table())?,
            _ => {}
        }
        Ok(())
    }

    fn take_tag(&mut self, tag: &Tag) -> Result<()> {
        let opens = tag.kind == TagKind::StartTag;
        match (&*tag.name, self.tables.last_mut()) {
            ("script" | "style" | "comment", _) => self.in_aside = opens && !tag.self_closing,
            ("br" | "p" | "div" | "li", _) => self.write(" "),
            ("table", _) if opens => self.open_table()?,
            ("table", _) => self.close_table()?,
            ("tr" | "td" | "th", None) if opens => self.open_table().and_then(|()| self.take_tag(tag))?,
            ("tr" | "thead" | "tbody" | "tfoot", Some(table)) => {
                table.close_row();
                let is_hidden = is_styled(tag, "display:none");
                table.row =
                    (opens && &*tag.name == "tr").then(|| TableRow { is_hidden, ..TableRow::default() });
                self.allowance.spend("")?;
                if let [outermost] = &mut self.tables[..] {
                    self.sheet.add(outermost.rows.drain(..), self.allowance)?;
                }
            }
            ("td" | "th", Some(table)) => {
                table.in_cell = opens;
                if opens {
                    self.allowance.spend_bytes(size_of::<Cell>())?;
                    table.row.get_or_insert_default().cells.push(Cell::of(tag));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, text: &str) {
        if let Some(OpenTable { row: Some(row), in_cell: true, .. }) = self.tables.last_mut() {
            row.cells.last_mut().into_iter().for_each(|cell| cell.text.push_str(text));
        }
    }

    fn open_table(&mut self) -> Result<()> {
        // Outside a cell, a table ends the one that was left open.
        if self.tables.last().is_some_and(|table| !table.in_cell) || self.tables.len() == DEEPEST {
            self.close_table()?;
        }
        if self.tables.is_empty() && self.sheet.row > 0 {
            self.sheet.start_table();
        }
        self.tables.push(OpenTable::default());
        Ok(())
    }

    /// A table within a cell only lays out that cell's text, unless it is large enough to be the data itself.
    fn close_table(&mut self) -> Result<()> {
        let Some(mut table) = self.tables.pop() else { return Ok(()) };
        table.close_row();
        let Some(outer) = self.tables.last_mut() else { return self.sheet.add(table.rows, self.allowance) };
        let filled = |row: &TableRow| row.cells.iter().filter(|cell| !cell.text.trim().is_empty()).count();
        let widths = table.rows.iter().map(filled).filter(|&width| width > 0).collect_vec();
        let is_list = widths.iter().all(|&width| width == 1);
        let has_neighbours = outer.row.as_ref().is_some_and(|row| filled(row) > 0);
        if (is_list && widths.len() <= 1) || (has_neighbours && (is_list || widths.len() == 1)) {
            let cells = table.rows.iter().flat_map(|row| &row.cells);
            self.write(&format!(" {} ", cells.map(|cell| &cell.text).format(" ")));
        } else {
            table.rows[0].starts_table = true;
            outer.nested.append(&mut table.rows);
        }
        Ok(())
    }
}

impl OpenTable {
    fn close_row(&mut self) {
        self.in_cell = false;
        self.rows.extend(self.row.take());
        self.rows.append(&mut self.nested);
    }
}

impl Cell {
    fn of(tag: &Tag) -> Self {
        let span = |name: &str| {
            attribute(tag, name).and_then(|span| span.trim().parse().ok()).unwrap_or(1).clamp(1, MOST_SPAN)
        };
        // LibreOffice puts two locales before the format.
        let code = attribute(tag, "sdnum").and_then(|format| format.splitn(3, ';').nth(2));
        let number =
            attribute(tag, "x:num").or(attribute(tag, "sdval")).and_then(|number| number.parse().ok());
        Self {
            text: String::new(),
            number: number.map(|number| (number, code.map(Format::parse).unwrap_or_default())),
            height: span("rowspan"),
            width: span("colspan"),
            overflows: is_styled(tag, "mso-ignore:colspan"),
        }
    }

    fn push(self, grid: &mut Grid, (row, column): (usize, usize), allowance: &mut Allowance) -> Result<()> {
        let text = self.text.split_ascii_whitespace().join(" ");
        // `="007"` keeps Excel from reading a name as a number.
        let text = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(&text);
        let is_date = text.contains('/') || text.matches('-').count() == 2 || is_dotted_date(text);
        let (number, format) = match self.number {
            Some((number, format @ (Format::Date | Format::Clock))) => (number, format),
            Some((number, _)) if text.contains(':') => (number, Format::Clock),
            Some((number, _)) if !is_date => {
                return grid.push(row, Entry::number(column, &number.to_string(), text), allowance);
            }
            _ => return grid.push(row, Entry::new(column, text, EntryType::Text), allowance),
        };
        grid.push_number((row, column), number, (&format, false), allowance)
    }
}

/// `1.3.2031`, but not `1.200.000`.
fn is_dotted_date(text: &str) -> bool {
    text.split('.').collect_tuple().is_some_and(|(_, month, _)| month.len() < 3)
}

impl Sheet {
    /// Leaves a blank row.
    fn start_table(&mut self) {
        self.row += 1;
        self.reaching.clear();
    }

    fn add(&mut self, rows: impl IntoIterator<Item = TableRow>, allowance: &mut Allowance) -> Result<()> {
        for TableRow { cells, is_hidden, starts_table } in rows {
            if starts_table {
                self.start_table();
            }
            self.row += 1;
            let (row, mut column) = (self.row, 0);
            if is_hidden {
                self.grid.hide_rows(row..row + 1);
            }
            self.reaching.retain(|_, end| end.1 > row);
            // Each open span is looked at in each row, which must not be free.
            self.reaching.keys().try_for_each(|_| allowance.spend(""))?;
            for cell in cells {
                while let Some(&(end, _)) = self.reaching.get(&column) {
                    column = end;
                }
                let (height, width) = (cell.height, cell.width);
                self.merges
                    .extend(Merge::new((row, column), (height, if cell.overflows { 1 } else { width })));
                if height > 1 {
                    self.reaching.insert(column, (column + width, row + height));
                }
                allowance.refund(size_of::<Cell>());
                cell.push(&mut self.grid, (row, column), allowance)?;
                column += width;
            }
        }
        Ok(())
    }
}

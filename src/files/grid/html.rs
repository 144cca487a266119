//! The tables of a web page, which is what many ERP systems save as `.xls`. Such pages leave tags open and
//! values unquoted, so this is a lenient scan and no XML parser.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Allowance, Entry, EntryType, Grid, merges::Merge};
use crate::error::{Result, refuse};

/// The names of the characters from U+00A0 on.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn \
    sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde \
    Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde \
    Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil \
    egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash \
    ugrave uacute ucirc uuml yacute thorn yuml";
const OTHER_ENTITIES: [(&str, char); 12] = [
    ("amp", '&'),
    ("lt", '<'),
    ("gt", '>'),
    ("quot", '"'),
    ("apos", '\''),
    ("ndash", '–'),
    ("mdash", '—'),
    ("rarr", '→'),
    ("rsquo", '’'),
    ("euro", '€'),
    ("scaron", 'š'),
    ("Scaron", 'Š'),
];
const MOST_SPAN: usize = 1 << 16;

#[derive(Default)]
struct Page {
    grid: Grid,
    merges: Vec<Merge>,
    /// For each cell that reaches down, by its first column: the column and the row at which it ends.
    reaching: BTreeMap<usize, (usize, usize)>,
    row: usize,
    column: usize,
    cell: Option<Cell>,
    has_tables: bool,
}

struct Cell {
    column: usize,
    text: String,
    /// Excel writes the exact value beside what it shows.
    number: Option<String>,
}

/// All tables go in one grid, with a blank row between them: reports start a new one on each page.
pub(super) fn read(text: &str, allowance: &mut Allowance) -> Result<Grid> {
    let mut page =
        Page { grid: Grid { origin: "a web page".to_owned(), ..Grid::default() }, ..Page::default() };
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('<') {
        page.write(before);
        if let Some(comment) = after.strip_prefix("!--") {
            rest = comment.split_once("-->").map_or("", |(_, after)| after);
        } else if after.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c)) {
            let (tag, after) = split_tag(after);
            let name = tag.split(|c: char| c.is_whitespace()).next().unwrap_or(tag);
            let name = name.trim_end_matches('/').to_ascii_lowercase();
            page.take(&name, tag, allowance)?;
            rest = if matches!(name.as_str(), "script" | "style") { after_end(after, &name) } else { after };
        } else {
            page.write("<");
            rest = after;
        }
    }
    page.write(rest);
    page.close_cell(allowance)?;
    if !page.has_tables {
        refuse!(
            "this web page has no table; if Excel saved it with a folder beside it, open the sheet's page in there"
        );
    }
    page.grid.merged(page.merges, allowance)
}

/// The tag up to its `>`, which a quoted value may also hold, and what follows it.
fn split_tag(text: &str) -> (&str, &str) {
    let (mut quote, mut last) = (None, b' ');
    for (at, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            (None, b'>') => return (&text[..at], &text[at + 1..]),
            (None, b'"' | b'\'') if last == b'=' => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        last = byte;
    }
    (text, "")
}

fn after_end<'a>(text: &'a str, name: &str) -> &'a str {
    let ends_it = |&(at, _): &(usize, &str)| {
        text.get(at + 2..at + 2 + name.len()).is_some_and(|found| found.eq_ignore_ascii_case(name))
    };
    text.match_indices("</").find(ends_it).map_or("", |(at, _)| &text[at..])
}

/// `tag` is in lower case.
fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    let value = tag.split_once(name)?.1.trim_start().strip_prefix('=')?.trim_start();
    value.trim_start_matches(['"', '\'']).split(|c: char| c.is_whitespace() || "\"'/".contains(c)).next()
}

fn entity(name: &str) -> Option<char> {
    let code = match name.strip_prefix('#') {
        Some(number) => match number.strip_prefix(['x', 'X']) {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => number.parse().ok()?,
        },
        None => match OTHER_ENTITIES.iter().find(|known| known.0 == name) {
            Some(known) => known.1.into(),
            None => 0xa0 + LATIN_1.split(' ').position(|known| known == name)? as u32,
        },
    };
    char::from_u32(code).filter(|&c| c != '\0')
}

impl Page {
    fn take(&mut self, name: &str, tag: &str, allowance: &mut Allowance) -> Result<()> {
        match name {
            "br" | "p" | "div" | "li" => self.write(" "),
            "/td" | "/th" | "/tr" => self.close_cell(allowance)?,
            "table" | "/table" | "tr" => {
                self.close_cell(allowance)?;
                self.row += usize::from(name == "tr" || (name == "table" && self.has_tables));
                self.column = 0;
                self.has_tables = true;
                self.reaching.retain(|_, end| name == "tr" && end.1 > self.row);
                if tag.replace(' ', "").contains("display:none") {
                    self.grid.hide_rows(self.row..self.row + 1);
                }
                // Each open span is looked at in each row, which must not be free.
                self.reaching.keys().try_for_each(|_| allowance.spend(""))?;
            }
            "td" | "th" => {
                self.close_cell(allowance)?;
                self.open_cell(&tag.to_ascii_lowercase());
            }
            _ => {}
        }
        Ok(())
    }

    fn open_cell(&mut self, tag: &str) {
        while let Some(&(end, _)) = self.reaching.get(&self.column) {
            self.column = end;
        }
        let span = |name: &str| {
            attribute(tag, name).and_then(|span| span.parse().ok()).unwrap_or(1).clamp(1, MOST_SPAN)
        };
        let (height, width) = (span("rowspan"), span("colspan"));
        self.merges.extend(Merge::new((self.row, self.column), (height, width)));
        if height > 1 {
            self.reaching.insert(self.column, (self.column + width, self.row + height));
        }
        let number = attribute(tag, "x:num").or(attribute(tag, "sdval")).map(str::to_owned);
        self.cell = Some(Cell { column: self.column, text: String::new(), number });
        self.column += width;
    }

    fn write(&mut self, text: &str) {
        let Some(cell) = &mut self.cell else { return };
        let mut pieces = text.split('&');
        cell.text.extend(pieces.next());
        for piece in pieces {
            match piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest))) {
                Some((c, rest)) => cell.text.extend([c.encode_utf8(&mut [0; 4]), rest]),
                None => cell.text.extend(["&", piece]),
            }
        }
    }

    fn close_cell(&mut self, allowance: &mut Allowance) -> Result<()> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let text = cell.text.split_ascii_whitespace().join(" ");
        // `="007"` keeps Excel from reading a name as a number.
        let text = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(&text);
        let is_time = text.contains([':', '/']) || text.matches(['.', '-']).count() == 2;
        let entry = match cell.number.as_deref().filter(|number| number.parse::<f64>().is_ok() && !is_time) {
            Some(number) => Entry::number(cell.column, number, text),
            None => Entry::new(cell.column, text, EntryType::Text),
        };
        self.grid.push(self.row, entry, allowance)
    }
}

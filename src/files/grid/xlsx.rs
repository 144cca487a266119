//! Excel's zipped XML, in one pass. calamine tells neither which rows are hidden nor, together with a cell's
//! format, whether its formula was ever calculated.

use std::collections::HashMap;

use super::{
    Allowance, Entry, EntryType, Grid,
    archive::Archive,
    damaged,
    formats::Format,
    merges::Merge,
    xml::{self, Node, Tag},
};
use crate::error::Result;

#[derive(Default)]
struct Book {
    /// Each sheet, still empty, and the key to its part.
    sheets: Vec<(Grid, String)>,
    is_1904: bool,
    /// Set by programs that write formulas but cannot calculate them.
    awaits_calculation: bool,
    strings: Vec<Box<str>>,
    formats: Vec<Format>,
}

pub(super) fn read(archive: &mut Archive, allowance: &mut Allowance) -> Result<Vec<Grid>> {
    let root = if archive.has("_rels/.rels") { relationships(archive, "", "")? } else { HashMap::new() };
    let named = root.into_values().find(|part| part.0 == "officeDocument" && archive.has(&part.1));
    let main =
        named.map(|part| part.1).filter(|path| path.ends_with(".xml")).or(archive.find("workbook.xml"));
    let main = main.ok_or_else(|| damaged("it is an archive of other files"))?;
    let (folder, name) = main.split_at(main.rfind('/').map_or(0, |slash| slash + 1));
    let parts = relationships(archive, folder, name)?;
    let mut book = Book::default();
    archive.read(&main, |content| {
        xml::walk(content, &mut |node| {
            book.note(&node);
            Ok(())
        })
    })?;
    let path = |kind: &str| parts.values().find(|part| part.0 == kind).map(|part| part.1.as_str());
    if let Some(path) = path("sharedStrings").filter(|path| archive.has(path)) {
        book.strings = archive.read(path, |content| strings(content, allowance))?;
    }
    if let Some(path) = path("styles").filter(|path| archive.has(path)) {
        book.formats = archive.read(path, |content| formats(content, allowance))?;
    }
    let mut grids = Vec::new();
    for (grid, key) in std::mem::take(&mut book.sheets) {
        let Some((_, path)) = parts.get(&key).filter(|part| part.0 == "worksheet") else { continue };
        let mut sheet = Sheet { grid, ..Sheet::default() };
        archive.read(path, |content| xml::walk(content, &mut |node| sheet.take(node, &book, allowance)))?;
        grids.push(sheet.finish(allowance)?);
    }
    Ok(grids)
}

/// The parts that one refers to: each one's key, with its type and path.
fn relationships(
    archive: &mut Archive,
    folder: &str,
    name: &str,
) -> Result<HashMap<String, (String, String)>> {
    let mut parts = HashMap::new();
    let mut visit = |node: Node| {
        if let Node::Open("Relationship", tag) = node {
            let (kind, target) = (tag.text("Type"), tag.text("Target"));
            let path = target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), str::to_owned);
            parts.insert(tag.text("Id"), (kind.rsplit('/').next().unwrap_or_default().to_owned(), path));
        }
        Ok(())
    };
    archive.read(&format!("{folder}_rels/{name}.rels"), |content| xml::walk(content, &mut visit))?;
    Ok(parts)
}

impl Book {
    fn note(&mut self, node: &Node) {
        match *node {
            Node::Open("sheet", tag) => {
                let hidden = tag.get("state").is_some_and(|state| state != "visible");
                self.sheets.push((Grid { hidden, ..Grid::sheet(&tag.text("name")) }, tag.text("id")));
            }
            Node::Open("workbookPr", tag) => self.is_1904 |= tag.is_set("date1904"),
            Node::Open("calcPr", tag) => self.awaits_calculation = tag.is_set("fullCalcOnLoad"),
            _ => {}
        }
    }
}

/// Gathers a value, or the runs of a text without its guide to pronunciation.
#[derive(Default)]
struct Content {
    text: String,
    is_open: bool,
    in_guide: bool,
}

impl Content {
    fn take(&mut self, node: &Node) {
        match *node {
            // Some writers give an inline text as a value too.
            Node::Open("is", _) => self.text.clear(),
            Node::Open("v", _) => self.is_open = self.text.is_empty(),
            Node::Open("t", _) => self.is_open = !self.in_guide,
            Node::Close("t" | "v") => self.is_open = false,
            Node::Open("rPh", _) => self.in_guide = true,
            Node::Close("rPh") => self.in_guide = false,
            Node::Text(text) if self.is_open => self.text.push_str(text),
            _ => {}
        }
    }

    /// With escapes such as `_x000D_` resolved.
    fn unescaped(&self) -> String {
        let (mut plain, mut rest) = (String::new(), self.text.as_str());
        while let Some((before, after)) = rest.split_once("_x") {
            let code = after.get(..5).and_then(|code| u32::from_str_radix(code.strip_suffix('_')?, 16).ok());
            plain.push_str(before);
            match code.and_then(char::from_u32) {
                Some(c) => plain.push(c),
                None => plain.push_str("_x"),
            }
            rest = if code.and_then(char::from_u32).is_some() { &after[5..] } else { after };
        }
        plain + rest
    }
}

fn strings(content: impl std::io::BufRead, allowance: &mut Allowance) -> Result<Vec<Box<str>>> {
    let (mut strings, mut string) = (Vec::new(), Content::default());
    xml::walk(content, &mut |node| {
        string.take(&node);
        if matches!(node, Node::Close("si")) {
            allowance.spend(&string.text)?;
            strings.push(string.unescaped().into());
            string.text.clear();
        }
        Ok(())
    })?;
    Ok(strings)
}

/// The number format of each style.
fn formats(content: impl std::io::BufRead, allowance: &mut Allowance) -> Result<Vec<Format>> {
    let (mut codes, mut formats, mut in_styles) = (HashMap::new(), Vec::new(), false);
    xml::walk(content, &mut |node| {
        match node {
            Node::Open("numFmt", tag) => {
                _ = codes.entry(tag.number("numFmtId")).or_insert(tag.text("formatCode"))
            }
            Node::Open("cellXfs", _) => in_styles = true,
            Node::Close("cellXfs") => in_styles = false,
            // Excel itself allows no more styles.
            Node::Open("xf", tag) if in_styles && formats.len() < 1 << 16 => {
                let id = tag.number("numFmtId");
                let code = codes.get(&id);
                allowance.spend(code.map_or("", String::as_str))?;
                formats.push(code.map_or(Format::built_in(id.unwrap_or(0)), |code| Format::parse(code)));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(formats)
}

#[derive(Default)]
struct Sheet {
    grid: Grid,
    merges: Vec<Merge>,
    row: usize,
    column: usize,
    cell_type: String,
    style: usize,
    is_formula: bool,
    content: Content,
    /// The entries whose formula gave 0, which is also what stands for no result.
    zeros: Vec<usize>,
    has_results: bool,
}

/// The row from 1 and the column from 0 of a cell such as `B7`.
fn place(reference: &str) -> Option<(usize, usize)> {
    let digits = reference.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let letters = Some(&reference[..reference.len() - digits.len()]).filter(|letters| letters.len() <= 4)?;
    let column = letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter & 31));
    Some((digits.parse::<u32>().ok()? as usize, column.checked_sub(1)?))
}

impl Sheet {
    fn take(&mut self, node: Node, book: &Book, allowance: &mut Allowance) -> Result<()> {
        match node {
            Node::Open("row", tag) => {
                (self.row, self.column) = (tag.number("r").unwrap_or(self.row + 1), 0);
                if tag.is_set("hidden") {
                    self.grid.hide_rows(self.row..self.row + 1);
                }
            }
            Node::Open("c", tag) => self.open_cell(tag),
            Node::Open("f", _) => self.is_formula = true,
            Node::Close("c") => {
                self.close_cell(book, allowance)?;
                self.column += 1;
            }
            Node::Open("mergeCell", tag) => {
                let range = tag.text("ref");
                let corners = range.split_once(':').and_then(|(first, last)| place(first).zip(place(last)));
                self.merges.extend(corners.and_then(|(first, last)| {
                    Merge::new(first, (last.0.checked_sub(first.0)? + 1, last.1.checked_sub(first.1)? + 1))
                }));
            }
            _ => self.content.take(&node),
        }
        Ok(())
    }

    fn open_cell(&mut self, tag: Tag) {
        (self.style, self.is_formula) = (0, false);
        self.cell_type.clear();
        self.content.text.clear();
        for (name, value) in tag.raw() {
            match name {
                "r" => (self.row, self.column) = place(&value).unwrap_or((self.row, self.column)),
                "t" => self.cell_type.push_str(&value),
                "s" => self.style = value.parse().unwrap_or(0),
                _ => {}
            }
        }
    }

    fn close_cell(&mut self, book: &Book, allowance: &mut Allowance) -> Result<()> {
        let format = book.formats.get(self.style).unwrap_or(&Format::Plain);
        let raw = self.content.text.as_str();
        if self.is_formula && raw == "0" && book.awaits_calculation {
            self.zeros.push(self.grid.entries.len());
            return self.grid.push(self.row, Entry::new(self.column, raw, EntryType::Number), allowance);
        }
        self.has_results |= self.is_formula && !raw.is_empty();
        let unescaped;
        let (text, kind) = match self.cell_type.as_str() {
            // A calculated formula may give an empty text.
            kind if raw.is_empty()
                && self.is_formula
                && (kind != "str" || book.awaits_calculation && !self.has_results) =>
            {
                ("=", EntryType::Uncalculated)
            }
            _ if raw.is_empty() => return Ok(()),
            "s" => {
                let shared = raw.trim().parse().ok().and_then(|index: usize| book.strings.get(index));
                (&**shared.ok_or_else(|| damaged("a text is missing"))?, EntryType::Text)
            }
            "b" => (if raw == "0" { "false" } else { "true" }, EntryType::Text),
            "e" => (raw, EntryType::Error),
            "" | "n" if *format == Format::Plain && raw.parse::<u32>().is_ok() => (raw, EntryType::Number),
            "d" => (raw, EntryType::Time),
            kind => match raw.trim().parse() {
                Ok(number) if matches!(kind, "" | "n") => {
                    return self.grid.push_number(
                        (self.row, self.column),
                        number,
                        (format, book.is_1904),
                        allowance,
                    );
                }
                _ => {
                    unescaped = self.content.unescaped();
                    (unescaped.as_str(), EntryType::Text)
                }
            },
        };
        let dressed = format.dress_text(text);
        self.grid.push(self.row, Entry::new(self.column, dressed.as_deref().unwrap_or(text), kind), allowance)
    }

    fn finish(mut self, allowance: &mut Allowance) -> Result<Grid> {
        if !self.has_results {
            self.zeros.iter().for_each(|&index| self.grid.entries[index].set_kind(EntryType::Uncalculated));
        }
        self.grid.merged(self.merges, allowance)
    }
}

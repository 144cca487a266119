//! Cuts a project's text into pieces that are parsed one after another.
//!
//! The parser takes some 60 bytes of memory for each byte of text, and says how much it was given only
//! afterwards. Its lexer takes none, so that is what counts and cuts.

use std::{borrow::Cow, collections::HashSet, ops::Range};

use serde::de::DeserializeOwned;
use toml_parser::{
    Source,
    lexer::{Token, TokenKind},
};

use super::{at_offset, in_plain_words};
use crate::{
    error::{Error, Result, bad_input},
    model::{Cells, check_size},
};

/// A batch takes further entries until it has this many tokens.
const BATCH: usize = 50_000;
/// Of one piece. The longest route that the limits allow has three for each operation.
const MOST_TOKENS: usize = 16_000_000;

/// Whole tables of a file, which make a document by themselves.
#[derive(Debug)]
pub(super) struct Piece<'a> {
    file: &'a str,
    ranges: Vec<Range<usize>>,
    tokens: usize,
}

#[derive(Debug)]
pub(super) struct Pieces<'a> {
    /// Batches of `[[part]]` tables.
    pub parts: Vec<Piece<'a>>,
    /// Batches of `[[snapshot]]` tables.
    pub snapshots: Vec<Piece<'a>>,
    pub rest: Piece<'a>,
}

impl<'a> Piece<'a> {
    fn empty(file: &'a str) -> Self {
        Self { file, ranges: Vec::new(), tokens: 0 }
    }

    fn add(&mut self, token: Range<usize>) -> Result<()> {
        self.tokens += 1;
        if self.tokens > MOST_TOKENS {
            let error =
                bad_input!("this table is too large: the limit is {MOST_TOKENS} values and separators");
            return Err(at_offset(error, self.file, token.start));
        }
        match self.ranges.last_mut() {
            Some(last) if last.end == token.start => last.end = token.end,
            _ => self.ranges.push(token),
        }
        Ok(())
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        let text: String = self.ranges.iter().map(|range| &self.file[range.clone()]).collect();
        toml::from_str(&text).map_err(|cause| match cause.span() {
            Some(span) => self.at(span.start, in_plain_words(&cause)),
            None => in_plain_words(&cause),
        })
    }

    /// Adds the file's line for a place in this piece.
    pub fn at(&self, offset: usize, error: Error) -> Error {
        let in_file = self.ranges.iter().cloned().flatten().nth(offset);
        at_offset(error, self.file, in_file.or(self.ranges.last().map(|last| last.end)).unwrap_or(0))
    }
}

impl<'a> Pieces<'a> {
    /// Refuses a file with too many machines, parts, operations or cells. Any other fault is left to the parser.
    pub fn of(file: &'a str) -> Result<Self> {
        let mut pieces = Self { parts: Vec::new(), snapshots: Vec::new(), rest: Piece::empty(file) };
        let mut census = Census::default();
        // The first key of the table's header, the first on the line, and the last before a `=`.
        let [mut table, mut key, mut assigned] = [const { Cow::Borrowed("") }; 3];
        let (mut depth, mut starts_line, mut last_word) = (0_usize, true, None);
        // The keys that the rest of the file defines, which a batch parsed apart from it could define again.
        let mut defined = HashSet::new();
        let source = Source::new(file);
        for token in source.lex() {
            let (kind, span) = (token.kind(), token.span().start()..token.span().end());
            match kind {
                TokenKind::LeftSquareBracket if starts_line => {
                    let is_entry;
                    (table, is_entry) = header(&file[span.start..]);
                    if is_entry && defined.contains(&table) {
                        return Err(at_offset(bad_input!("duplicate key `{table}`"), file, span.start));
                    } else if is_entry {
                        census.count(&table);
                        pieces.start_entry(&table);
                    } else if pieces.batches(&table).is_some_and(|batches| batches.is_empty()) {
                        defined.insert(table.clone());
                    }
                }
                TokenKind::LeftCurlyBracket if table.is_empty() && depth == 1 => census.count(&key),
                TokenKind::Equals => assigned = last_word.map_or("".into(), |word| decoded(source, word)),
                _ if !is_word(kind) => {}
                _ if starts_line => {
                    key = decoded(source, token);
                    defined.extend((table.is_empty() && pieces.batches(&key).is_some()).then(|| key.clone()));
                }
                TokenKind::Atom => {}
                _ => {
                    let is_part = table == "part" || (table.is_empty() && key == "part");
                    census.operations +=
                        usize::from(is_part && (assigned == "route" || assigned == "machines"));
                }
            }
            match kind {
                TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => depth += 1,
                TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                    depth = depth.saturating_sub(1)
                }
                _ if is_word(kind) => last_word = Some(token),
                _ => {}
            }
            starts_line =
                depth == 0 && (kind == TokenKind::Newline || starts_line && kind == TokenKind::Whitespace);
            pieces.holding(&table).add(span).map_err(|error| census.check().err().unwrap_or(error))?;
        }
        census.check().map(|()| pieces)
    }

    fn batches(&mut self, table: &str) -> Option<&mut Vec<Piece<'a>>> {
        match table {
            "part" => Some(&mut self.parts),
            "snapshot" => Some(&mut self.snapshots),
            _ => None,
        }
    }

    fn start_entry(&mut self, table: &str) {
        let file = self.rest.file;
        let is_full = |batches: &&mut Vec<Piece>| batches.last().is_none_or(|batch| batch.tokens >= BATCH);
        if let Some(batches) = self.batches(table).filter(is_full) {
            batches.push(Piece::empty(file));
        }
    }

    fn holding(&mut self, table: &str) -> &mut Piece<'a> {
        match (table, self.parts.last_mut(), self.snapshots.last_mut()) {
            ("part", Some(batch), _) | ("snapshot", _, Some(batch)) => batch,
            _ => &mut self.rest,
        }
    }
}

#[derive(Default)]
struct Census {
    machines: usize,
    parts: usize,
    cells: usize,
    operations: usize,
}

impl Census {
    fn count(&mut self, table: &str) {
        match table {
            "machine" => self.machines += 1,
            "part" => self.parts += 1,
            "cell" => self.cells += 1,
            _ => {}
        }
    }

    fn check(&self) -> Result<()> {
        check_size(self.machines, self.parts, self.operations).and_then(|()| Cells::check_count(self.cells))
    }
}

/// The first key of the header that `text` starts with, and whether it is the only one, as in `[[part]]`.
fn header(text: &str) -> (Cow<'_, str>, bool) {
    let source = Source::new(text);
    let is_spacing = |kind| matches!(kind, TokenKind::LeftSquareBracket | TokenKind::Whitespace);
    let mut tokens = source.lex().filter(|token| !is_spacing(token.kind()));
    let first = tokens.next().map_or("".into(), |word| decoded(source, word));
    (first, text.starts_with("[[") && tokens.next().is_some_and(|next| next.kind() != TokenKind::Dot))
}

fn is_word(kind: TokenKind) -> bool {
    kind == TokenKind::Atom || kind.encoding().is_some()
}

/// A key without its quotes and escapes.
fn decoded<'a>(source: Source<'a>, word: Token) -> Cow<'a, str> {
    let mut key = Cow::Borrowed("");
    source.get(word).into_iter().for_each(|raw| raw.decode_key(&mut key, &mut ()));
    key
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::project_file::read;

    fn parts(count: usize) -> String {
        (0..count).map(|number| format!("[[part]]\nname = 'P{number}'\nroute = [\n['A', 'B']]\n")).collect()
    }

    #[test]
    fn tables_may_come_in_any_order_and_errors_name_the_files_line() {
        let text = format!(
            "format = 2\n{}[[machine]]\nname = \"\"\"\n[[part]]\"\"\"\n [[ 'part'.alternative ]]\nroute = ['C']\n",
            parts(4000)
        );
        assert_eq!(Pieces::of(&text).unwrap().parts.len(), 3);
        let plant = read(&text).unwrap().project.plant;
        assert_eq!((plant.parts.len(), plant.parts.last().unwrap().alternatives.len()), (4000, 1));
        assert_eq!(plant.machines.raw[0].name, "[[part]]");
        for fault in ["[[part]]\nname = 'P7'", "[[part]]\nnom = 'X'", "[[cell]]\nmachines = ['Z']"] {
            let message = read(&format!("{text}{fault}")).unwrap_err().to_string();
            assert!(message.starts_with("line 16008: "), "{message}");
        }
    }

    #[test]
    fn a_project_means_what_it_means_parsed_whole() {
        let (first, second) = ("name = 'A'\nroute = ['Saw']\n", "name = 'B'\nroute = ['Mill']\n");
        let escaped = format!(
            "format = 2\n[[part]]\n{first}[[ \"p\\u0061rt\" ]]\n{second}[[part.alternative]]\nroute = ['C']"
        );
        let parts = &read(&escaped).unwrap().project.plant.parts;
        assert_eq!(parts.iter().map(|part| part.alternatives.len()).collect::<Vec<_>>(), [0, 1]);
        for twice in
            ["part = [{name = 'A', route = ['Saw']}]", "'part' = []", "[part]", "[[part.alternative]]"]
        {
            let text = format!("format = 2\n{twice}\n[[part]]\n{second}");
            assert!(text.parse::<toml::Table>().is_err());
            assert_eq!(read(&text).unwrap_err().to_string(), "line 3: duplicate key `part`");
        }
    }

    #[test]
    fn a_route_past_the_limit_is_refused_before_it_is_parsed() {
        let text = format!("[[part]]\nroute = [{}?", "'A',".repeat(5_000_001));
        assert!(read(&text).unwrap_err().to_string().starts_with("5000001 operations are too many"));
    }

    #[test]
    fn too_many_are_refused_before_any_is_parsed() {
        for text in ["[[machine]]\n?\n".repeat(2001), format!("machine = [{}]", "{?},".repeat(2001))] {
            assert!(read(&text).unwrap_err().to_string().starts_with("2001 machines are too many"));
        }
    }
}

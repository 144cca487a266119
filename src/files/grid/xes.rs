//! XES event logs (IEEE 1849), as the table that process-mining tools export: a row an event, a column an attribute.

use indexmap::IndexSet;

use super::{
    Allowance, Entry, EntryType, Grid,
    xml::{self, Node},
};
use crate::error::{Result, refuse};

/// An attribute's column, its value, and whether that is a number.
type Attribute = (usize, String, EntryType);

#[derive(Default)]
struct Log {
    /// The attributes' keys, a trace's behind `case:`.
    headers: IndexSet<String>,
    /// From row 2 on, since the headers are known only at the end.
    body: Grid,
    /// The attributes of the open trace, and of each of its events.
    trace: Vec<Attribute>,
    events: Vec<Vec<Attribute>>,
    /// How many elements are open from the trace down.
    depth: usize,
    in_event: bool,
}

pub(super) fn read(content: &[u8], allowance: &mut Allowance) -> Result<Grid> {
    let mut log = Log::default();
    xml::walk(content, &mut |node| log.take(&node, allowance))?;
    if log.body.height() == 0 {
        refuse!("this event log has no events");
    }
    let mut grid = Grid { origin: "an XES event log".to_owned(), ..Grid::default() };
    // The rows only move from one grid to the other, so they are paid for once.
    let moving = &mut Allowance::default();
    for (column, header) in log.headers.iter().enumerate() {
        grid.push(1, Entry::new(column, header, EntryType::Text), moving)?;
    }
    for row in log.body.rows() {
        row.cells().try_for_each(|entry| grid.push(row.number, entry, moving))?;
    }
    Ok(grid)
}

impl Log {
    fn take(&mut self, node: &Node, allowance: &mut Allowance) -> Result<()> {
        match (node, self.depth) {
            (Node::Open("trace", _), 0) => self.depth = 1,
            (Node::Text(_), _) | (_, 0) => {}
            (Node::Open("event", _), 1) => {
                allowance.spend("")?;
                self.events.push(Vec::new());
                (self.depth, self.in_event) = (2, true);
            }
            (Node::Open(name, tag), depth) => {
                self.depth += 1;
                // Anything deeper only describes an attribute.
                if depth == 1 + usize::from(self.in_event) {
                    let key = format!("{}{}", if self.in_event { "" } else { "case:" }, tag.text("key"));
                    let kind =
                        if matches!(*name, "int" | "float") { EntryType::Number } else { EntryType::Text };
                    let value = tag.text("value");
                    allowance.spend(&value)?;
                    let attributes =
                        self.events.last_mut().filter(|_| self.in_event).unwrap_or(&mut self.trace);
                    attributes.push((self.headers.insert_full(key).0, value, kind));
                }
            }
            (Node::Close(_), depth) => {
                self.depth -= 1;
                self.in_event &= depth > 2;
                if depth == 1 {
                    self.end_trace(allowance)?;
                }
            }
        }
        Ok(())
    }

    fn end_trace(&mut self, allowance: &mut Allowance) -> Result<()> {
        let trace = std::mem::take(&mut self.trace);
        for event in self.events.drain(..) {
            let mut attributes: Vec<&Attribute> = trace.iter().chain(&event).collect();
            attributes.sort_by_key(|attribute| attribute.0);
            attributes.dedup_by_key(|attribute| attribute.0);
            let row = self.body.height() + 2;
            for (column, value, kind) in attributes {
                self.body.push(row, Entry::new(*column, value, *kind), allowance)?;
            }
        }
        Ok(())
    }
}

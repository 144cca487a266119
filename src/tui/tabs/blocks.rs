//! The block-diagonal matrix, as Tune and Plan show it.

use itertools::Itertools;
use ratatui::layout::Rect;

use crate::{
    model::{Blocks, CellId, Cells, Hosts, Mark, Plant},
    text,
    tui::{
        theme::Ink,
        widgets::{Cursor, Grid, Line, Painter},
    },
};

#[derive(Default)]
pub(super) struct BlocksPane {
    pub cursor: Cursor,
    pub zoomed: bool,
}

pub(super) fn size(blocks: &Blocks) -> (usize, usize) {
    (blocks.rows.len(), blocks.columns.len())
}

impl BlocksPane {
    pub fn draw(&mut self, painter: &mut Painter, area: Rect, plant: &Plant, blocks: &Blocks, focused: bool) {
        let theme = painter.theme;
        let line = |name, cell: CellId| Line { name, group: cell.index(), ink: theme.cell(cell.index()) };
        let entry = |row: usize, column: usize| {
            let (glyph, ink) = match blocks.mark(row, column) {
                Mark::Inside => ("■", theme.cell(blocks.rows[row].1.index())),
                Mark::Void => ("·", theme.dim),
                Mark::Exceptional => ("X", theme.exceptional),
                Mark::Blank => (" ", Ink::PLAIN),
            };
            (glyph.to_owned(), ink)
        };
        let grid = Grid {
            size: size(blocks),
            row: &|row| line(&plant.machines[blocks.rows[row].0].name, blocks.rows[row].1),
            column: &|column| line(&plant.parts[blocks.columns[column].0].name, blocks.columns[column].1),
            entry: &entry,
            entry_width: 1,
        };
        if self.zoomed {
            let operations = blocks
                .operations()
                .map(|(row, column)| (row, column, blocks.rows[row].1 != blocks.columns[column].1));
            grid.draw_whole(painter, area, &mut self.cursor, operations);
        } else {
            grid.draw(painter, area, &mut self.cursor, focused);
        }
    }

    /// The entry under the cursor, in words.
    pub fn describe(&self, plant: &Plant, cells: &Cells, blocks: &Blocks) -> String {
        let (row, column) = self.cursor.place(size(blocks));
        let (machine, host) = blocks.rows[row];
        let (id, home) = blocks.columns[column];
        let part = &plant.parts[id];
        let hosts = Hosts::new(plant, cells);
        let steps = part.steps().iter().positions(|&step| step == machine).map(|step| step + 1).join(", ");
        let step = if part.ordered && !steps.is_empty() {
            format!(", step {steps} of {}", part.steps().len())
        } else {
            String::new()
        };
        let place = match blocks.mark(row, column) {
            Mark::Inside => format!("in {}", cells[home].name),
            Mark::Void => format!("a void in {}", cells[home].name),
            Mark::Exceptional => format!("goes from {} to {}", cells[home].name, cells[host].name),
            Mark::Blank => "no operation".to_owned(),
        };
        let [volume, moves] =
            [part.volume, part.volume * hosts.moves(plant, id, home) as f64].map(text::amount);
        format!(
            "{} x {}: {place}{step}; volume {volume}, moves {moves}",
            plant.machines[machine].name, part.name
        )
    }

    /// The selected part's exceptional elements, by name.
    pub fn detours(&self, plant: &Plant, blocks: &Blocks) -> String {
        let column = self.cursor.place(size(blocks)).1;
        let outside = (0..blocks.rows.len()).filter(|&row| blocks.mark(row, column) == Mark::Exceptional);
        let machines = text::some_of(outside.map(|row| &plant.machines[blocks.rows[row].0].name), 4);
        let name = &plant.parts[blocks.columns[column].0].name;
        if machines.is_empty() {
            format!("{name} stays in its cell")
        } else {
            format!("{name} leaves its cell for {machines}")
        }
    }
}

//! The block-diagonal matrix, as Tune, Plan and Compare show it.

use std::collections::HashSet;

use itertools::Itertools;
use ratatui::layout::Rect;

use crate::{
    model::{Blocks, CellId, Cells, Difference, Mark, Plant, Routing},
    text,
    tui::{
        theme::Ink,
        widgets::{Cursor, Grid, Line, Painter},
    },
};

#[derive(Default)]
pub(super) struct BlocksPane {
    pub cursor: Cursor,
    /// Shows single entries even if they do not all fit.
    pub zoomed: bool,
}

/// A grouping to draw.
#[derive(Clone, Copy)]
pub(super) struct Picture<'a> {
    pub plant: &'a Plant,
    pub cells: &'a Cells,
    pub blocks: &'a Blocks,
    /// What to mark as having moved here.
    pub moved: Option<&'a Difference>,
}

pub(super) fn size(blocks: &Blocks) -> (usize, usize) {
    (blocks.rows.len(), blocks.columns.len())
}

impl BlocksPane {
    /// Returns whether it had to shrink the whole to fit.
    pub fn draw(&mut self, painter: &mut Painter, area: Rect, picture: Picture, focused: bool) -> bool {
        let (Picture { plant, cells, blocks, moved }, theme) = (picture, painter.theme);
        let names = blocks
            .rows
            .iter()
            .copied()
            .map(|(machine, cell)| plant.copies_name(machine, cells[cell].copies(machine)))
            .collect_vec();
        let machines: HashSet<_> =
            moved.iter().flat_map(|moved| &moved.machines).map(|moved| (moved.0, moved.2)).collect();
        let parts: HashSet<_> = moved.iter().flat_map(|moved| &moved.parts).map(|moved| moved.0).collect();
        let line = |name, cell: CellId, marked: bool| Line {
            name,
            group: cell.index(),
            group_name: &cells[cell].name,
            ink: theme.cell(cell.index()),
            marked,
        };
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
            row: &|row| line(&names[row], blocks.rows[row].1, machines.contains(&blocks.rows[row])),
            column: &|column| {
                let (part, cell) = blocks.columns[column];
                line(&plant.parts[part].name, cell, parts.contains(&part))
            },
            entry: &entry,
            entry_width: 1,
            is_square: false,
        };
        let shrinks = !self.zoomed && !grid.fits(area);
        if !shrinks {
            grid.draw(painter, area, &mut self.cursor, focused);
        } else {
            let operations = blocks
                .operations()
                .map(|(row, column)| (row, column, blocks.rows[row].1 != blocks.columns[column].1));
            grid.draw_whole(painter, area, &mut self.cursor, focused, operations);
        }
        shrinks
    }

    /// The entry under the cursor, in words.
    pub fn describe(&self, picture: Picture, routing: &Routing) -> String {
        let Picture { plant, cells, blocks, .. } = picture;
        let (row, column) = self.cursor.place(size(blocks));
        let (station @ (machine, host), (id, home)) = (blocks.rows[row], blocks.columns[column]);
        let part = &plant.parts[id];
        let steps = part.steps().iter().positions(|&step| step == machine).map(|step| step + 1).join(", ");
        let passing = routing.paths_of(id).iter().filter(|path| path.stations().contains(&station));
        let detail = match passing.map(|path| path.share).sum::<f64>() {
            share
                if share < 0.9995 && matches!(blocks.mark(row, column), Mark::Inside | Mark::Exceptional) =>
            {
                format!(", {} of it done here", text::percent(share))
            }
            share @ 1e-6.. if steps.is_empty() || blocks.mark(row, column) == Mark::Blank => {
                format!(", but {} of it is sent here", text::percent(share))
            }
            1e-6.. if part.ordered && !steps.is_empty() => {
                format!(", step {steps} of {}", part.steps().len())
            }
            _ => String::new(),
        };
        let place = match blocks.mark(row, column) {
            Mark::Inside => format!("in {}", cells[home].name),
            Mark::Void => format!("a void in {}", cells[home].name),
            Mark::Exceptional => format!("goes from {} to {}", cells[home].name, cells[host].name),
            Mark::Blank => "no operation".to_owned(),
        };
        let [volume, moves] = [part.volume, routing.moves_of(plant, id)].map(text::amount);
        format!(
            "{} x {}: {place}{detail}; volume {volume}, moves {moves}",
            plant.machines[machine].name, part.name
        )
    }

    /// The selected part in full, and its exceptional elements by name.
    pub fn detours(&self, Picture { plant, blocks, .. }: Picture) -> String {
        let column = self.cursor.place(size(blocks)).1;
        let outside = (0..blocks.rows.len()).filter(|&row| blocks.mark(row, column) == Mark::Exceptional);
        let machines = text::some_of(outside.map(|row| &plant.machines[blocks.rows[row].0].name).unique(), 4);
        let name = &plant.parts[blocks.columns[column].0].name;
        match (machines.is_empty(), plant.is_flexible()) {
            (true, false) => format!("{name} stays in its cell"),
            (false, false) => format!("{name} leaves its cell for {machines}"),
            // It may still leave for lack of hours, or stay by another route.
            (true, true) => format!("The cell of {name} has its machines"),
            (false, true) => format!("The cell of {name} lacks {machines}"),
        }
    }
}

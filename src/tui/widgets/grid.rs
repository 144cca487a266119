//! A matrix that scrolls under frozen names, or shrinks to fit.

use itertools::Itertools;
use ndarray::Array2;
use ratatui::layout::Rect;

use super::{Cursor, Painter};
use crate::{text, tui::theme::Ink};

/// A row or a column.
pub(in crate::tui) struct Line<'a> {
    pub name: &'a str,
    /// A rule is drawn where this changes.
    pub group: usize,
    pub ink: Ink,
}

pub(in crate::tui) struct Grid<'a> {
    pub size: (usize, usize),
    pub row: &'a dyn Fn(usize) -> Line<'a>,
    pub column: &'a dyn Fn(usize) -> Line<'a>,
    pub entry: &'a dyn Fn(usize, usize) -> (String, Ink),
    pub entry_width: usize,
}

const MOST_NAME: usize = 15;

/// How names and entries share the room. Column names stay level, on staggered lines: each starts above
/// its own column and may reach over the next few.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Spacing {
    margin: usize,
    pitch: usize,
    levels: usize,
    /// How far the last names reach past their columns.
    overhang: usize,
    row_rules: bool,
}

impl Grid<'_> {
    fn spacing(&self, area: Rect) -> Spacing {
        let (rows, columns) = self.size;
        let width = usize::from(area.width);
        let height = usize::from(area.height);
        // A sample is enough to judge thousands of names.
        let survey = |count: usize, line: &dyn Fn(usize) -> (usize, usize)| {
            let lines = (0..count).step_by(count / 500 + 1).map(line).collect_vec();
            let widest = lines.iter().map(|line| line.0).max().unwrap_or(0);
            (widest, lines.iter().map(|line| line.1).dedup().count().saturating_sub(1))
        };
        let (row_name, row_rules) =
            survey(rows, &|row| (text::width((self.row)(row).name), (self.row)(row).group));
        let (name, rules) =
            survey(columns, &|column| (text::width((self.column)(column).name), (self.column)(column).group));
        let margin = row_name.min(width / 4) + 1;
        let name = name.min(MOST_NAME) + 1;
        let least_pitch = self.entry_width + 1;
        let spacing = |pitch: usize| {
            let levels = name.div_ceil(pitch);
            Spacing {
                margin,
                pitch,
                levels,
                overhang: name.saturating_sub(pitch + 1),
                row_rules: levels + rows + row_rules <= height,
            }
        };
        let most_levels = height.saturating_sub(rows).max(height / 4).clamp(1, 4);
        let narrowest = spacing(name.div_ceil(most_levels).max(least_pitch));
        let mut roomy = (narrowest.pitch..=name.max(least_pitch + 1)).rev().map(spacing);
        roomy
            .find(|roomy| margin + columns * roomy.pitch + 2 * rules + roomy.overhang <= width)
            .unwrap_or(narrowest)
    }

    /// Where each column on show starts, and where the rules between them stand.
    fn place_columns(&self, first: usize, spacing: Spacing, width: usize) -> (Vec<usize>, Vec<usize>) {
        let mut x = spacing.margin;
        let mut starts = Vec::new();
        let mut rules = Vec::new();
        for column in first..self.size.1 {
            let is_ruled = column > first && (self.column)(column).group != (self.column)(column - 1).group;
            if x + 2 * usize::from(is_ruled) + spacing.pitch + spacing.overhang > width && column > first {
                break;
            }
            rules.extend(is_ruled.then_some(x));
            starts.push(x + 2 * usize::from(is_ruled));
            x += 2 * usize::from(is_ruled) + spacing.pitch;
        }
        (starts, rules)
    }

    pub fn draw(&self, painter: &mut Painter, area: Rect, cursor: &mut Cursor, focused: bool) {
        let spacing = self.spacing(area);
        let theme = painter.theme;
        let (rows, columns) = self.size;
        let page = usize::from(area.height).saturating_sub(spacing.levels);
        cursor.row.fit(rows, page);
        // Rules take room, so how many columns fit depends on where the view starts.
        let fitting = |first: usize| self.place_columns(first, spacing, area.width.into()).0.len();
        cursor.column.fit(
            columns,
            if fitting(0) == columns {
                columns
            } else {
                fitting(cursor.column.first.min(columns.saturating_sub(1)))
            },
        );
        while cursor.column.first < cursor.column.at
            && cursor.column.first + fitting(cursor.column.first) <= cursor.column.at
        {
            cursor.column.first += 1;
        }
        let (starts, rules) = self.place_columns(cursor.column.first, spacing, area.width.into());
        let named =
            |line: &Line, is_at: bool| if is_at && focused { line.ink.and(theme.selected) } else { line.ink };
        for (column, &x) in (cursor.column.first..).zip(&starts) {
            let line = (self.column)(column);
            let name = text::shorten(line.name, spacing.levels * spacing.pitch - 1);
            painter.text(area, (x, column % spacing.levels), &name, named(&line, column == cursor.column.at));
        }
        let mut y = spacing.levels;
        let end = starts.last().map_or(0, |x| x + self.entry_width);
        for row in (cursor.row.first..rows).take(page) {
            let line = (self.row)(row);
            if spacing.row_rules && row > 0 && line.group != (self.row)(row - 1).group {
                let rule: String =
                    (spacing.margin..end).map(|x| if rules.contains(&x) { '┼' } else { '─' }).collect();
                painter.text(area, (spacing.margin, y), &rule, theme.border);
                y += 1;
            }
            painter.text(
                area,
                (0, y),
                &text::shorten(line.name, spacing.margin - 1),
                named(&line, row == cursor.row.at),
            );
            for &x in &rules {
                painter.text(area, (x, y), "│", theme.border);
            }
            for (column, &x) in (cursor.column.first..).zip(&starts) {
                let (entry, ink) = (self.entry)(row, column);
                painter.text(area, (x, y), &entry, ink);
                if focused && (row, column) == (cursor.row.at, cursor.column.at) {
                    painter.highlight(area, (x, y), self.entry_width);
                }
            }
            y += 1;
        }
        if starts.len() < columns || page < rows {
            painter.headnote(
                area,
                &format!("row {}/{rows}, column {}/{columns}", cursor.row.at + 1, cursor.column.at + 1),
                theme.dim,
            );
        }
    }

    /// The whole at once, each character standing for a patch. `operations` gives each one's row and
    /// column, and whether it is exceptional.
    pub fn draw_whole(
        &self,
        painter: &mut Painter,
        area: Rect,
        cursor: &mut Cursor,
        operations: impl Iterator<Item = (usize, usize, bool)>,
    ) {
        let ((rows, columns), theme) = (self.size, painter.theme);
        let height = rows.min(area.height.into()).max(1);
        let width = columns.min(area.width.into()).max(1);
        let patch = |row: usize, column: usize| [row * height / rows.max(1), column * width / columns.max(1)];
        let mut counts = Array2::from_elem((height, width), [0_u32; 2]);
        operations
            .for_each(|(row, column, exceptional)| counts[patch(row, column)][usize::from(exceptional)] += 1);
        let entries = (rows as f64 / height as f64) * (columns as f64 / width as f64);
        for ((y, x), counts) in counts.indexed_iter() {
            let [inside, outside] = counts.map(|count| f64::from(count) / entries);
            let (glyph, ink) = match (inside, outside) {
                (0.0, 0.0) => continue,
                (_, 0.3..) if outside > inside => ("X", theme.exceptional),
                (_, 0.05..) if outside > inside => ("x", theme.exceptional),
                _ if outside > inside => ("·", theme.bad),
                _ => (
                    ["░", "▒", "▓", "█"][((inside * 5.0) as usize).min(3)],
                    (self.column)((2 * x + 1) * columns / width / 2).ink,
                ),
            };
            painter.text(area, (x, y), glyph, ink);
        }
        cursor.go(cursor.place(self.size));
        cursor.row.stride = rows.div_ceil(height);
        cursor.column.stride = columns.div_ceil(width);
        let [y, x] = patch(cursor.row.at, cursor.column.at);
        painter.text(area, (x, y), "+", theme.selected);
        painter.headnote(area, &format!("all {rows} x {columns}"), theme.dim);
    }
}

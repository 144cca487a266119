//! A matrix that scrolls under frozen names.

use std::ops::Range;

use itertools::Itertools;
use ratatui::layout::Rect;

use super::{Cursor, Painter, labels};
use crate::{text, tui::theme::Ink};

/// A row or a column.
#[derive(Default)]
pub(in crate::tui) struct Line<'a> {
    pub name: &'a str,
    /// A rule is drawn where this changes.
    pub group: usize,
    /// Stands for the name where there is no room for each row's.
    pub group_name: &'a str,
    pub ink: Ink,
    /// Gets a star.
    pub marked: bool,
}

pub(in crate::tui) struct Grid<'a> {
    pub size: (usize, usize),
    pub row: &'a dyn Fn(usize) -> Line<'a>,
    pub column: &'a dyn Fn(usize) -> Line<'a>,
    pub entry: &'a dyn Fn(usize, usize) -> (String, Ink),
    pub entry_width: usize,
    /// The columns are the rows again. Both are then numbered, and the groups are named.
    pub is_square: bool,
}

/// Entries this wide have their column's name written across. Above narrower ones it is written downwards.
const LEVEL_FROM: usize = 4;
/// The lines that a name written downwards may take.
const LEVELS: Range<usize> = 3..9;

/// How names and entries share the room.
#[derive(Debug, Clone, Copy)]
struct Spacing {
    margin: usize,
    pitch: usize,
    /// Of the margin, what a square grid's group and number take.
    key: [usize; 2],
    /// The lines above the entries.
    levels: usize,
    row_rules: bool,
}

/// The widest name, and the number of rules.
fn survey<'a>(count: usize, line: &dyn Fn(usize) -> Line<'a>) -> (usize, usize) {
    // A sample is enough to judge thousands of names.
    let lines = (0..count).step_by(count / 500 + 1).map(line).collect_vec();
    let widest = lines.iter().map(|line| text::width(line.name)).max().unwrap_or(0);
    (widest, lines.iter().map(|line| line.group).dedup().count().saturating_sub(1))
}

fn line_labels<'a>(lines: Range<usize>, line: &dyn Fn(usize) -> Line<'a>, width: usize) -> Vec<String> {
    labels(&lines.map(|at| line(at).name).collect_vec(), width)
}

impl Grid<'_> {
    fn spacing(&self, area: Rect) -> Spacing {
        let ((rows, columns), width, height) = (self.size, usize::from(area.width), usize::from(area.height));
        let (row_name, row_rules) = survey(rows, self.row);
        let (name, rules) = survey(columns, self.column);
        let pitch = self.entry_width + 1;
        let spare = width.saturating_sub(columns * pitch + 2 * rules + 1);
        let key = if self.is_square {
            let groups = (0..rows).map(|row| text::width((self.row)(row).group_name));
            [groups.max().unwrap_or(0).min((width / 11).max(7)) + 1, rows.to_string().len() + 1]
        } else {
            [0; 2]
        };
        let keyed = key[0] + key[1];
        let margin = keyed + row_name.min(spare.saturating_sub(keyed).max((width / 4).max(12))) + 1;
        let levels = match height.checked_sub(rows) {
            _ if self.is_square => 2,
            _ if self.entry_width >= LEVEL_FROM => 1,
            Some(spare) if spare >= LEVELS.start => spare.min(LEVELS.end).min(name),
            _ => (height / 3).min(4).max(height / 5).clamp(LEVELS.start, LEVELS.end).min(name),
        };
        Spacing { margin, key, pitch, levels, row_rules: levels + rows + row_rules <= height }
    }

    /// Whether every entry would be on show.
    pub fn fits(&self, area: Rect) -> bool {
        let spacing = self.spacing(area);
        spacing.levels + self.size.0 <= usize::from(area.height)
            && self.place_columns(0, spacing, area.width.into()).0.len() == self.size.1
    }

    /// Where each column on show starts, and where the rules between them stand.
    fn place_columns(&self, first: usize, spacing: Spacing, width: usize) -> (Vec<usize>, Vec<usize>) {
        let mut x = spacing.margin;
        let mut starts = Vec::new();
        let mut rules = Vec::new();
        for column in first..self.size.1 {
            let is_ruled = column > first && (self.column)(column).group != (self.column)(column - 1).group;
            if x + 2 * usize::from(is_ruled) + self.entry_width > width && column > first {
                break;
            }
            rules.extend(is_ruled.then_some(x));
            starts.push(x + 2 * usize::from(is_ruled));
            x += 2 * usize::from(is_ruled) + spacing.pitch;
        }
        (starts, rules)
    }

    fn scroll(&self, spacing: Spacing, area: Rect, cursor: &mut Cursor) {
        let (rows, columns) = self.size;
        cursor.row.fit(rows, usize::from(area.height).saturating_sub(spacing.levels));
        // Rules take room, so how many columns fit depends on where the view starts.
        let fitting = |first: usize| self.place_columns(first, spacing, area.width.into()).0.len();
        let column = &mut cursor.column;
        let first = if fitting(0) == columns { 0 } else { column.first.min(columns.saturating_sub(1)) };
        column.fit(columns, fitting(first));
        while column.first < column.at && column.first + fitting(column.first) <= column.at {
            column.first += 1;
        }
    }

    pub fn draw(&self, painter: &mut Painter, area: Rect, cursor: &mut Cursor, focused: bool) {
        let (spacing, theme, (rows, columns)) = (self.spacing(area), painter.theme, self.size);
        self.scroll(spacing, area, cursor);
        let (starts, rules) = self.place_columns(cursor.column.first, spacing, area.width.into());
        if self.is_square {
            self.draw_numbers(painter, area, &starts, (*cursor, focused));
        } else {
            self.draw_heads(painter, area, spacing.levels, &starts, (*cursor, focused));
        }
        let page = usize::from(area.height).saturating_sub(spacing.levels);
        // All rows are labelled together, so that a label stays as it is while they scroll.
        let [group, number] = spacing.key;
        let names = line_labels(0..rows, self.row, spacing.margin - group - number - 1);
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
            if self.is_square {
                if row == cursor.row.first || line.group != (self.row)(row - 1).group {
                    painter.text(
                        area,
                        (0, y),
                        &text::shorten(line.group_name, group - 1),
                        line.ink.and(theme.title),
                    );
                }
                painter.text(
                    area,
                    (group, y),
                    &text::pad_left(&(row + 1).to_string(), number - 1),
                    theme.dim,
                );
            }
            painter.text(
                area,
                (group + number, y),
                &names[row],
                line.name_ink(painter, focused && row == cursor.row.at),
            );
            if line.marked {
                painter.text(area, (spacing.margin - 1, y), "*", theme.title);
            }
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
            let place =
                format!("row {}/{rows}, column {}/{columns}", cursor.row.at + 1, cursor.column.at + 1);
            painter.headnote(area, &place, theme.dim);
        }
    }

    /// A row's number heads its column, under the name of its group.
    fn draw_numbers(
        &self,
        painter: &mut Painter,
        area: Rect,
        starts: &[usize],
        (cursor, focused): (Cursor, bool),
    ) {
        let columns = (cursor.column.first..)
            .zip(starts)
            .map(|(column, &x)| (column, x, (self.column)(column)))
            .collect_vec();
        for group in columns.chunk_by(|a, b| a.2.group == b.2.group) {
            let (_, x, line) = &group[0];
            let room = group.len() * (self.entry_width + 1);
            painter.text(
                area,
                (*x, 0),
                &text::shorten(line.group_name, room),
                line.ink.and(painter.theme.title),
            );
        }
        for (column, x, line) in &columns {
            let ink = line.name_ink(painter, focused && *column == cursor.column.at);
            painter.text(area, (*x, 1), &format!("to {}", column + 1), ink);
        }
    }

    /// Each column's label stands straight above it.
    fn draw_heads(
        &self,
        painter: &mut Painter,
        area: Rect,
        levels: usize,
        starts: &[usize],
        (cursor, focused): (Cursor, bool),
    ) {
        let on_show = cursor.column.first..cursor.column.first + starts.len();
        let is_level = self.entry_width >= LEVEL_FROM;
        let names =
            line_labels(on_show.clone(), self.column, if is_level { self.entry_width } else { levels });
        for ((column, &x), name) in on_show.zip(starts).zip(names) {
            let mut line = (self.column)(column);
            // Digits above digits would otherwise run into each other.
            if line.group_name.is_empty() && column != cursor.column.at {
                line.ink = painter.theme.dim.and(line.ink);
            }
            let ink = line.name_ink(painter, focused && column == cursor.column.at);
            if is_level {
                painter.text(area, (x, 0), &name, ink);
                continue;
            }
            let letters = name.chars().filter(|&c| text::width(c.encode_utf8(&mut [0; 4])) > 0);
            // Numbers line up by their last digit.
            let top = if name.bytes().all(|byte| byte.is_ascii_digit()) {
                levels.saturating_sub(name.len())
            } else {
                0
            };
            for (y, letter) in (top..levels).zip(letters) {
                painter.text(area, (x, y), &letter.to_string(), ink);
            }
            if line.marked {
                painter.text(area, (x + 1, levels.saturating_sub(1)), "*", painter.theme.title);
            }
        }
    }
}

impl Line<'_> {
    pub(super) fn name_ink(&self, painter: &Painter, is_selected: bool) -> Ink {
        let ink = if self.marked { self.ink.and(painter.theme.title) } else { self.ink };
        if is_selected { ink.and(painter.theme.selected) } else { ink }
    }
}

//! Draws the preview: the top of the table, what comes of it, and the keys.

use itertools::Itertools;
use ratatui::layout::Rect;

use super::{Import, ROLE_KEYS};
use crate::{
    files::{Question, Role},
    model::{PartId, Plant},
    text,
    tui::{
        dialogs::window,
        theme::{Ink, Theme},
        widgets::Painter,
    },
};

const WIDEST_COLUMN: usize = 18;
const KEY_LINES: usize = 2;

/// Pieces of text that follow each other on a line.
type Line = Vec<(String, Ink)>;

fn wrapped(text: &str, width: usize, ink: Ink) -> impl Iterator<Item = Line> + use<> {
    text::wrap(text, width).into_iter().map(move |line| vec![(line, ink)])
}

/// How many rows, and how many routes, a window of this height shows.
fn sample_size(height: usize) -> usize {
    (height.saturating_sub(10) / 3).clamp(1, 8)
}

/// `Shaft  200  Saw > Lathe|Mill`.
fn route_line(plant: &Plant, id: PartId, name_width: usize) -> String {
    let part = &plant.parts[id];
    let mut steps =
        part.route.steps().take(40).map(|step| step.map(|done| &plant.machines[done.machine].name).join("|"));
    let route = steps.join(if part.ordered { " > " } else { ", " });
    let others = match part.alternatives.len() {
        0 => String::new(),
        count => format!(" (and {})", text::count(count, "alternative")),
    };
    format!(
        "  {} {}  {route}{others}",
        text::pad_right(&part.name, name_width),
        text::pad_left(&text::amount(part.volume), 7)
    )
}

impl Import {
    pub(super) fn draw_preview(&mut self, painter: &mut Painter, screen: Rect) {
        let hints = [
            Some(("Enter", "open")).filter(|_| self.attempt.outcome.is_ok()),
            Some(("U", "update the project")).filter(|_| self.can_update()),
            Some(("Left/Right", "column")),
            Some(("u", "undo")).filter(|_| !self.earlier.is_empty()),
            Some(("Esc", "cancel")),
        ];
        let title = format!("Import {}", text::tail(&self.source.name, 60));
        let room = window(painter, screen, (120, 34), &title, &hints.into_iter().flatten().collect_vec());
        let (width, height) = (usize::from(room.width), usize::from(room.height));
        let top = self.draw_columns(painter, room, sample_size(height)) + 1;
        let lines = self.findings(width, height, painter.theme);
        let page = height.saturating_sub(top + KEY_LINES);
        let first = &mut self.cursor.row.at;
        *first = (*first).min(lines.len().saturating_sub(page));
        for (y, line) in (top..).zip(lines.iter().skip(*first).take(page)) {
            line.iter().fold(0, |x, (piece, ink)| painter.text(room, (x, y), piece, *ink));
        }
        if lines.len() > page {
            painter.right(
                room,
                top - 1,
                &format!("Up/Down: {} more lines", lines.len() - page),
                painter.theme.dim,
            );
        }
        let roles = ROLE_KEYS.iter().filter(|role| !matches!(role.1, Role::Revision | Role::Step));
        let roles = roles.map(|(key, role)| (key.to_string(), role.name()));
        let roles = roles.chain([("c".to_owned(), "other"), ("x".to_owned(), "none")]).collect_vec();
        painter.hints(room, height.saturating_sub(2), &roles);
        let preview = &self.attempt.preview;
        let settings = [
            Some(("N", "next sheet")).filter(|_| preview.tables.len() > 1),
            Some(("t", "transpose")).filter(|_| preview.is_matrix),
            Some(("S", "shape")),
            Some(("H", "header row")),
            Some(("E", "encoding")),
            Some(("a", "all answers")),
        ];
        painter.hints(room, height.saturating_sub(1), &settings.into_iter().flatten().collect_vec());
    }

    /// Returns the line below them.
    fn draw_columns(&mut self, painter: &mut Painter, room: Rect, rows: usize) -> usize {
        let (theme, preview) = (painter.theme, &self.attempt.preview);
        let texts = |place: usize| {
            let column = &preview.columns[place];
            let role = column.role.map_or(if preview.is_matrix { "" } else { "(ignored)" }, Role::name);
            [role, &column.header].into_iter().chain(column.values.iter().take(rows).map(String::as_str))
        };
        let widths = (0..preview.columns.len())
            .map(|place| texts(place).map(text::width).fold(1, usize::max).min(WIDEST_COLUMN))
            .collect_vec();
        let cursor = &mut self.cursor.column;
        cursor.at = cursor.at.min(widths.len().saturating_sub(1));
        let fits = |first: usize| {
            widths.iter().take(cursor.at + 1).skip(first).map(|width| width + 2).sum::<usize>()
                <= usize::from(room.width)
        };
        cursor.first =
            (cursor.first.min(cursor.at)..cursor.at).find(|&first| fits(first)).unwrap_or(cursor.at);
        let mut x = 0;
        for (place, &width) in widths.iter().enumerate().skip(cursor.first) {
            let is_used = preview.columns[place].role.is_some() || preview.is_matrix;
            let inks = if is_used {
                [theme.key, theme.title, Ink::PLAIN]
            } else {
                [theme.dim, theme.title, theme.dim]
            };
            for (y, text) in texts(place).enumerate() {
                painter.text(room, (x, y), &text::shorten(text, width), inks[y.min(2)]);
            }
            painter.highlight(room, (x, 1), if place == cursor.at { width } else { 0 });
            x = (x + width + 2).min(room.width.into());
        }
        2 + preview.columns.first().map_or(0, |column| column.values.len().min(rows))
    }

    fn findings(&self, width: usize, height: usize, theme: &Theme) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        let settled = self.options.answers().map(|answer| answer.describe()).join("; ");
        if !settled.is_empty() {
            lines.extend(wrapped(&format!("Settled: {settled}"), width, theme.key));
        }
        match &self.attempt.outcome {
            _ if self.task.is_some() => lines.extend(wrapped("Reading...", width, theme.dim)),
            Err(_) => {
                lines.extend(self.question_lines(width, theme.bad, theme));
                lines.extend(self.can_update().then(|| {
                    vec![
                        ("U".to_owned(), theme.key),
                        (" lays it over the open project".to_owned(), Ink::PLAIN),
                    ]
                }));
            }
            Ok((project, findings)) => {
                let plant = &project.plant;
                let shown = || plant.parts.indices().take(sample_size(height));
                let name_width =
                    shown().map(|id| text::width(&plant.parts[id].name)).max().unwrap_or(0).min(24);
                lines.extend(wrapped(&findings.notes[0], width, theme.good));
                lines.extend(
                    shown()
                        .map(|id| vec![(text::clip(&route_line(plant, id, name_width), width), Ink::PLAIN)]),
                );
                lines.extend(self.question_lines(width, Ink::PLAIN, theme));
                lines.extend(findings.notes[1..].iter().flat_map(|note| wrapped(note, width, theme.dim)));
            }
        }
        lines
    }

    /// Each question with its answers, numbered as their keys are.
    fn question_lines(&self, width: usize, ink: Ink, theme: &Theme) -> Vec<Line> {
        let mut keys = ('1'..='9').chain(std::iter::repeat('a'));
        let mut lines: Vec<Line> = Vec::new();
        for Question { text, answers, .. } in self.questions() {
            lines.extend(wrapped(text.trim_start_matches(&format!("{}: ", self.source.name)), width, ink));
            let mut used = width;
            for (answer, key) in answers.iter().zip(&mut keys) {
                let label = format!(" {}", answer.describe());
                if used + text::width(&label) + 3 > width {
                    lines.push(Line::new());
                    used = 0;
                }
                used += text::width(&label) + 3;
                lines.last_mut().into_iter().for_each(|line| {
                    line.extend([(format!("  {key}"), theme.key), (label.clone(), Ink::PLAIN)])
                });
            }
        }
        lines
    }
}

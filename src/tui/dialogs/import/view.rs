//! Draws the preview: which column is what, the questions and the first routes, and below them the keys.

use itertools::Itertools;
use ratatui::layout::Rect;

use super::{Import, ROLE_KEYS};
use crate::{
    files::{Certainty, Question, Role},
    model::{PartId, Plant},
    text,
    tui::{
        dialogs::window,
        theme::{Ink, Theme},
        widgets::Painter,
    },
};

const WIDEST_COLUMN: usize = 26;
/// Two for choosing a column, and two of keys.
const FIXED_LINES: usize = 4;
/// Of a question's answers, those that get a line with their values.
const ANSWERS_WITH_VALUES: usize = 4;

/// Pieces of text that follow each other on a line.
type Line = Vec<(String, Ink)>;

fn wrapped(text: &str, width: usize, ink: Ink) -> impl Iterator<Item = Line> + use<> {
    text::wrap(text, width).into_iter().map(move |line| vec![(line, ink)])
}

/// How many routes a window of this height shows.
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
        let lines = self.lines(width, height, painter.theme);
        let page = height.saturating_sub(FIXED_LINES + 1);
        let first = &mut self.cursor.row.at;
        *first = (*first).min(lines.len().saturating_sub(page));
        for (y, line) in lines.iter().skip(*first).take(page).enumerate() {
            line.iter().fold(0, |x, (piece, ink)| painter.text(room, (x, y), piece, *ink));
        }
        if lines.len() > page {
            let more = format!("Up/Down: {}", text::count(lines.len() - page, "more line"));
            painter.right(room, page, &more, painter.theme.dim);
        }
        self.draw_columns(painter, room, page + 1);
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

    /// The headers side by side, and the values of the selected column.
    fn draw_columns(&mut self, painter: &mut Painter, room: Rect, y: usize) {
        let (theme, preview) = (painter.theme, &self.attempt.preview);
        let label = |place: usize| match &preview.columns[place] {
            column if column.header.is_empty() => format!("column {}", column.number),
            column => text::shorten(&column.header, WIDEST_COLUMN),
        };
        let widths = (0..preview.columns.len()).map(|place| text::width(&label(place))).collect_vec();
        let cursor = &mut self.cursor.column;
        cursor.at = cursor.at.min(widths.len().saturating_sub(1));
        let Some(selected) = preview.columns.get(cursor.at) else { return };
        let fits = |first: usize| {
            widths.iter().take(cursor.at + 1).skip(first).map(|width| width + 2).sum::<usize>()
                <= usize::from(room.width)
        };
        cursor.first =
            (cursor.first.min(cursor.at)..cursor.at).find(|&first| fits(first)).unwrap_or(cursor.at);
        let mut x = 0;
        for (place, &width) in widths.iter().enumerate().skip(cursor.first) {
            let is_used = preview.columns[place].role.is_some() || preview.is_matrix;
            painter.text(room, (x, y), &label(place), if is_used { theme.title } else { theme.dim });
            painter.highlight(room, (x, y), if place == cursor.at { width } else { 0 });
            x = (x + width + 2).min(room.width.into());
        }
        let role = selected.role.map_or(if preview.is_matrix { "values" } else { "ignored" }, Role::name);
        let place = format!("Column {} of {}, {role}: ", cursor.at + 1, widths.len());
        let x = painter.text(room, (0, y + 1), &place, theme.dim);
        painter.text(room, (x, y + 1), &selected.examples, Ink::PLAIN);
    }

    /// Each role with its column, how sure that is, and some values.
    fn map_lines(&self, width: usize, theme: &Theme) -> Vec<Line> {
        let map = &self.attempt.preview.map;
        let widest =
            map.iter().map(|mapping| text::width(&mapping.columns)).fold(6, usize::max).min(WIDEST_COLUMN);
        let line = |[role, columns, certainty, examples]: [&str; 4], inks: [Ink; 4]| {
            let pieces = [
                text::pad_right(role, 11),
                text::pad_right(&text::shorten(columns, widest), widest + 2),
                text::pad_right(certainty, 13),
                text::clip(examples, width.saturating_sub(widest + 26)),
            ];
            pieces.into_iter().zip(inks).collect()
        };
        let mappings = map.iter().map(|mapping| {
            let ink = if mapping.certainty == Certainty::Asked { theme.bad } else { Ink::PLAIN };
            let texts =
                [mapping.role.name(), &mapping.columns, mapping.certainty.describe(), &mapping.examples];
            line(texts, [theme.title, Ink::PLAIN, ink, Ink::PLAIN])
        });
        let heading = line(["Role", "Column", "How sure", "Values"], [theme.dim; 4]);
        std::iter::once(heading).chain(mappings).chain([Line::new()]).filter(|_| !map.is_empty()).collect()
    }

    fn lines(&self, width: usize, height: usize, theme: &Theme) -> Vec<Line> {
        let mut lines = self.map_lines(width, theme);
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
        for question @ Question { text, answers, .. } in self.questions() {
            lines.extend(wrapped(text.trim_start_matches(&format!("{}: ", self.source.name)), width, ink));
            let mut used = width;
            for (place, (answer, key)) in answers.iter().zip(&mut keys).enumerate() {
                let label = format!(" {}", answer.describe());
                if let Some(examples) = question.examples(answer).filter(|_| place < ANSWERS_WITH_VALUES) {
                    let label = text::pad_right(&text::shorten(&label, 34), 36);
                    let examples = text::clip(examples, width.saturating_sub(39));
                    lines.push(vec![
                        (format!("  {key}"), theme.key),
                        (label, Ink::PLAIN),
                        (examples, theme.dim),
                    ]);
                    used = width;
                    continue;
                }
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

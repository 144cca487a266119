//! What the method learned.

use ratatui::layout::Rect;

use crate::{
    methods::Learned,
    model::Problem,
    text,
    tui::{
        theme::Ink,
        widgets::{Cursor, Grid, Line, Painter, Table},
    },
};

pub(super) fn size(learned: &Learned) -> (usize, usize) {
    match learned {
        Learned::Nothing => (0, 0),
        Learned::Weights { values, .. } => values.dim(),
        Learned::Line { stops, .. } => (stops.len(), 1),
    }
}

/// Returns a line about the selection.
pub(super) fn draw(
    painter: &mut Painter,
    area: Rect,
    problem: &Problem,
    learned: &Learned,
    cursor: &mut Cursor,
    focused: bool,
) -> String {
    let theme = painter.theme;
    match learned {
        Learned::Nothing => {
            let inside = painter.pane(area, "What the method learned", focused);
            painter.paragraph(inside, 1, "Nothing to inspect here. art1, glvq, som, hopfield and roc show what they learned, also step by step in a replay.", theme.dim);
            String::new()
        }
        Learned::Weights { title, rows, columns, values } => {
            let names = problem.names(*columns);
            let is_binary = values.iter().all(|&value| value == 0.0 || value == 1.0);
            // Where figures would not fit, shades show the pattern.
            let is_shaded = !is_binary && 6 * names.len() + 12 > usize::from(area.width);
            let entry = |row: usize, column: usize| match values[[row, column]] {
                0.0 => ("·".to_owned(), theme.dim),
                _ if is_binary => ("■".to_owned(), theme.curve),
                ..0.0 if is_shaded => ("-".to_owned(), theme.bad),
                value if is_shaded => {
                    (["·", "░", "▒", "▓", "█"][((value * 5.0) as usize).min(4)].to_owned(), theme.curve)
                }
                value @ ..0.0 => (format!("{value:.2}"), theme.bad),
                value => (format!("{value:.2}"), if value >= 0.5 { theme.good } else { Ink::PLAIN }),
            };
            let line = |name| Line { name, ..Line::default() };
            let grid = Grid {
                size: values.dim(),
                row: &|row| line(&rows[row]),
                column: &|column| line(&names[column]),
                entry: &entry,
                entry_width: if is_binary || is_shaded { 1 } else { 5 },
                is_square: false,
            };
            let inside = painter.pane(area, "Learned", focused);
            grid.draw(painter, inside, cursor, focused);
            painter.footnote(inside, title, theme.dim);
            let (row, column) = cursor.place(values.dim());
            format!("{} x {}: {:.3}", rows[row], names[column], values[[row, column]])
        }
        Learned::Line { title, stops } => {
            let widest = stops.iter().map(|stop| stop.gap).max().unwrap_or(0).max(1);
            let row = |index: usize| {
                let stop = &stops[index];
                let bar = text::pad_right(&"■".repeat((stop.gap * 12).div_ceil(widest)), 13)
                    + if stop.starts_cell { "cut" } else { "   " };
                (
                    vec![stop.machine.clone(), (stop.place + 1).to_string(), stop.gap.to_string(), bar],
                    if stop.starts_cell { theme.title } else { Ink::PLAIN },
                )
            };
            let inside = painter.pane(area, "Learned", focused);
            Table { header: &["machine", "place", "gap", ""], rows: stops.len(), row: &row }
                .draw(painter, inside, cursor, focused);
            painter.footnote(inside, title, theme.dim);
            "A gap is the number of parts in which a machine differs from the one above.".to_owned()
        }
    }
}

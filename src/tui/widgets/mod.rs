//! What panes are drawn with. All text goes through [`Painter::text`], which keeps it inert and in bounds.

mod chart;
mod cursor;
mod grid;
mod names;
mod overview;
mod table;

use ratatui::{
    buffer::Buffer,
    layout::Rect,
    widgets::{Block, BorderType, Clear, Widget},
};

pub(super) use chart::{Chart, Series, Stroke};
pub(super) use cursor::Cursor;
pub(super) use grid::{Grid, Line};
pub(super) use names::labels;
pub(super) use table::Table;

use super::theme::{Ink, Theme};
use crate::{config::GlyphSet, text};

pub(super) struct Painter<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
    pub glyphs: GlyphSet,
}

impl Painter<'_> {
    /// Writes at a place within `area`, and returns the column after the text.
    pub fn text(&mut self, area: Rect, (x, y): (usize, usize), text: &str, ink: Ink) -> usize {
        let area = area.intersection(self.buffer.area);
        let text = text::inert(text);
        if x < usize::from(area.width) && y < usize::from(area.height) {
            self.buffer.set_stringn(
                area.x + x as u16,
                area.y + y as u16,
                super::terminal::framed(&text),
                usize::from(area.width) - x,
                ink.0,
            );
        }
        x + text::width(&text)
    }

    pub fn right(&mut self, area: Rect, y: usize, text: &str, ink: Ink) {
        self.text(area, (usize::from(area.width).saturating_sub(text::width(text)), y), text, ink);
    }

    /// Wraps from line `y` on, and returns the line after the text.
    pub fn paragraph(&mut self, area: Rect, y: usize, text: &str, ink: Ink) -> usize {
        let lines = text::wrap(text, area.width.into());
        for (y, line) in (y..).zip(&lines) {
            self.text(area, (0, y), line, ink);
        }
        y + lines.len()
    }

    pub fn highlight(&mut self, area: Rect, (x, y): (usize, usize), width: usize) {
        let patch =
            Rect::new(area.x.saturating_add(x as u16), area.y.saturating_add(y as u16), width as u16, 1);
        self.buffer.set_style(patch.intersection(area), self.theme.selected.0);
    }

    /// Draws a titled frame over whatever was there, and returns its inside. Focus shows without colour too.
    pub fn pane(&mut self, area: Rect, title: &str, focused: bool) -> Rect {
        let (border, title_ink) = if focused {
            (self.theme.focus, self.theme.focus)
        } else {
            (self.theme.border, self.theme.title)
        };
        let block =
            Block::bordered().border_type(if focused { BorderType::Double } else { BorderType::Plain });
        let inside = block.inner(area);
        Clear.render(area, self.buffer);
        block.style(self.theme.text.0).border_style(border.0).render(area, self.buffer);
        self.on_border(inside, area.y, 0, title, title_ink);
        inside
    }

    /// The columns at the right of the frame above `inside` that no title has taken.
    fn free_above(&self, inside: Rect) -> usize {
        let is_free = |x: &u16| {
            self.buffer
                .cell((*x, inside.y.saturating_sub(1)))
                .is_some_and(|cell| "─═ ".contains(cell.symbol()))
        };
        (inside.left()..inside.right()).rev().take_while(is_free).count()
    }

    /// A remark at the right of the frame above `inside`, if the title leaves room for it.
    pub fn headnote(&mut self, inside: Rect, note: &str, ink: Ink) {
        let width = text::width(note) + 2;
        if width <= self.free_above(inside) {
            self.on_border(inside, inside.y.saturating_sub(1), usize::from(inside.width) - width, note, ink);
        }
    }

    /// A remark in the frame below `inside`.
    pub fn footnote(&mut self, inside: Rect, note: &str, ink: Ink) {
        self.on_border(inside, inside.bottom(), 0, note, ink);
    }

    /// The ends of a horizontal axis over these columns, and its name between them, in the frame below `inside`.
    pub fn axis(&mut self, inside: Rect, columns: std::ops::Range<usize>, [first, name, last]: &[String; 3]) {
        let slack = |label: &str| columns.len().saturating_sub(text::width(label) + 2);
        let starts =
            [columns.start.saturating_sub(1), columns.start + slack(last), columns.start + slack(name) / 2];
        for (label, x) in [first, last, name].into_iter().zip(starts) {
            self.on_border(inside, inside.bottom(), x, label, self.theme.dim);
        }
    }

    fn on_border(&mut self, inside: Rect, y: u16, x: usize, text: &str, ink: Ink) {
        if !text.is_empty() {
            let text = format!(" {} ", text::clip(text, usize::from(inside.width).saturating_sub(2)));
            self.text(Rect { y, height: 1, ..inside }, (x, 0), &text, self.theme.afresh(ink));
        }
    }

    /// The room that all of these take.
    pub fn hints_width(hints: &[(impl AsRef<str>, &str)]) -> usize {
        hints
            .iter()
            .map(|(key, does)| text::width(key.as_ref()) + does.len() + 3)
            .sum::<usize>()
            .saturating_sub(2)
    }

    /// Keys and what they do, as many as fit.
    pub fn hints(&mut self, area: Rect, y: usize, hints: &[(impl AsRef<str>, &str)]) {
        let mut x = 0;
        for (key, does) in hints {
            if x + text::width(key.as_ref()) + 1 + does.len() <= usize::from(area.width) {
                x = self.text(area, (x, y), key.as_ref(), self.theme.key);
                x = self.text(area, (x + 1, y), does, Ink::PLAIN) + 2;
            }
        }
    }
}

//! Curves in half blocks, Braille or ASCII.

use itertools::Itertools;
use ndarray::Array2;
use ratatui::layout::Rect;

use super::Painter;
use crate::{config::GlyphSet, text, tui::theme::Ink};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::tui) enum Stroke {
    #[default]
    Sloping,
    /// Holds each value until the next.
    Stepped,
    /// The points alone.
    Dotted,
}

#[derive(Default)]
pub(in crate::tui) struct Series {
    /// For the legend, which leaves out a series without one.
    pub name: &'static str,
    /// By rising x.
    pub points: Vec<(f64, f64)>,
    pub ink: Ink,
    /// Drawn in this character instead of the terminal's finest, so that it differs without colour.
    pub glyph: Option<char>,
    pub stroke: Stroke,
}

pub(in crate::tui) struct Chart<'a> {
    /// Later ones are drawn over earlier ones.
    pub series: Vec<Series>,
    /// A vertical line at this x.
    pub marker: Option<f64>,
    pub show_y: &'a dyn Fn(f64) -> String,
    /// The ends of the horizontal axis, and its name between them.
    pub x_labels: [String; 3],
}

impl Series {
    /// The lowest and highest value between two places.
    fn span(&self, from: f64, to: f64) -> Option<(f64, f64)> {
        let start = self.points.partition_point(|point| point.0 < from);
        let end = self.points.partition_point(|point| point.0 <= to);
        let at = |x: f64, next: usize| {
            let a = self.points.get(next.checked_sub(1)?)?;
            let b = self.points.get(next)?;
            Some(if self.stroke == Stroke::Stepped {
                a.1
            } else {
                a.1 + (b.1 - a.1) * (x - a.0) / (b.0 - a.0)
            })
        };
        let within = self.points[start..end].iter().map(|point| point.1);
        within.chain(at(from, start)).chain(at(to, end)).minmax().into_option()
    }

    /// The dots that it covers, of this many across and down.
    fn dots(&self, window: Window, (width, height): (usize, usize)) -> Vec<(usize, usize)> {
        let row = |y: f64| window.row(y, height);
        if self.stroke == Stroke::Dotted {
            return self.points.iter().map(|&(x, y)| (window.column(x, width), row(y))).collect();
        }
        let x_of = |dot: usize| {
            if dot == width {
                window.right
            } else {
                window.left + (window.right - window.left) * dot as f64 / width as f64
            }
        };
        let spans = (0..width)
            .filter_map(|x| Some((x, self.span(x_of(x).min(window.right), x_of(x + 1).min(window.right))?)));
        spans.flat_map(|(x, (lowest, highest))| (row(highest)..=row(lowest)).map(move |y| (x, y))).collect()
    }
}

/// The values on show.
#[derive(Debug, Clone, Copy)]
struct Window {
    left: f64,
    right: f64,
    low: f64,
    high: f64,
}

impl Window {
    /// The height covers at least this share of the values' size, so that a tiny difference is no cliff.
    const LEAST_SPAN: f64 = 0.15;

    fn around(points: impl Iterator<Item = (f64, f64)> + Clone) -> Option<Self> {
        let (left, right) = points.clone().map(|point| point.0).minmax().into_option()?;
        let (low, high) = points.map(|point| point.1).minmax().into_option()?;
        Some(Self { left, right, low: low.min(high - Self::LEAST_SPAN * high.abs()), high })
    }

    fn column(self, x: f64, width: usize) -> usize {
        let share = (x - self.left) / (self.right - self.left).max(f64::MIN_POSITIVE);
        ((share * width as f64) as usize).min(width - 1)
    }

    fn row(self, y: f64, height: usize) -> usize {
        let share = if self.high > self.low { (self.high - y) / (self.high - self.low) } else { 1.0 };
        ((share * (height - 1) as f64).round() as usize).min(height - 1)
    }
}

impl Chart<'_> {
    /// The horizontal axis is the frame below `inside`, and the legend is in the frame above.
    pub fn draw(&self, painter: &mut Painter, inside: Rect) {
        let window = Window::around(self.series.iter().flat_map(|series| series.points.iter().copied()));
        let (Some(window), 1..) = (window, inside.height) else { return };
        let labels = [window.high, window.low].map(self.show_y);
        let dim = painter.theme.dim;
        let margin = labels.iter().map(|label| text::width(label)).max().unwrap_or(0) + 1;
        let plot =
            Rect { x: inside.x + margin as u16, width: inside.width.saturating_sub(margin as u16), ..inside };
        let (width @ 1.., height) = (usize::from(plot.width), usize::from(plot.height)) else { return };
        for (label, y) in labels.iter().zip([window.row(window.high, height), height - 1]) {
            painter.text(inside, (0, y), &text::pad_left(label, margin - 1), dim);
        }
        let marker = self.marker.filter(|x| (window.left..=window.right).contains(x));
        for (x, y) in marker.into_iter().cartesian_product(0..height) {
            painter.text(plot, (window.column(x, width), y), "│", painter.theme.focus);
        }
        for series in &self.series {
            let (across, down) = match (series.glyph, painter.glyphs) {
                (Some(_), _) | (_, GlyphSet::Ascii) => (1, 1),
                (_, GlyphSet::Braille) => (2, 4),
                _ => (1, 2),
            };
            let mut cells = Array2::<u8>::zeros((height, width));
            for (x, y) in series.dots(window, (width * across, height * down)) {
                cells[[y / down, x / across]] |= BRAILLE[x % across][y % down];
            }
            for ((y, x), &bits) in cells.indexed_iter().filter(|(_, bits)| **bits != 0) {
                let glyph = series.glyph.unwrap_or_else(|| fine_glyph(painter.glyphs, bits));
                painter.text(plot, (x, y), &glyph.to_string(), painter.theme.afresh(series.ink));
            }
        }
        painter.axis(inside, margin..margin + width, &self.x_labels);
        self.draw_legend(painter, inside);
    }

    fn draw_legend(&self, painter: &mut Painter, inside: Rect) {
        let named =
            self.series.iter().rev().filter(|series| !series.name.is_empty() && !series.points.is_empty());
        let entry = |series: &Series| {
            let glyph = series.glyph.unwrap_or_else(|| fine_glyph(painter.glyphs, 2));
            (format!("{glyph} {}", series.name), series.ink)
        };
        let mut entries = named.map(entry).collect_vec();
        // The last entries give way to the pane's title.
        let free = painter.free_above(inside);
        let needed =
            |entries: &[(String, Ink)]| entries.iter().map(|entry| text::width(&entry.0) + 2).sum::<usize>();
        while needed(&entries) > free {
            entries.pop();
        }
        let mut x = usize::from(inside.width) - needed(&entries);
        for (words, ink) in entries {
            painter.on_border(inside, inside.y.saturating_sub(1), x, &words, ink);
            x += text::width(&words) + 2;
        }
    }
}

fn fine_glyph(glyphs: GlyphSet, bits: u8) -> char {
    match glyphs {
        GlyphSet::Ascii => '*',
        GlyphSet::Braille => char::from_u32(0x2800 + u32::from(bits)).unwrap_or('*'),
        _ => [' ', '▀', '▄', '█'][usize::from(bits)],
    }
}

/// The bit of each dot of a Braille cell, by column and row.
const BRAILLE: [[u8; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];

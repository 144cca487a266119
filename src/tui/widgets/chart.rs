//! Curves in half blocks, Braille or ASCII.

use itertools::Itertools;
use ndarray::Array2;
use ratatui::layout::Rect;

use super::Painter;
use crate::{config::GlyphSet, text, tui::theme::Ink};

pub(in crate::tui) struct Series {
    /// By rising x.
    pub points: Vec<(f64, f64)>,
    pub ink: Ink,
    /// Drawn in this character instead of the terminal's finest, so that it differs without colour.
    pub glyph: Option<char>,
    /// Holds each value until the next, instead of sloping to it.
    pub stepped: bool,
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
            Some(if self.stepped { a.1 } else { a.1 + (b.1 - a.1) * (x - a.0) / (b.0 - a.0) })
        };
        let within = self.points[start..end].iter().map(|point| point.1);
        within.chain(at(from, start)).chain(at(to, end)).minmax().into_option()
    }
}

impl Chart<'_> {
    /// The horizontal axis is the frame below `inside`.
    pub fn draw(&self, painter: &mut Painter, inside: Rect) {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let ends = (
            points().map(|point| point.0).minmax().into_option(),
            points().map(|point| point.1).minmax().into_option(),
        );
        let ((Some((left, right)), Some((low, high))), 1..) = (ends, inside.height) else { return };
        let labels = [high, low].map(self.show_y);
        let dim = painter.theme.dim;
        let margin = labels.iter().map(|label| text::width(label)).max().unwrap_or(0) + 1;
        let rows = if high > low {
            [0, usize::from(inside.height) - 1]
        } else {
            [usize::from(inside.height - 1) / 2; 2]
        };
        for (label, y) in labels.iter().zip(rows) {
            painter.text(inside, (0, y), &text::pad_left(label, margin - 1), dim);
        }
        let plot =
            Rect { x: inside.x + margin as u16, width: inside.width.saturating_sub(margin as u16), ..inside };
        let width = usize::from(plot.width);
        let height = usize::from(plot.height);
        let reach = (right - left).max(f64::MIN_POSITIVE);
        let marker = self
            .marker
            .filter(|x| (left..=right).contains(x))
            .map(|x| (((x - left) / reach * width as f64) as usize).min(width.saturating_sub(1)));
        for (x, y) in marker.into_iter().cartesian_product(0..height) {
            painter.text(plot, (x, y), "│", painter.theme.warning);
        }
        for series in &self.series {
            let (across, down) = match (series.glyph, painter.glyphs) {
                (Some(_), _) | (_, GlyphSet::Ascii) => (1, 1),
                (_, GlyphSet::Braille) => (2, 4),
                _ => (1, 2),
            };
            let x_of = |dot: usize| {
                if dot == width * across {
                    right
                } else {
                    left + reach * dot as f64 / (width * across) as f64
                }
            };
            let dot_of = |y: f64| {
                ((if high > low { (high - y) / (high - low) } else { 0.49 }) * (height * down - 1) as f64)
                    .round() as usize
            };
            let mut dots = Array2::<u8>::zeros((height, width));
            for (x, (lowest, highest)) in (0..width * across)
                .filter_map(|x| Some((x, series.span(x_of(x).min(right), x_of(x + 1).min(right))?)))
            {
                (dot_of(highest)..=dot_of(lowest).min(height * down - 1))
                    .for_each(|y| dots[[y / down, x / across]] |= BRAILLE[x % across][y % down]);
            }
            for ((y, x), &bits) in dots.indexed_iter().filter(|(_, bits)| **bits != 0) {
                let glyph = series.glyph.unwrap_or(match down {
                    1 => '*',
                    2 => [' ', '▀', '▄', '█'][usize::from(bits)],
                    _ => char::from_u32(0x2800 + u32::from(bits)).unwrap_or('*'),
                });
                painter.text(plot, (x, y), &glyph.to_string(), painter.theme.afresh(series.ink));
            }
        }
        let [first, name, last] = &self.x_labels;
        for (label, x) in [
            (first, 0),
            (name, width.saturating_sub(text::width(name) + 2) / 2),
            (last, width.saturating_sub(text::width(last) + 2)),
        ] {
            painter.on_border(
                inside,
                inside.bottom(),
                if x == 0 { margin - 1 } else { margin + x },
                label,
                dim,
            );
        }
    }
}

/// The bit of each dot of a Braille cell, by column and row.
const BRAILLE: [[u8; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];

//! A machine's load as a bar and a figure.

use crate::{
    model::{Load, Unit},
    text,
    tui::theme::{Ink, Theme},
};

/// Anything above nothing shows, and only the whole fills it.
pub(super) fn bar(share: f64, width: usize, filled: &str) -> String {
    let nearest = (share * width as f64).round() as usize;
    let most = width.saturating_sub(usize::from(share < 0.995));
    let full = nearest.max(usize::from(share > 0.0)).min(most);
    filled.repeat(full) + &"·".repeat(width - full)
}

/// Above this share of the real hours, queues grow steeply.
const NEARLY_FULL: f64 = 0.95;

/// Marks the share of the hours that may be planned, unless that is all of them.
fn with_limit(bar: String, load: &Load) -> String {
    let width = bar.chars().count();
    let limit = load
        .available
        .zip(load.hours)
        .map(|(available, hours)| available / hours)
        .filter(|&limit| limit < 1.0);
    let mark = limit.map(|limit| ((limit * width as f64).round() as usize).min(width - 1));
    bar.chars().enumerate().map(|(at, glyph)| if Some(at) == mark { '│' } else { glyph }).collect()
}

/// Machines whose hours are unknown have no full mark, so their bars are drawn against the busiest.
pub(super) struct Gauges {
    /// The most work on one copy, in hours and in pieces.
    busiest: [f64; 2],
}

impl Gauges {
    /// The columns after the bar.
    pub const FIGURE: usize = 6;

    pub fn new<'a>(loads: impl Iterator<Item = &'a Load> + Clone) -> Self {
        let busiest = |unit: Unit| {
            let alike = loads.clone().filter(|load| load.unit == unit);
            alike.map(|load| load.work / load.copies as f64).fold(f64::MIN_POSITIVE, f64::max)
        };
        Self { busiest: [Unit::Hours, Unit::Pieces].map(busiest) }
    }

    /// A bar of this width, and its figure.
    pub fn draw(&self, load: &Load, width: usize, theme: &Theme) -> (String, Ink) {
        let (bar, figure, ink) = match load.busy() {
            _ if load.work == 0.0 => (bar(0.0, width, ""), "idle".to_owned(), theme.dim),
            Some(_) if load.is_overloaded() => (
                format!("{:!^width$}", if width > 7 { " OVER " } else { "" }),
                load.percent(),
                theme.bad.and(theme.title),
            ),
            Some(share) => {
                let ink = if share > NEARLY_FULL { theme.bad } else { theme.curve };
                (with_limit(bar(share, width, "█"), load), load.percent(), ink)
            }
            None => {
                let share = load.work / load.copies as f64 / self.busiest[load.unit as usize];
                let unit = if load.unit == Unit::Hours { "h" } else { "" };
                (bar(share, width, "▒"), text::compact(load.work.round()) + unit, theme.curve)
            }
        };
        (bar + &text::pad_left(&figure, Self::FIGURE), ink)
    }
}

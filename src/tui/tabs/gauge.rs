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
        let percent = |hours: f64| text::compact((100.0 * load.work / hours).round()) + "%";
        let (bar, figure, ink) = match load.available {
            _ if load.work == 0.0 => (bar(0.0, width, ""), "idle".to_owned(), theme.dim),
            Some(hours) if load.is_overloaded() => (
                format!("{:!^width$}", if width > 7 { " OVER " } else { "" }),
                percent(hours),
                theme.bad.and(theme.title),
            ),
            Some(hours) => {
                let ink = if load.work > 0.95 * hours { theme.warning } else { theme.good };
                (bar(load.work / hours, width, "█"), percent(hours), ink)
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

/// `2410 of 3060 h`, or the work alone if the hours are unknown.
pub(super) fn work(load: &Load) -> String {
    let rounded = |amount: f64| text::amount(if amount < 10.0 { amount } else { amount.round() });
    let unit = if load.unit == Unit::Hours { "h" } else { "pieces" };
    match load.available {
        Some(hours) => format!("{} of {} {unit}", rounded(load.work), rounded(hours)),
        None => format!("{} {unit}", rounded(load.work)),
    }
}

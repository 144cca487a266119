//! What cells gain over today, in the words of every screen and report. A gain is rounded down and a loss up.

use crate::{
    lead_time::{LeadTime, LeadTimes},
    model::Measures,
    project::Today,
    text,
};

/// A figure, and how it stands to today's: `all moves`, `120`, `, against 480 today: 75% fewer`.
pub(crate) struct Gain {
    pub name: &'static str,
    pub figure: String,
    pub remark: String,
    /// The same without saying what today is, for where room is short.
    pub brief: String,
}

/// `75% fewer` or `12% more`; `None` for less than 1%.
pub(crate) fn change(now: f64, before: f64, [less, more]: [&str; 2]) -> Option<String> {
    match 100.0 * (now - before) / before {
        percent @ ..=-1.0 => Some(format!("{}% {less}", (1e-9 - percent).floor())),
        percent @ 1.0..1e6 => Some(format!("{}% {more}", (percent - 1e-9).ceil())),
        _ => None,
    }
}

/// `128 h`, or with a tilde while it is an estimate.
pub(crate) fn hours(time: &LeadTime) -> String {
    text::hours(time.hours(), time.sample.is_none())
}

impl Gain {
    fn new(name: &'static str, figure: String, today: Option<(String, Option<String>)>, words: &str) -> Self {
        let remark = |words: &str| {
            today.as_ref().map_or(String::new(), |(then, change)| {
                let change = change.as_ref().map_or(String::new(), |change| format!(": {change}"));
                format!(", against {}{change}", format!("{then} {words}").trim_end())
            })
        };
        Self { name, figure, remark: remark(words), brief: remark("") }
    }

    /// All moves, the papers' moves where those differ, lead time if it is known, and the share made in one cell.
    /// `today` is `None` where the cells are today's.
    pub fn all(measures: &Measures, today: Option<&Today>, times: Option<&LeadTimes>) -> Vec<Self> {
        let moves = |name: &'static str, of: fn(&Measures) -> f64, words: &str| {
            let then = today.map(|today| of(&today.solution.measures));
            let then = then.map(|then| (text::whole(then), change(of(measures), then, ["fewer", "more"])));
            Self::new(name, text::whole(of(measures)), then, words)
        };
        let all = moves(
            "all moves",
            |measures| measures.all_moves,
            today.map_or("", |today| today.baseline.words()),
        );
        let intercell =
            (measures.moves != measures.all_moves).then(|| moves("intercell", |measures| measures.moves, ""));
        let lead_time = times.map(|times| {
            let change = times.ratio().and_then(|ratio| change(ratio, 1.0, ["shorter", "longer"]));
            Self::new("lead time", hours(&times.proposed), today.map(|_| (hours(&times.today), change)), "")
        });
        let then = today.map(|today| (text::percent(today.solution.measures.in_one_cell), None));
        let inside = Self::new("in one cell", text::percent(measures.in_one_cell), then, "");
        [Some(all), intercell, lead_time, Some(inside)].into_iter().flatten().collect()
    }
}

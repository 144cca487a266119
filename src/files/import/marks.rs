//! What the body of a matrix can hold, and how to tell a matrix from other tables by it.

use itertools::Itertools;

use super::{
    Role, headers,
    layout::{Layout, TOP},
    matrix, numbers,
};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Mark {
    Blank,
    Tick,
    /// Operation numbers: several where the part comes back.
    Numbers(Vec<u32>),
    /// A number that is no operation number, such as a time.
    Amount,
}

impl Mark {
    pub fn read(text: &str) -> Option<Self> {
        let text = numbers::plain_digits(text);
        let whole = [".0", ".00", ",0", ",00"].iter().find_map(|zeros| text.strip_suffix(zeros));
        match whole.unwrap_or(&text) {
            "0" | "-" | "." | "–" | "·" | "no" | "n" | "false" => Some(Self::Blank),
            "x" | "×" | "*" | "✓" | "✔" | "●" | "•" | "■" | "○" | "o" | "y" | "yes" | "true" => {
                Some(Self::Tick)
            }
            other => {
                let numbers = other.split([',', ';', '/', '&', ' ']).filter(|piece| !piece.is_empty());
                let numbers: Option<Vec<u32>> = numbers.map(operation_number).collect();
                let is_amount = || {
                    other
                        .replace(',', ".")
                        .parse()
                        .is_ok_and(|amount: f64| amount > 0.0 && amount.is_finite())
                };
                numbers
                    .filter(|numbers| !numbers.is_empty())
                    .map(Self::Numbers)
                    .or_else(|| is_amount().then_some(Self::Amount))
            }
        }
    }

    pub fn is_binary(&self) -> bool {
        matches!(self, Self::Blank | Self::Tick) || *self == Self::Numbers(vec![1])
    }
}

/// `20`, or `2E+01` from a column in scientific format. `1.200` is left out: it has two readings.
fn operation_number(text: &str) -> Option<u32> {
    let scientific = || {
        let number: f64 = text.parse().ok().filter(|_| text.contains("e+"))?;
        (f64::from(number as u32) == number).then_some(number as u32)
    };
    text.parse().ok().or_else(scientific).filter(|&number| number > 0)
}

/// Whether most of what stands beside the labels is marks. If the user says that it is a matrix, it is.
pub(super) fn holds_marks(layout: &Layout, told: bool) -> bool {
    let labels = matrix::label_column(layout);
    let values = layout
        .body()
        .take(TOP)
        .flat_map(|row| row.entries().filter(|entry| entry.column != labels).take(1000));
    let (marks, others): (Vec<_>, Vec<_>) = values.partition(|entry| Mark::read(entry.text).is_some());
    told || (!marks.is_empty() && marks.len() >= others.len())
}

/// Whether columns without a role hold marks: then `Part, Saw, Lathe, Quantity` is no table of demand.
pub(super) fn has_mark_columns(layout: &Layout) -> bool {
    let unnamed = layout
        .header
        .entries()
        .filter(|entry| layout.role_of(entry.column).is_none_or(|role| role == Role::Step));
    let marked = |column: usize| {
        let mut marks =
            layout.body().take(TOP).filter_map(|row| row.get(column)).map(|entry| Mark::read(entry.text));
        marks.all(|mark| mark.is_some_and(|mark| mark != Mark::Amount))
    };
    let is_side_sheet =
        layout.grid.sheet.as_deref().and_then(headers::meaning).is_some_and(|(role, _)| role != Role::Route);
    !is_side_sheet && unnamed.filter(|entry| marked(entry.column)).nth(1).is_some()
}

/// Whether `Machine 1, Machine 2` head the columns of a matrix rather than the steps of a route.
pub(super) fn hides_matrix(layout: &Layout) -> bool {
    let steps = layout.all(Role::Step).collect_vec();
    let read = |text: &str| if text.is_empty() { Some(Mark::Blank) } else { Mark::read(text) };
    let rows = layout.body().take(TOP).filter(|row| !headers::is_total(row.first().text));
    let rows: Option<Vec<Vec<Mark>>> =
        rows.map(|row| steps.iter().map(|&column| read(row.text(column))).collect()).collect();
    let Some(rows) = rows.filter(|rows| !rows.is_empty()) else { return false };
    // A route fills its columns from the left; operation numbers leave gaps.
    let has_gap =
        |row: &Vec<Mark>| row.iter().tuple_windows().any(|(a, b)| *a == Mark::Blank && *b != Mark::Blank);
    rows.iter().flatten().all(Mark::is_binary) || rows.iter().any(has_gap)
}

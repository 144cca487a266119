//! Keeps a part's routings apart, and picks among them as the user says.

use itertools::Itertools;

use super::{ImportOptions, Quantities};
use crate::{
    error::{Result, refuse},
    text,
};

/// One row's share of a route.
#[derive(Debug, Clone)]
pub(super) struct Line<'a> {
    pub row: usize,
    pub revision: Vec<&'a str>,
    pub operation: Option<f64>,
    pub machines: Vec<&'a str>,
    pub quantity: Option<f64>,
    pub ordered: bool,
}

pub(super) struct Routing<'a> {
    pub name: String,
    /// In file order.
    pub lines: Vec<Line<'a>>,
    /// The same steps listed again, as a table of orders does.
    repeats: Vec<Vec<Line<'a>>>,
    has_rivals: bool,
}

impl<'a> Routing<'a> {
    fn new(name: String, lines: Vec<Line<'a>>) -> Self {
        Self { name, lines, repeats: Vec::new(), has_rivals: false }
    }

    /// Each listing has one quantity, however many of its rows give it.
    pub fn volume(&self, options: &ImportOptions) -> Result<Option<f64>> {
        let mut listed = Vec::new();
        for lines in std::iter::once(&self.lines).chain(&self.repeats) {
            let quantities = lines.iter().filter_map(|line| Some((line.row, line.quantity?))).collect_vec();
            listed.extend(volume(&self.name, &quantities, true, options)?.map(|one| (quantities[0].0, one)));
        }
        volume(&self.name, &listed, options.quantities != Some(Quantities::Sum), options)
    }

    /// What the user should know about how it was read. The lines must be sorted.
    pub fn remarks(&self, options: &ImportOptions) -> impl Iterator<Item = &'static str> {
        let is_tied =
            self.lines.iter().filter_map(|line| line.operation).tuple_windows().any(|(a, b)| a == b);
        let counts_once = !self.repeats.is_empty() && options.quantities.is_none();
        let remarks = [
            (is_tied, "equal operation numbers, kept in file order; if they are alternatives, remove one"),
            (self.has_rivals, "one of several routings in the file"),
            (counts_once, "listed again, and counted once; --quantities sum adds them up"),
            (
                period(&self.lines).is_some(),
                "the route repeats itself; if these are several orders, use --quantities sum",
            ),
        ];
        remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark))
    }
}

/// The routings of one part that are to be used.
pub(super) fn routings<'a>(
    part: &str,
    lines: Vec<Line<'a>>,
    one_line_each: bool,
    options: &ImportOptions,
) -> Result<Vec<Routing<'a>>> {
    let wish = options.revision.as_deref();
    let mut all = if wish == Some("merge") {
        vec![(String::new(), lines)]
    } else {
        split(lines, one_line_each, options)
    };
    let same_steps = |a: &[Line], b: &[Line]| {
        a.iter()
            .map(|line| (line.operation, &line.machines))
            .eq(b.iter().map(|line| (line.operation, &line.machines)))
    };
    // A routing that is merely listed again is one routing, though its quantities may be several.
    let named = all.iter().map(|(_, lines)| &lines[0].revision).unique().count() > 1;
    if !named && all.iter().all(|(_, lines)| same_steps(lines, &all[0].1)) {
        let repeats = all.split_off(1).into_iter().map(|(_, lines)| lines).collect();
        return Ok(vec![Routing { repeats, ..Routing::new(part.to_owned(), all.swap_remove(0).1) }]);
    }
    let chosen = match wish {
        Some("separate") => {
            return Ok(all
                .into_iter()
                .map(|(name, lines)| Routing::new(format!("{part} ({name})"), lines))
                .collect());
        }
        Some("first") => Some(0),
        Some("last") => Some(all.len() - 1),
        Some(wanted) => {
            all.iter().position(|(name, lines)| name == wanted || lines[0].revision.contains(&wanted))
        }
        None => None,
    };
    let Some(chosen) = chosen else {
        let listed =
            text::some_of(all.iter().map(|(name, lines)| format!("\"{name}\" from row {}", lines[0].row)), 4);
        refuse!(
            "part \"{part}\" has {} revisions or alternate routings ({listed}); choose with --revision NAME, first, last, separate or merge",
            all.len()
        );
    };
    Ok(vec![Routing { has_rivals: true, ..Routing::new(part.to_owned(), all.swap_remove(chosen).1) }])
}

fn split<'a>(
    lines: Vec<Line<'a>>,
    one_line_each: bool,
    options: &ImportOptions,
) -> Vec<(String, Vec<Line<'a>>)> {
    let mut by_revision: indexmap::IndexMap<Vec<&str>, Vec<Line>> = indexmap::IndexMap::new();
    lines.into_iter().for_each(|line| by_revision.entry(line.revision.clone()).or_default().push(line));
    let mut all = Vec::new();
    for (revision, lines) in by_revision {
        // A part may well go round twice, so only quantities show that these are several orders.
        let are_orders = |_: &usize| {
            options.quantities.is_some() || !lines.iter().filter_map(|line| line.quantity).all_equal()
        };
        let length = if one_line_each { Some(1) } else { period(&lines).filter(are_orders) };
        let runs = match length {
            Some(length) => lines.chunks(length).map(<[Line]>::to_vec).collect(),
            None => runs(lines),
        };
        let numbered = runs.len() > 1;
        for (number, run) in (1..).zip(runs) {
            let words =
                revision.iter().map(|word| (*word).to_owned()).chain(numbered.then(|| format!("{number}")));
            all.push((words.filter(|word| !word.is_empty()).join(" "), run));
        }
    }
    all
}

/// The length of the route that unnumbered lines give several times over.
fn period(lines: &[Line]) -> Option<usize> {
    let repeats = |&length: &usize| {
        lines.len().is_multiple_of(length)
            && lines.iter().zip(&lines[length..]).all(|(a, b)| a.machines == b.machines)
    };
    if lines.iter().any(|line| line.operation.is_some()) {
        return None;
    }
    (1..=lines.len() / 2).find(repeats).filter(|&length| length > 1)
}

/// Operation numbers that start over (10, 20, 10, 20) are two routings. One number used twice is not.
fn runs(lines: Vec<Line<'_>>) -> Vec<Vec<Line<'_>>> {
    let numbers = || lines.iter().filter_map(|line| line.operation).map(f64::to_bits).dedup();
    let first = numbers().next();
    let restarts = numbers().filter(|&number| Some(number) == first).count() > 1;
    if !restarts || numbers().duplicates().count() < 2 {
        return vec![lines];
    }
    let mut runs: Vec<Vec<Line>> = Vec::new();
    for line in lines {
        match runs.last_mut() {
            Some(run)
                if line.operation.map(f64::to_bits) != first
                    || run[run.len() - 1].operation == line.operation =>
            {
                run.push(line)
            }
            _ => runs.push(vec![line]),
        }
    }
    runs
}

/// One volume from the quantities on a part's rows, each given with its row. With `repeated`, a quantity
/// is expected on every row and counts once.
pub(super) fn volume(
    part: &str,
    quantities: &[(usize, f64)],
    repeated: bool,
    options: &ImportOptions,
) -> Result<Option<f64>> {
    let Some(&(first_row, first)) = quantities.first() else { return Ok(None) };
    let values = quantities.iter().map(|&(_, quantity)| quantity);
    let rival = quantities[1..].iter().find(|&&(_, other)| other != first || !repeated);
    Ok(Some(match (rival, options.quantities) {
        (None, _) | (_, Some(Quantities::First)) => first,
        (_, Some(Quantities::Max)) => values.fold(first, f64::max),
        (_, Some(Quantities::Sum)) => crate::model::check_amount("the sum of quantities", values.sum())?,
        (Some((row, other)), None) => refuse!(
            "part \"{part}\" has conflicting quantities, {first} in row {first_row} and {other} in row {row}; choose with --quantities first, max or sum"
        ),
    }))
}

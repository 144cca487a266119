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

/// The routings of one part that are to be used, each with its name, and its lines in file order.
pub(super) fn routings<'a>(
    part: &str,
    lines: Vec<Line<'a>>,
    one_line_each: bool,
    options: &ImportOptions,
) -> Result<Vec<(String, Vec<Line<'a>>)>> {
    let wish = options.revision.as_deref();
    let mut all =
        if wish == Some("merge") { vec![(String::new(), lines)] } else { split(lines, one_line_each) };
    let same_steps = |a: &[Line], b: &[Line]| {
        a.iter()
            .map(|line| (line.operation, &line.machines))
            .eq(b.iter().map(|line| (line.operation, &line.machines)))
    };
    // A routing that is merely listed again is one routing, though its quantities may be several.
    let named = all.iter().map(|(_, lines)| &lines[0].revision).unique().count() > 1;
    if !named && all.iter().all(|(_, lines)| same_steps(lines, &all[0].1)) {
        let repeats = all
            .split_off(1)
            .into_iter()
            .flat_map(|(_, lines)| lines.into_iter().filter(|line| line.quantity.is_some()).take(1));
        all[0].1.extend(repeats.map(|line| Line { machines: Vec::new(), ..line }));
        return Ok(vec![(part.to_owned(), all.swap_remove(0).1)]);
    }
    let chosen = match wish {
        Some("separate") => {
            return Ok(all.into_iter().map(|(name, lines)| (format!("{part} ({name})"), lines)).collect());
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
    Ok(vec![(part.to_owned(), all.swap_remove(chosen).1)])
}

fn split(lines: Vec<Line<'_>>, one_line_each: bool) -> Vec<(String, Vec<Line<'_>>)> {
    let mut by_revision: indexmap::IndexMap<Vec<&str>, Vec<Line>> = indexmap::IndexMap::new();
    lines.into_iter().for_each(|line| by_revision.entry(line.revision.clone()).or_default().push(line));
    let mut all = Vec::new();
    for (revision, lines) in by_revision {
        let runs =
            if one_line_each { lines.into_iter().map(|line| vec![line]).collect() } else { runs(lines) };
        let numbered = runs.len() > 1;
        for (number, run) in (1..).zip(runs) {
            let words =
                revision.iter().map(|word| (*word).to_owned()).chain(numbered.then(|| format!("{number}")));
            all.push((words.filter(|word| !word.is_empty()).join(" "), run));
        }
    }
    all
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

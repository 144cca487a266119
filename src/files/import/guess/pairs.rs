//! A route a line without a header, in which each machine is followed by its time.

use std::collections::HashSet;

use itertools::Itertools;

use super::{
    overrides::Overrides,
    profile::Share,
    sample::{Sample, TOP, WIDEST},
};
use crate::files::{
    grid::{Entry, Row},
    import::{
        Role, Shape,
        reading::{BY_CONTENT, Column, Table, TableType},
        values::numbers,
    },
};

/// A machine and its time.
type Pair<'a> = (Entry<'a>, Entry<'a>);

pub fn wide_routing<'a>(block: &Table<'a>, overrides: &Overrides) -> Option<Table<'a>> {
    let is_settled = |given: &(Role, String)| !matches!(given.0, Role::Part | Role::Quantity);
    if overrides.header.is_some_and(|row| row > 0)
        || !overrides.allows(Shape::Wide)
        || overrides.columns.iter().any(is_settled)
    {
        return None;
    }
    let below_titles =
        block.rows.clone().take(TOP).find(|&place| block.row(place).entries().nth(1).is_some())?;
    let block = Table { rows: below_titles..block.rows.end, ..block.clone() };
    let sample = Sample::of(&block);
    let first = *sample.columns().first()?;
    // The part's name may come first, and then its quantity.
    let start =
        (first..first + 3).find(|&start| routes(&sample, start).is_some_and(|routes| are_timed(&routes)))?;
    let mut table = Table { kind: TableType::Wide, counts_from_zero: true, ..block };
    super::columns::recognise(&mut table, &overrides.columns);
    if table.columns.iter().any(|column| column.index >= start) {
        return None;
    }
    let is_named = start > first && !table.has(Role::Part) && !overrides.denies(Role::Part);
    let end = table.body().map(|row| row.last().column + 1).max()?.min(WIDEST);
    let steps = (start..end).zip([Role::Step, Role::Run].into_iter().cycle());
    let roles = is_named.then_some((first, Role::Part)).into_iter().chain(steps);
    table.columns.extend(roles.map(|(index, role)| Column::new(index, role, Some(BY_CONTENT))));
    Some(table)
}

/// Each row's pairs from a column on, if every second value is a number and none is left over.
fn routes<'a>(sample: &Sample<'a>, start: usize) -> Option<Vec<Vec<Pair<'a>>>> {
    let route = |row: &Row<'a>| {
        let columns = start..(row.last().column + 1).min(start + WIDEST);
        let pair =
            |column: usize| row.get(column).zip(row.get(column + 1).filter(|&time| numbers::is_number(time)));
        columns.step_by(2).map(pair).collect::<Option<Vec<Pair>>>().filter(|pairs| !pairs.is_empty())
    };
    sample.rows.iter().map(route).collect()
}

/// Machines recur. Where they are numbered, they are few, a part seldom comes back to one, and the times are other
/// numbers.
fn are_timed(routes: &[Vec<Pair>]) -> bool {
    let pairs = || routes.iter().flatten();
    let machines: HashSet<&str> = pairs().map(|pair| pair.0.text).collect();
    let longest = routes.iter().map(Vec::len).max().unwrap_or(0);
    if pairs().all(|pair| pair.0.text.parse::<u32>().is_ok()) {
        let is_direct = |route: &Vec<Pair>| route.iter().map(|pair| pair.0.text).all_unique();
        return longest >= 3
            && machines.len() <= 2 * longest
            && 2 * machines.len() <= pairs().count()
            && routes.iter().map(is_direct).collect::<Share>().at_least(0.8)
            && pairs().map(|pair| machines.contains(pair.1.text)).collect::<Share>().below(0.7)
            && !pairs().any(|pair| (pair.0.text, pair.1.text) == ("0", "0"));
    }
    let places =
        routes.iter().flat_map(|route| route.iter().map(|pair| pair.0.text).zip(0..)).into_group_map();
    let wanders = |pair: &Pair| !places[pair.0.text].iter().all_equal();
    // In a long routing, a part and its operation's number would pass for the first pair.
    !pairs().any(|pair| numbers::is_number(pair.0)) && routes.iter().any(|route| wanders(&route[0]))
}

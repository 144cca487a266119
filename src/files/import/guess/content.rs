//! Roles that only the content shows, where headers are unknown or missing.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::{columns::BY_CONTENT, sample::Sample};
use crate::files::import::{
    Role,
    reading::{Column, Table},
    values::{
        lists,
        marks::Mark,
        numbers,
        words::{self, mentions, plain},
    },
};

const ROUTE_WORDS: &str = "route routing order sequence seq path flow machines process processes operations ops steps \
    plan folge reihenfolge ablauf gamme ruta";

fn open_columns(table: &Table, sample: &Sample) -> Vec<usize> {
    let taken: HashSet<usize> = table.columns.iter().map(|column| column.index).collect();
    sample.columns().into_iter().filter(|column| !taken.contains(column)).collect()
}

fn give(table: &mut Table, column: usize, role: Role) {
    table.columns.push(Column::new(column, role, Some(BY_CONTENT)));
}

/// Finds routes in one column or across several, beside the column that names the parts.
pub fn find_routes(table: &mut Table, sample: &Sample) {
    let key = table.index(Role::Part).or(sample.columns().first().copied());
    let open =
        open_columns(table, sample).into_iter().filter(|&column| Some(column) != key).take(200).collect_vec();
    let routes = open
        .iter()
        .filter(|&&column| holds_routes(sample, column, table.header().text(column)))
        .collect_vec();
    if !routes.is_empty() {
        return routes.into_iter().for_each(|&column| give(table, column, Role::Route));
    }
    if key.is_some_and(|key| 2 * sample.neighbours(key).count() >= sample.rows.len().max(2) - 1) {
        return;
    }
    let holds_names = |&column: &usize| {
        !sample.mostly(column, |entry| Mark::read(entry.text).is_some() || numbers::is_number(entry))
            && !sample.has_moments(column, |_| true)
    };
    let named = open.into_iter().filter(holds_names).collect_vec();
    let adjacent = named.chunk_by(|a, b| a + 1 == *b).filter(|run| are_steps(table, sample, run));
    if let Some(steps) = adjacent.max_by_key(|run| run.len()) {
        steps.iter().for_each(|&column| give(table, column, Role::Step));
    }
}

/// Routes have arrows, or else few names that come again and again in different places.
fn holds_routes(sample: &Sample, column: usize, header: &str) -> bool {
    let texts = || sample.texts(column);
    let common = |count: usize| count > 0 && 3 * count >= texts().count();
    let has_arrow = |text: &&str| text.split_once(['>', '→']).is_some_and(|(before, _)| !before.is_empty());
    let is_hinted = mentions(header, ROUTE_WORDS);
    let divides = |divider: &&str| {
        let routes = texts()
            .map(|text| lists::pieces(lists::inside(text).unwrap_or(text), divider).collect_vec())
            .collect_vec();
        let places: HashMap<&str, Vec<usize>> =
            routes.iter().flat_map(|route| route.iter().copied().zip(0..)).into_group_map();
        let wander = places.values().any(|places| !places.iter().all_equal())
            && routes.iter().any(|route| route.len() > 2);
        let steps: usize = routes.iter().map(Vec::len).sum();
        common(routes.iter().filter(|route| route.len() > 1).count())
            && if is_hinted { places.len() < steps } else { wander && 4 * places.len() <= 3 * steps }
    };
    let dividers = &[",", ";", "|", "-", "/", " "][..5 + usize::from(is_hinted)];
    // In a matrix, `1,3,5` are the operations at which a part comes back to a machine.
    let are_visits = || {
        texts().all(|text| matches!(Mark::read(text), Some(Mark::Numbers(numbers)) if numbers.is_sorted()))
    };
    common(texts().filter(has_arrow).count())
        || (dividers.iter().any(divides)
            && (is_hinted || !are_visits())
            && !sample.values(column).all(numbers::is_number)
            && !texts().all(|text| text.len() >= 8 && super::sample::moment(text).is_some()))
}

/// Steps fill their columns from the left, and share their names or have numbered headers.
fn are_steps(table: &Table, sample: &Sample, columns: &[usize]) -> bool {
    let is_step = |text: &&str| !text.is_empty() && !words::is_placeholder(text);
    let fills_from_left = sample.rows.iter().all(|row| {
        columns.iter().map(|&column| is_step(&row.text(column))).is_sorted_by(|left, right| left >= right)
    });
    let homes = columns.iter().flat_map(|&column| sample.texts(column).filter(is_step).unique()).counts();
    let stem = |&column: &usize| {
        let header = plain(table.header().text(column));
        header
            .ends_with(|c: char| c.is_ascii_digit())
            .then(|| header.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned())
    };
    let is_series = matches!(columns.iter().map(stem).all_equal_value(), Ok(Some(_)));
    let wandering = homes.values().filter(|&&count| count > 1).count();
    columns.len() > 1 && fills_from_left && (is_series || (wandering > 0 && 6 * wandering >= homes.len()))
}

/// In a long routing without a header: a part stays for some rows, while operation numbers rise and machines
/// change. Only a role that one column alone can have is given.
pub fn find_long(table: &mut Table, sample: &Sample) {
    let open = open_columns(table, sample);
    let Some(part) = table.index(Role::Part).or(open.first().copied()) else { return };
    let pairs = sample.neighbours(part).collect_vec();
    if pairs.is_empty() {
        return;
    }
    let (steady, changing): (Vec<usize>, Vec<usize>) = open
        .into_iter()
        .filter(|&column| column != part && !sample.has_moments(column, |moment| moment.day.is_some()))
        .partition(|&column| {
            pairs
                .iter()
                .all(|(above, below)| below.get(column).is_none_or(|entry| entry.text == above.text(column)))
        });
    if !table.has(Role::Part) && (steady.is_empty() || !sample.is_numeric(part)) {
        give(table, part, Role::Part);
    }
    let rises = |&column: &usize| {
        pairs.iter().all(|(above, below)| {
            numbers::operation(above.text(column))
                .zip(numbers::operation(below.text(column)))
                .is_some_and(|(a, b)| a < b)
        })
    };
    let (rising, others): (Vec<usize>, Vec<usize>) = changing.into_iter().partition(rises);
    let worded = others.iter().copied().filter(|&column| !sample.is_numeric(column)).collect_vec();
    let machines = if worded.is_empty() && !rising.is_empty() { others } else { worded };
    if let (false, &[machine]) = (table.has(Role::Machine), &machines[..]) {
        give(table, machine, Role::Machine);
    }
    if let (false, true, &[operation]) = (table.has(Role::Operation), table.has(Role::Machine), &rising[..]) {
        give(table, operation, Role::Operation);
    }
}

/// Without a header, the only column of whole numbers that is left is the quantity, if it is the same for a part.
pub fn find_quantity(table: &mut Table, sample: &Sample) {
    let Some(part) = table.index(Role::Part) else { return };
    let is_steady = |column: usize| {
        sample
            .neighbours(part)
            .all(|(above, below)| below.get(column).is_none_or(|entry| entry.text == above.text(column)))
    };
    let numeric = open_columns(table, sample)
        .into_iter()
        .filter(|&column| sample.is_numeric(column) && is_steady(column));
    if let Some(column) = numeric.exactly_one().ok().filter(|&column| !sample.has_fractions(column)) {
        give(table, column, Role::Quantity);
    }
}

/// Timestamps under unknown headers are a booking's start and, if always later, its end.
pub fn find_moments(table: &mut Table, sample: &Sample) {
    let is_stamp = |&column: &usize| {
        sample.has_moments(column, |moment| moment.day.is_some() && moment.second.is_some())
            && !sample.is_numeric(column)
            && !sample.texts(column).all_equal()
    };
    let mut stamps = open_columns(table, sample).into_iter().filter(is_stamp);
    let Some(start) = stamps.next() else { return };
    give(table, start, Role::Start);
    let at = |text: &str| super::sample::moment(text).map(|moment| moment.seconds());
    if let Some(end) = stamps.find(|&end| {
        sample.rows.iter().all(|row| at(row.text(end)).is_none_or(|end| Some(end) >= at(row.text(start))))
    }) {
        give(table, end, Role::End);
    }
}

/// In a log, an order under an unknown header is of one part and goes to several machines.
pub fn find_orders(table: &mut Table, sample: &Sample) {
    let (Some(part), Some(machine), None) =
        (table.index(Role::Part), table.index(Role::Machine), table.index(Role::Order))
    else {
        return;
    };
    let is_order = |&column: &usize| {
        let beside = |other: usize| {
            sample.rows.iter().map(move |row| (row.text(column), row.text(other))).unique().map(|pair| pair.0)
        };
        let header = table.header().text(column);
        let is_numbered = sample.texts(column).all(|text| text.contains(char::is_numeric))
            && !mentions(header, "qty quantity worker operator shift");
        is_numbered
            && !sample.has_fractions(column)
            && beside(part).all_unique()
            && !beside(machine).all_unique()
    };
    let finest = open_columns(table, sample)
        .into_iter()
        .filter(is_order)
        .map(|column| (sample.texts(column).unique().count(), column));
    if let Some((_, column)) = finest.filter(|found| found.0 > sample.texts(part).unique().count()).max() {
        give(table, column, Role::Order);
    }
}

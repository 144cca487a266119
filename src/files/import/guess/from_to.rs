//! Whether a table gives amounts that go from one station to another.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::{matrix, overrides::Overrides, profile::Share, sample::Sample};
use crate::files::grid::Entry;
use crate::files::import::{
    Answer, Question, Role, Shape,
    reading::{Column, Table, TableType},
    values::{
        numbers,
        words::{among, is_total, mentions, plain},
    },
};

/// The rows that could head a chart: titles are few.
const TOP: usize = 6;
const FROM: &str = "from von de desde da origin source fromstation frommachine fromdepartment fromdept 从";
const TO: &str = "to nach para hacia a à vers destination target tostation tomachine todepartment todept 到";
const OTHER_CHARTS: &str = "distance distances dist entfernung entfernungen distancia cost costs kosten changeover \
    changeovers setup setups similarity";

/// A chart has the same stations down the side and across the top.
pub fn chart<'a>(block: &Table<'a>, overrides: &Overrides) -> Option<Table<'a>> {
    let is_given = overrides.shape == Some(Shape::FromTo);
    let headed = |place: usize| Table { header: Some(place), ..block.clone() };
    let is_meant = |&place: &usize| overrides.header.is_none_or(|number| block.row(place).number == number);
    let mut tables = block.rows.clone().filter(is_meant).take(TOP).map(headed);
    let mut table = tables.find(is_square).filter(|_| overrides.allows(Shape::FromTo))?;
    let (layout, is_matrix) = matrix::survey(&table);
    let captions = matrix::captions(&table).join(" ");
    let says_so = is_given || (mentions(&captions, FROM) && mentions(&captions, TO));
    let are_numbered =
        table.header().entries().skip(1).all(|entry| numbers::is_number(entry) || is_total(entry.text));
    let is_other = mentions(&captions, OTHER_CHARTS) || matrix::speaks_of_times(&table);
    let amounts = amounts(&table, layout.labels?);
    if !says_so && are_numbered && (is_matrix || amounts.keys().any(|(from, to)| from == to)) {
        return None;
    }
    if is_other && !is_given {
        return Some(Table { kind: TableType::Amounts, ..table });
    }
    let is_symmetric = amounts.iter().all(|(&(from, to), amount)| amounts.get(&(to, from)) == Some(amount));
    if !is_given && (is_symmetric || (are_numbered && !says_so)) {
        let doubt = if is_symmetric {
            "is the same both ways, as distances are"
        } else {
            "has only numbers for names"
        };
        let text = format!("this looks like a from-to chart, but {doubt}");
        table.question = Some(Question::new(text, [Shape::FromTo, Shape::Marks].map(Answer::Shape)));
    }
    Some(Table { kind: TableType::FromTo, matrix: Some(layout), ..table })
}

pub fn is_square(table: &Table) -> bool {
    let across: HashSet<&str> =
        table.header().entries().take(super::sample::WIDEST).map(|entry| entry.text).collect();
    // Besides totals, a station that only sends may have no column.
    if across.len() < 2 || table.rows.len() > 2 * across.len() + TOP {
        return false;
    }
    let labels = matrix::label_column(table);
    let down = table.body().map(|row| row.text(labels)).filter(|label| !is_total(label)).collect_vec();
    let shared: Share = down.iter().map(|label| across.contains(label)).collect();
    let values = table.body().flat_map(|row| {
        row.entries().filter(|entry| entry.column != labels && table.header().get(entry.column).is_some())
    });
    let is_amount = |entry: Entry| numbers::is_number(entry) || among(entry.text, "- x X");
    shared.holds >= 2
        && shared.at_least(0.6)
        && 2 * shared.holds >= across.len()
        && down.iter().all_unique()
        && values.take(5000).map(is_amount).collect::<Share>().at_least(0.8)
}

fn amounts<'a>(table: &Table<'a>, labels: usize) -> HashMap<(&'a str, &'a str), &'a str> {
    let header = table.header();
    let cells = table.body().flat_map(|row| row.entries().map(move |entry| (row.text(labels), entry)));
    let flows =
        cells.filter(|(_, entry)| entry.column != labels && entry.text != "0" && numbers::is_number(*entry));
    flows.map(|(from, entry)| ((from, header.text(entry.column)), entry.text)).collect()
}

/// A chart as a list: `From, To, Quantity`.
pub fn list<'a>(table: &Table<'a>, sample: &Sample, overrides: &Overrides) -> Option<Table<'a>> {
    let headed = |words: &str| {
        let mut headers = table.header().entries().take(40);
        let column = headers.find(|entry| among(&plain(entry.text), words))?.column;
        (table.role_of(column).is_none() && !sample.has_moments(column, |_| true)).then_some(column)
    };
    let is_free = ![Role::Part, Role::Order, Role::Machine].into_iter().any(|role| table.has(role));
    let is_flow = !table.header().entries().take(40).any(|entry| mentions(entry.text, OTHER_CHARTS))
        || table.has(Role::Quantity);
    let ends = [headed(FROM)?, headed(TO)?].map(|column| Column::new(column, Role::Step, Some(0)));
    let columns = table.columns.iter().cloned().chain(ends).collect();
    (is_free && is_flow && overrides.allows(Shape::FromTo)).then(|| Table {
        kind: TableType::FromTo,
        columns,
        ..table.clone()
    })
}

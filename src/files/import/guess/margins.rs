//! Amounts beside a matrix, under labels that are not known. Taken for operation numbers, they would be a machine.

use itertools::Itertools;

use super::{asking::which_column, matrix, overrides::Overrides, profile::Share};
use crate::files::{
    grid::Row,
    import::{
        Answer, Question, Role, Shape,
        reading::{Matrix, Strip, Table, examples},
        values::{
            hints::{self, Hints, Topic},
            marks::Mark,
        },
    },
};

/// Of the rows and of the columns, at either end.
const LOOKED_AT: usize = 250;

/// As [`matrix::survey`], with such amounts set aside and the question about them.
pub fn survey(table: &Table, overrides: &Overrides) -> (Matrix, bool, Option<Question>) {
    let plain = matrix::strips(table, matrix::label_column(table));
    if overrides.shape.is_none() && table.header.is_some() {
        let mut trimmed = plain.clone();
        let question = set_aside(table, &mut trimmed, overrides);
        if trimmed != plain
            && let (matrix, true) = matrix::judged(table, trimmed)
        {
            return (matrix, true, question);
        }
    }
    let (matrix, is_believable) = matrix::judged(table, plain);
    (matrix, is_believable, None)
}

fn set_aside(table: &Table, matrix: &mut Matrix, overrides: &Overrides) -> Option<Question> {
    let (header, labels) = (table.header(), matrix.labels?);
    let marked = |strips: &mut dyn Iterator<Item = Strip>| {
        strips.positions(|strip| strip == Strip::Marks).collect_vec()
    };
    let ends = |mut places: Vec<usize>| {
        if places.len() > 2 * LOOKED_AT {
            places.drain(LOOKED_AT..places.len() - LOOKED_AT);
        }
        places
    };
    let body = table.body().collect_vec();
    let rows = ends(marked(&mut matrix.rows.iter().copied()));
    let columns = ends(marked(&mut matrix.columns.iter().map(|column| column.1)));
    let value = |row: usize, column: usize| size(body[row], matrix.columns[column].0);
    let across = rows.iter().map(|&row| columns.iter().map(|&column| value(row, column)).collect_vec());
    let across = across.collect_vec();
    let down = (0..columns.len()).map(|column| across.iter().map(|row| row[column]).collect_vec());
    let down = down.collect_vec();
    let odd_columns = outliers(&down, &across, |line| header.text(matrix.columns[columns[line]].0))
        .into_iter()
        .map(|line| columns[line])
        .collect_vec();
    let odd_rows = outliers(&across, &down, |line| body[rows[line]].text(labels))
        .into_iter()
        .map(|line| rows[line])
        .collect_vec();
    let strip = |label: &str| match hints::names_planned_quantity(label) {
        true if !overrides.denies(Role::Quantity) => Strip::Margin(Role::Quantity),
        _ => Strip::Remark,
    };
    // A column of amounts makes the largest of them stand out in its row, so columns come first.
    if !odd_columns.is_empty() {
        let indices = odd_columns.iter().map(|&place| matrix.columns[place].0).collect_vec();
        let is_taken = indices.len() == 1 && !has_quantity(matrix);
        for place in odd_columns {
            let (index, own) = &mut matrix.columns[place];
            *own = if is_taken { strip(header.text(*index)) } else { Strip::Remark };
        }
        return ask_for_quantity(table, matrix, indices, overrides)
            .map(|it| it.or(Answer::Shape(Shape::Matrix)));
    }
    odd_rows.iter().for_each(|&place| matrix.rows[place] = strip(body[place].text(labels)));
    let row =
        body[*odd_rows.first().filter(|_| !has_quantity(matrix) && !overrides.denies(Role::Quantity))?];
    let text = format!(
        "row {} ({}) holds no operation numbers; label it Quantity if it gives the volumes",
        row.number,
        examples(row.entries().map(|entry| entry.text))
    );
    Some(Question::new(text, [Answer::no_column(Role::Quantity), Answer::Shape(Shape::Matrix)]))
}

fn has_quantity(matrix: &Matrix) -> bool {
    let mut strips = matrix.columns.iter().map(|column| &column.1).chain(&matrix.rows);
    strips.contains(&Strip::Margin(Role::Quantity))
}

/// Offers columns of amounts, unless the quantity is settled.
pub fn ask_for_quantity(
    table: &Table,
    matrix: &Matrix,
    columns: Vec<usize>,
    overrides: &Overrides,
) -> Option<Question> {
    let is_open = !columns.is_empty() && !has_quantity(matrix) && !overrides.denies(Role::Quantity);
    let is_hinted = |&column: &usize| Hints::of(table.header().text(column)).has(Topic::Quantity);
    let columns = columns.into_iter().sorted_by_key(|column| !is_hinted(column));
    let answers = columns.map(|column| (Role::Quantity, Some(column)));
    is_open.then(|| which_column(table, Role::Quantity, answers).or(Answer::no_column(Role::Quantity)))
}

/// 0 for a blank, and 1 for a tick.
fn size(row: Row, column: usize) -> f64 {
    match row.get(column).and_then(|entry| Mark::read(entry.value)) {
        Some(Mark::Tick) => 1.0,
        Some(Mark::Numbers(numbers)) => numbers.first().copied().map_or(0.0, f64::from),
        Some(Mark::Amount) => f64::MAX,
        Some(Mark::Blank) | None => 0.0,
    }
}

/// The lines that mostly hold numbers which continue no numbering: each is more than twice the next lower one in the
/// line that crosses it. A last operation that is always 999 does not count.
fn outliers<'a>(lines: &[Vec<f64>], crossing: &[Vec<f64>], label: impl Fn(usize) -> &'a str) -> Vec<usize> {
    let is_outlier = |(place, line): (usize, &Vec<f64>)| {
        let least = if hints::names_planned_quantity(label(place)) { 0.1 } else { 0.6 };
        let is_detached = |(&own, others): (&f64, &Vec<f64>)| {
            let lower = others.iter().copied().filter(|&other| other < own).fold(0.0, f64::max);
            lower > 0.0 && own > 2.0 * lower
        };
        let rising =
            line.iter().copied().filter(|&value| value > 0.0).sorted_by(f64::total_cmp).collect_vec();
        let is_route = (1..).zip(&rising).all(|(step, &value)| value == f64::from(step) * rising[0]);
        !(is_route && rising.first().is_none_or(|&first| first <= 10.0))
            && line.iter().map(|&value| value > 0.0).collect::<Share>().at_least(least)
            && (!line.iter().all_equal() || line.contains(&f64::MAX))
            && line.iter().zip(crossing).map(is_detached).collect::<Share>().at_least(least)
    };
    let found = lines.iter().enumerate().positions(is_outlier).collect_vec();
    // One of several columns of amounts may hide behind another.
    let is_large = |line: &Vec<f64>| {
        let is_past = |&value: &f64| value > 10.0 * lines.len() as f64;
        !found.is_empty()
            && !line.iter().all_equal()
            && line.iter().map(is_past).collect::<Share>().at_least(0.6)
    };
    let found = found.iter().copied().chain(lines.iter().positions(is_large)).sorted().dedup().collect_vec();
    if lines.len() >= found.len() + 2 { found } else { Vec::new() }
}

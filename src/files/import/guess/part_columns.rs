//! Whether each part has a pair of columns under its name: its machines from the top down, and their times.

use itertools::Itertools;

use super::{
    columns::is_time,
    overrides::Overrides,
    profile::Share,
    sample::{Sample, WIDEST},
};
use crate::files::{
    grid::Row,
    import::{
        Answer, Question, Role, Shape,
        reading::{BY_CONTENT, Column, Table, TableType},
        values::{headers, moments::Moment},
    },
};

/// The rows that could hold the names: titles are few.
const TOP: usize = 6;

/// `otherwise` is what the block is taken for if not for this.
pub fn routing<'a>(block: &Table<'a>, otherwise: &Table, overrides: &Overrides) -> Option<Table<'a>> {
    let is_given = overrides.shape == Some(Shape::Wide) && overrides.transpose;
    if !is_given && (overrides.shape.is_some() || overrides.side.is_some()) {
        return None;
    }
    let (names, starts) = block
        .rows
        .clone()
        .take(TOP)
        .tuple_windows()
        .find_map(|(names, header)| Some((names, pairs(block.row(names), block.row(header))?)))?;
    let columns = starts.iter().flat_map(|&start| [(start, Role::Step), (start + 1, Role::Run)]);
    let mut table = Table {
        kind: TableType::PartColumns,
        rows: names..block.rows.end,
        header: Some(names + 1),
        columns: columns.map(|(index, role)| Column::new(index, role, Some(BY_CONTENT))).collect(),
        ..block.clone()
    };
    if is_given {
        return Some(table);
    }
    let mut sample = Sample::of(&table);
    sample
        .rows
        .retain(|row| headers::meaning(row.first().text).is_none_or(|(role, _)| role != Role::Quantity));
    // What stands on the left may number the steps. Anything else there names the rows, as in a wide routing.
    let is_numbered = |(step, row): (usize, &Row)| {
        let mut left = row.entries().take_while(|entry| entry.column < starts[0]);
        left.all(|entry| entry.text.parse().is_ok_and(|number: usize| number == step || number == 10 * step))
    };
    let is_free = matches!(otherwise.kind, TableType::Unknown | TableType::Amounts)
        || sample.rows.iter().all(|row| row.first().column >= starts[0]);
    if !is_free || !(1..).zip(&sample.rows).all(is_numbered) || !holds_routes(&sample, &starts) {
        return None;
    }
    // Plans and calendars are laid out so too.
    let text = format!(
        "is each pair of columns a part's route, with machines under {} ({}) and times under {}?",
        table.label(starts[0]),
        table.examples(starts[0]),
        table.label(starts[0] + 1)
    );
    table.question = Some(
        Question::new(text, [Answer::part_columns()]).with_hint("if not, --shape says what the table is"),
    );
    Some(table)
}

/// The first column of each pair, if different names stand over the same two headers again and again.
fn pairs(names: Row, header: Row) -> Option<Vec<usize>> {
    let heads = |start: usize| [header.text(start), header.text(start + 1)];
    let both = heads(names.entries().next_back()?.column);
    let names = names.entries().take(WIDEST).skip_while(|name| heads(name.column) != both).collect_vec();
    let are_headers = both[0] != both[1] && both.iter().all(|text| text.contains(char::is_alphabetic));
    let is_day = |name: &str| name.parse::<u64>().is_err() && Moment::read_any(name).is_some();
    (are_headers
        && names.len() > 1
        && header.last_column() == names.last()?.column + 1
        && names.iter().all(|name| heads(name.column) == both && !is_day(name.text))
        && names.iter().map(|name| name.text).all_unique()
        && header.entries().filter(|entry| entry.column >= names[0].column).count() == 2 * names.len())
    .then(|| names.iter().map(|name| name.column).collect())
}

/// Parts share machines, and numbers stand beside them.
fn holds_routes(sample: &Sample, starts: &[usize]) -> bool {
    let machines = || starts.iter().flat_map(|&start| sample.texts(start).unique());
    let uses = machines().counts();
    let times = starts.iter().flat_map(|&start| sample.values(start + 1));
    machines().map(|machine| uses[machine] > 1).collect::<Share>().at_least(0.5)
        && !starts.iter().any(|&start| sample.has_fractions(start))
        && times.map(is_time).collect::<Share>().at_least(0.8)
}

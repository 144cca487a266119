//! Orders in a table with a row for each operation: whether it is a log, and what its parts are called.

use itertools::Itertools;

use super::{
    columns::{BY_CONTENT, recast},
    content,
    sample::Sample,
};
use crate::files::{
    grid::Row,
    import::{
        Role,
        reading::{Column, Table},
        values::{
            numbers,
            words::{among, mentions, plain},
        },
    },
};

/// Dates beside numbered operations may be a plan's. Bookings have times of day, or come several to a step.
pub fn is_log(table: &mut Table, sample: &Sample) -> bool {
    if (table.has(Role::Order) || table.header.is_none())
        && ![Role::Start, Role::End, Role::Operation].into_iter().any(|role| table.has(role))
    {
        content::find_moments(table, sample);
    }
    let moments = || table.all(Role::Start).chain(table.all(Role::End)).map(|column| column.index);
    // A lot or a batch is an order only where times of day show a log.
    let order = table.column(Role::Order).filter(|order| order.doubt <= Some(2)).map(|order| order.index);
    let Some(key) = order.or(table.index(Role::Part)).or(table.index(Role::Order)) else { return false };
    let has_clock = moments().any(|column| {
        !sample.texts(column).all_equal()
            && !sample.has_moments(column, |moment| moment.second.is_none_or(|second| second == 0.0))
    });
    let is_dated = moments().any(|column| !sample.texts(column).all_equal());
    match table.index(Role::Operation) {
        None => has_clock || (is_dated && order.is_some()),
        Some(operation) => {
            let routing = |row: &Row<'_>| {
                table
                    .all(Role::Revision)
                    .chain(table.all(Role::Part))
                    .map(|column| row.text(column.index))
                    .join(" ")
            };
            let steps = sample.rows.iter().filter(|row| row.get(key).is_some());
            let has_repeats =
                !steps.map(|row| (row.text(key), row.text(operation), routing(row))).all_unique();
            (has_clock && (table.has(Role::Order) || table.has(Role::End))) || (is_dated && has_repeats)
        }
    }
}

/// `Order` may count a part's steps, starting over with the next part.
pub fn tell_sequence_from_orders(table: &mut Table, sample: &Sample) {
    let (Some(order), Some(part)) = (table.index(Role::Order), table.index(Role::Part)) else { return };
    let mut pairs = sample.neighbours(part).peekable();
    let number = |row: Row| numbers::operation(row.text(order));
    let counts = pairs.peek().is_some()
        && pairs.all(|(above, below)| number(above).is_some() && number(above) != number(below));
    let starts_low = sample.rows.iter().filter_map(|&row| number(row)).any(|number| number <= 10.0);
    if counts && starts_low && plain(table.header().text(order)) == "order" {
        recast(
            table,
            Role::Order,
            if table.has(Role::Operation) { Role::Remark } else { Role::Operation },
            BY_CONTENT,
        );
    }
}

/// Outside a log, an order has a whole routing: it does not change from one step to the next.
pub fn doubt_orders(table: &mut Table, sample: &Sample) {
    let (Some(order), Some(part)) = (table.column(Role::Order), table.index(Role::Part)) else { return };
    let changes = sample.neighbours(part).filter(|(above, below)| {
        above
            .get(order.index)
            .zip(below.get(order.index))
            .is_some_and(|(above, below)| above.text != below.text)
    });
    let cuts_routes = match table.index(Role::Operation) {
        Some(operation) => {
            let number = |row: &Row| numbers::operation(row.text(operation));
            let steps = sample
                .rows
                .iter()
                .filter(|row| row.get(part).is_some())
                .map(|row| (row.text(part), row.text(operation)));
            changes.into_iter().any(|(above, below)| number(&above) < number(&below))
                && steps.into_iter().all_unique()
        }
        None => 4 * changes.count() > 3 * sample.neighbours(part).count() || order.doubt > Some(2),
    };
    if cuts_routes {
        recast(table, Role::Order, Role::Remark, BY_CONTENT);
    }
}

/// Finds the part among the other columns if none is named so.
pub fn name_parts(table: &mut Table, sample: &Sample) {
    let header = table.header();
    let describes_part = |column: &&mut Column| {
        column.role == Role::Remark
            && mentions(header.text(column.index), "part item article material product artikel maktx")
    };
    if table.has(Role::Order)
        && !table.has(Role::Part)
        && let Some(column) = table.columns.iter_mut().find(describes_part)
    {
        (column.role, column.doubt) = (Role::Part, Some(BY_CONTENT));
    }
    let is_routing_number = |column: &&mut Column| {
        let is_plain = !sample.texts(column.index).any(|text| text.contains(['>', '→', ',', ';']));
        let name = plain(header.text(column.index));
        match column.role {
            Role::Order => true,
            Role::Route => is_plain && sample.neighbours(column.index).next().is_some(),
            Role::Revision => {
                name.starts_with("rout") && !among(&name, "routingversion routingrevision")
                    || among(&name, "plnnr plangruppe arbeitsplan")
            }
            _ => false,
        }
    };
    if !table.has(Role::Part)
        && let Some(column) =
            table.columns.iter_mut().filter(is_routing_number).min_by_key(|column| column.role)
    {
        (column.role, column.doubt) = (Role::Part, Some(BY_CONTENT));
    }
}

//! A table's kind, from the roles of its columns.

use itertools::Itertools;

use super::{
    columns::{BY_CONTENT, recast},
    content, matrix,
    orders::{doubt_orders, is_log, name_parts, tell_sequence_from_orders},
    overrides::Overrides,
    sample::Sample,
};
use crate::files::import::{
    Role, Shape,
    reading::{Column, Table, TableType},
    values::{
        headers, numbers,
        words::{among, mentions},
    },
};

pub fn classified<'a>(mut table: Table<'a>, overrides: &Overrides) -> Table<'a> {
    let sample = Sample::of(&table);
    if let Some(kind) = overrides.side {
        return side(table, kind, &sample);
    }
    let mut routing = table.clone();
    if let Some(kind) = routing_kind(&mut routing, &sample, overrides) {
        if routing.header.is_none() && overrides.columns.is_empty() {
            content::find_quantity(&mut routing, &sample);
        }
        return Table { kind, ..routing };
    }
    let has = |role: Role| table.has(role);
    let is_about_machines =
        [Role::Cost, Role::Count, Role::Hours, Role::Cell, Role::Shared].into_iter().any(has);
    let names_steps = has(Role::Operation) || has(Role::Activity);
    let sheet = table.grid.sheet.as_deref().and_then(headers::meaning).map(|(role, _)| role);
    let has_marks = || matrix::has_mark_columns(&table, &sample);
    let is_listed = |role: Role| table.index(role).is_some_and(|key| !sample.has_repeats(key));
    if overrides.shape.is_some() {
        table
    } else if has(Role::Machine)
        && names_steps
        && !has(Role::Part)
        && !is_about_machines
        && (table.grid.sheet.is_some() || has(Role::Activity))
    {
        Table { kind: TableType::Resources, ..table }
    } else if has(Role::Operation) || has_marks() {
        if routing.header.is_none() { routing } else { table }
    } else if has(Role::Part) && (has(Role::Quantity) || has(Role::Lot)) {
        side(table, TableType::Demand, &sample)
    } else if has(Role::Part) || table.header.is_none() {
        table.columns = routing.columns;
        table
    } else if has(Role::Cost)
        || (has(Role::Machine) || sheet == Some(Role::Machine)) && is_about_machines
        || is_listed(Role::Machine) && 3 * table.columns.len() >= 2 * table.header().entries().count()
    {
        side(table, TableType::Machines, &sample)
    } else {
        table
    }
}

/// A table of machines or of demand, whose first column may have any header.
pub fn side<'a>(mut table: Table<'a>, kind: TableType, sample: &Sample) -> Table<'a> {
    let key = if kind == TableType::Machines { Role::Machine } else { Role::Part };
    keyed(&mut table, key, sample);
    if kind == TableType::Machines {
        if !table.has(Role::Count) {
            recast(&mut table, Role::Quantity, Role::Count, 1);
        }
        let is_hours = |column: &Column| mentions(table.header().text(column.index), "hours hrs h stunden");
        if !table.has(Role::Hours) && table.all(Role::Run).any(is_hours) {
            recast(&mut table, Role::Run, Role::Hours, 1);
        }
    }
    Table { kind: if table.has(key) { kind } else { TableType::Unknown }, ..table }
}

/// Without a known header for it, the name is in the first column.
fn keyed(table: &mut Table, key: Role, sample: &Sample) {
    let first = sample.rows.first().map_or(usize::MAX, |row| row.first().column);
    let first = if table.header.is_some() { first.min(table.header().first().column) } else { first };
    let is_free = |column: &Column| {
        column.doubt.is_some() && matches!(column.role, Role::Remark | Role::Order | Role::Activity)
    };
    if !table.has(key)
        && first < usize::MAX
        && table.columns.iter().all(|column| column.index != first || is_free(column))
    {
        table.columns.retain(|column| column.index != first);
        table.columns.push(Column::new(first, key, Some(BY_CONTENT)));
    }
}

fn routing_kind(table: &mut Table, sample: &Sample, overrides: &Overrides) -> Option<TableType> {
    let has_machines =
        |table: &Table| [Role::Machine, Role::Route, Role::Step].into_iter().any(|role| table.has(role));
    let is_free =
        !overrides.denies(Role::Machine) && !overrides.denies(Role::Route) && !overrides.denies(Role::Step);
    if table.has(Role::Activity) {
        table.columns.retain(|column| column.role != Role::Machine || column.doubt <= Some(BY_CONTENT));
    }
    if is_free && !has_machines(table) && !borrow_machines(table, sample) && !table.has(Role::Operation) {
        content::find_routes(table, sample);
    }
    if table.header.is_none() && !table.has(Role::Route) && !table.has(Role::Step) {
        content::find_long(table, sample);
    }
    let steps = table.all(Role::Step).count();
    let is_route_given = table.all(Role::Route).any(|column| column.doubt.is_none());
    if table.has(Role::Machine)
        && steps < 2
        && !is_route_given
        && (overrides.allows(Shape::Long) || overrides.allows(Shape::Log))
    {
        let mut long = table.clone();
        tell_sequence_from_orders(&mut long, sample);
        let is_log = overrides.shape.map_or_else(|| is_log(&mut long, sample), |shape| shape == Shape::Log);
        if is_log {
            content::find_orders(&mut long, sample)
        } else {
            doubt_orders(&mut long, sample)
        }
        name_parts(&mut long, sample);
        if long.has(Role::Part) {
            *table = long;
            return Some(if is_log { TableType::Log } else { TableType::Long });
        }
    }
    if overrides.shape == Some(Shape::Wide) && steps == 0 {
        keyed(table, Role::Part, sample);
        let open =
            sample.columns().into_iter().filter(|&column| table.role_of(column).is_none()).collect_vec();
        table
            .columns
            .extend(open.into_iter().map(|column| Column::new(column, Role::Step, Some(BY_CONTENT))));
    }
    let is_sure = overrides.shape.is_some() || table.all(Role::Step).any(|column| column.doubt.is_none());
    table.counts_from_zero = counts_from_zero(table, sample, is_sure);
    let is_wide =
        table.has(Role::Step) && (is_sure || table.counts_from_zero || !matrix::hides_matrix(table, sample));
    let kind = if is_wide
        && (steps != 1 || table.has(Role::Part))
        && !is_route_given
        && overrides.allows(Shape::Wide)
    {
        if !is_sure && holds_amounts(table, sample) { TableType::Amounts } else { TableType::Wide }
    } else if table.has(Role::Route) && overrides.allows(Shape::Route) {
        TableType::Route
    } else {
        return None;
    };
    keyed(table, Role::Part, sample);
    table.has(Role::Part).then_some(kind)
}

/// What is done at a step, or the department that does it, will do where no work centre is named.
fn borrow_machines(table: &mut Table, sample: &Sample) -> bool {
    let key = table.index(Role::Part).or(table.index(Role::Order));
    let has_steps = key.is_some_and(|key| sample.neighbours(key).next().is_some());
    if table.column(Role::Activity).is_some_and(|column| column.doubt < Some(2) || has_steps) {
        recast(table, Role::Activity, Role::Machine, BY_CONTENT);
    } else if table.has(Role::Operation) && has_steps {
        recast(table, Role::Cell, Role::Machine, BY_CONTENT);
    }
    table.has(Role::Machine)
}

/// A 0 that comes before other steps, and never twice running, is a machine. Under `Machine 1` it is a matrix's blank.
fn counts_from_zero(table: &Table, sample: &Sample, is_given: bool) -> bool {
    let routes = sample
        .rows
        .iter()
        .map(|row| table.all(Role::Step).map(|step| row.text(step.index)).collect_vec())
        .collect_vec();
    let pairs = || routes.iter().flat_map(|route| route.iter().tuple_windows());
    (is_given || table.all(Role::Step).all(|step| step.doubt > Some(0)))
        && pairs().any(|(&before, &after)| before == "0" && !among(after, " 0 1"))
        && !pairs().any(|(&before, &after)| (before, after) == ("0", "0"))
}

/// Under `Step 1`, fractions are minutes, and so are numbers that hardly ever come again, as machines would.
fn holds_amounts(table: &Table, sample: &Sample) -> bool {
    let steps = || table.all(Role::Step).map(|column| column.index);
    let values = steps()
        .flat_map(|column| sample.values(column))
        .filter(|entry| !among(entry.text, "0 -"))
        .collect_vec();
    let are_scattered =
        values.len() >= 12 && 10 * values.iter().map(|entry| entry.text).unique().count() > 7 * values.len();
    let is_unsure = table.all(Role::Step).all(|column| column.doubt > Some(0));
    let has_fractions = || steps().any(|column| sample.has_fractions(column));
    !values.is_empty()
        && values.iter().all(|&entry| numbers::is_number(entry))
        && is_unsure
        && (matrix::speaks_of_times(table) || has_fractions() || are_scattered)
}

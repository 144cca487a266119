//! A table's kind, from the roles of its columns.

use itertools::Itertools;

use super::{
    columns::{WEAK, recast},
    content, matrix,
    orders::{doubt_orders, is_log, name_parts, tell_sequence_from_orders},
    sample::Sample,
    told::Told,
};
use crate::files::import::{
    Role, Shape,
    reading::{Column, Kind, Table},
    values::{
        headers, numbers,
        words::{among, mentions},
    },
};

pub fn classified<'a>(mut table: Table<'a>, told: &Told) -> Table<'a> {
    let sample = Sample::of(&table);
    if let Some(kind) = told.side {
        return side(table, kind, &sample);
    }
    let mut routing = table.clone();
    if let Some(kind) = routing_kind(&mut routing, &sample, told) {
        if routing.header.is_none() && told.columns.is_empty() {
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
    if told.shape.is_some() {
        table
    } else if has(Role::Machine)
        && names_steps
        && !has(Role::Part)
        && !is_about_machines
        && (table.grid.sheet.is_some() || has(Role::Activity))
    {
        Table { kind: Kind::Resources, ..table }
    } else if has(Role::Operation) || has_marks() {
        if routing.header.is_none() { routing } else { table }
    } else if has(Role::Part) && (has(Role::Quantity) || has(Role::Lot)) {
        side(table, Kind::Demand, &sample)
    } else if has(Role::Part) || table.header.is_none() {
        table.columns = routing.columns;
        table
    } else if has(Role::Cost)
        || (has(Role::Machine) || sheet == Some(Role::Machine)) && is_about_machines
        || is_listed(Role::Machine) && 3 * table.columns.len() >= 2 * table.header().entries().count()
    {
        side(table, Kind::Machines, &sample)
    } else {
        table
    }
}

/// A table of machines or of demand, whose first column may have any header.
pub fn side<'a>(mut table: Table<'a>, kind: Kind, sample: &Sample) -> Table<'a> {
    let key = if kind == Kind::Machines { Role::Machine } else { Role::Part };
    keyed(&mut table, key, sample);
    if kind == Kind::Machines {
        if !table.has(Role::Count) {
            recast(&mut table, Role::Quantity, Role::Count, 1);
        }
        let is_hours = |column: &Column| mentions(table.header().text(column.index), "hours hrs h stunden");
        if !table.has(Role::Hours) && table.all(Role::Run).any(is_hours) {
            recast(&mut table, Role::Run, Role::Hours, 1);
        }
    }
    Table { kind: if table.has(key) { kind } else { Kind::Unknown }, ..table }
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
        table.columns.push(Column::new(first, key, Some(WEAK)));
    }
}

fn routing_kind(table: &mut Table, sample: &Sample, told: &Told) -> Option<Kind> {
    let has_machines =
        |table: &Table| [Role::Machine, Role::Route, Role::Step].into_iter().any(|role| table.has(role));
    let is_free = !told.denies(Role::Machine) && !told.denies(Role::Route) && !told.denies(Role::Step);
    if table.has(Role::Activity) {
        table.columns.retain(|column| column.role != Role::Machine || column.doubt <= Some(WEAK));
    }
    if is_free && !has_machines(table) && !borrow_machines(table, sample) && !table.has(Role::Operation) {
        content::find_routes(table, sample);
    }
    if table.header.is_none() && !table.has(Role::Route) && !table.has(Role::Step) {
        content::find_long(table, sample);
    }
    let steps = table.all(Role::Step).count();
    let is_route_told = table.all(Role::Route).any(|column| column.doubt.is_none());
    if table.has(Role::Machine)
        && steps < 2
        && !is_route_told
        && (told.allows(Shape::Long) || told.allows(Shape::Log))
    {
        let mut long = table.clone();
        tell_sequence_from_orders(&mut long, sample);
        let is_log = told.shape.map_or_else(|| is_log(&mut long, sample), |shape| shape == Shape::Log);
        if is_log {
            content::find_orders(&mut long, sample)
        } else {
            doubt_orders(&mut long, sample)
        }
        name_parts(&mut long, sample);
        if long.has(Role::Part) {
            *table = long;
            return Some(if is_log { Kind::Log } else { Kind::Long });
        }
    }
    if told.shape == Some(Shape::Wide) && steps == 0 {
        keyed(table, Role::Part, sample);
        let open =
            sample.columns().into_iter().filter(|&column| table.role_of(column).is_none()).collect_vec();
        table.columns.extend(open.into_iter().map(|column| Column::new(column, Role::Step, Some(WEAK))));
    }
    let is_sure = told.shape.is_some() || table.all(Role::Step).any(|column| column.doubt.is_none());
    table.counts_from_zero = counts_from_zero(table, sample, is_sure);
    let is_wide =
        table.has(Role::Step) && (is_sure || table.counts_from_zero || !matrix::hides_matrix(table, sample));
    let kind =
        if is_wide && (steps != 1 || table.has(Role::Part)) && !is_route_told && told.allows(Shape::Wide) {
            if !is_sure && holds_amounts(table, sample) { Kind::Amounts } else { Kind::Wide }
        } else if table.has(Role::Route) && told.allows(Shape::Route) {
            Kind::Route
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
        recast(table, Role::Activity, Role::Machine, WEAK);
    } else if table.has(Role::Operation) && has_steps {
        recast(table, Role::Cell, Role::Machine, WEAK);
    }
    table.has(Role::Machine)
}

/// A 0 that comes before other steps, and never twice running, is a machine. Under `Machine 1` it is a matrix's blank.
fn counts_from_zero(table: &Table, sample: &Sample, is_told: bool) -> bool {
    let routes = sample
        .rows
        .iter()
        .map(|row| table.all(Role::Step).map(|step| row.text(step.index)).collect_vec())
        .collect_vec();
    let pairs = || routes.iter().flat_map(|route| route.iter().tuple_windows());
    (is_told || table.all(Role::Step).all(|step| step.doubt > Some(0)))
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

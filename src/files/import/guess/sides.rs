//! The tables beside the routes: machines and demand.

use std::collections::HashSet;

use itertools::Itertools;

use super::{
    candidates, headers, notation, rejudged,
    sample::{self, Sample},
    standing,
    table::Told,
};
use crate::files::{
    grid::{Entry, Grid},
    import::{
        Answer, Asking, Findings, ImportOptions, Question, Role,
        reading::{Column, Kind, Table},
        values::words::mentions,
    },
};

const ORDER_WORDS: &str = "order orders aufträge planaufträge";
/// Headers of columns that make each row of demand an order of its own.
const ORDER_MARKS: &str =
    "order so po id ref reference document customer due date delivery month week period";
const DEMAND_WORDS: &str = "demand sales forecast bedarf volumes";

/// A report of ours ends with the plant's own sheets; those before them are results, whatever they look like.
pub fn without_results(grids: &[Grid]) -> &[Grid] {
    let starts_with = |grid: &Grid, name: &str, headers: [&str; 3]| {
        grid.sheet.as_deref() == Some(name)
            && grid.rows().next().is_some_and(|row| [0, 1, 2].map(|column| row.text(column)) == headers)
    };
    let has_machines = grids.iter().any(|grid| starts_with(grid, "Machines", ["Machine", "Cost", "Shared"]));
    let routings =
        grids.iter().position(|grid| starts_with(grid, "Routings", ["Part", "Operation", "Machine"]));
    &grids[routings.filter(|_| has_machines).unwrap_or(0)..]
}

/// Whether a role that is given to a column's number is meant for a table beside the routes.
fn is_for_side(role: Role, options: &ImportOptions) -> bool {
    let has_machines = options.machines.is_some();
    matches!(role, Role::Cost | Role::Hours | Role::Length | Role::Shared)
        || (matches!(role, Role::Count | Role::Cell) && has_machines)
        || (matches!(role, Role::Quantity | Role::Lot) && options.demand.is_some())
}

pub fn for_routes(options: &ImportOptions) -> Vec<(Role, String)> {
    let applies =
        |given: &&(Role, String)| given.1.parse::<usize>().is_err() || !is_for_side(given.0, options);
    options.columns.iter().filter(applies).cloned().collect()
}

fn for_sides(options: &ImportOptions, side: Option<Kind>) -> Told {
    let applies = |given: &&(Role, String)| {
        let is_placed = given.1.parse::<usize>().is_ok() || given.1 == "none";
        let suits = side.map_or(given.0 != Role::Quantity, |kind| kind.roles().contains(&given.0));
        !is_placed
            || (is_for_side(given.0, options) && suits && (given.1 != "none" || given.0 != Role::Quantity))
    };
    Told { columns: options.columns.iter().filter(applies).cloned().collect(), side, ..Told::default() }
}

/// Cuts off a table of machines or demand that stands to the right of the routes, past an empty column.
pub fn side_by_side<'a>(table: Table<'a>, told: &Told) -> Vec<Table<'a>> {
    let header = table.header();
    let cuts = header.entries().take(100).tuple_windows().filter(|(left, right)| {
        let is_key = matches!(headers::meaning(right.text), Some((Role::Part | Role::Machine, _)));
        is_key
            && right.column > left.column + 1
            && table.body().all(|row| row.get(right.column - 1).is_none())
    });
    for (_, key) in cuts {
        let piece = |span, told: &Told| rejudged(&Table { span, ..table.clone() }, told);
        let right = piece(key.column..usize::MAX, &Told { shape: None, ..told.clone() });
        let left = piece(0..key.column, told);
        let belongs = || {
            let (sample, known) = (Sample::of(&right), names_in(std::slice::from_ref(&left), right.kind));
            let is_list =
                sample.share_among(key.column, &known) > 0.5 && right.body().count() != left.body().count();
            right.has(Role::Shared)
                || is_list
                || (left.kind != Kind::Long
                    && right.kind == Kind::Machines
                    && !sample.has_repeats(key.column))
        };
        if standing(&left) > 2 && matches!(right.kind, Kind::Machines | Kind::Demand) && belongs() {
            return vec![left, right];
        }
    }
    vec![table]
}

/// The names of the machines or of the parts in the routes, as far as each has a cell to itself.
fn names_in<'a>(routes: &[Table<'a>], kind: Kind) -> HashSet<&'a str> {
    let roles = if kind == Kind::Machines { [Role::Machine, Role::Step] } else { [Role::Part; 2] };
    let of_table = |table: &Table<'a>| {
        let columns = table.columns.iter().filter(|column| roles.contains(&column.role));
        columns.flat_map(|column| sample::names(table, column.index)).collect_vec()
    };
    routes.iter().flat_map(of_table).collect()
}

/// Picks the tables to use among a file's others, and says what becomes of the rest.
pub fn beside<'a>(
    routes: &[Table<'a>],
    others: Vec<Table<'a>>,
    options: &ImportOptions,
    findings: &mut Findings,
) -> Asking<Vec<Table<'a>>> {
    let told = for_sides(options, None);
    let others = others.into_iter().map(|table| match table.kind {
        Kind::Unknown if options.shape.is_none() && table.has(Role::Machine) => table,
        _ => rejudged(&table, &told),
    });
    let others = others.collect_vec();
    let is_named = |table: &Table| {
        table.kind == Kind::Demand && !table.grid.hidden && mentions(&table.name, DEMAND_WORDS)
    };
    let has_named_demand = others.iter().any(is_named);
    let (mut sides, mut ignored) = (Vec::new(), Vec::new());
    for mut table in others {
        let is_wanted = match table.kind {
            Kind::Machines => {
                options.machines.is_none()
                    && table
                        .columns
                        .iter()
                        .any(|column| column.role >= Role::Cost && column.role < Role::Link)
            }
            Kind::Demand => options.demand.is_none() && (is_named(&table) || !has_named_demand),
            _ => false,
        };
        let place = format!("{}{}", if table.grid.hidden { "hidden " } else { "" }, table.place());
        if is_wanted && !table.grid.hidden {
            let known = if table.header().entries().count() > 2 {
                names_in(routes, table.kind)
            } else {
                HashSet::new()
            };
            settle(&mut table, &known, options, findings)
                .map_err(|question| table.blame(question).or(Answer::Skip(table.name.clone())))?;
            sides.push(table);
        } else if standing(&table) > 1 {
            let text = format!("ignored {place}, which also looks like {}", table.kind.describe());
            findings.doubt(text, [Answer::Sheet(table.name)]);
        } else if table.kind == Kind::Machines && !table.grid.hidden && options.machines.is_none() {
            let (sample, text) =
                (Sample::of(&table), format!("ignored {place}, a list of machines with no known column"));
            let numeric = sample
                .columns()
                .into_iter()
                .filter(|&column| sample.is_numeric(column) && table.role_of(column) != Some(Role::Machine));
            let roles = numeric.take(2).cartesian_product([Role::Count, Role::Hours, Role::Cost]);
            findings.doubt(text, roles.map(|(column, role)| Answer::Column(role, table.pointer(column))));
        } else if matches!(table.kind, Kind::Unknown | Kind::Matrix) {
            ignored.push(place);
        } else {
            ignored.push(format!("{place}, {}", table.kind.describe()));
        }
    }
    if !ignored.is_empty() {
        findings.note(format!("ignored {}", ignored.join("; ")));
    }
    Ok(sides)
}

/// The table of machines or of demand in a file that was given as one. `known` are the plant's names for them.
pub fn side_table<'a>(
    grids: &'a [Grid],
    kind: Kind,
    known: &HashSet<&str>,
    options: &ImportOptions,
    findings: &mut Findings,
) -> Asking<Table<'a>> {
    let tables = super::tables(without_results(grids), &for_sides(options, Some(kind)));
    let key = kind.roles()[0];
    let values = |table: &Table| {
        table
            .columns
            .iter()
            .filter(|column| column.role >= Role::Quantity && kind.roles().contains(&column.role))
            .count()
    };
    let rank = |table: &Table| {
        let has_routes = table.has(Role::Operation) || (table.has(Role::Part) && table.has(Role::Machine));
        (
            table.kind != kind || values(table) == 0,
            table.grid.hidden,
            has_routes,
            table.column(key).map(|key| key.doubt),
        )
    };
    let mut table = tables.into_iter().min_by_key(rank).ok_or_else(|| Question::new("it is no table", []))?;
    if table.kind != kind || values(&table) == 0 {
        let role = if kind == Kind::Machines { Role::Cost } else { Role::Quantity };
        let what = if kind == Kind::Machines { "cost, count, hours or cell" } else { "quantity" };
        return Err(Question::new(format!("no {what} column is known"), candidates(&table, role)));
    }
    settle(&mut table, known, options, findings)?;
    Ok(table)
}

fn settle(
    table: &mut Table,
    known: &HashSet<&str>,
    options: &ImportOptions,
    findings: &mut Findings,
) -> Asking<()> {
    let (key, sample) = (table.kind.roles()[0], Sample::of(table));
    let was_key = table.index(key);
    // Of a machine's number, name and type, the one that the routes use is its name.
    let is_name = |column: &usize| {
        table
            .role_of(*column)
            .is_none_or(|role| role == key || role == Role::Remark || role == Role::Activity)
    };
    let share = |column: usize| sample.share_among(column, known);
    let names = sample
        .columns()
        .into_iter()
        .take(40)
        .filter(is_name)
        .filter(|&column| table.role_of(column) == Some(key) || !sample.is_numeric(column));
    let best = names.filter(|&column| share(column) > 0.5).min_by(|&a, &b| share(b).total_cmp(&share(a)));
    let is_open = table
        .all(key)
        .all(|column| column.doubt.is_some() && (Some(column.index) == best || share(column.index) == 0.0));
    if let Some(best) = best.filter(|_| is_open) {
        let doubt = table.column(key).and_then(|column| column.doubt);
        table.columns.retain(|column| column.role != key && column.index != best);
        table.columns.push(Column::new(best, key, doubt));
    }
    let key = table.index(key).unwrap_or_default();
    let tells_rows_apart =
        |column: usize| table.body().map(|row| (row.text(key), row.text(column))).all_unique();
    let others = || table.header().entries().take(40).filter(|entry| entry.column != key);
    table.rows_add_up = match table.kind {
        Kind::Machines => {
            let numbers_copies = |entry: Entry| {
                mentions(entry.text, "id asset serial inventory")
                    || table.role_of(entry.column) == Some(Role::Cell)
            };
            was_key != Some(key)
                || others().any(|entry| numbers_copies(entry) && tells_rows_apart(entry.column))
        }
        _ => {
            let names_orders = |entry: Entry| match table.role_of(entry.column) {
                Some(Role::Order | Role::Start) => true,
                None | Some(Role::Remark) => mentions(entry.text, ORDER_MARKS),
                _ => false,
            };
            others().any(|entry| names_orders(entry) && tells_rows_apart(entry.column))
                || (!table.has(Role::Order) && mentions(&table.name, ORDER_WORDS))
        }
    };
    notation::settle(table, options, findings)
}

//! The only stage that guesses: from grids and the user's answers to a [`Reading`].

mod blocks;
mod columns;
mod content;
mod dividers;
pub(super) mod headers;
mod links;
mod matrix;
mod notation;
mod sample;
mod sides;
mod table;

use std::cmp::Reverse;

use itertools::Itertools;

pub(super) use sides::side_table;

use self::{columns::WEAK, sample::Sample, table::Told};
use super::{
    Answer, Asking, Findings, ImportOptions, Question, Role, Shape,
    reading::{Kind, Reading, Table},
};
use crate::{files::grid::Grid, text};

/// The reading as far as it goes, which a preview can show, and the question that stopped it.
pub(super) fn guess<'a>(
    grids: &'a [Grid],
    options: &ImportOptions,
    findings: &mut Findings,
) -> (Reading<'a>, Asking<()>) {
    let mut reading = Reading::default();
    let outcome = fill(&mut reading, grids, options, findings);
    (reading, outcome)
}

fn fill<'a>(
    reading: &mut Reading<'a>,
    grids: &'a [Grid],
    options: &ImportOptions,
    findings: &mut Findings,
) -> Asking<()> {
    // A column's number says nothing about which table is meant, so it counts only once that is known.
    let by_name = options.columns.iter().filter(|given| given.1.parse::<usize>().is_err()).cloned().collect();
    let told = Told { columns: by_name, shape: options.shape, ..Told::default() };
    let mut tables = tables(sides::without_results(grids), &told);
    reading.names = tables.iter().map(|table| table.name.clone()).collect();
    let check_name = |wanted: &String| match tables.iter().any(|table| is_called(table, wanted)) {
        true => Ok(()),
        false => Err(Question::new(
            text::unknown(
                "sheet",
                wanted,
                reading.names.iter().map(String::as_str).filter(|name| !name.is_empty()),
            ),
            [],
        )),
    };
    options.skip.iter().chain(options.sheet.iter().filter(|&name| name != "all")).try_for_each(check_name)?;
    tables.retain(|table| !options.skip.iter().any(|name| is_called(table, name)));
    let resources = links::link_operations(&mut tables);
    let (chosen, doubt) = choose(&tables, options)?;
    let is_linked = tables[chosen[0]].kind == Kind::Operations;
    let fully_told = Told { columns: sides::for_routes(options), header: options.header, ..told.clone() };
    let mut others = Vec::new();
    for (place, table) in tables.into_iter().enumerate() {
        if chosen.contains(&place) {
            reading.routes.push(if fully_told == told || is_linked {
                table
            } else {
                rejudged(&table, &fully_told)
            });
        } else if is_linked && resources == Some(place) {
            reading.link = Some(table);
        } else {
            others.push(table);
        }
    }
    doubt?;
    check_columns(reading.routes.iter().chain(&others), options)?;
    if let Some(table) = reading.routes.iter().find(|table| !table.kind.has_routes()) {
        return Err(table.blame(without_routes(table)));
    }
    reading.link = reading.link.take().or_else(|| links::assignments(&reading.routes[0], &mut others));
    for table in reading.routes.iter_mut().chain(&mut reading.link) {
        notation::settle(table, options, findings).map_err(|question| table.blame(question))?;
        notation::admit_guesses(table, findings);
    }
    reading.sides = sides::beside(&reading.routes, others, options, findings)?;
    Ok(())
}

fn rejudged<'a>(table: &Table<'a>, told: &Told) -> Table<'a> {
    let block = Table {
        name: table.name.clone(),
        span: table.span.clone(),
        ..Table::new(table.grid, table.rows.clone())
    };
    table::judge(&block, told)
}

/// Every table of these grids, named and judged.
fn tables<'a>(grids: impl IntoIterator<Item = &'a Grid>, told: &Told) -> Vec<Table<'a>> {
    let of_grid = |grid: &'a Grid| {
        let stacked = blocks::split(grid).into_iter().map(|rows| table::judge(&Table::new(grid, rows), told));
        let mut tables = stacked.flat_map(|table| sides::side_by_side(table, told)).collect_vec();
        if tables.len() > 1 {
            (1..).zip(&mut tables).for_each(|(number, table)| table.name += &format!("#{number}"));
        }
        tables
    };
    grids.into_iter().flat_map(of_grid).collect()
}

fn is_called(table: &Table, wanted: &str) -> bool {
    let mut names = std::iter::once(table.name.as_str()).chain(table.grid.sheet.as_deref());
    names.any(|name| name.to_lowercase() == wanted.to_lowercase())
}

/// How surely a table holds the routes; 0 if it cannot.
fn standing(table: &Table) -> usize {
    let is_named = || table.grid.sheet.as_deref().and_then(headers::meaning) == Some((Role::Route, 0));
    let is_weak = table.columns.iter().any(|column| {
        column.doubt == Some(WEAK) && matches!(column.role, Role::Machine | Role::Route | Role::Step)
    });
    match table.kind {
        _ if table.body().next().is_none() => 0,
        Kind::Matrix => 1,
        Kind::Operations => 3,
        Kind::Long | Kind::Wide | Kind::Route | Kind::Log if is_named() => 5,
        Kind::Long | Kind::Wide | Kind::Route | Kind::Log => 4 - 2 * usize::from(is_weak),
        _ => 0,
    }
}

/// The places of the tables with the routes, and the question if there is a rival.
fn choose(tables: &[Table], options: &ImportOptions) -> Asking<(Vec<usize>, Asking<()>)> {
    let wanted =
        options.sheet.as_deref().filter(|wanted| tables.iter().any(|table| is_called(table, wanted)));
    let places =
        (0..tables.len()).filter(|&place| wanted.is_none_or(|wanted| is_called(&tables[place], wanted)));
    let best = places.max_set_by_key(|&place| {
        let standing = standing(&tables[place]);
        (standing > 0, !tables[place].grid.hidden, standing)
    });
    let Some(&first) = best.first() else { return Err(Question::new("the table is empty", [])) };
    let size =
        |&place: &usize| (tables[place].kind == Kind::Resources, tables[place].rows.len(), Reverse(place));
    let in_one_sheet = best.iter().all(|&place| std::ptr::eq(tables[place].grid, tables[first].grid));
    // If none looks right, the largest is the one whose question will help. A small matrix beside another is its legend.
    if standing(&tables[first]) == 0 || (tables[first].kind == Kind::Matrix && in_one_sheet) {
        return Ok((best.into_iter().max_by_key(size).into_iter().collect(), Ok(())));
    }
    let continues = |&place: &usize| {
        let number = tables[place].name.strip_prefix(&format!("{} (", tables[first].name));
        number.is_some() && tables[first].rows.len() > 1_000_000
    };
    if best.len() == 1 || best[1..].iter().all(continues) || options.sheet.as_deref() == Some("all") {
        return Ok((best, Ok(())));
    }
    let names = best.iter().map(|&place| tables[place].name.clone());
    let text = format!("the sheets or tables {} could each hold the routes", text::some_of(names.clone(), 8));
    let all = Some("all".to_owned()).filter(|_| tables[first].kind != Kind::Matrix);
    Ok((vec![first], Err(Question::new(text, names.take(8).chain(all).map(Answer::Sheet)))))
}

/// Refuses a header that no table has, unless it may be meant for another file.
fn check_columns<'a>(
    tables: impl Iterator<Item = &'a Table<'a>> + Clone,
    options: &ImportOptions,
) -> Asking<()> {
    let is_found = |wanted: &str| {
        let has = |table: &Table| {
            table
                .rows
                .clone()
                .take(sample::TOP)
                .any(|place| columns::column_named(table.row(place), wanted).is_some())
        };
        wanted == "none" || tables.clone().any(has)
    };
    let lost = options.columns.iter().find(|given| !is_found(&given.1) && given.0 != Role::Cost);
    match lost.filter(|_| options.machines.is_none() && options.demand.is_none()) {
        Some((_, wanted)) => {
            let headers = tables.flat_map(|table| table.header().entries().take(100)).map(|entry| entry.text);
            Err(Question::new(text::unknown("column", wanted, headers), []))
        }
        None => Ok(()),
    }
}

/// The columns that could have a role, the likeliest first: names before numbers, and for machines those that repeat.
fn candidates(table: &Table, role: Role) -> Vec<Answer> {
    let sample = Sample::of(table);
    let is_open = |&column: &usize| {
        table.role_of(column).is_none_or(|role| {
            !matches!(
                role,
                Role::Part | Role::Machine | Role::Operation | Role::Quantity | Role::Order | Role::Link
            )
        })
    };
    let unlikeliness = |&column: &usize| {
        let is_measured = sample.has_fractions(column) || sample.has_moments(column, |_| true);
        let is_name = !matches!(role, Role::Quantity | Role::Cost | Role::Count);
        (
            is_measured,
            table.role_of(column).is_some(),
            sample.is_numeric(column) == is_name,
            !sample.has_repeats(column),
        )
    };
    let columns = sample.columns().into_iter().take(40).filter(is_open).sorted_by_key(unlikeliness);
    columns.take(8).map(|column| Answer::Column(role, table.pointer(column))).collect()
}

/// Says what a table is, since it holds no routes, and asks for what would make it some.
fn without_routes(table: &Table) -> Question {
    let kind = table.kind.describe();
    let has_parts = table.has(Role::Part) || table.has(Role::Order) || table.header.is_none();
    let lacking = if has_parts && !table.has(Role::Machine) { Role::Machine } else { Role::Part };
    let answers = candidates(table, lacking);
    match table.kind {
        Kind::Machines => Question::new(format!("this is {kind}, with no routes"), [])
            .with_hint("give it beside the routes with --machines"),
        Kind::Demand => Question::new(format!("this is {kind}, with no routes"), answers)
            .with_hint("give it beside the routes with --demand"),
        Kind::Amounts => {
            let shapes = if table.has(Role::Step) {
                &[Shape::Wide][..]
            } else {
                &[Shape::Marks, Shape::Matrix, Shape::Wide]
            };
            let text = format!(
                "this looks like {kind}, not like routes, which name a machine or number an operation in each cell"
            );
            Question::new(text, shapes.iter().copied().map(Answer::Shape))
        }
        Kind::Resources => Question::new(
            format!(
                "this is {kind}, and nothing says which part each operation is a step of; export one table with the part, the operation's number and the machine"
            ),
            answers,
        ),
        _ if table.body().next().is_none() => Question::new("there are no data rows below the header", []),
        _ if table.header.is_none() => {
            let text = format!(
                "there is no header, and the content does not tell which column is the {}",
                lacking.name()
            );
            Question::new(text, answers).or(Answer::Shape(Shape::Wide)).or(Answer::Shape(Shape::Matrix))
        }
        _ => {
            let headers = text::some_of(table.header().entries().map(|entry| text::clip(entry.text, 30)), 8);
            Question::new(
                format!("this is no matrix, and no {} column is known among {headers}", lacking.name()),
                answers,
            )
        }
    }
}

//! Tables that complete the routes' steps: the machines that can do each, or its times.

use itertools::Itertools;

use super::{
    evidence::Numbering,
    kinds, matrix,
    profile::{Profile, Share, Values},
    sample::{self, Sample},
};
use crate::files::import::{
    Answer, Asking, Findings, ImportOptions, Question, Role,
    reading::{BY_CONTENT, Column, Matrix, Table, TableType},
    values::{
        hints::{Hints, Topic},
        words::plain,
    },
};
use crate::model::Side;

/// Pairs of tables are compared, so a workbook of very many is not searched.
const MOST_TABLES: usize = 40;

fn names_machines(table: &Table) -> bool {
    let is_hinted = |column: &Column| Hints::of(table.header().text(column.index)).has(Topic::Machine);
    table.column(Role::Machine).is_some_and(|column| column.is_named() || is_hinted(column))
}

/// Finds steps that name only a process, and the list of the machines that can do each. Marks both tables, and
/// returns their places.
pub fn link_eligible(tables: &mut [Table]) -> Asking<Option<(usize, usize)>> {
    let shown = || tables.iter().enumerate().take(MOST_TABLES).filter(|(_, table)| !table.grid.hidden);
    let lists_steps = |table: &Table| {
        table.has(Role::Part)
            && table.has(Role::Operation)
            && !table.has(Role::Owner)
            && !names_machines(table)
    };
    let lists_of = |steps: &Table| {
        let others = shown().filter(|(_, list)| !std::ptr::eq(*list, steps));
        others.filter_map(|(place, list)| Some((place, eligibility(steps, list)?))).collect_vec()
    };
    let mut linked =
        shown().filter(|(_, table)| lists_steps(table)).map(|(place, steps)| (place, lists_of(steps)));
    let Some((steps, lists)) = linked.find(|found| !found.1.is_empty()) else { return Ok(None) };
    let &[(list, (process, layout))] = &lists[..] else {
        let names = lists.iter().map(|list| &tables[list.0].name).collect_vec();
        let keeping = |kept: &&String| {
            Answer::All(
                names.iter().filter(|&name| name != kept).map(|&name| Answer::Skip(name.clone())).collect(),
            )
        };
        let text = format!("{} could each list the machines that can do a step", names.iter().join(" and "));
        return Err(Question::new(text, names.iter().map(keeping)));
    };
    let listed = match layout {
        Layout::List { link, machine } => vec![(link, Role::Link), (machine, Role::Machine)],
        Layout::Matrix { rows_are } => {
            tables[list].matrix = Some(Matrix { rows_are, ..matrix::survey(&tables[list]).0 });
            Vec::new()
        }
    };
    for (place, kind, roles) in
        [(steps, TableType::Long, &[(process, Role::Machine)][..]), (list, TableType::Eligibility, &listed)]
    {
        let table = &mut tables[place];
        for &(index, role) in
            roles.iter().filter(|&&(index, role)| table.role_of(index) != Some(role)).collect_vec()
        {
            let is_numbering = |column: &Column| place == steps && column.role == Role::Operation;
            table
                .columns
                .retain(|column| column.role != role && (column.index != index || is_numbering(column)));
            table.columns.push(Column::new(index, role, Some(BY_CONTENT)));
        }
        table.question.take_if(|question| place == list || question.role() == Some(Role::Machine));
        table.kind = kind;
    }
    Ok(Some((steps, list)))
}

/// How a table says which machines can do a process.
#[derive(Clone, Copy)]
enum Layout {
    /// A row for each, with these columns.
    List { link: usize, machine: usize },
    /// Marks, with the machines down the side or across the top.
    Matrix { rows_are: Side },
}

/// The steps' column that another table looks up, and how.
fn eligibility(steps: &Table, list: &Table) -> Option<(usize, Layout)> {
    if list.kind == TableType::Matrix {
        let (part, process, sample) =
            (steps.index(Role::Part)?, steps.index(Role::Machine)?, Sample::of(steps));
        let down = sample::names(list, list.matrix.as_ref()?.labels?);
        let across = list.header().entries().map(|entry| entry.text).collect();
        let holds = |column: usize| [&down, &across].map(|names| sample.share_among(column, names) > 0.5);
        return match (holds(part), holds(process)) {
            ([false, false], [true, _]) => Some((process, Layout::Matrix { rows_are: Side::Parts })),
            ([false, false], [_, true]) => Some((process, Layout::Matrix { rows_are: Side::Machines })),
            _ => None,
        };
    }
    if !matches!(list.kind, TableType::Resources | TableType::Long | TableType::Unknown)
        || kinds::is_calendar(list)
    {
        return None;
    }
    let profile = Profile::of(list);
    let holds_machines =
        |values: &&Values| values.hints.has(Topic::Machine) && !values.hints.has(Topic::Description);
    let machine = profile.with_role(list, Role::Machine).filter(|_| names_machines(list));
    let machine = machine.or_else(|| profile.columns.iter().find(holds_machines))?;
    // With its own parts and numbers it is a routing, unless a number has several machines.
    if let (true, Some(operation)) = (list.has(Role::Part), profile.with_role(list, Role::Operation)) {
        let has_choices = Numbering::of(&profile.routings(list), operation).unambiguous(machine).below(1.0);
        return has_choices.then_some((
            steps.index(Role::Operation)?,
            Layout::List { link: operation.index, machine: machine.index },
        ));
    }
    let (own, sample) = (Profile::of(steps), Sample::of(steps));
    let routings = own.routings(steps);
    let is_process = |values: &&Values| {
        let role = steps.role_of(values.index);
        role.is_none_or(|role| {
            matches!(role, Role::Machine | Role::Activity | Role::Operation | Role::Remark)
        }) && !routings.determine(values).at_least(0.9)
    };
    let matches = |process: &Values, link: &Values| {
        let is_namesake = plain(process.header) == plain(link.header);
        let is_free = link.index != machine.index && list.role_of(link.index) != Some(Role::Part);
        let overlap = || sample.share_among(process.index, &sample::names(list, link.index));
        is_free && (is_namesake || !process.is_numeric()) && overlap() > if is_namesake { 0.0 } else { 0.5 }
    };
    let processes = own.columns.iter().filter(is_process).take(10);
    let processes = processes.sorted_by_key(|values| steps.role_of(values.index) != Some(Role::Machine));
    let mut pairs = processes.cartesian_product(profile.columns.iter().take(10));
    pairs
        .find(|(process, link)| matches(process, link))
        .map(|(process, link)| (process.index, Layout::List { link: link.index, machine: machine.index }))
}

/// Marks the tables that give the times of routes which have none.
pub fn mark_times(tables: &mut [Table], options: &ImportOptions, findings: &mut Findings) {
    for place in 0..tables.len().min(MOST_TABLES) {
        let table = &tables[place];
        let is_called = |names: &[String]| names.iter().any(|name| table.is_called(name));
        let is_given = is_called(&options.times);
        let others = tables.iter().take(MOST_TABLES).filter(|other| !std::ptr::eq(*other, table));
        let mut routes =
            others.filter(|other| other.kind.has_routes() && (is_given || !other.has(Role::Run)));
        let is_free = is_given || !(table.grid.hidden || is_called(options.sheet.as_slice()));
        let Some(kind) = routes.find_map(|routes| times_for(routes, table, is_given)).filter(|_| is_free)
        else {
            continue;
        };
        if kind == TableType::OperationTimes {
            tables[place].kind = kind;
        } else if is_given || matrix::speaks_of_times(table) {
            spread_times(&mut tables[place], kind);
        } else {
            let text = format!("{} is not known to hold times, so it is left out", table.place());
            findings.doubt(text, [Answer::Times(table.name.clone())]);
        }
    }
}

/// How a table would give the times of these routes.
fn times_for(routes: &Table, table: &Table, is_given: bool) -> Option<TableType> {
    let has_times = table.has(Role::Part) && (table.has(Role::Run) || table.has(Role::Setup));
    let is_in_order =
        routes.has(Role::Operation) || matches!(routes.kind, TableType::Wide | TableType::Route);
    let repeats = |role: Role| {
        let names = table.index(role).map(|column| Sample::of(table).texts(column).collect_vec());
        !table.has(Role::Quantity) && share_in(routes, names.into_iter().flatten()).at_least(0.8)
    };
    let by_number = table.has(Role::Operation)
        && routes.has(Role::Operation)
        && (!names_machines(table) || repeats(Role::Part));
    let by_machine =
        !table.has(Role::Operation) && table.kind == TableType::Long && is_in_order && repeats(Role::Machine);
    if has_times && (by_number || by_machine) && table.kind != TableType::Eligibility {
        return Some(TableType::OperationTimes);
    }
    let headers =
        |table: &Table| table.header().entries().skip(1).take(2).map(|entry| plain(entry.text)).collect_vec();
    let is_twin = routes.kind == TableType::Wide && headers(routes) == headers(table);
    match table.kind {
        // Beside bare routes, the times are bare too.
        _ if table.header.is_none() => {
            let is_bare = |table: &Table| table.kind == TableType::Wide && !table.has(Role::Part);
            (is_bare(routes) && is_bare(table) && (is_given || matrix::speaks_of_times(table)))
                .then_some(TableType::StepTimes)
        }
        _ if !(is_given || table.kind == TableType::Amounts) => None,
        _ if is_twin || table.has(Role::Step) && routes.kind != TableType::Matrix => {
            matches!(routes.kind, TableType::Wide | TableType::Route).then_some(TableType::StepTimes)
        }
        _ => {
            let headers = table.header().entries().skip(1).take(20).map(|entry| entry.text);
            (is_given || share_in(routes, headers).at_least(0.5)).then_some(TableType::MachineTimes)
        }
    }
}

/// The names that a table's first rows hold anywhere.
fn share_in<'n>(table: &Table, names: impl Iterator<Item = &'n str>) -> Share {
    let rows = std::iter::once(table.header()).chain(table.body().take(500));
    let text = rows.flat_map(|row| row.entries().take(200)).map(|entry| entry.text).join("\n");
    names.map(|name| text.contains(name)).collect()
}

/// Beside the first column, which has the names, each holds times.
fn spread_times(table: &mut Table, kind: TableType) {
    let labels = table.header.map(|_| matrix::label_column(table));
    let is_setup = matrix::captions(table).iter().any(|caption| Hints::of(caption).has(Topic::Setup));
    let role = if is_setup { Role::Setup } else { Role::Run };
    let has_steps = table.has(Role::Step);
    let holds_times =
        |&index: &usize| Some(index) != labels && (!has_steps || table.role_of(index) == Some(Role::Step));
    let top = table.header.map_or_else(|| table.row(table.rows.start), |_| table.header());
    let times = top.entries().map(|entry| entry.column).filter(holds_times);
    let columns =
        labels.map(|labels| (labels, Role::Part)).into_iter().chain(times.map(|index| (index, role)));
    table.columns = columns.map(|(index, role)| Column::new(index, role, Some(0))).collect();
    (table.kind, table.matrix, table.question) = (kind, None, None);
}

//! The last doubts about a table that will be read: rival columns, decimal separators, units and dates.

use itertools::Itertools;

use super::{columns::BY_CONTENT, dividers, sample::Sample};
use crate::files::{
    grid::{Entry, EntryType},
    import::{
        Answer, Asking, Findings, ImportOptions, Question, Role,
        reading::{Column, Strip, Table, TableType},
        values::{
            headers,
            moments::{DateOrder, Moment},
            numbers::{self, Separator},
            times::{self, Basis, Unit},
            words::{among, mentions, plain, words},
        },
    },
};

pub fn complete(table: &mut Table, options: &ImportOptions, findings: &mut Findings) -> Asking<()> {
    let roles = table.kind.roles();
    table.columns.retain(|column| roles.contains(&column.role));
    table.columns.sort_by_key(|column| column.index);
    let sample = Sample::of(table);
    if table.kind == TableType::Log {
        drop_repeated_times(table);
    }
    choose_among_rivals(table, findings)?;
    doubt_cells(table, &sample, findings);
    if matches!(table.kind, TableType::Long | TableType::Wide | TableType::Route) {
        table.lists = dividers::find(table, options, findings);
    }
    attach_units(table, &sample, options, findings);
    for place in 0..table.columns.len() {
        let Column { index, role, .. } = table.columns[place];
        if holds_amounts(role) {
            table.columns[place].separator =
                separator(table, table.body().filter_map(|row| row.get(index)), options);
        }
    }
    let header = table.header();
    let steps = table.columns.extract_if(.., |column| column.role == Role::Step).collect_vec();
    table.columns.extend(
        steps.into_iter().sorted_by_key(|step| headers::step(header.text(step.index)).map(|step| step.1)),
    );
    if table.kind == TableType::Log {
        table.dates = options.dates.map_or_else(|| date_order(table), Ok)?;
    }
    complete_matrix(table, options)
}

fn holds_amounts(role: Role) -> bool {
    use Role::*;
    matches!(
        role,
        Quantity
            | Done
            | Lot
            | Setup
            | Run
            | Base
            | Cost
            | Count
            | Hours
            | Length
            | PlantHours
            | Utilisation
            | Balance
    )
}

/// Start and end give a booking's length, so other times would count it twice.
fn drop_repeated_times(table: &mut Table) {
    let is_given = table.all(Role::Run).any(|column| column.doubt.is_none());
    let sample = Sample::of(table);
    let has_clock = |role: Role| {
        table.all(role).any(|column| !sample.has_moments(column.index, |moment| moment.second.is_none()))
    };
    if has_clock(Role::Start) && has_clock(Role::End) && !is_given {
        table.columns.retain(|column| !matches!(column.role, Role::Run | Role::Setup | Role::Unit));
    }
    if table.has(Role::Quantity) {
        table.columns.retain(|column| column.role != Role::Done);
    }
}

/// Two columns that differ are for the user to choose between. Where the plant does not hang on it, the first is taken.
fn choose_among_rivals(table: &mut Table, findings: &mut Findings) -> Asking<()> {
    for role in table.columns.iter().map(|column| column.role).unique().collect_vec() {
        let rivals = table.all(role).map(|column| column.index).collect_vec();
        let is_per_step = table.kind == TableType::Wide && matches!(role, Role::Run | Role::Setup);
        if rivals.len() < 2 || role.takes_many() || is_per_step {
            continue;
        }
        if table.body().any(|row| !rivals.iter().map(|&column| row.text(column)).all_equal()) {
            let answers = rivals.iter().map(|&column| Answer::Column(role, table.pointer(column)));
            if matches!(
                role,
                Role::Part | Role::Operation | Role::Machine | Role::Route | Role::Quantity | Role::Cost
            ) {
                let names = rivals.iter().take(6).map(|&column| table.label(column)).join(" and ");
                return Err(Question::new(format!("{names} could each be the {}", role.name()), answers));
            }
            findings.doubt(
                format!("{} is taken as the {}", table.label(rivals[0]), role.name()),
                answers.skip(1),
            );
        }
        table.columns.retain(|column| column.role != role || column.index == rivals[0]);
    }
    Ok(())
}

/// Beside routes, a cell may be the part's and not the machine's.
fn doubt_cells(table: &mut Table, sample: &Sample, findings: &mut Findings) {
    let Some(cell) =
        table.column(Role::Cell).filter(|cell| cell.doubt.is_some() && table.kind != TableType::Machines)
    else {
        return;
    };
    let cell = cell.index;
    let decides = |key: Option<usize>| {
        let pairs = key.into_iter().flat_map(|key| {
            table.body().filter_map(move |row| Some((row.get(key)?.text, row.get(cell)?.text)))
        });
        key.is_some() && pairs.unique().map(|pair| pair.0).all_unique()
    };
    if sample.texts(cell).all_equal()
        && table.body().filter_map(|row| row.get(cell)).map(|entry| entry.text).all_equal()
    {
        table.columns.retain(|column| column.index != cell);
    } else if !decides(table.index(Role::Machine)) && decides(table.index(Role::Part)) {
        let text = format!(
            "{} goes with the parts, so it is not taken as where the machines stand",
            table.label(cell)
        );
        findings.doubt(text, [Answer::Column(Role::Cell, table.pointer(cell))]);
        table.columns.retain(|column| column.index != cell);
    }
}

fn attach_units(table: &mut Table, sample: &Sample, options: &ImportOptions, findings: &mut Findings) {
    let mut kept = Vec::new();
    for mut column in table.columns.clone() {
        let is_timed = matches!(column.role, Role::Run | Role::Setup | Role::Hours);
        if !is_timed || attach_unit(table, &mut column, sample, options, findings) {
            kept.push(column);
        }
    }
    let is_used = |unit: &Column| kept.iter().any(|time| time.belongs_with == Some(unit.index));
    table.columns =
        kept.iter().filter(|column| column.role != Role::Unit || is_used(column)).cloned().collect();
}

/// Returns whether the column can be used.
fn attach_unit(
    table: &Table,
    column: &mut Column,
    sample: &Sample,
    options: &ImportOptions,
    findings: &mut Findings,
) -> bool {
    let (header, label, role) = (table.header().text(column.index), table.label(column.index), column.role);
    let overrides =
        options.units.iter().find(|given| given.0 == role).and_then(|given| Unit::named(&given.1));
    let named = overrides.or(Unit::named(header));
    let basis = Basis::named(&words(header));
    column.unit =
        named.unwrap_or(Unit { basis, ..if role == Role::Hours { Unit::HOURS } else { Unit::MINUTES } });
    if role == Role::Hours {
        let is_other_period =
            mentions(header, "day daily week weekly month monthly shift tag woche monat schicht");
        if is_other_period && column.doubt.is_some() {
            let text = format!("{label} is left out, since hours must be for the period of the volumes");
            findings.doubt(text, [Answer::Column(role, table.pointer(column.index))]);
        }
        column.unit.basis = if mentions(header, "total gesamt") { Basis::Whole } else { Basis::Unstated };
        return !is_other_period || column.doubt.is_none();
    }
    column.belongs_with = if table.kind == TableType::Wide {
        step_of(table, column)
    } else {
        unit_of(table, column).filter(|_| named.is_none())
    };
    let units = |units: &'static [&str]| units.iter().map(move |&unit| Answer::Unit(role, unit.to_owned()));
    // Odoo's durations are always minutes.
    let is_known = named.is_some()
        || among(
            &plain(header.rsplit('/').next().unwrap_or(header)),
            "timecyclemanual timecycle manualduration manuelledauer defaultduration",
        )
        || header.ends_with("/Duration")
        || header.ends_with("/Dauer")
        || (column.belongs_with.is_some() && table.kind != TableType::Wide)
        || sample.mostly(column.index, |entry| times::has_unit(entry.text));
    if !is_known && plain(header).ends_with("prodstandard") {
        findings.doubt(
            format!("{label} is left out, since its unit is not given"),
            units(&["min", "h", "pieces/h"]),
        );
        return false;
    }
    if !is_known {
        findings
            .doubt(format!("{} times have no unit, so minutes are taken", role.name()), units(&["s", "h"]));
    }
    table.kind != TableType::Wide || column.belongs_with.is_some()
}

/// The step with the same number, or else the one on its left. A lone time is the whole route's, and of no use.
fn step_of(table: &Table, time: &Column) -> Option<usize> {
    let number =
        |index: usize| words(table.header().text(index)).iter().find_map(|word| word.parse::<u32>().ok());
    let steps = || table.all(Role::Step).map(|step| step.index);
    let by_number = number(time.index).and_then(|own| steps().find(|&step| number(step) == Some(own)));
    let is_lone = table.all(time.role).count() == 1 && steps().count() > 1;
    by_number.or_else(|| steps().filter(|&step| step < time.index && !is_lone).max())
}

/// The column of units that is named after a time, or stands next to it, or is the only one.
fn unit_of(table: &Table, time: &Column) -> Option<usize> {
    let suits = |unit: &&Column| {
        let name = plain(table.header().text(unit.index));
        let is_for = |stems: &[&str]| stems.iter().any(|stem| name.contains(stem));
        !if time.role == Role::Run {
            is_for(&["setup", "rüst", "01"])
        } else {
            is_for(&["run", "format", "02"])
        }
    };
    let units = table.all(Role::Unit).filter(suits).map(|unit| unit.index);
    units.min_by_key(|&unit| (unit < time.index, unit.abs_diff(time.index)))
}

/// The flag's, or the one that these values show, or else the table's other numbers.
fn separator<'a>(
    table: &Table,
    values: impl Iterator<Item = Entry<'a>>,
    options: &ImportOptions,
) -> Separator {
    let is_typed = |entry: &Entry| entry.kind == EntryType::Text && entry.text.contains(['.', ',']);
    let shown = |entry: Entry| numbers::shown_decimal(times::split_unit(entry.text).0);
    let elsewhere = || {
        let others = table.body().take(2000).flat_map(|row| row.entries()).filter(is_typed);
        let unnamed = others.filter(|entry| table.role_of(entry.column).is_none_or(holds_amounts));
        unnamed
            .filter(|entry| entry.text.matches(['.', ',']).count() == 1)
            .filter_map(shown)
            .all_equal_value()
            .ok()
    };
    match options.decimal.or_else(|| values.filter(is_typed).find_map(shown)).or_else(elsewhere) {
        Some(decimal) => Separator::Known(decimal),
        None if table.grid.separator == Some(b',') => Separator::LikelyPoint,
        None => Separator::Unknown,
    }
}

/// A day past the 12th shows the order. Without one it is asked, if the bookings depend on it.
fn date_order(table: &Table) -> Asking<DateOrder> {
    let columns = table.all(Role::Start).chain(table.all(Role::End)).map(|column| column.index).collect_vec();
    let days = |text: &str| {
        [DateOrder::DayFirst, DateOrder::MonthFirst]
            .map(|order| Moment::read(text, order).and_then(|moment| moment.day))
    };
    let (mut dates, mut spans_days, mut example) = (std::collections::BTreeSet::new(), false, "");
    for row in table.body() {
        let mut last = None;
        for text in columns.iter().map(|&column| row.text(column)) {
            match days(text) {
                [Some(_), None] => return Ok(DateOrder::DayFirst),
                [None, Some(_)] => return Ok(DateOrder::MonthFirst),
                [Some(_), Some(_)] if text.bytes().take_while(u8::is_ascii_digit).count() >= 4 => {
                    return Ok(DateOrder::default());
                }
                [Some(one), Some(other)] => {
                    spans_days |=
                        last.replace((one, other)).is_some_and(|last| one - last.0 != other - last.1);
                    example = if one == other { example } else { text };
                    dates.insert((one, other));
                }
                [None, None] => {}
            }
        }
    }
    if spans_days || !dates.iter().map(|date| date.1).is_sorted() {
        let answers = [DateOrder::DayFirst, DateOrder::MonthFirst].map(Answer::Dates);
        return Err(Question::new(
            format!("\"{example}\" could start with the day or with the month"),
            answers,
        ));
    }
    Ok(DateOrder::default())
}

fn complete_matrix(table: &mut Table, options: &ImportOptions) -> Asking<()> {
    let Some(mut matrix) = table.matrix.take() else {
        if options.transpose && table.kind.has_routes() {
            let text = format!("only a matrix can be transposed, and this is {}", table.kind.describe());
            return Err(Question::new(text, []));
        }
        return Ok(());
    };
    let is_margin = |strip: Strip| matches!(strip, Strip::Margin(_));
    let margins =
        matrix.columns.iter().filter(|column| is_margin(column.1)).map(|column| column.0).collect_vec();
    let amounts = table.body().zip(&matrix.rows).flat_map(|(row, &strip)| {
        let margins = &margins;
        row.entries().filter(move |entry| is_margin(strip) || margins.contains(&entry.column))
    });
    matrix.separator = separator(table, amounts, options);
    matrix.rows_are = if options.transpose { matrix.rows_are.other() } else { matrix.rows_are };
    table.matrix = Some(matrix);
    Ok(())
}

/// Says which columns have their role from their content alone.
pub fn admit_guesses(table: &Table, findings: &mut Findings) {
    if table.header.is_none() && table.kind != TableType::Matrix {
        let first = table.body().next().map_or(1, |row| row.number);
        let is_guessed = table.column(Role::Quantity).is_some_and(|column| column.doubt.is_some());
        let answers = std::iter::once(Answer::Header(first))
            .chain(is_guessed.then(|| Answer::no_column(Role::Quantity)));
        return findings
            .doubt("there is no header, so the content tells which column is what".to_owned(), answers);
    }
    let sample = Sample::of(table);
    let others = |role: Role| {
        let sample = &sample;
        let could_be = move |&other: &usize| {
            table.role_of(other).is_none()
                && (role == Role::Order || !sample.is_numeric(other))
                && !sample.texts(other).all_equal()
        };
        sample
            .columns()
            .into_iter()
            .filter(could_be)
            .take(3)
            .map(move |other| Answer::Column(role, table.pointer(other)))
    };
    let roles = if table.kind == TableType::Log {
        &[Role::Machine, Role::Part, Role::Order][..]
    } else {
        &[Role::Machine]
    };
    for column in
        roles.iter().filter_map(|&role| table.column(role)).filter(|column| column.doubt == Some(BY_CONTENT))
    {
        let text = format!(
            "no column is headed as the {}, so {} is taken",
            column.role.name(),
            table.label(column.index)
        );
        findings.doubt(
            text,
            others(column.role).chain((column.role == Role::Order).then(|| Answer::no_column(Role::Order))),
        );
    }
    let is_by_part = table.column(Role::Part).is_some_and(|part| {
        part.doubt != Some(BY_CONTENT) && !mentions(table.header().text(part.index), "job case order")
    });
    if table.kind == TableType::Log && !table.has(Role::Order) && is_by_part {
        findings.doubt(
            "no column names the order, so all of a part's bookings are one".to_owned(),
            others(Role::Order),
        );
    }
}

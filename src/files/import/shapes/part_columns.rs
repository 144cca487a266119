//! A pair of columns for each part: its machines from the top down, and their times.

use super::fields::{self, Fields};
use crate::{
    files::{
        grid::Row,
        import::{
            Asking, Findings, Role,
            reading::{Column, Table},
            records::{Heading, Line, Records, Work},
            values::{
                headers,
                numbers::Separator,
                words::{is_placeholder, is_total},
            },
        },
    },
    model::check_size,
};

pub fn read<'a>(table: &Table<'a>, records: &mut Records<'a>, findings: &mut Findings) -> Asking<()> {
    let (fields, names) = (Fields::new(table), table.row(table.rows.start));
    records.are_routes = true;
    let gives_quantities = |row: &Row| {
        table.role_of(row.first().column).is_none()
            && headers::meaning(row.first().text).is_some_and(|(role, _)| role == Role::Quantity)
    };
    let (quantities, steps): (Vec<Row>, Vec<_>) =
        table.body().filter(|row| !is_total(row.first().text)).partition(gives_quantities);
    records.has_quantities |= !quantities.is_empty();
    let mut operations = 0;
    for machines in table.all(Role::Step) {
        let Some(name) = names.get(machines.index) else { continue };
        let times = table.all(Role::Run).find(|times| times.index == machines.index + 1);
        let mut work = Vec::new();
        for &row in &steps {
            work.extend(step(&fields, row, machines, times, records).map_err(fields::in_row(row))?);
        }
        operations += work.len();
        check_size(0, records.parts.len(), operations)?;
        let separator = times.map_or(Separator::Unknown, |times| times.separator);
        let quantity = quantities.first().map_or(Ok(None), |&row| quantity(row, machines, separator))?;
        let heading = Heading { quantity, ..Heading::default() }.into();
        records.add(name.name()?, Line { row: names.number, operation: None, work, heading });
    }
    fields.report(findings);
    Ok(())
}

/// It may stand in either column of the pair.
fn quantity(row: Row, machines: &Column, separator: Separator) -> Asking<Option<f64>> {
    let amount =
        |entry| fields::amount(Role::Quantity, entry, separator).map_err(fields::without_column_answers);
    row.get(machines.index)
        .or(row.get(machines.index + 1))
        .map(amount)
        .transpose()
        .map_err(fields::in_row(row))
}

/// One machine, or a choice of them.
fn step<'a>(
    fields: &Fields<'_, 'a>,
    row: Row<'a>,
    machines: &Column,
    times: Option<&Column>,
    records: &mut Records<'a>,
) -> Asking<Vec<Work>> {
    // Zeros pad a short route, but a machine 0 takes time.
    let is_padding = |text: &str| text == "0" && matches!(row.text(machines.index + 1), "" | "0");
    let Some(entry) =
        machines.entry(row).filter(|entry| !is_placeholder(entry.text) && !is_padding(entry.text))
    else {
        return Ok(Vec::new());
    };
    let choices = fields.table.lists.machines(entry.name()?).map(|name| records.machine(name)).enumerate();
    let mut work: Vec<Work> =
        choices.map(|(place, machine)| Work { is_choice: place > 0, ..Work::on(machine) }).collect();
    let times = fields.times(row, times.into_iter(), work.len())?;
    work.iter_mut().zip(times).for_each(|(work, time)| work.time = time);
    Ok(work)
}

//! Tables of machines and of demand.

use super::fields::{self, Fields};
use crate::files::{
    grid::{Entry, Row},
    import::{
        Asking, Findings, Role,
        reading::Table,
        records::{Demand, MachineFacts, MachineList},
        values::{marks::Mark, times::Basis, words::is_total},
    },
};

/// Reads each row that names something in the plant, and gives the other names as they are.
fn rows<'a, T>(
    table: &Table<'a>,
    is_known: &dyn Fn(&str) -> bool,
    findings: &mut Findings,
    mut read: impl FnMut(&Fields<'_, 'a>, Row<'a>, &'a str, bool) -> Asking<T>,
) -> Asking<Vec<T>> {
    let fields = Fields::new(table);
    let key = table.index(table.kind.roles()[0]).unwrap_or_default();
    let mut all = Vec::new();
    for (row, entry) in table.body().filter_map(|row| Some((row, row.get(key)?))) {
        let is_listed = table.index(Role::Shared).is_some_and(|column| row.get(column).is_some());
        let is_used = is_known(entry.text) || is_listed;
        let mut take = || {
            if is_used {
                fields::check_width(table, row)?;
            }
            read(&fields, row, entry.calculated()?.text, is_used)
        };
        if is_used || !(is_total(entry.text) || row.is_rule() || entry.text == table.header().text(key)) {
            all.push(take().map_err(fields::in_row(row))?);
        }
    }
    fields.report(findings);
    super::note_hidden_rows(table, findings);
    Ok(all)
}

pub fn machines<'a>(
    table: &Table<'a>,
    is_known: &dyn Fn(&str) -> bool,
    findings: &mut Findings,
) -> Asking<MachineList<'a>> {
    let mut list = MachineList { rows_add_up: table.rows_add_up, ..MachineList::default() };
    list.rows = rows(table, is_known, findings, |fields, row, name, is_used| {
        let named = MachineFacts { row: row.number, name: name.into(), ..MachineFacts::default() };
        if !is_used {
            return Ok(named);
        }
        let optional = |role: Role| fields.optional(row, table.column(role));
        let entry = |role: Role| table.index(role).and_then(|column| row.get(column));
        let capacity = &mut list.capacity;
        capacity.hours = capacity.hours.or(optional(Role::PlantHours)?);
        capacity.utilisation = capacity.utilisation.or(optional(Role::Utilisation)?);
        capacity.balance = capacity.balance.or(optional(Role::Balance)?);
        let count = optional(Role::Count)?;
        let hours = match table.column(Role::Hours) {
            Some(column) if column.unit.seconds == 3600.0 && !row.text(column.index).contains([':', 'h']) => {
                optional(Role::Hours)?
            }
            Some(column) if let Some(entry) = row.get(column.index) => {
                fields.minutes(row, column, entry)?.map(|read| read.0 / 60.0)
            }
            _ => None,
        };
        let is_for_all = table.column(Role::Hours).is_some_and(|column| column.unit.basis == Basis::Whole);
        Ok(MachineFacts {
            cost: fields.required(row, table.column(Role::Cost))?,
            count,
            hours: hours.map(|hours| hours / count.filter(|_| is_for_all).unwrap_or(1.0)),
            length: optional(Role::Length)?,
            shared: table.has(Role::Shared).then(|| {
                entry(Role::Shared)
                    .and_then(|entry| Mark::read(entry.value))
                    .is_some_and(|mark| mark != Mark::Blank)
            }),
            cell: entry(Role::Cell).map(Entry::name).transpose()?,
            ..named
        })
    })?;
    Ok(list)
}

pub fn demand<'a>(
    table: &Table<'a>,
    is_known: &dyn Fn(&str) -> bool,
    findings: &mut Findings,
) -> Asking<Vec<Demand<'a>>> {
    rows(table, is_known, findings, |fields, row, part, is_used| {
        let column = |role: Role| table.column(role).filter(|_| is_used);
        let (quantity, lot) =
            (fields.required(row, column(Role::Quantity))?, fields.optional(row, column(Role::Lot))?);
        Ok(Demand { row: row.number, part, quantity, lot: lot.filter(|&lot| lot > 0.0) })
    })
}

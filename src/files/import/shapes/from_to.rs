//! From-to charts: each amount is a part of two steps.

use indexmap::IndexMap;

use super::fields::{self, Fields};
use crate::{
    files::{
        grid::{Entry, Row},
        import::{
            Answer, Asking, Findings, Role,
            reading::{Matrix, Strip, Table},
            records::{Heading, Line, Records, Work},
            values::words::{among, is_placeholder, is_total},
        },
    },
    model::{Side, check_size},
    text,
};

/// From where, to where, and how much.
type Flow<'a> = (&'a str, &'a str, f64);

pub fn read<'a>(table: &Table<'a>, records: &mut Records<'a>, findings: &mut Findings) -> Asking<()> {
    let fields = Fields::new(table);
    let mut amounts: IndexMap<(&str, &str), (usize, f64)> = IndexMap::new();
    for (place, row) in table.body().enumerate() {
        let flows = match &table.matrix {
            Some(chart) if chart.rows[place] == Strip::Remark => continue,
            Some(chart) => in_chart(table, chart, row),
            None => in_list(&fields, row),
        };
        for (from, to, amount) in flows.map_err(fields::in_row(row))?.into_iter().filter(|flow| flow.2 > 0.0)
        {
            amounts.entry((from, to)).or_insert((row.number, 0.0)).1 += amount;
        }
        check_size(0, amounts.len(), 0)?;
    }
    let staying = text::some_of(amounts.keys().filter(|(from, to)| from == to).map(|ends| ends.0), 3);
    if !staying.is_empty() {
        findings.note(format!("{staying}: what goes from a station to itself is no trip, and is left out"));
    }
    records.are_routes = true;
    for ((from, to), (row, amount)) in amounts.into_iter().filter(|((from, to), _)| from != to) {
        let work = [from, to].map(|station| Work::on(records.machine(station))).to_vec();
        let heading = Heading { quantity: Some(amount), ..Heading::default() }.into();
        records.add(format!("{from} > {to}"), Line { row, operation: None, work, heading });
    }
    if let Some(chart) = &table.matrix {
        let senders = if chart.rows_are == Side::Machines { "row" } else { "column" };
        findings.doubt(format!("each amount comes from the station of its {senders}"), [Answer::Transpose]);
    }
    Ok(())
}

fn in_chart<'a>(table: &Table<'a>, chart: &Matrix, row: Row<'a>) -> Asking<Vec<Flow<'a>>> {
    let Some(own) = chart.labels.and_then(|labels| row.get(labels)) else { return Ok(Vec::new()) };
    let stations = chart.columns.iter().filter(|column| column.1 != Strip::Remark);
    let cells = stations.filter_map(|&(column, _)| row.get(column).zip(table.header().get(column)));
    let filled = cells.filter(|(entry, _)| !is_placeholder(entry.text) && !among(entry.text, "x X"));
    let flow = |(entry, other): (_, Entry<'a>)| {
        let amount =
            fields::amount(Role::Quantity, entry, chart.separator).map_err(fields::without_column_answers)?;
        let (own, other) = (own.name()?, other.name()?);
        Ok(if chart.rows_are == Side::Machines { (own, other, amount) } else { (other, own, amount) })
    };
    filled.map(flow).collect()
}

fn in_list<'a>(fields: &Fields<'_, 'a>, row: Row<'a>) -> Asking<Vec<Flow<'a>>> {
    let mut ends = fields.table.all(Role::Step).filter_map(|column| row.get(column.index));
    let Some((from, to)) = ends.next().zip(ends.next()).filter(|ends| !is_total(ends.0.text)) else {
        return Ok(Vec::new());
    };
    let amount = match fields.table.column(Role::Quantity) {
        None => 1.0,
        column => fields.required(row, column)?.unwrap_or(0.0),
    };
    Ok(vec![(from.name()?, to.name()?, amount)])
}

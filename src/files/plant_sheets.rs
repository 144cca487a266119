//! A plant as tables that read back as the same plant. A column is written only if the plant needs it.

use itertools::Itertools;

use super::report::{Sheet, Value};
use crate::model::{Machine, Operation, Part, Plant, Route};

/// The routings and the machines, as two sheets.
pub(super) fn sheets(plant: &Plant) -> Vec<Sheet> {
    vec![routings(plant), machines(plant)]
}

/// The routings, with the machines to their right unless the routings say all about them.
pub(super) fn one_sheet(plant: &Plant) -> Sheet {
    let mut sheet = routings(plant);
    let used = plant.parts.iter().flat_map(Part::routes).flat_map(Route::steps).flatten();
    let implied =
        used.map(|operation| operation.machine).unique().map(|id| Machine::new(&plant.machines[id].name));
    if plant.machines.iter().cloned().eq(implied) && plant.capacity == Default::default() {
        return sheet;
    }
    let Sheet { mut header, rows, .. } = machines(plant);
    // Programs that read columns by name must still find one `Machine`.
    "Listed machine".clone_into(&mut header[0]);
    let start = sheet.header.len() + 1;
    sheet.header.extend(std::iter::once(String::new()).chain(header));
    sheet.rows.resize(sheet.rows.len().max(rows.len()), Vec::new());
    for (row, beside) in sheet.rows.iter_mut().zip(rows.into_iter().chain(std::iter::repeat(Vec::new()))) {
        row.reserve_exact(sheet.header.len() - row.len());
        row.resize(start, blank());
        row.extend(beside);
        row.resize(sheet.header.len(), blank());
    }
    sheet
}

/// One row of a long routing. A part without steps has one too.
struct Line<'a> {
    part: &'a Part,
    /// These count from 0.
    route: usize,
    step: usize,
    choice: usize,
    operation: Option<Operation>,
}

fn lines(part: &Part) -> impl Iterator<Item = Line<'_>> {
    part.routes().enumerate().flat_map(move |(route, steps)| {
        let operations = steps.steps().enumerate().flat_map(|(step, choices)| {
            choices.enumerate().map(move |(choice, operation)| (step, choice, Some(operation)))
        });
        let filled = operations.pad_using(1, |_| (0, 0, None));
        filled.map(move |(step, choice, operation)| Line { part, route, step, choice, operation })
    })
}

fn routings(plant: &Plant) -> Sheet {
    let any = |has: fn(&Part) -> bool| plant.parts.iter().any(has);
    // With a column of choices, no name is taken for a list of machines.
    let may_be_list = |name: &str| {
        name.contains([',', ';', '|', '/', '[', '{', '(']) || name.contains(" or ") || name.contains(" oder ")
    };
    let has_choices = any(|part| part.routes().any(Route::has_choices))
        || plant.machines.iter().any(|machine| may_be_list(&machine.name));
    let has_times = any(|part| part.routes().any(Route::has_times));
    let is_numbered = |line: &Line| line.part.ordered && line.operation.is_some();
    let columns: [Column<Line>; 10] = [
        ("Part", true, &|line| line.part.name.as_str().into()),
        ("Operation", true, &|line| if is_numbered(line) { (10 * (line.step + 1)).into() } else { blank() }),
        ("Machine", true, &|line| {
            line.operation.map_or("", |done| &plant.machines[done.machine].name).into()
        }),
        ("Quantity", true, &|line| line.part.volume.into()),
        ("Ordered", any(|part| !part.ordered || part.steps().is_empty()), &|line| {
            yes_or_no(line.part.ordered)
        }),
        ("Route option", any(|part| !part.alternatives.is_empty()), &|line| (line.route + 1).into()),
        ("Choice", has_choices, &|line| (line.choice + 1).into()),
        ("Lot size", any(|part| part.lot.is_some()), &|line| number(line.part.lot)),
        ("Setup (min)", has_times, &|line| number(line.operation.map(|done| done.time.setup))),
        ("Run (min)", has_times, &|line| number(line.operation.map(|done| done.time.run))),
    ];
    sheet("Routings", &columns, plant.parts.iter().flat_map(lines))
}

fn machines(plant: &Plant) -> Sheet {
    let any = |has: fn(&Machine) -> bool| plant.machines.iter().any(has);
    let capacity = plant.capacity;
    let columns: [Column<&Machine>; 9] = [
        ("Machine", true, &|machine| machine.name.as_str().into()),
        ("Cost", true, &|machine| number(machine.cost)),
        ("Shared", true, &|machine| yes_or_no(machine.shared)),
        ("Count", any(|machine| machine.count > 1), &|machine| machine.count.into()),
        ("Hours", any(|machine| machine.hours.is_some()), &|machine| number(machine.hours)),
        ("Length", any(|machine| machine.length.is_some()), &|machine| number(machine.length)),
        ("Plant hours", capacity.hours.is_some(), &|_| number(capacity.hours)),
        ("Plant utilisation", capacity.utilisation.is_some(), &|_| number(capacity.utilisation)),
        ("Plant balance", capacity.balance.is_some(), &|_| number(capacity.balance)),
    ];
    sheet("Machines", &columns, plant.machines.iter())
}

/// A header, whether it is needed, and its value in a row.
type Column<'a, Row> = (&'a str, bool, &'a dyn Fn(&Row) -> Value);

fn sheet<Row>(name: &'static str, columns: &[Column<Row>], rows: impl Iterator<Item = Row>) -> Sheet {
    let needed = || columns.iter().filter(|column| column.1);
    let header = needed().map(|column| column.0).collect_vec();
    // A row that grew by itself would keep room to spare, and there may be millions.
    let values = |row: Row| {
        let mut values = Vec::with_capacity(header.len());
        values.extend(needed().map(|column| column.2(&row)));
        values
    };
    Sheet::new(name, &header).with(rows.map(values))
}

fn blank() -> Value {
    "".into()
}

fn number(number: Option<f64>) -> Value {
    number.map_or_else(blank, Value::from)
}

fn yes_or_no(yes: bool) -> Value {
    if yes { "yes" } else { "no" }.into()
}

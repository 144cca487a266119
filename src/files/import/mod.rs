//! Gives meaning to grids, in stages that each know only the one before:
//!
//! ```text
//! grids -> guess -> Reading -> shapes -> Records -> build -> Project
//! ```
//!
//! Only `guess` guesses. What the user has settled is in [`ImportOptions`], and what is still in doubt comes
//! back as a [`Question`].

mod answer;
mod build;
mod guess;
mod options;
mod preview;
mod question;
mod reading;
mod records;
mod role;
mod shapes;
mod stored;
#[cfg(test)]
mod tests;
mod values;

use std::collections::HashSet;

pub(crate) use answer::{Answer, Quantities, Shape};
pub(crate) use options::ImportOptions;
pub(crate) use preview::{Certainty, Preview};
pub(crate) use question::{Asking, Findings, Question};
pub(crate) use role::Role;
pub(super) use values::headers::known_headers;
pub(crate) use values::numbers::Decimal;

use self::reading::{Reading, Table, TableType};
use super::grid::Grid;
use crate::{
    model::{PartId, Plant},
    project::Project,
    text,
};

/// A table that says more about a project's machines or parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Machines,
    Demand,
}

/// The project, and how the table with its routes was taken.
pub(super) fn read(
    grids: &[Grid],
    options: &ImportOptions,
    findings: &mut Findings,
) -> (Preview, Asking<Project>) {
    let (reading, outcome) = guess::guess(grids, options, findings);
    let project = outcome.and_then(|()| project(&reading, options, findings));
    (Preview::of(&reading, project.as_ref().err().and_then(Question::role)), project)
}

fn project(reading: &Reading, options: &ImportOptions, findings: &mut Findings) -> Asking<Project> {
    let table = &reading.routes[0];
    findings.headers = stored::headers(table);
    let mut records = shapes::records(reading, options, findings)?;
    let mut project =
        Project::of(build::plant(&mut records, options, findings).map_err(|question| table.blame(question))?);
    project.period = findings.period;
    let mut counted = HashSet::new();
    for side in &reading.sides {
        let skippable = |question: Question| side.blame(question).or(Answer::Skip(side.name.clone()));
        let parts = add_table(&mut project, side, true, options, findings).map_err(skippable)?;
        if let Some(&again) = parts.iter().find(|&&part| !counted.insert(part)) {
            let text =
                format!("several tables give a quantity for part \"{}\"", project.plant.parts[again].name);
            let rivals = reading.sides.iter().filter(|side| side.kind == TableType::Demand);
            return Err(Question::new(text, rivals.map(|side| Answer::Skip(side.name.clone()))));
        }
    }
    records.facts.rows.retain(|row| project.plant.machines.iter().any(|machine| machine.name == row.name));
    if project.cells.is_none() && !records.facts.rows.is_empty() {
        build::add_machines(&mut project, &records.facts, false, "the same table", findings)?;
    }
    let origins = text::some_of(reading.routes.iter().map(Table::origin), 3);
    findings.notes.insert(0, format!("read as {} ({origins})", table.kind.describe()));
    findings.columns = Some(table.describe_columns()).filter(|_| table.matrix.is_none());
    Ok(project)
}

/// Refuses a column that the user named and no table has used.
pub(super) fn check_named_columns(options: &ImportOptions, findings: &Findings) -> Asking<()> {
    for given @ (role, wanted) in options.columns.iter().filter(|given| given.1 != "none") {
        let reasons = findings.named.iter().filter(|named| named.0 == *given).map(|named| named.1.as_deref());
        if let Some(reasons) = reasons.collect::<Option<Vec<&str>>>() {
            let reason = reasons.first().unwrap_or(&"no table that is read has it");
            let text = format!("column \"{wanted}\" cannot be the {}: {reason}", role.name());
            return Err(Question::new(text, [Answer::no_column(*role)]));
        }
    }
    Ok(())
}

/// Reads a file that was given as a table of machines or of demand.
pub(super) fn add_side(
    project: &mut Project,
    grids: &[Grid],
    side: Side,
    options: &ImportOptions,
    findings: &mut Findings,
) -> Asking<()> {
    let kind = if side == Side::Machines { TableType::Machines } else { TableType::Demand };
    let table = guess::side_table(grids, kind, &names(&project.plant, kind), options, findings)?;
    if table.body().next().is_none() {
        return Err(Question::new("it has no rows below its header", []));
    }
    findings.headers = stored::headers(&table);
    add_table(project, &table, false, options, findings).map(drop)
}

fn names(plant: &Plant, kind: TableType) -> HashSet<&str> {
    match kind {
        TableType::Machines => plant.machines.iter().map(|machine| machine.name.as_str()).collect(),
        _ => plant.parts.iter().map(|part| part.name.as_str()).collect(),
    }
}

/// Returns the parts whose volume it set. Only a table from the routes' own file may put the machines in order,
/// since a project's cells and constraints rely on it.
fn add_table(
    project: &mut Project,
    table: &Table,
    is_own: bool,
    options: &ImportOptions,
    findings: &mut Findings,
) -> Asking<Vec<PartId>> {
    let origin = format!("{} ({})", table.kind.describe(), table.place());
    let known = names(&project.plant, table.kind);
    let is_known = |name: &str| known.contains(name);
    if table.kind == TableType::Demand {
        let rows = shapes::demand(table, &is_known, findings)?;
        let wish = options.quantities.or(table.rows_add_up.then_some(Quantities::Sum));
        return build::add_demand(project, &rows, wish, &origin, findings);
    }
    let list = shapes::machines(table, &is_known, findings)?;
    let is_foreign = list.rows.iter().all(|row| !is_known(&row.name) && row.shared.is_none());
    if is_own && is_foreign && !table.has(Role::Cost) {
        findings.note(format!("ignored {origin}, since none of them is in the routes"));
    } else {
        build::add_machines(project, &list, is_own, &origin, findings)?;
    }
    Ok(Vec::new())
}

/// What a plant comes to, so that a misreading shows at once.
pub(super) fn totals(plant: &Plant) -> String {
    let counts =
        [(plant.machines.len(), "machine"), (plant.parts.len(), "part"), (plant.operations(), "operation")];
    let volume: f64 = plant.parts.iter().map(|part| part.volume).sum();
    format!(
        "{}, total volume {}",
        counts.map(|(count, noun)| text::count(count, noun)).join(", "),
        text::amount(volume)
    )
}

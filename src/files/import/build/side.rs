//! Lays what is known about machines and demand over a project.

use std::collections::HashMap;

use indexmap::IndexMap;
use itertools::Itertools;

use super::revisions;
use crate::{
    error::{Result, refuse},
    files::import::{
        Asking, Findings, Quantities, Question,
        records::{Demand, MachineFacts, MachineList},
    },
    model::{Cell, Cells, MachineId, PartId, Plant, check_count, check_positive},
    project::Project,
    text,
};

/// Sorts rows by what they name in the plant. Says which name nothing, and asks if all do.
fn matched<'r, T, Id: Copy + Eq + std::hash::Hash>(
    rows: &'r [T],
    (noun, name): (&str, impl Fn(&T) -> &str),
    known: &HashMap<&str, Id>,
    findings: &mut Findings,
) -> Asking<IndexMap<Id, Vec<&'r T>>> {
    let (mut given, mut strangers) = (IndexMap::<Id, Vec<&T>>::new(), Vec::new());
    for row in rows {
        match known.get(name(row)) {
            Some(&id) => given.entry(id).or_default().push(row),
            None => strangers.push(name(row)),
        }
    }
    let strangers = text::some_of(strangers.into_iter().unique(), 3);
    if given.is_empty() && !strangers.is_empty() {
        let text =
            format!("none of its {noun}s ({strangers}) is in the routes; check for lost leading zeros");
        return Err(Question::new(text, []));
    }
    if !strangers.is_empty() {
        findings.note(format!("not in the routes, so left out: {strangers}"));
    }
    Ok(given)
}

/// Returns the parts whose volume it set.
pub fn add_demand(
    project: &mut Project,
    rows: &[Demand],
    wish: Option<Quantities>,
    origin: &str,
    findings: &mut Findings,
) -> Asking<Vec<PartId>> {
    let known = project.plant.parts.iter_enumerated().map(|(id, part)| (part.name.as_str(), id)).collect();
    let given = matched(rows, ("part", |row| row.part), &known, findings)?;
    let (plant, mut counted) = (project.plant_mut(), Vec::new());
    for (&id, rows) in &given {
        let part = &mut plant.parts[id];
        let quantities = rows.iter().filter_map(|row| Some((row.row, row.quantity?))).collect_vec();
        part.volume = revisions::volume(&part.name, &quantities, false, wish)?.unwrap_or(part.volume);
        part.lot = rows
            .iter()
            .find_map(|row| row.lot)
            .map(|lot| check_positive("the lot", lot))
            .transpose()?
            .or(part.lot);
        counted.extend((!quantities.is_empty()).then_some(id));
    }
    let (what, count) = if counted.is_empty() { ("lot", given.len()) } else { ("quantity", counted.len()) };
    let added = if wish == Some(Quantities::Sum) && given.values().any(|rows| rows.len() > 1) {
        ", each part's rows added up"
    } else {
        ""
    };
    findings.note(format!(
        "took the {what} of {count} of {} from {origin}{added}",
        text::count(plant.parts.len(), "part")
    ));
    Ok(counted)
}

/// A list with a `Shared` column is the plant's own, as `convert` writes it: it may have idle machines, and with
/// `reorder` it fixes their order. Any other list adds none, as they would count as voids.
pub fn add_machines(
    project: &mut Project,
    list: &MachineList,
    reorder: bool,
    origin: &str,
    findings: &mut Findings,
) -> Asking<()> {
    if list.rows.iter().any(|row| row.shared.is_some()) {
        take_list(project.plant_mut(), list, reorder)?;
        project.complete_groupings();
    }
    let known =
        project.plant.machines.iter_enumerated().map(|(id, machine)| (machine.name.as_str(), id)).collect();
    let given = matched(&list.rows, ("machine", |row| &row.name), &known, findings)?;
    for (&id, rows) in &given {
        apply(project, id, rows, list.rows_add_up)
            .map_err(|error| error.at(format!("row {}", rows[0].row)))?;
    }
    list.capacity.check()?;
    let (own, listed) = (&mut project.plant_mut().capacity, list.capacity);
    (own.hours, own.utilisation, own.balance) =
        (listed.hours.or(own.hours), listed.utilisation.or(own.utilisation), listed.balance.or(own.balance));
    project.complete_groupings();
    let has = |has: fn(&MachineFacts) -> bool| given.values().flatten().any(|row| has(row));
    let adds_copies = list.rows_add_up && given.values().any(|rows| rows.len() > 1);
    let facts = [
        ("cost", has(|row| row.cost.is_some())),
        ("count", has(|row| row.count.is_some()) || adds_copies),
        ("hours", has(|row| row.hours.is_some())),
        ("length", has(|row| row.length.is_some())),
        ("cell", has(|row| row.cell.is_some())),
    ];
    let taken = facts.into_iter().filter(|fact| fact.1).map(|fact| fact.0).join(", ");
    if !taken.is_empty() {
        findings.note(format!(
            "took the {taken} of {} of {} from {origin}",
            given.len(),
            text::count(project.plant.machines.len(), "machine")
        ));
    }
    if facts[4].1 {
        let cells = layout(&project.plant, &given)?;
        findings.note(format!("today's layout has {}", text::count(cells.count(), "cell")));
        // Where today's layout is kept apart, the stored cells are a proposal, and stay.
        if project.kept_today().is_some() {
            project.keep_as_today(cells)
        } else {
            _ = project.replace_cells(Some(cells), false)
        }
    }
    Ok(())
}

fn apply(project: &mut Project, id: MachineId, rows: &[&MachineFacts], rows_add_up: bool) -> Result<()> {
    let name = &rows[0].name;
    let agreed = |what: &str, value: fn(&MachineFacts) -> Option<f64>| {
        let mut given = rows.iter().filter_map(|row| Some((row.row, value(row)?)));
        let Some((_, first)) = given.next() else { return Ok(None) };
        match given.find(|other| other.1 != first) {
            // Copies that differ are planned as their mean.
            Some(_) if rows_add_up => {
                let values = rows.iter().filter_map(|row| value(row)).collect_vec();
                Ok(Some(values.iter().sum::<f64>() / values.len() as f64))
            }
            Some((row, _)) => refuse!("row {row} gives {name} another {what}; keep one"),
            None => Ok(Some(first)),
        }
    };
    let count = match rows {
        [_, _, ..] if rows_add_up => Some(rows.iter().map(|row| row.count.unwrap_or(1.0)).sum()),
        _ => agreed("count", |row| row.count)?,
    };
    let positive =
        |what: &str, value: Option<f64>| value.map(|value| check_positive(what, value)).transpose();
    let machine = &mut project.plant_mut().machines[id];
    machine.cost = agreed("cost", |row| row.cost)?.or(machine.cost);
    machine.hours = positive("hours", agreed("number of hours", |row| row.hours)?)?.or(machine.hours);
    machine.length = positive("length", agreed("length", |row| row.length)?)?.or(machine.length);
    machine.shared = rows[0].shared.unwrap_or(machine.shared);
    count.map_or(Ok(()), |count| project.set_count(id, check_count(count)?))
}

fn take_list(plant: &mut Plant, list: &MachineList, reorder: bool) -> Result<()> {
    let mut order: Vec<MachineId> = Vec::new();
    for name in list.rows.iter().filter(|row| row.shared.is_some()).map(|row| &row.name).unique() {
        let known = plant.machines.position(|machine| machine.name == *name);
        order.push(known.unwrap_or_else(|| plant.add_machine(name)));
        crate::model::check_size(plant.machines.len(), 0, 0)?;
    }
    let order = order.into_iter().chain(plant.machines.indices()).unique().collect_vec();
    if reorder && !order.is_sorted() {
        let new_id: HashMap<MachineId, MachineId> =
            order.iter().copied().zip((0..).map(MachineId::new)).collect();
        plant.machines = order.iter().map(|&old| plant.machines[old].clone()).collect();
        plant.parts.iter_mut().for_each(|part| part.map_machines(|old| Some(new_id[&old])));
    }
    Ok(())
}

/// Each row puts its copies in its cell. Copies that no row places stand with the first of their kind.
fn layout(plant: &Plant, given: &IndexMap<MachineId, Vec<&MachineFacts>>) -> Result<Cells> {
    let mut cells: IndexMap<&str, Vec<MachineId>> = IndexMap::new();
    for (&machine, rows) in given {
        let placed =
            rows.iter().filter_map(|row| Some((row.cell?, row.count.unwrap_or(1.0) as usize))).collect_vec();
        let copies = placed.iter().flat_map(|&(cell, count)| std::iter::repeat_n(cell, count));
        let rest = placed.first().into_iter().flat_map(|first| std::iter::repeat(first.0));
        copies
            .chain(rest)
            .take(plant.machines[machine].count)
            .for_each(|cell| cells.entry(cell).or_default().push(machine));
    }
    Cells::check_count(cells.len())?;
    let cell = |(name, machines): (&str, Vec<MachineId>)| Cell {
        name: name.to_owned(),
        machines,
        ..Cell::default()
    };
    let mut cells = Cells(cells.into_iter().map(cell).collect());
    cells.complete(plant);
    cells.drop_empty();
    Ok(cells)
}

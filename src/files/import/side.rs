//! Tables beside the routes: machines with their prices, and parts with their demand.

use std::collections::HashMap;

use indexmap::IndexMap;
use itertools::Itertools;

use super::{
    ImportOptions, Role, headers,
    layout::{Layout, Table},
    marks::Mark,
    numbers::Amounts,
    revisions,
};
use crate::{
    error::{Result, refuse},
    model::{MachineId, PartId, Plant, check_size},
    text,
};

pub(super) fn add(
    layout: &Layout,
    plant: &mut Plant,
    options: &ImportOptions,
    notes: &mut Vec<String>,
) -> Result<()> {
    let (key, value) = if layout.table == Table::Machines {
        (Role::Machine, Role::Cost)
    } else {
        (Role::Part, Role::Quantity)
    };
    let (Some(names), Some(values)) = (layout.column(key)?, layout.column(value)?) else {
        refuse!("no {0} column is known; name it with --column {0}=HEADER", key.name());
    };
    if layout.has(Role::Shared) && key == Role::Machine {
        // A separate file may belong to a project, whose cells and constraints rely on the order.
        list_machines(layout, names, options.machines.is_none(), plant)?;
    }
    let known: HashMap<String, usize> = match key {
        Role::Machine => plant.machines.iter().map(|machine| machine.name.clone()).zip(0..).collect(),
        _ => plant.parts.iter().map(|part| part.name.clone()).zip(0..).collect(),
    };
    let amounts = Amounts::new(layout.body().filter_map(|row| row.get(values)), layout, options);
    let mut given: IndexMap<usize, Vec<(usize, f64)>> = IndexMap::new();
    let mut strangers: Vec<&str> = Vec::new();
    for row in layout.body().filter(|row| row.get(names).is_some()) {
        match (known.get(row.text(names)), row.get(values)) {
            (Some(_), _)
                if layout.grid.sheet.is_none() && row.last().column > layout.header.last().column =>
            {
                refuse!(
                    "row {}: \"{}\" stands beyond the last column; put quotes around a value that holds the separator",
                    row.number,
                    row.last().text
                )
            }
            (Some(&index), Some(entry)) => {
                let amount = amounts
                    .read(&format!("the {}", value.name()), entry)
                    .map_err(|error| row.blame(error))?;
                given.entry(index).or_default().push((row.number, amount));
            }
            (None, _) if !headers::is_total(row.text(names)) => strangers.push(row.text(names)),
            _ => {}
        }
    }
    if given.is_empty() && strangers.is_empty() && layout.grid.sheet.is_none() {
        refuse!("it has no rows with both a {} and a {}", key.name(), value.name());
    }
    if given.is_empty() && !strangers.is_empty() {
        refuse!(
            "none of its {}s ({}) is in the routes; check for lost leading zeros",
            key.name(),
            text::some_of(&strangers, 3)
        );
    }
    for (&index, rows) in &given {
        if key == Role::Part {
            let part = &mut plant.parts[PartId::new(index)];
            part.volume = revisions::volume(&part.name, rows, false, options)?.unwrap_or(part.volume);
        } else if let Some((row, _)) = rows.iter().find(|other| other.1 != rows[0].1) {
            refuse!(
                "rows {} and {row} give {} different costs; keep one",
                rows[0].0,
                plant.machines[index].name
            );
        } else {
            plant.machines[index].cost = Some(rows[0].1);
        }
    }
    let counts = format!("{} of {}", given.len(), text::count(known.len(), key.name()));
    notes.push(format!(
        "took the {} of {counts} from {} ({})",
        value.name(),
        layout.describe(),
        layout.grid.origin
    ));
    notes.extend(
        (!strangers.is_empty())
            .then(|| format!("not in the routes, so left out: {}", text::some_of(strangers, 3))),
    );
    Ok(())
}

/// A table with a `Shared` column is the plant's own list, as `convert` writes it: it fixes the order of
/// the machines and may have idle ones. A plain price list adds none, as they would count as voids.
fn list_machines(layout: &Layout, names: usize, reorder: bool, plant: &mut Plant) -> Result<()> {
    let shared = layout.column(Role::Shared)?.unwrap_or(names);
    let mut order: Vec<MachineId> = Vec::new();
    for row in layout.body().filter(|row| {
        row.get(names).is_some() && (row.get(shared).is_some() || !headers::is_total(row.text(names)))
    }) {
        let name = row.text(names);
        let machine = plant
            .machines
            .position(|machine| machine.name == name)
            .unwrap_or_else(|| plant.add_machine(name));
        check_size(plant.machines.len(), 0, 0)?;
        plant.machines[machine].shared = Mark::read(row.text(shared)).is_some_and(|mark| mark != Mark::Blank);
        order.push(machine);
    }
    if reorder {
        let order = order.into_iter().chain(plant.machines.indices()).unique().collect_vec();
        let new_id: HashMap<MachineId, MachineId> =
            order.iter().copied().zip((0..).map(MachineId::new)).collect();
        plant.machines = order.iter().map(|&old| plant.machines[old].clone()).collect();
        plant.parts.iter_mut().for_each(|part| part.map_machines(|step| Some(new_id[&step])));
    }
    Ok(())
}

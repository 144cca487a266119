//! From a project to its text.

use toml::Spanned;

use super::{
    Amount, CellEntry, ConstraintsEntry, Document, FORMAT, MachineEntry, Name, PartEntry, SnapshotEntry,
};
use crate::{
    error::{Error, Result},
    model::{Cell, Cells, Constraints, MachineId, Plant},
    project::Project,
};

pub(crate) fn write(project: &Project) -> Result<String> {
    let plant = &project.plant;
    let machines = plant.machines.iter().map(|machine| MachineEntry {
        name: unplaced(machine.name.clone()),
        cost: machine.cost.map(Amount).map(unplaced),
        shared: machine.shared,
    });
    let parts = plant.parts.iter().map(|part| PartEntry {
        name: unplaced(part.name.clone()),
        volume: (part.volume != 1.0).then(|| unplaced(Amount(part.volume))),
        route: part.ordered.then(|| plant.machine_names(&part.steps)),
        machines: (!part.ordered).then(|| plant.machine_names(&part.steps)),
    });
    let Constraints { cells, max_cells, min_machines, max_machines, allow_residual, ref together, ref apart } =
        project.constraints;
    let [together, apart] =
        [together, apart].map(|lists| lists.iter().map(|list| names(plant, list)).collect());
    let snapshots = project.snapshots.iter();
    let document = Document {
        format: FORMAT,
        name: plant.name.clone(),
        formed: project.formed,
        machine: machines.collect(),
        part: parts.collect(),
        constraints: ConstraintsEntry {
            cells,
            max_cells,
            min_machines,
            max_machines,
            together,
            apart,
            allow_residual,
        },
        cell: project.cells.as_ref().map_or(Vec::new(), |cells| entries(plant, cells)),
        planner: project.planning.clone(),
        run: project.settings.clone(),
        snapshot: snapshots
            .map(|kept| SnapshotEntry { name: kept.name.clone(), cell: entries(plant, &kept.cells) })
            .collect(),
    };
    let body = toml::to_string(&document)
        .map_err(|cause| Error::System(format!("cannot write the project: {cause}")))?;
    Ok(project.comments.iter().flat_map(|comment| [comment, "\n"]).chain([body.as_str()]).collect())
}

fn unplaced<T>(value: T) -> Spanned<T> {
    Spanned::new(0..0, value)
}

fn names(plant: &Plant, machines: &[MachineId]) -> Vec<Name> {
    plant.machine_names(machines).into_iter().map(unplaced).collect()
}

fn entries(plant: &Plant, cells: &Cells) -> Vec<CellEntry> {
    let entry = |cell: &Cell| CellEntry {
        name: Some(unplaced(cell.name.clone())),
        machines: names(plant, &cell.machines),
        parts: plant.part_names(&cell.parts).into_iter().map(unplaced).collect(),
        space: cell.space,
        force: names(plant, &cell.forced),
        forbid: names(plant, &cell.forbidden),
    };
    cells.iter().map(entry).collect()
}

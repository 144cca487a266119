//! A layout by name, as JSON and the library give it.

use serde::Serialize;

use super::{Layout, Line};
use crate::{
    methods::Status,
    model::{Cells, MachineId, Place, Plant},
};

/// Where cells and machines stand. It serialises to the layout's keys in the JSON of `cellform layout`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FloorPlan {
    /// Optimal when every line and the grid are proven, given the cells and their pins.
    pub status: Status,
    /// One for each cell that has machines.
    pub lines: Vec<NamedLine>,
    /// The places of those cells.
    pub grid: NamedGrid,
}

/// One cell's machines in a row.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NamedLine {
    /// The cell's name.
    pub cell: String,
    /// Each type once, from the start of the line. Its copies stand side by side.
    pub machines: Vec<String>,
    /// Flow times the distance between the centres of machines; under flow, also from the start and to the end.
    pub travel: f64,
    /// The flow that runs towards the start.
    pub backtracking: f64,
    proven: bool,
}

/// Cells in rows and columns of equal places.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NamedGrid {
    /// Flow times the rows and columns between two places.
    pub travel: f64,
    /// In the order of the lines.
    pub places: Vec<NamedPlace>,
    /// Under flow, where the shared machines stand. Otherwise they are left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shared: Option<Vec<NamedSharedPlace>>,
    rows: usize,
    columns: usize,
    proven: bool,
}

/// Where a cell stands on the grid.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NamedPlace {
    /// The cell's name.
    pub cell: String,
    /// Counted from 1.
    pub row: usize,
    /// Counted from 1.
    pub column: usize,
    pinned: bool,
}

/// Where a shared machine stands on the grid.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NamedSharedPlace {
    /// The machine's name.
    pub machine: String,
    /// Counted from 1.
    pub row: usize,
    /// Counted from 1.
    pub column: usize,
}

impl FloorPlan {
    pub(crate) fn new(plant: &Plant, cells: &Cells, layout: &Layout) -> Self {
        let line = |line: &Line| NamedLine {
            cell: cells[line.cell].name.clone(),
            machines: plant.machine_names(&line.machines),
            travel: line.travel,
            backtracking: line.backtracking,
            proven: line.proven,
        };
        let place = |line: &Line| NamedPlace {
            cell: cells[line.cell].name.clone(),
            row: line.place.row + 1,
            column: line.place.column + 1,
            pinned: cells[line.cell].siting.pinned,
        };
        let shared = |&(machine, place): &(MachineId, Place)| NamedSharedPlace {
            machine: plant.machines[machine].name.clone(),
            row: place.row + 1,
            column: place.column + 1,
        };
        let Layout { travel, rows, columns, proven, .. } = *layout;
        Self {
            status: layout.status(),
            lines: layout.lines.iter().map(line).collect(),
            grid: NamedGrid {
                travel,
                places: layout.lines.iter().map(place).collect(),
                shared: layout.has_ends().then(|| layout.shared.iter().map(shared).collect()),
                rows,
                columns,
                proven,
            },
        }
    }
}

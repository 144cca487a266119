//! Paths and loads by name.

use serde::{Deserialize, Serialize};

use crate::model::{Cells, Plant, Routing, Station, Unit};

/// One way in which some of a part's volume is made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedPath {
    /// The part's name.
    pub part: String,
    /// Which of its routes it follows; 0 is the usual one.
    pub route: usize,
    /// The share of the part's volume, above 0 and at most 1.
    pub share: f64,
    /// Without the steps on shared machines.
    pub steps: Vec<NamedStep>,
}

/// Where one step of a path is done.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedStep {
    /// The machine's name.
    pub machine: String,
    /// The cell's name.
    pub cell: String,
}

/// The work that the copies of a machine in one cell are given.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedLoad {
    /// `None` for a shared machine.
    pub cell: Option<String>,
    /// The machine's name.
    pub machine: String,
    /// How many stand there.
    pub copies: usize,
    /// The work of them all, in `unit`.
    pub hours: f64,
    /// The most that they may be given, in `unit`; `None` if there is no limit.
    pub available: Option<f64>,
    /// The work as a share of the hours that may be planned, if those are known. Above 1 the plant owns too few.
    pub load: Option<f64>,
    /// The work as a share of their real hours.
    #[serde(default)]
    pub busy: Option<f64>,
    /// A lot's mean hours in their queue, where lead time was simulated.
    #[serde(default)]
    pub wait: Option<f64>,
    /// `hours`, or `pieces` where there are no times.
    pub unit: String,
}

pub(super) fn paths(plant: &Plant, cells: &Cells, routing: &Routing) -> Vec<NamedPath> {
    let step = |(machine, cell): Station| NamedStep {
        machine: plant.machines[machine].name.clone(),
        cell: cells[cell].name.clone(),
    };
    let paths = routing.paths.iter().map(|path| NamedPath {
        part: plant.parts[path.part].name.clone(),
        route: path.route,
        share: path.share,
        steps: path.stations().map(step).collect(),
    });
    paths.collect()
}

pub(super) fn loads(plant: &Plant, cells: &Cells, routing: &Routing) -> Vec<NamedLoad> {
    let loads = routing.loads.iter().map(|load| NamedLoad {
        cell: load.cell.map(|cell| cells[cell].name.clone()),
        machine: plant.machines[load.machine].name.clone(),
        copies: load.copies,
        hours: load.work,
        available: load.limit,
        load: load.of_available(),
        busy: load.busy(),
        wait: None,
        unit: Unit::name(load.unit).to_owned(),
    });
    loads.collect()
}

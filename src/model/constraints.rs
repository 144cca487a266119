//! What a grouping must respect.

use itertools::Itertools;

use super::{Cell, CellId, Cells, Hosts, MachineId, Objective, Plant};
use crate::{
    error::{Result, bad_input, refuse},
    text,
};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Constraints {
    pub cells: Option<usize>,
    pub max_cells: Option<usize>,
    pub min_machines: Option<usize>,
    pub max_machines: Option<usize>,
    pub together: Vec<Vec<MachineId>>,
    pub apart: Vec<Vec<MachineId>>,
    pub allow_residual: bool,
}

/// The constraints that are a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limit {
    Cells,
    MaxCells,
    MinMachines,
    MaxMachines,
}

impl Limit {
    pub const ALL: [Self; 4] = [Self::Cells, Self::MaxCells, Self::MinMachines, Self::MaxMachines];

    pub fn name(self) -> &'static str {
        ["cells", "max_cells", "min_machines", "max_machines"][self as usize]
    }

    pub fn of(self, constraints: &Constraints) -> Option<usize> {
        [constraints.cells, constraints.max_cells, constraints.min_machines, constraints.max_machines]
            [self as usize]
    }

    pub fn of_mut(self, constraints: &mut Constraints) -> &mut Option<usize> {
        match self {
            Self::Cells => &mut constraints.cells,
            Self::MaxCells => &mut constraints.max_cells,
            Self::MinMachines => &mut constraints.min_machines,
            Self::MaxMachines => &mut constraints.max_machines,
        }
    }

    pub fn parse(self, typed: &str) -> Result<usize> {
        let number = typed.trim().parse().ok().filter(|number| (1..=MOST_LIMIT).contains(number));
        number.ok_or_else(|| {
            bad_input!(
                "{} cannot be \"{typed}\"; it takes a whole number from 1 to {MOST_LIMIT}",
                self.name()
            )
        })
    }
}

/// Far beyond any plant, and small enough to multiply.
const MOST_LIMIT: usize = 1_000_000;

impl Constraints {
    /// Refuses values that mean nothing. Contradictions are for the methods to find.
    pub fn check(&self) -> Result<()> {
        for limit in Limit::ALL {
            limit.of(self).map(|value| limit.parse(&value.to_string())).transpose()?;
        }
        if self.together.iter().chain(&self.apart).any(|machines| machines.len() < 2) {
            refuse!("together and apart each need at least two different machines");
        }
        Ok(())
    }

    /// Whether one cell holding the whole plant would be allowed.
    pub fn allow_one_cell(&self, plant: &Plant) -> bool {
        let placed = |machines: &[MachineId]| machines.iter().filter(|&&m| !plant.machines[m].shared).count();
        self.cells.is_none()
            && self.max_machines.is_none()
            && self.apart.iter().all(|machines| placed(machines) < 2)
    }

    /// Whether together or apart name this machine.
    pub fn names(&self, machine: MachineId) -> bool {
        self.together.iter().chain(&self.apart).flatten().contains(&machine)
    }

    /// Whether each cell needs both machines and parts.
    pub fn forbid_residual(&self, objective: Objective) -> bool {
        !objective.follows_routes() && !self.allow_residual
    }

    /// One sentence for each constraint that these cells break.
    pub fn violations(&self, plant: &Plant, cells: &Cells, objective: Objective) -> Vec<String> {
        let mut broken = Vec::new();
        let formed = text::count(cells.count(), "cell");
        if let Some(wanted) = self.cells.filter(|&wanted| wanted != cells.count()) {
            broken.push(format!("{formed}, not {wanted}"));
        }
        if let Some(most) = self.max_cells.filter(|&most| cells.count() > most) {
            broken.push(format!("{formed}, more than {most}"));
        }
        for cell in cells.iter().filter(|cell| !cell.is_idle()) {
            let size = cell.machines.len();
            let has = format!("{} has {}", cell.name, text::count(size, "machine"));
            if let Some(least) = self.min_machines.filter(|&least| (1..least).contains(&size)) {
                broken.push(format!("{has}, fewer than {least}"));
            }
            if let Some(most) = self.max_machines.filter(|&most| size > most) {
                broken.push(format!("{has}, more than {most}"));
            }
            if self.forbid_residual(objective) && (size == 0 || cell.parts.is_empty()) {
                let lacking = if size == 0 { "machines" } else { "parts" };
                broken.push(format!("{} has no {lacking}", cell.name));
            }
        }
        let (hosts, is_flexible) = (Hosts::new(plant, cells), plant.is_flexible());
        let names = |machines: &[MachineId]| plant.machine_names(machines).join(", ");
        for machines in &self.together {
            let placed = machines.iter().copied().filter(|&m| !plant.machines[m].shared).collect_vec();
            // Format 1 asks only that some cell hold them all, as a bought copy may stand on its own.
            let owns_some = |cell: &Cell| {
                let owned = cell.owned();
                placed.iter().any(|machine| owned.contains(machine))
            };
            let is_split = |cell: CellId| hosts.lacking(cell, &placed) > 0;
            if cells.indices().all(is_split)
                || is_flexible && cells.iter_enumerated().any(|(id, cell)| is_split(id) && owns_some(cell))
            {
                broken.push(format!("{} are not together", names(machines)));
            }
        }
        for machines in &self.apart {
            if !machines.iter().flat_map(|&machine| hosts.of(machine)).all_unique() {
                broken.push(format!("{} are not apart", names(machines)));
            }
        }
        broken
    }
}

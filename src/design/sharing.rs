//! Which machines a design for moves takes out of the cells.

use std::sync::Arc;

use itertools::Itertools;

use super::{DesignOptions, Designer, usual_size};
use crate::{
    error::Result,
    model::{MachineId, Problem, Side},
};

/// Cells that make this share of the volume by themselves need no machine taken out of them.
const SELF_CONTAINED: f64 = 0.85;

impl Designer<'_> {
    /// Takes out, busiest first, the machines that most parts visit and that have too few copies to spread,
    /// until the cells hold their parts. Returns each with the share of the parts that visit it.
    pub(super) fn share(&mut self) -> Result<Vec<(MachineId, f64)>> {
        let mut shared = Vec::new();
        loop {
            let Problem { plant, constraints, matrix, objective, .. } = &self.problem;
            let size = constraints.max_machines.unwrap_or(usual_size(plant));
            let cells = constraints.cells.unwrap_or(self.copies().div_ceil(size).max(2));
            let visits = matrix
                .vectors(Side::Machines)
                .iter()
                .map(|parts| parts.len() as f64 / plant.parts.len() as f64);

            // On a dense little matrix, most parts visit most machines; those are the plant, not its services.
            let stands_out = (1.75 * matrix.density()).max(0.5);
            let candidates = plant
                .cell_machines()
                .filter(|machine| !self.problem.idle.contains(machine))
                .zip(visits)
                .filter(|&(machine, visits)| {
                    visits > stands_out
                        && (plant.machines[machine].count as f64) < visits * cells as f64
                        && !constraints.names(machine)
                });
            let Some((machine, visits)) = candidates.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            if self
                .look_at(Some(size), 8)
                .is_ok_and(|size| size.solution.measures.in_one_cell >= SELF_CONTAINED)
            {
                break;
            }
            let mut plant = Arc::clone(plant);
            Arc::make_mut(&mut plant).machines[machine].shared = true;
            self.problem = self.problem.varied(plant, constraints.clone(), *objective)?;
            shared.push((machine, visits));
        }
        Ok(shared)
    }

    pub(super) fn sharing_reason(&self, chosen: &[(MachineId, f64)], brief: DesignOptions) -> String {
        let machines = &self.problem.plant.machines;
        let given = machines
            .iter_enumerated()
            .filter(|(id, machine)| machine.shared && chosen.iter().all(|own| own.0 != *id));
        let given = given.map(|(_, machine)| &machine.name).join(", ");
        let chosen = chosen
            .iter()
            .map(|&(id, visits)| format!("{} ({:.0}%)", machines[id].name, 100.0 * visits))
            .join(", ");
        let reason = "most parts visit them, and they have too few copies to stand in each cell";
        match (given.is_empty(), chosen.is_empty()) {
            (true, true) if brief.may_share => "none: the cells can hold what most parts visit".to_owned(),
            (true, true) => "none, as given".to_owned(),
            (false, true) => format!("{given}, as given"),
            (true, false) => format!("{chosen}: {reason}"),
            (false, false) => format!("{given}, as given; and {chosen}: {reason}"),
        }
    }
}

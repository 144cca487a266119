//! For the riggers and the planners: which machine goes where, in which order, and which orders belong in a cell.

use itertools::Itertools;

use super::{Report, Sheet, Value, proposal::Proposal};
use crate::{
    answer::gains,
    design::{Conversion, Stage},
    lead_time::{Effort, LeadTimes},
    model::{CellId, Hosts, MachineId},
    text,
};

/// Each takes about half a second to simulate; later stages keep their estimates.
const MOST_SIMULATED: usize = 5;

/// The way from today to the proposal.
pub(super) struct Steps {
    pub relocations: Sheet,
    /// Each with its lead time beside today's, if there is one.
    pub stages: Vec<(Stage, Option<LeadTimes>)>,
}

impl Report<'_> {
    pub(super) fn steps(&self, proposal: &Proposal) -> Steps {
        let (plant, today, cells) =
            (&self.project.plant, &self.today.baseline.cells, &proposal.solution.cells);
        let conversion = Conversion::new(plant, today, cells);
        let stages = conversion.stages(self.problem, &proposal.solution);
        let turn = |cell: CellId| stages.iter().position(|stage| stage.cell == cell).unwrap_or(stages.len());
        let rows = conversion.relocations.iter().sorted_by_key(|moved| turn(moved.to)).map(|moved| {
            vec![
                (turn(moved.to) + 1).into(),
                moved.name(plant).into(),
                today[moved.from].name.as_str().into(),
                cells[moved.to].name.as_str().into(),
            ]
        });
        let relocations = Sheet::new("Machines to move", &["Step", "Machine", "From", "To"]).with(rows);
        let timed = |(index, stage): (usize, Stage)| {
            let times = match &proposal.times {
                Ok(times) if stage.solution.cells == *cells => Ok(times.clone()),
                Ok(_) if index >= MOST_SIMULATED => {
                    LeadTimes::estimated(plant, self.today.routings(plant, &stage.solution))
                }
                _ => self.today.lead_times(
                    plant,
                    &stage.solution,
                    (Effort::Brief, self.project.seed()),
                    &self.control,
                ),
            };
            (stage, times.ok())
        };
        Steps { relocations, stages: stages.into_iter().enumerate().map(timed).collect() }
    }
}

impl Steps {
    pub fn order(&self, proposal: &Proposal) -> Sheet {
        let rows = self.stages.iter().zip(1_usize..).map(|((stage, times), step)| {
            vec![
                step.into(),
                proposal.solution.cells[stage.cell].name.as_str().into(),
                stage.machines_moved.into(),
                stage.solution.measures.all_moves.into(),
                Value::or_blank(times.as_ref().map(|times| gains::hours(&times.proposed))),
            ]
        });
        Sheet::new(
            "Order of building",
            &["Step", "Build", "Machines moved", "All moves then", "Lead time then"],
        )
        .with(rows)
    }
}

impl Proposal<'_> {
    /// Which new orders belong in a cell, by their machines, and how well that describes the present ones.
    pub fn rule(&self, id: CellId) -> String {
        let (plant, cells, routing) = (self.proposed.plant, &self.proposed.cells, &self.proposed.routing);
        let (hosts, cell) = (Hosts::new(plant, cells), &cells[id]);
        let names = |machines: &[MachineId]| plant.machine_names(machines).join(", ");
        let (own, common): (Vec<MachineId>, Vec<MachineId>) =
            cell.types().partition(|&machine| hosts.of(machine).len() == 1);
        let fits = |part| {
            cells
                .iter_enumerated()
                .map(|(other, _)| (hosts.lacking(other, &plant.column(part)), other))
                .collect_vec()
        };
        let is_best = |fits: &[(usize, CellId)]| fits.iter().all(|fit| fit.0 >= fits[id.index()].0);
        let family = routing.family(cells, Some(id));
        let volume = |parts: &mut dyn Iterator<Item = &crate::model::PartId>| {
            parts.map(|&part| plant.parts[part].volume).sum::<f64>()
        };
        let (all, kept) =
            (volume(&mut family.iter()), volume(&mut family.iter().filter(|&&part| is_best(&fits(part)))));
        let sentences = [
            Some(format!("An order belongs here if no other area has more of the machines on its route. Here stand: {}.", names(&cell.types().collect_vec()))),
            (!own.is_empty() && !common.is_empty()).then(|| format!("Only here: {}.", names(&own))),
            (!common.is_empty()).then(|| "If two areas have as many, take the one with less work waiting at the order's first machine.".to_owned()),
            (all > 0.0).then(|| format!("That rule fits {} of the pieces listed below.", text::percent(kept / all))),
        ];
        sentences.into_iter().flatten().join(" ")
    }
}

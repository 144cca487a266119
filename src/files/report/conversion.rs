//! For the riggers and the planners: which machine goes where, in which order, and which orders belong in a cell.

use itertools::Itertools;

use super::{Report, Sheet, Value, proposal::Proposal};
use crate::{
    answer::gains,
    design::BuildOrder,
    model::{CellId, Hosts, MachineId, PartId},
    text,
};

impl Report<'_> {
    pub(super) fn machines_to_move(&self, proposal: &Proposal) -> Sheet {
        let (plant, today) = (&self.project.plant, &self.today.baseline.cells);
        let BuildOrder { relocations, cells, .. } = self.build_order(&proposal.solution);
        let rows = cells.iter().zip(1_usize..).flat_map(|(&cell, step)| {
            relocations.iter().filter(move |moved| moved.to == cell).map(move |moved| {
                vec![
                    step.into(),
                    moved.name(plant).into(),
                    today[moved.from].name.as_str().into(),
                    proposal.solution.cells[cell].name.as_str().into(),
                ]
            })
        });
        Sheet::new("Machines to move", &["Step", "Machine", "From", "To"]).with(rows)
    }

    pub(super) fn order_of_building(&self, proposal: &Proposal) -> Sheet {
        let rows = self.build_order(&proposal.solution).stages.iter().zip(1_usize..).map(|(stage, step)| {
            vec![
                step.into(),
                proposal.solution.cells[stage.cell].name.as_str().into(),
                stage.machines_moved.into(),
                Value::Count(stage.all_moves),
                Value::or_blank(stage.time.as_ref().map(gains::hours)),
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
        let volume = |parts: &mut dyn Iterator<Item = &PartId>| {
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

//! Buying by the score of the objective flow, where a copy may pay by shortening a queue.

mod changes;
mod outcome;
mod rows;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use outcome::FlowOutcome;
pub(super) use outcome::plan;
pub(super) use search::{explore, score};

use super::{frontier::Candidate, outcome::shifted, problem::PurchaseProblem};
use crate::{
    lead_time::LeadTime,
    methods::{
        flow,
        placing::{Placement, Shift},
        tidied,
    },
    model::{Cells, Path, Plant, Routing},
};

/// What some cells come to, on the paths chosen under flow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Figures {
    pub score: f64,
    /// The papers' intercell moves.
    pub moves: f64,
    pub all_moves: f64,
    /// Lead time, estimated; infinite if a queue grows without end. `None` without times or hours.
    pub hours: Option<f64>,
}

fn measured(plant: &Plant, cells: &Cells) -> (Routing, Figures) {
    let (routing, score) = flow::routing(plant, cells);
    let hours = LeadTime::estimated(plant, &routing).map(|time| time.hours().unwrap_or(f64::INFINITY));
    let figures = Figures {
        score,
        moves: routing.moves(plant),
        all_moves: Path::all_moves_of(plant, &routing.paths),
        hours,
    };
    (routing, figures)
}

/// The cells with a plan carried out. New cells do not tell which copies are bought.
fn cells_after(problem: &PurchaseProblem, plan: &Candidate) -> Cells {
    match plan.placement.as_ref().filter(|_| problem.regroups) {
        // Tidying is for moves, and would shift the copies that only shorten a queue.
        Some(placement) if problem.weighs_queues() => flow::named(&problem.plant, placement),
        Some(placement) => tidied(&problem.plant, &problem.constraints, placement.to_cells(&problem.plant)),
        None => shifted(&problem.cells, &plan.shifts),
    }
}

fn placement_after(placement: &Placement, shifts: &[Shift]) -> Placement {
    let mut after = placement.clone();
    shifts.iter().for_each(|&shift| after.apply(shift));
    after
}

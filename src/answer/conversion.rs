//! The way from today's layout to a design, by name.

use serde::{Deserialize, Serialize};

use super::Answer;
use crate::{
    design::{BuildOrder, Size},
    lead_time::LeadTime,
    model::Cells,
};

/// One machine that leaves its place of today.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedRelocation {
    /// Its type.
    pub machine: String,
    /// Its own name, if it was pooled with others.
    pub member: Option<String>,
    /// Where it stands today.
    pub from: String,
    /// The cell that it goes to.
    pub to: String,
}

/// The floor after one more cell is built.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct NamedStage {
    pub cell: String,
    pub machines_moved: usize,
    pub all_moves: f64,
    pub lead_time: Option<f64>,
    /// Whether the lead time is simulated, and not an estimate.
    #[serde(default)]
    pub simulated: bool,
}

impl Answer {
    pub(super) fn add_conversion(
        &mut self,
        Size { problem, solution }: &Size,
        today: &Cells,
        order: &BuildOrder,
    ) {
        let (plant, cells) = (&problem.plant, &solution.cells);
        let relocations = order.relocations.iter().map(|moved| NamedRelocation {
            machine: plant.machines[moved.machine].name.clone(),
            member: moved.member.clone(),
            from: today[moved.from].name.clone(),
            to: cells[moved.to].name.clone(),
        });
        self.relocations = Some(relocations.collect());
        let stages = order.stages.iter().map(|stage| NamedStage {
            cell: cells[stage.cell].name.clone(),
            machines_moved: stage.machines_moved,
            all_moves: stage.all_moves,
            lead_time: stage.time.as_ref().and_then(LeadTime::hours),
            simulated: stage.time.as_ref().is_some_and(|time| time.sample.is_some()),
        });
        self.build_order = stages.collect();
    }
}

//! The score of the objective flow: lead time and all moves, each against a department for each type.

use super::{Clock, Network};
use crate::model::{Cells, LeadTimeKey, Measures, Path, Plant, Routing};

/// What an hour of lead time and a move each add to the score.
#[derive(Debug, Clone)]
pub(crate) struct Scale {
    /// With any overtime. `None` where lead time is unknown or has no weight.
    pub clock: Option<Clock>,
    pub per_hour: f64,
    pub per_move: f64,
}

impl Scale {
    pub fn of(plant: &Plant) -> Self {
        let weight = plant.lead_time.get(LeadTimeKey::LeadWeight);
        let departments = Cells::departments(plant);
        let routing = Routing::usual(plant, &departments);
        let clock = Clock::of(plant).ok().filter(|_| weight > 0.0).map(|clock| clock.with_overtime(plant));
        let hours = clock
            .as_ref()
            .map(|clock| Network::new(plant, clock, plant.lead_time, &routing).finite_estimate());
        let moves = Measures::routed(plant, &departments, Some(&routing)).all_moves;
        let per = |weight: f64, whole: f64| if whole > 0.0 { weight / whole } else { weight };
        Self {
            per_hour: hours.map_or(0.0, |hours| per(weight, hours)),
            per_move: per(if clock.is_some() { 1.0 - weight } else { 1.0 }, moves),
            clock,
        }
    }

    /// With lead time estimated.
    pub fn score(&self, plant: &Plant, routing: &Routing) -> f64 {
        let network = self.clock.as_ref().map(|clock| Network::new(plant, clock, plant.lead_time, routing));
        let moves = Path::all_moves_of(plant, &routing.paths);
        self.per_hour * network.map_or(0.0, |network| network.finite_estimate()) + self.per_move * moves
    }
}

//! How a design shares out its time limit.

use std::time::Duration;

use crate::methods::{Control, Recipe};

/// A design is wanted at once. A proof gets this long, unless the user grants more.
pub(super) const BRIEF_PROOF: Duration = Duration::from_millis(1000);
/// The same for a pilot, whose search and proof are one run.
pub(super) const BRIEF_PILOT: Duration = Duration::from_millis(1300);

/// When each phase must end. What one leaves unused goes to the next.
#[derive(Debug, Clone)]
pub(crate) struct Deadlines {
    pub(super) survey: Control,
    pub(super) search: Control,
    pub(super) trade_off: Control,
    pub simulation: Control,
    pub build_order: Control,
}

impl Deadlines {
    /// The last twentieth is for writing the answer.
    pub(super) fn with_lead_time(recipe: &Recipe, control: &Control) -> Self {
        Self::at([0.3, 0.65, 0.75, 0.85, 0.95], recipe, control)
    }

    /// A proof can use all the time there is.
    pub(super) fn without_lead_time(recipe: &Recipe, control: &Control) -> Self {
        Self::at([0.7, 1.0, 1.0, 1.0, 1.0], recipe, control)
    }

    /// It has neither sizes to survey nor a trade-off.
    pub(super) fn of_pilot(recipe: &Recipe, control: &Control) -> Self {
        Self::at([0.0, 0.7, 0.7, 0.85, 0.95], recipe, control)
    }

    /// At these shares of the time limit, from now.
    fn at(shares: [f64; 5], recipe: &Recipe, control: &Control) -> Self {
        let [survey, search, trade_off, simulation, build_order] =
            shares.map(|share| control.within(recipe.time_limit.mul_f64(share)));
        Self { survey, search, trade_off, simulation, build_order }
    }
}

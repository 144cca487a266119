//! What the search and the proof optimise. This is their only look at the problem's objective.

use std::cmp::Ordering;

use crate::model::{Objective, Problem};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Criterion {
    Efficacy,
    Moves,
}

impl Criterion {
    pub fn of(problem: &Problem) -> Self {
        match problem.objective {
            Objective::Efficacy => Self::Efficacy,
            // Flow has a search of its own, which comes here for the fewest moves to start from.
            Objective::Moves | Objective::Flow => Self::Moves,
        }
    }

    /// The value that no grouping can beat.
    pub fn ideal(self) -> f64 {
        match self {
            Self::Efficacy => 1.0,
            Self::Moves => 0.0,
        }
    }

    pub fn better_first(self, a: f64, b: f64) -> Ordering {
        match self {
            Self::Efficacy => b.total_cmp(&a),
            Self::Moves => a.total_cmp(&b),
        }
    }

    /// The price of a void when the criterion stands at `value`: Dinkelbach's parameter.
    pub fn lambda(self, value: f64) -> f64 {
        match self {
            Self::Efficacy => value,
            Self::Moves => 0.0,
        }
    }

    /// Whether it matters which cell each part is given. Moves follow from the machines alone.
    pub fn assigns_parts(self) -> bool {
        self == Self::Efficacy
    }
}

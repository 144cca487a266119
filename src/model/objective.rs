//! What a grouping is judged by. Code elsewhere asks these questions and does not compare objectives, so that a
//! new one cannot take a wrong branch.

use serde::{Deserialize, Serialize};

use super::Measures;
use crate::text;

/// What a grouping is judged by.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// Grouping efficacy, maximised.
    #[default]
    Efficacy,
    /// Intercell moves weighted by volume, minimised.
    Moves,
    /// Lead time and all moves, each against a department for each type of machine; minimised.
    Flow,
}

impl Objective {
    pub(crate) const ALL: [Self; 3] = [Self::Efficacy, Self::Moves, Self::Flow];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|objective| objective.name().eq_ignore_ascii_case(name))
    }

    /// Whether it judges where the parts really go, with each copy placed by itself. If not, it judges the matrix:
    /// each type once, and each part in a family.
    pub(crate) fn follows_routes(self) -> bool {
        match self {
            Self::Efficacy => false,
            Self::Moves | Self::Flow => true,
        }
    }

    /// Whether queues have a say in the cells and the paths.
    pub(crate) fn weighs_lead_time(self) -> bool {
        match self {
            Self::Efficacy | Self::Moves => false,
            Self::Flow => true,
        }
    }

    /// The value that nothing can beat.
    pub(crate) fn ideal(self) -> f64 {
        match self {
            Self::Efficacy => 1.0,
            Self::Moves | Self::Flow => 0.0,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Efficacy => "efficacy",
            Self::Moves => "moves",
            Self::Flow => "flow",
        }
    }

    pub(crate) fn value(self, measures: &Measures) -> f64 {
        match self {
            Self::Efficacy => measures.efficacy,
            Self::Moves => measures.moves,
            Self::Flow => measures.score.unwrap_or(f64::INFINITY),
        }
    }

    /// The value with the sign that makes more better.
    pub(crate) fn merit(self, measures: &Measures) -> f64 {
        match self {
            Self::Efficacy => measures.efficacy,
            Self::Moves | Self::Flow => -self.value(measures),
        }
    }

    pub(crate) fn show(self, value: f64) -> String {
        match self {
            Self::Efficacy => text::percent(value),
            Self::Moves => text::whole(value),
            Self::Flow => format!("{value:.3}"),
        }
    }
}

//! Quick scores of placements that differ by a few copies, for a search that may also buy them.

use super::{
    COARSE_GRAIN,
    annealing::{ADAPTING_HEAT, Annealer},
    assignment::{Assignment, Limits},
    fewest_of_all_moves,
    instance::FlowInstance,
};
use crate::{
    methods::{
        Control,
        placing::{Placement, PlacementRules},
    },
    model::{Cells, Path, Plant},
};

/// Enough for coarse shares to settle.
const PASSES: usize = 4;

/// What the drafts of one plant share.
pub(crate) struct Drafter<'a>(FlowInstance<'a>);

/// A placement with coarse paths. Its score ranks changes; what is reported comes from [`super::routing`].
#[derive(Clone)]
pub(crate) struct Draft<'a>(Assignment<'a>);

impl<'a> Drafter<'a> {
    pub fn new(plant: &'a Plant) -> Self {
        Self(FlowInstance::new(plant))
    }

    /// With this many empty cells after them.
    pub fn draft(&self, cells: &Cells, empty: usize) -> Draft<'_> {
        let plant = self.0.plant;
        let placement = Placement::of_cells(plant, cells).with_cells(cells.len() + empty);
        let paths = fewest_of_all_moves(plant, cells);
        Draft(Assignment::new(&self.0, placement, &paths, COARSE_GRAIN, Limits::Priced)).settled()
    }
}

impl Draft<'_> {
    pub fn placement(&self) -> &Placement {
        &self.0.placement
    }

    pub fn score(&self) -> f64 {
        self.0.cost
    }

    /// The part of the score that is lead time.
    pub fn lead_time(&self) -> f64 {
        let FlowInstance { plant, scale, .. } = self.0.instance;
        self.score() - scale.per_move * Path::all_moves_of(plant, &self.paths())
    }

    /// The part of the score that is waiting.
    pub fn queues(&self) -> f64 {
        self.0.sites.iter().flatten().map(|site| site.cost).sum()
    }

    pub fn paths(&self) -> Vec<Path> {
        self.0.paths()
    }

    /// With each part that the change touches rerouted once. Every type must keep a copy.
    pub fn with(&self, placement: &Placement) -> Self {
        let mut changed = self.0.clone();
        _ = changed.try_placement(placement, f64::INFINITY);
        Self(changed)
    }

    /// With all parts rerouted until they stay.
    pub fn settled(mut self) -> Self {
        self.0.equilibrate(PASSES);
        self
    }

    /// The same copies after a short annealing, which keeps the rules if this draft does.
    pub fn regrouped(self, rules: &PlacementRules, seed: u64, effort: f64, control: &Control) -> Self {
        let owned = self.placement().machines().map(|machine| self.placement().total(machine)).collect();
        let rules = PlacementRules { owned, budget: 0.0, ..rules.clone() };
        Self(Annealer::new(rules, vec![self.0], seed, effort, ADAPTING_HEAT).finished(control))
    }
}

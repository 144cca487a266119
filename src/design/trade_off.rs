//! Moves against lead time: the cells that other weights would choose.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::Size;
use crate::{
    error::Result,
    lead_time::{Clock, Scale},
    methods::{self, Control, Solution},
    model::{LeadTimeKey, Plant, Problem},
};

/// Near either end the other aim still counts a little, which keeps the cells sensible.
const WEIGHTS: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];

/// By rising weight, with `chosen` among them. Each other is a short search from its cells.
pub(crate) fn around(chosen: &Size, seed: u64, control: &Control) -> Result<Vec<Size>> {
    let Problem { plant, constraints, objective, .. } = &*chosen.problem;
    if Clock::of(plant).is_err() || !chosen.solution.violations.is_empty() {
        return Ok(Vec::new());
    }
    let at_weight = |&weight: &f64| {
        let plant =
            Plant { lead_time: plant.lead_time.with(LeadTimeKey::LeadWeight, weight), ..Plant::clone(plant) };
        let problem = chosen.problem.varied(Arc::new(plant), constraints.clone(), *objective)?;
        let cells = methods::adapt(&problem, std::slice::from_ref(&chosen.solution.cells), seed, control)?;
        Ok(Size { solution: Solution::formed(&problem, cells), problem: Arc::new(problem) })
    };
    let others = WEIGHTS.par_iter().filter(|&&weight| (weight - chosen.lead_weight()).abs() > 0.05);
    let found: Vec<Size> = others.map(at_weight).collect::<Result<_>>()?;
    // A short search may miss what a neighbouring weight has found.
    let best_known = |own: &Size| {
        let (plant, scale) = (&own.problem.plant, Scale::of(&own.problem.plant));
        let scores = found.iter().map(|other| (scale.score(plant, other.solution.routing(plant)), other));
        let best = scores.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(own, |best| best.1);
        let solution = Solution::formed(&own.problem, best.solution.cells.clone());
        if solution.beats(&own.solution, &own.problem) {
            Size { solution, ..own.clone() }
        } else {
            own.clone()
        }
    };
    let points: Vec<Size> = found.par_iter().map(best_known).collect();
    Ok(points
        .into_iter()
        .chain([chosen.clone()])
        .sorted_by(|a, b| a.lead_weight().total_cmp(&b.lead_weight()))
        .collect())
}

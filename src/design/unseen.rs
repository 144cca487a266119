//! Will it last? Cells fit the orders that they were designed on. Where those are one-offs, next period's are others,
//! so the same design is made on half of them and measured on the rest: two-fold cross-validation.

use std::sync::Arc;

use super::{SURVEY_EFFORT, pilot::design_pilot};
use crate::{
    methods::{self, Control, Recipe, Solution},
    model::{Cells, Constraints, Measures, Plant, Problem},
};

/// With fewer, a half says nothing.
const LEAST_PARTS: usize = 20;

/// The share of all moves that is saved against today.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Unseen {
    /// On the orders that the cells were designed on.
    pub saving_seen: f64,
    pub saving_unseen: f64,
}

/// Every other part, for half of the period.
fn half(plant: &Plant, first: usize) -> Arc<Plant> {
    let mut half =
        Plant { parts: plant.parts.iter().skip(first).step_by(2).cloned().collect(), ..plant.clone() };
    let hours = half.machines.iter_mut().map(|machine| &mut machine.hours).chain([&mut half.capacity.hours]);
    hours.flatten().for_each(|hours| *hours /= 2.0);
    Arc::new(half)
}

/// For cells like these: a pilot, or a whole floor under the problem's constraints. `None` unless most parts are made
/// in a single lot.
pub(crate) fn unseen(
    problem: &Problem,
    today: &Cells,
    cells: &Cells,
    seed: u64,
    control: &Control,
) -> Option<Unseen> {
    let Problem { plant, constraints, objective, .. } = problem;
    let one_offs = plant.parts.iter().filter(|part| part.lots() <= 1.0).count();
    (objective.follows_routes() && plant.parts.len() >= LEAST_PARTS && 2 * one_offs > plant.parts.len())
        .then_some(())?;
    let recipe = Recipe { objective: *objective, seed, ..Recipe::default() }.searching(SURVEY_EFFORT);
    let pilots = cells.pilots();
    let largest = pilots.clone().map(|cell| cell.machines.len()).max().or(constraints.max_machines);
    let fold = |first: usize| {
        let constraints = Constraints { max_machines: largest, ..constraints.clone() };
        let [seen, other] = [first, 1 - first]
            .map(|first| problem.varied(half(plant, first), constraints.clone(), *objective).ok());
        let (seen, other) = (seen?, other?);
        let designed = match pilots.clone().count() {
            0 => methods::solve(&seen, &recipe, control).ok()?,
            count => design_pilot(&seen, (&today.rehomed(&seen.plant), count), (&recipe, false), control)
                .ok()?
                .best()
                .solution
                .clone(),
        };
        let measured = Solution::score(&other, designed.cells.rehomed(&other.plant));
        let before = |half: &Problem| Measures::of(&half.plant, &today.rehomed(&half.plant)).all_moves;
        Some([designed.measures.all_moves, before(&seen), measured.measures.all_moves, before(&other)])
    };
    let (a, b) = rayon::join(|| fold(0), || fold(1));
    let (a, b) = (a?, b?);
    let saving =
        |at: usize| Some(1.0 - (a[at] + b[at]) / (a[at + 1] + b[at + 1])).filter(|saving| saving.is_finite());
    (!control.stopped()).then_some(Unseen { saving_seen: saving(0)?, saving_unseen: saving(2)? })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{model::Objective, testing::plant};

    #[test]
    fn cells_fitted_to_one_half_save_nothing_on_orders_unlike_it() {
        let savings = |pair: &str| {
            let plant = Arc::new(plant(&[pair; 6].join(" | ")));
            let constraints = Constraints { max_machines: Some(2), ..Constraints::default() };
            let (today, problem) =
                (Cells::departments(&plant), Problem::new(plant, constraints, Objective::Moves).unwrap());
            unseen(&problem, &today, &today, 1, &Control::default())
                .map(|found| (found.saving_seen, found.saving_unseen))
        };
        assert_eq!(savings("A>B | A>C | C>D | B>D"), Some((1.0, 0.0)));
        assert_eq!(savings("A>B | A>B | C>D | C>D"), Some((1.0, 1.0)));
    }
}

//! A design of one or two cells, for a plant that would rather try one first.

use std::sync::Arc;

use super::{
    Design, LARGEST_SIZE, Size,
    deadlines::{BRIEF_PILOT, Deadlines},
};
use crate::{
    error::Result,
    methods::{self, Control, Recipe, Solution, Status},
    model::{Cells, Constraints, Limit, Problem},
    text,
};

/// At most `count` cells taken out of `today`. Unless it is `patient`, a proof gets about a second.
pub(crate) fn design_pilot(
    problem: &Problem,
    (today, count): (&Cells, usize),
    (recipe, patient): (&Recipe, bool),
    control: &Control,
) -> Result<Design> {
    let (plant, given) = (&problem.plant, &problem.constraints);
    let copies = plant.copies().count();
    let most = given.max_machines.unwrap_or(LARGEST_SIZE.max(given.min_machines.unwrap_or(0)));
    let count = [given.cells, given.max_cells].into_iter().flatten().fold(count.min(copies), usize::min);
    let for_new = Constraints { max_machines: Some(most), cells: None, max_cells: None, ..given.clone() };
    let deadlines = Deadlines::of_pilot(recipe, control);
    let control = if patient || problem.objective.weighs_lead_time() {
        deadlines.search.clone()
    } else {
        deadlines.search.within(BRIEF_PILOT)
    };
    let found = methods::pilot(
        &Problem::new(Arc::clone(plant), for_new, problem.objective)?,
        today,
        count,
        recipe,
        &control,
    )?;
    let problem = problem.varied(Arc::clone(plant), kept_by(problem, &found.cells), problem.objective)?;
    let mut solution = Solution::formed(&problem, found.cells);
    solution.bound = if found.is_proven { Some(solution.measures.moves) } else { found.bound };
    solution.status = if found.is_proven { Status::Optimal } else { solution.status };
    solution.stop = control.reason().filter(|_| !found.is_proven).unwrap_or(solution.stop);
    let aim = format!(
        "the best {} by {}, with every other machine left standing",
        text::count_if_several(count, "pilot cell"),
        problem.objective.name()
    );
    let size = format!(
        "at most {} a new cell{}",
        text::count(most, "machine"),
        if given.max_machines.is_some() { ", as given" } else { ", as larger ones are hard to run" }
    );
    let pilot = Some(solution.cells.iter().take(found.new).map(|cell| cell.name.clone()).collect());
    let sizes = vec![Size { problem: Arc::new(problem), solution }];
    let choices = vec![("aim", aim), ("size", size)];
    Ok(Design { sizes, chosen: 0, trade_off: Vec::new(), pilot, choices, deadlines })
}

/// Those of the constraints that the whole floor keeps. The others were meant for the new cells alone.
fn kept_by(problem: &Problem, cells: &Cells) -> Constraints {
    let (given, mut kept) = (&problem.constraints, Constraints::default());
    let mut keep = |add: &dyn Fn(&mut Constraints)| {
        let mut more = kept.clone();
        add(&mut more);
        if more.violations(&problem.plant, cells, problem.objective).is_empty() {
            kept = more;
        }
    };
    Limit::ALL.into_iter().for_each(|limit| keep(&|more| *limit.of_mut(more) = limit.of(given)));
    given.together.iter().for_each(|list| keep(&|more| more.together.push(list.clone())));
    given.apart.iter().for_each(|list| keep(&|more| more.apart.push(list.clone())));
    Constraints { allow_residual: given.allow_residual, ..kept }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use super::*;
    use crate::{
        model::{Cell, Objective},
        testing::{any_shop, close, seeded},
    };

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn a_pilot_is_the_best_cell_that_enumeration_finds(plant in any_shop(4, 5), for_flow: bool) {
            let (today, objective) = (Cells::departments(&plant), if for_flow { Objective::Flow } else { Objective::Moves });
            let constraints = Constraints { max_machines: Some(3), ..Constraints::default() };
            let problem = Problem::new(Arc::new(plant.clone()), constraints, objective).unwrap();
            let value = |taken: Vec<_>| {
                let mut cells = today.clone();
                let pilot = cells.push(Cell::default());
                for machine in taken {
                    let from = cells.position(|cell| cell.machines.contains(&machine)).unwrap();
                    cells.move_machine(machine, from, pilot);
                }
                cells.retain(|cell| !cell.machines.is_empty());
                objective.value(&Solution::formed(&problem, cells.rehomed(&plant)).measures)
            };
            let least = (0..=3).flat_map(|size| plant.copies().combinations(size).unique()).map(value).fold(f64::INFINITY, f64::min);
            let recipe = Recipe { objective, ..Recipe::default() };
            let design = design_pilot(&problem, (&today, 1), (&recipe, true), &Control::default()).unwrap();
            let found = &design.best().solution;
            let value = objective.value(&found.measures);
            prop_assert!(found.cells.pilots().count() <= 1 && found.cells.pilots().all(|cell| cell.machines.len() <= 3));
            let is_best = if for_flow { value <= 1.03 * least + 1e-3 } else { found.status == Status::Optimal && close(value, least) };
            prop_assert!(is_best, "{value} against {least}");
        }
    }
}

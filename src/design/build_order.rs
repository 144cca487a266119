//! Which cell to build first, and what the floor comes to after each. The JSON, the text and the reports all show this one.

use std::time::Duration;

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;
use rayon::prelude::*;

use super::conversion::{Conversion, Relocation};
use crate::{
    lead_time::{self, LeadTime},
    methods::{Control, Solution},
    model::{CellId, Cells, Problem},
};

/// With more cells to build, each is not tried at every turn: they go by the flow that they hold.
const MOST_TRIED: usize = 5;
/// Later stages are not measured, as each routes the whole plant.
const MOST_STAGES: usize = 12;
/// Later stages keep their estimates, so that these are simulated long enough.
const MOST_SIMULATED: usize = 4;
/// It gets the first even after a search that used up the time limit, and never more than the second.
const TIME_LIMITS: (Duration, Duration) = (Duration::from_millis(400), Duration::from_secs(5));

/// The floor after one more cell is built.
pub(crate) struct Stage {
    pub cell: CellId,
    /// For this cell alone.
    pub machines_moved: usize,
    pub all_moves: f64,
    /// `None` without times or hours.
    pub time: Option<LeadTime>,
}

pub(crate) struct BuildOrder {
    /// By proposed cell.
    pub relocations: Vec<Relocation>,
    /// Every cell that machines move to, in its turn.
    pub cells: Vec<CellId>,
    /// For the first of those, and for more while there was time.
    pub stages: Vec<Stage>,
}

impl BuildOrder {
    /// From `today` to the `whole` proposal, whose simulated lead time is that of the last stage.
    pub fn new(
        problem: &Problem,
        today: &Cells,
        (whole, whole_time): (&Solution, Option<&LeadTime>),
        seed: u64,
        control: &Control,
    ) -> Self {
        let (plant, control) = (&problem.plant, &control.outlasting(TIME_LIMITS.0).within(TIME_LIMITS.1));
        let conversion = Conversion::new(plant, today, &whole.cells);
        let (cells, floors) = best_first(problem, &conversion, whole, control);
        let unfinished = floors.iter().take(cells.len().saturating_sub(1).min(MOST_SIMULATED));
        let routings = unfinished.map(|floor| &**floor.routing(plant)).collect_vec();
        let simulated = lead_time::simulate_together(plant, &routings, seed, control);
        let stage = |(turn, (&cell, floor)): (usize, (&CellId, &Solution))| {
            let simulated = if turn + 1 == cells.len() { whole_time } else { simulated.get(turn) };
            Stage {
                cell,
                machines_moved: conversion.relocations.iter().filter(|moved| moved.to == cell).count(),
                all_moves: floor.measures.all_moves,
                time: simulated.or_else(|| floor.estimate(plant)).cloned(),
            }
        };
        let stages = cells.iter().zip(&floors).enumerate().map(stage).collect();
        Self { relocations: conversion.relocations, cells, stages }
    }
}

/// At each turn the cell that gains most, and the floors after those that were measured.
fn best_first(
    problem: &Problem,
    conversion: &Conversion,
    whole: &Solution,
    control: &Control,
) -> (Vec<CellId>, Vec<Solution>) {
    let plant = &problem.plant;
    let mut held: IndexVec<CellId, f64> = index_vec![0.0; whole.cells.len()];
    for path in &whole.routing(plant).paths {
        let inside = path.stations().tuple_windows().filter(|(a, b)| a.1 == b.1 && a.0 != b.0);
        inside.for_each(|(station, _)| held[station.1] += path.volume(plant));
    }
    let to_build = conversion.relocations.iter().map(|moved| moved.to).dedup();
    let mut left = to_build.sorted_by(|&a, &b| held[b].total_cmp(&held[a])).collect_vec();
    let tried = if left.len() <= MOST_TRIED { MOST_TRIED } else { 1 };
    let (mut built, mut floors) = (Vec::new(), Vec::new());
    while built.len() < MOST_STAGES && (built.is_empty() || left.len() == 1 || !control.stopped()) {
        let floor = |&cell: &CellId| match left.len() {
            1 => whole.clone(),
            _ => Solution::score(problem, conversion.after(plant, &[&built[..], &[cell]].concat())),
        };
        let cost = |floor: &Solution| floor.measures.score.unwrap_or(floor.measures.all_moves);
        let mut options: Vec<Solution> = left[..tried.min(left.len())].par_iter().map(floor).collect();
        let Some(best) = options.iter().map(cost).position_min_by(f64::total_cmp) else { break };
        built.push(left.remove(best));
        floors.push(options.swap_remove(best));
    }
    ([built, left].concat(), floors)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{
        model::{Constraints, Objective},
        testing::{cells, shop},
    };

    #[test]
    fn what_is_left_of_a_department_stays_and_the_best_cell_is_built_first() {
        let mut plant = shop("L>A | 9: L>B", "L=3");
        plant.machines[0].members = ["L1", "L2", "L3"].map(str::to_owned).into();
        plant.capacity.balance = Some(3.0);
        let (today, proposed) = (Cells::departments(&plant), cells(&plant, "L A | L B | L"));
        let problem = Problem::new(Arc::new(plant), Constraints::default(), Objective::Moves).unwrap();
        let whole = Solution::score(&problem, proposed);
        let order = BuildOrder::new(&problem, &today, (&whole, None), 1, &Control::default());
        let moved = order
            .relocations
            .iter()
            .map(|moved| format!("{} > {}", moved.name(&problem.plant), whole.cells[moved.to].name));
        assert_eq!(moved.collect_vec(), ["L2 (L) > Cell 1", "A > Cell 1", "L3 (L) > Cell 2", "B > Cell 2"]);
        let stages =
            order.stages.iter().map(|stage| (stage.cell.index(), stage.machines_moved, stage.all_moves));
        assert_eq!(stages.collect_vec(), [(1, 2, 1.0), (0, 2, 0.0)]);
    }
}

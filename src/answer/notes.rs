//! What a reader should know beside the figures.

use itertools::Itertools;

use super::findings;
use crate::{
    methods::Solution,
    model::{Advice, Cell, Measures, Pool, Problem, Workload},
    text,
};

/// On how the figures came about.
pub(super) fn caveats(problem: &Problem, solution: &Solution) -> Vec<String> {
    let Problem { plant, constraints, objective, .. } = problem;
    let unordered = plant.has_unordered_parts().then(|| Measures::UNORDERED_NOTE.to_owned());
    let ruled = constraints.together.iter().chain(&constraints.apart).flatten().unique();
    let unbound = ruled
        .map(|&machine| &plant.machines[machine])
        .filter(|machine| machine.shared)
        .map(|machine| format!("{} is shared, so together and apart do not apply to it", machine.name));
    let by_type = solution.recipe.as_ref().filter(|_| plant.is_flexible()).and_then(|recipe| {
        let who = if recipe.is_published() { recipe.info().name } else { objective.name() };
        (recipe.is_published() || !objective.follows_routes()).then(|| {
            format!(
                "{who} sees each type of machine once, on the usual routes, and keeps its copies together"
            )
        })
    });
    let is_dead = |cell: &&Cell| {
        let visits = |&part| plant.route(part).any(|machine| cell.machines.contains(&machine));
        !cell.machines.is_empty() && !cell.parts.is_empty() && !cell.parts.iter().any(visits)
    };
    let dead = solution.cells.iter().filter(is_dead).filter(|_| !objective.follows_routes());
    let dead = listed(dead.map(|cell| &cell.name)).map(|names| {
        format!("never visited by their own parts: {names}. Efficacy gives every cell a part, even one that it cannot make")
    });
    let full = solution.estimate(plant).and_then(|time| findings::saturation(plant, solution, time));
    full.into_iter()
        .chain(unordered)
        .chain(unbound)
        .chain(by_type)
        .chain(dead)
        .chain(Workload::notes(plant))
        .collect()
}

/// What to try next on the command line, if the plant looks like a real one.
pub(super) fn advice(problem: &Problem, solution: &Solution) -> Vec<String> {
    let plant = &problem.plant;
    // Where copies are placed, a machine that most parts visit can stand in most cells.
    let places_copies = problem.places_copies();
    let symptom = Advice::all(problem, &solution.cells)
        .last()
        .filter(|_| !places_copies)
        .map(|advice| advice.symptom(plant));
    let ignores_copies = plant.is_flexible() && !places_copies;
    let design = (symptom.is_some() || ignores_copies)
        .then(|| "for cells that can be built, try `cellform design`".to_owned());
    symptom.into_iter().chain(pooling(problem, "`cellform design --alike auto`").or(design)).collect()
}

/// On machines that the work could do without.
pub(super) fn spare_machines(problem: &Problem) -> Option<String> {
    let plant = &problem.plant;
    let spare = plant.machines.iter().zip(Workload::of_each(plant)).filter_map(|(machine, workload)| {
        let needed = (workload.usual / workload.available?).ceil().max(1.0) as usize;
        (machine.count > needed + 1).then(|| format!("{needed} of the {} {}", machine.count, machine.name))
    });
    listed(spare).map(|spare| {
        format!("by their hours, the work needs only {spare}; the others at most save moves and waiting")
    })
}

fn listed(names: impl Iterator<Item = impl std::fmt::Display>) -> Option<String> {
    Some(text::some_of(names, 4)).filter(|names| !names.is_empty())
}

pub(super) fn pooling(problem: &Problem, command: &str) -> Option<String> {
    let pools = Pool::suggested(&problem.plant);
    let listed = Pool::listed(&pools, 3);
    (!pools.is_empty())
        .then(|| format!("the names suggest copies ({listed}); if they are interchangeable, try {command}"))
}

//! What a reader should know beside the figures.

use itertools::Itertools;

use crate::{
    methods::Solution,
    model::{Advice, Cell, Measures, Objective, Pool, Problem, Workload},
    text,
};

/// On how the figures came about.
pub(super) fn caveats(problem: &Problem, solution: &Solution) -> Vec<String> {
    let Problem { plant, constraints, objective, .. } = problem;
    let unordered = plant.has_unordered_parts().then(|| Measures::UNORDERED_NOTE.to_owned());
    let listed = constraints.together.iter().chain(&constraints.apart).flatten().unique();
    let unbound = listed
        .map(|&machine| &plant.machines[machine])
        .filter(|machine| machine.shared)
        .map(|machine| format!("{} is shared, so together and apart do not apply to it", machine.name));
    let by_type = solution.recipe.as_ref().filter(|_| plant.is_flexible()).and_then(|recipe| {
        let who = if recipe.is_published() { recipe.info().name } else { objective.name() };
        (recipe.is_published() || *objective == Objective::Efficacy).then(|| {
            format!(
                "{who} sees each type of machine once, on the usual routes, and keeps its copies together"
            )
        })
    });
    let is_dead = |cell: &&Cell| {
        let visits = |&part| plant.route(part).any(|machine| cell.machines.contains(&machine));
        !cell.machines.is_empty() && !cell.parts.is_empty() && !cell.parts.iter().any(visits)
    };
    let dead = solution.cells.iter().filter(is_dead).filter(|_| *objective == Objective::Efficacy);
    let dead = Some(text::some_of(dead.map(|cell| &cell.name), 4)).filter(|names| !names.is_empty()).map(|names| {
        format!("never visited by their own parts: {names}. Efficacy gives every cell a part, even one that it cannot make")
    });
    unordered.into_iter().chain(unbound).chain(by_type).chain(dead).chain(Workload::notes(plant)).collect()
}

/// What to try next on the command line, if the plant looks like a real one.
pub(super) fn advice(problem: &Problem, solution: &Solution) -> Vec<String> {
    let plant = &problem.plant;
    let advice = Advice::on(problem, &solution.cells).map(|advice| {
        let flag = if matches!(advice, Advice::Share(..)) { "--shared" } else { "--min-machines 2" };
        format!("you could {} ({flag})", advice.words(plant))
    });
    let ignores_copies = plant.is_flexible() && problem.objective == Objective::Efficacy;
    let design = (advice.is_some() || ignores_copies)
        .then(|| "for cells that can be built, try `cellform design`".to_owned());
    advice.into_iter().chain(pooling(problem, "`cellform design --alike auto`").or(design)).collect()
}

pub(super) fn pooling(problem: &Problem, command: &str) -> Option<String> {
    let pools = Pool::suggested(&problem.plant);
    let listed = Pool::listed(&pools, 3);
    (!pools.is_empty())
        .then(|| format!("the names suggest copies ({listed}); if they are interchangeable, try {command}"))
}

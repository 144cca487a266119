//! From routings to cells that can be built, with no settings: what to share, and how large a cell should be.

use std::{cmp::Ordering, sync::Arc, time::Duration};

use itertools::Itertools;

use crate::{
    error::{Error, Result},
    methods::{self, Control, Recipe, Solution},
    model::{Cells, Constraints, MachineId, Measures, Objective, Plant, Problem, Side},
    text,
};

/// About what a team of operators can run, and overlook.
const USUAL_SIZE: usize = 8;
const LARGEST_SIZE: usize = 10;
/// Cells that make this share of the volume by themselves need no machine taken out of them.
const SELF_CONTAINED: f64 = 0.85;
/// A small plant whose cells make less than this share of the volume by themselves may stay whole.
const SPLITS_WELL: f64 = 0.5;
/// By chance alone, a cell with one more of `n` machines keeps `1 / n` more of the flow. A larger size must
/// gain this much of that to be worth having.
const WORTH_GROWING: f64 = 0.4;
/// Of a full search, for each size that is only looked at.
const SURVEY_EFFORT: f64 = 0.12;
/// A design is wanted at once. The proof gets this long, unless the user grants more.
const BRIEF_PROOF: Duration = Duration::from_millis(1000);

/// What is left to `design`. A size or a number of cells among the constraints is kept in any case.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct DesignOptions {
    pub may_share: bool,
    /// Whether the chosen size is worked on for the recipe's whole time limit.
    pub patient: bool,
}

/// The cells found for one limit on their size.
#[derive(Debug, Clone)]
pub(crate) struct Size {
    pub problem: Arc<Problem>,
    pub solution: Solution,
}

impl Size {
    pub fn max_machines(&self) -> Option<usize> {
        self.problem.constraints.max_machines
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Design {
    /// By rising size. All have the same plant, with its shared machines marked.
    pub sizes: Vec<Size>,
    pub chosen: usize,
    /// What was chosen, and why.
    pub choices: Vec<(&'static str, String)>,
}

impl Design {
    pub fn best(&self) -> &Size {
        &self.sizes[self.chosen]
    }
}

/// The recipe is for the chosen size. The others get a short search.
pub(crate) fn design(
    problem: &Problem,
    recipe: &Recipe,
    brief: DesignOptions,
    control: &Control,
) -> Result<Design> {
    let control = &control.within(recipe.time_limit);
    let mut designer =
        Designer { problem: problem.clone(), recipe, survey: control.within(recipe.time_limit.mul_f64(0.7)) };
    let mut choices = vec![match recipe.objective {
        Objective::Moves => {
            ("aim", "fewest moves between cells, as each costs handling and waiting".to_owned())
        }
        Objective::Efficacy => ("aim", "highest efficacy, as asked".to_owned()),
    }];
    let shared = if brief.may_share { designer.share()? } else { Vec::new() };
    choices.push(("shared", designer.sharing_reason(&shared, brief)));
    let copies = designer.copies();
    let mut sizes = designer.sizes(largest_size(&designer.problem.plant))?;
    // Cutting a flow line in two gives no cell a part of its own.
    if copies <= LARGEST_SIZE && sizes.iter().all(|size| size.solution.measures.in_one_cell < SPLITS_WELL) {
        sizes = designer.sizes(copies)?;
    }
    let (chosen, reason) = designer.choose(&sizes);
    choices.push(("size", reason));
    let size = &mut sizes[chosen];
    let searching = Duration::from_micros(300) * size.problem.instance().stops() as u32;
    let control = if brief.patient { control.clone() } else { control.within(BRIEF_PROOF.max(searching)) };
    size.solution = match methods::solve(&size.problem, recipe, &control) {
        Ok(thorough) if recipe.is_published() || !size.solution.beats(&thorough, &size.problem) => thorough,
        Ok(thorough) => Solution { bound: thorough.bound, stop: thorough.stop, ..size.solution.clone() },
        Err(Error::NoneFound) => size.solution.clone(),
        Err(error) => return Err(error),
    };
    Ok(Design { sizes, chosen, choices })
}

/// Even the largest leaves a second cell something to do.
fn largest_size(plant: &Plant) -> usize {
    (2 * plant.copies().count() / 3).clamp(1, LARGEST_SIZE)
}

pub(crate) fn usual_size(plant: &Plant) -> usize {
    USUAL_SIZE.min(largest_size(plant))
}

struct Designer<'a> {
    problem: Problem,
    recipe: &'a Recipe,
    survey: Control,
}

impl Designer<'_> {
    fn copies(&self) -> usize {
        self.problem.plant.copies().count()
    }

    /// A short search, in one of `turns` equal shares of the time. Cells have two machines or more if they can.
    fn look_at(&self, most: Option<usize>, turns: usize) -> Result<Size> {
        let Problem { plant, constraints, objective, .. } = &self.problem;
        let recipe = self.recipe.searching(SURVEY_EFFORT);
        let with_least = |least: Option<usize>| {
            let constraints = Constraints { max_machines: most, min_machines: least, ..constraints.clone() };
            let problem = self.problem.varied(Arc::clone(plant), constraints, *objective)?;
            let solution = methods::solve(
                &problem,
                &recipe,
                &self.survey.within(self.survey.remaining() / turns as u32),
            )?;
            Ok(Size { problem: Arc::new(problem), solution })
        };
        match with_least(constraints.min_machines.or(Some(2))) {
            Err(Error::Infeasible(_) | Error::NoneFound) if constraints.min_machines.is_none() => {
                with_least(None)
            }
            outcome => outcome,
        }
    }

    /// Takes out, busiest first, the machines that most parts visit and that have too few copies to spread,
    /// until the cells hold their parts. Returns each with the share of the parts that visit it.
    fn share(&mut self) -> Result<Vec<(MachineId, f64)>> {
        let mut shared = Vec::new();
        loop {
            let Problem { plant, constraints, matrix, objective, .. } = &self.problem;
            let size = constraints.max_machines.unwrap_or(usual_size(plant));
            let cells = constraints.cells.unwrap_or(self.copies().div_ceil(size).max(2));
            let visits = matrix
                .vectors(Side::Machines)
                .iter()
                .map(|parts| parts.len() as f64 / plant.parts.len() as f64);

            // On a dense little matrix, most parts visit most machines; those are the plant, not its services.
            let stands_out = (1.75 * matrix.density()).max(0.5);
            let candidates = plant
                .cell_machines()
                .filter(|machine| !self.problem.idle.contains(machine))
                .zip(visits)
                .filter(|&(machine, visits)| {
                    visits > stands_out
                        && (plant.machines[machine].count as f64) < visits * cells as f64
                        && !constraints.names(machine)
                });
            let Some((machine, visits)) = candidates.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            if self
                .look_at(Some(size), 8)
                .is_ok_and(|size| size.solution.measures.in_one_cell >= SELF_CONTAINED)
            {
                break;
            }
            let mut plant = Arc::clone(plant);
            Arc::make_mut(&mut plant).machines[machine].shared = true;
            self.problem = self.problem.varied(plant, constraints.clone(), *objective)?;
            shared.push((machine, visits));
        }
        Ok(shared)
    }

    fn sharing_reason(&self, chosen: &[(MachineId, f64)], brief: DesignOptions) -> String {
        let machines = &self.problem.plant.machines;
        let given = machines
            .iter_enumerated()
            .filter(|(id, machine)| machine.shared && chosen.iter().all(|own| own.0 != *id));
        let given = given.map(|(_, machine)| &machine.name).join(", ");
        let chosen = chosen
            .iter()
            .map(|&(id, visits)| format!("{} ({:.0}%)", machines[id].name, 100.0 * visits))
            .join(", ");
        let reason = "most parts visit them, and they have too few copies to stand in each cell";
        match (given.is_empty(), chosen.is_empty()) {
            (true, true) if brief.may_share => "none: the cells can hold what most parts visit".to_owned(),
            (true, true) => "none, as given".to_owned(),
            (false, true) => format!("{given}, as given"),
            (true, false) => format!("{chosen}: {reason}"),
            (false, false) => format!("{given}, as given; and {chosen}: {reason}"),
        }
    }

    /// The sizes that the constraints allow. If none does, the error is that of the largest.
    fn sizes(&self, largest: usize) -> Result<Vec<Size>> {
        let constraints = &self.problem.constraints;
        let wanted = if let Some(most) = constraints.max_machines {
            vec![most]
        } else {
            let even =
                constraints.cells.or(constraints.max_cells).map_or(0, |cells| self.copies().div_ceil(cells));
            let groups = constraints.together.iter().map(Vec::len);
            let smallest =
                groups.chain(constraints.min_machines).chain([even]).fold(3.min(largest), usize::max);
            let largest = if smallest + 2 > largest && smallest > 3 { smallest + 2 } else { largest };
            let stride = if self.problem.instance().stops() > 5000 { 2 } else { 1 };
            (smallest..=largest).rev().step_by(stride).sorted().collect()
        };
        let (mut sizes, mut refusal): (Vec<Size>, _) = (Vec::new(), Error::NoneFound);
        for (index, &most) in wanted.iter().enumerate() {
            match self.look_at(Some(most), wanted.len() - index) {
                Ok(mut size) => {
                    // What fits a smaller limit fits this one, and a short search may have missed it.
                    let smaller = sizes
                        .last()
                        .filter(|smaller| size.problem.violations(&smaller.solution.cells).is_empty());
                    if let Some(smaller) =
                        smaller.filter(|smaller| !size.solution.beats(&smaller.solution, &size.problem))
                    {
                        size.solution = smaller.solution.clone();
                    }
                    sizes.push(size);
                }
                Err(error) => refusal = error,
            }
        }
        if sizes.is_empty() { Err(refusal) } else { Ok(sizes) }
    }

    fn choose(&self, sizes: &[Size]) -> (usize, String) {
        let most = |size: &Size| size.max_machines().unwrap_or(0);
        let at_most = |size: &Size| format!("at most {} a cell", text::count(most(size), "machine"));
        let plant = &self.problem.plant;
        let scattered = Measures::of(plant, &Cells::departments(plant)).moves;
        let step = WORTH_GROWING * scattered / self.copies() as f64;
        let burden = |size: &Size| match self.problem.objective {
            Objective::Moves => size.solution.measures.moves + step * most(size) as f64,
            Objective::Efficacy => -size.solution.measures.efficacy,
        };
        let may_stay_whole = sizes.last().is_some_and(|size| most(size) >= self.copies());
        let rank =
            |size: &Size| (may_stay_whole && size.solution.measures.in_one_cell < SPLITS_WELL, burden(size));
        let chosen = sizes
            .iter()
            .position_min_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal))
            .unwrap_or(0);
        let (size, moves) = (&sizes[chosen], |size: &Size| size.solution.measures.moves);
        let reason = match (chosen.checked_sub(1).map(|before| &sizes[before]), sizes[chosen + 1..].last()) {
            _ if self.problem.constraints.max_machines.is_some() => ", as given".to_owned(),
            _ if !self.problem.objective.follows_routes() => {
                ": no other size has a higher efficacy".to_owned()
            }
            (None, None) => ": no other size suits so few machines".to_owned(),
            (smaller, larger) => {
                let cost = smaller.map(|smaller| {
                    format!(
                        "cells of {} make {} more moves",
                        most(smaller),
                        text::amount(moves(smaller) - moves(size))
                    )
                });
                let gain = larger.map(|larger| match moves(size) - moves(larger) {
                    gain if gain > 0.0 => {
                        format!("cells of {} save only {}", most(larger), text::amount(gain))
                    }
                    _ => format!("cells of up to {} save no move", most(larger)),
                });
                format!(
                    ": {}, and {}",
                    cost.unwrap_or("smaller ones are hardly cells".to_owned()),
                    gain.unwrap_or("larger ones are hard to run".to_owned())
                )
            }
        };
        (chosen, at_most(size) + &reason)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{plant, sample};

    fn designed(plant: Arc<Plant>, constraints: Constraints) -> Design {
        let problem = Problem::new(plant, constraints, Objective::Moves).unwrap();
        let recipe = Recipe { objective: Objective::Moves, ..Recipe::default() }.searching(0.1);
        design(&problem, &recipe, DesignOptions { may_share: true, patient: true }, &Control::default())
            .unwrap()
    }

    #[test]
    fn it_shares_what_every_part_visits_and_finds_the_natural_size() {
        let routes = "A>B>C>Pack | C>A>Pack | D>E>F>Pack | F>D>Pack | G>H>I>Pack | I>G>Pack";
        let design = designed(Arc::new(plant(routes)), Constraints::default());
        let best = design.best();
        assert!(design.choices[1].1.starts_with("Pack (100%): most parts visit"));
        assert_eq!(
            (best.max_machines(), best.solution.cells.len(), best.solution.measures.moves),
            (Some(3), 3, 0.0)
        );
    }

    #[test]
    fn a_flow_line_stays_whole() {
        let design = designed(Arc::new(plant("3: A>B>C>D>E>F | A>B>C>D>E>F")), Constraints::default());
        assert_eq!((design.best().solution.cells.len(), design.best().solution.measures.moves), (1, 0.0));
    }

    #[test]
    fn a_given_size_or_number_of_cells_holds() {
        let plant = sample("gear-shop").plant;
        let by_size =
            designed(plant.clone(), Constraints { max_machines: Some(5), ..Constraints::default() });
        assert_eq!(
            (by_size.sizes.len(), by_size.choices[2].1.as_str()),
            (1, "at most 5 machines a cell, as given")
        );
        let by_count = designed(plant, Constraints { cells: Some(2), ..Constraints::default() });
        assert!(by_count.sizes.iter().all(|size| size.solution.cells.len() == 2));
    }
}

//! Results by name, as JSON and the library give them.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{
    methods::{Params, Solution, Status, Stop},
    model::{Advice, Measures, Objective, Problem},
    planner::{Market, Plan, PlanMethod},
};

/// A grouping and its measures. It serialises to the JSON of `cellform solve`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    pub(crate) problem: Summary,
    /// The method that formed the cells; `None` for stored cells.
    pub method: Option<String>,
    /// What the grouping is judged by.
    pub objective: Objective,
    pub(crate) seed: Option<u64>,
    pub(crate) params: Params,
    pub(crate) improved: bool,
    /// Whether it is proven optimal, and whether it keeps the constraints.
    pub status: Status,
    /// A proven limit on the objective: no grouping is better.
    pub bound: Option<f64>,
    pub(crate) gap: Option<f64>,
    pub(crate) energy: Option<f64>,
    /// A sentence for each broken constraint.
    pub violations: Vec<String>,
    pub(crate) stop: Stop,
    pub(crate) seconds: Option<f64>,
    /// The cells and their part families.
    pub cells: Vec<NamedCell>,
    /// How good the grouping is.
    pub measures: Measures,
    pub(crate) notes: Vec<String>,
}

/// One cell and its part family.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedCell {
    /// `Cell 1` and so on, unless the project names it.
    pub name: String,
    /// The names of its machines.
    pub machines: Vec<String>,
    /// The names of its parts.
    pub parts: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub name: String,
    pub machines: usize,
    pub parts: usize,
    pub ones: usize,
}

impl Answer {
    pub(crate) fn new(problem: &Problem, solution: &Solution) -> Self {
        let plant = &problem.plant;
        let matrix = &problem.matrix;
        let recipe = solution.recipe.as_ref();
        let cells = solution.cells.iter().map(|cell| NamedCell {
            name: cell.name.clone(),
            machines: plant.machine_names(&cell.machines),
            parts: plant.part_names(&cell.parts),
        });
        let advice = Advice::on(problem, &solution.cells).map(|advice| {
            let flag = if matches!(advice, Advice::Share(..)) { "--shared" } else { "--min-machines 2" };
            format!("you could {} ({flag})", advice.words(plant))
        });
        let unordered = plant.has_unordered_parts().then(|| Measures::UNORDERED_NOTE.to_owned());
        let listed = problem.constraints.together.iter().chain(&problem.constraints.apart).flatten().unique();
        let unbound = listed
            .map(|&machine| &plant.machines[machine])
            .filter(|machine| machine.shared)
            .map(|machine| format!("{} is shared, so together and apart do not apply to it", machine.name));
        let value = problem.objective.value(&solution.measures);
        Self {
            problem: Summary {
                name: plant.name.clone(),
                machines: matrix.rows.len(),
                parts: matrix.columns.len(),
                ones: matrix.ones,
            },
            method: recipe.map(|recipe| recipe.info().name.to_owned()),
            objective: problem.objective,
            seed: recipe.map(|recipe| recipe.seed),
            params: recipe.map(|recipe| recipe.params.clone()).unwrap_or_default(),
            improved: recipe.is_some_and(|recipe| recipe.improve),
            status: solution.status,
            bound: solution.bound,
            gap: solution.bound.map(|bound| (bound - value).abs() / bound.max(value).max(f64::MIN_POSITIVE)),
            energy: solution.energy,
            violations: solution.violations.clone(),
            stop: solution.stop,
            seconds: Some(solution.seconds),
            cells: cells.collect(),
            measures: solution.measures,
            notes: unordered.into_iter().chain(unbound).chain(advice).collect(),
        }
    }

    /// The status in words.
    pub(crate) fn verdict(&self) -> String {
        let cut_short = if self.stop == Stop::TimeLimit { ", stopped at the time limit" } else { "" };
        match (self.status, self.bound.zip(self.gap)) {
            (Status::Optimal, _) => format!("optimal: proven the best possible {}", self.objective.name()),
            (Status::Violated, _) => format!("violated: {}", crate::text::some_of(&self.violations, 5)),
            (Status::Feasible, Some((bound, gap))) => {
                let bound = self.objective.show(bound);
                let gap = crate::text::percent(gap);
                format!("feasible{cut_short}: nothing beats {bound} (gap {gap})")
            }
            (Status::Feasible, None) => format!("feasible{cut_short}: not proven optimal"),
        }
    }
}

/// The JSON of `cellform plan`.
#[derive(Debug, Serialize)]
pub(crate) struct PlanAnswer<'a> {
    method: PlanMethod,
    status: Status,
    bound: Option<f64>,
    budget: Option<f64>,
    cost: f64,
    moves_before: f64,
    moves_after: f64,
    purchases: Vec<Bought<'a>>,
    /// What each group of purchases removes, given the groups before it.
    groups: Vec<Group>,
    frontier: Vec<FrontierPoint>,
    frontier_proven: bool,
    money_binds: bool,
    space_binds: Vec<&'a str>,
    payback: Option<f64>,
    parts: Vec<PartMoves<'a>>,
    /// Before any purchase.
    cells: &'a [NamedCell],
    notes: &'a [String],
}

#[derive(Debug, Serialize)]
struct Bought<'a> {
    machine: &'a str,
    cell: &'a str,
    cost: Option<f64>,
    group: usize,
}

#[derive(Debug, Serialize)]
struct Group {
    cost: f64,
    moves_removed: f64,
    moves_removed_per_cost: Option<f64>,
    total_cost: f64,
    moves_left: f64,
}

#[derive(Debug, Serialize)]
struct FrontierPoint {
    cost: f64,
    moves: f64,
}

#[derive(Debug, Serialize)]
struct PartMoves<'a> {
    part: &'a str,
    moves_before: f64,
    moves_after: f64,
}

impl<'a> PlanAnswer<'a> {
    pub fn new(market: &'a Market, plan: &'a Plan, grouping: &'a Answer) -> Self {
        let purchases = plan.purchases.iter().enumerate().flat_map(|(group, purchase)| {
            purchase.offers.iter().map(move |offer| Bought {
                machine: &market.plant.machines[offer.machine].name,
                cell: &market.cells[offer.cell].name,
                cost: market.price(offer.machine),
                group,
            })
        });
        let groups = plan.purchases.iter().map(|purchase| Group {
            cost: purchase.cost,
            moves_removed: purchase.removes,
            moves_removed_per_cost: (purchase.cost > 0.0).then(|| purchase.removes / purchase.cost),
            total_cost: purchase.total_cost,
            moves_left: purchase.moves_left,
        });
        let parts = plan.parts.iter().map(|moves| PartMoves {
            part: &market.plant.parts[moves.part].name,
            moves_before: moves.before,
            moves_after: moves.after,
        });
        Self {
            method: plan.planning.method.unwrap_or_default(),
            status: plan.status,
            bound: plan.bound,
            budget: plan.planning.budget,
            cost: plan.cost,
            moves_before: plan.moves_before,
            moves_after: plan.moves_after,
            purchases: purchases.collect(),
            groups: groups.collect(),
            frontier: plan.curve[..plan.affordable]
                .iter()
                .map(|&(cost, moves)| FrontierPoint { cost, moves })
                .collect(),
            frontier_proven: plan.curve_proven,
            money_binds: plan.money_binds,
            space_binds: plan.full_cells.iter().map(|&cell| market.cells[cell].name.as_str()).collect(),
            payback: plan.payback(),
            parts: parts.collect(),
            cells: &grouping.cells,
            notes: &plan.notes,
        }
    }
}

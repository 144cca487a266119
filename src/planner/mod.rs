//! Which machines to buy for which cells, under a budget and the free space of each cell.

mod explanation;
mod flow;
mod frontier;
mod greedy;
mod knapsack;
mod lagrangian;
mod outcome;
mod pairwise;
mod partial_plan;
mod placement_model;
mod plain;
mod plan;
mod problem;
mod purchases;
mod relaxation;
mod routed;
mod routed_stage;
#[cfg(test)]
mod routed_tests;
mod subgradient;
mod suggestion;
#[cfg(test)]
mod tests;
mod verdict;
mod walk;

use std::{sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};

pub(crate) use flow::Figures;
pub(crate) use frontier::Frontier;
pub(crate) use plan::Plan;
pub(crate) use problem::{Offer, PurchaseProblem, Relocation};
pub(crate) use purchases::{Purchase, PurchaseTable, parts_text, payback};
pub(crate) use verdict::Verdict;

use self::{placement_model::PlacementModel, walk::Progress};
use crate::{
    error::{Error, Result, refuse},
    methods::Control,
    model::{Cells, Constraints, Objective, Plant, check_amount},
    text,
};

/// The time for ranking a plan's purchases.
pub(crate) const EXPLAINING: Duration = Duration::from_millis(400);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PlanMethod {
    /// The fewest moves, then the lowest cost, with a proof; under flow, the least score found
    #[default]
    Optimal,
    /// Jang, Yoon and Chung's algorithm, two parts at a time
    Pairwise,
}

impl PlanMethod {
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Pairwise => "pairwise",
        }
    }
}

/// Which constraints on the cells a plan must keep as well.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Keep {
    /// None; a plan that breaks one is flagged
    #[default]
    Nothing,
    /// Machines that must be apart stay so
    Apart,
    /// Also the most machines in a cell
    Limits,
}

/// The `[planner]` table of a project.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Planning {
    /// `None` is unlimited.
    pub budget: Option<f64>,
    pub method: Option<PlanMethod>,
    /// What moving one unit between cells costs, for the payback time.
    pub move_cost: Option<f64>,
    /// What moving an owned machine to another cell costs. Without it, none is moved.
    pub relocation_cost: Option<f64>,
    pub keep: Option<Keep>,
    /// Whether the cells are chosen together with the purchases. All constraints then hold.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub regroup: bool,
}

impl Planning {
    pub fn check(&self) -> Result<()> {
        self.budget.map(|budget| check_amount("the budget", budget)).transpose()?;
        self.move_cost.map(|cost| check_amount("the cost of a move", cost)).transpose()?;
        self.relocation_cost.map(|cost| check_amount("the cost of moving a machine", cost)).transpose()?;
        Ok(())
    }

    /// A key of these that format 1 lacks.
    pub fn format_2_key(&self) -> Option<&'static str> {
        let keys = [
            ("relocation_cost", self.relocation_cost.is_some()),
            ("keep", self.keep.is_some()),
            ("regroup", self.regroup),
        ];
        keys.into_iter().find(|key| key.1).map(|key| key.0)
    }

    /// Whether what is known of the frontier under one also holds under the other.
    pub fn has_frontier_of(&self, other: &Self) -> bool {
        *self == Self { budget: self.budget, move_cost: self.move_cost, ..other.clone() }
    }
}

/// Plans from nothing, to the end or until `control` stops it.
pub(crate) fn plan(problem: &PurchaseProblem, planning: &Planning, control: &Control) -> Result<Plan> {
    plan_observed(problem, planning, &mut Frontier::default(), control, |_| ())
}

/// The plan that a report shows unasked, which must not hold it up for long. Under flow nearly any machine shortens
/// some queue, so without a budget it takes the suggested one.
pub(crate) fn plan_briefly(
    plant: &Arc<Plant>,
    cells: &Cells,
    constraints: &Constraints,
    planning: &Planning,
    objective: Objective,
    seed: u64,
    control: &Control,
) -> Result<Plan> {
    let planning = &Planning { regroup: false, ..planning.clone() };
    let problem =
        PurchaseProblem::new(Arc::clone(plant), cells.clone(), constraints, planning, objective, seed)?;
    let (mut known, brief) = (Frontier::default(), &control.within(Duration::from_millis(1500)));
    let plan = plan_observed(&problem, planning, &mut known, brief, |_| ())?;
    let Some((budget, _)) = plan.suggested.filter(|_| plan.hours().is_some()) else { return Ok(plan) };
    let planning = Planning { budget: Some(budget), ..planning.clone() };
    Ok(Plan::new(&problem, &planning, &known, &control.within(EXPLAINING)))
}

/// Adds to what is `known` about this problem, showing each gain to `observe`.
pub(crate) fn plan_observed(
    problem: &PurchaseProblem,
    planning: &Planning,
    known: &mut Frontier,
    control: &Control,
    mut observe: impl FnMut(&Frontier),
) -> Result<Plan> {
    let (asked, problem) = (problem, problem.searched());
    let budget = problem.spendable(planning.budget);
    let forced = problem.cost(&problem.forced);
    if forced > budget {
        let forced = text::amount(forced);
        let budget = text::amount(planning.budget.unwrap_or(budget));
        return Err(Error::Infeasible(format!(
            "the forced purchases cost {forced}, but the budget is {budget}"
        )));
    }
    // The rest of the time is for explaining the plan.
    let searching = &control.within(control.remaining() - EXPLAINING.min(control.remaining() / 5));
    match planning.method.unwrap_or_default() {
        PlanMethod::Optimal => {
            explore(&mut Progress { problem, known, control: searching, observe: &mut observe }, budget)?
        }
        PlanMethod::Pairwise if planning.regroup => {
            refuse!("pairwise cannot regroup; use the method optimal")
        }
        PlanMethod::Pairwise => {
            let plans = pairwise::run(problem, budget, searching);
            *known = match PlacementModel::of(problem) {
                Some(model) if problem.buys_by_score() => flow::score(&model, &plans, control),
                Some(model) => model.score(&plans, control),
                None => plans,
            };
        }
    }
    Ok(Plan::new(asked, planning, known, &control.outlasting(EXPLAINING / 4)))
}

/// Goes on past what `known` has proven, one dearer plan after another, so that a step up skips none.
pub(crate) fn look_ahead(
    problem: &PurchaseProblem,
    known: &mut Frontier,
    control: &Control,
    mut observe: impl FnMut(&Frontier),
) {
    let problem = problem.searched();
    let (top, mut reached) = (problem.spendable(None), f64::MIN);
    let progress = &mut Progress { problem, known, control, observe: &mut observe };
    while reached < top && !control.stopped() {
        let next = progress.known.candidates.iter().find(|plan| plan.cost > reached);
        reached = next.map_or(top, |next| problem.spendable(Some(next.cost)));
        if explore(progress, reached).is_err() || !progress.known.is_proven(reached) {
            break;
        }
    }
}

fn explore(progress: &mut Progress, budget: f64) -> Result<()> {
    match PlacementModel::of(progress.problem) {
        Some(model) if progress.problem.buys_by_score() => flow::explore(&model, progress, budget),
        Some(model) => model.explore(progress, budget),
        None => plain::explore(progress, budget),
    }
}

//! Which machines to buy for which cells, under a budget and the free space of each cell.

mod basket;
mod frontier;
mod greedy;
mod market;
mod optimal;
mod pairwise;
mod plan;
mod purchases;
mod relaxation;
#[cfg(test)]
mod tests;

use std::{sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};

pub(crate) use frontier::Frontier;
pub(crate) use market::{Market, Offer};
pub(crate) use plan::Plan;

use crate::{
    error::{Error, Result},
    methods::Control,
    model::{Cells, Plant, check_amount},
    text,
};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PlanMethod {
    /// The fewest moves, then the lowest cost, with a proof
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

/// The `[planner]` table of a project.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Planning {
    /// `None` is unlimited.
    pub budget: Option<f64>,
    pub method: Option<PlanMethod>,
    /// What moving one unit between cells costs, for the payback time.
    pub move_cost: Option<f64>,
}

impl Planning {
    pub fn check(&self) -> Result<()> {
        self.budget.map(|budget| check_amount("the budget", budget)).transpose()?;
        self.move_cost.map(|cost| check_amount("the cost of a move", cost)).transpose()?;
        Ok(())
    }
}

/// Plans from nothing, to the end or until `control` stops it.
pub(crate) fn plan(market: &Market, planning: &Planning, control: &Control) -> Result<Plan> {
    plan_observed(market, planning, &mut Frontier::default(), control, |_| ())
}

/// The plan that a report shows unasked, which must not hold it up for long.
pub(crate) fn plan_briefly(
    plant: &Arc<Plant>,
    cells: &Cells,
    planning: &Planning,
    control: &Control,
) -> Result<Plan> {
    plan(&Market::new(Arc::clone(plant), cells.clone())?, planning, &control.within(Duration::from_secs(2)))
}

/// Adds to what is `known` about this market, showing each gain to `observe`.
pub(crate) fn plan_observed(
    market: &Market,
    planning: &Planning,
    known: &mut Frontier,
    control: &Control,
    mut observe: impl FnMut(&Frontier),
) -> Result<Plan> {
    let budget = market.spendable(planning.budget);
    let forced = basket::Basket::new(market).cost;
    if forced > budget {
        let forced = text::amount(forced);
        let budget = text::amount(planning.budget.unwrap_or(budget));
        return Err(Error::Infeasible(format!(
            "the forced purchases cost {forced}, but the budget is {budget}"
        )));
    }
    match planning.method.unwrap_or_default() {
        PlanMethod::Optimal => optimal::explore(market, budget, known, control, &mut observe),
        PlanMethod::Pairwise => *known = pairwise::run(market, budget, control),
    }
    Ok(Plan::new(market, planning, known))
}

//! A plan by name.

use serde::Serialize;

use super::{Answer, NamedCell};
use crate::{
    methods::Status,
    planner::{Market, Plan, PlanMethod},
};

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

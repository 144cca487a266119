//! A plan by name.

use serde::Serialize;

use super::{Answer, NamedCell, NamedLoad, NamedPath, routed};
use crate::{
    methods::Status,
    model::{Load, PartId},
    planner::{Plan, PlanMethod, PurchaseProblem, Relocation},
};

/// The JSON of `cellform plan`.
#[derive(Debug, Serialize)]
pub(crate) struct PlanAnswer<'a> {
    method: PlanMethod,
    seed: Option<u64>,
    status: Status,
    bound: Option<f64>,
    budget: Option<f64>,
    cost: f64,
    moves_before: f64,
    moves_after: f64,
    purchases: Vec<Bought<'a>>,
    /// Owned machines that the plan moves, and those that could be moved instead of a purchase.
    relocations: Vec<Moved<'a>>,
    idle_copies: Vec<Moved<'a>>,
    /// What each group of purchases removes, given the groups before it.
    groups: Vec<Group<'a>>,
    frontier: Vec<FrontierPoint>,
    frontier_proven: bool,
    money_binds: bool,
    space_binds: Vec<&'a str>,
    payback: Option<f64>,
    parts: Vec<PartMoves<'a>>,
    /// Before any purchase.
    cells: &'a [NamedCell],
    moves_today: Option<f64>,
    shared: &'a [String],
    /// After the plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    paths: Option<Vec<NamedPath>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    loads: Option<Vec<NamedLoad>>,
    notes: &'a [String],
}

#[derive(Debug, Serialize)]
struct Bought<'a> {
    machine: &'a str,
    cell: &'a str,
    cost: Option<f64>,
    group: usize,
    /// Of the copies in that cell, as a share of their hours.
    load: Option<f64>,
}

#[derive(Debug, Serialize)]
struct Moved<'a> {
    machine: &'a str,
    from: &'a str,
    to: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<usize>,
}

#[derive(Debug, Serialize)]
struct Group<'a> {
    cost: f64,
    moves_removed: f64,
    moves_removed_per_cost: Option<f64>,
    total_cost: f64,
    moves_left: f64,
    payback: Option<f64>,
    /// The parts that it saves moves, the most first.
    keeps: Vec<&'a str>,
    /// Those, and the parts that lose.
    parts: Vec<Saving<'a>>,
}

#[derive(Debug, Serialize)]
struct Saving<'a> {
    part: &'a str,
    moves_removed: f64,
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
    pub fn new(problem: &'a PurchaseProblem, plan: &'a Plan, grouping: &'a Answer) -> Self {
        let plant = &problem.plant;
        let name = |part: PartId| plant.parts[part].name.as_str();
        let purchases = plan.purchases.iter().enumerate().flat_map(|(group, purchase)| {
            purchase.offers.iter().map(move |&offer| Bought {
                machine: &plant.machines[offer.machine].name,
                cell: &plan.cells[offer.cell].name,
                cost: problem.price(offer.machine),
                group,
                load: purchase.loads.iter().find(|load| offer.joins(load)).and_then(Load::of_available),
            })
        });
        let groups = plan.purchases.iter().map(|purchase| Group {
            cost: purchase.cost,
            moves_removed: purchase.removes,
            moves_removed_per_cost: purchase.removes_per_cost(),
            total_cost: purchase.total_cost,
            moves_left: purchase.moves_left,
            payback: purchase.payback,
            keeps: purchase.winners().into_iter().map(|saving| name(saving.0)).collect(),
            parts: purchase
                .savings
                .iter()
                .map(|&(part, moves_removed)| Saving { part: name(part), moves_removed })
                .collect(),
        });
        let moved = |group: Option<usize>, relocation: &Relocation| Moved {
            machine: &plant.machines[relocation.machine].name,
            from: &plan.cells[relocation.from].name,
            to: &plan.cells[relocation.to].name,
            group,
        };
        let relocations = plan.purchases.iter().enumerate().flat_map(|(group, purchase)| {
            purchase.relocations.iter().map(move |relocation| moved(Some(group), relocation))
        });
        let is_routed = !grouping.paths.is_empty();
        let parts = plan.parts.iter().map(|moves| PartMoves {
            part: name(moves.part),
            moves_before: moves.before,
            moves_after: moves.after,
        });
        Self {
            method: plan.planning.method.unwrap_or_default(),
            seed: plan.seed,
            status: plan.status,
            bound: plan.bound,
            budget: plan.planning.budget,
            cost: plan.cost,
            moves_before: plan.moves_before,
            moves_after: plan.moves_after,
            purchases: purchases.collect(),
            relocations: relocations.collect(),
            idle_copies: plan.idle.iter().map(|relocation| moved(None, relocation)).collect(),
            groups: groups.collect(),
            frontier: plan.curve[..plan.affordable]
                .iter()
                .map(|&(cost, moves)| FrontierPoint { cost, moves })
                .collect(),
            frontier_proven: plan.curve_proven,
            money_binds: plan.money_binds,
            space_binds: plan.full_cells.iter().map(|&cell| plan.cells[cell].name.as_str()).collect(),
            payback: plan.payback(),
            parts: parts.collect(),
            cells: &grouping.cells,
            moves_today: grouping.moves_today,
            shared: &grouping.shared,
            paths: is_routed.then(|| routed::paths(plant, &plan.cells, &plan.routing)),
            loads: is_routed.then(|| routed::loads(plant, &plan.cells, &plan.routing)),
            notes: &plan.notes,
        }
    }
}

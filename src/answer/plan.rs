//! A plan by name.

use itertools::Itertools;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Answer, NamedCell, NamedLeadTime, NamedLoad, NamedPath, routed};
use crate::{
    model::{Load, PartId},
    planner::{Figures, Offer, Plan, Purchase, PurchaseProblem, Relocation},
};

/// The JSON of `cellform plan`. What grows with the plant has a type, which takes far less memory.
#[derive(Debug, Serialize)]
pub(crate) struct PlanAnswer<'a> {
    #[serde(flatten)]
    summary: Value,
    parts: Vec<PartMoves<'a>>,
    /// Before any purchase.
    cells: &'a [NamedCell],
    moves_today: Option<f64>,
    all_moves_today: Option<f64>,
    shared: &'a [String],
    /// After the plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    paths: Option<Vec<NamedPath>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    loads: Option<Vec<NamedLoad>>,
    #[serde(flatten)]
    timed: Option<Timed<'a>>,
    notes: &'a [String],
}

/// Under flow, of the cells after the plan.
#[derive(Debug, Serialize)]
struct Timed<'a> {
    lead_time: &'a Option<NamedLeadTime>,
    findings: &'a [String],
}

#[derive(Debug, Serialize)]
struct PartMoves<'a> {
    part: &'a str,
    moves_before: f64,
    moves_after: f64,
}

impl<'a> PlanAnswer<'a> {
    /// `after` is the answer for the cells after a plan under flow.
    pub fn new(
        problem: &'a PurchaseProblem,
        plan: &'a Plan,
        grouping: &'a Answer,
        after: Option<&'a Answer>,
    ) -> Self {
        let (plant, is_routed) = (&problem.plant, !grouping.paths.is_empty());
        let parts = plan.flow.as_ref().map_or(&plan.parts, |flow| &flow.intercell_parts);
        let parts = parts.iter().map(|moves| PartMoves {
            part: &plant.parts[moves.part].name,
            moves_before: moves.before,
            moves_after: moves.after,
        });
        Self {
            summary: summary(problem, plan),
            parts: parts.collect(),
            cells: &grouping.cells,
            moves_today: grouping.moves_today,
            all_moves_today: grouping.all_moves_today,
            shared: &grouping.shared,
            paths: is_routed.then(|| routed::paths(plant, &plan.cells, &plan.routing)),
            loads: after
                .map(|after| after.loads.clone())
                .or_else(|| is_routed.then(|| routed::loads(plant, &plan.cells, &plan.routing))),
            timed: after.map(|after| Timed { lead_time: &after.lead_time, findings: &after.findings }),
            notes: &plan.notes,
        }
    }
}

fn summary(problem: &PurchaseProblem, plan: &Plan) -> Value {
    let (plant, cells) = (&problem.plant, &plan.cells);
    let moved = |&Relocation { machine, from, to }: &Relocation| json!({ "machine": plant.machines[machine].name, "from": cells[from].name, "to": cells[to].name });
    let (mut purchases, mut relocations) = (Vec::new(), Vec::new());
    for (group, purchase) in plan.purchases.iter().enumerate() {
        purchases.extend(purchase.offers.iter().map(|offer @ &Offer { machine, cell }| {
            json!({
                "machine": plant.machines[machine].name,
                "cell": cells[cell].name,
                "cost": problem.price(machine),
                "group": group,
                "load": purchase.loads.iter().find(|load| offer.joins(load)).and_then(Load::of_available),
            })
        }));
        for mut relocation in purchase.relocations.iter().map(moved) {
            relocation["group"] = group.into();
            relocations.push(relocation);
        }
    }
    let saving =
        |&(part, moves): &(PartId, f64)| json!({ "part": plant.parts[part].name, "moves_removed": moves });
    let group = |(counted, purchase): (&Purchase, &Purchase)| {
        let mut group = json!({
            "cost": purchase.cost,
            "moves_removed": purchase.removes,
            "moves_removed_per_cost": purchase.removes_per_cost(),
            "total_cost": purchase.total_cost,
            "moves_left": purchase.moves_left,
            "payback": counted.payback,
            "verdict": counted.verdict(),
            "keeps": purchase.winners().iter().map(|part| &plant.parts[part.0].name).collect_vec(),
            "parts": purchase.savings.iter().map(saving).collect_vec(),
        });
        if let Some([_, after]) = counted.change {
            group["all_moves_removed"] = counted.removes.into();
            group["all_moves_removed_per_cost"] = counted.removes_per_cost().into();
            group["all_moves_left"] = counted.moves_left.into();
            group["hours_saved"] = counted.hours_saved().into();
            group["score"] = after.score.into();
        }
        group
    };
    let intercell = plan.flow.as_ref().map_or(&plan.purchases, |flow| &flow.intercell_purchases);
    let point = |(index, &(cost, moves)): (usize, &(f64, f64))| match plan
        .flow
        .as_ref()
        .map(|flow| flow.curve[index])
    {
        Some(Figures { score, moves, all_moves, hours }) => {
            json!({ "cost": cost, "moves": moves, "all_moves": all_moves, "lead_time": hours, "score": score })
        }
        None => json!({ "cost": cost, "moves": moves }),
    };
    let frontier = plan.curve[..plan.affordable].iter().enumerate().map(point);
    let mut summary = json!({
        "method": plan.planning.method.unwrap_or_default(),
        "seed": plan.seed,
        "status": plan.status,
        "bound": plan.bound,
        "budget": plan.planning.budget,
        "cost": plan.cost,
        "moves_before": plan.moves_before,
        "moves_after": plan.moves_after,
        "purchases": purchases,
        "relocations": relocations,
        "idle_copies": plan.idle.iter().map(moved).collect_vec(),
        "groups": plan.purchases.iter().zip(intercell.iter()).map(group).collect_vec(),
        "frontier": frontier.collect_vec(),
        "frontier_proven": plan.curve_proven,
        "money_binds": plan.money_binds,
        "space_binds": plan.full_cells.iter().map(|&cell| &cells[cell].name).collect_vec(),
        "payback": plan.payback(),
    });
    if let Some(flow) = &plan.flow {
        summary["objective"] = plan.objective().name().into();
        for (when, figures) in [("before", flow.before), ("after", flow.after)] {
            summary[format!("all_moves_{when}")] = figures.all_moves.into();
            summary[format!("score_{when}")] = figures.score.into();
        }
    }
    summary
}

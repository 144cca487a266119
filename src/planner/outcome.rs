//! From the best candidate within a budget to the plan that says what it buys, and what that does.

use std::sync::Arc;

use itertools::Itertools;

use super::{
    Frontier, Plan, PlanMethod, Planning,
    appraisal::Appraisal,
    frontier::Candidate,
    greedy, optimal,
    partial_plan::PartialPlan,
    placement_model::PlacementModel,
    plan::PartMoves,
    problem::{Offer, PurchaseProblem, Relocation},
    purchases::{self, Purchase},
};
use crate::{
    methods::{Control, Status, placing::Placement, tidied},
    model::{CellId, Cells, Hosts, Measures, PartId, Routing, Workload},
    text,
};

/// What differs between a plain problem and one whose plans are routed.
struct Outcome {
    /// Before anything is bought or moved.
    owned: Cells,
    moves_before: f64,
    purchases: Vec<Purchase>,
    idle: Vec<Relocation>,
    lacks_money: bool,
    full_cells: Vec<CellId>,
}

impl Plan {
    /// Once `control` stops it, purchases are no longer ranked, and no more hints are sought.
    pub fn new(problem: &PurchaseProblem, planning: &Planning, known: &Frontier, control: &Control) -> Self {
        let (plant, budget) = (&problem.plant, problem.spendable(planning.budget));
        let candidate = known.within(budget);
        let routed = problem
            .yard
            .as_ref()
            .zip(candidate)
            .and_then(|(yard, candidate)| routed(problem, yard, known, candidate, control));
        let Outcome { owned, moves_before, mut purchases, mut idle, lacks_money, full_cells } = routed
            .unwrap_or_else(|| {
                plain(
                    problem,
                    candidate.map_or(&problem.forced, |candidate| &candidate.offers),
                    budget,
                    control,
                )
            });
        let (cells, routing) = applied(problem, &owned, &purchases);
        let moves_after = routing.moves(plant);
        purchases.iter_mut().rev().take(1).for_each(|last| last.moves_left = moves_after);
        if problem.yard.is_none() {
            idle = unused_originals(&owned, &purchases, &routing);
        }
        let affordable = known.candidates.partition_point(|candidate| candidate.cost <= budget);
        let proven =
            optimal::is_proven(known, budget) || problem.yard.is_none() && problem.demands.is_empty();
        let bound = if known.is_proven(budget) { moves_after } else { known.bound(budget).min(moves_after) };
        Self {
            planning: planning.clone(),
            status: if proven { Status::Optimal } else { Status::Feasible },
            bound: (planning.method != Some(PlanMethod::Pairwise)).then_some(bound),
            cost: purchases.last().map_or(0.0, |last| last.total_cost),
            moves_before,
            moves_after,
            curve: known.candidates.iter().map(|candidate| (candidate.cost, candidate.moves)).collect(),
            affordable,
            curve_proven: proven
                && known.candidates[..affordable]
                    .iter()
                    .all(|candidate| optimal::is_cheapest(problem, known, candidate.cost)),
            money_binds: affordable < known.candidates.len() || lacks_money,
            full_cells,
            parts: part_moves(problem, &owned, &routing),
            notes: notes(problem, &owned, &idle),
            purchases,
            idle,
            owned,
            cells,
            routing: Arc::new(routing),
        }
    }
}

fn plain(problem: &PurchaseProblem, offers: &[Offer], budget: f64, control: &Control) -> Outcome {
    let mut after = PartialPlan::of(problem, offers);
    let purchases = purchases::ranked(&after, control);
    let bundles = greedy::bundles(&after, control).into_iter().take_while(|_| !control.stopped());
    let helpful =
        bundles.filter(|bundle| after.keeps_apart(bundle) && after.gain(bundle) > 0.0).collect_vec();
    let (fitting, too_large): (Vec<_>, Vec<_>) =
        helpful.iter().partition(|bundle| after.has_space_for(bundle));
    Outcome {
        owned: problem.cells.clone(),
        moves_before: PartialPlan::empty(problem).moves(),
        purchases,
        idle: Vec::new(),
        lacks_money: fitting.iter().any(|bundle| !after.affords(bundle, budget)),
        full_cells: too_large.iter().map(|bundle| bundle[0].cell).sorted().dedup().collect(),
    }
}

fn routed(
    problem: &PurchaseProblem,
    yard: &PlacementModel,
    known: &Frontier,
    candidate: &Candidate,
    control: &Control,
) -> Option<Outcome> {
    if yard.regroups() {
        return regrouped(problem, yard, known, candidate, control);
    }
    let plant = &problem.plant;
    let appraisal = Appraisal::new(problem, yard, candidate)?;
    let after = candidate.placement.as_ref()?;
    let moves_before = Routing::new(plant, &problem.cells).moves(plant);
    let is_full = |&cell: &CellId| {
        after.sizes()[cell.index()] >= problem.cells[cell].machines.len() + problem.space(cell)
    };
    Some(Outcome {
        owned: problem.cells.clone(),
        moves_before,
        purchases: appraisal.purchases(moves_before, control),
        idle: if problem.relocation.is_none() { appraisal.idle_copies(control) } else { Vec::new() },
        lacks_money: false,
        full_cells: problem.cells.indices().filter(|_| candidate.moves > 0.0).filter(is_full).collect(),
    })
}

fn regrouped(
    problem: &PurchaseProblem,
    yard: &PlacementModel,
    known: &Frontier,
    candidate: &Candidate,
    control: &Control,
) -> Option<Outcome> {
    let plant = &problem.plant;
    let mut owned = tidied(plant, &problem.constraints, candidate.placement.as_ref()?.to_cells(plant));
    let placement = Some(Placement::of_cells(plant, &owned));
    let appraisal = Appraisal::new(problem, yard, &Candidate { placement, ..candidate.clone() })?;
    let (before, moves_before) = (appraisal.before(), known.candidates.first()?.moves);
    for (id, cell) in owned.iter_mut_enumerated() {
        (cell.machines, cell.bought) = (before.copies_in(id.index()).collect(), Vec::new());
    }
    Routing::new(plant, &owned).rehome(plant, &mut owned, |_, _| true);
    let purchases = appraisal.purchases(moves_before, control);
    Some(Outcome {
        owned,
        moves_before,
        purchases,
        idle: Vec::new(),
        lacks_money: false,
        full_cells: Vec::new(),
    })
}

/// The cells with the plan carried out. Each part that another cell now serves better moves there.
fn applied(problem: &PurchaseProblem, owned: &Cells, purchases: &[Purchase]) -> (Cells, Routing) {
    let plant = &problem.plant;
    let mut cells = owned.clone();
    for purchase in purchases {
        purchase.relocations.iter().for_each(|moved| cells.move_machine(moved.machine, moved.from, moved.to));
        purchase.offers.iter().for_each(|offer| cells[offer.cell].buy(offer.machine));
    }
    for (cell, before) in cells.iter_mut().zip(owned.iter()) {
        cell.space =
            cell.space.map(|space| (space + before.machines.len()).saturating_sub(cell.machines.len()));
        cell.forced.clear();
    }
    if !plant.is_flexible() {
        let hosts = Hosts::new(plant, &cells);
        let mut homes = cells.homes(plant);
        for (part, home) in homes.iter_mut_enumerated() {
            let column = plant.column(part);
            let best = cells.best_home(&hosts, &column);
            if hosts.lacking(best, &column) < hosts.lacking(*home, &column) {
                *home = best;
            }
        }
        cells.iter_mut().for_each(|cell| cell.parts.clear());
        homes.iter_enumerated().for_each(|(part, &home)| cells[home].parts.push(part));
    }
    let routing = Routing::new(plant, &cells);
    routing.rehome(plant, &mut cells, |_, _| plant.is_flexible());
    (cells, routing)
}

/// The purchases that leave the plant's own machine without work, so that it could be moved instead.
fn unused_originals(owned: &Cells, purchases: &[Purchase], routing: &Routing) -> Vec<Relocation> {
    let offers = || purchases.iter().flat_map(|purchase| &purchase.offers);
    let idle = routing.loads.iter().filter(|load| load.work == 0.0).filter_map(|load| {
        let (machine, from) = (load.machine, load.cell.filter(|&cell| owned[cell].copies(load.machine) > 0)?);
        Some(Relocation { machine, from, to: offers().find(|offer| offer.machine == machine)?.cell })
    });
    idle.collect()
}

fn part_moves(problem: &PurchaseProblem, owned: &Cells, after: &Routing) -> Vec<PartMoves> {
    let plant = &problem.plant;
    let mut parts = Vec::new();
    if problem.yard.is_some() {
        let before = Routing::new(plant, owned);
        let moves = |part| PartMoves {
            part,
            before: before.moves_of(plant, part),
            after: after.moves_of(plant, part),
        };
        parts.extend(plant.parts.indices().map(moves).filter(|moves| moves.before + moves.after > 0.0));
    } else {
        for demand in &problem.demands {
            let before = |part: PartId| plant.parts[part].volume * demand.moves(&problem.hosts) as f64;
            parts.extend(demand.parts.iter().map(|&part| PartMoves {
                part,
                before: before(part),
                after: after.moves_of(plant, part),
            }));
        }
    }
    parts.sort_by(|a, b| {
        (b.before - b.after).total_cmp(&(a.before - a.after)).then(b.after.total_cmp(&a.after))
    });
    parts
}

fn notes(problem: &PurchaseProblem, owned: &Cells, idle: &[Relocation]) -> Vec<String> {
    let plant = &problem.plant;
    let unordered = plant.has_unordered_parts().then(|| Measures::UNORDERED_NOTE.to_owned());
    let unpriced = problem.unpriced.then(|| "no prices are given, so each machine counts as 1".to_owned());
    let unsold = text::some_of(plant.machine_names(&problem.not_for_sale()), 4);
    let unsold = (!unsold.is_empty()).then(|| format!("without a price, these cannot be bought: {unsold}"));
    let spares = idle.iter().chunk_by(|spare| (spare.machine, spare.from));
    let idle = spares.into_iter().take(5).map(|((machine, from), spares)| {
        let (machine, to) =
            (&plant.machines[machine].name, spares.map(|spare| &owned[spare.to].name).collect_vec());
        let (from, count, to) = (&owned[from].name, to.len(), to.iter().unique().join(" and "));
        let them = if count == 1 { "it" } else { "them" };
        format!("{from} can spare {count} {machine}: moving {them} to {to} would do as well as buying")
    });
    unpriced
        .into_iter()
        .chain(unsold)
        .chain(problem.notes.clone())
        .chain(idle)
        .chain(unordered)
        .chain(Workload::notes(plant))
        .collect()
}

//! From the best choice within a budget to the plan that says what it buys, and what that does.

use std::sync::Arc;

use itertools::Itertools;

use super::{
    Frontier, Plan, PlanMethod, Planning,
    appraisal::Appraisal,
    basket::Basket,
    frontier::Choice,
    greedy,
    market::{Market, Offer, Relocation},
    optimal,
    plan::PartMoves,
    purchases::{self, Purchase},
    yard::Yard,
};
use crate::{
    methods::{Control, Status, placing::Placement, tidied},
    model::{CellId, Cells, Hosts, Measures, PartId, Routing, Workload},
    text,
};

/// What differs between a plain market and one whose plans are routed.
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
    pub fn new(market: &Market, planning: &Planning, known: &Frontier, control: &Control) -> Self {
        let (plant, budget) = (&market.plant, market.spendable(planning.budget));
        let choice = known.within(budget);
        let routed = market
            .yard
            .as_ref()
            .zip(choice)
            .and_then(|(yard, choice)| routed(market, yard, known, choice, control));
        let Outcome { owned, moves_before, mut purchases, mut idle, lacks_money, full_cells } = routed
            .unwrap_or_else(|| {
                plain(market, choice.map_or(&market.forced, |choice| &choice.offers), budget, control)
            });
        let (cells, routing) = applied(market, &owned, &purchases);
        let moves_after = routing.moves(plant);
        purchases.iter_mut().rev().take(1).for_each(|last| last.moves_left = moves_after);
        if market.yard.is_none() {
            idle = unused_originals(&owned, &purchases, &routing);
        }
        let affordable = known.choices.partition_point(|choice| choice.cost <= budget);
        let proven = optimal::is_proven(known, budget) || market.yard.is_none() && market.trips.is_empty();
        let bound = if known.is_settled(budget) { moves_after } else { known.bound(budget).min(moves_after) };
        Self {
            planning: planning.clone(),
            status: if proven { Status::Optimal } else { Status::Feasible },
            bound: (planning.method != Some(PlanMethod::Pairwise)).then_some(bound),
            cost: purchases.last().map_or(0.0, |last| last.total_cost),
            moves_before,
            moves_after,
            curve: known.choices.iter().map(|choice| (choice.cost, choice.moves)).collect(),
            affordable,
            curve_proven: proven
                && known.choices[..affordable]
                    .iter()
                    .all(|choice| optimal::is_cheapest(market, known, choice.cost)),
            money_binds: affordable < known.choices.len() || lacks_money,
            full_cells,
            parts: part_moves(market, &owned, &routing),
            notes: notes(market, &owned, &idle),
            purchases,
            idle,
            owned,
            cells,
            routing: Arc::new(routing),
        }
    }
}

fn plain(market: &Market, offers: &[Offer], budget: f64, control: &Control) -> Outcome {
    let mut after = Basket::of(market, offers);
    let purchases = purchases::ranked(&after, control);
    let bundles = greedy::bundles(&after, control).into_iter().take_while(|_| !control.stopped());
    let helpful =
        bundles.filter(|bundle| after.keeps_apart(bundle) && after.gain(bundle) > 0.0).collect_vec();
    let (fitting, too_large): (Vec<_>, Vec<_>) =
        helpful.iter().partition(|bundle| after.has_space_for(bundle));
    Outcome {
        owned: market.cells.clone(),
        moves_before: Basket::empty(market).moves(),
        purchases,
        idle: Vec::new(),
        lacks_money: fitting.iter().any(|bundle| !after.affords(bundle, budget)),
        full_cells: too_large.iter().map(|bundle| bundle[0].cell).sorted().dedup().collect(),
    }
}

fn routed(
    market: &Market,
    yard: &Yard,
    known: &Frontier,
    choice: &Choice,
    control: &Control,
) -> Option<Outcome> {
    if yard.regroups() {
        return regrouped(market, yard, known, choice, control);
    }
    let plant = &market.plant;
    let appraisal = Appraisal::new(market, yard, choice)?;
    let after = choice.placement.as_ref()?;
    let moves_before = Routing::new(plant, &market.cells).moves(plant);
    let is_full = |&cell: &CellId| {
        after.sizes()[cell.index()] >= market.cells[cell].machines.len() + market.space(cell)
    };
    Some(Outcome {
        owned: market.cells.clone(),
        moves_before,
        purchases: appraisal.purchases(moves_before, control),
        idle: if market.relocation.is_none() { appraisal.idle_copies(control) } else { Vec::new() },
        lacks_money: false,
        full_cells: market.cells.indices().filter(|_| choice.moves > 0.0).filter(is_full).collect(),
    })
}

fn regrouped(
    market: &Market,
    yard: &Yard,
    known: &Frontier,
    choice: &Choice,
    control: &Control,
) -> Option<Outcome> {
    let plant = &market.plant;
    let mut owned = tidied(plant, &market.constraints, choice.placement.as_ref()?.to_cells(plant));
    let placement = Some(Placement::of_cells(plant, &owned));
    let appraisal = Appraisal::new(market, yard, &Choice { placement, ..choice.clone() })?;
    let (before, moves_before) = (appraisal.before(), known.choices.first()?.moves);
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
fn applied(market: &Market, owned: &Cells, purchases: &[Purchase]) -> (Cells, Routing) {
    let plant = &market.plant;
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

fn part_moves(market: &Market, owned: &Cells, after: &Routing) -> Vec<PartMoves> {
    let plant = &market.plant;
    let mut parts = Vec::new();
    if market.yard.is_some() {
        let before = Routing::new(plant, owned);
        let moves = |part| PartMoves {
            part,
            before: before.moves_of(plant, part),
            after: after.moves_of(plant, part),
        };
        parts.extend(plant.parts.indices().map(moves).filter(|moves| moves.before + moves.after > 0.0));
    } else {
        for trip in &market.trips {
            let before = |part: PartId| plant.parts[part].volume * trip.moves(&market.hosts) as f64;
            parts.extend(trip.parts.iter().map(|&part| PartMoves {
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

fn notes(market: &Market, owned: &Cells, idle: &[Relocation]) -> Vec<String> {
    let plant = &market.plant;
    let unordered = plant.has_unordered_parts().then(|| Measures::UNORDERED_NOTE.to_owned());
    let unpriced = market.unpriced.then(|| "no prices are given, so each machine counts as 1".to_owned());
    let unsold = text::some_of(plant.machine_names(&market.not_for_sale()), 4);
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
        .chain(market.notes.clone())
        .chain(idle)
        .chain(unordered)
        .chain(Workload::notes(plant))
        .collect()
}

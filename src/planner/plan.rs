//! A plan as it is put to whoever approves it.

use itertools::Itertools;

use super::{
    Frontier, PlanMethod, Planning,
    basket::Basket,
    greedy,
    market::{Market, Offer},
    optimal,
    purchases::{Purchase, purchases},
};
use crate::{
    methods::Status,
    model::{CellId, Cells, Hosts, Measures, PartId},
    text,
};

/// A part's moves, times its volume, before and after the plan.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PartMoves {
    pub part: PartId,
    pub before: f64,
    pub after: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub planning: Planning,
    pub status: Status,
    /// No plan within the budget has fewer moves.
    pub bound: Option<f64>,
    /// The best value for money first.
    pub purchases: Vec<Purchase>,
    pub cost: f64,
    pub moves_before: f64,
    pub moves_after: f64,
    /// Cost and moves of each plan that no known plan beats, also beyond the budget.
    pub curve: Vec<(f64, f64)>,
    /// How many points of the curve the budget reaches.
    pub affordable: usize,
    pub curve_proven: bool,
    pub money_binds: bool,
    /// Cells that would gain from more space.
    pub full_cells: Vec<CellId>,
    /// Every part that had moves, the most helped first.
    pub parts: Vec<PartMoves>,
    /// The cells with the purchases in place.
    pub cells: Cells,
    pub notes: Vec<String>,
}

impl Plan {
    pub fn new(market: &Market, planning: &Planning, known: &Frontier) -> Self {
        let budget = market.spendable(planning.budget);
        let offers = known.within(budget).map_or(&market.forced, |choice| &choice.offers);
        let before = Basket::empty(market);
        let mut after = Basket::of(market, offers);
        let affordable = known.choices.partition_point(|choice| choice.cost <= budget);
        let proven = optimal::is_proven(market, known, budget) || market.trips.is_empty();
        let bound =
            if known.is_settled(budget) { after.moves() } else { known.bound(budget).min(after.moves()) };
        let helpful =
            greedy::bundles(&after).into_iter().filter(|bundle| after.gain(bundle) > 0.0).collect_vec();
        let (fitting, too_large): (Vec<_>, Vec<_>) =
            helpful.iter().partition(|bundle| after.has_space_for(bundle));
        let unordered = market.plant.has_unordered_parts().then_some(Measures::UNORDERED_NOTE);
        let unpriced = market.unpriced.then_some("no prices are given, so each machine counts as 1");
        Self {
            planning: planning.clone(),
            status: if proven { Status::Optimal } else { Status::Feasible },
            bound: (planning.method != Some(PlanMethod::Pairwise)).then_some(bound),
            purchases: purchases(&after),
            cost: after.cost,
            moves_before: before.moves(),
            moves_after: after.moves(),
            curve: known.choices.iter().map(|choice| (choice.cost, choice.moves)).collect(),
            affordable,
            curve_proven: proven
                && known.choices[..affordable]
                    .iter()
                    .all(|choice| optimal::is_cheapest(market, known, choice.cost)),
            money_binds: affordable < known.choices.len()
                || fitting.iter().any(|bundle| !after.affords(bundle, budget)),
            full_cells: too_large.iter().map(|bundle| bundle[0].cell).sorted().dedup().collect(),
            parts: part_moves(&before, &after),
            cells: applied(&after),
            notes: unpriced.into_iter().chain(unordered).map(str::to_owned).collect(),
        }
    }

    pub fn offers(&self) -> impl Iterator<Item = Offer> {
        self.purchases.iter().flat_map(|purchase| purchase.offers.iter().copied())
    }

    /// The spending that a chart should reach: far enough past the budget to show what more would buy.
    pub fn horizon(&self) -> f64 {
        let last = self.curve.last().map_or(0.0, |point| point.0);
        let budget = self.planning.budget.unwrap_or(0.0);
        let next = self.curve.get(self.affordable + 2).map_or(last, |point| point.0);
        (1.05 * last.min(next.max(3.0 * budget)).max(budget.min(2.0 * last))).max(f64::MIN_POSITIVE)
    }

    /// In the periods that volumes are given for.
    pub fn payback(&self) -> Option<f64> {
        let saving = self.planning.move_cost? * (self.moves_before - self.moves_after);
        (saving > 0.0).then(|| self.cost / saving)
    }

    /// What keeps the remaining moves from being removed.
    pub fn limit(&self) -> String {
        let full = text::some_of(self.full_cells.iter().map(|&cell| &self.cells[cell].name), 3);
        match (self.money_binds, self.full_cells.is_empty()) {
            _ if self.moves_after == 0.0 => "nothing: no moves remain".to_owned(),
            (true, true) => "money".to_owned(),
            (true, false) => format!("money, and space in {full}"),
            (false, false) => format!("space in {full}"),
            (false, true) => "what is for sale: the rest is unpriced or forbidden".to_owned(),
        }
    }

    /// The status in words, with the bound if there is no proof.
    pub fn verdict(&self) -> String {
        match (self.status, self.bound) {
            (Status::Optimal, _) => "proven optimal".to_owned(),
            (_, Some(bound)) if bound >= self.moves_after => "moves proven fewest, but not cost".to_owned(),
            (_, Some(bound)) => format!("not proven; at least {} moves remain", text::amount(bound)),
            (_, None) => "pairwise, not proven".to_owned(),
        }
    }
}

fn part_moves(before: &Basket, after: &Basket) -> Vec<PartMoves> {
    let market = before.market;
    let parts = market.trips.iter().enumerate().flat_map(|(index, trip)| {
        trip.parts.iter().map(move |&part| {
            let [before, after] = [before, after]
                .map(|basket| market.plant.parts[part].volume * basket.trip_moves[index] as f64);
            PartMoves { part, before, after }
        })
    });
    parts
        .sorted_by(|a, b| {
            (b.before - b.after).total_cmp(&(a.before - a.after)).then(b.after.total_cmp(&a.after))
        })
        .collect()
}

/// Each part that another cell now serves better moves there.
fn applied(plan: &Basket) -> Cells {
    let plant = &plan.market.plant;
    let mut cells = plan.market.cells.clone();
    for offer in &plan.bought {
        cells[offer.cell].machines.push(offer.machine);
    }
    let hosts = Hosts::new(plant, &cells);
    let mut homes = cells.homes(plant);
    for (part, home) in homes.iter_mut_enumerated() {
        let column = plant.column(part);
        let best = cells.best_home(&hosts, &column);
        if hosts.lacking(best, &column) < hosts.lacking(*home, &column) {
            *home = best;
        }
    }
    for (id, cell) in cells.iter_mut_enumerated() {
        cell.space = cell.space.map(|_| plan.space[id]);
        cell.forced.clear();
        cell.parts.clear();
    }
    homes.iter_enumerated().for_each(|(part, &home)| cells[home].parts.push(part));
    cells
}

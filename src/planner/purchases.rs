//! A plan's machines as a shopping list, in the order of their value for money.

use itertools::Itertools;

use super::{basket::Basket, greedy, market::Offer};
use crate::{
    model::{Cells, Plant},
    text,
};

/// One machine, or several that only pay together.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Purchase {
    pub offers: Vec<Offer>,
    pub cost: f64,
    /// The moves it removes, given the purchases before it.
    pub removes: f64,
    pub total_cost: f64,
    pub moves_left: f64,
}

impl Purchase {
    /// `Lathe + Drill for Cell 2`.
    pub fn describe(&self, plant: &Plant, cells: &Cells) -> String {
        let by_cell = self.offers.iter().sorted_by_key(|offer| offer.cell).chunk_by(|offer| offer.cell);
        let name = |offer: &Offer| &plant.machines[offer.machine].name;
        by_cell
            .into_iter()
            .map(|(cell, offers)| format!("{} for {}", offers.map(name).join(" + "), cells[cell].name))
            .join(" + ")
    }

    fn rating(&self) -> f64 {
        greedy::worth(self.removes, self.cost)
    }

    /// Moves removed per unit of spending.
    pub fn worth(&self) -> String {
        if self.cost > 0.0 { text::amount(self.removes / self.cost) } else { "free".to_owned() }
    }
}

/// Beyond this many offers, rating all of them again after each purchase would take seconds.
const RATED_SINGLY: usize = 40;

/// Orders a plan by value for money. A machine that removes nothing alone comes with those it needs.
pub(super) fn purchases(plan: &Basket) -> Vec<Purchase> {
    let mut basket = Basket::empty(plan.market);
    let mut left = plan.bought.iter().copied().sorted().collect_vec();
    let mut purchases = Vec::new();
    while !left.is_empty() {
        let rated = left.iter().map(|&offer| (next_purchase(&mut basket, offer, &left).rating(), offer));
        let ranked = rated.sorted_by(|a, b| b.0.total_cmp(&a.0)).collect_vec();
        let (batch, rest) = ranked.split_at(1 + left.len().saturating_sub(RATED_SINGLY) / 4);
        for &(_, offer) in batch {
            if basket.has(offer) {
                continue;
            }
            let purchase = next_purchase(&mut basket, offer, &left);
            if rest.first().is_none_or(|runner_up| purchase.rating() >= runner_up.0) {
                purchase.offers.iter().for_each(|&offer| basket.buy(offer));
                left.retain(|&offer| !basket.has(offer));
                purchases.push(Purchase { total_cost: basket.cost, moves_left: basket.moves(), ..purchase });
            }
        }
    }
    purchases
}

/// What buying this offer now would mean, without the running totals.
fn next_purchase(basket: &mut Basket, offer: Offer, left: &[Offer]) -> Purchase {
    let mut offers = vec![offer];
    let mut removes = basket.gain(&offers);
    if removes == 0.0 {
        offers = with_partners(basket, offer, left);
        removes = basket.gain(&offers);
    }
    Purchase { removes, cost: basket.market.cost(&offers), offers, total_cost: 0.0, moves_left: 0.0 }
}

/// The fewest of the offers `left` with which this one helps some part.
fn with_partners(basket: &mut Basket, offer: Offer, left: &[Offer]) -> Vec<Offer> {
    let Basket { market, hosts, trip_moves, .. } = basket;
    let trips = market.trips_of[offer.machine].iter().filter(|&&trip| trip_moves[trip] > 0);
    let groups = trips.map(|&trip| &market.trips[trip]).filter_map(|trip| {
        let mut group =
            left.iter().copied().filter(|other| trip.steps.contains(&other.machine)).collect_vec();
        group.iter().for_each(|other| hosts.add(other.machine, other.cell));
        let fewest = trip.moves(hosts);
        group.retain(|other| {
            hosts.remove(other.machine, other.cell);
            let needed = trip.moves(hosts) > fewest;
            if needed {
                hosts.add(other.machine, other.cell);
            }
            needed
        });
        group.iter().for_each(|other| hosts.remove(other.machine, other.cell));
        group.contains(&offer).then_some(group)
    });
    groups.min_by_key(Vec::len).unwrap_or(vec![offer])
}

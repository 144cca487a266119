//! The best plans known at each cost, and what has been proven about them.

use std::ops::RangeInclusive;

use super::{
    basket::Basket,
    market::{Market, Offer, Relocation},
};
use crate::methods::placing::Placement;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Choice {
    pub offers: Vec<Offer>,
    pub relocations: Vec<Relocation>,
    pub cost: f64,
    pub moves: f64,
    /// Where everything then stands, in a market whose plans are routed.
    pub placement: Option<Placement>,
}

impl Choice {
    fn machines(&self) -> usize {
        self.offers.len() + self.relocations.len()
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Frontier {
    /// By rising cost and falling moves.
    pub(super) choices: Vec<Choice>,
    /// Budgets at which no plan has fewer moves than the one known.
    pub(super) settled: Vec<RangeInclusive<f64>>,
    /// Plans that no plan of the same cost and moves beats in number of machines.
    pub(super) leanest: Vec<Choice>,
    /// Each is a budget, and the moves that no plan within it goes below.
    pub(super) bounds: Vec<(f64, f64)>,
}

impl Frontier {
    /// The cost of the plan after which more money buys little: the one furthest below the curve's chord.
    pub fn knee(&self) -> f64 {
        let (Some(first), Some(last)) = (self.choices.first(), self.choices.last()) else { return 0.0 };
        let slope = (first.moves - last.moves) / (last.cost - first.cost).max(f64::MIN_POSITIVE);
        let burden = |choice: &Choice| choice.moves + slope * choice.cost;
        self.choices[1..].iter().min_by(|a, b| burden(a).total_cmp(&burden(b))).unwrap_or(first).cost
    }

    pub(super) fn within(&self, budget: f64) -> Option<&Choice> {
        self.choices[..self.choices.partition_point(|choice| choice.cost <= budget)].last()
    }

    pub(super) fn is_settled(&self, budget: f64) -> bool {
        self.settled.iter().any(|range| range.contains(&budget))
    }

    pub(super) fn bound(&self, budget: f64) -> f64 {
        self.bounds.iter().filter(|bound| bound.0 >= budget).fold(0.0, |best, bound| best.max(bound.1))
    }

    /// Notes that the plan known at this budget has the fewest moves.
    pub(super) fn settle(&mut self, market: &Market, budget: f64) {
        let from = self.within(budget).map_or(budget, |best| best.cost - market.coin / 2.0);
        self.settled.push(from..=budget + market.coin / 2.0);
    }

    pub(super) fn record_basket(&mut self, basket: &Basket) -> bool {
        let (offers, cost, moves) = (basket.bought.clone(), basket.cost, basket.moves());
        self.record(basket.market, Choice { offers, relocations: Vec::new(), cost, moves, placement: None })
    }

    /// Keeps the choice unless a known one is as good. Returns whether it was kept.
    pub(super) fn record(&mut self, market: &Market, new: Choice) -> bool {
        let Choice { cost, moves, .. } = new;
        let half_coin = market.coin / 2.0;
        let half_grain =
            market.yard.as_ref().map_or(market.grain / 2.0, |yard| 2.0 * yard.instance.tolerance(moves));
        if let Some(rival) = self.within(cost + half_coin).filter(|rival| rival.moves < moves + half_grain) {
            let ties = rival.cost > cost - half_coin && rival.moves > moves - half_grain;
            if !ties || rival.machines() <= new.machines() {
                return false;
            }
        }
        self.choices.retain(|choice| choice.cost < cost - half_coin || choice.moves < moves - half_grain);
        let place = self.choices.partition_point(|choice| choice.cost < cost);
        self.choices.insert(place, new);
        true
    }
}

//! The best plans known at each cost, and what has been proven about them.

use std::ops::RangeInclusive;

use super::{basket::Basket, market::Offer};

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Choice {
    pub offers: Vec<Offer>,
    pub cost: f64,
    pub moves: f64,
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
    pub(super) fn within(&self, budget: f64) -> Option<&Choice> {
        self.choices[..self.choices.partition_point(|choice| choice.cost <= budget)].last()
    }

    pub(super) fn is_settled(&self, budget: f64) -> bool {
        self.settled.iter().any(|range| range.contains(&budget))
    }

    pub(super) fn bound(&self, budget: f64) -> f64 {
        self.bounds.iter().filter(|bound| bound.0 >= budget).fold(0.0, |best, bound| best.max(bound.1))
    }

    /// Keeps the basket unless a known plan is as good. Returns whether it was kept.
    pub(super) fn record(&mut self, basket: &Basket) -> bool {
        let (cost, moves) = (basket.cost, basket.moves());
        let half_coin = basket.market.coin / 2.0;
        let half_grain = basket.market.grain / 2.0;
        if let Some(rival) = self.within(cost + half_coin).filter(|rival| rival.moves < moves + half_grain) {
            let ties = rival.cost > cost - half_coin && rival.moves > moves - half_grain;
            if !ties || rival.offers.len() <= basket.bought.len() {
                return false;
            }
        }
        self.choices.retain(|choice| choice.cost < cost - half_coin || choice.moves < moves - half_grain);
        let place = self.choices.partition_point(|choice| choice.cost < cost);
        self.choices.insert(place, Choice { offers: basket.bought.clone(), cost, moves });
        true
    }
}

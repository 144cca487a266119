//! The buyer's side of a Lagrangian bound: which offers earn the most in tolls, within money and space.

use super::problem::Offer;

/// An offer still open, as the buyer sees it.
#[derive(Debug, Clone, Copy)]
pub(super) struct KnapsackItem {
    pub offer: Offer,
    price: f64,
    pub income: f64,
    /// How much of it the buyer takes, from 0 to 1.
    pub share: f64,
    /// Its income less the worth of the money and space it takes: what going against the buyer's
    /// candidate adds to the bound.
    pub margin: f64,
}

impl KnapsackItem {
    pub fn new(offer: Offer, price: f64) -> Self {
        Self { offer, price, income: 0.0, share: 0.0, margin: 0.0 }
    }
}

/// The most the buyer can collect if items, sorted by cell, can be split. Money gets a rate of interest, which is moved
/// to where a candidate that overspends and one that does not are worth the same.
pub(super) fn collect(items: &mut [KnapsackItem], space: impl Fn(Offer) -> usize, money: f64) -> f64 {
    let mut choose = |rate: f64, weight: f64| choose(items, &space, rate, weight);
    let mut over = choose(0.0, 0.0);
    let mut under = (0.0, 0.0);
    let mut rate = 0.0;
    let mut rates = [0.0, f64::MAX];
    for _ in 0..20 {
        if over.1 <= money {
            break;
        }
        rate = ((over.0 - under.0) / (over.1 - under.1)).max(0.0);
        let next = choose(rate, 0.0);
        if next.0 - rate * next.1 <= over.0 - rate * over.1 + 1e-9 * over.0 {
            break;
        }
        *(if next.1 > money { &mut over } else { &mut under }) = next;
        rates[usize::from(next.1 <= money)] = rate;
    }
    let over_share = if over.1 <= money { 1.0 } else { (money - under.1) / (over.1 - under.1) };
    choose(rates[0], over_share);
    choose(rates[1], 1.0 - over_share);
    let (income, cost) = choose(rate, 0.0);
    income + rate * (money - cost)
}

/// Takes the items that earn most at this rate of interest, within each cell's space, adding `weight` to
/// their shares. Returns their income and price.
fn choose(items: &mut [KnapsackItem], space: impl Fn(Offer) -> usize, rate: f64, weight: f64) -> (f64, f64) {
    let (mut income, mut price) = (0.0, 0.0);
    for items in items.chunk_by_mut(|a, b| a.offer.cell == b.offer.cell) {
        items.iter_mut().for_each(|item| item.margin = item.income - rate * item.price);
        let mut taken = itertools::partition(&mut *items, |item| item.margin > 0.0);
        let room = space(items[0].offer);
        if taken > room {
            let rent =
                items[..taken].select_nth_unstable_by(room, |a, b| b.margin.total_cmp(&a.margin)).1.margin;
            items.iter_mut().for_each(|item| item.margin -= rent);
            taken = room;
        }
        for item in &mut items[..taken] {
            item.share += weight;
            (income, price) = (income + item.income, price + item.price);
        }
    }
    (income, price)
}

//! The purchases' side of a Lagrangian bound: a fractional knapsack of the open offers, within money and space.

use super::problem::Offer;

#[derive(Debug, Clone, Copy)]
pub(super) struct KnapsackItem {
    pub offer: Offer,
    price: f64,
    pub income: f64,
    /// How much of it is taken, from 0 to 1.
    pub share: f64,
    /// Its income less the worth of the money and space it takes: its reduced cost.
    pub margin: f64,
}

impl KnapsackItem {
    pub fn new(offer: Offer, price: f64) -> Self {
        Self { offer, price, income: 0.0, share: 0.0, margin: 0.0 }
    }
}

/// Far more than the secant method needs; the bound is valid at any rate.
const MOST_RATES: usize = 20;

/// The most income of items that are sorted by cell. The budget gets a multiplier, its rate, which the secant method
/// moves to where a choice that is `over` the budget and one `under` it are worth the same.
pub(super) fn solve(items: &mut [KnapsackItem], space: impl Fn(Offer) -> usize, money: f64) -> f64 {
    items.iter_mut().for_each(|item| item.share = 0.0);
    let mut choose = |rate: f64, weight: f64| choose(items, &space, rate, weight);
    let (mut over, mut under) = (choose(0.0, 0.0), (0.0, 0.0));
    let (mut rate, mut rates) = (0.0, [0.0, f64::MAX]);
    for _ in 0..MOST_RATES {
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

/// Takes the items that earn most at this rate, within each cell's space, adding `weight` to
/// their shares. Returns their income and price.
fn choose(items: &mut [KnapsackItem], space: impl Fn(Offer) -> usize, rate: f64, weight: f64) -> (f64, f64) {
    let (mut income, mut price) = (0.0, 0.0);
    for items in items.chunk_by_mut(|a, b| a.offer.cell == b.offer.cell) {
        items.iter_mut().for_each(|item| item.margin = item.income - rate * item.price);
        let mut taken = itertools::partition(&mut *items, |item| item.margin > 0.0);
        let room = space(items[0].offer);
        if taken > room {
            let cutoff =
                items[..taken].select_nth_unstable_by(room, |a, b| b.margin.total_cmp(&a.margin)).1.margin;
            items.iter_mut().for_each(|item| item.margin -= cutoff);
            taken = room;
        }
        for item in &mut items[..taken] {
            item.share += weight;
            (income, price) = (income + item.income, price + item.price);
        }
    }
    (income, price)
}

//! The buyer's side of a Lagrangian bound: which offers earn the most in tolls, within money and space.

use super::market::Offer;

/// An offer still open, as the buyer sees it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lot {
    pub offer: Offer,
    price: f64,
    pub income: f64,
    /// How much of it the buyer takes, from 0 to 1.
    pub share: f64,
    /// Its income less the worth of the money and space it takes: what going against the buyer's
    /// choice adds to the bound.
    pub margin: f64,
}

impl Lot {
    pub fn new(offer: Offer, price: f64) -> Self {
        Self { offer, price, income: 0.0, share: 0.0, margin: 0.0 }
    }
}

/// The most the buyer can collect if lots, sorted by cell, can be split. Money gets a rate of interest, which is moved
/// to where a choice that overspends and one that does not are worth the same.
pub(super) fn collect(lots: &mut [Lot], space: impl Fn(Offer) -> usize, money: f64) -> f64 {
    let mut choose = |rate: f64, weight: f64| choose(lots, &space, rate, weight);
    let mut lavish = choose(0.0, 0.0);
    let mut thrifty = (0.0, 0.0);
    let mut rate = 0.0;
    let mut rates = [0.0, f64::MAX];
    for _ in 0..20 {
        if lavish.1 <= money {
            break;
        }
        rate = ((lavish.0 - thrifty.0) / (lavish.1 - thrifty.1)).max(0.0);
        let next = choose(rate, 0.0);
        if next.0 - rate * next.1 <= lavish.0 - rate * lavish.1 + 1e-9 * lavish.0 {
            break;
        }
        *(if next.1 > money { &mut lavish } else { &mut thrifty }) = next;
        rates[usize::from(next.1 <= money)] = rate;
    }
    let lavish_share = if lavish.1 <= money { 1.0 } else { (money - thrifty.1) / (lavish.1 - thrifty.1) };
    choose(rates[0], lavish_share);
    choose(rates[1], 1.0 - lavish_share);
    let (income, cost) = choose(rate, 0.0);
    income + rate * (money - cost)
}

/// Takes the lots that earn most at this rate of interest, within each cell's space, adding `weight` to
/// their shares. Returns their income and price.
fn choose(lots: &mut [Lot], space: impl Fn(Offer) -> usize, rate: f64, weight: f64) -> (f64, f64) {
    let (mut income, mut price) = (0.0, 0.0);
    for lots in lots.chunk_by_mut(|a, b| a.offer.cell == b.offer.cell) {
        lots.iter_mut().for_each(|lot| lot.margin = lot.income - rate * lot.price);
        let mut taken = itertools::partition(&mut *lots, |lot| lot.margin > 0.0);
        let room = space(lots[0].offer);
        if taken > room {
            let rent =
                lots[..taken].select_nth_unstable_by(room, |a, b| b.margin.total_cmp(&a.margin)).1.margin;
            lots.iter_mut().for_each(|lot| lot.margin -= rent);
            taken = room;
        }
        for lot in &mut lots[..taken] {
            lot.share += weight;
            (income, price) = (income + lot.income, price + lot.price);
        }
    }
    (income, price)
}

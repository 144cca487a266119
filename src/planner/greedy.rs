//! Good plans at once: buy what removes the most moves for its price, then try doing without each purchase.

use std::collections::{BTreeMap, BinaryHeap};

use itertools::Itertools;

use super::{Frontier, basket::Basket, market::Offer};
use crate::methods::Control;

/// Longer detours are rarely worth closing in one purchase, and there are many of them.
const LONGEST_DETOUR: usize = 4;

/// Offers for one cell that may pay together: those that let a stay in it reach a few steps further.
/// The most promising come first, as there may be no time to rate them all.
pub(super) fn bundles(basket: &Basket, control: &Control) -> Vec<Vec<Offer>> {
    let control = control.within(control.remaining() / 3);
    let mut bundles: BTreeMap<Vec<Offer>, f64> = BTreeMap::new();
    let trips = basket.market.trips.iter().zip(&basket.trip_moves);
    for (trip, _) in trips.filter(|&(_, &moves)| moves > 0).take_while(|_| !control.stopped()) {
        for &cell in trip.steps.iter().flat_map(|&machine| basket.hosts.of(machine)).unique() {
            let detours = trip.steps.split(|&machine| basket.hosts.has(cell, machine));
            let singles = trip.steps.chunks(1).filter(|_| !trip.ordered);
            let stretches = detours.chain(singles).chain([&trip.steps[..]]);
            let offers = stretches.filter_map(|steps| basket.lacking(cell, steps));
            for offers in offers.filter(|offers| (1..=LONGEST_DETOUR).contains(&offers.len())) {
                *bundles.entry(offers).or_default() += trip.volume;
            }
        }
    }
    let promising =
        bundles.into_iter().map(|(offers, volume)| (worth(volume, basket.market.cost(&offers)), offers));
    promising.sorted_by(|a, b| b.0.total_cmp(&a.0)).map(|bundle| bundle.1).collect()
}

/// Moves removed per unit of spending; free machines rank by what they remove.
pub(super) fn worth(gain: f64, cost: f64) -> f64 {
    gain / cost.max(1e-12)
}

/// Buys while anything helps, recording every basket on the way.
pub(super) fn fill(
    basket: &mut Basket,
    bundles: &[Vec<Offer>],
    budget: f64,
    known: &mut Frontier,
    control: &Control,
) {
    let rate = |basket: &mut Basket, index: usize| {
        let wanted = bundles[index].iter().copied().filter(|&offer| !basket.has(offer)).collect_vec();
        let gain = if basket.affords(&wanted, budget) { basket.gain(&wanted) } else { 0.0 };
        // Positive floats order as their bits do.
        (gain > 0.0).then(|| (worth(gain, basket.market.cost(&wanted)).to_bits(), wanted))
    };
    loop {
        known.record_basket(basket);
        let rating = control.within(control.remaining() / 3);
        let rated = (0..bundles.len())
            .take_while(|_| !rating.stopped())
            .filter_map(|index| Some((rate(basket, index)?.0, index)));
        let mut queue: BinaryHeap<(u64, usize)> = rated.collect();
        if queue.is_empty() {
            return;
        }
        // A purchase changes few ratings, so only the best is rated again.
        while let Some((_, index)) = queue.pop().filter(|_| !control.stopped()) {
            match rate(basket, index) {
                Some((now, _)) if queue.peek().is_some_and(|next| next.0 > now) => queue.push((now, index)),
                Some((_, wanted)) => {
                    basket.buy_all(&wanted);
                    known.record_basket(basket);
                }
                None => {}
            }
        }
        basket.drop_useless(control);
    }
}

/// Spends the price of each purchase in the best known plan on something else.
pub(super) fn exchange(
    start: &Basket,
    bundles: &[Vec<Offer>],
    budget: f64,
    known: &mut Frontier,
    control: &Control,
) {
    let market = start.market;
    let Some(best) = known.within(budget).map(|choice| Basket::of(market, &choice.offers)) else { return };
    for &dropped in best.bought.iter().filter(|&&offer| !start.has(offer)).take_while(|_| !control.stopped())
    {
        let others = bundles.iter().filter(|bundle| !bundle.contains(&dropped)).cloned().collect_vec();
        let mut basket = best.clone();
        basket.put_back(dropped);
        basket.drop_useless(control);
        fill(&mut basket, &others, budget, known, control);
    }
}

//! Good plans at once: buy what removes the most moves for its price, then try doing without each purchase.

use std::collections::{BTreeMap, BinaryHeap};

use itertools::Itertools;

use super::{frontier::Frontier, partial_plan::PartialPlan, problem::Offer};
use crate::methods::Control;

/// Longer detours are rarely worth closing in one purchase, and there are many of them.
const LONGEST_DETOUR: usize = 4;

/// Offers for one cell that may pay together: those that let a stay in it reach a few steps further.
/// The most promising come first, as there may be no time to rate them all.
pub(super) fn bundles(plan: &PartialPlan, control: &Control) -> Vec<Vec<Offer>> {
    let control = control.within(control.remaining() / 3);
    let mut bundles: BTreeMap<Vec<Offer>, f64> = BTreeMap::new();
    for (_, demand) in plan.moving().take_while(|_| !control.stopped()) {
        for &cell in demand.steps.iter().flat_map(|&machine| plan.hosts.of(machine)).unique() {
            let detours = demand.steps.split(|&machine| plan.hosts.has(cell, machine));
            let singles = demand.steps.chunks(1).filter(|_| !demand.ordered);
            let stretches = detours.chain(singles).chain([&demand.steps[..]]);
            let offers = stretches.filter_map(|steps| plan.lacking(cell, steps));
            for offers in offers.filter(|offers| (1..=LONGEST_DETOUR).contains(&offers.len())) {
                *bundles.entry(offers).or_default() += demand.volume;
            }
        }
    }
    let promising =
        bundles.into_iter().map(|(offers, volume)| (worth(volume, plan.problem.cost(&offers)), offers));
    promising.sorted_by(|a, b| b.0.total_cmp(&a.0)).map(|bundle| bundle.1).collect()
}

/// Moves removed per unit of spending; free machines rank by what they remove.
pub(super) fn worth(gain: f64, cost: f64) -> f64 {
    gain / cost.max(1e-12)
}

/// Lazy greedy (Minoux): buys while anything helps, recording every plan on the way.
pub(super) fn fill(
    plan: &mut PartialPlan,
    bundles: &[Vec<Offer>],
    budget: f64,
    known: &mut Frontier,
    control: &Control,
) {
    let rate = |plan: &mut PartialPlan, index: usize| {
        let wanted = bundles[index].iter().copied().filter(|&offer| !plan.has(offer)).collect_vec();
        let gain = if plan.affords(&wanted, budget) { plan.removes(&wanted) } else { 0.0 };
        // Positive floats order as their bits do.
        (gain > 0.0).then(|| (worth(gain, plan.problem.cost(&wanted)).to_bits(), wanted))
    };
    loop {
        known.record(plan.problem, plan.candidate());
        let rating = control.within(control.remaining() / 3);
        let rated = (0..bundles.len())
            .take_while(|_| !rating.stopped())
            .filter_map(|index| Some((rate(plan, index)?.0, index)));
        let mut queue: BinaryHeap<(u64, usize)> = rated.collect();
        if queue.is_empty() {
            return;
        }
        // A purchase changes few ratings, so only the best is rated again.
        while let Some((_, index)) = queue.pop().filter(|_| !control.stopped()) {
            match rate(plan, index) {
                Some((now, _)) if queue.peek().is_some_and(|next| next.0 > now) => queue.push((now, index)),
                Some((_, wanted)) => {
                    plan.buy(&wanted);
                    known.record(plan.problem, plan.candidate());
                }
                None => {}
            }
        }
        plan.drop_useless(control);
    }
}

/// Spends the price of each purchase in the best known plan on something else.
pub(super) fn exchange(
    start: &PartialPlan,
    bundles: &[Vec<Offer>],
    budget: f64,
    known: &mut Frontier,
    control: &Control,
) {
    let Some(offers) = known.within(budget).map(|best| Offer::all(&best.shifts)) else { return };
    let best = PartialPlan::of(start.problem, &offers);
    for dropped in offers.into_iter().filter(|&offer| !start.has(offer)).take_while(|_| !control.stopped()) {
        let others = bundles.iter().filter(|bundle| !bundle.contains(&dropped)).cloned().collect_vec();
        let mut plan = best.clone();
        plan.put_back(dropped);
        plan.drop_useless(control);
        fill(&mut plan, &others, budget, known, control);
    }
}

//! The lead time of proposed cells beside today's.

use super::{Clock, Effort, Lack, LeadTime, NOTICEABLE, Network, simulate};
use crate::{
    control::Control,
    model::{LeadTimeKey, MachineId, Plant, Routing},
};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LeadTimes {
    pub proposed: LeadTime,
    pub today: LeadTime,
    /// See [`Clock::overtime`]. The two lead times are without it.
    pub overtime: Vec<(MachineId, f64)>,
    /// The hours of the proposal and of today with it, if any is needed.
    pub with_overtime: Option<[Option<f64>; 2]>,
    /// Of cells that are slower than today: each setting that could make up for it, at the value that would.
    pub break_even: Vec<(LeadTimeKey, f64)>,
}

/// The routings of the proposal and of today.
type Pair<'a> = [&'a Routing; 2];

fn networks(plant: &Plant, clock: &Clock, pair: Pair) -> [Network; 2] {
    pair.map(|routing| Network::new(plant, clock, plant.lead_time, routing))
}

impl LeadTimes {
    pub fn estimated(plant: &Plant, pair: Pair) -> Result<Self, Lack> {
        Self::new(plant, pair, |networks, _| networks.each_ref().map(Network::estimate))
    }

    /// `observe` is shown the two lead times as they settle.
    pub fn simulated(
        plant: &Plant,
        pair: Pair,
        (effort, seed): (Effort, u64),
        control: &Control,
        mut observe: impl FnMut([&LeadTime; 2]),
    ) -> Result<Self, Lack> {
        let distinct = if pair[0] == pair[1] { 1 } else { 2 };
        Self::new(plant, pair, |networks, is_main| {
            let effort = if is_main { effort } else { Effort::Brief };
            let found = simulate(&networks.each_ref()[..distinct], effort, seed, control, |found| {
                if is_main {
                    observe([&found[0], &found[distinct - 1]]);
                }
            });
            [found[0].clone(), found[distinct - 1].clone()]
        })
    }

    fn new(
        plant: &Plant,
        pair: Pair,
        mut measure: impl FnMut(&[Network; 2], bool) -> [LeadTime; 2],
    ) -> Result<Self, Lack> {
        let clock = Clock::of(plant)?;
        let overtime = clock.overtime(plant);
        let with_overtime = (!overtime.is_empty()).then(|| {
            measure(&networks(plant, &clock.clone().with_overtime(plant), pair), false)
                .map(|time| time.hours())
        });
        let [proposed, today] = measure(&networks(plant, &clock, pair), true);
        let mut times = Self { proposed, today, overtime, with_overtime, break_even: Vec::new() };
        if times.is_slower() {
            let aims = [(LeadTimeKey::SetupSaving, 1.0), (LeadTimeKey::Transfer, 0.01)];
            let found = aims
                .map(|(key, utmost)| Some((key, times.breaks_even_at(plant, &clock, pair, key, utmost)?)));
            times.break_even = found.into_iter().flatten().collect();
        }
        Ok(times)
    }

    /// The proposal's lead time as a share of today's; `None` unless both have one.
    pub fn ratio(&self) -> Option<f64> {
        Some(self.proposed.hours()? / self.today.hours().filter(|&hours| hours > 0.0)?)
    }

    pub fn is_slower(&self) -> bool {
        self.today
            .hours()
            .is_some_and(|today| self.proposed.hours().is_none_or(|hours| hours > today * (1.0 + NOTICEABLE)))
    }

    /// The nearest whole percent on the way to `utmost`, by bisection on the estimates. Each is scaled to agree with
    /// its lead time as measured, and the paths stay as they are.
    fn breaks_even_at(
        &self,
        plant: &Plant,
        clock: &Clock,
        pair: Pair,
        key: LeadTimeKey,
        utmost: f64,
    ) -> Option<f64> {
        let hours = |routing: &Routing, value: f64| {
            Network::new(plant, clock, plant.lead_time.with(key, value), routing).estimate().hours()
        };
        let given = plant.lead_time.get(key);
        let scale = |measured: &LeadTime, routing| {
            measured.hours().zip(hours(routing, given)).map_or(1.0, |(real, estimate)| real / estimate)
        };
        let scales = [scale(&self.proposed, pair[0]), scale(&self.today, pair[1])];
        let is_even = |percent: f64| {
            let both = hours(pair[0], percent / 100.0).zip(hours(pair[1], percent / 100.0));
            both.is_some_and(|(proposed, today)| proposed * scales[0] <= today * scales[1])
        };
        let (mut short, mut enough) = ((100.0 * given).round(), 100.0 * utmost);
        is_even(enough).then_some(())?;
        while (enough - short).abs() > 1.0 {
            let middle = ((short + enough) / 2.0).round();
            *(if is_even(middle) { &mut enough } else { &mut short }) = middle;
        }
        Some(enough / 100.0)
    }
}

//! Each station as an M/G/c queue on its own, by the approximation of Lee and Longton.

use std::ops::{Add, AddAssign, Mul};

use super::{
    FULL, LeadTime, Network, StationTime,
    network::{Station, Step},
};
use crate::model::{LeadTimeKey, LeadTimeSettings};

/// Above this load a search sees a queue grow along its tangent, so that less overload still counts as better.
const STEEPEST: f64 = 0.985;

/// Sums over the visits to a station.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Arrivals {
    /// Lots an hour.
    rate: f64,
    /// Rate times hours: the copies that are kept busy.
    offered: f64,
    /// Rate times hours squared.
    square: f64,
}

impl Add for Arrivals {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            rate: self.rate + other.rate,
            offered: self.offered + other.offered,
            square: self.square + other.square,
        }
    }
}

impl AddAssign for Arrivals {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f64> for Arrivals {
    type Output = Self;

    fn mul(self, share: f64) -> Self {
        Self { rate: self.rate * share, offered: self.offered * share, square: self.square * share }
    }
}

impl Arrivals {
    /// Lots at this rate that each take these mean hours.
    pub fn of(rate: f64, hours: f64) -> Self {
        Self { rate, offered: rate * hours, square: rate * hours * hours }
    }

    /// The copies that are kept busy.
    pub fn offered(self) -> f64 {
        self.offered
    }

    /// What is left of a lot's time when another finds it on the machine.
    pub(super) fn residual(self, variation: f64) -> f64 {
        if self.offered > 1e-12 {
            (1.0 + variation * variation) * self.square / (2.0 * self.offered)
        } else {
            0.0
        }
    }

    /// The mean lots in the queue, for a search: large instead of infinite where the station is overloaded.
    pub fn waiting(self, copies: usize, variation: f64) -> f64 {
        let (all, spread) = (copies as f64, (1.0 + variation * variation) / 2.0);
        if self.offered < 1e-12 {
            return 0.0;
        }
        let (waiting, steepest) = (self.rate * spread * self.square, STEEPEST * all);
        if self.offered <= steepest {
            return waiting / (self.offered * residual_over_wait(copies, self.offered));
        }
        waiting / (self.offered * residual_over_wait(copies, steepest))
            * (1.0 + (self.offered - steepest) / (all - steepest))
    }
}

/// A residual time over the mean wait: the spare copies over Erlang's C formula.
fn residual_over_wait(copies: usize, offered: f64) -> f64 {
    let spare = copies as f64 - offered;
    if copies == 1 {
        return spare / offered;
    }
    let inverse = offered.recip();
    let inverse_of_b = (1..=copies).fold(1.0, |before, copy| 1.0 + copy as f64 * inverse * before);
    (spare * inverse_of_b + offered) * spare / copies as f64
}

/// The mean hours by which a step can start before the one before it ends, given their mean run times. The mean of
/// the shorter is taken as for Weibull times, which is exact at a variation of 0 and of 1.
pub(crate) fn overlap(settings: &LeadTimeSettings, first: f64, second: f64) -> f64 {
    let (short, long) = (first.min(second), first.max(second));
    let (early, variation) =
        (1.0 - settings.get(LeadTimeKey::Transfer), settings.get(LeadTimeKey::Variation));
    if early == 0.0 || short == 0.0 {
        return 0.0;
    }
    early * short / (1.0 + (short / long).powf(variation.recip())).powf(variation)
}

impl Station {
    pub(super) fn busy(&self) -> f64 {
        if self.copies == 0 { 0.0 } else { self.arrivals.offered / self.copies as f64 }
    }
}

impl Network {
    pub fn estimate(&self) -> LeadTime {
        let (rate, variation) = (self.rate(), self.settings.get(LeadTimeKey::Variation));
        let station = |station @ &Station { copies, arrivals }: &Station| {
            let wait = match station.busy() {
                0.0 => 0.0,
                FULL.. => f64::INFINITY,
                _ => arrivals.residual(variation) / residual_over_wait(copies, arrivals.offered),
            };
            StationTime { busy: station.busy(), wait, visits: arrivals.rate / rate }
        };
        let stations: Vec<StationTime> = self.stations.iter().map(station).collect();
        let gained = |pair: &[Step]| {
            if pair[0].hands_on { overlap(&self.settings, pair[0].run, pair[1].run) } else { 0.0 }
        };
        let busiest = stations.iter().fold(0.0, |most, station| station.busy.max(most));
        LeadTime {
            work: self.machine_hours() - self.mean(|steps| steps.windows(2).map(gained).sum()),
            queue: stations.iter().fold(0.0, |queue, station| queue + station.delay()),
            travel: self.mean(|steps| steps.iter().map(|step| step.travel).sum()),
            headroom: self.settings.get(LeadTimeKey::DemandScale) / busiest,
            by_pieces: self.by_pieces(&stations),
            rate,
            stations,
            sample: None,
        }
    }

    /// A lot's mean hours on machines.
    pub(super) fn machine_hours(&self) -> f64 {
        self.mean(|steps| steps.iter().map(|step| step.hours).sum())
    }

    /// The estimate as a search sees it, which is finite at any load.
    pub(super) fn finite_estimate(&self) -> f64 {
        let (estimate, variation) = (self.estimate(), self.settings.get(LeadTimeKey::Variation));
        let queueing = self.stations.iter().filter(|station| station.copies > 0);
        let waiting: f64 = queueing.map(|station| station.arrivals.waiting(station.copies, variation)).sum();
        estimate.work + estimate.travel + waiting / estimate.rate
    }
}

//! How long a lot is in the shop: estimated by queueing theory for searches and key presses, and simulated for
//! every figure in a report.

mod clock;
mod comparison;
mod estimate;
mod gamma;
mod histogram;
mod network;
mod replication;
mod score;
mod simulation;
#[cfg(test)]
mod tests;

pub(crate) use clock::{Clock, Lack};
pub(crate) use comparison::LeadTimes;
pub(crate) use estimate::{Arrivals, overlap};
pub(crate) use network::Network;
pub(crate) use score::Scale;
use simulation::simulate;
pub(crate) use simulation::{Effort, simulate_together};

use crate::model::{PartId, Plant, Routing};

/// A smaller share of a lead time is within what an estimate or a simulation can tell.
pub(crate) const NOTICEABLE: f64 = 0.01;
/// From this load on, a queue grows without end. It is not quite 1, to allow for rounding.
const FULL: f64 = 1.0 - 1e-6;

/// A lot's mean time from its arrival to the end of its last step, in working hours.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LeadTime {
    /// On machines, less what overlaps.
    pub work: f64,
    /// Infinite if a queue grows without end.
    pub queue: f64,
    pub travel: f64,
    /// The mean lead time of a piece instead of a lot, without overlap. Large lots count for more in it.
    pub by_pieces: f64,
    /// Lots an hour.
    pub rate: f64,
    /// In the order of the routing's loads.
    pub stations: Vec<StationTime>,
    /// The `demand_scale` at which the first station is full.
    pub headroom: f64,
    /// `None` for an estimate.
    pub sample: Option<Sample>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct StationTime {
    /// The share of the time for which a copy is busy.
    pub busy: f64,
    /// A lot's mean hours in the queue, at one visit.
    pub wait: f64,
    /// The visits of an average lot.
    pub visits: f64,
}

impl StationTime {
    /// Its part of the lead time.
    pub fn delay(&self) -> f64 {
        self.wait * self.visits
    }
}

/// What a simulation knows beyond the means.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sample {
    pub lots: u64,
    /// Of the 95% interval.
    pub half_width: f64,
    /// Whether that is within 1%.
    pub is_precise: bool,
    /// Each part that was seen, with its mean and its 95th percentile. Empty unless asked for.
    pub parts: Vec<(PartId, f64, f64)>,
}

impl LeadTime {
    /// `None` without times or hours.
    pub fn estimated(plant: &Plant, routing: &Routing) -> Option<Self> {
        Some(Network::new(plant, &Clock::of(plant).ok()?, plant.lead_time, routing).estimate())
    }

    /// `None` if a queue grows without end.
    pub fn hours(&self) -> Option<f64> {
        Some(self.work + self.queue + self.travel).filter(|hours| hours.is_finite())
    }

    /// Work in progress: the mean lots in the shop, by Little's law.
    pub fn wip(&self) -> Option<f64> {
        Some(self.hours()? * self.rate)
    }

    /// The stations whose queues grow without end.
    pub fn saturated(&self) -> impl Iterator<Item = usize> {
        (0..self.stations.len()).filter(|&station| self.stations[station].busy >= FULL)
    }

    /// The station that is full first.
    pub fn bottleneck(&self) -> Option<usize> {
        (0..self.stations.len()).max_by(|&a, &b| self.stations[a].busy.total_cmp(&self.stations[b].busy))
    }
}

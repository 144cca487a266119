//! Routed cells as a network of queues.

use std::{collections::HashMap, ops::Range};

use itertools::Itertools;

use super::{Arrivals, Clock, StationTime};
use crate::model::{LeadTimeKey, LeadTimeSettings, PartId, Plant, Routing, Visit};

#[derive(Debug, Clone, Copy)]
pub(super) struct Station {
    /// 0 for one that takes any number of lots at once, each for a fixed time.
    pub copies: usize,
    pub arrivals: Arrivals,
}

/// All times are a lot's mean hours.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub station: usize,
    pub hours: f64,
    /// The part of `hours` in which pieces are run, and so can be handed on.
    pub run: f64,
    /// From the end of this step to the next one's place.
    pub travel: f64,
    /// Whether the next step is at another station of the same cell, and can start before this one ends.
    pub hands_on: bool,
}

/// The lots that take one path.
#[derive(Debug, Clone)]
pub(super) struct Stream {
    pub part: PartId,
    /// Lots an hour.
    pub rate: f64,
    /// Pieces a period.
    pub volume: f64,
    pub steps: Range<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Network {
    /// In the order of the routing's loads.
    pub(super) stations: Vec<Station>,
    /// By part.
    pub(super) streams: Vec<Stream>,
    pub(super) steps: Vec<Step>,
    pub(super) settings: LeadTimeSettings,
}

impl Network {
    pub fn new(plant: &Plant, clock: &Clock, settings: LeadTimeSettings, routing: &Routing) -> Self {
        use LeadTimeKey::{DemandScale, MoveTime, SetupSaving, Transfer};
        let visits = routing.loads.iter().map(|load| Visit { machine: load.machine, cell: load.cell });
        let index: HashMap<Visit, usize> = visits.zip(0..).collect();
        let stations = routing.loads.iter().map(|load| Station {
            copies: if plant.machines[load.machine].wait.is_some() { 0 } else { load.copies },
            arrivals: Arrivals::default(),
        });
        let mut network =
            Self { stations: stations.collect(), streams: Vec::new(), steps: Vec::new(), settings };
        for path in routing.paths.iter().filter(|path| path.volume(plant) > 0.0) {
            let (part, first) = (&plant.parts[path.part], network.steps.len());
            let rate = path.share * clock.rate(part) * settings.get(DemandScale);
            let saving = if path.stations().map(|station| station.1).all_equal() {
                settings.get(SetupSaving)
            } else {
                0.0
            };
            for ((visit, operation), is_trip) in path.itinerary(plant).zip(path.trips(plant)) {
                let (station, (setup, run)) = (index[&visit], clock.hours(part, operation));
                let setup = if visit.cell.is_some() { setup * (1.0 - saving) } else { setup };
                let (hours, run) =
                    plant.machines[visit.machine].wait.map_or((setup + run, run), |wait| (wait, 0.0));
                if let Some(before) = network.steps[first..].last_mut() {
                    before.travel = if is_trip { settings.get(MoveTime) } else { 0.0 };
                    before.hands_on = !is_trip && before.station != station && settings.get(Transfer) < 1.0;
                }
                network.steps.push(Step { station, hours, run, travel: 0.0, hands_on: false });
                network.stations[station].arrivals += Arrivals::of(rate, hours);
            }
            network.streams.push(Stream {
                part: path.part,
                rate,
                volume: path.volume(plant),
                steps: first..network.steps.len(),
            });
        }
        network
    }

    /// Lots an hour.
    pub(super) fn rate(&self) -> f64 {
        self.streams.iter().fold(f64::MIN_POSITIVE, |rate, stream| rate + stream.rate)
    }

    /// A stream's mean lead time with these waits, without overlap.
    pub(super) fn hours_of(&self, stream: &Stream, stations: &[StationTime]) -> f64 {
        self.steps[stream.steps.clone()]
            .iter()
            .map(|step| stations[step.station].wait + step.hours + step.travel)
            .sum()
    }

    pub(super) fn by_pieces(&self, stations: &[StationTime]) -> f64 {
        let volume = self.streams.iter().fold(f64::MIN_POSITIVE, |volume, stream| volume + stream.volume);
        self.streams.iter().map(|stream| stream.volume / volume * self.hours_of(stream, stations)).sum()
    }

    /// The mean over all lots of something that a lot's steps have.
    pub(super) fn mean(&self, of: impl Fn(&[Step]) -> f64) -> f64 {
        let total = |sum: f64, stream: &Stream| sum + stream.rate * of(&self.steps[stream.steps.clone()]);
        self.streams.iter().fold(0.0, total) / self.rate()
    }
}

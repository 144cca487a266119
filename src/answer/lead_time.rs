//! Lead time by name.

use serde::{Deserialize, Serialize};

use super::{Answer, findings};
use crate::{
    lead_time::{Lack, LeadTime, LeadTimes},
    methods::Solution,
    model::{LeadTimeKey, Plant},
};

/// A lot's simulated time in the shop, in working hours. A figure is `None` if a queue grows without end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedLeadTime {
    /// The mean, from a lot's arrival to the end of its last step.
    pub hours: Option<f64>,
    /// The ends of its 95% confidence interval.
    pub interval: Option<[f64; 2]>,
    /// Work in progress: the mean lots in the shop.
    pub wip: Option<f64>,
    /// The part of `hours` spent on machines.
    pub work: f64,
    /// The part spent waiting for one.
    pub queue: Option<f64>,
    /// The part spent between places.
    pub travel: f64,
    /// The `hours` of today's layout, on the same random numbers.
    pub today: Option<f64>,
    /// The `wip` of today's layout.
    pub wip_today: Option<f64>,
    /// The `demand_scale` at which the first station is full; `None` if none ever is.
    pub headroom: Option<f64>,
    pub(crate) by_pieces: Option<f64>,
    pub(crate) by_pieces_today: Option<f64>,
    pub(crate) estimate: Option<f64>,
    pub(crate) lots: u64,
    /// The settings that have their defaults.
    pub(crate) assumed: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) with_overtime: Option<WithOvertime>,
    #[serde(default, skip_serializing_if = "serde_json::Map::is_empty")]
    pub(crate) break_even: serde_json::Map<String, serde_json::Value>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct WithOvertime {
    hours: Option<f64>,
    today: Option<f64>,
    /// Each type with the share of its hours that it needs on top.
    machines: indexmap::IndexMap<String, f64>,
}

/// One part's lead time, in working hours.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PartTime {
    /// The part's name.
    pub part: String,
    /// The mean of its lots.
    pub hours: f64,
    /// What 95% of them stay within.
    pub p95: f64,
}

impl Answer {
    /// The answer must have its loads.
    pub(crate) fn add_lead_time(
        &mut self,
        plant: &Plant,
        solution: &Solution,
        times: &Result<LeadTimes, Lack>,
    ) {
        let times = match times {
            Ok(times) => times,
            Err(lack) => return self.findings.push(findings::lack(*lack, self.objective)),
        };
        let LeadTimes { proposed: time @ LeadTime { sample, .. }, today, .. } = times;
        let assumed = LeadTimeKey::ALL.into_iter().filter(|&key| plant.lead_time.given(key).is_none());
        let overtime =
            times.overtime.iter().map(|&(machine, share)| (plant.machines[machine].name.clone(), share));
        self.lead_time = Some(NamedLeadTime {
            hours: time.hours(),
            interval: time
                .hours()
                .zip(sample.as_ref())
                .map(|(hours, sample)| [hours - sample.half_width, hours + sample.half_width]),
            wip: time.wip(),
            work: time.work,
            queue: time.hours().map(|_| time.queue),
            travel: time.travel,
            today: today.hours(),
            wip_today: today.wip(),
            headroom: Some(time.headroom).filter(|scale| scale.is_finite()),
            by_pieces: time.hours().map(|_| time.by_pieces),
            by_pieces_today: today.hours().map(|_| today.by_pieces),
            estimate: solution.estimate(plant).and_then(LeadTime::hours),
            lots: sample.as_ref().map_or(0, |sample| sample.lots),
            assumed: assumed.map(|key| key.info().name.to_owned()).collect(),
            with_overtime: times.with_overtime.map(|[hours, today]| WithOvertime {
                hours,
                today,
                machines: overtime.collect(),
            }),
            break_even: times
                .break_even
                .iter()
                .map(|&(key, value)| (key.info().name.to_owned(), value.into()))
                .collect(),
        });
        for (load, station) in self.loads.iter_mut().zip(&time.stations) {
            load.wait = sample.as_ref().map(|_| station.wait);
        }
        let named = |&(part, hours, p95): &(crate::model::PartId, f64, f64)| PartTime {
            part: plant.parts[part].name.clone(),
            hours,
            p95,
        };
        self.part_times = sample.iter().flat_map(|sample| &sample.parts).map(named).collect();
        let findings = findings::on_lead_time(plant, solution, times);
        self.notes.retain(|note| !findings.contains(note));
        self.findings.extend(findings);
    }
}

//! Working hours: how long a period is, and how long a step takes in them.

use index_vec::{IndexVec, index_vec};

use crate::model::{LeadTimeKey, MachineId, Operation, Part, Plant, Route};

/// The load to which overtime brings a type that is loaded above it even as a department.
const WITH_OVERTIME: f64 = 0.95;

/// Why a plant has no lead time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Lack {
    pub times: bool,
    pub hours: bool,
}

impl Lack {
    /// What is missing, and how to give it, with these two ways to do so.
    pub fn words(self, give_times: &str, give_hours: &str) -> String {
        match (self.times, self.hours) {
            (true, true) => {
                format!("the steps have no times and the machines no hours: {give_times}, and {give_hours}")
            }
            (true, false) => format!("the steps have no times: {give_times}"),
            (false, _) => format!("the machines have no hours: {give_hours}"),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Clock {
    /// The hours of the machine that has the most.
    period: f64,
    /// For each machine, the working hours that pass in one of its own.
    stretch: IndexVec<MachineId, f64>,
}

impl Clock {
    pub fn of(plant: &Plant) -> Result<Self, Lack> {
        let usual = plant.capacity.hours;
        let period = plant.machines.iter().filter_map(|machine| machine.hours).chain(usual).reduce(f64::max);
        let waits = |machine: MachineId| plant.machines[machine].wait > Some(0.0);
        let takes_time = |route: &Route| route.has_times() || route.machines().any(waits);
        let has_times = plant.parts.iter().any(|part| part.volume > 0.0 && part.routes().any(takes_time));
        let Some(period) = period.filter(|_| has_times) else {
            return Err(Lack { times: !has_times, hours: period.is_none() });
        };
        let hours = plant.machines.iter().map(|machine| machine.hours.or(usual).unwrap_or(period));
        Ok(Self { period, stretch: hours.map(|hours| period / hours).collect() })
    }

    /// A part's lots an hour, at the volume given.
    pub fn rate(&self, part: &Part) -> f64 {
        part.lots() / self.period
    }

    /// A lot's mean hours of setup and of running.
    pub fn hours(&self, part: &Part, Operation { machine, time }: Operation) -> (f64, f64) {
        let pieces = part.volume / part.lots().max(1.0);
        let hours = |minutes: f64| minutes / 60.0 * self.stretch[machine];
        (hours(time.setup), hours(time.run * pieces))
    }

    /// Each type that is loaded above 95% even as a department, and the share of its hours that it needs on top.
    pub fn overtime(&self, plant: &Plant) -> Vec<(MachineId, f64)> {
        let mut busy: IndexVec<MachineId, f64> = index_vec![0.0; plant.machines.len()];
        for part in &plant.parts {
            for operation in part.route.steps().filter_map(|step| plant.candidates(step).next()) {
                let (setup, run) = self.hours(part, operation);
                busy[operation.machine] += self.rate(part) * (setup + run);
            }
        }
        let scale = plant.lead_time.get(LeadTimeKey::DemandScale) / WITH_OVERTIME;
        let queueing = plant.machines.iter_enumerated().filter(|(_, machine)| machine.wait.is_none());
        let needs = queueing.map(|(id, machine)| (id, busy[id] * scale / machine.count as f64 - 1.0));
        needs.filter(|need| need.1 > 1e-9).collect()
    }

    pub fn with_overtime(mut self, plant: &Plant) -> Self {
        for (machine, share) in self.overtime(plant) {
            self.stretch[machine] /= 1.0 + share;
        }
        self
    }
}

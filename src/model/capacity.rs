//! How much work one copy of each machine may be given.

use index_vec::{IndexVec, index_vec};

use super::{
    CellId, Load, Machine, MachineId, Operation, Part, Plant, check_positive, overload::least_overloads,
};
use crate::{
    error::{Result, refuse},
    text,
};

pub(crate) const DEFAULT_BALANCE: f64 = 1.25;

/// The plant's own rules on load. What is unset has its default.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Capacity {
    /// Of one machine, in the period that volumes are given for.
    pub hours: Option<f64>,
    /// The share of those hours that may be planned.
    pub utilisation: Option<f64>,
    /// Where hours or times are unknown: a copy's most, in equal shares of its type's work.
    pub balance: Option<f64>,
}

impl Capacity {
    pub fn check(&self) -> Result<()> {
        self.hours.map(|hours| check_positive("hours", hours)).transpose()?;
        if let Some(share) = self.utilisation.filter(|&share| !(share > 0.0 && share <= 1.0)) {
            let share = text::share(share);
            refuse!("utilisation is {share}; it must be above 0 and at most 100%, such as 0.85 for 85%");
        }
        if let Some(shares) = self.balance.filter(|shares| !(1.0..=1e6).contains(shares)) {
            refuse!("balance is {shares}; it must be from 1, for equal shares, to a million");
        }
        Ok(())
    }
}

/// What a machine's work is counted in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Hours,
    /// No step on the machine has a time.
    Pieces,
}

impl Unit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Hours => "hours",
            Self::Pieces => "pieces",
        }
    }
}

/// What one type of machine is asked to do, and what a copy of it can.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Workload {
    pub unit: Unit,
    /// The whole type's work on the usual routes.
    pub usual: f64,
    /// The real hours of one copy, if they and the times are known.
    pub hours: Option<f64>,
    /// Those of them that may be planned.
    pub available: Option<f64>,
    /// The most that one copy is given. It exceeds `available` by the overload that nothing else can take.
    pub limit: Option<f64>,
}

impl Workload {
    pub fn of_each(plant: &Plant) -> IndexVec<MachineId, Self> {
        let idle = Self { unit: Unit::Pieces, usual: 0.0, hours: None, available: None, limit: None };
        let mut loads: IndexVec<MachineId, Self> = index_vec![idle; plant.machines.len()];
        for part in &plant.parts {
            for route in part.routes().filter(|route| route.has_times()) {
                let operations = route.steps().flat_map(|step| plant.candidates(step));
                let timed = operations.filter(|operation| part.hours(operation.time) > 0.0);
                timed.for_each(|operation| loads[operation.machine].unit = Unit::Hours);
            }
        }
        for part in &plant.parts {
            for operation in part.route.steps().filter_map(|step| plant.candidates(step).next()) {
                let load = &mut loads[operation.machine];
                load.usual += load.work(part, operation);
            }
        }
        let Capacity { hours, utilisation, balance } = plant.capacity;
        for (load, machine) in loads.iter_mut().zip(&plant.machines) {
            load.hours =
                machine.hours.or(hours).filter(|_| load.unit == Unit::Hours && machine.wait.is_none());
            let share = load.usual / machine.count as f64;
            let balanced = machine.count > 1 && share > 0.0 && !machine.shared;
            load.available = load.hours.map(|hours| hours * utilisation.unwrap_or(1.0));
            load.limit = load.available.or(balanced.then(|| share * balance.unwrap_or(DEFAULT_BALANCE)));
        }
        let overloads = least_overloads(plant, &loads);
        for ((load, machine), overload) in loads.iter_mut().zip(&plant.machines).zip(overloads) {
            load.limit = load.limit.map(|limit| limit + overload / machine.count as f64);
        }
        loads
    }

    /// This much work on this many copies.
    pub fn load(&self, machine: MachineId, cell: Option<CellId>, copies: usize, work: f64) -> Load {
        let [hours, available, limit] =
            [self.hours, self.available, self.limit].map(|each| each.map(|each| each * copies as f64));
        Load { machine, cell, copies, work, unit: self.unit, hours, available, limit }
    }

    /// What a part's whole volume asks of this machine at one step.
    pub fn work(&self, part: &Part, operation: Operation) -> f64 {
        match self.unit {
            Unit::Hours => part.hours(operation.time),
            Unit::Pieces => part.volume,
        }
    }

    /// How many machines the work needs, if that is more than the plant owns.
    pub fn shortage(&self, machine: &Machine) -> Option<f64> {
        Some(self.limit? / self.available?)
            .filter(|&share| share > 1.0 + 1e-7)
            .map(|share| share * machine.count as f64)
    }

    /// Where the limits are not simply the machines' hours, a sentence says why.
    pub fn notes(plant: &Plant) -> Vec<String> {
        let loads = Self::of_each(plant);
        let machines = || plant.machines.iter().zip(&loads);
        let short = machines().filter_map(|(machine, load)| {
            // Rounded up, so that it never reads as exactly what is owned.
            let needed = (load.shortage(machine)? * 10.0 - 1e-9).ceil() / 10.0;
            Some(format!("{} needs {needed:.1} machines; you own {}", machine.name, machine.count))
        });
        let balanced = [(Unit::Hours, "hours"), (Unit::Pieces, "times")].into_iter().filter_map(|(unit, lack)| {
            let unknown = machines()
                .filter(|(_, load)| load.unit == unit && load.available.is_none() && load.limit.is_some());
            let names = text::some_of(unknown.map(|(machine, _)| &machine.name), 4);
            let shares = text::amount(plant.capacity.balance.unwrap_or(DEFAULT_BALANCE));
            (!names.is_empty()).then(|| {
                format!(
                    "no {lack} are known for {names}, so they are balanced: a copy takes at most {shares} times \
                     an equal share of the {}",
                    unit.name()
                )
            })
        });
        short.chain(balanced).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{close, shop};

    fn limits(plant: &Plant) -> Vec<Option<f64>> {
        Workload::of_each(plant).iter().map(|load| load.limit).collect()
    }

    #[test]
    fn a_step_takes_its_run_time_and_a_setup_for_each_lot() {
        let part = Part { volume: 120.0, lot: Some(50.0), ..Part::new("P", Vec::new(), true) };
        assert_eq!(part.hours(crate::model::Time { run: 1.5, setup: 20.0 }), 4.0);
    }

    #[test]
    fn hours_limit_a_copy_unless_the_plant_owns_too_few() {
        let mut plant = shop("60: A@34 > B@1", "A=3");
        plant.capacity = Capacity { hours: Some(20.0), utilisation: Some(0.5), balance: None };
        assert_eq!(limits(&plant), [Some(34.0 / 3.0), Some(10.0)]);
        assert_eq!(Workload::notes(&plant), ["A needs 3.4 machines; you own 3"]);
    }

    #[test]
    fn a_choice_or_an_alternative_takes_what_it_can_of_an_overload() {
        for (parts, left) in
            [("60: A@15/B@15", 10.0), ("60: A@25/B@20", 12.5), ("60: A@25 ; B@10 | 60: B@8", 20.0)]
        {
            let mut plant = shop(parts, "");
            plant.capacity.hours = Some(10.0);
            assert!(close(limits(&plant)[0].unwrap(), left) && limits(&plant)[1] == Some(10.0), "{parts}");
        }
    }

    #[test]
    fn copies_without_hours_or_times_are_balanced() {
        let plant = shop("60: A@8 > B > C@1 > C/D", "A=2 B=3 D=2");
        assert_eq!(limits(&plant), [Some(5.0), Some(25.0), None, None]);
        assert_eq!(Workload::notes(&plant).len(), 2);
    }
}

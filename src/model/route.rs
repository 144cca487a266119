//! One way to make a part: its steps, the machines that can do each, and their times.

use itertools::Itertools;

use super::MachineId;

/// In minutes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Time {
    /// For each piece.
    pub run: f64,
    /// For each lot.
    pub setup: f64,
}

/// A step as one machine does it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Operation {
    pub machine: MachineId,
    pub time: Time,
}

impl From<MachineId> for Operation {
    fn from(machine: MachineId) -> Self {
        Self { machine, time: Time::default() }
    }
}

/// Most steps have one machine and many have no times, so the rest is kept aside and costs them no memory.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Route {
    usual: Vec<MachineId>,
    /// Of the usual machines, up to the last step that has any.
    times: Vec<Time>,
    /// The other machines of each choice, by rising step.
    others: Vec<(usize, Operation)>,
}

impl From<Vec<MachineId>> for Route {
    fn from(usual: Vec<MachineId>) -> Self {
        Self { usual, ..Self::default() }
    }
}

impl<Step: IntoIterator<Item = Operation>> FromIterator<Step> for Route {
    fn from_iter<Steps: IntoIterator<Item = Step>>(steps: Steps) -> Self {
        let mut route = Self::default();
        steps.into_iter().for_each(|step| route.push(step));
        route
    }
}

impl Route {
    /// Adds a step, its usual machine first. A machine offered twice counts once, and an empty step not at all.
    pub fn push(&mut self, step: impl IntoIterator<Item = Operation>) {
        let index = self.usual.len();
        let mut step = step.into_iter();
        let Some(usual) = step.next() else { return };
        self.usual.push(usual.machine);
        if usual.time != Time::default() {
            self.times.resize(index, Time::default());
            self.times.push(usual.time);
        }
        for other in step {
            if self.step(index).all(|known| known.machine != other.machine) {
                self.others.push((index, other));
            }
        }
    }

    /// The usual machine of each step.
    pub fn usual(&self) -> &[MachineId] {
        &self.usual
    }

    /// The machines that can do a step, the usual one first.
    pub fn step(&self, index: usize) -> impl Iterator<Item = Operation> + Clone {
        let time = self.times.get(index).copied().unwrap_or_default();
        let later = &self.others[self.others.partition_point(|other| other.0 < index)..];
        let others = later.iter().take_while(move |other| other.0 == index).map(|other| other.1);
        std::iter::once(Operation { machine: self.usual[index], time }).chain(others)
    }

    pub fn steps(&self) -> impl Iterator<Item = impl Iterator<Item = Operation> + Clone> + Clone {
        (0..self.usual.len()).map(|index| self.step(index))
    }

    /// Counts each machine of a choice.
    pub fn operations(&self) -> usize {
        self.usual.len() + self.others.len()
    }

    /// Every machine of every step.
    pub fn machines(&self) -> impl Iterator<Item = MachineId> {
        self.usual.iter().copied().chain(self.others.iter().map(|other| other.1.machine))
    }

    pub fn mentions(&self, machine: MachineId) -> bool {
        self.machines().contains(&machine)
    }

    pub fn has_choices(&self) -> bool {
        !self.others.is_empty()
    }

    pub fn has_times(&self) -> bool {
        !self.times.is_empty() || self.others.iter().any(|other| other.1.time != Time::default())
    }

    /// The same route on other machines. `None` drops a machine, and a step that had no other.
    pub fn mapped(&self, new: impl Fn(MachineId) -> Option<MachineId>) -> Self {
        let moved = |operation: Operation| Some(Operation { machine: new(operation.machine)?, ..operation });
        self.steps().map(|step| step.filter_map(moved)).collect()
    }

    /// One step for each usual machine, with the times of all its visits.
    pub(super) fn each_machine_once(self) -> Self {
        if self.usual.iter().all_unique() {
            return self;
        }
        let visits = self.usual.iter().copied().zip(0..).into_group_map();
        let merged = |machine: &MachineId| {
            let mut step = self.step(visits[machine][0]).collect_vec();
            for again in visits[machine][1..].iter().filter_map(|&index| self.times.get(index)) {
                step[0].time.run += again.run;
                step[0].time.setup += again.setup;
            }
            step
        };
        self.usual.iter().unique().map(merged).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on(machine: usize, run: f64) -> Operation {
        Operation { machine: MachineId::new(machine), time: Time { run, setup: 0.0 } }
    }

    #[test]
    fn dropping_the_usual_machine_of_a_choice_promotes_the_next() {
        let route = Route::from_iter([vec![on(0, 1.0)], vec![on(0, 2.0), on(1, 3.0)], vec![on(2, 0.0)]]);
        let left = route.mapped(|machine| (machine != 0).then_some(machine));
        assert_eq!(left, Route::from_iter([[on(1, 3.0)], [on(2, 0.0)]]));
    }

    #[test]
    fn visits_that_merge_keep_their_time() {
        let route = Route::from_iter([[on(0, 1.0)], [on(1, 0.0)], [on(0, 2.0)]]);
        assert_eq!(route.each_machine_once(), Route::from_iter([[on(0, 3.0)], [on(1, 0.0)]]));
    }
}

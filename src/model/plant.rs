//! Machines, parts and routes.

use std::collections::HashMap;

use index_vec::IndexVec;
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::{Capacity, LeadTimeSettings, MachineId, Operation, Part, PartId, Route, Side};
use crate::{
    error::{Error, Result, refuse},
    text,
};

pub(crate) const MAX_MACHINES: usize = 2_000;
pub(crate) const MAX_PARTS: usize = 200_000;
pub(crate) const MAX_OPERATIONS: usize = 5_000_000;
/// Of one type. All copies together count as machines, and each machine of a choice as an operation.
const MAX_COUNT: usize = 200;
pub(crate) const MAX_ALTERNATIVES: usize = 50;
/// Keeps every sum of volumes or prices finite.
const MAX_AMOUNT: f64 = 1e15;

pub(crate) fn check_size(machines: usize, parts: usize, operations: usize) -> Result<()> {
    let sizes = [
        (machines, MAX_MACHINES, "machines"),
        (parts, MAX_PARTS, "parts"),
        (operations, MAX_OPERATIONS, "operations"),
    ];
    for (size, limit, what) in sizes {
        if size > limit {
            refuse!("{size} {what} are too many: the limit is {limit}");
        }
    }
    Ok(())
}

/// Accepts a volume, price or budget.
pub(crate) fn check_amount(what: &str, value: f64) -> Result<f64> {
    if !(0.0..=MAX_AMOUNT).contains(&value) {
        refuse!("{what} is {value}; it must be a number from 0 to {MAX_AMOUNT:e}");
    }
    Ok(value.abs())
}

/// Accepts hours, a lot or a length. Others are divided by these, hence the least value.
pub(crate) fn check_positive(what: &str, value: f64) -> Result<f64> {
    if !(1e-6..=MAX_AMOUNT).contains(&value) {
        refuse!("{what} is {value}; it must be a number above 0, from 1e-6 to {MAX_AMOUNT:e}");
    }
    Ok(value)
}

/// Accepts the number of copies of one machine.
pub(crate) fn check_count(count: f64) -> Result<usize> {
    if count.fract() != 0.0 || !(1.0..=MAX_COUNT as f64).contains(&count) {
        refuse!("count is {count}; it must be a whole number from 1 to {MAX_COUNT}");
    }
    Ok(count as usize)
}

/// A type of machine, of which the plant may own several copies.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Machine {
    pub name: String,
    /// The price of one more.
    pub cost: Option<f64>,
    /// Serves the whole plant, so it is left out of cells, matrix and routes.
    pub shared: bool,
    /// The copies owned.
    pub count: usize,
    /// Of one copy, instead of the plant's.
    pub hours: Option<f64>,
    /// Along a line; `None` is 1.
    pub length: Option<f64>,
    /// It takes any number of lots at once, for this many hours each. Such a machine is shared.
    pub wait: Option<f64>,
    /// The machines that were pooled, one for each copy; empty if the copies have no names of their own.
    pub members: Vec<String>,
}

impl Machine {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            cost: None,
            shared: false,
            count: 1,
            hours: None,
            length: None,
            wait: None,
            members: Vec::new(),
        }
    }

    /// Named copies stay named: a new one gets a number, and the last are the first to go.
    pub fn set_count(&mut self, count: usize) {
        self.count = count;
        if !self.members.is_empty() {
            let numbered = (self.members.len() + 1..).map(|number| format!("{} {number}", self.name));
            let new = numbered.filter(|name| !self.members.contains(name)).take(count).collect_vec();
            self.members.extend(new);
            self.members.truncate(count);
        }
    }

    pub fn set_shared(&mut self, shared: bool) {
        self.shared = shared || self.wait.is_some();
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Plant {
    pub name: String,
    pub machines: IndexVec<MachineId, Machine>,
    pub parts: IndexVec<PartId, Part>,
    pub capacity: Capacity,
    pub lead_time: LeadTimeSettings,
}

impl Plant {
    /// A plant with the names `M1..` and `P1..` and no operations.
    pub fn blank(machines: usize, parts: usize) -> Result<Self> {
        check_size(machines, parts, 0)?;
        Ok(Self {
            machines: (1..=machines).map(|n| Machine::new(&format!("M{n}"))).collect(),
            parts: (1..=parts).map(|n| Part::new(&format!("P{n}"), Vec::new(), false)).collect(),
            ..Self::default()
        })
    }

    pub fn add_machine(&mut self, name: &str) -> MachineId {
        self.machines.push(Machine::new(name))
    }

    /// A name such as `M7` that nothing on this side has yet.
    pub fn free_name(&self, side: Side) -> String {
        let (letter, taken): (char, Vec<&String>) = match side {
            Side::Machines => ('M', self.machines.iter().map(|machine| &machine.name).collect()),
            Side::Parts => ('P', self.parts.iter().map(|part| &part.name).collect()),
        };
        (taken.len() + 1..)
            .map(|number| format!("{letter}{number}"))
            .find(|name| !taken.contains(&name))
            .unwrap_or_default()
    }

    /// Whether the two differ at most in their prices and their own names, which no grouping depends on.
    pub fn groups_like(&self, other: &Self) -> bool {
        fn facts(machine: &Machine) -> (&str, bool, usize, [Option<f64>; 2]) {
            (&machine.name, machine.shared, machine.count, [machine.hours, machine.wait])
        }
        (self.capacity, self.lead_time, &self.parts) == (other.capacity, other.lead_time, &other.parts)
            && self.machines.iter().map(facts).eq(other.machines.iter().map(facts))
    }

    /// Whether parts have a say in where they are made. If not, where the machines stand decides everything.
    pub fn is_flexible(&self) -> bool {
        self.cell_machines().any(|machine| self.machines[machine].count > 1)
            || self.parts.iter().any(Part::is_flexible)
    }

    /// A key of the project file that this plant needs and format 1 lacks.
    pub fn format_2_key(&self) -> Option<&'static str> {
        let machine = |has: fn(&Machine) -> bool| self.machines.iter().any(has);
        let part = |has: fn(&Part) -> bool| self.parts.iter().any(has);
        let keys = [
            ("[capacity]", self.capacity != Capacity::default()),
            ("count", machine(|machine| machine.count > 1)),
            ("hours", machine(|machine| machine.hours.is_some())),
            ("length", machine(|machine| machine.length.is_some())),
            ("lot", part(|part| part.lot.is_some())),
            ("run or setup", part(|part| part.route.has_times())),
            ("a choice in a route", part(|part| part.route.has_choices())),
            ("[[part.alternative]]", part(|part| !part.alternatives.is_empty())),
        ];
        keys.into_iter().find(|key| key.1).map(|key| key.0)
    }

    /// A key of the project file that this plant needs and format 2 lacks.
    pub fn format_3_key(&self) -> Option<&'static str> {
        let keys = [
            ("[lead_time]", self.lead_time != LeadTimeSettings::default()),
            ("wait", self.machines.iter().any(|machine| machine.wait.is_some())),
            ("members", self.machines.iter().any(|machine| !machine.members.is_empty())),
        ];
        keys.into_iter().find(|key| key.1).map(|key| key.0)
    }

    /// Refuses a plant that has grown past the limits.
    pub fn check_size(&self) -> Result<()> {
        check_size(self.machine_count(), self.parts.len(), self.operations())
    }

    pub fn machine_named(&self, name: &str) -> Result<MachineId> {
        let names = self.machines.iter().map(|machine| machine.name.as_str());
        let found = self.machines.position(|machine| machine.name == name);
        found.ok_or_else(|| Error::Input(text::unknown("machine", name, names)))
    }

    /// Reads `A,B,C`, where a name may itself hold commas.
    pub fn machines_listed(&self, list: &str) -> Result<Vec<MachineId>> {
        let pieces: Vec<&str> = list.split(',').collect();
        let (mut machines, mut start) = (Vec::new(), 0);
        while start < pieces.len() {
            let named = |end: usize| self.machine_named(pieces[start..end].join(",").trim());
            let longest = (start + 2..=pieces.len().min(start + 4)).rev().find(|&end| named(end).is_ok());
            let end = longest.unwrap_or(start + 1);
            machines.push(named(end)?);
            start = end;
        }
        Ok(machines.into_iter().unique().collect())
    }

    pub fn machine_names(&self, machines: &[MachineId]) -> Vec<String> {
        machines.iter().map(|&machine| self.machines[machine].name.clone()).collect()
    }

    /// `Lathe`, or `Lathe x3`.
    pub fn copies_name(&self, machine: MachineId, copies: usize) -> String {
        let name = &self.machines[machine].name;
        if copies > 1 { format!("{name} x{copies}") } else { name.clone() }
    }

    pub fn part_names(&self, parts: &[PartId]) -> Vec<String> {
        parts.iter().map(|&part| self.parts[part].name.clone()).collect()
    }

    /// The machines that stand in cells: all but the shared ones.
    pub fn cell_machines(&self) -> impl Iterator<Item = MachineId> + Clone {
        self.machines.indices().filter(|&machine| !self.machines[machine].shared)
    }

    pub fn shared_machines(&self) -> impl Iterator<Item = MachineId> + Clone {
        self.machines.indices().filter(|&machine| self.machines[machine].shared)
    }

    /// The machines that no route names, unless that is all of them.
    pub fn idle_machines(&self) -> Vec<MachineId> {
        let mut is_idle: IndexVec<MachineId, bool> = self.machines.iter().map(|_| true).collect();
        self.parts
            .iter()
            .flat_map(Part::routes)
            .flat_map(Route::machines)
            .for_each(|machine| is_idle[machine] = false);
        let (idle, used): (Vec<_>, Vec<_>) = self.cell_machines().partition(|&machine| is_idle[machine]);
        if used.is_empty() { Vec::new() } else { idle }
    }

    /// The copies that the plant owns, shared ones too.
    pub fn machine_count(&self) -> usize {
        self.machines.iter().map(|machine| machine.count).sum()
    }

    /// Every copy of the machines that stand in cells.
    pub fn copies(&self) -> impl Iterator<Item = MachineId> + Clone {
        self.cell_machines().flat_map(|machine| std::iter::repeat_n(machine, self.machines[machine].count))
    }

    /// The machines that may be given a step. If a shared one can do it, it does, since that takes no move.
    pub fn candidates(
        &self,
        step: impl Iterator<Item = Operation> + Clone,
    ) -> impl Iterator<Item = Operation> + Clone {
        let shared = step.clone().find(|operation| self.machines[operation.machine].shared);
        step.filter(move |operation| shared.is_none_or(|shared| shared == *operation))
    }

    /// Whether a step of a route is done in a cell, and not on a shared machine.
    pub fn is_in_cells(&self, route: &Route, step: usize) -> bool {
        let in_cell = |machine: MachineId| !self.machines[machine].shared;
        in_cell(route.usual()[step])
            && (!route.has_choices() || route.step(step).all(|operation| in_cell(operation.machine)))
    }

    /// The usual machines of a part's usual route, without the steps on shared machines.
    pub fn route(&self, part: PartId) -> impl Iterator<Item = MachineId> + Clone {
        let route = &self.parts[part].route;
        (0..route.usual().len()).filter(|&step| self.is_in_cells(route, step)).map(|step| route.usual()[step])
    }

    /// A part's column of the matrix: each machine of its route once, in plant order.
    pub fn column(&self, part: PartId) -> Vec<MachineId> {
        // One allocation: every edit in the workbench asks for each column several times.
        let mut column = Vec::with_capacity(self.parts[part].steps().len());
        column.extend(self.route(part));
        column.sort_unstable();
        column.dedup();
        column
    }

    /// `Saw > Lathe`, or `Saw, Lathe` when the order is unknown.
    pub fn route_text(&self, part: PartId) -> String {
        let part = &self.parts[part];
        self.machine_names(part.steps()).join(if part.ordered { " > " } else { ", " })
    }

    pub fn operations(&self) -> usize {
        self.parts.iter().map(Part::operations).sum()
    }

    /// Whether some moves are counted as missing machines, for want of an operation order.
    pub fn has_unordered_parts(&self) -> bool {
        self.parts.iter().any(|part| !part.ordered && part.steps().len() > 1)
    }

    /// A warning for each set of names that differ only in case, width or a final period, which is often a typing slip.
    pub fn case_warnings(&self) -> Vec<String> {
        fn clashes<'a>(kind: &str, names: impl Iterator<Item = &'a String>) -> Option<String> {
            let mut seen: HashMap<String, &String> = HashMap::new();
            let pairs: Vec<String> = names
                .filter_map(|name| {
                    let narrow: String = if name.is_ascii() { name.clone() } else { name.nfkc().collect() };
                    let earlier = seen.insert(narrow.trim_end_matches('.').to_lowercase(), name)?;
                    Some(format!("\"{earlier}\" and \"{name}\""))
                })
                .collect();
            let listed = text::some_of(&pairs, 3);
            (!pairs.is_empty()).then(|| {
                format!("{kind} {listed} differ only in case, width or a period; they are kept separate")
            })
        }
        let machines = clashes("machines", self.machines.iter().map(|machine| &machine.name));
        machines.into_iter().chain(clashes("parts", self.parts.iter().map(|part| &part.name))).collect()
    }
}

/// Collects a plant by name, refusing to grow past the size limits.
#[derive(Debug, Default)]
pub(crate) struct PlantBuilder {
    pub plant: Plant,
    machines: HashMap<String, MachineId>,
    parts: HashMap<String, PartId>,
    operations: usize,
}

impl PlantBuilder {
    /// The machine of this name, added if it is new.
    pub fn machine(&mut self, name: &str) -> Result<MachineId> {
        if let Some(known) = self.find_machine(name) {
            return Ok(known);
        }
        if name.trim().is_empty() {
            refuse!("a machine has no name");
        }
        check_size(self.machines.len() + 1, 0, 0)?;
        let machine = self.plant.add_machine(name);
        self.machines.insert(name.to_owned(), machine);
        Ok(machine)
    }

    pub fn new_machine(&mut self, name: &str) -> Result<MachineId> {
        if self.find_machine(name).is_some() {
            refuse!("machine \"{name}\" is listed twice; rename or remove one");
        }
        self.machine(name)
    }

    pub fn new_part(&mut self, part: Part) -> Result<PartId> {
        if part.name.trim().is_empty() {
            refuse!("a part has no name");
        }
        if part.alternatives.len() > MAX_ALTERNATIVES {
            let count = part.alternatives.len();
            refuse!("part \"{}\" has {count} alternative routes: the limit is {MAX_ALTERNATIVES}", part.name);
        }
        self.operations += part.operations();
        check_size(0, self.parts.len() + 1, self.operations)?;
        if self.parts.insert(part.name.clone(), self.plant.parts.next_idx()).is_some() {
            refuse!("part \"{}\" is listed twice; rename or remove one", part.name);
        }
        Ok(self.plant.parts.push(part))
    }

    pub fn find_machine(&self, name: &str) -> Option<MachineId> {
        self.machines.get(name).copied()
    }

    pub fn find_part(&self, name: &str) -> Option<PartId> {
        self.parts.get(name).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_may_name_a_machine_with_a_comma() {
        let mut plant = Plant::blank(2, 0).unwrap();
        plant.add_machine("Press, 40t");
        let listed = plant.machines_listed("M2, Press, 40t,M1").unwrap();
        assert_eq!(plant.machine_names(&listed), ["M2", "Press, 40t", "M1"]);
        assert!(plant.machines_listed("M1,M99").unwrap_err().to_string().contains("M99"));
    }

    #[test]
    fn amounts_are_finite_and_not_negative() {
        for bad in [-1.0, f64::NAN, f64::INFINITY] {
            assert!(check_amount("volume", bad).is_err());
        }
        assert_eq!(check_amount("volume", 0.5), Ok(0.5));
    }
}

//! Changes to a plant that keep its constraints, cells and snapshots in step.

use std::sync::Arc;

use itertools::Itertools;

use super::Project;
use crate::{
    error::{Result, refuse},
    model::{Cells, MachineId, Part, PartId, Plant, Route, Side, check_size},
    text,
};

impl Project {
    pub(crate) fn plant_mut(&mut self) -> &mut Plant {
        Arc::make_mut(&mut self.plant)
    }

    pub(super) fn groupings(&mut self) -> impl Iterator<Item = &mut Cells> {
        self.cells.iter_mut().chain(self.snapshots.iter_mut().map(|snapshot| &mut snapshot.cells))
    }

    /// Gives new machines and parts a place in every stored grouping.
    pub(crate) fn complete_groupings(&mut self) {
        let plant = Arc::clone(&self.plant);
        self.groupings().for_each(|cells| cells.complete(&plant));
    }

    pub(crate) fn set_shared(&mut self, machine: MachineId, shared: bool) {
        self.plant_mut().machines[machine].shared = shared;
        self.complete_groupings();
    }

    pub(crate) fn set_count(&mut self, machine: MachineId, count: usize) -> Result<()> {
        let others = self.plant.machines.iter_enumerated().filter(|&(other, _)| other != machine);
        check_size(count + others.map(|(_, other)| other.count).sum::<usize>(), 0, 0)?;
        self.plant_mut().machines[machine].count = count;
        let plant = Arc::clone(&self.plant);
        self.groupings().for_each(|cells| cells.recount(&plant, machine));
        Ok(())
    }

    pub(crate) fn add_machine(&mut self, name: &str) -> Result<MachineId> {
        check_size(self.plant.machines.iter().map(|machine| machine.count).sum::<usize>() + 1, 0, 0)?;
        check_name("machine", name, self.plant.machines.iter().map(|machine| &machine.name))?;
        let machine = self.plant_mut().add_machine(name);
        self.complete_groupings();
        Ok(machine)
    }

    pub(crate) fn add_part(&mut self, name: &str) -> Result<PartId> {
        check_size(0, self.plant.parts.len() + 1, 0)?;
        check_name("part", name, self.plant.parts.iter().map(|part| &part.name))?;
        let part = self.plant_mut().parts.push(Part::new(name, Vec::new(), false));
        self.complete_groupings();
        Ok(part)
    }

    pub(crate) fn rename_machine(&mut self, machine: MachineId, name: &str) -> Result<()> {
        let others = self.plant.machines.iter_enumerated().filter(|&(other, _)| other != machine);
        check_name("machine", name, others.map(|(_, other)| &other.name))?;
        name.clone_into(&mut self.plant_mut().machines[machine].name);
        Ok(())
    }

    pub(crate) fn rename_part(&mut self, part: PartId, name: &str) -> Result<()> {
        let others = self.plant.parts.iter_enumerated().filter(|&(other, _)| other != part);
        check_name("part", name, others.map(|(_, other)| &other.name))?;
        name.clone_into(&mut self.plant_mut().parts[part].name);
        Ok(())
    }

    pub(crate) fn remove_machine(&mut self, machine: MachineId) -> Result<()> {
        if self.plant.machines.len() == 1 {
            refuse!("a plant needs at least one machine");
        }
        self.plant_mut().machines.remove(machine);
        self.renumber(|other| (other != machine).then(|| other - usize::from(other > machine)));
        Ok(())
    }

    /// Follows a change in the list of machines, in everything that names one. `None` is a machine that is gone.
    pub(super) fn renumber(&mut self, new: impl Fn(MachineId) -> Option<MachineId>) {
        let copies =
            |machines: &mut Vec<MachineId>| *machines = machines.iter().filter_map(|&old| new(old)).collect();
        let types = |machines: &mut Vec<MachineId>| {
            *machines = machines.iter().filter_map(|&old| new(old)).unique().collect();
        };
        self.plant_mut().parts.iter_mut().for_each(|part| part.map_machines(&new));
        for lists in [&mut self.constraints.together, &mut self.constraints.apart] {
            lists.iter_mut().for_each(types);
            lists.retain(|list| list.len() > 1);
        }
        for cell in self.groupings().flat_map(|cells| cells.iter_mut()) {
            [&mut cell.machines, &mut cell.bought].into_iter().for_each(copies);
            [&mut cell.forced, &mut cell.forbidden, &mut cell.siting.line].into_iter().for_each(types);
        }
    }

    pub(crate) fn remove_part(&mut self, part: PartId) -> Result<()> {
        if self.plant.parts.len() == 1 {
            refuse!("a plant needs at least one part");
        }
        self.plant_mut().parts.remove(part);
        for cell in self.groupings().flat_map(|cells| cells.iter_mut()) {
            cell.parts.retain(|&other| other != part);
            cell.parts.iter_mut().filter(|other| **other > part).for_each(|other| *other -= 1);
        }
        Ok(())
    }

    /// Adds an operation at the end of the route, or takes every visit to the machine out of it.
    pub(crate) fn toggle(&mut self, machine: MachineId, part: PartId) -> Result<()> {
        let Part { route, ordered, .. } = &self.plant.parts[part];
        self.replace_route(part, marked(route, machine, !route.usual().contains(&machine)), *ordered)
    }

    /// Reads `Saw > Lathe` as a route and `Saw, Lathe` as machines in no known order.
    pub(crate) fn set_route(&mut self, part: PartId, typed: &str) -> Result<()> {
        if typed == self.plant.route_text(part) {
            return Ok(());
        }
        let (steps, ordered) = if typed.contains('>') {
            let route = typed.split('>').map(str::trim).collect_vec();
            (route.iter().map(|name| self.machine_for_step(name, &route)).try_collect()?, true)
        } else if typed.is_empty() {
            (Vec::new(), false)
        } else {
            (self.plant.machines_listed(typed)?, false)
        };
        // A step that stays keeps its times and its choices.
        let old = &self.plant.parts[part].route;
        let mut unclaimed = (0..old.usual().len()).collect_vec();
        let step = |machine: MachineId| match unclaimed.iter().position(|&step| old.usual()[step] == machine)
        {
            Some(found) => old.step(unclaimed.remove(found)).collect(),
            None => vec![machine.into()],
        };
        self.replace_route(part, Vec::into_iter(steps).map(step).collect(), ordered)
    }

    /// A name that is like no other is a new machine. It replaces one of a new problem's unused blanks.
    fn machine_for_step(&mut self, name: &str, route: &[&str]) -> Result<MachineId> {
        let plant = &self.plant;
        let is_numbered =
            |name: &str| name.strip_prefix('M').is_some_and(|rest| rest.parse::<usize>().is_ok());
        if is_numbered(name)
            || text::nearest(name, plant.machines.iter().map(|machine| machine.name.as_str())).is_some()
        {
            return plant.machine_named(name);
        }
        let is_blank = |&machine: &MachineId| {
            let name = plant.machines[machine].name.as_str();
            is_numbered(name) && !route.contains(&name) && !plant.parts.iter().any(|part| part.uses(machine))
        };
        match plant.machines.indices().find(is_blank) {
            Some(blank) => self.rename_machine(blank, name).map(|()| blank),
            None => self.add_machine(name),
        }
    }

    fn replace_route(&mut self, part: PartId, route: Route, ordered: bool) -> Result<()> {
        check_size(
            0,
            0,
            self.plant.operations() - self.plant.parts[part].route.operations() + route.operations(),
        )?;
        let part = &mut self.plant_mut().parts[part];
        (part.route, part.ordered) = (route, ordered);
        Ok(())
    }

    /// Overwrites the matrix from this entry on with a block of marks, adding machines and parts as needed.
    pub(crate) fn stamp(&mut self, (top, left): (MachineId, PartId), block: &[Vec<bool>]) -> Result<()> {
        let bottom = top.index() + block.len();
        let right = left.index() + block.iter().map(Vec::len).max().unwrap_or(0);
        check_size(
            bottom,
            right,
            self.plant.operations() + block.iter().flatten().filter(|&&marked| marked).count(),
        )?;
        let plant = self.plant_mut();
        while plant.machines.len() < bottom {
            plant.add_machine(&plant.free_name(Side::Machines));
        }
        while plant.parts.len() < right {
            plant.parts.push(Part::new(&plant.free_name(Side::Parts), Vec::new(), false));
        }
        for (machine, marks) in (top.index()..).map(MachineId::new).zip(block) {
            for (part, &mark) in plant.parts.iter_mut().skip(left.index()).zip(marks) {
                part.route = marked(&part.route, machine, mark);
            }
        }
        self.complete_groupings();
        Ok(())
    }

    /// Takes in another plant's machines and parts. A part of the same name is replaced.
    pub(crate) fn absorb(&mut self, other: &Plant) -> Result<()> {
        let mut plant = Plant::clone(&self.plant);
        let mut adopt = |name: &str| {
            plant.machines.position(|known| known.name == name).unwrap_or_else(|| plant.add_machine(name))
        };
        let machines = other.machines.iter().map(|machine| adopt(&machine.name)).collect_vec();
        for (&id, machine) in machines.iter().zip(&other.machines) {
            plant.machines[id].cost = machine.cost.or(plant.machines[id].cost);
        }
        let known: std::collections::HashMap<&str, PartId> =
            self.plant.parts.iter_enumerated().map(|(id, part)| (part.name.as_str(), id)).collect();
        let has_volumes = other.parts.iter().any(|part| part.volume != 1.0);
        for part in &other.parts {
            let mut part = part.clone();
            part.map_machines(|step| Some(machines[step.index()]));
            match known.get(part.name.as_str()) {
                Some(&id) if has_volumes => plant.parts[id] = part,
                Some(&id) => plant.parts[id] = Part { volume: plant.parts[id].volume, ..part },
                None => plant.parts.extend([part]),
            }
        }
        plant.check_size()?;
        self.plant = Arc::new(plant);
        self.complete_groupings();
        Ok(())
    }
}

/// The route with a step on this machine, at its end if it had none; or else with none.
fn marked(route: &Route, machine: MachineId, mark: bool) -> Route {
    let mut route = route.mapped(|other| (mark || other != machine).then_some(other));
    if mark && !route.usual().contains(&machine) {
        route.push([machine.into()]);
    }
    route
}

fn check_name<'a>(kind: &str, name: &str, mut taken: impl Iterator<Item = &'a String>) -> Result<()> {
    if name.trim().is_empty() {
        refuse!("a {kind} needs a name");
    }
    if taken.any(|other| other == name) {
        refuse!("there is already a {kind} \"{name}\"");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cells, plant};

    #[test]
    fn removing_a_machine_renumbers_everything_that_names_one() {
        let mut project = Project::of(plant("A>B>C | C,D"));
        project.cells = Some(cells(&project.plant, "A B | C D"));
        project.constraints.apart =
            ["A,C", "B,D"].map(|list| project.plant.machines_listed(list).unwrap()).into();
        project.remove_machine(MachineId::new(0)).unwrap();
        assert_eq!(project.plant.route_text(PartId::new(0)), "B > C");
        assert_eq!(project.constraints.apart, [project.plant.machines_listed("B,D").unwrap()]);
        assert_eq!(project.cells, Some(cells(&project.plant, "B : P1 | C D")));
    }

    #[test]
    fn a_route_names_new_machines_but_not_slips() {
        let mut project = Project::of(Plant::blank(2, 1).unwrap());
        project.set_route(PartId::new(0), "Saw > M1 > Lathe > Saw").unwrap();
        assert_eq!(
            project.plant.machine_names(&project.plant.machines.indices().collect_vec()),
            ["M1", "Saw", "Lathe"]
        );
        let refusal = project.set_route(PartId::new(0), "Saw > Lahte").unwrap_err();
        assert!(refusal.to_string().ends_with("did you mean \"Lathe\"?"));
    }

    #[test]
    fn absorbing_replaces_parts_by_name_and_keeps_their_volume() {
        let mut project = Project::of(plant("5: A>B"));
        project.absorb(&plant("C>A | B")).unwrap();
        assert_eq!(*project.plant.parts.iter().map(|part| part.volume).collect_vec(), [5.0, 1.0]);
        assert_eq!(project.plant.route_text(PartId::new(0)), "C > A");
    }
}

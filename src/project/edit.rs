//! Changes to a plant that keep its constraints, cells and snapshots in step.

use std::sync::Arc;

use itertools::Itertools;

use super::{
    Project,
    routes::{inherit, marked, promote_alternative},
};
use crate::{
    error::{Result, refuse},
    model::{Cells, MachineId, Part, PartId, Plant, Side, check_size},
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
        self.plant_mut().machines[machine].set_shared(shared);
        self.complete_groupings();
    }

    pub(crate) fn set_count(&mut self, machine: MachineId, count: usize) -> Result<()> {
        check_size(self.plant.machine_count() - self.plant.machines[machine].count + count, 0, 0)?;
        self.plant_mut().machines[machine].set_count(count);
        let plant = Arc::clone(&self.plant);
        self.groupings().for_each(|cells| cells.recount(&plant, machine));
        Ok(())
    }

    pub(crate) fn add_machine(&mut self, name: &str) -> Result<MachineId> {
        check_size(self.plant.machine_count() + 1, 0, 0)?;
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
        let plant = self.plant_mut();
        plant.machines.remove(machine);
        // An alternative without one of its steps would pass for a short cut.
        for part in &mut plant.parts {
            part.alternatives
                .retain(|route| route.steps().all(|mut step| step.any(|option| option.machine != machine)));
        }
        self.renumber(|other| (other != machine).then(|| other - usize::from(other > machine)));
        self.plant_mut().parts.iter_mut().for_each(promote_alternative);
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
                // A block of marks says nothing of the other machines of a choice.
                if mark || part.uses(machine) {
                    part.route = marked(&part.route, machine, mark);
                }
            }
        }
        plant.parts.iter_mut().for_each(promote_alternative);
        self.complete_groupings();
        Ok(())
    }

    /// Takes in another plant's machines and parts. A part of the same name is replaced, but keeps what the
    /// other plant says nothing of.
    pub(crate) fn absorb(&mut self, other: &Plant) -> Result<()> {
        let mut plant = Plant::clone(&self.plant);
        let mut adopt = |name: &str| {
            plant.machines.position(|known| known.name == name).unwrap_or_else(|| plant.add_machine(name))
        };
        let machines = other.machines.iter().map(|machine| adopt(&machine.name)).collect_vec();
        for (&id, machine) in machines.iter().zip(&other.machines) {
            let own = &mut plant.machines[id];
            (own.cost, own.hours) = (machine.cost.or(own.cost), machine.hours.or(own.hours));
            own.length = machine.length.or(own.length);
        }
        let known: std::collections::HashMap<&str, PartId> =
            self.plant.parts.iter_enumerated().map(|(id, part)| (part.name.as_str(), id)).collect();
        let has_volumes = other.parts.iter().any(|part| part.volume != 1.0);
        for part in &other.parts {
            let mut part = part.clone();
            part.map_machines(|step| Some(machines[step.index()]));
            match known.get(part.name.as_str()) {
                Some(&id) => {
                    let old = &mut plant.parts[id];
                    part.volume = if has_volumes { part.volume } else { old.volume };
                    *old = inherit(part, old);
                }
                None => plant.parts.extend([part]),
            }
        }
        plant.check_size()?;
        self.plant = Arc::new(plant);
        self.complete_groupings();
        let mut counted = machines.iter().zip(&other.machines).filter(|(_, machine)| machine.count > 1);
        counted.try_for_each(|(&id, machine)| self.set_count(id, machine.count))
    }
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
    fn an_alternative_goes_with_a_machine_that_it_cannot_do_without() {
        let mut project = Project::of(plant("A>B ; A>C ; A>C/D"));
        project.remove_machine(MachineId::new(2)).unwrap();
        assert_eq!(project.plant.parts, plant("A>B ; A>D").parts);
    }

    #[test]
    fn a_paste_keeps_the_times_and_choices_that_it_says_nothing_of() {
        let before = plant("A@1 > B@2/C@3 ; A@4");
        let mut project = Project::of(before.clone());
        project.absorb(&plant("A>B")).unwrap();
        project.stamp((MachineId::new(0), PartId::new(0)), &[vec![true], vec![true], vec![false]]).unwrap();
        assert_eq!(project.plant.parts, before.parts);
        project.absorb(&plant("A@5>B")).unwrap();
        assert_eq!(project.plant.parts, plant("A@5 > B@2/C@3 ; A@4").parts);
    }

    #[test]
    fn absorbing_replaces_parts_by_name_and_keeps_their_volume() {
        let mut project = Project::of(plant("5: A>B"));
        project.absorb(&plant("C>A | B")).unwrap();
        assert_eq!(*project.plant.parts.iter().map(|part| part.volume).collect_vec(), [5.0, 1.0]);
        assert_eq!(project.plant.route_text(PartId::new(0)), "C > A");
    }
}

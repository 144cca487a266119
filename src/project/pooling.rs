//! Making like machines one type with a count.

use index_vec::IndexVec;
use itertools::Itertools;

use super::Project;
use crate::{
    error::{Result, refuse},
    model::{Cell, Machine, MachineId, Pool, Workload, check_count},
};

impl Project {
    /// Each pool takes the place of its first machine. Its hours are the mean of theirs, so that none are lost;
    /// its price and length are the greatest.
    pub(crate) fn pool(&mut self, pools: &[Pool]) -> Result<()> {
        let plant = &self.plant;
        if let Some(&twice) = pools.iter().flat_map(|pool| &pool.machines).duplicates().next() {
            refuse!("{} is in two pools; a machine is of one type", plant.machines[twice].name);
        }
        let mut machines: IndexVec<MachineId, Machine> = IndexVec::new();
        let mut new_ids: IndexVec<MachineId, MachineId> = IndexVec::new();
        for (id, machine) in plant.machines.iter_enumerated() {
            let pool = pools.iter().find(|pool| pool.machines.contains(&id));
            let new_id = match pool.map(|pool| (pool, pool.machines.iter().find(|&&other| other < id))) {
                Some((_, Some(&earlier))) => new_ids[earlier],
                Some((pool, None)) => machines.push(self.pooled(pool)?),
                None => machines.push(machine.clone()),
            };
            new_ids.push(new_id);
        }
        if let Some(twice) = machines.iter().map(|machine| &machine.name).duplicates().next() {
            refuse!("there is already a machine \"{twice}\"; add it to the pool, or choose another name");
        }
        let mut pairs = self.constraints.apart.iter().flat_map(|list| list.iter().tuple_combinations());
        if let Some((&a, &b)) = pairs.find(|&(&a, &b)| new_ids[a] == new_ids[b]) {
            let [a, b] = [a, b].map(|machine| &plant.machines[machine].name);
            refuse!("{a} and {b} must be apart, which copies of one type cannot; drop that constraint first");
        }
        self.plant_mut().machines = machines;
        self.renumber(|old| Some(new_ids[old]));
        self.complete_groupings();
        Ok(())
    }

    fn pooled(&self, pool: &Pool) -> Result<Machine> {
        if pool.name.is_empty() {
            refuse!("a pool needs a name");
        }
        let members = || pool.machines.iter().map(|&id| &self.plant.machines[id]);
        let count = check_count(members().map(|machine| machine.count as f64).sum())?;
        let hours =
            |machine: &Machine| Some((machine.hours.or(self.plant.capacity.hours)?, machine.count as f64));
        let (all, copies) = members()
            .filter_map(hours)
            .fold((0.0, 0.0), |sum, (hours, copies)| (sum.0 + hours * copies, sum.1 + copies));
        let copies_of = |&id: &MachineId| {
            let machine = &self.plant.machines[id];
            let name = move |copy: usize| match (machine.members.get(copy), machine.count) {
                (Some(member), _) => member.clone(),
                (None, 1) => machine.name.clone(),
                (None, _) => format!("{} {}", machine.name, copy + 1),
            };
            (0..machine.count).map(move |copy| (id, copy, name(copy)))
        };
        // In the order of today's cells, which is how each is found there again. Within a department the last leave
        // first, so those are the ones that do most of its work.
        let (baseline, workloads) = (self.baseline(), Workload::of_each(&self.plant));
        let today = Some(&baseline.cells)
            .filter(|_| baseline.is_given)
            .into_iter()
            .flat_map(|cells| cells.iter().flat_map(Cell::owned))
            .collect_vec();
        let place = |id: MachineId, copy: usize| today.iter().positions(|&other| other == id).nth(copy);
        let work = |id: MachineId| workloads[id].usual / self.plant.machines[id].count as f64;
        let names = pool
            .machines
            .iter()
            .flat_map(copies_of)
            .sorted_by(|a, b| place(a.0, a.1).cmp(&place(b.0, b.1)).then(work(a.0).total_cmp(&work(b.0))))
            .map(|copy| copy.2)
            .collect_vec();
        Ok(Machine {
            count,
            members: if names.iter().all_unique() { names } else { Vec::new() },
            shared: members().any(|machine| machine.shared),
            hours: members().any(|machine| machine.hours.is_some()).then(|| all / copies),
            cost: members().filter_map(|machine| machine.cost).reduce(f64::max),
            length: members().filter_map(|machine| machine.length).reduce(f64::max),
            wait: members().filter_map(|machine| machine.wait).reduce(f64::max),
            ..Machine::new(&pool.name)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::PartId,
        testing::{cells, plant},
    };

    #[test]
    fn a_pool_keeps_routes_hours_and_where_each_copy_stands() {
        let mut project = Project::of(plant("L1>Saw>L2 | L2/L1>Mill"));
        project.cells = Some(cells(&project.plant, "L1 Saw | L2 Mill"));
        (project.plant_mut().machines[0].hours, project.plant_mut().capacity.hours) =
            (Some(10.0), Some(30.0));
        project.pool(&[Pool::parse(&project.plant, "Lathe=L2,L1").unwrap()]).unwrap();
        let plant = &project.plant;
        assert_eq!(
            (plant.machines.len(), plant.machines[0].count, plant.machines[0].hours),
            (3, 2, Some(20.0))
        );
        assert_eq!(plant.route_text(PartId::new(0)), "Lathe > Saw > Lathe");
        assert!(!plant.parts[1].route.has_choices() && plant.machines[0].members == ["L1", "L2"]);
        assert_eq!(project.cells, Some(cells(plant, "Lathe Saw | Lathe Mill")));
    }

    #[test]
    fn the_busiest_of_a_pool_is_the_first_to_move() {
        let mut project = Project::of(plant("L1>Saw | L1>Saw | L2"));
        project.pool(&[Pool::parse(&project.plant, "Lathe=L1,L2").unwrap()]).unwrap();
        let (today, proposed) = (project.baseline().cells, cells(&project.plant, "Lathe Saw | Lathe"));
        let moved = crate::design::Conversion::new(&project.plant, &today, &proposed).relocations;
        assert_eq!(moved.iter().filter_map(|moved| moved.member.as_deref()).collect_vec(), ["L1"]);
    }

    #[test]
    fn a_pool_cannot_take_a_name_or_a_machine_twice() {
        let project = Project::of(plant("A>B>C"));
        let refusal = |typed: &[&str]| {
            let pools = typed.iter().map(|typed| Pool::parse(&project.plant, typed).unwrap()).collect_vec();
            project.clone().pool(&pools).unwrap_err().to_string()
        };
        assert!(refusal(&["C=A,B"]).starts_with("there is already a machine \"C\""));
        assert!(refusal(&["X=A,B", "Y=B,C"]).starts_with("B is in two pools"));
    }
}

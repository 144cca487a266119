//! Takes a newer export's routings and volumes, and keeps what the user has added to the project.

use std::collections::{HashMap, HashSet};

use index_vec::IndexVec;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Project;
use crate::{
    error::{Result, refuse},
    model::{MachineId, Operation, Part, PartId, Plant, Pool, Route},
    text,
};

/// What the user answered about one report, for its next export.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct StoredAnswers {
    /// By which the report is known.
    pub headers: Vec<String>,
    /// Each as the flags that give it.
    pub answers: Vec<Vec<String>>,
}

/// What an export can say at all. What it cannot, the project keeps.
#[derive(Clone, Copy)]
struct Coverage {
    volumes: bool,
    times: bool,
    choices: bool,
    alternatives: bool,
}

impl Project {
    /// Cells, prices, counts, hours and constraints stay. Returns what changed, a sentence each.
    pub(crate) fn refresh(&mut self, export: &Plant) -> Result<Vec<String>> {
        let before = Plant::clone(&self.plant);
        let earlier: HashMap<&str, &Part> =
            before.parts.iter().map(|part| (part.name.as_str(), part)).collect();
        // Cells that a run formed would be formed again, unless they are stored.
        if let Some(cells) = self.cells.take_if(|_| self.formed) {
            self.propose(cells);
        }
        let (ids, pooled) = self.take_machines(export, &earlier);
        if before.operations() > 0 && ids.iter().all(|&id| id >= before.machines.len()) {
            refuse!("none of its machines is in this project, so it is no newer export of it");
        }
        let any = |has: fn(&Part) -> bool| export.parts.iter().any(has);
        let coverage = Coverage {
            volumes: any(|part| part.volume != 1.0),
            times: any(|part| part.routes().any(Route::has_times)),
            choices: any(|part| part.routes().any(Route::has_choices)),
            alternatives: any(|part| !part.alternatives.is_empty()),
        };
        let mut parts = export.parts.clone();
        parts.iter_mut().for_each(|part| part.map_machines(|machine| Some(ids[machine])));
        keep_route_numbers(&before, &mut parts.raw);
        let renewed = |part: Part| match earlier.get(part.name.as_str()) {
            Some(earlier) => carried_over(earlier, part, coverage),
            None => part,
        };
        let parts: IndexVec<PartId, Part> = parts.into_iter().map(renewed).collect();
        let places: HashMap<&str, PartId> =
            parts.iter_enumerated().map(|(id, part)| (part.name.as_str(), id)).collect();
        for cell in self.groupings().flat_map(|cells| cells.iter_mut()) {
            cell.parts = cell
                .parts
                .iter()
                .filter_map(|&part| places.get(before.parts[part].name.as_str()).copied())
                .collect();
        }
        self.plant_mut().parts = parts;
        self.plant.check_size()?;
        self.complete_groupings();
        Ok(changes(&before, &self.plant, &pooled, coverage))
    }

    /// Adds the export's new machines. Returns each one's place in the project, and a sentence on each pool.
    fn take_machines(
        &mut self,
        export: &Plant,
        earlier: &HashMap<&str, &Part>,
    ) -> (IndexVec<MachineId, MachineId>, Vec<String>) {
        let plant = self.plant_mut();
        let known: HashMap<String, MachineId> =
            plant.machines.iter_enumerated().map(|(id, machine)| (machine.name.clone(), id)).collect();
        let pools = pools(plant, export, earlier, &known);
        let mut members: Vec<(MachineId, &str)> = Vec::new();
        let ids = export.machines.iter_enumerated().map(|(id, machine)| {
            let pool = pools.get(&id).copied().inspect(|&pool| members.push((pool, &machine.name)));
            known.get(&machine.name).copied().or(pool).unwrap_or_else(|| plant.machines.push(machine.clone()))
        });
        let ids = ids.collect();
        let sentence = |(pool, names): (MachineId, Vec<&str>)| {
            format!("Pooled as {}: {}", plant.machines[pool].name, text::some_of(names, 8))
        };
        (ids, members.into_iter().into_group_map().into_iter().sorted().map(sentence).collect())
    }
}

/// The export's machines that the project has pooled under another name: those that do a pool's steps in the parts
/// that both have, or else those whose names suggest it.
fn pools(
    plant: &Plant,
    export: &Plant,
    earlier: &HashMap<&str, &Part>,
    known: &HashMap<String, MachineId>,
) -> HashMap<MachineId, MachineId> {
    let exported: HashSet<&str> = export.machines.iter().map(|machine| machine.name.as_str()).collect();
    let is_pool = |id: &MachineId| {
        plant.machines[*id].count > 1 && !exported.contains(plant.machines[*id].name.as_str())
    };
    let is_new = |id: &MachineId| !known.contains_key(&export.machines[*id].name);
    let mut pools = HashMap::new();
    for suggested in Pool::suggested(export) {
        if let Some(&pool) = known.get(&suggested.name).filter(|pool| is_pool(pool)) {
            pools.extend(suggested.machines.into_iter().filter(is_new).map(|member| (member, pool)));
        }
    }
    let agrees = |(now, then): (&MachineId, &MachineId)| {
        known.get(&export.machines[*now].name).map_or(is_pool(then), |id| id == then)
    };
    let alike =
        export.parts.iter().filter_map(|part| Some((part.steps(), earlier.get(part.name.as_str())?.steps())));
    let steps = alike
        .filter(|(now, then)| now.len() == then.len() && now.iter().zip(*then).all(agrees))
        .flat_map(|(now, then)| now.iter().copied().zip(then.iter().copied()));
    for (member, places) in steps.filter(|step| is_new(&step.0)).into_group_map() {
        let majority = places.iter().counts().into_iter().find(|&(_, count)| 2 * count > places.len());
        if let Some((&pool, _)) = majority.filter(|(pool, _)| is_pool(pool)) {
            pools.entry(member).or_insert(pool);
        }
    }
    pools
}

/// `Shaft` for `Shaft (2)`.
fn unnumbered(name: &str) -> &str {
    let split = name.strip_suffix(')').and_then(|name| name.rsplit_once(" ("));
    split.filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(name, |(name, _)| name)
}

/// A log numbers a part's routes as they come, so the same route has another number each month. It gets its old one back.
fn keep_route_numbers(before: &Plant, parts: &mut [Part]) {
    let mut old_names = before
        .parts
        .iter()
        .rev()
        .map(|part| ((unnumbered(&part.name), part.steps()), &part.name))
        .into_group_map();
    let (mut kept, mut others) = (Vec::new(), Vec::new());
    for (place, part) in parts.iter().enumerate() {
        match old_names.get_mut(&(unnumbered(&part.name), part.steps())).and_then(Vec::pop) {
            Some(name) => kept.push((place, name.clone())),
            None => others.push(place),
        }
    }
    let claimed: HashSet<&String> = kept.iter().map(|kept| &kept.1).collect();
    let taken: HashSet<&String> = before.parts.iter().chain(&*parts).map(|part| &part.name).collect();
    let mut numbers: HashMap<&str, std::ops::RangeFrom<usize>> = HashMap::new();
    let displaced =
        others.into_iter().filter(|&place| claimed.contains(&parts[place].name)).filter_map(|place| {
            let name = unnumbered(&parts[place].name);
            let mut free = numbers.entry(name).or_insert(2..).map(|number| format!("{name} ({number})"));
            Some((place, free.find(|free| !taken.contains(free))?))
        });
    let displaced = displaced.collect_vec();
    kept.into_iter().chain(displaced).for_each(|(place, name)| parts[place].name = name);
}

fn carried_over(earlier: &Part, mut part: Part, coverage: Coverage) -> Part {
    let mut unclaimed = (0..earlier.steps().len()).collect_vec();
    let mut step = |index: usize| {
        let mut step = part.route.step(index).collect_vec();
        let same = unclaimed.iter().position(|&old| earlier.steps()[old] == step[0].machine);
        let old: Vec<Operation> =
            same.map_or(Vec::new(), |same| earlier.route.step(unclaimed.remove(same)).collect());
        for operation in step.iter_mut().filter(|_| !coverage.times) {
            operation.time = old
                .iter()
                .find(|old| old.machine == operation.machine)
                .map_or(operation.time, |old| old.time);
        }
        step.extend(old.into_iter().skip(1).filter(|_| !coverage.choices));
        step
    };
    part.route = (0..part.steps().len()).map(&mut step).collect();
    if !coverage.alternatives && part.steps() == earlier.steps() {
        part.alternatives.clone_from(&earlier.alternatives);
    }
    Part {
        volume: if coverage.volumes { part.volume } else { earlier.volume },
        lot: part.lot.or(earlier.lot),
        ..part
    }
}

fn changes(before: &Plant, after: &Plant, pooled: &[String], coverage: Coverage) -> Vec<String> {
    let by_name = |plant: &'_ Plant| -> HashMap<String, PartId> {
        plant.parts.iter_enumerated().map(|(id, part)| (part.name.clone(), id)).collect()
    };
    let (then, now) = (by_name(before), by_name(after));
    let kept = after
        .parts
        .iter()
        .filter_map(|part| Some((&before.parts[*then.get(&part.name)?], part)))
        .collect_vec();
    let lacking = |plant: &Plant, other: &HashMap<String, PartId>| {
        plant
            .parts
            .iter()
            .filter(|part| !other.contains_key(&part.name))
            .map(|part| part.name.clone())
            .collect_vec()
    };
    let rerouted = kept.iter().filter(|(old, new)| old.steps() != new.steps());
    let retimed = kept.iter().filter(|(old, new)| {
        old.steps() == new.steps() && !(old.routes().eq(new.routes()) && old.lot == new.lot)
    });
    let change = |(old, new): &&(&Part, &Part)| (new.volume - old.volume).abs();
    let resized =
        kept.iter().filter(|pair| change(pair) > 0.0).sorted_by(|a, b| change(b).total_cmp(&change(a)));
    let used = |plant: &Plant| -> HashSet<MachineId> {
        plant
            .parts
            .iter()
            .flat_map(Part::routes)
            .flat_map(Route::steps)
            .flatten()
            .map(|operation| operation.machine)
            .collect()
    };
    let idle = used(before).difference(&used(after)).copied().sorted().collect_vec();
    let lists = [
        ("New parts", lacking(after, &then)),
        ("Parts gone", lacking(before, &now)),
        ("New routes", rerouted.map(|pair| pair.1.name.clone()).collect()),
        ("New times, lots or choices", retimed.map(|pair| pair.1.name.clone()).collect()),
        (
            "New volumes",
            resized
                .map(|(old, new)| {
                    format!("{} {} to {}", new.name, text::amount(old.volume), text::amount(new.volume))
                })
                .collect(),
        ),
        (
            "New machines, in no cell yet",
            after.machines.iter().skip(before.machines.len()).map(|machine| machine.name.clone()).collect(),
        ),
        ("Machines now idle", after.machine_names(&idle)),
    ];
    let [old, new] =
        [before, after].map(|plant| text::amount(plant.parts.iter().map(|part| part.volume).sum()));
    let totals = if before == after {
        "Nothing has changed".to_owned()
    } else {
        format!(
            "{}, was {}; total volume {new}, was {old}",
            text::count(after.parts.len(), "part"),
            before.parts.len()
        )
    };
    let listed = lists
        .into_iter()
        .filter(|list| !list.1.is_empty())
        .map(|(what, names)| format!("{what} ({}): {}", names.len(), text::some_of(&names, 6)));
    let has_volumes = before.parts.iter().any(|part| part.volume != 1.0);
    let kept_volumes = (!coverage.volumes && has_volumes)
        .then(|| "The export has no quantities, so the volumes stay".to_owned());
    std::iter::once(totals).chain(listed).chain(kept_volumes).chain(pooled.iter().cloned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cells, plant, shop};

    #[test]
    fn routes_and_volumes_are_replaced_and_the_rest_stays() {
        let mut project = Project::of(shop("5: A@2>B@3/C@4 | 7: C>D | 1: A>D", "A=2"));
        project.plant_mut().machines[0].cost = Some(900.0);
        project.cells = Some(cells(&project.plant, "A A B : P1 | C D : P2 P3"));
        project.constraints.apart = vec![vec![MachineId::new(0), MachineId::new(3)]];
        let earlier = project.clone();
        let changes = project.refresh(&plant("50: E>B>A | 7: C>B")).unwrap();
        assert_eq!(
            changes,
            [
                "2 parts, was 3; total volume 57, was 13",
                "Parts gone (1): P3",
                "New routes (2): P1, P2",
                "New volumes (1): P1 5 to 50",
                "New machines, in no cell yet (1): E",
                "Machines now idle (1): D",
            ]
        );
        let (after, times) =
            (&project.plant, |step| project.plant.parts[0].route.step(step).map(|done| done.time.run));
        assert!(times(1).eq([3.0, 4.0]) && times(2).eq([2.0]));
        assert_eq!(
            (&after.machines.raw[..4], &project.constraints),
            (&earlier.plant.machines.raw[..], &earlier.constraints)
        );
        assert_eq!(project.cells, Some(cells(after, "A A B : P1 | C D : P2")));
    }

    #[test]
    fn machines_that_were_pooled_are_pooled_again() {
        let export = plant("3: Saw>Okuma | 4: Mazak>Saw");
        let mut project = Project::of(export.clone());
        project.pool(&[Pool::parse(&export, "Lathe=Okuma,Mazak").unwrap()]).unwrap();
        let pooled = project.clone();
        assert_eq!(
            project.refresh(&export).unwrap(),
            ["Nothing has changed", "Pooled as Lathe: Okuma, Mazak"]
        );
        assert_eq!(project, pooled);
    }

    #[test]
    fn a_route_of_a_logged_part_keeps_its_number() {
        let logged = |routes: &str| {
            let mut plant = plant(routes);
            plant
                .parts
                .iter_mut()
                .zip(["S", "S (2)", "S (3)"])
                .for_each(|(part, name)| name.clone_into(&mut part.name));
            plant
        };
        let changes =
            Project::of(logged("2: A>B | 3: B>A")).refresh(&logged("3: B>A | 4: A>A | 2: A>B")).unwrap();
        assert_eq!(changes[1..], ["New parts (1): S (4)"]);
    }

    #[test]
    fn another_plants_export_is_refused() {
        assert!(Project::of(plant("A>B")).refresh(&plant("X>Y")).is_err());
    }
}

//! Changes to a part's routes. A step that stays keeps its times.

use itertools::Itertools;

use super::Project;
use crate::{
    error::{Result, refuse},
    model::{MAX_ALTERNATIVES, MachineId, Operation, Part, PartId, Plant, Route, Time, check_size},
    text,
};

/// One step of one of a part's routes. Route 0 is the usual one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Place {
    pub part: PartId,
    pub route: usize,
    pub step: usize,
}

impl Place {
    /// The machines that can do it, the usual one first.
    pub fn operations(self, plant: &Plant) -> Vec<Operation> {
        plant.parts[self.part]
            .routes()
            .nth(self.route)
            .into_iter()
            .flat_map(|route| route.step(self.step))
            .collect()
    }
}

/// Each name in a typed route. A bar parts the machines of a choice, unless it is in a machine's name.
pub(crate) fn names_in_route<'a>(plant: &Plant, typed: &'a str) -> Vec<Vec<&'a str>> {
    let choice = |step: &'a str| match plant.machine_named(step) {
        Ok(_) => vec![step],
        Err(_) => step.split('|').map(str::trim).collect(),
    };
    typed.split(if typed.contains('>') { '>' } else { ',' }).map(str::trim).map(choice).collect()
}

impl Project {
    /// A route as it is typed: `Saw > Lathe | Mill-turn`. One that the part lacks is empty.
    pub(crate) fn spelled_route(&self, part: PartId, route: usize) -> String {
        let part = &self.plant.parts[part];
        let steps = part.routes().nth(route).into_iter().flat_map(Route::steps);
        steps
            .map(|step| step.map(|option| &self.plant.machines[option.machine].name).join(" | "))
            .join(if part.ordered { " > " } else { ", " })
    }

    /// Adds an operation at the end of the usual route, or takes every mention of the machine out of it.
    pub(crate) fn toggle(&mut self, machine: MachineId, part: PartId) -> Result<()> {
        let route = &self.plant.parts[part].route;
        self.replace_route(part, 0, marked(route, machine, !route.mentions(machine)))
    }

    /// Reads `Saw > Lathe` as a route and `Saw, Lathe` as machines in no known order. The route after a
    /// part's last is a new alternative, and an empty alternative is none.
    pub(crate) fn set_route(&mut self, part: PartId, route: usize, typed: &str) -> Result<()> {
        if typed == self.spelled_route(part, route) {
            return Ok(());
        }
        let (steps, ordered) = (self.read_steps(typed)?, typed.contains('>'));
        let known = &self.plant.parts[part];
        if route > 0 && steps.len() > 1 && ordered != known.ordered {
            let divider = if known.ordered { ">" } else { "commas" };
            refuse!("write it with {divider} between the steps, as the usual route is");
        }
        // A new alternative starts from the usual route's times.
        let old = known.routes().nth(route).unwrap_or(&known.route);
        let steps = steps.into_iter().map(|step| step.into_iter().map(Operation::from)).collect();
        let new = carry_over(&steps, old, false);
        if route == 0 && (new.usual().len() > 1 || known.alternatives.is_empty()) {
            self.plant_mut().parts[part].ordered = ordered;
        }
        self.replace_route(part, route, new)
    }

    /// Says which machines can do a step, the usual one first. None takes the step out.
    pub(crate) fn set_choice(&mut self, place: Place, machines: &[MachineId]) -> Result<()> {
        let step = machines.iter().copied().map(Operation::from);
        self.replace_step(place, timed_like(step, &place.operations(&self.plant)))
    }

    pub(crate) fn set_time(
        &mut self,
        place: Place,
        machine: MachineId,
        change: impl Fn(&mut Time),
    ) -> Result<()> {
        let mut step = place.operations(&self.plant);
        step.iter_mut()
            .filter(|option| option.machine == machine)
            .for_each(|option| change(&mut option.time));
        self.replace_step(place, step)
    }

    fn replace_step(&mut self, place: Place, step: Vec<Operation>) -> Result<()> {
        let old = self.plant.parts[place.part].routes().nth(place.route).into_iter().flat_map(Route::steps);
        let steps =
            old.enumerate().map(|(at, old)| if at == place.step { step.clone() } else { old.collect() });
        self.replace_route(place.part, place.route, steps.collect())
    }

    pub(crate) fn replace_route(&mut self, part: PartId, index: usize, route: Route) -> Result<()> {
        let part = &mut self.plant_mut().parts[part];
        match index.checked_sub(1) {
            None => part.route = route,
            Some(index) if index < part.alternatives.len() => part.alternatives[index] = route,
            Some(MAX_ALTERNATIVES..) => refuse!("a part has at most {MAX_ALTERNATIVES} alternative routes"),
            Some(_) => part.alternatives.push(route),
        }
        part.map_machines(Some);
        promote_alternative(part);
        check_size(0, 0, self.plant.operations())
    }

    /// The machines of each step.
    fn read_steps(&mut self, typed: &str) -> Result<Vec<Vec<MachineId>>> {
        if typed.is_empty() {
            return Ok(Vec::new());
        }
        if typed.contains('>') {
            let steps = names_in_route(&self.plant, typed);
            let all = steps.concat();
            return steps
                .iter()
                .map(|step| step.iter().map(|name| self.machine_for_step(name, &all)).collect())
                .collect();
        }
        match self.plant.machines_listed(typed) {
            Ok(machines) => Ok(machines.into_iter().map(|machine| vec![machine]).collect()),
            Err(error) if !typed.contains('|') => Err(error),
            Err(_) => {
                let named =
                    |step: Vec<&str>| step.iter().map(|name| self.plant.machine_named(name)).collect();
                names_in_route(&self.plant, typed).into_iter().map(named).collect()
            }
        }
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
            let mut routes = plant.parts.iter().flat_map(Part::routes);
            is_numbered(name) && !route.contains(&name) && !routes.any(|route| route.mentions(machine))
        };
        match plant.machines.indices().find(is_blank) {
            Some(blank) => self.rename_machine(blank, name).map(|()| blank),
            None => self.add_machine(name),
        }
    }
}

impl Route {
    /// This route with a machine back where an `earlier` one had it; `None` if that lacks it, or differs otherwise.
    pub(crate) fn regaining(&self, machine: MachineId, earlier: &Self) -> Option<Self> {
        let regained = earlier.mapped(|other| (other == machine || self.mentions(other)).then_some(other));
        (regained.mentions(machine) && marked(&regained, machine, false) == *self).then_some(regained)
    }
}

/// The route with a step on this machine, at its end if it had none; or else with none.
pub(super) fn marked(route: &Route, machine: MachineId, mark: bool) -> Route {
    let mut route = route.mapped(|other| (mark || other != machine).then_some(other));
    if mark && !route.mentions(machine) {
        route.push([machine.into()]);
    }
    route
}

/// An empty usual route would be a way to make the part with no work, so an alternative takes its place.
pub(super) fn promote_alternative(part: &mut Part) {
    if part.steps().is_empty() && !part.alternatives.is_empty() {
        part.route = part.alternatives.remove(0);
    }
}

/// The new part, with the old one's times, choices, lot and alternatives where it has none.
pub(super) fn inherit(mut new: Part, old: &Part) -> Part {
    new.route = carry_over(&new.route, &old.route, !new.route.has_choices());
    new.lot = new.lot.or(old.lot);
    if new.alternatives.is_empty() {
        new.alternatives.clone_from(&old.alternatives);
    }
    new.map_machines(Some);
    promote_alternative(&mut new);
    new
}

/// Gives each step the times of the old step that it stands for and, if asked, that step's other machines.
fn carry_over(new: &Route, old: &Route, with_choices: bool) -> Route {
    let step = |(at, origin): (usize, Option<usize>)| {
        let old = origin.map(|origin| old.step(origin).collect_vec()).unwrap_or_default();
        let others = old.iter().copied().filter(|_| with_choices);
        timed_like(new.step(at).chain(others), &old)
    };
    origins(new, old).into_iter().enumerate().map(step).collect()
}

/// A machine that joins a choice takes as long as the usual one, until the user says otherwise.
fn timed_like(step: impl Iterator<Item = Operation>, old: &[Operation]) -> Vec<Operation> {
    let timed = |option: Operation| {
        let like = old.iter().find(|known| known.machine == option.machine).or(old.first());
        let like = like.filter(|_| option.time == Time::default());
        Operation { time: like.map_or(option.time, |like| like.time), ..option }
    };
    step.map(timed).collect()
}

/// For each new step, the old one that it stands for. What is unchanged at either end is matched first,
/// so that taking out one of two visits to a machine leaves the other its own times.
fn origins(new: &Route, old: &Route) -> Vec<Option<usize>> {
    let (ours, theirs) = (new.usual(), old.usual());
    let head = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
    let tail = ours[head..].iter().rev().zip(theirs[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    let mut unclaimed = (head..theirs.len() - tail).collect_vec();
    let claim = |at: usize| {
        let overlaps =
            |&step: &usize| new.step(at).any(|own| old.step(step).any(|other| other.machine == own.machine));
        let same = unclaimed.iter().position(|&step| theirs[step] == ours[at]);
        same.or_else(|| unclaimed.iter().position(overlaps)).map(|found| unclaimed.remove(found))
    };
    let middle = (head..ours.len() - tail).map(claim);
    (0..head).map(Some).chain(middle).chain((theirs.len() - tail..theirs.len()).map(Some)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::plant;

    const PART: PartId = PartId::from_raw_unchecked(0);

    /// The first part names every machine, so that they are numbered alike.
    #[track_caller]
    fn assert_typing(before: &str, (route, typed): (usize, &str), after: &str) {
        let [before, after] = [before, after].map(|part| plant(&format!("A>B>C>D | {part}")));
        let mut project = Project::of(before);
        project.set_route(PART + 1, route, typed).unwrap();
        assert_eq!(project.plant.parts, after.parts);
    }

    #[test]
    fn a_route_names_new_machines_but_not_slips() {
        let mut project = Project::of(Plant::blank(2, 1).unwrap());
        project.set_route(PART, 0, "Saw > M1 > Lathe > Saw").unwrap();
        assert_eq!(
            project.plant.machine_names(&project.plant.machines.indices().collect_vec()),
            ["M1", "Saw", "Lathe"]
        );
        let refusal = project.set_route(PART, 0, "Saw > Lahte").unwrap_err();
        assert!(refusal.to_string().ends_with("did you mean \"Lathe\"?"));
    }

    #[test]
    fn each_visit_keeps_its_own_time() {
        assert_typing("A@1 > B@2 > A@3", (0, "B > A"), "B@2 > A@3");
        assert_typing("A@1 > B@2 > C@3", (0, "C > D > A"), "C@3 > D > A@1");
    }

    #[test]
    fn a_choice_is_typed_with_bars() {
        assert_typing("A@1 > B@2/C@3", (0, "A | D > C | B"), "A@1/D@1 > C@3/B@2");
        assert_typing("A@1, B@2", (0, "A, B | C"), "A@1, B@2/C@2");
    }

    #[test]
    fn alternatives_are_added_changed_and_removed() {
        assert_typing("A@1 > B@2", (1, "A > C"), "A@1 > B@2 ; A@1 > C");
        assert_typing("A > B ; A@4 > C", (1, "A > D"), "A > B ; A@4 > D");
        assert_typing("A > B ; A > C", (1, ""), "A > B");
        assert_typing("A > B ; A > C", (0, ""), "A > C");
    }

    #[test]
    fn toggling_a_machine_of_a_choice_takes_it_out_of_the_choice() {
        let mut project = Project::of(plant("A@1 > B@2/C@3"));
        project.toggle(MachineId::new(2), PART).unwrap();
        assert_eq!(project.plant.parts, plant("A@1 > B@2").parts);
    }
}

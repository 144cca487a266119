//! Edits of routes, which say what they took away.

use itertools::Itertools;

use super::keys;
use crate::{
    error::Result,
    model::{MachineId, Part, PartId, Plant},
    project::{Losses, Project},
    tui::{action, effect::Effect, workspace::Workspace},
};

/// An edit that removes no part. What it loses is told before its other `news`, so that it is never cut off.
pub(super) fn edit_routes(
    workspace: &Workspace,
    what: &str,
    news: &str,
    change: impl FnOnce(&mut Project) -> Result<()>,
) -> Result<Effect> {
    workspace.edit_then(what, |project| {
        change(project)?;
        let losses = Losses::of(workspace.project().plant.parts.iter().zip(&project.plant.parts));
        let gone =
            losses.words().map(|gone| format!("Gone: {gone}; {} undoes it", workspace.key(action::UNDO)));
        let untimed = (losses.untimed > 0)
            .then(|| format!("What is new has no times; {} types one", workspace.key(keys::EDIT_TIME)));
        let words =
            gone.into_iter().chain(untimed).chain((!news.is_empty()).then(|| news.to_owned())).join(". ");
        Ok(if words.is_empty() { Effect::Nothing } else { Effect::Tell(words) })
    })
}

/// An operation that was toggled off comes back to its place, with its times. A new one says where it went.
pub(super) fn toggle(workspace: &Workspace, machine: MachineId, part: PartId) -> Result<Effect> {
    let plant = &workspace.project().plant;
    let (known, name) = (&plant.parts[part], &plant.machines[machine].name);
    let what = format!("toggling {name} x {}", known.name);
    if known.route.mentions(machine) {
        return edit_routes(workspace, &what, "", |project| project.toggle(machine, part));
    }
    let is_same = |earlier: &&Plant| {
        earlier
            .machines
            .iter()
            .map(|machine| &machine.name)
            .eq(plant.machines.iter().map(|machine| &machine.name))
    };
    let earlier = workspace.document().earlier().map(|project| &*project.plant).take_while(is_same);
    let mut versions = earlier.map_while(|plant| plant.parts.get(part).filter(|old| old.name == known.name));
    if let Some(route) = versions.find_map(|old| known.route.regaining(machine, &old.route)) {
        return edit_routes(workspace, &what, "", |project| project.replace_route(part, 0, route));
    }
    let news = match known.ordered && !known.steps().is_empty() {
        true => format!("{name} is the last step; {} reorders", workspace.key(keys::EDIT_ROUTE)),
        false => String::new(),
    };
    edit_routes(workspace, &what, &news, |project| project.toggle(machine, part))
}

pub(super) fn delete_machine(workspace: &Workspace, machine: MachineId) -> Result<Effect> {
    let plant = &workspace.project().plant;
    delete(workspace, &plant.machines[machine].name, |project| {
        project.remove_machine(machine)?;
        Ok(Losses::of(plant.parts.iter().zip(&project.plant.parts)))
    })
}

pub(super) fn delete_part(workspace: &Workspace, part: PartId) -> Result<Effect> {
    let old = &workspace.project().plant.parts[part];
    let nothing = Part::new("", Vec::new(), false);
    delete(workspace, &old.name, |project| {
        project.remove_part(part).map(|()| Losses::of(std::iter::once((old, &nothing))))
    })
}

fn delete(
    workspace: &Workspace,
    name: &str,
    change: impl FnOnce(&mut Project) -> Result<Losses>,
) -> Result<Effect> {
    workspace.edit_then(&format!("deleting {name}"), |project| {
        let along = change(project)?.words().map(|gone| format!(" with {gone}")).unwrap_or_default();
        Ok(Effect::tell(format!("Deleted {name}{along}; {} brings it back", workspace.key(action::UNDO))))
    })
}

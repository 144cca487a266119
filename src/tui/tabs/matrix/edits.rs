//! Edits of routes, which say what they took away.

use itertools::Itertools;

use super::keys;
use crate::{
    error::Result,
    model::{MachineId, Part, PartId},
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
            .then(|| format!("What is new has no times yet; {} types one", workspace.key(keys::EDIT_TIME)));
        let words =
            gone.into_iter().chain(untimed).chain((!news.is_empty()).then(|| news.to_owned())).join(". ");
        Ok(if words.is_empty() { Effect::Nothing } else { Effect::Tell(words) })
    })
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

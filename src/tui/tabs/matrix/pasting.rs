//! What is pasted from a spreadsheet.

use itertools::Itertools;

use super::edits::edit_routes;
use crate::{
    error::Result,
    files::{ImportOptions, Source},
    model::{MachineId, PartId, Plant},
    project::Project,
    text,
    tui::{effect::Effect, workspace::Workspace},
};

/// The rows of a pasted block, if it holds nothing but marks and blanks.
fn marks(pasted: &str) -> Option<Vec<Vec<bool>>> {
    let mark = |field: &str| {
        ["", "0", "1", "x", "X"].iter().position(|&known| known == field.trim()).map(|index| index > 1)
    };
    let separator = ['\t', ';', ','].into_iter().find(|&separator| pasted.contains(separator)).unwrap_or(' ');
    pasted.lines().map(|line| line.split(separator).map(mark).collect()).collect()
}

/// A block of marks lands `at` the cursor; a table with names adds or replaces its parts.
pub(super) fn paste(workspace: &Workspace, pasted: &str, at: (MachineId, PartId)) -> Result<Effect> {
    let pasted = pasted.replace("\r\n", "\n").replace('\r', "\n");
    let options = ImportOptions::default();
    if let Some(block) = marks(&pasted).filter(|block| !block.is_empty()) {
        let news = format!("Pasted {} of marks at the cursor", text::count(block.len(), "row"));
        return edit_routes(workspace, "a paste", &news, |project| project.stamp(at, &block));
    }
    let opened =
        Source::from_bytes("the pasted table", pasted.as_bytes(), &options)?.open_in_words(&options)?;
    let news = format!("Pasted: {}", opened.notes.iter().join("; "));
    edit_routes(workspace, "a paste", &news, |project| {
        // The numbered blanks of a new problem make way.
        if project.plant.machines.iter().eq(&Plant::blank(project.plant.machines.len(), 0)?.machines)
            && project.plant.operations() == 0
        {
            let plant = Plant { name: project.plant.name.clone(), ..Plant::default() };
            *project = Project {
                settings: project.settings.clone(),
                planning: project.planning.clone(),
                ..Project::of(plant)
            };
        }
        project.absorb(&opened.project.plant)
    })
}

//! Saving the project and exporting reports.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    dialogs::{Prompt, Question},
    effect::{Effect, Next},
    jobs::{Buying, Task},
    keys::Key,
    storage::expand_home,
    workspace::Workspace,
};
use crate::{
    error::{Result, bad_input, refuse},
    files::{Format, Report},
    layout::Layout,
    planner::{self, Plan},
};

/// A typed name, with an extension if it had none.
fn typed_path(workspace: &Workspace, typed: &str, extension: &str) -> Result<PathBuf> {
    let path = expand_home(typed);
    if typed.is_empty() || typed.ends_with('/') || path.is_dir() {
        refuse!("give the name of a file");
    }
    let path = if path.extension().is_some() { path } else { path.with_extension(extension) };
    workspace.document().spare_inputs(&path)?;
    Ok(path)
}

/// Beside the file that was opened, or else named after the plant.
fn suggested_path(workspace: &Workspace, extension: &str) -> String {
    let words =
        workspace.project().plant.name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let named = || PathBuf::from(itertools::join(words, "-").to_lowercase());
    let path =
        workspace.document().origin().path().map_or_else(named, Path::to_owned).with_extension(extension);
    path.strip_prefix(std::env::current_dir().unwrap_or_default()).unwrap_or(&path).display().to_string()
}

pub(super) fn unless_unsaved(workspace: &Workspace, next: Next) -> Effect {
    if !workspace.document().is_dirty() {
        return Effect::Abandon(next);
    }
    let after_saving = next.clone();
    Effect::ask(
        Question::new(
            "Unsaved changes",
            format!("Save the changes to {} first?", workspace.project().plant.name),
        )
        .on(Key::Char('y'), "save", |workspace| Ok(save(workspace, Some(after_saving))))
        .on(Key::Char('n'), "discard them", |_| Ok(Effect::Abandon(next))),
    )
}

/// `next` follows once the file is written.
pub(super) fn save(workspace: &Workspace, next: Option<Next>) -> Effect {
    match &workspace.document().origin().file {
        Some((path, _)) => save_to(workspace, path, next),
        None => save_as(workspace, next),
    }
}

pub(super) fn save_as(workspace: &Workspace, next: Option<Next>) -> Effect {
    let help = "The project keeps plant, constraints, cells, settings and snapshots.";
    Effect::ask(Prompt::new("Save as", help, &suggested_path(workspace, "toml"), move |workspace, typed| {
        let path = typed_path(workspace, typed, "toml")?;
        if Format::of(&path) != Ok(Format::Toml) {
            refuse!("a project's name ends in .toml; other formats are exported");
        }
        Ok(save_to(workspace, &path, next.clone()))
    }))
}

fn save_to(workspace: &Workspace, path: &Path, next: Option<Next>) -> Effect {
    let write = Effect::Save(path.to_owned()).and(next.map_or(Effect::Nothing, Effect::Abandon));
    unless_overwriting(workspace, path, write)
}

fn unless_overwriting(workspace: &Workspace, path: &Path, write: Effect) -> Effect {
    let Some(risk) = workspace.document().risk_of_saving(path) else { return write };
    Effect::ask(
        Question::new("Overwrite?", format!("{} {risk}. Replace it?", path.display()))
            .on(Key::Char('y'), "replace it", |_| Ok(write))
            .on(Key::Char('n'), "keep it", |_| Ok(Effect::Nothing)),
    )
}

pub(super) fn ask_export(workspace: &Workspace) -> Effect {
    let help = ".html is the proposal, to open in a browser and print; .page.html is its first page alone. Or end the name in .xlsx for a workbook, .txt for plain text, .csv or .sol for the cell of each machine and part, or .svg for the matrix (on Floor, the sketch).";
    Effect::ask(Prompt::new("Export", help, &suggested_path(workspace, "html"), |workspace, typed| {
        let path = typed_path(workspace, typed, "html")?;
        match Format::of(&path)? {
            Format::Toml => refuse!("a project is saved, not exported"),
            format => Ok(unless_overwriting(workspace, &path, Effect::Export(path.clone(), format))),
        }
    }))
}

/// `known` is the plan for the cells on show, if one has been made; if it `buys`, the report proposes it.
/// With a `layout`, the report is about that.
pub(super) fn start_export(
    workspace: &Workspace,
    (known, buys): (Option<Plan>, bool),
    layout: Option<Layout>,
    format: Format,
    path: PathBuf,
) -> Result<Task<Result<String>>> {
    let (document, grouping) = (workspace.document(), workspace.grouping());
    let solution =
        grouping.result().cloned().ok_or_else(|| bad_input!("there are no cells to report yet"))?;
    let project = workspace.project().clone();
    let (problem, seed) = (Arc::clone(&grouping.problem), grouping.recipe.seed);
    let source = document.origin().source.clone();
    let on_file = document.clean().filter(|_| !source.is_empty()).cloned();
    Ok(Task::spawn(workspace.waker(), move |post| {
        let plan = match known {
            None if format.shows_plan() => planner::plan_briefly(
                &project.plant,
                &solution.cells,
                &project.constraints,
                &Buying::planning(&project),
                problem.objective,
                seed,
                &post.control,
            )
            .ok(),
            known => known,
        };
        let solution = plan.as_ref().and_then(|plan| plan.regrouped(&project.plant)).unwrap_or(solution);
        let report = Report::new(&project, &problem, &solution, plan.as_ref()).under(&post.control);
        let report = if buys { report.of_plan() } else { report };
        let report = layout.iter().fold(report, Report::of_layout);
        let report = on_file.iter().fold(report, |report, on_file| report.reproduced_from(&source, on_file));
        let notes = format.write_report(&report)?.save(&path)?;
        Ok(notes.iter().fold(format!("Wrote {}", path.display()), |news, note| format!("{news}; {note}")))
    }))
}

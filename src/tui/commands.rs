//! The actions that work on every tab.

use std::sync::Arc;

use itertools::Itertools;

use super::{
    dialogs::{Page, Picker, Prompt},
    effect::{Effect, Spot},
    jobs::{Cue, Task},
    tabs::TabInfo,
    workspace::Workspace,
};
use crate::{
    error::{Result, bad_input, refuse},
    files::{Report, spreadsheet_text},
    methods::{EXACT, Solution},
    model::{MachineId, PartId, Problem},
    planner::Plan,
    project::Project,
    study::Remedy,
    text,
};

pub(super) fn find(workspace: &Workspace) -> Effect {
    let plant = &workspace.project().plant;
    let machines = plant.machines.iter().map(|machine| [machine.name.clone(), "machine".to_owned()]);
    let items =
        machines.chain(plant.parts.iter().map(|part| [part.name.clone(), "part".to_owned()])).collect();
    let machines = plant.machines.len();
    Effect::ask(Picker::new("Find", items, move |_, item| {
        Ok(Effect::Show(match item.checked_sub(machines) {
            Some(part) => Spot::Part(PartId::new(part)),
            None => Spot::Machine(MachineId::new(item)),
        }))
    }))
}

pub(super) fn adopt_best(workspace: &Workspace) -> Result<Effect> {
    let edit = workspace.retune("adopting the best grouping", |project| {
        project.settings.method = Some(EXACT.info().name.to_owned());
        Ok(())
    })?;
    let news = Effect::tell("The method is now exact, which gives the best possible grouping");
    Ok(news.and(edit).and(Effect::Replay(Cue::End)))
}

pub(super) fn ask_snapshot(workspace: &Workspace) -> Effect {
    let solution = workspace.shown().solution.clone();
    let offer = solution.recipe.as_ref().map_or("my cells".to_owned(), |recipe| recipe.label());
    let help = "A name for this grouping in the Compare tab.";
    Effect::ask(Prompt::new("Snapshot", help, &offer, move |workspace, name| {
        if name.is_empty() {
            refuse!("a snapshot needs a name");
        }
        workspace.edit_then("a snapshot", |project| {
            let name = project.snapshot(name, &solution.cells);
            Ok(Effect::tell(format!("This grouping is in Compare as \"{name}\"")))
        })
    }))
}

pub(super) fn follow_advice(workspace: &Workspace) -> Result<Effect> {
    let tried =
        workspace.grouping().advice().ok_or_else(|| bad_input!("there is no advice that would help here"))?;
    workspace.retune("following advice", |project| {
        match &tried.remedy {
            Remedy::OfPlant(advice) => {
                advice.apply(Arc::make_mut(&mut project.plant), &mut project.constraints)
            }
            Remedy::Parameter(param, value) => {
                project.settings.set_param(workspace.grouping().recipe.info(), param, value.clone())
            }
        }
        project.complete_groupings();
        Ok(())
    })
}

/// The notes, and the text without them: of the plan if there is one, or else of the result.
fn result_text(
    project: &Project,
    problem: &Problem,
    solution: &Solution,
    plan: Option<&Plan>,
    with_matrix: bool,
) -> (Vec<String>, String) {
    let regrouped = plan.and_then(|plan| plan.regrouped(&project.plant));
    let mut plan = plan.cloned();
    let on_plan = plan.as_mut().map(|plan| std::mem::take(&mut plan.notes));
    let mut report = Report::new(project, problem, regrouped.as_ref().unwrap_or(solution), plan.as_ref());
    if plan.is_some() {
        report = report.of_plan();
    }
    let mut notes = on_plan.unwrap_or_else(|| std::mem::take(&mut report.answer.notes));
    // Here the Tune tab says what to try next, by its keys.
    notes.retain(|note| !note.contains("`cellform "));
    let text =
        plan.as_ref().map_or_else(|| report.text(76, !with_matrix), |plan| report.plan_text(plan, 76, true));
    (notes.iter().map(|note| text::sentence(note)).collect(), text)
}

/// `notes` say how the file was read.
pub(super) fn details(
    workspace: &Workspace,
    plan: Option<&Plan>,
    message: Option<Result<String>>,
    notes: &[String],
) -> Effect {
    let message = message.map(|message| message.unwrap_or_else(|error| error.to_string()));
    let trouble = workspace.grouping().error().map(ToString::to_string);
    let messages = message.into_iter().chain(trouble).chain(workspace.shown().solution.violations.clone());
    let moved = workspace.grouping().moved().map(|(moved, from)| {
        moved.listed(&workspace.project().plant, from, &workspace.shown().solution.cells)
    });
    let messages = messages.unique().collect_vec();
    let sections = [
        ("# Moved by the last change", moved.unwrap_or_default()),
        ("# How the file was read", notes.to_vec()),
    ];
    let (project, problem, shown, plan) = (
        workspace.project().clone(),
        Arc::clone(&workspace.grouping().problem),
        Arc::clone(workspace.shown()),
        plan.cloned(),
    );
    let task = Task::spawn(workspace.waker(), move |_| {
        let (notes, result) = result_text(&project, &problem, &shown.solution, plan.as_ref(), false);
        let first = [("# Messages", messages), ("# Notes", notes)];
        let all = first
            .into_iter()
            .chain(sections)
            .chain([("# Result", result.lines().map(str::to_owned).collect())]);
        let filled = all.filter(|section| !section.1.is_empty());
        filled
            .flat_map(|(title, lines)| [vec![title.to_owned()], lines, vec![String::new()]].concat())
            .collect()
    });
    Effect::ask(Page::awaiting("Details", task))
}

pub(super) fn clipboard_text(workspace: &Workspace, plan: Option<&Plan>) -> Result<String> {
    /// Terminals drop longer ones without a word.
    const MOST_BYTES: usize = 70_000;
    let mut texts = [true, false].into_iter().map(|with_matrix| {
        let (notes, text) = result_text(
            workspace.project(),
            &workspace.grouping().problem,
            &workspace.shown().solution,
            plan,
            with_matrix,
        );
        notes.iter().fold(text, |text, note| format!("{text}{note}\n"))
    });
    let text = texts
        .find(|text| text.len() <= MOST_BYTES)
        .ok_or_else(|| bad_input!("this result is too long for a terminal's clipboard; export it instead"))?;
    Ok(text.lines().map(spreadsheet_text).join("\n"))
}

pub(super) fn help(workspace: &Workspace, tab: &TabInfo) -> Effect {
    let section = |scope| {
        let listed = workspace.keymap().listed(scope);
        listed.map(|(action, keys)| format!("{}{}", text::pad_right(&keys.iter().join(" "), 12), action.help))
    };
    let own = [format!("# {}", tab.name), tab.about.to_owned()].into_iter().chain(section(Some(tab.name)));
    let lines = own.chain([String::new(), "# Everywhere".to_owned()]).chain(section(None));
    Effect::ask(Page::new("Help", lines.collect()))
}

//! The Compare tab: methods and snapshots side by side, and a sweep.

mod panes;

use std::sync::Arc;

use itertools::Itertools;

pub(super) use panes::draw;

use super::{Hints, Tab};
use crate::{
    error::{Result, bad_input, refuse},
    methods::{METHODS, Solution},
    model::{Objective, Problem},
    project::Snapshot,
    tui::{
        app::App,
        bindings::Action,
        dialogs::Page,
        jobs::{Comparison, Sweeping},
        widgets::Cursor,
    },
};

#[derive(Default)]
pub(super) struct CompareTab {
    pub on_sweep: bool,
    cursor: Cursor,
    /// The row that the selected one is compared with.
    marked: usize,
    comparison: Option<Comparison>,
    /// The snapshots as they were measured, and on what.
    measured: Option<(Arc<Problem>, Vec<Snapshot>, Vec<Solution>)>,
    sweep: Option<Sweeping>,
    axis: usize,
    /// The selected point of the sweep; the best if `None`.
    point: Option<usize>,
}

/// What a row stands for.
#[derive(Debug, Clone, Copy)]
enum Kind {
    Shown,
    Method(usize),
    Snapshot(usize),
}

struct Row<'a> {
    kind: Kind,
    name: String,
    /// What to say instead, if there is no solution.
    solution: Result<&'a Solution, String>,
}

impl CompareTab {
    pub fn is_busy(&self) -> bool {
        self.comparison.as_ref().is_some_and(Comparison::is_busy)
            || self.sweep.as_ref().is_some_and(Sweeping::is_busy)
    }

    fn selected_point(&self, objective: Objective) -> Option<usize> {
        let trials = &self.sweep.as_ref()?.trials;
        let merits = trials
            .iter()
            .enumerate()
            .filter_map(|(index, trial)| Some((index, objective.merit(&trial.as_ref()?.measures))));
        self.point
            .filter(|&point| point < trials.len())
            .or(merits.min_by(|a, b| b.1.total_cmp(&a.1)).map(|best| best.0))
    }
}

fn rows(app: &App) -> Vec<Row<'_>> {
    let (tab, waiting) = (&app.tabs.compare, || "...".to_owned());
    let shown =
        Row { kind: Kind::Shown, name: "on show".to_owned(), solution: Ok(&app.grouping.shown().solution) };
    let methods = METHODS.iter().enumerate().map(|(index, &method)| {
        let outcome = index
            .checked_sub(1)
            .map(|index| tab.comparison.as_ref().and_then(|comparison| comparison.outcomes.get(index)));
        let solution = match outcome {
            None => app.grouping.best().ok_or_else(|| {
                if app.grouping.is_proving() { waiting() } else { "no cells meet the constraints".to_owned() }
            }),
            Some(None) => Err(waiting()),
            Some(Some(outcome)) => outcome.as_deref().map_err(ToString::to_string),
        };
        let name = app.project().settings.recipe_for(method).map(|recipe| recipe.label()).unwrap_or_default();
        Row { kind: Kind::Method(index), name, solution }
    });
    let measured = tab.measured.iter().flat_map(|(_, snapshots, solutions)| snapshots.iter().zip(solutions));
    let snapshots = measured.enumerate().map(|(index, (snapshot, solution))| Row {
        kind: Kind::Snapshot(index),
        name: format!("\"{}\"", snapshot.name),
        solution: Ok(solution),
    });
    std::iter::once(shown).chain(methods).chain(snapshots).collect()
}

pub(super) fn hints(app: &App) -> Hints {
    if app.tabs.compare.on_sweep {
        &[
            (Action::NextPane, "pane"),
            (Action::Increase, "point"),
            (Action::Select, "adopt it"),
            (Action::SweepNext, "next parameter"),
        ]
    } else {
        &[
            (Action::NextPane, "pane"),
            (Action::Select, "adopt"),
            (Action::Mark, "mark"),
            (Action::View, "all differences"),
            (Action::Snapshot, "snapshot"),
        ]
    }
}

pub(super) fn update(app: &mut App) {
    let tab = &mut app.tabs.compare;
    let project = &app.document.project;
    let problem = &app.grouping.problem;
    let recipe = &app.grouping.recipe;
    Comparison::follow(&mut tab.comparison, problem, &project.settings, &app.waker);
    let mut axes = Sweeping::axes(problem, recipe);
    Sweeping::follow(&mut tab.sweep, problem, recipe, axes.swap_remove(tab.axis % axes.len()), &app.waker);
    tab.measured.take_if(|(measured_on, snapshots, _)| {
        !Arc::ptr_eq(measured_on, problem) || *snapshots != project.snapshots
    });
    tab.measured.get_or_insert_with(|| {
        let solutions =
            project.snapshots.iter().map(|snapshot| Solution::score(problem, snapshot.cells.clone()));
        (Arc::clone(problem), project.snapshots.clone(), solutions.collect())
    });
}

pub(super) fn act(app: &mut App, action: Action) -> Result<()> {
    let kinds = rows(app).iter().map(|row| row.kind).collect_vec();
    let point = app.tabs.compare.selected_point(app.grouping.problem.objective);
    let tab = &mut app.tabs.compare;
    let at = tab.cursor.row.within(kinds.len());
    let points = tab.sweep.as_ref().map_or(0, |sweep| sweep.trials.len());
    match (action, kinds[at]) {
        (Action::SweepNext, _) => (tab.axis, tab.point, tab.on_sweep) = (tab.axis + 1, None, true),
        (Action::Left | Action::Decrease, _) => {
            (tab.point, tab.on_sweep) = (point.map(|point| point.saturating_sub(1)), true)
        }
        (Action::Right | Action::Increase, _) => {
            (tab.point, tab.on_sweep) = (point.map(|point| (point + 1).min(points - 1)), true)
        }
        (Action::Select, _) if tab.on_sweep => adopt_point(app, point)?,
        (Action::Select, kind) => adopt_row(app, kind)?,
        (Action::Mark, _) => tab.marked = at,
        (Action::View, _) => app.open_dialog(Page::new("Differences", panes::differences(app).1)),
        (Action::DeleteSnapshot, Kind::Snapshot(index)) => {
            app.change("deleting a snapshot", |project| _ = project.snapshots.remove(index))?
        }
        (Action::DeleteSnapshot, _) => refuse!("only a snapshot can be deleted"),
        _ => {
            tab.on_sweep = false;
            tab.cursor.steer(action, (kinds.len(), 1));
        }
    }
    Ok(())
}

fn adopt_row(app: &mut App, kind: Kind) -> Result<()> {
    match kind {
        Kind::Shown => {}
        Kind::Method(index) => app.retune("adopting a method", |project| {
            project.settings.method = Some(METHODS[index].info().name.to_owned());
            Ok(())
        })?,
        Kind::Snapshot(index) => {
            app.store_cells("adopting a snapshot", app.project().snapshots[index].cells.clone())?
        }
    }
    app.tab = Tab::Tune;
    Ok(())
}

fn adopt_point(app: &mut App, point: Option<usize>) -> Result<()> {
    let chosen = app.tabs.compare.sweep.as_ref().map(|sweep| sweep.axis.clone()).zip(point);
    let (axis, point) = chosen.ok_or_else(|| bad_input!("the sweep has no result yet"))?;
    let mut recipe = app.grouping.recipe.clone();
    app.retune(&format!("{} {}", axis.name(), axis.values[point]), |project| {
        axis.apply(point, &mut recipe, &mut project.constraints)?;
        project.settings = recipe.settings().over(&project.settings);
        Ok(())
    })?;
    app.tab = Tab::Tune;
    Ok(())
}

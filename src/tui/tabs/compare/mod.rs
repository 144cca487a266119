//! The Compare tab: methods and snapshots side by side, and a sweep.

mod keys;
mod panes;

use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;

use super::{
    HOME,
    tab::{self, Hints, Tab},
};
use crate::{
    error::{Result, bad_input, refuse},
    methods::{METHODS, Solution},
    model::{Objective, Problem},
    project::Snapshot,
    tui::{
        action::{self, Action},
        desk::Desk,
        dialogs::Page,
        effect::Effect,
        jobs::{Comparison, Sweeping},
        widgets::{Cursor, Painter},
    },
};

pub(super) const KIND: tab::Kind = tab::Kind {
    name: "Compare",
    about: "Every method and snapshot on this problem, and one parameter swept. Select a row or a point to adopt it.",
    opener: Action { name: "compare", keys: "5", help: "the Compare tab: methods, snapshots, a sweep" },
    actions: keys::ALL,
    new: || Box::<CompareTab>::default(),
};

#[derive(Default)]
struct CompareTab {
    on_sweep: bool,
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

fn rows<'a>(tab: &'a CompareTab, desk: &'a Desk) -> Vec<Row<'a>> {
    let waiting = || "...".to_owned();
    let shown = Row { kind: Kind::Shown, name: "on show".to_owned(), solution: Ok(&desk.shown().solution) };
    let methods = METHODS.iter().enumerate().map(|(index, &method)| {
        let outcome = index
            .checked_sub(1)
            .map(|index| tab.comparison.as_ref().and_then(|comparison| comparison.outcomes.get(index)));
        let solution = match outcome {
            None => desk.grouping().best().ok_or_else(|| {
                if desk.grouping().is_proving() {
                    waiting()
                } else {
                    "no cells meet the constraints".to_owned()
                }
            }),
            Some(None) => Err(waiting()),
            Some(Some(outcome)) => outcome.as_deref().map_err(ToString::to_string),
        };
        let name =
            desk.project().settings.recipe_for(method).map(|recipe| recipe.label()).unwrap_or_default();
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

impl Tab for CompareTab {
    fn draw(&mut self, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
        panes::draw(self, desk, painter, area)
    }

    fn hints(&self, _: &Desk) -> Hints {
        if self.on_sweep {
            &[
                (action::NEXT_PANE, "pane"),
                (action::INCREASE, "point"),
                (action::SELECT, "adopt it"),
                (keys::SWEEP_NEXT, "next parameter"),
            ]
        } else {
            &[
                (action::NEXT_PANE, "pane"),
                (action::SELECT, "adopt"),
                (keys::MARK, "mark"),
                (action::VIEW, "all differences"),
                (action::SNAPSHOT, "snapshot"),
            ]
        }
    }

    fn is_busy(&self) -> bool {
        self.comparison.as_ref().is_some_and(Comparison::is_busy)
            || self.sweep.as_ref().is_some_and(Sweeping::is_busy)
    }

    fn follow(&mut self, desk: &Desk) {
        let project = desk.project();
        let problem = &desk.grouping().problem;
        let recipe = &desk.grouping().recipe;
        Comparison::follow(&mut self.comparison, problem, &project.settings, desk.waker());
        let mut axes = Sweeping::axes(problem, recipe);
        Sweeping::follow(
            &mut self.sweep,
            problem,
            recipe,
            axes.swap_remove(self.axis % axes.len()),
            desk.waker(),
        );
        self.measured.take_if(|(measured_on, snapshots, _)| {
            !Arc::ptr_eq(measured_on, problem) || *snapshots != project.snapshots
        });
        self.measured.get_or_insert_with(|| {
            let solutions =
                project.snapshots.iter().map(|snapshot| Solution::score(problem, snapshot.cells.clone()));
            (Arc::clone(problem), project.snapshots.clone(), solutions.collect())
        });
    }

    fn act(&mut self, action: Action, desk: &Desk) -> Result<Effect> {
        let kinds = rows(self, desk).iter().map(|row| row.kind).collect_vec();
        let point = self.selected_point(desk.grouping().problem.objective);
        let at = self.cursor.row.within(kinds.len());
        let points = self.sweep.as_ref().map_or(0, |sweep| sweep.trials.len());
        match (action, kinds[at]) {
            (action::NEXT_PANE | action::PREVIOUS_PANE, _) => self.on_sweep ^= true,
            (keys::SWEEP_NEXT, _) => (self.axis, self.point, self.on_sweep) = (self.axis + 1, None, true),
            (action::LEFT | action::DECREASE, _) => {
                (self.point, self.on_sweep) = (point.map(|point| point.saturating_sub(1)), true)
            }
            (action::RIGHT | action::INCREASE, _) => {
                (self.point, self.on_sweep) = (point.map(|point| (point + 1).min(points - 1)), true)
            }
            (action::SELECT, _) if self.on_sweep => return adopt_point(self, desk, point),
            (action::SELECT, kind) => return adopt_row(desk, kind),
            (keys::MARK, _) => self.marked = at,
            (action::VIEW, _) => {
                return Ok(Effect::ask(Page::new("Differences", panes::differences(self, desk).1)));
            }
            (keys::DELETE_SNAPSHOT, Kind::Snapshot(index)) => {
                return desk.change("deleting a snapshot", |project| _ = project.snapshots.remove(index));
            }
            (keys::DELETE_SNAPSHOT, _) => refuse!("only a snapshot can be deleted"),
            _ => {
                self.on_sweep = false;
                self.cursor.steer(action, (kinds.len(), 1));
            }
        }
        Ok(Effect::Nothing)
    }
}

fn adopt_row(desk: &Desk, kind: Kind) -> Result<Effect> {
    let edit = match kind {
        Kind::Shown => Effect::Nothing,
        Kind::Method(index) => desk.retune("adopting a method", |project| {
            project.settings.method = Some(METHODS[index].info().name.to_owned());
            Ok(())
        })?,
        Kind::Snapshot(index) => {
            desk.store_cells("adopting a snapshot", desk.project().snapshots[index].cells.clone())?
        }
    };
    Ok(edit.and(Effect::GoTo(HOME)))
}

fn adopt_point(tab: &CompareTab, desk: &Desk, point: Option<usize>) -> Result<Effect> {
    let chosen = tab.sweep.as_ref().map(|sweep| sweep.axis.clone()).zip(point);
    let (axis, point) = chosen.ok_or_else(|| bad_input!("the sweep has no result yet"))?;
    let mut recipe = desk.grouping().recipe.clone();
    let edit = desk.retune(&format!("{} {}", axis.name(), axis.values[point]), |project| {
        axis.apply(point, &mut recipe, &mut project.constraints)?;
        project.settings = recipe.settings().over(&project.settings);
        Ok(())
    })?;
    Ok(edit.and(Effect::GoTo(HOME)))
}

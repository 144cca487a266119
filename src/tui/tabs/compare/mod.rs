//! The Compare tab: today's layout, methods and snapshots side by side, and a sweep.

mod keys;
mod panes;
mod sweep;

use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;

use self::sweep::SweepPane;
use super::{
    HOME,
    tab::{Hints, Tab, TabInfo},
    typing::without_flags,
};
use crate::{
    error::{Result, refuse},
    methods::{METHODS, Solution},
    model::{Cells, Problem},
    project::Snapshot,
    tui::{
        action::{self, Action},
        dialogs::Page,
        effect::Effect,
        jobs::{Comparison, Memo, Same},
        widgets::{Cursor, Painter},
        workspace::Workspace,
    },
};

pub(super) const INFO: TabInfo = TabInfo {
    name: "Compare",
    about: "Today's layout, every method and every snapshot on this problem, and one parameter swept, or two as a map on which x breaks a rule. Select a row or a point to adopt it.",
    opener: Action { name: "compare", keys: "5", help: "the Compare tab: methods, snapshots, a sweep" },
    next: (super::cells::OPENER, "cells"),
    actions: keys::ALL,
    new: || Box::<CompareTab>::default(),
};

/// Stands for a result that is still to come.
const WAITING: &str = "working...";

#[derive(Default)]
struct CompareTab {
    on_sweep: bool,
    cursor: Cursor,
    /// The row that the selected one is compared with.
    marked: usize,
    comparison: Comparison,
    /// Each snapshot.
    measured: Memo<(Same<Problem>, Vec<Snapshot>), Vec<Solution>>,
    sweep: SweepPane,
}

/// What a row stands for.
#[derive(Debug, Clone, Copy)]
enum Source {
    Shown,
    Today,
    Method(usize),
    Snapshot(usize),
}

struct Row<'a> {
    source: Source,
    name: String,
    /// What to say instead, if there is no solution.
    solution: Result<&'a Solution, String>,
}

impl CompareTab {
    fn rows<'a>(&'a self, workspace: &'a Workspace) -> Vec<Row<'a>> {
        let (grouping, project, waiting) = (workspace.grouping(), workspace.project(), || WAITING.to_owned());
        let measured =
            |index: usize| self.measured.answer().and_then(|all| all.get(index)).ok_or_else(waiting);
        let method = |index: usize| {
            let solution = match (index, self.comparison.outcome(index), grouping.best()) {
                (0, _, Some(best)) => Ok(best),
                (0, ..) if grouping.seeks_no_best() => {
                    Err("nothing is proven where lead time counts; see search".to_owned())
                }
                (0, ..) if !grouping.is_proving() => Err("no cells meet the constraints".to_owned()),
                (_, Some(outcome), _) => outcome.as_deref().map_err(without_flags),
                _ => Err(waiting()),
            };
            let name =
                project.settings.recipe_for(METHODS[index]).map(|recipe| recipe.label()).unwrap_or_default();
            Row { source: Source::Method(index), name, solution }
        };
        let others = project.snapshots.iter().enumerate().filter(|(_, snapshot)| !snapshot.is_today()).map(
            |(index, snapshot)| Row {
                source: Source::Snapshot(index),
                name: format!("\"{}\"", snapshot.name),
                solution: measured(index),
            },
        );
        let today = Row {
            source: Source::Today,
            name: grouping.today().map_or("today", |today| today.baseline.name()).to_owned(),
            solution: grouping.today().map(|today| &today.solution).ok_or_else(waiting),
        };
        let shown = Row {
            source: Source::Shown,
            name: "current cells".to_owned(),
            solution: Ok(&workspace.shown().solution),
        };
        [shown, today].into_iter().chain((0..METHODS.len()).map(method)).chain(others).collect()
    }
}

impl Tab for CompareTab {
    fn act(&mut self, action: Action, workspace: &Workspace) -> Result<Effect> {
        let sources = self.rows(workspace).iter().map(|row| row.source).collect_vec();
        let at = self.cursor.row.within(sources.len());
        let is_map = self.sweep.is_map();
        match (action, sources[at]) {
            (action::SELECT, _) if self.on_sweep => {
                return Ok(self.sweep.adopt(workspace)?.and(Effect::GoTo(HOME)));
            }
            (action::SELECT, source) => return Ok(adopt(workspace, source)?.and(Effect::GoTo(HOME))),
            (keys::SWEEP_NEXT, _) => self.sweep.next_across(),
            (keys::MAP, _) => self.sweep.show_map(!is_map),
            (keys::MAP_NEXT, _) => self.sweep.next_down(),
            (action::BACK | action::NEXT_PANE | action::PREVIOUS_PANE, _) if is_map => {
                self.sweep.show_map(false)
            }
            (action::LEFT | action::DECREASE, _) => self.sweep.steer(action::LEFT),
            (action::RIGHT | action::INCREASE, _) => self.sweep.steer(action::RIGHT),
            _ if is_map => self.sweep.steer(action),
            (action::VIEW, _) => {
                return Ok(Effect::ask(Page::new("Differences", panes::differences(self, workspace).1)));
            }
            (keys::DELETE_SNAPSHOT, Source::Snapshot(index)) => {
                return workspace
                    .change("deleting a snapshot", |project| _ = project.snapshots.remove(index));
            }
            (keys::DELETE_SNAPSHOT, Source::Today) => {
                return workspace.change("forgetting today's layout", |project| {
                    project.keep_as_today(Cells::departments(&project.plant))
                });
            }
            (keys::DELETE_SNAPSHOT, _) => refuse!("only a snapshot can be deleted"),
            _ => {
                self.marked = if action == keys::MARK { at } else { self.marked };
                self.on_sweep = !self.on_sweep && matches!(action, action::NEXT_PANE | action::PREVIOUS_PANE);
                self.cursor.steer(action, (sources.len(), 1));
                return Ok(Effect::Nothing);
            }
        }
        self.on_sweep = true;
        Ok(Effect::Nothing)
    }

    fn draw(&mut self, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String {
        if self.sweep.is_map() {
            self.sweep.draw(workspace, painter, area, true)
        } else {
            panes::draw(self, workspace, painter, area)
        }
    }

    fn hints(&self, _: &Workspace) -> Hints {
        if self.sweep.is_map() {
            &[
                (action::SELECT, "adopt it"),
                (keys::SWEEP_NEXT, "next across"),
                (keys::MAP_NEXT, "next down"),
                (action::BACK, "the table"),
            ]
        } else if self.on_sweep {
            &[
                (action::NEXT_PANE, "pane"),
                (action::INCREASE, "point"),
                (action::SELECT, "adopt it"),
                (keys::SWEEP_NEXT, "next parameter"),
                (keys::MAP, "map"),
            ]
        } else {
            &[
                (action::NEXT_PANE, "pane"),
                (action::SELECT, "adopt"),
                (keys::MARK, "mark"),
                (action::VIEW, "differences"),
                (keys::MAP, "heat map"),
                (action::SNAPSHOT, "snapshot"),
            ]
        }
    }

    fn follow(&mut self, workspace: &Workspace) {
        let (project, problem) = (workspace.project(), &workspace.grouping().problem);
        self.comparison.follow(problem, &project.settings, workspace.waker());
        self.sweep.follow(workspace);
        self.measured.follow(
            (Same::of(problem), project.snapshots.clone()),
            workspace.waker(),
            |(problem, snapshots)| {
                let (problem, snapshots) = (Arc::clone(&problem.0), snapshots.clone());
                move |_| {
                    snapshots.into_iter().map(|snapshot| Solution::score(&problem, snapshot.cells)).collect()
                }
            },
        );
    }

    fn is_busy(&self) -> bool {
        self.comparison.is_busy() || self.sweep.is_busy() || self.measured.is_busy()
    }
}

fn adopt(workspace: &Workspace, source: Source) -> Result<Effect> {
    match source {
        Source::Shown => Ok(Effect::Nothing),
        Source::Today => {
            workspace.store_cells("adopting today's layout", workspace.project().baseline().cells)
        }
        Source::Snapshot(index) => {
            workspace.store_cells("adopting a snapshot", workspace.project().snapshots[index].cells.clone())
        }
        Source::Method(index) => workspace.retune("adopting a method", |project| {
            project.settings.method = Some(METHODS[index].info().name.to_owned());
            Ok(())
        }),
    }
}

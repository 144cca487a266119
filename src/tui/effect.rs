//! What a tab or a dialog wants done. It changes nothing itself; the app carries this out.

use std::{path::PathBuf, sync::Arc};

use ratatui::layout::Rect;

use super::{
    action,
    document::{Change, Origin},
    jobs::{Cue, Designed, Extent},
    keys::Key,
    storage::Orphan,
    widgets::Painter,
    workspace::Workspace,
};
use crate::{
    design::Size,
    error::{Error, Result, refuse},
    files::{Format, Opened},
    model::{Cells, MachineId, Objective, PartId},
    project::Project,
};

#[must_use]
pub(super) enum Effect {
    Nothing,
    /// News, shown until the next key.
    Tell(String),
    /// One undo step, and the project after it.
    Edit(Change, Box<Project>),
    /// What follows from the last undo step, and joins it.
    Amend(Box<Project>),
    Ask(Box<dyn Dialog>),
    /// Opens the tab of this name.
    GoTo(&'static str),
    /// Puts a cursor there, on the open tab if that can show it.
    Show(Spot),
    Replay(Cue),
    Design(Extent),
    /// Repeats the latest design, or makes the first. Today's layout is on show meanwhile.
    Redesign,
    StopDesign,
    /// A design has given these cells, so they keep its status when they are stored.
    Designed(Box<Size>),
    /// Leaves the project behind, after asking about unsaved work.
    Leave(Next),
    /// Leaves it without asking.
    Abandon(Next),
    Save(PathBuf),
    Export(PathBuf, Format),
    /// A file has been read into the project, so no output may replace it.
    Spare(PathBuf),
    Discard(Orphan),
    /// The second only if the first succeeds.
    Both(Box<[Effect; 2]>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Spot {
    Machine(MachineId),
    Part(PartId),
    Entry(MachineId, PartId),
}

/// What takes the open project's place.
#[derive(Clone)]
pub(super) enum Next {
    Quit,
    Project(Box<Opened>, Origin),
    Unsaved(Orphan),
}

/// A small window over the tab, which takes every key while it is open.
pub(super) trait Dialog {
    fn draw(&mut self, painter: &mut Painter, screen: Rect);

    /// The dialog closes with the effect, or stays open on `None`. An error is shown.
    fn key(&mut self, key: Key, workspace: &Workspace) -> Result<Option<Effect>>;

    /// Pasted text is typed, so that its line ends press nothing.
    fn paste(&mut self, _text: &str, _workspace: &Workspace) {}

    /// Its answer has failed. It may stay open to show why, or else hands the error back.
    fn refused(&mut self, error: Error) -> Result<()> {
        Err(error)
    }

    /// Collects news from its own task. Returns whether more may come.
    fn collect(&mut self) -> bool {
        false
    }

    /// Its title and what has been typed, if that would be missed after a lost link.
    fn draft(&self) -> Option<(&str, String)> {
        None
    }

    /// Takes a draft back, if it has this title.
    fn resume(&mut self, _title: &str, _typed: &str) -> bool {
        false
    }
}

impl Effect {
    pub fn tell(news: impl Into<String>) -> Self {
        Self::Tell(news.into())
    }

    pub fn ask(dialog: impl Dialog + 'static) -> Self {
        Self::Ask(Box::new(dialog))
    }

    pub fn open(opened: Opened, origin: Origin) -> Self {
        Self::Leave(Next::Project(Box::new(opened), origin))
    }

    pub fn and(self, next: Self) -> Self {
        Self::Both(Box::new([self, next]))
    }
}

fn take_design(project: &mut Project, size: &Size) {
    project.aim_at(size.problem.objective);
    project.take_choices(size);
    project.propose(size.solution.cells.clone());
}

/// Edits are tried on a copy, so one that fails leaves nothing behind. `what` names the undo step.
impl Workspace {
    pub fn edit(&self, what: &str, change: impl FnOnce(&mut Project) -> Result<()>) -> Result<Effect> {
        self.edit_then(what, |project| change(project).map(|()| Effect::Nothing))
    }

    /// An edit whose `change` says what is to follow it.
    pub fn edit_then(
        &self,
        what: &str,
        change: impl FnOnce(&mut Project) -> Result<Effect>,
    ) -> Result<Effect> {
        self.revision(what, false, change)
    }

    fn revision(
        &self,
        what: &str,
        retunes: bool,
        change: impl FnOnce(&mut Project) -> Result<Effect>,
    ) -> Result<Effect> {
        let project = self.project();
        let mut changed = project.clone();
        let next = changed.with_departments_following(change)?;
        if changed.formed && !changed.plant.groups_like(&project.plant) {
            changed.replace_cells(None, false);
        }
        if changed.plant.cell_machines().next().is_none() {
            refuse!("at least one machine must stand in a cell");
        }
        changed.settings.recipe()?;
        changed.constraints.check()?;
        changed.planning.check()?;
        let is_tuning = retunes
            || (Arc::ptr_eq(&changed.plant, &project.plant)
                && (&changed.cells, &changed.snapshots) == (&project.cells, &project.snapshots));
        Ok(Effect::Edit(Change { what: what.to_owned(), is_tuning }, Box::new(changed)).and(next))
    }

    /// An edit that cannot fail by itself.
    pub fn change(&self, what: &str, change: impl FnOnce(&mut Project)) -> Result<Effect> {
        self.edit(what, |project| {
            change(project);
            Ok(())
        })
    }

    /// Stores other cells. Those that no run would give back are kept as a snapshot.
    pub fn store_cells(&self, what: &str, cells: Cells) -> Result<Effect> {
        self.change(what, |project| _ = project.replace_cells(Some(cells), false))
    }

    /// Takes on a design's choices and cells. Cells that were changed by hand become a snapshot.
    pub fn adopt(&self, size: &Size) -> Result<Effect> {
        let project = self.project();
        let is_by_hand = |cells: &&Cells| {
            !project.formed && !self.grouping().was_designed(cells) && Some(*cells) != project.known_today()
        };
        let by_hand = project.cells.as_ref().filter(is_by_hand);
        let edit = self.edit_then("a design", |project| {
            let earlier = by_hand.and(project.cells.clone());
            take_design(project, size);
            Ok(earlier.map_or(Effect::Nothing, |earlier| {
                let name = project.snapshot("earlier cells", &earlier);
                Effect::tell(format!("The earlier cells are in Compare as \"{name}\""))
            }))
        })?;
        Ok(Effect::Designed(Box::new(size.clone())).and(edit))
    }

    /// Takes on a design that has just ended.
    pub fn finish_design(&self, Designed { size, is_automatic }: Designed) -> Result<Effect> {
        if is_automatic {
            let mut project = self.project().clone();
            take_design(&mut project, &size);
            return Ok(Effect::Designed(Box::new(size)).and(Effect::Amend(Box::new(project))));
        }
        let what = size.solution.cells.counted_to_build(&size.problem.plant);
        let news = format!("Designed {what}; {} undoes it", self.key(action::UNDO));
        Ok(Effect::Tell(news).and(self.adopt(&size)?))
    }

    /// An edit of what a design rests on. Cells that a design for flow gave are designed again; others stay.
    pub fn edit_and_redesign(
        &self,
        what: &str,
        change: impl FnOnce(&mut Project) -> Result<()>,
    ) -> Result<Effect> {
        let project = self.project();
        let was_designed = project.settings.objective == Some(Objective::Flow)
            && project.cells.as_ref().is_some_and(|cells| self.grouping().was_designed(cells));
        let follows = was_designed || project.awaits_design();
        Ok(self.edit(what, change)?.and(if follows { Effect::Redesign } else { Effect::Nothing }))
    }

    /// An edit that asks for new cells. Stored ones are kept as a snapshot.
    pub fn retune(&self, what: &str, change: impl FnOnce(&mut Project) -> Result<()>) -> Result<Effect> {
        self.revision(what, true, |project| {
            let kept = project.replace_cells(None, false);
            change(project)?;
            Ok(kept.map_or(Effect::Nothing, |name| {
                Effect::tell(format!("Cells are formed anew; the earlier ones are in Compare as \"{name}\""))
            }))
        })
    }

    /// An edit of the cells on show, which stores them.
    pub fn edit_cells(&self, what: &str, change: impl FnOnce(&mut Cells)) -> Result<Effect> {
        let mut cells = self.shown().solution.cells.clone();
        change(&mut cells);
        self.change(what, |project| project.propose(cells))
    }
}

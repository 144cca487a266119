//! What a tab is.

use ratatui::layout::Rect;

use crate::{
    error::{Result, refuse},
    layout::Layout,
    model::{MachineId, PartId},
    planner::Plan,
    tui::{
        action::{self, Action},
        effect::{Effect, Spot},
        widgets::Painter,
        workspace::Workspace,
    },
};

/// What a tab declares about itself. The title line, the keymap and the help are built from this.
pub(in crate::tui) struct TabInfo {
    pub name: &'static str,
    /// The help's first lines.
    pub about: &'static str,
    pub opener: Action,
    /// The step after this one on the way to a proposal, and what it is for.
    pub next: (Action, &'static str),
    /// The actions that work on this tab alone.
    pub actions: &'static [Action],
    pub new: fn() -> Box<dyn Tab>,
}

/// Actions with a word or two for each, the most useful first.
pub(in crate::tui) type Hints = &'static [(Action, &'static str)];

/// The pane after the focused one, or for the opposite action the one before, round and round.
pub(super) fn next_pane<P: Copy + PartialEq>(panes: &[P], focus: P, action: Action) -> P {
    let at = panes.iter().position(|&pane| pane == focus).unwrap_or(0);
    panes[(at + if action == action::PREVIOUS_PANE { panes.len() - 1 } else { 1 }) % panes.len()]
}

/// A tab owns its cursors and its jobs, reads the workspace, and returns what it wants done.
pub(in crate::tui) trait Tab {
    /// One of its own actions, or a common one that moves, selects or changes the view.
    fn act(&mut self, action: Action, workspace: &Workspace) -> Result<Effect>;

    /// Returns a line about what is selected.
    fn draw(&mut self, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String;

    fn hints(&self, workspace: &Workspace) -> Hints;

    /// Starts the jobs that a change has outdated. Called after every event while the tab is open.
    fn follow(&mut self, _workspace: &Workspace) {}

    /// Called after every event that leaves it open with no dialog over it.
    fn resume(&mut self) {}

    /// Takes in its jobs' news. Called after every event, also while another tab is open.
    fn collect(&mut self, _workspace: &Workspace) -> Result<Effect> {
        Ok(Effect::Nothing)
    }

    /// Whether one of its jobs has more to say.
    fn is_busy(&self) -> bool {
        false
    }

    fn paste(&mut self, _text: &str, _workspace: &Workspace) -> Result<Effect> {
        refuse!("to paste a table, open the Matrix tab first")
    }

    /// Puts its cursor there, or returns false if it has no place for that.
    fn show(&mut self, _spot: Spot, _workspace: &Workspace) -> bool {
        false
    }

    /// The machine and the part that its prompts are about, so that a recovered one can be opened again.
    fn entry(&self, _workspace: &Workspace) -> Option<(MachineId, PartId)> {
        None
    }

    /// Its plan for the cells on show, which a report or a copy then need not work out.
    fn plan(&self, _workspace: &Workspace) -> Option<&Plan> {
        None
    }

    /// Its layout of the cells on show, which a report written from this tab is then about.
    fn layout(&self) -> Option<&Layout> {
        None
    }
}

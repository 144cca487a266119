//! The tabs. A new one is a folder, and a line in [`TABS`].

mod blocks;
mod cells;
mod compare;
mod floor;
mod flow;
mod gains;
mod gauge;
mod hours;
mod matrix;
mod plan;
mod prices;
mod sweep_curve;
mod tab;
mod time;
mod tune;
mod typing;

pub(super) use tab::{Tab, TabInfo};

use super::{
    action::{self, Action},
    effect::Spot,
    keymap::OnTab,
    workspace::Workspace,
};

pub(super) const TABS: &[TabInfo] =
    &[matrix::INFO, tune::INFO, plan::INFO, flow::INFO, compare::INFO, cells::INFO, floor::INFO, time::INFO];

/// The tab that shows the result, and that a sample opens on.
const HOME: &str = tune::INFO.name;
/// The tab on which a plant is entered.
pub(super) const ENTRY: &str = matrix::INFO.name;

/// The tab that a real plant opens on.
pub(super) const CELLS: &str = cells::INFO.name;

/// Every action there is, in the order of the help.
pub(super) fn actions() -> Vec<(OnTab, Action)> {
    let common = TABS.iter().map(|tab| tab.opener).chain(action::ALL.iter().copied());
    let own = TABS.iter().flat_map(|tab| tab.actions.iter().map(|&action| (Some(tab.name), action)));
    common.map(|action| (None, action)).chain(own).collect()
}

/// One of each tab, and which is open.
pub(super) struct Tabs {
    all: Vec<Box<dyn Tab>>,
    open: usize,
}

impl Default for Tabs {
    fn default() -> Self {
        let mut tabs = Self { all: TABS.iter().map(|tab| (tab.new)()).collect(), open: 0 };
        tabs.go_to(HOME);
        tabs
    }
}

impl Tabs {
    pub fn info(&self) -> &'static TabInfo {
        &TABS[self.open]
    }

    pub fn open(&self) -> &dyn Tab {
        self.all[self.open].as_ref()
    }

    pub fn open_mut(&mut self) -> &mut dyn Tab {
        self.all[self.open].as_mut()
    }

    pub fn iter(&self) -> impl Iterator<Item = &dyn Tab> {
        self.all.iter().map(Box::as_ref)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Box<dyn Tab>> {
        self.all.iter_mut()
    }

    pub fn go_to(&mut self, name: &str) {
        self.open = TABS.iter().position(|tab| tab.name == name).unwrap_or(self.open);
    }

    /// On the open tab, or else with the result, or else in the matrix, which has everything.
    pub fn show(&mut self, spot: Spot, workspace: &Workspace) {
        for name in [self.info().name, HOME, ENTRY] {
            self.go_to(name);
            if self.open_mut().show(spot, workspace) {
                return;
            }
        }
    }
}

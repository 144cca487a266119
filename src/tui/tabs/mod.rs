//! The five tabs. Each has its state and actions in `mod.rs`, and its panes beside that.

mod blocks;
mod compare;
mod flow;
mod matrix;
mod plan;
mod tune;

use ratatui::layout::Rect;

use super::{app::App, bindings::Action, widgets::Painter};
use crate::{
    error::{Result, bad_input},
    model::{MachineId, PartId, check_amount},
    text,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tab {
    Matrix,
    Tune,
    Plan,
    Flow,
    Compare,
}

type Hints = &'static [(Action, &'static str)];

impl Tab {
    pub const ALL: [Self; 5] = [Self::Matrix, Self::Tune, Self::Plan, Self::Flow, Self::Compare];

    pub fn name(self) -> &'static str {
        ["Matrix", "Tune", "Plan", "Flow", "Compare"][self as usize]
    }

    pub fn action(self) -> Action {
        [Action::MatrixTab, Action::TuneTab, Action::PlanTab, Action::FlowTab, Action::CompareTab]
            [self as usize]
    }

    pub fn about(self) -> &'static str {
        match self {
            Self::Matrix => {
                "Machines are rows and parts columns; a number is a step of the route. Paste a table from a spreadsheet to add its parts."
            }
            Self::Tune => {
                "Change a setting and the cells follow. ■ is an operation in its cell, · a void, X an exceptional element. Efficacy is the operations inside cells, over all operations plus voids."
            }
            Self::Plan => {
                "Which machines to buy for which cells. Stepping the budget goes to the next plan that is better, or cheaper."
            }
            Self::Flow => {
                "Volume going from each row straight to each column; a * marks what crosses cells. Select a flow to see the parts that cause it."
            }
            Self::Compare => {
                "Every method and snapshot on this problem, and one parameter swept. Select a row or a point to adopt it."
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Tabs {
    matrix: matrix::MatrixTab,
    tune: tune::TuneTab,
    plan: plan::PlanTab,
    flow: flow::FlowTab,
    compare: compare::CompareTab,
}

impl Tabs {
    pub fn shift_focus(&mut self, tab: Tab, forward: bool) {
        match tab {
            Tab::Matrix => {}
            Tab::Tune => self.tune.on_blocks ^= true,
            Tab::Plan => self.plan.on_main ^= true,
            Tab::Flow => self.flow.shift_focus(forward),
            Tab::Compare => self.compare.on_sweep ^= true,
        }
    }
}

impl App {
    pub fn act_on_tab(&mut self, action: Action) -> Result<()> {
        [matrix::act, tune::act, plan::act, flow::act, compare::act][self.tab as usize](self, action)
    }

    /// Returns a line about what is selected.
    pub fn draw_tab(&mut self, painter: &mut Painter, area: Rect) -> String {
        [matrix::draw, tune::draw, plan::draw, flow::draw, compare::draw][self.tab as usize](
            self, painter, area,
        )
    }

    pub fn tab_hints(&self) -> Hints {
        [matrix::hints, tune::hints, plan::hints, flow::hints, compare::hints][self.tab as usize](self)
    }

    /// Work that only one tab shows starts when that tab is open.
    pub fn update_tab(&mut self) {
        tune::update(self);
        match self.tab {
            Tab::Plan => plan::update(self),
            Tab::Compare => compare::update(self),
            Tab::Flow => flow::update(self),
            Tab::Matrix | Tab::Tune => {}
        }
        self.buying.collect();
    }

    pub fn tab_is_busy(&self) -> bool {
        self.tabs.tune.is_busy()
            || (self.tab == Tab::Plan && self.buying.is_busy())
            || (self.tab == Tab::Compare && self.tabs.compare.is_busy())
    }

    /// Puts the cursor on a part: in the matrix if that is open, or else on its first exceptional element.
    pub fn show_part(&mut self, part: PartId) {
        self.tabs.matrix.cursor.column.at = part.index();
        if self.tab != Tab::Matrix {
            let blocks = &self.grouping.shown().blocks;
            let column = blocks.column_of(part).unwrap_or(0);
            let own = blocks.exceptional().chain(blocks.operations()).find(|place| place.1 == column);
            self.tabs.tune.point_at(own.unwrap_or((0, column)));
            self.tab = Tab::Tune;
        }
    }

    pub fn show_machine(&mut self, machine: MachineId) {
        self.tabs.matrix.cursor.row.at = machine.index();
        let blocks = &self.grouping.shown().blocks;
        match blocks.row_of(machine).filter(|_| self.tab != Tab::Matrix) {
            Some(row) => {
                self.tabs.tune.point_at((
                    row,
                    blocks.columns.iter().position(|column| column.1 == blocks.rows[row].1).unwrap_or(0),
                ));
                self.tab = Tab::Tune;
            }
            None => self.tab = Tab::Matrix,
        }
    }
}

/// A typed volume, price or budget; `None` for nothing. `40k` is 40000.
fn typed_amount(what: &str, typed: &str) -> Result<Option<f64>> {
    if ["", "none", "any", "unlimited"].contains(&typed.to_lowercase().as_str()) {
        return Ok(None);
    }
    let number =
        text::read_amount(typed).map_err(|cure| bad_input!("{what} cannot be \"{typed}\"; {cure}"))?;
    check_amount(what, number).map(Some)
}

/// An amount to edit, in full precision.
fn offered(amount: Option<impl ToString>) -> String {
    amount.map(|amount| amount.to_string()).unwrap_or_default()
}

/// Up or down, for the keys that step a setting.
fn direction(action: Action, arrows_too: bool) -> Option<bool> {
    match action {
        Action::Increase | Action::Decrease => Some(action == Action::Increase),
        Action::Right | Action::Left if arrows_too => Some(action == Action::Right),
        _ => None,
    }
}

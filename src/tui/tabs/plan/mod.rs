//! The Plan tab: what to buy, and what it is worth.

mod keys;
mod limits;
mod outcome;
mod panes;

mod purchases;

use itertools::{Itertools, iproduct};
use ratatui::layout::Rect;

use self::limits::Row;
use super::{
    blocks::{self, BlocksPane},
    cells, prices,
    tab::{Hints, Tab, TabInfo},
    typing::direction,
};
use crate::{
    error::{Result, bad_input, refuse},
    model::{Hosts, MachineId},
    planner::{Keep, Offer, Plan},
    text,
    tui::{
        action::{self, Action},
        dialogs::Picker,
        effect::Effect,
        jobs::Buying,
        widgets::{Cursor, Painter},
        workspace::Workspace,
    },
};

pub(super) const OPENER: Action =
    Action { name: "plan", keys: "3", help: "the Plan tab: choose what to buy" };

pub(super) const INFO: TabInfo = TabInfo {
    name: "Plan",
    about: "Which machines to buy for which cells. Each row removes its moves after the rows above it. Under flow it buys for all moves and lead time together, and ~ marks an estimate. Without a budget one is suggested, past which more money buys little or pays back too late. Stepping the budget goes to the next plan that is better, or cheaper.",
    opener: OPENER,
    next: (super::floor::OPENER, "floor"),
    actions: keys::ALL,
    new: || Box::<PlanTab>::default(),
};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum View {
    #[default]
    Purchases,
    Parts,
    Blocks,
    Cells,
}

#[derive(Default)]
struct PlanTab {
    buying: Buying,
    on_main: bool,
    view: View,
    limits: Cursor,
    purchases: Cursor,
    parts: Cursor,
    cells: Cursor,
    blocks: BlocksPane,
}

impl PlanTab {
    fn selected_limit(&self, workspace: &Workspace) -> Row {
        let rows = limits::rows(workspace);
        rows[self.limits.row.within(rows.len())]
    }

    /// The budget that stands in for a missing one.
    fn suggested(&self) -> Option<f64> {
        self.buying.planned().filter(|planned| planned.is_suggested)?.plan.planning.budget
    }

    /// With every price known, it leads to their rows.
    fn ask_prices(&mut self, workspace: &Workspace) -> Effect {
        prices::ask_from(&workspace.project().plant, MachineId::new(0)).unwrap_or_else(|| {
            let first = limits::rows(workspace).iter().position(|row| matches!(row, Row::Price(_)));
            (self.on_main, self.limits.row.at) = (false, first.unwrap_or(0));
            Effect::tell(format!("Every machine has a price; {} changes one", workspace.key(action::SELECT)))
        })
    }

    fn current(&self, workspace: &Workspace) -> Result<&Plan> {
        self.plan(workspace).ok_or_else(|| bad_input!("there is no plan yet"))
    }
}

impl Tab for PlanTab {
    fn act(&mut self, action: Action, workspace: &Workspace) -> Result<Effect> {
        let limit = self.selected_limit(workspace);
        if let Some(up) = direction(action, !self.on_main) {
            let plan = self.buying.planned().map(|planned| &planned.plan);
            return if self.on_main { Row::Budget } else { limit }.step(workspace, plan, up);
        }
        match (action, self.buying.planned()) {
            (keys::BUDGET, _) => return Row::Budget.select(workspace),
            (action::SELECT, _) if !self.on_main => return limit.select(workspace),
            (keys::PRICES, _) => return Ok(self.ask_prices(workspace)),
            (keys::REGROUP, _) => {
                return workspace.change("regrouping", |project| project.planning.regroup ^= true);
            }
            (keys::KEEP_SIZE, _) => return keep_size(workspace),
            (keys::FORCE | keys::FORBID, _) if workspace.project().planning.regroup => {
                refuse!(
                    "that names a cell, and the cells are chosen anew; {} goes back to the current ones",
                    workspace.key(keys::REGROUP)
                )
            }
            (keys::FORCE, _) => return Ok(ask_force(workspace)),
            (keys::FORBID, _) => return forbid(workspace, self.current(workspace)?, self.purchases),
            (keys::APPLY, _) => return apply(workspace, self.current(workspace)?),
            (action::NEXT_PANE | action::PREVIOUS_PANE, _) => self.on_main ^= true,
            (action::VIEW, _) => {
                self.view = [View::Parts, View::Blocks, View::Cells, View::Purchases][self.view as usize]
            }
            (action::ZOOM, _) => (self.view, self.blocks.zoomed) = (View::Blocks, !self.blocks.zoomed),
            (action::BACK, _) => (self.view, self.blocks.zoomed) = (View::Purchases, false),
            _ if !self.on_main => self.limits.steer(action, (limits::rows(workspace).len(), 1)),
            (_, Some(planned)) => match self.view {
                View::Purchases => self.purchases.steer(action, (planned.plan.purchases.len(), 1)),
                View::Parts => self.parts.steer(action, (planned.plan.parts.len(), 1)),
                View::Cells => self.cells.steer(action, (planned.plan.cells.len(), 1)),
                View::Blocks => self.blocks.cursor.steer(action, blocks::size(&planned.blocks)),
            },
            (_, None) => {}
        }
        Ok(Effect::Nothing)
    }

    fn draw(&mut self, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String {
        panes::draw(self, workspace, painter, area)
    }

    fn hints(&self, _: &Workspace) -> Hints {
        &[
            (action::NEXT_PANE, "pane"),
            (action::INCREASE, "adjust"),
            (keys::REGROUP, "regroup"),
            (keys::APPLY, "apply"),
            (keys::FORBID, "forbid"),
            (action::VIEW, "view"),
            (keys::FORCE, "force"),
            (action::EXPORT, "export"),
            (keys::BUDGET, "budget"),
        ]
    }

    fn follow(&mut self, workspace: &Workspace) {
        if workspace.grouping().result().is_some() {
            let (cells, recipe) = (&workspace.shown().solution.cells, &workspace.grouping().recipe);
            self.buying.follow(workspace.project(), cells, recipe, workspace.waker());
        }
    }

    fn collect(&mut self, _: &Workspace) -> Result<Effect> {
        self.buying.collect();
        Ok(Effect::Nothing)
    }

    fn is_busy(&self) -> bool {
        self.buying.is_busy()
    }

    fn plan(&self, workspace: &Workspace) -> Option<&Plan> {
        let (cells, recipe) = (&workspace.shown().solution.cells, &workspace.grouping().recipe);
        Some(&self.buying.current(workspace.project(), cells, recipe)?.plan)
    }
}

/// Offers purchases to force or to forbid.
fn ask_wish(workspace: &Workspace, title: &str, offers: Vec<(Offer, String)>, forced: bool) -> Effect {
    let plant = &workspace.project().plant;
    let cells = workspace.shown().solution.cells.clone();
    let name =
        |offer: Offer| format!("{} for {}", plant.machines[offer.machine].name, cells[offer.cell].name);
    let items = offers.iter().map(|(offer, remark)| [name(*offer), remark.clone()]).collect();
    let what = title.to_lowercase();
    Effect::ask(Picker::new(title, items, move |workspace, choice| {
        workspace.edit_cells(&what, |shown| {
            shown.clone_from(&cells);
            shown[offers[choice].0.cell].insist(offers[choice].0.machine, Some(forced));
        })
    }))
}

/// The machines that a cell's own parts need most come first.
fn ask_force(workspace: &Workspace) -> Effect {
    let plant = &workspace.project().plant;
    let shown = workspace.shown();
    let (cells, blocks) = (&shown.solution.cells, &shown.blocks);
    let needs = blocks
        .exceptional()
        .counts_by(|(row, column)| Offer { machine: blocks.rows[row].0, cell: blocks.columns[column].1 });
    let (hosts, has_queues) =
        (Hosts::new(plant, cells), workspace.grouping().problem.objective.weighs_lead_time());
    let offers = iproduct!(cells.indices(), plant.cell_machines())
        .filter(|&(cell, machine)| plant.is_flexible() || has_queues || !hosts.has(cell, machine));
    let offers = offers
        .map(|(cell, machine)| Offer { machine, cell })
        .sorted_by_key(|offer| std::cmp::Reverse(needs.get(offer)));
    let remark = |offer: Offer| {
        needs
            .get(&offer)
            .map(|&parts| format!("needed by {}", text::count(parts, "part")))
            .unwrap_or_default()
    };
    ask_wish(workspace, "Force a purchase", offers.map(|offer| (offer, remark(offer))).collect(), true)
}

fn forbid(workspace: &Workspace, plan: &Plan, cursor: Cursor) -> Result<Effect> {
    match plan.purchases.get(cursor.row.within(plan.purchases.len())).map(|purchase| &purchase.offers[..]) {
        None | Some([]) => refuse!("there is no purchase to forbid"),
        Some(&[Offer { machine, cell }]) => {
            workspace.edit_cells("forbidding a purchase", |cells| cells[cell].insist(machine, Some(false)))
        }
        Some(offers) => {
            let offers = offers.iter().map(|&offer| (offer, String::new())).collect();
            Ok(ask_wish(workspace, "Forbid a purchase", offers, false))
        }
    }
}

fn keep_size(workspace: &Workspace) -> Result<Effect> {
    let project = workspace.project();
    if project.planning.regroup {
        refuse!("cells that are chosen with the purchases always keep their limits");
    }
    if project.constraints.max_machines.is_none() {
        refuse!("no limit is set on the machines in a cell");
    }
    let keep = (project.planning.keep != Some(Keep::Limits)).then_some(Keep::Limits);
    workspace.change("the limit on purchases", |project| project.planning.keep = keep)
}

fn apply(workspace: &Workspace, plan: &Plan) -> Result<Effect> {
    if plan.purchases.is_empty() && !plan.planning.regroup {
        refuse!("this plan buys nothing");
    }
    let moved = match plan.relocations().count() {
        0 => String::new(),
        moved => format!(" and moved {moved}"),
    };
    let news = format!(
        "Added {}{moved} for {}{}; {} undoes it",
        text::count(plan.offers().count(), "machine"),
        text::amount(plan.cost),
        if workspace.project().planning.budget.is_some() { ", taken off the budget" } else { "" },
        workspace.key(action::UNDO)
    );
    let edit = workspace.change("applying the plan", |project| {
        project.apply_plan(plan);
        if std::mem::take(&mut project.planning.regroup) {
            project.aim_at(plan.objective());
        }
    })?;
    Ok(edit.and(Effect::GoTo(cells::INFO.name)).and(Effect::Tell(news)))
}

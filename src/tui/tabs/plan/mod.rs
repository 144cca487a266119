//! The Plan tab: what to buy, and what it is worth.

mod limits;
mod panes;

use itertools::{Itertools, iproduct};

pub(super) use panes::draw;

use self::limits::Row;
use super::{
    Hints,
    blocks::{self, BlocksPane},
    direction,
};
use crate::{
    error::{Result, bad_input, refuse},
    model::Hosts,
    planner::{Offer, Plan},
    text,
    tui::{app::App, bindings::Action, dialogs::Picker, widgets::Cursor},
};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum View {
    #[default]
    Purchases,
    Parts,
    Blocks,
}

#[derive(Default)]
pub(super) struct PlanTab {
    pub on_main: bool,
    view: View,
    limits: Cursor,
    purchases: Cursor,
    parts: Cursor,
    blocks: BlocksPane,
}

pub(super) fn hints(_: &App) -> Hints {
    &[
        (Action::NextPane, "pane"),
        (Action::Increase, "adjust"),
        (Action::Force, "force"),
        (Action::Forbid, "forbid"),
        (Action::Apply, "apply"),
        (Action::View, "view"),
        (Action::Export, "export"),
        (Action::Budget, "budget"),
    ]
}

pub(super) fn update(app: &mut App) {
    if app.grouping.result().is_some() {
        app.buying.follow(
            &app.document.project,
            &app.grouping.shown().solution.cells,
            app.grouping.recipe.time_limit,
            &app.waker,
        );
    }
}

fn selected_limit(app: &App) -> Row {
    let rows = limits::rows(app);
    rows[app.tabs.plan.limits.row.within(rows.len())]
}

fn current(app: &App) -> Result<&Plan> {
    app.buying
        .current(app.project(), &app.grouping.shown().solution.cells)
        .ok_or_else(|| bad_input!("there is no plan yet"))
}

pub(super) fn act(app: &mut App, action: Action) -> Result<()> {
    let on_main = app.tabs.plan.on_main;
    let limit = selected_limit(app);
    let rows = limits::rows(app).len();
    if let Some(up) = direction(action, !on_main) {
        return if on_main { Row::Budget } else { limit }.step(app, up);
    }
    let tab = &mut app.tabs.plan;
    match (action, app.buying.planned()) {
        (Action::Budget, _) => Row::Budget.select(app)?,
        (Action::Select, _) if !on_main => limit.select(app)?,
        (Action::Force, _) => ask_force(app),
        (Action::Forbid, _) => forbid(app)?,
        (Action::Apply, _) => apply(app)?,
        (Action::View, _) => tab.view = [View::Parts, View::Blocks, View::Purchases][tab.view as usize],
        (Action::Zoom, _) => (tab.view, tab.blocks.zoomed) = (View::Blocks, !tab.blocks.zoomed),
        (Action::Back, _) => (tab.view, tab.blocks.zoomed) = (View::Purchases, false),
        _ if !on_main => tab.limits.steer(action, (rows, 1)),
        (_, Some(planned)) => match tab.view {
            View::Purchases => tab.purchases.steer(action, (planned.plan.purchases.len(), 1)),
            View::Parts => tab.parts.steer(action, (planned.plan.parts.len(), 1)),
            View::Blocks => tab.blocks.cursor.steer(action, blocks::size(&planned.blocks)),
        },
        (_, None) => {}
    }
    Ok(())
}

/// Offers purchases to force or to forbid.
fn ask_wish(app: &mut App, title: &str, offers: Vec<(Offer, String)>, forced: bool) {
    let plant = &app.project().plant;
    let cells = app.grouping.shown().solution.cells.clone();
    let name =
        |offer: Offer| format!("{} for {}", plant.machines[offer.machine].name, cells[offer.cell].name);
    let items = offers.iter().map(|(offer, remark)| [name(*offer), remark.clone()]).collect();
    let what = title.to_lowercase();
    app.open_dialog(Picker::new(title, items, move |app, choice| {
        app.edit_cells(&what, |shown| {
            shown.clone_from(&cells);
            shown[offers[choice].0.cell].insist(offers[choice].0.machine, Some(forced));
        })
    }));
}

/// The machines that a cell's own parts need most come first.
fn ask_force(app: &mut App) {
    let plant = &app.project().plant;
    let shown = app.grouping.shown();
    let (cells, blocks) = (&shown.solution.cells, &shown.blocks);
    let needs = blocks
        .exceptional()
        .counts_by(|(row, column)| Offer { machine: blocks.rows[row].0, cell: blocks.columns[column].1 });
    let hosts = Hosts::new(plant, cells);
    let offers = iproduct!(cells.indices(), plant.cell_machines())
        .filter(|&(cell, machine)| !hosts.has(cell, machine));
    let offers = offers
        .map(|(cell, machine)| Offer { machine, cell })
        .sorted_by_key(|offer| std::cmp::Reverse(needs.get(offer)));
    let remark = |offer: Offer| {
        needs
            .get(&offer)
            .map(|&parts| format!("needed by {}", text::count(parts, "part")))
            .unwrap_or_default()
    };
    ask_wish(app, "Force a purchase", offers.map(|offer| (offer, remark(offer))).collect(), true);
}

fn forbid(app: &mut App) -> Result<()> {
    let purchases = &current(app)?.purchases;
    match purchases
        .get(app.tabs.plan.purchases.row.within(purchases.len()))
        .map(|purchase| &purchase.offers[..])
    {
        None => refuse!("there is no purchase to forbid"),
        Some(&[Offer { machine, cell }]) => {
            app.edit_cells("forbidding a purchase", |cells| cells[cell].insist(machine, Some(false)))?
        }
        Some(offers) => ask_wish(
            app,
            "Forbid a purchase",
            offers.iter().map(|&offer| (offer, String::new())).collect(),
            false,
        ),
    }
    Ok(())
}

fn apply(app: &mut App) -> Result<()> {
    let plan = current(app)?.clone();
    if plan.purchases.is_empty() {
        refuse!("this plan buys nothing");
    }
    app.change("applying the plan", |project| project.apply_plan(&plan))?;
    app.tab = super::Tab::Tune;
    let machines = text::count(plan.offers().count(), "machine");
    app.tell(format!(
        "Added {machines} for {}, taken off the budget; {} undoes it",
        text::amount(plan.cost),
        app.keymap.key(Action::Undo)
    ));
    Ok(())
}

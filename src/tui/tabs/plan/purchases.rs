//! The list of purchases, and what each is good for.

use itertools::Itertools;
use ratatui::layout::Rect;

use crate::{
    model::PartId,
    planner::{Purchase, Verdict, parts_text},
    text,
    tui::{
        jobs::Planned,
        tabs::gauge,
        theme::{Ink, Theme},
        widgets::{Cursor, Painter, Table},
    },
};

pub(super) fn draw_list(
    planned: &Planned,
    painter: &mut Painter,
    area: Rect,
    cursor: &mut Cursor,
    focused: bool,
) {
    let plan = &planned.plan;
    if plan.purchases.is_empty() {
        let words = if plan.is_complete() {
            "Nothing to buy: no part goes to another cell."
        } else if planned.is_suggested && plan.curve.len() > 1 {
            "Buy nothing: no purchase pays back soon. A budget shows what more would gain."
        } else {
            "Nothing that helps fits these limits."
        };
        painter.text(area, (1, 0), words, Ink::PLAIN);
        return;
    }
    let is_wide = area.width >= 110;
    let (has_hours, warning) = (plan.purchases.has_hours(), painter.theme.warning);
    let row = |index: usize| {
        let purchase = &plan.purchases[index];
        let [cost, removes, worth, spent, left, payback] = plan.purchases.texts(purchase);
        let share = purchase.removes_per_cost().map_or(1.0, |worth| worth / plan.purchases.best_worth());
        let bar = gauge::bar(share.max(0.0), if is_wide { 12 } else { 6 }, "█");
        let worth = if has_hours && !is_wide { worth } else { format!("{worth} {bar}") };
        let last = purchase.hours_text().unwrap_or(left);
        let fields = [name(planned, purchase), cost, removes, worth, last, spent, payback];
        (
            fields[..if is_wide { 7 } else { 5 }].to_vec(),
            if purchase.verdict().is_against() { warning } else { Ink::PLAIN },
        )
    };
    let last = if has_hours { "time saved" } else { "left" };
    let header = ["buy", "cost", "removes", "moves for the money", last, "spent", "payback"];
    let header = &header[..if is_wide { 7 } else { 5 }];
    Table { header, rows: plan.purchases.len(), row: &row }.draw(painter, area, cursor, focused);
}

pub(super) fn name(Planned { problem, plan, .. }: &Planned, purchase: &Purchase) -> String {
    let remark = match purchase.verdict() {
        _ if purchase.is_forced => " (forced)",
        Verdict::UseSpare => " (move a spare)",
        verdict if verdict.is_against() => " (not advised)",
        _ => "",
    };
    purchase.describe(&problem.plant, &plan.owned) + remark
}

/// Lines of this width, the most telling first.
pub(super) fn explain(
    planned: &Planned,
    purchase: &Purchase,
    width: usize,
    theme: &Theme,
) -> Vec<(String, Ink)> {
    let Planned { problem, plan, .. } = planned;
    let (plant, cells) = (&problem.plant, &plan.owned);
    let (home, helped): (Vec<_>, Vec<_>) =
        purchase.winners().into_iter().partition(|part| plan.routing.moves_of(plant, part.0) == 0.0);
    let parts = |lead: &str, parts: &[(PartId, f64)], sign: &str| {
        let lines = (1..=parts.len().min(12))
            .rev()
            .map(|most| lead.to_owned() + &parts_text(plant, parts, most, sign));
        lines.find_or_last(|line| text::width(line) <= width)
    };
    let payback =
        purchase.payback.map(|periods| format!("Pays back in {} periods. ", text::compact(periods)));
    let lead = format!("{}Load after the plan: ", payback.as_deref().unwrap_or_default());
    let worth = text::listed(&lead, purchase.load_texts(plant), width).or(payback);
    let moved = purchase.relocations.iter().map(|moved| moved.machine);
    let machines = purchase.offers.iter().map(|offer| offer.machine).chain(moved).collect_vec();
    let together =
        text::listed("Only worth having together: ", plant.machine_names(&machines).into_iter(), width);
    let spare = purchase.spares.first().map(|idle| {
        let (cell, machine) = (cells.title(plant, idle.from), &plant.machines[idle.machine].name);
        format!("{cell} can spare one {machine}: move it, and do not buy one")
    });
    let lines = [
        (spare.or_else(|| purchase.advice().map(|advice| text::sentence(&advice))), theme.warning),
        (parts("Keeps at home: ", &home, "-"), Ink::PLAIN),
        (parts("Saves moves of ", &helped, "-"), Ink::PLAIN),
        (parts("Adds moves to ", &purchase.losers(), "+"), Ink::PLAIN),
        (worth, Ink::PLAIN),
        (together.filter(|_| machines.len() > 1), Ink::PLAIN),
    ];
    lines.into_iter().filter_map(|(line, ink)| Some((line?, ink))).collect()
}

//! The list of purchases, and what each is good for.

use itertools::Itertools;
use ratatui::layout::Rect;

use crate::{
    model::{Load, PartId},
    planner::Purchase,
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
    let Planned { problem, plan, .. } = planned;
    if plan.purchases.is_empty() {
        let words = match plan.moves_before {
            0.0 => "Nothing to buy: no part leaves its cell.",
            _ => "Nothing that helps fits these limits.",
        };
        painter.text(area, (1, 0), words, Ink::PLAIN);
        return;
    }
    let is_wide = area.width >= 110;
    let best = plan.purchases.iter().filter_map(Purchase::removes_per_cost).fold(f64::MIN_POSITIVE, f64::max);
    let row = |index: usize| {
        let purchase = &plan.purchases[index];
        let [cost, removes, spent, left] =
            [purchase.cost, purchase.removes, purchase.total_cost, purchase.moves_left].map(text::amount);
        let worth = match purchase.removes_per_cost() {
            Some(each) if problem.unpriced => format!("{} each", text::amount(each.round())),
            _ => plan.worth(purchase),
        };
        let share = purchase.removes_per_cost().map_or(1.0, |worth| worth / best);
        let bar = gauge::bar(share, if is_wide { 20 } else { 6 }, "█");
        let payback = plan.payback_of(purchase).map_or("-".to_owned(), text::compact);
        let fields = [name(planned, purchase), cost, removes, format!("{worth} {bar}"), left, spent, payback];
        (fields[..if is_wide { 7 } else { 5 }].to_vec(), Ink::PLAIN)
    };
    let header = ["buy", "cost", "removes", "moves for the money", "left", "spent", "payback"];
    let header = &header[..if is_wide { 7 } else { 5 }];
    Table { header, rows: plan.purchases.len(), row: &row }.draw(painter, area, cursor, focused);
}

pub(super) fn name(Planned { problem, plan, .. }: &Planned, purchase: &Purchase) -> String {
    let is_forced =
        purchase.offers.iter().any(|offer| plan.owned[offer.cell].forced.contains(&offer.machine));
    purchase.describe(&problem.plant, &plan.owned) + if is_forced { " (forced)" } else { "" }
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
        purchase.keeps.iter().partition(|kept| plan.routing.moves_of(plant, kept.0) == 0.0);
    let part =
        |&(part, saved): &(PartId, f64)| format!("{} (-{})", plant.parts[part].name, text::amount(saved));
    let home = text::listed("Keeps at home: ", home.into_iter().map(part), width);
    let helped = text::listed("Saves moves of ", helped.into_iter().map(part), width);
    let payback =
        plan.payback_of(purchase).map(|periods| format!("Pays back in {} periods. ", text::compact(periods)));
    let loads = purchase.offers.iter().unique().filter_map(|&offer| plan.load(offer));
    let load = |load: &Load| {
        let work = match load.available {
            Some(hours) => format!("{:.0}% of {} h", 100.0 * load.work / hours, text::amount(hours.round())),
            None => load.amount(),
        };
        format!("{} {work}", plant.copies_name(load.machine, load.copies))
    };
    let lead = format!("{}Load: ", payback.as_deref().unwrap_or_default());
    let worth = text::listed(&lead, loads.map(load), width).or(payback);
    let machines = purchase
        .offers
        .iter()
        .map(|offer| offer.machine)
        .chain(purchase.relocations.iter().map(|moved| moved.machine));
    let names = machines.map(|machine| plant.machines[machine].name.clone()).collect_vec();
    let together = text::listed("Only worth having together: ", names.iter().cloned(), width)
        .filter(|_| names.len() > 1);
    let spare = plan.idle.iter().find(|idle| {
        purchase.offers.iter().any(|offer| (offer.machine, offer.cell) == (idle.machine, idle.to))
    });
    let spare = spare.map(|idle| {
        format!(
            "{} can spare one {}: moving it does as well",
            cells[idle.from].name, plant.machines[idle.machine].name
        )
    });
    let (first, second) = if home.is_some() { (home, helped) } else { (helped, None) };
    let lines = [
        (first, Ink::PLAIN),
        (worth, Ink::PLAIN),
        (spare, theme.warning),
        (together, Ink::PLAIN),
        (second, Ink::PLAIN),
    ];
    lines.into_iter().filter_map(|(line, ink)| Some((line?, ink))).collect()
}

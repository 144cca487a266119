//! Purchases, limits, outcome, and the curve of moves against spending.

use itertools::Itertools;
use ratatui::layout::{Constraint, Layout, Rect};

use super::{PlanTab, View, limits};
use crate::{
    methods::Status,
    planner::Plan,
    text,
    tui::{
        desk::Desk,
        jobs::Planned,
        tabs::blocks::Picture,
        theme::Ink,
        widgets::{Chart, Painter, Series, Stroke, Table},
    },
};

pub(super) fn draw(tab: &mut PlanTab, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
    let lower = if tab.view == View::Blocks { area.height * 2 / 5 } else { area.height * 11 / 21 };
    let [main, lower] =
        area.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(lower.min(16))]));
    let side = Constraint::Length((area.width * 13 / 40).min(36));
    let [limits, outcome, curve] = lower.layout(&Layout::horizontal([side, side, Constraint::Fill(1)]));
    draw_limits(tab, desk, painter, limits);
    let outcome = painter.pane(outcome, "Outcome", false);
    let curve = painter.pane(curve, "Moves left", false);
    let trouble =
        desk.grouping().failure().or(tab.buying.outcome.as_ref().and_then(|outcome| outcome.as_ref().err()));
    let mut about = String::new();
    match tab.buying.planned().filter(|_| trouble.is_none()) {
        Some(planned) => {
            draw_outcome(planned, tab.buying.is_busy(), painter, outcome);
            draw_curve(&planned.plan, painter, curve);
            about = draw_main(tab, painter, main);
        }
        None => {
            let inside = painter.pane(main, "Purchases", tab.on_main);
            let (words, ink) = trouble.map_or(("Working...".to_owned(), Ink::PLAIN), |error| {
                (format!("No plan: {error}."), painter.theme.bad)
            });
            painter.paragraph(inside, 1, &words, ink);
        }
    }
    if tab.on_main { about } else { tab.selected_limit(desk).help().to_owned() }
}

fn draw_limits(tab: &mut PlanTab, desk: &Desk, painter: &mut Painter, area: Rect) {
    let rows = limits::rows(desk);
    let focused = !tab.on_main;
    let warning = painter.theme.warning;
    let row = |index: usize| {
        let fields = rows[index].fields(desk.project(), &desk.shown().solution.cells);
        (fields.to_vec(), if matches!(rows[index], limits::Row::Wish(..)) { warning } else { Ink::PLAIN })
    };
    let inside = painter.pane(area, "Limits", focused);
    Table { header: &[], rows: rows.len(), row: &row }.draw(painter, inside, &mut tab.limits, focused);
}

/// Returns a line about the selection.
fn draw_main(tab: &mut PlanTab, painter: &mut Painter, area: Rect) -> String {
    let Some(Planned { market, plan, blocks, routing, .. }) = tab.buying.planned() else {
        return String::new();
    };
    let theme = painter.theme;
    let (plant, cells) = (&market.plant, &market.cells);
    let inside = painter.pane(
        area,
        ["Purchases", "Parts helped, and moves that remain", "Blocks after the plan"][tab.view as usize],
        tab.on_main,
    );
    painter.footnote(inside, &plan.notes.join("; "), theme.warning);
    match tab.view {
        View::Purchases => {
            let row = |index: usize| {
                let purchase = &plan.purchases[index];
                let is_forced =
                    purchase.offers.iter().any(|offer| cells[offer.cell].forced.contains(&offer.machine));
                let what = purchase.describe(plant, cells) + if is_forced { " (forced)" } else { "" };
                let [cost, removes, spent, left] =
                    [purchase.cost, purchase.removes, purchase.total_cost, purchase.moves_left]
                        .map(text::amount);
                (vec![what, cost, removes, plan.worth(purchase), spent, left], Ink::PLAIN)
            };
            let header = &["buy", "cost", "removes", "per 1 spent", "spent", "left"];
            Table { header, rows: plan.purchases.len(), row: &row }.draw(
                painter,
                inside,
                &mut tab.purchases,
                tab.on_main,
            );
            if plan.purchases.is_empty() {
                painter.text(
                    inside,
                    (1, 1),
                    if plan.moves_before == 0.0 {
                        "Nothing to buy: no part leaves its cell."
                    } else {
                        "Nothing that helps fits these limits."
                    },
                    Ink::PLAIN,
                );
            }
            plan.purchases
                .get(tab.purchases.row.at)
                .map(|purchase| purchase.describe(plant, cells))
                .unwrap_or_default()
        }
        View::Parts => {
            let row = |index: usize| {
                let moves = plan.parts[index];
                let figures =
                    [plant.parts[moves.part].volume, moves.before, moves.before - moves.after, moves.after]
                        .map(text::amount);
                (
                    [&[plant.parts[moves.part].name.clone()], &figures[..]].concat(),
                    if moves.after < moves.before { theme.good } else { Ink::PLAIN },
                )
            };
            let header = &["part", "volume", "moves before", "removed", "remain"];
            Table { header, rows: plan.parts.len(), row: &row }.draw(
                painter,
                inside,
                &mut tab.parts,
                tab.on_main,
            );
            plan.parts.get(tab.parts.row.at).map(|moves| plant.route_text(moves.part)).unwrap_or_default()
        }
        View::Blocks => {
            let picture = Picture { plant, cells: &plan.cells, blocks, moved: None };
            tab.blocks.draw(painter, inside, picture, tab.on_main);
            tab.blocks.describe(picture, routing)
        }
    }
}

fn draw_outcome(planned: &Planned, is_busy: bool, painter: &mut Painter, inside: Rect) {
    let (plan, theme) = (&planned.plan, painter.theme);
    let helped = plan.parts.iter().filter(|moves| moves.after < moves.before).count();
    let figures = [
        ("spent", Some(text::amount(plan.cost))),
        ("moves before", Some(text::amount(plan.moves_before))),
        ("moves after", Some(text::amount(plan.moves_after))),
        ("parts helped", Some(format!("{helped}/{}", plan.parts.len()))),
        ("payback", plan.payback().map(|periods| format!("{} periods", text::compact(periods)))),
    ];
    let figures = figures.into_iter().filter_map(|(name, value)| Some((name, value?))).collect_vec();
    for (y, (name, value)) in figures.iter().enumerate() {
        painter.text(inside, (0, y), name, Ink::PLAIN);
        painter.right(inside, y, value, theme.title);
    }
    let y = painter.paragraph(
        inside,
        figures.len(),
        &plan.verdict(),
        if plan.status == Status::Optimal { theme.good } else { theme.bound },
    );
    painter.paragraph(inside, y, &format!("limited by {}", plan.limit()), Ink::PLAIN);
    painter.headnote(inside, if is_busy { "working" } else { "" }, theme.dim);
}

fn draw_curve(plan: &Plan, painter: &mut Painter, inside: Rect) {
    let (theme, horizon) = (painter.theme, plan.horizon());
    let reach = plan.planning.budget.unwrap_or(horizon).min(horizon);
    let until = |end: f64| {
        let points = plan.curve.iter().copied().filter(|point| point.0 <= end * (1.0 + 1e-9)).collect_vec();
        let last = points.last().filter(|last| last.0 < end).map(|last| (end, last.1));
        points.into_iter().chain(last).collect()
    };
    let chart = Chart {
        series: vec![
            Series {
                points: until(horizon),
                ink: theme.dim,
                glyph: Some('·'),
                stroke: Stroke::Stepped,
                name: "",
            },
            Series { points: until(reach), ink: theme.curve, glyph: None, stroke: Stroke::Stepped, name: "" },
        ],
        marker: plan.planning.budget,
        show_y: &text::compact,
        x_labels: [
            text::compact(plan.curve.first().map_or(0.0, |first| first.0)),
            "spent".to_owned(),
            text::compact(horizon),
        ],
    };
    chart.draw(painter, inside);
    painter.headnote(
        inside,
        if plan.planning.budget.is_some_and(|budget| budget <= horizon) { "│ budget" } else { "" },
        theme.warning,
    );
}

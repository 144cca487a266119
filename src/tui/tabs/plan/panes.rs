//! Where the purchases, the limits, the outcome and the curve stand.

use itertools::Itertools;
use ratatui::layout::{Constraint, Layout, Rect};

use super::{PlanTab, View, limits, outcome, purchases};
use crate::{
    planner::Plan,
    text,
    tui::{
        action,
        jobs::Planned,
        tabs::blocks::Picture,
        theme::Ink,
        widgets::{Cursor, Painter, Table},
        workspace::Workspace,
    },
};

pub(super) fn draw(tab: &mut PlanTab, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String {
    let (notices, theme) = (outcome::notices(workspace), painter.theme);
    let lower =
        Constraint::Length((area.height * 2 / 5 + 1).min(if tab.view == View::Blocks { 9 } else { 18 }));
    let [main, lower, foot] = area.layout(&Layout::vertical([
        Constraint::Fill(1),
        lower,
        Constraint::Length(notices.len() as u16),
    ]));
    for (y, notice) in notices.iter().enumerate() {
        painter.text(foot, (1, y), notice, theme.warning);
    }
    let side = Constraint::Length((area.width * 13 / 40).min(36));
    let [limits, figures, curve] = lower.layout(&Layout::horizontal([side, side, Constraint::Fill(1)]));
    draw_limits(tab, workspace, painter, limits);
    let figures = painter.pane(figures, "Outcome", false);
    let has_hours = tab.buying.planned().is_some_and(|planned| planned.plan.hours().is_some());
    let curve = painter.pane(curve, if has_hours { "Moves and lead time, %" } else { "Moves left" }, false);
    painter.headnote(figures, if tab.buying.is_busy() { "working" } else { "" }, theme.dim);
    let trouble =
        workspace.grouping().failure().or(tab.buying.outcome().and_then(|outcome| outcome.as_ref().err()));
    let mut about = String::new();
    match tab.buying.planned().filter(|_| trouble.is_none()) {
        Some(planned) => {
            outcome::draw_figures(planned, workspace, painter, figures);
            outcome::draw_curve(planned, painter, curve);
            about = draw_main(tab, workspace, painter, main);
        }
        None => {
            let inside = painter.pane(main, "Purchases", tab.on_main);
            let (words, ink) = trouble.map_or(("Working...".to_owned(), Ink::PLAIN), |error| {
                (format!("No plan: {error}."), theme.bad)
            });
            painter.paragraph(inside, 1, &words, ink);
        }
    }
    if tab.on_main { about } else { tab.selected_limit(workspace).help().to_owned() }
}

fn draw_limits(tab: &mut PlanTab, workspace: &Workspace, painter: &mut Painter, area: Rect) {
    let rows = limits::rows(workspace);
    let (focused, warning, suggested) = (!tab.on_main, painter.theme.warning, tab.suggested());
    let row = |index: usize| {
        let (row, project) = (rows[index], workspace.project());
        let mut fields = row.fields(project, &workspace.shown().solution.cells);
        if let (limits::Row::Budget, Some(suggested)) = (row, suggested) {
            fields[1] = format!("{} suggested", text::compact(suggested));
        }
        (fields.to_vec(), if row.stands_out(project) { warning } else { Ink::PLAIN })
    };
    let inside = painter.pane(area, "Limits", focused);
    Table { header: &[], rows: rows.len(), row: &row }.draw(painter, inside, &mut tab.limits, focused);
}

/// Returns a line about the selection.
fn draw_main(tab: &mut PlanTab, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String {
    let Some(planned @ Planned { problem, plan, blocks, .. }) = tab.buying.planned() else {
        return String::new();
    };
    let title = match tab.view {
        View::Purchases => format!("Purchases: {}", plan.verdict()),
        View::Parts => "Parts helped, and moves that remain".to_owned(),
        View::Blocks => "Blocks after the plan".to_owned(),
        View::Cells => "Cells after the plan".to_owned(),
    };
    let inside = painter.pane(area, &title, tab.on_main);
    draw_foot(plan, workspace, painter, inside);
    match tab.view {
        View::Purchases => draw_purchases(planned, painter, inside, &mut tab.purchases, tab.on_main),
        View::Parts => draw_parts(planned, painter, inside, &mut tab.parts, tab.on_main),
        View::Blocks => {
            let picture = Picture { plant: &problem.plant, cells: &plan.cells, blocks, moved: None };
            tab.blocks.draw(painter, inside, picture, tab.on_main);
            tab.blocks.describe(picture, &plan.routing)
        }
        View::Cells => {
            tab.cells.row.fit(plan.cells.len(), 1);
            let lines = (tab.cells.row.at..plan.cells.len()).map(|cell| outcome::cell_line(planned, cell));
            lines
                .take(inside.height.into())
                .fold(0, |y, line| painter.paragraph(inside, y, &line, Ink::PLAIN));
            format!("{}; (+1) is a machine that the plan adds", text::count(plan.cells.count(), "cell"))
        }
    }
}

fn draw_foot(plan: &Plan, workspace: &Workspace, painter: &mut Painter, inside: Rect) {
    let limit = if plan.is_complete() && plan.counted_moves()[1] == 0.0 {
        "no moves remain".to_owned()
    } else {
        format!("limited by {}", plan.limit())
    };
    let notes =
        format!("{limit}; {} has {}", workspace.key(action::DETAILS), text::count(plan.notes.len(), "note"));
    let fits = !plan.notes.is_empty() && text::width(&notes) + 2 <= usize::from(inside.width);
    painter.footnote(inside, if fits { &notes } else { &limit }, painter.theme.bound);
}

/// The list, and below it the reasons for the selected row.
fn draw_purchases(
    planned: &Planned,
    painter: &mut Painter,
    inside: Rect,
    cursor: &mut Cursor,
    focused: bool,
) -> String {
    let (all, theme) = (&planned.plan.purchases, painter.theme);
    let Some(selected) = all.get(cursor.row.within(all.len())) else {
        purchases::draw_list(planned, painter, inside, cursor, focused);
        return String::new();
    };
    let width = usize::from(inside.width) - 1;
    let spares = &planned.plan.spares;
    let shown = spares.len().min(usize::from(inside.height / 6).max(1));
    let [inside, foot] =
        inside.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(shown as u16)]));
    for (y, spare) in spares[..shown].iter().enumerate() {
        let more = if y + 1 == shown && spares.len() > shown {
            format!(" (+{} more)", spares.len() - shown)
        } else {
            String::new()
        };
        painter.text(
            foot,
            (1, y),
            &(text::clip(spare, width.saturating_sub(more.len())) + &more),
            theme.warning,
        );
    }
    // The same for every row, so that the list does not jump.
    let reasons = (inside.height * 2 / 5).min(5);
    let listed = (all.len() as u16 + 1).min(inside.height.saturating_sub(reasons + 1));
    let [list, rule, below] = inside.layout(&Layout::vertical([
        Constraint::Length(listed),
        Constraint::Length(1),
        Constraint::Fill(1),
    ]));
    purchases::draw_list(planned, painter, list, cursor, focused);
    let name = purchases::name(planned, selected);
    painter.text(rule, (0, 0), &"─".repeat(rule.width.into()), theme.border);
    painter.text(rule, (0, 0), &format!(" {} ", text::shorten(&name, width - 1)), theme.afresh(theme.title));
    let mut lines = purchases::explain(planned, selected, width, theme);
    let notes =
        planned.plan.notes.iter().flat_map(|note| text::wrap(&format!("Note: {note}"), width)).collect_vec();
    if lines.len() + 1 + notes.len() <= usize::from(below.height) && inside.width >= 110 {
        lines.extend(std::iter::once(String::new()).chain(notes).map(|line| (line, theme.dim)));
    }
    for (y, (line, ink)) in lines.iter().enumerate() {
        painter.text(below, (1, y), &text::clip(line, width), *ink);
    }
    format!(
        "With the rows above it: {} spent, and {} moves left",
        text::amount(selected.total_cost),
        text::amount(selected.moves_left)
    )
}

fn draw_parts(
    Planned { problem, plan, .. }: &Planned,
    painter: &mut Painter,
    inside: Rect,
    cursor: &mut Cursor,
    focused: bool,
) -> String {
    let (plant, good) = (&problem.plant, painter.theme.good);
    let row = |index: usize| {
        let (moves, part) = (plan.parts[index], &plant.parts[plan.parts[index].part]);
        let figures = [part.volume, moves.before, moves.removed(), moves.after].map(text::amount);
        (
            std::iter::once(part.name.clone()).chain(figures).collect(),
            if moves.after < moves.before { good } else { Ink::PLAIN },
        )
    };
    let header = &["part", "volume", "moves before", "removed", "remain"];
    Table { header, rows: plan.parts.len(), row: &row }.draw(painter, inside, cursor, focused);
    plan.parts.get(cursor.row.at).map(|moves| plant.route_text(moves.part)).unwrap_or_default()
}

//! What the plan comes to, the curve that it lies on, and what its reader must know.

use itertools::Itertools;
use ratatui::layout::Rect;

use super::keys;
use crate::{
    model::{Measures, Objective},
    planner::Keep,
    text,
    tui::{
        jobs::Planned,
        tabs::prices,
        theme::Ink,
        widgets::{Chart, Painter, Series, Stroke},
        workspace::Workspace,
    },
};

pub(super) fn draw_figures(planned: &Planned, workspace: &Workspace, painter: &mut Painter, inside: Rect) {
    let plan = &planned.plan;
    let helped = plan.parts.iter().filter(|moves| moves.after < moves.before).count();
    let machines = match (plan.offers().count(), plan.relocations().count()) {
        (bought, 0) => format!("{bought} new"),
        (bought, moved) => format!("{bought} new, {moved} moved"),
    };
    let [moves_before, moves_after] = plan.counted_moves();
    let moves = |measures: &Measures| if plan.flow.is_some() { measures.all_moves } else { measures.moves };
    let today = workspace
        .grouping()
        .today()
        .filter(|today| text::amount(moves(&today.solution.measures)) != text::amount(moves_before));
    let hours = |both: [f64; 2]| {
        let hours = both.map(|hours| {
            if hours.is_finite() { format!("~{}", text::whole(hours)) } else { "endless".to_owned() }
        });
        hours.iter().dedup().join(" to ") + if both[1].is_finite() { " h" } else { "" }
    };
    let unbought = workspace
        .grouping()
        .before_buying()
        .map(|before| moves(&before.measures))
        .filter(|_| !plan.planning.regroup);
    let before = match (plan.planning.regroup, unbought) {
        (true, _) => "regrouped only",
        (_, Some(_)) => "moves now",
        _ => "moves before",
    };
    let figures = [
        ("spent", Some(text::amount(plan.cost))),
        ("machines", Some(machines)),
        (
            if today.is_some_and(|today| today.baseline.is_given) { "moves today" } else { "in departments" },
            today.map(|today| text::amount(moves(&today.solution.measures))),
        ),
        ("before buying", unbought.map(text::amount)),
        (before, Some(text::amount(moves_before))),
        ("moves after", Some(text::amount(moves_after))),
        ("lead time", plan.hours().map(hours)),
        ("payback", plan.payback().map(|periods| format!("{} periods", text::compact(periods)))),
        ("parts helped", Some(format!("{helped}/{}", plan.parts.len()))),
    ];
    for (y, (name, value)) in figures.into_iter().filter_map(|(name, value)| Some((name, value?))).enumerate()
    {
        painter.text(inside, (0, y), name, Ink::PLAIN);
        painter.right(inside, y, &value, painter.theme.title);
    }
}

pub(super) fn draw_curve(Planned { plan, is_suggested, .. }: &Planned, painter: &mut Painter, inside: Rect) {
    let (theme, horizon) = (painter.theme, plan.horizon());
    // The score is what falls with every step, where moves may be traded for lead time.
    let curve = match plan.flow.as_ref().filter(|_| plan.hours().is_some()) {
        Some(flow) => plan
            .curve
            .iter()
            .zip(&flow.curve)
            .map(|(point, figures)| (point.0, 100.0 * figures.score / flow.before.score))
            .collect(),
        None => plan.curve.clone(),
    };
    let until = |end: f64| {
        let points = curve.iter().copied().filter(|point| point.0 <= end * (1.0 + 1e-9)).collect_vec();
        let last = points.last().filter(|last| last.0 < end).map(|last| (end, last.1));
        points.into_iter().chain(last).collect()
    };
    let series =
        |end: f64, ink, glyph| Series { points: until(end), ink, glyph, stroke: Stroke::Stepped, name: "" };
    let reach = plan.planning.budget.unwrap_or(horizon).min(horizon);
    let start = plan.curve.first().map_or(0.0, |first| first.0);
    let chart = Chart {
        series: vec![series(horizon, theme.dim, Some('·')), series(reach, theme.curve, None)],
        marker: plan.planning.budget,
        show_y: &text::compact,
        x_labels: [text::compact(start), "spent".to_owned(), text::compact(horizon)],
    };
    chart.draw(painter, inside);
    if plan.planning.budget.is_some_and(|budget| budget <= horizon) {
        painter.right(inside, 0, if *is_suggested { "│ suggested" } else { "│ budget" }, theme.focus);
    }
}

/// What shapes the plan unseen, each in a line with the key that changes it.
pub(super) fn notices(workspace: &Workspace) -> Vec<String> {
    let project = workspace.project();
    let (plant, planning) = (&project.plant, &project.planning);
    let key = workspace.key(keys::PRICES);
    let prices = match prices::missing(plant).count() {
        0 => None,
        all if all == plant.cell_machines().count() => {
            Some(format!("No prices yet, so each machine counts as 1; {key} types them"))
        }
        1 => Some(format!("1 machine has no price, and cannot be bought; {key} types it")),
        some => Some(format!("{some} machines have no price, and cannot be bought; {key} types them")),
    };
    let [regroup, keep] = [keys::REGROUP, keys::KEEP_SIZE].map(|action| workspace.key(action));
    let is_unspread = plant.is_flexible()
        && !workspace.grouping().is_stored()
        && match workspace.grouping().problem.objective {
            Objective::Efficacy => true,
            Objective::Moves | Objective::Flow => false,
        };
    let cells = match project.constraints.max_machines {
        _ if planning.regroup => {
            Some(format!("New cells are chosen with the purchases; {regroup} goes back to the current ones"))
        }
        _ if is_unspread => {
            Some(format!("These cells keep each type's copies together; {regroup} regroups before buying"))
        }
        Some(most) if planning.keep == Some(Keep::Limits) => Some(format!(
            "Cells stay within {}; {keep} lets purchases pass that",
            text::count(most, "machine")
        )),
        Some(most) => Some(format!(
            "Purchases may take a cell past {}; {keep} keeps the limit",
            text::count(most, "machine")
        )),
        None => None,
    };
    prices.into_iter().chain(cells).collect()
}

/// A cell after the plan: its name, and its machines with what is new marked.
pub(super) fn cell_line(Planned { problem, plan, .. }: &Planned, cell: usize) -> String {
    let (plant, after, before) = (&problem.plant, &plan.cells[cell], &plan.owned[cell]);
    let machine = |machine| {
        let name = plant.copies_name(machine, after.copies(machine));
        match after.copies(machine).saturating_sub(before.copies(machine)) {
            0 => name,
            added => format!("{name} (+{added})"),
        }
    };
    format!("{}: {}", after.name, after.types().sorted().map(machine).join(", "))
}

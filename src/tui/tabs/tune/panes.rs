//! Parameters, blocks, result and curve.

use std::sync::Arc;

use ratatui::layout::{Constraint, Layout, Rect};

use super::{Setting, TuneTab, inspector};
use crate::{
    methods::{Point, Status},
    model::{Measures, Objective},
    text,
    tui::{
        action,
        desk::Desk,
        jobs::{Grouping, Trace},
        theme::Ink,
        widgets::{Chart, Painter, Series, Table},
    },
};

pub(super) fn draw(tab: &mut TuneTab, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
    let [left, right] = area.layout(&Layout::horizontal([
        Constraint::Length((area.width / 4).clamp(27, 36)),
        Constraint::Fill(1),
    ]));
    let [settings, result] = left.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(9)]));
    let [main, curve] =
        right.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length((area.height / 3).min(14))]));
    draw_settings(tab, desk, painter, settings);
    draw_result(desk.grouping(), painter, result);
    draw_curve(desk.grouping(), painter, curve);
    let about_main = draw_main(tab, desk, painter, main);
    if tab.on_blocks {
        about_main
    } else {
        tab.selected_setting(desk).help(&desk.grouping().recipe).to_owned()
    }
}

fn draw_settings(tab: &mut TuneTab, desk: &Desk, painter: &mut Painter, area: Rect) {
    let project = desk.project();
    let recipe = &desk.grouping().recipe;
    let dim = painter.theme.dim;
    let settings = Setting::all(recipe);
    let row = |index: usize| {
        let value = Some(settings[index].value(project, recipe))
            .filter(|value| !value.is_empty())
            .unwrap_or("none".to_owned());
        let ink = if ["none", "any"].contains(&value.as_str()) && index != tab.settings.row.at {
            dim
        } else {
            Ink::PLAIN
        };
        (vec![settings[index].name(), value], ink)
    };
    let inside = painter.pane(area, "Parameters", !tab.on_blocks);
    let mut cursor = tab.settings;
    Table { header: &[], rows: settings.len(), row: &row }.draw(painter, inside, &mut cursor, !tab.on_blocks);
    tab.settings = cursor;
}

fn draw_main(tab: &mut TuneTab, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
    let grouping = desk.grouping();
    let theme = painter.theme;
    let shown = Arc::clone(grouping.shown());
    let plant = &grouping.problem.plant;
    if let Some(cursor) = &mut tab.inspector {
        return inspector::draw(
            painter,
            area,
            &grouping.problem,
            &shown.solution.learned,
            cursor,
            tab.on_blocks,
        );
    }
    let cells = text::count(
        shown.solution.cells.count(),
        if grouping.is_stored && grouping.replay().is_none() { "stored cell" } else { "cell" },
    );
    if let Some(error) = grouping.failure() {
        let inside = painter.pane(area, "Blocks", tab.on_blocks);
        let in_tab_words =
            error.to_string().replace(" (--cells)", "").replace("--max-machines", "max machines");
        let y = painter.paragraph(inside, 1, &format!("No cells: {in_tab_words}."), theme.bad);
        painter.paragraph(
            inside,
            y + 1,
            &format!("Change a parameter, or press {} to undo.", desk.key(action::UNDO)),
            Ink::PLAIN,
        );
        return String::new();
    }
    let inside = painter.pane(area, &format!("Blocks: {cells}"), tab.on_blocks);
    tab.blocks.draw(painter, inside, plant, &shown.blocks, tab.on_blocks);
    let is_settled = grouping.replay().is_none() && grouping.result().is_some();
    match (&shown.solution.violations[..], shown.advice) {
        ([first, rest @ ..], _) if is_settled => {
            let more = if rest.is_empty() {
                String::new()
            } else {
                format!(" (+{}, see {})", rest.len(), desk.key(action::DETAILS))
            };
            painter.footnote(inside, &format!("Broken: {first}{more}"), theme.bad);
        }
        (_, Some(advice)) if is_settled && !tab.on_blocks => {
            painter.footnote(
                inside,
                &format!("Press {}: {}", desk.key(action::ADVICE), advice.words(plant)),
                theme.warning,
            );
        }
        _ if tab.on_blocks => painter.footnote(inside, &tab.blocks.detours(plant, &shown.blocks), Ink::PLAIN),
        _ => painter.footnote(inside, "■ operation  · void  X exceptional", theme.dim),
    }
    tab.blocks.describe(plant, &shown.solution.cells, &shown.blocks)
}

/// Each measure's name and value, and whether it is a ratio, of which more is better.
fn measures(measures: &Measures) -> [(&'static str, f64, bool); 6] {
    [
        ("efficacy", measures.efficacy, true),
        ("efficiency", measures.efficiency, true),
        ("group index", measures.grouping_index, true),
        ("exceptional", measures.exceptional as f64, false),
        ("voids", measures.voids as f64, false),
        ("moves", measures.moves, false),
    ]
}

fn draw_result(grouping: &Grouping, painter: &mut Painter, area: Rect) {
    let inside = painter.pane(area, "Result", false);
    let theme = painter.theme;
    if grouping.is_running() {
        painter.headnote(inside, "working", theme.dim);
    }
    if grouping.failure().is_some() {
        return;
    }
    let width = usize::from(inside.width);
    let unordered = grouping.problem.plant.has_unordered_parts();
    let previous = grouping.previous.as_ref().map(measures);
    let fitting = |amount: f64, room: usize| {
        Some(text::amount(amount)).filter(|full| full.len() <= room).unwrap_or_else(|| text::compact(amount))
    };
    // The objective stands first, with the best possible under it.
    let mut order = [0, 1, 2, 3, 4, 5];
    order.rotate_right(usize::from(grouping.problem.objective == Objective::Moves));
    for (place, index) in order.into_iter().enumerate() {
        let (name, value, is_ratio) = measures(&grouping.shown().solution.measures)[index];
        let (y, ink) = if place == 0 { (0, theme.title) } else { (place + 1, Ink::PLAIN) };
        painter.text(
            inside,
            (0, y),
            &format!("{name}{}", if name == "moves" && unordered { "*" } else { "" }),
            ink,
        );
        painter.right(
            Rect { width: inside.width - 7, ..inside },
            y,
            &if is_ratio { text::percent(value) } else { fitting(value, width - 14) },
            ink,
        );
        if let Some(change) =
            previous.map(|previous| value - previous[index].1).filter(|change| change.abs() > 1e-9)
        {
            let size =
                if is_ratio { format!("{:.1}", change.abs() * 100.0) } else { fitting(change.abs(), 5) };
            painter.right(
                inside,
                y,
                &format!("{}{size}", if change > 0.0 { '+' } else { '-' }),
                if (change > 0.0) == is_ratio { theme.good } else { theme.bad },
            );
        }
    }
    painter.text(inside, (0, 1), "best", Ink::PLAIN);
    painter.right(inside, 1, &best_possible(grouping), theme.bound);
    painter.footnote(inside, if unordered { "* 1 per machine lacked" } else { "" }, theme.dim);
}

fn best_possible(grouping: &Grouping) -> String {
    let objective = grouping.problem.objective;
    let Some(best) = grouping.best() else {
        return if grouping.is_proving() { "..." } else { "none" }.to_owned();
    };
    let value = objective.value(&best.measures);
    let perfect = if objective == Objective::Efficacy { 1.0 } else { 0.0 };
    match best.bound.filter(|&bound| bound != perfect) {
        _ if best.status == Status::Optimal => format!("{}, proven", objective.show(value)),
        Some(bound) => {
            format!("{} to {}", objective.show(value.min(bound)), objective.show(value.max(bound)))
        }
        None => format!("{} or better", objective.show(value)),
    }
}

fn draw_curve(grouping: &Grouping, painter: &mut Painter, area: Rect) {
    let (recipe, trace, previous) = grouping.curve();
    let theme = painter.theme;
    let objective = grouping.problem.objective;
    let info = recipe.info();
    let has_bound = trace.points.iter().any(|point| point.1.bound.is_some());
    let inside = painter.pane(
        area,
        &format!(
            "{}: {}{}",
            info.name,
            info.curve.unwrap_or(objective.name()),
            if has_bound { " and its bound (-)" } else { "" }
        ),
        false,
    );
    let series = |trace: &Trace, value: fn(&Point) -> Option<f64>, ink: Ink, glyph: Option<char>| {
        let points = trace.points.iter().filter_map(|(step, point)| Some((*step as f64, value(point)?)));
        Series { points: points.collect(), ink, glyph, stepped: info.curve.is_none() }
    };
    let earlier = previous.map(|previous| series(previous, |point| Some(point.value), theme.dim, Some('·')));
    let present = [
        series(trace, |point| point.bound, theme.bound, Some('-')),
        series(trace, |point| Some(point.value), theme.curve, None),
    ];
    let step = grouping.replay().and_then(|replay| replay.step());
    let axis = step.map_or(info.step.to_owned(), |step| format!("{} {step}", info.step));
    let steps = trace.steps().max(previous.map_or(0, Trace::steps));
    let chart = Chart {
        series: earlier.into_iter().chain(present).collect(),
        marker: step.map(|step| step as f64),
        show_y: &|value| if info.curve.is_none() { objective.show(value) } else { text::compact(value) },
        x_labels: ["1".to_owned(), axis, steps.to_string()],
    };
    chart.draw(painter, inside);
}

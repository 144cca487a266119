//! Where the panes stand, and the parameters and the blocks.

use ratatui::layout::{Constraint, Layout, Rect};

use super::{Pane, Setting, TuneTab, curve, guide, inspector, result};
use crate::{
    model::{Difference, Plant},
    text,
    tui::{
        action,
        tabs::{blocks::Picture, sweep_curve, typing::without_flags},
        theme::Ink,
        widgets::{Painter, Table},
        workspace::Workspace,
    },
};

pub(super) fn draw(tab: &mut TuneTab, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String {
    let grouping = workspace.grouping();
    let guidance = match &tab.tuning {
        Some(_) => Some((format!("Tuning {}...", grouping.recipe.info().name), painter.theme.dim)),
        None => guide::line(workspace, painter.theme),
    };
    // The curve gives up lines so that every machine has its own, and one for the guidance.
    let spare = area.height.saturating_sub(workspace.shown().blocks.rows.len() as u16 + 3);
    let usual = (area.height / 3).min(14);
    let lowest = area.height - if spare >= 9 { spare.min(usual) } else { usual };
    let [panes, below] =
        area.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(guidance.is_some().into())]));
    let [left, right] = panes.layout(&Layout::horizontal([
        Constraint::Length((area.width / 4).clamp(27, 36)),
        Constraint::Fill(1),
    ]));
    let figures = if area.height > 26 { 10 } else { 9 }
        + u16::from(grouping.today().is_some_and(|today| today.baseline.is_given));
    let [settings, figures] = left
        .layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(figures.min(left.height - 4))]));
    let [main, curve] = right.layout(&Layout::vertical([Constraint::Length(lowest), Constraint::Fill(1)]));
    draw_settings(tab, workspace, painter, settings);
    let about_figure =
        result::draw(grouping, painter, figures, (tab.focus == Pane::Result).then_some(&mut tab.figures));
    draw_curves(tab, workspace, painter, curve);
    if let Some((words, ink)) = guidance {
        painter.text(below, (0, 0), &text::clip(&words, below.width.into()), ink);
    }
    let about_main = match &mut tab.inspector {
        Some(cursor) => inspector::draw(
            painter,
            main,
            &grouping.problem,
            &workspace.shown().solution.learned,
            cursor,
            tab.focus == Pane::Blocks,
        ),
        None => draw_blocks(tab, workspace, painter, main),
    };
    match tab.focus {
        Pane::Settings => tab.selected_setting(workspace).help(&grouping.recipe).to_owned(),
        Pane::Blocks => about_main,
        Pane::Result => about_figure.to_owned(),
    }
}

/// The result against the selected setting takes the place of the method's own curve, or stands beside it.
fn draw_curves(tab: &TuneTab, workspace: &Workspace, painter: &mut Painter, area: Rect) {
    const BOTH: u16 = 84;
    let grouping = workspace.grouping();
    let is_turning = tab.turning.axis().is_some() && (area.width >= BOTH || grouping.replay().is_none());
    let width = match is_turning {
        true if area.width >= BOTH => area.width / 2,
        true => area.width,
        false => 0,
    };
    let [swept, own] = area.layout(&Layout::horizontal([Constraint::Length(width), Constraint::Fill(1)]));
    if is_turning {
        sweep_curve::draw(
            &tab.turning.sweep,
            tab.turning.present(workspace).as_ref(),
            workspace,
            painter,
            (swept, false),
        );
    }
    if own.width > 0 {
        curve::draw(grouping, painter, own);
    }
}

fn draw_settings(tab: &mut TuneTab, workspace: &Workspace, painter: &mut Painter, area: Rect) {
    let (project, recipe) = (workspace.project(), &workspace.grouping().recipe);
    let (dim, selected) = (painter.theme.dim, tab.settings.row.at);
    let (settings, focused) = (Setting::all(recipe), tab.focus == Pane::Settings);
    let row = |index: usize| {
        let value = Some(settings[index].value(project, recipe))
            .filter(|value| !value.is_empty())
            .unwrap_or("none".to_owned());
        let ink =
            if ["none", "any"].contains(&value.as_str()) && index != selected { dim } else { Ink::PLAIN };
        (vec![settings[index].name(), value], ink)
    };
    let inside = painter.pane(area, "Parameters", focused);
    Table { header: &[], rows: settings.len(), row: &row }.draw(painter, inside, &mut tab.settings, focused);
}

fn draw_blocks(tab: &mut TuneTab, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String {
    let (grouping, shown, theme) = (workspace.grouping(), workspace.shown(), painter.theme);
    let focused = tab.focus == Pane::Blocks;
    if let Some(error) = grouping.failure() {
        let inside = painter.pane(area, "Blocks", focused);
        let y = painter.paragraph(inside, 1, &format!("No cells: {}.", without_flags(error)), theme.bad);
        let cure = format!("Change a parameter, or press {} to undo.", workspace.key(action::UNDO));
        painter.paragraph(inside, y + 1, &cure, Ink::PLAIN);
        return String::new();
    }
    let (plant, cells) = (&grouping.problem.plant, &shown.solution.cells);
    let whose = if grouping.is_stored() && grouping.replay().is_none() { "your " } else { "" };

    let inside = painter.pane(area, &format!("Blocks: {whose}{}", cells.counted(plant)), focused);
    let picture =
        Picture { plant, cells, blocks: &shown.blocks, moved: grouping.moved().map(|moved| moved.0) };
    let is_whole = tab.blocks.draw(painter, inside, picture, focused);
    let (note, ink) = match picture.moved {
        _ if focused => (tab.blocks.detours(picture), Ink::PLAIN),
        Some(moved) => (movers(plant, moved, inside.width.into()), theme.title),
        None if is_whole => {
            (format!("▓ operations  x exceptional  {} zooms in", workspace.key(action::ZOOM)), theme.dim)
        }
        None => ("■ operation  · void  X exceptional".to_owned(), theme.dim),
    };
    painter.footnote(inside, &note, ink);
    shown
        .routing()
        .filter(|_| focused)
        .map(|routing| tab.blocks.describe(picture, routing))
        .unwrap_or_default()
}

/// By name as far as there is room, and otherwise by number.
fn movers(plant: &Plant, moved: &Difference, width: usize) -> String {
    let machines: Vec<&str> =
        moved.machines.iter().map(|moved| plant.machines[moved.0].name.as_str()).collect();
    let parts: Vec<&str> = moved.parts.iter().map(|moved| plant.parts[moved.0].name.as_str()).collect();
    let words = |named: [bool; 2]| {
        let sides = [(&machines, "machine"), (&parts, "part")]
            .into_iter()
            .zip(named)
            .filter(|side| !side.0.0.is_empty());
        let side = |((names, noun), is_named): ((&Vec<&str>, &str), bool)| {
            if is_named { text::some_of(names, 40) } else { text::count(names.len(), noun) }
        };
        format!("* moved: {}", itertools::join(sides.map(side), "; "))
    };
    [[true, true], [true, false]]
        .into_iter()
        .map(words)
        .find(|words| text::width(words) + 2 <= width)
        .unwrap_or_else(|| words([false; 2]))
}

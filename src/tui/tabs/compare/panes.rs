//! The table of groupings, what differs between two, and the sweep.

use itertools::Itertools;
use ratatui::layout::{Constraint, Layout, Rect};

use super::{CompareTab, rows};
use crate::{
    methods::Status,
    model::{CellId, Difference, Measures},
    text,
    tui::{
        desk::Desk,
        theme::Ink,
        widgets::{Chart, Painter, Series, Table},
    },
};

pub(super) fn draw(tab: &mut CompareTab, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
    let wanted = (rows(tab, desk).len() as u16).saturating_add(3).min(area.height * 3 / 5);
    let [table, lower] = area.layout(&Layout::vertical([Constraint::Length(wanted), Constraint::Fill(1)]));
    let [left, right] = lower.layout(&Layout::horizontal([Constraint::Fill(2), Constraint::Fill(3)]));
    let about_row = draw_table(tab, desk, painter, table);
    let (title, lines) = differences(tab, desk);
    let inside = painter.pane(left, &title, false);
    lines.iter().take(inside.height.into()).fold(0, |y, line| painter.paragraph(inside, y, line, Ink::PLAIN));
    let about_point = draw_sweep(tab, desk, painter, right);
    if tab.on_sweep { about_point } else { about_row }
}

fn draw_table(tab: &mut CompareTab, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
    let rows = rows(tab, desk);
    let theme = painter.theme;
    let row = |index: usize| {
        let name = format!("{}{}", rows[index].name, if index == tab.marked { " (marked)" } else { "" });
        let Ok(solution) = rows[index].solution else { return (vec![name, "-".to_owned()], theme.dim) };
        let Measures { efficacy, efficiency, exceptional, voids, moves, .. } = solution.measures;
        let figures = [
            solution.cells.count().to_string(),
            text::percent(efficacy),
            text::percent(efficiency),
            exceptional.to_string(),
            voids.to_string(),
            text::amount(moves),
        ];
        let ink = [theme.good, Ink::PLAIN, theme.bad][solution.status as usize];
        ([&[name], &figures[..], &[solution.status.name().to_owned()]].concat(), ink)
    };
    let inside = painter.pane(area, "Methods and snapshots", !tab.on_sweep);
    let mut cursor = tab.cursor;
    let header = &["", "cells", "efficacy", "efficiency", "except.", "voids", "moves", "status"];
    Table { header, rows: rows.len(), row: &row }.draw(painter, inside, &mut cursor, !tab.on_sweep);
    painter.footnote(
        inside,
        if desk.project().plant.has_unordered_parts() { Measures::UNORDERED_NOTE } else { "" },
        theme.dim,
    );
    let about = match &rows[cursor.row.at].solution {
        Err(reason) => reason.clone(),
        Ok(solution) if solution.status == Status::Violated => {
            format!("Broken: {}", solution.violations.join("; "))
        }
        Ok(solution) => solution.recipe.as_ref().map_or("", |recipe| recipe.info().summary).to_owned(),
    };
    tab.cursor = cursor;
    about
}

/// A title, and a line for each machine and part that the selected row places otherwise than the marked one.
pub(super) fn differences(tab: &CompareTab, desk: &Desk) -> (String, Vec<String>) {
    let rows = rows(tab, desk);
    let plant = &desk.project().plant;
    let marked = rows.get(tab.marked).unwrap_or(&rows[0]);
    let selected = &rows[tab.cursor.row.within(rows.len())];
    let title = format!("Against {}", marked.name);
    let (Ok(first), Ok(second)) = (&marked.solution, &selected.solution) else { return (title, Vec::new()) };
    let Difference { machines, parts } = Difference::between(plant, &first.cells, &second.cells);
    if machines.is_empty() && parts.is_empty() {
        return (title, vec!["The same grouping.".to_owned()]);
    }
    let line = |name: &str, from: CellId, to: CellId| {
        format!("{name}: {} > {}", first.cells[from].name, second.cells[to].name)
    };
    let summary = format!(
        "{} and {} differ:",
        text::count(machines.len(), "machine"),
        text::count(parts.len(), "part")
    );
    let machines = machines.iter().map(|&(machine, from, to)| line(&plant.machines[machine].name, from, to));
    let parts = parts.iter().map(|&(part, from, to)| line(&plant.parts[part].name, from, to));
    (title, std::iter::once(summary).chain(machines).chain(parts).collect())
}

fn draw_sweep(tab: &CompareTab, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
    let theme = painter.theme;
    let objective = desk.grouping().problem.objective;
    let Some(sweep) = &tab.sweep else { return String::new() };
    let values = &sweep.axis.values;
    let point = tab.selected_point(objective);
    let inside = painter.pane(
        area,
        &format!("Sweep of {}: {}", desk.grouping().recipe.info().name, objective.name()),
        tab.on_sweep,
    );
    painter.headnote(inside, if sweep.is_busy() { "working" } else { "" }, theme.dim);
    let points = sweep
        .trials
        .iter()
        .enumerate()
        .filter_map(|(index, trial)| Some((index as f64, objective.value(&trial.as_ref()?.measures))));
    let best = desk.grouping().best().map(|best| objective.value(&best.measures));
    let level = best.into_iter().flat_map(|best| [(0.0, best), ((values.len() - 1) as f64, best)]);
    let series = |points: Vec<(f64, f64)>, ink: Ink, glyph: Option<char>| Series {
        points,
        ink,
        glyph,
        stepped: false,
    };
    let name = sweep.axis.name().replace('_', " ");
    let chosen = point.map_or(name.clone(), |point| format!("{name} {}", values[point]));
    let chart = Chart {
        series: vec![
            series(level.collect_vec(), theme.bound, Some('-')),
            series(points.collect(), theme.curve, None),
        ],
        marker: point.map(|point| point as f64),
        show_y: &|value| objective.show(value),
        x_labels: [values[0].to_string(), chosen.clone(), values[values.len() - 1].to_string()],
    };
    chart.draw(painter, inside);
    let Some(trial) = point.and_then(|point| sweep.trials[point].as_ref()) else {
        return format!("{chosen}: no result");
    };
    let value = objective.show(objective.value(&trial.measures));
    let cells = text::count(trial.cell_count, "cell");
    let against = best.map(|best| format!("; the best (-) is {}", objective.show(best))).unwrap_or_default();
    format!("{chosen}: {value} in {cells}, {}{against}", trial.status.name())
}

//! The selected cell's parts, what still moves, and the reasons for a design.

use itertools::Itertools;
use ratatui::layout::{Constraint, Layout, Rect};

use super::CellsTab;
use crate::{
    model::{CellId, FlowChart, PartId, Path, Workload},
    text,
    tui::{
        theme::Ink,
        widgets::{Painter, Table, labels},
        workspace::Workspace,
    },
};

/// A cell's parts: those that move most first, and then by volume.
pub(super) fn family(workspace: &Workspace, cell: Option<CellId>) -> Vec<PartId> {
    let (plant, shown) = (&workspace.project().plant, workspace.shown());
    let parts = shown.routing().into_iter().flat_map(|routing| routing.family(&shown.solution.cells, cell));
    let weighed = parts.map(|part| (moves(workspace, part), plant.parts[part].volume, part));
    weighed.sorted_by(|a, b| b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1))).map(|weighed| weighed.2).collect()
}

fn moves(workspace: &Workspace, part: PartId) -> f64 {
    workspace.shown().routing().map_or(0.0, |routing| routing.moves_of(&workspace.project().plant, part))
}

/// The cells that a part passes through, for each share of it.
pub(super) fn way(workspace: &Workspace, part: PartId) -> String {
    let shown = workspace.shown();
    let paths = shown.routing().map_or(&[][..], |routing| routing.paths_of(part));
    let words = |path: &Path| {
        let cells = path.stations().map(|step| &shown.solution.cells[step.1].name).dedup().join(" > ");
        let share = if paths.len() > 1 { format!("{:.0}% ", 100.0 * path.share) } else { String::new() };
        let route = if path.route > 0 { format!(" by alternative {}", path.route) } else { String::new() };
        format!("{share}in {}{route}", if cells.is_empty() { "no cell" } else { &cells })
    };
    format!("{} is made {}", workspace.project().plant.parts[part].name, paths.iter().map(words).join("; "))
}

pub(super) fn draw(
    tab: &mut CellsTab,
    workspace: &Workspace,
    cell: Option<CellId>,
    painter: &mut Painter,
    area: Rect,
) {
    let [left, right] = area.layout(&Layout::horizontal([Constraint::Ratio(2, 5), Constraint::Fill(1)]));
    let notes = notes(workspace, usize::from(right.width) - 2);
    let height =
        if notes.is_empty() { 0 } else { (notes.len() as u16 + 2).min(right.height.saturating_sub(4)) };
    let [upper, lower] = right.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(height)]));
    draw_family(tab, workspace, cell, painter, left);
    let inside = painter.pane(upper, "What still moves between cells", false);
    if let Some(Some(chart)) = tab.flows.answer() {
        draw_flows(chart, workspace, painter, inside);
    }
    if height > 0 {
        let inside = painter.pane(lower, "Choices and notes", false);
        notes.iter().enumerate().for_each(|(y, line)| _ = painter.text(inside, (0, y), line, Ink::PLAIN));
    }
}

fn draw_family(
    tab: &mut CellsTab,
    workspace: &Workspace,
    cell: Option<CellId>,
    painter: &mut Painter,
    area: Rect,
) {
    let (plant, parts) = (&workspace.project().plant, family(workspace, cell));
    let title = cell.map_or("Parts".to_owned(), |cell| {
        format!("Parts of {}", workspace.shown().solution.cells[cell].name)
    });
    let inside = painter.pane(area, &title, tab.on_parts);
    let row = |row: usize| {
        let (part, moves) = (&plant.parts[parts[row]], moves(workspace, parts[row]));
        (vec![part.name.clone(), text::amount(part.volume), text::amount(moves)], Ink::PLAIN)
    };
    Table { header: &["part", "volume", "moves"], rows: parts.len(), row: &row }.draw(
        painter,
        inside,
        &mut tab.parts,
        tab.on_parts,
    );
}

fn draw_flows(chart: &FlowChart, workspace: &Workspace, painter: &mut Painter, inside: Rect) {
    let (plant, solution) = (&workspace.project().plant, &workspace.shown().solution);
    let crossing = chart.flows.iter().filter(|flow| flow.crosses() && flow.volume > 0.0);
    let names = plant.machines.iter().map(|machine| machine.name.as_str()).collect_vec();
    let names = labels(&names, usize::from(inside.width).saturating_sub(9) / 2);
    for (y, flow) in crossing.clone().take(inside.height.into()).enumerate() {
        let (theme, [from, to]) = (painter.theme, [flow.from, flow.to]);
        let x = painter.text(inside, (0, y), &text::pad_left(&text::compact(flow.volume), 5), theme.title);
        let x = painter.text(
            inside,
            (x + 1, y),
            &format!("{} > {}", names[from.0.index()], names[to.0.index()]),
            Ink::PLAIN,
        );
        let cells = format!("{} > {}", solution.cells[from.1].name, solution.cells[to.1].name);
        if x + 1 + text::width(&cells) <= usize::from(inside.width) {
            painter.right(inside, y, &cells, theme.dim);
        }
    }
    if crossing.count() == 0 {
        let words =
            if solution.measures.moves > 0.0 { "Only parts whose order is unknown." } else { "Nothing." };
        painter.text(inside, (1, 0), words, Ink::PLAIN);
    }
}

fn notes(workspace: &Workspace, width: usize) -> Vec<String> {
    let choices =
        workspace.designing().choices(workspace.project()).iter().filter(|choice| choice.0 != "aim");
    let choices = choices.map(|(what, why)| format!("{what}: {why}"));
    let notes = choices.chain(Workload::notes(&workspace.project().plant));
    let hanging = |note: String| {
        let lines = text::wrap(&note, width - 2).into_iter().enumerate();
        lines.map(|(at, line)| if at == 0 { line } else { format!("  {line}") })
    };
    notes.flat_map(hanging).collect()
}

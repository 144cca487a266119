//! The from-to chart, the heaviest flows between cells, and the parts.

use ratatui::layout::{Constraint, Layout, Rect};

use super::{FlowTab, Flows, Pane};
use crate::{
    model::{Measures, Plant},
    text,
    tui::{
        desk::Desk,
        theme::Ink,
        widgets::{Cursor, Grid, Line, Painter, Table},
    },
};

pub(super) fn draw(tab: &mut FlowTab, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
    let plant = &desk.grouping().problem.plant;
    let Some(flows) = &tab.flows else { return String::new() };
    let [chart, lists] = area
        .layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length((area.height * 2 / 5).min(16))]));
    let [heaviest, parts] = lists.layout(&Layout::horizontal([Constraint::Fill(3), Constraint::Fill(2)]));
    let about = [
        draw_heaviest(flows, plant, &mut tab.heaviest, tab.focus == Pane::Heaviest, painter, heaviest),
        draw_parts(flows, plant, &mut tab.parts, tab.focus == Pane::Parts, painter, parts),
        draw_chart(flows, plant, (&mut tab.chart, tab.by_cells), tab.focus == Pane::Chart, painter, chart),
    ];
    about[tab.focus as usize].clone()
}

fn draw_chart(
    flows: &Flows,
    plant: &Plant,
    (cursor, by_cells): (&mut Cursor, bool),
    focused: bool,
    painter: &mut Painter,
    area: Rect,
) -> String {
    let volumes = flows.volumes(by_cells);
    let theme = painter.theme;
    let cell = |index: usize| if by_cells { index } else { flows.shown.blocks.rows[index].1.index() };
    let line = |index: usize| Line {
        name: flows.name(plant, index, by_cells),
        group: if by_cells { 0 } else { cell(index) },
        ink: theme.cell(cell(index)),
    };
    let entry = |from: usize, to: usize| match volumes[[from, to]] {
        0.0 => ("·".to_owned(), theme.dim),
        volume if cell(from) == cell(to) => (text::compact(volume), Ink::PLAIN),
        volume => (text::compact(volume) + "*", theme.exceptional),
    };
    let inside =
        painter.pane(area, if by_cells { "From cell to cell" } else { "From machine to machine" }, focused);
    Grid { size: volumes.dim(), row: &line, column: &line, entry: &entry, entry_width: 5 }
        .draw(painter, inside, cursor, focused);
    painter.footnote(
        inside,
        if plant.has_unordered_parts() { Measures::UNORDERED_NOTE } else { "* crosses cells" },
        theme.dim,
    );
    let (from, to) = cursor.place(volumes.dim());
    format!("From {} to {}: {}", line(from).name, line(to).name, text::amount(volumes[[from, to]]))
}

fn draw_heaviest(
    flows: &Flows,
    plant: &Plant,
    cursor: &mut Cursor,
    focused: bool,
    painter: &mut Painter,
    area: Rect,
) -> String {
    let cells = &flows.shown.solution.cells;
    let row = |index: usize| {
        let flow = &flows.crossing[index];
        let share = format!(
            "{:.0}%",
            100.0 * flow.volume / flows.shown.solution.measures.moves.max(f64::MIN_POSITIVE)
        );
        (
            vec![
                plant.machine_names(&[flow.from.0, flow.to.0]).join(" > "),
                text::amount(flow.volume),
                share,
                flow.parts.len().to_string(),
            ],
            Ink::PLAIN,
        )
    };
    let inside = painter.pane(area, "Heaviest flows between cells", focused);
    Table { header: &["from > to", "volume", "share", "parts"], rows: flows.crossing.len(), row: &row }
        .draw(painter, inside, cursor, focused);
    let Some(flow) = flows.crossing.get(cursor.row.at) else {
        painter.text(
            inside,
            (1, 1),
            if flows.chart.flows.is_empty() { "None: the parts have no routes." } else { "None." },
            painter.theme.dim,
        );
        return String::new();
    };
    format!(
        "From {} to {}: {}",
        cells[flow.from.1].name,
        cells[flow.to.1].name,
        text::some_of(plant.part_names(&flow.parts), 4)
    )
}

fn draw_parts(
    flows: &Flows,
    plant: &Plant,
    cursor: &mut Cursor,
    focused: bool,
    painter: &mut Painter,
    area: Rect,
) -> String {
    let parts = flows.parts();
    let row = |index: usize| {
        let part = &plant.parts[parts[index].0];
        let moves = parts[index].1;
        (vec![part.name.clone(), text::amount(part.volume), text::amount(moves)], Ink::PLAIN)
    };
    let inside =
        painter.pane(area, flows.filter.as_ref().map_or("Parts by volume", |filter| &filter.0), focused);
    Table { header: &["part", "volume", "moves"], rows: parts.len(), row: &row }
        .draw(painter, inside, cursor, focused);
    plant.route_text(parts[cursor.row.at].0)
}

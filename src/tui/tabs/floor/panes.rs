//! How the Floor tab is drawn.

use itertools::{Itertools, iproduct};
use ratatui::layout::{Constraint, Layout as Split, Rect};

use super::{
    FloorTab, Pane, keys,
    view::{Item, View},
};
use crate::{
    layout::{Layout, Line},
    model::Place,
    text,
    tui::{
        theme::Ink,
        widgets::{Painter, Table},
        workspace::Workspace,
    },
};

/// Between two cells' boxes: room for a figure.
const AISLE: (usize, usize) = (6, 1);
const LEAST_BOX: (usize, usize) = (12, 2);
const LARGEST_BOX: (usize, usize) = (44, 10);

/// Returns a line about what is selected.
pub(super) fn draw(tab: &mut FloorTab, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String {
    let Some(view) = tab.view.take() else {
        let inside = painter.pane(area, "Floor", true);
        let failure = tab.viewing.answer().and_then(|view| view.as_ref().err());
        painter.paragraph(
            inside,
            0,
            &failure.map_or("Laying out...".to_owned(), ToString::to_string),
            painter.theme.dim,
        );
        return String::new();
    };
    let longest = view.layout.lines.iter().map(|line| line.machines.len()).max().unwrap_or(0);
    let spare = usize::from(area.height).saturating_sub(4 * view.layout.rows + 1);
    let lists = (longest + 3).min(spare).min(usize::from(area.height) / 2).max(7);
    let [floor, below] =
        area.layout(&Split::vertical([Constraint::Fill(1), Constraint::Length(lists as u16)]));
    let [line, flows] = below.layout(&Split::horizontal([Constraint::Fill(8), Constraint::Fill(5)]));
    let best = tab.best.answer().and_then(|best| best.as_ref().ok()).cloned();
    draw_floor(tab, &view, best.as_ref(), painter, floor);
    draw_line(tab, &view, best.as_ref(), painter, line);
    draw_flows(tab, &view, painter, flows);
    let about = about(tab, &view, workspace);
    tab.view = Some(view);
    about
}

/// The travel beside the least that is known.
fn standing(travel: f64, best: Option<(f64, bool)>, painter: &Painter) -> (String, Ink) {
    let (verdict, ink) = match best {
        Some((least, _)) if travel > least * (1.0 + 1e-9) => {
            (format!(", best {}", text::amount(least)), painter.theme.warning)
        }
        Some((_, true)) => (", proven best".to_owned(), painter.theme.good),
        Some((_, false)) => (", best found".to_owned(), Ink::PLAIN),
        None => (String::new(), Ink::PLAIN),
    };
    (format!("travel {}{verdict}", text::amount(travel)), ink)
}

fn draw_floor(tab: &mut FloorTab, view: &View, best: Option<&Layout>, painter: &mut Painter, area: Rect) {
    let layout = &view.layout;
    let inside =
        painter.pane(area, &format!("Floor, {} x {}", layout.rows, layout.columns), tab.focus == Pane::Floor);
    let (note, ink) = standing(layout.travel, best.map(|best| (best.travel, best.proven)), painter);
    painter.headnote(inside, &note, ink);
    // The size of a box, and how many of them are on show.
    let fit = |room: u16, count: usize, aisle: usize, least: usize, largest: usize| {
        let room = usize::from(room) + aisle;
        let page = (room / (least + aisle)).clamp(1, count);
        ((room / page).saturating_sub(aisle).clamp(least, largest), page)
    };
    let (width, across) = fit(inside.width, layout.columns, AISLE.0, LEAST_BOX.0, LARGEST_BOX.0);
    let (height, down) = fit(inside.height, layout.rows, AISLE.1, LEAST_BOX.1, LARGEST_BOX.1);
    tab.places.row.fit(layout.rows, down);
    tab.places.column.fit(layout.columns, across);
    let (top, left) = (tab.places.row.first, tab.places.column.first);
    if (down, across) != (layout.rows, layout.columns) {
        let on_show = format!("rows {}-{}, columns {}-{}", top + 1, top + down, left + 1, left + across);
        painter.footnote(inside, &on_show, painter.theme.dim);
    }
    for (row, column) in iproduct!(0..down, 0..across) {
        let place = Place { row: top + row, column: left + column };
        let (x, y) = (column * (width + AISLE.0), row * (height + AISLE.1));
        let frame = Rect::new(inside.x + x as u16, inside.y + y as u16, width as u16, height as u16);
        draw_cell(tab, view, place, painter, frame.intersection(inside));
        if let Some(flow) = exchange(layout, place, Place { column: place.column + 1, ..place })
            .filter(|_| column + 1 < across)
        {
            painter.text(
                inside,
                (x + width, y + (height - 1) / 2),
                &format!("{flow:─^0$}", AISLE.0),
                painter.theme.curve,
            );
        }
        if let Some(flow) =
            exchange(layout, place, Place { row: place.row + 1, ..place }).filter(|_| row + 1 < down)
        {
            painter.text(inside, (x + width / 2 - 1, y + height), &format!("│ {flow}"), painter.theme.curve);
        }
    }
}

/// The flow between two places, both ways together, if there is any.
fn exchange(layout: &Layout, a: Place, b: Place) -> Option<String> {
    let joins = |&&(from, to, _): &&(usize, usize, f64)| {
        [(a, b), (b, a)].contains(&(layout.lines[from].place, layout.lines[to].place))
    };
    layout.flows.iter().filter(joins).map(|flow| flow.2).reduce(|sum, volume| sum + volume).map(text::compact)
}

fn draw_cell(tab: &FloorTab, view: &View, place: Place, painter: &mut Painter, frame: Rect) {
    let is_selected = place == tab.place(view);
    let held = if tab.held == Some(Item::Place(place)) { "*" } else { "" };
    let Some(line) = view.line_at(place) else {
        if is_selected || !held.is_empty() {
            painter.pane(frame, &format!("{held}empty"), is_selected);
        } else {
            painter.text(frame, (2, 0), "empty", painter.theme.dim);
        }
        return;
    };
    let cell = &view.cells[line.cell];
    let name = text::shorten(&cell.name, usize::from(frame.width).saturating_sub(4 + held.len()));
    let inside = painter.pane(frame, &format!("{held}{name}"), is_selected);
    painter.footnote(inside, if cell.siting.pinned { "pinned" } else { "" }, painter.theme.warning);
    let (width, height) = (usize::from(inside.width), usize::from(inside.height));
    let order = line
        .machines
        .iter()
        .map(|&machine| view.plant.copies_name(machine, cell.copies(machine)))
        .join(" > ");
    let lines = text::wrap(&order, width.max(1));
    for y in 0..lines.len().min(height) {
        let words = if y + 1 == height { text::clip(&lines[y..].join(" "), width) } else { lines[y].clone() };
        painter.text(inside, (0, y), &words, painter.theme.cell(line.cell.index()));
    }
}

/// What a station sends down the line, or back up it.
fn sent(line: &Line, station: usize, forward: bool) -> impl Iterator<Item = (usize, f64)> {
    line.flows
        .iter()
        .filter(move |flow| flow.0 == station && (flow.1 > station) == forward)
        .map(|flow| (flow.1, flow.2))
}

fn draw_line(tab: &mut FloorTab, view: &View, best: Option<&Layout>, painter: &mut Painter, area: Rect) {
    let (place, focused) = (tab.place(view), tab.focus == Pane::Line);
    let Some(line) = view.line_at(place) else {
        painter.pane(area, "Line", focused);
        return;
    };
    let cell = &view.cells[line.cell];
    let inside = painter.pane(area, &format!("Line of {}", cell.name), focused);
    let best = best.and_then(|best| best.lines.iter().find(|other| other.cell == line.cell));
    let (note, ink) = standing(line.travel, best.map(|best| (best.travel, best.proven)), painter);
    painter.footnote(inside, &format!("{note}; back {}", text::amount(line.backtracking)), ink);
    let (theme, held) = (painter.theme, tab.held);
    let row = |station: usize| {
        let machine = line.machines[station];
        let mark = if held == Some(Item::Station(place, station)) { "*" } else { "" };
        let load =
            view.routing.loads.iter().find(|load| (load.machine, load.cell) == (machine, Some(line.cell)));
        let load = load.map(|load| load.percent());
        let [onward, back] = [true, false].map(|forward| {
            sent(line, station, forward)
                .map(|flow| flow.1)
                .reduce(|sum, volume| sum + volume)
                .map(text::compact)
        });
        let ink = if back.is_some() { theme.warning } else { Ink::PLAIN };
        let name = format!("{mark}{} {}", station + 1, view.plant.copies_name(machine, cell.copies(machine)));
        let back =
            back.zip(sent(line, station, false).next()).map(|(back, (to, _))| format!("{back} ^{}", to + 1));
        ([Some(name), onward, back, load].map(Option::unwrap_or_default).to_vec(), ink)
    };
    let has_hours = view.routing.loads.iter().any(|load| load.available.is_some());
    let header = ["machine", "onward", "back ^to", if has_hours { "load" } else { "" }];
    Table { header: &header, rows: line.machines.len(), row: &row }.draw(
        painter,
        inside,
        &mut tab.stations,
        focused,
    );
}

fn draw_flows(tab: &mut FloorTab, view: &View, painter: &mut Painter, area: Rect) {
    let (layout, focused) = (&view.layout, tab.focus == Pane::Flows);
    let inside = painter.pane(area, "Heaviest flows", focused);
    if layout.flows.is_empty() {
        painter.paragraph(inside, 0, "Nothing moves between cells.", painter.theme.dim);
        return;
    }
    let row = |index: usize| {
        let (from, to, volume) = layout.flows[index];
        let [from, to] = [from, to].map(|line| &layout.lines[line]);
        let room = usize::from(inside.width).saturating_sub(15) / 2;
        let names = [from, to].map(|line| text::shorten(&view.cells[line.cell].name, room)).join(" > ");
        (vec![names, text::compact(volume), from.place.distance(to.place).to_string()], Ink::PLAIN)
    };
    Table { header: &["cells", "flow", "apart"], rows: layout.flows.len(), row: &row }.draw(
        painter,
        inside,
        &mut tab.flows,
        focused,
    );
}

fn about(tab: &FloorTab, view: &View, workspace: &Workspace) -> String {
    let selected = tab.selected(view);
    if let Some(held) = tab.held {
        return match tab.trial(view) {
            Some((_, outcome)) => {
                format!("Swapped with {}: {outcome}", text::shorten(view.name(selected), 20))
            }
            None => {
                format!("Holding {}: select another, then {}", view.name(held), workspace.key(keys::SWAP))
            }
        };
    }
    let Some(line) = view.line_at(tab.place(view)) else { return "An empty place".to_owned() };
    let name = |station: usize| view.name(Item::Station(line.place, station));
    let flows = match selected {
        Item::Station(_, station) => {
            let back = sent(line, station, false)
                .map(|(to, volume)| format!("{} back to {}", text::amount(volume), name(to)));
            back.chain(
                sent(line, station, true)
                    .map(|(to, volume)| format!("{} to {}", text::amount(volume), name(to))),
            )
            .join(", ")
        }
        Item::Place(place) => {
            let lines = &view.layout.lines;
            let sent = view.layout.flows.iter().filter(|flow| lines[flow.0].place == place).take(4);
            sent.map(|flow| format!("{} to {}", text::amount(flow.2), view.cells[lines[flow.1].cell].name))
                .join(", ")
        }
    };
    let nowhere =
        if matches!(selected, Item::Place(_)) { "nothing to other cells" } else { "nothing along the line" };
    format!("{} sends {}", view.name(selected), if flows.is_empty() { nowhere } else { &flows })
}

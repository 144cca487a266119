//! The matrix as entered, and the selected machine and part.

use ratatui::layout::{Constraint, Layout, Rect};

use super::{MatrixTab, keys, size};
use crate::{
    model::{MachineId, PartId},
    text,
    tui::{
        action::Action,
        desk::Desk,
        theme::Ink,
        widgets::{Grid, Line, Painter},
    },
};

pub(super) fn draw(tab: &mut MatrixTab, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
    let [top, bottom] = area.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(5)]));
    draw_matrix(tab, desk, painter, top);
    draw_selection(tab, desk, painter, bottom);
    let Some(result) = desk.grouping().result() else { return String::new() };
    let measures = result.measures;
    let cells =
        text::count(result.cells.count(), if desk.grouping().is_stored() { "stored cell" } else { "cell" });
    format!(
        "{cells}: efficacy {}, {}",
        text::percent(measures.efficacy),
        text::count(measures.exceptional, "exceptional element")
    )
}

fn draw_matrix(tab: &mut MatrixTab, desk: &Desk, painter: &mut Painter, area: Rect) {
    let plant = &desk.project().plant;
    let theme = painter.theme;
    let ink = |machine: usize| if plant.machines[machine].shared { theme.dim } else { Ink::PLAIN };
    let entry = |row: usize, column: usize| {
        let part = &plant.parts[PartId::new(column)];
        match part.steps().iter().position(|&step| step == MachineId::new(row)) {
            Some(step @ ..99) if part.ordered => ((step + 1).to_string(), theme.title.and(ink(row))),
            Some(_) => ("■".to_owned(), ink(row)),
            None => ("·".to_owned(), theme.dim),
        }
    };
    let grid = Grid {
        size: size(plant),
        row: &|row| Line { name: &plant.machines[row].name, ink: ink(row), ..Line::default() },
        column: &|column| Line { name: &plant.parts[column].name, ..Line::default() },
        entry: &entry,
        entry_width: if plant.parts.iter().any(|part| part.ordered && part.steps().len() > 9) {
            2
        } else {
            1
        },
    };
    let inside = painter.pane(area, "Matrix", true);
    if tab.zoomed {
        let operations =
            plant.parts.iter().enumerate().flat_map(|(column, part)| {
                part.steps().iter().map(move |step| (step.index(), column, false))
            });
        grid.draw_whole(painter, inside, &mut tab.cursor, true, operations);
    } else {
        grid.draw(painter, inside, &mut tab.cursor, true);
    }
}

fn draw_selection(tab: &MatrixTab, desk: &Desk, painter: &mut Painter, area: Rect) {
    let plant = &desk.project().plant;
    let (machine_id, part_id) = tab.selected(desk);
    let theme = painter.theme;
    let machine = &plant.machines[machine_id];
    let part = &plant.parts[part_id];
    let [left, right] = area.layout(&Layout::horizontal([Constraint::Length(32), Constraint::Fill(1)]));
    let keys = |actions: &[(Action, &str)]| {
        itertools::join(actions.iter().map(|&(action, does)| format!("{} {does}", desk.key(action))), "  ")
    };
    let inside = painter.pane(left, &format!("Machine {}", machine.name), false);
    let users = plant.parts.iter().filter(|part| part.uses(machine_id)).count();
    painter.text(inside, (0, 0), &format!("used by {}", text::count(users, "part")), Ink::PLAIN);
    painter.text(
        inside,
        (0, 1),
        &machine.cost.map_or("no price".to_owned(), |cost| format!("price {}", text::amount(cost))),
        Ink::PLAIN,
    );
    painter.text(
        inside,
        (0, 2),
        if machine.shared { "shared: stands in no cell" } else { "" },
        theme.warning,
    );
    painter.footnote(
        inside,
        &keys(&[
            (keys::RENAME_MACHINE, "name"),
            (keys::EDIT_PRICE, "price"),
            (keys::TOGGLE_SHARED, "shared"),
        ]),
        theme.dim,
    );
    let inside = painter.pane(right, &format!("Part {}", part.name), false);
    painter.text(
        inside,
        (0, 0),
        &format!("volume {}{}", text::amount(part.volume), if part.ordered { "" } else { ", order unknown" }),
        Ink::PLAIN,
    );
    painter.paragraph(
        inside,
        1,
        &text::shorten(&plant.route_text(part_id), 2 * usize::from(inside.width) - 10),
        theme.title,
    );
    painter.footnote(
        inside,
        &keys(&[
            (keys::RENAME_PART, "name"),
            (keys::EDIT_VOLUME, "volume"),
            (keys::EDIT_ROUTE, "route"),
            (keys::DELETE_PART, "delete"),
        ]),
        theme.dim,
    );
}

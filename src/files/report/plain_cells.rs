//! Cells with their loads as plain text: what an engineer would take to the floor.

use itertools::Itertools;

use super::{Report, plain::facts};
use crate::{
    model::{CellId, FlowChart, Load, PartId, Unit},
    text,
};

const BAR: usize = 20;

impl Report<'_> {
    /// All that `design` prints.
    pub fn design_text(&self, columns: usize) -> String {
        let (answer, plant) = (&self.answer, &self.project.plant);
        let columns = columns.min(100);
        let machines: usize = plant.machines.iter().map(|machine| machine.count).sum();
        let title = format!(
            "{}: {} and {} in {}\n",
            text::inert(&answer.problem.name),
            text::count(machines, "machine"),
            text::count(plant.parts.len(), "part"),
            text::count(self.cells().count(), "cell")
        );
        let mut result = vec![
            ("moves", self.moves_against_today()),
            ("in one cell", self.share_against_today()),
            ("status", answer.verdict()),
        ];
        result.extend(self.heaviest_flows().map(|flows| ("what still moves", flows)));
        result.extend(answer.notes.iter().map(|note| ("note", note.clone())));
        let choices = answer.choices.iter().map(|choice| (choice.what.as_str(), choice.why.clone()));
        let sections =
            [title, facts(result, columns), self.loads_text(columns), facts(choices.collect(), columns)];
        sections.into_iter().chain((answer.sizes.len() > 1).then(|| self.sizes_text())).join("\n")
    }

    pub(super) fn moves_against_today(&self) -> String {
        let (moves, Some(today)) = (self.answer.measures.moves, self.answer.moves_today) else {
            return text::amount(self.answer.measures.moves);
        };
        let layout =
            if self.project.known_today().is_some() { "today" } else { "with a department for each type" };
        let change = match (today - moves, today > 0.0) {
            (saved, true) if saved > 0.0 => {
                format!(": {} fewer ({:.0}%)", text::amount(saved), (100.0 * saved / today).floor())
            }
            (saved, _) if saved < 0.0 => format!(": {} more", text::amount(-saved)),
            _ => String::new(),
        };
        format!("{}, against {} {layout}{change}", text::amount(moves), text::amount(today))
    }

    pub(super) fn share_against_today(&self) -> String {
        let today = self.answer.in_one_cell_today.map(|today| format!(", against {}", text::percent(today)));
        format!(
            "{} of the volume{}",
            text::percent(self.answer.measures.in_one_cell),
            today.unwrap_or_default()
        )
    }

    fn heaviest_flows(&self) -> Option<String> {
        let (plant, cells) = (&self.project.plant, self.cells());
        let chart = FlowChart::routed(plant, cells, self.solution.routing(plant));
        let place = |(machine, cell): crate::model::Station| {
            format!("{} ({})", plant.machines[machine].name, cells[cell].name)
        };
        let crossing = chart.flows.iter().filter(|flow| flow.crosses() && flow.volume > 0.0);
        let flows = crossing.take(3).map(|flow| {
            format!("{} from {} to {}", text::amount(flow.volume), place(flow.from), place(flow.to))
        });
        Some(flows.collect_vec().join("; ")).filter(|flows| !flows.is_empty())
    }

    /// Each cell with its family and the load of each machine, and then the shared machines.
    pub(super) fn loads_text(&self, columns: usize) -> String {
        let plant = &self.project.plant;
        let routing = self.solution.routing(plant);
        // One table for all, so that the bars line up from cell to cell.
        let rows = routing.loads.iter().map(|load| self.load_row(load)).collect_vec();
        let table = text::table(&rows, |column| [1, 3].contains(&column));
        let by_cell = routing.loads.iter().zip(table.lines()).chunk_by(|(load, _)| load.cell);
        let mut sections = Vec::new();
        for (cell, lines) in &by_cell {
            let lines = lines.map(|(_, line)| format!("{}\n", line.trim_end())).join("");
            sections.push(match cell {
                Some(cell) => {
                    format!("{}\n{lines}{}", self.cell_heading(cell), self.family_text(Some(cell), columns))
                }
                None => format!("Shared by all cells\n{lines}{}", self.family_text(None, columns)),
            });
        }
        sections.join("\n")
    }

    fn cell_heading(&self, id: CellId) -> String {
        let (plant, cell) = (&self.project.plant, &self.cells()[id]);
        let (volume, inside) = self.solution.routing(plant).volume_inside(plant, cell.parts.iter().copied());
        let sizes =
            [text::count(cell.machines.len(), "machine"), text::count(self.family(Some(id)).count(), "part")]
                .join(", ");
        let made = (volume > 0.0).then(|| {
            format!(", volume {}, {} made in one cell", text::amount(volume), text::percent(inside / volume))
        });
        format!("{}: {sizes}{}", text::inert(&cell.name), made.unwrap_or_default())
    }

    /// A part that needs only shared machines has a home for form's sake, and is listed with those.
    fn family(&self, cell: Option<CellId>) -> impl Iterator<Item = PartId> {
        let routing = self.solution.routing(&self.project.plant);
        let homes = self.cells().iter_enumerated().filter(move |(id, _)| cell.is_none_or(|cell| cell == *id));
        let parts = homes.flat_map(|(_, home)| home.parts.iter().copied());
        parts.filter(move |&part| routing.main_cell(part).is_some() == cell.is_some())
    }

    fn family_text(&self, cell: Option<CellId>, columns: usize) -> String {
        let parts = self.family(cell).map(|part| &self.project.plant.parts[part]);
        let largest =
            text::some_of(parts.sorted_by(|a, b| b.volume.total_cmp(&a.volume)).map(|part| &part.name), 4);
        if largest.is_empty() {
            return String::new();
        }
        format!("  makes {}\n", text::wrap(&largest, columns.saturating_sub(8).max(20)).join("\n        "))
    }

    fn load_row(&self, load: &Load) -> Vec<String> {
        let work = format!(
            "{} {}",
            text::amount(if load.work >= 10.0 { load.work.round() } else { load.work }),
            if load.unit == Unit::Hours { "h" } else { "pieces" }
        );
        let (bar, share) = load.ratio().map_or_else(Default::default, |ratio| {
            let filled = ((ratio * BAR as f64).round() as usize).min(BAR);
            (
                format!("[{}{}]", "#".repeat(filled), ".".repeat(BAR - filled)),
                format!("{:.0}%", 100.0 * ratio),
            )
        });
        let remark = match (load.available, load.limit) {
            _ if load.work == 0.0 => "idle".to_owned(),
            (Some(hours), _) if load.is_overloaded() => {
                format!("{work} of {}: OVERLOADED", text::amount(hours))
            }
            (Some(hours), _) => format!("{work} of {}", text::amount(hours)),
            (None, Some(limit)) => format!("{work}, balanced at {}", text::amount(limit.round())),
            (None, None) => work,
        };
        let name = format!("  {}", self.project.plant.machines[load.machine].name);
        vec![
            name,
            if load.copies > 1 { format!("x{}", load.copies) } else { String::new() },
            bar,
            share,
            remark,
        ]
    }

    fn sizes_text(&self) -> String {
        let header = ["at most", "cells", "moves", "in one cell", ""].map(str::to_owned).to_vec();
        let rows = self.answer.sizes.iter().map(|size| {
            let mark = if size.max_machines == self.project.constraints.max_machines { "chosen" } else { "" };
            let most = size.max_machines.map(|most| most.to_string()).unwrap_or_default();
            vec![
                most,
                size.cell_count.to_string(),
                text::amount(size.moves),
                text::percent(size.in_one_cell),
                mark.to_owned(),
            ]
        });
        let table = text::table(&std::iter::once(header).chain(rows).collect_vec(), |column| column < 4);
        format!("{table}Only the chosen size was worked on in full; --max-machines chooses another.\n")
    }
}

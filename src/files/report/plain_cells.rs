//! Cells with their loads as plain text: what an engineer would take to the floor.

use itertools::Itertools;

use crate::{
    answer::findings,
    lead_time::LeadTime,
    model::{CellId, Cells, Load, Plant, Routing},
    text,
};

const BAR: usize = 20;

pub(super) struct CellsText<'a> {
    pub plant: &'a Plant,
    pub cells: &'a Cells,
    pub routing: &'a Routing,
    /// For each station's wait.
    pub time: Option<&'a LeadTime>,
}

impl CellsText<'_> {
    /// Each cell with its family and the load of each machine, and then the shared machines.
    pub fn loads(&self, columns: usize) -> String {
        let routing = self.routing;
        // One table for all, so that the bars line up from cell to cell.
        let rows = routing
            .loads
            .iter()
            .enumerate()
            .map(|(station, load)| self.load_row(station, load))
            .collect_vec();
        let table = text::table(&rows, |column| [1, 3].contains(&column));
        let by_cell = routing.loads.iter().zip(table.lines()).chunk_by(|(load, _)| load.cell);
        let services = findings::service_groups(self.plant, self.cells, routing);
        let (mut sections, mut departments) = (Vec::new(), String::new());
        for (cell, lines) in &by_cell {
            let lines = lines.map(|(_, line)| format!("{}\n", line.trim_end())).join("");
            match cell {
                Some(cell) if self.cells.is_department(self.plant, cell) => departments += &lines,
                Some(cell) => {
                    let service =
                        services[cell].iter().flat_map(|words| text::wrap(words, columns.max(22) - 2));
                    let service = service.map(|line| format!("  {line}\n")).join("");
                    let (heading, family) = (self.cell_heading(cell), self.family_text(Some(cell), columns));
                    sections.push((0, format!("{heading}\n{service}{lines}{family}")));
                }
                None => sections
                    .push((2, format!("Shared by all cells\n{lines}{}", self.family_text(None, columns)))),
            }
        }
        sections.extend(
            (!departments.is_empty()).then(|| (1, format!("Departments, each of one type\n{departments}"))),
        );
        sections.into_iter().sorted_by_key(|section| section.0).map(|section| section.1).join("\n")
    }

    fn cell_heading(&self, id: CellId) -> String {
        let (plant, cell) = (self.plant, &self.cells[id]);
        let (volume, inside) = self.routing.volume_inside(plant, cell.parts.iter().copied());
        let sizes = [
            text::count(cell.machines.len(), "machine"),
            text::count(self.routing.family(self.cells, Some(id)).len(), "part"),
        ]
        .join(", ");
        let made = (volume > 0.0).then(|| {
            format!(", volume {}, {} made in one cell", text::whole(volume), text::percent(inside / volume))
        });
        format!("{}: {sizes}{}", text::inert(&cell.name), made.unwrap_or_default())
    }

    fn family_text(&self, cell: Option<CellId>, columns: usize) -> String {
        let parts = self.routing.family(self.cells, cell).into_iter().map(|part| &self.plant.parts[part]);
        let largest =
            text::some_of(parts.sorted_by(|a, b| b.volume.total_cmp(&a.volume)).map(|part| &part.name), 4);
        if largest.is_empty() {
            return String::new();
        }
        format!("  makes {}\n", text::wrap(&largest, columns.saturating_sub(8).max(20)).join("\n        "))
    }

    fn load_row(&self, station: usize, load: &Load) -> Vec<String> {
        let bar = load.busy().map(|share| {
            let filled = ((share * BAR as f64).round() as usize).min(BAR);
            format!("[{}{}]", "#".repeat(filled), ".".repeat(BAR - filled))
        });
        let wait = self.time.map(|time| time.stations[station].wait).filter(|&wait| wait >= 0.5);
        let name = format!("  {}", self.plant.machines[load.machine].name);
        vec![
            name,
            if load.copies > 1 { format!("x{}", load.copies) } else { String::new() },
            bar.unwrap_or_default(),
            load.percent(),
            load.describe(),
            wait.map(|wait| format!("a lot waits {} h", text::whole(wait))).unwrap_or_default(),
        ]
    }
}

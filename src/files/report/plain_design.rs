//! A design as plain text: the result against today, the cells, and what was chosen.

use itertools::Itertools;

use super::{Report, plain::facts, plain_cells::CellsText};
use crate::{
    model::{FlowChart, Station},
    text,
};

impl Report<'_> {
    /// All that `design` prints.
    pub fn design_text(&self, columns: usize) -> String {
        let (answer, columns) = (&self.answer, columns.min(100));
        let mut result = vec![
            ("moves", self.moves_against_today()),
            ("in one cell", self.share_against_today()),
            ("status", answer.verdict()),
        ];
        result.extend(self.heaviest_flows().map(|flows| ("what still moves", flows)));
        result.extend(answer.notes.iter().map(|note| ("note", note.clone())));
        let choices = answer.choices.iter().map(|choice| (choice.what.as_str(), choice.why.clone()));
        let sections = [
            self.title(),
            facts(result, columns),
            self.cells_with_loads().loads(columns),
            facts(choices.collect(), columns),
        ];
        sections.into_iter().chain((answer.sizes.len() > 1).then(|| self.sizes_text())).join("\n")
    }

    pub(super) fn moves_against_today(&self) -> String {
        let (moves, Some(today)) = (self.answer.measures.moves, self.answer.moves_today) else {
            return text::amount(self.answer.measures.moves);
        };
        let layout = self.baseline.words();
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
        let place =
            |(machine, cell): Station| format!("{} ({})", plant.machines[machine].name, cells[cell].name);
        let crossing = chart.flows.iter().filter(|flow| flow.crosses() && flow.volume > 0.0);
        let flows = crossing.take(3).map(|flow| {
            format!("{} from {} to {}", text::amount(flow.volume), place(flow.from), place(flow.to))
        });
        Some(flows.collect_vec().join("; ")).filter(|flows| !flows.is_empty())
    }

    pub(super) fn cells_with_loads(&self) -> CellsText<'_> {
        let plant = &self.project.plant;
        CellsText { plant, cells: self.cells(), routing: self.solution.routing(plant) }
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

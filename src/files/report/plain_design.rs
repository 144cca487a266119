//! A design as plain text: the result against today, the cells, and what was chosen.

use itertools::Itertools;

use super::{Report, plain::facts, plain_cells::CellsText};
use crate::{
    answer::{findings, gains},
    model::{FlowChart, LeadTimeKey, Station},
    text,
};

impl Report<'_> {
    /// All that `design` prints.
    pub fn design_text(&self, columns: usize) -> String {
        let (answer, columns) = (&self.answer, columns.clamp(40, 100));
        let mut result = [self.gain_facts(), self.time_facts(), vec![("status", answer.verdict())]].concat();
        result.extend(answer.unseen.map(|unseen| ("other orders", findings::on_unseen(unseen))));
        result.extend(
            findings::single_machines(&self.project.plant, self.solution)
                .map(|names| ("on one machine", names)),
        );
        result.extend(self.heaviest_flows().map(|flows| ("what still moves", flows)));
        result.extend(answer.notes.iter().map(|note| ("note", note.clone())));
        let choices = answer.choices.iter().map(|choice| (choice.what.as_str(), choice.why.clone()));
        let sections = [
            self.title(),
            facts(result, columns),
            self.cells_with_loads().loads(columns),
            self.conversion_text(columns),
            facts(choices.collect(), columns),
        ];
        let tables = [
            (answer.sizes.len() > 1).then(|| self.sizes_text()),
            (answer.trade_off.len() > 1).then(|| self.trade_off_text()),
        ];
        sections.into_iter().chain(tables.into_iter().flatten()).join("\n")
    }

    fn heaviest_flows(&self) -> Option<String> {
        let (plant, cells) = (&self.project.plant, self.cells());
        let chart = FlowChart::routed(plant, cells, self.solution.routing(plant));
        let place = |(machine, cell): Station| cells.station_name(plant, machine, Some(cell));
        let crossing = chart.flows.iter().filter(|flow| flow.crosses() && flow.volume > 0.0);
        let flows = crossing.take(3).map(|flow| {
            format!("{} from {} to {}", text::whole(flow.volume), place(flow.from), place(flow.to))
        });
        Some(flows.collect_vec().join("; ")).filter(|flows| !flows.is_empty())
    }

    pub(super) fn cells_with_loads(&self) -> CellsText<'_> {
        let plant = &self.project.plant;
        let time = self.known_lead_times().map(|times| &times.proposed).filter(|time| time.sample.is_some());
        CellsText { plant, cells: self.cells(), routing: self.solution.routing(plant), time }
    }

    /// The cells in the order of building, each with the machines to move there.
    fn conversion_text(&self, columns: usize) -> String {
        let (plant, today, cells) = (&self.project.plant, &self.today.baseline.cells, self.cells());
        let order = self.build_order(self.solution);
        let Some(first) = order.stages.first() else { return "No machine moves.\n".to_owned() };
        let rows = order.stages.iter().map(|stage| {
            vec![
                cells[stage.cell].name.clone(),
                stage.machines_moved.to_string(),
                text::whole(stage.all_moves),
                stage.time.as_ref().map(gains::hours).unwrap_or_default(),
            ]
        });
        let hours = if first.time.is_some() { "lead time then" } else { "" };
        let lists = order.cells.iter().map(|&cell| {
            let moved = order.relocations.iter().filter(|moved| moved.to == cell).map(|moved| {
                (
                    moved.member.as_ref().unwrap_or(&plant.machines[moved.machine].name),
                    &today[moved.from].name,
                )
            });
            let names = moved.dedup_with_count().map(|(copies, (name, from))| {
                let (copies, from) = (
                    (copies > 1).then(|| format!(" x{copies}")),
                    (name != from).then(|| format!(" from {from}")),
                );
                format!("{name}{}{}", copies.unwrap_or_default(), from.unwrap_or_default())
            });
            let list = format!("To {}: {}", cells[cell].name, names.format(", "));
            text::wrap(&list, columns - 2).join("\n  ") + "\n"
        });
        table(&["build", "machines moved", "all moves then", hours], rows) + &lists.collect::<String>()
    }

    fn sizes_text(&self) -> String {
        let has_hours = self.answer.lead_time.is_some();
        let header = [
            "at most",
            "areas",
            "all moves",
            "intercell",
            "in one cell",
            if has_hours { "lead time" } else { "" },
        ];
        let rows = self.answer.sizes.iter().map(|size| {
            vec![
                size.max_machines.map(|most| most.to_string()).unwrap_or_default(),
                size.cell_count.to_string(),
                text::whole(size.all_moves),
                text::whole(size.moves),
                text::percent(size.in_one_cell),
                if has_hours { text::hours(size.lead_time, true) } else { String::new() },
                mark(size.max_machines == self.project.constraints.max_machines),
            ]
        });
        table(&header, rows) + "Only the chosen size was worked on in full; --max-machines chooses another.\n"
    }

    fn trade_off_text(&self) -> String {
        let chosen = self.project.plant.lead_time.get(LeadTimeKey::LeadWeight);
        let rows = self.answer.trade_off.iter().map(|point| {
            vec![
                text::amount(point.lead_weight),
                text::whole(point.all_moves),
                text::hours(point.lead_time, true),
                mark(point.lead_weight == chosen),
            ]
        });
        table(&["lead weight", "all moves", "lead time"], rows)
            + "~ marks an estimate; --lead-weight chooses another.\n"
    }
}

fn mark(is_chosen: bool) -> String {
    if is_chosen { "chosen" } else { "" }.to_owned()
}

fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let header = header.iter().map(|&name| name.to_owned()).collect();
    text::table(&std::iter::once(header).chain(rows).collect_vec(), |_| true)
}

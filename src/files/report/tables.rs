//! The tables that all reports share.

use std::collections::HashMap;

use itertools::Itertools;

use super::{Report, Sheet, Value};
use crate::{
    error::Result,
    model::{CellId, FlowChart, Measures, Station},
    planner::{Plan, Purchase, PurchaseTable, payback},
    text,
};

/// A from-to chart of more is a list of its entries, as a square would outgrow the plant.
const MOST_CHARTED: usize = 200;

impl Report<'_> {
    /// Every table of the workbook but the matrix.
    pub(in crate::files) fn sheets(&self) -> Result<Vec<Sheet>> {
        let plant = &self.project.plant;
        let chart = FlowChart::routed(plant, self.cells(), self.solution.routing(plant));
        let proposal = self.proposal()?;
        let (survey, lines) = (&proposal.proposed, &proposal.layout.lines);
        let (payback, reading) = self.payback(&proposal);

        let case = [self.first_step(&proposal), self.cost(&proposal)];
        let remarks = [
            case.into(),
            self.risks(&proposal),
            self.assumptions(&proposal),
            self.plan.map_or(Vec::new(), |plan| plan.spares.clone()),
            vec![format!("Purchases: {reading}")],
        ];
        let sheets = [
            self.summary(),
            proposal.comparison(self.project.planning.move_cost, false),
            self.order_of_building(&proposal),
            self.machines_to_move(&proposal),
            payback,
            Sheet::new("Assumptions", &["First step, cost, risks and assumptions"])
                .with(remarks.concat().into_iter().map(|words| vec![words.into()])),
            proposal.floor(),
            proposal.loads(lines.iter().flat_map(|line| survey.loads_of(line)).chain(survey.shared_loads())),
            proposal.paths(survey.cells.indices().map(Some).chain([None])),
            proposal.flows(|_| true),
            self.members(usize::MAX),
            self.exceptional(),
            self.cell_chart(&chart),
            self.machine_chart(&chart),
        ];
        let plan = self
            .plan
            .into_iter()
            .flat_map(|plan| [self.purchases(plan), self.helped(plan), Self::frontier(plan)]);
        Ok(sheets.into_iter().chain(plan).collect())
    }

    /// The one table of a result: where the cells stand if that is its subject, or else who is in which.
    pub fn table(&self) -> Result<Sheet> {
        Ok(if self.layout.is_some() { self.proposal()?.floor() } else { self.assignments() })
    }

    pub(super) fn headline(&self) -> String {
        let plant = &self.project.plant;
        let shared = plant.machine_count() - plant.copies().count();
        let shared = if shared > 0 { format!(" ({shared} shared)") } else { String::new() };
        let [machines, parts] = [(plant.machine_count(), "machine"), (plant.parts.len(), "part")]
            .map(|(count, noun)| text::count(count, noun));
        format!("{machines}{shared} and {parts} in {}", self.cells().counted(plant))
    }

    pub(super) fn title(&self) -> String {
        format!("{}: {}\n", text::inert(&self.project.plant.name), self.headline())
    }

    fn summary(&self) -> Sheet {
        let measures = &self.answer.measures;
        let facts: [(&str, Value); 12] = [
            ("plant", self.answer.problem.name.as_str().into()),
            ("size", self.headline().into()),
            ("status", self.answer.verdict().into()),
            ("efficacy", Value::Ratio(measures.efficacy)),
            ("efficiency", Value::Ratio(measures.efficiency)),
            ("grouping index", Value::Ratio(measures.grouping_index)),
            ("exceptional elements", measures.exceptional.into()),
            ("voids", measures.voids.into()),
            ("all moves", Value::Count(measures.all_moves)),
            ("trips", Value::Count(measures.trips)),
            ("moves", Value::Count(measures.moves)),
            ("made in one cell", Value::Ratio(measures.in_one_cell)),
        ];
        let notes = self.answer.notes.iter().cloned().chain([Measures::legend()]).map(|note| ("note", note));
        let texts =
            self.plan.into_iter().flat_map(|plan| self.plan_facts(plan)).chain(notes).chain(self.settings());
        let rows = facts.into_iter().chain(texts.map(|(name, text)| (name, text.into())));
        Sheet::new("Summary", &["What", "Value"]).with(rows.map(|(name, value)| vec![name.into(), value]))
    }

    /// The cell of each machine and part, and last the command that gives them.
    fn assignments(&self) -> Sheet {
        let plant = &self.project.plant;
        let mut sheet = Sheet::new("Assignments", &["Kind", "Name", "Cell"]);
        let mut add = |kind: &str, name: String, cell: &str| {
            sheet.rows.push(vec![kind.into(), name.into(), cell.into()])
        };
        for cell in self.cells().iter() {
            plant.machine_names(&cell.machines).into_iter().for_each(|name| add("machine", name, &cell.name));
            plant.part_names(&cell.parts).into_iter().for_each(|name| add("part", name, &cell.name));
        }
        plant.shared_machines().for_each(|machine| add("shared", plant.machines[machine].name.clone(), ""));
        for offer in self.plan.into_iter().flat_map(Plan::offers) {
            add("purchase", plant.machines[offer.machine].name.clone(), &self.cells()[offer.cell].name);
        }
        self.settings().into_iter().for_each(|(name, value)| add("setting", format!("{name}: {value}"), ""));
        sheet
    }

    /// Each cell's name, machines and parts, and last the shared machines with the parts that need no others.
    pub(super) fn memberships(&self, most_names: usize) -> Vec<[String; 3]> {
        let (plant, cells) = (&self.project.plant, self.cells());
        let row = |name: &str, machines: Vec<String>, cell: Option<CellId>| {
            let parts = plant.part_names(&self.solution.routing(plant).family(cells, cell));
            [name.to_owned(), text::some_of(machines, most_names), text::some_of(parts, most_names)]
        };
        let shared = plant.shared_machines().map(|id| plant.copies_name(id, plant.machines[id].count));
        let shared = Some(row("Shared", shared.collect(), None)).filter(|row| row[1..] != ["", ""]);
        let rows = cells.iter_enumerated().map(|(id, cell)| {
            row(&cell.name, cell.types().map(|id| plant.copies_name(id, cell.copies(id))).collect(), Some(id))
        });
        rows.chain(shared).collect()
    }

    pub(super) fn members(&self, most_names: usize) -> Sheet {
        let rows = self.memberships(most_names).into_iter().map(|row| row.map(Value::from).into());
        Sheet::new("Cells", &["Cell", "Its machines", "Its parts"]).with(rows)
    }

    /// The busiest parts first.
    pub(super) fn exceptional(&self) -> Sheet {
        let plant = &self.project.plant;
        let cells = self.cells();
        let blocks = &self.blocks;
        let routing = self.solution.routing(plant);
        let found = blocks.exceptional().map(|(row, column)| (blocks.columns[column], blocks.rows[row]));
        let busiest_first =
            found.sorted_by(|a, b| plant.parts[b.0.0].volume.total_cmp(&plant.parts[a.0.0].volume));
        let rows = busiest_first.map(|((part, home), (machine, host))| {
            let names = [
                &plant.parts[part].name,
                &cells[home].name,
                &plant.machines[machine].name,
                &cells[host].name,
            ];
            let volume = plant.parts[part].volume;
            let numbers = [volume, routing.moves_of(plant, part)];
            names.into_iter().map(|name| name.as_str().into()).chain(numbers.map(Value::Count)).collect()
        });
        Sheet::new(
            "Exceptional elements",
            &["Part", "Lives in", "Needs", "Which is in", "Volume", "Moves of the part"],
        )
        .with(rows)
    }

    fn cell_chart(&self, chart: &FlowChart) -> Sheet {
        let names = self.cells().iter().map(|cell| cell.name.clone()).collect_vec();
        from_to(
            "From-to cells",
            &names,
            chart.between_cells.indexed_iter().map(|((from, to), &volume)| (from, to, volume)),
        )
    }

    /// A machine that stands in several cells is named with each.
    fn machine_chart(&self, chart: &FlowChart) -> Sheet {
        let stations = &self.blocks.rows;
        let homes = stations.iter().counts_by(|station| station.0);
        let name = |&(machine, cell): &Station| match &self.project.plant.machines[machine].name {
            name if homes[&machine] > 1 => format!("{name} ({})", self.cells()[cell].name),
            name => name.clone(),
        };
        let places: HashMap<Station, usize> = stations.iter().copied().zip(0..).collect();
        let flows = chart.flows.iter().map(|flow| (places[&flow.from], places[&flow.to], flow.volume));
        from_to("From-to machines", &stations.iter().map(name).collect_vec(), flows)
    }

    pub(super) fn plan_facts(&self, plan: &Plan) -> Vec<(&'static str, String)> {
        let budget = plan.planning.budget.map_or("an unlimited budget".to_owned(), |budget| {
            format!("a budget of {}", text::amount(budget))
        });
        let cost = text::amount(plan.cost);
        let moved = plan.relocations().count();
        let moving = if moved > 0 { format!(" and on moving {moved}") } else { String::new() };
        let mut facts = vec![
            ("plan", plan.verdict()),
            (
                "spending",
                format!("{cost} of {budget}, on {}{moving}", text::count(plan.offers().count(), "machine")),
            ),
            ("limited by", plan.limit()),
        ];
        facts.splice(2..2, self.plan_gains(plan));
        facts.extend(plan.payback().map(|periods| {
            ("payback", format!("{} periods (years, if volumes are yearly)", text::amount(periods)))
        }));
        facts.extend(plan.suggested.filter(|suggested| suggested.0 < plan.cost).map(|(budget, saved)| {
            let periods = payback(budget, saved, plan.planning.move_cost).filter(|_| budget > 0.0);
            let periods =
                periods.map(|periods| format!(", and pays back in {} periods", text::amount(periods)));
            let words = match budget {
                0.0 => "buying nothing: no plan saves enough moves for its price".to_owned(),
                _ => format!("a budget of {}: it saves {} moves", text::amount(budget), text::whole(saved)),
            };
            ("suggested", words + &periods.unwrap_or_default())
        }));
        let broken =
            self.project.constraints.violations(&self.project.plant, &plan.cells, self.answer.objective);
        facts.extend(
            broken
                .into_iter()
                .filter(|broken| !self.answer.violations.contains(broken))
                .map(|broken| ("beware", format!("after the plan, {broken}"))),
        );
        facts.extend(
            plan.notes
                .iter()
                .filter(|note| !self.answer.notes.contains(note))
                .map(|note| ("note", note.clone())),
        );
        facts
    }

    pub(super) fn purchases(&self, plan: &Plan) -> Sheet {
        let row = |purchase: &Purchase| {
            let what = purchase.describe(&self.project.plant, &plan.cells).into();
            let [cost, removes, worth, total, left, payback] = purchase.figures();
            let (number, count) = (
                |figure: Option<f64>| figure.map(Value::Number),
                |figure: Option<f64>| figure.map(Value::Count),
            );
            let figures =
                [number(cost), count(removes), number(worth), number(total), count(left), number(payback)]
                    .map(Value::or_blank);
            std::iter::once(what).chain(figures).chain(purchase.hours_text().map(Value::from)).collect()
        };
        let hours = plan.purchases.has_hours().then_some("Lead time saved, estimated");
        Sheet::new("Purchases", &[&PurchaseTable::HEADER, hours.as_slice()].concat())
            .with(plan.purchases.iter().map(row))
    }

    pub(super) fn helped(&self, plan: &Plan) -> Sheet {
        let rows = plan.parts.iter().map(|moves| {
            vec![
                self.project.plant.parts[moves.part].name.as_str().into(),
                Value::Count(moves.before),
                Value::Count(moves.after),
            ]
        });
        Sheet::new("Moves by part", &["Part", "Moves before", "Moves after"]).with(rows)
    }
}

fn from_to(title: &'static str, names: &[String], flows: impl Iterator<Item = (usize, usize, f64)>) -> Sheet {
    let flows = flows.filter(|flow| flow.2 > 0.0);
    let name = |index: usize| Value::from(names[index].as_str());
    if names.len() > MOST_CHARTED {
        let rows = flows.map(|(from, to, volume)| vec![name(from), name(to), Value::Count(volume)]);
        return Sheet::new(title, &["From", "To", "Volume"]).with(rows);
    }
    let blank = |from| [vec![name(from)], vec!["".into(); names.len()]].concat();
    let mut sheet =
        Sheet::new(title, &[&["From \\ to".to_owned()], names].concat()).with((0..names.len()).map(blank));
    flows.for_each(|(from, to, volume)| sheet.rows[from][to + 1] = Value::Count(volume));
    sheet
}

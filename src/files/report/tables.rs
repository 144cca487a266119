//! The tables that all reports share.

use itertools::Itertools;

use super::{Report, Sheet, Value};
use crate::{
    model::{CellId, FlowChart, Hosts, MachineId},
    planner::Plan,
    text,
};

impl Report<'_> {
    /// Every table of the workbook but the matrix.
    pub(in crate::files) fn sheets(&self) -> Vec<Sheet> {
        let chart = FlowChart::new(&self.project.plant, self.cells());
        let plan = self
            .plan
            .into_iter()
            .flat_map(|plan| [self.purchases(plan), self.helped(plan), Self::frontier(plan)]);
        let grouping = [
            self.summary(),
            self.members(),
            self.exceptional(),
            self.cell_chart(&chart),
            self.machine_chart(&chart),
        ];
        grouping.into_iter().chain(plan).collect()
    }

    pub(super) fn headline(&self) -> String {
        let problem = &self.answer.problem;
        let counts = [
            (problem.machines, "machine"),
            (problem.parts, "part"),
            (problem.ones, "operation"),
            (self.cells().count(), "cell"),
        ];
        counts.map(|(count, noun)| text::count(count, noun)).join(", ")
    }

    fn summary(&self) -> Sheet {
        let measures = &self.answer.measures;
        let facts: [(&str, Value); 9] = [
            ("plant", self.answer.problem.name.as_str().into()),
            ("size", self.headline().into()),
            ("status", self.answer.verdict().into()),
            ("efficacy", Value::Ratio(measures.efficacy)),
            ("efficiency", Value::Ratio(measures.efficiency)),
            ("grouping index", Value::Ratio(measures.grouping_index)),
            ("exceptional elements", measures.exceptional.into()),
            ("voids", measures.voids.into()),
            ("moves", measures.moves.into()),
        ];
        let notes = self.answer.notes.iter().map(|note| ("note", note.clone()));
        let texts =
            self.plan.into_iter().flat_map(|plan| self.plan_facts(plan)).chain(notes).chain(self.settings());
        let rows = facts.into_iter().chain(texts.map(|(name, text)| (name, text.into())));
        Sheet::new("Summary", &["What", "Value"]).with(rows.map(|(name, value)| vec![name.into(), value]))
    }

    /// The cell of each machine and part, and last the command that gives them.
    pub fn assignments(&self) -> Sheet {
        let plant = &self.project.plant;
        let mut sheet = Sheet::new("Assignments", &["Kind", "Name", "Cell"]);
        let mut add = |kind: &str, name: String, cell: &str| {
            sheet.rows.push(vec![kind.into(), name.into(), cell.into()])
        };
        for cell in self.cells().iter() {
            plant.machine_names(&cell.machines).into_iter().for_each(|name| add("machine", name, &cell.name));
            plant.part_names(&cell.parts).into_iter().for_each(|name| add("part", name, &cell.name));
        }
        plant
            .machines
            .iter()
            .filter(|machine| machine.shared)
            .for_each(|machine| add("shared", machine.name.clone(), ""));
        for offer in self.plan.into_iter().flat_map(Plan::offers) {
            add("purchase", plant.machines[offer.machine].name.clone(), &self.cells()[offer.cell].name);
        }
        self.settings().into_iter().for_each(|(name, value)| add("setting", format!("{name}: {value}"), ""));
        sheet
    }

    pub(super) fn members(&self) -> Sheet {
        // A workbook's cell holds 32,767 characters; the routings list every part anyway.
        const MOST_NAMES: usize = 300;
        let plant = &self.project.plant;
        Sheet::new("Cells", &["Cell", "Its machines", "Its parts"]).with(self.cells().iter().map(|cell| {
            let lists = [plant.machine_names(&cell.machines), plant.part_names(&cell.parts)];
            let [machines, parts] = lists.map(|names| text::some_of(names, MOST_NAMES));
            vec![cell.name.as_str().into(), machines.into(), parts.into()]
        }))
    }

    /// The busiest parts first.
    pub(super) fn exceptional(&self) -> Sheet {
        let plant = &self.project.plant;
        let cells = self.cells();
        let blocks = &self.blocks;
        let hosts = Hosts::new(plant, cells);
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
            let numbers = [volume, volume * hosts.moves(plant, part, home) as f64];
            names.into_iter().map(|name| name.as_str().into()).chain(numbers.map(Value::from)).collect()
        });
        Sheet::new(
            "Exceptional elements",
            &["Part", "Lives in", "Needs", "Which is in", "Volume", "Moves of the part"],
        )
        .with(rows)
    }

    pub(super) fn cell_chart(&self, chart: &FlowChart) -> Sheet {
        let names = self.cells().iter().map(|cell| cell.name.as_str()).collect_vec();
        from_to("From-to cells", &names, |from, to| chart.between_cells[[from, to]])
    }

    fn machine_chart(&self, chart: &FlowChart) -> Sheet {
        let name = |&(machine, _): &(MachineId, CellId)| self.project.plant.machines[machine].name.as_str();
        let volumes = chart.between(&self.blocks.rows);
        from_to("From-to machines", &self.blocks.rows.iter().map(name).collect_vec(), |from, to| {
            volumes[[from, to]]
        })
    }

    pub(super) fn plan_facts(&self, plan: &Plan) -> Vec<(&'static str, String)> {
        let budget = plan.planning.budget.map_or("an unlimited budget".to_owned(), |budget| {
            format!("a budget of {}", text::amount(budget))
        });
        let [cost, before, after] = [plan.cost, plan.moves_before, plan.moves_after].map(text::amount);
        let mut facts = vec![
            ("plan", plan.verdict()),
            ("spending", format!("{cost} of {budget}, on {}", text::count(plan.offers().count(), "machine"))),
            ("moves left", format!("{after} of {before}")),
            ("limited by", plan.limit()),
        ];
        facts.extend(plan.payback().map(|periods| {
            ("payback", format!("{} periods (years, if volumes are yearly)", text::amount(periods)))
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
        let rows = plan.purchases.iter().map(|purchase| {
            let worth =
                if purchase.cost > 0.0 { (purchase.removes / purchase.cost).into() } else { "free".into() };
            let what = purchase.describe(&self.project.plant, self.cells()).into();
            vec![
                what,
                purchase.cost.into(),
                purchase.removes.into(),
                worth,
                purchase.total_cost.into(),
                purchase.moves_left.into(),
            ]
        });
        Sheet::new(
            "Purchases",
            &["Buy", "Outlay", "Moves removed", "Per unit spent", "Spent so far", "Moves left"],
        )
        .with(rows)
    }

    pub(super) fn helped(&self, plan: &Plan) -> Sheet {
        let rows = plan.parts.iter().map(|moves| {
            vec![
                self.project.plant.parts[moves.part].name.as_str().into(),
                moves.before.into(),
                moves.after.into(),
            ]
        });
        Sheet::new("Moves by part", &["Part", "Moves before", "Moves after"]).with(rows)
    }

    pub(super) fn frontier(plan: &Plan) -> Sheet {
        let rows = plan.curve[..plan.affordable].iter().map(|&(cost, moves)| vec![cost.into(), moves.into()]);
        Sheet::new("Spending curve", &["Spending", "Moves"]).with(rows)
    }
}

fn from_to(title: &'static str, names: &[&str], volume: impl Fn(usize, usize) -> f64) -> Sheet {
    let rows = names.iter().enumerate().map(|(from, &name)| {
        let volumes = (0..names.len())
            .map(|to| Some(volume(from, to)).filter(|&volume| volume > 0.0).map_or("".into(), Value::from));
        std::iter::once(name.into()).chain(volumes).collect()
    });
    Sheet::new(title, &[&["From \\ to"], names].concat()).with(rows)
}

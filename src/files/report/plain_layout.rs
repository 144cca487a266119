//! A layout as plain text.

use itertools::Itertools;

use super::{Report, Sheet, plain::facts};
use crate::{
    layout::{Area, Layout, Line},
    methods::Status,
    model::{Place, Siting},
    text,
};

const MOST_NAME: usize = 24;

impl Report<'_> {
    /// All that `layout` prints.
    pub fn layout_text(&self, layout: &Layout, columns: usize) -> String {
        let title = format!(
            "{}: {}{} on a grid of {} x {}\n",
            text::inert(&self.answer.problem.name),
            text::count(layout.lines.len(), "cell"),
            match layout.shared.len() {
                0 => String::new(),
                count => format!(" and {}", text::count(count, "shared machine")),
            },
            layout.rows,
            layout.columns
        );
        let flows = layout.flows.iter().take(5).map(|&(from, to, volume)| {
            let [from, to] =
                [from, to].map(|area| layout.area(area).0.name(&self.project.plant, self.cells()));
            format!("{} from {from} to {to}", text::whole(volume))
        });
        let ends =
            if layout.has_ends() { ", from the entry at the start to the exit at the end" } else { "" };
        let mut result = vec![
            (
                if layout.shared.is_empty() { "between cells" } else { "between places" },
                format!("travel {} (flow x places apart)", text::whole(layout.travel)),
            ),
            ("along lines", format!("travel {} (flow x length{ends})", text::whole(layout.travel_inside()))),
            ("backtracking", format!("{} against the order of a line", text::whole(layout.backtracking()))),
            ("heaviest flows", flows.collect_vec().join("; ")),
            ("status", self.layout_verdict(layout)),
        ];
        result.retain(|fact| !fact.1.is_empty());
        result.extend(self.gain_facts().into_iter().filter(|_| !self.is_today()));
        result.extend(self.layout_notes().into_iter().map(|note| ("note", note)));
        let lines = layout.lines.iter().map(|line| self.line_text(line, columns)).join("");
        [title, self.grid_text(layout, columns), lines, facts(result, columns)].join("\n")
    }

    /// What a reader of a layout should know.
    pub fn layout_notes(&self) -> Vec<String> {
        let (plant, cells) = (&self.project.plant, self.cells());
        let shared = plant
            .machines
            .iter()
            .filter(|machine| machine.shared && !self.answer.objective.weighs_lead_time())
            .map(|machine| &machine.name);
        let pinned = cells.iter().filter(|cell| cell.siting.pinned).map(|cell| &cell.name);
        let lists = [
            (text::some_of(shared, 8), "shared machines are left out"),
            (text::some_of(pinned, 8), "pinned cells keep their places"),
            (text::some_of(&self.answer.violations, 3), "the cells break constraints"),
        ];
        let remarks = [
            (
                self.solution.recipe.is_some(),
                "the file has no cells, so these are the ones that `design` forms",
            ),
            (
                self.is_today() && cells.iter().all(|cell| cell.siting == Siting::default()),
                "these are the file's own cells; for new ones, lay out what `design -o NEW.toml` writes",
            ),
            (
                cells.iter().any(|cell| cell.siting != Siting::default()),
                "of the stored layout only the pins are kept; `score -o FILE.html` reports it as it is",
            ),
            (
                plant.has_unordered_parts(),
                "parts without an operation order have no say in the order of a line",
            ),
        ];
        let lists = lists
            .into_iter()
            .filter(|list| !list.0.is_empty())
            .map(|(names, what)| format!("{what}: {names}"));
        remarks.into_iter().filter(|remark| remark.0).map(|remark| remark.1.to_owned()).chain(lists).collect()
    }

    fn layout_verdict(&self, layout: &Layout) -> String {
        if layout.status() == Status::Optimal {
            return "optimal: for these cells, every line and the grid are proven".to_owned();
        }
        let lines =
            layout.lines.iter().filter(|line| !line.proven).map(|line| self.cells()[line.cell].name.as_str());
        format!(
            "feasible: not proven for {}",
            text::some_of((!layout.proven).then_some("the grid").into_iter().chain(lines), 5)
        )
    }

    /// The cells' names in their places, or a list of them if that is too wide.
    fn grid_text(&self, layout: &Layout, columns: usize) -> String {
        let name = |area: Area| area.name(&self.project.plant, self.cells());
        let widest = layout.areas().map(|(area, _)| text::width(name(area))).max().unwrap_or(0);
        let width = (columns.saturating_sub(1) / layout.columns).saturating_sub(3).min(widest).min(MOST_NAME);
        if width < widest.min(8) {
            let row = |(area, place): (Area, Place)| {
                vec![name(area).into(), (place.row + 1).into(), (place.column + 1).into()]
            };
            return Sheet::new("Places", &["Cell", "Row", "Column"]).with(layout.areas().map(row)).aligned();
        }
        let mut names = vec![vec![""; layout.columns]; layout.rows];
        layout.areas().for_each(|(area, place)| names[place.row][place.column] = name(area));
        let rule = format!("+{}\n", format!("{}+", "-".repeat(width + 2)).repeat(layout.columns));
        let row = |names: &Vec<&str>| {
            format!("| {} |\n{rule}", names.iter().map(|name| text::pad_right(name, width)).join(" | "))
        };
        format!("{rule}{}", names.iter().map(row).join(""))
    }

    fn line_text(&self, line: &Line, columns: usize) -> String {
        let (plant, cell) = (&self.project.plant, &self.cells()[line.cell]);
        let order =
            line.machines.iter().map(|&machine| plant.copies_name(machine, cell.copies(machine))).join(" > ");
        format!(
            "{}: travel {}, backtracking {}\n  {}\n",
            text::inert(&cell.name),
            text::whole(line.travel),
            text::whole(line.backtracking),
            text::wrap(&order, columns.saturating_sub(2).max(20)).join("\n  ")
        )
    }
}

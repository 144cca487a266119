//! Reports as plain text.

use itertools::Itertools;

use super::{Report, plain_cells::CellsText};
use crate::{
    model::{Mark, Measures},
    planner::Plan,
    text,
};

/// Beyond this many entries a printed matrix is only a wall of marks.
const MOST_ENTRIES: usize = 20_000;
const MOST_NAME: usize = 16;

impl Report<'_> {
    /// The matrix, the cells and the measures, for a terminal this wide.
    pub fn text(&self, columns: usize, brief: bool) -> String {
        self.text_with(self.plan, columns, brief)
    }

    /// Without any plan that is only there for a page or a workbook.
    pub fn grouping_text(&self, columns: usize) -> String {
        self.text_with(None, columns, false)
    }

    fn text_with(&self, plan: Option<&Plan>, columns: usize, brief: bool) -> String {
        let title = self.title();
        if let Some(plan) = plan.filter(|_| brief && self.project.plant.is_flexible()) {
            let after = CellsText {
                plant: &self.project.plant,
                cells: &plan.cells,
                routing: &plan.routing,
                time: None,
            };
            return format!(
                "{title}\n{}\nAfter the plan\n\n{}",
                self.plan_text(plan, columns, true),
                after.loads(columns)
            );
        }
        let mut sections = vec![title];
        if !brief {
            sections.push(self.matrix_text(columns));
        }
        sections.push(self.cells_text(columns));
        sections.extend(
            (!self.answer.loads.is_empty() && !brief).then(|| self.cells_with_loads().loads(columns)),
        );
        sections.push(facts(self.grouping_facts(), columns));
        sections.extend(plan.map(|plan| self.plan_text(plan, columns, false)));
        sections.join("\n")
    }

    fn grouping_facts(&self) -> Vec<(&'static str, String)> {
        let answer = &self.answer;
        let method =
            self.solution.recipe.as_ref().map_or("none: the cells are as given".to_owned(), |recipe| {
                format!("{}, seed {}, {:.2} s", recipe.label(), recipe.seed, self.solution.seconds)
            });
        let measures = answer.measures.listed().into_iter().zip(Measures::MEANINGS);
        let mut facts = measures
            .map(|((name, value), (_, meaning))| (name, format!("{value} ({meaning})")))
            .collect_vec();
        facts.extend(self.gain_facts().into_iter().chain(self.time_facts()));
        facts.extend(answer.energy.map(|energy| ("energy", format!("{energy:.4}"))));
        facts.extend([("method", method), ("status", answer.verdict())]);
        facts.extend(answer.notes.iter().map(|note| ("note", note.clone())));
        facts
    }

    fn cells_text(&self, columns: usize) -> String {
        let listed = |label: &str, list: &str| {
            let lines =
                text::wrap(if list.is_empty() { "none" } else { list }, columns.saturating_sub(11).max(20));
            format!("  {label:9}{}\n", lines.join("\n           "))
        };
        let cell = |[name, machines, parts]: &[String; 3]| {
            format!("{}\n{}{}", text::inert(name), listed("machines", machines), listed("parts", parts))
        };
        self.memberships(100).iter().map(cell).collect()
    }

    /// Part names run downwards. A matrix wider than the terminal is printed in strips.
    fn matrix_text(&self, columns: usize) -> String {
        let (plant, blocks) = (&self.project.plant, &self.blocks);
        if blocks.rows.len() * blocks.columns.len() > MOST_ENTRIES {
            return "The matrix is too large to print; see it in the workbench, or with -o FILE.html\n"
                .to_owned();
        }
        let machines =
            blocks.rows.iter().map(|row| text::shorten(&plant.machines[row.0].name, MOST_NAME)).collect_vec();
        let margin = machines.iter().map(|name| text::width(name)).max().unwrap_or(0);
        let parts = blocks
            .columns
            .iter()
            .map(|column| text::shorten(&plant.parts[column.0].name, MOST_NAME).chars().collect_vec())
            .collect_vec();
        let mut strips: Vec<Vec<Option<usize>>> = vec![Vec::new()];
        for column in 0..parts.len() {
            let is_full = strips.last().is_some_and(|strip| margin + 2 * strip.len() + 5 > columns.max(40));
            strips.extend(is_full.then(Vec::new));
            let Some(strip) = strips.last_mut() else { continue };
            let starts_cell = !strip.is_empty() && blocks.columns[column].1 != blocks.columns[column - 1].1;
            strip.extend(starts_cell.then_some(None).into_iter().chain([Some(column)]));
        }
        let mut lines = Vec::new();
        for strip in &strips {
            let line = |label: &str, slot: &dyn Fn(Option<usize>) -> String| {
                format!(
                    "{} {}",
                    text::pad_right(label, margin),
                    strip.iter().map(|&column| slot(column)).join("")
                )
                .trim_end()
                .to_owned()
            };
            for depth in
                (1..=strip.iter().flatten().map(|&column| parts[column].len()).max().unwrap_or(0)).rev()
            {
                let letter =
                    |column: usize| parts[column].len().checked_sub(depth).map(|index| parts[column][index]);
                lines.push(line("", &|column| {
                    text::pad_left(&column.and_then(letter).unwrap_or(' ').to_string(), 2)
                }));
            }
            for (row, name) in machines.iter().enumerate() {
                if row == 0 || blocks.rows[row].1 != blocks.rows[row - 1].1 {
                    lines.push(line("", &|column| if column.is_some() { "--" } else { "-+" }.to_owned()));
                }
                lines.push(line(name, &|column| {
                    format!(" {}", column.map_or('|', |column| glyph(blocks.mark(row, column))))
                }));
            }
            lines.push(String::new());
        }
        lines.join("\n") + "\n# operation   . void   X exceptional element\n"
    }
}

fn glyph(mark: Mark) -> char {
    match mark {
        Mark::Inside => '#',
        Mark::Void => '.',
        Mark::Exceptional => 'X',
        Mark::Blank => ' ',
    }
}

/// Names and their values, which wrap under themselves.
pub(super) fn facts(facts: Vec<(&str, String)>, columns: usize) -> String {
    let margin = facts.iter().map(|fact| fact.0.len()).max().unwrap_or(0) + 2;
    let rows = facts.into_iter().flat_map(|(name, value)| {
        let names = std::iter::once(name).chain(std::iter::repeat(""));
        names
            .zip(text::wrap(&value, columns.saturating_sub(margin).max(30)))
            .map(|(name, line)| vec![name.to_owned(), line])
    });
    text::table(&rows.collect_vec(), |_| false)
}

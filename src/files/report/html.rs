//! One self-contained, printable page.

use itertools::Itertools;

use super::{Report, Sheet, charts::spending_svg};
use crate::{model::FlowChart, text};

/// Longer tables belong in the workbook.
const MOST_ROWS: usize = 500;
/// A matrix with more is shrunk to the page's width.
const FITTING_PARTS: usize = 50;
const MOST_CHART_CELLS: usize = 24;

/// Text that stays text in HTML and SVG, also inside an attribute.
pub(super) fn escape(text: &str) -> String {
    quick_xml::escape::escape(text::inert(text)).into_owned()
}

fn table(sheet: &Sheet) -> String {
    let classes = (0..sheet.header.len())
        .map(|column| if sheet.is_numeric(column) { " class=n" } else { "" })
        .collect_vec();
    let row = |tag: &str, fields: Vec<String>| {
        let fields = fields
            .iter()
            .zip(&classes)
            .map(|(field, class)| format!("<{tag}{class}>{}</{tag}>", escape(field)));
        format!("<tr>{}</tr>\n", fields.format(""))
    };
    let body = sheet
        .rows
        .iter()
        .take(MOST_ROWS)
        .map(|values| row("td", values.iter().map(|value| value.shown()).collect()))
        .join("");
    let more = sheet
        .rows
        .len()
        .checked_sub(MOST_ROWS + 1)
        .map(|more| remark(&format!("{} more are in the workbook.", more + 1)));
    if body.is_empty() {
        return remark("None.");
    }
    format!(
        "<table><thead>{}</thead>\n{body}</table>{}",
        row("th", sheet.header.clone()),
        more.unwrap_or_default()
    )
}

fn remark(words: &str) -> String {
    format!("<p class=remark>{}</p>", escape(words))
}

fn definitions(tag: &str, facts: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let items = facts
        .into_iter()
        .map(|(name, value)| format!("<div><dt>{name}</dt><dd>{}</dd></div>", escape(&value)));
    format!("<dl class={tag}>{}</dl>", items.format("\n"))
}

impl Report<'_> {
    pub(in crate::files) fn html(&self) -> String {
        let answer = &self.answer;
        let chart = FlowChart::new(&self.project.plant, self.cells());
        let mut sections: Vec<(&str, String)> = Vec::new();
        let legend = remark(
            "A square is an operation inside its cell; a red cross is an exceptional element; a blank inside a block is a void.",
        );
        let zoom = if self.blocks.columns.len() > FITTING_PARTS {
            "<label class=zoom><input type=checkbox> Show the matrix at full size</label>"
        } else {
            ""
        };
        sections.push((
            "Cells and part families",
            format!("{zoom}<figure>{}</figure>{legend}{}", self.matrix_svg(), table(&self.members())),
        ));
        if let Some(plan) = self.plan {
            let facts = definitions("facts", self.plan_facts(plan));
            let purchases = table(&self.purchases(plan));
            let reading = remark("The fewest moves found for each spending; the dot is this plan.");
            sections.push((
                "What to buy",
                format!("{facts}{purchases}<figure>{}</figure>{reading}", spending_svg(plan)),
            ));
        }
        let from_to = if self.cells().len() <= MOST_CHART_CELLS {
            table(&self.cell_chart(&chart))
        } else {
            String::new()
        };
        let reading = remark("The heaviest flows before any purchase, in units moved.");
        sections.push((
            "Flows between cells",
            format!("<figure>{}</figure>{reading}{from_to}", self.flow_svg(&chart)),
        ));
        sections.push(("Exceptional elements", table(&self.exceptional())));
        sections.extend(
            self.plan.map(|plan| ("Moves by part, before and after buying", table(&self.helped(plan)))),
        );
        sections.push(("How to reproduce this", definitions("facts", self.settings())));
        let sections = sections
            .iter()
            .map(|(title, body)| format!("<section><h2>{title}</h2>\n{body}</section>"))
            .join("\n");
        let name = escape(&answer.problem.name);
        let style = include_str!("report.css");
        let status = format!("{}. Status {}.", self.headline(), answer.verdict());
        let status = escape(&status);
        let measures = definitions("measures", answer.measures.listed());
        let notes = answer.notes.iter().map(|note| remark(&format!("Note: {note}."))).join("");
        format!(
            "<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\n\
             <title>{name}: cell formation</title>\n<style>\n{style}</style>\n\
             <h1>{name}</h1><p>{status}</p>\n{measures}{notes}\n{sections}\n</html>\n"
        )
    }
}

//! One self-contained, printable document: a page for a manager, one for each cell, and the details.

use itertools::Itertools;

use super::{
    Report,
    charts::spending_svg,
    markup::{definitions, escape, figure, page, remark, section, short_table, table},
    proposal::Proposal,
};
use crate::{
    error::Result,
    layout::{Area, Line},
    model::Measures,
    text,
};

/// A matrix with more is shrunk to the page's width.
const FITTING_PARTS: usize = 50;
/// With more, the matrix is drawn as its density.
const MOST_MATRIX_PARTS: usize = 5_000;

const MOST_CELL_PAGES: usize = 60;
/// These keep a cell's page to one sheet of paper.
const MOST_CELL_FLOWS: usize = 4;
const MOST_CELL_ROWS: usize = 14;

impl Report<'_> {
    pub(in crate::files) fn html(&self) -> Result<String> {
        let proposal = self.proposal()?;

        let is_cell = |line: &&Line| !proposal.proposed.cells.is_department(&self.project.plant, line.cell);
        let cells = proposal
            .layout
            .lines
            .iter()
            .filter(is_cell)
            .take(MOST_CELL_PAGES)
            .map(|line| cell_page(&proposal, line));
        let floor = [
            format!("<figure class=floor>{}</figure>\n", proposal.floor_svg()),
            section("The order of building", &table(&self.order_of_building(&proposal))),
            section("Machines to move", &table(&self.machines_to_move(&proposal))),
        ];
        let pages = [
            self.first_page(&proposal),
            page("floor-plan", "The floor", &floor),
            cells.collect(),
            self.details(&proposal),
        ];
        Ok(self.document(&pages.concat()))
    }

    pub(in crate::files) fn first_page_alone(&self) -> Result<String> {
        Ok(self.document(&self.first_page(&self.proposal()?)))
    }

    fn document(&self, pages: &str) -> String {
        format!(
            "<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\n\
 <title>{}: cell formation</title>\n<style>\n{}</style>\n{pages}</html>\n",
            escape(&self.answer.problem.name),
            include_str!("report.css"),
        )
    }

    fn details(&self, proposal: &Proposal) -> String {
        let answer = &self.answer;
        let mut body = vec![
            format!("<p>{}</p>\n", escape(&format!("{}. Status {}.", self.headline(), answer.verdict()))),
            definitions("measures", answer.measures.listed()),
            remark(&Measures::legend()),
            answer.notes.iter().map(|note| remark(&format!("Note: {note}."))).join(""),
        ];
        if !answer.choices.is_empty() {
            let choices =
                answer.choices.iter().map(|choice| remark(&format!("{}: {}.", choice.what, choice.why)));
            body.push(section("Why these cells", &choices.collect::<String>()));
        }
        body.push(section(
            "Today and the proposal",
            &table(&proposal.comparison(self.project.planning.move_cost, false)),
        ));
        body.push(section("All cells", &table(&proposal.floor())));
        if proposal.proposed.shared_loads().next().is_some() {
            body.push(section(
                "Shared machines",
                &table(&proposal.loads(proposal.proposed.shared_loads()).without_first()),
            ));
        }
        body.push(section("Flows between cells", &table(&proposal.flows(|_| true))));
        body.push(section("Cells and part families", &(self.matrix_figure() + &table(&self.members(300)))));
        body.push(section("Exceptional elements", &table(&self.exceptional())));
        if let Some(plan) = self.plan {
            let facts = definitions("facts", self.plan_facts(plan));
            let purchases = table(&self.purchases(plan));
            let reading =
                remark("The moves left by the best plan found for each spending; the dot is this plan.");
            body.push(section(
                "What to buy",
                &format!("{facts}{purchases}<figure>{}</figure>{reading}", spending_svg(plan)),
            ));
            body.push(section("Moves by part, before and after buying", &table(&self.helped(plan))));
        }
        body.push(section("How to reproduce this", &definitions("facts", self.settings())));
        page("details", "Details for the engineer", &body)
    }

    fn matrix_figure(&self) -> String {
        let parts = self.blocks.columns.len();
        if parts > MOST_MATRIX_PARTS {
            let legend = "Machines run down and parts across, in cell order; the darker, the more operations. The .svg \
                          of `score` and the workbook have each one.";
            return format!("<figure>{}</figure>{}", self.density_svg(), remark(legend));
        }
        let legend = "A square is an operation inside its cell; a red cross is an exceptional element; a blank inside a block is a void.";
        let zoom = (parts > FITTING_PARTS)
            .then_some("<label class=zoom><input type=checkbox> Show the matrix at full size</label>");
        format!("{}<figure>{}</figure>{}", zoom.unwrap_or_default(), self.matrix_svg(), remark(legend))
    }
}

fn cell_page(proposal: &Proposal, line: &Line) -> String {
    let survey = &proposal.proposed;
    let cell = &survey.cells[line.cell];
    let (volume, inside) = survey.routing.volume_inside(survey.plant, cell.parts.iter().copied());
    let facts = [
        ("machines", cell.machines.len().to_string()),
        ("parts", figure(survey.routing.family(&survey.cells, Some(line.cell)).len() as f64)),
        ("pieces", figure(volume)),
        (
            "of these, made here alone",
            if volume > 0.0 { text::percent(inside / volume) } else { "none".to_owned() },
        ),
        ("place", format!("row {}, column {}", line.place.row + 1, line.place.column + 1)),
    ];
    let reading = if line.flows.is_empty() {
        "No piece goes straight from one of these machines to another, so their order is free.".to_owned()
    } else {
        format!(
            "The order gives the least travel, forward or back. Blue arcs are pieces going forward; red arcs go back, {} times in all. Of many arcs, only the heaviest are drawn.",
            figure(line.backtracking)
        )
    };
    let flows = proposal.flows(|other| other == Area::Cell(line.cell));
    // A cell's tables share one sheet.
    let part_rows =
        MOST_CELL_ROWS.saturating_sub(line.machines.len() + flows.rows.len().min(MOST_CELL_FLOWS)).max(5);
    let body = [
        definitions("measures", facts),
        proposal.services[line.cell].iter().map(|words| remark(&text::sentence(words))).collect(),
        section("Which orders belong here", &format!("<p>{}</p>", escape(&proposal.rule(line.cell)))),
        section("Line", &format!("<figure>{}</figure>{}", proposal.line_svg(line), remark(&reading))),
        section("Loads", &table(&proposal.loads(survey.loads_of(line)).without_first())),
        section("To and from other cells", &short_table(&flows, MOST_CELL_FLOWS)),
        section(
            "Parts, the largest first",
            &short_table(&proposal.paths([Some(line.cell)].into_iter()).without_first(), part_rows),
        ),
    ];
    page("cell", &cell.name, &body)
}

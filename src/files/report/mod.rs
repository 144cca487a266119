//! A result for someone without the workbench: as text, page, picture or workbook.

mod case;
mod charts;
mod command;
mod conversion;
mod first_page;
mod html;
mod markup;
mod plain;
mod plain_cells;
mod plain_design;
mod plain_layout;
mod plain_plan;
mod plain_time;
mod proposal;
mod sheet;
mod sketch;
mod tables;
#[cfg(test)]
mod tests;
mod xlsx;

use std::{sync::OnceLock, time::Duration};

pub(crate) use sheet::{Sheet, Value};
pub(super) use xlsx::workbook;

use crate::{
    answer::Answer,
    design::{BuildOrder, Unseen, unseen},
    error::Result,
    layout::Layout,
    lead_time::{Effort, Lack, LeadTimes},
    methods::{Control, Solution},
    model::{Blocks, Cells, Problem},
    planner::Plan,
    project::{Appraisal, Project, Today},
};

/// A fill for each cell in turn, light enough to print on.
const CELL_COLOURS: [u32; 8] =
    [0xbcd7f0, 0xc5e5c0, 0xfbe3a8, 0xd9cdee, 0xb8e6e2, 0xf6cfe0, 0xe3dcc8, 0xd5dbe3];
const EXCEPTIONAL_COLOUR: u32 = 0xc62828;
/// For trying a design on unseen orders, which on a large plant would take longer than the design did.
const UNSEEN_LIMIT: Duration = Duration::from_secs(5);
const INK: u32 = 0x1f2d3d;

pub(crate) struct Report<'a> {
    pub(super) project: &'a Project,
    problem: &'a Problem,
    solution: &'a Solution,
    plan: Option<&'a Plan>,
    /// The plan was asked for, so its purchases are part of the proposal.
    buys: bool,
    /// The subject of the report, if that is a layout.
    layout: Option<&'a Layout>,
    control: Control,
    pub answer: Answer,
    today: Today,
    /// Of the proposal. A page or a workbook simulates it if nothing else has.
    lead_times: OnceLock<Result<LeadTimes, Lack>>,
    /// Likewise.
    build_order: OnceLock<BuildOrder>,
    blocks: Blocks,
    /// The command that gives it, if one does.
    command: Option<String>,
}

impl<'a> Report<'a> {
    pub fn new(
        project: &'a Project,
        problem: &'a Problem,
        solution: &'a Solution,
        plan: Option<&'a Plan>,
    ) -> Self {
        Self::of(project, problem, solution, plan, project.appraise(problem, solution, None))
    }

    pub fn of(
        project: &'a Project,
        problem: &'a Problem,
        solution: &'a Solution,
        plan: Option<&'a Plan>,
        appraisal: Appraisal,
    ) -> Self {
        let Appraisal { answer, today, lead_times, build_order } = appraisal;
        let blocks = Blocks::new(&project.plant, &solution.cells);
        Self {
            project,
            problem,
            solution,
            plan,
            buys: false,
            layout: None,
            control: Control::default(),
            answer,
            today,
            lead_times: lead_times.map_or_else(OnceLock::new, OnceLock::from),
            build_order: build_order.map_or_else(OnceLock::new, OnceLock::from),
            blocks,
            command: None,
        }
    }

    /// With the plan's purchases on the floor, instead of beside it as an option.
    pub fn of_plan(self) -> Self {
        let has_changed = self.plan.is_some_and(|plan| !plan.purchases.is_empty());
        Self { buys: true, lead_times: if has_changed { OnceLock::new() } else { self.lead_times }, ..self }
    }

    /// About this layout of the cells: its picture is the floor, and its table and text are the lines.
    pub fn of_layout(self, layout: &'a Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    pub fn given_by(self, command: String) -> Self {
        Self { command: Some(command), ..self }
    }

    /// Cancelled by `control` while it lays out the floor.
    pub fn under(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// Tries a design on unseen orders. That takes as long again, so it is only for a page or a workbook.
    pub fn add_unseen(&mut self) {
        self.answer.unseen = self.unseen();
    }

    fn unseen(&self) -> Option<Unseen> {
        let control = self.control.within(UNSEEN_LIMIT);
        self.answer.unseen.or_else(|| {
            unseen(self.problem, &self.today.baseline.cells, self.cells(), self.project.seed(), &control)
        })
    }

    fn lead_times(&self, proposal: &Solution) -> &Result<LeadTimes, Lack> {
        self.lead_times.get_or_init(|| {
            self.today.lead_times(
                &self.project.plant,
                proposal,
                (Effort::Brief, self.project.seed()),
                &self.control,
            )
        })
    }

    fn build_order(&self, proposal: &Solution) -> &BuildOrder {
        self.build_order.get_or_init(|| {
            let time = self.lead_times(proposal).as_ref().ok().map(|times| &times.proposed);
            BuildOrder::new(
                self.problem,
                &self.today.baseline.cells,
                (proposal, time),
                self.project.seed(),
                &self.control,
            )
        })
    }

    pub(super) fn svg(&self) -> Result<String> {
        Ok(if self.layout.is_some() { self.proposal()?.floor_svg() } else { self.matrix_svg() })
    }

    pub(super) fn whole_text(&self) -> String {
        self.layout
            .map_or_else(|| self.text(usize::MAX, false), |layout| self.layout_text(layout, usize::MAX))
    }

    /// The cells before any purchase.
    pub(super) fn cells(&self) -> &Cells {
        &self.solution.cells
    }

    /// The project with this result as its cells. Other cells that it had become a snapshot.
    pub(super) fn saved(&self) -> Project {
        let mut project = self.project.clone();
        match self.plan {
            Some(plan) => project.apply_plan(plan),
            None => {
                drop(project.replace_cells(
                    Some(self.cells().clone()),
                    self.solution.recipe.is_some() || project.formed,
                ))
            }
        }
        if let (Some(layout), Some(cells)) = (self.layout, &mut project.cells) {
            layout.store(cells);
        }
        if let Some(recipe) = &self.solution.recipe {
            project.settings = recipe.settings().over(&project.settings);
        }
        project
    }
}

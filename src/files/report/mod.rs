//! A result for someone without the workbench: as text, page, picture or workbook.

mod case;
mod charts;
mod html;
mod markup;
mod plain;
mod plain_cells;
mod plain_design;
mod plain_layout;
mod plain_plan;
mod proposal;
mod sheet;
mod sketch;
mod tables;
#[cfg(test)]
mod tests;
mod xlsx;

use itertools::Itertools;

pub(crate) use sheet::{Sheet, Value};
pub(super) use xlsx::workbook;

use crate::{
    answer::Answer,
    error::Result,
    layout::Layout,
    methods::{Control, Solution},
    model::{Blocks, Cells, Limit, MachineId, Problem},
    planner::{Plan, Planning},
    project::{Baseline, Project},
};

/// A fill for each cell in turn, light enough to print on.
const CELL_COLOURS: [u32; 8] =
    [0xbcd7f0, 0xc5e5c0, 0xfbe3a8, 0xd9cdee, 0xb8e6e2, 0xf6cfe0, 0xe3dcc8, 0xd5dbe3];
const EXCEPTIONAL_COLOUR: u32 = 0xc62828;
const INK: u32 = 0x1f2d3d;

pub(crate) struct Report<'a> {
    pub(super) project: &'a Project,
    solution: &'a Solution,
    plan: Option<&'a Plan>,
    /// The plan was asked for, so its purchases are part of the proposal.
    buys: bool,
    /// The subject of the report, if that is a layout.
    layout: Option<&'a Layout>,
    control: Control,
    pub answer: Answer,
    baseline: Baseline,
    blocks: Blocks,
    /// The input as a command names it, with any flags that it needs to be read.
    source: &'a str,
}

impl<'a> Report<'a> {
    pub fn new(
        project: &'a Project,
        problem: &Problem,
        solution: &'a Solution,
        plan: Option<&'a Plan>,
        source: &'a str,
    ) -> Self {
        let answer = project.answer(problem, solution);
        let blocks = Blocks::new(&project.plant, &solution.cells);
        Self {
            project,
            solution,
            plan,
            buys: false,
            layout: None,
            control: Control::default(),
            answer,
            baseline: project.baseline(),
            blocks,
            source,
        }
    }

    /// With the plan's purchases on the floor, instead of beside it as an option.
    pub fn of_plan(self) -> Self {
        Self { buys: true, ..self }
    }

    /// About this layout of the cells: its picture is the floor, and its table and text are the lines.
    pub fn of_layout(self, layout: &'a Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Cancelled by `control` while it lays out the floor.
    pub fn under(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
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

    /// The command that gives this result again.
    fn command(&self) -> String {
        let plant = &self.project.plant;
        let constraints = &self.project.constraints;
        let mut flags: Vec<(String, String)> = Vec::new();
        let mut flag = |name: &str, value: String| flags.push((name.replace('_', "-"), value));
        if let Some(recipe) = &self.solution.recipe {
            flag("method", recipe.info().name.to_owned());
            recipe.params.iter().for_each(|(name, value)| flag("set", format!("{name}={value}")));
            flag("seed", recipe.seed.to_string());
            flag("time-limit", recipe.time_limit.as_secs_f64().to_string());
        }
        flag("objective", self.answer.objective.name().to_owned());
        Limit::ALL
            .into_iter()
            .filter_map(|limit| Some((limit, limit.of(constraints)?)))
            .for_each(|(limit, value)| flag(limit.name(), value.to_string()));
        let shared = plant.machines.indices().filter(|&machine| plant.machines[machine].shared).collect_vec();
        let shared: &[Vec<MachineId>] = &[shared];
        for (name, lists) in
            [("together", &constraints.together[..]), ("apart", &constraints.apart), ("shared", shared)]
        {
            lists
                .iter()
                .filter(|list| !list.is_empty())
                .for_each(|list| flag(name, plant.machine_names(list).join(",")));
        }
        let switches =
            [(constraints.allow_residual, " --allow-residual"), (self.answer.improved, " --improve")];
        let switches = switches.iter().filter(|switch| switch.0).map(|switch| switch.1).join("");
        let flags = flags
            .iter()
            .map(|(name, value)| format!(" --{name} {}", crate::text::shell_word(value)))
            .join("");
        let verb = if self.solution.recipe.is_some() { "solve" } else { "score" };
        format!("cellform {verb} {}{flags}{switches}", self.source)
    }

    /// What produced this result, as names and values.
    fn settings(&self) -> Vec<(&'static str, String)> {
        let mut settings =
            vec![("cellform", env!("CARGO_PKG_VERSION").to_owned()), ("command", self.command())];
        if let Some(plan) = self.plan {
            let Planning { budget, move_cost, relocation_cost, keep, regroup, .. } = plan.planning;
            let amounts =
                [("budget", budget), ("move-cost", move_cost), ("relocation-cost", relocation_cost)];
            let amounts =
                amounts.into_iter().filter_map(|(name, amount)| Some(format!(" --{name} {}", amount?)));
            let keep = keep.map(|keep| format!(" --keep {}", crate::text::choice(&keep)));
            let flags = amounts.chain(keep).chain(regroup.then(|| " --regroup".to_owned())).join("");
            settings.push((
                "plan for these cells",
                format!("--method {}{flags}", plan.planning.method.unwrap_or_default().name()),
            ));
        }
        settings
            .extend(self.layout.map(|layout| ("layout of these cells", format!("--rows {}", layout.rows))));
        settings
    }
}

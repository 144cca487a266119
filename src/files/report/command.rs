//! The command that gives a result of the workbench again.

use itertools::Itertools;

use super::Report;
use crate::{
    methods::Settings,
    model::{Cell, MachineId},
    planner::{Plan, Planning},
    project::{Options, Project},
    text,
};

/// Where a plan or a layout finds the cells that a first command forms.
const CELLS_FILE: &str = "cells.toml";

impl Report<'_> {
    /// With the command that gives it from `source`, the words that open the project `on_file`. It gets none if
    /// flags cannot say all that has changed since.
    pub fn reproduced_from(self, source: &str, on_file: &Project) -> Self {
        Self { command: self.command_from(source, on_file), ..self }
    }

    fn command_from(&self, source: &str, on_file: &Project) -> Option<String> {
        let options = Options::of(self.project, self.solution.recipe.as_ref());
        let mut flagged = on_file.clone();
        options.apply(&mut flagged, &Settings::default()).ok()?;
        let facts =
            |project: &Project| (project.plant.clone(), project.constraints.clone(), project.baseline());
        (facts(&flagged) == facts(self.project)).then_some(())?;
        let is_on_file = flagged.cells.as_ref() == Some(self.cells());
        let next = match (self.plan.filter(|_| self.buys), self.layout) {
            (Some(plan), _) => {
                let amounts =
                    |planning: &Planning| [planning.budget, planning.move_cost, planning.relocation_cost];
                let mut pairs = amounts(&on_file.planning).into_iter().zip(amounts(&plan.planning));
                let is_plain = |(cell, number): (&Cell, usize)| {
                    cell.space.is_none()
                        && (cell.name == format!("Cell {number}")
                            || cell.forced.len() + cell.forbidden.len() == 0)
                };
                let has_flags = pairs.all(|(stored, now)| stored.is_none() || now.is_some())
                    && (is_on_file || self.cells().iter().zip(1..).all(is_plain));
                Some(("plan", has_flags.then(|| self.plan_flags(plan))?))
            }
            (None, Some(layout)) => Some(("layout", format!(" --rows {}", layout.rows))),
            (None, None) => None,
        };
        let solve = format!("cellform solve {source}{}", options.flags());
        match next {
            None if self.solution.recipe.is_some() => Some(solve),
            Some((verb, flags)) if self.solution.recipe.is_some() => {
                Some(format!("{solve} -o {CELLS_FILE} && cellform {verb} {CELLS_FILE}{flags}"))
            }
            next => {
                let (verb, flags) = next.unwrap_or(("score", String::new()));
                let regroups = self.buys && self.plan.is_some_and(|plan| plan.planning.regroup);
                (is_on_file || regroups)
                    .then(|| format!("cellform {verb} {source}{}{flags}", options.flags()))
            }
        }
    }

    fn plan_flags(&self, plan: &Plan) -> String {
        let Planning { budget, move_cost, relocation_cost, keep, regroup, method } = plan.planning;
        let amounts = [("budget", budget), ("move-cost", move_cost), ("relocation-cost", relocation_cost)];
        let amounts = amounts.map(|(name, amount)| amount.map(|amount| text::flag(name, amount)));
        let choices = [
            method.map(|method| text::flag("method", method.name())),
            keep.map(|keep| text::flag("keep", text::choice(&keep))),
            regroup.then(|| " --regroup".to_owned()),
            plan.seed.filter(|_| self.solution.recipe.is_some()).map(|seed| text::flag("seed", seed)),
        ];
        let wishes = self.cells().iter().filter(|_| !regroup).flat_map(|cell| {
            let wish = move |name: &str, machine: &MachineId| {
                text::flag(name, format!("{}={}", self.project.plant.machines[*machine].name, cell.name))
            };
            let forced = cell.forced.iter().map(move |machine| wish("force", machine));
            forced.chain(cell.forbidden.iter().map(move |machine| wish("forbid", machine)))
        });
        choices.into_iter().chain(amounts).flatten().chain(wishes).join("")
    }

    /// What produced this result, as names and values.
    pub(super) fn settings(&self) -> Vec<(&'static str, String)> {
        let unsaved = "none gives this: save the project, and write the report again";
        let aside = self.plan.filter(|_| !self.buys).map(|plan| self.plan_flags(plan));
        let aside = aside.map(|flags| ("the purchases beside it", format!("plan on these cells{flags}")));
        let command = self.command.clone().unwrap_or(unsaved.to_owned());
        [("cellform", env!("CARGO_PKG_VERSION").to_owned()), ("command", command)]
            .into_iter()
            .chain(aside)
            .collect()
    }
}

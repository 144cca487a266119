//! Choices for one run, from flags or from a program.

use super::Project;
use crate::{
    error::{Result, bad_input},
    methods::Settings,
    model::{MachineId, Objective},
};

/// How to form cells. What is left unset comes from the project, or else is the default.
///
/// Each field is the command-line flag of the same name.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// `exact`, `search`, `art1`, `glvq`, `som`, `hopfield` or `roc`.
    pub method: Option<String>,
    /// What a grouping is judged by.
    pub objective: Option<Objective>,
    /// The method's parameters, each as `NAME=VALUE`.
    pub set: Vec<String>,
    /// The seed of the random numbers.
    pub seed: Option<u64>,
    /// In seconds.
    pub time_limit: Option<f64>,
    /// Whether local search follows the method.
    pub improve: bool,
    /// Exactly this many cells.
    pub cells: Option<usize>,
    /// At most this many cells.
    pub max_cells: Option<usize>,
    /// The fewest machines in a cell.
    pub min_machines: Option<usize>,
    /// The most machines in a cell.
    pub max_machines: Option<usize>,
    /// Lists such as `A,B` of machines that share a cell.
    pub together: Vec<String>,
    /// Lists such as `A,B,C` of machines of which no two share a cell.
    pub apart: Vec<String>,
    /// Lists of machines that serve the whole plant and are left out of cells.
    pub shared: Vec<String>,
    /// Whether a cell may have no machines or no parts.
    pub allow_residual: bool,
}

impl Options {
    /// Lays these over the project's choices, and those over the user's `defaults`.
    pub(crate) fn apply(&self, project: &mut Project, defaults: &Settings) -> Result<()> {
        let chosen = Settings {
            method: self.method.clone(),
            objective: self.objective,
            seed: self.seed,
            time_limit: self.time_limit,
            improve: self.improve.then_some(true),
            ..Settings::default()
        };
        project.settings = chosen.over(&project.settings).over(defaults);
        let info = project.settings.recipe()?.info();
        for setting in &self.set {
            let (name, value) =
                setting.split_once('=').ok_or_else(|| bad_input!("--set {setting}: write NAME=VALUE"))?;
            let param = info.param(name.trim())?;
            project.settings.set_param(info, param, param.parse(value)?);
        }
        let lists = |flag: &str, lists: &[String]| -> Result<Vec<Vec<MachineId>>> {
            let listed = |list: &String| project.plant.machines_listed(list).map_err(|error| error.at(flag));
            lists.iter().map(listed).collect()
        };
        let together = lists("--together", &self.together)?;
        let apart = lists("--apart", &self.apart)?;
        let shared = lists("--shared", &self.shared)?;
        let constraints = &mut project.constraints;
        // Either count replaces both of the file's, which would otherwise contradict it.
        if self.cells.or(self.max_cells).is_some() {
            (constraints.cells, constraints.max_cells) = (self.cells, self.max_cells);
        }
        constraints.min_machines = self.min_machines.or(constraints.min_machines);
        constraints.max_machines = self.max_machines.or(constraints.max_machines);
        constraints.allow_residual |= self.allow_residual;
        for (given, stored) in [(together, &mut constraints.together), (apart, &mut constraints.apart)] {
            if !given.is_empty() {
                *stored = given;
            }
        }
        shared.into_iter().flatten().for_each(|machine| project.set_shared(machine, true));
        project.constraints.check()
    }
}

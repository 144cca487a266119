//! Choices for one run, from flags or from a program.

use super::Project;
use crate::{
    error::{Result, bad_input},
    methods::{Control, Settings},
    model::{MachineId, Objective, Pool, check_count},
    study, text,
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
    /// Whether to find the best values for the method's parameters that `set` leaves open.
    pub tune: bool,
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
    /// Pools such as `Lathe=L1,L2,L3` of machines that are one type, or `auto` for those that the names suggest.
    /// The other options name the pools, not their members.
    pub alike: Vec<String>,
    /// The copies owned, each as `MACHINE=NUMBER`.
    pub count: Vec<String>,
    /// The hours of every machine, in the period that volumes are given for.
    pub hours: Option<f64>,
    /// The share of those hours that may be planned.
    pub utilisation: Option<f64>,
}

impl Options {
    /// Lays these over the project's choices, and those over the user's `defaults`. Returns what tuning chose.
    pub(crate) fn apply(&self, project: &mut Project, defaults: &Settings) -> Result<Option<String>> {
        project.with_departments_following(|project| self.apply_capacity(project))?;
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
        project.constraints.check()?;
        self.tune.then(|| self.tune_method(project).map_err(|error| error.at("--tune"))).transpose()
    }

    fn tune_method(&self, project: &mut Project) -> Result<String> {
        let fixed: Vec<&str> =
            self.set.iter().filter_map(|typed| Some(typed.split_once('=')?.0.trim())).collect();
        let recipe = project.settings.recipe()?;
        let tuned = study::tune(&project.problem(&recipe)?, &recipe, &fixed, &Control::default())?;
        project.settings = tuned.recipe.settings().over(&project.settings);
        Ok(tuned.words())
    }

    fn apply_capacity(&self, project: &mut Project) -> Result<()> {
        let (auto, given): (Vec<&String>, Vec<&String>) =
            self.alike.iter().partition(|typed| *typed == "auto");
        let pools =
            given.iter().map(|typed| Pool::parse(&project.plant, typed)).collect::<Result<Vec<Pool>>>();
        let pooled = pools.and_then(|mut pools| {
            let is_free = |pool: &Pool| {
                pools.iter().all(|own| own.machines.iter().all(|id| !pool.machines.contains(id)))
            };
            let suggested = auto.first().map(|_| Pool::suggested(&project.plant)).unwrap_or_default();
            pools.extend(suggested.into_iter().filter(is_free).collect::<Vec<Pool>>());
            if pools.is_empty() { Ok(()) } else { project.pool(&pools) }
        });
        pooled.map_err(|error| error.at("--alike"))?;
        for typed in &self.count {
            let mut set = || {
                let (name, count) =
                    typed.rsplit_once('=').ok_or_else(|| bad_input!("write MACHINE=NUMBER"))?;
                let count = count.trim().parse().map_err(|_| bad_input!("\"{count}\" is no number"))?;
                project.set_count(project.plant.machine_named(name.trim())?, check_count(count)?)
            };
            set().map_err(|error| error.at(format_args!("--count {typed}")))?;
        }
        if self.hours.or(self.utilisation).is_some() {
            let plant = project.plant_mut();
            plant.capacity.hours = self.hours.or(plant.capacity.hours);
            plant
                .machines
                .iter_mut()
                .filter(|_| self.hours.is_some())
                .for_each(|machine| machine.hours = None);
            plant.capacity.utilisation = self.utilisation.or(plant.capacity.utilisation);
            plant.capacity.check()?;
        }
        Ok(())
    }

    /// The flags that change the plant itself, as they would be typed again.
    pub(crate) fn plant_flags(&self) -> String {
        let lists = [("alike", &self.alike), ("count", &self.count)];
        let listed = lists
            .into_iter()
            .flat_map(|(flag, values)| values.iter().map(move |value| (flag, value.clone())));
        let numbers = [("hours", self.hours), ("utilisation", self.utilisation)];
        let numbers = numbers.into_iter().filter_map(|(flag, value)| Some((flag, value?.to_string())));
        listed.chain(numbers).map(|(flag, value)| format!(" --{flag} {}", text::shell_word(&value))).collect()
    }
}

//! Choices for one run, from flags or from a program.

use serde::Serialize;
use serde_json::Value;

use super::Project;
use crate::{
    error::{Result, bad_input},
    methods::{Control, Recipe, Settings},
    model::{LeadTimeKey, MachineId, Objective, Pool, check_count},
    study, text,
};

/// How to form cells. What is left unset comes from the project, or else is the default.
///
/// Each field is the command-line flag of the same name.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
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
    /// For a design: forms at most this many cells, and leaves every other machine where it stands today.
    pub pilot: Option<usize>,
    /// Whether a cell may have no machines or no parts.
    pub allow_residual: bool,
    /// Whether machines that no part uses stay out of the grouping, as they do in the workbench.
    pub without_idle: bool,
    /// Pools such as `Lathe=L1,L2,L3` of machines that are one type, or `auto` for those that the names suggest.
    /// The other options name the pools, not their members.
    pub alike: Vec<String>,
    /// The copies owned, each as `MACHINE=NUMBER`.
    pub count: Vec<String>,
    /// The hours of every machine, in the period that volumes are given for.
    pub hours: Option<f64>,
    /// The share of those hours that may be planned.
    pub utilisation: Option<f64>,
    /// Hours from one place to another, waiting for the truck included.
    pub move_time: Option<f64>,
    /// A step's standard deviation over its mean, 0 to 3.
    pub variation: Option<f64>,
    /// The share of a setup that is saved where a part is made in one cell.
    pub setup_saving: Option<f64>,
    /// The share of a lot that is handed on at once within a cell.
    pub transfer: Option<f64>,
    /// How many times as often lots arrive.
    pub demand_scale: Option<f64>,
    /// The weight of lead time against all moves under flow.
    pub lead_weight: Option<f64>,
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
        let given = [
            self.move_time,
            self.variation,
            self.setup_saving,
            self.transfer,
            self.demand_scale,
            self.lead_weight,
        ];
        for (key, value) in LeadTimeKey::ALL.into_iter().zip(given).filter(|given| given.1.is_some()) {
            let flag = format!("--{}", key.info().name.replace('_', "-"));
            project.plant_mut().lead_time.set(key, value).map_err(|error| error.at(flag))?;
        }
        project.without_idle |= self.without_idle;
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

    /// What asks for this project's constraints, shared machines and settings of lead time, and for this run.
    pub(crate) fn of(project: &Project, recipe: Option<&Recipe>) -> Self {
        let (plant, constraints) = (&project.plant, &project.constraints);
        let lists = |lists: &[Vec<MachineId>]| {
            lists
                .iter()
                .filter(|list| !list.is_empty())
                .map(|list| plant.machine_names(list).join(","))
                .collect()
        };
        let [move_time, variation, setup_saving, transfer, demand_scale, lead_weight] =
            LeadTimeKey::ALL.map(|key| plant.lead_time.given(key));
        let params = recipe.iter().flat_map(|recipe| recipe.params.iter());
        Self {
            method: recipe.map(|recipe| recipe.info().name.to_owned()),
            objective: Some(project.settings.objective.unwrap_or_default()),
            set: params.map(|(name, value)| format!("{name}={value}")).collect(),
            seed: recipe.map(|recipe| recipe.seed),
            time_limit: recipe.map(|recipe| recipe.time_limit.as_secs_f64()),
            improve: recipe.is_some_and(|recipe| recipe.improve),
            cells: constraints.cells,
            max_cells: constraints.max_cells,
            min_machines: constraints.min_machines,
            max_machines: constraints.max_machines,
            together: lists(&constraints.together),
            apart: lists(&constraints.apart),
            shared: lists(&[plant.shared_machines().collect()]),
            allow_residual: constraints.allow_residual,
            without_idle: project.without_idle && !plant.idle_machines().is_empty(),
            move_time,
            variation,
            setup_saving,
            transfer,
            demand_scale,
            lead_weight,
            ..Self::default()
        }
    }

    /// Those that change the plant's copies and hours, which [`Self::of`] leaves out.
    pub(crate) fn on_capacity(&self) -> Self {
        let Self { alike, count, hours, utilisation, .. } = self.clone();
        Self { alike, count, hours, utilisation, ..Self::default() }
    }

    /// As they would be typed.
    pub(crate) fn flags(&self) -> String {
        let flag = |(name, value): (String, Value)| match value {
            Value::Null | Value::Bool(false) => String::new(),
            Value::Bool(true) => format!(" --{}", name.replace('_', "-")),
            Value::Array(values) => {
                values.iter().filter_map(Value::as_str).map(|value| text::flag(&name, value)).collect()
            }
            Value::String(value) => text::flag(&name, value),
            number => text::flag(&name, number.to_string().trim_end_matches(".0")),
        };
        let Ok(Value::Object(fields)) = serde_json::to_value(self) else { return String::new() };
        fields.into_iter().map(flag).collect()
    }
}

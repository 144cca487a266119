//! The rows of the Parameters pane: what each shows, and how it is stepped and typed.

use itertools::Itertools;

use crate::{
    error::{Result, bad_input},
    methods::{EXACT, METHODS, Param, Recipe, method_named},
    model::{Limit, MachineId, Objective},
    project::Project,
};

#[derive(Debug, Clone, Copy)]
pub(super) enum Setting {
    Method,
    Param(&'static Param),
    Objective,
    Limit(Limit),
    Together,
    Apart,
    Shared,
    Residual,
    Improve,
    Seed,
    TimeLimit,
}

fn objective_help(objective: Objective) -> &'static str {
    match objective {
        Objective::Efficacy => "Seeks full blocks with few operations outside. It ignores volumes and hours.",
        Objective::Moves => "Seeks the fewest pieces carried between cells. It ignores queues.",
        Objective::Flow => "Seeks a short lead time and few moves together.",
    }
}

impl Setting {
    pub fn all(recipe: &Recipe) -> Vec<Self> {
        let params = recipe.info().params.iter().map(Self::Param);
        let rest = [
            Self::Together,
            Self::Apart,
            Self::Shared,
            Self::Residual,
            Self::Improve,
            Self::Seed,
            Self::TimeLimit,
        ];
        [Self::Method]
            .into_iter()
            .chain(params)
            .chain([Self::Objective])
            .chain(Limit::ALL.map(Self::Limit))
            .chain(rest)
            .collect()
    }

    pub fn name(self) -> String {
        let name = match self {
            Self::Method => "method",
            Self::Param(param) => param.name,
            Self::Objective => "objective",
            Self::Limit(limit) => limit.name(),
            Self::Together => "together",
            Self::Apart => "apart",
            Self::Shared => "shared",
            Self::Residual => "residual cells",
            Self::Improve => "improve",
            Self::Seed => "seed",
            Self::TimeLimit => "time limit",
        };
        name.replace('_', " ")
    }

    pub fn help(self, recipe: &Recipe) -> &'static str {
        match self {
            Self::Method
                if recipe.info().name == EXACT.info().name && recipe.objective.weighs_lead_time() =>
            {
                "Finds the best cells that it can. Where lead time counts, there is no proof."
            }
            Self::Method => recipe.info().summary,
            Self::Param(param) => param.help,
            Self::Objective => objective_help(recipe.objective),
            Self::Limit(Limit::Cells) => "Exactly this many cells.",
            Self::Limit(Limit::MaxCells) => "At most this many cells.",
            Self::Limit(Limit::MinMachines) => "The fewest machines in a cell.",
            Self::Limit(Limit::MaxMachines) => "The most machines in a cell.",
            Self::Together => "Machines that must share a cell: A, B. Separate groups with a semicolon.",
            Self::Apart => "Machines of which no two may share a cell: A, B. Separate groups with ;",
            Self::Shared => "Machines for the whole plant, such as packing. They stand in no cell.",
            Self::Residual => "Whether a cell may have no machines, or no parts.",
            Self::Improve => "Whether local search polishes what the method gives.",
            Self::Seed => "Another seed gives other random choices; the same one, the same result.",
            Self::TimeLimit => "Seconds after which a run, a proof or a plan gives the best it has.",
        }
    }

    /// The words that it takes, each with its help; `None` for a number or a list.
    pub fn choices(self, recipe: &Recipe) -> Option<Vec<(String, &'static str)>> {
        let alike = |words: Vec<String>| words.into_iter().map(|word| (word, self.help(recipe))).collect();
        Some(match self {
            Self::Method => {
                METHODS.map(|method| (method.info().name.to_owned(), method.info().summary)).into()
            }
            Self::Objective => Objective::ALL
                .map(|objective| (objective.name().to_owned(), objective_help(objective)))
                .into(),
            Self::Param(param) if param.ladder().iter().all(|value| value.number().is_none()) => {
                alike(param.ladder().iter().map(ToString::to_string).collect())
            }
            Self::Residual | Self::Improve => alike(["no", "yes"].map(str::to_owned).into()),
            _ => return None,
        })
    }

    pub fn is_list(self) -> bool {
        matches!(self, Self::Together | Self::Apart | Self::Shared)
    }

    pub fn value(self, project: &Project, recipe: &Recipe) -> String {
        let plant = &project.plant;
        let constraints = &project.constraints;
        let lists = |lists: &[Vec<MachineId>]| {
            lists.iter().map(|list| plant.machine_names(list).join(", ")).join("; ")
        };
        let yes_or_no = |yes: bool| if yes { "yes" } else { "no" }.to_owned();
        match self {
            Self::Method => recipe.info().name.to_owned(),
            Self::Param(param) => recipe.params.get(param).to_string(),
            Self::Objective => recipe.objective.name().to_owned(),
            Self::Limit(limit) => limit.of(constraints).map_or("any".to_owned(), |value| value.to_string()),
            Self::Together => lists(&constraints.together),
            Self::Apart => lists(&constraints.apart),
            Self::Shared => {
                plant.machines.iter().filter(|machine| machine.shared).map(|machine| &machine.name).join(", ")
            }
            Self::Residual => yes_or_no(constraints.allow_residual),
            Self::Improve => yes_or_no(recipe.improve),
            Self::Seed => recipe.seed.to_string(),
            Self::TimeLimit => recipe.time_limit.as_secs_f64().to_string(),
        }
    }

    /// The value one key press away, as it would be typed. `formed` gives what a limit is in the cells
    /// on show, which is where stepping starts from `any`.
    pub fn stepped(
        self,
        up: bool,
        project: &Project,
        recipe: &Recipe,
        formed: impl Fn(Limit) -> usize,
    ) -> String {
        let value = self.value(project, recipe);
        let after = |words: &[&str]| {
            let at = words.iter().position(|&word| word == value).unwrap_or(0);
            words[(at + if up { 1 } else { words.len() - 1 }) % words.len()].to_owned()
        };
        match self {
            Self::Method => after(&METHODS.map(|method| method.info().name)),
            Self::Param(param) => param.stepped(&recipe.params.get(param), up).to_string(),
            Self::Objective => after(&Objective::ALL.map(Objective::name)),
            Self::Limit(limit) => match limit.of(&project.constraints).unwrap_or_else(|| formed(limit)) {
                ..=1 if !up => "any".to_owned(),
                now => (if up { now + 1 } else { now - 1 }).to_string(),
            },
            Self::Residual | Self::Improve => after(&["no", "yes"]),
            Self::Seed => (if up { recipe.seed + 1 } else { recipe.seed.saturating_sub(1) }).to_string(),
            Self::TimeLimit => {
                (recipe.time_limit.as_secs_f64() * if up { 2.0 } else { 0.5 }).clamp(0.1, 1e6).to_string()
            }
            Self::Together | Self::Apart | Self::Shared => value,
        }
    }

    pub fn set(self, typed: &str, project: &mut Project) -> Result<()> {
        let refusal = |wanted: &str| bad_input!("{} cannot be \"{typed}\"; it takes {wanted}", self.name());
        let one_of = |words: [&str; 2]| {
            words
                .iter()
                .position(|word| word.eq_ignore_ascii_case(typed))
                .map(|at| at == 1)
                .ok_or_else(|| refusal(&words.join(" or ")))
        };
        let lists = || {
            let lists =
                typed.split(';').map(|list| list.trim_matches([' ', ','])).filter(|list| !list.is_empty());
            lists.map(|list| project.plant.machines_listed(list)).collect::<Result<Vec<_>>>()
        };
        match self {
            Self::Method => {
                project.settings.method = Some(method_named(&typed.to_lowercase())?.info().name.to_owned())
            }
            Self::Param(param) => {
                project.settings.set_param(project.settings.recipe()?.info(), param, param.parse(typed)?)
            }
            Self::Objective => {
                project.settings.objective = Some(
                    Objective::named(typed)
                        .ok_or_else(|| refusal(&Objective::ALL.map(Objective::name).join(" or ")))?,
                )
            }
            Self::Limit(limit) => {
                *limit.of_mut(&mut project.constraints) =
                    (!["", "any"].contains(&typed)).then(|| limit.parse(typed)).transpose()?
            }
            Self::Together => project.constraints.together = lists()?,
            Self::Apart => project.constraints.apart = lists()?,
            Self::Shared => {
                let shared = lists()?.concat();
                project
                    .plant_mut()
                    .machines
                    .iter_mut_enumerated()
                    .for_each(|(id, machine)| machine.set_shared(shared.contains(&id)));
                project.complete_groupings();
            }
            Self::Residual => project.constraints.allow_residual = one_of(["no", "yes"])?,
            Self::Improve => project.settings.improve = Some(one_of(["no", "yes"])?),
            Self::Seed => project.settings.seed = Some(typed.parse().map_err(|_| refusal("a whole number"))?),
            Self::TimeLimit => {
                project.settings.time_limit = Some(typed.parse().map_err(|_| refusal("a number of seconds"))?)
            }
        }
        Ok(())
    }
}

//! Choices about a run, as layers (flags, file, config) and as the checked recipe they add up to.

use std::{collections::BTreeMap, time::Duration};

use serde::{Deserialize, Serialize};

use super::{EXACT, Info, Method, Param, Params, SEARCH, Value, method_named};
use crate::{
    error::{Result, refuse},
    model::Objective,
};

const DEFAULT_SEED: u64 = 1;
const DEFAULT_TIME_LIMIT: f64 = 10.0;
/// TOML's integers are signed.
const MAX_SEED: u64 = i64::MAX as u64;

/// One layer of choices. What it leaves open falls to the layer below.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    pub method: Option<String>,
    pub objective: Option<Objective>,
    pub seed: Option<u64>,
    pub time_limit: Option<f64>,
    pub improve: Option<bool>,
    /// By method, then by name, so that trying another method forgets nothing.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub params: BTreeMap<String, BTreeMap<String, Value>>,
}

impl Settings {
    pub fn over(&self, lower: &Self) -> Self {
        let mut params = lower.params.clone();
        for (method, values) in &self.params {
            params.entry(method.clone()).or_default().extend(values.clone());
        }
        Self {
            method: self.method.clone().or_else(|| lower.method.clone()),
            objective: self.objective.or(lower.objective),
            seed: self.seed.or(lower.seed),
            time_limit: self.time_limit.or(lower.time_limit),
            improve: self.improve.or(lower.improve),
            params,
        }
    }

    pub fn set_param(&mut self, method: &Info, param: &Param, value: Value) {
        self.params.entry(method.name.to_owned()).or_default().insert(param.name.to_owned(), value);
    }

    /// The recipe for the chosen method. Every other method's values are checked too.
    pub fn recipe(&self) -> Result<Recipe> {
        for name in self.params.keys() {
            self.recipe_for(method_named(name)?)?;
        }
        self.recipe_for(self.method.as_deref().map_or(Ok(EXACT), method_named)?)
    }

    pub fn recipe_for(&self, method: &'static dyn Method) -> Result<Recipe> {
        let info = method.info();
        let mut params = Params::defaults(info);
        for (name, value) in self.params.get(info.name).into_iter().flatten() {
            params.set(info.param(name)?, &value.to_string())?;
        }
        let seconds = self.time_limit.unwrap_or(DEFAULT_TIME_LIMIT);
        let Ok(time_limit) = Duration::try_from_secs_f64(seconds) else {
            refuse!("the time limit is {seconds}; give a number of seconds, 0 or more");
        };
        let seed = self.seed.unwrap_or(DEFAULT_SEED);
        if seed > MAX_SEED {
            refuse!("the seed {seed} is too large: the limit is {MAX_SEED}");
        }
        let objective = self.objective.unwrap_or_default();
        let improve = self.improve.unwrap_or(false);
        Ok(Recipe { method, params, objective, seed, time_limit, improve })
    }
}

/// All that decides a run, apart from the plant and its constraints.
#[derive(Clone)]
pub(crate) struct Recipe {
    pub method: &'static dyn Method,
    pub params: Params,
    pub objective: Objective,
    pub seed: u64,
    pub time_limit: Duration,
    /// Whether local search follows the method.
    pub improve: bool,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            method: EXACT,
            params: Params::defaults(EXACT.info()),
            objective: Objective::default(),
            seed: DEFAULT_SEED,
            time_limit: Duration::from_secs_f64(DEFAULT_TIME_LIMIT),
            improve: false,
        }
    }
}

impl Recipe {
    pub fn info(&self) -> &'static Info {
        self.method.info()
    }

    /// Whether the method follows its paper, instead of seeking the best objective under the constraints.
    pub fn is_published(&self) -> bool {
        self.info().curve.is_some()
    }

    /// The same question put to `search`, with this much of its usual effort.
    pub fn searching(&self, effort: f64) -> Self {
        let mut params = Params::defaults(SEARCH.info());
        params.set(&super::params::EFFORT, &effort.to_string()).ok();
        Self { method: SEARCH, params, improve: false, ..self.clone() }
    }

    /// The layer that yields this recipe over any other.
    pub fn settings(&self) -> Settings {
        let values: BTreeMap<String, Value> =
            self.params.iter().map(|(k, v)| (k.clone(), v.clone())).collect();
        let name = self.info().name.to_owned();
        Settings {
            method: Some(name.clone()),
            objective: Some(self.objective),
            seed: Some(self.seed),
            time_limit: Some(self.time_limit.as_secs_f64()),
            improve: Some(self.improve),
            params: (!values.is_empty()).then_some((name, values)).into_iter().collect(),
        }
    }

    /// The method and what differs from its defaults: `art1 vigilance=0.3`.
    pub fn label(&self) -> String {
        let changed = self.info().params.iter().filter(|param| self.params.get(param) != param.default());
        let words: String =
            changed.map(|param| format!(" {}={}", param.name, self.params.get(param))).collect();
        format!("{}{words}{}", self.info().name, if self.improve { " improved" } else { "" })
    }
}

impl PartialEq for Recipe {
    fn eq(&self, other: &Self) -> bool {
        self.settings() == other.settings()
    }
}

impl std::fmt::Debug for Recipe {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.settings().fmt(out)
    }
}

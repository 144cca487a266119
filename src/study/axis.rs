//! One thing that a sweep varies.

use itertools::Itertools;

use crate::{
    error::{Error, Result, bad_input, refuse},
    methods::{Info, Param, Recipe, Value},
    model::{Constraints, Limit, Plant},
    text,
};

pub(super) const MOST_RUNS: usize = 1_000_000;

#[derive(Debug, Clone, Copy)]
enum Target {
    Param(&'static Param),
    Limit(Limit),
}

#[derive(Debug, Clone)]
pub(crate) struct Axis {
    target: Target,
    pub values: Vec<Value>,
}

impl Axis {
    pub fn of_param(param: &'static Param) -> Self {
        Self { target: Target::Param(param), values: param.ladder() }
    }

    /// From 2 up, as far as makes sense for the plant.
    pub fn of_limit(limit: Limit, plant: &Plant) -> Self {
        let most = plant.copies().count().min(20);
        Self {
            target: Target::Limit(limit),
            values: (most.min(2)..=most).map(|value| Value::Count(value as u64)).collect(),
        }
    }

    /// Reads `NAME=V1,V2`, where a value may be `FROM:TO:STEP`.
    pub fn parse(method: &Info, typed: &str) -> Result<Self> {
        let (name, list) =
            typed.split_once('=').ok_or_else(|| bad_input!("write NAME=V1,V2 or NAME=FROM:TO:STEP"))?;
        let name = name.trim().replace('-', "_");
        let limits = Limit::ALL.into_iter().map(Target::Limit);
        let targets = method.params.iter().map(Target::Param).chain(limits).collect_vec();
        let unknown = || {
            Error::Input(text::unknown(
                &format!("{} parameter", method.name),
                &name,
                targets.iter().map(|target| target.name()),
            ))
        };
        let target = *targets.iter().find(|target| target.name() == name).ok_or_else(unknown)?;
        let words: Vec<String> =
            list.split(',').map(expand).flatten_ok().take(MOST_RUNS + 1).try_collect()?;
        let value = |word: &String| match target {
            Target::Param(param) => param.parse(word),
            Target::Limit(limit) => Ok(Value::Count(limit.parse(word)? as u64)),
        };
        Ok(Self { target, values: words.iter().map(value).try_collect()? })
    }

    pub fn name(&self) -> &'static str {
        self.target.name()
    }

    /// Values to try where its own show no change.
    pub fn beyond(&self) -> Vec<Value> {
        match self.target {
            Target::Param(param) => param.beyond_ladder(),
            Target::Limit(_) => Vec::new(),
        }
    }

    pub fn with_values(&self, values: Vec<Value>) -> Self {
        Self { target: self.target, values }
    }

    /// `None` for a limit that is not set.
    pub fn present(&self, recipe: &Recipe, constraints: &Constraints) -> Option<Value> {
        match self.target {
            Target::Param(param) => Some(recipe.params.get(param)),
            Target::Limit(limit) => limit.of(constraints).map(|value| Value::Count(value as u64)),
        }
    }

    /// Where a value stands among its own: halfway between two places if it is none of them.
    pub fn place_of(&self, value: &Value) -> f64 {
        match self.values.iter().position(|own| own == value) {
            Some(place) => place as f64,
            None => self.values.iter().filter(|own| own.number() < value.number()).count() as f64 - 0.5,
        }
    }

    pub fn apply(&self, index: usize, recipe: &mut Recipe, constraints: &mut Constraints) -> Result<()> {
        let word = self.values[index].to_string();
        match self.target {
            Target::Param(param) => recipe.params.set(param, &word)?,
            Target::Limit(limit) => *limit.of_mut(constraints) = Some(limit.parse(&word)?),
        }
        Ok(())
    }
}

impl Target {
    fn name(self) -> &'static str {
        match self {
            Self::Param(param) => param.name,
            Self::Limit(limit) => limit.name(),
        }
    }
}

fn expand(word: &str) -> Result<Vec<String>> {
    if !word.contains(':') {
        return Ok(vec![word.to_owned()]);
    }
    let numbers: Option<Vec<f64>> = word.split(':').map(|number| number.trim().parse().ok()).collect();
    let Some(&[from, to, step]) = numbers.as_deref() else { refuse!("{word} is not FROM:TO:STEP") };
    let steps = (to - from) / step + 1e-9;
    if !(0.0..MOST_RUNS as f64).contains(&steps) {
        refuse!("{word} must lead from FROM to TO in fewer than {MOST_RUNS} steps");
    }
    // Rounding to 12 digits makes 0.1 + 0.2 the 0.3 that was meant.
    let rounded = |value: f64| format!("{value:.11e}").parse().unwrap_or(value).to_string();
    Ok((0..=steps as usize).map(|index| rounded(from + step * index as f64)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_includes_its_end_and_has_no_rounding_dust() {
        assert_eq!(expand("0.1:0.4:0.1").unwrap(), ["0.1", "0.2", "0.3", "0.4"]);
        assert_eq!(expand("6:2:-2").unwrap(), ["6", "4", "2"]);
        for bad in ["1:2:0", "2:1:1", "1:2", "0:1:1e-9", "a:b:c", "1:1:0"] {
            assert!(expand(bad).is_err(), "{bad}");
        }
    }
}

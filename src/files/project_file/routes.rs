//! A route as the file holds it: lists of machines, run times and setup times that go step by step together.

use std::{fmt, marker::PhantomData};

use itertools::Itertools;
use serde::{
    Deserialize, Deserializer, Serialize,
    de::{self, IntoDeserializer, SeqAccess, Visitor, value::SeqAccessDeserializer},
};

use super::Amount;
use crate::{
    error::{Result, refuse},
    model::{Operation, Plant, PlantBuilder, Route, Time, check_amount},
    text,
};

/// A step's entry in one of the lists: a value, or one for each machine of a choice.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum PerStep<T> {
    One(T),
    Each(Vec<T>),
}

pub(super) type Steps = Vec<PerStep<String>>;
pub(super) type Minutes = Vec<PerStep<Amount>>;

impl<T> PerStep<T> {
    fn values(&self) -> &[T] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::Each(values) => values,
        }
    }
}

// Derived, an untagged enum would buffer each step and say only that no variant matched.
impl<'de, T: Deserialize<'de>> Deserialize<'de> for PerStep<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Either<T> {
            type Value = PerStep<T>;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a machine's name in a route, minutes in run and setup, or a list of them")
            }

            fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
                T::deserialize(name.into_deserializer()).map(PerStep::One)
            }

            fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self::Value, E> {
                T::deserialize(number.into_deserializer()).map(PerStep::One)
            }

            fn visit_f64<E: de::Error>(self, number: f64) -> Result<Self::Value, E> {
                T::deserialize(number.into_deserializer()).map(PerStep::One)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, values: A) -> Result<Self::Value, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(values)).map(PerStep::Each)
            }
        }

        deserializer.deserialize_any(Either(PhantomData))
    }
}

pub(super) fn read(
    builder: &mut PlantBuilder,
    steps: &[PerStep<String>],
    run: Option<&Minutes>,
    setup: Option<&Minutes>,
) -> Result<Route> {
    for (key, times) in [("run", run), ("setup", setup)] {
        if let Some(times) = times.filter(|times| times.len() != steps.len()) {
            let (times, steps) = (text::count(times.len(), "time"), text::count(steps.len(), "step"));
            refuse!("{key} has {times}, but its route has {steps}; give one for each step");
        }
    }
    let (mut route, mut step) = (Route::default(), Vec::new());
    for (index, names) in steps.iter().map(PerStep::values).enumerate() {
        let number = index + 1;
        if names.is_empty() {
            refuse!("step {number} of its route is an empty list; name a machine");
        }
        if let Some(twice) =
            names[1..].iter().enumerate().find(|&(before, name)| names[..=before].contains(name))
        {
            refuse!("step {number} of its route offers \"{}\" twice", twice.1);
        }
        for (option, name) in names.iter().enumerate() {
            let minutes = |key: &str, times: Option<&Minutes>| match times.map(|times| &times[index]) {
                None => Ok(0.0),
                Some(PerStep::Each(times)) if times.len() != names.len() => refuse!(
                    "{key} has {} at step {number}, which has {}; give one for all, or one for each",
                    text::count(times.len(), "time"),
                    text::count(names.len(), "machine")
                ),
                Some(PerStep::Each(times)) => check_amount(key, times[option].0),
                Some(PerStep::One(time)) => check_amount(key, time.0),
            };
            let time = Time { run: minutes("run", run)?, setup: minutes("setup", setup)? };
            step.push(Operation { machine: builder.machine(name)?, time });
        }
        route.push(step.drain(..));
    }
    Ok(route)
}

pub(super) fn names(plant: &Plant, route: &Route) -> Steps {
    let name = |operation: Operation| plant.machines[operation.machine].name.clone();
    let entry = |mut names: Vec<String>| match names.len() {
        1 => PerStep::One(names.remove(0)),
        _ => PerStep::Each(names),
    };
    route.steps().map(|step| entry(step.map(name).collect())).collect()
}

/// `None` if they are all zero.
pub(super) fn minutes(route: &Route, of: fn(Time) -> f64) -> Option<Minutes> {
    let steps = route.steps().map(|step| step.map(|operation| of(operation.time)));
    steps.clone().flatten().any(|minutes| minutes > 0.0).then(|| {
        let entry = |times: Vec<f64>| match times.iter().all_equal_value() {
            Ok(&minutes) => PerStep::One(Amount(minutes)),
            Err(_) => PerStep::Each(times.into_iter().map(Amount).collect()),
        };
        steps.map(|step| entry(step.collect())).collect()
    })
}

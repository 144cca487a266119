//! Splitting a sweep into shards, and joining them again.

use std::{collections::BTreeMap, str::FromStr};

use serde::{Deserialize, Serialize};

use itertools::Itertools;

use super::{SweepResult, axis::MOST_RUNS};
use crate::{
    error::{Result, refuse},
    text,
};

/// Share `index` of `count`, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { index: 1, count: 1 };

    fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= MOST_RUNS
    }

    /// Runs are dealt out like cards, so that slow settings spread over all shards.
    pub(super) fn share(self, runs: usize) -> impl Iterator<Item = usize> {
        (self.index - 1..runs).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(typed: &str) -> Result<Self, Self::Err> {
        let read = |(index, count): (&str, &str)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        };
        typed
            .split_once('/')
            .and_then(read)
            .filter(|shard| shard.is_valid())
            .ok_or("write I/N, with I from 1 to N")
    }
}

/// Joins shards, each given with the name of its file.
pub(crate) fn merge(shards: &[(String, SweepResult)]) -> Result<SweepResult> {
    let shard_of = |result: &SweepResult| result.shard.unwrap_or(Shard::WHOLE);
    let kin = |a: &SweepResult, b: &SweepResult| a.study == b.study && shard_of(a).count == shard_of(b).count;
    // The majority decides which sweep is meant, so that the odd one out is the one named.
    let following = |result: &SweepResult| shards.iter().filter(|(_, other)| kin(result, other)).count();
    let Some((first_name, first)) = shards.iter().rev().max_by_key(|(_, result)| following(result)) else {
        refuse!("there is no shard to merge");
    };
    let count = shard_of(first).count;
    let mut seen = BTreeMap::new();
    for (name, result) in shards {
        let shard = shard_of(result);
        if !kin(result, first) {
            refuse!(
                "{name} is a foreign shard: its plant, settings or number of shards differ from those of {first_name}"
            );
        }
        let whole = shard.is_valid()
            && result.runs.iter().map(|trial| trial.index).eq(shard.share(result.study.runs));
        if !whole || result.best.is_none() != result.runs.is_empty() {
            refuse!("{name} does not hold the runs of shard {}/{count}; run it again", shard.index);
        }
        if let Some(earlier) = seen.insert(shard.index, name) {
            refuse!("shard {}/{count} is repeated: in {earlier} and in {name}", shard.index);
        }
    }
    if seen.len() < count {
        let missing =
            (1..=count).filter(|index| !seen.contains_key(index)).map(|index| format!("{index}/{count}"));
        refuse!("missing shard {}", text::some_of(missing, 20));
    }
    let runs =
        shards.iter().flat_map(|(_, result)| result.runs.iter().cloned()).sorted_by_key(|trial| trial.index);
    let mut merged =
        SweepResult { study: first.study.clone(), shard: None, runs: runs.collect(), best: None };
    let best_run = |result: &SweepResult| result.best_trial().map(|trial| trial.index);
    let winner = shards.iter().find(|(_, result)| best_run(result) == best_run(&merged));
    merged.best = winner.and_then(|(_, result)| result.best.clone());
    Ok(merged)
}

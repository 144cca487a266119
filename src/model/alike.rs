//! Machines whose names suggest that they are copies of one type.

use indexmap::IndexMap;
use itertools::Itertools;

use super::{MachineId, Plant};
use crate::{
    error::{Result, bad_input},
    text,
};

/// Words that number a machine, or say only that it is one.
const FILLERS: [&str; 9] = ["machine", "maschine", "mach", "mc", "no", "nr", "wc", "station", "unit"];

/// Machines that could be one type with a count.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Pool {
    pub name: String,
    pub machines: Vec<MachineId>,
}

impl Pool {
    /// Reads `Lathe=L1,L2,L3`.
    pub fn parse(plant: &Plant, typed: &str) -> Result<Self> {
        let (name, list) =
            typed.split_once('=').ok_or_else(|| bad_input!("write TYPE=A,B,C, not {typed}"))?;
        Ok(Self { name: name.trim().to_owned(), machines: plant.machines_listed(list)? })
    }

    /// The largest first. Only the user knows what is interchangeable, so these are never applied unasked.
    pub fn suggested(plant: &Plant) -> Vec<Self> {
        let mut pools: IndexMap<Vec<String>, Self> = IndexMap::new();
        for (id, machine) in plant.machines.iter_enumerated() {
            let words = telling_words(&machine.name);
            let divider = if machine.name.contains(' ') { " " } else { "-" };
            let key =
                words.iter().filter(|word| word.chars().any(char::is_alphanumeric)).map(|word| stem(word));
            let pool = Self { name: words.join(divider), machines: Vec::new() };
            pools.entry(key.collect()).or_insert(pool).machines.push(id);
        }
        // In M1, M2, M3 and the like, the letters tell nothing about the machines.
        let is_telling = |pool: &Self| {
            let share = pool.machines.len() as f64 / plant.machines.len() as f64;
            text::width(&pool.name) > 2 && pool.machines.len() > 1 && share < 0.8
        };
        pools
            .into_values()
            .filter(is_telling)
            .sorted_by_key(|pool| std::cmp::Reverse(pool.machines.len()))
            .collect()
    }

    /// `5 Lathe, 3 Mill and 2 more`.
    pub fn listed(pools: &[Self], most: usize) -> String {
        text::some_of(pools.iter().map(|pool| format!("{} {}", pool.machines.len(), pool.name)), most)
    }
}

/// A name without what numbers it. A size such as `40t` stays, since it tells presses apart.
fn telling_words(name: &str) -> Vec<&str> {
    let words =
        name.split(|c: char| c.is_whitespace() || "-_#.:()[]".contains(c)).filter(|word| !word.is_empty());
    let mut words = words.map(|word| word.trim_end_matches(|c: char| c.is_numeric())).collect_vec();
    let is_lettered = words.len() > 1 && words.last().is_some_and(|last| last.len() == 1 && last.is_ascii());
    words.truncate(words.len() - usize::from(is_lettered));
    words.retain(|word| !word.is_empty() && !FILLERS.contains(&word.to_lowercase().as_str()));
    words
}

/// Makes `Cut` and `cutting` the same word.
fn stem(word: &str) -> String {
    let word = word.to_lowercase();
    word.trim_end_matches("ing").chars().dedup_by(|a, b| a == b && a.is_alphabetic()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn suggested(names: &str) -> Vec<String> {
        let mut plant = Plant::default();
        names.split(',').for_each(|name| _ = plant.add_machine(name));
        let words = |pool: &Pool| format!("{}={}", pool.name, plant.machine_names(&pool.machines).join(","));
        Pool::suggested(&plant).iter().map(words).collect()
    }

    #[test]
    fn numbers_and_letters_tell_copies_apart() {
        assert_eq!(
            suggested("Lathe 1,lathe2,Lathe #3,Saw A,Saw B,Machine-4-Wire-Cutting,Wire-Cut-Machine-9,Mill"),
            [
                "Lathe=Lathe 1,lathe2,Lathe #3",
                "Saw=Saw A,Saw B",
                "Wire-Cutting=Machine-4-Wire-Cutting,Wire-Cut-Machine-9"
            ]
        );
    }

    #[test]
    fn codes_sizes_and_kinds_are_no_copies() {
        for names in
            ["M1,M2,M3,Saw", "WC-101,WC-102,Oven", "Res1,Res2,Res3", "Press 40t,Press 400t,Saw,Round Saw"]
        {
            assert_eq!(suggested(names), [""; 0]);
        }
    }
}

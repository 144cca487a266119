//! Short ways to write plants and cells in tests.

use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};

use crate::{
    files::{ImportOptions, Source},
    model::{Cells, Constraints, Objective, Part, Plant, PlantBuilder, Problem},
    project::Project,
    samples::Sample,
};

/// `10: A>X>B | A,B` is P1 with volume 10 and a route, and P2 with two machines in no order.
pub fn plant(parts: &str) -> Plant {
    let mut builder = PlantBuilder::default();
    for (index, part) in parts.split('|').enumerate() {
        let (volume, steps) = part.split_once(':').unwrap_or(("1", part));
        let names = steps.split(['>', ',']).map(str::trim).filter(|name| !name.is_empty());
        let machines = names.map(|name| builder.machine(name).unwrap()).collect();
        let part = Part::new(&format!("P{}", index + 1), machines, steps.contains('>'));
        builder.new_part(Part { volume: volume.trim().parse().unwrap(), ..part }).unwrap();
    }
    builder.plant
}

/// `A B : P1 | X` is two cells. Parts not named go where they fit best.
pub fn cells(plant: &Plant, written: &str) -> Cells {
    let mut cells = Cells::default();
    for cell in written.split('|') {
        let (id, (machines, parts)) = (cells.add(), cell.split_once(':').unwrap_or((cell, "")));
        cells[id].machines =
            machines.split_whitespace().map(|name| plant.machine_named(name).unwrap()).collect();
        cells[id].parts = parts
            .split_whitespace()
            .map(|name| plant.parts.position(|part| part.name == name).unwrap())
            .collect();
    }
    cells.complete(plant);
    cells
}

pub fn problem(plant: Plant) -> Problem {
    Problem::new(Arc::new(plant), Constraints::default(), Objective::Efficacy).unwrap()
}

pub fn sample(name: &str) -> Project {
    Source::sample(Sample::named(name).unwrap()).open(&ImportOptions::default()).unwrap().project
}

/// The same cases on every run. `PROPTEST_CASES` asks for more.
pub fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |more| more.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

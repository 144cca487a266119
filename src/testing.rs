//! Short ways to write plants and cells in tests.

use std::sync::Arc;

use itertools::Itertools;
use proptest::{
    collection::vec,
    option,
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::{
    files::{ImportOptions, Source},
    model::{
        Cells, Constraints, Labels, MachineId, Measures, Objective, Operation, Part, Plant, PlantBuilder,
        Problem, Route, Time,
    },
    project::Project,
    samples::Sample,
};

/// `10: A>X>B | A,B` is P1 with volume 10 and a route, and P2 with two machines in no order.
/// `A@3/B@4` is a choice with minutes a piece, and `;` starts an alternative route.
pub fn plant(parts: &str) -> Plant {
    let mut builder = PlantBuilder::default();
    for (index, part) in parts.split('|').enumerate() {
        let (volume, routes) = part.split_once(':').unwrap_or(("1", part));
        let mut operation = |written: &str| {
            let (name, run) = written.split_once('@').unwrap_or((written, "0"));
            let time = Time { run: run.parse().unwrap(), setup: 0.0 };
            Operation { machine: builder.machine(name).unwrap(), time }
        };
        let mut route = |written: &str| -> Route {
            let steps = written.split(['>', ',']).map(str::trim).filter(|step| !step.is_empty());
            steps.map(|step| step.split('/').map(&mut operation).collect_vec()).collect()
        };
        let mut alternatives = routes.split(';').map(&mut route).collect_vec();
        let part = Part::new(&format!("P{}", index + 1), alternatives.remove(0), routes.contains('>'));
        builder.new_part(Part { volume: volume.trim().parse().unwrap(), alternatives, ..part }).unwrap();
    }
    builder.plant
}

/// A plant with counts such as `A=3 B=2`.
pub fn shop(parts: &str, counts: &str) -> Plant {
    let mut plant = plant(parts);
    for (name, count) in counts.split_whitespace().filter_map(|count| count.split_once('=')) {
        let machine = plant.machine_named(name).unwrap();
        plant.machines[machine].count = count.parse().unwrap();
    }
    plant
}

/// `A B : P1 | X` is two cells. Parts not named go where they fit best.
pub fn cells(plant: &Plant, written: &str) -> Cells {
    let mut cells = Cells::default();
    for cell in written.split('|') {
        let id = cells.add();
        let (machines, parts) = cell.split_once(':').unwrap_or((cell, ""));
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

/// Plants with idle machines, empty and identical parts, repeated steps and odd volumes.
pub fn any_plant(most_machines: usize, most_parts: usize) -> impl Strategy<Value = Plant> {
    (1..=most_machines).prop_flat_map(move |machines| {
        let volume = prop::sample::select(vec![1.0, 1.0, 2.0, 7.0, 0.5, 0.0, 1.0 / 3.0]);
        vec((vec(0..machines, 0..6), any::<bool>(), volume), 1..=most_parts).prop_map(move |parts| {
            let mut plant = Plant::blank(machines, parts.len()).unwrap();
            for (part, (steps, ordered, volume)) in plant.parts.iter_mut().zip(parts) {
                *part = Part {
                    volume,
                    ..Part::new(&part.name, steps.into_iter().map(MachineId::new).collect_vec(), ordered)
                };
            }
            plant
        })
    })
}

/// Small problems under either objective, with constraints that may contradict each other.
pub fn any_problem(most_machines: usize, most_parts: usize) -> impl Strategy<Value = Problem> {
    let limit = |most: usize| option::weighted(0.25, 1..=most);
    let lists =
        || option::weighted(0.3, vec(vec(0..most_machines, 2..4), 1..3)).prop_map(Option::unwrap_or_default);
    let choices = (limit(4), limit(4), limit(3), limit(4), lists(), lists(), any::<bool>(), any::<bool>());
    (any_plant(most_machines, most_parts), choices).prop_map(|(plant, choices)| {
        let (cells, max_cells, min_machines, max_machines, together, apart, allow_residual, by_moves) =
            choices;
        let [together, apart] = [together, apart].map(|lists| {
            let known = |list: Vec<usize>| {
                list.into_iter().map(|m| MachineId::new(m % plant.machines.len())).unique().collect_vec()
            };
            lists.into_iter().map(known).filter(|list| list.len() > 1).collect()
        });
        let max_machines = max_machines.or(by_moves.then_some(4));
        let constraints =
            Constraints { cells, max_cells, min_machines, max_machines, together, apart, allow_residual };
        Problem::new(
            Arc::new(plant),
            constraints,
            if by_moves { Objective::Moves } else { Objective::Efficacy },
        )
        .unwrap()
    })
}

/// The best objective, by trying every grouping; `None` if none keeps the constraints.
pub fn enumerated_optimum(problem: &Problem) -> Option<f64> {
    let mut partitions = vec![vec![0]];
    for _ in 1..problem.matrix.rows.len() {
        let extended = |labels: Vec<usize>| {
            (0..=labels.iter().max().unwrap() + 1).map(move |label| [&labels[..], &[label]].concat())
        };
        partitions = partitions.into_iter().flat_map(extended).collect();
    }
    let needs_both = problem.constraints.forbid_residual(problem.objective);
    let best_of = |machines: Vec<usize>| {
        let quick = problem.cells(&problem.matrix.complete(crate::model::Side::Machines, machines.clone()));
        if !problem.constraints.violations(&problem.plant, &quick, Objective::Moves).is_empty() {
            return None;
        }
        if problem.objective == Objective::Moves {
            return Some(-Measures::of(&problem.plant, &quick).moves);
        }
        let cells = machines.iter().max().unwrap() + 1;
        let placings = problem
            .matrix
            .columns
            .iter()
            .map(|_| 0..cells + usize::from(!needs_both))
            .multi_cartesian_product();
        let allowed = placings.filter(|parts| !needs_both || (0..cells).all(|cell| parts.contains(&cell)));
        allowed
            .map(|parts| problem.matrix.efficacy(&Labels { machines: machines.clone(), parts }))
            .reduce(f64::max)
    };
    partitions.into_iter().filter_map(best_of).reduce(f64::max).map(f64::abs)
}

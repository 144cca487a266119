//! Short ways to write plants and cells in tests.

mod linear;

use std::sync::Arc;

use itertools::Itertools;
use proptest::{
    collection::vec,
    option,
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};

pub use self::linear::plain_moves;
use crate::{
    files::{ImportOptions, Source},
    model::{
        Cell, Cells, Constraints, Labels, MachineId, Measures, Objective, Operation, Part, Plant,
        PlantBuilder, Problem, Route, Time,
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
    let max_global_rejects = 1024 + 2 * cases;
    Config {
        cases,
        max_global_rejects,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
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

/// Small shops with copies, hours or none, times or none, choices, alternatives, shared and idle machines.
pub fn any_shop(most_types: usize, most_parts: usize) -> impl Strategy<Value = Plant> {
    (2..=most_types).prop_flat_map(move |types| {
        let machine =
            (select(vec![1, 1, 2, 2, 3]), option::weighted(0.6, 1..12), prop::bool::weighted(0.85), 0..12);
        let step = prop_oneof![4 => vec((0..types, 0..40), 1), 1 => vec((0..types, 0..40), 2)];
        let route = vec(step, 1..5);
        let routes = prop_oneof![4 => vec(route.clone(), 1), 1 => vec(route, 2)];
        let part = (routes, select(vec![1.0, 2.0, 7.0, 10.0, 0.5, 0.0]), prop::bool::weighted(0.9));
        (vec(machine, types), vec(part, 1..=most_parts)).prop_map(move |(machines, parts)| {
            let mut plant = Plant::blank(types, parts.len()).unwrap();
            for (id, (machine, &(count, hours, _, dice))) in
                plant.machines.iter_mut().zip(&machines).enumerate()
            {
                (machine.count, machine.hours) = (count, hours.map(f64::from));
                machine.shared = id > 1 && dice == 0;
            }
            let operation = |(machine, run): (usize, i32)| {
                let run = if machines[machine].2 { f64::from(run) } else { 0.0 };
                Operation { machine: MachineId::new(machine), time: Time { run, setup: 0.0 } }
            };
            for (part, (routes, volume, ordered)) in plant.parts.iter_mut().zip(parts) {
                let route = |steps: Vec<Vec<_>>| {
                    steps.into_iter().map(|step| step.into_iter().map(operation)).collect()
                };
                let mut alternatives: Vec<Route> = routes.into_iter().map(route).collect();
                let usual =
                    Part::new(&part.name, alternatives.remove(0), ordered || !alternatives.is_empty());
                *part = Part { volume, alternatives, ..usual };
            }
            plant
        })
    })
}

/// Equal but for rounding.
pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * (1.0 + a.abs())
}

/// Constraints on this many machines, which may contradict each other.
pub fn any_constraints(machines: usize) -> impl Strategy<Value = Constraints> {
    let limit = |most: usize| option::weighted(0.25, 1..=most);
    let list =
        vec(0..machines, 2..4).prop_map(|list| list.into_iter().map(MachineId::new).unique().collect_vec());
    let lists = option::weighted(0.3, vec(list, 1..3))
        .prop_map(|lists| lists.into_iter().flatten().filter(|list| list.len() > 1).collect_vec());
    (limit(4), limit(4), limit(3), limit(4), lists.clone(), lists, any::<bool>()).prop_map(
        |(cells, max_cells, min_machines, max_machines, together, apart, allow_residual)| Constraints {
            cells,
            max_cells,
            min_machines,
            max_machines,
            together,
            apart,
            allow_residual,
        },
    )
}

/// Small problems under either objective.
pub fn any_problem(most_machines: usize, most_parts: usize) -> impl Strategy<Value = Problem> {
    let with_choices = |plant: Plant| (any_constraints(plant.machines.len()), any::<bool>(), Just(plant));
    any_plant(most_machines, most_parts).prop_flat_map(with_choices).prop_map(
        |(mut constraints, by_moves, plant)| {
            constraints.max_machines = constraints.max_machines.or(by_moves.then_some(4));
            let objective = if by_moves { Objective::Moves } else { Objective::Efficacy };
            Problem::new(Arc::new(plant), constraints, objective).unwrap()
        },
    )
}

/// Every way to group this many items, as a label for each.
fn partitions(items: usize) -> Vec<Vec<usize>> {
    let extended = |labels: Vec<usize>| {
        (0..=labels.iter().max().unwrap() + 1).map(move |label| [&labels[..], &[label]].concat())
    };
    (1..items).fold(vec![vec![0]], |shorter, _| shorter.into_iter().flat_map(extended).collect())
}

/// Every way to put these copies into cells, without parts.
pub fn every_placement(copies: Vec<MachineId>) -> impl Iterator<Item = Cells> {
    let lists = |labels: Vec<usize>| {
        labels.into_iter().zip(copies.iter().copied()).into_group_map().into_values().sorted().collect_vec()
    };
    let cell = |machines| Cell { machines, ..Cell::default() };
    let distinct = partitions(copies.len()).into_iter().map(lists).unique().collect_vec();
    distinct.into_iter().map(move |lists| Cells(lists.into_iter().map(cell).collect()))
}

/// The best objective, by trying every grouping; `None` if none keeps the constraints.
pub fn enumerated_optimum(problem: &Problem) -> Option<f64> {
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
    partitions(problem.matrix.rows.len()).into_iter().filter_map(best_of).reduce(f64::max).map(f64::abs)
}

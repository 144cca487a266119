//! Limits and moves by plain linear programs, with a variable for every possible path. They share no arithmetic
//! with the product.

use std::collections::BTreeMap;

use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::close;
use crate::model::{Cells, MachineId, Operation, Part, Plant, Route, Workload};

/// A machine, and the cell that it stands in; a shared one stands in none.
type Site = (MachineId, Option<usize>);

fn choices(plant: &Plant, route: &Route) -> Vec<Vec<Operation>> {
    let usable = |step: Vec<Operation>| match step.iter().find(|done| plant.machines[done.machine].shared) {
        Some(&shared) => vec![shared],
        None => step,
    };
    route.steps().map(|step| usable(step.collect())).collect()
}

fn hours(part: &Part, done: Operation) -> f64 {
    let lots = if part.volume == 0.0 { 0.0 } else { (part.volume / part.lot.unwrap_or(part.volume)).ceil() };
    (part.volume * done.time.run + lots * done.time.setup) / 60.0
}

fn is_timed(plant: &Plant, machine: MachineId) -> bool {
    plant.parts.iter().any(|part| {
        let mut all = part.routes().flat_map(|route| choices(plant, route).concat());
        all.any(|done| done.machine == machine && hours(part, done) > 0.0)
    })
}

fn work(plant: &Plant, part: &Part, done: Operation) -> f64 {
    if is_timed(plant, done.machine) { hours(part, done) } else { part.volume }
}

/// The shares of all paths, each costing its moves times `fare`, and each site's work in terms of them.
fn paths(
    plant: &Plant,
    cells: &[Vec<MachineId>],
    fare: f64,
) -> (Problem, BTreeMap<Site, BTreeMap<Variable, f64>>) {
    let mut program = Problem::new(OptimizationDirection::Minimize);
    let mut loads: BTreeMap<Site, BTreeMap<Variable, f64>> = BTreeMap::new();
    let sites =
        |done: Operation| match cells.iter().positions(|cell| cell.contains(&done.machine)).collect_vec() {
            hosts if hosts.is_empty() => vec![(done, None)],
            hosts => hosts.into_iter().map(|cell| (done, Some(cell))).collect(),
        };
    for part in &plant.parts {
        let mut shares = Vec::new();
        for route in part.routes() {
            let steps =
                choices(plant, route).into_iter().map(|step| step.into_iter().flat_map(sites).collect_vec());
            for path in steps.multi_cartesian_product() {
                let visited = path.iter().filter_map(|stop| stop.1);
                let moves = if part.ordered {
                    visited.dedup().count().saturating_sub(1)
                } else {
                    visited.clone().count() - visited.counts().into_values().max().unwrap_or(0)
                };
                let share = program.add_var(fare * part.volume * moves as f64, (0.0, 1.0));
                shares.push((share, 1.0));
                for (done, cell) in path {
                    *loads.entry((done.machine, cell)).or_default().entry(share).or_default() +=
                        work(plant, part, done);
                }
            }
        }
        program.add_constraint(shares, ComparisonOp::Eq, 1.0);
    }
    (program, loads)
}

/// One copy's limit before any overload, and the overload of all its type's copies on the usual routes.
fn stated_limit(plant: &Plant, id: MachineId) -> Option<(f64, f64)> {
    let (machine, capacity) = (&plant.machines[id], plant.capacity);
    let usual = plant.parts.iter().flat_map(|part| {
        let own = choices(plant, &part.route).into_iter().filter(move |step| step[0].machine == id);
        own.map(move |step| work(plant, part, step[0]))
    });
    let (usual, count) = (usual.sum::<f64>(), machine.count as f64);
    let limit = match machine.hours.or(capacity.hours).filter(|_| is_timed(plant, id)) {
        Some(hours) => hours * capacity.utilisation.unwrap_or(1.0),
        None if count > 1.0 && usual > 0.0 && !machine.shared => {
            capacity.balance.unwrap_or(1.25) * usual / count
        }
        None => return None,
    };
    Some((limit, (usual - limit * count).max(0.0)))
}

/// Several ways of spreading the least overload may tie, so the product's is taken once it is shown to be one.
fn checked_limits(plant: &Plant) -> Vec<Option<f64>> {
    let (mut program, mut loads) = paths(plant, &[], 0.0);
    let (limits, mut added) = (Workload::of_each(plant).iter().map(|load| load.limit).collect_vec(), 0.0);
    for (id, machine) in plant.machines.iter_enumerated() {
        let (stated, count) = (stated_limit(plant, id), machine.count as f64);
        assert_eq!(stated.is_some(), limits[id.index()].is_some());
        let Some(((limit, most), given)) = stated.zip(limits[id.index()]) else { continue };
        assert!((-1e-9..most + 1e-9).contains(&((given - limit) * count)));
        added += (given - limit) * count;
        let overload = (program.add_var(1.0, (0.0, most)), -1.0);
        let terms = loads.remove(&(id, None)).into_iter().flatten().chain([overload]);
        program.add_constraint(terms, ComparisonOp::Le, limit * count * (1.0 + 1e-10));
    }
    let least = program.solve().unwrap().solution().unwrap().objective();
    assert!(close(least, added), "{added} hours of overload were added, where {least} would do");
    limits
}

/// The fewest moves in these cells.
pub fn plain_moves(plant: &Plant, cells: &Cells) -> f64 {
    let limits = checked_limits(plant);
    let (mut program, loads) =
        paths(plant, &cells.iter().map(|cell| cell.machines.clone()).collect_vec(), 1.0);
    for ((machine, cell), terms) in loads {
        if let Some((limit, cell)) = limits[machine.index()].zip(cell) {
            program.add_constraint(
                terms,
                ComparisonOp::Le,
                limit * cells[cell].copies(machine) as f64 * (1.0 + 1e-9),
            );
        }
    }
    program.solve().unwrap().solution().unwrap().objective()
}

//! A lower bound for a plant with few copies: the proven optimum of a plain plant that relaxes it.
//!
//! Loads are left out, and so are the steps that a part could avoid. Each copy becomes a machine of its own. With
//! the `k` copies of a type in different cells, a machine is cut from `k - 1` of them if it stands with one and from
//! all `k` if not, so a flow to each copy counts that move, plus a constant.

use std::{collections::BTreeMap, sync::Arc};

use index_vec::IndexVec;
use itertools::Itertools;

use super::{Exact, proof::MOST_MACHINES};
use crate::{
    methods::{Job, Method, placing::Placement},
    model::{Constraints, MachineId, Objective, Part, Plant, Problem, Route},
};

/// Takes at most half of the time left. It is 0 where a third of the machines are copies, as too little would remain.
pub(super) fn bound(job: Job, best: &Placement) -> f64 {
    let plant = &job.problem.plant;
    let copies = plant.copies().filter(|&machine| plant.machines[machine].count > 1).count();
    let is_worthwhile = (3 * copies..=MOST_MACHINES).contains(&plant.copies().count());
    is_worthwhile.then(|| relaxed_optimum(job, best)).flatten().unwrap_or(0.0)
}

pub(super) fn relaxed_optimum(job: Job, best: &Placement) -> Option<f64> {
    let (problem, constant) = relaxed(job.problem, best)?;
    let control = &job.control.within(job.control.remaining() / 2);
    let mut run = Exact.start(Job { problem: &problem, control, ..job }).ok()?;
    while run.step().is_some() && !control.stopped() {}
    Some(run.outcome().bound? - constant)
}

/// The plain problem, and the constant that its moves include. It is valid for any placement, and tightest at `best`.
fn relaxed(Problem { plant, constraints, .. }: &Problem, best: &Placement) -> Option<(Problem, f64)> {
    let mut plain = Plant::default();
    let mut copies: IndexVec<MachineId, Vec<MachineId>> = plant.machines.iter().map(|_| Vec::new()).collect();
    plant.copies().for_each(|machine| copies[machine].push(plain.add_machine("")));
    // Without loads, a cell's second copy could as well stand alone, if cells are limited by their size only.
    let spreads = constraints.max_machines.is_some();
    let is_single = |machine: &MachineId| copies[*machine].len() == 1;
    let cut = |&(a, b): &(MachineId, MachineId)| best.hosts(a).all(|cell| best.at(b, cell) == 0);
    let (mut volumes, mut constant) = (BTreeMap::<_, f64>::new(), 0.0);
    for part in &plant.parts {
        let steps = unavoidable(plant, part);
        if !part.ordered {
            let machines =
                steps.iter().copied().filter(is_single).map(|machine| copies[machine][0]).collect();
            *volumes.entry((machines, false)).or_default() += part.volume;
            continue;
        }
        let ends = steps.iter().positions(is_single).map(Some);
        for (from, to) in [None].into_iter().chain(ends).chain([None]).tuple_windows() {
            // From one single machine to the next, count either the legs to and from copies, or the direct leg.
            let stretch = steps[from.unwrap_or(0)..to.map_or(steps.len(), |to| to + 1)].iter().copied();
            let legs = stretch.tuple_windows().filter(|(a, b)| spreads && (is_single(a) || is_single(b)));
            let direct = from.zip(to).map(|(from, to)| (steps[from], steps[to]));
            let options = [direct.into_iter().collect_vec(), legs.collect()];
            for (a, b) in options
                .into_iter()
                .max_by_key(|legs| (legs.iter().filter(|leg| cut(leg)).count(), legs.len()))?
            {
                for (&a, &b) in copies[a].iter().cartesian_product(&copies[b]) {
                    *volumes.entry((vec![a, b], true)).or_default() += part.volume;
                }
                constant += part.volume * (copies[a].len() * copies[b].len() - 1) as f64;
            }
        }
    }
    plain.parts.extend(
        volumes
            .into_iter()
            .map(|((steps, ordered), volume)| Part { volume, ..Part::new("", steps, ordered) }),
    );
    let lists = |lists: &[Vec<MachineId>], with_copies: bool| {
        let members =
            lists.iter().map(|list| list.iter().filter(|machine| with_copies || is_single(machine)));
        let lists = members.map(|members| members.flat_map(|&machine| copies[machine].clone()).collect_vec());
        lists.filter(|list| list.len() > 1).collect_vec()
    };
    let types = plant.cell_machines().map(|machine| vec![machine]).collect_vec();
    let (together, apart) = (lists(&constraints.together, false), [&constraints.apart[..], &types].concat());
    let by_size = Constraints { max_machines: constraints.max_machines, ..Constraints::default() };
    let limits = if spreads { by_size } else { constraints.clone() };
    let constraints = Constraints { together, apart: lists(&apart, spreads), ..limits };
    Some((Problem::new(Arc::new(plain), constraints, Objective::Moves).ok()?, constant))
}

/// Machines of the cells that every path of a part visits, in this order.
fn unavoidable(plant: &Plant, part: &Part) -> Vec<MachineId> {
    let fixed = |route: &Route| {
        let steps = (0..route.usual().len()).filter_map(|step| route.step(step).exactly_one().ok());
        steps
            .map(|only| only.machine)
            .filter(|&machine| !plant.machines[machine].shared)
            .dedup()
            .collect_vec()
    };
    let mut steps = fixed(&part.route);
    for other in part.alternatives.iter().map(fixed) {
        let mut next = 0;
        steps.retain(|step| {
            other[next..].iter().position(|other| other == step).map(|at| next += at + 1).is_some()
        });
    }
    steps
}

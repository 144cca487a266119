//! A start for the search: parts with like routes form families, and each copy goes where it serves the most.

use itertools::Itertools;
use ndarray::{Array1, Array2};

use super::{Placement, PlacementRules};
use crate::{
    methods::random::Random,
    model::{MachineId, PartId, routing::RoutingInstance},
};

/// Of hard expectation-maximisation. A start need not have converged.
const PASSES: usize = 8;
/// Keeps a machine that a family has not used yet from ruling the family out.
const SMOOTHING: f64 = 0.01;

/// Keeps the cells' sizes where it can, and no other rule.
pub(in crate::methods) fn placement(
    instance: &RoutingInstance,
    rules: &PlacementRules,
    families: usize,
    random: &mut Random,
) -> Placement {
    let parts = instance
        .jobs
        .indices()
        .map(|part| (part, instance.usual(part).map(|task| task.machine).unique().collect()));
    let parts: Vec<(PartId, Vec<MachineId>)> = parts.filter(|part: &(_, Vec<_>)| part.1.len() > 1).collect();
    // A few huge volumes should not hide the shape of all other routes.
    let weights = parts.iter().map(|part| instance.jobs[part.0].volume.sqrt()).collect_vec();
    let mut members = seeds(&parts, &weights, families, random);
    for _ in 0..PASSES {
        let (mut uses, mut sizes) =
            (Array2::<f64>::zeros((instance.users.len(), families)), Array1::zeros(families));
        for &(index, family) in &members {
            sizes[family] += weights[index];
            parts[index].1.iter().for_each(|machine| uses[[machine.index(), family]] += weights[index]);
        }
        let likelihood = (uses / sizes.mapv(|size: f64| size.max(f64::MIN_POSITIVE)) + SMOOTHING).ln();
        let mut fit = Array1::<f64>::zeros(families);
        let likeliest = |part: &(PartId, Vec<MachineId>)| {
            fit.fill(0.0);
            part.1.iter().for_each(|machine| fit += &likelihood.row(machine.index()));
            fit.iter().position_max_by(|a, b| a.total_cmp(b)).unwrap_or(0)
        };
        members = parts.iter().map(likeliest).enumerate().collect();
    }
    hand_out(instance, rules, members.into_iter().map(|(index, family)| (parts[index].0, family)))
}

/// As in k-means++: a part for each family, each likelier the less it resembles those before it.
fn seeds(
    parts: &[(PartId, Vec<MachineId>)],
    weights: &[f64],
    families: usize,
    random: &mut Random,
) -> Vec<(usize, usize)> {
    let mut distances = vec![1.0_f64; parts.len()];
    let found = |family: usize| {
        let seed = random
            .weighted(distances.iter().zip(weights).map(|(distance, weight)| distance.powi(4) * weight))?;
        for (distance, (_, machines)) in distances.iter_mut().zip(parts) {
            let shared = machines.iter().filter(|machine| parts[seed].1.contains(machine)).count();
            *distance = distance.min(1.0 - shared as f64 / machines.len() as f64);
        }
        Some((seed, family))
    };
    (0..families).map_while(found).collect()
}

fn hand_out(
    instance: &RoutingInstance,
    rules: &PlacementRules,
    members: impl Iterator<Item = (PartId, usize)>,
) -> Placement {
    let mut demand = Array2::from_elem((instance.users.len(), rules.cells()), (0.0, 0.0));
    for (part, family) in members {
        for task in instance.usual(part) {
            let (volume, load) = &mut demand[[task.machine.index(), family]];
            (*volume, *load) = (*volume + instance.jobs[part].volume, *load + task.load);
        }
    }
    let claims = demand.indexed_iter().flat_map(|((machine, cell), &(volume, load)): (_, &(f64, f64))| {
        let served = move |copy: usize| {
            if load > 1.0 { volume * (load - copy as f64).min(1.0) / load } else { volume }
        };
        (0..load.ceil().clamp(1.0, 200.0) as usize)
            .map(move |copy| (served(copy), MachineId::new(machine), cell))
    });
    let (mut placement, mut left) = (rules.empty(), rules.owned.clone());
    for (_, machine, cell) in claims.filter(|claim| claim.0 > 0.0).sorted_by(|a, b| b.0.total_cmp(&a.0)) {
        if left[machine] > 0 && placement.sizes()[cell] < rules.most[cell] {
            placement.add(machine, cell);
            left[machine] -= 1;
        }
    }
    for machine in left.iter_enumerated().flat_map(|(machine, &left)| std::iter::repeat_n(machine, left)) {
        let with_room = placement.sizes().iter().zip(&rules.most).position(|(size, most)| size < most);
        placement.add(machine, with_room.unwrap_or(0));
    }
    placement
}

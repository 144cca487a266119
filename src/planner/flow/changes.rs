//! The changes that a search tries: a copy bought or moved, or the few that together would save a part a trip.

use indexmap::IndexMap;
use itertools::{Itertools, iproduct};

use crate::{
    methods::{
        flow::Draft,
        placing::{Placement, PlacementRules, Shift},
    },
    model::{MachineId, Path, Plant},
};

/// Only the likeliest are tried, so that a round on a large plant ends.
const MOST_SINGLES: usize = 400;
const MOST_BUNDLES: usize = 24;

/// Shifts that all lead to one cell, or one that makes room there.
pub(super) type Change = Vec<Shift>;

/// The placement after a change, if each shift is permitted and the budget holds. It may break a rule of its cell.
pub(super) fn permitted(rules: &PlacementRules, from: &Placement, change: &[Shift]) -> Option<Placement> {
    let mut placement = from.clone();
    let is_permitted = change.iter().all(|&shift| rules.try_shift(&mut placement, shift));
    (is_permitted && rules.cost(&placement) <= rules.budget).then_some(placement)
}

pub(super) fn likely(plant: &Plant, rules: &PlacementRules, draft: &Draft) -> Vec<Change> {
    let (placement, paths) = (draft.placement(), draft.paths());
    let is_permitted = |change: &Change| permitted(rules, placement, change).is_some();
    let singles = wishes(plant, placement, &paths).flat_map(|(machine, cell)| {
        let pools = placement.hosts(machine).map(move |from| station_to(placement, (machine, from), cell));
        arrivals(placement, machine, cell).map(|shift| vec![shift]).chain(pools)
    });
    let bundles = bundles(plant, placement, &paths).filter(is_permitted).take(MOST_BUNDLES);
    let lines = whole_lines(placement, &paths).unique().filter(is_permitted).take(MOST_BUNDLES);
    singles.unique().filter(is_permitted).take(MOST_SINGLES).chain(bundles).chain(lines).unique().collect()
}

/// A change that breaks a rule of its cell, with each further shift that could mend that.
pub(super) fn mended(rules: &PlacementRules, from: &Placement, change: &[Shift]) -> Vec<Change> {
    let (Some(broken), Some(cell)) = (permitted(rules, from, change), change[0].to) else {
        return Vec::new();
    };
    let leaving =
        iproduct!(broken.types_in(cell), 0..broken.cells()).map(|(id, to)| Shift::between(id, cell, to));
    let coming = broken.machines().flat_map(|machine| arrivals(&broken, machine, cell));
    keeping_rules(rules, &broken, change, leaving.chain(coming))
}

/// A change with each further shift that leaves the rules kept. Some pay only as two.
pub(super) fn followed(rules: &PlacementRules, from: &Placement, change: &[Shift]) -> Vec<Change> {
    let Some(changed) = permitted(rules, from, change) else { return Vec::new() };
    let shifts = iproduct!(changed.machines(), 0..changed.cells())
        .flat_map(|(machine, cell)| arrivals(&changed, machine, cell));
    keeping_rules(rules, &changed, change, shifts)
}

fn keeping_rules(
    rules: &PlacementRules,
    changed: &Placement,
    change: &[Shift],
    further: impl Iterator<Item = Shift>,
) -> Vec<Change> {
    let keeps =
        |&shift: &Shift| permitted(rules, changed, &[shift]).is_some_and(|next| rules.faults(&next) == 0);
    further.filter(keeps).map(|shift| [change, &[shift]].concat()).collect()
}

/// A copy bought for a cell, or brought from another.
fn arrivals(placement: &Placement, machine: MachineId, cell: usize) -> impl Iterator<Item = Shift> {
    let sources = std::iter::once(None).chain(placement.hosts(machine).map(Some));
    sources.map(move |from| Shift { machine, from, to: Some(cell) })
}

/// All the copies of a machine in one cell, brought to another.
fn station_to(placement: &Placement, (machine, from): (MachineId, usize), to: usize) -> Change {
    vec![Shift::between(machine, from, to); placement.at(machine, from).into()]
}

/// What relieves a queue without costing its parts two trips: a path's stations brought to a cell that has the like of
/// one, or its machines bought again for an empty cell.
fn whole_lines(placement: &Placement, paths: &[Path]) -> impl Iterator<Item = Change> {
    let empty = placement.sizes().iter().position(|&size| size == 0);
    let routes = paths.iter().map(|path| {
        path.stations().map(|(machine, cell)| (machine, cell.index())).sorted().dedup().collect_vec()
    });
    routes.unique().filter(|stations| !stations.is_empty()).flat_map(move |stations| {
        let twins = stations
            .iter()
            .flat_map(|&(machine, own)| placement.hosts(machine).filter(move |&cell| cell != own));
        let merger = |to: usize| {
            let away = stations.iter().filter(|station| station.1 != to);
            away.flat_map(|&station| station_to(placement, station, to)).collect_vec()
        };
        let again = |to: usize| {
            let machines = stations.iter().map(|station| station.0).dedup();
            machines.map(|machine| Shift { machine, from: None, to: Some(to) }).collect()
        };
        twins.unique().map(merger).chain(empty.map(again)).collect_vec()
    })
}

/// Each machine in use with each cell, by the volume that visits the cell and could use the machine.
fn wishes(plant: &Plant, placement: &Placement, paths: &[Path]) -> impl Iterator<Item = (MachineId, usize)> {
    let mut volumes = ndarray::Array2::<f64>::zeros([plant.machines.len(), placement.cells()]);
    for path in paths {
        let cells = path.stations().map(|station| station.1.index()).dedup().collect_vec();
        for machine in plant.parts[path.part].routes().flat_map(|route| route.machines()) {
            cells.iter().for_each(|&cell| volumes[[machine.index(), cell]] += path.volume(plant));
        }
    }
    let volume = |&(machine, cell): &(MachineId, usize)| volumes[[machine.index(), cell]];
    let used = plant.cell_machines().filter(|machine| volumes.row(machine.index()).sum() > 0.0);
    used.cartesian_product(0..placement.cells()).sorted_by(|a, b| volume(b).total_cmp(&volume(a)))
}

/// What would bring a stay in one cell, or a whole path, into a cell next to it; by the volume for each machine.
fn bundles(plant: &Plant, placement: &Placement, paths: &[Path]) -> impl Iterator<Item = Change> {
    let mut volumes: IndexMap<Change, f64> = IndexMap::new();
    for path in paths.iter().filter(|path| path.moves > 0) {
        let stations = path.stations().map(|(machine, cell)| (machine, cell.index())).collect_vec();
        let stays = stations.chunk_by(|a, b| a.1 == b.1).tuple_windows();
        let stays = stays.flat_map(|(a, b): (&[_], &[_])| [(a, b[0].1), (b, a[0].1)]);
        let whole = stations.iter().map(|station| station.1).unique().map(|cell| (&stations[..], cell));
        for (steps, to) in stays.chain(whole) {
            let lacking = steps.iter().filter(|step| placement.at(step.0, to) == 0);
            let lacking = lacking.sorted().dedup_by(|a, b| a.0 == b.0).collect_vec();
            for is_moved in [false, true].into_iter().filter(|_| lacking.len() > 1) {
                let shift = |step: &&(MachineId, usize)| Shift {
                    machine: step.0,
                    from: is_moved.then_some(step.1),
                    to: Some(to),
                };
                *volumes.entry(lacking.iter().map(shift).collect()).or_default() +=
                    path.volume(plant) / lacking.len() as f64;
            }
        }
    }
    volumes.sorted_by(|_, a, _, b| b.total_cmp(a)).map(|bundle| bundle.0)
}

//! Routes cut after each shared machine.
//!
//! The trips to and from a shared machine are made in any case, and it does not matter in which cells the steps on
//! either side are done. So all moves are a constant plus the papers' moves of the segments, and whatever finds the
//! fewest of those finds the fewest of all.

use std::ops::Range;

use index_vec::IndexVec;
use itertools::Itertools;

use super::{Cells, Part, PartId, Path, Plant, Routing};

#[derive(Debug)]
pub(crate) struct Segments {
    /// With a part for each segment.
    pub plant: Plant,
    /// Each original part's.
    of_part: IndexVec<PartId, Range<usize>>,
}

impl Segments {
    /// `None` if nothing is shared. A part with alternative routes stays whole, as its segments are not independent.
    pub fn of(plant: &Plant) -> Option<Self> {
        plant.shared_machines().next()?;
        let (mut parts, mut of_part) = (IndexVec::new(), IndexVec::new());
        for part in &plant.parts {
            let (first, route) = (parts.len(), &part.route);
            let is_cut =
                |&step: &usize| !plant.is_in_cells(route, step - 1) && plant.is_in_cells(route, step);
            if part.ordered && part.alternatives.is_empty() {
                let steps = route.usual().len();
                for (start, end) in
                    [0].into_iter().chain((1..steps).filter(is_cut)).chain([steps]).tuple_windows()
                {
                    let route = (start..end).map(|step| route.step(step)).collect::<super::Route>();
                    parts.push(Part { volume: part.volume, lot: part.lot, ..Part::new("", route, true) });
                }
            } else {
                parts.push(part.clone());
            }
            of_part.push(first..parts.len());
        }
        let Plant { name, machines, capacity, lead_time, .. } = plant;
        let plant = Plant {
            name: name.clone(),
            machines: machines.clone(),
            parts,
            capacity: *capacity,
            lead_time: *lead_time,
        };
        Some(Self { plant, of_part })
    }

    /// Whether all moves and the segments' moves differ by a constant.
    pub fn are_exact(plant: &Plant) -> bool {
        let mut alternatives =
            plant.parts.iter().filter(|part| !part.alternatives.is_empty()).flat_map(Part::routes);
        alternatives.all(|route| route.machines().all(|machine| !plant.machines[machine].shared))
    }

    /// The paths of the `whole` plant with the fewest moves of the segments.
    pub fn paths(&self, whole: &Plant, cells: &Cells) -> Vec<Path> {
        let routing = Routing::new(&self.plant, &cells.rehomed(&self.plant));
        let mut paths = Vec::new();
        for (part, segments) in self.of_part.iter_enumerated() {
            let segments =
                segments.clone().map(|segment| routing.paths_of(PartId::new(segment))).collect_vec();
            // Each segment's shares lie side by side from 0 to 1, and a path begins wherever any of them does.
            let ends = |own: &[Path]| {
                own.iter()
                    .scan(0.0, |end, path| {
                        *end += path.share;
                        Some(*end)
                    })
                    .collect_vec()
            };
            let ends = segments.iter().map(|own| ends(own)).collect_vec();
            let cuts = ends
                .iter()
                .flatten()
                .copied()
                .chain([0.0])
                .sorted_by(f64::total_cmp)
                .dedup_by(|a, b| b - a < 1e-9);
            for (start, end) in cuts.tuple_windows() {
                let taken = segments.iter().zip(&ends).map(|(own, ends)| {
                    &own[ends.partition_point(|&own_end| own_end < (start + end) / 2.0).min(own.len() - 1)]
                });
                let route = taken.clone().next().map_or(0, |path| path.route);
                let visits = taken.flat_map(|path| path.visits.iter().copied()).collect();
                paths.push(Path::of_visits(whole, (part, route), end - start, visits));
            }
        }
        paths
    }
}

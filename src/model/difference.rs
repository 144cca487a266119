//! What changes from one grouping to another, whatever their cells are called.

use std::cmp::Reverse;

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::{CellId, Cells, Hosts, MachineId, PartId, Plant};

/// Each entry is an item, its cell in the first grouping and its cell in the second.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Difference {
    pub machines: Vec<(MachineId, CellId, CellId)>,
    pub parts: Vec<(PartId, CellId, CellId)>,
}

impl Difference {
    pub fn between(plant: &Plant, first: &Cells, second: &Cells) -> Self {
        let hosts = Hosts::new(plant, first);
        let homes = first.homes(plant);
        let mut machines: Vec<(MachineId, &[CellId], CellId)> = Vec::new();
        let mut parts: Vec<(PartId, CellId, CellId)> = Vec::new();
        for (id, cell) in second.iter_enumerated() {
            machines.extend(cell.machines.iter().map(|&machine| (machine, hosts.of(machine), id)));
            parts.extend(cell.parts.iter().map(|&part| (part, homes[part], id)));
        }
        // Cells that have the most in common count as the same cell.
        let machine_pairs = machines.iter().flat_map(|&(_, old, new)| old.iter().map(move |&old| (old, new)));
        let overlaps = machine_pairs.chain(parts.iter().map(|&(_, old, new)| (old, new))).counts();
        let mut twin: IndexVec<CellId, Option<CellId>> = index_vec![None; second.len()];
        let mut taken: IndexVec<CellId, bool> = index_vec![false; first.len()];
        for ((old, new), _) in overlaps.into_iter().sorted_by_key(|&(pair, size)| (Reverse(size), pair)) {
            if twin[new].is_none() && !taken[old] {
                (twin[new], taken[old]) = (Some(old), true);
            }
        }
        machines.retain(|&(_, old, new)| !twin[new].is_some_and(|twin| old.contains(&twin)));
        parts.retain(|&(_, old, new)| twin[new] != Some(old));
        let machines =
            machines.into_iter().filter_map(|(machine, old, new)| Some((machine, *old.first()?, new)));
        Self { machines: machines.collect(), parts }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cells, plant};

    #[test]
    fn renumbered_cells_are_no_difference() {
        let plant = plant("A,B | C,D | A,B,E");
        let first = cells(&plant, "A B E | C D");
        assert_eq!(Difference::between(&plant, &first, &cells(&plant, "C D | A B E")), Difference::default());
        let moved = Difference::between(&plant, &first, &cells(&plant, "C D E | A B"));
        assert_eq!(moved.machines, [(plant.machine_named("E").unwrap(), CellId::new(0), CellId::new(0))]);
        assert!(moved.parts.is_empty());
    }
}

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
        parts.retain(|&(_, old, new)| twin[new] != Some(old));
        // A copy that finds one in its cell's twin has stayed. The others come from where one is left over.
        let mut unclaimed = first
            .iter_enumerated()
            .flat_map(|(id, cell)| cell.machines.iter().map(move |&machine| (machine, id)))
            .counts();
        let mut claim = |machine: MachineId, cell: CellId| {
            unclaimed
                .get_mut(&(machine, cell))
                .filter(|copies| **copies > 0)
                .map(|copies| *copies -= 1)
                .is_some()
        };
        machines.retain(|&(machine, _, new)| !twin[new].is_some_and(|twin| claim(machine, twin)));
        let machines = machines.into_iter().filter_map(|(machine, old, new)| {
            Some((machine, *old.iter().find(|&&cell| claim(machine, cell)).or(old.first())?, new))
        });
        Self { machines: machines.collect(), parts }
    }

    pub fn is_empty(&self) -> bool {
        self.machines.is_empty() && self.parts.is_empty()
    }

    /// A line for each machine and part.
    pub fn listed(&self, plant: &Plant, first: &Cells, second: &Cells) -> Vec<String> {
        let line = |name: &str, from: CellId, to: CellId| {
            format!("{name}: {} > {}", first[from].name, second[to].name)
        };
        let machines =
            self.machines.iter().map(|&(machine, from, to)| line(&plant.machines[machine].name, from, to));
        machines
            .chain(self.parts.iter().map(|&(part, from, to)| line(&plant.parts[part].name, from, to)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cells, plant, shop};

    #[test]
    fn one_of_several_copies_is_seen_to_move() {
        let plant = shop("A,B | A,C", "A=3");
        let moved = Difference::between(&plant, &cells(&plant, "A A B | A C"), &cells(&plant, "A B | A A C"));
        assert_eq!(moved.machines, [(plant.machine_named("A").unwrap(), CellId::new(0), CellId::new(1))]);
    }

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

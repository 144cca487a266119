//! From today's layout to the proposed one: which machine goes where, and which cell to build first.

use std::cmp::Reverse;

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;
use rayon::prelude::*;

use crate::{
    methods::Solution,
    model::{Cell, CellId, Cells, MachineId, Plant, Problem},
};

/// With more cells to build, each is not tried at every turn: they go by the flow that they hold.
const MOST_TRIED: usize = 5;
/// Later stages are not measured, as each routes the whole plant.
const MOST_STAGES: usize = 12;

/// One copy that leaves its place of today.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Relocation {
    pub machine: MachineId,
    /// Its own name, if the copies have any.
    pub member: Option<String>,
    /// Among today's cells.
    pub from: CellId,
    /// Among the proposed ones.
    pub to: CellId,
}

impl Relocation {
    /// `L-04 (Lathe)`, or `Lathe`.
    pub fn name(&self, plant: &Plant) -> String {
        let name = &plant.machines[self.machine].name;
        self.member.as_ref().map_or_else(|| name.clone(), |member| format!("{member} ({name})"))
    }
}

/// The floor after one more cell is built.
pub(crate) struct Stage {
    pub cell: CellId,
    /// For this cell alone.
    pub machines_moved: usize,
    pub solution: Solution,
}

pub(crate) struct Conversion<'a> {
    today: &'a Cells,
    proposed: &'a Cells,
    /// For each proposed cell, the one of today in whose place it stands.
    sites: IndexVec<CellId, Option<CellId>>,
    /// By proposed cell.
    pub relocations: Vec<Relocation>,
}

impl<'a> Conversion<'a> {
    /// A type's members are listed in the order in which today's cells hold its copies.
    pub fn new(plant: &Plant, today: &'a Cells, proposed: &'a Cells) -> Self {
        let sites = sites(today, proposed);
        let mut standing: IndexVec<MachineId, Vec<(usize, CellId)>> =
            index_vec![Vec::new(); plant.machines.len()];
        for (id, cell) in today.iter_enumerated() {
            for machine in cell.owned() {
                let member = standing[machine].len();
                standing[machine].push((member, id));
            }
        }
        let mut wanted = Vec::new();
        for (to, cell) in proposed.iter_enumerated().filter(|(_, cell)| !cell.is_idle()) {
            for machine in cell.owned() {
                match standing[machine].iter().position(|copy| Some(copy.1) == sites[to]) {
                    Some(stays) => _ = standing[machine].remove(stays),
                    None => wanted.push((machine, to)),
                }
            }
        }
        let relocations = wanted.into_iter().filter_map(|(machine, to)| {
            let (member, from) = (!standing[machine].is_empty()).then(|| standing[machine].remove(0))?;
            Some(Relocation {
                machine,
                member: plant.machines[machine].members.get(member).cloned(),
                from,
                to,
            })
        });
        Self { today, proposed, relocations: relocations.collect(), sites }
    }

    /// The cells in the order in which to build them: at each turn the one that gains most. The last stage is the
    /// `whole` proposal.
    pub fn stages(&self, problem: &Problem, whole: &Solution) -> Vec<Stage> {
        let plant = &problem.plant;
        let mut held: IndexVec<CellId, f64> = index_vec![0.0; self.proposed.len()];
        for path in &whole.routing(plant).paths {
            let inside = path.stations().tuple_windows().filter(|(a, b)| a.1 == b.1 && a.0 != b.0);
            inside.for_each(|(station, _)| held[station.1] += path.volume(plant));
        }
        let to_build = self.relocations.iter().map(|moved| moved.to).dedup();
        let mut left = to_build.sorted_by(|&a, &b| held[b].total_cmp(&held[a])).collect_vec();
        let (tried, mut stages): (usize, Vec<Stage>) =
            (if left.len() <= MOST_TRIED { MOST_TRIED } else { 1 }, Vec::new());
        while !left.is_empty() && stages.len() < MOST_STAGES {
            let built = stages.iter().map(|stage| stage.cell).collect_vec();
            let stage = |&cell: &CellId| {
                let solution = if left.len() == 1 {
                    whole.clone()
                } else {
                    Solution::score(problem, self.after(plant, &[&built[..], &[cell]].concat()))
                };
                Stage {
                    cell,
                    machines_moved: self.relocations.iter().filter(|moved| moved.to == cell).count(),
                    solution,
                }
            };
            let cost =
                |stage: &Stage| stage.solution.measures.score.unwrap_or(stage.solution.measures.all_moves);
            let options: Vec<Stage> = left[..tried.min(left.len())].par_iter().map(stage).collect();
            let Some(best) = options.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b))) else { break };
            left.retain(|&cell| cell != best.cell);
            stages.push(best);
        }
        stages
    }

    /// Today's floor once these cells are built.
    fn after(&self, plant: &Plant, built: &[CellId]) -> Cells {
        let mut cells = self.today.clone();
        for &cell in built {
            let new = Cell { name: self.proposed[cell].name.clone(), ..Cell::default() };
            let site = self.sites[cell].unwrap_or_else(|| cells.push(new));
            self.relocations
                .iter()
                .filter(|moved| moved.to == cell)
                .for_each(|moved| cells.move_machine(moved.machine, moved.from, site));
        }
        cells.retain(|cell| !cell.machines.is_empty());
        cells.rehomed(plant)
    }
}

/// A proposed cell stands where one of today's does if it is what is left of that, or if the two are mostly the same.
/// Any other is built on a new place, as a pilot always is.
fn sites(today: &Cells, proposed: &Cells) -> IndexVec<CellId, Option<CellId>> {
    let mut matches = Vec::new();
    for (id, cell) in proposed.iter_enumerated().filter(|(_, cell)| !cell.is_pilot()) {
        for (site, old) in today.iter_enumerated() {
            let common: usize =
                cell.types().map(|machine| cell.copies(machine).min(old.copies(machine))).sum();
            let (size, is_namesake) = (cell.owned().len(), cell.name == old.name);
            if common > 0 && (common >= size || 2 * common > size.max(old.machines.len())) {
                matches.push((Reverse((is_namesake && common >= size, common)), id, site));
            }
        }
    }
    let mut sites: IndexVec<CellId, Option<CellId>> = index_vec![None; proposed.len()];
    for (_, id, site) in matches.into_iter().sorted() {
        if sites[id].is_none() && !sites.contains(&Some(site)) {
            sites[id] = Some(site);
        }
    }
    sites
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{
        model::{Constraints, Objective},
        testing::{cells, shop},
    };

    #[test]
    fn what_is_left_of_a_department_stays_and_the_best_cell_is_built_first() {
        let mut plant = shop("L>A | 9: L>B", "L=3");
        plant.machines[0].members = ["L1", "L2", "L3"].map(str::to_owned).into();
        plant.capacity.balance = Some(3.0);
        let (today, proposed) = (Cells::departments(&plant), cells(&plant, "L A | L B | L"));
        let conversion = Conversion::new(&plant, &today, &proposed);
        let moved = conversion
            .relocations
            .iter()
            .map(|moved| format!("{} > {}", moved.name(&plant), proposed[moved.to].name));
        assert_eq!(moved.collect_vec(), ["L2 (L) > Cell 1", "A > Cell 1", "L3 (L) > Cell 2", "B > Cell 2"]);
        let problem = Problem::new(Arc::new(plant), Constraints::default(), Objective::Moves).unwrap();
        let stages = conversion.stages(&problem, &Solution::score(&problem, proposed.clone()));
        let stages = stages
            .iter()
            .map(|stage| (stage.cell.index(), stage.machines_moved, stage.solution.measures.moves));
        assert_eq!(stages.collect_vec(), [(1, 2, 1.0), (0, 2, 0.0)]);
    }
}

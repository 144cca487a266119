//! What an experienced engineer would say on seeing a grouping.

use std::cmp::Reverse;

use itertools::Itertools;

use super::{CellId, Cells, Hosts, MachineId, Measures, Part, PartId, Plant, Problem, Side};
use crate::text;

/// A setting that would give a more useful grouping.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Advice {
    /// This machine is used by this share of the parts, so it belongs to no cell.
    Share(MachineId, f64),
    /// This many cells have one machine.
    MinMachines(usize),
}

impl Advice {
    pub fn on(problem: &Problem, cells: &Cells) -> Option<Self> {
        let matrix = &problem.matrix;
        let lone = cells.iter().filter(|cell| cell.machines.len() == 1).count();
        let uses = problem.plant.cell_machines().zip(matrix.vectors(Side::Machines).iter().map(Vec::len));
        let (busiest, parts) = uses.min_by_key(|&(_, parts)| Reverse(parts))?;
        let share = parts as f64 / matrix.columns.len() as f64;
        if share > 0.5 && share > 1.75 * matrix.density() && cells.count() > 1 {
            return Some(Self::Share(busiest, share));
        }
        let many_lone = lone >= 2 && 3 * lone >= cells.count() && problem.constraints.min_machines.is_none();
        (many_lone && problem.constraints.cells.is_none()).then_some(Self::MinMachines(lone))
    }

    /// What to do, then why: the end may be cut off on a narrow screen.
    pub fn words(self, plant: &Plant) -> String {
        match self {
            Self::Share(machine, share) => {
                format!("share {}, used by {:.0}% of parts", plant.machines[machine].name, share * 100.0)
            }
            Self::MinMachines(lone) => format!("ask for 2+ machines a cell; {lone} have 1"),
        }
    }
}

/// Why a machine stands in its cell: who uses it where, and what moving it would do.
pub(crate) fn why_machine(problem: &Problem, cells: &Cells, machine: MachineId, home: CellId) -> Vec<String> {
    let plant = &problem.plant;
    let users =
        |cell: CellId| cells[cell].parts.iter().filter(|&&part| plant.parts[part].uses(machine)).count();
    let fact = |cell: CellId| {
        format!("used by {} of its {}", users(cell), text::count(cells[cell].parts.len(), "part"))
    };
    let moved = |to: CellId, cells: &mut Cells| cells.move_machine(machine, home, to);
    explain(problem, cells, &plant.machines[machine].name, home, users, fact, moved)
}

pub(crate) fn why_part(problem: &Problem, cells: &Cells, part: PartId, home: CellId) -> Vec<String> {
    let hosts = Hosts::new(&problem.plant, cells);
    let column = problem.plant.column(part);
    let held = |cell: CellId| column.len() - hosts.lacking(cell, &column);
    let fact = |cell: CellId| format!("has {} of its {}", held(cell), text::count(column.len(), "machine"));
    let Part { name, ordered, .. } = &problem.plant.parts[part];
    let mut lines = explain(problem, cells, name, home, held, fact, |to, cells| cells.move_part(part, to));
    lines.extend(
        ordered.then(|| "Its moves follow where its machines stand, whatever its family.".to_owned()),
    );
    lines
}

fn explain(
    problem: &Problem,
    cells: &Cells,
    name: &str,
    home: CellId,
    pull: impl Fn(CellId) -> usize,
    fact: impl Fn(CellId) -> String,
    move_to: impl Fn(CellId, &mut Cells),
) -> Vec<String> {
    let standing = |cells: &Cells| {
        let measures = Measures::of(&problem.plant, cells);
        format!("efficacy {}, moves {}", text::percent(measures.efficacy), text::amount(measures.moves))
    };
    let mut lines = vec![
        format!("{name} is in {}: {}.", cells[home].name, fact(home)),
        format!("  As it stands: {}.", standing(cells)),
    ];
    let broken = problem.violations(cells);
    for other in
        cells.indices().filter(|&cell| cell != home).k_smallest_by_key(3, |&cell| (Reverse(pull(cell)), cell))
    {
        let mut moved = cells.clone();
        move_to(other, &mut moved);
        moved.drop_empty();
        lines.extend([
            format!("{}: {}.", cells[other].name, fact(other)),
            format!("  Moved there: {}.", standing(&moved)),
        ]);
        let newly_broken =
            problem.violations(&moved).into_iter().filter(|violation| !broken.contains(violation));
        lines.extend(newly_broken.map(|violation| format!("  But then {violation}.")));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cells, plant, problem};

    #[test]
    fn a_machine_that_most_parts_use_should_be_shared() {
        let problem = problem(plant("A,X | B,X | C,X | D,X"));
        let advice = Advice::on(&problem, &cells(&problem.plant, "A B X | C D")).unwrap();
        assert_eq!(advice.words(&problem.plant), "share X, used by 100% of parts");
    }

    #[test]
    fn many_lone_machines_call_for_a_least_size() {
        let problem = problem(plant("A | B | C | D"));
        assert_eq!(Advice::on(&problem, &cells(&problem.plant, "A | B | C D")), Some(Advice::MinMachines(2)));
        assert_eq!(Advice::on(&problem, &cells(&problem.plant, "A B | C D")), None);
    }
}

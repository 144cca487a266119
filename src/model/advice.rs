//! What an experienced engineer would say on seeing a grouping.

use std::cmp::Reverse;

use itertools::Itertools;

use super::{
    CellId, Cells, Constraints, Hosts, MachineId, Measures, Part, PartId, Path, Plant, Problem, Routing, Side,
};
use crate::text;

/// A setting that may give a more useful grouping.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Advice {
    /// This machine is used by this share of the parts, so it belongs to no cell.
    Share(MachineId, f64),
    /// This many cells, of that many, have one machine.
    MinMachines(usize, usize),
}

impl Advice {
    /// What is worth a try, the most telling last. Whether it helps, only a run can tell.
    pub fn all(problem: &Problem, cells: &Cells) -> Vec<Self> {
        let (matrix, constraints) = (&problem.matrix, &problem.constraints);
        let uses = problem.plant.cell_machines().zip(matrix.vectors(Side::Machines).iter().map(Vec::len));
        let busiest = uses.k_smallest_by_key(3, |&(machine, parts)| (Reverse(parts), machine)).rev();
        let shares = busiest.map(|(machine, parts)| (machine, parts as f64 / matrix.columns.len() as f64));
        let shared =
            shares.filter(|&(_, share)| share > 0.5 && share > 1.75 * matrix.density() && cells.count() > 1);
        let lone = cells.iter().filter(|cell| cell.machines.len() == 1).count();
        let many_lone = lone >= 2
            && 3 * lone >= cells.count()
            && constraints.min_machines.or(constraints.cells).is_none();
        let least_size = many_lone.then_some(Self::MinMachines(lone, cells.count()));
        shared.map(|(machine, share)| Self::Share(machine, share)).chain(least_size).collect()
    }

    pub fn apply(self, plant: &mut Plant, constraints: &mut Constraints) {
        match self {
            Self::Share(machine, _) => plant.machines[machine].shared = true,
            Self::MinMachines(..) => constraints.min_machines = Some(2),
        }
    }

    /// What prompts it.
    pub fn symptom(self, plant: &Plant) -> String {
        match self {
            Self::Share(machine, share) => {
                format!("{:.0}% of parts visit {}", share * 100.0, plant.machines[machine].name)
            }
            Self::MinMachines(lone, all) => format!("{lone} of {all} cells have one machine"),
        }
    }

    /// What to do, then why: the end may be cut off on a narrow screen.
    pub fn words(self, plant: &Plant) -> String {
        match self {
            Self::Share(machine, share) => {
                format!("share {}, used by {:.0}% of parts", plant.machines[machine].name, share * 100.0)
            }
            Self::MinMachines(lone, _) => format!("ask for 2+ machines a cell; {lone} have 1"),
        }
    }
}

/// Why a machine stands in its cell: who uses it where, and what moving it would do.
pub(crate) fn why_machine(
    problem: &Problem,
    cells: &Cells,
    routing: &Routing,
    machine: MachineId,
    home: CellId,
) -> Vec<String> {
    let plant = &problem.plant;
    let users =
        |cell: CellId| cells[cell].parts.iter().filter(|&&part| plant.parts[part].uses(machine)).count();
    let fact = |cell: CellId| {
        format!("used by {} of its {}", users(cell), text::count(cells[cell].parts.len(), "part"))
    };
    let moved = |to: CellId, cells: &mut Cells| cells.move_machine(machine, home, to);
    let mut lines = explain(problem, cells, &plant.machines[machine].name, home, users, fact, moved);
    let loads = routing
        .loads
        .iter()
        .filter(|load| load.machine == machine && (plant.is_flexible() || load.limit.is_some()));
    lines.extend(loads.filter_map(|load| {
        let copies = plant.copies_name(machine, load.copies);
        Some(format!("Load of {copies} in {}: {}.", cells[load.cell?].name, load.describe()))
    }));
    lines
}

pub(crate) fn why_part(
    problem: &Problem,
    cells: &Cells,
    routing: &Routing,
    part: PartId,
    home: CellId,
) -> Vec<String> {
    let hosts = Hosts::new(&problem.plant, cells);
    let column = problem.plant.column(part);
    let held = |cell: CellId| column.len() - hosts.lacking(cell, &column);
    let fact = |cell: CellId| format!("has {} of its {}", held(cell), text::count(column.len(), "machine"));
    let Part { name, ordered, .. } = &problem.plant.parts[part];
    let mut lines = explain(problem, cells, name, home, held, fact, |to, cells| cells.move_part(part, to));
    lines.extend(
        ordered.then(|| "Its moves follow where its machines stand, whatever its family.".to_owned()),
    );
    let made = |path: &Path| {
        let stations = path.stations().collect_vec();
        let stays = stations.chunk_by(|a, b| a.1 == b.1).map(|stay| {
            format!(
                "{} ({})",
                cells[stay[0].1].name,
                stay.iter().map(|step| &problem.plant.machines[step.0].name).join(", ")
            )
        });
        let route = if path.route > 0 { ", by another route," } else { "" };
        format!("{:.0}% of it is made{route} in {}.", path.share * 100.0, stays.format(" > "))
    };
    lines.extend(
        routing
            .paths_of(part)
            .iter()
            .filter(|path| problem.plant.is_flexible() && path.stations().next().is_some())
            .map(made),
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
        let advice = Advice::all(&problem, &cells(&problem.plant, "A B X | C D"))[0];
        assert_eq!(advice.words(&problem.plant), "share X, used by 100% of parts");
    }

    #[test]
    fn many_lone_machines_call_for_a_least_size() {
        let problem = problem(plant("A | B | C | D"));
        assert_eq!(Advice::all(&problem, &cells(&problem.plant, "A | B | C D")), [Advice::MinMachines(2, 3)]);
        assert_eq!(Advice::all(&problem, &cells(&problem.plant, "A B | C D")), []);
    }
}

//! Of groupings with equally few moves, the one that makes sense on a floor.
//!
//! A machine that exchanges no part with its cell can stand anywhere without adding a move, and a search leaves
//! it wherever it fell. Here it joins its users, or the others of its kind in a cell named Remainder.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use crate::model::{Cell, CellId, Cells, Constraints, MachineId, Objective, Plant, Routing, Station};

/// Cells that break a constraint only get their parts' homes mended.
pub(crate) fn tidied(plant: &Plant, constraints: &Constraints, cells: Cells) -> Cells {
    let mut floor = Floor::new(plant, constraints, cells);
    if floor.allows(&floor.cells) && !floor.held.is_empty() {
        floor.join_users();
        floor.gather_remainder();
        floor.close_lone_cells();
    }
    let cell = |(id, name): (CellId, String)| Cell {
        name,
        machines: floor.cells[id].machines.iter().copied().sorted().collect(),
        ..Cell::default()
    };
    let mut cells = Cells(named(&floor.cells, &floor.held).into_iter().map(cell).collect());
    cells.complete(plant);
    cells
}

/// The load above which queues grow fast, so that a spare copy is of use there.
const BUSY: f64 = 0.75;

/// A copy that no flow holds.
struct Loose {
    machine: MachineId,
    cell: CellId,
    /// The cells that its parts also visit, the heaviest first; then those whose own copies are busy.
    users: Vec<CellId>,
}

struct Floor<'a> {
    plant: &'a Plant,
    constraints: &'a Constraints,
    /// Without parts, and with every copy counted as owned.
    cells: Cells,
    /// Cells with some flow inside.
    held: HashSet<CellId>,
    loose: Vec<Loose>,
}

impl<'a> Floor<'a> {
    fn new(plant: &'a Plant, constraints: &'a Constraints, mut cells: Cells) -> Self {
        let routing = Routing::new(plant, &cells);
        let paths = || routing.paths.iter().filter(|path| path.volume(plant) > 0.0);
        let tied = tied(plant, &routing);
        let mut pulls: HashMap<Station, HashMap<CellId, f64>> = HashMap::new();
        for path in paths() {
            for station in path.stations().filter(|step| !tied.contains(step)) {
                for user in path.stations().filter(|step| tied.contains(step)) {
                    *pulls.entry(station).or_default().entry(user.1).or_default() += path.volume(plant);
                }
            }
        }
        cells.iter_mut().for_each(|cell| (cell.parts, cell.bought) = (Vec::new(), Vec::new()));
        let copies = cells
            .iter_enumerated()
            .flat_map(|(id, cell)| cell.machines.iter().map(move |&machine| (machine, id)));
        let loose = copies.filter(|station| !tied.contains(station)).map(|(machine, cell)| {
            let pull = pulls.get(&(machine, cell)).into_iter().flatten();
            let users = pull.sorted_by(|a, b| b.1.total_cmp(a.1).then(a.0.cmp(b.0))).map(|user| *user.0);
            let relieved =
                routing.loads.iter().filter(|load| load.machine == machine && load.ratio() > Some(BUSY));
            let relieved =
                relieved.filter_map(|load| load.cell).filter(|&cell| tied.contains(&(machine, cell)));
            Loose { machine, cell, users: users.chain(relieved).collect() }
        });
        Self {
            plant,
            constraints,
            held: tied.iter().map(|station| station.1).collect(),
            loose: loose.collect(),
            cells,
        }
    }

    fn allows(&self, cells: &Cells) -> bool {
        self.constraints.violations(self.plant, cells, Objective::Moves).is_empty()
    }

    /// Moves these loose copies, unless that breaks a constraint.
    fn try_moving(&mut self, copies: &[usize], to: CellId) -> bool {
        let most = self.constraints.max_machines.unwrap_or(usize::MAX);
        let copies = copies.iter().copied().filter(|&copy| self.loose[copy].cell != to).collect_vec();
        if self.cells[to].machines.len() + copies.len() > most {
            return false;
        }
        let mut cells = self.cells.clone();
        copies
            .iter()
            .for_each(|&copy| cells.move_machine(self.loose[copy].machine, self.loose[copy].cell, to));
        let is_allowed = self.allows(&cells);
        if is_allowed {
            self.cells = cells;
            copies.iter().for_each(|&copy| self.loose[copy].cell = to);
        }
        is_allowed
    }

    fn join_users(&mut self) {
        for copy in 0..self.loose.len() {
            self.loose[copy].users.clone().into_iter().any(|cell| self.try_moving(&[copy], cell));
        }
    }

    fn gather_remainder(&mut self) {
        let strays = self.loose.iter().positions(|copy| !copy.users.contains(&copy.cell)).collect_vec();
        let most = self.constraints.max_machines.unwrap_or(usize::MAX);
        let even = strays.len().div_ceil(strays.len().div_ceil(most).max(1)).max(1);
        for group in strays.chunks(even).filter(|group| group.len() > 1) {
            let new = self.cells.add();
            if self.try_moving(group, new) {
                continue;
            }
            // The number of cells may be fixed, or two of these kept apart: then one by one, to the largest there is.
            for &copy in group {
                let remainders =
                    self.cells.indices().filter(|cell| !self.held.contains(cell) && *cell != new);
                let largest_first =
                    remainders.sorted_by_key(|&cell| std::cmp::Reverse(self.size(cell))).collect_vec();
                let leaves_one = self.size(self.loose[copy].cell) == 2;
                largest_first
                    .into_iter()
                    .any(|cell| !leaves_one && self.size(cell) > 0 && self.try_moving(&[copy], cell));
            }
        }
    }

    fn close_lone_cells(&mut self) {
        for copy in 0..self.loose.len() {
            let own = self.loose[copy].cell;
            if self.size(own) > 1 {
                continue;
            }
            let others = self.cells.indices().filter(|&cell| cell != own && self.size(cell) > 0);
            let others =
                others.sorted_by_key(|&cell| (self.held.contains(&cell), self.size(cell))).collect_vec();
            if !others.into_iter().any(|cell| self.try_moving(&[copy], cell)) {
                (0..self.loose.len())
                    .any(|other| self.size(self.loose[other].cell) > 2 && self.try_moving(&[other], own));
            }
        }
    }

    fn size(&self, cell: CellId) -> usize {
        self.cells[cell].machines.len()
    }
}

/// The stations that exchange parts with another of their own cell.
fn tied(plant: &Plant, routing: &Routing) -> HashSet<Station> {
    let mut tied = HashSet::new();
    for path in routing.paths.iter().filter(|path| path.volume(plant) > 0.0) {
        let mut steps = path.stations().collect_vec();
        if !plant.parts[path.part].ordered {
            steps.sort_by_key(|step| step.1);
        }
        tied.extend(steps.windows(2).filter(|pair| pair[0].1 == pair[1].1 && pair[0] != pair[1]).flatten());
    }
    tied
}

/// Numbered by their machines. Those that no flow holds come last, as the remainder.
fn named(cells: &Cells, held: &HashSet<CellId>) -> Vec<(CellId, String)> {
    let lists = cells.iter_enumerated().filter(|(_, cell)| !cell.machines.is_empty()).map(|(id, cell)| {
        (!held.is_empty() && !held.contains(&id), cell.machines.iter().sorted().collect_vec(), id)
    });
    let mut counts = [0, 0];
    let name = |(is_remainder, _, id): (bool, _, CellId)| {
        counts[usize::from(is_remainder)] += 1;
        match (is_remainder, counts) {
            (false, [number, _]) => (id, format!("Cell {number}")),
            (true, [_, 1]) => (id, Cells::REMAINDER.to_owned()),
            (true, [_, number]) => (id, format!("{} {number}", Cells::REMAINDER)),
        }
    };
    lists.sorted().map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cells, plant};

    fn tidy(parts: &str, written: &str, most: usize) -> Vec<String> {
        let constraints = Constraints { max_machines: Some(most), ..Constraints::default() };
        let plant = &plant(parts);
        let words = |cell: &Cell| {
            let names = [plant.machine_names(&cell.machines), plant.part_names(&cell.parts)].concat();
            format!("{}: {}", cell.name, names.join(" "))
        };
        tidied(plant, &constraints, cells(plant, written)).iter().map(words).collect()
    }

    #[test]
    fn machines_that_no_flow_holds_form_a_remainder_and_take_their_parts() {
        assert_eq!(
            tidy("A>B | X | Y | Z", "X : P1 | A B Z : P2 | Y", 3),
            ["Cell 1: A B P1", "Remainder: X Y Z P2 P3 P4"]
        );
    }

    #[test]
    fn a_loose_machine_joins_its_users_and_is_never_left_alone_for_nothing() {
        assert_eq!(tidy("A>B>C>X | D>E>C | F>G", "A B | X | C D E | F G", 3)[0], "Cell 1: A B X P1");
        assert_eq!(tidy("A>B | X", "A B | X", 3), ["Cell 1: A B X P1 P2"]);
    }
}

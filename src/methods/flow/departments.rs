//! Machines that gain nothing from a cell stay with their like.

use itertools::Itertools;

use super::{assignment::Assignment, instance::TIE_BREAK};
use crate::{
    methods::{
        Control,
        placing::{Placement, PlacementRules, Shift},
    },
    model::{Cell, Cells, MachineId, Plant},
};

/// Of the score: what a copy must gain to be worth taking out of its department. It is less than a
/// thousandth of the moves, or of the lead time. Without a lead time only a tie is no gain, as the score may have been proven the least.
const WORTH_MOVING: f64 = 3e-4;

/// Sends each copy to the department of its type, unless that costs something or breaks a rule.
pub(super) fn gather(rules: &PlacementRules, assignment: &mut Assignment, control: &Control) {
    let most = if assignment.instance.scale.clock.is_some() { WORTH_MOVING } else { 2.0 * TIE_BREAK };
    // A copy that leaves may take away the last reason for another to stay.
    for _ in 0..2 {
        let stations = assignment
            .placement
            .machines()
            .flat_map(|id| assignment.placement.hosts(id).map(move |cell| (id, cell)));
        for (machine, cell) in stations.collect_vec().into_iter().take_while(|_| !control.stopped()) {
            let mut send = |copies: Option<usize>| {
                let placement = to_department(rules, &assignment.placement, (machine, cell), copies);
                placement.is_some_and(|placement| assignment.try_placement(&placement, most).is_ok())
            };
            if !send(None) {
                while send(Some(1)) {}
            }
        }
    }
}

/// With this many of a station's copies, or all, in a cell that holds no other type.
fn to_department(
    rules: &PlacementRules,
    placement: &Placement,
    (machine, from): (MachineId, usize),
    copies: Option<usize>,
) -> Option<Placement> {
    let alike = |cell: usize| usize::from(placement.at(machine, cell));
    let is_department = |cell: usize| placement.sizes()[cell] == alike(cell);
    let copies = copies.unwrap_or(alike(from));
    let has_room =
        |&cell: &usize| cell != from && is_department(cell) && alike(cell) + copies <= rules.most[cell];
    // A department only ever joins one that is no smaller.
    let is_gain = |&cell: &usize| !is_department(from) || alike(cell) >= alike(from);
    let to = match rules.existing {
        // In a pilot, a copy goes back to where it stands today.
        Some(_) => (0..rules.cells()).find(|&cell| {
            rules.stood(machine, cell) > placement.at(machine, cell) && rules.stood(machine, from) == 0
        }),
        None => (0..rules.cells()).rev().filter(has_room).filter(is_gain).max_by_key(|&cell| alike(cell)),
    }?;
    let (mut placement, shift) = (placement.clone(), Shift::between(machine, from, to));
    for _ in 0..copies.max(1) {
        rules.permits(&placement, shift).then(|| placement.apply(shift))?;
    }
    (rules.faults(&placement) == 0).then_some(placement)
}

/// Numbered cells first, and then the departments under the names of their machines.
pub(crate) fn named(plant: &Plant, placement: &Placement) -> Cells {
    let cell = |cell: usize| Cell { machines: placement.copies_in(cell).collect(), ..Cell::default() };
    let in_use = (0..placement.cells()).map(cell).filter(|cell| !cell.machines.is_empty());
    let mut cells = Cells::default();
    for cell in in_use.sorted_by_key(|cell| (cell.has_one_type(), cell.machines.clone())) {
        let id = cells.add();
        let name = if cell.has_one_type() {
            cells.free_name(&plant.machines[cell.machines[0]].name)
        } else {
            cells[id].name.clone()
        };
        cells[id] = Cell { name, ..cell };
    }
    cells.complete(plant);
    cells
}

//! Large changes that single moves cannot make. Each yields a *target*: a cell for each unit, which may
//! break the rules until it is packed.

use itertools::Itertools;
use ndarray::Array2;

use crate::methods::random::Random;

/// Splits a cell, merges two, does both, dissolves one, or moves one machine.
pub(super) fn kick(cells: &[usize], affinity: &Array2<f64>, random: &mut Random) -> Vec<usize> {
    let mut target = cells.to_vec();
    let unit = random.below(target.len());
    let home = target[unit];
    match random.below(6) {
        0 => split(&mut target, unit, affinity, random),
        1 => merge(&mut target, unit, affinity, random),
        2 => {
            merge(&mut target, unit, affinity, random);
            let anchor = if random.below(2) == 0 { unit } else { random.below(target.len()) };
            split(&mut target, anchor, affinity, random);
        }
        3 => {
            for member in cells.iter().positions(|&cell| cell == home) {
                target[member] = neighbouring_cell(cells, member, affinity, random);
            }
        }
        _ => target[unit] = neighbouring_cell(cells, unit, affinity, random),
    }
    target
}

/// Plants some cells of `donor` into `cells`. Good groupings tend to be right in different places.
pub(super) fn cross(cells: &[usize], donor: &[usize], random: &mut Random) -> Vec<usize> {
    let mut target = cells.to_vec();
    let fresh = unused(cells);
    let mut unit = random.below(cells.len());
    for _ in 0..=random.below(unused(donor)) {
        donor
            .iter()
            .positions(|&cell| cell == donor[unit])
            .for_each(|member| target[member] = fresh + donor[unit]);
        // Go on with a machine that has just lost a neighbour, to replace one whole region.
        let broken =
            |other: usize| target.iter().zip(cells).any(|(&new, &old)| new >= fresh && old == cells[other]);
        let stranded = (0..cells.len()).filter(|&other| target[other] < fresh && broken(other)).collect_vec();
        match random.pick(&stranded) {
            Some(&next) => unit = next,
            None if random.below(2) == 0 => break,
            None => unit = random.below(cells.len()),
        }
    }
    target
}

fn unused(cells: &[usize]) -> usize {
    cells.iter().max().map_or(0, |last| last + 1)
}

/// Another cell, the likelier the more the unit has to do with it.
fn neighbouring_cell(cells: &[usize], unit: usize, affinity: &Array2<f64>, random: &mut Random) -> usize {
    let pulls = cells.iter().zip(affinity.row(unit));
    let drawn =
        random.weighted(pulls.map(|(&cell, pull)| if cell == cells[unit] { 0.0 } else { pull * pull }));
    cells[drawn.unwrap_or_else(|| random.below(cells.len()))]
}

fn merge(target: &mut [usize], unit: usize, affinity: &Array2<f64>, random: &mut Random) {
    let home = target[unit];
    let other = neighbouring_cell(target, unit, affinity, random);
    target.iter_mut().filter(|cell| **cell == home).for_each(|cell| *cell = other);
}

/// A unit leaves for a new cell with some of the neighbours closest to it.
fn split(target: &mut [usize], unit: usize, affinity: &Array2<f64>, random: &mut Random) {
    let fresh = unused(target);
    let neighbours = (0..target.len()).filter(|&other| other != unit && target[other] == target[unit]);
    let closest =
        neighbours.sorted_by(|&a, &b| affinity[[unit, b]].total_cmp(&affinity[[unit, a]])).collect_vec();
    closest[..random.below(closest.len())].iter().chain([&unit]).for_each(|&member| target[member] = fresh);
}

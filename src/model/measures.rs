//! How good a grouping is.

use serde::{Deserialize, Serialize};

use super::{Cells, Hosts, Path, Plant, Routing};
use crate::text;

/// The measures of a grouping. Ratios are fractions of 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measures {
    /// Ones inside the blocks, over all ones plus voids.
    pub efficacy: f64,
    /// The mean of how full the blocks are and how empty the rest is.
    pub efficiency: f64,
    /// Nair and Narendran's index, weighing voids and exceptional elements alike.
    pub grouping_index: f64,
    /// Operations outside their part's cell.
    pub exceptional: usize,
    /// Zeros inside the blocks.
    pub voids: usize,
    /// Intercell moves times volume. Without an operation order, one for each machine a part's cell lacks.
    pub moves: f64,
    /// The share of volume that never changes cell. NaN in a result read from JSON that lacks it.
    #[serde(default = "unknown", skip_serializing_if = "is_unknown")]
    pub in_one_cell: f64,
    /// Volume times changes of place, so trips to and from shared machines count. NaN where `in_one_cell` may be.
    #[serde(default = "unknown", skip_serializing_if = "is_unknown")]
    pub all_moves: f64,
    /// The same in lots.
    #[serde(default = "unknown", skip_serializing_if = "is_unknown")]
    pub trips: f64,
    /// Under [`crate::Objective::Flow`] its score, with lead time estimated. Departments score 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub score: Option<f64>,
}

fn unknown() -> f64 {
    f64::NAN
}

fn is_unknown(share: &f64) -> bool {
    share.is_nan()
}

impl Measures {
    /// Said beside any count of moves that rests on parts without an operation order.
    pub(crate) const UNORDERED_NOTE: &str =
        "parts without an operation order count one move per machine their cell lacks";

    /// Of the papers' measures, in the order of [`Self::listed`].
    pub(crate) const MEANINGS: [(&str, &str); 5] = [
        ("efficacy", "operations inside cells, out of all operations and voids"),
        ("efficiency", "the mean of how full the blocks are and how empty the rest is"),
        ("grouping index", "falls from 100% with each void and exceptional element"),
        ("exceptional", "operations outside their part's cell"),
        ("voids", "a part and a machine of one cell that never meet"),
    ];

    /// The same in a few sentences.
    pub(crate) fn legend() -> String {
        Self::MEANINGS.map(|(name, meaning)| text::sentence(&format!("{name}: {meaning}"))).join(" ")
    }

    /// On a flexible plant this solves a linear program.
    pub(crate) fn of(plant: &Plant, cells: &Cells) -> Self {
        Self::routed(plant, cells, plant.is_flexible().then(|| Routing::new(plant, cells)).as_ref())
    }

    /// Only a flexible plant needs its routing. The ratios see each type once, on the usual routes.
    pub(crate) fn routed(plant: &Plant, cells: &Cells, routing: Option<&Routing>) -> Self {
        let hosts = Hosts::new(plant, cells);
        let (mut ones, mut exceptional, mut moves, mut staying) = (0, 0, 0.0, 0.0);
        let (mut all_moves, mut trips, shares_any) = (0.0, 0.0, plant.shared_machines().next().is_some());
        for (part, &home) in cells.homes(plant).iter_enumerated() {
            let column = plant.column(part);
            ones += column.len();
            exceptional += hosts.lacking(home, &column);
            let mut add = |share: f64, changes: usize, all_changes: usize| {
                let volume = share * plant.parts[part].volume;
                moves += volume * changes as f64;
                staying += if changes == 0 { volume } else { 0.0 };
                all_moves += volume * all_changes as f64;
                trips += share * plant.parts[part].lots() * all_changes as f64;
            };
            let mut add_path = |path: &Path| add(path.share, path.moves, path.all_moves(plant));
            match routing {
                Some(routing) => routing.paths_of(part).iter().for_each(add_path),
                None if shares_any => add_path(&Path::usual(plant, &hosts, part, home)),
                None => {
                    let changes = hosts.moves(plant, part, home);
                    add(1.0, changes, changes);
                }
            }
        }
        let volume: f64 = plant.parts.iter().map(|part| part.volume).sum();
        let area: usize = cells.iter().map(|cell| cell.types().count() * cell.parts.len()).sum();
        let rows: usize = cells.iter().map(|cell| cell.types().count()).sum();
        let inside = ones - exceptional;
        let outside = rows * plant.parts.len() - area;
        let voids = area - inside;
        let ratio = |top: usize, bottom: usize| (bottom > 0).then(|| top as f64 / bottom as f64);
        let loss = ratio(voids + exceptional.min(area), 2 * area).unwrap_or(1.0);
        Self {
            efficacy: ratio(inside, ones + voids).unwrap_or(0.0),
            efficiency: (ratio(inside, area).unwrap_or(0.0) + 1.0
                - ratio(exceptional, outside).unwrap_or(0.0))
                / 2.0,
            grouping_index: (1.0 - loss) / (1.0 + loss),
            exceptional,
            voids,
            moves,
            in_one_cell: if volume > 0.0 { (staying / volume).min(1.0) } else { 1.0 },
            all_moves,
            trips,
            score: None,
        }
    }

    /// Each measure's name and value, for a reader.
    pub(crate) fn listed(&self) -> [(&'static str, String); 6] {
        let percent = |ratio: f64| format!("{:.2}%", ratio * 100.0);
        [
            ("efficacy", percent(self.efficacy)),
            ("efficiency", percent(self.efficiency)),
            ("grouping index", percent(self.grouping_index)),
            ("exceptional", self.exceptional.to_string()),
            ("voids", self.voids.to_string()),
            ("moves", text::whole(self.moves)),
        ]
    }
}

pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The least by which two different sums of these amounts can differ, which lets a proof round its bound.
/// Sums closer than a billionth of the total count as equal, as floating point cannot tell them apart.
pub(crate) fn quantum(amounts: impl Iterator<Item = f64> + Clone) -> f64 {
    let noise = amounts.clone().sum::<f64>() * 1e-9;
    let common = (0..=6).map(|decimals| 10f64.powi(decimals)).find_map(|scale| {
        let whole = |amount: f64| {
            let scaled = amount * scale;
            (scaled < 2e15 && (scaled - scaled.round()).abs() <= scaled * 1e-14)
                .then(|| scaled.round() as u64)
        };
        let divisor = amounts.clone().try_fold(0, |divisor, amount| Some(gcd(divisor, whole(amount)?)))?;
        Some(divisor.max(1) as f64 / scale)
    });
    common.unwrap_or(0.0).max(noise)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cells, plant, sample};

    #[test]
    fn the_measures_of_lees_table_2() {
        let plant = sample("king-nakornchai").plant;
        let measures = Measures::of(&plant, &cells(&plant, "M1 M4 : P2 P4 P5 P6 | M2 M3 M5"));
        assert_eq!(measures.listed().map(|(_, value)| value), ["73.68%", "85.62%", "74.36%", "2", "3", "2"]);
    }

    #[test]
    fn a_middle_step_elsewhere_costs_two_moves_and_an_end_step_one() {
        let plant = plant("10: A>X>B | 1: A>B>X");
        assert_eq!(Measures::of(&plant, &cells(&plant, "A B | X")).moves, 21.0);
        assert_eq!(Measures::of(&plant, &cells(&plant, "A B X | X")).moves, 0.0);
    }

    #[test]
    fn all_moves_count_the_trips_to_and_from_shared_machines() {
        let mut plant = plant("10: A>Oven>Oven>B>X | 3: Oven>Pack | 2: A,X,Pack");
        plant.parts[0].lot = Some(4.0);
        for name in ["Oven", "Pack"] {
            let machine = plant.machine_named(name).unwrap();
            plant.machines[machine].shared = true;
        }
        let cells = cells(&plant, "A B | X");
        let measures = Measures::of(&plant, &cells);
        assert_eq!((measures.moves, measures.all_moves, measures.trips), (12.0, 37.0, 12.0));
        assert_eq!(Measures::routed(&plant, &cells, Some(&Routing::new(&plant, &cells))), measures);
    }

    #[test]
    fn a_plant_without_operations_has_no_nan() {
        let plant = Plant::blank(1, 1).unwrap();
        let measures = Measures::of(&plant, &cells(&plant, "M1 | : P1"));
        assert_eq!((measures.efficacy, measures.efficiency, measures.grouping_index), (0.0, 0.5, 0.0));
    }

    #[test]
    fn the_quantum_divides_every_amount() {
        assert_eq!(quantum([1500.0, 2500.0].into_iter()), 500.0);
        assert_eq!(quantum([0.25, 1.1].into_iter()), 0.05);
        assert!(quantum([1.0 / 3.0].into_iter()) < 1e-9);
    }
}

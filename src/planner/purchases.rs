//! The purchase table: every figure that the JSON, the reports and the workbench show of a plan's purchases.

use itertools::Itertools;

use super::{
    Figures,
    explanation::Step,
    problem::{Offer, PurchaseProblem, Relocation},
};
use crate::{
    model::{Cells, Load, PartId, Plant, Routing},
    text,
};

/// One row: a machine, or several that only pay together. Its figures hold after the rows above it.
/// Under flow, its moves are all moves.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Purchase {
    pub offers: Vec<Offer>,
    pub relocations: Vec<Relocation>,
    pub is_forced: bool,
    pub cost: f64,
    pub removes: f64,
    pub total_cost: f64,
    pub moves_left: f64,
    /// In the periods that volumes are given for.
    pub payback: Option<f64>,
    /// The moves that each part is saved, the most first; below 0 for a part that loses. They add up to `removes`.
    pub savings: Vec<(PartId, f64)>,
    /// Of the stations that it adds to, with the whole plan carried out.
    pub loads: Vec<Load>,
    /// Owned copies that would do instead of some of its offers.
    pub spares: Vec<Relocation>,
    /// Under flow: before it, and with it.
    pub change: Option<[Figures; 2]>,
    /// Whether its cost is money, and not a count of machines.
    pub(super) is_priced: bool,
}

impl Purchase {
    /// `Lathe + Drill for Cell 2`, or `move Saw from Cell 1 to Cell 2`.
    pub fn describe(&self, plant: &Plant, cells: &Cells) -> String {
        let by_cell = self.offers.iter().sorted_by_key(|offer| offer.cell).chunk_by(|offer| offer.cell);
        let name = |offer: &Offer| &plant.machines[offer.machine].name;
        let bought = by_cell
            .into_iter()
            .map(|(cell, offers)| format!("{} for {}", offers.map(name).join(" + "), cells[cell].name));
        let moved = self.relocations.iter().map(|&Relocation { machine, from, to }| {
            format!("move {} from {} to {}", plant.machines[machine].name, cells[from].name, cells[to].name)
        });
        bought.chain(moved).join(" + ")
    }

    pub fn machines(&self) -> usize {
        self.offers.len() + self.relocations.len()
    }

    /// `None` if it is free.
    pub fn removes_per_cost(&self) -> Option<f64> {
        (self.cost > 0.0).then(|| self.removes / self.cost)
    }

    /// The estimated lead time before it and with it.
    pub(super) fn hours(&self) -> Option<[f64; 2]> {
        let [before, after] = self.change?;
        Some([before.hours?, after.hours?])
    }

    /// Of a lot's lead time, estimated. `None` also where a queue grows without end.
    pub fn hours_saved(&self) -> Option<f64> {
        self.hours().map(|[before, after]| before - after).filter(|saved| saved.is_finite())
    }

    /// `~4.2 h`, with the tilde of an estimate.
    pub fn hours_text(&self) -> Option<String> {
        Some(match self.hours_saved() {
            Some(saved) if saved < -0.05 => format!("adds ~{:.1} h", -saved),
            Some(saved) => format!("~{:.1} h", saved.abs()),
            None if self.hours()?[1].is_finite() => "was endless".to_owned(),
            None => "still endless".to_owned(),
        })
    }

    /// The numbers under [`PurchaseTable::HEADER`], after the description.
    pub fn figures(&self) -> [Option<f64>; 6] {
        let Self { cost, removes, total_cost, moves_left, payback, .. } = *self;
        [Some(cost), Some(removes), self.removes_per_cost(), Some(total_cost), Some(moves_left), payback]
    }

    /// The parts that it saves moves, the most first.
    pub fn winners(&self) -> Vec<(PartId, f64)> {
        self.savings.iter().copied().filter(|part| part.1 > 0.0).collect()
    }

    /// The parts that make way for those, and the moves that this adds to each, the most first.
    pub fn losers(&self) -> Vec<(PartId, f64)> {
        self.savings.iter().rev().filter(|part| part.1 < 0.0).map(|&(part, saved)| (part, -saved)).collect()
    }

    /// `Drill 19% (699 of 3600 h)` for each station, or its work alone if the hours are unknown.
    pub fn load_texts(&self, plant: &Plant) -> impl Iterator<Item = String> {
        self.loads.iter().map(|load| {
            let (name, work) = (plant.copies_name(load.machine, load.copies), load.amount());
            load.busy().map_or(format!("{name} {work}"), |_| format!("{name} {} ({work})", load.percent()))
        })
    }
}

/// `Gear (1200), Shaft (900) and 4 more (120)`: however few are named, the figures add up.
pub(crate) fn parts_text(plant: &Plant, parts: &[(PartId, f64)], most: usize, sign: &str) -> String {
    let figure = |moves: f64| format!(" ({sign}{})", text::whole(moves));
    let named = parts.iter().map(|&(part, moves)| plant.parts[part].name.clone() + &figure(moves));
    let rest = parts.iter().skip(most).map(|part| part.1).sum1().map(figure);
    text::some_of(named, most) + &rest.unwrap_or_default()
}

/// The periods after which an outlay has paid for itself, if it ever does.
pub(crate) fn payback(cost: f64, moves_removed: f64, move_cost: Option<f64>) -> Option<f64> {
    Some(move_cost? * moves_removed).filter(|&saving| saving > 0.0).map(|saving| cost / saving)
}

/// A plan's purchases, the best value for money first.
#[derive(Debug, Clone)]
pub(crate) struct PurchaseTable(Vec<Purchase>);

impl std::ops::Deref for PurchaseTable {
    type Target = [Purchase];

    fn deref(&self) -> &[Purchase] {
        &self.0
    }
}

impl PurchaseTable {
    pub const HEADER: [&str; 7] = [
        "Buy",
        "Outlay",
        "Moves removed",
        "Per unit spent",
        "Spent so far",
        "Moves left",
        "Payback in periods",
    ];

    /// Of the steps from the moves before to those of a plan with this `routing`.
    pub(super) fn new(
        problem: &PurchaseProblem,
        steps: Vec<Step>,
        [before, last]: [f64; 2],
        routing: &Routing,
        move_cost: Option<f64>,
    ) -> Self {
        let (count, mut total_cost, mut moves_left) = (steps.len(), 0.0, before);
        let row = |((shifts, savings), number): (Step, usize)| {
            let (cost, offers) = (problem.outlay(&shifts), shifts.iter().filter_map(Offer::of).collect_vec());
            let saved = savings.iter().fold(0.0, |sum, part| sum + part.1);
            let after = if number == count { last } else { moves_left - saved };
            let removes = std::mem::replace(&mut moves_left, after) - after;
            // Or rounding would pay back in an age.
            let removes = if removes.abs() < 1e-9 * before { 0.0 } else { removes };
            let load = |offer: &Offer| routing.loads.iter().find(|load| offer.joins(load)).copied();
            total_cost += cost;
            Purchase {
                relocations: shifts.iter().filter_map(Relocation::of).collect(),
                is_forced: offers.iter().any(|offer| problem.forced.contains(offer)),
                loads: offers.iter().unique().filter_map(load).collect(),
                payback: payback(cost, removes, move_cost),
                is_priced: !problem.unpriced,
                spares: Vec::new(),
                change: None,
                offers,
                cost,
                removes,
                total_cost,
                moves_left,
                savings,
            }
        };
        Self(steps.into_iter().zip(1..).map(row).collect())
    }

    /// With the figures of the start, and after each row.
    pub(super) fn with_figures(mut self, figures: impl Iterator<Item = Figures>) -> Self {
        self.0.iter_mut().zip(figures.tuple_windows()).for_each(|(row, (a, b))| row.change = Some([a, b]));
        self
    }

    pub(super) fn with_spares_by_row(mut self, spares: Vec<Vec<Relocation>>) -> Self {
        self.0.iter_mut().zip(spares).for_each(|(row, spares)| row.spares = spares);
        self
    }

    /// Gives each spare copy of the finished plan to the last purchase that it could replace.
    pub(super) fn with_spares(mut self, spares: &[Relocation]) -> Self {
        let mut left = spares.to_vec();
        for row in self.0.iter_mut().rev() {
            for offer in &row.offers {
                let spare =
                    left.iter().position(|spare| (spare.machine, spare.to) == (offer.machine, offer.cell));
                row.spares.extend(spare.map(|spare| left.remove(spare)));
            }
        }
        self
    }

    /// Whether its rows say what they do to lead time.
    pub fn has_hours(&self) -> bool {
        self.iter().any(|row| row.hours().is_some())
    }

    /// The most moves that any row removes per unit spent.
    pub fn best_worth(&self) -> f64 {
        self.iter().filter_map(Purchase::removes_per_cost).fold(0.0, f64::max)
    }

    /// A row's figures as people read them. Its worth is `73 per 1,000`: for a spending of 100, 1,000 or a million,
    /// so that the best row removes a move or more. Without prices it is `73 a machine`.
    pub fn texts(&self, purchase: &Purchase) -> [String; 6] {
        let thousands = (self.best_worth().recip().log10() / 3.0).ceil();
        let thousands = if thousands.is_finite() { thousands.clamp(0.0, 4.0) as usize } else { 0 };
        let (spent, per) = match thousands {
            _ if !purchase.is_priced => (1.0, "a machine".to_owned()),
            0 => (100.0, "per 100".to_owned()),
            2 => (1e6, "per million".to_owned()),
            _ => (1000f64.powi(thousands as i32), format!("per 1{}", ",000".repeat(thousands))),
        };
        let mut texts = purchase.figures().map(|figure| figure.map_or("-".to_owned(), text::amount));
        [texts[1], texts[4]] = [purchase.removes, purchase.moves_left].map(text::whole);
        texts[2] = purchase
            .removes_per_cost()
            .map_or("free".to_owned(), |worth| format!("{} {per}", text::whole(worth * spent)));
        texts
    }
}

//! A plan as it is put to whoever approves it.

use std::sync::Arc;

use super::{
    PlanMethod, Planning,
    flow::FlowOutcome,
    problem::{Offer, Relocation},
    purchases::{PurchaseTable, payback},
};
use crate::{
    methods::{Solution, Status},
    model::{CellId, Cells, Constraints, Objective, PartId, Plant, Problem, Routing},
    text,
};

/// A part's moves, times its volume, before and after the plan.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PartMoves {
    pub part: PartId,
    pub before: f64,
    pub after: f64,
}

impl PartMoves {
    pub fn removed(&self) -> f64 {
        self.before - self.after
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub planning: Planning,
    /// `None` if nothing random went into it.
    pub seed: Option<u64>,
    pub status: Status,
    /// No plan within the budget has fewer moves. `None` under flow.
    pub bound: Option<f64>,
    pub purchases: PurchaseTable,
    pub cost: f64,
    /// Intercell moves. If the cells are regrouped, those of the best cells with nothing bought.
    pub moves_before: f64,
    pub moves_after: f64,
    /// Cost and moves of each plan that no known plan beats, also beyond the budget.
    /// Here, in the purchases and in the parts, the moves are those of [`Self::counted_moves`].
    pub curve: Vec<(f64, f64)>,
    /// How many points of the curve the budget reaches.
    pub affordable: usize,
    pub curve_proven: bool,
    /// Where no budget is given: one to suggest, and the moves that its plan saves.
    pub suggested: Option<(f64, f64)>,
    pub money_binds: bool,
    /// Cells that would gain from more space.
    pub full_cells: Vec<CellId>,
    /// Every part that had moves, the most helped first.
    pub parts: Vec<PartMoves>,
    /// The cells before anything is bought or moved; new ones if they were regrouped.
    pub owned: Cells,
    /// The same cells with the plan carried out, and how the parts then go.
    pub cells: Cells,
    pub routing: Arc<Routing>,
    /// Owned copies whose move would do as well as one of the purchases.
    pub idle: Vec<Relocation>,
    /// The same in sentences, to be shown before any purchase. They are among the notes too.
    pub spares: Vec<String>,
    pub notes: Vec<String>,
    pub flow: Option<FlowOutcome>,
}

impl Plan {
    pub fn objective(&self) -> Objective {
        if self.flow.is_some() { Objective::Flow } else { Objective::Moves }
    }

    /// Before and after: all moves under flow, and otherwise intercell moves.
    pub fn counted_moves(&self) -> [f64; 2] {
        let all = self.flow.as_ref().map(|flow| [flow.before.all_moves, flow.after.all_moves]);
        all.unwrap_or([self.moves_before, self.moves_after])
    }

    /// The estimated lead time before and after, under flow.
    pub fn hours(&self) -> Option<[f64; 2]> {
        self.flow.as_ref().and_then(|flow| Some([flow.before.hours?, flow.after.hours?]))
    }

    /// Whether nothing is left to gain.
    pub fn is_complete(&self) -> bool {
        self.moves_after == 0.0 && self.hours().is_none()
    }

    pub fn offers(&self) -> impl Iterator<Item = Offer> {
        self.purchases.iter().flat_map(|purchase| purchase.offers.iter().copied())
    }

    pub fn relocations(&self) -> impl Iterator<Item = Relocation> {
        self.purchases.iter().flat_map(|purchase| purchase.relocations.iter().copied())
    }

    /// The cells that it buys for, measured, if it chose them itself.
    pub fn regrouped(&self, plant: &Arc<Plant>) -> Option<Solution> {
        // The constraints are for the cells after buying.
        let problem = || Problem::new(Arc::clone(plant), Constraints::default(), self.objective()).ok();
        Some(Solution::score(&self.planning.regroup.then(problem)??, self.owned.clone()))
    }

    /// The spending that a chart should reach: far enough past the budget to show what more would buy.
    pub fn horizon(&self) -> f64 {
        let last = self.curve.last().map_or(0.0, |point| point.0);
        let budget = self.planning.budget.unwrap_or(0.0);
        let next = self.curve.get(self.affordable + 2).map_or(last, |point| point.0);
        (1.05 * last.min(next.max(3.0 * budget)).max(budget.min(2.0 * last))).max(f64::MIN_POSITIVE)
    }

    /// In the periods that volumes are given for.
    pub fn payback(&self) -> Option<f64> {
        let [before, after] = self.counted_moves();
        payback(self.cost, before - after, self.planning.move_cost)
    }

    /// What keeps the remaining moves from being removed.
    pub fn limit(&self) -> String {
        let full = text::some_of(self.full_cells.iter().map(|&cell| &self.cells[cell].name), 3);
        match (self.money_binds, self.full_cells.is_empty()) {
            _ if self.is_complete() && self.counted_moves()[1] > 0.0 => {
                "nothing: only trips to shared machines remain".to_owned()
            }
            _ if self.is_complete() => "nothing: no moves remain".to_owned(),
            (true, true) => "money".to_owned(),
            (true, false) => format!("money, and space in {full}"),
            (false, false) => format!("space in {full}"),
            (false, true) if self.flow.as_ref().is_some_and(|flow| flow.is_searched) => {
                "the search, which found no other machine that gains much".to_owned()
            }
            (false, true) if self.planning.regroup => "the limits on the cells".to_owned(),
            (false, true) if self.status != Status::Optimal => "the time given to the search".to_owned(),
            (false, true) => "what is for sale: the rest is unpriced or forbidden".to_owned(),
        }
    }

    /// The status in words, with the bound if there is no proof.
    pub fn verdict(&self) -> String {
        match (self.status, self.bound) {
            (Status::Optimal, _) => "proven optimal".to_owned(),
            (_, Some(bound)) if bound >= self.moves_after => "moves proven fewest, but not cost".to_owned(),
            (_, Some(0.0)) => "not proven, and no bound yet".to_owned(),
            (_, Some(bound)) => format!("not proven; at least {} moves remain", text::whole(bound)),
            (_, None) if self.planning.method == Some(PlanMethod::Pairwise) => {
                "pairwise, not proven".to_owned()
            }
            (_, None) if self.hours().is_some() => {
                "the best found for moves and lead time, not proven".to_owned()
            }
            (_, None) => "the best found, not proven".to_owned(),
        }
    }
}

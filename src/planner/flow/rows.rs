//! The rows of a plan under flow, each measured on its own paths after those above it.

use itertools::Itertools;
use rayon::prelude::*;

use super::{Figures, measured};
use crate::{
    methods::placing::Shift,
    model::{Cells, Objective, Path, Plant, Routing},
    planner::{
        PlanMethod, Planning,
        explanation::{PartValues, savings},
        outcome::shifted,
        placement_model::PlacementModel,
        problem::{Offer, PurchaseProblem},
        purchases::{Purchase, PurchaseTable},
        verdict::Verdict,
    },
};

type Stage = (Routing, Figures);
pub(super) type ByPart = fn(&Plant, &Routing) -> PartValues;

pub(super) fn all_moves_by_part(plant: &Plant, routing: &Routing) -> PartValues {
    plant.parts.indices().map(|part| Path::all_moves_of(plant, routing.paths_of(part))).collect()
}

pub(super) struct Rows {
    pub groups: Vec<Vec<Shift>>,
    /// The start, and then the floor after each group.
    pub stages: Vec<Stage>,
}

impl Rows {
    /// Joins each group that turns out to gain nothing to the next.
    pub fn measured(problem: &PurchaseProblem, owned: &Cells, start: Stage, groups: Vec<Vec<Shift>>) -> Self {
        let count = groups.len();
        let after = |done: usize| measured(&problem.plant, &shifted(owned, &groups[..done].concat()));
        let later: Vec<Stage> = (1..=count).into_par_iter().map(after).collect();
        let (mut rows, mut waiting) = (Self { groups: Vec::new(), stages: vec![start] }, Vec::new());
        for ((group, stage), number) in groups.into_iter().zip(later).zip(1..) {
            let is_forced = Offer::all(&group).iter().any(|offer| problem.forced.contains(offer));
            waiting.extend(group);
            if is_forced || number == count || stage.1.score < rows.stages[rows.groups.len()].1.score {
                rows.groups.push(std::mem::take(&mut waiting));
                rows.stages.push(stage);
            }
        }
        rows
    }

    /// Without what pays neither in moves nor in lead time, and whether there was any. Where the score has no lead
    /// time, the plan stays the one that was proven.
    pub fn without_waste(
        mut self,
        problem: &PurchaseProblem,
        planning: &Planning,
        owned: &Cells,
    ) -> (Self, bool) {
        let may_cut = problem.weighs_queues() && planning.method != Some(PlanMethod::Pairwise);
        // While a queue is endless, its estimate cannot tell what helps.
        let is_waste = |row: &Purchase| {
            row.verdict() == Verdict::NeverPays && !row.is_forced && row.hours_saved().is_some()
        };
        let rules = PlacementModel::of(problem).map(|model| model.rules(0.0).0).filter(|_| !problem.regroups);
        let keeps_rules = |groups: &[Vec<Shift>]| match &rules {
            Some(rules) => rules.faults(&problem.placement(groups.concat())) == 0,
            None => {
                let cells = shifted(owned, &groups.concat());
                problem.constraints.violations(&problem.plant, &cells, Objective::Flow).is_empty()
            }
        };
        let mut is_cut = false;
        loop {
            let mut kept = self.groups.clone();
            for row in
                self.purchases(problem, planning).iter().positions(|row| may_cut && is_waste(row)).rev()
            {
                // It may be what lets another row keep the rules.
                let fewer = [&kept[..row], &kept[row + 1..]].concat();
                kept = if keeps_rules(&fewer) { fewer } else { kept };
            }
            if kept.len() == self.groups.len() {
                return (self, is_cut);
            }
            (self, is_cut) = (Self::measured(problem, owned, self.stages.swap_remove(0), kept), true);
        }
    }

    /// In all moves, and with each row's lead time.
    pub fn purchases(&self, problem: &PurchaseProblem, planning: &Planning) -> PurchaseTable {
        self.table(problem, planning, all_moves_by_part, |figures| figures.all_moves)
            .with_figures(self.stages.iter().map(|stage| stage.1))
    }

    /// In the moves that are counted so for each part, and in `total`.
    pub fn table(
        &self,
        problem: &PurchaseProblem,
        planning: &Planning,
        by_part: ByPart,
        total: fn(&Figures) -> f64,
    ) -> PurchaseTable {
        let values = self.stages.iter().map(|stage| by_part(&problem.plant, &stage.0)).collect_vec();
        let saved = values.iter().tuple_windows().map(|(before, after)| savings(problem, before, after));
        let steps = self.groups.iter().cloned().zip(saved).collect();
        let ((_, before), (routing, after)) = (&self.stages[0], &self.stages[self.groups.len()]);
        PurchaseTable::new(problem, steps, [before, after].map(total), routing, planning.move_cost)
    }
}

//! A plan as plain text.

use itertools::Itertools;

use super::{Report, plain::facts};
use crate::{
    model::PartId,
    planner::{Plan, Purchase},
    text,
};

const MOST_POINTS: usize = 12;

impl Report<'_> {
    pub fn plan_text(&self, plan: &Plan, columns: usize) -> String {
        let left =
            plan.parts.iter().filter(|moves| moves.after > 0.0).sorted_by(|a, b| b.after.total_cmp(&a.after));
        let left = self.parts_with_moves(left.map(|moves| (moves.part, moves.after)));
        let mut all_facts = self.plan_facts(plan);
        all_facts.extend((!left.is_empty()).then_some(("still moving", left)));
        let mut curve = Self::frontier(plan);
        let (points, last) = (curve.rows.len(), curve.rows.pop());
        curve.rows =
            curve.rows.into_iter().step_by(points.div_ceil(MOST_POINTS).max(1)).chain(last).collect();
        format!("{}\n{}\n{}", self.purchases_text(plan, columns), facts(all_facts, columns), curve.aligned())
    }

    /// A row for each purchase, and under it why it is worth having.
    fn purchases_text(&self, plan: &Plan, columns: usize) -> String {
        if plan.purchases.is_empty() {
            return "Nothing to buy.\n".to_owned();
        }
        let header =
            ["Buy", "Outlay", "Moves removed", "Worth", "Spent so far", "Moves left"].map(str::to_owned);
        let rows = plan.purchases.iter().map(|purchase| {
            let [cost, removes, spent, left] =
                [purchase.cost, purchase.removes, purchase.total_cost, purchase.moves_left].map(text::amount);
            vec![
                purchase.describe(&self.project.plant, &plan.cells),
                cost,
                removes,
                plan.worth(purchase),
                spent,
                left,
            ]
        });
        let table =
            text::table(&std::iter::once(header.to_vec()).chain(rows).collect_vec(), |column| column > 0);
        let reasons = plan.purchases.iter().map(|purchase| {
            let lines = text::wrap(&self.reason(plan, purchase), columns.clamp(40, 100) - 4);
            lines.iter().map(|line| format!("    {line}\n")).join("")
        });
        let reasons = std::iter::once(String::new()).chain(reasons);
        table.lines().zip(reasons).map(|(row, reason)| format!("{row}\n{reason}")).collect()
    }

    fn reason(&self, plan: &Plan, purchase: &Purchase) -> String {
        let keeps = self.parts_with_moves(purchase.keeps.iter().copied());
        let loads = purchase.offers.iter().filter_map(|&offer| plan.load(offer)).filter_map(|load| {
            Some(format!(
                "{} {:.0}%",
                self.project.plant.machines[load.machine].name,
                100.0 * load.work / load.available?
            ))
        });
        let loads = text::some_of(loads.unique(), 4);
        let clauses = [
            (purchase.offers.len() + purchase.relocations.len() > 1)
                .then(|| "they pay only together".to_owned()),
            Some(if keeps.is_empty() {
                "saves no move".to_owned()
            } else {
                format!("saves moves for {keeps}")
            }),
            (!loads.is_empty()).then(|| format!("load {loads}")),
            plan.payback_of(purchase)
                .map(|periods| format!("pays back in {} periods", text::amount(periods))),
        ];
        clauses.into_iter().flatten().join("; ")
    }

    fn parts_with_moves(&self, parts: impl Iterator<Item = (PartId, f64)>) -> String {
        let named = parts.map(|(part, moves)| {
            format!("{} ({})", self.project.plant.parts[part].name, text::amount(moves))
        });
        text::some_of(named, 3)
    }
}

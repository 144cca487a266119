//! A plan as plain text.

use itertools::Itertools;

use super::{Report, plain::facts};
use crate::{
    model::Plant,
    planner::{Plan, Purchase, PurchaseTable, parts_text},
    text,
};

/// Enough to show the shape of the curve, and who gains most.
const MOST_POINTS: usize = 12;
const MOST_PARTS: usize = 3;

impl Report<'_> {
    /// A plan that `stands_alone` also gives the notes that it shares with its cells.
    pub fn plan_text(&self, plan: &Plan, columns: usize, stands_alone: bool) -> String {
        let left = plan.parts.iter().map(|moves| (moves.part, moves.after)).filter(|part| part.1 > 0.0);
        let left = left.sorted_by(|a, b| b.1.total_cmp(&a.1)).collect_vec();
        let left = parts_text(&self.project.plant, &left, MOST_PARTS, "");
        let mut all_facts = self.plan_facts(plan);
        let shared = plan.notes.iter().filter(|note| stands_alone && self.answer.notes.contains(note));
        all_facts.extend(shared.map(|note| ("note", note.clone())));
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
        let plant = &self.project.plant;
        let mut rows = vec![PurchaseTable::HEADER.map(str::to_owned)[..6].to_vec()];
        rows[0][3] = "Worth".to_owned();
        for purchase in plan.purchases.iter() {
            rows.push(
                [&[purchase.describe(plant, &plan.cells)], &plan.purchases.texts(purchase)[..5]].concat(),
            );
        }
        let reasons = plan.purchases.iter().map(|purchase| {
            let lines = text::wrap(&reason(plant, purchase), columns.clamp(40, 100) - 4);
            lines.iter().map(|line| format!("    {line}\n")).join("")
        });
        let reasons = std::iter::once(String::new()).chain(reasons);
        let table = text::table(&rows, |column| column > 0);
        table.lines().zip(reasons).map(|(row, reason)| format!("{row}\n{reason}")).collect()
    }
}

fn reason(plant: &Plant, purchase: &Purchase) -> String {
    let clause = |lead: &str, list: String| (!list.is_empty()).then(|| format!("{lead} {list}"));
    let parts = |lead: &str, parts: Vec<_>| clause(lead, parts_text(plant, &parts, MOST_PARTS, ""));
    let clauses = [
        (purchase.machines() > 1).then(|| "they pay only together".to_owned()),
        parts("saves moves for", purchase.winners()).or(Some("saves no move".to_owned())),
        parts("adds moves for", purchase.losers()),
        clause("load", text::some_of(purchase.load_texts(plant), 4)),
        purchase.payback.map(|periods| format!("pays back in {} periods", text::amount(periods))),
    ];
    clauses.into_iter().flatten().join("; ")
}

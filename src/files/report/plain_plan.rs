//! A plan as plain text.

use itertools::Itertools;

use super::{Report, Sheet, Value, plain::facts};
use crate::{
    answer::{Answer, gains},
    model::Plant,
    planner::{Plan, Purchase, PurchaseTable, parts_text},
    text,
};

/// Enough to show the shape of the curve, and who gains most.
const MOST_POINTS: usize = 12;
const MOST_PARTS: usize = 3;

impl Report<'_> {
    /// The answer for the cells after a plan under flow that was asked for, with their simulated lead time.
    pub fn after_plan(&self) -> Option<Answer> {
        let (plant, plan) = (&self.project.plant, self.plan.filter(|plan| self.buys && plan.flow.is_some())?);
        let solution = self.solution.with_cells(plant, &plan.cells, &plan.routing);
        let mut answer = Answer { paths: Vec::new(), findings: Vec::new(), ..self.answer.clone() };
        answer.add_routing(plant, &solution);
        answer.add_lead_time(plant, &solution, self.lead_times(&solution));
        Some(answer)
    }

    /// What a plan does to the moves, and under flow to lead time.
    pub(super) fn plan_gains(&self, plan: &Plan) -> Vec<(&'static str, String)> {
        let of = |[before, after]: [f64; 2]| format!("{} of {}", text::whole(after), text::whole(before));
        let (intercell, counted) = ([plan.moves_before, plan.moves_after], plan.counted_moves());
        if plan.flow.is_none() {
            let today =
                self.answer.moves_today.map(text::whole).filter(|today| *today != text::whole(counted[0]));
            return [("moves left", of(counted))]
                .into_iter()
                .chain(today.map(|today| ("moves today", today)))
                .collect();
        }
        let after = self.after_plan();
        let simulated = after.as_ref().and_then(|after| after.lead_time.as_ref()).map(|time| {
            let before = self.answer.lead_time.as_ref().and_then(|before| before.hours);
            // Regrouped, the cells without the purchases are no layout that anyone would build.
            let (before, when) =
                if plan.planning.regroup { (time.today, "today") } else { (before, "before") };
            let change = time
                .hours
                .zip(before)
                .and_then(|(now, then)| gains::change(now, then, ["shorter", "longer"]));
            let change = change.map_or(String::new(), |change| format!(": {change}"));
            format!(
                "{}, against {} {when}{change}; simulated, while ~ marks an estimate",
                text::hours(time.hours, false),
                text::hours(before, false)
            )
        });
        let today =
            self.answer.all_moves_today.map(text::whole).filter(|today| *today != text::whole(counted[0]));
        let facts = [
            ("all moves left", Some(of(counted))),
            ("intercell", (intercell != counted).then(|| of(intercell))),
            ("all moves today", today),
            ("lead time", simulated),
        ];
        let findings = after.into_iter().flat_map(|after| after.findings).map(|finding| ("beware", finding));
        facts.into_iter().filter_map(|(name, fact)| Some((name, fact?))).chain(findings).collect()
    }

    /// The points that the budget reaches.
    pub(super) fn frontier(plan: &Plan) -> Sheet {
        let header: &[&str] = match (&plan.flow, plan.hours()) {
            (None, _) => &["Spending", "Moves"],
            (Some(_), None) => &["Spending", "All moves"],
            (Some(_), Some(_)) => &["Spending", "All moves", "Lead time, estimated hours"],
        };
        let row = |(index, &(cost, moves)): (usize, &(f64, f64))| {
            let hours = plan.flow.as_ref().and_then(|flow| flow.curve[index].hours);
            let hours = hours.map(|hours| {
                if hours.is_finite() {
                    ((10.0 * hours).round() / 10.0).into()
                } else {
                    Value::from("endless")
                }
            });
            [cost.into(), Value::Count(moves)].into_iter().chain(hours).collect()
        };
        Sheet::new("Spending curve", header).with(plan.curve[..plan.affordable].iter().enumerate().map(row))
    }

    /// A plan that `stands_alone` also gives the notes that it shares with its cells.
    pub fn plan_text(&self, plan: &Plan, columns: usize, stands_alone: bool) -> String {
        let left = plan.parts.iter().map(|moves| (moves.part, moves.after)).filter(|part| part.1 > 0.0);
        let left = left.sorted_by(|a, b| b.1.total_cmp(&a.1)).collect_vec();
        let left = parts_text(&self.project.plant, &left, MOST_PARTS, "");
        let mut all_facts = self.plan_facts(plan);
        let shared = plan.notes.iter().filter(|note| stands_alone && self.answer.notes.contains(note));
        all_facts.extend(shared.map(|note| ("note", note.clone())));
        all_facts.retain(|fact| !plan.spares.contains(&fact.1));
        all_facts.extend((!left.is_empty()).then_some(("still moving", left)));
        let mut curve = Self::frontier(plan);
        let (points, last) = (curve.rows.len(), curve.rows.pop());
        curve.rows =
            curve.rows.into_iter().step_by(points.div_ceil(MOST_POINTS).max(1)).chain(last).collect();
        let spares =
            facts(plan.spares.iter().map(|spare| ("before buying", spare.clone())).collect(), columns);
        let gap = if plan.spares.is_empty() { "" } else { "\n" };
        format!(
            "{spares}{gap}{}\n{}\n{}",
            self.purchases_text(plan, columns),
            facts(all_facts, columns),
            curve.aligned()
        )
    }

    /// A row for each purchase, and under it why it is worth having.
    fn purchases_text(&self, plan: &Plan, columns: usize) -> String {
        if plan.purchases.is_empty() {
            return "Nothing to buy.\n".to_owned();
        }
        let plant = &self.project.plant;
        let mut rows = vec![PurchaseTable::HEADER.map(str::to_owned)[..6].to_vec()];
        rows[0][3] = "Moves for money".to_owned();
        if plan.purchases.has_hours() {
            rows[0][5] = "Time saved".to_owned();
        }
        for purchase in plan.purchases.iter() {
            let (name, texts) = (purchase.describe(plant, &plan.cells), plan.purchases.texts(purchase));
            let last = purchase.hours_text().unwrap_or_else(|| texts[4].clone());
            rows.push([&[name], &texts[..4], &[last]].concat());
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
        purchase.advice(),
        (purchase.machines() > 1).then(|| "they pay only together".to_owned()),
        parts("saves moves for", purchase.winners()).or(Some("saves no move".to_owned())),
        parts("adds moves for", purchase.losers()),
        clause("load", text::some_of(purchase.load_texts(plant), 4)),
        purchase.payback.map(|periods| format!("pays back in {} periods", text::amount(periods))),
    ];
    clauses.into_iter().flatten().join("; ")
}

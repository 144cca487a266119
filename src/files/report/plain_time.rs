//! Gains and lead time as plain text.

use itertools::Itertools;

use super::{Report, plain::facts};
use crate::{
    answer::{findings, gains::Gain},
    lead_time::{LeadTime, LeadTimes},
    text,
};

const MOST_PARTS: usize = 5;

impl Report<'_> {
    /// All that `simulate` prints.
    pub fn simulation_text(&self, columns: usize) -> String {
        let columns = columns.min(100);
        let notes = self
            .answer
            .notes
            .iter()
            .filter(|note| !note.contains("`cellform "))
            .map(|note| ("note", note.clone()));
        let result = self.gain_facts().into_iter().chain(self.time_facts()).chain(notes).collect();
        let sections = [
            self.title(),
            facts(result, columns),
            self.cells_with_loads().loads(columns),
            self.slowest_parts(),
        ];
        sections.iter().filter(|section| !section.is_empty()).join("\n")
    }

    /// Those that the answer has.
    pub(super) fn known_lead_times(&self) -> Option<&LeadTimes> {
        self.answer.lead_time.as_ref().and(self.lead_times.get()?.as_ref().ok())
    }

    /// The result against today, and what must not be missed about it.
    pub(super) fn gain_facts(&self) -> Vec<(&'static str, String)> {
        let gains = Gain::all(
            &self.answer.measures,
            (!self.is_today()).then_some(&self.today),
            self.known_lead_times(),
        );
        let findings = self.answer.findings.iter().map(|finding| ("beware", finding.clone()));
        gains.into_iter().map(|gain| (gain.name, gain.figure + &gain.remark)).chain(findings).collect()
    }

    /// Where the time goes, and what it rests on.
    pub(super) fn time_facts(&self) -> Vec<(&'static str, String)> {
        let Some(LeadTimes { proposed, today, .. }) = self.known_lead_times() else { return Vec::new() };
        let plant = &self.project.plant;
        let both = |of: &dyn Fn(&LeadTime) -> Option<String>| {
            let then = of(today).filter(|_| !self.is_today()).map(|then| format!(", against {then}"));
            Some(of(proposed)? + &then.unwrap_or_default())
        };
        let split = |time: &LeadTime| {
            time.hours().map(|_| [time.work, time.queue, time.travel].map(text::whole).join(" + ") + " h")
        };
        let sample = proposed.sample.as_ref().map(|sample| {
            format!(
                "{} lots; lead time is within {} h of this, at 95% confidence",
                sample.lots,
                text::amount((10.0 * sample.half_width).ceil() / 10.0)
            )
        });
        let [given, assumed] =
            findings::settings(plant).map(|list| Some(list).filter(|list| !list.is_empty()));
        let facts = [
            ("time goes to", both(&split).map(|split| format!("work + queues + travel: {split}"))),
            ("in progress", both(&|time| Some(text::whole(time.wip()?) + " lots"))),
            ("headroom", findings::headroom(plant, self.solution, proposed)),
            ("simulated", sample),
            ("given", given),
            ("assumed", assumed),
        ];
        facts.into_iter().filter_map(|(name, fact)| Some((name, fact?))).collect()
    }

    fn slowest_parts(&self) -> String {
        let slowest =
            self.answer.part_times.iter().k_largest_by(MOST_PARTS, |a, b| a.hours.total_cmp(&b.hours));
        let rows =
            slowest.map(|time| vec![time.part.clone(), text::whole(time.hours), text::whole(time.p95)]);
        let rows = std::iter::once(["slowest parts", "mean, h", "95% within, h"].map(str::to_owned).to_vec())
            .chain(rows)
            .collect_vec();
        if rows.len() > 1 { text::table(&rows, |column| column > 0) } else { String::new() }
    }
}

//! Whether a purchase is worth making.

use super::purchases::Purchase;
use crate::{lead_time::NOTICEABLE, text};

/// A machine that takes more periods than this to pay back is worn out first, if a period is a year.
const LIFE: f64 = 20.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Verdict {
    /// Owned machines would do for all of it.
    UseSpare,
    /// The moves that it saves pay for it.
    Pays,
    /// They do not, or may not, but it shortens lead time, which has no price.
    SavesTime,
    /// It saves moves, but a price or the cost of a move is missing.
    Unknown,
    NeverPays,
}

impl Verdict {
    pub fn is_against(self) -> bool {
        matches!(self, Self::UseSpare | Self::NeverPays)
    }
}

impl Purchase {
    pub fn verdict(&self) -> Verdict {
        let is_faster = self.hours().is_some_and(|[before, after]| after < before * (1.0 - NOTICEABLE));
        let spared = self.spares.len();
        match self.payback.filter(|_| self.is_priced) {
            _ if spared > 0 && spared == self.offers.len() => Verdict::UseSpare,
            Some(periods) if periods <= LIFE => Verdict::Pays,
            _ if is_faster => Verdict::SavesTime,
            None if self.removes > 0.0 => Verdict::Unknown,
            _ => Verdict::NeverPays,
        }
    }

    /// The verdict with its reason; `None` where the payback says it all, or nothing is known.
    pub fn advice(&self) -> Option<String> {
        Some(match (self.verdict(), self.payback.filter(|_| self.is_priced)) {
            (Verdict::Pays | Verdict::Unknown, _) => return None,
            (Verdict::UseSpare, _) => "advised against: move the spare instead".to_owned(),
            (Verdict::SavesTime, None) if self.removes > 0.0 => return None,
            (Verdict::SavesTime, None) => "worth it only for lead time".to_owned(),
            (Verdict::SavesTime, Some(_)) => {
                "worth it only for lead time: moves do not pay for it".to_owned()
            }
            (Verdict::NeverPays, Some(_)) => {
                format!("advised against: it does not pay back in {} periods", text::amount(LIFE))
            }
            (Verdict::NeverPays, None) if self.hours().is_some() => {
                "advised against: it shortens lead time by less than 1%".to_owned()
            }
            (Verdict::NeverPays, None) => "advised against: it never pays back".to_owned(),
        })
    }
}

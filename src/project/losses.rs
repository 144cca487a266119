//! What an edit took away that a matrix does not show.

use itertools::Itertools;

use crate::{
    model::{Part, Route, Time},
    text,
};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Losses {
    /// Operations whose times are gone or replaced.
    times: usize,
    choices: usize,
    alternatives: usize,
    /// Operations that joined a part with times, and have none.
    pub untimed: usize,
}

impl Losses {
    /// Each pair is a part before and after the edit.
    pub fn of<'a>(parts: impl Iterator<Item = (&'a Part, &'a Part)>) -> Self {
        let times = |part: &Part| {
            part.routes().flat_map(Route::steps).flatten().map(|option| option.time).collect_vec()
        };
        let choices =
            |part: &Part| part.routes().map(|route| route.operations() - route.usual().len()).sum::<usize>();
        let mut losses = Self::default();
        for (old, new) in parts {
            losses.choices += choices(old).saturating_sub(choices(new));
            losses.alternatives += old.alternatives.len().saturating_sub(new.alternatives.len());
            if old.routes().any(Route::has_times) {
                let mut added = times(new);
                for time in times(old) {
                    match added.iter().position(|&other| other == time) {
                        Some(kept) => _ = added.swap_remove(kept),
                        None => losses.times += usize::from(time != Time::default()),
                    }
                }
                losses.untimed += added.iter().filter(|&&time| time == Time::default()).count();
            }
        }
        losses
    }

    /// `the times of 2 steps, 1 choice`; `None` if nothing is gone.
    pub fn words(self) -> Option<String> {
        let kinds = [
            (self.times, "the times of ", "step"),
            (self.choices, "", "choice"),
            (self.alternatives, "", "alternative route"),
        ];
        let gone = kinds.into_iter().filter(|kind| kind.0 > 0);
        Some(gone.map(|(count, lead, noun)| format!("{lead}{}", text::count(count, noun))).join(", "))
            .filter(|words| !words.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::plant;

    fn losses(before: &str, after: &str) -> Losses {
        Losses::of(plant(before).parts.iter().zip(&plant(after).parts))
    }

    #[test]
    fn only_what_is_gone_counts() {
        assert_eq!(losses("A@1 > B@2/C@3", "B@2/C@3 > A@1"), Losses::default());
        let all = losses("A@1 > B@2/C@3 ; A", "B@2 > D > E");
        assert_eq!(all.words().unwrap(), "the times of 2 steps, 1 choice, 1 alternative route");
        assert_eq!(all.untimed, 1);
    }
}

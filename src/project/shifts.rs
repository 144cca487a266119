//! The hours that a machine has in the period of the volumes, under the usual patterns of shifts.

use jiff::{
    ToSpan,
    civil::{Date, Weekday},
};

use super::Project;

/// Where no dates are known, the period is taken as a year with this many working days.
const WORKING_YEAR: usize = 250;

impl Project {
    /// Each pattern with its hours, the fewest first.
    pub(crate) fn shift_patterns(&self) -> [(&'static str, f64); 4] {
        let (weekdays, days) = self.period.map_or((WORKING_YEAR, 365), count_days);
        // A log of one weekend still has a working day.
        let shifts = |count: usize| (8 * count * weekdays.max(1)) as f64;
        [
            ("one shift, Monday to Friday", shifts(1)),
            ("two shifts", shifts(2)),
            ("three shifts", shifts(3)),
            ("day and night, every day", (24 * days) as f64),
        ]
    }
}

/// Those from Monday to Friday, and all.
fn count_days((first, last): (Date, Date)) -> (usize, usize) {
    let days = || first.series(1.day()).take_while(|&day| day <= last);
    let is_weekday = |day: &Date| !matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday);
    (days().filter(is_weekday).count(), days().count())
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn a_logs_dates_give_the_hours() {
        let hours =
            |period| Project { period, ..Project::default() }.shift_patterns().map(|pattern| pattern.1);
        assert_eq!(hours(Some((date(2026, 3, 2), date(2026, 3, 16)))), [88.0, 176.0, 264.0, 360.0]);
        assert_eq!(hours(None), [2000.0, 4000.0, 6000.0, 8760.0]);
    }
}

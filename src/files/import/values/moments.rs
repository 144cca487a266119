//! Dates and times of day, as logs write them.

use clap::ValueEnum;

/// Which comes first in `01/02/2031`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum DateOrder {
    #[default]
    DayFirst,
    MonthFirst,
}

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar mär mrz", "apr", "may mai", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec dez"];
pub const DAY: f64 = 86_400.0;

/// A cell may give the date, the time of day, or both.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Moment {
    /// Since 1970.
    pub day: Option<i64>,
    /// Since that day's midnight.
    pub second: Option<f64>,
}

impl Moment {
    pub fn read(text: &str, order: DateOrder) -> Option<Self> {
        if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') && text.matches('.').count() < 2 {
            return Self::numeric(text);
        }
        let Some(colon) = text.find(':') else {
            return Some(Self { day: Some(day(text, order)?), second: None });
        };
        let (date, clock) = text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let day = if date.contains(|c: char| c.is_ascii_digit()) { Some(day(date, order)?) } else { None };
        Some(Self { day, second: Some(second(clock, date)?) })
    }

    /// `20310301`, `20310301080000`, a spreadsheet's count of days, or the seconds or milliseconds since 1970.
    fn numeric(text: &str) -> Option<Self> {
        let number: f64 = text.parse().ok()?;
        let packed = |date: i64| civil(date / 10_000, date / 100 % 100, date % 100);
        let at = |seconds: f64| Self { day: Some((seconds / DAY) as i64), second: Some(seconds % DAY) };
        match number {
            _ if text.starts_with('0') => None,
            30_000.0..70_000.0 if number.fract() == 0.0 => {
                Some(Self { second: None, ..at((number - 25_569.0) * DAY) })
            }
            30_000.0..70_000.0 => Some(at(((number - 25_569.0) * DAY).round())),
            19_000_000.0..22_000_000.0 => Some(Self { day: Some(packed(number as i64)?), second: None }),
            5e8..5e9 => Some(at(number)),
            5e11..5e12 => Some(at(number / 1000.0)),
            1.9e13..2.2e13 => Some(Self {
                day: Some(packed(number as i64 / 1_000_000)?),
                second: Some(packed_clock(number % 1e6)),
            }),
            _ => None,
        }
    }

    pub fn seconds(self) -> f64 {
        self.day.unwrap_or(0) as f64 * DAY + self.second.unwrap_or(0.0)
    }
}

/// The seconds of a time of day written as `083000`.
pub fn packed_clock(number: f64) -> f64 {
    (number / 1e4).floor() * 3600.0 + (number / 100.0 % 100.0).floor() * 60.0 + number % 100.0
}

fn day(date: &str, order: DateOrder) -> Option<i64> {
    let mut numbers = date.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let mut next = || numbers.next().and_then(|digits| digits.parse::<u16>().ok()).map(i64::from);
    let full = |year: i64| if year < 100 { 2000 + year } else { year };
    let month_named = || {
        let lower = date.to_lowercase();
        (1..)
            .zip(MONTHS)
            .find(|(_, names)| names.split(' ').any(|name| lower.contains(name)))
            .map(|found| found.0)
    };
    match (next()?, next()?, next(), next()) {
        (year @ 1000.., month, Some(day), None) => civil(year, month, day),
        // Dates with dots always start with the day.
        (month, day, Some(year), None) if order == DateOrder::MonthFirst && !date.contains('.') => {
            civil(full(year), month, day)
        }
        (day, month, Some(year), None) => civil(full(year), month, day),
        (year @ 1000.., day, None, _) | (day, year, None, _) => civil(full(year), month_named()?, day),
        _ => None,
    }
}

/// The days since 1970 in the Gregorian calendar, counted in years that start with March.
fn civil(year: i64, month: i64, day: i64) -> Option<i64> {
    let is_date = (1800..=9999).contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day);
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    is_date.then(|| 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 719_469)
}

/// `08:00`, `8:00:30.5 PM`, `08:00:00+01:00`. Korean has its afternoon in front, with the date.
fn second(clock: &str, before: &str) -> Option<f64> {
    let end = clock.find(|c: char| !c.is_ascii_digit() && !":.".contains(c)).unwrap_or(clock.len());
    let (mut fields, rest) = (clock[..end].split(':').map(str::parse::<f64>), clock[end..].trim());
    let (hour, minute) = (fields.next()?.ok()?, fields.next()?.ok()?);
    let second = fields.next().unwrap_or(Ok(0.0)).ok()?;
    let hour = match rest.as_bytes() {
        [b'p' | b'P', b'm' | b'M' | b'.', ..] => hour % 12.0 + 12.0,
        [b'a' | b'A', b'm' | b'M' | b'.', ..] => hour % 12.0,
        _ if before.is_ascii() => hour,
        _ if before.contains("오후") => hour % 12.0 + 12.0,
        _ if before.contains("오전") => hour % 12.0,
        _ => hour,
    };
    let offset = |zone: &str| {
        let packed: f64 = zone.replace(':', "").parse().ok()?;
        Some(packed_clock(if zone.len() <= 2 { packed * 1e4 } else { packed * 100.0 }))
    };
    let ahead = match rest.split_at_checked(1) {
        Some(("+", zone)) => offset(zone)?,
        Some(("-", zone)) => -offset(zone)?,
        _ => 0.0,
    };
    (hour <= 24.0 && minute < 60.0 && second <= 60.0)
        .then_some(3600.0 * hour + 60.0 * minute + second - ahead)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_moment_as_systems_write_it() {
        for text in [
            "2031-03-01 20:30",
            "2031/03/01 20:30:00.000",
            "2031-03-01T21:30:00+01:00",
            "2031-03-01T20:30:00Z",
            "01.03.2031 20:30",
            "3/1/31 8:30 PM",
            "1-Mar-2031 20:30",
            "Sat, March 1, 2031 8:30:00 pm",
            "2031-03-01 오후 8:30",
            "20310301203000",
            "47908.8541666667",
            "1930163400",
        ] {
            assert_eq!(
                Moment::read(text, DateOrder::MonthFirst).map(Moment::seconds),
                Some(1_930_163_400.0),
                "{text}"
            );
        }
    }

    #[test]
    fn names_and_amounts_are_no_moments() {
        for text in ["Saw", "12", "2.5", "1-4-88-9", "13/13/2031", "25:61", "W-1", ""] {
            assert_eq!(Moment::read(text, DateOrder::DayFirst), None, "{text}");
        }
    }
}

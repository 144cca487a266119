//! Run and setup times, and the units that they come in.

use super::{
    numbers::{self, Separator, Unread},
    words::{among, words},
};
use crate::files::grid::{Entry, EntryType};

const SPANS: [(f64, &str); 4] = [
    (1.0, "s sec secs second seconds sek sekunde sekunden 초 秒"),
    (60.0, "min mins minute minutes minuten 분 分 分钟"),
    (3600.0, "h hr hrs hour hours stunde stunden 小时"),
    (86_400.0, "day days tag tage"),
];
const PIECES: &str = "pc pcs piece pieces part parts unit units ea each stk stück item items";

/// What a time is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Basis {
    /// The label does not say.
    Unstated,
    Pieces(f64),
    /// The number is no time, but the pieces made in one.
    Rate,
    /// A whole lot or booking.
    Whole,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    pub seconds: f64,
    pub basis: Basis,
}

impl Unit {
    pub const MINUTES: Self = Self { seconds: 60.0, basis: Basis::Unstated };
    pub const HOURS: Self = Self { seconds: 3600.0, basis: Basis::Unstated };

    /// From a header or a cell: `Setup (h)`, `RunHrs/100`, `Parts/Hr`, `MIN`, or one of Epicor's codes.
    pub fn named(label: &str) -> Option<Self> {
        let words = words(label);
        let coded = |seconds: f64, basis: Basis| Some(Self { seconds, basis });
        match words.concat().as_str() {
            "hp" => return coded(3600.0, Basis::Pieces(1.0)),
            "mp" => return coded(60.0, Basis::Pieces(1.0)),
            "ph" | "oh" | "pph" | "uph" => return coded(3600.0, Basis::Rate),
            "pm" | "om" => return coded(60.0, Basis::Rate),
            _ => {}
        }
        // In a header, `Std` is as often a standard as an hour.
        let is_german_hour = |word: &str| word == "std" && (words.len() == 1 || label.contains("(Std"));
        let span = |word: &str| {
            let known = SPANS.iter().find(|span| among(word, span.1)).map(|span| span.0);
            known.or(is_german_hour(word).then_some(3600.0))
        };
        let (at, seconds) = words.iter().enumerate().find_map(|(at, word)| Some((at, span(word)?)))?;
        let is_rate = at > 0 && among(&words[at - 1], "per pro");
        coded(seconds, if is_rate { Basis::Rate } else { Basis::named(&words) })
    }

    /// The minutes that a number in this unit stands for: for one piece, unless the basis is whole.
    pub fn minutes(self, number: f64) -> f64 {
        let minutes = match self.basis {
            Basis::Rate if number > 0.0 => self.seconds / 60.0 / number,
            Basis::Pieces(pieces) if pieces != 1.0 => number * self.seconds / 60.0 / pieces,
            _ if self.seconds == 60.0 => return number,
            _ => number * self.seconds / 60.0,
        };
        tidy(minutes)
    }

    pub fn describe(self) -> String {
        let span = match self.seconds {
            1.0 => "s",
            60.0 => "min",
            3600.0 => "h",
            _ => "days",
        };
        match self.basis {
            Basis::Rate => format!("pieces/{span}"),
            Basis::Pieces(pieces) if pieces != 1.0 => format!("{span}/{pieces}"),
            Basis::Whole => format!("{span} in all"),
            _ => span.to_owned(),
        }
    }
}

impl Basis {
    pub fn named(words: &[String]) -> Self {
        let after_per = words.iter().skip_while(|word| !among(word, "per pro je")).nth(1);
        let has = |list: &str| words.iter().any(|word| among(word, list));
        match after_per.map(|word| (word, word.parse::<u32>())) {
            Some((_, Ok(pieces @ 1..))) => Self::Pieces(pieces.into()),
            Some((word, _)) if among(word, "lot batch order job los") => Self::Whole,
            _ if has("fixed total") => Self::Whole,
            _ if has(PIECES) || has("cycle standard stückzeit") => Self::Pieces(1.0),
            _ => Self::Unstated,
        }
    }
}

/// Without the dust that converting leaves in the last digits.
pub fn tidy(minutes: f64) -> f64 {
    (minutes * 1e12).round() / 1e12
}

/// The number, and the unit after it: `45 s`.
pub fn split_unit(text: &str) -> (&str, Option<Unit>) {
    let unit = text.find(char::is_alphabetic).and_then(|at| Some((at, Unit::named(&text[at..])?)));
    unit.map_or((text, None), |(at, unit)| (text[..at].trim_end(), Some(unit)))
}

/// A number and its unit, which the cell's own outranks: `0.75`, `45 s`, `0:00:45`.
pub fn duration(entry: Entry, unit: Unit, separator: Separator) -> Result<(f64, Unit), Unread> {
    if entry.text.contains(':') && matches!(entry.kind, EntryType::Text | EntryType::Time) {
        let fields: Option<Vec<f64>> = entry.text.split(':').map(|field| field.parse().ok()).collect();
        let seconds = match fields.as_deref() {
            Some(&[hours, minutes, seconds]) => 3600.0 * hours + 60.0 * minutes + seconds,
            Some(&[whole, sixtieths]) => unit.seconds.max(60.0) * (whole + sixtieths / 60.0),
            _ => return Err(Unread::NoNumber),
        };
        return Ok((seconds, Unit { seconds: 1.0, ..unit }));
    }
    match split_unit(entry.text) {
        (number, Some(own)) => {
            let basis = if own.basis == Basis::Unstated { unit.basis } else { own.basis };
            let entry = if entry.is_stored_number() { entry } else { Entry { text: number, ..entry } };
            Ok((numbers::amount(entry, separator)?, Unit { basis, ..own }))
        }
        (_, None) => Ok((numbers::amount(entry, separator)?, unit)),
    }
}

/// Whether a cell gives its own unit.
pub fn has_unit(text: &str) -> bool {
    text.matches(':').count() == 2 || split_unit(text).1.is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unit_gives_minutes_a_piece() {
        let cases = [
            ("Run time (s)", "90"),
            ("RunHrs", "0.025"),
            ("Hrs/100", "2.5"),
            ("Parts/Hr", "40"),
            ("pieces per hour", "40"),
            ("PH", "40"),
            ("STD", "0,025"),
            ("Std run min/pc", "1.5"),
            ("hours", "90 sec"),
            ("hours", "0:01:30"),
            ("min", "1:30"),
        ];
        for (label, text) in cases {
            let entry = Entry::new(0, text, EntryType::Text);
            let (number, unit) = duration(entry, Unit::named(label).unwrap(), Separator::Unknown).unwrap();
            assert_eq!(unit.minutes(number), 1.5, "{label}");
        }
        assert_eq!(["Run time", "Std time", "EA"].map(Unit::named), [None; 3]);
    }
}

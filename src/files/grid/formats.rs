//! What Excel's number formats make of a value, as far as names and times depend on it.

use calamine::{ExcelDateTime, ExcelDateTimeType};

use super::{Allowance, Entry, EntryType, Grid};
use crate::error::Result;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) enum Format {
    /// Shows the number, however it is rounded or grouped.
    #[default]
    Plain,
    Date,
    /// A time of day or a span of time.
    Clock,
    /// Digits among literal text, such as `"P-"0000`.
    Pattern(Vec<Piece>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Piece {
    Literal(char),
    /// A digit, or else a zero.
    Zero,
    /// A digit, if one is left.
    Digit,
    Point,
    /// All of the value.
    Whole,
}

impl Format {
    /// One of the formats that a workbook names only by number.
    pub fn built_in(id: usize) -> Self {
        match id {
            14..=17 | 22 | 27..=31 | 36 | 50..=58 => Self::Date,
            18..=21 | 32..=35 | 45..=47 => Self::Clock,
            _ => Self::Plain,
        }
    }

    pub fn parse(code: &str) -> Self {
        let code = code.replace("General", "@").replace("GENERAL", "@");
        let (mut pieces, mut symbols) = (Vec::new(), String::new());
        let mut chars = code.chars().take(256).peekable();
        while let Some(c) = chars.next() {
            match c {
                ';' => break,
                '"' => pieces.extend(chars.by_ref().take_while(|&c| c != '"').map(Piece::Literal)),
                '\\' => pieces.extend(chars.next().map(Piece::Literal)),
                // Padding.
                '_' | '*' => _ = chars.next(),
                // A colour, a condition, a currency, or `[h]` for hours past 24.
                '[' => {
                    let inside: String = chars.by_ref().take_while(|&c| c != ']').collect();
                    symbols.extend(inside.chars().all(|c| "hmsHMS".contains(c)).then_some('h'));
                }
                '0' => pieces.push(Piece::Zero),
                '#' | '?' => pieces.push(Piece::Digit),
                '@' => pieces.push(Piece::Whole),
                '.' => pieces.push(Piece::Point),
                // Between thousands, which are not grouped here. After the last digit it divides by 1,000.
                ',' if chars.peek().is_some_and(|next| "0#?".contains(*next)) => {}
                _ if ",%dmyhse".contains(c.to_ascii_lowercase()) => symbols.push(c.to_ascii_lowercase()),
                _ => pieces.push(Piece::Literal(c)),
            }
        }
        let whole = pieces.iter().take_while(|&&piece| piece != Piece::Point);
        let zeros = whole.filter(|&&piece| piece == Piece::Zero).count();
        let has_literals = pieces.iter().any(|piece| matches!(piece, Piece::Literal(c) if *c != ' '));
        if symbols.contains(['d', 'y']) || (symbols.contains('m') && !symbols.contains(['h', 's'])) {
            Self::Date
        } else if symbols.contains(['h', 's']) {
            Self::Clock
        } else if symbols.is_empty() && (has_literals || zeros > 1) {
            Self::Pattern(pieces)
        } else {
            Self::Plain
        }
    }

    /// `None` if the format adds nothing to this value.
    pub fn dress(&self, value: &str) -> Option<String> {
        let Self::Pattern(pieces) = self else { return None };
        let is_place = |piece: &Piece| matches!(piece, Piece::Zero | Piece::Digit);
        if !pieces.iter().any(is_place) {
            return Some(fill(pieces, value));
        }
        let (whole, fraction) =
            pieces.split_at(pieces.iter().take_while(|&&piece| piece != Piece::Point).count());
        let places = fraction.iter().filter(|piece| is_place(piece)).count();
        let number: f64 = value.parse().ok().filter(|_| !value.starts_with('-'))?;
        // Rounding would make two names one, so a value keeps all its decimals.
        let shown = Some(format!("{number:.places$}")).filter(|shown| shown.parse() == Ok(number));
        let shown = shown.as_deref().unwrap_or(value);
        let (digits, decimals) = shown.split_once('.').unwrap_or((shown, ""));
        let optional = fraction.iter().filter(|&&piece| piece == Piece::Digit).count();
        let kept = decimals.trim_end_matches('0').len().max(places - optional).min(decimals.len());
        let last = pieces.iter().rposition(is_place).unwrap_or(0) + 1;
        let (before, after) = (&whole[..whole.len().min(last)], &pieces[last..]);
        let point = if kept > 0 { "." } else { "" };
        Some(format!("{}{point}{}{}", fill(before, digits), &decimals[..kept], fill(after, "")))
    }

    /// As [`Self::dress`], for a cell that holds text.
    pub fn dress_text(&self, text: &str) -> Option<String> {
        let takes_text = matches!(self, Self::Pattern(pieces) if pieces.contains(&Piece::Whole));
        self.dress(text).filter(|_| takes_text && !text.is_empty())
    }
}

/// Digits fill their places from the right, and the first place takes all that remain.
fn fill(pieces: &[Piece], digits: &str) -> String {
    let first_place = pieces.iter().position(|piece| matches!(piece, Piece::Zero | Piece::Digit));
    let (mut digits, mut backwards) = (digits.chars().rev(), Vec::new());
    for (index, piece) in pieces.iter().enumerate().rev() {
        match piece {
            Piece::Literal(c) => backwards.push(*c),
            Piece::Point => backwards.push('.'),
            Piece::Zero => backwards.push(digits.next().unwrap_or('0')),
            Piece::Digit => backwards.extend(digits.next()),
            Piece::Whole => backwards.extend(digits.by_ref()),
        }
        if Some(index) == first_place {
            backwards.extend(digits.by_ref());
        }
    }
    backwards.into_iter().rev().collect()
}

/// `26:30:00`, with any fraction of a second.
pub(super) fn clock(days: f64) -> String {
    let milliseconds = (days.abs() * 86_400_000.0).round() as u64;
    let (sign, minutes) = (if days < 0.0 { "-" } else { "" }, milliseconds / 60_000);
    let seconds = (milliseconds % 60_000) as f64 / 1000.0;
    format!("{sign}{}:{:02}:{}{seconds}", minutes / 60, minutes % 60, if seconds < 10.0 { "0" } else { "" })
}

/// `2031-03-01`, with the time of day unless that is midnight.
fn date(days: f64, is_1904: bool) -> String {
    let days = (days * 86_400.0).round() / 86_400.0;
    let (year, month, day, ..) =
        ExcelDateTime::new(days.floor(), ExcelDateTimeType::DateTime, is_1904).to_ymd_hms_milli();
    let seconds = (days.fract() * 86_400.0).round() as u32;
    let time = format!(" {:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    format!("{year}-{month:02}-{day:02}{}", if seconds == 0 { "" } else { &time })
}

impl Grid {
    pub(super) fn push_number(
        &mut self,
        (row, column): (usize, usize),
        number: f64,
        (format, is_1904): (&Format, bool),
        allowance: &mut Allowance,
    ) -> Result<()> {
        /// The last day of the year 9999.
        const LAST_DAY: f64 = 2_958_465.0;
        /// No work takes 50 years, so a larger number is a date of which only the time of day is shown.
        const LONGEST_SPAN: f64 = 18_250.0;
        let format = if *format == Format::Clock && number > LONGEST_SPAN { &Format::Date } else { format };
        let (text, kind) = match format {
            Format::Date if (1.0..=LAST_DAY).contains(&number) => (date(number, is_1904), EntryType::Time),
            Format::Date | Format::Clock if number.abs() <= LAST_DAY => (clock(number), EntryType::Time),
            _ => (number.to_string(), EntryType::Number),
        };
        match format.dress(&text) {
            Some(shown) => self.push(row, Entry::number(column, &text, shown.trim()), allowance),
            None => self.push(row, Entry::new(column, &text, kind), allowance),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_dresses_a_number() {
        let cases = [
            ("\"P-\"0000", "417", "P-0417"),
            ("00000", "417", "00417"),
            ("000\\-00", "1234567", "12345-67"),
            ("[Red]\"WC \"#;@", "7", "WC 7"),
            ("\"M\"General", "2.5", "M2.5"),
            ("\"P-\"0000.00", "417.1", "P-0417.10"),
            ("0\" s\"", "22.5", "22.5 s"),
            ("#,##0.0#\" h\"", "1200", "1200.0 h"),
        ];
        for (code, value, shown) in cases {
            assert_eq!(Format::parse(code).dress(value).as_deref(), Some(shown), "{code}");
        }
        assert_eq!(Format::parse("0000").dress("-1"), None);
    }

    #[test]
    fn dates_and_clocks_are_told_from_numbers() {
        let codes = ["General", "#,##0.00", "0.0E+00", "d/m/yy h:mm", "mmm", "[h]:mm", "mm:ss"];
        let (plain, date, clock) = (&Format::Plain, &Format::Date, &Format::Clock);
        assert_eq!(codes.map(Format::parse).each_ref(), [plain, plain, plain, date, date, clock, clock]);
    }

    #[test]
    fn times_are_written_out() {
        assert_eq!(date(47908.0 + 1.0 / 3.0, false), "2031-03-01 08:00:00");
        assert_eq!([clock(26.5 / 24.0), clock(4.5 / 86_400.0)], ["26:30:00", "0:00:04.5"]);
    }
}

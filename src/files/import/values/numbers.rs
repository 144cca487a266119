//! Numbers as people and locales write them.

use clap::ValueEnum;

use super::words::among;
use crate::files::grid::{Entry, EntryType};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

/// What is known of a column's decimal separator.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Separator {
    #[default]
    Unknown,
    /// Where commas divide the columns, `1.200` has a decimal point; `1,200` stays in doubt.
    LikelyPoint,
    Known(Decimal),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unread {
    NoNumber,
    /// It can be read only with the other separator.
    Needs(Decimal),
    /// Its value with a decimal point, and with a decimal comma.
    Either(f64, f64),
}

pub fn amount(entry: Entry, separator: Separator) -> Result<f64, Unread> {
    match entry.kind {
        EntryType::Number | EntryType::Formatted => entry.value.parse().map_err(|_| Unread::NoNumber),
        EntryType::Text | EntryType::Lines => written(entry.text, separator),
        EntryType::Time | EntryType::Error | EntryType::Uncalculated => Err(Unread::NoNumber),
    }
}

pub fn written(text: &str, separator: Separator) -> Result<f64, Unread> {
    if let Ok(whole) = text.parse::<u32>() {
        return Ok(f64::from(whole));
    }
    let takes_point = matches!(separator, Separator::Known(Decimal::Point) | Separator::LikelyPoint);
    if let Some(value) = text.parse::<f64>().ok().filter(|value| takes_point && value.is_finite()) {
        return Ok(value);
    }
    let bare = bare(text);
    match (separator, parse(&bare, Decimal::Point), parse(&bare, Decimal::Comma)) {
        (_, None, None) => Err(Unread::NoNumber),
        (Separator::Known(Decimal::Point), point, _) => point.ok_or(Unread::Needs(Decimal::Comma)),
        (Separator::Known(Decimal::Comma), _, comma) => comma.ok_or(Unread::Needs(Decimal::Point)),
        (Separator::LikelyPoint, Some(point), _) if text.contains('.') => Ok(point),
        (_, Some(point), Some(comma)) if point != comma => Err(Unread::Either(point, comma)),
        (_, Some(value), _) | (_, _, Some(value)) => Ok(value),
    }
}

/// Whether it is a number in some locale.
pub fn is_number(entry: Entry) -> bool {
    let may_be = entry.is_stored_number() || entry.text.contains(char::is_numeric);
    may_be && amount(entry, Separator::Unknown) != Err(Unread::NoNumber)
}

/// Without a currency or unit, and with every kind of space or apostrophe between thousands as `_`.
fn bare(text: &str) -> String {
    const UNITS: [&str; 14] =
        ["pcs", "pc", "pieces", "ea", "each", "units", "stk", "st", "eur", "usd", "gbp", "chf", "개", "원"];
    // These start names too, so they count only as a word after the number.
    const LAST_WORDS: &str = "stück kpl szt ks db un und uds pz pç pçs pzas adet шт 个 件 個";
    let is_padding = |c: char| c.is_whitespace() || "$€£¥₩".contains(c);
    let text = plain_digits(text);
    let counted = text.rsplit_once(' ').filter(|(_, word)| among(word.trim_end_matches('.'), LAST_WORDS));
    let unitless = || UNITS.iter().find_map(|unit| text.strip_suffix(unit).or(text.strip_prefix(unit)));
    counted
        .map(|(number, _)| number)
        .or_else(unitless)
        .unwrap_or(&text)
        .trim_matches(is_padding)
        .replace(|c: char| c.is_whitespace() || c == '\'' || c == '’', "_")
        .replace('−', "-")
}

/// In lower case, with the wide digits of East Asian keyboards as ordinary ones.
pub fn plain_digits(text: &str) -> String {
    let narrow = |c: char| {
        u32::from(c).checked_sub(0xfee0).filter(|code| (0x21..0x7f).contains(code)).and_then(char::from_u32)
    };
    text.chars().map(|c| narrow(c).unwrap_or(c)).flat_map(char::to_lowercase).collect()
}

fn parse(bare: &str, decimal: Decimal) -> Option<f64> {
    let (point, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) =
        bare.split_once(point).map_or((bare, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.trim_start_matches(['-', '+']).split([grouping, '_']).collect();
    let is_grouped = match groups[..] {
        // India groups by two above the thousands.
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && last.bytes().all(|byte| byte.is_ascii_digit())
                && [2, 3].iter().any(|&size| middle.iter().all(|group| group.len() == size))
        }
        _ => true,
    };
    let plain = whole.replace([grouping, '_'], "")
        + &fraction.map_or(String::new(), |fraction| format!(".{fraction}"));
    plain.parse().ok().filter(|_| is_grouped && bare.contains(|c: char| c.is_ascii_digit()))
}

/// The separator that a number can only be read with.
pub fn shown_decimal(text: &str) -> Option<Decimal> {
    if !text.contains(['.', ',']) {
        return None;
    }
    match [Decimal::Point, Decimal::Comma].map(|decimal| parse(&bare(text), decimal)) {
        [Some(_), None] => Some(Decimal::Point),
        [None, Some(_)] => Some(Decimal::Comma),
        _ => None,
    }
}

/// An operation number such as `0010`, `OP20`, `10.5` or `10A`; a letter sorts just after its number.
pub fn operation(text: &str) -> Option<f64> {
    if let Ok(number) = text.parse::<u32>() {
        return Some(f64::from(number));
    }
    let text = plain_digits(text);
    let unprefixed =
        ["operation", "oper", "op", "step", "seq", "#"].iter().find_map(|word| text.strip_prefix(word));
    let numbered = unprefixed.map_or(text.as_str(), |rest| rest.trim_start_matches([' ', '.', '-', '_']));
    let (digits, letter) = match numbered.as_bytes() {
        [.., letter @ b'a'..=b'z'] => (&numbered[..numbered.len() - 1], letter - b'a' + 1),
        _ => (numbered, 0),
    };
    // `1,000` is the operation after 990, not the one before 2.
    let number = [Decimal::Point, Decimal::Comma]
        .into_iter()
        .filter_map(|decimal| parse(digits, decimal))
        .reduce(f64::max)?;
    number.is_finite().then_some(number + f64::from(letter) * 1e-6)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_that_can_be_read_only_one_way() {
        for text in [
            "1200",
            "1.200,00",
            "1,200.00",
            "1 200",
            "1\u{a0}200,0",
            "1'200",
            "$1200",
            "1200 pcs",
            "1.2E+03",
            "1,2e3",
        ] {
            assert_eq!(written(text, Separator::Unknown), Ok(1200.0), "{text}");
        }
        assert_eq!(
            ["0,125", "1,200,000", "12,5"].map(|text| written(text, Separator::Unknown).unwrap()),
            [0.125, 1.2e6, 12.5]
        );
    }

    #[test]
    fn doubt_and_nonsense_are_told_apart() {
        let comma = Separator::Known(Decimal::Comma);
        assert_eq!(written("1,200", Separator::LikelyPoint), Err(Unread::Either(1200.0, 1.2)));
        assert_eq!(
            [written("1,200", comma), written("1.5", comma)],
            [Ok(1.2), Err(Unread::Needs(Decimal::Point))]
        );
        for text in ["12 5", "1.2.3", "NaN", "inf", "n/a", "5%"] {
            assert_eq!(written(text, Separator::LikelyPoint), Err(Unread::NoNumber), "{text}");
        }
    }

    #[test]
    fn operation_numbers_sort_as_numbers() {
        assert!(
            ["5", "0010", "10A", "10,5", "OP 20", "100", "1,000"]
                .map(|text| operation(text).unwrap())
                .is_sorted()
        );
        assert_eq!(operation("Turning"), None);
    }
}

//! Numbers as people and locales write them.

use super::{Decimal, ImportOptions, layout::Layout};
use crate::{
    error::{Result, bad_input, refuse},
    files::grid::{Entry, Kind},
    model::check_amount,
};

/// Reads the amounts of one table.
#[derive(Debug, Clone, Copy)]
pub(super) struct Amounts {
    decimal: Option<Decimal>,
    comma_separated: bool,
}

impl Amounts {
    /// The decimal separator is the flag's, or the one that these values show, or else the table's other numbers.
    pub fn new<'a>(
        values: impl Iterator<Item = Entry<'a>>,
        layout: &Layout,
        options: &ImportOptions,
    ) -> Self {
        let typed = |entry: &Entry| entry.kind == Kind::Text;
        let elsewhere = || {
            let others = layout.body().take(2000).flat_map(|row| row.entries()).filter(typed);
            let unnamed = others.filter(|entry| layout.role_of(entry.column).is_none());
            let mut shown = unnamed
                .filter(|entry| entry.text.matches(['.', ',']).count() == 1)
                .filter_map(|entry| shown_decimal(entry.text));
            shown.next().filter(|&first| shown.all(|other| other == first))
        };
        let own = || values.filter(typed).find_map(|entry| shown_decimal(entry.text));
        Self {
            decimal: options.decimal.or_else(own).or_else(elsewhere),
            comma_separated: layout.grid.separator == Some(b','),
        }
    }

    pub fn read(self, what: &str, entry: Entry) -> Result<f64> {
        if let Ok(whole) = entry.text.parse::<u32>() {
            return Ok(f64::from(whole));
        }
        let (text, bare) = (entry.calculated()?.text, bare(entry.text));
        let value = match (
            entry.kind,
            self.decimal,
            parse(&bare, Decimal::Point),
            parse(&bare, Decimal::Comma),
        ) {
            (Kind::Time | Kind::Error | Kind::Uncalculated, ..) | (_, _, None, None) => None,
            (Kind::Number | Kind::Formatted, ..) => entry.value.parse().ok(),
            (_, Some(Decimal::Point), Some(value), _) | (_, Some(Decimal::Comma), _, Some(value)) => {
                Some(value)
            }
            (_, Some(_), ..) => {
                refuse!("{what} {text} has another decimal separator than the rest; correct it or --decimal")
            }
            // Where commas separate columns, a point is a decimal point.
            (_, None, Some(point), Some(comma))
                if point != comma && !(self.comma_separated && text.contains('.')) =>
            {
                refuse!(
                    "{what} {text} could be {point} or {comma}; settle it with --decimal point or --decimal comma"
                )
            }
            (_, None, point, comma) => point.or(comma),
        };
        check_amount(what, value.ok_or_else(|| bad_input!("{what} is \"{text}\", which is not a number"))?)
    }
}

/// Without a currency or unit, and with every kind of space or apostrophe between thousands as `_`.
fn bare(text: &str) -> String {
    const UNITS: [&str; 14] =
        ["pcs", "pc", "pieces", "ea", "each", "units", "stk", "st", "eur", "usd", "gbp", "chf", "개", "원"];
    let is_padding = |c: char| c.is_whitespace() || "$€£¥₩".contains(c);
    let text = plain_digits(text);
    let unitless =
        UNITS.iter().find_map(|unit| text.strip_suffix(unit).or(text.strip_prefix(unit))).unwrap_or(&text);
    unitless
        .trim_matches(is_padding)
        .replace(|c: char| c.is_whitespace() || c == '\'' || c == '’', "_")
        .replace('−', "-")
}

/// In lower case, with the wide digits of East Asian keyboards as ordinary ones.
pub(super) fn plain_digits(text: &str) -> String {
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
fn shown_decimal(text: &str) -> Option<Decimal> {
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
pub(super) fn operation(text: &str) -> Option<f64> {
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

    fn read(text: &str, decimal: Option<Decimal>) -> Result<f64> {
        Amounts { decimal, comma_separated: false }.read("the quantity", Entry { text, ..Entry::default() })
    }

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
            assert_eq!(read(text, None), Ok(1200.0), "{text}");
        }
        assert_eq!(
            ["0,125", "1,200,000", "12,5"].map(|text| read(text, None).unwrap()),
            [0.125, 1.2e6, 12.5]
        );
    }

    #[test]
    fn doubt_and_nonsense_are_refused() {
        assert!(read("1,200", None).unwrap_err().to_string().contains("--decimal"));
        assert_eq!(read("1,200", Some(Decimal::Comma)), Ok(1.2));
        for text in ["12 5", "1.2.3", "NaN", "inf", "n/a", "-3", "5%", "1e999"] {
            assert!(read(text, None).is_err(), "{text}");
        }
        assert!(read("1.5", Some(Decimal::Comma)).is_err());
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

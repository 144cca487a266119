//! Labels taken apart into words.

const TOTALS: &str = "total totals grandtotal subtotal sum summe gesamt gesamtsumme zwischensumme ergebnis gesamtergebnis 합계 총계 소계";
/// What people write where they do not know a value.
const PLACEHOLDERS: &str = "- -- – ? n/a na nan none null tbd unknown";

const JOINED_UNITS: [(&str, &str); 6] = [
    ("hours", " hours "),
    ("minutes", " minutes "),
    ("hrs ", " hrs "),
    ("pcsper", "pcs per "),
    ("mchhr ", " mch hr "),
    ("lbrhr ", " lbr hr "),
];

/// Whether a list of words, divided by spaces, has this one.
pub fn among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// Letters and digits only, in lower case, without a unit in brackets.
pub fn plain(label: &str) -> String {
    let named = label.split(['(', '[']).find(|piece| !piece.trim().is_empty()).unwrap_or_default();
    named.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// `RunHrs/100` is `run`, `hrs`, `per`, `100`.
pub fn words(label: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in label.chars().take(200) {
        if (last.is_lowercase() && c.is_uppercase()) || last.is_numeric() != c.is_numeric() {
            spaced.push(' ');
        }
        match c {
            '/' => spaced.push_str(" per "),
            _ if c.is_alphanumeric() => spaced.extend(c.to_lowercase()),
            _ => spaced.push(' '),
        }
        last = c;
    }
    spaced.push(' ');
    // In `ESTSETHOURS` no capital shows where a unit starts.
    for (joined, apart) in JOINED_UNITS {
        if spaced.contains(joined) {
            spaced = spaced.replace(joined, apart);
        }
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Whether one of a label's words is in the list.
pub fn mentions(label: &str, list: &str) -> bool {
    words(label).iter().any(|word| among(word, list))
}

/// `Total`, `Grand total`, `Total 00417`, `00417 Total`.
pub fn is_total(text: &str) -> bool {
    let is_word = |word: &str| among(&plain(word), TOTALS);
    let mut words = text.split_whitespace();
    words.next().is_some_and(is_word) || words.next_back().is_some_and(is_word)
}

pub fn is_placeholder(text: &str) -> bool {
    PLACEHOLDERS.split(' ').any(|word| word.eq_ignore_ascii_case(text))
}

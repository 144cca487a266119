//! Keeps a spreadsheet from running a field of delimited text as a formula.

use std::borrow::Cow;

use crate::text;

/// East Asian spreadsheets obey the full-width forms too. The mark itself is here so that it can be taken off.
const STARTS: [char; 9] = ['=', '+', '-', '@', '＝', '＋', '－', '＠', '\''];

/// The text, behind a mark if it needs one.
pub(crate) fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    let text = text::inert(text);
    let is_rule = text.len() > 3 && text.chars().all(|c| "-+ ".contains(c));
    if text.trim_start().starts_with(STARTS) && !is_rule {
        format!("'{}", text.trim_start()).into()
    } else {
        text
    }
}

/// What [`spreadsheet_text`] put behind a mark.
pub(super) fn behind_mark(field: &str) -> Option<&str> {
    field.strip_prefix('\'').filter(|rest| rest.starts_with(STARTS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_goes_on_and_comes_off() {
        for name in ["=1+1", "＝1+1", "＠SUM(A1)", "-x", "'a"] {
            assert_eq!(behind_mark(&spreadsheet_text(name)), Some(name));
        }
        assert_eq!(spreadsheet_text("a=b"), "a=b");
    }
}

//! Stepping and typing values, as several tabs do.

use crate::{
    error::{Error, Result, bad_input},
    model::check_amount,
    text,
    tui::action::{self, Action},
};

/// A typed volume, price or budget; `None` for nothing. `40k` is 40000.
pub(super) fn typed_amount(what: &str, typed: &str) -> Result<Option<f64>> {
    if ["", "none", "any", "unlimited"].contains(&typed.to_lowercase().as_str()) {
        return Ok(None);
    }
    let number =
        text::read_amount(typed).map_err(|cure| bad_input!("{what} cannot be \"{typed}\"; {cure}"))?;
    check_amount(what, number).map(Some)
}

/// An amount to edit, in full precision.
pub(super) fn offered(amount: Option<impl ToString>) -> String {
    amount.map(|amount| amount.to_string()).unwrap_or_default()
}

/// Up or down, for the keys that step a setting.
pub(super) fn direction(action: Action, arrows_too: bool) -> Option<bool> {
    match action {
        action::INCREASE | action::DECREASE => Some(action == action::INCREASE),
        action::RIGHT | action::LEFT if arrows_too => Some(action == action::RIGHT),
        _ => None,
    }
}

/// An error in the workbench's words: `--max-machines` is the setting `max machines`.
pub(super) fn without_flags(error: &Error) -> String {
    let plain = |word: &str| match word.split_once("--") {
        Some((before @ ("" | "("), flag)) => format!("{before}{}", flag.replace('-', " ")),
        _ => word.to_owned(),
    };
    itertools::join(error.to_string().replace(" (--cells)", "").split(' ').map(plain), " ")
}

//! Keys and their spelled-out names.

use std::{fmt, str::FromStr};

use crossterm::event::KeyCode;

use crate::error::{Error, bad_input};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Char(char),
    Ctrl(char),
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    Home,
    End,
    Tab,
    BackTab,
    Enter,
    Esc,
    Backspace,
    Delete,
    Other,
}

impl Key {
    pub const NAMED: [(Self, KeyCode, &str); 15] = [
        (Self::Up, KeyCode::Up, "Up"),
        (Self::Down, KeyCode::Down, "Down"),
        (Self::Left, KeyCode::Left, "Left"),
        (Self::Right, KeyCode::Right, "Right"),
        (Self::PageUp, KeyCode::PageUp, "PgUp"),
        (Self::PageDown, KeyCode::PageDown, "PgDn"),
        (Self::Home, KeyCode::Home, "Home"),
        (Self::End, KeyCode::End, "End"),
        (Self::Tab, KeyCode::Tab, "Tab"),
        (Self::BackTab, KeyCode::BackTab, "Shift-Tab"),
        (Self::Enter, KeyCode::Enter, "Enter"),
        (Self::Esc, KeyCode::Esc, "Esc"),
        (Self::Backspace, KeyCode::Backspace, "Backspace"),
        (Self::Delete, KeyCode::Delete, "Delete"),
        (Self::Char(' '), KeyCode::Char(' '), "Space"),
    ];
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (Self::NAMED.iter().find(|named| named.0 == *self), self) {
            (Some(named), _) => out.write_str(named.2),
            (None, Self::Char(c)) => write!(out, "{c}"),
            (None, Self::Ctrl(c)) => write!(out, "Ctrl-{}", c.to_ascii_uppercase()),
            (None, _) => out.write_str("that key"),
        }
    }
}

impl FromStr for Key {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let named = Self::NAMED.iter().find(|named| named.2.eq_ignore_ascii_case(name)).map(|named| named.0);
        let with_ctrl = || name.to_lowercase().strip_prefix("ctrl-")?.parse().ok().map(Self::Ctrl);
        let key = named.or(name.parse().ok().map(Self::Char)).or_else(with_ctrl);
        key.ok_or_else(|| {
            bad_input!(
                "there is no key \"{name}\"; write a character, Ctrl-X, or a name such as Enter or PgUp"
            )
        })
    }
}

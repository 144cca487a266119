//! What has been typed to narrow a list.

use super::type_into;
use crate::{
    text,
    tui::{
        action::{self, Action},
        keys::Key,
        widgets::Cursor,
    },
};

#[derive(Default)]
pub(super) struct Filter {
    pub typed: String,
    /// The keys that moved the cursor since the text last changed.
    moves: Vec<Key>,
}

impl Filter {
    /// Moves the cursor among `rows`, or edits the text. Returns whether the text changed.
    ///
    /// `j` and `k` move until typing has begun. If just one was pressed, it was the start of a name.
    pub fn key(&mut self, key: Key, cursor: &mut Cursor, rows: usize) -> bool {
        if let Some(movement) = self.movement(key) {
            cursor.steer(movement, (rows, 1));
            self.moves.push(key);
            return false;
        }
        if let (Key::Char(_), &[Key::Char(first)]) = (key, &self.moves[..]) {
            self.typed.push(first);
        }
        let changed = type_into(&mut self.typed, key);
        if changed {
            self.restart(cursor);
        }
        changed
    }

    pub fn paste(&mut self, text: &str, cursor: &mut Cursor) {
        self.typed.push_str(&text::inert(text.trim()));
        self.restart(cursor);
    }

    /// Whether every word typed occurs in a name.
    pub fn admits(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        self.typed.to_lowercase().split_whitespace().all(|word| name.contains(word))
    }

    fn restart(&mut self, cursor: &mut Cursor) {
        self.moves.clear();
        *cursor = Cursor::default();
    }

    fn movement(&self, key: Key) -> Option<Action> {
        Some(match key {
            Key::Up | Key::BackTab | Key::Ctrl('p') => action::UP,
            Key::Down | Key::Tab | Key::Ctrl('n') => action::DOWN,
            Key::Char('k') if self.typed.is_empty() => action::UP,
            Key::Char('j') if self.typed.is_empty() => action::DOWN,
            Key::PageUp => action::PAGE_UP,
            Key::PageDown => action::PAGE_DOWN,
            Key::Home => action::FIRST,
            Key::End => action::LAST,
            _ => return None,
        })
    }
}

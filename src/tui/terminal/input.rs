//! Keys as they were meant, whatever the terminal and the link did to them.

use std::{sync::mpsc::SyncSender, thread, time::Duration};

use crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::tui::{Event, keys::Key};

/// How long an Esc waits for the rest of an arrow key.
const HOLD: Duration = Duration::from_millis(150);

pub(super) fn listen(events: SyncSender<Event>) {
    thread::spawn(move || {
        let mut splicer = Splicer::default();
        loop {
            let next = if splicer.is_holding() && !event::poll(HOLD).unwrap_or(true) {
                Ok(None)
            } else {
                event::read().map(Some)
            };
            let ready = match next {
                Ok(None) => splicer.pause(),
                Ok(Some(event::Event::Key(key))) => keys(key).flat_map(|key| splicer.feed(key)).collect(),
                Ok(Some(event::Event::Paste(text))) => {
                    splicer.pause().into_iter().chain([Event::Paste(text)]).collect()
                }
                Ok(Some(event::Event::Resize(..))) => vec![Event::Repaint],
                Ok(Some(_)) => Vec::new(),
                Err(_) => vec![Event::End],
            };
            if ready.into_iter().any(|event| events.send(event).is_err()) {
                return;
            }
        }
    });
}

/// Nothing for a release, and Esc then the key for what looks like Alt.
fn keys(event: KeyEvent) -> impl Iterator<Item = Key> {
    let ctrl = event.modifiers.contains(KeyModifiers::CONTROL);
    let alt = event.modifiers.contains(KeyModifiers::ALT);
    let key = match event.code {
        // Both together are AltGr, which types a character.
        KeyCode::Char(c) if ctrl && alt => Key::Char(c),
        KeyCode::Char('h') if ctrl => Key::Backspace,
        KeyCode::Char('j') if ctrl => Key::Enter,
        KeyCode::Char(c) if ctrl => Key::Ctrl(c),
        KeyCode::Char(c) => Key::Char(c),
        other => Key::NAMED.iter().find(|named| named.1 == other).map_or(Key::Other, |named| named.0),
    };
    (alt && !ctrl)
        .then_some(Key::Esc)
        .into_iter()
        .chain([key])
        .filter(move |_| event.kind != KeyEventKind::Release)
}

/// Joins an escape sequence that a slow link delivered as Esc and letters.
#[derive(Debug, Default)]
enum Splicer {
    #[default]
    Idle,
    Held,
    /// The Esc has been passed on, but its letters may still come.
    Released,
    Sequence(String),
    Pasting(String),
}

impl Splicer {
    fn is_holding(&self) -> bool {
        matches!(self, Self::Held | Self::Pasting(_))
    }

    /// Nothing more has come for a while.
    fn pause(&mut self) -> Vec<Event> {
        match std::mem::take(self) {
            Self::Held => {
                *self = Self::Released;
                vec![Event::Key(Key::Esc)]
            }
            Self::Pasting(text) => vec![Event::Paste(text)],
            _ => Vec::new(),
        }
    }

    fn feed(&mut self, key: Key) -> Vec<Event> {
        let mut ready = Vec::new();
        *self = match (std::mem::take(self), key) {
            (Self::Pasting(mut text), key) => {
                text.extend(match key {
                    Key::Char(c) => Some(c),
                    Key::Enter => Some('\n'),
                    Key::Tab => Some('\t'),
                    _ => None,
                });
                Self::Pasting(text)
            }
            (Self::Held | Self::Released, Key::Char('[' | 'O')) => Self::Sequence(String::new()),
            (Self::Sequence(numbers), Key::Char('~')) if numbers == "200" => Self::Pasting(String::new()),
            (Self::Sequence(numbers), Key::Char(c @ ('0'..='9' | ';'))) => {
                Self::Sequence(format!("{numbers}{c}"))
            }
            (Self::Sequence(numbers), Key::Char(last)) => {
                ready.extend(meant(&numbers, last));
                Self::Idle
            }
            (state, key) => {
                ready.extend(matches!(state, Self::Held).then_some(Key::Esc));
                ready.extend((key != Key::Esc).then_some(key));
                if key == Key::Esc { Self::Held } else { Self::Idle }
            }
        };
        ready.into_iter().map(Event::Key).collect()
    }
}

fn meant(numbers: &str, last: char) -> Option<Key> {
    Some(match (numbers, last) {
        (_, 'A') => Key::Up,
        (_, 'B') => Key::Down,
        (_, 'C') => Key::Right,
        (_, 'D') => Key::Left,
        (_, 'H') | ("1" | "7", '~') => Key::Home,
        (_, 'F') | ("4" | "8", '~') => Key::End,
        (_, 'Z') => Key::BackTab,
        ("3", '~') => Key::Delete,
        ("5", '~') => Key::PageUp,
        ("6", '~') => Key::PageDown,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `^` is Esc and `_` a pause.
    fn spliced(typed: &str) -> Vec<Event> {
        let mut splicer = Splicer::default();
        let feed = |c| {
            if c == '_' {
                splicer.pause()
            } else {
                splicer.feed(if c == '^' { Key::Esc } else { Key::Char(c) })
            }
        };
        typed.chars().flat_map(feed).collect()
    }

    #[test]
    fn a_split_arrow_is_never_taken_for_letters() {
        assert_eq!(spliced("^[D^OA^[6~"), [Key::Left, Key::Up, Key::PageDown].map(Event::Key));
        assert_eq!(spliced("^_[D"), [Key::Esc, Key::Left].map(Event::Key));
        assert_eq!(spliced("^q^_"), [Key::Esc, Key::Char('q'), Key::Esc].map(Event::Key));
        assert_eq!(spliced("^[200~dd_"), [Event::Paste("dd".to_owned())]);
    }

    #[test]
    fn ctrl_h_deletes_and_releases_are_ignored() {
        let ctrl_h = KeyEvent::new(KeyCode::Char('h'), KeyModifiers::CONTROL);
        assert!(keys(ctrl_h).eq([Key::Backspace]));
        assert_eq!(keys(KeyEvent { kind: KeyEventKind::Release, ..ctrl_h }).count(), 0);
    }
}

//! Bytes into keys and pastes. They mean the same wherever a slow link splits them.

use std::{mem, time::Duration};

use crate::tui::{event::Event, keys::Key};

const ESC: u8 = 0x1b;
const CTRL_C: u8 = 0x03;
const PASTE_END: &[u8] = b"\x1b[201~";

/// A silence that tells a pressed key from the start of something longer.
const HOLD: Duration = Duration::from_millis(100);
/// A further silence, after which a paste may have lost its end.
const STALL: Duration = Duration::from_millis(400);

#[derive(Debug, Default)]
pub(super) struct Decoder {
    /// The Linux console sends Shift-Tab as Esc and Tab, which elsewhere are two keys.
    is_linux_console: bool,
    state: State,
}

#[derive(Debug, Default)]
enum State {
    #[default]
    Idle,
    /// The first bytes of a character.
    Character(Vec<u8>),
    /// Once `sent`, the Esc has been passed on as a key, but the rest of a sequence may still come.
    Escape {
        sent: bool,
    },
    /// What has followed the Esc.
    Sequence(Vec<u8>),
    Pasting(Paste),
}

#[derive(Debug, Default)]
struct Paste {
    bytes: Vec<u8>,
    /// How many of them came before the last silence.
    without_false_escapes: usize,
    stalled: bool,
}

impl Decoder {
    pub fn new(term: &str) -> Self {
        Self { is_linux_console: term.contains("linux"), state: State::Idle }
    }

    /// After how long a silence to call [`Self::pause`].
    pub fn patience(&self) -> Option<Duration> {
        match &self.state {
            State::Escape { sent: false } => Some(HOLD),
            State::Pasting(paste) if paste.without_false_escapes < paste.bytes.len() => Some(HOLD),
            State::Pasting(paste) if !paste.stalled => Some(STALL),
            _ => None,
        }
    }

    pub fn pause(&mut self) -> Option<Event> {
        match &mut self.state {
            State::Escape { sent } => (!mem::replace(sent, true)).then_some(Event::Key(Key::Esc)),
            State::Pasting(paste) => {
                let event = paste.pause();
                if let Some(Event::Key(_)) = event {
                    // Half a table would pass for a whole one, so it is dropped.
                    self.state = State::Idle;
                }
                event
            }
            _ => None,
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Event> {
        let mut events = Vec::new();
        for &byte in bytes {
            let state = mem::take(&mut self.state);
            self.state = self.next(state, byte, &mut events);
        }
        events
    }

    fn next(&self, state: State, byte: u8, events: &mut Vec<Event>) -> State {
        let mut press = |key| {
            events.push(Event::Key(key));
            State::Idle
        };
        match (state, byte) {
            (State::Pasting(mut paste), _) => {
                paste.bytes.push(byte);
                let Some(text) = paste.bytes.strip_suffix(PASTE_END) else { return State::Pasting(paste) };
                events.push(Event::Paste(String::from_utf8_lossy(text).into_owned()));
                State::Idle
            }
            (State::Escape { sent }, b'[' | b'O') => {
                events.extend(sent.then_some(Event::FalseEsc));
                State::Sequence(vec![byte])
            }
            (State::Escape { sent: false }, b'\t') if self.is_linux_console => press(Key::BackTab),
            (State::Escape { sent: false }, _) => {
                let state = press(Key::Esc);
                self.next(state, byte, events)
            }
            (State::Sequence(mut start), b' '..=b'~') => match (&start[..], byte) {
                (b"[200", b'~') => State::Pasting(Paste::default()),
                (b"[201", b'~') => State::Idle,
                // The Linux console's function keys have a second bracket.
                (b"[", b'[') | (_, b'0'..=b'?') => {
                    start.push(byte);
                    State::Sequence(start)
                }
                _ => press(sequence(&start, byte)),
            },
            (State::Character(mut bytes), 0x80..=0xbf) => {
                bytes.push(byte);
                match str::from_utf8(&bytes) {
                    Ok(text) => press(text.parse().map_or(Key::Other, Key::Char)),
                    Err(error) if error.error_len().is_none() => State::Character(bytes),
                    Err(_) => State::Idle,
                }
            }
            (_, ESC) => State::Escape { sent: false },
            (_, 0x80..) => State::Character(vec![byte]),
            (_, _) => press(single(byte)),
        }
    }
}

impl Paste {
    /// The rest of a paste comes in bursts, and a person's keys one by one. So a paste that lost its end
    /// can still be quit.
    fn pause(&mut self) -> Option<Event> {
        let burst = &self.bytes[mem::replace(&mut self.without_false_escapes, self.bytes.len())..];
        match burst {
            [] => (!mem::replace(&mut self.stalled, true)).then_some(Event::PasteStalled),
            [.., CTRL_C] => Some(Event::Key(Key::Ctrl('c'))),
            [b'q'] if self.stalled => Some(Event::Key(Key::Char('q'))),
            _ => None,
        }
    }
}

fn single(byte: u8) -> Key {
    match byte {
        b'\r' | b'\n' => Key::Enter,
        b'\t' => Key::Tab,
        0x08 | 0x7f => Key::Backspace,
        0x00 => Key::Ctrl(' '),
        0x01..=0x1a => Key::Ctrl(char::from(byte - 0x01 + b'a')),
        0x1c..=0x1f => Key::Ctrl(char::from(byte - 0x1c + b'4')),
        _ => Key::Char(char::from(byte)),
    }
}

/// The key that sends Esc, `start` and `last`. Shift, Ctrl and Alt are ignored.
fn sequence(start: &[u8], last: u8) -> Key {
    let plain = start.split(|&byte| byte == b';').next().unwrap_or_default();
    match (plain, last) {
        (b"[[", _) => Key::Other,
        (_, b'A' | b'a') => Key::Up,
        (_, b'B' | b'b') => Key::Down,
        (_, b'C' | b'c') => Key::Right,
        (_, b'D' | b'd') => Key::Left,
        (_, b'H') | (b"[1" | b"[7", b'~') => Key::Home,
        (_, b'F') | (b"[4" | b"[8", b'~') => Key::End,
        (_, b'Z') => Key::BackTab,
        (b"[3", b'~') => Key::Delete,
        (b"[5", b'~') => Key::PageUp,
        (b"[6", b'~') => Key::PageDown,
        // The keypad in application mode sends each character 64 places on.
        ([b'O', ..], b'I' | b'M' | b'j'..=b'y') => single(last - 64),
        ([b'O', ..], b'X') => Key::Char('='),
        _ => Key::Other,
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, sample::select};

    use super::*;
    use crate::testing;

    /// What the pieces mean, with as long a silence after each as the decoder cares about.
    fn decoded<T: AsRef<[u8]>>(pieces: impl IntoIterator<Item = T>) -> Vec<Event> {
        let mut decoder = Decoder::new("linux");
        let mut events = Vec::new();
        for piece in pieces {
            events.extend(decoder.feed(piece.as_ref()));
            while decoder.patience().is_some() {
                events.extend(decoder.pause());
            }
        }
        events
    }

    /// What is left once each false Esc has been taken back.
    fn without_false_escapes(events: Vec<Event>) -> Vec<Event> {
        events.into_iter().fold(Vec::new(), |mut kept, event| {
            match event {
                Event::FalseEsc => assert_eq!(kept.pop(), Some(Event::Key(Key::Esc))),
                Event::PasteStalled => {}
                event => kept.push(event),
            }
            kept
        })
    }

    const KEYS: &[(&str, Key)] = &[
        ("d", Key::Char('d')),
        ("D", Key::Char('D')),
        ("~", Key::Char('~')),
        ("연", Key::Char('연')),
        ("\r", Key::Enter),
        ("\x08", Key::Backspace),
        ("\x03", Key::Ctrl('c')),
        ("\x1b", Key::Esc),
        ("\x1b[D", Key::Left),
        ("\x1bOD", Key::Left),
        ("\x1b[1;5A", Key::Up),
        ("\x1b[3~", Key::Delete),
        ("\x1b[6;2~", Key::PageDown),
        ("\x1b[Z", Key::BackTab),
        ("\x1b[[D", Key::Other),
        ("\x1b[15~", Key::Other),
        ("\x1b[7$", Key::Other),
        ("\x1bOq", Key::Char('1')),
        ("\x1bOk", Key::Char('+')),
        ("\x1bOM", Key::Enter),
    ];

    fn input() -> impl Strategy<Value = (String, Event)> {
        let key = select(KEYS).prop_map(|(sent, key)| (sent.to_owned(), Event::Key(key)));
        let words = select(&["d", "qty", "\r", "\t", "연", "\x1b", "\x1b[D", "\x1b[20", "\x1b[200~"][..]);
        let paste = vec(words, 0..6).prop_map(|words| {
            (format!("\x1b[200~{}\x1b[201~", words.concat()), Event::Paste(words.concat()))
        });
        prop_oneof![3 => key, 1 => paste]
    }

    proptest! {
        #![proptest_config(testing::seeded(500))]

        #[test]
        fn a_stream_means_the_same_wherever_it_is_split(
            inputs in vec(input(), 1..8),
            cuts in vec(any::<bool>(), 1..40),
        ) {
            let (sent, meant): (String, Vec<Event>) = inputs.into_iter().unzip();
            let mut cuts = cuts.iter().cycle();
            // A q between two stalls is the way out of a paste.
            let pieces = sent.as_bytes().chunk_by(|&before, _| before == b'q' || cuts.next() == Some(&false));
            prop_assert_eq!(&without_false_escapes(decoded(pieces)), &meant);
            prop_assert_eq!(&decoded([&sent]), &meant);
        }
    }

    #[test]
    fn a_paste_that_never_ends_can_be_quit() {
        for (last, key) in [("q", Key::Char('q')), ("dd\x03", Key::Ctrl('c'))] {
            let meant = [Event::PasteStalled, Event::Key(key), Event::Key(Key::Char('n'))];
            assert_eq!(decoded(["\x1b[200~half", "d", last, "n"]), meant);
        }
    }

    #[test]
    fn esc_and_tab_are_one_key_only_on_the_linux_console() {
        assert_eq!(decoded(["\x1b\t"]), [Event::Key(Key::BackTab)]);
        assert_eq!(decoded(["\x1b", "\t"]), [Key::Esc, Key::Tab].map(Event::Key));
        assert_eq!(Decoder::new("xterm").feed(b"\x1b\t"), [Key::Esc, Key::Tab].map(Event::Key));
    }

    #[test]
    fn broken_input_swallows_no_later_key() {
        assert_eq!(decoded([b"\xe4q\x1b[1\x03"]), [Key::Char('q'), Key::Ctrl('c')].map(Event::Key));
    }
}

//! Reads the Windows console, which sends whole keys instead of bytes.

use std::{io, sync::mpsc::SyncSender, thread};

use crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::tui::{event::Event, keys::Key};

pub(super) fn listen(events: &SyncSender<Event>) -> io::Result<()> {
    let events = events.clone();
    thread::spawn(move || {
        loop {
            let event = match event::read() {
                Ok(event::Event::Key(press)) if press.kind != KeyEventKind::Release => Event::Key(key(press)),
                Ok(event::Event::Paste(text)) => Event::Paste(text),
                Ok(event::Event::Resize(..)) => Event::Repaint,
                Ok(_) => continue,
                Err(_) => Event::End,
            };
            if events.send(event).is_err() {
                return;
            }
        }
    });
    Ok(())
}

fn key(press: KeyEvent) -> Key {
    // With Alt it is AltGr, which types a character.
    let ctrl =
        press.modifiers.contains(KeyModifiers::CONTROL) && !press.modifiers.contains(KeyModifiers::ALT);
    match press.code {
        KeyCode::Char('h') if ctrl => Key::Backspace,
        KeyCode::Char('j') if ctrl => Key::Enter,
        KeyCode::Char(c) if ctrl => Key::Ctrl(c),
        KeyCode::Char(c) => Key::Char(c),
        other => Key::NAMED.iter().find(|named| named.1 == other).map_or(Key::Other, |named| named.0),
    }
}

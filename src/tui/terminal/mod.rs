//! The terminal's modes, and the one way to restore them.

mod input;
mod screen;
#[cfg(unix)]
mod signals;

use std::{
    io::{self, Write},
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc::SyncSender,
    },
};

use base64::{Engine, prelude::BASE64_STANDARD};
use crossterm::{
    cursor::{Hide, Show},
    event::{DisableBracketedPaste, EnableBracketedPaste},
    execute,
    style::{Attribute, SetAttribute},
    terminal::{self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen},
};

pub(super) use screen::Screen;

use super::Event;
use crate::panics;

static TAKEN: AtomicBool = AtomicBool::new(false);

/// Holds the terminal until it is dropped.
pub(super) struct Terminal(());

impl Terminal {
    /// Takes over the terminal, and sends its keys, its signals and its hanging up to `events`.
    pub fn open(events: &SyncSender<Event>) -> io::Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |info| {
            if !panics::is_expected() {
                restore();
                report(info);
                // Unsaved work is already in the recovery file.
                std::process::exit(1);
            }
        }));
        #[cfg(unix)]
        signals::watch(events)?;
        let terminal = Self(());
        take()?;
        input::listen(events.clone());
        Ok(terminal)
    }

    /// Stops the process as Ctrl-Z does, and returns when it is continued.
    pub fn suspend(&self) -> io::Result<()> {
        restore();
        #[cfg(unix)]
        signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP)?;
        take()
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes())?;
        out.flush()
    }

    /// OSC 52 reaches the clipboard of the user's own computer, also through SSH.
    pub fn copy(&self, text: &str) -> io::Result<()> {
        self.write(&format!("\x1b]52;c;{}\x07", BASE64_STANDARD.encode(text)))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

fn take() -> io::Result<()> {
    TAKEN.store(true, Ordering::SeqCst);
    terminal::enable_raw_mode()?;
    // Without wrapping, a character that the terminal draws wider than expected spoils one line at most.
    execute!(io::stdout(), EnterAlternateScreen, Hide, DisableLineWrap)?;
    execute!(io::stdout(), EnableBracketedPaste).or(Ok(()))
}

/// Errors are ignored: the terminal may be gone.
fn restore() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        terminal::disable_raw_mode().ok();
        execute!(
            io::stdout(),
            SetAttribute(Attribute::Reset),
            EnableLineWrap,
            LeaveAlternateScreen,
            Show,
            DisableBracketedPaste
        )
        .ok();
    }
}

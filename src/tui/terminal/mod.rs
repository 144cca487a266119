//! The terminal's modes, and the one way to restore them.

#[cfg(unix)]
mod decoder;
#[cfg_attr(not(unix), path = "console.rs")]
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

pub(super) use screen::{Screen, framed};

use super::event::Event;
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
        input::listen(events)?;
        Ok(terminal)
    }

    /// Stops as Ctrl-Z does, until continued. Returns false if there is no shell that could continue it.
    pub fn suspend(&self) -> io::Result<bool> {
        #[cfg(unix)]
        if signals::has_shell() {
            restore();
            return signals::stop().and_then(|()| take()).map(|()| true);
        }
        Ok(false)
    }

    /// Sets the modes again. While the process was stopped from outside, the shell set its own.
    pub fn resume(&self) -> io::Result<()> {
        terminal::disable_raw_mode().and_then(|()| take())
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

/// Columns and rows. A serial console reports 0 for both.
pub(crate) fn window_size() -> (u16, u16) {
    let (columns, rows) = terminal::size().unwrap_or_default();
    let known = |reported: u16, variable: &str| {
        let told = std::env::var(variable).ok().and_then(|value| value.trim().parse().ok());
        [reported].into_iter().chain(told).find(|&size| size > 0)
    };
    (known(columns, "COLUMNS").unwrap_or(80), known(rows, "LINES").unwrap_or(24))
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

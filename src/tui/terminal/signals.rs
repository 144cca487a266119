//! Signals, and the shell's job control.

use std::{io, sync::mpsc::SyncSender, thread, time::Duration};

use rustix::process::{self, Signal};
use signal_hook::{
    consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH},
    iterator::Signals,
};

use crate::tui::event::Event;

/// How long the main loop gets to end by itself. It may be stuck writing to a dead link.
const GRACE: Duration = Duration::from_millis(800);

pub(super) fn watch(events: &SyncSender<Event>) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGTERM, SIGINT, SIGQUIT, SIGTSTP, SIGCONT, SIGWINCH])?;
    let events = events.clone();
    thread::spawn(move || {
        for signal in signals.forever() {
            let event = match signal {
                SIGTSTP => Event::Suspend,
                SIGCONT => Event::Continued,
                SIGWINCH => Event::Repaint,
                _ => end(&events),
            };
            events.try_send(event).ok();
        }
    });
    Ok(())
}

pub(super) fn end(events: &SyncSender<Event>) -> ! {
    events.try_send(Event::End).ok();
    thread::sleep(GRACE);
    crossterm::terminal::disable_raw_mode().ok();
    signal_hook::low_level::exit(1)
}

/// A shell that can continue a job gives it a process group of its own. Under `ssh -t server cellform`
/// the group is the session's first.
pub(super) fn has_shell() -> bool {
    process::getsid(None).is_ok_and(|session| session != process::getpgrp())
}

/// Stops the whole job, as the shell would go on waiting for a script that started the workbench.
pub(super) fn stop() -> io::Result<()> {
    Ok(process::kill_current_process_group(Signal::STOP)?)
}

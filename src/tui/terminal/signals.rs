//! Signals, and a link that drops without one.

use std::{io, sync::mpsc::SyncSender, thread, time::Duration};

use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::{
    consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP},
    iterator::Signals,
};

use crate::tui::Event;

/// How long the main loop gets to end by itself. It may be stuck writing to a dead link.
const GRACE: Duration = Duration::from_millis(800);

pub(super) fn watch(events: &SyncSender<Event>) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGTERM, SIGINT, SIGQUIT, SIGTSTP, SIGCONT])?;
    let (on_signal, on_hangup) = (events.clone(), events.clone());
    thread::spawn(move || {
        for signal in signals.forever() {
            match signal {
                SIGTSTP => on_signal.try_send(Event::Suspend).ok(),
                SIGCONT => on_signal.try_send(Event::Repaint).ok(),
                _ => end(&on_signal),
            };
        }
    });
    // crossterm's reader spins on a closed terminal instead of reporting it (its issue 793).
    thread::spawn(move || {
        let out = io::stdout();
        let mut watched = [PollFd::new(&out, PollFlags::HUP)];
        loop {
            match poll(&mut watched, None) {
                Err(rustix::io::Errno::INTR) => {}
                Ok(_) if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) => end(&on_hangup),
                _ => return,
            }
        }
    });
    Ok(())
}

fn end(events: &SyncSender<Event>) -> ! {
    events.try_send(Event::End).ok();
    thread::sleep(GRACE);
    crossterm::terminal::disable_raw_mode().ok();
    signal_hook::low_level::exit(1)
}

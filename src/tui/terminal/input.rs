//! Reads the keyboard. crossterm's reader spins on a closed terminal (its issue 793), and takes a
//! sequence that arrives in pieces for other keys.

use std::{
    fs::File,
    io::{self, ErrorKind, IsTerminal, Read},
    os::fd::AsFd,
    sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender},
    thread,
    time::Duration,
};

use rustix::event::{PollFd, PollFlags, poll};

use super::{decoder::Decoder, signals};
use crate::tui::event::Event;

pub(super) fn listen(events: &SyncSender<Event>) -> io::Result<()> {
    let stdin = io::stdin();
    let keyboard = if stdin.is_terminal() {
        stdin.as_fd().try_clone_to_owned()?.into()
    } else {
        File::open("/dev/tty")?
    };
    let (sender, bursts) = mpsc::channel();
    let (on_key, on_hangup) = (events.clone(), events.clone());
    // A thread of its own, so that a dropped link is noticed however busy the workbench is.
    thread::spawn(move || {
        while let Some(burst) = read(&keyboard) {
            sender.send(burst).ok();
        }
        signals::end(&on_hangup)
    });
    thread::spawn(move || decode(&bursts, &on_key));
    Ok(())
}

/// `None` once the terminal has gone.
fn read(mut keyboard: &File) -> Option<Vec<u8>> {
    let mut bytes = [0; 4096];
    loop {
        match keyboard.read(&mut bytes).map_err(|cause| cause.kind()) {
            Ok(count @ 1..) => return Some(bytes[..count].to_vec()),
            Err(ErrorKind::Interrupted) => {}
            // Another program left the terminal non-blocking.
            Err(ErrorKind::WouldBlock) => _ = poll(&mut [PollFd::new(keyboard, PollFlags::IN)], None),
            _ => return None,
        }
    }
}

fn decode(bursts: &Receiver<Vec<u8>>, events: &SyncSender<Event>) -> Option<()> {
    let mut decoder = Decoder::new(&std::env::var("TERM").unwrap_or_default());
    loop {
        let ready = match bursts.recv_timeout(decoder.patience().unwrap_or(Duration::MAX)) {
            Ok(burst) => decoder.feed(&burst),
            Err(RecvTimeoutError::Timeout) => Vec::from_iter(decoder.pause()),
            Err(RecvTimeoutError::Disconnected) => return None,
        };
        ready.into_iter().try_for_each(|event| events.send(event)).ok()?;
    }
}

//! The workbench: event, action, update, draw.

mod action;
mod app;
mod commands;
mod dialogs;
mod document;
mod effect;
mod event;
mod jobs;
mod keymap;
mod keys;
mod opening;
mod saving;
mod storage;
mod tabs;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;
mod workspace;

use std::{
    io,
    path::Path,
    sync::mpsc::{self, Receiver},
    time::{Duration, Instant},
};

use ratatui::{buffer::Buffer, layout::Rect};

pub(crate) use self::terminal::window_size;
use self::{
    app::{App, Request},
    event::Event,
    jobs::{FRAME, Waker},
    keymap::Keymap,
    terminal::{Screen, Terminal},
};
use crate::{
    config::Config,
    error::{Error, Result},
    files::{ImportOptions, Source},
    project::Options,
};

pub(crate) fn keys_page(config: &Config) -> Result<String> {
    Ok(Keymap::new(&tabs::actions(), &config.keys)?.page())
}

pub(crate) fn run(file: &Path, import: &ImportOptions, options: &Options, config: Config) -> Result<()> {
    let (sender, events) = mpsc::sync_channel(256);
    let mut screen = Screen::new(config.glyphs, |name| std::env::var(name).ok());
    let mut app = App::start(
        Source::load(file, import)?,
        import,
        options,
        config,
        storage::folder(),
        Waker::new(sender.clone()),
    )?;
    let shown = Terminal::open(&sender).and_then(|terminal| show(&mut app, &terminal, &mut screen, &events));
    shown.map_err(|cause| Error::System(format!("the workbench ended: {cause}")))
}

fn show(app: &mut App, terminal: &Terminal, screen: &mut Screen, events: &Receiver<Event>) -> io::Result<()> {
    /// A quick answer is worth this wait: it comes in the same frame as the key, without a flicker.
    const MOMENT: Duration = Duration::from_millis(6);
    let mut drawn = Instant::now();
    let mut draw_by = Some(Instant::now() + 3 * MOMENT);
    loop {
        let deadline = draw_by.into_iter().chain(app.next_tick()).min();
        let first = match deadline {
            Some(deadline) => events.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok(),
            None => events.recv().ok(),
        };
        // If the last answer is still awaited, this key's will not be quick either.
        let was_answering = app.is_answering();
        let patient_until = Instant::now() + MOMENT * u32::from(!was_answering);
        // All that piled up during a slow write is handled before the next frame, so frames are dropped.
        let mut pressed = false;
        for event in first.into_iter().chain(events.try_iter()) {
            pressed |= event != Event::News;
            match app.handle(event) {
                None => {}
                Some(Request::Quit) => return Ok(()),
                Some(Request::Abort) => return Err(io::Error::other("by a signal or a lost terminal")),
                Some(Request::Copy(text)) => terminal.copy(&text)?,
                Some(Request::Repaint) => screen.forget(),
                Some(Request::Resume) => terminal.resume().map(|()| screen.forget())?,
                Some(Request::Suspend) if terminal.suspend()? => screen.forget(),
                Some(Request::Suspend) => app.tell("There is no shell here to suspend to"),
            }
        }
        app.update();
        let wanted = match (pressed, app.is_answering()) {
            (true, true) => patient_until,
            (true, false) => Instant::now(),
            // The answer itself does not wait for its turn among the frames.
            (false, false) if was_answering => Instant::now(),
            (false, _) => drawn + FRAME,
        };
        let due = draw_by.map_or(wanted, |due| due.min(wanted));
        draw_by = Some(due).filter(|&due| due > Instant::now());
        if draw_by.is_none() {
            let (width, height) = window_size();
            let mut buffer = Buffer::empty(Rect::new(0, 0, width.min(1000), height.min(500)));
            app.draw(&mut buffer, screen.glyphs);
            terminal.write(&screen.update(buffer))?;
            drawn = Instant::now();
        }
    }
}

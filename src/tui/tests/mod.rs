//! Feeds keys to the workbench and reads its screen.

mod agreeing;
mod capacity;
mod cells;
mod editing;
mod exploring;
mod files;
mod floor;
mod guided;
mod manual;
mod planning;
mod seeing;
mod time;
mod tuning;

use std::{
    path::Path,
    sync::mpsc::{self, Receiver},
    time::Duration,
};

use itertools::Itertools;
use proptest::{collection::vec, prelude::*, sample::select};
use ratatui::{buffer::Buffer, layout::Rect};

use super::{
    app::{App, Request},
    event::Event,
    jobs::Waker,
    keys::Key,
    tabs,
};
use crate::{
    config::{Config, GlyphSet},
    files::{ImportOptions, Source},
    project::{Options, Project},
    testing::seeded,
};

struct Bench {
    app: App,
    events: Receiver<Event>,
    request: Option<Request>,
    _state: Option<tempfile::TempDir>,
}

impl Bench {
    fn open(file: impl AsRef<Path>) -> Self {
        let state = tempfile::tempdir().unwrap();
        let bench = Self::with_state(file, state.path());
        Self { _state: Some(state), ..bench }
    }

    /// Opens a project file with this text as it is stored: on Tune, and not designed.
    fn of(project: &str) -> Self {
        let mut bench = Self::designed(project);
        bench.press("u 2");
        bench
    }

    fn designed(project: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("shop.toml"), project).unwrap();
        Self::open(folder.path().join("shop.toml"))
    }

    fn with_state(file: impl AsRef<Path>, state: &Path) -> Self {
        Self::importing(file, ImportOptions::default(), state)
    }

    fn importing(file: impl AsRef<Path>, import: ImportOptions, state: &Path) -> Self {
        let (sender, events) = mpsc::sync_channel(256);
        let mut config = Config::default();
        // So that a busy machine changes no result.
        config.run.time_limit = Some(600.0);
        let source = Source::load(file.as_ref(), &import).unwrap();
        let app = App::start(
            source,
            &import,
            &Options::default(),
            config,
            Some(state.to_owned()),
            Waker::new(sender),
        )
        .unwrap();
        let mut bench = Self { app, events, request: None, _state: None };
        bench.wait_for_tasks();
        bench
    }

    /// Waits until every task has ended.
    fn wait_for_tasks(&mut self) {
        loop {
            let app = &mut self.app;
            let was_busy = app.is_busy();
            app.update();
            if !was_busy && !app.is_busy() {
                return;
            }
            self.events.recv_timeout(Duration::from_millis(5)).ok();
        }
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.request = self.app.handle(event);
        self.wait_for_tasks();
        self.draw(80, 24);
        self
    }

    /// Keys by name, with spaces between.
    fn press(&mut self, keys: &str) -> &mut Self {
        keys.split(' ').fold(self, |bench, key| bench.send(Event::Key(key.parse().unwrap())))
    }

    /// Types a line and presses Enter.
    fn enter(&mut self, text: impl AsRef<Path>) -> &mut Self {
        self.send(Event::Paste(text.as_ref().display().to_string())).press("Enter")
    }

    fn buffer(&mut self, width: u16, height: u16) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
        self.app.draw(&mut buffer, GlyphSet::Blocks);
        buffer
    }

    fn draw(&mut self, width: u16, height: u16) -> String {
        let buffer = self.buffer(width, height);
        (0..height)
            .map(|y| (0..width).map(|x| buffer[(x, y)].symbol()).join("").trim_end().to_owned())
            .join("\n")
    }

    /// Each phrase is on the screen, however many spaces stand between its words.
    #[track_caller]
    fn shows(&mut self, phrases: &[&str]) -> &mut Self {
        let screen = self.draw(80, 24);
        let words = screen.split_whitespace().join(" ");
        phrases.iter().for_each(|phrase| assert!(words.contains(phrase), "no \"{phrase}\" on\n{screen}"));
        self
    }
}

#[test]
fn the_first_screen_is_a_solved_sample() {
    Bench::open("gear-shop").shows(&[
        "[2 Tune]",
        "Blocks: 3 cells",
        "efficacy 84.0%",
        "84.0%, proven",
        "? help",
    ]);
}

#[test]
fn a_tiny_window_says_so() {
    assert_eq!(Bench::open("gear-shop").draw(20, 1), "The window is too");
}

/// Every bound key but those that write files or wander the disk, and some to type.
fn any_event() -> impl Strategy<Value = Event> {
    let bound = tabs::actions()
        .into_iter()
        .map(|(_, action)| action)
        .filter(|binding| !["save", "save_as", "export", "open"].contains(&binding.name));
    let keys = bound.flat_map(|binding| binding.keys.split(' ')).chain(["Enter"; 12]).chain([
        "Esc",
        "Backspace",
        "Delete",
        "연",
        "0",
        "Down",
    ]);
    let keys = keys.map(|key| key.parse().unwrap()).filter(|&key| key != Key::Char('y')).collect_vec();
    let pasted = select(vec!["1\t0\n\t1", "Part,WC\nQ,연삭기\x1b[2J", "M1, M2", "2", "\n"])
        .prop_map(|text| Event::Paste(text.to_owned()));
    prop_oneof![30 => select(keys).prop_map(Event::Key), 1 => pasted]
}

fn any_window() -> impl Strategy<Value = (u16, u16)> {
    prop_oneof![(0..200_u16, 0..60_u16), (60..70_u16, 16..19_u16)]
}

fn saved_and_reopened(project: &Project) -> Project {
    let text = crate::files::project_text(project).unwrap();
    let options = ImportOptions::default();
    Source::from_bytes("x.toml", text.as_bytes(), &options).unwrap().open(&options).unwrap().project
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn random_keys_at_random_sizes_keep_the_project_whole(
        sample in select(vec!["gear-shop", "king-nakornchai", "kaparthi", "copies"]),
        steps in vec((any_event(), any_window(), prop::bool::weighted(0.4)), 120),
    ) {
        let mut bench = if sample == "copies" { Bench::of(time::SHOP) } else { Bench::open(sample) };
        for (event, (width, height), waits) in steps {
            bench.app.handle(event);
            if waits {
                bench.wait_for_tasks();
            }
            prop_assert!(!bench.draw(width, height).contains('\x1b'));
        }
        let project = bench.app.workspace().project();
        let reopened = saved_and_reopened(project);
        // Format 1 has no key for which of a machine's copies was bought.
        let stored = |project: &Project| {
            let mut cells = project.cells.clone();
            let unkeyed = cells.iter_mut().flat_map(|cells| cells.iter_mut()).filter(|_| project.format().0 == 1);
            unkeyed.for_each(|cell| cell.bought.clear());
            cells
        };
        prop_assert_eq!((&reopened.plant.parts, stored(&reopened)), (&project.plant.parts, stored(project)));
        for key in [Key::Esc; 2].into_iter().chain([Key::Char('u'); 120]) {
            bench.app.handle(Event::Key(key));
        }
        prop_assert!(!bench.app.workspace().document().is_dirty());
    }
}

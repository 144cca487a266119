//! Asks what to do, with a key for each answer.

use itertools::Itertools;
use ratatui::layout::Rect;

use super::{Dialog, Stay, is_cancel, window};
use crate::{
    error::Result,
    text,
    tui::{app::App, keys::Key, theme::Ink, widgets::Painter},
};

type Deed = Box<dyn FnOnce(&mut App) -> Result<()>>;

pub(in crate::tui) struct Question {
    title: &'static str,
    text: String,
    answers: Vec<(Key, &'static str, Deed)>,
}

impl Question {
    /// Esc answers nothing.
    pub fn new(title: &'static str, text: String) -> Self {
        Self { title, text, answers: Vec::new() }
    }

    pub fn on(
        mut self,
        key: Key,
        label: &'static str,
        deed: impl FnOnce(&mut App) -> Result<()> + 'static,
    ) -> Self {
        self.answers.push((key, label, Box::new(deed)));
        self
    }
}

impl Dialog for Question {
    fn draw(&mut self, painter: &mut Painter, screen: Rect) {
        const WIDTH: usize = 56;
        let keys = self.answers.iter().map(|answer| answer.0.to_string()).collect_vec();
        let hints = keys
            .iter()
            .zip(&self.answers)
            .map(|(key, answer)| (key.as_str(), answer.1))
            .chain([("Esc", "not now")]);
        let room = window(
            painter,
            screen,
            (WIDTH, text::wrap(&self.text, WIDTH).len() + 1),
            self.title,
            &hints.collect_vec(),
        );
        painter.paragraph(room, 0, &self.text, Ink::PLAIN);
    }

    fn key(&mut self, key: Key, app: &mut App) -> Stay {
        match self.answers.iter().position(|answer| answer.0 == key) {
            Some(answer) => app.attempt(self.answers.swap_remove(answer).2),
            None if is_cancel(key) || key == Key::Char('n') => {}
            None => return Stay::Open,
        }
        Stay::Closed
    }
}

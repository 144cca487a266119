//! Asks what to do, with a key for each answer.

use itertools::Itertools;
use ratatui::layout::Rect;

use super::{is_cancel, window};
use crate::{
    error::Result,
    text,
    tui::{
        effect::{Dialog, Effect},
        keys::Key,
        theme::Ink,
        widgets::Painter,
        workspace::Workspace,
    },
};

type Deed = Box<dyn FnOnce(&Workspace) -> Result<Effect>>;

pub(in crate::tui) struct Question {
    title: &'static str,
    text: String,
    answers: Vec<(Key, &'static str, Deed)>,
}

impl Question {
    /// Esc answers nothing, unless it is given an answer.
    pub fn new(title: &'static str, text: String) -> Self {
        Self { title, text, answers: Vec::new() }
    }

    pub fn on(
        mut self,
        key: Key,
        label: &'static str,
        deed: impl FnOnce(&Workspace) -> Result<Effect> + 'static,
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
            .chain((!keys.contains(&Key::Esc.to_string())).then_some(("Esc", "not now")));
        let room = window(
            painter,
            screen,
            (WIDTH, text::wrap(&self.text, WIDTH).len() + 1),
            self.title,
            &hints.collect_vec(),
        );
        painter.paragraph(room, 0, &self.text, Ink::PLAIN);
    }

    fn key(&mut self, key: Key, workspace: &Workspace) -> Result<Option<Effect>> {
        let position = |key: Key| self.answers.iter().position(|answer| answer.0 == key);
        let declines = is_cancel(key) || key == Key::Char('n');
        match position(key).or(position(Key::Esc).filter(|_| declines)) {
            Some(answer) => self.answers.swap_remove(answer).2(workspace).map(Some),
            None => Ok(declines.then_some(Effect::Nothing)),
        }
    }
}

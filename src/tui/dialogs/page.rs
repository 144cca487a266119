//! Text to read.

use itertools::Itertools;
use ratatui::layout::Rect;

use super::window;
use crate::{
    error::Result,
    text,
    tui::{
        action,
        effect::{Dialog, Effect},
        jobs::Task,
        keys::Key,
        theme::Ink,
        widgets::Painter,
        workspace::Workspace,
    },
};

pub(in crate::tui) struct Page {
    title: &'static str,
    /// A line that starts with `#` is a heading.
    lines: Vec<String>,
    task: Option<Task<Vec<String>>>,
    top: usize,
    height: usize,
}

impl Page {
    pub fn new(title: &'static str, lines: Vec<String>) -> Self {
        Self { title, lines, task: None, top: 0, height: 1 }
    }

    /// For lines that take time to work out.
    pub fn awaiting(title: &'static str, task: Task<Vec<String>>) -> Self {
        Self { task: Some(task), ..Self::new(title, vec!["Working...".to_owned()]) }
    }
}

impl Dialog for Page {
    fn draw(&mut self, painter: &mut Painter, screen: Rect) {
        let width = usize::from(screen.width).saturating_sub(4).min(76);
        let lines = self.lines.iter().flat_map(|line| text::wrap(line, width)).collect_vec();
        let room = window(
            painter,
            screen,
            (width, lines.len()),
            self.title,
            &[("Esc", "close"), ("Up/Down", "scroll"), ("Space", "page")],
        );
        self.height = room.height.into();
        self.top = self.top.min(lines.len().saturating_sub(self.height));
        for (y, line) in lines[self.top..].iter().take(self.height).enumerate() {
            let (line, ink) = line
                .strip_prefix("# ")
                .map_or((line.as_str(), Ink::PLAIN), |heading| (heading, painter.theme.key));
            painter.text(room, (0, y), line, ink);
        }
        if self.top + self.height < lines.len() {
            painter.headnote(room, "more below", painter.theme.dim);
        }
    }

    fn collect(&mut self) -> bool {
        self.lines = self.task.as_ref().and_then(Task::news).unwrap_or(std::mem::take(&mut self.lines));
        self.task.as_ref().is_some_and(Task::is_busy)
    }

    fn key(&mut self, key: Key, workspace: &Workspace) -> Result<Option<Effect>> {
        self.top = match workspace.keymap().action(key, None) {
            _ if key == Key::Char(' ') => self.top + self.height,
            Some(action::UP) => self.top.saturating_sub(1),
            Some(action::DOWN) => self.top + 1,
            Some(action::PAGE_UP) => self.top.saturating_sub(self.height),
            Some(action::PAGE_DOWN) => self.top + self.height,
            Some(action::FIRST) => 0,
            Some(action::LAST) => usize::MAX / 2,
            _ => return Ok(Some(Effect::Nothing)),
        };
        Ok(None)
    }
}

//! The roles and answers that have no key of their own.

use itertools::Itertools;
use ratatui::layout::Rect;

use crate::{
    files::{Answer, Preview, Role},
    text,
    tui::{
        dialogs::{filter::Filter, window},
        keys::Key,
        theme::Ink,
        widgets::{Cursor, Painter, Table},
    },
};

#[derive(Clone)]
pub(super) enum Pick {
    Role(Option<Role>),
    Answer(Answer),
}

pub(super) struct Menu {
    title: &'static str,
    items: Vec<(String, Pick)>,
    filter: Filter,
    cursor: Cursor,
}

impl Menu {
    fn new(title: &'static str, items: impl Iterator<Item = (String, Pick)>) -> Self {
        Self { title, items: items.collect(), filter: Filter::default(), cursor: Cursor::default() }
    }

    pub fn roles() -> Self {
        let roles = Role::chosen().map(|role| {
            (format!("{}{}", text::pad_right(role.name(), 12), role.meaning()), Pick::Role(Some(role)))
        });
        Self::new("This column is", roles.chain([("none".to_owned(), Pick::Role(None))]))
    }

    /// The answers to the open questions, then all that can be said about any table.
    pub fn answers<'a>(asked: impl Iterator<Item = &'a Answer>, preview: &Preview) -> Self {
        let answers = asked
            .cloned()
            .chain(preview.possible_answers())
            .map(|answer| (answer.describe(), Pick::Answer(answer)));
        Self::new("Settle", answers.unique_by(|item| item.0.clone()))
    }

    /// Those that start with what is typed come first.
    fn matching(&self) -> Vec<&(String, Pick)> {
        let admitted = self.items.iter().filter(|item| self.filter.admits(&item.0));
        admitted.sorted_by_key(|item| !item.0.starts_with(self.filter.typed.trim())).collect()
    }

    pub fn key(&mut self, key: Key) -> Option<Pick> {
        let rows = self.matching().len();
        if self.filter.key(key, &mut self.cursor, rows) || key != Key::Enter {
            return None;
        }
        self.matching().get(self.cursor.row.at).map(|item| item.1.clone())
    }

    pub fn draw(&mut self, painter: &mut Painter, screen: Rect) {
        let hints = [("Enter", "choose"), ("Up/Down", "move"), ("Esc", "back")];
        let room = window(painter, screen, (64, 13), self.title, &hints);
        match self.filter.typed.as_str() {
            "" => painter.text(room, (1, 0), "type to narrow the list", painter.theme.dim),
            typed => painter.text(room, (1, 0), typed, Ink::PLAIN),
        };
        let list = Rect { y: room.y + 1, height: room.height.saturating_sub(1), ..room };
        let labels = self.matching().into_iter().map(|item| item.0.clone()).collect_vec();
        let row = |row: usize| (vec![labels[row].clone()], Ink::PLAIN);
        Table { header: &[], rows: labels.len(), row: &row }.draw(painter, list, &mut self.cursor, true);
    }
}

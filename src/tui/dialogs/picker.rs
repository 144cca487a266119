//! Asks for one item of a list, which typing narrows.

use ratatui::layout::Rect;

use super::{close_on_cancel, filter::Filter, window};
use crate::{
    error::Result,
    tui::{
        effect::{Dialog, Effect},
        jobs::Task,
        keys::Key,
        theme::Ink,
        widgets::{Cursor, Painter, Table},
        workspace::Workspace,
    },
};

type Accept = Box<dyn Fn(&Workspace, usize) -> Result<Effect>>;

pub(in crate::tui) struct Picker {
    title: String,
    /// Each a name and a remark.
    items: Vec<[String; 2]>,
    filter: Filter,
    matching: Vec<usize>,
    cursor: Cursor,
    accept: Accept,
    remarks: Option<Task<Vec<String>>>,
}

impl Picker {
    pub fn new(
        title: &str,
        items: Vec<[String; 2]>,
        accept: impl Fn(&Workspace, usize) -> Result<Effect> + 'static,
    ) -> Self {
        let title = title.to_owned();
        let matching = (0..items.len()).collect();
        Self {
            title,
            items,
            filter: Filter::default(),
            matching,
            cursor: Cursor::default(),
            accept: Box::new(accept),
            remarks: None,
        }
    }

    /// The remarks come from a task, in the order of the items.
    pub fn remarking(self, remarks: Task<Vec<String>>) -> Self {
        Self { remarks: Some(remarks), ..self }
    }

    fn narrow(&mut self) {
        self.matching =
            (0..self.items.len()).filter(|&item| self.filter.admits(&self.items[item][0])).collect();
        // P12 is wanted before P120.
        self.matching
            .sort_by_key(|&item| !self.items[item][0].eq_ignore_ascii_case(self.filter.typed.trim()));
    }
}

impl Dialog for Picker {
    fn draw(&mut self, painter: &mut Painter, screen: Rect) {
        let hints = [("Enter", "choose"), ("Up/Down", "move"), ("Esc", "cancel")];
        let room = window(painter, screen, (56, self.items.len().clamp(1, 12) + 1), &self.title, &hints);
        let (typed, ink) = if self.filter.typed.is_empty() {
            ("type to narrow the list", painter.theme.dim)
        } else {
            (self.filter.typed.as_str(), Ink::PLAIN)
        };
        painter.text(room, (1, 0), typed, ink);
        if self.matching.is_empty() {
            painter.right(room, 0, "nothing found", painter.theme.dim);
        }
        let list = Rect { y: room.y + 1, height: room.height.saturating_sub(1), ..room };
        let row = |row: usize| (self.items[self.matching[row]].to_vec(), Ink::PLAIN);
        Table { header: &[], rows: self.matching.len(), row: &row }.draw(
            painter,
            list,
            &mut self.cursor,
            true,
        );
    }

    fn key(&mut self, key: Key, workspace: &Workspace) -> Result<Option<Effect>> {
        if self.filter.key(key, &mut self.cursor, self.matching.len()) {
            self.narrow();
        } else if let (Key::Enter, Some(&item)) = (key, self.matching.get(self.cursor.row.at)) {
            return (self.accept)(workspace, item).map(Some);
        }
        Ok(close_on_cancel(key))
    }

    fn collect(&mut self) -> bool {
        let remarks = self.remarks.as_ref().and_then(Task::news).unwrap_or_default();
        self.items.iter_mut().zip(remarks).for_each(|(item, remark)| item[1] = remark);
        self.remarks.as_ref().is_some_and(Task::is_busy)
    }

    fn paste(&mut self, text: &str, _: &Workspace) {
        self.filter.paste(text, &mut self.cursor);
        self.narrow();
    }
}

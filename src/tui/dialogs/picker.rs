//! Asks for one item of a list, which typing narrows.

use ratatui::layout::Rect;

use super::{close_on_cancel, filter::Filter, window};
use crate::{
    error::Result,
    text,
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
type AcceptTyped = Box<dyn Fn(&Workspace, &str) -> Result<Effect>>;

const WIDTH: usize = 56;

pub(in crate::tui) struct Picker {
    title: String,
    /// Each a name and a remark.
    items: Vec<[String; 2]>,
    filter: Filter,
    matching: Vec<usize>,
    cursor: Cursor,
    accept: Accept,
    remarks: Option<Task<Vec<String>>>,
    /// One for each item, or none.
    helps: Vec<String>,
    accept_typed: Option<AcceptTyped>,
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
            helps: Vec::new(),
            accept_typed: None,
        }
    }

    /// The remarks come from a task, in the order of the items.
    pub fn remarking(self, remarks: Task<Vec<String>>) -> Self {
        Self { remarks: Some(remarks), ..self }
    }

    /// The selected item's help stands under the list.
    pub fn explaining(self, help: impl Fn(usize) -> String) -> Self {
        Self { helps: (0..self.items.len()).map(help).collect(), ..self }
    }

    pub fn starting_at(mut self, item: usize) -> Self {
        self.cursor.go((item, 0));
        self
    }

    /// What is typed and names no item is an answer of its own.
    pub fn or_typed(self, accept: impl Fn(&Workspace, &str) -> Result<Effect> + 'static) -> Self {
        Self { accept_typed: Some(Box::new(accept)), ..self }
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
        let below = self.helps.iter().map(|help| text::wrap(help, WIDTH).len() + 1).max().unwrap_or(0);
        let room =
            window(painter, screen, (WIDTH, self.items.len().clamp(1, 12) + 1 + below), &self.title, &hints);
        let (typed, ink) = match (self.filter.typed.as_str(), &self.accept_typed) {
            ("", None) => ("type to narrow the list", painter.theme.dim),
            ("", Some(_)) => ("choose one, or type it", painter.theme.dim),
            (typed, _) => (typed, Ink::PLAIN),
        };
        painter.text(room, (1, 0), typed, ink);
        if self.matching.is_empty() && self.accept_typed.is_none() {
            painter.right(room, 0, "nothing found", painter.theme.dim);
        }
        let list = Rect { y: room.y + 1, height: room.height.saturating_sub(1 + below as u16), ..room };
        if let Some(help) = self.helps.get(self.matching.get(self.cursor.row.at).copied().unwrap_or(0)) {
            painter.paragraph(room, usize::from(list.height) + 2, help, Ink::PLAIN);
        }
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
        } else if let (Key::Enter, Some(accept)) = (key, &self.accept_typed) {
            return accept(workspace, self.filter.typed.trim()).map(Some);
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

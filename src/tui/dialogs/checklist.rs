//! Asks which items of a list something holds for.

use ratatui::layout::Rect;

use super::{close_on_cancel, window};
use crate::{
    error::Result,
    text,
    tui::{
        effect::{Dialog, Effect},
        keys::Key,
        theme::Ink,
        widgets::{Cursor, Painter, Table},
        workspace::Workspace,
    },
};

type Accept = Box<dyn Fn(&Workspace, &[bool]) -> Result<Effect>>;

pub(in crate::tui) struct Checklist {
    title: &'static str,
    help: &'static str,
    /// Each a name and a remark.
    items: Vec<[String; 2]>,
    ticks: Vec<bool>,
    cursor: Cursor,
    accept: Accept,
}

impl Checklist {
    pub fn new(
        title: &'static str,
        help: &'static str,
        items: impl Iterator<Item = ([String; 2], bool)>,
        accept: impl Fn(&Workspace, &[bool]) -> Result<Effect> + 'static,
    ) -> Self {
        let (items, ticks) = items.unzip();
        Self { title, help, items, ticks, cursor: Cursor::default(), accept: Box::new(accept) }
    }
}

impl Dialog for Checklist {
    fn draw(&mut self, painter: &mut Painter, screen: Rect) {
        const WIDTH: usize = 70;
        let hints = [("Space", "tick"), ("Up/Down/End", "move"), ("Enter", "accept"), ("Esc", "cancel")];
        let lines = text::wrap(self.help, WIDTH).len() + self.items.len().min(24) + 2;
        let room = window(painter, screen, (WIDTH, lines), self.title, &hints);
        let top = painter.paragraph(room, 0, self.help, Ink::PLAIN) as u16 + 1;
        let list = Rect { y: room.y + top, height: room.height.saturating_sub(top + 1), ..room };
        let row = |row: usize| {
            let ([name, remark], tick) = (&self.items[row], if self.ticks[row] { 'x' } else { ' ' });
            (vec![format!("[{tick}] {name}"), remark.clone()], Ink::PLAIN)
        };
        Table { header: &[], rows: self.items.len(), row: &row }.draw(painter, list, &mut self.cursor, true);
    }

    fn key(&mut self, key: Key, workspace: &Workspace) -> Result<Option<Effect>> {
        match (key, workspace.keymap().action(key, None)) {
            (Key::Enter, _) => return (self.accept)(workspace, &self.ticks).map(Some),
            (Key::Char(' '), _) => self.ticks[self.cursor.row.within(self.items.len())] ^= true,
            (_, Some(action)) => self.cursor.steer(action, (self.items.len(), 1)),
            (_, None) => {}
        }
        Ok(close_on_cancel(key))
    }
}

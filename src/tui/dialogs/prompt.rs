//! Asks for one line of text.

use itertools::Itertools;
use ratatui::layout::Rect;

use super::{is_cancel, type_into, window};
use crate::{
    error::{Error, Result},
    text,
    tui::{
        effect::{Dialog, Effect},
        keys::Key,
        theme::Ink,
        widgets::Painter,
        workspace::Workspace,
    },
};

type Accept = Box<dyn Fn(&Workspace, &str) -> Result<Effect>>;

pub(in crate::tui) struct Prompt {
    title: String,
    help: String,
    /// The text on either side of the caret.
    before: String,
    after: String,
    /// The text is only an offer, which the first character typed replaces.
    offered: bool,
    offer: String,
    names: Vec<String>,
    error: Option<String>,
    accept: Accept,
}

const WIDTH: usize = 66;

/// A pasted column as a list with commas, and a table as such lists with semicolons between.
pub(in crate::tui) fn as_list(pasted: &str) -> String {
    let is_table = pasted.contains(['\t', ',', ':']);
    let rows = pasted.split(['\r', '\n']).filter(|row| !row.trim().is_empty());
    rows.map(|row| row.trim().replace('\t', ", ")).join(if is_table { "; " } else { ", " })
}

impl Prompt {
    /// An error from `accept` is shown, and the text stays to be corrected.
    pub fn new(
        title: &str,
        help: &str,
        offer: &str,
        accept: impl Fn(&Workspace, &str) -> Result<Effect> + 'static,
    ) -> Self {
        let [title, help, before] = [title, help, offer].map(str::to_owned);
        Self {
            title,
            help,
            before,
            after: String::new(),
            offered: true,
            offer: offer.to_owned(),
            names: Vec::new(),
            error: None,
            accept: Box::new(accept),
        }
    }

    /// For a list of these names: typing adds to the text, and Tab completes a name.
    pub fn listing(self, names: Vec<String>) -> Self {
        Self { names, offered: false, ..self }
    }

    /// With this text typed already.
    pub fn holding(mut self, typed: &str) -> Self {
        self.hold(typed);
        self
    }

    fn hold(&mut self, typed: &str) {
        (self.before, self.after, self.offered) = (typed.to_owned(), String::new(), false);
    }

    fn typed(&self) -> String {
        format!("{}{}", self.before, self.after)
    }

    /// The name being typed, and the names that it could become.
    fn completions(&self) -> (&str, Vec<&String>) {
        let begun = self.before.rsplit([',', ';', '>', ':', '|']).next().unwrap_or_default().trim_start();
        let lowered = begun.to_lowercase();
        (begun, self.names.iter().filter(|name| name.to_lowercase().starts_with(&lowered)).collect())
    }

    fn complete(&mut self) {
        let (begun, names) = self.completions();
        let Some(first) = names.first() else { return };
        let is_shared = |end: &usize| {
            names.iter().all(|name| name.to_lowercase().starts_with(&first[..*end].to_lowercase()))
        };
        let shared =
            first.char_indices().map(|(at, c)| at + c.len_utf8()).take_while(is_shared).last().unwrap_or(0);
        self.before = format!("{}{}", &self.before[..self.before.len() - begun.len()], &first[..shared]);
    }
}

impl Dialog for Prompt {
    fn draw(&mut self, painter: &mut Painter, screen: Rect) {
        let (remark, ink) =
            self.error.as_ref().map_or((&self.help, painter.theme.dim), |error| (error, painter.theme.bad));
        let lines = 1 + text::wrap(remark, WIDTH).len().max(2) + usize::from(!self.names.is_empty());
        let hints = [("Enter", "accept"), ("Esc", "cancel"), ("Ctrl-U", "clear"), ("Tab", "complete")];
        let room = window(
            painter,
            screen,
            (WIDTH, lines),
            &self.title,
            &hints[..3 + usize::from(!self.names.is_empty())],
        );
        let tail = text::tail(&self.before, usize::from(room.width).saturating_sub(6));
        let caret =
            painter.text(room, (0, 0), &tail, if self.offered { painter.theme.selected } else { Ink::PLAIN });
        painter.text(room, (caret, 0), &self.after, Ink::PLAIN);
        painter.highlight(room, (caret, 0), 1);
        painter.paragraph(room, 1, remark, ink);
        if !self.names.is_empty() {
            painter.text(
                room,
                (0, lines - 1),
                &self.completions().1.iter().take(20).join("  "),
                painter.theme.curve,
            );
        }
    }

    fn key(&mut self, key: Key, workspace: &Workspace) -> Result<Option<Effect>> {
        if std::mem::take(&mut self.offered) && matches!(key, Key::Char(_)) {
            self.before.clear();
        }
        match key {
            Key::Enter => return (self.accept)(workspace, self.typed().trim()).map(Some),
            _ if is_cancel(key) => return Ok(Some(Effect::Nothing)),
            Key::Tab => self.complete(),
            Key::Left => self.after.insert_str(0, &self.before.pop().map(String::from).unwrap_or_default()),
            Key::Right if !self.after.is_empty() => self.before.push(self.after.remove(0)),
            Key::Delete if !self.after.is_empty() => self.after = self.after.chars().skip(1).collect(),
            Key::Home | Key::Ctrl('a') => self.after.insert_str(0, &std::mem::take(&mut self.before)),
            Key::End | Key::Ctrl('e') => self.before.push_str(&std::mem::take(&mut self.after)),
            _ if type_into(&mut self.before, key) => self.error = None,
            _ => {}
        }
        Ok(None)
    }

    fn paste(&mut self, text: &str, _: &Workspace) {
        if std::mem::take(&mut self.offered) {
            self.before.clear();
        }
        let text = if self.names.is_empty() { text.to_owned() } else { as_list(text) };
        self.before.push_str(&text::inert(text.trim()));
    }

    fn refused(&mut self, error: Error) -> Result<()> {
        self.error = Some(error.to_string());
        Ok(())
    }

    fn draft(&self) -> Option<(&str, String)> {
        Some((self.title.as_str(), self.typed())).filter(|draft| !draft.1.is_empty() && draft.1 != self.offer)
    }

    fn resume(&mut self, title: &str, typed: &str) -> bool {
        (self.title == title).then(|| self.hold(typed)).is_some()
    }
}

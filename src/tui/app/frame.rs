//! What surrounds every tab: the title, the line of news, and the hints.

use itertools::Itertools;
use ratatui::{
    buffer::Buffer,
    layout::{Constraint, Layout, Rect},
};

use super::App;
use crate::{
    config::GlyphSet,
    text,
    tui::{
        action::{self, Action},
        tabs::{TABS, TabInfo},
        theme::Ink,
        widgets::Painter,
    },
};

const LEAST_SIZE: (u16, u16) = (60, 16);

impl App {
    pub fn draw(&mut self, buffer: &mut Buffer, glyphs: GlyphSet) {
        let (screen, theme) = (buffer.area, self.theme.clone());
        buffer.set_style(screen, theme.text.0);
        let painter = &mut Painter { buffer, theme: &theme, glyphs };
        if screen.width < LEAST_SIZE.0 || screen.height < LEAST_SIZE.1 {
            painter.paragraph(
                screen,
                0,
                &format!("The window is too small: cellform needs {} x {}.", LEAST_SIZE.0, LEAST_SIZE.1),
                Ink::PLAIN,
            );
            return;
        }
        let [title, body, news, hints] = screen.layout(&Layout::vertical([
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(1),
            Constraint::Length(1),
        ]));
        self.draw_title(painter, title);
        let about_selection = self.tabs.open_mut().draw(&self.workspace, painter, body);
        let (line, ink) = match &self.message {
            Some(Ok(news)) => (news.clone(), theme.good),
            Some(Err(error)) => (error.to_string(), theme.bad),
            None => (about_selection, Ink::PLAIN),
        };
        let more = format!("... ({} for all)", self.workspace.key(action::DETAILS));
        if self.message.is_some() && text::width(&line) > usize::from(news.width) {
            painter.text(
                Rect { width: news.width.saturating_sub(more.len() as u16), ..news },
                (0, 0),
                &line,
                ink,
            );
            painter.right(news, 0, &more, theme.key);
        } else {
            painter.text(news, (0, 0), &text::clip(&line, news.width.into()), ink);
        }
        match &mut self.dialog {
            Some(dialog) => {
                dialog.draw(painter, if self.message.is_some() { body } else { body.union(hints) })
            }
            None => self.draw_hints(painter, hints),
        }
    }

    /// The tabs give way to the plant's name: first their spacing, then all names but the open one's.
    fn draw_title(&self, painter: &mut Painter, area: Rect) {
        const LEAST_ROOM: usize = 14;
        let (plant, theme) = (&self.workspace.project().plant, painter.theme);
        let is_open = |tab: &TabInfo| tab.name == self.tabs.info().name;
        let labels = |pad: &str, named: bool| {
            let label = |tab: &TabInfo| match self.workspace.key(tab.opener) {
                key if is_open(tab) => format!("[{key} {}]", tab.name),
                key if named => format!("{pad}{key} {}{pad}", tab.name),
                key => key,
            };
            let gap = usize::from(pad.is_empty());
            let labels = TABS.iter().map(label).collect_vec();
            let width = labels.iter().map(|label| text::width(label) + gap).sum::<usize>() - gap;
            (usize::from(area.width).saturating_sub(width), gap, labels)
        };
        let mark = if self.workspace.document().is_dirty() { "*" } else { "" };
        let size = format!("  {} x {}", plant.machines.len(), plant.parts.len());
        let wanted = text::width(&plant.name) + size.len() + 2;
        let (mut x, gap, labels) = Some(labels(" ", true))
            .filter(|roomy| roomy.0 >= wanted)
            .or_else(|| Some(labels("", true)).filter(|tight| tight.0 >= wanted.min(LEAST_ROOM)))
            .unwrap_or_else(|| labels("", false));
        let name_needs = (text::width(&plant.name) + mark.len() + 1).min(LEAST_ROOM);
        let tight = format!(" {}", size.replace(' ', ""));
        let size = [size, tight].into_iter().find(|size| x >= name_needs + size.len()).unwrap_or_default();
        let name = text::clip(&plant.name, x.saturating_sub(size.len() + mark.len() + 1)) + mark;
        let after_name = painter.text(area, (0, 0), &name, theme.title);
        painter.text(area, (after_name, 0), &size, theme.dim);
        for (tab, label) in TABS.iter().zip(labels) {
            let ink = if is_open(tab) { theme.focus.and(theme.selected) } else { Ink::PLAIN };
            let end = painter.text(area, (x, 0), &label, ink);
            if !is_open(tab) {
                painter.text(area, (x + 1 - gap, 0), &self.workspace.key(tab.opener), theme.key);
            }
            x = end + gap;
        }
    }

    fn draw_hints(&self, painter: &mut Painter, area: Rect) {
        let keyed = |&(action, does): &(Action, &'static str)| match action {
            action::INCREASE => {
                (format!("{}/{}", self.workspace.key(action), self.workspace.key(action::DECREASE)), does)
            }
            _ => (self.workspace.key(action), does),
        };
        // Help and the way out always show.
        let last = [(action::HELP, "help"), (action::QUIT, "quit")].each_ref().map(keyed);
        let (action, step) = self.tabs.info().next;
        let next = if self.workspace.designing().is_busy() {
            [(String::new(), "designing...")]
        } else {
            [keyed(&(action, step))]
        };
        let lead = if next[0].0.is_empty() { "" } else { "next: " };
        let widths = [lead.len() + Painter::hints_width(&next), Painter::hints_width(&last)];
        let [step, kept] = widths.map(|width| Constraint::Length(width as u16));
        let [own, step, always] =
            area.layout(&Layout::horizontal([Constraint::Fill(1), step, kept]).spacing(2));
        let x = painter.text(step, (0, 0), lead, painter.theme.dim) as u16;
        painter.hints(Rect { x: step.x + x, width: step.width.saturating_sub(x), ..step }, 0, &next);
        let common = [
            (action::UNDO, "undo"),
            (action::OPEN, "open"),
            (action::SAVE, "save"),
            (action::EXPORT, "export"),
            (action::FIND, "find"),
        ];
        painter.hints(
            own,
            0,
            &self
                .tabs
                .open()
                .hints(&self.workspace)
                .iter()
                .chain(&common)
                .filter(|hint| hint.0 != action)
                .unique_by(|hint| hint.1)
                .map(keyed)
                .collect::<Vec<_>>(),
        );
        painter.hints(always, 0, &last);
    }
}

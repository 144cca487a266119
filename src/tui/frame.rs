//! What surrounds every tab: the title, the line of news, and the hints.

use itertools::Itertools;
use ratatui::{
    buffer::Buffer,
    layout::{Constraint, Layout, Rect},
};

use super::{app::App, bindings::Action, tabs::Tab, theme::Ink, widgets::Painter};
use crate::{config::GlyphSet, text};

const LEAST_SIZE: (u16, u16) = (60, 16);

pub(super) fn draw(app: &mut App, buffer: &mut Buffer, glyphs: GlyphSet) {
    let (screen, theme) = (buffer.area, app.theme.clone());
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
    draw_title(app, painter, title);
    let about_selection = app.draw_tab(painter, body);
    let (line, ink) = match &app.message {
        Some(Ok(news)) => (news.clone(), theme.good),
        Some(Err(error)) => (error.to_string(), theme.bad),
        None => (about_selection, Ink::PLAIN),
    };
    let more = format!("... ({} for all)", app.keymap.key(Action::Details));
    if app.message.is_some() && text::width(&line) > usize::from(news.width) {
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
    match &mut app.dialog {
        Some(dialog) => dialog.draw(painter, if app.message.is_some() { body } else { body.union(hints) }),
        None => draw_hints(app, painter, hints),
    }
}

fn draw_title(app: &App, painter: &mut Painter, area: Rect) {
    let (plant, theme) = (&app.project().plant, painter.theme);
    let labels = Tab::ALL.map(|tab| format!(" {} {} ", app.keymap.key(tab.action()), tab.name()));
    let mut x = usize::from(area.width).saturating_sub(labels.iter().map(|label| text::width(label)).sum());
    let size = format!("  {} x {}", plant.machines.len(), plant.parts.len());
    let name = text::shorten(&plant.name, x.saturating_sub(size.len() + 2))
        + if app.document.is_dirty() { "*" } else { "" };
    let after_name = painter.text(area, (0, 0), &name, theme.title);
    painter.text(Rect { width: x as u16, ..area }, (after_name, 0), &size, theme.dim);
    for (tab, label) in Tab::ALL.into_iter().zip(labels) {
        x = if tab == app.tab {
            painter.text(area, (x, 0), &format!("[{}]", label.trim()), theme.focus.and(theme.selected))
        } else {
            painter.text(area, (x, 0), &label, Ink::PLAIN)
        };
    }
}

fn draw_hints(app: &App, painter: &mut Painter, area: Rect) {
    let keyed = |&(action, does): &(Action, &'static str)| match action {
        Action::Increase => {
            (format!("{}/{}", app.keymap.key(action), app.keymap.key(Action::Decrease)), does)
        }
        _ => (app.keymap.key(action), does),
    };
    // Help and the way out always show.
    let last = [(Action::Help, "help"), (Action::Quit, "quit")].each_ref().map(keyed);
    let kept = last.iter().map(|(key, does)| text::width(key) + does.len() + 3).sum::<usize>() as u16;
    let [own, always] =
        area.layout(&Layout::horizontal([Constraint::Fill(1), Constraint::Length(kept - 2)]).spacing(2));
    let common = [
        (Action::Undo, "undo"),
        (Action::Open, "open"),
        (Action::Save, "save"),
        (Action::Export, "export"),
        (Action::Find, "find"),
    ];
    painter.hints(
        own,
        0,
        &app.tab_hints().iter().chain(&common).unique_by(|hint| hint.1).map(keyed).collect::<Vec<_>>(),
    );
    painter.hints(always, 0, &last);
}

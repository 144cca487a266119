//! Small windows over the tab, which take every key while they are open.

mod browser;
mod checklist;
mod filter;
mod import;
mod page;
mod picker;
mod pools;
mod prompt;
mod question;

use ratatui::layout::{Constraint, Rect};

pub(super) use browser::Browser;
pub(super) use checklist::Checklist;
pub(super) use import::Import;
pub(super) use page::Page;
pub(super) use picker::Picker;
pub(super) use pools::Pools;
pub(super) use prompt::{Prompt, as_list};
pub(super) use question::Question;

use super::{effect::Effect, keys::Key, widgets::Painter};

/// Draws a frame in the middle of the screen, with hints on its last line, and returns the room above them.
fn window(
    painter: &mut Painter,
    screen: Rect,
    (width, lines): (usize, usize),
    title: &str,
    hints: &[(&str, &str)],
) -> Rect {
    let [width, height] = [width + 4, lines + 3].map(|size| Constraint::Length(size.min(1000) as u16));
    let inside = painter.pane(screen.centered(width, height), title, true);
    let inside = Rect { x: inside.x + 1, width: inside.width.saturating_sub(2), ..inside };
    let room = Rect { height: inside.height.saturating_sub(1), ..inside };
    painter.hints(inside, room.height.into(), hints);
    room
}

/// Follows a key that types at the end of a text. Returns whether it was one.
fn type_into(text: &mut String, key: Key) -> bool {
    match key {
        Key::Char(c) => text.push(c),
        Key::Backspace => _ = text.pop(),
        Key::Ctrl('u') => text.clear(),
        _ => return false,
    }
    true
}

fn is_cancel(key: Key) -> bool {
    matches!(key, Key::Esc | Key::Ctrl('c'))
}

/// The answer to a key that means nothing else: it closes the dialog if it cancels.
fn close_on_cancel(key: Key) -> Option<Effect> {
    is_cancel(key).then_some(Effect::Nothing)
}

//! What the terminal and the tasks tell the main loop.

use super::keys::Key;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Event {
    Key(Key),
    Paste(String),
    /// The last Esc was no key, but the start of a sequence that the link held up.
    FalseEsc,
    /// A paste has begun, and its end does not come.
    PasteStalled,
    /// A task has something to show.
    News,
    Repaint,
    Suspend,
    /// After a stop, also one from outside.
    Continued,
    /// A signal or a dropped link.
    End,
}

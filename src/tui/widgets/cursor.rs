//! A place in a list or a grid, and the part of it on show.

use crate::tui::action::{self, Action};

/// One direction of a cursor. It learns its limits when it is drawn.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::tui) struct Axis {
    pub at: usize,
    /// The first item on show.
    pub first: usize,
    page: usize,
    /// How far one key press goes back and on: more than 1 when zoomed out.
    pub(super) strides: [usize; 2],
}

impl Axis {
    /// Keeps the cursor on one of `count` items, and in a window of `page`.
    pub fn fit(&mut self, count: usize, page: usize) {
        (self.page, self.strides) = (page.max(1), [1; 2]);
        self.at = self.within(count);
        if self.at + self.page < self.first || self.at > self.first + 2 * self.page {
            self.first = self.at.saturating_sub(self.page / 2);
        }
        self.first = self
            .first
            .clamp((self.at + 1).saturating_sub(self.page), self.at)
            .min(count.saturating_sub(self.page));
    }

    pub fn within(self, count: usize) -> usize {
        self.at.min(count.saturating_sub(1))
    }

    fn shift(&mut self, direction: isize, by_page: bool) {
        let distance = if by_page { self.page } else { self.strides[usize::from(direction > 0)] };
        self.at = self.at.saturating_add_signed(direction * distance.max(1) as isize);
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(in crate::tui) struct Cursor {
    pub row: Axis,
    pub column: Axis,
}

impl Cursor {
    /// Follows a movement key among this many rows and columns; other actions do nothing.
    pub fn steer(&mut self, action: Action, (rows, columns): (usize, usize)) {
        self.go(self.place((rows, columns)));
        match action {
            action::UP | action::PAGE_UP => self.row.shift(-1, action == action::PAGE_UP),
            action::DOWN | action::PAGE_DOWN => self.row.shift(1, action == action::PAGE_DOWN),
            action::LEFT | action::PAGE_LEFT => self.column.shift(-1, action == action::PAGE_LEFT),
            action::RIGHT | action::PAGE_RIGHT => self.column.shift(1, action == action::PAGE_RIGHT),
            action::FIRST => self.go((0, 0)),
            action::LAST => self.go((rows, columns)),
            _ => {}
        }
        self.go(self.place((rows, columns)));
    }

    pub fn go(&mut self, place: (usize, usize)) {
        (self.row.at, self.column.at) = place;
    }

    pub fn place(self, (rows, columns): (usize, usize)) -> (usize, usize) {
        (self.row.within(rows), self.column.within(columns))
    }
}

//! A scrolling list in columns: a name that takes the spare room, then figures.

use itertools::Itertools;
use ratatui::layout::Rect;

use super::{Cursor, Painter, names::told_apart};
use crate::{text, tui::theme::Ink};

pub(in crate::tui) struct Table<'a> {
    /// Empty for a table without a header.
    pub header: &'a [&'a str],
    pub rows: usize,
    /// Asked only for the rows on show.
    pub row: &'a dyn Fn(usize) -> (Vec<String>, Ink),
}

impl Table<'_> {
    /// The last columns go when the first would get narrower than this.
    const LEAST_NAME: usize = 12;
    /// Any wider, and the eye loses its way from a name to its figures.
    const MOST_WIDTH: usize = 100;

    /// The selected row is highlighted if `focused`, and otherwise only marked.
    pub fn draw(&self, painter: &mut Painter, area: Rect, cursor: &mut Cursor, focused: bool) {
        let top = usize::from(!self.header.is_empty());
        let room = usize::from(area.width).saturating_sub(1).min(Self::MOST_WIDTH);
        let page = usize::from(area.height).saturating_sub(top);
        cursor.row.fit(self.rows, page);
        let header = (self.header.iter().map(|&title| title.to_owned()).collect_vec(), painter.theme.dim);
        let on_show = cursor.row.first..self.rows.min(cursor.row.first + page);
        let lines =
            (top == 1).then_some(header).into_iter().chain(on_show.clone().map(self.row)).collect_vec();
        let widest = |column: usize| {
            lines.iter().filter_map(|line| line.0.get(column)).map(|field| text::width(field)).max()
        };
        let mut widths = (1..).map_while(widest).collect_vec();
        let gap = if widths.iter().map(|width| width + 2).sum::<usize>() + widest(0).unwrap_or(0) <= room {
            2
        } else {
            1
        };
        while widths.len() > 1
            && widths.iter().map(|width| width + gap).sum::<usize>() + Self::LEAST_NAME > room
        {
            widths.pop();
        }
        let figures = |fields: &[String]| match &fields[1..] {
            // A lone value takes what its own name leaves, so that one long name does not cut them all.
            [value] if top == 0 => format!(
                " {}",
                text::shorten(value, room.saturating_sub(text::width(&fields[0]) + 1).max(room / 2))
            ),
            figures => figures
                .iter()
                .zip(&widths)
                .map(|(figure, &width)| text::pad_left(figure, width + gap))
                .collect(),
        };
        let figures = lines.iter().map(|line| figures(&line.0)).collect_vec();
        let left = |figures: &String| room.saturating_sub(text::width(figures));
        let names = lines.iter().map(|line| line.0[0].as_str()).collect_vec();
        let cut = names.iter().zip(&figures).map(|(name, figures)| text::shorten(name, left(figures)));
        let cut = told_apart(&names, cut.collect(), figures.iter().map(left).min().unwrap_or(0));
        for (y, (name, figures)) in cut.iter().zip(&figures).enumerate() {
            painter.text(area, (1, y), &(text::pad_right(name, left(figures)) + figures), lines[y].1);
        }
        if self.rows > 0 {
            let y = top + cursor.row.at - cursor.row.first;
            painter.text(area, (0, y), ">", Ink::PLAIN);
            painter.highlight(area, (0, y), if focused { area.width.into() } else { 0 });
        }
        if on_show.len() < self.rows {
            painter.headnote(area, &format!("{}/{}", cursor.row.at + 1, self.rows), painter.theme.dim);
        }
    }
}

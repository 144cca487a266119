//! A whole matrix at once, each character standing for a patch of it.

use std::ops::Range;

use itertools::Itertools;
use ndarray::Array2;
use ratatui::layout::Rect;

use super::{Cursor, Grid, Painter, labels};
use crate::{config::GlyphSet, text};

/// Rows or columns, shared out among the places on the screen. No place mixes two groups while there
/// are enough for one each, so even the smallest block shows.
struct Bands {
    place_of: Vec<usize>,
    /// The rows or columns at each place.
    members: Vec<Range<usize>>,
}

impl Bands {
    fn new(groups: &[usize], places: usize) -> Self {
        let sizes = groups.iter().dedup_with_count().map(|(size, _)| size).collect_vec();
        let places = places.clamp(1, groups.len().max(1));
        let place_of = if sizes.len() > places {
            sizes
                .iter()
                .enumerate()
                .flat_map(|(at, &size)| vec![at * places / sizes.len(); size])
                .collect_vec()
        } else {
            let mut shares = vec![1; sizes.len()];
            for _ in sizes.len()..places {
                let crowding = |at: &usize| sizes[*at] as f64 / shares[*at] as f64;
                let Some(fullest) = (0..sizes.len()).max_by(|a, b| crowding(a).total_cmp(&crowding(b)))
                else {
                    break;
                };
                shares[fullest] += 1;
            }
            let starts = shares.iter().scan(0, |next, share| Some(std::mem::replace(next, *next + share)));
            let spread = |((&size, &share), start)| (0..size).map(move |at: usize| start + at * share / size);
            sizes.iter().zip(&shares).zip(starts).flat_map(spread).collect_vec()
        };
        let start = |place: usize| place_of.partition_point(|&other| other < place);
        Self { members: (0..places).map(|place| start(place)..start(place + 1)).collect(), place_of }
    }

    /// How far it is from this item to the places before and after its own.
    fn strides(&self, at: usize) -> [usize; 2] {
        let own = &self.members[self.place_of[at]];
        [at + 1 - own.start, own.end - at]
    }
}

/// The operations in a patch.
#[derive(Debug, Clone, Copy, Default)]
struct Patch {
    inside: usize,
    exceptional: usize,
    /// The group of a block that reaches into it, even if only with voids.
    block: Option<usize>,
}

fn shade(share: f64) -> &'static str {
    ["░", "▒", "▓", "█"][((share * 4.5) as usize).min(3)]
}

impl Grid<'_> {
    /// `operations` gives each one's row and column, and whether it is exceptional.
    pub fn draw_whole(
        &self,
        painter: &mut Painter,
        area: Rect,
        cursor: &mut Cursor,
        focused: bool,
        operations: impl Iterator<Item = (usize, usize, bool)>,
    ) {
        let ((rows, columns), theme) = (self.size, painter.theme);
        if rows == 0 || columns == 0 {
            return;
        }
        let row_groups = (0..rows).map(|row| (self.row)(row).group).collect_vec();
        let (column_groups, marks): (Vec<usize>, Vec<bool>) =
            (0..columns).map(self.column).map(|line| (line.group, line.marked)).unzip();
        let top = usize::from(marks.contains(&true));
        let height = usize::from(area.height).saturating_sub(top);
        // With more groups than lines, each line holds two bands.
        let per_line = if row_groups.iter().dedup().count() > height { 2 } else { 1 };
        let down = Bands::new(&row_groups, per_line * height);
        let names = if per_line == 1 {
            self.band_labels(&down, usize::from(area.width), columns)
        } else {
            Vec::new()
        };
        let margin = names.iter().map(|name| text::width(name)).max().unwrap_or(0) + 1;
        let across = Bands::new(&column_groups, usize::from(area.width).saturating_sub(margin));

        let mut patches =
            Array2::<Patch>::default((down.members.len().next_multiple_of(2), across.members.len()));
        for (row, column, is_exceptional) in operations {
            let patch = &mut patches[[down.place_of[row], across.place_of[column]]];
            *(if is_exceptional { &mut patch.exceptional } else { &mut patch.inside }) += 1;
        }
        let places = |groups: &[usize], bands: &Bands| {
            groups.iter().copied().zip(bands.place_of.clone()).dedup().into_group_map()
        };
        let (ys, xs) = (places(&row_groups, &down), places(&column_groups, &across));
        for (group, ys) in ys.iter().sorted() {
            for (&y, &x) in ys.iter().cartesian_product(xs.get(group).into_iter().flatten()) {
                patches[[y, x]].block = Some(*group);
            }
        }

        for (y, x) in (0..down.members.len().div_ceil(per_line)).cartesian_product(0..across.members.len()) {
            let bands = [y * per_line, (y + 1) * per_line - 1];
            let [upper, lower] = bands.map(|band| patches[[band, x]]);
            let entries =
                |band: usize| down.members.get(band).map_or(0, Range::len) * across.members[x].len();
            let share = |count: usize| count as f64 / (entries(bands[0]) + entries(bands[1])).max(1) as f64;
            let exceptional = share(upper.exceptional + lower.exceptional);
            let block = upper.block.or(lower.block);
            // A block keeps a character that it shares with exceptional elements, unless they are more.
            let starts_block = |band: usize| patches[[band, x]].block.is_some_and(|group| xs[&group][0] == x);
            let is_outside =
                exceptional > share(upper.inside + lower.inside) && !bands.into_iter().any(starts_block);
            let ink = (self.column)(across.members[x].start.min(columns - 1)).ink;
            let ink = if exceptional > 0.0 { ink.on(theme.bad) } else { ink };
            let is_ascii = painter.glyphs == GlyphSet::Ascii;
            let (glyph, ink) = match (upper.block, lower.block) {
                _ if is_outside => {
                    if exceptional >= 0.3 {
                        ("X", theme.exceptional)
                    } else {
                        ("x", theme.bad)
                    }
                }
                _ if block.is_none() => continue,
                (Some(_), None) => (if is_ascii { "\"" } else { "▀" }, ink),
                (None, Some(_)) => (if is_ascii { "," } else { "▄" }, ink),
                _ if upper.inside + lower.inside == 0 => ("·", ink),
                _ => (shade(share(upper.inside + lower.inside)), ink),
            };
            painter.text(area, (margin + x, top + y), glyph, ink);
        }

        cursor.go(cursor.place(self.size));
        (cursor.row.strides, cursor.column.strides) =
            (down.strides(cursor.row.at), across.strides(cursor.column.at));
        let (x, y) = (across.place_of[cursor.column.at], down.place_of[cursor.row.at] / per_line);
        for (band, name) in names.iter().enumerate() {
            let line = (self.row)(down.members[band].start);
            painter.text(area, (0, top + band), name, line.name_ink(painter, focused && band == y));
        }
        for row in (0..rows).filter(|&row| (self.row)(row).marked) {
            painter.text(area, (margin - 1, top + down.place_of[row] / per_line), "*", theme.title);
        }
        for column in marks.iter().positions(|&marked| marked) {
            painter.text(area, (margin + across.place_of[column], 0), "*", theme.title);
        }
        if focused {
            painter.text(area, (margin + x, top + y), "+", theme.afresh(theme.selected));
        }
        let place = format!("row {}/{rows}, column {}/{columns}", cursor.row.at + 1, cursor.column.at + 1);
        painter.headnote(area, &if focused { place } else { format!("all {rows} x {columns}") }, theme.dim);
    }

    /// Each row's name if each has a line, or else each group's on its first.
    fn band_labels(&self, down: &Bands, width: usize, columns: usize) -> Vec<String> {
        let lines = down.members.iter().map(|rows| (self.row)(rows.start)).collect_vec();
        let room = width.saturating_sub(columns + 1).max(width / 4);
        if lines.len() == self.size.0 {
            return labels(&lines.iter().map(|line| line.name).collect_vec(), room);
        }
        let names = labels(&lines.iter().map(|line| line.group_name).collect_vec(), room);
        let starts_group = |band: usize| band == 0 || lines[band].group != lines[band - 1].group;
        names
            .into_iter()
            .enumerate()
            .map(|(band, name)| if starts_group(band) { name } else { String::new() })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_group_gets_a_place_of_its_own() {
        let groups = [vec![0; 90], vec![1], vec![2; 9]].concat();
        assert_eq!(Bands::new(&groups, 5).members, [0..30, 30..60, 60..90, 90..91, 91..100]);
        assert_eq!(Bands::new(&groups, 2).members, [0..91, 91..100]);
    }
}

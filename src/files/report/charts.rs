//! The matrix, and moves against spending, as SVG.

use itertools::Itertools;
use ndarray::Array2;

use super::{
    EXCEPTIONAL_COLOUR, Report,
    markup::{colour, escape, label, svg},
};
use crate::{planner::Plan, text};

/// The side of one entry of the matrix.
const PITCH: usize = 16;
/// About what one column of a name takes.
const LETTER: usize = 7;
const MOST_NAME: usize = 28;

impl Report<'_> {
    pub(super) fn matrix_svg(&self) -> String {
        let (plant, blocks) = (&self.project.plant, &self.blocks);
        let machines =
            blocks.rows.iter().map(|row| text::shorten(&plant.machines[row.0].name, MOST_NAME)).collect_vec();
        let parts = blocks
            .columns
            .iter()
            .map(|column| text::shorten(&plant.parts[column.0].name, MOST_NAME))
            .collect_vec();
        let [left, top] = [&machines, &parts]
            .map(|names| names.iter().map(|name| text::width(name)).max().unwrap_or(0) * LETTER + 14);
        let x = |column: usize| left + column * PITCH;
        let y = |row: usize| top + row * PITCH;
        let settings = self.settings().iter().map(|(name, value)| format!("{name}: {value}")).join("; ");
        let mut body = vec![format!("<desc>{}</desc>", escape(&settings))];
        let (mut row, mut column) = (0, 0);
        for (id, cell) in self.cells().iter_enumerated() {
            let width = cell.parts.len() * PITCH;
            let height = cell.types().count() * PITCH;
            let fill = colour(id);
            let (x, y, name) = (x(column), y(row), escape(&cell.name));
            body.push(format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}"><title>{name}</title></rect>"#));
            (row, column) = (row + cell.types().count(), column + cell.parts.len());
        }
        let across = (0..=row).map(|line| format!("M{left} {}H{}", y(line), x(column)));
        let grid = across.chain((0..=column).map(|line| format!("M{} {top}V{}", x(line), y(row)))).join("");
        body.push(format!(r##"<path d="{grid}" stroke="#000" stroke-opacity=".1" fill="none"/>"##));
        body.extend(
            machines
                .iter()
                .enumerate()
                .map(|(row, name)| label(left as f64 - 6.0, y(row) as f64 + 12.0, "end", name)),
        );
        let turned = |(column, name): (usize, &String)| {
            label(6.0 - top as f64, x(column) as f64 + 12.0, "start", name)
        };
        body.push(format!(
            r#"<g transform="rotate(-90)">{}</g>"#,
            parts.iter().enumerate().map(turned).join("")
        ));
        let inside =
            blocks.operations().filter(|&(row, column)| blocks.rows[row].1 == blocks.columns[column].1);
        body.push(format!(
            r#"<path d="{}"/>"#,
            inside.map(|(row, column)| format!("M{} {}h8v8h-8z", x(column) + 4, y(row) + 4)).join("")
        ));
        let crosses = blocks
            .exceptional()
            .map(|(row, column)| format!("M{} {}l8 8m0-8l-8 8", x(column) + 4, y(row) + 4))
            .join("");
        body.push(format!(
            r##"<path d="{crosses}" stroke="#{EXCEPTIONAL_COLOUR:06x}" stroke-width="2.2"/>"##
        ));
        svg(&format!("{}: block-diagonal matrix", plant.name), (x(column) + 8, y(row) + 8), &body)
    }

    /// A matrix too large to read, at one dot for many entries.
    pub(super) fn density_svg(&self) -> String {
        const SHADES: usize = 6;
        const DOT: usize = 3;
        let (machines, parts) = (self.blocks.rows.len(), self.blocks.columns.len());
        let (height, width) = (machines.min(150), parts.min(240));
        let mut counts = Array2::<usize>::zeros([height, width]);
        for (row, column) in self.blocks.operations() {
            counts[[row * height / machines, column * width / parts]] += 1;
        }
        let most = counts.iter().copied().max().unwrap_or(0);
        let dots = counts.indexed_iter().filter(|(_, count)| **count > 0);
        let shades = dots.into_group_map_by(|(_, count)| (**count * SHADES).div_ceil(most));
        let paths = shades.iter().sorted().map(|(&shade, dots)| {
            let dots = dots
                .iter()
                .map(|((row, column), _)| format!("M{} {}h{DOT}v{DOT}h-{DOT}z", DOT * column, DOT * row));
            format!(
                r#"<path d="{}" opacity="{:.2}"/>"#,
                dots.format(""),
                (shade as f64 / SHADES as f64).powf(1.4)
            )
        });
        svg("The matrix, by density", (DOT * width, DOT * height), &paths.collect_vec())
    }
}

/// Up to six round values from 0 to `most`.
fn ticks(most: f64) -> impl Iterator<Item = f64> {
    let decade = 10_f64.powf((most / 5.0).log10().floor()).max(0.01);
    let step = [1.0, 2.0, 5.0].into_iter().find(|step| most < 6.0 * step * decade).unwrap_or(10.0) * decade;
    (0..6).map(move |index| f64::from(index) * step).take_while(move |&tick| tick <= most)
}

pub(super) fn spending_svg(plan: &Plan) -> String {
    let (left, right, top, bottom) = (64.0, 590.0, 24.0, 230.0);
    let most_cost = plan.horizon();
    let [before, after] = plan.counted_moves();
    let most_moves = plan.curve.iter().fold(before.max(f64::MIN_POSITIVE), |most, point| most.max(point.1));
    let x = |cost: f64| left + (right - left) * cost / most_cost;
    let y = |moves: f64| bottom - (bottom - top) * moves / most_moves;
    let mut body =
        vec![label(left - 8.0, 12.0, "end", "moves"), label(right, bottom + 34.0, "end", "spending")];
    for moves in ticks(most_moves) {
        body.push(format!(r##"<path d="M{left} {:.1}H{right}" stroke="#dde"/>"##, y(moves)));
        body.push(label(left - 8.0, y(moves) + 4.0, "end", &text::compact(moves)));
    }
    body.extend(ticks(most_cost).map(|cost| label(x(cost), bottom + 16.0, "middle", &text::compact(cost))));
    let points = plan.curve.iter().filter(|point| point.0 <= most_cost);
    let steps = points.map(|&(cost, moves)| format!("H{:.1}V{:.1}", x(cost), y(moves))).join("");
    body.push(format!(
        r##"<path d="M{left} {:.1}{steps}H{right}" fill="none" stroke="#1565c0" stroke-width="2"/>"##,
        y(before)
    ));
    if let Some(budget) = plan.planning.budget.filter(|&budget| budget <= most_cost) {
        body.push(format!(r##"<path d="M{:.1} {top}V{bottom}" stroke="#{EXCEPTIONAL_COLOUR:06x}" stroke-dasharray="4 3"/>"##, x(budget)));
        body.push(label(x(budget), top - 8.0, "middle", "budget"));
    }
    body.push(format!(r#"<circle cx="{:.1}" cy="{:.1}" r="5"/>"#, x(plan.cost), y(after)));
    svg("Moves against spending", (620, 270), &body)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_within_the_axis() {
        assert!(ticks(2290.0).eq([0.0, 500.0, 1000.0, 1500.0, 2000.0]));
        assert!(ticks(83_000.0).eq([0.0, 20e3, 40e3, 60e3, 80e3]));
        assert!(ticks(f64::MIN_POSITIVE).eq([0.0]));
    }
}

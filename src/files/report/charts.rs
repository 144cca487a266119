//! The pictures: the matrix, the flows between cells, and moves against spending, as SVG.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::{CELL_COLOURS, EXCEPTIONAL_COLOUR, INK, Report, html::escape};
use crate::{
    model::{CellId, FlowChart},
    planner::Plan,
    text,
};

/// The side of one entry of the matrix.
const PITCH: usize = 16;
/// About what one column of a name takes.
const LETTER: usize = 7;
const MOST_NAME: usize = 28;

fn colour(cell: CellId) -> String {
    format!("#{:06x}", CELL_COLOURS[cell.index() % CELL_COLOURS.len()])
}

fn svg(title: &str, (width, height): (usize, usize), body: &[String]) -> String {
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11" fill="#{INK:06x}">
<title>{}</title><rect width="{width}" height="{height}" fill="#fff"/>
{}
</svg>
"##,
        escape(title),
        body.join("\n")
    )
}

fn label(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escape(words))
}

impl Report<'_> {
    pub(in crate::files) fn matrix_svg(&self) -> String {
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
            let height = cell.machines.len() * PITCH;
            let fill = colour(id);
            let (x, y, name) = (x(column), y(row), escape(&cell.name));
            body.push(format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}"><title>{name}</title></rect>"#));
            (row, column) = (row + cell.machines.len(), column + cell.parts.len());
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

    /// Cells on a ring, with an arrow for each of the heaviest flows.
    pub(super) fn flow_svg(&self, chart: &FlowChart) -> String {
        const MOST_ARROWS: usize = 24;
        const NODE: f64 = 34.0;
        let cells =
            self.cells().indices().filter(|&cell| !self.cells()[cell].machines.is_empty()).collect_vec();
        let radius = (cells.len() as f64 * 20.0).max(120.0);
        let middle = radius + NODE + 24.0;
        let place = |cell: CellId| {
            let turn =
                cells.iter().position(|&other| other == cell).unwrap_or(0) as f64 / cells.len() as f64 * TAU;
            (middle - radius * turn.cos(), middle - radius * turn.sin())
        };
        let pairs = itertools::iproduct!(&cells, &cells).filter(|(from, to)| from != to);
        let flows = pairs
            .map(|(&from, &to)| (chart.between_cells[[from.index(), to.index()]], from, to))
            .filter(|flow| flow.0 > 0.0);
        let flows = flows.k_largest_by(MOST_ARROWS, |a, b| a.0.total_cmp(&b.0)).collect_vec();
        let red = format!("#{EXCEPTIONAL_COLOUR:06x}");
        let head = r#"id="head" markerUnits="userSpaceOnUse" markerWidth="14" markerHeight="14" refX="3" refY="7" orient="auto""#;
        let mut body = vec![format!(r#"<marker {head}><path d="M0 0L14 7L0 14z" fill="{red}"/></marker>"#)];
        let mut figures = Vec::new();
        for &(volume, from, to) in &flows {
            let (a, b) = (place(from), place(to));
            // Each arrow bows to its own side, clear of the one coming back.
            let bend = ((a.0 + b.0) / 2.0 + (b.1 - a.1) * 0.18, (a.1 + b.1) / 2.0 - (b.0 - a.0) * 0.18);
            let towards_bend = |(x, y): (f64, f64), distance: f64| {
                let share = distance / (bend.0 - x).hypot(bend.1 - y);
                format!("{:.1} {:.1}", x + (bend.0 - x) * share, y + (bend.1 - y) * share)
            };
            let start = towards_bend(a, NODE);
            let end = towards_bend(b, NODE + 12.0);
            let width = 1.0 + 6.0 * volume / flows[0].0;
            body.push(format!(
                r#"<path d="M{start}Q{:.1} {:.1} {end}" fill="none" stroke="{red}" stroke-opacity=".6" stroke-width="{width:.1}" marker-end="url(#head)"/>"#,
                bend.0, bend.1
            ));
            figures.push(label(
                (a.0 + b.0) / 4.0 + bend.0 / 2.0,
                (a.1 + b.1) / 4.0 + bend.1 / 2.0 + 4.0,
                "middle",
                &text::amount(volume),
            ));
        }
        for &cell in &cells {
            let (x, y) = place(cell);
            body.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{NODE}" fill="{}"/>"#, colour(cell)));
            body.push(label(x, y + 4.0, "middle", &text::shorten(&self.cells()[cell].name, 10)));
        }
        body.push(format!(
            r##"<g font-weight="bold" stroke="#fff" stroke-width="4" paint-order="stroke">{}</g>"##,
            figures.join("")
        ));
        svg("Moves between cells", (2 * middle as usize, 2 * middle as usize), &body)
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
    let most_moves = plan.moves_before.max(f64::MIN_POSITIVE);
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
        r##"<path d="M{left} {top}{steps}H{right}" fill="none" stroke="#1565c0" stroke-width="2"/>"##
    ));
    if let Some(budget) = plan.planning.budget.filter(|&budget| budget <= most_cost) {
        body.push(format!(r##"<path d="M{:.1} {top}V{bottom}" stroke="#{EXCEPTIONAL_COLOUR:06x}" stroke-dasharray="4 3"/>"##, x(budget)));
        body.push(label(x(budget), top - 8.0, "middle", "budget"));
    }
    body.push(format!(r#"<circle cx="{:.1}" cy="{:.1}" r="5"/>"#, x(plan.cost), y(plan.moves_after)));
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

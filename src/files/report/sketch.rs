//! The floor and each cell's line as SVG, with flows drawn by weight.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::{
    EXCEPTIONAL_COLOUR, INK,
    markup::{colour, figure, haloed, label, svg},
    proposal::Proposal,
};
use crate::{
    layout::{Line, station_length},
    model::{Load, Place},
    text,
};

const FLOW_COLOUR: u32 = 0x1565c0;
const MOST_LINKS: usize = 12;
const MOST_ARCS: usize = 16;
/// Of a cell on the floor sketch.
const MOST_STATIONS: usize = 12;
/// With more cells, the sketch has room only for their names.
const MOST_DETAILED: usize = 36;
const BOX_WIDTH: f64 = 200.0;
const AISLE: f64 = 64.0;
const HEADING: f64 = 24.0;
const ROW: f64 = 15.0;
/// The room that the figure of a link takes.
const FIGURE: Point = (52.0, 12.0);

type Point = (f64, f64);

/// The equal places of the floor sketch, with an aisle after each.
struct Sites {
    height: f64,
    /// How many links already run along each aisle: whether it is level, and after which row or column.
    lanes: HashMap<(bool, usize), usize>,
}

impl Sites {
    fn corner(&self, place: Place) -> Point {
        (4.0 + place.column as f64 * (BOX_WIDTH + AISLE), 4.0 + place.row as f64 * (self.height + AISLE))
    }

    /// How far into an aisle the next link runs.
    fn lane(&mut self, is_level: bool, after: usize) -> f64 {
        let used = self.lanes.entry((is_level, after)).or_default();
        *used += 1;
        AISLE * [0.69, 0.31, 0.5, 0.12, 0.88][*used % 5]
    }

    /// The way through the aisles from a place to a later one. `shift`, from -1 to 1, keeps links apart.
    fn way(&mut self, from: Place, to: Place, shift: f64) -> Vec<Point> {
        let ((ax, ay), (bx, by), height) = (self.corner(from), self.corner(to), self.height);
        let (middle, side) = (height / 2.0, height * (0.8 + 0.1 * shift));
        let aside = BOX_WIDTH * (0.3 + 0.12 * shift) * if to.column < from.column { -1.0 } else { 1.0 };
        let (exit, entry) = (ax + BOX_WIDTH / 2.0 + aside, bx + BOX_WIDTH / 2.0 - aside);
        match (to.row - from.row, from.column.abs_diff(to.column)) {
            (0, 1) => vec![(ax + BOX_WIDTH, ay + middle), (bx, by + middle)],
            (1, 0) => vec![(ax + BOX_WIDTH / 2.0, ay + height), (bx + BOX_WIDTH / 2.0, by)],
            (_, 0) => {
                let x = ax + BOX_WIDTH + self.lane(false, from.column);
                vec![
                    (ax + BOX_WIDTH, ay + side),
                    (x, ay + side),
                    (x, by + height - side),
                    (bx + BOX_WIDTH, by + height - side),
                ]
            }
            (rows, _) => {
                let y = ay + height + self.lane(true, from.row);
                let start = [(exit, ay + height), (exit, y)];
                let end = match rows {
                    0 => vec![(entry, y), (entry, by + height)],
                    1 => vec![(entry, y), (entry, by)],
                    _ => {
                        let (wall, aisle) = if to.column < from.column {
                            (bx + BOX_WIDTH, to.column)
                        } else {
                            (bx, to.column - 1)
                        };
                        let x = self.corner(Place { row: 0, column: aisle }).0
                            + BOX_WIDTH
                            + self.lane(false, aisle);
                        vec![(x, y), (x, by + height - side), (wall, by + height - side)]
                    }
                };
                [&start[..], &end].concat()
            }
        }
    }
}

/// For a link's figure: near its start, where no two links are alike, or further on if another figure stands there.
fn free_spot(way: &[Point], taken: &[Point]) -> Option<Point> {
    let (a, b) = if way.len() == 2 { (way[0], way[1]) } else { (way[1], way[2]) };
    let length = (b.0 - a.0).hypot(b.1 - a.1);
    let first = (40.0 / length).min(0.5);
    let shares =
        (0..).map(|step| first + f64::from(step) * FIGURE.1 / length).take_while(|&share| share < 1.0);
    let is_free = |&(x, y): &Point| {
        taken.iter().all(|other| (other.0 - x).abs() >= FIGURE.0 || (other.1 - y).abs() >= FIGURE.1)
    };
    shares.map(|share| (a.0 + (b.0 - a.0) * share, a.1 + (b.1 - a.1) * share)).find(is_free)
}

fn thickness(volume: f64, heaviest: f64) -> f64 {
    1.2 + 8.0 * volume / heaviest
}

impl Proposal<'_> {
    /// Each cell in its place, with its machines from top to bottom.
    pub fn floor_svg(&self) -> String {
        let layout = &self.layout;
        let longest = layout.lines.iter().map(|line| line.machines.len()).max().unwrap_or(0);
        let rows = if layout.lines.len() > MOST_DETAILED { 0 } else { longest.min(MOST_STATIONS) };
        let mut sites = Sites { height: HEADING + ROW * rows as f64 + 4.0, lanes: HashMap::new() };
        let mut body = layout.lines.iter().map(|line| self.cell_box(line, &sites, rows)).collect_vec();
        let shared = self.proposed.shared_loads().zip(&layout.shared);
        body.extend(shared.map(|(load, &(_, place))| self.shared_box(load, place, &sites)));
        let mut links: BTreeMap<[Place; 2], f64> = BTreeMap::new();
        for &(from, to, volume) in &layout.flows {
            let (from, to) = (layout.area(from).1, layout.area(to).1);
            *links.entry([from.min(to), from.max(to)]).or_default() += volume;
        }
        let heaviest = links.iter().k_largest_by(MOST_LINKS, |a, b| a.1.total_cmp(b.1)).collect_vec();
        let (mut figures, mut extent) = (Vec::new(), (0.0_f64, 0.0_f64));
        let mut taken = Vec::new();
        for (index, &(&[from, to], &volume)) in heaviest.iter().enumerate() {
            let way = sites.way(from, to, (index % 5) as f64 / 2.0 - 1.0);
            extent = way
                .iter()
                .fold(extent, |(right, bottom), &(x, y)| (right.max(x + 24.0), bottom.max(y + 10.0)));
            body.push(format!(
                r##"<polyline points="{}" fill="none" stroke="#{FLOW_COLOUR:06x}" stroke-opacity=".7" stroke-linejoin="round" stroke-width="{:.1}"/>"##,
                way.iter().map(|(x, y)| format!("{x:.0},{y:.0}")).join(" "),
                thickness(volume, *heaviest[0].1)
            ));
            if let Some((x, y)) = free_spot(&way, &taken) {
                figures.push(label(x, y + 4.0, "middle", &figure(volume)));
                taken.push((x, y));
            }
        }
        body.push(haloed(&figures));
        let (right, bottom) = sites.corner(Place { row: layout.rows, column: layout.columns });
        let (right, mut bottom) =
            ((right - AISLE).max(extent.0).max(440.0), (bottom - AISLE).max(extent.1) + 4.0);
        for line in text::wrap(&self.floor_legend(links.len(), rows > 0), (right / 5.6) as usize) {
            bottom += 14.0;
            body.push(label(4.0, bottom, "start", &line));
        }
        svg(
            &format!("{}: floor sketch", self.proposed.plant.name),
            (right as usize + 4, bottom as usize + 6),
            &body,
        )
    }

    fn floor_legend(&self, links: usize, has_machines: bool) -> String {
        let shared = text::some_of(self.proposed.shared_loads().map(|load| self.station_name(load)), 8);
        let has_loads = self.proposed.routing.loads.iter().any(|load| load.available.is_some());
        let areas = if self.layout.shared.is_empty() { "cells" } else { "places" };
        let sentences = [
            (
                has_machines,
                format!(
                    "Machines stand in the order listed{}.",
                    if has_loads { ", with their load" } else { "" }
                ),
            ),
            (
                has_machines && self.layout.has_ends(),
                "Work enters a cell at the top, and leaves at the bottom.".to_owned(),
            ),
            (links > 0, format!("Blue lines: pieces carried between two {areas}, both ways together.")),
            (links > MOST_LINKS, format!("The {MOST_LINKS} heaviest of {links} are drawn.")),
            (
                !shared.is_empty() && self.layout.shared.is_empty(),
                format!("Shared, and not drawn: {shared}."),
            ),
        ];
        sentences.into_iter().filter(|sentence| sentence.0).map(|sentence| sentence.1).join(" ")
    }

    fn station_name(&self, load: &Load) -> String {
        let bought = load.cell.is_some_and(|cell| self.proposed.cells[cell].bought.contains(&load.machine));
        self.proposed.plant.copies_name(load.machine, load.copies) + if bought { " (buy)" } else { "" }
    }

    fn shared_box(&self, load: &Load, place: Place, sites: &Sites) -> String {
        let ((x, y), height) = (sites.corner(place), sites.height);
        let name = label(x + 8.0, y + 17.0, "start", &text::shorten(&self.station_name(load), 24));
        let baseline = y + HEADING + ROW - 4.0;
        let remark = (baseline < y + height).then(|| {
            label(x + 8.0, baseline, "start", "shared by all cells")
                + &label(x + BOX_WIDTH - 8.0, baseline, "end", &load.percent())
        });
        format!(
            r##"<rect x="{x}" y="{y}" width="{BOX_WIDTH}" height="{height}" rx="5" fill="none" stroke="#{INK:06x}" stroke-dasharray="5 3"/><g font-size="13" font-weight="bold">{name}</g>{}"##,
            remark.unwrap_or_default()
        )
    }

    fn cell_box(&self, line: &Line, sites: &Sites, rows: usize) -> String {
        let ((x, y), height) = (sites.corner(line.place), sites.height);
        let name =
            label(x + 8.0, y + 17.0, "start", &text::shorten(&self.proposed.cells[line.cell].name, 24));
        let listed = if line.machines.len() > rows { rows.saturating_sub(1) } else { rows };
        let baseline = |row: usize| y + HEADING + ROW * (row + 1) as f64 - 4.0;
        let stations = self.proposed.loads_of(line).take(listed).enumerate().map(|(row, load)| {
            let words = label(x + 8.0, baseline(row), "start", &text::shorten(&self.station_name(load), 25))
                + &label(x + BOX_WIDTH - 8.0, baseline(row), "end", &load.percent());
            if load.is_overloaded() {
                format!(r##"<g fill="#{EXCEPTIONAL_COLOUR:06x}" font-weight="bold">{words}</g>"##)
            } else {
                words
            }
        });
        let more = (rows > 0 && line.machines.len() > listed).then(|| {
            label(x + 8.0, baseline(listed), "start", &format!("and {} more", line.machines.len() - listed))
        });
        format!(
            r##"<rect x="{x}" y="{y}" width="{BOX_WIDTH}" height="{height}" rx="5" fill="{}"/><g font-size="13" font-weight="bold">{name}</g>{}"##,
            colour(line.cell),
            stations.chain(more).join("")
        )
    }

    /// A cell's machines from left to right, with forward flows above them and backtracking below.
    pub fn line_svg(&self, line: &Line) -> String {
        const WIDTH: f64 = 700.0;
        const DEPTH: f64 = 54.0;
        let (plant, cell) = (self.proposed.plant, &self.proposed.cells[line.cell]);
        let lengths = line.machines.iter().map(|&machine| station_length(plant, cell, machine)).collect_vec();
        // Half of the width is shared out equally, so that the shortest machine's name has room.
        let (total, width) = (
            lengths.iter().sum::<f64>(),
            (150.0 * lengths.len() as f64).min(WIDTH.max(64.0 * lengths.len() as f64)),
        );
        let widths = lengths
            .iter()
            .map(|length| width * (length / total + 1.0 / lengths.len() as f64) / 2.0)
            .collect_vec();
        let centre = |station: usize| widths[..station].iter().sum::<f64>() + widths[station] / 2.0;
        let flows = &line.flows[..line.flows.len().min(MOST_ARCS)];
        let rise = |&(from, to, _): &(usize, usize, f64)| 10.0 + 0.11 * (centre(to) - centre(from)).abs();
        let [above, below] = [true, false].map(|forward| {
            flows.iter().filter(|flow| (flow.0 < flow.1) == forward).map(rise).fold(-8.0, f64::max) + 12.0
        });
        let (mut body, mut figures) = (Vec::new(), Vec::new());
        for flow @ &(from, to, volume) in flows {
            let (y, up, ink) =
                if from < to { (above, -1.0, FLOW_COLOUR) } else { (above + DEPTH, 1.0, EXCEPTIONAL_COLOUR) };
            let (start, end) = (centre(from) - up * 8.0, centre(to) + up * 8.0);
            let (middle, top) = ((start + end) / 2.0, y + up * rise(flow));
            body.push(format!(
                r##"<path d="M{start:.0} {y:.0}Q{middle:.0} {:.0} {end:.0} {y:.0}" fill="none" stroke="#{ink:06x}" stroke-opacity=".6" stroke-width="{:.1}"/>"##,
                2.0 * top - y,
                thickness(volume, flows[0].2)
            ));
            figures.push(label(middle, top + 4.0, "middle", &figure(volume)));
        }
        for (station, load) in self.proposed.loads_of(line).enumerate() {
            let (x, room) = (centre(station), widths[station] - 6.0);
            body.push(format!(
                r##"<rect x="{:.0}" y="{above:.0}" width="{room:.0}" height="{DEPTH}" rx="4" fill="{}" stroke="#{INK:06x}" stroke-opacity=".3"/>"##,
                x - room / 2.0,
                colour(line.cell)
            ));
            let words = text::wrap(&self.station_name(load), ((room / 6.0) as usize).max(3));
            let first = above + DEPTH / 2.0 + 10.0 - 6.0 * words.len().min(4) as f64;
            body.extend(
                words
                    .iter()
                    .take(4)
                    .zip(0..)
                    .map(|(words, row)| label(x, first + 12.0 * f64::from(row), "middle", words)),
            );
        }
        body.push(haloed(&figures));
        let bottom = above + DEPTH + below;
        for (station, ends) in line.ends.iter().enumerate() {
            let both = [(ends.entering, "in", ROW), (ends.leaving, "out", 2.0 * ROW)];
            body.extend(both.into_iter().filter(|end| end.0 > 0.0).map(|(volume, way, down)| {
                label(centre(station), bottom + down - 4.0, "middle", &format!("{} {way}", figure(volume)))
            }));
        }
        let height = bottom + if line.ends.is_empty() { 0.0 } else { 2.0 * ROW };
        svg(&format!("{}: its line", cell.name), (width as usize, height as usize), &body)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_moves_along_its_link_to_clear_another() {
        let way = [(0.0, 0.0), (200.0, 0.0)];
        let spot = |taken: &[Point]| free_spot(&way, taken).map(|spot| spot.0.round());
        assert_eq!(
            (spot(&[]), spot(&[(40.0, 5.0)]), spot(&[(40.0, 20.0)])),
            (Some(40.0), Some(100.0), Some(40.0))
        );
    }
}

//! Where things stand: each cell's machines along a line, and the cells on a grid.

mod answer;
mod grid;
mod line;
#[cfg(test)]
mod tests;
mod traffic;
mod trips;
mod weights;

use std::{
    collections::{HashMap, HashSet},
    time::Duration,
};

use itertools::Itertools;
use rayon::prelude::*;

pub use answer::{FloorPlan, NamedGrid, NamedLine, NamedPlace, NamedSharedPlace};
pub(crate) use traffic::Traffic;
pub(crate) use trips::{Area, Ends};

use self::{grid::Grid, line::Row, weights::Weights};
use crate::{
    error::{Result, refuse},
    methods::{Control, Status},
    model::{Cell, CellId, Cells, MachineId, Place, Plant, Siting},
    text,
};

/// Any number of rows needs fewer; only places given by hand can spread further.
const MOST_PLACES: usize = 2 * Cells::MOST;

/// How much of the layout stored in the cells is kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    /// The places of pinned cells. The rest is laid out for the least travel.
    Pins,
    /// All that still fits.
    All,
}

/// What a layout is to respect.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LayoutOptions {
    pub keep: Keep,
    /// Without it, the grid keeps its stored shape, or else is as square as can be.
    pub rows: Option<usize>,
    pub seed: u64,
    pub time_limit: Duration,
}

impl LayoutOptions {
    /// For a screen or a report, which must not be held up for long.
    pub fn brief(keep: Keep) -> Self {
        Self { keep, rows: None, seed: 1, time_limit: Duration::from_secs(1) }
    }
}

/// Cells to be laid out, and their flows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Floor<'a> {
    pub plant: &'a Plant,
    pub cells: &'a Cells,
    pub traffic: &'a Traffic,
}

/// One cell as it stands.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Line {
    pub cell: CellId,
    pub place: Place,
    /// From the start. The copies of a type stand side by side.
    pub machines: Vec<MachineId>,
    /// From one place in `machines` to another, the heaviest first.
    pub flows: Vec<(usize, usize, f64)>,
    /// For each of `machines`, under flow. Otherwise empty.
    pub ends: Vec<Ends>,
    /// Flow times the distance between centres, and under flow from the start and to the end.
    pub travel: f64,
    /// That part of it.
    pub travel_at_ends: f64,
    /// The flow that runs towards the start.
    pub backtracking: f64,
    pub proven: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Layout {
    /// For each cell that has machines.
    pub lines: Vec<Line>,
    /// Under flow. They are not stored: they take the best places that the cells leave.
    pub shared: Vec<(MachineId, Place)>,
    pub rows: usize,
    pub columns: usize,
    /// From one of [`Self::areas`] to another, the heaviest first.
    pub flows: Vec<(usize, usize, f64)>,
    /// Between areas: flow times rows and columns apart.
    pub travel: f64,
    /// Of the places, given the pins.
    pub proven: bool,
}

impl Floor<'_> {
    /// Fails only if rows and stored places do not fit together. Once stopped, it returns the best so far.
    pub fn lay_out(&self, options: LayoutOptions, control: &Control) -> Result<Layout> {
        let LayoutOptions { keep, rows, seed, time_limit } = options;
        let control = &control.within(time_limit);
        let occupied =
            self.cells.indices().filter(|&cell| !self.cells[cell].machines.is_empty()).collect_vec();
        let shared =
            self.plant.shared_machines().filter(|_| matches!(self.traffic, Traffic::All(_))).collect_vec();
        let areas = occupied.iter().copied().map(Area::Cell).chain(shared.iter().copied().map(Area::Shared));
        let flows = areas.clone().enumerate().cartesian_product(areas.enumerate());
        let flows = flows.map(|((a, from), (b, to))| (a, b, self.traffic.between(from, to)));
        let flows = flows.filter(|&(a, b, volume)| a != b && volume > 0.0);
        let flows = flows.sorted_by(|a, b| b.2.total_cmp(&a.2)).collect_vec();
        let cells = occupied.iter().map(|&cell| &self.cells[cell]).collect_vec();
        let grid =
            grid_for(&cells, Weights::new(cells.len() + shared.len(), flows.iter().copied()), keep, rows)?;
        let inside = self.traffic.inside();
        let for_lines = control.within(control.remaining() / 2);
        let line = |&cell: &CellId| {
            self.line(cell, inside.get(&cell).map_or(&[], Vec::as_slice), keep, seed, &for_lines)
        };
        let lines: Vec<Line> = occupied.par_iter().map(line).collect();
        let (places, proven) = arranged(&grid, cells.len(), options, control);
        let is_free =
            cells.iter().zip(&grid.fixed).all(|(cell, fixed)| fixed.is_none() || cell.siting.pinned);
        Ok(Layout {
            lines: lines.into_iter().zip(&places).map(|(line, &place)| Line { place, ..line }).collect(),
            shared: shared.into_iter().zip(places[cells.len()..].iter().copied()).collect(),
            rows: grid.rows,
            columns: grid.columns,
            flows,
            travel: grid.travel(&places),
            proven: proven && is_free,
        })
    }

    /// Whether every cell has its line and place, so that keeping them takes no search.
    pub fn is_stored(&self) -> bool {
        let mut occupied = self.cells.iter().filter(|cell| !cell.machines.is_empty());
        occupied.all(|cell| has_line(cell) && cell.siting.place.is_some())
    }

    fn line(
        &self,
        id: CellId,
        flows: &[(MachineId, MachineId, f64)],
        keep: Keep,
        seed: u64,
        control: &Control,
    ) -> Line {
        let cell = &self.cells[id];
        let stored = &cell.siting.line;
        let is_kept = keep == Keep::All && has_line(cell);
        let stations = if is_kept { stored.clone() } else { cell.types().sorted().collect() };
        let between = |machines: &[MachineId]| {
            let places: HashMap<MachineId, usize> = machines.iter().copied().zip(0..).collect();
            flows.iter().map(|(from, to, volume)| (places[from], places[to], *volume)).collect_vec()
        };
        let lengths = stations.iter().map(|&machine| station_length(self.plant, cell, machine)).collect();
        let row = Row { lengths, flows: between(&stations), ends: self.traffic.ends(id, &stations) };
        let (order, proven) =
            if is_kept { ((0..stations.len()).collect(), false) } else { row.arrange(seed, control) };
        let (travel, backtracking) = row.measure(&order);
        let travel_at_ends = row.travel_at_ends(&order);
        let machines = order.into_iter().map(|station| stations[station]).collect_vec();
        Line {
            cell: id,
            place: Place::default(),
            flows: between(&machines),
            ends: self.traffic.ends(id, &machines),
            travel_at_ends,
            machines,
            travel,
            backtracking,
            proven,
        }
    }
}

/// The first `cells` items are cells. Shared machines are placed last in the way that a stored layout places them,
/// so that they stand where they stood.
fn arranged(grid: &Grid, cells: usize, options: LayoutOptions, control: &Control) -> (Vec<Place>, bool) {
    if cells < grid.fixed.len() && grid.fixed[..cells].iter().all(Option::is_some) {
        return grid.around_fixed();
    }
    let (places, proven) = grid.arrange(options.seed, options.time_limit, control);
    let fixed = places.iter().enumerate().map(|(item, &place)| (item < cells).then_some(place)).collect();
    let (again, _) = Grid { fixed, ..grid.clone() }.around_fixed();
    (if grid.travel(&again) <= grid.travel(&places) { again } else { places }, proven)
}

fn has_line(cell: &Cell) -> bool {
    cell.siting.line.iter().copied().sorted().eq(cell.types().sorted())
}

/// Of a type's copies, side by side.
pub(crate) fn station_length(plant: &Plant, cell: &Cell, machine: MachineId) -> f64 {
    plant.machines[machine].length.unwrap_or(1.0) * cell.copies(machine) as f64
}

fn grid_for(cells: &[&Cell], weights: Weights, keep: Keep, rows: Option<usize>) -> Result<Grid> {
    let (items, count) = (weights.items(), weights.items().max(1));
    // A place far out, left over from more cells, is forgotten unless it is pinned.
    let mut taken = HashSet::new();
    let mut usable = |cell: &Cell| {
        let is_near = |place: &Place| cell.siting.pinned || place.row.max(place.column) < count;
        cell.siting.place.filter(|place| is_near(place) && taken.insert(*place))
    };
    let stored = cells.iter().map(|cell| usable(cell)).collect_vec();
    let reach =
        |axis: fn(&Place) -> usize| stored.iter().flatten().map(|place| axis(place) + 1).max().unwrap_or(1);
    let (rows, columns) = match rows {
        Some(0) => refuse!("a grid needs at least one row"),
        Some(rows) => (rows.min(count), count.div_ceil(rows)),
        None => {
            let square = (count as f64).sqrt().round() as usize;
            let holds_cells = |&rows: &usize| count.div_ceil(rows) >= reach(|place| place.column);
            let square = match stored.contains(&None) {
                true => square,
                // A whole row may have held only shared machines.
                false if items > cells.len() => (1..=square).rfind(holds_cells).unwrap_or(1),
                false => 1,
            };
            let rows = square.max(reach(|place| place.row));
            (rows, count.div_ceil(rows).max(reach(|place| place.column)))
        }
    };
    if rows * columns > MOST_PLACES {
        refuse!("a grid of {rows} x {columns} is too large: the limit is {MOST_PLACES} places");
    }
    let mut fixed = Vec::new();
    for (cell, place) in cells.iter().zip(stored) {
        let place = place.filter(|_| keep == Keep::All || cell.siting.pinned);
        if let Some(Place { row, column }) =
            place.filter(|place| place.row >= rows || place.column >= columns)
        {
            refuse!(
                "\"{}\" is pinned in row {}, column {}, which a grid of {} lacks; unpin it, or give other rows",
                cell.name,
                row + 1,
                column + 1,
                text::count(rows, "row")
            );
        }
        fixed.push(place);
    }
    fixed.resize(items, None);
    Ok(Grid { rows, columns, weights, fixed })
}

impl Layout {
    /// The cells of the lines, and then the shared machines.
    pub fn areas(&self) -> impl Iterator<Item = (Area, Place)> {
        (0..self.lines.len() + self.shared.len()).map(|index| self.area(index))
    }

    pub fn area(&self, index: usize) -> (Area, Place) {
        match index.checked_sub(self.lines.len()) {
            Some(index) => (Area::Shared(self.shared[index].0), self.shared[index].1),
            None => (Area::Cell(self.lines[index].cell), self.lines[index].place),
        }
    }

    pub fn area_at(&self, place: Place) -> Option<Area> {
        self.areas().find(|area| area.1 == place).map(|area| area.0)
    }

    /// Whether work enters its lines at their start, and leaves at their end.
    pub fn has_ends(&self) -> bool {
        self.lines.iter().any(|line| !line.ends.is_empty())
    }

    /// Along all lines, from one machine to another.
    pub fn travel_between_machines(&self) -> f64 {
        self.lines.iter().fold(0.0, |sum, line| sum + (line.travel - line.travel_at_ends))
    }

    /// Along all lines.
    pub fn travel_inside(&self) -> f64 {
        self.lines.iter().map(|line| line.travel).fold(0.0, |sum, travel| sum + travel)
    }

    pub fn backtracking(&self) -> f64 {
        self.lines.iter().map(|line| line.backtracking).fold(0.0, |sum, volume| sum + volume)
    }

    pub fn status(&self) -> Status {
        if self.proven && self.lines.iter().all(|line| line.proven) {
            Status::Optimal
        } else {
            Status::Feasible
        }
    }

    /// Writes it into the cells that it was made for.
    pub fn store(&self, cells: &mut Cells) {
        for line in &self.lines {
            let siting = &mut cells[line.cell].siting;
            *siting = Siting { line: line.machines.clone(), place: Some(line.place), pinned: siting.pinned };
        }
    }
}

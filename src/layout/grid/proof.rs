//! Branch and bound: deals the cells into rows, then the rows' cells into columns.
//!
//! Travel is the flow across each line between two rows, plus that across each line between two columns. Each
//! of the two sums alone is minimised exactly over subsets, which bounds what is still to be dealt.

use super::Grid;
use crate::{
    layout::weights::{Weights, is_due, members},
    methods::Control,
    model::Place,
};

/// Counted, not timed, so that giving up is the same on every machine.
const MOST_NODES: usize = 100_000_000;

pub(super) fn run(grid: &Grid, places: Vec<Place>, control: &Control) -> (Vec<Place>, bool) {
    // An empty place holds a cell without flow.
    let weights = Weights::new(grid.rows * grid.columns, grid.weights.pairs());
    let fixed = |cell: usize| grid.fixed.get(cell).copied().flatten();
    let axes = weights.cuts(control).and_then(|cuts| {
        let rows = Axis::new(&cuts, grid.rows, |cell| Some(fixed(cell)?.row), control)?;
        let columns = Axis::new(&cuts, grid.columns, |cell| Some(fixed(cell)?.column), control)?;
        Some((cuts, rows, columns))
    });
    let Some((cuts, rows, columns)) = &axes else { return (places, false) };
    let idle =
        (0..weights.items()).filter(|&cell| weights.neighbours[cell].is_empty() && fixed(cell).is_none());
    let mut search = Search {
        cuts,
        rows,
        columns,
        idle: idle.map(|cell| 1 << cell).sum(),
        control,
        nodes: 0,
        in_row: vec![0; grid.rows],
        places: vec![Place::default(); weights.items()],
        to_beat: grid.travel(&places) * SLIGHTLY_LESS,
        best: places,
    };
    let is_proven = search.deal_rows(0, 0.0).is_some();
    (search.best, is_proven)
}

/// Keeps rounding from passing for a gain.
const SLIGHTLY_LESS: f64 = 1.0 - 1e-11;

/// The rows or the columns, which are filled one after another.
struct Axis {
    /// How many cells each holds.
    size: usize,
    /// For each, the cells that may stand in it.
    allowed: Vec<usize>,
    /// For each set of cells dealt, the least flow across the lines still to come.
    ahead: Vec<f64>,
}

impl Axis {
    fn new(
        cuts: &[f64],
        count: usize,
        fixed: impl Fn(usize) -> Option<usize>,
        control: &Control,
    ) -> Option<Self> {
        let all = cuts.len() - 1;
        let allowed = |index| {
            members(all).filter(|&cell| fixed(cell).is_none_or(|at| at == index)).map(|cell| 1 << cell).sum()
        };
        let size = all.count_ones() as usize / count;
        let mut axis =
            Self { size, allowed: (0..count).map(allowed).collect(), ahead: vec![0.0; cuts.len()] };
        for set in (0..all).rev() {
            if is_due(set, control) {
                return None;
            }
            let dealt = set.count_ones() as usize;
            let crossing = axis.crossing(dealt + 1);
            let next = members(axis.allowed[dealt / size] & !set).map(|cell| set | 1 << cell);
            axis.ahead[set] =
                next.map(|next| crossing * cuts[next] + axis.ahead[next]).fold(f64::INFINITY, f64::min);
        }
        Some(axis)
    }

    /// 1 if a line comes after this many cells, else 0.
    fn crossing(&self, dealt: usize) -> f64 {
        f64::from(dealt.is_multiple_of(self.size))
    }
}

/// Its steps return `None` when it gives up.
struct Search<'a> {
    cuts: &'a [f64],
    rows: &'a Axis,
    columns: &'a Axis,
    /// The cells that are interchangeable, for want of any flow.
    idle: usize,
    control: &'a Control,
    nodes: usize,
    in_row: Vec<usize>,
    places: Vec<Place>,
    best: Vec<Place>,
    to_beat: f64,
}

impl Search<'_> {
    /// The cells worth trying: of the idle ones, only the first.
    fn choices(&mut self, cells: usize) -> Option<usize> {
        self.nodes += 1;
        let idle = cells & self.idle;
        let goes_on = self.nodes < MOST_NODES && !is_due(self.nodes, self.control);
        goes_on.then_some(cells & !(idle & idle.wrapping_sub(1)))
    }

    fn deal_rows(&mut self, set: usize, travel: f64) -> Option<()> {
        let dealt = set.count_ones() as usize;
        if dealt == self.places.len() {
            return self.deal_columns(0, travel);
        }
        let row = dealt / self.rows.size;
        // A row is a set, so its cells are dealt in rising order.
        let later = self.in_row[row].checked_ilog2().map_or(usize::MAX, |highest| usize::MAX << highest);
        for cell in members(self.choices(self.rows.allowed[row] & !set)? & later) {
            let next = set | 1 << cell;
            let travel = travel + self.rows.crossing(dealt + 1) * self.cuts[next];
            if travel + self.rows.ahead[next] + self.columns.ahead[0] < self.to_beat {
                self.in_row[row] ^= 1 << cell;
                self.deal_rows(next, travel)?;
                self.in_row[row] ^= 1 << cell;
            }
        }
        Some(())
    }

    fn deal_columns(&mut self, set: usize, travel: f64) -> Option<()> {
        let dealt = set.count_ones() as usize;
        if dealt == self.places.len() {
            self.to_beat = travel * SLIGHTLY_LESS;
            self.best = self.places[..self.best.len()].to_vec();
            return Some(());
        }
        let place = Place { row: dealt % self.columns.size, column: dealt / self.columns.size };
        for cell in members(self.choices(self.in_row[place.row] & self.columns.allowed[place.column] & !set)?)
        {
            let next = set | 1 << cell;
            let travel = travel + self.columns.crossing(dealt + 1) * self.cuts[next];
            if travel + self.columns.ahead[next] < self.to_beat {
                self.places[cell] = place;
                self.deal_columns(next, travel)?;
            }
        }
        Some(())
    }
}

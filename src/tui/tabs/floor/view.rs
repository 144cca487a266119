//! The cells on show as they stand on the floor, and the changes that can be tried on them.

use std::sync::Arc;

use crate::{
    error::Result,
    layout::{Floor, Keep, Layout, LayoutOptions, Line},
    methods::Control,
    model::{Cell, Cells, FlowChart, Place, Plant, Routing, Siting},
};

/// What can be picked up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Item {
    /// The cell in this place, or the empty place.
    Place(Place),
    /// A position in the line of the cell in this place.
    Station(Place, usize),
}

#[derive(Clone)]
pub(super) struct View {
    pub plant: Arc<Plant>,
    pub cells: Cells,
    pub routing: Arc<Routing>,
    chart: Arc<FlowChart>,
    pub layout: Layout,
}

/// The cells without their layout, which has no say in their flows.
pub(super) fn unsited(cells: &Cells) -> Cells {
    Cells(cells.iter().map(|cell| Cell { siting: Siting::default(), ..cell.clone() }).collect())
}

impl View {
    /// For a task.
    pub fn new(
        plant: Arc<Plant>,
        cells: Cells,
        routing: Option<Arc<Routing>>,
        control: &Control,
    ) -> Result<Self> {
        let routing = routing.unwrap_or_else(|| Arc::new(Routing::new(&plant, &cells)));
        let chart = Arc::new(FlowChart::routed(&plant, &cells, &routing));
        let layout = Floor { plant: &plant, cells: &cells, chart: &chart }
            .lay_out(LayoutOptions::brief(Keep::All), control)?;
        Ok(Self { plant, cells, routing, chart, layout })
    }

    /// For a task, too: the least travel that the pins allow.
    pub fn afresh(&self, rows: Option<usize>, control: &Control) -> Result<Layout> {
        self.floor(&self.cells).lay_out(LayoutOptions { rows, ..LayoutOptions::brief(Keep::Pins) }, control)
    }

    fn floor<'a>(&'a self, cells: &'a Cells) -> Floor<'a> {
        Floor { plant: &self.plant, cells, chart: &self.chart }
    }

    /// Measures these same cells in another layout, at once. `None` if it is not stored in full.
    pub fn measure(&self, cells: &Cells) -> Option<Layout> {
        let floor = self.floor(cells);
        floor.is_stored().then(|| floor.lay_out(LayoutOptions::brief(Keep::All), &Control::default()).ok())?
    }

    /// This view of `cells`, if they differ from its own in nothing but a stored layout.
    pub fn resited(self, cells: &Cells) -> Option<Self> {
        let layout = (unsited(&self.cells) == unsited(cells)).then(|| self.measure(cells))??;
        Some(Self { layout, cells: cells.clone(), ..self })
    }

    pub fn line_at(&self, place: Place) -> Option<&Line> {
        self.layout.lines.iter().find(|line| line.place == place)
    }

    pub fn name(&self, item: Item) -> &str {
        let name = || match item {
            Item::Place(place) => Some(&self.cells[self.line_at(place)?.cell].name),
            Item::Station(place, index) => {
                Some(&self.plant.machines[*self.line_at(place)?.machines.get(index)?].name)
            }
        };
        name().map_or("the empty place", String::as_str)
    }

    pub fn is_pinned(&self, place: Place) -> bool {
        self.line_at(place).is_some_and(|line| self.cells[line.cell].siting.pinned)
    }

    /// The cells with a layout of them stored.
    pub fn sited(&self, layout: &Layout) -> Cells {
        let mut cells = self.cells.clone();
        layout.store(&mut cells);
        cells
    }

    /// The cells with two places, or two machines of one line, exchanged; `None` for any other pair.
    pub fn swapped(&self, one: Item, other: Item) -> Option<Cells> {
        let mut cells = self.sited(&self.layout);
        match (one, other) {
            (Item::Place(a), Item::Place(b)) => {
                for (from, to) in [(a, b), (b, a)] {
                    if let Some(line) = self.line_at(from) {
                        cells[line.cell].siting.place = Some(to);
                    }
                }
            }
            (Item::Station(place, a), Item::Station(same, b)) if place == same => {
                cells[self.line_at(place)?.cell].siting.line.swap(a, b);
            }
            _ => return None,
        }
        Some(cells)
    }
}

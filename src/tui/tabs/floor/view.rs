//! The cells on show as they stand on the floor, and the changes that can be tried on them.

use std::sync::Arc;

use crate::{
    error::Result,
    layout::{Floor, Keep, Layout, LayoutOptions, Line, Traffic},
    methods::{Control, flow},
    model::{Cell, Cells, Objective, Place, Plant, Routing, Siting},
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
    pub objective: Objective,
    traffic: Arc<Traffic>,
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
        objective: Objective,
        routing: Option<Arc<Routing>>,
        control: &Control,
    ) -> Result<Self> {
        let routing = routing.unwrap_or_else(|| {
            Arc::new(if objective.weighs_lead_time() {
                flow::routing(&plant, &cells).0
            } else {
                Routing::new(&plant, &cells)
            })
        });
        let traffic = Arc::new(Traffic::new(&plant, &cells, &routing, objective));
        let layout = Floor { plant: &plant, cells: &cells, traffic: &traffic }
            .lay_out(LayoutOptions::brief(Keep::All), control)?;
        Ok(Self { plant, cells, routing, objective, traffic, layout })
    }

    /// For a task, too: the least travel that the pins allow.
    pub fn afresh(&self, rows: Option<usize>, control: &Control) -> Result<Layout> {
        let rows = rows.or(self.rows());
        self.floor(&self.cells).lay_out(LayoutOptions { rows, ..LayoutOptions::brief(Keep::Pins) }, control)
    }

    /// Those to keep where the stored cells may not tell them, as shared machines can fill a row.
    fn rows(&self) -> Option<usize> {
        let Layout { rows, columns, shared, .. } = &self.layout;
        (!shared.is_empty() && self.layout.areas().count().div_ceil(*rows) == *columns).then_some(*rows)
    }

    fn floor<'a>(&'a self, cells: &'a Cells) -> Floor<'a> {
        Floor { plant: &self.plant, cells, traffic: &self.traffic }
    }

    /// Measures these same cells in another layout, at once. `None` if it is not stored in full.
    pub fn measure(&self, cells: &Cells) -> Option<Layout> {
        let floor = self.floor(cells);
        let in_rows = |rows| {
            floor.lay_out(LayoutOptions { rows, ..LayoutOptions::brief(Keep::All) }, &Control::default()).ok()
        };
        floor.is_stored().then(|| in_rows(self.rows()).or_else(|| in_rows(None)))?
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
            Item::Place(place) => Some(self.layout.area_at(place)?.name(&self.plant, &self.cells)),
            Item::Station(place, index) => {
                Some(self.plant.machines[*self.line_at(place)?.machines.get(index)?].name.as_str())
            }
        };
        name().unwrap_or("the empty place")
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

//! A part: how many are made, and the ways to make one.

use super::{MachineId, Route, Time};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Part {
    pub name: String,
    pub volume: f64,
    /// Pieces made after one setup; `None` is the whole volume.
    pub lot: Option<f64>,
    /// The usual route if `ordered`; otherwise each machine once, in no particular order.
    pub route: Route,
    pub alternatives: Vec<Route>,
    pub ordered: bool,
}

impl Part {
    pub fn new(name: &str, route: impl Into<Route>, ordered: bool) -> Self {
        let route = if ordered { route.into() } else { route.into().each_machine_once() };
        Self { name: name.to_owned(), volume: 1.0, lot: None, route, alternatives: Vec::new(), ordered }
    }

    /// The usual machines of the usual route.
    pub fn steps(&self) -> &[MachineId] {
        self.route.usual()
    }

    /// The usual route, then the alternatives.
    pub fn routes(&self) -> impl Iterator<Item = &Route> + Clone {
        std::iter::once(&self.route).chain(&self.alternatives)
    }

    pub fn uses(&self, machine: MachineId) -> bool {
        self.steps().contains(&machine)
    }

    pub fn operations(&self) -> usize {
        self.routes().map(Route::operations).sum()
    }

    /// Whether there is more than one way to make it.
    pub fn is_flexible(&self) -> bool {
        self.route.has_choices() || !self.alternatives.is_empty()
    }

    /// In a period. They are of equal size.
    pub fn lots(&self) -> f64 {
        if self.volume > 0.0 { (self.volume / self.lot.unwrap_or(self.volume)).ceil() } else { 0.0 }
    }

    /// The hours that the whole volume takes at a step.
    pub fn hours(&self, time: Time) -> f64 {
        (self.volume * time.run + self.lots() * time.setup) / 60.0
    }

    /// Puts every route on other machines; `None` drops a machine, and an alternative that is left empty.
    pub fn map_machines(&mut self, new: impl Fn(MachineId) -> Option<MachineId>) {
        for route in std::iter::once(&mut self.route).chain(&mut self.alternatives) {
            let mapped = route.mapped(&new);
            *route = if self.ordered { mapped } else { mapped.each_machine_once() };
        }
        self.alternatives.retain(|route| !route.usual().is_empty());
    }
}

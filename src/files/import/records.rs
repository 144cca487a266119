//! What every shape yields, and all that the builder sees.

use std::{borrow::Cow, rc::Rc};

use indexmap::{IndexMap, IndexSet};

use crate::model::{Capacity, Time};

/// One machine's work at a step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Work {
    /// Its place in [`Records::machines`].
    pub machine: usize,
    pub time: Time,
    /// It is another machine for the step before it, and no step of its own.
    pub is_choice: bool,
}

impl Work {
    pub fn on(machine: usize) -> Self {
        Self { machine, time: Time::default(), is_choice: false }
    }
}

/// A piece of a part's routing: one operation, or a whole route.
#[derive(Debug, Clone, Default)]
pub(super) struct Line<'a> {
    pub row: usize,
    pub operation: Option<f64>,
    pub work: Vec<Work>,
    pub heading: Rc<Heading<'a>>,
}

/// What a line says of its whole routing. Neighbours share it, since there may be millions of lines.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Heading<'a> {
    pub order: Option<&'a str>,
    pub revision: Vec<&'a str>,
    pub quantity: Option<f64>,
    pub lot: Option<f64>,
    pub is_unordered: bool,
}

impl Line<'_> {
    /// Its work without the times.
    pub fn machines(&self) -> impl Iterator<Item = (usize, bool)> {
        self.work.iter().map(|work| (work.machine, work.is_choice))
    }
}

#[derive(Debug, Default)]
pub(super) struct Records<'a> {
    pub machines: IndexSet<Cow<'a, str>>,
    /// Every part's lines, in file order.
    pub parts: IndexMap<Cow<'a, str>, Vec<Line<'a>>>,
    /// What the routes' own table says about its machines.
    pub facts: MachineList<'a>,
    /// A line is a whole route.
    pub are_routes: bool,
    /// The file says that a part's several routings are alternatives.
    pub are_alternatives: bool,
    /// The lines are a log's orders, whose quantities are settled.
    pub are_booked: bool,
    /// Each line is an order of its part, though none has a number.
    pub are_orders: bool,
    /// Idle machines belong to the plant too, and all keep their order.
    pub lists_machines: bool,
    pub has_quantities: bool,
    /// The quantities are finished pieces, of which the most at any step count.
    pub counts_done: bool,
    /// Lines of one operation on different machines are a lot that was split.
    pub splits_lots: bool,
    /// An operation has a line for each of its components.
    pub lists_components: bool,
}

impl<'a> Records<'a> {
    pub fn machine(&mut self, name: &'a str) -> usize {
        self.machines.get_index_of(name).unwrap_or_else(|| self.machines.insert_full(name.into()).0)
    }

    pub fn add(&mut self, part: impl Into<Cow<'a, str>>, line: Line<'a>) {
        let part = part.into();
        // A part's lines mostly come together, which spares looking it up.
        match self.parts.last_mut().filter(|(last, _)| **last == part) {
            Some((_, lines)) => lines.push(line),
            None => self.parts.entry(part).or_default().push(line),
        }
    }
}

/// One row about a machine.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct MachineFacts<'a> {
    pub row: usize,
    pub name: Cow<'a, str>,
    pub cost: Option<f64>,
    pub count: Option<f64>,
    pub hours: Option<f64>,
    pub length: Option<f64>,
    pub shared: Option<bool>,
    pub cell: Option<&'a str>,
}

#[derive(Debug, Default)]
pub(super) struct MachineList<'a> {
    pub rows: Vec<MachineFacts<'a>>,
    /// A machine's rows are its copies.
    pub rows_add_up: bool,
    pub capacity: Capacity,
}

/// One row about a part.
#[derive(Debug, Clone, Default)]
pub(super) struct Demand<'a> {
    pub row: usize,
    pub part: &'a str,
    pub quantity: Option<f64>,
    pub lot: Option<f64>,
}

//! A grouping within the rules, with the running sums that price a move at once.

use ndarray::Array2;

use super::Space;

/// Slots beyond the starting cells, for cells that open during a run.
const SPARE_SLOTS: usize = 3;

#[derive(Clone)]
pub(super) struct State<'a> {
    pub space: &'a Space,
    pub unit_cell: Vec<usize>,
    pub class_cell: Vec<usize>,
    /// Machines in each slot.
    pub size: Vec<usize>,
    /// Classes of part in each slot, and their weight.
    pub classes: Vec<usize>,
    load: Vec<f64>,
    /// By slot and unit: the unit's weighted ones with the slot's parts, plus its flow with the slot's machines.
    pull: Array2<f64>,
    /// Slots that have machines.
    pub cells: usize,
    /// The price of a void.
    pub lambda: f64,
}

impl<'a> State<'a> {
    /// Takes units in consecutive cells that keep the rules, and gives each part its best cell.
    pub fn new(space: &'a Space, unit_cell: Vec<usize>, lambda: f64) -> Self {
        let cells = unit_cell.iter().max().map_or(0, |last| last + 1);
        let slots = cells + SPARE_SLOTS;
        let mut state = Self {
            space,
            class_cell: Vec::with_capacity(space.units_of.len()),
            size: vec![0; slots],
            classes: vec![0; slots],
            load: vec![0.0; slots],
            pull: Array2::zeros((slots, space.units())),
            cells,
            lambda,
            unit_cell,
        };
        for unit in 0..space.units() {
            state.count_unit(unit, 1.0);
        }
        let (mut held, fallback) = (vec![0; slots], state.emptiest());
        for class in 0..space.units_of.len() {
            state.class_cell.push(state.best_cell(class, fallback, &mut held));
            state.count_class(class, 1.0);
        }
        if space.rules.needs_both {
            (0..cells).for_each(|cell| state.give_a_part(cell));
        }
        state
    }

    fn give_a_part(&mut self, cell: usize) {
        if self.classes[cell] == 0 {
            let spare = (0..self.class_cell.len()).filter(|&class| self.classes[self.class_cell[class]] > 1);
            let priced = spare.map(|class| (self.class_gain(class, cell), class));
            if let Some((_, class)) = priced.max_by(|a, b| a.0.total_cmp(&b.0)) {
                self.move_class(class, cell);
            }
        }
    }

    pub fn slots(&self) -> usize {
        self.size.len()
    }

    /// The slot with the fewest machines that may take a part.
    pub fn emptiest(&self) -> usize {
        (0..self.slots())
            .filter(|&slot| self.takes_parts(slot))
            .min_by_key(|&slot| self.size[slot])
            .unwrap_or(0)
    }

    pub fn takes_parts(&self, slot: usize) -> bool {
        self.size[slot] > 0 || self.space.rules.parts_may_idle
    }

    /// The best of `fallback` and the cells that a class touches. `held` is scratch, all zeros.
    pub fn best_cell(&self, class: usize, fallback: usize, held: &mut [u32]) -> usize {
        let touched = self.space.units_of[class].iter().map(|&unit| self.unit_cell[unit]);
        touched.clone().for_each(|cell| held[cell] += 1);
        let mut best = (f64::NEG_INFINITY, fallback);
        for cell in touched.chain([fallback]) {
            let ones = f64::from(std::mem::take(&mut held[cell]));
            let worth = (1.0 + self.lambda) * ones - self.lambda * self.size[cell] as f64;
            if worth > best.0 {
                best = (worth, cell);
            }
        }
        best.1
    }

    pub fn unit_gain(&self, unit: usize, to: usize) -> f64 {
        let from = self.unit_cell[unit];
        (1.0 + self.lambda) * (self.pull[[to, unit]] - self.pull[[from, unit]])
            - self.lambda * self.space.size(unit) as f64 * (self.load[to] - self.load[from])
    }

    pub fn swap_gain(&self, a: usize, b: usize) -> f64 {
        self.unit_gain(a, self.unit_cell[b]) + self.unit_gain(b, self.unit_cell[a])
            - 2.0 * self.space.flow_between(a, b)
    }

    pub fn class_gain(&self, class: usize, to: usize) -> f64 {
        let from = self.class_cell[class];
        let side =
            |&unit: &usize| i32::from(self.unit_cell[unit] == to) - i32::from(self.unit_cell[unit] == from);
        let ones: i32 = self.space.units_of[class].iter().map(side).sum();
        let area = self.size[to] as f64 - self.size[from] as f64;
        self.space.weight(class) * ((1.0 + self.lambda) * f64::from(ones) - self.lambda * area)
    }

    /// Whether the rules on machines allow this move. The rule that cells need parts is the caller's.
    pub fn unit_fits(&self, unit: usize, to: usize) -> bool {
        let (rules, size) = (&self.space.rules, self.space.size(unit));
        let left = self.size[self.unit_cell[unit]] - size;
        let cells = self.cells + usize::from(self.size[to] == 0) - usize::from(left == 0);
        (left == 0 || left >= *rules.sizes.start())
            && self.size[to] + size >= *rules.sizes.start()
            && rules.counts.contains(&cells)
            && rules.admits(unit, to, self.size[to], &self.unit_cell)
    }

    pub fn unit_may_move(&self, unit: usize, to: usize) -> bool {
        let opens_or_closes = self.size[to] == 0 || self.size[self.unit_cell[unit]] == self.space.size(unit);
        !(self.space.rules.needs_both && opens_or_closes) && self.unit_fits(unit, to)
    }

    pub fn may_swap(&self, a: usize, b: usize) -> bool {
        let rules = &self.space.rules;
        let replaces = |new: usize, old: usize| {
            let cell = self.unit_cell[old];
            rules.sizes.contains(&(self.size[cell] + self.space.size(new) - self.space.size(old)))
                && rules.conflicts[new].iter().all(|&other| other == old || self.unit_cell[other] != cell)
        };
        replaces(a, b) && replaces(b, a)
    }

    pub fn class_may_leave(&self, class: usize) -> bool {
        !self.space.rules.needs_both || self.classes[self.class_cell[class]] > 1
    }

    pub fn move_unit(&mut self, unit: usize, to: usize) {
        self.count_unit(unit, -1.0);
        self.cells -= usize::from(self.size[self.unit_cell[unit]] == 0);
        self.cells += usize::from(self.size[to] == 0);
        self.unit_cell[unit] = to;
        self.count_unit(unit, 1.0);
    }

    pub fn swap(&mut self, a: usize, b: usize) {
        let (cell_a, cell_b) = (self.unit_cell[a], self.unit_cell[b]);
        self.move_unit(a, cell_b);
        self.move_unit(b, cell_a);
    }

    pub fn move_class(&mut self, class: usize, to: usize) {
        self.count_class(class, -1.0);
        self.class_cell[class] = to;
        self.count_class(class, 1.0);
    }

    /// Adds a unit to the sums of its cell, or with a sign of -1 takes it out.
    fn count_unit(&mut self, unit: usize, sign: f64) {
        let cell = self.unit_cell[unit];
        self.size[cell] = self.size[cell].wrapping_add_signed(sign as isize * self.space.size(unit) as isize);
        if let Some(flow) = &self.space.flow {
            self.pull.row_mut(cell).scaled_add(sign, &flow.row(unit));
        }
    }

    fn count_class(&mut self, class: usize, sign: f64) {
        let cell = self.class_cell[class];
        let weight = sign * self.space.weight(class);
        self.classes[cell] = self.classes[cell].wrapping_add_signed(sign as isize);
        self.load[cell] += weight;
        self.space.units_of[class].iter().for_each(|&unit| self.pull[[cell, unit]] += weight);
    }

    /// The objective, worked out afresh.
    pub fn value(&self) -> f64 {
        let space = self.space;
        let mut inside = space.inner_flow;
        for (unit, partners) in space.partners.iter().enumerate() {
            let near = partners
                .iter()
                .filter(|&&other| other < unit && self.unit_cell[other] == self.unit_cell[unit]);
            inside += near.map(|&other| space.flow_between(unit, other)).sum::<f64>();
        }
        let mut area = 0.0;
        for (class, &cell) in self.class_cell.iter().enumerate() {
            let ones = space.units_of[class].iter().filter(|&&unit| self.unit_cell[unit] == cell).count();
            inside += space.weight(class) * ones as f64;
            area += space.weight(class) * self.size[cell] as f64;
        }
        space.instance.value(inside, area)
    }
}

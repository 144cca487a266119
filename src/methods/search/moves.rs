//! Simulated annealing and descent over single moves, swaps, and moves of a machine with a part.

use super::State;
use crate::methods::{Control, random::Random};

/// Geometric cooling, in stages that each cool by less than a tenth.
const STAGES: usize = 24;

struct Annealer<'s, 'a> {
    state: &'s mut State<'a>,
    random: &'s mut Random,
    temperature: f64,
}

impl State<'_> {
    pub fn anneal(&mut self, [hot, cold]: [f64; 2], sweeps: usize, random: &mut Random, control: &Control) {
        let mut annealer = Annealer { state: self, random, temperature: hot };
        for _ in (0..STAGES).take_while(|_| !control.stopped()) {
            for _ in 0..sweeps.div_ceil(STAGES) {
                (0..annealer.state.unit_cell.len()).for_each(|unit| annealer.try_unit(unit));
                (0..annealer.state.class_cell.len()).for_each(|class| annealer.try_class(class));
            }
            annealer.temperature *= (cold / hot).powf(1.0 / (STAGES - 1) as f64);
        }
    }

    /// Takes improving moves until there is none, and returns the objective reached.
    pub fn descend(&mut self, control: &Control) -> f64 {
        let instance = &self.space.instance;
        let least_gain = (instance.quantum / 2.0).max(1e-9);
        loop {
            while (self.improve_units(least_gain) | self.improve_classes(least_gain)) && !control.stopped() {}
            // Dinkelbach: with voids priced at the efficacy reached, any gain is a higher efficacy.
            let value = self.value();
            if std::mem::replace(&mut self.lambda, instance.criterion.lambda(value)) == self.lambda
                || control.stopped()
            {
                return value;
            }
        }
    }

    fn improve_units(&mut self, least_gain: f64) -> bool {
        let mut moved = false;
        for unit in 0..self.unit_cell.len() {
            for to in 0..self.slots() {
                if self.unit_gain(unit, to) <= least_gain {
                    continue;
                }
                if self.unit_may_move(unit, to) {
                    self.move_unit(unit, to);
                    moved = true;
                } else if let Some(other) = (0..self.unit_cell.len()).find(|&other| {
                    self.unit_cell[other] == to
                        && self.swap_gain(unit, other) > least_gain
                        && self.may_swap(unit, other)
                }) {
                    self.swap(unit, other);
                    moved = true;
                }
            }
        }
        moved
    }

    fn improve_classes(&mut self, least_gain: f64) -> bool {
        let mut held = vec![0; self.slots()];
        let fallback = self.emptiest();
        let mut moved = false;
        for class in 0..self.class_cell.len() {
            let to = self.best_cell(class, fallback, &mut held);
            if to != self.class_cell[class]
                && self.class_may_leave(class)
                && self.class_gain(class, to) > least_gain
            {
                self.move_class(class, to);
                moved = true;
            }
        }
        moved
    }
}

impl Annealer<'_, '_> {
    /// Metropolis's rule. Beyond ten times the temperature, the chance is not worth a random number.
    fn accepts(&mut self, gain: f64) -> bool {
        gain >= 0.0
            || (gain > -10.0 * self.temperature && self.random.unit() < (gain / self.temperature).exp())
    }

    fn try_class(&mut self, class: usize) {
        let state = &*self.state;
        let to = match self.random.pick(&state.space.units_of[class]) {
            Some(&unit) if self.random.below(8) > 0 => state.unit_cell[unit],
            _ => self.random.below(state.slots()),
        };
        if to != state.class_cell[class] && state.takes_parts(to) && state.class_may_leave(class) {
            let gain = state.class_gain(class, to);
            if self.accepts(gain) {
                self.state.move_class(class, to);
            }
        }
    }

    fn try_unit(&mut self, unit: usize) {
        let (state, space) = (&*self.state, self.state.space);
        let class = self.random.pick(&space.classes_of[unit]).copied();
        let to = match (self.random.below(4), class) {
            (0, _) => self.random.below(state.slots()),
            (1, Some(class)) => {
                let to = self.random.below(state.slots());
                return self.try_pair(unit, class, to);
            }
            (_, Some(class)) => state.class_cell[class],
            (_, None) => {
                state.unit_cell[self.random.pick(&space.partners[unit]).map_or(unit, |&other| other)]
            }
        };
        if to == state.unit_cell[unit] {
            return;
        }
        if state.unit_may_move(unit, to) {
            let gain = state.unit_gain(unit, to);
            if self.accepts(gain) {
                self.state.move_unit(unit, to);
            }
        } else if state.unit_fits(unit, to) {
            // Only the rule that cells need parts is in the way, so a part goes along.
            let from = state.unit_cell[unit];
            let only_part =
                (state.classes[from] == 1).then(|| state.class_cell.iter().position(|&cell| cell == from));
            if let Some(class) = only_part.flatten().or(class) {
                self.try_pair(unit, class, to);
            }
        } else {
            self.try_swap(unit, to);
        }
    }

    fn try_swap(&mut self, unit: usize, to: usize) {
        let state = &*self.state;
        let start = self.random.below(state.unit_cell.len());
        let Some(other) =
            (start..state.unit_cell.len()).chain(0..start).find(|&other| state.unit_cell[other] == to)
        else {
            return;
        };
        let gain = state.swap_gain(unit, other);
        if self.accepts(gain) && self.state.may_swap(unit, other) {
            self.state.swap(unit, other);
        }
    }

    /// Moves a machine and a part at once: the only way to open or close a cell that needs both.
    fn try_pair(&mut self, unit: usize, class: usize, to: usize) {
        let state = &mut *self.state;
        let from = state.unit_cell[unit];
        let home = state.class_cell[class];
        if to == from || to == home || !state.unit_fits(unit, to) {
            return;
        }
        let gain = state.unit_gain(unit, to);
        state.move_unit(unit, to);
        let gain = gain + state.class_gain(class, to);
        let whole =
            |cell: usize| (state.size[cell] == 0) == (state.classes[cell] == usize::from(cell == home));
        let allowed = !state.space.rules.needs_both || (whole(from) && whole(home));
        if allowed && self.accepts(gain) {
            self.state.move_class(class, to);
        } else {
            self.state.move_unit(unit, from);
        }
    }
}

//! The router's linear program, by the simplex method with generalised upper bounds (Dantzig and Van Slyke).
//!
//! Each part has a key path, which takes whatever share its splits do not. There are as many splits as full
//! stations, so only that small system is ever solved. A station may be overloaded at a penalty, which rises
//! until none is: so any paths will do for a start, and every stage has prices that give a bound.

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::{
    instance::RoutingInstance,
    pricer::{Column, Stop},
    working_basis::{NOISE, WorkingBasis},
};
use crate::model::{MachineId, PartId};

/// The row of every station without a limit.
pub(super) const UNLIMITED: u32 = 0;

/// How far below zero a share may be by rounding.
const SLIVER: f64 = 1e-9;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Closed,
    Spare,
    Full,
    Over,
}

/// A station's limit. Loads are in copies of its machine, prices in moves for each.
#[derive(Debug, Clone, Copy)]
pub(super) struct Row {
    machine: MachineId,
    state: State,
    pub copies: f64,
    limit: f64,
    /// If every part took its key path.
    keyed: f64,
    pub load: f64,
    price: f64,
    penalty: f64,
    /// The price that the router last knew of.
    reported: f64,
}

/// A share of a part that leaves its key path.
#[derive(Debug, Clone)]
pub(super) struct Split {
    pub part: PartId,
    pub path: Column<Vec<Stop>>,
    pub share: f64,
}

/// What stops a pivot.
enum Leaving {
    Split(usize),
    Key(PartId),
    Row(usize),
}

#[derive(Debug, Clone)]
pub(super) struct Basis<'a> {
    instance: &'a RoutingInstance,
    pub rows: Vec<Row>,
    /// Each part's key path, with the number of its stops.
    keys: IndexVec<PartId, Column<usize>>,
    stops: Vec<Stop>,
    pub splits: Vec<Split>,
    /// The full rows, in the working basis's order.
    full: Vec<usize>,
    working: WorkingBasis,
}

impl<'a> Basis<'a> {
    /// Limits are this much wider at most. A type that is exactly full then still has a station with room,
    /// and so prices no higher than they need be.
    pub const SLACK: f64 = 1e-9;

    pub fn new(instance: &'a RoutingInstance) -> Self {
        Self {
            instance,
            rows: vec![Row::new(MachineId::new(0))],
            keys: index_vec![Column::default(); instance.jobs.len()],
            stops: vec![Stop::default(); instance.stops()],
            splits: Vec::new(),
            full: Vec::new(),
            working: WorkingBasis::default(),
        }
    }

    /// Sets a station's limit, in a new row if it had none. Returns the row.
    pub fn limit(&mut self, row: u32, machine: MachineId, copies: f64) -> u32 {
        let mut index = row as usize;
        if row == UNLIMITED {
            index = self.rows.iter().position(|row| row.state == State::Closed).unwrap_or(self.rows.len());
            self.rows.resize(self.rows.len().max(index + 1), Row::new(machine));
            self.rows[index] = Row::new(machine);
        }
        let row = &mut self.rows[index];
        // Uneven slack keeps stations from filling up in the same pivot, which could cycle.
        let slack = Self::SLACK * (0.5 + (index as f64 * std::f64::consts::SQRT_2).fract() / 2.0);
        (row.copies, row.limit) = (copies, copies * (1.0 + slack));
        row.penalty = (2.0 * row.price).max(self.instance.throughput[machine] / 2.0);
        index as u32
    }

    pub fn close(&mut self, row: u32) {
        self.full.retain(|&other| other != row as usize);
        self.rows[row as usize] = Row { state: State::Closed, ..Row::new(MachineId::new(0)) };
    }

    pub fn price(&self, row: u32) -> f64 {
        self.rows[row as usize].price
    }

    /// The price of a station's whole limit.
    pub fn dual_term(&self, row: u32) -> f64 {
        let row = &self.rows[row as usize];
        if row.price > 0.0 { row.price * row.limit } else { 0.0 }
    }

    pub fn dual_total(&self) -> f64 {
        (0..self.rows.len() as u32).map(|row| self.dual_term(row)).sum()
    }

    /// The machines with a price that has changed since the last call.
    pub fn take_repriced(&mut self) -> impl Iterator<Item = MachineId> {
        let changed = self.rows.iter_mut().filter_map(|row| {
            (std::mem::replace(&mut row.reported, row.price) != row.price).then_some(row.machine)
        });
        changed.sorted_unstable().dedup()
    }

    pub fn key(&self, part: PartId) -> Column<&[Stop]> {
        let Column { route, changes, stops } = self.keys[part];
        Column { route, changes, stops: &self.stops[self.instance.jobs[part].stops.start..][..stops] }
    }

    pub fn set_key(&mut self, part: PartId, path: Column<&[Stop]>) {
        let first = self.instance.jobs[part].stops.start;
        for (stops, sign) in [(&self.stops[first..][..self.keys[part].stops], -1.0), (path.stops, 1.0)] {
            loads(self.instance, stops).for_each(|(row, load)| self.rows[row].keyed += sign * load);
        }
        self.stops[first..][..path.stops.len()].copy_from_slice(path.stops);
        self.keys[part] = Column { route: path.route, changes: path.changes, stops: path.stops.len() };
    }

    pub fn keep_splits(&mut self, keep: impl Fn(Column<&[Stop]>) -> bool) {
        self.splits.retain(|split| keep(split.path.view()));
    }

    pub fn key_share(&self, part: PartId) -> f64 {
        self.splits.iter().filter(|split| split.part == part).fold(1.0, |rest, split| rest - split.share)
    }

    /// What a part's key path costs in moves and for its load.
    pub fn paid(&self, part: PartId) -> f64 {
        let key = self.key(part);
        let charges = loads(self.instance, key.stops).map(|(row, load)| self.rows[row].price * load);
        key.changes as f64 * self.instance.jobs[part].volume + charges.sum::<f64>()
    }

    pub fn moves(&self) -> f64 {
        let keyed =
            self.keys.iter().zip(&self.instance.jobs).map(|(key, job)| key.changes as f64 * job.volume);
        keyed.sum::<f64>() + self.splits.iter().map(|split| split.share * self.detour(split)).sum::<f64>()
    }

    /// The moves that a split's path has more than the key path.
    fn detour(&self, split: &Split) -> f64 {
        (split.path.changes as f64 - self.keys[split.part].changes as f64)
            * self.instance.jobs[split.part].volume
    }

    /// The load that a split's path has more than the key path, by row. A row may come several times.
    fn column(&self, split: &Split) -> impl Iterator<Item = (usize, f64)> {
        let relieved = loads(self.instance, self.key(split.part).stops).map(|(row, load)| (row, -load));
        loads(self.instance, &split.path.stops).chain(relieved)
    }

    /// Raises the penalty of each overloaded station. Returns whether there was any.
    pub fn raise_penalties(&mut self) -> bool {
        let mut any = false;
        for row in self.rows.iter_mut().filter(|row| row.state == State::Over) {
            if row.load > row.limit * (1.0 + NOISE)
                && row.penalty < 1e18 * self.instance.throughput[row.machine]
            {
                (row.penalty, any) = (4.0 * row.penalty, true);
            }
        }
        if any {
            self.restore();
        }
        any
    }

    /// Brings a cheaper path into the basis.
    pub fn enter(&mut self, part: PartId, path: Column<Vec<Stop>>) {
        let entering = Split { part, path, share: 0.0 };
        let mut rates = vec![0.0; self.rows.len()];
        self.column(&entering).for_each(|(row, load)| rates[row] += load);
        if self.pivot(rates, None, Some(entering)) {
            self.restore();
        }
    }

    /// Works out shares, loads and prices, first giving up any split that new limits leave no room for.
    /// Ends with each price between nothing and its penalty.
    pub fn restore(&mut self) {
        for _ in 0..100 * self.rows.len() {
            while !(self.factor() && self.find_shares()) {}
            self.find_prices();
            let is_out_of_range = |&row: &usize| {
                let Row { price, penalty, .. } = self.rows[row];
                (-price).max(price - penalty) > 1e-10 * penalty
            };
            let Some(row) = self.full.iter().copied().find(is_out_of_range) else { break };
            let state = if self.rows[row].price < 0.0 { State::Spare } else { State::Over };
            self.pivot(vec![0.0; self.rows.len()], Some((row, state)), None);
        }
        self.rows.iter_mut().for_each(|row| row.price = row.price.max(0.0));
    }

    /// Takes the slack out of the limits, so that shares come out as round as they are. Ends all pivoting.
    pub fn remove_slack(&mut self) {
        let room = self.full.iter().map(|&row| self.rows[row].copies - self.rows[row].keyed).collect();
        let shares = self.working.solve(room);
        // An ill-conditioned working basis could blow the slack up into a real change.
        if shares
            .iter()
            .zip(&self.splits)
            .all(|(share, split)| (share - split.share).abs() < 1e-5 && *share > -SLIVER)
        {
            self.splits.iter_mut().zip(shares).for_each(|(split, share)| split.share = share);
        }
        self.find_loads();
    }

    /// Returns false if it had to drop splits or full rows, and must be called again.
    fn factor(&mut self) -> bool {
        let (rows, columns) = (self.full.len(), self.splits.len());
        let mut place = vec![usize::MAX; self.rows.len()];
        self.full.iter().enumerate().for_each(|(index, &row)| place[row] = index);
        let mut entries = vec![0.0; rows * columns];
        for (column, split) in self.splits.iter().enumerate() {
            for (row, load) in self.column(split).filter(|entry| place[entry.0] < rows) {
                entries[place[row] * columns + column] += load;
            }
        }
        let Err(surplus) = self.working.factor(rows, columns, entries) else { return true };
        surplus.columns.into_iter().rev().for_each(|column| _ = self.splits.remove(column));
        surplus.rows.into_iter().rev().for_each(|row| self.rows[self.full.remove(row)].state = State::Spare);
        false
    }

    /// Returns false if some were negative, in which case the basis has shrunk.
    fn find_shares(&mut self) -> bool {
        let room = self.full.iter().map(|&row| self.rows[row].limit - self.rows[row].keyed).collect();
        self.splits.iter_mut().zip(self.working.solve(room)).for_each(|(split, share)| split.share = share);
        let before = self.splits.len();
        self.splits.retain(|split| split.share >= -SLIVER);
        let overdrawn =
            self.splits.iter().map(|split| split.part).filter(|&part| self.key_share(part) < -SLIVER);
        overdrawn.collect_vec().into_iter().for_each(|part| self.promote(part));
        if self.splits.len() == before {
            self.find_loads();
        }
        self.splits.len() == before
    }

    /// Makes a part's largest split its key path.
    fn promote(&mut self, part: PartId) {
        let own = self.splits.iter().positions(|split| split.part == part);
        if let Some(largest) = own.max_by(|&a, &b| self.splits[a].share.total_cmp(&self.splits[b].share)) {
            let split = self.splits.remove(largest);
            self.set_key(part, split.path.view());
        }
    }

    pub fn find_loads(&mut self) {
        let mut loads = self.rows.iter().map(|row| row.keyed).collect_vec();
        for split in &self.splits {
            self.column(split).for_each(|(row, load)| loads[row] += split.share * load);
        }
        for (row, load) in self.rows.iter_mut().zip(loads) {
            row.load = load;
            match row.state {
                State::Spare if load > row.limit + NOISE => row.state = State::Over,
                State::Over if load < row.limit - NOISE => row.state = State::Spare,
                _ => {}
            }
        }
    }

    /// The prices at which each split costs as much as its key path.
    fn find_prices(&mut self) {
        for row in &mut self.rows {
            row.price = if row.state == State::Over { row.penalty } else { 0.0 };
        }
        let saving = |split: &Split| {
            self.column(split)
                .fold(-self.detour(split), |saving, (row, load)| saving - self.rows[row].price * load)
        };
        let prices = self.working.solve_transposed(self.splits.iter().map(saving).collect());
        self.full.iter().zip(prices).for_each(|(&row, price)| self.rows[row].price = price);
    }

    /// Lets a path in, whose loads are `rates`, or lets a full row go, as far as the rest of the basis allows.
    /// Returns whether the working basis has changed.
    fn pivot(
        &mut self,
        mut rates: Vec<f64>,
        released: Option<(usize, State)>,
        entering: Option<Split>,
    ) -> bool {
        let wanted = |&row: &usize| match released {
            Some((own, State::Over)) if own == row => 1.0,
            Some((own, _)) if own == row => -1.0,
            _ => -rates[row],
        };
        let shifts = self.working.solve(self.full.iter().map(wanted).collect());
        let moving = || self.splits.iter().zip(&shifts).filter(|entry| *entry.1 != 0.0);
        for (split, shift) in moving() {
            self.column(split).for_each(|(row, load)| rates[row] += shift * load);
        }
        let entering_part = entering.as_ref().map(|split| split.part);
        let keys = entering_part.into_iter().chain(moving().map(|entry| entry.0.part)).map(|part| {
            let own = moving().filter(|entry| entry.0.part == part).map(|entry| entry.1);
            let rate = own.sum::<f64>() + f64::from(entering_part == Some(part));
            (self.key_share(part), rate, Leaving::Key(part))
        });
        let splits =
            (0..shifts.len()).map(|index| (self.splits[index].share, -shifts[index], Leaving::Split(index)));
        let rows =
            self.rows.iter().zip(&rates).enumerate().filter_map(|(index, (row, &rate))| match row.state {
                State::Spare => Some((row.limit - row.load, rate, Leaving::Row(index))),
                State::Over => Some((row.load - row.limit, -rate, Leaving::Row(index))),
                State::Closed | State::Full => None,
            });
        let limits = keys.chain(splits).chain(rows).filter(|limit| limit.1 > 10.0 * NOISE);
        let first =
            limits.map(|(room, rate, what)| (room.max(0.0) / rate, what)).min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((row, state)) = released {
            self.full.retain(|&other| other != row);
            self.rows[row].state = state;
        }
        let Some((step, leaving)) = first else { return true };
        self.splits.iter_mut().zip(shifts).for_each(|(split, shift)| split.share += step * shift);
        // Most often a whole part changes its path, and no price changes.
        let is_whole = matches!(leaving, Leaving::Key(part)
            if entering_part == Some(part) && self.splits.iter().all(|split| split.part != part));
        self.splits.extend(entering.map(|split| Split { share: step, ..split }));
        match leaving {
            Leaving::Split(index) => _ = self.splits.remove(index),
            Leaving::Key(part) => self.promote(part),
            Leaving::Row(row) => {
                self.rows[row].state = State::Full;
                self.full.push(row);
            }
        }
        self.rows.iter_mut().zip(rates).for_each(|(row, rate)| row.load += step * rate);
        !is_whole
    }
}

impl Row {
    fn new(machine: MachineId) -> Self {
        let (state, copies, limit) = (State::Spare, f64::INFINITY, f64::INFINITY);
        Self { machine, state, copies, limit, keyed: 0.0, load: 0.0, price: 0.0, penalty: 0.0, reported: 0.0 }
    }
}

fn loads(instance: &RoutingInstance, stops: &[Stop]) -> impl Iterator<Item = (usize, f64)> {
    stops.iter().map(|stop| (stop.site.row as usize, instance.tasks[stop.task as usize].load))
}

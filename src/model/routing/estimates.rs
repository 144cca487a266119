//! What one copy more or fewer would do in each cell, judged at the present prices. It is a guide for a
//! search, and no bound: it looks at one step at a time.

use std::ops::Range;

use ndarray::Array2;

use super::{Router, Stop, basis::UNLIMITED};
use crate::model::{MachineId, PartId};

/// All in moves.
#[derive(Debug)]
pub(crate) struct MoveEstimates {
    /// By machine and cell.
    gain: Array2<f64>,
    /// For each station: by the cell that the copy goes to, and last for going nowhere.
    loss: Array2<f64>,
    /// For each station, by machine: the volume that goes between it and that machine in other cells.
    pull: Array2<f64>,
    /// By machine and cell, the station.
    station: Array2<usize>,
}

impl MoveEstimates {
    pub fn gain(&self, machine: MachineId, cell: usize) -> f64 {
        self.gain[[machine.index(), cell]]
    }

    /// The part of what an `other` machine would gain in a cell that it owes to this one.
    pub fn pull(&self, machine: MachineId, cell: usize, other: MachineId) -> f64 {
        self.pull[[self.station[[machine.index(), cell]], other.index()]]
    }

    /// From taking a copy out of a cell that has one. Its parts can follow it `to` another.
    pub fn loss(&self, machine: MachineId, from: usize, to: Option<usize>) -> f64 {
        self.loss[[self.station[[machine.index(), from]], to.unwrap_or(self.gain.ncols())]]
    }
}

/// For each step of a route and each cell, a cost. Kept from part to part, to save allocations.
#[derive(Default)]
struct Tables {
    cells: usize,
    /// Of doing the step there.
    charge: Vec<f64>,
    /// Of all other steps and all moves, if the step is done there.
    rest: Vec<f64>,
    carried: Vec<f64>,
}

impl Router<'_> {
    /// After solving.
    pub fn estimates(&self, cells: usize) -> MoveEstimates {
        let instance = self.instance;
        let shape = (instance.users.len(), cells);
        let stations =
            || self.sites.iter_enumerated().flat_map(|(id, sites)| sites.iter().map(move |site| (id, site)));
        let loss = Array2::zeros((stations().count(), cells + 1));
        let pull = Array2::zeros((loss.nrows(), shape.0));
        let mut estimates =
            MoveEstimates { gain: Array2::zeros(shape), loss, pull, station: Array2::zeros(shape) };
        for (row, (machine, site)) in stations().enumerate() {
            estimates.station[[machine.index(), site.cell as usize]] = row;
        }
        let (mut tables, mut drawn) = (Tables { cells, ..Tables::default() }, Array2::zeros(shape));
        instance.jobs.indices().for_each(|part| self.add_part(part, &mut tables, &mut estimates, &mut drawn));
        // One copy cannot take all the work that it would draw.
        estimates.gain.zip_mut_with(&drawn, |gain, &load| *gain /= load.max(1.0).sqrt());
        for ((machine, site), mut loss) in stations().zip(estimates.loss.rows_mut()) {
            let (row, price) = (&self.basis.rows[site.row as usize], self.basis.price(site.row));
            let shed =
                if site.row == UNLIMITED { 1.0 } else { (row.load - row.copies + 1.0) / row.load.max(1e-12) };
            loss.mapv_inplace(|loss| price + if shed > 0.0 { shed * shed * loss } else { 0.0 });
            estimates.gain[[machine.index(), site.cell as usize]] = price;
        }
        estimates
    }

    fn add_part(
        &self,
        part: PartId,
        tables: &mut Tables,
        estimates: &mut MoveEstimates,
        drawn: &mut Array2<f64>,
    ) {
        let (instance, cells) = (self.instance, tables.cells);
        let (key, paid) = (self.basis.key(part), self.basis.paid(part));
        for pair in key.stops.windows(2).filter(|pair| pair[0].site.cell != pair[1].site.cell) {
            let machine = |stop: Stop| instance.tasks[stop.task as usize].machine.index();
            for (one, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                let station = estimates.station[[machine(one), one.site.cell as usize]];
                estimates.pull[[station, machine(other)]] += instance.jobs[part].volume;
            }
        }
        let others = instance.routes(part).enumerate().filter(|route| route.0 != key.route);
        let mut by_another_route = f64::INFINITY;
        for (route, steps) in others.chain(instance.routes(part).enumerate().nth(key.route)) {
            let cost = tables.fill(self, part, steps);
            by_another_route = by_another_route.min(if route == key.route { f64::INFINITY } else { cost });
            for (index, (step, rest)) in steps.iter().zip(tables.rest.chunks(cells)).enumerate() {
                let own = key.stops.get(index).filter(|_| route == key.route);
                let mut escape = by_another_route;
                for (id, task) in step.clone().zip(&instance.tasks[step.clone()]) {
                    for (cell, rest) in rest.iter().enumerate().filter(|entry| *entry.1 < paid) {
                        estimates.gain[[task.machine.index(), cell]] += paid - rest;
                        drawn[[task.machine.index(), cell]] += task.load;
                    }
                    let stops = self.sites[task.machine].iter().map(|&site| Stop { task: id as u32, site });
                    for Stop { site, .. } in stops.filter(|stop| Some(stop) != own) {
                        escape =
                            lesser(escape, rest[site.cell as usize] + self.basis.price(site.row) * task.load);
                    }
                }
                if let Some(own) = own.filter(|_| escape > paid) {
                    let at = [instance.tasks[own.task as usize].machine.index(), own.site.cell as usize];
                    let mut loss = estimates.loss.row_mut(estimates.station[at]);
                    for (loss, &rest) in loss.iter_mut().zip(rest.iter().chain([&f64::INFINITY])) {
                        *loss += (lesser(escape, rest) - paid).max(0.0);
                    }
                }
            }
        }
    }
}

impl Tables {
    /// Returns the route's cheapest cost.
    fn fill(&mut self, router: &Router, part: PartId, steps: &[Range<usize>]) -> f64 {
        let (instance, cells) = (router.instance, self.cells);
        let job = &instance.jobs[part];
        self.charge.clear();
        self.charge.resize(steps.len() * cells, f64::INFINITY);
        for (charges, step) in self.charge.chunks_mut(cells).zip(steps) {
            for task in &instance.tasks[step.clone()] {
                for site in &router.sites[task.machine] {
                    let charge = &mut charges[site.cell as usize];
                    *charge = charge.min(router.basis.price(site.row) * task.load);
                }
            }
        }
        self.rest.clear();
        self.rest.resize(self.charge.len(), 0.0);
        self.sweep(0..steps.len(), job.volume, job.ordered);
        self.sweep((0..steps.len()).rev(), job.volume, job.ordered);
        let cost = self.charge.iter().zip(&self.rest).take(cells).map(|(charge, rest)| charge + rest);
        cost.reduce(f64::min).unwrap_or(0.0)
    }

    /// Adds to `rest` the cost of the steps that come before in this order.
    fn sweep(&mut self, order: impl Iterator<Item = usize>, volume: f64, ordered: bool) {
        self.carried.clear();
        self.carried.resize(self.cells, 0.0);
        for step in order {
            let charges = &self.charge[step * self.cells..][..self.cells];
            let rests = &mut self.rest[step * self.cells..][..self.cells];
            rests.iter_mut().zip(&self.carried).for_each(|(rest, carried)| *rest += carried);
            if ordered {
                self.carried.iter_mut().zip(charges).for_each(|(carried, charge)| *carried += charge);
                let by_a_move = least(&self.carried) + volume;
                self.carried.iter_mut().for_each(|carried| *carried = lesser(*carried, by_a_move));
            } else {
                let elsewhere = least(charges) + volume;
                self.carried
                    .iter_mut()
                    .zip(charges)
                    .for_each(|(carried, &charge)| *carried += lesser(charge, elsewhere));
            }
        }
    }
}

fn least(costs: &[f64]) -> f64 {
    costs.iter().fold(f64::INFINITY, |least, &cost| lesser(least, cost))
}

/// Faster than `f64::min`, as there is no NaN to look out for.
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

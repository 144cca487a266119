//! The bound of `relaxation`, for copies with limits: besides a toll for each step on a machine still for sale,
//! parts pay a rent for the load they put on any station, and the buyer collects both.

use ndarray::Array2;

use super::{
    buyer::{Lot, collect},
    market::Offer,
};
use crate::{
    methods::{
        Control,
        placing::{ExtraBound, Node, NodeBound, Placement, PlacementRules},
    },
    model::{
        CellId,
        routing::{PathPricer, RoutingInstance, Site, Sites, Stop, Task},
    },
};

/// Subgradient steps at the root, at most, and at every other node.
const ROOT_STEPS: usize = 1500;
const NODE_STEPS: usize = 10;

#[derive(Clone)]
pub(super) struct Tolls<'a> {
    instance: &'a RoutingInstance,
    /// By task and cell.
    tolls: Array2<f64>,
    /// By machine and cell, for a whole copy's load.
    rents: Array2<f64>,
    is_warm: bool,
}

/// One node's question.
struct Stall<'a> {
    /// The copies that cost nothing more.
    held: Placement,
    sites: Sites,
    lots: Vec<Lot>,
    room: Vec<usize>,
    money: f64,
    pricer: PathPricer,
    control: &'a Control,
}

/// How the parts' choices and the buyer's differ, in the shapes of the tolls and the rents.
struct Slopes {
    tolls: Array2<f64>,
    rents: Array2<f64>,
}

impl<'a> Tolls<'a> {
    /// `None` if the tolls would take too long to help, or the cells are not given.
    pub fn new(instance: &'a RoutingInstance, rules: &PlacementRules) -> Option<Self> {
        (rules.existing.is_some() && instance.tasks.len() * rules.cells() <= 400_000).then(|| Self {
            instance,
            tolls: Array2::zeros((instance.tasks.len(), rules.cells())),
            rents: Array2::zeros((instance.users.len(), rules.cells())),
            is_warm: false,
        })
    }

    fn bound(&self, stall: &mut Stall) -> (f64, Slopes) {
        let instance = self.instance;
        let mut slopes =
            Slopes { tolls: Array2::zeros(self.tolls.dim()), rents: Array2::zeros(self.rents.dim()) };
        let mut bound = 0.0;
        let Stall { held, sites, lots, pricer, .. } = stall;
        let toll = |stop: Stop, task: &Task| {
            let cell = stop.site.cell as usize;
            self.rents[[task.machine.index(), cell]] * task.load
                + f64::from(stop.site.row) * self.tolls[[stop.task as usize, cell]]
        };
        for part in instance.jobs.indices() {
            bound += pricer.cost(instance, sites, part, toll);
            for Stop { task, site } in pricer.stops_backwards() {
                let (task, cell) = (task as usize, site.cell as usize);
                slopes.tolls[[task, cell]] += f64::from(site.row);
                slopes.rents[[instance.tasks[task].machine.index(), cell]] += instance.tasks[task].load;
            }
        }
        let mut income = Array2::<f64>::zeros(self.rents.dim());
        for (task, tolls) in instance.tasks.iter().zip(self.tolls.rows()) {
            income.row_mut(task.machine.index()).zip_mut_with(&tolls, |income, toll| *income += toll);
        }
        // Only a cell's first copy of a machine earns the tolls.
        lots.sort_by_key(|lot| (lot.offer.cell, lot.offer.machine));
        for same in lots.chunk_by_mut(|a, b| a.offer == b.offer) {
            let at = at(same[0].offer);
            same.iter_mut().for_each(|lot| (lot.income, lot.share) = (self.rents[at], 0.0));
            same[0].income += if held.at(same[0].offer.machine, at[1]) == 0 { income[at] } else { 0.0 };
        }
        bound -= collect(lots, |offer| stall.room[offer.cell.index()], stall.money);
        let mut opened = Array2::<f64>::zeros(self.rents.dim());
        for lot in lots.iter() {
            slopes.rents[at(lot.offer)] -= lot.share;
            if held.at(lot.offer.machine, lot.offer.cell.index()) == 0 {
                opened[at(lot.offer)] = opened[at(lot.offer)].max(lot.share);
            }
        }
        for (task, mut slopes) in instance.tasks.iter().zip(slopes.tolls.rows_mut()) {
            slopes -= &opened.row(task.machine.index());
        }
        for (machine, sites) in sites.iter_enumerated() {
            for cell in sites.iter().map(|site| site.cell as usize) {
                let (at, copies) =
                    ([machine.index(), cell], f64::from(held.at(machine, cell)) * (1.0 + 1e-9));
                bound -= self.rents[at] * copies;
                slopes.rents[at] -= copies;
            }
        }
        (bound, slopes)
    }

    /// Moves tolls and rents so as to gain about `rise`. Returns false if none would move.
    fn step(&mut self, mut slopes: Slopes, rise: f64) -> bool {
        let instance = self.instance;
        let volumes = instance.jobs.indices().flat_map(|part| {
            instance.routes(part).flatten().flat_map(Clone::clone).map(move |_| instance.jobs[part].volume)
        });
        let mut length = 0.0;
        let mut scale =
            |prices: &Array2<f64>, slopes: &mut Array2<f64>, weights: &mut dyn Iterator<Item = f64>| {
                for ((prices, mut slopes), weight) in
                    prices.rows().into_iter().zip(slopes.rows_mut()).zip(weights)
                {
                    slopes.zip_mut_with(&prices, |slope, &price| {
                        length += if *slope > 0.0 || price > 0.0 { weight * *slope * *slope } else { 0.0 };
                        *slope *= weight;
                    });
                }
            };
        scale(&self.tolls, &mut slopes.tolls, &mut { volumes });
        scale(&self.rents, &mut slopes.rents, &mut instance.throughput.iter().copied());
        let moves = length > 1e-12 * rise;
        for (prices, slopes) in
            [(&mut self.tolls, slopes.tolls), (&mut self.rents, slopes.rents)].into_iter().filter(|_| moves)
        {
            prices.zip_mut_with(&slopes, |price, slope| *price = (*price + rise / length * slope).max(0.0));
        }
        moves
    }
}

impl ExtraBound for Tolls<'_> {
    fn bound_node(
        &mut self,
        rules: &PlacementRules,
        node: &Node,
        widest: &Placement,
        enough: f64,
        control: &Control,
    ) -> NodeBound {
        let mut stall = Stall::new(rules, node, widest, control);
        let (mut bound, mut slopes) = self.bound(&mut stall);
        let (mut best, mut pace, mut stalled) = (bound, 1.5, 0);
        let is_warm = std::mem::replace(&mut self.is_warm, true);
        for _ in 0..if is_warm { NODE_STEPS } else { ROOT_STEPS } {
            if bound >= enough
                || pace < 0.01
                || stall.control.stopped()
                || !self.step(slopes, pace * (1.03 * enough - bound))
            {
                break;
            }
            (bound, slopes) = self.bound(&mut stall);
            (best, stalled) = (best.max(bound), if bound > best { 0 } else { stalled + 1 });
            if is_warm {
                pace *= 0.85;
            } else if stalled == 20 {
                (pace, stalled) = (pace / 2.0, 0);
            }
        }
        // The best lot of each offer says what one more copy there would do.
        stall.lots.sort_by(|a, b| a.offer.cmp(&b.offer).then(b.margin.total_cmp(&a.margin)));
        stall.lots.dedup_by_key(|lot| lot.offer);
        let place = |lot: &Lot| (lot.offer.machine, lot.offer.cell.index());
        let is_next = |lot: &&Lot| {
            stall.held.at(place(lot).0, place(lot).1) == node.granted.at(place(lot).0, place(lot).1)
        };
        let (open, hopeless): (Vec<&Lot>, _) =
            stall.lots.iter().filter(is_next).partition(|lot| bound - lot.margin < enough);
        NodeBound {
            bound: best,
            branch: open
                .into_iter()
                .filter(|lot| lot.income > 0.0)
                .max_by(|a, b| a.margin.total_cmp(&b.margin))
                .map(place),
            hopeless: hopeless.into_iter().map(place).collect(),
        }
    }
}

impl<'a> Stall<'a> {
    /// Copies that stand today count as held even if they may yet be moved away, and any other costs the least
    /// that it could. A site's row is 1 where its machine is still for sale.
    fn new(rules: &PlacementRules, node: &Node, widest: &Placement, control: &'a Control) -> Self {
        let (mut held, mut lots, mut sites) = (node.granted.clone(), Vec::new(), Sites::new());
        let mut money = rules.budget - node.least_cost(rules);
        for machine in widest.machines() {
            let price = rules.prices[machine].min(rules.relocation());
            money += if price.is_finite() { price * node.paid_for(rules, machine) as f64 } else { 0.0 };
            for cell in widest.hosts(machine) {
                let stood =
                    rules.existing.as_ref().map_or(0, |existing| existing.placement.at(machine, cell));
                held.set(machine, cell, held.at(machine, cell).max(stood.min(widest.at(machine, cell))));
                let lot = Lot::new(Offer { machine, cell: CellId::new(cell) }, price);
                let more = usize::from(widest.at(machine, cell) - held.at(machine, cell));
                lots.extend(std::iter::repeat_n(lot, more));
            }
            let site = |cell: usize| Site { cell: cell as u32, row: u32::from(held.at(machine, cell) == 0) };
            sites.push(widest.hosts(machine).map(site).collect());
        }
        let room = rules.most.iter().zip(node.granted.sizes()).map(|(most, size)| most - size).collect();
        Self { held, sites, lots, room, money, pricer: PathPricer::new(rules.cells()), control }
    }
}

fn at(offer: Offer) -> [usize; 2] {
    [offer.machine.index(), offer.cell.index()]
}

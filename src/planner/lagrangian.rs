//! The bound of `relaxation`, for copies with limits: besides a toll for each step on a machine still for sale,
//! parts pay a rent for the load they put on any station, and the buyer collects both.

use ndarray::Array2;

use super::{
    knapsack::{KnapsackItem, collect},
    problem::Offer,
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
pub(super) struct LagrangianBound<'a> {
    instance: &'a RoutingInstance,
    /// By task and cell.
    tolls: Array2<f64>,
    /// By machine and cell, for a whole copy's load.
    rents: Array2<f64>,
    is_warm: bool,
}

/// One node's question.
struct Subproblem<'a> {
    /// The copies that cost nothing more.
    held: Placement,
    sites: Sites,
    items: Vec<KnapsackItem>,
    room: Vec<usize>,
    money: f64,
    pricer: PathPricer,
    control: &'a Control,
}

/// How the parts' candidates and the buyer's differ, in the shapes of the tolls and the rents.
struct Slopes {
    tolls: Array2<f64>,
    rents: Array2<f64>,
}

impl<'a> LagrangianBound<'a> {
    /// `None` if the tolls would take too long to help, or the cells are not given.
    pub fn new(instance: &'a RoutingInstance, rules: &PlacementRules) -> Option<Self> {
        (rules.existing.is_some() && instance.tasks.len() * rules.cells() <= 400_000).then(|| Self {
            instance,
            tolls: Array2::zeros((instance.tasks.len(), rules.cells())),
            rents: Array2::zeros((instance.users.len(), rules.cells())),
            is_warm: false,
        })
    }

    fn bound(&self, subproblem: &mut Subproblem) -> (f64, Slopes) {
        let instance = self.instance;
        let mut slopes =
            Slopes { tolls: Array2::zeros(self.tolls.dim()), rents: Array2::zeros(self.rents.dim()) };
        let mut bound = 0.0;
        let Subproblem { held, sites, items, pricer, .. } = subproblem;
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
        items.sort_by_key(|item| (item.offer.cell, item.offer.machine));
        for same in items.chunk_by_mut(|a, b| a.offer == b.offer) {
            let at = at(same[0].offer);
            same.iter_mut().for_each(|item| (item.income, item.share) = (self.rents[at], 0.0));
            same[0].income += if held.at(same[0].offer.machine, at[1]) == 0 { income[at] } else { 0.0 };
        }
        bound -= collect(items, |offer| subproblem.room[offer.cell.index()], subproblem.money);
        let mut opened = Array2::<f64>::zeros(self.rents.dim());
        for item in items.iter() {
            slopes.rents[at(item.offer)] -= item.share;
            if held.at(item.offer.machine, item.offer.cell.index()) == 0 {
                opened[at(item.offer)] = opened[at(item.offer)].max(item.share);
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

impl ExtraBound for LagrangianBound<'_> {
    fn bound_node(
        &mut self,
        rules: &PlacementRules,
        node: &Node,
        widest: &Placement,
        enough: f64,
        control: &Control,
    ) -> NodeBound {
        let mut subproblem = Subproblem::new(rules, node, widest, control);
        let (mut bound, mut slopes) = self.bound(&mut subproblem);
        let (mut best, mut pace, mut stalled) = (bound, 1.5, 0);
        let is_warm = std::mem::replace(&mut self.is_warm, true);
        for _ in 0..if is_warm { NODE_STEPS } else { ROOT_STEPS } {
            if bound >= enough
                || pace < 0.01
                || subproblem.control.stopped()
                || !self.step(slopes, pace * (1.03 * enough - bound))
            {
                break;
            }
            (bound, slopes) = self.bound(&mut subproblem);
            (best, stalled) = (best.max(bound), if bound > best { 0 } else { stalled + 1 });
            if is_warm {
                pace *= 0.85;
            } else if stalled == 20 {
                (pace, stalled) = (pace / 2.0, 0);
            }
        }
        // The best item of each offer says what one more copy there would do.
        subproblem.items.sort_by(|a, b| a.offer.cmp(&b.offer).then(b.margin.total_cmp(&a.margin)));
        subproblem.items.dedup_by_key(|item| item.offer);
        let place = |item: &KnapsackItem| (item.offer.machine, item.offer.cell.index());
        let is_next = |item: &&KnapsackItem| {
            subproblem.held.at(place(item).0, place(item).1) == node.granted.at(place(item).0, place(item).1)
        };
        let (open, hopeless): (Vec<&KnapsackItem>, _) =
            subproblem.items.iter().filter(is_next).partition(|item| bound - item.margin < enough);
        NodeBound {
            bound: best,
            branch: open
                .into_iter()
                .filter(|item| item.income > 0.0)
                .max_by(|a, b| a.margin.total_cmp(&b.margin))
                .map(place),
            hopeless: hopeless.into_iter().map(place).collect(),
        }
    }
}

impl<'a> Subproblem<'a> {
    /// Copies that stand today count as held even if they may yet be moved away, and any other costs the least
    /// that it could. A site's row is 1 where its machine is still for sale.
    fn new(rules: &PlacementRules, node: &Node, widest: &Placement, control: &'a Control) -> Self {
        let (mut held, mut items, mut sites) = (node.granted.clone(), Vec::new(), Sites::new());
        let mut money = rules.budget - node.least_cost(rules);
        for machine in widest.machines() {
            let price = rules.prices[machine].min(rules.relocation());
            money += if price.is_finite() { price * node.paid_for(rules, machine) as f64 } else { 0.0 };
            for cell in widest.hosts(machine) {
                let stood =
                    rules.existing.as_ref().map_or(0, |existing| existing.placement.at(machine, cell));
                held.set(machine, cell, held.at(machine, cell).max(stood.min(widest.at(machine, cell))));
                let item = KnapsackItem::new(Offer { machine, cell: CellId::new(cell) }, price);
                let more = usize::from(widest.at(machine, cell) - held.at(machine, cell));
                items.extend(std::iter::repeat_n(item, more));
            }
            let site = |cell: usize| Site { cell: cell as u32, row: u32::from(held.at(machine, cell) == 0) };
            sites.push(widest.hosts(machine).map(site).collect());
        }
        let room = rules.most.iter().zip(node.granted.sizes()).map(|(most, size)| most - size).collect();
        Self { held, sites, items, room, money, pricer: PathPricer::new(rules.cells()), control }
    }
}

fn at(offer: Offer) -> [usize; 2] {
    [offer.machine.index(), offer.cell.index()]
}

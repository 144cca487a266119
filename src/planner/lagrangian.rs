//! The bound of `relaxation`, for copies with limits. A second family of multipliers relaxes the limit on each
//! station's load, and the knapsack collects both.

use std::sync::Arc;

use ndarray::{Array2, Zip};

use super::{
    knapsack::{self, KnapsackItem},
    problem::Offer,
    subgradient::{Dual, Schedule, ascend},
};
use crate::{
    methods::{
        Control,
        placing::{ExtraBound, NodeBound, OpenNode, Placement, PlacementRules},
    },
    model::{
        CellId,
        routing::{PathPricer, RoutingInstance, Site, Sites, Stop, Task},
    },
};

/// The root's multipliers serve the whole tree, but a step costs several of the plain planner's.
const ROOT: Schedule = Schedule::Root { steps: 1500, patience: 20 };
const NODE: Schedule = Schedule::Node { steps: 10 };
/// With more, the root alone would outlast a usual time limit.
const MOST_MULTIPLIERS: usize = 400_000;

/// A number for each constraint that is relaxed: its multiplier, its slope or its scale.
#[derive(Clone)]
struct Multipliers {
    /// By task and cell, for the use of a machine that is still for sale.
    usage: Array2<f64>,
    /// By machine and cell, for a whole copy's load.
    load: Array2<f64>,
}

#[derive(Clone)]
pub(super) struct LagrangianBound<'a> {
    instance: &'a RoutingInstance,
    prices: Multipliers,
    scales: Arc<Multipliers>,
    schedule: Schedule,
}

impl<'a> LagrangianBound<'a> {
    /// `None` if it would take too long to help, or the cells are not given.
    pub fn new(instance: &'a RoutingInstance, rules: &PlacementRules) -> Option<Self> {
        let (tasks, cells) = (instance.tasks.len(), rules.cells());
        (rules.existing.is_some() && tasks * cells <= MOST_MULTIPLIERS).then(|| {
            let tasks_of = |part| instance.routes(part).flatten().flat_map(Clone::clone);
            let volumes =
                instance.jobs.iter_enumerated().flat_map(|(part, job)| tasks_of(part).map(|_| job.volume));
            let by_row = |rows: &[f64]| Array2::from_shape_fn((rows.len(), cells), |(row, _)| rows[row]);
            let scales = Multipliers {
                usage: by_row(&volumes.collect::<Vec<_>>()),
                load: by_row(&instance.throughput.raw),
            };
            let prices = Multipliers { usage: &scales.usage * 0.0, load: &scales.load * 0.0 };
            Self { instance, prices, scales: Arc::new(scales), schedule: ROOT }
        })
    }
}

impl ExtraBound for LagrangianBound<'_> {
    fn bound_node(&mut self, open @ OpenNode { node, enough, .. }: OpenNode, control: &Control) -> NodeBound {
        let schedule = std::mem::replace(&mut self.schedule, NODE);
        let mut subproblem = Subproblem::new(self, open);
        let (last, bound) = ascend(&mut subproblem, schedule, control);
        let Subproblem { mut items, held, .. } = subproblem;
        // The best item of each offer says what one more copy there would do.
        items.sort_by(|a, b| a.offer.cmp(&b.offer).then(b.margin.total_cmp(&a.margin)));
        items.dedup_by_key(|item| item.offer);
        let place = |item: KnapsackItem| (item.offer.machine, item.offer.cell.index());
        let is_next = |(machine, cell)| held.at(machine, cell) == node.granted.at(machine, cell);
        let (open, hopeless): (Vec<_>, Vec<_>) = items
            .into_iter()
            .filter(|&item| is_next(place(item)))
            .partition(|item| last - item.margin < enough);
        let branch =
            open.into_iter().filter(|item| item.income > 0.0).max_by(|a, b| a.margin.total_cmp(&b.margin));
        NodeBound { bound, branch: branch.map(place), hopeless: hopeless.into_iter().map(place).collect() }
    }
}

/// The relaxation of one node.
struct Subproblem<'a> {
    instance: &'a RoutingInstance,
    prices: &'a mut Multipliers,
    slopes: Multipliers,
    scales: &'a Multipliers,
    /// The copies that cost nothing more.
    held: Placement,
    /// A site's row is 1 where its machine is still for sale.
    sites: Sites,
    items: Vec<KnapsackItem>,
    room: Vec<usize>,
    money: f64,
    enough: f64,
    pricer: PathPricer,
}

impl<'a> Subproblem<'a> {
    /// Copies that stand today count as held even if they may yet be moved away, and any other costs the least
    /// that it could.
    fn new(
        LagrangianBound { instance, prices, scales, .. }: &'a mut LagrangianBound,
        open: OpenNode,
    ) -> Self {
        let OpenNode { rules, node, widest, enough } = open;
        let (mut held, mut items, mut sites) = (node.granted.clone(), Vec::new(), Sites::new());
        let mut money = rules.budget - node.least_cost(rules);
        for machine in widest.machines() {
            let price = rules.prices[machine].min(rules.relocation());
            money += if price.is_finite() { price * node.paid_for(rules, machine) as f64 } else { 0.0 };
            for cell in widest.hosts(machine) {
                let most = widest.at(machine, cell);
                held.set(machine, cell, held.at(machine, cell).max(rules.stood(machine, cell).min(most)));
                let item = KnapsackItem::new(Offer { machine, cell: CellId::new(cell) }, price);
                items.extend(std::iter::repeat_n(item, usize::from(most - held.at(machine, cell))));
            }
            let site = |cell: usize| Site { cell: cell as u32, row: u32::from(held.at(machine, cell) == 0) };
            sites.push(widest.hosts(machine).map(site).collect());
        }
        let room = rules.most.iter().zip(node.granted.sizes()).map(|(most, size)| most - size).collect();
        let (slopes, pricer) = (prices.clone(), PathPricer::new(rules.cells()));
        Self { instance, prices, slopes, scales, held, sites, items, room, money, enough, pricer }
    }
}

impl Dual for Subproblem<'_> {
    fn evaluate(&mut self) -> f64 {
        let Self { instance, prices, slopes, held, sites, items, pricer, .. } = self;
        slopes.usage.fill(0.0);
        slopes.load.fill(0.0);
        let mut bound = 0.0;
        let stop_cost = |stop: Stop, task: &Task| {
            let cell = stop.site.cell as usize;
            prices.load[[task.machine.index(), cell]] * task.load
                + f64::from(stop.site.row) * prices.usage[[stop.task as usize, cell]]
        };
        for part in instance.jobs.indices() {
            bound += pricer.cost(instance, sites, part, stop_cost);
            for Stop { task, site } in pricer.stops_backwards() {
                let (task, cell) = (task as usize, site.cell as usize);
                slopes.usage[[task, cell]] += f64::from(site.row);
                slopes.load[[instance.tasks[task].machine.index(), cell]] += instance.tasks[task].load;
            }
        }
        let mut income = Array2::<f64>::zeros(prices.load.dim());
        for (task, usage) in instance.tasks.iter().zip(prices.usage.rows()) {
            income.row_mut(task.machine.index()).zip_mut_with(&usage, |income, price| *income += price);
        }
        let is_first = |offer: Offer| held.at(offer.machine, offer.cell.index()) == 0;
        items.sort_by_key(|item| (item.offer.cell, item.offer.machine));
        for same in items.chunk_by_mut(|a, b| a.offer == b.offer) {
            let offer = same[0].offer;
            same.iter_mut().for_each(|item| item.income = prices.load[offer.at()]);
            // Only a cell's first copy of a machine is paid for its use.
            same[0].income += if is_first(offer) { income[offer.at()] } else { 0.0 };
        }
        bound -= knapsack::solve(items, |offer| self.room[offer.cell.index()], self.money);
        let mut opened = Array2::<f64>::zeros(prices.load.dim());
        for &KnapsackItem { offer, share, .. } in items.iter() {
            slopes.load[offer.at()] -= share;
            opened[offer.at()] = if is_first(offer) { opened[offer.at()].max(share) } else { 0.0 };
        }
        for (task, mut slopes) in instance.tasks.iter().zip(slopes.usage.rows_mut()) {
            slopes -= &opened.row(task.machine.index());
        }
        for (machine, sites) in sites.iter_enumerated() {
            for cell in sites.iter().map(|site| site.cell as usize) {
                // With the slack that the router gives a limit.
                let copies = f64::from(held.at(machine, cell)) * (1.0 + 1e-9);
                bound -= prices.load[[machine.index(), cell]] * copies;
                slopes.load[[machine.index(), cell]] -= copies;
            }
        }
        bound
    }

    fn target(&self, bound: f64) -> Option<f64> {
        (bound < self.enough).then_some(1.03 * self.enough)
    }

    fn each_slope(&mut self, mut visit: impl FnMut(&mut f64, f64, f64)) {
        let Self { prices, slopes, scales, .. } = self;
        let (usage, load) = (&mut prices.usage, &mut prices.load);
        for (prices, slopes, scales) in
            [(usage, &slopes.usage, &scales.usage), (load, &slopes.load, &scales.load)]
        {
            Zip::from(prices)
                .and(slopes)
                .and(scales)
                .for_each(|price, &slope, &scale| visit(price, slope, scale));
        }
    }
}

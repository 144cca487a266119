//! Simulated annealing over where the copies stand, in a few chains of which the worse give way to the better.

use std::collections::HashMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::assignment::{Assignment, SHARED};
use crate::{
    methods::{
        Control, Random,
        placing::{Placement, PlacementRules, Shift, repair::repair},
    },
    model::{MachineId, routing::Copies},
};

/// Fixed, so that the answer does not depend on the number of threads.
const CHAINS: usize = 4;
/// Each chain's share of the temperature. A cool one refines its start; a hot one finds other kinds of cells.
const LADDER: [f64; CHAINS] = [0.4, 0.4, 1.0, 1.0];

const STAGES: usize = 12;
/// Of the first and the last stage, in scores for each copy: one copy's place matters less in a larger plant.
const TEMPERATURES: (f64, f64) = (0.14, 0.006);
/// A chain ends after this many changes tried or this many paths priced for each copy, whichever comes first.
const TRIES_A_COPY: f64 = 300.0;
const PRICINGS: f64 = 22_000.0;
/// Beyond this many, each copy has more places to try, and gets up to twice the pricings.
const USUAL_COPIES: f64 = 32.0;
/// A larger plant gets no more pricings, so that a design ends within its time.
const MOST_COPIES: f64 = 64.0;

/// Of the full temperature, where the cells are good already.
pub(super) const ADAPTING_HEAT: f64 = 0.4;

/// One in this many of the changes that have failed before is tried again.
const SECOND_CHANCE: usize = 12;

pub(super) struct Annealer<'a> {
    rules: PlacementRules,
    chains: Vec<Assignment<'a>>,
    pub best: Assignment<'a>,
    seed: u64,
    stage: usize,
    effort: f64,
    /// A search that only adapts good cells begins cooler.
    heat: f64,
}

impl<'a> Annealer<'a> {
    /// The starts must keep the rules, and there must be one.
    pub fn new(
        rules: PlacementRules,
        mut starts: Vec<Assignment<'a>>,
        seed: u64,
        effort: f64,
        heat: f64,
    ) -> Self {
        starts.par_iter_mut().for_each(|start| start.equilibrate(4));
        // The last start, which is the least promising, gets only the last chain.
        let others = starts[..(starts.len() - 1).max(1)].iter().cycle().take(CHAINS - 1);
        let chains = others.chain(starts.last()).cloned().collect();
        starts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        Self { rules, chains, best: starts.swap_remove(0), seed, stage: 0, effort, heat }
    }

    /// The best at the end, or when `control` stops it.
    pub fn finished(mut self, control: &Control) -> Assignment<'a> {
        while !control.stopped() && self.advance(control) {}
        self.best
    }

    /// Runs a stage, or returns false if the search has ended.
    pub fn advance(&mut self, control: &Control) -> bool {
        if self.stage == STAGES {
            return false;
        }
        let copies = self.rules.owned.iter().sum::<usize>() as f64;
        let (hot, cold) = (self.heat * TEMPERATURES.0, TEMPERATURES.1);
        let temperature = hot * (cold / hot).powf(self.stage as f64 / (STAGES - 1) as f64) / copies;
        let [tries, pricings] = [
            TRIES_A_COPY * copies,
            PRICINGS * copies.min(MOST_COPIES) * (copies / USUAL_COPIES).clamp(1.0, 2.0),
        ]
        .map(|all| (self.effort * all / STAGES as f64).ceil() as u64);
        // If time is short, every stage is cut, so that the chains still end cold.
        let control = &control.within(control.remaining() / (STAGES - self.stage) as u32);
        let (rules, least) = (&self.rules, self.best.cost);
        let run = |(number, chain): (usize, &mut Assignment<'a>)| {
            let mut random = Random::new(self.seed, self.stage * CHAINS + number);
            let mut failed: HashMap<Change, f64> = HashMap::new();
            let (end, mut best): (u64, Option<Assignment>) = (chain.pricings + pricings, None);
            for _ in (0..tries).take_while(|_| !control.stopped()) {
                let most = -temperature * LADDER[number] * (1.0 - random.unit()).ln();
                let Some(next) = neighbour(rules, chain, &mut random) else { continue };
                // Most changes come up again and again, and fail by about as much each time.
                let change = change(&chain.placement, &next);
                if failed.get(&change).is_some_and(|&added| added > 2.0 * most)
                    && random.below(SECOND_CHANCE) > 0
                {
                    continue;
                }
                let is_taken =
                    chain.try_placement(&next, most).map_err(|added| failed.insert(change, added)).is_ok();
                if is_taken && chain.cost < best.as_ref().map_or(least, |best| best.cost) {
                    best = Some(chain.clone());
                }
                if chain.pricings >= end {
                    break;
                }
            }
            chain.equilibrate(2);
            best.into_iter().chain([chain.clone()]).collect_vec()
        };
        let found: Vec<Assignment> = self.chains.par_iter_mut().enumerate().flat_map_iter(run).collect();
        self.best = found
            .into_iter()
            .fold(self.best.clone(), |best, other| if other.cost < best.cost { other } else { best });
        self.stage += 1;
        if self.stage >= STAGES / 2 {
            let worst = self.chains.iter().position_max_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or(0);
            self.chains[worst] = self.best.clone();
        }
        true
    }
}

/// Each machine and cell whose copies differ, with the copies before and after.
type Change = Vec<(MachineId, usize, Copies, Copies)>;

fn change(old: &Placement, new: &Placement) -> Change {
    let machines = old.machines().filter(|&machine| old.row(machine) != new.row(machine));
    let all = machines
        .cartesian_product(0..old.cells())
        .map(|(id, cell)| (id, cell, old.at(id, cell), new.at(id, cell)));
    all.filter(|entry| entry.2 != entry.3).collect()
}

/// One shift, and now and then two: splitting or joining a pool often pays only with the next one in the routes.
fn neighbour(rules: &PlacementRules, from: &Assignment, random: &mut Random) -> Option<Placement> {
    let mut placement = shifted(rules, from, from.placement.clone(), random)?;
    if random.below(5) == 0 {
        placement = shifted(rules, from, placement, random)?;
    }
    (placement != from.placement).then_some(placement)
}

/// Brings some of a station's copies to another cell; and makes room there if it must.
fn shifted(
    rules: &PlacementRules,
    from: &Assignment,
    mut placement: Placement,
    random: &mut Random,
) -> Option<Placement> {
    let Shift { machine, from: Some(source), to: Some(target) } = wish(rules, from, random)? else {
        return None;
    };
    let all = usize::from(placement.at(machine, source));
    let copies = [1, all, 1 + random.below(all)][random.below(3)];
    let shift = |placement: &mut Placement, shift: Shift| {
        rules.permits(placement, shift).then(|| placement.apply(shift))
    };
    for _ in 0..copies.min(rules.most[target]) {
        shift(&mut placement, Shift::between(machine, source, target))?;
    }
    let mut swaps = random.below(5) == 0;
    while placement.sizes()[target] > rules.most[target] || std::mem::take(&mut swaps) {
        let others = placement.copies_in(target).filter(|&other| other != machine).collect_vec();
        // Of a few, the one that does least here.
        let work = |other: &MachineId| {
            let site = from.sites[*other].iter().find(|site| site.cell as usize == target);
            site.map_or(0.0, |site| {
                site.load.max(site.arrivals.offered()) * from.instance.detour[*other] / f64::from(site.copies)
            })
        };
        let drawn = (0..=random.below(3)).filter_map(|_| random.pick(&others).copied());
        let other = drawn.min_by(|a, b| work(a).total_cmp(&work(b)))?;
        let roomy =
            (0..rules.cells()).filter(|&cell| cell != target && placement.sizes()[cell] < rules.most[cell]);
        let roomy = roomy.filter(|&cell| rules.permits(&placement, Shift::between(other, target, cell)));
        let with_its_like = roomy.clone().filter(|&cell| placement.at(other, cell) > 0).collect_vec();
        let elsewhere = match random.below(4) {
            0 => random.pick(&with_its_like).copied(),
            1 => roomy.clone().min_by_key(|&cell| placement.sizes()[cell]),
            _ => None,
        };
        let back = roomy.clone().find(|&cell| cell == source).or_else(|| with_its_like.first().copied());
        let to = elsewhere.or(back).or_else(|| { roomy }.next())?;
        shift(&mut placement, Shift::between(other, target, to))?;
    }
    let keeps_rules =
        rules.faults(&placement) == 0 || repair(rules, &mut placement, &[(machine, target)], random);
    keeps_rules.then_some(placement)
}

/// Mostly a copy that would save some share a trip, or one that would join its like; otherwise any.
fn wish(rules: &PlacementRules, assignment: &Assignment, random: &mut Random) -> Option<Shift> {
    let (instance, placement) = (assignment.instance, &assignment.placement);
    let any_host = |machine: MachineId, random: &mut Random| {
        random.pick(&placement.hosts(machine).collect_vec()).copied()
    };
    for _ in 0..if random.below(5) < 3 { 8 } else { 0 } {
        let weight = |&share: &usize| {
            assignment.shares[share].size * instance.jobs[assignment.shares[share].part].trip
        };
        let [a, b] = [(); 2].map(|()| random.below(assignment.shares.len()));
        let stops = assignment.stops(if weight(&a) > weight(&b) { a } else { b });
        let trips = stops
            .windows(2)
            .filter(|pair| pair[0].cell != pair[1].cell && pair.iter().all(|stop| stop.cell != SHARED));
        if let Some(pair) = random.pick(&trips.collect_vec()) {
            let side = random.below(2);
            let (machine, to) =
                (instance.tasks[pair[side].task as usize].machine, pair[1 - side].cell as usize);
            let from =
                if random.below(2) == 0 { pair[side].cell as usize } else { any_host(machine, random)? };
            return Some(Shift::between(machine, from, to));
        }
    }
    let machine = MachineId::new(random.weighted(rules.owned.iter().map(|&owned| owned as f64))?);
    let from = any_host(machine, random)?;
    let open = (0..rules.cells()).filter(|&to| rules.permits(placement, Shift::between(machine, from, to)));
    let empty = open.clone().find(|&cell| placement.sizes()[cell] == 0);
    let joins_its_like = random.below(2) == 0 && placement.hosts(machine).count() > 1;
    let targets = open.filter(|&cell| {
        if joins_its_like { placement.at(machine, cell) > 0 } else { placement.sizes()[cell] > 0 }
    });
    Some(Shift::between(machine, from, *random.pick(&targets.chain(empty).collect_vec())?))
}

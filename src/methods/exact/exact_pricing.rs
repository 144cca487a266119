//! Exact pricing: branch and bound over the sets of machines of each size.

use itertools::Itertools;
use rayon::prelude::*;

use super::{heuristic_pricing::Priced, pricing::Pricer, set::Set};
use crate::methods::Control;

/// What exact pricing established.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Pricing<const W: usize> {
    /// No cell earns more than was allowed.
    Clear,
    /// These do, best first.
    Found(Vec<Priced<W>>),
    GaveUp,
}

/// The cells of `size` machines that have all of `chosen` and the rest from `free`.
#[derive(Debug, Clone, Copy)]
struct Node<const W: usize> {
    size: usize,
    chosen: Set<W>,
    free: Set<W>,
    /// No cell here earns more.
    bound: f64,
    /// The stretch of `Tree::alive` with the classes that may still pay.
    alive: (usize, usize),
}

struct Tree<'a, const W: usize> {
    pricer: &'a Pricer<'a, W>,
    /// For each machine, the others by falling flow.
    partners: &'a [Vec<(usize, f64)>],
    /// Only cells that earn more are of interest.
    threshold: f64,
    alive: Vec<u32>,
    scores: Vec<f64>,
    ranked: Vec<f64>,
}

/// Once a subtree has found a cell, it goes on this many nodes for a better one.
const NODES_AFTER_A_FIND: usize = 2000;

impl<const W: usize> Pricer<'_, W> {
    /// Looks for cells that earn more than `allowed` per machine, in at most `nodes` nodes per subtree.
    pub fn price_exactly(&self, allowed: f64, nodes: usize, control: &Control) -> Pricing<W> {
        let by_flow = |row: ndarray::ArrayView1<f64>| {
            row.iter()
                .copied()
                .enumerate()
                .filter(|pair| pair.1 > 0.0)
                .sorted_by(|a, b| b.1.total_cmp(&a.1))
                .collect()
        };
        let partners = self.instance.flow.iter().flat_map(|flow| flow.rows()).map(by_flow).collect_vec();
        let tree = |size: usize| Tree {
            pricer: self,
            partners: &partners,
            threshold: allowed * size as f64,
            alive: (0..self.classes.len() as u32).collect(),
            scores: vec![0.0; self.instance.machines],
            ranked: Vec::new(),
        };
        let split = |size: usize| {
            self.cpu.run(
                #[inline(always)]
                || tree(size).subtrees(size),
            )
        };
        let subtrees: Vec<Node<W>> = self
            .rules
            .sizes
            .clone()
            .into_par_iter()
            .filter(|_| !control.stopped())
            .flat_map_iter(split)
            .collect();
        let search = |&root: &Node<W>| {
            self.cpu.run(
                #[inline(always)]
                || tree(root.size).search(root, nodes, control),
            )
        };
        let results: Option<Vec<Option<Priced<W>>>> =
            subtrees.par_iter().with_max_len(1).map(search).collect();
        let found = results
            .map(|found| found.into_iter().flatten().sorted_by(|a, b| b.0.total_cmp(&a.0)).collect_vec());
        match found.filter(|_| !control.stopped()) {
            None => Pricing::GaveUp,
            Some(found) if found.is_empty() => Pricing::Clear,
            Some(found) => Pricing::Found(found),
        }
    }
}

impl<const W: usize> Tree<'_, W> {
    /// Splits all cells of a size into independent searches, one for each first machine.
    #[inline(always)]
    fn subtrees(mut self, size: usize) -> Vec<Node<W>> {
        let alive = (0, self.alive.len());
        let mut rest =
            Node { size, chosen: Set::EMPTY, free: self.pricer.everything, bound: f64::INFINITY, alive };
        let mut subtrees = Vec::new();
        while rest.chosen.len() < size {
            let Some([with, without]) = self.branch(rest) else { return subtrees };
            subtrees.extend(with.map(|with| Node { alive, ..with }));
            let Some(without) = without else { return subtrees };
            rest = without;
        }
        subtrees.push(Node { alive, ..rest });
        subtrees
    }

    /// The best cell found above the threshold, if any; `None` if that is still unknown.
    #[inline(always)]
    fn search(mut self, root: Node<W>, mut nodes: usize, control: &Control) -> Option<Option<Priced<W>>> {
        let (mut stack, mut found) = (vec![root], None);
        while nodes > 0 && !(nodes % 256 == 255 && control.stopped()) {
            let Some(node) = stack.pop() else { break };
            nodes -= 1;
            if node.bound <= self.threshold {
                continue;
            }
            if node.chosen.len() == node.size {
                let profit = self.pricer.profit(node.chosen);
                if profit > self.threshold {
                    self.threshold = profit;
                    found = Some((profit, node.chosen));
                    nodes = nodes.min(NODES_AFTER_A_FIND);
                }
            } else if let Some([with, without]) = self.branch(node) {
                stack.extend(without);
                stack.extend(with);
            }
        }
        (found.is_some() || stack.is_empty()).then_some(found)
    }

    /// Bounds a node, fixes the machines that the bound decides, and splits it on its best machine.
    #[inline(always)]
    fn branch(&mut self, mut node: Node<W>) -> Option<[Option<Node<W>>; 2]> {
        let wanted = node.size - node.chosen.len();
        let free = node.free.len();
        if wanted > free {
            return None;
        }
        let fixed = self.score(&mut node, wanted);
        self.ranked.clear();
        self.ranked.extend(node.free.iter().map(|machine| self.scores[machine]));
        let (above, &mut last_in, below) =
            self.ranked.select_nth_unstable_by(wanted - 1, |a, b| b.total_cmp(a));
        let first_out = below.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let bound = fixed + above.iter().sum::<f64>() + last_in;
        node.bound = node.bound.min(bound);
        let room = bound - self.threshold;
        if room <= 0.0 {
            return None;
        }
        let mut best: Option<usize> = None;
        for machine in node.free.iter() {
            let score = self.scores[machine];
            if last_in - score >= room {
                node = self.without(node, machine)?;
            } else if score - first_out >= room {
                node = self.with(node, machine)?;
            } else if best.is_none_or(|best| score > self.scores[best]) {
                best = Some(machine);
            }
        }
        Some(match best.filter(|&machine| node.free.contains(machine) && node.chosen.len() < node.size) {
            Some(machine) => [self.with(node, machine), self.without(node, machine)],
            None => [Some(node), None],
        })
    }

    /// Overestimates a cell's profit by a constant, which is returned, plus a score for each machine added.
    #[inline(always)]
    fn score(&mut self, node: &mut Node<W>, wanted: usize) -> f64 {
        let (pricer, spare) = (self.pricer, node.free.len() - wanted);
        let mut fixed = pricer.machine_profit(node.chosen);
        for machine in node.free.iter() {
            self.scores[machine] = -pricer.prices.machines[machine];
        }
        if let Some(flow) = &pricer.instance.flow {
            // A new machine gains its flow with the chosen, and half of its best with the other new ones.
            for machine in node.free.iter() {
                let best =
                    self.partners[machine].iter().filter(|pair| node.free.contains(pair.0)).take(wanted - 1);
                self.scores[machine] += node.chosen.iter().map(|other| flow[[other, machine]]).sum::<f64>()
                    + best.map(|pair| pair.1).sum::<f64>() / 2.0;
            }
        }
        // A part earns max(0, a line in its ones). That is convex, so the chord over the ones it can
        // still get lies above it, and a chord is a sum over machines.
        self.alive.truncate(node.alive.1);
        for position in node.alive.0..node.alive.1 {
            let index = self.alive[position];
            let class = &pricer.classes[index as usize];
            let held = (class.machines & node.chosen).len();
            let open = class.machines & node.free;
            let fewest = open.len().saturating_sub(spare);
            let most = open.len().min(wanted);
            let highest = class.profit(held + most, node.size);
            if highest > 0.0 {
                self.alive.push(index);
                let lowest = class.profit(held + fewest, node.size).max(0.0);
                let slope = (highest - lowest) / f64::from((most - fewest).max(1) as i32);
                fixed += lowest - slope * f64::from(fewest as i32);
                open.iter().for_each(|machine| self.scores[machine] += slope);
            }
        }
        node.alive = (node.alive.1, self.alive.len());
        if node.alive.0 == node.alive.1 && pricer.rules.needs_both {
            let most_ones =
                |machines: Set<W>| (machines & node.chosen).len() + (machines & node.free).len().min(wanted);
            fixed += pricer.cheapest_part(node.size, most_ones).1;
        }
        fixed
    }

    #[inline(always)]
    fn with(&self, node: Node<W>, machine: usize) -> Option<Node<W>> {
        let chosen = node.chosen | self.pricer.mates[machine];
        let allowed = (node.chosen | node.free).contains(machine) && chosen.len() <= node.size;
        allowed.then(|| Node { chosen, free: node.free - chosen - self.pricer.rivals[machine], ..node })
    }

    #[inline(always)]
    fn without(&self, node: Node<W>, machine: usize) -> Option<Node<W>> {
        (!node.chosen.contains(machine))
            .then(|| Node { free: node.free - self.pricer.mates[machine], ..node })
    }
}

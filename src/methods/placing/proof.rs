//! Branch and bound over placements. A node's bound lets each cell have every copy that it could still get;
//! a branch grants or refuses the copy that this routing leans on most. `docs/proof.md` says why it is a proof.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Placement, PlacementRules, Routed, node::Node};
use crate::{
    methods::Control,
    model::{
        MachineId,
        routing::{Router, RoutingInstance},
    },
};

/// Subtrees searched side by side. Fixed, so that the answer does not depend on the number of threads.
const WORKERS: usize = 8;
/// Steps of routes in the nodes that a worker visits in a round. Workers share their finds only between rounds.
const ROUND_WORK: usize = 100_000;
/// Steps of routes in all open nodes. Beyond this the tree would take gigabytes, and never end.
const MOST_OPEN_WORK: usize = 4_000_000;

/// A further bound, for where letting each cell have every copy proves little. It may learn from node to node.
pub(crate) trait ExtraBound: Clone + Send {
    fn bound_node(&mut self, node: OpenNode, control: &Control) -> NodeBound;
}

#[derive(Clone, Copy)]
pub(crate) struct OpenNode<'a> {
    pub rules: &'a PlacementRules,
    pub node: &'a Node,
    pub widest: &'a Placement,
    /// The bound that would close it.
    pub enough: f64,
}

#[derive(Debug, Default)]
pub(crate) struct NodeBound {
    pub bound: f64,
    /// Where one more copy would raise the bound to enough.
    pub hopeless: Vec<(MachineId, usize)>,
    pub branch: Option<(MachineId, usize)>,
}

impl ExtraBound for () {
    fn bound_node(&mut self, _: OpenNode, _: &Control) -> NodeBound {
        NodeBound::default()
    }
}

/// A node waiting its turn, with its parent's routing.
#[derive(Clone)]
struct Branch<'a> {
    node: Node,
    parent: Arc<Relaxed<'a>>,
    bound: f64,
}

struct Relaxed<'a> {
    widest: Placement,
    router: Router<'a>,
    bound: f64,
}

pub(crate) struct Proof<'a, T = ()> {
    instance: &'a RoutingInstance,
    rules: PlacementRules,
    workers: Vec<Worker<'a, T>>,
    /// Better than what the proof was asked to beat.
    pub found: Option<Routed<'a>>,
    /// Only placements with fewer moves are of interest.
    pub beaten_at: f64,
}

/// A depth-first search.
struct Worker<'a, T> {
    stack: Vec<Branch<'a>>,
    extra_bound: Option<T>,
    found: Option<Routed<'a>>,
    beaten_at: f64,
}

impl<'a> Proof<'a> {
    /// Looks for a placement with fewer moves than `beaten_at`.
    pub fn new(instance: &'a RoutingInstance, rules: PlacementRules, beaten_at: f64) -> Self {
        Self::with_extra_bound(instance, rules, beaten_at, None)
    }
}

impl<'a, T: ExtraBound> Proof<'a, T> {
    pub fn with_extra_bound(
        instance: &'a RoutingInstance,
        rules: PlacementRules,
        beaten_at: f64,
        extra_bound: Option<T>,
    ) -> Self {
        let parent =
            Relaxed { widest: rules.empty(), router: Router::new(instance, rules.cells()), bound: 0.0 }
                .into();
        let stack = vec![Branch { node: Node::root(&rules), parent, bound: 0.0 }];
        Self {
            instance,
            rules,
            workers: vec![Worker { stack, extra_bound, found: None, beaten_at }],
            found: None,
            beaten_at,
        }
    }

    pub fn is_complete(&self) -> bool {
        self.workers.is_empty()
    }

    /// Ends the proof if the best placement known meets a bound from elsewhere.
    pub fn end_if_reached(&mut self, bound: f64) {
        if bound >= self.beaten_at - self.instance.tolerance(self.beaten_at) {
            self.workers.clear();
        }
    }

    /// No placement has fewer moves.
    pub fn bound(&self) -> f64 {
        let open = self.workers.iter().flat_map(|worker| &worker.stack);
        open.fold(self.beaten_at, |least, branch| least.min(branch.bound)).max(0.0)
    }

    /// Takes a round, or returns false if it has ended, with a proof or without.
    pub fn advance(&mut self, control: &Control) -> bool {
        let work = self.instance.stops() + self.rules.owned.len() * self.rules.cells();
        let open: usize = self.workers.iter().map(|worker| worker.stack.len()).sum();
        if open == 0 || open * work > MOST_OPEN_WORK {
            return false;
        }
        // The oldest branch of a stack has the most below it.
        while self.workers.len() < WORKERS
            && let Some(worker) = self
                .workers
                .iter_mut()
                .filter(|worker| worker.stack.len() > 1)
                .min_by_key(|worker| worker.stack[0].node.depth())
        {
            let split = Worker {
                stack: vec![worker.stack.remove(0)],
                extra_bound: worker.extra_bound.clone(),
                found: None,
                ..*worker
            };
            self.workers.push(split);
        }
        let (rules, beaten_at) = (&self.rules, self.beaten_at);
        self.workers.par_iter_mut().for_each(|worker| {
            worker.beaten_at = beaten_at;
            let visits = ROUND_WORK / work / if worker.extra_bound.is_some() { 8 } else { 1 };
            (0..visits.max(2)).all(|_| worker.visit(rules, control));
        });
        for found in self.workers.iter_mut().filter_map(|worker| worker.found.take()) {
            if found.moves < self.beaten_at {
                (self.beaten_at, self.found) = (found.moves, Some(found));
            }
        }
        self.workers.retain(|worker| !worker.stack.is_empty());
        true
    }
}

impl<'a, T: ExtraBound> Worker<'a, T> {
    /// Returns false if there is nothing left, or no time.
    fn visit(&mut self, rules: &PlacementRules, control: &Control) -> bool {
        let Some(branch) = self.stack.pop() else { return false };
        let children = self.children(&branch, rules, control);
        // What was cut short proves nothing.
        if control.stopped() {
            self.stack.push(branch);
            return false;
        }
        self.stack.extend(children.into_iter().flatten());
        true
    }

    /// The last is to be searched first. `None` if nothing better is below the branch.
    fn children(
        &mut self,
        branch: &Branch<'a>,
        rules: &PlacementRules,
        control: &Control,
    ) -> Option<Vec<Branch<'a>>> {
        let (mut node, parent) = (branch.node.clone(), &branch.parent);
        let enough = self.beaten_at - parent.router.instance().tolerance(self.beaten_at.min(1e300));
        let mut widest = node.widest(rules).filter(|_| branch.bound < enough)?;
        let mut extra = NodeBound::default();
        if let Some(extra_bound) = self.extra_bound.as_mut().filter(|_| widest != node.granted) {
            extra = extra_bound.bound_node(OpenNode { rules, node: &node, widest: &widest, enough }, control);
            extra.hopeless.iter().for_each(|&(machine, cell)| node.close(machine, cell));
            widest = node.widest(rules).filter(|_| extra.bound < enough)?;
        }
        let relaxed = if widest == parent.widest {
            Arc::clone(parent)
        } else {
            let mut router = parent.router.clone();
            widest.show(&mut router, Some(&parent.widest));
            router.solve(|bound| bound >= enough || control.stopped())?;
            Arc::new(Relaxed { widest, bound: router.bound(), router })
        };
        let is_open = |&(machine, cell): &(MachineId, usize)| {
            relaxed.widest.at(machine, cell) > node.granted.at(machine, cell)
        };
        let Some((machine, cell)) =
            extra.branch.filter(is_open).or_else(|| most_wanted(rules, &node, &relaxed))
        else {
            self.accept(rules, &relaxed);
            return None;
        };
        let bound = branch.bound.max(extra.bound).max(relaxed.bound);
        let children = [Some(node.refusing(rules, machine, cell)), node.granting(rules, machine, cell)];
        Some(
            children
                .into_iter()
                .flatten()
                .map(|node| Branch { node, parent: Arc::clone(&relaxed), bound })
                .collect(),
        )
    }

    /// Nothing is left open, so the relaxation is the placement itself.
    fn accept(&mut self, rules: &PlacementRules, Relaxed { widest, router, .. }: &Relaxed<'a>) {
        let (moves, cost) = (router.moves(), rules.cost(widest));
        if rules.faults(widest) == 0 && cost <= rules.budget && moves < self.beaten_at {
            self.beaten_at = moves;
            self.found = Some(Routed { placement: widest.clone(), moves, cost, router: router.clone() });
        }
    }
}

/// The undecided copy that carries the most volume.
fn most_wanted(rules: &PlacementRules, node: &Node, relaxed: &Relaxed) -> Option<(MachineId, usize)> {
    let usage = relaxed.router.usage(rules.cells());
    let open = usage.indexed_iter().filter_map(|((machine, cell), &(volume, load))| {
        let machine = MachineId::new(machine);
        let has = node.granted.at(machine, cell);
        let beyond = if has == 0 {
            1.0 / load.max(1.0)
        } else {
            (load - f64::from(has)).clamp(0.0, 1.0) / load.max(1.0)
        };
        // Buying is the open question, so copies that stand there today come last.
        let wanted = volume * beyond * if rules.stood(machine, cell) > has { 1e-6 } else { 1.0 };
        (relaxed.widest.at(machine, cell) > has).then_some((wanted, machine, cell))
    });
    open.reduce(|best, other| if other.0 > best.0 { other } else { best })
        .map(|(_, machine, cell)| (machine, cell))
}

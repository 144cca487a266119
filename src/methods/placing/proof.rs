//! Branch and bound over placements. A node's bound lets each cell have every copy that it could still get;
//! a branch grants or refuses the copy that this routing leans on most. `docs/proof.md` says why it is a proof.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Placement, Routed, Scope, node::Node};
use crate::{
    methods::Control,
    model::{
        MachineId,
        routing::{Router, RoutingInstance},
    },
};

/// Subtrees searched side by side. Fixed, so that the answer does not depend on the number of threads.
const LANES: usize = 8;
/// Steps of routes in the nodes that a lane visits in a round.
const ROUND_WORK: usize = 100_000;
/// Steps of routes in all open nodes. Beyond this the tree would take gigabytes, and never end.
const MOST_OPEN_WORK: usize = 4_000_000;

/// A further bound, for where letting each cell have every copy proves little. It may learn from node to node.
pub(crate) trait Tightener: Clone + Send {
    /// It may stop once the bound is `enough`.
    fn tighten(
        &mut self,
        scope: &Scope,
        node: &Node,
        widest: &Placement,
        enough: f64,
        control: &Control,
    ) -> Tightened;
}

#[derive(Debug, Default)]
pub(crate) struct Tightened {
    pub bound: f64,
    /// Where one more copy would raise the bound to enough.
    pub hopeless: Vec<(MachineId, usize)>,
    pub branch: Option<(MachineId, usize)>,
}

impl Tightener for () {
    fn tighten(&mut self, _: &Scope, _: &Node, _: &Placement, _: f64, _: &Control) -> Tightened {
        Tightened::default()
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
    scope: Scope,
    lanes: Vec<Lane<'a, T>>,
    /// Better than what the proof was asked to beat.
    pub found: Option<Routed<'a>>,
    /// Only placements with fewer moves are of interest.
    pub beaten_at: f64,
}

/// A depth-first search.
struct Lane<'a, T> {
    stack: Vec<Branch<'a>>,
    tightener: Option<T>,
    found: Option<Routed<'a>>,
    beaten_at: f64,
}

impl<'a> Proof<'a> {
    /// Looks for a placement with fewer moves than `beaten_at`.
    pub fn new(instance: &'a RoutingInstance, scope: Scope, beaten_at: f64) -> Self {
        Self::tightened(instance, scope, beaten_at, None)
    }
}

impl<'a, T: Tightener> Proof<'a, T> {
    pub fn tightened(
        instance: &'a RoutingInstance,
        scope: Scope,
        beaten_at: f64,
        tightener: Option<T>,
    ) -> Self {
        let parent =
            Relaxed { widest: scope.empty(), router: Router::new(instance, scope.cells()), bound: 0.0 }
                .into();
        let stack = vec![Branch { node: Node::root(&scope), parent, bound: 0.0 }];
        Self {
            instance,
            scope,
            lanes: vec![Lane { stack, tightener, found: None, beaten_at }],
            found: None,
            beaten_at,
        }
    }

    pub fn is_complete(&self) -> bool {
        self.lanes.is_empty()
    }

    /// No placement has fewer moves.
    pub fn bound(&self) -> f64 {
        let open = self.lanes.iter().flat_map(|lane| &lane.stack);
        open.fold(self.beaten_at, |least, branch| least.min(branch.bound)).max(0.0)
    }

    /// Takes a round, or returns false if it has ended, with a proof or without.
    pub fn advance(&mut self, control: &Control) -> bool {
        let work = self.instance.stops() + self.scope.owned.len() * self.scope.cells();
        let open: usize = self.lanes.iter().map(|lane| lane.stack.len()).sum();
        if open == 0 || open * work > MOST_OPEN_WORK {
            return false;
        }
        // The oldest branch of a stack has the most below it.
        while self.lanes.len() < LANES
            && let Some(lane) = self
                .lanes
                .iter_mut()
                .filter(|lane| lane.stack.len() > 1)
                .min_by_key(|lane| lane.stack[0].node.depth())
        {
            let split = Lane {
                stack: vec![lane.stack.remove(0)],
                tightener: lane.tightener.clone(),
                found: None,
                ..*lane
            };
            self.lanes.push(split);
        }
        let (scope, beaten_at) = (&self.scope, self.beaten_at);
        self.lanes.par_iter_mut().for_each(|lane| {
            lane.beaten_at = beaten_at;
            let visits = ROUND_WORK / work / if lane.tightener.is_some() { 8 } else { 1 };
            (0..visits.max(2)).all(|_| lane.visit(scope, control));
        });
        for found in self.lanes.iter_mut().filter_map(|lane| lane.found.take()) {
            if found.moves < self.beaten_at {
                (self.beaten_at, self.found) = (found.moves, Some(found));
            }
        }
        self.lanes.retain(|lane| !lane.stack.is_empty());
        true
    }
}

impl<'a, T: Tightener> Lane<'a, T> {
    /// Returns false if there is nothing left, or no time.
    fn visit(&mut self, scope: &Scope, control: &Control) -> bool {
        let Some(branch) = self.stack.pop() else { return false };
        let children = self.children(&branch, scope, control);
        // What was cut short proves nothing.
        if control.stopped() {
            self.stack.push(branch);
            return false;
        }
        self.stack.extend(children.into_iter().flatten());
        true
    }

    /// The last is to be searched first. `None` if nothing better is below the branch.
    fn children(&mut self, branch: &Branch<'a>, scope: &Scope, control: &Control) -> Option<Vec<Branch<'a>>> {
        let (mut node, parent) = (branch.node.clone(), &branch.parent);
        let enough = self.beaten_at - parent.router.instance().tolerance(self.beaten_at.min(1e300));
        let mut widest = node.widest(scope).filter(|_| branch.bound < enough)?;
        let mut tightened = Tightened::default();
        if let Some(tightener) = self.tightener.as_mut().filter(|_| widest != node.granted) {
            tightened = tightener.tighten(scope, &node, &widest, enough, control);
            tightened.hopeless.iter().for_each(|&(machine, cell)| node.close(machine, cell));
            widest = node.widest(scope).filter(|_| tightened.bound < enough)?;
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
            tightened.branch.filter(is_open).or_else(|| most_wanted(scope, &node, &relaxed))
        else {
            self.accept(scope, &relaxed);
            return None;
        };
        let bound = branch.bound.max(tightened.bound).max(relaxed.bound);
        let children = [Some(node.refusing(scope, machine, cell)), node.granting(scope, machine, cell)];
        Some(
            children
                .into_iter()
                .flatten()
                .map(|node| Branch { node, parent: Arc::clone(&relaxed), bound })
                .collect(),
        )
    }

    /// Nothing is left open, so the relaxation is the placement itself.
    fn accept(&mut self, scope: &Scope, Relaxed { widest, router, .. }: &Relaxed<'a>) {
        let (moves, cost) = (router.moves(), scope.cost(widest));
        if scope.faults(widest) == 0 && cost <= scope.budget && moves < self.beaten_at {
            self.beaten_at = moves;
            self.found = Some(Routed { placement: widest.clone(), moves, cost, router: router.clone() });
        }
    }
}

/// The undecided copy that carries the most volume.
fn most_wanted(scope: &Scope, node: &Node, relaxed: &Relaxed) -> Option<(MachineId, usize)> {
    let usage = relaxed.router.usage(scope.cells());
    let open = usage.indexed_iter().filter_map(|((machine, cell), &(volume, load))| {
        let machine = MachineId::new(machine);
        let has = node.granted.at(machine, cell);
        let beyond = if has == 0 {
            1.0 / load.max(1.0)
        } else {
            (load - f64::from(has)).clamp(0.0, 1.0) / load.max(1.0)
        };
        let is_there =
            scope.standing.as_ref().is_some_and(|standing| standing.placement.at(machine, cell) > has);
        let wanted = volume * beyond * if is_there { 1e-6 } else { 1.0 };
        (relaxed.widest.at(machine, cell) > has).then_some((wanted, machine, cell))
    });
    open.reduce(|best, other| if other.0 > best.0 { other } else { best })
        .map(|(_, machine, cell)| (machine, cell))
}

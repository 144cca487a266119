//! Branch and bound over placements. A node's bound lets each cell have every copy that it could still get;
//! a branch grants or refuses the copy that this routing leans on most. `docs/proof.md` says why it is a proof.

use rayon::prelude::*;

use super::{Placement, Routed, Scope, node::Node};
use crate::{
    methods::Control,
    model::{MachineId, routing::Router},
};

/// Subtrees searched side by side. Fixed, so that the answer does not depend on the number of threads.
const LANES: usize = 8;
/// Steps of routes in the nodes that a lane visits in a round.
const ROUND_WORK: usize = 100_000;
/// Steps of routes in all open nodes. Beyond this the tree would take gigabytes, and never end.
const MOST_OPEN_WORK: usize = 4_000_000;

/// A node waiting its turn, with its parent's routing.
#[derive(Clone)]
struct Branch<'a> {
    node: Node,
    parent: std::sync::Arc<Relaxed<'a>>,
}

struct Relaxed<'a> {
    widest: Placement,
    router: Router<'a>,
    bound: f64,
}

pub(crate) struct Proof<'a> {
    scope: Scope,
    /// Each is a stack.
    lanes: Vec<Vec<Branch<'a>>>,
    /// Better than what the proof was asked to beat.
    pub found: Option<Routed<'a>>,
    /// Only placements with fewer moves are of interest.
    pub beaten_at: f64,
    pub nodes: usize,
}

impl<'a> Proof<'a> {
    /// Looks for a placement with fewer moves than `beaten_at`.
    pub fn new(router: Router<'a>, scope: Scope, beaten_at: f64) -> Self {
        let parent = Relaxed { widest: scope.empty(), router, bound: 0.0 }.into();
        let root = Branch { node: Node::root(&scope), parent };
        Self { scope, lanes: vec![vec![root]], found: None, beaten_at, nodes: 0 }
    }

    pub fn is_complete(&self) -> bool {
        self.lanes.is_empty()
    }

    /// No placement has fewer moves.
    pub fn bound(&self) -> f64 {
        self.lanes
            .iter()
            .flatten()
            .fold(self.beaten_at, |least, branch| least.min(branch.parent.bound))
            .max(0.0)
    }

    /// Takes a round, or returns false if it has ended, with a proof or without.
    pub fn advance(&mut self, control: &Control) -> bool {
        let Some(first) = self.lanes.first().and_then(|lane| lane.first()) else { return false };
        let work = first.parent.router.shop().stops() + self.scope.owned.len() * self.scope.cells();
        if self.lanes.iter().map(Vec::len).sum::<usize>() * work > MOST_OPEN_WORK {
            return false;
        }
        // The oldest branch of a stack has the most below it.
        while self.lanes.len() < LANES
            && let Some(longest) =
                self.lanes.iter_mut().filter(|lane| lane.len() > 1).min_by_key(|lane| lane[0].node.depth())
        {
            let oldest = longest.remove(0);
            self.lanes.push(vec![oldest]);
        }
        let (scope, beaten_at, visits) = (&self.scope, self.beaten_at, (ROUND_WORK / work).max(4));
        let search = |stack: &mut Vec<Branch<'a>>| {
            let mut lane = Lane { scope, control, stack, beaten_at, found: None };
            let visited = (0..visits).take_while(|_| lane.visit()).count();
            (lane.found, visited)
        };
        let results: Vec<_> = self.lanes.par_iter_mut().map(search).collect();
        for (found, visited) in results {
            self.nodes += visited;
            if let Some(found) = found.filter(|found| found.moves < self.beaten_at) {
                (self.beaten_at, self.found) = (found.moves, Some(found));
            }
        }
        self.lanes.retain(|lane| !lane.is_empty());
        true
    }
}

struct Lane<'a, 'b> {
    scope: &'b Scope,
    control: &'b Control,
    stack: &'b mut Vec<Branch<'a>>,
    beaten_at: f64,
    found: Option<Routed<'a>>,
}

impl<'a> Lane<'a, '_> {
    /// Returns false if there is nothing left, or no time.
    fn visit(&mut self) -> bool {
        let Some(branch) = self.stack.pop() else { return false };
        let (scope, height) = (self.scope, self.stack.len());
        if let Some(relaxed) = self.relax(&branch) {
            let node = &branch.node;
            match most_wanted(scope, node, &relaxed) {
                Some((machine, cell)) => {
                    let children =
                        [Some(node.refusing(scope, machine, cell)), node.granting(scope, machine, cell)];
                    self.stack.extend(
                        children.into_iter().flatten().map(|node| Branch { node, parent: relaxed.clone() }),
                    );
                }
                None => self.accept(&relaxed),
            }
        }
        // What was cut short proves nothing.
        let stopped = self.control.stopped();
        if stopped {
            self.stack.truncate(height);
            self.stack.push(branch);
        }
        !stopped
    }

    /// `None` if nothing better is below the branch.
    fn relax(&self, Branch { node, parent }: &Branch<'a>) -> Option<std::sync::Arc<Relaxed<'a>>> {
        let shop = parent.router.shop();
        let enough = self.beaten_at - shop.tolerance(self.beaten_at.min(1e300));
        let widest = node.widest(self.scope).filter(|_| parent.bound < enough)?;
        if widest == parent.widest {
            return Some(parent.clone());
        }
        let mut router = parent.router.clone();
        widest.show(&mut router, Some(&parent.widest));
        router.solve(|bound| bound >= enough || self.control.stopped())?;
        Some(Relaxed { widest, bound: router.bound(), router }.into())
    }

    /// Nothing is left open, so the relaxation is the placement itself.
    fn accept(&mut self, Relaxed { widest, router, .. }: &Relaxed<'a>) {
        let cost = self.scope.cost(widest);
        if self.scope.faults(widest) == 0 && cost <= self.scope.budget && router.moves() < self.beaten_at {
            self.beaten_at = router.moves();
            self.found = Some(Routed {
                placement: widest.clone(),
                moves: router.moves(),
                cost,
                router: router.clone(),
            });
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

//! A routed placement, and the way downhill from it: the router's estimates propose, and its program decides.

use itertools::Itertools;

use super::{Placement, PlacementRules, Shift};
use crate::{
    methods::Control,
    model::routing::{MoveEstimates, Router, RoutingInstance},
};

/// Proposals that may fail in a row before a placement counts as a local optimum. Each takes a linear program.
const PATIENCE: usize = 12;

#[derive(Debug, Clone)]
pub(crate) struct Routed<'a> {
    pub placement: Placement,
    pub moves: f64,
    pub cost: f64,
    pub router: Router<'a>,
}

/// One or two shifts, and the change in moves that is expected of them.
#[derive(Debug, Clone, Copy)]
struct Proposal {
    expected: f64,
    first: Shift,
    second: Option<Shift>,
}

impl Proposal {
    fn shifts(self) -> impl Iterator<Item = Shift> + Clone {
        std::iter::once(self.first).chain(self.second)
    }
}

impl<'a> Routed<'a> {
    /// `None` if `control` stops it.
    pub fn new(
        instance: &'a RoutingInstance,
        rules: &PlacementRules,
        placement: Placement,
        control: &Control,
    ) -> Option<Self> {
        let mut router = Router::new(instance, placement.cells());
        placement.show(&mut router, None);
        let moves = router.solve(|_| control.stopped())?;
        Some(Self { cost: rules.cost(&placement), placement, moves, router })
    }

    /// Another placement, routed from this one. `None` if it has more than `most` moves.
    pub fn changed(
        &self,
        rules: &PlacementRules,
        placement: Placement,
        most: f64,
        control: &Control,
    ) -> Option<Self> {
        let mut router = self.router.clone();
        placement.show(&mut router, Some(&self.placement));
        let moves = router.solve(|bound| bound > most || control.stopped()).filter(|&moves| moves <= most)?;
        Some(Self { cost: rules.cost(&placement), placement, moves, router })
    }

    /// Whether it has fewer moves, or as many for less money.
    pub fn beats(&self, other: &Self) -> bool {
        let tolerance = self.router.instance().tolerance(other.moves);
        self.moves < other.moves - tolerance
            || self.moves <= other.moves + tolerance && self.cost < other.cost
    }

    pub fn descend(&mut self, rules: &PlacementRules, control: &Control) {
        while self.moves > self.router.instance().tolerance(0.0) && self.take_proposals(rules, control) {}
        for refund in rules.refunds(&self.placement) {
            if let Some(placement) = self.after(rules, [refund].into_iter()) {
                self.try_out(rules, placement, control);
            }
        }
    }

    /// Returns whether any helped. One set of estimates serves for several, as long as they are in different cells.
    fn take_proposals(&mut self, rules: &PlacementRules, control: &Control) -> bool {
        let (mut touched, mut failures) = (vec![false; rules.cells()], 0);
        for proposal in self.proposals(rules) {
            let cells = proposal.shifts().flat_map(|shift| [shift.from, shift.to]).flatten();
            let has_helped = touched.contains(&true);
            if failures == PATIENCE
                || has_helped && (proposal.expected >= 0.0 || failures > 1)
                || control.stopped()
            {
                break;
            }
            if cells.clone().any(|cell| touched[cell]) {
                continue;
            }
            let Some(placement) = self.after(rules, proposal.shifts()) else { continue };
            failures += 1;
            if self.try_out(rules, placement, control) {
                cells.for_each(|cell| touched[cell] = true);
                failures = 0;
            }
        }
        touched.contains(&true)
    }

    /// `None` if the shifts break a rule or the budget.
    fn after(&self, rules: &PlacementRules, mut shifts: impl Iterator<Item = Shift>) -> Option<Placement> {
        let mut placement = self.placement.clone();
        let is_permitted = shifts.all(|shift| rules.try_shift(&mut placement, shift));
        (is_permitted && rules.faults(&placement) == 0 && rules.cost(&placement) <= rules.budget)
            .then_some(placement)
    }

    /// Adopts the placement if it is better.
    fn try_out(&mut self, rules: &PlacementRules, placement: Placement, control: &Control) -> bool {
        let tolerance = self.router.instance().tolerance(self.moves);
        let most = self.moves + if rules.cost(&placement) < self.cost { tolerance / 8.0 } else { -tolerance };
        let changed =
            placement.machines().filter(|&machine| placement.row(machine) != self.placement.row(machine));
        let changes = changed.map(|machine| (machine, placement.row(machine))).collect_vec();
        if self.router.bound_if(&changes) > most {
            return false;
        }
        self.changed(rules, placement, most, control).map(|better| *self = better).is_some()
    }

    /// The most promising first. A shift into a full cell comes with one out of it, and one that costs too much
    /// with a refund.
    fn proposals(&self, rules: &PlacementRules) -> Vec<Proposal> {
        let placement = &self.placement;
        let estimates = self.router.estimates(rules.cells());
        let has_room = |cell: usize| placement.sizes()[cell] < rules.most[cell];
        let spare = placement.sizes().iter().position(|&size| size == 0).filter(|_| rules.existing.is_none());
        let cells = (0..rules.cells())
            .filter(|&cell| placement.sizes()[cell] > 0 || spare.is_none_or(|spare| spare == cell));
        let single =
            |shift: Shift| Proposal { expected: expected(&estimates, shift), first: shift, second: None };
        let shifts = |machine, from| {
            let to = cells.clone().map(Some).chain([None]);
            to.map(move |to| Shift { machine, from, to }).filter(|&shift| rules.permits(placement, shift))
        };
        // For each cell and each of its machines, the best way out that needs no further shift.
        let exit = |cell: usize, machine| {
            let open = shifts(machine, Some(cell)).filter(|shift| shift.to.is_none_or(has_room));
            (machine, open.map(single).min_by(|a, b| a.expected.total_cmp(&b.expected)))
        };
        let exits =
            (0..rules.cells()).map(|cell| placement.types_in(cell).map(|id| exit(cell, id)).collect_vec());
        let (exits, refunds) = (exits.collect_vec(), rules.refunds(placement));
        let mut proposals = Vec::new();
        for machine in placement.machines().filter(|&machine| rules.owned[machine] > 0) {
            for first in
                placement.hosts(machine).map(Some).chain([None]).flat_map(|from| shifts(machine, from))
            {
                let Some(to) = first.to.filter(|&to| estimates.gain(machine, to) > 0.0) else { continue };
                let alone = single(first);
                let mut with = |second: Shift| {
                    let expected =
                        alone.expected + expected(&estimates, second) + self.lost(&estimates, first, second);
                    proposals.push(Proposal { expected, first, second: Some(second) });
                };
                let is_dear = self.cost + rules.price(first) > rules.budget;
                refunds
                    .iter()
                    .filter(|refund| is_dear && refund.from != first.to)
                    .copied()
                    .for_each(&mut with);
                for &(other, exit) in exits[to].iter().filter(|exit| exit.0 != machine) {
                    let swap = first.from.map(|from| Shift::between(other, to, from));
                    let swap = swap.filter(|&swap| rules.permits(placement, swap));
                    // A swap is found from both of its sides.
                    let is_twice = |swap: &Shift| {
                        other < machine && swap.to.is_some_and(|to| estimates.gain(other, to) > 0.0)
                    };
                    let exit = exit
                        .map(|exit| exit.first)
                        .filter(|&exit| Some(exit) != swap && (is_dear || !has_room(to)));
                    swap.filter(|swap| !is_twice(swap)).into_iter().chain(exit).for_each(&mut with);
                }
                proposals.extend(has_room(to).then_some(alone));
            }
        }
        // Rules and the budget strike out many, so more are kept than will be tried.
        let kept = if rules.budget > 0.0 { 40 } else { 10 } * PATIENCE + 4 * rules.cells();
        proposals.into_iter().k_smallest_relaxed_by(kept, |a, b| a.expected.total_cmp(&b.expected)).collect()
    }

    /// What one shift hoped to gain from a machine that the other takes away.
    fn lost(&self, estimates: &MoveEstimates, first: Shift, second: Shift) -> f64 {
        let missed = |coming: Shift, going: Shift| match going.from {
            Some(cell) if coming.to == Some(cell) && self.placement.at(going.machine, cell) == 1 => {
                estimates.pull(going.machine, cell, coming.machine)
            }
            _ => 0.0,
        };
        missed(first, second) + missed(second, first)
    }
}

fn expected(estimates: &MoveEstimates, Shift { machine, from, to }: Shift) -> f64 {
    from.map_or(0.0, |from| estimates.loss(machine, from, to))
        - to.map_or(0.0, |to| estimates.gain(machine, to))
}

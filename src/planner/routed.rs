//! `optimal` where every plan must be routed: a quick curve, then a search and a proof over placements.

use super::{
    frontier::{Candidate, Frontier},
    lagrangian::LagrangianBound,
    placement_model::{PlacementModel, TIE_BREAK},
    walk::{Progress, Solver, walk},
};
use crate::{
    error::{Error, Result},
    methods::{
        Control,
        placing::{PlacementRules, Placer, Proof, Routed, first_routed},
    },
};

/// Shares of a full search. The first curve must come at once, and a proof follows the other two.
const SKETCH_EFFORT: f64 = 0.3;
const CURVE_EFFORT: f64 = 0.1;
const TIE_EFFORT: f64 = 0.5;
/// Enough for a rung of the first curve to find machines that pay only together.
const SKETCH_KICKS: usize = 6;

impl<'a> PlacementModel<'a> {
    pub fn explore(mut self, progress: &mut Progress, budget: f64) -> Result<()> {
        if progress.known.candidates.is_empty() {
            self.sketch(progress, budget)?;
        }
        walk(&mut self, progress, budget)
    }

    /// Routes another method's plans, which then have the moves that everything else is measured in.
    pub fn score(&self, plans: &Frontier, control: &Control) -> Frontier {
        let (rules, mut scored) = (self.rules(self.problem.spendable(None)).0, Frontier::default());
        for plan in &plans.candidates {
            let placement = self.problem.placement(plan.shifts.iter().copied());
            let control = if scored.candidates.is_empty() { &Control::default() } else { control };
            let Some(routed) = Routed::new(self.instance, &rules, placement, control) else { break };
            scored.record(self.problem, self.candidate(&routed));
        }
        scored
    }

    /// A whole curve at once: each rung of a ladder of budgets starts from the plan of the rung below.
    fn sketch(&self, progress: &mut Progress, budget: f64) -> Result<()> {
        let (problem, top) = (self.problem, self.problem.spendable(None));
        let forced = problem.cost(&problem.forced);
        let nothing = problem.spendable(Some(forced));
        // Regrouped, the constraints may hold only with something bought.
        let mut placer = self
            .placer(progress, nothing, SKETCH_EFFORT)
            .or_else(|_| self.placer(progress, budget, SKETCH_EFFORT))?;
        let dearest = problem.prices().fold(0.0, f64::max);
        let step = problem.prices().filter(|&price| price > 0.0).fold(top, f64::min).max(problem.cost_step);
        // A large plant has time for fewer rungs.
        let growth = if self.instance.stops() > 3000 { 1.6 } else { 1.12 };
        let mut rung = problem.spendable(Some(placer.best().cost + forced));
        loop {
            let is_new = rung == nothing && problem.regroups;
            let best = if is_new { placer.finished() } else { placer.polished(SKETCH_KICKS) };
            progress.record(self.candidate(&best));
            let next = problem.spendable(Some((rung + step).max(growth * rung)));
            let money_is_spare = rung >= top || rung > best.cost + forced + 5.0 * dearest;
            if best.moves <= self.instance.tolerance(0.0) || money_is_spare || progress.control.stopped() {
                return Ok(());
            }
            // The budget is a rung, so that its first plan comes early on a plant where time runs out.
            rung = if rung < budget && budget < next { budget } else { next };
            placer = self.placer(progress, rung, SKETCH_EFFORT)?;
        }
    }

    /// A search from the best plan known within a budget.
    fn placer(&self, progress: &Progress, budget: f64, effort: f64) -> Result<Placer<'a>> {
        let (mut rules, _) = self.rules(budget);
        let known = progress.known.within(budget).and_then(|plan| plan.placement.as_ref());
        let first = match known.or(rules.existing.as_ref().map(|existing| &existing.placement)) {
            Some(placement) => {
                let needed = placement.sizes().iter().sum::<usize>().div_ceil(rules.most[0].max(1)) + 1;
                let spare = if self.problem.regroups { needed.min(rules.cells()) } else { 0 };
                let placement = placement.with_cells(placement.cells().max(spare));
                rules.most.resize(placement.cells(), rules.most[0]);
                Routed::new(self.instance, &rules, placement, &Control::default()).ok_or(Error::NoneFound)?
            }
            None => first_routed(self.instance, &rules, None, progress.control)?,
        };
        Ok(Placer::new(rules, first, self.problem.seed, effort, progress.control))
    }

    fn candidate(&self, Routed { placement, moves, .. }: &Routed) -> Candidate {
        let shifts = self.shifts(placement);
        // The router's limits have a sliver of slack, which would show as 425.9999999.
        let digits = 10f64.powi(7 - moves.max(1e-9).log10().ceil().min(7.0) as i32);
        let value =
            if *moves <= self.instance.tolerance(0.0) { 0.0 } else { (moves * digits).round() / digits };
        Candidate {
            cost: self.problem.outlay(&shifts),
            shifts,
            value,
            placement: Some(placement.clone()),
            figures: None,
        }
    }

    /// Records each plan with fewer moves. Returns whether there can be no other.
    fn prove(
        &self,
        progress: &mut Progress,
        rules: PlacementRules,
        moves: f64,
        bound_for: Option<f64>,
    ) -> bool {
        let extra_bound = LagrangianBound::new(self.instance, &rules);
        let mut proof = Proof::with_extra_bound(self.instance, rules, moves, extra_bound);
        while !progress.control.stopped() && proof.advance(progress.control) {
            if let Some(found) = proof.found.take() {
                progress.record(self.candidate(&found));
            }
            if let Some(budget) = bound_for.filter(|&budget| proof.bound() > progress.known.bound(budget)) {
                progress.update(|known| known.bounds.push((budget, proof.bound())));
            }
        }
        proof.is_complete()
    }
}

impl Solver for PlacementModel<'_> {
    fn minimise(&mut self, progress: &mut Progress, budget: f64, is_asked: bool) -> Result<bool> {
        let mut placer = self.placer(progress, budget, if is_asked { 1.0 } else { CURVE_EFFORT })?;
        while placer.advance() && !progress.control.stopped() {
            progress.record(self.candidate(placer.best()));
        }
        progress.record(self.candidate(placer.best()));
        let ((rules, is_whole), moves) = (self.rules(budget), placer.best().moves);
        Ok(moves <= self.instance.tolerance(0.0)
            || is_whole && self.prove(progress, rules, moves, Some(budget)))
    }

    fn break_ties(&mut self, progress: &mut Progress, budget: f64) -> bool {
        while let Some(best) = progress.known.tied(budget) {
            let (mut rules, is_whole) = self.rules(self.problem.spendable(Some(best.cost)));
            let Some(placement) = &best.placement else { return false };
            rules.budget = rules.cost(placement) - TIE_BREAK * self.problem.cost_step / 2.0;
            let (is_free, below) = (rules.budget < 0.0, self.problem.cheaper_than(best.cost));
            if !is_free && progress.known.within(below).is_some() {
                // A search finds a cheaper way to the same moves far sooner than the proof would.
                let Ok(placer) = self.placer(progress, below, TIE_EFFORT) else { return false };
                progress.record(self.candidate(&placer.finished()));
            }
            let as_good = best.value + 1.5 * self.instance.tolerance(best.value);
            let is_best = |progress: &Progress| progress.known.within(budget) == Some(&best);
            if is_best(progress) && !((is_free || self.prove(progress, rules, as_good, None)) && is_whole) {
                return false;
            }
            if is_best(progress) {
                progress.update(|known| known.tie_broken.push(best));
            }
        }
        true
    }
}

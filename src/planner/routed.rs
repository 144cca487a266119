//! `optimal` where every plan must be routed: a quick curve, a search at the budget, then proofs down the frontier.

use super::{
    Frontier,
    frontier::Candidate,
    lagrangian::LagrangianBound,
    optimal::cheaper_than,
    placement_model::{PlacementModel, TIE_BREAK},
    problem::PurchaseProblem,
};
use crate::{
    error::{Error, Result},
    methods::{
        Control,
        placing::{Placement, PlacementRules, Placer, Proof, Routed, first_routed},
    },
};

/// Of a full search, for the budgets below the one asked for.
const SIDE_EFFORT: f64 = 0.1;

pub(super) struct Explorer<'a, 'b> {
    pub problem: &'a PurchaseProblem,
    pub yard: &'a PlacementModel,
    pub known: &'b mut Frontier,
    pub control: &'b Control,
    pub observe: &'b mut dyn FnMut(&Frontier),
}

impl<'a> Explorer<'a, '_> {
    pub fn explore(&mut self, budget: f64) -> Result<()> {
        if self.known.candidates.is_empty() {
            self.sketch(budget)?;
        }
        let mut limit = budget;
        while self.known.within(limit).is_some()
            && self.settle(limit, if limit == budget { 1.0 } else { SIDE_EFFORT })?
        {
            if limit == budget && !self.break_ties(budget) {
                break;
            }
            let Some(best) = self.known.within(limit) else { break };
            limit = cheaper_than(self.problem, best.cost);
        }
        Ok(())
    }

    /// Routes another method's plans, which then have the moves that everything else is measured in.
    pub fn score(&mut self, plans: &Frontier) {
        let (rules, _) = self.yard.rules(self.problem, self.problem.spendable(None));
        for candidate in &plans.candidates {
            let mut placement = self.problem.placement();
            candidate.offers.iter().for_each(|offer| placement.add(offer.machine, offer.cell.index()));
            let control = if self.known.candidates.is_empty() { &Control::default() } else { self.control };
            let Some(routed) = Routed::new(&self.yard.instance, &rules, placement, control) else { break };
            self.record(&routed);
        }
    }

    /// A whole curve at once: each rung of a ladder of budgets starts from the plan of the rung below.
    fn sketch(&mut self, budget: f64) -> Result<()> {
        let (problem, top) = (self.problem, self.problem.spendable(None));
        let nothing = problem.spendable(Some(problem.cost(&problem.forced)));
        // Regrouped, the constraints may hold only with something bought.
        let mut start = self.start(nothing).or_else(|_| self.start(budget))?;
        let prices = problem
            .plant
            .cell_machines()
            .filter_map(|machine| problem.price(machine))
            .chain(problem.relocation);
        let dearest = prices.clone().fold(0.0, f64::max);
        let step = prices.filter(|&price| price > 0.0).fold(top, f64::min).max(problem.cost_step);
        let growth = if self.yard.instance.stops() > 3000 { 1.6 } else { 1.12 };
        let mut rung = problem.spendable(Some(start.1.cost + problem.cost(&problem.forced)));
        loop {
            let placer = Placer::new(start.0, start.1, 1, 0.3, self.control);
            let best =
                if rung == nothing && self.yard.regroups() { placer.finished() } else { placer.polished(6) };
            self.record(&best);
            let next = problem.spendable(Some((rung + step).max(growth * rung)));
            let money_is_spare =
                rung >= top || rung > best.cost + problem.cost(&problem.forced) + 5.0 * dearest;
            if best.moves <= self.yard.instance.tolerance(0.0) || money_is_spare || self.control.stopped() {
                return Ok(());
            }
            // The budget is a rung, so that its first plan comes early on a plant where time runs out.
            rung = if rung < budget && budget < next { budget } else { next };
            start = self.start(rung)?;
        }
    }

    /// The best plan known within a budget, to search on from.
    fn start(&self, budget: f64) -> Result<(PlacementRules, Routed<'a>)> {
        let (mut rules, _) = self.yard.rules(self.problem, budget);
        let known = self.known.within(budget).and_then(|candidate| candidate.placement.clone());
        let routed = match known.or(rules.existing.as_ref().map(|existing| existing.placement.clone())) {
            Some(placement) => {
                let needed = placement.sizes().iter().sum::<usize>().div_ceil(rules.most[0].max(1)) + 1;
                let spare = if self.yard.regroups() { needed.min(rules.cells()) } else { 0 };
                let placement = placement.with_cells(placement.cells().max(spare));
                rules.most.resize(placement.cells(), rules.most[0]);
                Routed::new(&self.yard.instance, &rules, placement, &Control::default())
                    .ok_or(Error::NoneFound)?
            }
            None => first_routed(&self.yard.instance, &rules, None, self.control)?,
        };
        rules.most.truncate(routed.placement.cells());
        Ok((rules, routed))
    }

    fn record(&mut self, routed: &Routed) {
        if self.known.record(self.problem, self.candidate(&routed.placement, routed.moves)) {
            (self.observe)(self.known);
        }
    }

    fn candidate(&self, placement: &Placement, moves: f64) -> Candidate {
        let (offers, relocations) = self.yard.changes(self.problem, placement);
        let cost =
            self.problem.cost(&offers) + self.problem.relocation.unwrap_or(0.0) * relocations.len() as f64;
        // The router's limits have a sliver of slack, which would show as 425.9999999.
        let digits = 10f64.powi(7 - moves.max(1e-9).log10().ceil().min(7.0) as i32);
        let moves =
            if moves <= self.yard.instance.tolerance(0.0) { 0.0 } else { (moves * digits).round() / digits };
        Candidate { offers, relocations, cost, moves, placement: Some(placement.clone()) }
    }

    /// Proves the fewest moves at a budget. Returns false if it could not.
    fn settle(&mut self, budget: f64, effort: f64) -> Result<bool> {
        if self.known.is_proven(budget) {
            return Ok(true);
        }
        if self.control.stopped() {
            return Ok(false);
        }
        let (rules, first) = self.start(budget)?;
        let mut placer = Placer::new(rules, first, 1, effort, self.control);
        while placer.advance() && !self.control.stopped() {
            self.record(placer.best());
        }
        self.record(placer.best());
        let (rules, is_whole) = self.yard.rules(self.problem, budget);
        let moves = placer.best().moves;
        let proven = moves <= self.yard.instance.tolerance(0.0)
            || is_whole && self.prove(rules, moves, Some(budget)).0;
        if proven {
            self.known.settle(self.problem, budget);
            (self.observe)(self.known);
        }
        Ok(proven)
    }

    /// Proves that no cheaper or shorter plan does as well as the best. Returns false if it could not.
    fn break_ties(&mut self, budget: f64) -> bool {
        while let Some(best) =
            self.known.within(budget).filter(|best| !self.known.leanest.contains(best)).cloned()
        {
            let (mut rules, is_whole) =
                self.yard.rules(self.problem, self.problem.spendable(Some(best.cost)));
            let Some(placement) = &best.placement else { return false };
            rules.budget = rules.cost(placement) - TIE_BREAK * self.problem.cost_step / 2.0;
            let as_good = best.moves + 1.5 * self.yard.instance.tolerance(best.moves);
            if rules.budget >= 0.0 && self.known.within(cheaper_than(self.problem, best.cost)).is_some() {
                // A search finds a cheaper way to the same moves far sooner than the proof would.
                let Ok((rules, first)) = self.start(cheaper_than(self.problem, best.cost)) else {
                    return false;
                };
                self.record(&Placer::new(rules, first, 1, 0.5, self.control).finished());
            }
            if self.known.within(budget) != Some(&best) {
                continue;
            }
            let (proven, found) =
                if rules.budget < 0.0 { (true, false) } else { self.prove(rules, as_good, None) };
            if !proven || !is_whole {
                return false;
            }
            if !found || self.known.within(budget) == Some(&best) {
                self.known.leanest.push(best);
                (self.observe)(self.known);
            }
        }
        true
    }

    /// Returns whether all placements were searched for fewer moves, and whether any had them.
    fn prove(&mut self, rules: PlacementRules, moves: f64, bound_for: Option<f64>) -> (bool, bool) {
        let tolls = LagrangianBound::new(&self.yard.instance, &rules);
        let mut proof = Proof::with_extra_bound(&self.yard.instance, rules, moves, tolls);
        let (mut published, mut any) = (0.0, false);
        while !self.control.stopped() && proof.advance(self.control) {
            if let Some(found) = proof.found.take() {
                self.record(&found);
                any = true;
            }
            if let Some(budget) = bound_for.filter(|_| proof.bound() > published) {
                published = proof.bound();
                self.known.bounds.push((budget, published));
                (self.observe)(self.known);
            }
        }
        (proof.is_complete(), any)
    }
}

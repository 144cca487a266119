//! `search` and `exact` under moves on a flexible plant: where each copy stands, with the parts routed within
//! the machines' limits. The planner uses the same search and proof, with copies for sale.

mod descent;
pub(super) mod families;
mod node;
mod placement;
mod placement_rules;
mod proof;
pub(super) mod repair;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use descent::Routed;
pub(crate) use placement::{Placement, Shift};
pub(crate) use placement_rules::{ExistingCells, PlacementRules};
pub(crate) use proof::{ExtraBound, NodeBound, OpenNode, Proof};
pub(crate) use search::Placer;

use super::{
    Control, Job, Outcome, Point, Run, criterion::Criterion, params::EFFORT, random::Random,
    rules::check_limits,
};
use crate::{
    error::{Error, Result},
    model::{Cell, Cells, Labels, Problem, routing::RoutingInstance},
};

/// Whether a problem is one for this module.
pub(super) fn applies(problem: &Problem) -> bool {
    Criterion::of(problem) == Criterion::Moves && problem.plant.is_flexible()
}

/// A lower bound on the moves of any placement, given the best one known.
type Relaxation = fn(Job, &Placement) -> f64;

/// Most small shops are proven within this many rounds, and then need no relaxation.
const ROUNDS_BEFORE_RELAXING: usize = 8;

/// A search, followed by a proof if there is a relaxation for it to fall back on.
pub(super) fn start(job: Job<'_>, relaxation: Option<Relaxation>) -> Result<Box<dyn Run + '_>> {
    let Job { problem, params, seed, control } = job;
    let rules = rules_of(problem)?;
    let first = first_routed(problem.instance(), &rules, None, control)?;
    let placer = Placer::new(rules.clone(), first, seed, params.real(&EFFORT), control);
    Ok(Box::new(Placing {
        job,
        placer,
        proof: None,
        relaxation,
        rounds: 0,
        bound: relaxation.map(|_| 0.0),
        rules,
    }))
}

/// The best that descent and kicks reach from these cells.
pub(super) fn polish(problem: &Problem, start: &Cells, seed: u64, control: &Control) -> Result<Cells> {
    let mut rules = rules_of(problem)?;
    rules.most.resize(rules.cells().max(start.len()), rules.most[0]);
    let start = Placement::of(
        rules.owned.len(),
        rules.cells(),
        start.iter().filter(|cell| !cell.is_idle()).map(Cell::owned),
    );
    let first = first_routed(problem.instance(), &rules, Some(start), control)?;
    Ok(Placer::new(rules, first, seed, 1.0, control).polished(32).placement.to_cells(&problem.plant))
}

/// Refuses limits that the copies cannot meet.
pub(super) fn rules_of(problem: &Problem) -> Result<PlacementRules> {
    let mut rules = PlacementRules::new(&problem.plant, &problem.constraints, 0);
    problem.idle.iter().for_each(|&machine| rules.owned[machine] = 0);
    check_limits(problem, rules.owned.iter().sum())?;
    Ok(rules)
}

/// A placement that keeps the rules, near the `target` if that can be mended.
pub(crate) fn first_routed<'a>(
    instance: &'a RoutingInstance,
    rules: &PlacementRules,
    target: Option<Placement>,
    control: &Control,
) -> Result<Routed<'a>> {
    let placement = first_placement(instance, rules, target, control)?;
    // Even with no time at all, there is an answer.
    Routed::new(instance, rules, placement, &Control::default()).ok_or(Error::NoneFound)
}

fn first_placement(
    instance: &RoutingInstance,
    rules: &PlacementRules,
    target: Option<Placement>,
    control: &Control,
) -> Result<Placement> {
    let (mut random, fewest) = (Random::new(0, 0), rules.fewest_cells());
    if let Some(mut target) = target
        && repair::repair(rules, &mut target, &[], &mut random)
    {
        return Ok(target);
    }
    for attempt in (0..40).take_while(|&attempt| attempt < 4 || !control.stopped()) {
        let mut few = rules.clone();
        few.most.truncate(fewest + 1 + fewest / 6 + rules.apart.len().min(2) + attempt * attempt / 8);
        let mut placement = families::placement(instance, &few, fewest.min(few.cells()), &mut random);
        if repair::repair(&few, &mut placement, &[], &mut random) {
            return Ok(placement);
        }
    }
    let mut proof = Proof::new(instance, rules.clone(), f64::INFINITY);
    while proof.found.is_none() && !control.stopped() && proof.advance(control) {}
    match proof.found {
        Some(found) => Ok(found.placement),
        None if proof.is_complete() => Err(Error::Infeasible(
            "the copies cannot be placed so that the limits on cells, together and apart all hold; under \
             together, a cell holds all of the machines or none"
                .to_owned(),
        )),
        None => Err(Error::NoneFound),
    }
}

struct Placing<'a> {
    job: Job<'a>,
    placer: Placer<'a>,
    /// Unlike the placer's, with all cells that there may be.
    rules: PlacementRules,
    proof: Option<Proof<'a>>,
    rounds: usize,
    /// Until it has been solved.
    relaxation: Option<Relaxation>,
    /// `None` if no proof is wanted.
    bound: Option<f64>,
}

impl<'a> Placing<'a> {
    fn best(&self) -> &Routed<'a> {
        self.proof.as_ref().and_then(|proof| proof.found.as_ref()).unwrap_or(self.placer.best())
    }

    /// Takes a round of the proof, or returns `None` if it has ended.
    fn prove(&mut self) -> Option<()> {
        let (mut bound, instance, moves) = (self.bound?, self.job.problem.instance(), self.best().moves);
        let proof = self.proof.get_or_insert_with(|| Proof::new(instance, self.rules.clone(), moves));
        let goes_on = proof.advance(self.job.control);
        self.rounds += 1;
        let is_due = !proof.is_complete() && (self.rounds == ROUNDS_BEFORE_RELAXING || !goes_on);
        if let Some(relaxation) = self.relaxation.take_if(|_| is_due) {
            bound = relaxation(self.job, &self.placer.best().placement);
        }
        proof.end_if_reached(bound);
        self.bound = Some(bound.max(proof.bound()));
        goes_on.then_some(())
    }
}

impl Run for Placing<'_> {
    fn step(&mut self) -> Option<Point> {
        if !self.placer.advance() {
            self.prove()?;
        }
        Some(Point { bound: self.bound, ..self.best().moves.into() })
    }

    fn labels(&self) -> Labels {
        self.job.problem.labels(&self.cells(self.job.problem))
    }

    fn cells(&self, problem: &Problem) -> Cells {
        self.best().placement.to_cells(&problem.plant)
    }

    fn outcome(&self) -> Outcome {
        let proven = self.proof.as_ref().is_some_and(Proof::is_complete);
        let placed = Some(self.cells(self.job.problem));
        Outcome { bound: self.bound, proven, placed, ..Outcome::of(self.labels()) }
    }
}

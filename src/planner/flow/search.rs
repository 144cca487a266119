//! A whole curve by lazy greedy buying (Minoux), then exchanges at the budget. It proves nothing.

use std::collections::HashMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::{
    cells_after,
    changes::{self, Change, permitted},
    measured, placement_after,
};
use crate::{
    error::Result,
    lead_time::NOTICEABLE,
    methods::{
        self, Control, Recipe,
        flow::{Draft, Drafter},
        placing::{Placement, PlacementRules, Shift},
    },
    model::{Objective, Problem},
    planner::{
        frontier::{Candidate, Frontier},
        greedy::worth,
        placement_model::PlacementModel,
        problem::{PurchaseProblem, SCORE_ROUNDING},
        walk::Progress,
    },
};

/// Each round rates this many of the changes again, those that were best when last rated.
const RATED_AGAIN: usize = 12;
/// After so many rounds all are, since one purchase can make another worth more.
const FRESH_EVERY: usize = 5;
/// Of the changes that break a rule of their cell, how many of the best are tried with a shift that mends it.
const MENDED: usize = 4;
/// Changes rated, times the plant's steps: for the first curve, and for the exchanges at one budget.
const CURVE_WORK: usize = 6_000_000;
const EXCHANGE_WORK: usize = 2_000_000;
/// However large the plant, the curve gets a few rounds; however small, the search ends soon.
const RATINGS: (usize, usize) = (1_000, 20_000);
/// In steps: a plant on which the likeliest changes can be measured in full, and how many in a round.
const SMALL: usize = 100;
const MOST_MEASURED: usize = 200;
/// On such a plant, how many shopping lists get cells of their own.
const MOST_REGROUPED: usize = 6;
/// Shares of a full search: for the cells with nothing bought, and for regrouping those of a plan.
const GROUPING_EFFORT: f64 = 0.5;
const REGROUPING_EFFORT: f64 = 0.2;
/// New cells that purchases may open when regrouping.
const EMPTY_CELLS: usize = 2;

pub(in crate::planner) fn explore(
    model: &PlacementModel,
    progress: &mut Progress,
    budget: f64,
) -> Result<()> {
    let (problem, control) = (model.problem, progress.control);
    let drafter = Drafter::new(&problem.plant);
    let draft = |plan: &Candidate| {
        drafter.draft(&cells_after(problem, plan), EMPTY_CELLS * usize::from(problem.regroups))
    };
    if progress.known.candidates.is_empty() {
        let first = candidate(model, &first_placement(problem, control)?);
        let start = draft(&first);
        progress.record(first);
        let mut search = Search::new(model, problem.spendable(None), &start, CURVE_WORK, control);
        let mut waiting = Vec::new();
        search.fill(start, Rank::Worth, None, |draft| {
            waiting.push(draft.placement().clone());
            if waiting.len() == FRESH_EVERY {
                record(model, progress, std::mem::take(&mut waiting));
            }
        });
        record(model, progress, waiting);
    }
    let known = &*progress.known;
    let plans = known.candidates.first().zip(known.within(budget));
    let Some((first, best)) = plans.filter(|_| !known.searched.contains(&budget) && !control.stopped())
    else {
        return Ok(());
    };
    let starts = [best, first].into_iter().dedup().map(draft).collect_vec();
    let improved = |start: &Draft| {
        Search::new(model, budget, start, EXCHANGE_WORK / starts.len(), control).improved(start.clone())
    };
    record(model, progress, starts.iter().flat_map(improved).collect());
    // A draft only prices a machine's limit, and can misjudge a change by that. A small plant needs no drafts.
    let mut seen = Vec::new();
    while steps(problem) <= SMALL && !control.stopped() {
        let plans = progress.known.affordable(budget);
        let Some(plan) =
            plans.first().into_iter().chain(plans.last()).find(|&plan| !seen.contains(plan)).cloned()
        else {
            break;
        };
        let start = draft(&plan);
        let search = Search::new(model, budget, &start, 0, control);
        let neighbours = search.neighbours(&start);
        let regrouped = if problem.regroups && seen.is_empty() {
            search.regrouped(&start, &neighbours)
        } else {
            Vec::new()
        };
        record(model, progress, [neighbours, regrouped].concat());
        seen.push(plan);
    }
    progress.known.searched.extend((!control.stopped()).then_some(budget));
    Ok(())
}

/// Another method's plans, by their scores.
pub(in crate::planner) fn score(model: &PlacementModel, plans: &Frontier, control: &Control) -> Frontier {
    let mut scored = Frontier::default();
    for plan in &plans.candidates {
        if scored.candidates.is_empty() || !control.stopped() {
            scored.record(
                model.problem,
                candidate(model, &model.problem.placement(plan.shifts.iter().copied())),
            );
        }
    }
    scored
}

/// With nothing bought but what is forced.
fn first_placement(problem: &PurchaseProblem, control: &Control) -> Result<Placement> {
    if !problem.regroups {
        return Ok(problem.placement(problem.forced.iter().map(|offer| offer.shift())));
    }
    let grouping = Problem::new(problem.plant.clone(), problem.constraints.clone(), Objective::Flow)?;
    let (seed, time_limit) = (problem.seed, control.remaining() / 2);
    let recipe = Recipe { objective: Objective::Flow, seed, time_limit, ..Recipe::default() };
    let cells = methods::solve(&grouping, &recipe.searching(GROUPING_EFFORT), control)?.cells;
    Ok(Placement::of_cells(&problem.plant, &cells))
}

fn steps(problem: &PurchaseProblem) -> usize {
    problem.plant.parts.iter().map(|part| part.route.usual().len()).sum()
}

fn candidate(model: &PlacementModel, placement: &Placement) -> Candidate {
    let (problem, shifts) = (model.problem, model.shifts(placement));
    let (cost, placement) = (problem.outlay(&shifts), Some(placement.clone()));
    let plan = Candidate { cost, shifts, placement, ..Candidate::default() };
    let figures = measured(&problem.plant, &cells_after(problem, &plan)).1;
    Candidate { value: figures.score, figures: Some(figures), ..plan }
}

fn record(model: &PlacementModel, progress: &mut Progress, placements: Vec<Placement>) {
    let placements = placements.into_iter().unique().collect_vec();
    let plans: Vec<Candidate> = placements.par_iter().map(|placement| candidate(model, placement)).collect();
    plans.into_iter().for_each(|plan| progress.record(plan));
}

/// What a change is chosen by. In a knapsack, the best value for money may leave no room for the greatest gain.
#[derive(Clone, Copy)]
enum Rank {
    Worth,
    Gain,
}

struct Search<'a> {
    problem: &'a PurchaseProblem,
    rules: PlacementRules,
    ratings_left: usize,
    control: &'a Control,
}

impl<'a> Search<'a> {
    fn new(
        model: &PlacementModel<'a>,
        budget: f64,
        start: &Draft,
        work: usize,
        control: &'a Control,
    ) -> Self {
        let (problem, mut rules) = (model.problem, model.rules(budget).0);
        rules.most.resize(start.placement().cells(), rules.most[0]);
        Self {
            problem,
            rules,
            ratings_left: (work / steps(problem).max(1)).clamp(RATINGS.0, RATINGS.1),
            control,
        }
    }

    fn is_over(&self) -> bool {
        self.ratings_left == 0 || self.control.stopped()
    }

    /// The placements that one likely change leads to within the rules, and then those a shift further.
    fn neighbours(&self, draft: &Draft) -> Vec<Placement> {
        let (rules, from) = (&self.rules, draft.placement());
        let likely = changes::likely(&self.problem.plant, rules, draft).into_iter();
        let (allowed, broken): (Vec<_>, Vec<_>) =
            likely.partition(|change| rules.faults(&placement_after(from, change)) == 0);
        let mended = broken.iter().flat_map(|change| changes::mended(rules, from, change));
        let further = allowed.iter().flat_map(|change| changes::followed(rules, from, change));
        allowed
            .iter()
            .cloned()
            .chain(mended)
            .chain(further)
            .map(|change| placement_after(from, &change))
            .unique()
            .take(MOST_MEASURED)
            .collect()
    }

    /// New cells for each shopping list among these placements, as a purchase may pay only in quite other cells.
    fn regrouped(&self, draft: &Draft, placements: &[Placement]) -> Vec<Placement> {
        let copies = |placement: &&Placement| {
            placement.machines().map(|machine| placement.total(machine)).collect_vec()
        };
        let regrouped = |placement: &Placement| {
            let draft = draft.with(placement).settled();
            draft
                .regrouped(&self.rules, self.problem.seed, REGROUPING_EFFORT, self.control)
                .placement()
                .clone()
        };
        placements.iter().unique_by(copies).take(MOST_REGROUPED).map(regrouped).collect()
    }

    /// Spends what is left, then gives up one or two machines for others while that gains. Returns the best few.
    fn improved(&mut self, start: Draft) -> Vec<Placement> {
        let filled = [Rank::Worth, Rank::Gain].map(|rank| self.fill(start.clone(), rank, None, |_| ()));
        let mut found = filled.iter().map(|draft| draft.placement().clone()).collect_vec();
        let mut best = filled.into_iter().min_by(|a, b| a.score().total_cmp(&b.score())).unwrap_or(start);
        while let Some(better) = self.exchanged(&best) {
            best = better;
        }
        if self.problem.regroups {
            found.push(best.placement().clone());
            best = best.regrouped(&self.rules, self.problem.seed, REGROUPING_EFFORT, self.control);
        }
        found.push(best.placement().clone());
        found
    }

    fn exchanged<'d>(&mut self, draft: &Draft<'d>) -> Option<Draft<'d>> {
        let refunds = self.rules.refunds(draft.placement());
        let pairs = refunds.iter().copied().combinations_with_replacement(2);
        for refund in refunds.iter().map(|&shift| vec![shift]).chain(pairs) {
            if self.is_over() {
                break;
            }
            let fewer = permitted(&self.rules, draft.placement(), &refund);
            let Some(fewer) = fewer.filter(|fewer| self.rules.faults(fewer) == 0) else { continue };
            self.ratings_left -= 1;
            let other =
                self.fill(draft.with(&fewer).settled(), Rank::Gain, Some(refund[0].reversed()), |_| ());
            if other.score() < draft.score() - self.problem.tolerance(draft.score()) {
                return Some(other);
            }
        }
        None
    }

    /// Makes the best change while any gains, showing each plan on the way to `observe`.
    fn fill<'d>(
        &mut self,
        mut draft: Draft<'d>,
        rank: Rank,
        barred: Option<Shift>,
        mut observe: impl FnMut(&Draft),
    ) -> Draft<'d> {
        let (mut known, mut rounds): (HashMap<Change, f64>, usize) = (HashMap::new(), 0);
        while !self.is_over() {
            if rounds.is_multiple_of(FRESH_EVERY) {
                known.clear();
            }
            let likely = changes::likely(&self.problem.plant, &self.rules, &draft).into_iter();
            let likely = likely.filter(|change| barred.is_none_or(|barred| *change != [barred]));
            let (old, new): (Vec<_>, Vec<_>) = likely.partition(|change| known.contains_key(change));
            let is_whole = old.len() <= RATED_AGAIN;
            let again = old.into_iter().sorted_by(|a, b| known[b].total_cmp(&known[a])).take(RATED_AGAIN);
            let rated = self.rated(&draft, again.chain(new).collect(), rank);
            known.extend(rated.iter().cloned());
            match self.best_allowed(&draft, rated, rank) {
                Some(placement) => {
                    (draft, rounds) = (draft.with(&placement).settled(), rounds + 1);
                    observe(&draft);
                }
                None if is_whole => break,
                None => rounds = 0,
            }
        }
        draft
    }

    fn best_allowed(&mut self, draft: &Draft, rated: Vec<(Change, f64)>, rank: Rank) -> Option<Placement> {
        let (rules, from) = (self.rules.clone(), draft.placement());
        let gaining = rated.into_iter().filter(|rated| rated.1 > 0.0);
        let (allowed, broken): (Vec<_>, Vec<_>) =
            gaining.partition(|rated| rules.faults(&placement_after(from, &rated.0)) == 0);
        let to_beat = allowed.first().map_or(0.0, |best| best.1);
        let mended = broken.iter().filter(|rated| rated.1 > to_beat);
        let mended = mended.map(|rated| changes::mended(&rules, from, &rated.0));
        let mended = self.rated(draft, mended.filter(|all| !all.is_empty()).take(MENDED).concat(), rank);
        let best = mended.first().filter(|best| best.1 > to_beat).or(allowed.first())?;
        Some(placement_after(from, &best.0))
    }

    /// The best first. A change that gains too little for each of its machines is rated 0.
    fn rated(&mut self, draft: &Draft, changes: Vec<Change>, rank: Rank) -> Vec<(Change, f64)> {
        self.ratings_left = self.ratings_left.saturating_sub(changes.len());
        let (spent, least) = (self.rules.cost(draft.placement()), self.problem.tolerance(draft.score()));
        let noticeable = NOTICEABLE * draft.lead_time();
        let rate = |change: Change| {
            let placement = placement_after(draft.placement(), &change);
            if self.control.stopped() {
                return (change, 0.0);
            }
            let changed = draft.with(&placement);
            let gain = draft.score() - changed.score();
            // Every copy shortens some queue. One that does nothing else must do so noticeably.
            let only_queues =
                gain - (draft.queues() - changed.queues()) < SCORE_ROUNDING && draft.queues() > 0.0;
            let least = if only_queues && self.rules.cost(&placement) > spent {
                least.max(noticeable)
            } else {
                least
            };
            let rating = match rank {
                _ if gain <= least * change.len() as f64 => 0.0,
                Rank::Worth => worth(gain, self.rules.cost(&placement) - spent),
                Rank::Gain => gain,
            };
            (change, rating)
        };
        let mut rated: Vec<_> = changes.into_par_iter().map(rate).collect();
        rated.sort_by(|a, b| b.1.total_cmp(&a.1));
        rated
    }
}

//! From the best candidate under flow to its plan, with each row measured on its own paths.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::{
    Figures, cells_after, measured, placement_after,
    rows::{ByPart, Rows, all_moves_by_part},
};
use crate::{
    methods::{
        Control, Status,
        flow::{Draft, Drafter},
        placing::{Placement, Shift},
    },
    model::{Cells, Plant},
    planner::{
        EXPLAINING, Plan, Planning,
        explanation::without,
        frontier::{Candidate, Frontier},
        greedy::worth,
        outcome::{full_cells, moves_by_part, notes, part_moves, shifted, spares},
        plan::PartMoves,
        problem::{Offer, PurchaseProblem, Relocation},
        purchases::PurchaseTable,
    },
};

/// Of a purchase's gain, what may be lost by moving an owned copy instead. Some always is, as its queue grows.
const SPARE_LOSS: f64 = 0.2;

/// What a plan under flow has on top of one under moves.
#[derive(Debug, Clone)]
pub(crate) struct FlowOutcome {
    pub before: Figures,
    pub after: Figures,
    /// Whether the search at this budget ran to its end.
    pub(in crate::planner) is_searched: bool,
    /// For each point of the plan's curve.
    pub curve: Vec<Figures>,
    /// The plan's own purchases and parts count all moves. These are the same in the papers' intercell moves.
    pub intercell_purchases: PurchaseTable,
    pub intercell_parts: Vec<PartMoves>,
}

pub(in crate::planner) fn plan(
    problem: &PurchaseProblem,
    planning: &Planning,
    known: &Frontier,
    control: &Control,
) -> Plan {
    let (plant, searched) = (&*problem.plant, problem.searched());
    let (budget, drafter) = (searched.spendable(planning.budget), Drafter::new(plant));
    let forced =
        Candidate { shifts: problem.forced.iter().map(Offer::shift).collect(), ..Candidate::default() };
    let best = known.within(budget).unwrap_or(&forced);
    let (mut owned, shifts) = start(problem, &drafter, best);
    // New cells are measured against the best with nothing bought, which may be others.
    let unbought = known.candidates.first().filter(|_| problem.regroups);
    let unbought = unbought.map_or_else(|| owned.clone(), |first| cells_after(problem, first));
    let groups = ranked(problem, drafter.draft(&owned, 0), shifts, control);
    let rows = Rows::measured(problem, &owned, measured(plant, &unbought), groups);
    let (rows, is_cut) = rows.without_waste(problem, planning, &owned);
    if is_cut && rows.groups.is_empty() {
        owned = unbought;
    }
    let Rows { groups, stages } = &rows;
    let ((first, before), (routing, after)) = (&stages[0], &stages[stages.len() - 1]);

    let mut cells = shifted(&owned, &groups.concat());
    routing.rehome(plant, &mut cells, |part, home| problem.regroups || !routing.visits(part, home));
    if problem.regroups {
        owned.iter_mut().zip(cells.iter()).for_each(|(owned, cell)| owned.parts.clone_from(&cell.parts));
    }
    let may_spare = !problem.regroups && problem.relocation.is_none();
    let spare_rows = if may_spare {
        spare_copies(plant, &drafter, &owned, groups, &control.outlasting(EXPLAINING))
    } else {
        Vec::new()
    };
    let idle = spare_rows.concat();
    let parts_by = |by_part: ByPart| part_moves(&by_part(plant, first), &by_part(plant, routing));
    let intercell_purchases = rows.table(problem, planning, moves_by_part, |figures| figures.moves);
    let purchases = rows.purchases(problem, planning).with_spares_by_row(spare_rows);
    let cost = purchases.last().map_or(0.0, |last| last.total_cost);
    let figures = |plan: &Candidate| match plan.figures {
        _ if std::ptr::eq(plan, best) && !is_cut => *after,
        Some(figures) => figures,
        None => measured(plant, &cells_after(problem, plan)).1,
    };
    let mut curve: Vec<(f64, Figures)> =
        known.candidates.par_iter().map(|plan| (plan.cost, figures(plan))).collect();
    let affordable = known.affordable(budget);
    let dearer = curve.split_off(affordable.len());
    if is_cut {
        curve.retain(|point| point.0 < cost && point.1.score > after.score);
        curve.push((cost, *after));
    }
    let reached = curve.len();
    curve.extend(dearer);
    let proven = known.is_optimal(budget) || searched.instance.is_none() && searched.demands.is_empty();
    let spares = spares(problem, &owned, &idle);
    Plan {
        planning: planning.clone(),
        seed: searched.instance.is_some().then_some(problem.seed),
        status: if proven { Status::Optimal } else { Status::Feasible },
        bound: None,
        cost,
        moves_before: before.moves,
        moves_after: after.moves,
        curve: curve.iter().map(|(cost, figures)| (*cost, figures.all_moves)).collect(),
        affordable: reached,
        curve_proven: proven && affordable.iter().all(|plan| known.is_cheapest(searched, plan)),
        suggested: known.suggestion(problem, planning),
        money_binds: affordable.len() < known.candidates.len(),
        full_cells: if problem.regroups || best.value == 0.0 {
            Vec::new()
        } else {
            full_cells(problem, &cells)
        },
        notes: notes(problem, &spares),
        routing: Arc::new(routing.clone()),
        flow: Some(FlowOutcome {
            before: *before,
            after: *after,
            is_searched: known.searched.contains(&budget),
            curve: curve.iter().map(|point| point.1).collect(),
            intercell_purchases,
            intercell_parts: parts_by(moves_by_part),
        }),
        purchases,
        parts: parts_by(all_moves_by_part),
        owned,
        cells,
        idle,
        spares,
    }
}

/// The cells before anything is bought or moved, and what is. In new cells any copy of a type could be the bought
/// one, so it is the one that would be missed least.
fn start(problem: &PurchaseProblem, drafter: &Drafter, best: &Candidate) -> (Cells, Vec<Shift>) {
    if !problem.regroups {
        return (problem.cells.clone(), best.shifts.clone());
    }
    let mut owned = cells_after(problem, best);
    let mut draft = drafter.draft(&owned, 0);
    let take_back = |bought: &Shift| {
        let (fewer, shift) = least_missed(&draft, *bought, |_| true)?;
        draft = fewer;
        Some(shift)
    };
    let shifts = best.shifts.iter().filter_map(take_back).collect();
    for (id, cell) in owned.iter_mut_enumerated() {
        (cell.machines, cell.bought) = (draft.placement().copies_in(id.index()).collect(), Vec::new());
    }
    (owned, shifts)
}

/// The draft without one copy of a bought type, and the purchase that would bring that copy back.
fn least_missed<'a>(
    draft: &Draft<'a>,
    bought: Shift,
    may_go: impl Fn(&Shift) -> bool,
) -> Option<(Draft<'a>, Shift)> {
    let copies = draft.placement().hosts(bought.machine).map(|cell| Shift { to: Some(cell), ..bought });
    let fewer = |copy: Shift| (draft.with(&placement_after(draft.placement(), &[copy.reversed()])), copy);
    copies.filter(may_go).map(fewer).min_by(|a, b| a.0.score().total_cmp(&b.0.score()))
}

/// In groups, the best value for money first. A machine that gains nothing alone comes with those that it needs.
/// The last group holds all that is left once `control` stops it.
fn ranked(
    problem: &PurchaseProblem,
    mut draft: Draft,
    mut left: Vec<Shift>,
    control: &Control,
) -> Vec<Vec<Shift>> {
    let fits = |next: &Placement| {
        problem.regroups
            || problem.cells.indices().all(|cell| next.sizes()[cell.index()] <= problem.room(cell))
    };
    let mut groups = Vec::new();
    while left.len() > 1 {
        let rate = |group: Vec<Shift>| {
            let next = placement_after(draft.placement(), &group);
            let gain =
                draft.score() - (fits(&next) && !control.stopped()).then(|| draft.with(&next))?.score();
            (gain > problem.tolerance(draft.score())).then(|| (worth(gain, problem.outlay(&group)), group))
        };
        let best_of = |size: usize| {
            let groups = left.iter().copied().combinations(size).unique().collect_vec();
            let rated: Vec<_> = groups.into_par_iter().filter_map(rate).collect();
            rated.into_iter().min_by(|a, b| b.0.total_cmp(&a.0))
        };
        let Some((_, group)) = (1..=if left.len() > 12 { 2 } else { 3 }).find_map(best_of) else { break };
        draft = draft.with(&placement_after(draft.placement(), &group)).settled();
        left = without(&left, &group).unwrap_or_default();
        groups.push(group);
    }
    groups.extend((!left.is_empty()).then_some(left));
    groups
}

/// Row by row, each purchase that an owned copy from another cell could replace at little loss. It is judged after the rows above
/// it and before those below, whose machines would make many an owned one look spare.
fn spare_copies(
    plant: &Plant,
    drafter: &Drafter,
    owned: &Cells,
    groups: &[Vec<Shift>],
    control: &Control,
) -> Vec<Vec<Relocation>> {
    let (bought, mut draft) = (groups.concat(), drafter.draft(owned, 0));
    let (mut done, mut spares): (Vec<Shift>, _) = (Vec::new(), Vec::new());
    let score = |shifts: &[Shift]| measured(plant, &shifted(owned, shifts)).1.score;
    for group in groups.iter().take_while(|_| !control.stopped()) {
        let before = draft.score();
        draft = draft.with(&placement_after(draft.placement(), group)).settled();
        let loss = SPARE_LOSS * (before - draft.score()) / group.len() as f64;
        let mut row = Vec::new();
        done.extend(group);
        for at in done.len() - group.len()..done.len() {
            let fewer = least_missed(&draft, done[at], |copy| !bought.contains(copy));
            let Some((fewer, copy)) = fewer.filter(|fewer| fewer.0.score() - draft.score() < loss) else {
                continue;
            };
            let mut instead = done.clone();
            instead[at].from = copy.to;
            // A draft may pass a machine's limit, so what is claimed is checked.
            let (moved, kept) = rayon::join(|| score(&instead), || score(&done));
            if moved - kept < loss {
                row.extend(Relocation::of(&instead[at]));
                (draft, done) = (fewer, instead);
            }
        }
        spares.push(row);
    }
    spares
}

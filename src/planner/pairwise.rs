//! `pairwise`: section 2.3 of Jang, Yoon and Chung, "A Method of Eliminating Exceptional Elements Attaining
//! Minimum Machine Duplications and Intercell Moves in Cellular Manufacturing Systems".

use index_vec::index_vec;
use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::{
    frontier::Frontier,
    partial_plan::PartialPlan,
    problem::{Offer, PurchaseProblem},
};
use crate::{
    methods::{Control, linear},
    model::{CellId, PartId},
};

/// An exceptional part in one of the cells that lack the fewest of its machines.
#[derive(Debug, Clone)]
struct Placing {
    part: PartId,
    cell: CellId,
    lacking: Vec<Offer>,
    moves: f64,
}

/// Two parts for one cell: the paper's `X`, with `D` machines to buy and `T` moves removed.
#[derive(Debug, Clone)]
struct Pair {
    parts: [PartId; 2],
    cell: CellId,
    machines: Vec<Offer>,
    moves: f64,
}

/// Model II grows with the square of the parts; beyond this many pairs only the heaviest enter a round.
const MOST_PAIRS: usize = 400;

pub(super) fn run(problem: &PurchaseProblem, budget: f64, control: &Control) -> Frontier {
    let mut plan = PartialPlan::of(problem, &problem.forced);
    let mut frontier = Frontier::default();
    frontier.record(problem, plan.candidate());
    while !control.stopped() {
        let placings = placings(&plan, budget, control);
        let chosen = model_two(&plan, pairs(&plan, &placings, budget, control), budget, control);
        // Step 6: one pair for each cell, the one with the fewest machines.
        let fewest_first = chosen.into_iter().sorted_by_key(|pair| pair.machines.len());
        let mut round = fewest_first.unique_by(|pair| pair.cell).map(|pair| pair.machines).collect_vec();
        // Step 8: a part that is left without a partner.
        if round.is_empty() {
            let odd = placings
                .into_iter()
                .min_by(|a, b| a.lacking.len().cmp(&b.lacking.len()).then(b.moves.total_cmp(&a.moves)));
            round.extend(odd.map(|placing| placing.lacking));
        }
        let before = plan.bought.len();
        for machines in round {
            if plan.affords(&machines, budget) {
                plan.buy(&machines);
                frontier.record(problem, plan.candidate());
            }
        }
        if plan.bought.len() == before {
            break;
        }
    }
    frontier
}

/// Steps 1 and 2. Placings that money or space rule out are left out.
fn placings(plan: &PartialPlan, budget: f64, control: &Control) -> Vec<Placing> {
    let (problem, mut placings) = (plan.problem, Vec::new());
    for (_, demand) in plan.moving().take_while(|_| !control.stopped()) {
        let machines = demand.steps.iter().copied().unique().collect_vec();
        for cell in problem.cells.indices().min_set_by_key(|&cell| plan.hosts.lacking(cell, &machines)) {
            let Some(lacking) = plan.lacking(cell, &machines).filter(|offers| plan.affords(offers, budget))
            else {
                continue;
            };
            // Section 2.2.2: one move for a first or last step done elsewhere, two for a middle one.
            let moves = if demand.ordered {
                let at_home = demand.steps.iter().map(|&machine| plan.hosts.has(cell, machine));
                at_home.tuple_windows().filter(|&(from, to)| !(from && to)).count()
            } else {
                lacking.len()
            };
            let moves_of = |part: PartId| problem.plant.parts[part].volume * moves as f64;
            placings.extend(demand.parts.iter().map(|&part| Placing {
                part,
                cell,
                lacking: lacking.clone(),
                moves: moves_of(part),
            }));
        }
    }
    placings
}

/// Steps 3 and 4: the pairs that need as few machines as either of their parts can do with.
fn pairs(plan: &PartialPlan, placings: &[Placing], budget: f64, control: &Control) -> Vec<Pair> {
    let by_cell = placings.iter().sorted_by_key(|placing| placing.cell).collect_vec();
    let all = || {
        let in_one_cell = by_cell
            .chunk_by(|a, b| a.cell == b.cell)
            .flat_map(|placings| placings.iter().tuple_combinations());
        let pairs =
            in_one_cell.take_while(|_| !control.stopped()).map(|(a, b): (&&Placing, &&Placing)| Pair {
                parts: [a.part, b.part],
                cell: a.cell,
                machines: a.lacking.iter().merge(&b.lacking).dedup().copied().collect(),
                moves: a.moves + b.moves,
            });
        pairs.filter(|pair| plan.affords(&pair.machines, budget))
    };
    let mut fewest = index_vec![usize::MAX; plan.problem.plant.parts.len()];
    for pair in all() {
        for part in pair.parts {
            fewest[part] = fewest[part].min(pair.machines.len());
        }
    }
    let least = all().filter(|pair| pair.parts.iter().all(|&part| fewest[part] == pair.machines.len()));
    least.k_largest_by(MOST_PAIRS, |a, b| a.moves.total_cmp(&b.moves)).collect()
}

/// Step 5: the most moves removed, each part in one pair at most (11), within space (12) and budget (13).
fn model_two(plan: &PartialPlan, pairs: Vec<Pair>, budget: f64, control: &Control) -> Vec<Pair> {
    let Some(heaviest) = pairs.first().map(|pair| pair.moves) else { return pairs };
    let mut model = Problem::new(OptimizationDirection::Maximize);
    let taken: Vec<Variable> = pairs.iter().map(|pair| model.add_binary_var(pair.moves / heaviest)).collect();
    let terms = || pairs.iter().zip(taken.iter().copied());
    for part in pairs.iter().flat_map(|pair| pair.parts).unique() {
        let row = terms().filter(|(pair, _)| pair.parts.contains(&part)).map(|(_, x)| (x, 1.0));
        model.add_constraint(row, ComparisonOp::Le, 1.0);
    }
    for cell in pairs.iter().map(|pair| pair.cell).unique() {
        let row =
            terms().filter(|(pair, _)| pair.cell == cell).map(|(pair, x)| (x, pair.machines.len() as f64));
        model.add_constraint(row, ComparisonOp::Le, plan.space[cell] as f64);
    }
    let money = (budget - plan.cost).max(f64::MIN_POSITIVE);
    let prices = terms().map(|(pair, x)| (x, plan.problem.cost(&pair.machines) / money));
    model.add_constraint(prices, ComparisonOp::Le, 1.0);
    match linear::solve(&model, true, &control.within(control.remaining() / 4)) {
        Some(solution) => {
            terms().filter(|&(_, x)| solution.var_value(x) > 0.5).map(|(pair, _)| pair.clone()).collect()
        }
        None => pairs[..1].to_vec(),
    }
}

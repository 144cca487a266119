use std::sync::Arc;

use itertools::Itertools;
use proptest::{collection::vec, option, prelude::*};

use super::{partial_plan::PartialPlan, *};
use crate::{
    methods::Status,
    model::{CellId, Cells, Measures, Plant},
    testing::{any_plant, cells, close, plant, sample, seeded},
};

fn planned(problem: &PurchaseProblem, method: PlanMethod, budget: f64) -> Result<Plan> {
    plan(
        problem,
        &Planning { budget: Some(budget), method: Some(method), move_cost: Some(2.0), ..Planning::default() },
        &Control::default(),
    )
}

fn open(plant: Arc<Plant>, cells: Cells) -> PurchaseProblem {
    PurchaseProblem::new(plant, cells, &Constraints::default(), &Planning::default(), Objective::Moves, 1)
        .unwrap()
}

fn problem(plant: Plant, written: &str) -> PurchaseProblem {
    let cells = cells(&plant, written);
    open(Arc::new(plant), cells)
}

/// Up to three cells with little space, machines that are free or not for sale, and one forbidden purchase.
fn any_problem() -> impl Strategy<Value = PurchaseProblem> {
    let price = option::weighted(0.85, prop::sample::select(vec![0.0, 1.0, 2.0, 3.0, 3.0, 4.5, 6.0]));
    (any_plant(5, 8), vec((0..3_usize, price), 5), vec(option::of(0..3_usize), 3)).prop_map(
        |(mut plant, machines, spaces)| {
            let mut cells = Cells::default();
            for space in spaces {
                let cell = cells.add();
                cells[cell].space = space;
            }
            for (id, (cell, cost)) in plant.machines.indices().zip(machines) {
                plant.machines[id].cost = cost;
                cells[CellId::new(cell)].machines.push(id);
            }
            cells[CellId::new(0)].forbidden.extend(plant.machines.indices().next());
            cells.complete(&plant);
            open(Arc::new(plant), cells)
        },
    )
}

/// Moves, cost and number of machines of every allowed plan, in millionths so that they order exactly.
fn every_plan(problem: &PurchaseProblem) -> Vec<(i64, i64, usize)> {
    let offers = problem.cells.indices().cartesian_product(problem.plant.machines.indices().collect_vec());
    let offers = offers
        .map(|(cell, machine)| Offer { machine, cell })
        .filter(|&offer| problem.sells(offer) && !PartialPlan::of(problem, &[]).has(offer));
    let fits = |offers: &Vec<Offer>| {
        offers
            .iter()
            .counts_by(|offer| offer.cell)
            .into_iter()
            .all(|(cell, count)| problem.cells[cell].space.is_none_or(|space| count <= space))
    };
    offers
        .powerset()
        .filter(fits)
        .map(|offers| {
            (
                micro(PartialPlan::of(problem, &offers).candidate().value),
                micro(problem.cost(&offers)),
                offers.len(),
            )
        })
        .collect()
}

fn micro(amount: f64) -> i64 {
    (amount * 1e6).round() as i64
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_plan_and_its_frontier_equal_enumeration(problem in any_problem(), budget in 0..14) {
        let (budget, all) = (f64::from(budget), every_plan(&problem));
        let best_within = |budget: f64| all.iter().filter(|plan| plan.1 <= micro(budget)).min().copied().unwrap();
        let plan = planned(&problem, PlanMethod::Optimal, budget).unwrap();
        prop_assert_eq!((micro(plan.moves_after), micro(plan.cost), plan.offers().count()), best_within(budget));
        prop_assert!(plan.status == Status::Optimal && plan.curve_proven);
        let frontier = (0..=2 * budget as i32).map(|half| best_within(f64::from(half) / 2.0)).map(|best| (best.1, best.0)).dedup();
        prop_assert!(frontier.eq(plan.curve[..plan.affordable].iter().map(|&(cost, moves)| (micro(cost), micro(moves)))));
        prop_assert_eq!(micro(Measures::of(&problem.plant, &plan.cells).moves), micro(plan.moves_after));
        prop_assert!(plan.purchases.iter().all(|purchase| purchase.removes > 0.0));
    }

    #[test]
    fn more_budget_never_hurts_and_pairwise_never_wins(problem in any_problem(), budget in 0..12) {
        let budget = f64::from(budget);
        let [less, more] = [budget, budget + 2.0].map(|budget| planned(&problem, PlanMethod::Optimal, budget).unwrap());
        let pairwise = planned(&problem, PlanMethod::Pairwise, budget).unwrap();
        prop_assert!(micro(more.moves_after) <= micro(less.moves_after) && micro(less.moves_after) <= micro(pairwise.moves_after));
        prop_assert!(pairwise.cost <= budget);
        prop_assert!(every_plan(&problem).contains(&(micro(pairwise.moves_after), micro(pairwise.cost), pairwise.offers().count())));
    }
}

#[test]
fn purchases_that_only_pay_together_appear_together() {
    let mut problem = problem(plant("10: A>X>Y>B | 1: X>Y"), "A B | X Y");
    problem.cells[CellId::new(1)].space = Some(0);
    let plan = planned(&problem, PlanMethod::Optimal, 2.0).unwrap();
    let [purchase] = &plan.purchases[..] else { panic!("{:?}", plan.purchases) };
    assert_eq!(
        (
            purchase.describe(&problem.plant, &problem.cells).as_str(),
            plan.purchases.texts(purchase)[2].as_str()
        ),
        ("X + Y for Cell 1", "10 a machine")
    );
    assert_eq!(
        (plan.payback(), plan.notes[0].as_str()),
        (Some(0.05), "no prices are given, so each machine counts as 1")
    );
    assert_eq!(planned(&problem, PlanMethod::Optimal, 1.0).unwrap().limit(), "money, and space in Cell 2");
}

#[test]
fn a_long_list_of_purchases_is_whole_and_ranked() {
    let routes = (1..=100).map(|part| format!("{part}: A>X{part}>A")).join("|");
    let others = (1..=100).map(|part| format!("X{part}")).join(" ");
    let problem = problem(plant(&routes), &format!("A | {others}"));
    let in_first_cell = |machine| Offer { machine, cell: CellId::new(0) };
    let offers = problem.plant.machines.indices().skip(1).map(in_first_cell).collect_vec();
    let mut known = Frontier::default();
    known.record(&problem, PartialPlan::of(&problem, &offers).candidate());
    let listed = Plan::new(&problem, &Planning::default(), &known, &Control::default()).purchases;
    assert!(
        listed
            .iter()
            .map(|purchase| purchase.removes)
            .eq((1..=100).rev().map(|volume| f64::from(2 * volume)))
    );
    assert_eq!((listed[99].total_cost, listed[99].moves_left), (100.0, 0.0));
}

#[test]
fn a_forced_purchase_is_made_or_its_conflict_named() {
    let plant = plant("A>B | X>Y");
    let mut cells = cells(&plant, "A B | X Y");
    cells[CellId::new(0)].insist(plant.machine_named("X").unwrap(), Some(true));
    let problem = open(Arc::new(plant), cells);
    assert_eq!(planned(&problem, PlanMethod::Optimal, 5.0).unwrap().cost, 1.0);
    assert!(matches!(planned(&problem, PlanMethod::Optimal, 0.0), Err(Error::Infeasible(_))));
}

#[test]
fn what_is_known_carries_over_to_another_budget() {
    let project = sample("jang");
    let problem = open(project.plant, project.cells.unwrap());
    let mut known = Frontier::default();
    for (budget, cost, moves) in [(30.0, 27.0, 22.0), (60.0, 53.0, 14.0), (29.0, 27.0, 22.0)] {
        let planning = Planning { budget: Some(budget), ..Planning::default() };
        let plan = plan_observed(&problem, &planning, &mut known, &Control::default(), |_| ()).unwrap();
        assert_eq!((plan.cost, plan.moves_after, plan.status), (cost, moves, Status::Optimal));
    }
}

/// One for the plain planner, and one for the routed.
fn long_jobs(seed: u64, regroup: bool) -> [(PurchaseProblem, Planning); 2] {
    [("jang", 120.0, false), ("machine-shop", 100_000.0, regroup)].map(|(name, budget, regroup)| {
        let (project, planning) =
            (sample(name), Planning { budget: Some(budget), regroup, ..Planning::default() });
        let cells = project.cells.clone().unwrap_or_else(|| Cells::departments(&project.plant));
        (
            PurchaseProblem::new(
                project.plant,
                cells,
                &Constraints::default(),
                &planning,
                Objective::Moves,
                seed,
            )
            .unwrap(),
            planning,
        )
    })
}

/// The plan, and how often the frontier was shown.
fn cancelled_after((problem, planning): &(PurchaseProblem, Planning), gains: usize) -> (Plan, usize) {
    let (control, mut shown) = (Control::default(), 0);
    let observe = |_: &Frontier| {
        shown += 1;
        if shown == gains {
            control.cancel();
        }
    };
    (plan_observed(problem, planning, &mut Frontier::default(), &control, observe).unwrap(), shown)
}

#[test]
fn a_plan_that_is_cancelled_or_out_of_time_is_whole_but_unproven() {
    for job @ (problem, planning) in &long_jobs(1, false) {
        let (cancelled, shown) = cancelled_after(job, 2);
        assert!(shown <= 3 && cancelled.moves_after <= cancelled.moves_before);
        let expired = [PlanMethod::Optimal, PlanMethod::Pairwise].map(|method| {
            let planning = Planning { method: Some(method), ..planning.clone() };
            plan(problem, &planning, &Control::default().within(Duration::ZERO)).unwrap()
        });
        for plan in expired.into_iter().chain([cancelled]) {
            assert!(plan.status == Status::Feasible && Some(plan.cost) <= planning.budget);
            assert!(close(Measures::of(&problem.plant, &plan.cells).moves, plan.moves_after));
            let removed: f64 = plan.purchases.iter().map(|purchase| purchase.removes).sum();
            assert!(close(plan.moves_before - removed, plan.moves_after));
        }
    }
}

#[test]
fn a_routed_plan_follows_its_seed_on_any_number_of_threads() {
    let first_cells = |seed, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| cancelled_after(&long_jobs(seed, true)[1], 1).0.cells)
    };
    let first = first_cells(1, 1);
    assert_eq!(first, first_cells(1, 3));
    assert!((2..6).any(|seed| first_cells(seed, 2) != first));
}

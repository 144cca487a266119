use std::sync::Arc;

use proptest::{collection::vec, prelude::*};

use super::{cpu::Cpu, nearly_plain, proof::Proof};
use crate::{
    error::Error,
    methods::{
        Control, Job, Recipe, Solution, Status,
        placing::Placement,
        rules::{Rules, first_grouping},
        search::Space,
        solve,
    },
    model::{Constraints, Labels, Objective, Problem, Side},
    testing::{
        any_constraints, any_problem, any_shop, enumerated_optimum, every_placement, plain_moves, problem,
        sample, seeded, shop,
    },
};

/// The first grouping that keeps the rules, with parts dealt out blindly.
fn poor_start(problem: &Problem) -> Result<(Space, Labels), Error> {
    let rules = Rules::new(problem);
    let machines = rules.machine_labels(&first_grouping(problem, &rules, &Control::default())?);
    let cells = Labels::sizes(&machines).len();
    let labels = match problem.objective {
        Objective::Efficacy => {
            Labels { machines, parts: (0..problem.matrix.columns.len()).map(|part| part % cells).collect() }
        }
        Objective::Moves | Objective::Flow => problem.matrix.complete(Side::Machines, machines),
    };
    Ok((Space::new(problem, rules), labels))
}

/// The incumbent and the limit after each round, and the final solution.
fn prove(problem: &Problem, cpu: Cpu, by_pricing_alone: bool) -> Result<(Vec<(f64, f64)>, Solution), Error> {
    let (space, labels) = poor_start(problem)?;
    let mut proof = Proof::new(problem, labels, cpu);
    let mut history = Vec::new();
    loop {
        history.push((proof.incumbent.value, proof.limit));
        proof.direct_due &= !by_pricing_alone;
        if !proof.advance(&space, &Control::default()) {
            assert!(proof.is_complete());
            return Ok((history, Solution::score(problem, problem.cells(&proof.incumbent.labels()))));
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_poor_start_ends_at_the_enumerated_optimum(problem in any_problem(6, 5), by_pricing_alone: bool) {
        let outcome = prove(&problem, Cpu::detect(), by_pricing_alone);
        let Some(optimum) = enumerated_optimum(&problem) else {
            prop_assert!(matches!(outcome, Err(Error::Infeasible(_))));
            return Ok(());
        };
        let (history, solution) = outcome.unwrap();
        prop_assert_eq!(solution.violations, Vec::<String>::new());
        prop_assert!((problem.objective.value(&solution.measures) - optimum).abs() < 1e-7);
        let sign = if problem.objective == Objective::Efficacy { 1.0 } else { -1.0 };
        prop_assert!(history.iter().all(|(_, limit)| sign * (limit - optimum) > -1e-7), "{history:?} crosses {optimum}");
    }

    #[test]
    fn larger_problems_end_alike_from_any_start_on_any_processor(problem in any_problem(10, 14)) {
        let outcome = prove(&problem, Cpu::detect(), true);
        prop_assume!(!matches!(outcome, Err(Error::Infeasible(_))));
        let (history, from_poor) = outcome.unwrap();
        prop_assert_eq!(history, prove(&problem, Cpu::PORTABLE, true).unwrap().0);
        let from_search = solve(&problem, &Recipe::default(), &Control::default()).unwrap();
        prop_assert_eq!(from_search.status, Status::Optimal);
        let [a, b] = [from_poor, from_search].map(|solution| problem.objective.value(&solution.measures));
        prop_assert!((a - b).abs() < 1e-7, "{a} and {b}");
    }
}

fn relaxed_optimum(problem: &Problem, tightest_at: &Placement) -> Option<f64> {
    let job = Job { problem, params: &Recipe::default().params, seed: 1, control: &Control::default() };
    nearly_plain::relaxed_optimum(job, tightest_at)
}

fn small_shop() -> impl Strategy<Value = Problem> {
    let small = any_shop(5, 7).prop_filter("small", |plant| plant.copies().count() <= 7);
    let parts = small.prop_flat_map(|plant| (any_constraints(plant.machines.len()), 2..5_usize, Just(plant)));
    parts.prop_map(|(mut constraints, most, plant)| {
        constraints.max_machines = constraints.max_machines.or(constraints.cells.is_none().then_some(most));
        Problem::new(Arc::new(plant), constraints, Objective::Moves).unwrap()
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_plain_relaxation_never_exceeds_the_enumerated_optimum(problem in small_shop(), dice in vec(0..3_usize, 7)) {
        let plant = &problem.plant;
        let allowed = every_placement(plant.copies().collect()).filter(|cells| problem.violations(cells).is_empty());
        let optimum = allowed.map(|cells| plain_moves(plant, &cells)).reduce(f64::min);
        prop_assume!(optimum.is_some());
        let mut guide = Placement::empty(plant.machines.len(), 3);
        plant.copies().zip(dice).for_each(|(machine, cell)| guide.add(machine, cell));
        let bound = relaxed_optimum(&problem, &guide);
        prop_assert!(bound <= optimum.map(|optimum| optimum + 1e-6), "{bound:?} exceeds {optimum:?}");
    }
}

#[test]
fn the_plain_relaxation_counts_the_moves_to_a_twin() {
    // Two copies cannot stand with all three of their users, and P4 goes from A to B on either route.
    let plant = shop("9: A>T | 8: B>T | 7: C>T | 1: A>C>B ; A>B", "T=2");
    let constraints = Constraints { max_machines: Some(2), ..Constraints::default() };
    let problem = Problem::new(Arc::new(plant), constraints, Objective::Moves).unwrap();
    assert_eq!(relaxed_optimum(&problem, &Placement::empty(4, 1)), Some(8.0));
}

#[test]
fn a_cancelled_proof_claims_nothing_false() {
    let problem = problem((*sample("valve-plant").plant).clone());
    let optimum = solve(&problem, &Recipe::default(), &Control::default()).unwrap().measures.efficacy;
    for rounds in 0..12 {
        let (space, labels) = poor_start(&problem).unwrap();
        let control = Control::default();
        let mut proof = Proof::new(&problem, labels, Cpu::detect());
        for round in 0..=rounds {
            if round == rounds {
                control.cancel();
            }
            proof.advance(&space, &control);
        }
        assert!(proof.limit >= optimum);
        assert!(!proof.is_complete() || proof.incumbent.value == optimum);
    }
}

use proptest::prelude::*;

use super::{cpu::Cpu, proof::Proof};
use crate::{
    error::Error,
    methods::{
        Control, Recipe, Solution, Status,
        rules::{Rules, first_grouping},
        search::Space,
        solve,
    },
    model::{Labels, Objective, Problem, Side},
    testing::{any_problem, enumerated_optimum, problem, sample, seeded},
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
        Objective::Moves => problem.matrix.complete(Side::Machines, machines),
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
        let Ok((history, from_poor)) = prove(&problem, Cpu::detect(), true) else { return Ok(()) };
        prop_assert_eq!(history, prove(&problem, Cpu::PORTABLE, true).unwrap().0);
        let from_search = solve(&problem, &Recipe::default(), &Control::default()).unwrap();
        prop_assert_eq!(from_search.status, Status::Optimal);
        let [a, b] = [from_poor, from_search].map(|solution| problem.objective.value(&solution.measures));
        prop_assert!((a - b).abs() < 1e-7, "{a} and {b}");
    }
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

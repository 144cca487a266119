use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::{
    methods::{self, Recipe, Solution, Status},
    model::{Constraints, Objective, Plant},
    testing::{any_constraints, any_shop, close, every_placement, plain_moves, seeded, shop},
};

fn solve(plant: Plant, constraints: Constraints) -> Result<Solution> {
    let problem = Problem::new(Arc::new(plant), constraints, Objective::Moves).unwrap();
    methods::solve(&problem, &Recipe::default(), &Control::default())
}

fn at_most(machines: usize) -> Constraints {
    Constraints { max_machines: Some(machines), ..Constraints::default() }
}

#[test]
fn copies_go_to_the_families_that_use_them() {
    let plant = shop("5: L > A | 5: L > B", "L=2");
    let solution = solve(plant.clone(), at_most(2)).unwrap();
    let cells = solution.cells.iter().map(|cell| plant.machine_names(&cell.machines).join(" "));
    assert_eq!(cells.collect::<Vec<_>>(), ["L A", "L B"]);
    assert_eq!((solution.status, solution.measures.moves), (Status::Optimal, 0.0));
}

#[test]
fn sizes_count_copies() {
    let refusal = solve(shop("L > A", "L=4"), Constraints { max_cells: Some(2), ..at_most(2) }).unwrap_err();
    assert_eq!(refusal, Error::Infeasible("5 machines do not fit into 2 cells of at most 2".to_owned()));
}

fn small_shop() -> impl Strategy<Value = (Plant, Constraints)> {
    let small = any_shop(4, 5)
        .prop_filter("flexible and small", |plant| plant.is_flexible() && plant.copies().count() <= 6);
    small.prop_flat_map(|plant| (any_constraints(plant.machines.len()), Just(plant))).prop_map(
        |(mut constraints, plant)| {
            constraints.max_machines = constraints.max_machines.or(Some(3));
            (plant, constraints)
        },
    )
}

fn enumerated(plant: &Plant, constraints: &Constraints) -> Option<f64> {
    let all = every_placement(plant.copies().collect());
    let allowed = all.filter(|cells| constraints.violations(plant, cells, Objective::Moves).is_empty());
    allowed.map(|cells| plain_moves(plant, &cells)).reduce(f64::min)
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn exact_equals_enumeration((plant, constraints) in small_shop()) {
        match (solve(plant.clone(), constraints.clone()), enumerated(&plant, &constraints)) {
            (Ok(solution), Some(best)) => {
                prop_assert_eq!(solution.status, Status::Optimal);
                prop_assert!(solution.violations.is_empty() && close(solution.measures.moves, best));
                prop_assert_eq!(solution.cells.iter().map(|cell| cell.machines.len()).sum::<usize>(), plant.copies().count());
                let routing = solution.routing(&plant);
                for (part, &home) in solution.cells.homes(&plant).iter_enumerated() {
                    prop_assert!(routing.visits(part, home) || routing.main_cell(part).is_none());
                }
            }
            (Err(Error::Infeasible(_)), None) => {}
            (found, best) => prop_assert!(false, "{found:?} against {best:?}"),
        }
    }

    /// The search nearly always hands the proof the optimum, which would hide a proof that prunes too much.
    #[test]
    fn the_proof_alone_finds_the_optimum_and_never_crosses_it((plant, constraints) in small_shop()) {
        let (instance, rules, best) = (RoutingInstance::new(&plant), PlacementRules::new(&plant, &constraints, 0), enumerated(&plant, &constraints));
        let mut proof = Proof::new(&instance, rules, f64::INFINITY);
        while proof.advance(&Control::default()) {
            prop_assert!(best.is_none_or(|best| proof.bound() <= best + 1e-6));
        }
        prop_assert_eq!(proof.found.is_some(), best.is_some());
        prop_assert!(best.is_none_or(|best| close(proof.beaten_at, best)));
    }
}

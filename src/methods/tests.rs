use std::{sync::Arc, time::Duration};

use itertools::Itertools;
use proptest::prelude::*;

use super::{hopfield::Overlaps, *};
use crate::{
    model::{Constraints, Objective, Plant},
    study::Sweep,
    testing::{any_problem, close, enumerated_optimum, plant, problem, sample, seeded, shop},
};

fn recipe(method: &str, settings: &[(&str, &str)]) -> Recipe {
    let mut recipe = Settings::default().recipe_for(method_named(method).unwrap()).unwrap();
    for (name, value) in settings {
        recipe.params.set(recipe.info().param(name).unwrap(), value).unwrap();
    }
    recipe
}

fn run(problem: &Problem, recipe: &Recipe) -> Solution {
    solve(problem, recipe, &Control::default()).unwrap()
}

fn sample_problem(name: &str) -> Problem {
    problem(Plant::clone(&sample(name).plant))
}

fn families(problem: &Problem, solution: &Solution) -> Vec<String> {
    let named = solution
        .cells
        .iter()
        .map(|cell| problem.plant.part_names(&cell.parts).into_iter().sorted().join(" "));
    named.filter(|family| !family.is_empty()).sorted().collect()
}

#[test]
fn art1_gives_the_classes_and_exemplars_of_lees_table_3() {
    let problem = sample_problem("kaparthi");
    let solution = run(&problem, &recipe("art1", &[]));
    assert_eq!(families(&problem, &solution), ["P1 P2 P3", "P4 P5", "P6", "P7 P8 P9"]);
    let Learned::Weights { values, .. } = solution.learned else { panic!("no exemplars") };
    let exemplars = values.rows().into_iter().map(|row| row.iter().join("")).collect_vec();
    assert_eq!(exemplars, ["000000100", "000000010", "010100000", "100010010"]);
}

#[test]
fn art1_depends_on_the_order_of_its_input() {
    let problem = sample_problem("kaparthi");
    let shuffled = |seed| {
        families(&problem, &run(&problem, &Recipe { seed, ..recipe("art1", &[("order", "shuffled")]) }))
    };
    assert!(!(1..10).map(shuffled).all_equal());
}

#[test]
fn hopfield_gives_rees_tables_and_energy() {
    let problem = sample_problem("king-nakornchai");
    let overlaps = Overlaps::new(&problem.matrix);
    let upper = |table: &Array2<f64>| (0..5).tuple_combinations().map(|(i, j)| table[[i, j]]).collect_vec();
    assert_eq!(upper(&overlaps.common), [0, 1, 3, 1, 2, 0, 1, 1, 2, 0].map(f64::from));
    assert_eq!(upper(&overlaps.different), [6, 6, 1, 5, 2, 5, 3, 5, 3, 6].map(f64::from));
    for (ours, printed) in upper(&overlaps.similarity(1.0))
        .into_iter()
        .zip([-0.574, -0.209, 1.0, -0.113, 0.539, -0.478, 0.078, -0.113, 0.443, -0.574])
    {
        assert!((ours - printed).abs() < 1.1e-3, "{ours} is printed as {printed}");
    }
    let solution = run(&problem, &recipe("hopfield", &[("alpha", "1")]));
    assert!((solution.energy.unwrap() + 2.060).abs() < 1e-3);
    assert_eq!(families(&problem, &solution), ["P1 P3 P7", "P2 P4 P5 P6"]);
}

#[test]
fn no_glvq_centre_takes_all_of_a_sparse_matrix() {
    let solution = run(&sample_problem("job-shop"), &recipe("glvq", &[]));
    assert_eq!(solution.cells.len(), 8);
}

#[test]
fn every_method_finds_clean_blocks() {
    let problem = problem(plant("A,C,E | B,D,F | A,C,E | B,D,F | B,D,F | A,C,E"));
    for method in METHODS {
        assert_eq!(
            run(&problem, &recipe(method.info().name, &[])).measures.efficacy,
            1.0,
            "{}",
            method.info().name
        );
    }
}

#[test]
fn degenerate_problems_get_a_defined_answer_at_any_setting() {
    let plants = ["A", "A | A | A", "A,B,C", "A,B | A,B", "A,B | | C"].map(plant);
    for (plant, method) in plants.into_iter().chain([Plant::blank(3, 2).unwrap()]).cartesian_product(METHODS)
    {
        let (problem, info) = (problem(plant), method.info());
        let ends = info.params.iter().flat_map(|param| {
            [param.ladder().first(), param.ladder().last()].map(|end| Some((param.name, end?.to_string())))
        });
        for setting in ends.chain([None]) {
            let recipe =
                recipe(info.name, &setting.iter().map(|(name, value)| (*name, value.as_str())).collect_vec());
            let finite = |point: Point, _: &dyn Run| assert!(point.value.is_finite(), "{recipe:?}");
            let solution = solve_observed(&problem, &recipe, &Control::default(), finite).unwrap();
            assert!((0.0..=1.0).contains(&solution.measures.efficacy), "{recipe:?}");
        }
    }
}

/// Thirteen machines on tangled routes, two of them twins: too many to prove in a few rounds.
fn twins() -> Problem {
    let mut random = Random::new(1, 0);
    let part = |volume: usize| {
        format!("{volume}: {}", random.order(11)[..3].iter().map(|at| format!("M{at}")).join(">"))
    };
    let plant = shop(&(1..=24).map(part).join("|"), "M0=2 M1=2");
    let constraints = Constraints { max_machines: Some(4), ..Constraints::default() };
    Problem::new(Arc::new(plant), constraints, Objective::Moves).unwrap()
}

#[test]
fn the_number_of_threads_changes_nothing() {
    for (problem, method) in [sample_problem("valve-plant"), twins()].iter().cartesian_product(METHODS) {
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let unhurried = Recipe { time_limit: Duration::MAX, ..recipe(method.info().name, &[]) };
            let solution = pool.install(|| run(problem, &unhurried));
            (solution.cells, solution.bound)
        };
        assert_eq!(on(1), on(5));
    }
}

/// The solution and the number of steps, with `after_step` called after each.
fn stepped(problem: &Problem, recipe: &Recipe, after_step: impl Fn(usize, &Control)) -> (Solution, usize) {
    let (control, mut steps) = (Control::default(), 0);
    let observe = |_, _: &dyn Run| {
        steps += 1;
        after_step(steps, &control);
    };
    (solve_observed(problem, recipe, &control, observe).unwrap(), steps)
}

#[test]
fn a_cancelled_search_or_proof_stops_at_that_step_and_claims_nothing_false() {
    for (problem, method) in
        [sample_problem("valve-plant"), twins()].iter().cartesian_product(["search", "exact"])
    {
        let recipe = Recipe { time_limit: Duration::MAX, ..recipe(method, &[]) };
        let (whole, steps) = stepped(problem, &recipe, |_, _| ());
        // The last steps of `exact` are the proof's.
        for last in [1, steps - 1] {
            let (cut, taken) = stepped(problem, &recipe, |step, control| {
                if step == last {
                    control.cancel()
                }
            });
            assert_eq!((taken, cut.stop, cut.status), (last, Stop::Cancelled, Status::Feasible), "{method}");
            let optimum = problem.objective.value(&whole.measures);
            let order = criterion::Criterion::of(problem).better_first(cut.bound.unwrap_or(optimum), optimum);
            assert!(order.is_le(), "{:?} crosses {optimum}", cut.bound);
        }
    }
}

#[test]
fn a_time_limit_that_expires_ends_every_method_with_whole_cells() {
    let limits = [Duration::ZERO, Duration::from_millis(5)];
    for (problem, method) in [sample_problem("valve-plant"), twins()].iter().cartesian_product(METHODS) {
        for time_limit in limits {
            let recipe = Recipe { time_limit, ..recipe(method.info().name, &[]) };
            let (solution, steps) = stepped(problem, &recipe, |_, _| std::thread::sleep(time_limit));
            assert_eq!((steps, solution.stop), (1, Stop::TimeLimit), "{recipe:?}");
            assert!(
                solution.status == Status::Feasible
                    || recipe.is_published() && solution.status == Status::Violated
            );
            assert!(
                solution
                    .cells
                    .iter()
                    .flat_map(|cell| cell.machines.clone())
                    .sorted()
                    .eq(problem.plant.copies())
            );
        }
    }
}

#[test]
fn cancelling_a_sweep_reaches_its_runs() {
    let (problem, recipe, control) = (twins(), Recipe::default(), Control::default());
    control.cancel();
    let (trial, _, solution) =
        Sweep::new(&problem, &recipe, Vec::new(), 3).unwrap().trial(2, &control).unwrap();
    assert_eq!((trial.status, solution.stop), (Status::Feasible, Stop::Cancelled));
}

#[test]
fn a_broken_constraint_is_reported_and_improving_mends_it() {
    let mut problem = sample_problem("gear-shop");
    problem.constraints.apart = vec![problem.plant.machines_listed("Hobber,Shaver").unwrap()];
    let published = run(&problem, &recipe("hopfield", &[]));
    assert_eq!(
        (published.status, published.violations),
        (Status::Violated, vec!["Hobber, Shaver are not apart".to_owned()])
    );
    assert_eq!(run(&problem, &Recipe { improve: true, ..recipe("hopfield", &[]) }).status, Status::Feasible);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_search_finds_the_enumerated_optimum_or_knows_that_there_is_none(problem in any_problem(6, 5)) {
        match (solve(&problem, &recipe("search", &[]), &Control::default()), enumerated_optimum(&problem)) {
            (Ok(solution), Some(optimum)) => {
                prop_assert_eq!(solution.violations, Vec::<String>::new());
                let found = problem.objective.value(&solution.measures);
                prop_assert!(close(found, optimum), "{found} against {optimum}");
            }
            (outcome, optimum) => prop_assert!(matches!((outcome, optimum), (Err(Error::Infeasible(_)), None))),
        }
    }

    #[test]
    fn published_methods_place_everything_once(problem in any_problem(7, 7), method in 2..METHODS.len()) {
        let cells = run(&problem, &recipe(METHODS[method].info().name, &[])).cells;
        prop_assert!(cells.iter().flat_map(|cell| cell.machines.clone()).sorted().eq(problem.plant.machines.indices()));
        prop_assert!(cells.iter().flat_map(|cell| cell.parts.clone()).sorted().eq(problem.plant.parts.indices()));
    }
}

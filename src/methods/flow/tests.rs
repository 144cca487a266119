use proptest::prelude::*;

use super::*;
use crate::{
    methods::{Solution, Status, solve},
    model::{Constraints, LeadTimeKey, Objective},
    testing::{any_constraints, any_shop, close, every_placement, seeded, shop},
};

fn problem(plant: Plant, constraints: Constraints) -> Problem {
    Problem::new(Arc::new(plant), constraints, Objective::Flow).unwrap()
}

fn solved(problem: &Problem) -> Result<Solution> {
    solve(problem, &Recipe { objective: Objective::Flow, ..Recipe::default() }, &Control::default())
}

fn at_most(machines: usize) -> Constraints {
    Constraints { max_machines: Some(machines), ..Constraints::default() }
}

fn timed(parts: &str, counts: &str) -> Plant {
    let mut plant = shop(parts, counts);
    plant.capacity.hours = Some(1000.0);
    plant.parts.iter_mut().for_each(|part| part.lot = Some(10.0));
    plant
}

#[test]
fn a_busy_pool_stays_whole_when_lead_time_counts_and_is_split_when_moves_do() {
    let pools = |weight: f64| {
        let mut plant = timed("1000: L@54 > A@6 | 1000: L@54 > B@6", "L=2");
        plant.lead_time.set(LeadTimeKey::LeadWeight, Some(weight)).unwrap();
        solved(&problem(plant, at_most(2)))
            .unwrap()
            .cells
            .iter()
            .map(|cell| cell.name.clone())
            .collect::<Vec<_>>()
    };
    assert_eq!((pools(0.95)[0].as_str(), pools(0.05)), ("L", vec!["Cell 1".to_owned(), "Cell 2".to_owned()]));
}

#[test]
fn machines_that_gain_nothing_from_a_cell_are_departments() {
    let mut plant = timed("100: A@6 > B@6 > Oven@6 > G@6", "G=2");
    plant.machines[2].shared = true;
    let cells = solved(&problem(plant, at_most(8))).unwrap().cells;
    assert!(cells.iter().map(|cell| (cell.name.as_str(), cell.machines.len())).eq([("Cell 1", 2), ("G", 2)]));
}

#[test]
fn twins_share_the_work_even_at_the_price_of_moves() {
    let plant = timed("1000: L@57 > A@6", "L=2");
    let (routing, _) = routing(&plant, &crate::testing::cells(&plant, "L A | L"));
    assert!((0.5..0.9).contains(&routing.loads[0].busy().unwrap()), "{:?}", routing.loads);
}

fn small_shop() -> impl Strategy<Value = (Plant, Constraints)> {
    let shop = any_shop(4, 5).prop_filter("small", |plant| plant.copies().count() <= 6);
    (shop, any::<[bool; 3]>()).prop_flat_map(|(mut plant, [is_untimed, saves, hands_on])| {
        plant.machines.iter_mut().filter(|_| is_untimed).for_each(|machine| machine.hours = None);
        plant.lead_time.set(LeadTimeKey::SetupSaving, saves.then_some(0.5)).unwrap();
        plant.lead_time.set(LeadTimeKey::Transfer, hands_on.then_some(0.2)).unwrap();
        (any_constraints(plant.machines.len()), Just(plant)).prop_map(|(constraints, plant)| {
            (plant, Constraints { max_machines: constraints.max_machines.or(Some(6)), ..constraints })
        })
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_search_keeps_every_rule_and_limit_and_comes_close_to_enumeration((plant, constraints) in small_shop()) {
        let problem = problem(plant.clone(), constraints);
        let allowed = every_placement(plant.copies().collect()).map(|cells| cells.rehomed(&plant));
        let allowed = allowed.filter(|cells| problem.violations(cells).is_empty());
        let least = allowed.map(|cells| routing(&plant, &cells).1).reduce(f64::min);
        let found = solved(&problem).ok();
        prop_assert_eq!(found.is_some(), least.is_some());
        if let Some((found, least)) = found.zip(least) {
            let score = found.measures.score.unwrap();
            prop_assert!(found.violations.is_empty() && score <= least * 1.03 + 1e-3, "{score} against {least}");
            prop_assert!(found.status != Status::Optimal || close(score, least));
            prop_assert!(found.bound.is_none_or(|bound| bound <= least + 1e-6));
            let mut in_cells = found.routing(&plant).loads.iter().filter(|load| load.cell.is_some());
            prop_assert!(in_cells.all(|load| load.limit.is_none_or(|limit| load.work <= limit * (1.0 + 1e-6))));
        }
    }
}

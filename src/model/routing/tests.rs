use proptest::{collection::vec, prelude::*};

use super::*;
use crate::{
    model::Measures,
    testing::{any_shop, cells, close, plain_moves, seeded, shop},
};

/// Deals the copies into three cells.
fn dealt(plant: &Plant, dice: &[usize]) -> Cells {
    let mut cells = Cells::default();
    let ids = [(); 3].map(|()| cells.add());
    plant.copies().zip(dice).for_each(|(machine, &die)| cells[ids[die]].machines.push(machine));
    cells.complete(plant);
    cells
}

#[test]
fn a_part_is_split_where_its_cell_is_full() {
    let mut plant = shop("60: A@3 > B", "A=2");
    plant.capacity.hours = Some(2.0);
    let cells = cells(&plant, "A B | A");
    let routing = Routing::new(&plant, &cells);
    let shares = routing.paths.iter().map(|path| ((path.share * 3.0).round(), path.moves)).collect_vec();
    assert_eq!(shares, [(2.0, 0), (1.0, 1)]);
    let measures = Measures::of(&plant, &cells);
    assert!((measures.moves - 20.0).abs() < 1e-12 && (measures.in_one_cell - 2.0 / 3.0).abs() < 1e-12);
}

#[test]
fn equally_good_cells_share_the_work() {
    let mut plant = shop("60: A@1 > B | 60: A@1 > B", "A=2 B=2");
    plant.capacity = crate::model::Capacity { hours: Some(9.0), utilisation: None, balance: Some(2.0) };
    let loads = Routing::new(&plant, &cells(&plant, "A B | A B")).loads;
    assert_eq!(loads.iter().map(|load| load.work).collect_vec(), [1.0, 60.0, 1.0, 60.0]);
}

#[test]
fn the_usual_way_is_left_only_to_save_a_move() {
    let plant = shop("A > B/C | A > C/B | C > D ; A > B | A > B ; C > D", "");
    let routing = Routing::new(&plant, &cells(&plant, "A B | C D"));
    let last = |path: &Path| (path.route, plant.machines[path.visits[1].machine].name.as_str());
    assert_eq!(routing.paths.iter().map(last).collect_vec(), [(0, "B"), (0, "B"), (0, "D"), (0, "B")]);
}

#[test]
fn a_shared_machine_shows_its_load_and_overload() {
    let mut plant = shop("60: A@1 > Oven@5", "");
    (plant.capacity.hours, plant.machines[1].shared) = (Some(4.0), true);
    let oven = Routing::new(&plant, &cells(&plant, "A")).loads[1];
    assert_eq!((oven.cell, oven.ratio(), oven.is_overloaded()), (None, Some(1.25), true));
}

/// Equal shares and whole numbers make nearly every pivot a tie.
#[test]
fn copies_that_are_exactly_full_are_never_overloaded() {
    let mut runner = proptest::test_runner::TestRunner::new(seeded(40));
    let routes = vec(vec(vec(0..10_usize, 1..3), 1..6), 40..80);
    let outcome = runner.run(&(routes, vec(0..3_usize, 30)), |(routes, dice)| {
        let step = |machines: &Vec<usize>| machines.iter().map(|machine| format!("T{machine}")).join("/");
        let parts = routes.iter().map(|route| route.iter().map(step).join(">") + ">").join("|");
        let mut plant = shop(&parts, "");
        plant.machines.iter_mut().for_each(|machine| machine.count = 3);
        plant.capacity.balance = Some(1.0);
        let loads = Routing::new(&plant, &dealt(&plant, &dice)).loads;
        prop_assert!(loads.iter().all(|load| !load.is_overloaded()));
        Ok(())
    });
    outcome.unwrap();
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn routing_equals_a_plain_linear_program(plant in any_shop(5, 8), dice in vec(0..3_usize, 15)) {
        prop_assume!(plant.is_flexible());
        let cells = dealt(&plant, &dice);
        let routing = Routing::new(&plant, &cells);
        prop_assert!(close(routing.moves(&plant), plain_moves(&plant, &cells)));
        for load in &routing.loads {
            prop_assert!(load.cell.is_none() || load.limit.is_none_or(|limit| load.work <= limit * (1.0 + 1e-7)));
        }
        for part in plant.parts.indices() {
            prop_assert!(close(routing.paths_of(part).iter().map(|path| path.share).sum(), 1.0));
        }
    }

    #[test]
    fn a_router_follows_moved_copies_and_never_overstates(
        plant in any_shop(5, 8),
        deals in vec(vec(0..3_usize, 15), 4),
    ) {
        let shop = RoutingInstance::new(&plant);
        let mut router = Router::new(&shop, 3);
        for (index, cells) in deals.iter().map(|dice| dealt(&plant, dice)).enumerate() {
            let copies = |machine| cells.iter().map(|cell| cell.copies(machine) as Copies).collect_vec();
            let placed = plant.cell_machines().map(|machine| (machine, copies(machine))).collect_vec();
            let changes = placed.iter().map(|(machine, copies)| (*machine, &copies[..])).collect_vec();
            let mut bound = if index > 0 { router.bound_if(&changes) } else { 0.0 };
            changes.iter().for_each(|&(machine, copies)| router.place(machine, copies));
            let moves = router.solve(|found| (false, bound = bound.max(found)).0).unwrap();
            prop_assert!(close(moves, plain_moves(&plant, &cells)) && close(moves, bound));
        }
    }
}

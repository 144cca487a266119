//! Worked examples, and seeded comparisons with enumeration.

use itertools::iproduct;
use proptest::{collection::vec, option, prelude::*, sample::select};

use super::*;
use crate::{
    model::{Measures, Objective, Routing},
    testing::{any_shop, cells, close, plant, seeded, shop},
};

fn traffic(plant: &Plant, cells: &Cells, objective: Objective) -> Traffic {
    Traffic::new(plant, cells, &Routing::new(plant, cells), objective)
}

fn under_flow(plant: &Plant, cells: &Cells, keep: Keep) -> Layout {
    Floor { plant, cells, traffic: &traffic(plant, cells, Objective::Flow) }
        .lay_out(options(keep), &Control::default())
        .unwrap()
}

fn options(keep: Keep) -> LayoutOptions {
    LayoutOptions { time_limit: Duration::MAX, ..LayoutOptions::brief(keep) }
}

fn laid_out(plant: &Plant, cells: &Cells, keep: Keep, rows: Option<usize>) -> Result<Layout> {
    Floor { plant, cells, traffic: &traffic(plant, cells, Objective::Moves) }
        .lay_out(LayoutOptions { rows, ..options(keep) }, &Control::default())
}

fn flows(items: usize) -> impl Strategy<Value = Vec<(usize, usize, f64)>> {
    let flows = vec((0..items, 0..items, select(vec![1.0, 2.0, 7.0, 0.3, 40.0])), 0..3 * items);
    flows.prop_map(|flows| flows.into_iter().filter(|flow| flow.0 != flow.1).collect())
}

fn ends() -> impl Strategy<Value = Ends> {
    let volume = || select(vec![0.0, 0.0, 1.0, 7.0, 40.0]);
    (volume(), volume()).prop_map(|(entering, leaving)| Ends { entering, leaving })
}

fn any_row() -> impl Strategy<Value = Row> {
    let parts = |stations| {
        (vec(select(vec![1.0, 2.5, 6.0]), stations), flows(stations), option::of(vec(ends(), stations)))
    };
    (1..=7_usize).prop_flat_map(parts).prop_map(|(lengths, flows, ends)| Row {
        lengths,
        flows,
        ends: ends.unwrap_or_default(),
    })
}

fn any_grid() -> impl Strategy<Value = Grid> {
    let parts =
        |cells| (Just(cells), 1..=cells, flows(cells), vec(option::weighted(0.15, 0..8_usize), cells));
    (1..=6_usize).prop_flat_map(parts).prop_map(|(cells, rows, flows, pins)| {
        let (columns, mut taken) = (cells.div_ceil(rows), HashSet::new());
        let place = |pin: usize| Place { row: pin % rows, column: pin / rows % columns };
        let fixed = pins.into_iter().map(|pin| pin.map(place).filter(|&place| taken.insert(place))).collect();
        Grid { rows, columns, weights: Weights::new(cells, flows), fixed }
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn no_order_beats_the_line(row in any_row()) {
        let stations = row.lengths.len();
        let least = (0..stations).permutations(stations).map(|order| row.measure(&order).0).fold(f64::MAX, f64::min);
        let (mut order, proven) = row.arrange(1, &Control::default());
        let (travel, backwards) = row.measure(&order);
        prop_assert!(proven && order.iter().copied().sorted().eq(0..stations) && (travel - least).abs() < 1e-9);
        order.reverse();
        prop_assert!(!row.ends.is_empty() || backwards <= row.measure(&order).1 + 1e-9);
        let searched = row.search(&row.weights(), 1, &Control::default());
        prop_assert!((row.measure(&searched).0 - least).abs() < 1e-9);
    }

    #[test]
    fn no_placing_beats_the_grid(grid in any_grid()) {
        let is_allowed = |places: &Vec<Place>| {
            places.iter().zip(&grid.fixed).all(|(place, fixed)| fixed.is_none_or(|fixed| fixed == *place))
        };
        let places = iproduct!(0..grid.rows, 0..grid.columns).map(|(row, column)| Place { row, column });
        let all = places.permutations(grid.fixed.len()).filter(is_allowed).collect_vec();
        let (best, worst) = all.iter().minmax_by(|a, b| grid.travel(a).total_cmp(&grid.travel(b))).into_option().unwrap();
        // The proof must find the optimum by itself, too.
        for (places, proven) in [grid.arrange(1, Duration::MAX, &Control::default()), grid.prove(worst.clone(), &Control::default())] {
            prop_assert!(proven && all.contains(&places) && (grid.travel(&places) - grid.travel(best)).abs() < 1e-9);
        }
        let (places, proven) = grid.around_fixed();
        prop_assert!(all.contains(&places) && (!proven || close(grid.travel(&places), grid.travel(best))));
    }

    #[test]
    fn under_flow_the_flows_are_all_moves_and_a_stored_layout_is_no_worse(plant in any_shop(5, 5)) {
        let mut cells = Cells::departments(&plant);
        let layout = under_flow(&plant, &cells, Keep::Pins);
        let all_moves = Measures::routed(&plant, &cells, Some(&Routing::new(&plant, &cells))).all_moves;
        prop_assert!(close(layout.flows.iter().map(|flow| flow.2).sum(), all_moves));
        prop_assert!(layout.areas().map(|area| area.1).all_unique() && layout.shared.len() == plant.shared_machines().count());
        layout.store(&mut cells);
        prop_assert!(close(under_flow(&plant, &cells, Keep::All).travel, layout.travel));
    }
}

#[test]
fn copies_stand_side_by_side_and_the_flow_runs_forwards() {
    let plant = shop("10: C>B>A | 1: A>B", "B=3");
    let layout = laid_out(&plant, &cells(&plant, "A B B B C"), Keep::Pins, None).unwrap();
    let line = &layout.lines[0];
    assert_eq!(plant.machine_names(&line.machines), ["C", "B", "A"]);
    assert_eq!((line.travel, line.backtracking, layout.status()), (42.0, 1.0, Status::Optimal));
}

#[test]
fn a_split_part_travels_by_its_shares() {
    let mut plant = shop("10: A>B", "B=2");
    plant.capacity.balance = Some(1.0);
    let layout = laid_out(&plant, &cells(&plant, "A B | B"), Keep::Pins, None).unwrap();
    assert_eq!((layout.travel_inside(), layout.travel), (5.0, 5.0));
}

#[test]
fn a_stored_layout_is_kept_as_far_as_it_fits_and_pins_always() {
    let plant = plant("5: A>B>C>D | 1: X>A");
    let mut cells = cells(&plant, "A X | B | C | D");
    let best = laid_out(&plant, &cells, Keep::Pins, Some(1)).unwrap();
    best.store(&mut cells);
    cells.raw[0].siting.line.reverse();
    (cells.raw[0].siting.place, cells.raw[1].siting.place) =
        (cells.raw[1].siting.place, cells.raw[0].siting.place);
    cells.raw[0].siting.pinned = true;
    let kept = laid_out(&plant, &cells, Keep::All, None).unwrap();
    assert_eq!(
        (best.travel, kept.travel, kept.backtracking(), kept.status()),
        (15.0, 20.0, 1.0, Status::Feasible)
    );
    let pinned = laid_out(&plant, &cells, Keep::Pins, None).unwrap();
    assert_eq!((pinned.lines[0].place.column, pinned.travel, pinned.backtracking()), (1, 20.0, 0.0));
    assert!(
        laid_out(&plant, &cells, Keep::Pins, Some(4)).unwrap_err().to_string().contains("pinned in row 1")
    );
    cells.move_machine(plant.machine_named("X").unwrap(), CellId::new(0), CellId::new(3));
    assert_eq!(laid_out(&plant, &cells, Keep::All, None).unwrap().lines[3].machines.len(), 2);
}

#[test]
fn a_layout_that_is_cancelled_or_out_of_time_is_whole_but_unproven() {
    let plant = plant("A>B>C>A | A>D>E>F>D>A>F");
    let cells = cells(&plant, "A B C | D | E | F");
    let control = Control::default();
    control.cancel();
    let floor = Floor { plant: &plant, cells: &cells, traffic: &traffic(&plant, &cells, Objective::Moves) };
    for control in [control, Control::default().within(Duration::ZERO)] {
        let layout = floor.lay_out(options(Keep::Pins), &control).unwrap();
        assert!(
            layout.lines.iter().map(|line| line.place).all_unique() && layout.lines[0].machines.len() == 3
        );
        assert!(!layout.proven && !layout.lines[0].proven);
    }
}

#[test]
fn under_flow_the_saw_stands_at_the_start() {
    let plant = plant("10: Saw>A | 10: Saw>B");
    let cells = cells(&plant, "A Saw B");
    let names = |layout: &Layout| plant.machine_names(&layout.lines[0].machines);
    assert_eq!(names(&laid_out(&plant, &cells, Keep::Pins, None).unwrap())[1], "Saw");
    let layout = under_flow(&plant, &cells, Keep::Pins);
    assert_eq!(
        (names(&layout)[0].as_str(), layout.travel_inside(), layout.travel_between_machines()),
        ("Saw", 60.0, 30.0)
    );
}

#[test]
fn under_flow_a_shared_machine_stands_between_the_cells_that_it_serves() {
    let mut plant = plant("10: A>Oven>B>C | 1: B>Oven>C");
    plant.machines[1].shared = true;
    let cells = cells(&plant, "A | B C");
    let floor = Floor { plant: &plant, cells: &cells, traffic: &traffic(&plant, &cells, Objective::Flow) };
    let layout =
        floor.lay_out(LayoutOptions { rows: Some(1), ..options(Keep::Pins) }, &Control::default()).unwrap();
    assert_eq!((layout.shared[0].1.column, layout.travel, layout.status()), (1, 22.0, Status::Optimal));
    assert_eq!(layout.lines[1].flows, [(0, 1, 10.0)]);
    assert_eq!(
        layout.lines[1].ends,
        [Ends { entering: 11.0, leaving: 1.0 }, Ends { entering: 1.0, leaving: 11.0 }]
    );
}

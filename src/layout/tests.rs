//! Worked examples, and seeded comparisons with enumeration.

use itertools::iproduct;
use proptest::{collection::vec, option, prelude::*, sample::select};

use super::*;
use crate::testing::{cells, plant, seeded, shop};

fn options(keep: Keep) -> LayoutOptions {
    LayoutOptions { time_limit: Duration::MAX, ..LayoutOptions::brief(keep) }
}

fn laid_out(plant: &Plant, cells: &Cells, keep: Keep, rows: Option<usize>) -> Result<Layout> {
    Floor { plant, cells, chart: &FlowChart::new(plant, cells) }
        .lay_out(LayoutOptions { rows, ..options(keep) }, &Control::default())
}

fn flows(items: usize) -> impl Strategy<Value = Vec<(usize, usize, f64)>> {
    let flows = vec((0..items, 0..items, select(vec![1.0, 2.0, 7.0, 0.3, 40.0])), 0..3 * items);
    flows.prop_map(|flows| flows.into_iter().filter(|flow| flow.0 != flow.1).collect())
}

fn any_row() -> impl Strategy<Value = Row> {
    let parts = |stations| (vec(select(vec![1.0, 2.5, 6.0]), stations), flows(stations));
    (1..=7_usize).prop_flat_map(parts).prop_map(|(lengths, flows)| Row { lengths, flows })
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
        prop_assert!(backwards <= row.measure(&order).1 + 1e-9);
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
    let floor = Floor { plant: &plant, cells: &cells, chart: &FlowChart::new(&plant, &cells) };
    for control in [control, Control::default().within(Duration::ZERO)] {
        let layout = floor.lay_out(options(Keep::Pins), &control).unwrap();
        assert!(
            layout.lines.iter().map(|line| line.place).all_unique() && layout.lines[0].machines.len() == 3
        );
        assert!(!layout.proven && !layout.lines[0].proven);
    }
}

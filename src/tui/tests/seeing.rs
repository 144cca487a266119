//! A large plant with long, similar names.

use ratatui::style::Color;

use super::*;

const CELLS: usize = 14;

/// Cells of three machines and 15 parts, of which one also visits the next cell.
fn shop() -> Bench {
    let machine = |cell: usize, at: usize| {
        format!(
            "\"Machine-{}-{}\"",
            cell % CELLS * 3 + at + 1,
            ["Turning-Milling", "Turning-Boring", "Round-Grinding"][at]
        )
    };
    let part = |(cell, at): (usize, usize)| {
        let route =
            (0..3).map(|at| machine(cell, at)).chain((at == 7).then(|| machine(cell + 1, 1))).join(", ");
        format!("[[part]]\nname = \"Work-order-{}-Cable-Head\"\nroute = [{route}]\n", 100 + cell * 15 + at)
    };
    Bench::of(&format!("format = 1\n{}", (0..CELLS).cartesian_product(0..15).map(part).join("")))
}

/// The inside of the Blocks pane, line by line: each character with its colour.
fn blocks_pane(bench: &mut Bench, (width, height): (u16, u16)) -> Vec<Vec<(String, Color)>> {
    let buffer = bench.buffer(width, height);
    let left = (1..width).find(|&x| buffer[(x, 1)].symbol() == "┌").unwrap();
    let lines = (2..height).take_while(|&y| buffer[(left, y)].symbol() == "│");
    lines
        .map(|y| {
            (left + 1..width - 1).map(|x| (buffer[(x, y)].symbol().to_owned(), buffer[(x, y)].fg)).collect()
        })
        .collect()
}

#[test]
fn every_cell_is_visible_at_first_and_so_are_exceptional_elements() {
    let mut bench = shop();
    for size in [(80, 24), (160, 48)] {
        let pane = blocks_pane(&mut bench, size);
        let colour = |x: usize| {
            pane.iter().map(|line| &line[x]).find(|place| "▀▄░▒▓█".contains(&place.0)).map(|place| place.1)
        };
        assert_eq!(
            (0..pane[0].len()).filter_map(colour).dedup().count(),
            CELLS,
            "{}",
            bench.draw(size.0, size.1)
        );
        let exceptional = pane.iter().flatten().filter(|place| place.0.eq_ignore_ascii_case("x")).count();
        assert!(exceptional >= CELLS / 2, "{}", bench.draw(size.0, size.1));
    }
}

#[test]
fn no_two_labels_are_alike_and_zooming_leaves_the_focus_on_the_parameters() {
    let mut bench = shop();
    bench.press("z").shows(&["╔ Parameters", "1-Milling", "2-Boring", "3-Round"]);
    for size in [(80, 24), (160, 48)] {
        let pane = blocks_pane(&mut bench, size);
        let top = pane.iter().position(|line| line[0].0 != " ").unwrap();
        let left = pane[top].iter().position(|place| place.0 == "■").unwrap();
        let rows =
            pane[top..].iter().map(|line| line[..left].iter().map(|place| &place.0).join("")).collect_vec();
        let columns = (left..pane[0].len()).map(|x| pane[..top].iter().map(|line| line[x].0.trim()).join(""));
        let columns = columns.filter(|label| !label.trim_matches('*').is_empty()).collect_vec();
        assert!(columns.len() >= 18 && columns[0].starts_with("100"), "{columns:?}");
        assert!(rows.iter().all_unique() && columns.iter().all_unique(), "{rows:?} {columns:?}");
    }
    bench.press("Tab l").shows(&["Work-order-101-Cable-Head stays in its cell"]);
}

#[test]
fn a_change_says_and_marks_what_it_moved() {
    let mut bench = Bench::open("gear-shop");
    bench.press("+ +").shows(&["* moved: Mount, Worm, Bevel"]).press("!").shows(&["Worm: Cell 1 > Cell 5"]);
    bench.press("Esc b e m Enter Tab").shows(&["Drill *", "* moved: Drill"]);
}

#[test]
fn copies_and_split_parts_are_shown_and_explained() {
    let project = r#"
        format = 2
        capacity = { hours = 10 }
        machine = [{ name = "Lathe", count = 3 }, { name = "Saw" }]
        part = [{ name = "Shaft", volume = 100, route = ["Saw", "Lathe"], run = [1, 15] }]
        cell = [{ name = "A", machines = ["Saw", "Lathe", "Lathe"] }, { name = "B", machines = ["Lathe"] }]
    "#;
    let mut bench = Bench::of(project);
    bench
        .shows(&["Lathe x2 ■", "moves 20", "best n/a with duplicates"])
        .shows(&["exceptional 0"])
        .press("Tab G")
        .shows(&["20.0% of it is sent here"]);
    bench
        .press("Y")
        .shows(&["20% of it is made in A (Saw) > B (Lathe)", "Load of Lathe x2 in A: 20 of 20 h"]);
    bench.press("Esc 4").shows(&["Saw > Lathe 20 100%", "Busiest: Lathe, 100% of its hours"]);
}

//! The Cells tab.

use super::*;

/// Two families, each with a lathe of its own. The oven has work for two.
const SHOP: &str = r#"
format = 2
name = "Shop"
capacity = { hours = 100 }
machine = [
    { name = "Saw" }, { name = "Lathe", count = 2 }, { name = "Grinder" }, { name = "Drill" }, { name = "Hobber" },
    { name = "Oven", shared = true },
]
part = [
    { name = "Shaft", volume = 600, route = ["Saw", "Lathe", "Oven", "Grinder"], run = [1, 8, 15, 5] },
    { name = "Gear", volume = 300, route = ["Drill", "Lathe", "Hobber"], run = [2, 12, 10] },
]
"#;

fn open(project: &str) -> Bench {
    let mut bench = Bench::of(project);
    bench.press("6");
    bench
}

#[test]
fn one_key_designs_cells_and_shows_their_loads_against_today() {
    let mut bench = open(SHOP);
    bench.press("Space").shows(&["d design cells"]).press("d").shows(&[
        "all moves 1200, against 2400 in departments: 50% fewer",
        "intercell 600, against 1800",
        "the queue grows without end at Oven",
        "Grinder ───────────────── department",
        "Lathe x2 ██████·· 70%",
        "Shared by all cells",
        "Oven ! OVER ! 150%",
        "! overloaded: Oven 150%",
    ]);
    assert!(!bench.press("u").app.workspace().document().is_dirty());
}

#[test]
fn sizes_are_stepped_through_and_leave_no_snapshots() {
    let mut bench = open(SHOP);
    bench
        .press("d")
        .shows(&["[5 machines: 1200 moves] 6: 1200"])
        .press("+")
        .shows(&["5: 1200 [6 machines: 1200 moves]"]);
    bench.press("- - - -").shows(&["[2 machines: "]).press("-").shows(&["is no cell"]);
    assert_eq!(bench.press("d").shows(&["[5 machines"]).app.workspace().project().snapshots.len(), 1);
}

#[test]
fn a_copy_is_moved_by_hand_and_loads_and_moves_follow() {
    let mut bench = open(&SHOP.replace("[1, 8, 15, 5]", "[1, 8, 1, 5]"));
    bench.press("d /").enter("Saw").press("N").enter("Gears").press("/").enter("Grinder").press("m");
    bench.shows(&["Move one Grinder", "Gears (full at 5) +0 moves, lead time +0 h"]).enter("Gears");
    bench.shows(&["in one cell 100.0%", "Gears has 6 machines, more than 5"]);
    bench.press("Tab").shows(&["Shaft 600 0"]).press("d").shows(&["in Compare as \"earlier cells\""]);
}

#[test]
fn todays_layout_outlasts_a_move_by_hand() {
    let today = "cell = [{ name = 'Old hall', machines = ['Saw', 'Lathe', 'Lathe'] }, { name = 'Annex', machines = ['Grinder', 'Drill', 'Hobber'] }]";
    let mut bench = open(&format!("{SHOP}{today}"));
    bench.shows(&["today's layout", "Old hall", "Lathe x2"]).press("j m Enter");
    bench.shows(&["intercell 600, against 1200: 50% fewer", "today"]);
}

#[test]
fn suggested_pools_are_corrected_and_accepted() {
    let names = r#"["Lathe 1", "Lathe 2", "Old turner", "Saw A", "Saw B", "Mill"]"#;
    let machines = names.replace("[\"", "[{name=\"").replace(", ", "}, {name=").replace(']', "}]");
    let mut bench =
        open(&format!("format = 1\nmachine = {machines}\npart = [{{ name = 'P', route = {names} }}]"));
    bench.shows(&["4 machines have twins"]).press("A").shows(&["[x] Lathe 2 machines"]);
    bench.press("e").enter(", Old turner").press("j Space k r").enter("Mill").press("Enter");
    bench.shows(&["there is already a machine \"Mill\""]).press("r").enter("Turning").press("Enter");
    bench.shows(&["Pooled 3 Turning;", "Turning x3", "Saw B"]);
}

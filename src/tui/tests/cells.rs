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
    bench.shows(&["Press d: design cells"]).press("d").shows(&[
        "moves 0, against 1800 in departments: 100% fewer",
        "in one cell 100.0%",
        "1 part, volume 600, 100.0% inside",
        "Lathe ██████·· 80%",
        "Shared by all cells",
        "Oven ! OVER ! 150%",
        "! overloaded: Oven 150%",
    ]);
    assert!(!bench.press("u").app.workspace().document().is_dirty());
}

#[test]
fn sizes_are_stepped_through_and_leave_no_snapshots() {
    let mut bench = open(SHOP);
    bench.press("d").shows(&["[3:0] 4:0"]).press("+").shows(&["3:0 [4:0]"]);
    bench.press("- -").shows(&["[2:900] 3:0", "moves 900, against 1800"]).press("-").shows(&["is no cell"]);
    assert_eq!(bench.press("d").shows(&["[3:0]"]).app.workspace().project().snapshots.len(), 1);
}

#[test]
fn a_copy_is_moved_by_hand_and_loads_and_moves_follow() {
    let mut bench = open(SHOP);
    bench.press("d /").enter("Hobber").press("N").enter("Gears").press("/").enter("Saw").press("j m");
    bench.shows(&["Move one Lathe", "Gears (full at 3) 1200 moves (+1200)"]).enter("Gears");
    bench.shows(&["moves 1200, against 1800", "Lathe x2 ██████·· 70%", "Gears has 4 machines, more than 3"]);
    bench
        .press("Tab")
        .shows(&["Shaft 600 1200", "> Gears >"])
        .press("d")
        .shows(&["in Compare as \"earlier cells\""]);
}

#[test]
fn todays_layout_outlasts_a_move_by_hand() {
    let today = "cell = [{ name = 'Old hall', machines = ['Saw', 'Lathe', 'Lathe'] }, { name = 'Annex', machines = ['Grinder', 'Drill', 'Hobber'] }]";
    let mut bench = open(&format!("{SHOP}{today}"));
    bench.shows(&["today's layout", "Old hall", "Lathe x2"]).press("j m Enter");
    bench.shows(&["moves 600, against 1200 today: 50% fewer"]);
}

#[test]
fn suggested_pools_are_corrected_and_accepted() {
    let names = r#"["Lathe 1", "Lathe 2", "Old turner", "Saw A", "Saw B", "Mill"]"#;
    let machines = names.replace("[\"", "[{name=\"").replace(", ", "}, {name=").replace(']', "}]");
    let mut bench =
        open(&format!("format = 1\nmachine = {machines}\npart = [{{ name = 'P', route = {names} }}]"));
    bench.shows(&["Press A: the names suggest copies"]).press("A").shows(&["[x] Lathe 2 machines"]);
    bench.press("e").enter(", Old turner").press("j Space k r").enter("Mill").press("Enter");
    bench.shows(&["there is already a machine \"Mill\""]).press("r").enter("Turning").press("Enter");
    bench.shows(&["Pooled 3 Turning;", "Turning x3", "Saw B"]);
}

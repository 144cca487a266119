//! The Floor tab, key by key.

use std::fs;

use super::Bench;

const PLANT: &str = r#"format = 1
part = [{ name = "P", volume = 10, route = ["Saw", "Lathe", "Mill", "Drill", "Pack"] }]
cell = [{ name = "A", machines = ["Mill", "Saw", "Lathe"] }, { name = "B", machines = ["Drill"] }, { name = "C", machines = ["Pack"] }]
"#;

fn in_a_row(folder: &tempfile::TempDir) -> Bench {
    let path = folder.path().join("plant.toml");
    fs::write(&path, PLANT).unwrap();
    let mut bench = Bench::open(path);
    bench.press("7").shows(&["Floor, 2 x 2"]).press("-");
    bench.shows(&["Floor, 1 x 3", "travel 20, proven best", "#1 Saw", "#2 Lathe", "#3 Mill"]);
    bench
}

#[test]
fn a_swap_is_previewed_made_and_undone() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = in_a_row(&folder);
    bench
        .press("Space l")
        .shows(&["Swapped with B: travel 30 (+10)"])
        .press("Space")
        .shows(&["travel 30, best 20"]);
    bench.press("u h Enter Space j").shows(&["travel 30 (+10), sent back 10 (+10)"]);
    bench
        .press("Space")
        .shows(&["#1 Lathe", "#2 Saw 10 to #1"])
        .press("r")
        .shows(&["#1 Saw", "#2 Lathe", "#3 Mill"]);
}

#[test]
fn a_pin_holds_and_the_layout_is_saved_and_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = in_a_row(&folder);
    bench
        .press("Space l Space p Space")
        .shows(&["A is pinned"])
        .press("r")
        .shows(&["travel 30, proven best"]);
    let sketch = folder.path().join("floor.svg");
    bench.press("x Ctrl-U").enter(&sketch).press("w").shows(&["Saved"]);
    assert!(fs::read_to_string(sketch).unwrap().contains("floor sketch"));
    Bench::open(folder.path().join("plant.toml")).press("7").shows(&["Floor, 1 x 3", "pinned", "travel 30"]);
}

#[test]
fn under_flow_a_shared_machine_has_a_place_and_makes_way() {
    let mut bench = Bench::of(
        r#"format = 3
run = { objective = "flow" }
machine = [{ name = "Heat treatment", shared = true }]
part = [{ name = "P", volume = 10, route = ["Saw", "Lathe", "Heat treatment", "Grinder"] }]
cell = [{ name = "Soft", machines = ["Lathe", "Saw"] }, { name = "Hard", machines = ["Grinder"] }]"#,
    );
    bench.press("7").shows(&["Floor, 2 x 2", "shared", "travel 20, proven best", "Soft > Heat treatment 10"]);
    bench.press("-").shows(&["Floor, 1 x 3", "travel 20, proven best"]);
    bench
        .press("l Space")
        .shows(&["a shared machine takes the best place", "Heat treatment is shared by all"]);
    bench.press("h Space l").shows(&["Swapped with Heat treatment: travel 30 (+10)"]);
    bench.press("Space").shows(&["Floor, 1 x 3", "travel 30, best 20"]);
    bench.press("Enter j").shows(&["Lathe sends 10 out of the cell"]);
    let folder = tempfile::tempdir().unwrap();
    let sketch = folder.path().join("floor.svg");
    bench.press("x Ctrl-U").enter(&sketch);
    let sketch = fs::read_to_string(sketch).unwrap();
    assert!(sketch.contains("shared by all cells") && sketch.matches("<polyline").count() == 2, "{sketch}");
}

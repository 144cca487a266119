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
    bench.shows(&["Floor, 1 x 3", "travel 20, proven best", "Saw > Lathe > Mill"]);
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
    bench.press("u h Enter Space j").shows(&["travel 30 (+10), back 10 (+10)"]);
    bench
        .press("Space")
        .shows(&["Lathe > Saw > Mill", "2 Saw 10 ^1"])
        .press("r")
        .shows(&["Saw > Lathe > Mill"]);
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

//! Copies, hours, times and choices on the Matrix tab.

use super::*;

const SHOP: &str = r#"
format = 2
capacity = { hours = 3600, utilisation = 0.85 }
machine = [
    { name = "Saw", count = 3, length = 2.5, cost = 24000 },
    { name = "CNC lathe" }, { name = "Mill-turn" }, { name = "Drill" }, { name = "Inspection" },
]

[[part]]
name = "Hub"
volume = 2400
lot = 200
route = ["Saw", ["CNC lathe", "Mill-turn"], "Inspection"]
run = [100, [14.6, 11.7], 1]
setup = [5, 60, 20]
"#;

fn shop() -> Bench {
    let mut bench = Bench::of(SHOP);
    bench.press("1");
    bench
}

#[test]
fn copies_hours_and_utilisation_are_typed_and_the_load_follows() {
    let mut bench = shop();
    bench.press("C").enter("0").shows(&["count is 0; it must be a whole number"]);
    bench.press("Ctrl-U").enter("1").shows(&["Machine Saw", "of 3600 h, overloaded!"]);
    bench.press("Tab").shows(&["Saw 1 (3600) 2.5 24000 -", "OVER"]);
    bench.press("l + l Enter").enter("8k").shows(&["Saw 2 8000 2.5", "of 16000 h"]);
    bench.press("k l h Enter").enter("50%").shows(&["utilisation 50%", "of 16000 h"]);
    bench.press("Enter").enter("185").shows(&["utilisation is 185%; it must be"]);
    assert!(!bench.press("Esc u u u u").app.workspace().document().is_dirty());
}

#[test]
fn times_choices_and_alternatives_are_typed_and_saved() {
    let mut bench = shop();
    bench.press("j j t").enter("9").shows(&["Steps of Hub", "2 CNC lathe 14.6 60", "or Mill-turn 9 60"]);
    bench.press("h Enter").enter(", Drill").shows(&["or Drill 14.6 60", "Mill-turn | Drill"]);
    bench.press("a").enter("Saw > Broach").shows(&["alternative 1", "2 Broach - -", "has no times"]);
    bench.press("g l Enter").enter("50").shows(&["volume 2400 lot 50"]);
    let project = bench.app.workspace().project();
    assert_eq!(saved_and_reopened(project).plant, project.plant);
}

#[test]
fn an_edit_says_which_times_and_choices_it_takes_away() {
    let mut bench = shop();
    bench.press("Space").shows(&["Gone: the times of 1 step; u undoes it"]);
    bench.press("u e Ctrl-U").enter("Saw > CNC lathe > Inspection").shows(&["1 step, 1 choice"]);
    bench.press("u").send(Event::Paste("0\n1\n0".to_owned())).shows(&["Gone: the times of 1 step;"]);
    bench.shows(&["CNC lathe | Mill-turn > Inspection"]);
    bench.press("u j j D").shows(&["Deleted Mill-turn with the times of"]);
}

#[test]
fn an_operation_toggled_off_and_on_keeps_its_place_and_times() {
    let mut bench = Bench::of(time::SHOP);
    let before = bench.app.workspace().project().plant.parts.clone();
    assert_eq!(bench.press("1 Space Space").app.workspace().project().plant.parts, before);
    bench.press("j j Space").shows(&["Hobber is the last step"]);
}

#[test]
fn a_load_is_of_the_real_hours_with_the_planned_share_marked() {
    let mut bench = Bench::of(time::SHOP);
    bench
        .press("1 Tab k l Enter")
        .enter("85")
        .shows(&["utilisation 85%"])
        .press("6")
        .shows(&["██████·│ 70%"]);
}

//! The Time tab.

use super::*;

/// Two families that share a pool of lathes, which is busy.
pub(super) const SHOP: &str = r#"
format = 2
name = "Shop"
capacity = { hours = 1000 }
machine = [{ name = "Lathe", count = 2 }, { name = "Grinder" }, { name = "Hobber" }]
part = [
    { name = "Shaft", volume = 1000, lot = 10, route = ["Lathe", "Grinder"], run = [42, 12] },
    { name = "Gear", volume = 1000, lot = 10, route = ["Lathe", "Hobber"], run = [42, 12] },
]
"#;

#[test]
fn a_turned_setting_changes_lead_time_and_keeps_the_cells() {
    let mut bench = Bench::of(SHOP);
    bench.press("6 d 8").shows(&[
        "all moves 0, against 2000",
        "move time 8 h*",
        "simulated, to within",
        "Lathe in Cell 1 70%",
    ]);
    let hours = |bench: &Bench| {
        let times = bench.app.workspace().grouping().lead_times().unwrap();
        [&times.proposed, &times.today].map(|time| time.hours().unwrap())
    };
    let (before, cells) = (hours(&bench), bench.app.workspace().shown().solution.cells.clone());
    let after = hours(bench.press("Enter").enter("20").shows(&["move time 20 h "]));
    assert!((after[0] - before[0]).abs() < 0.3 && (after[1] - before[1] - 12.0).abs() < 0.3);
    assert_eq!(bench.app.workspace().shown().solution.cells, cells);
    bench
        .press("j j j j Enter")
        .enter("150")
        .shows(&["demand scale 150%", "the queue grows without end at Lathe"]);
}

#[test]
fn the_cells_follow_a_walk_along_the_trade_off() {
    let busy = SHOP.replace("[42, 12]", "[54, 12]") + "constraints = { max_machines = 2 }";
    let mut bench = Bench::of(&busy);
    bench.press("8 Tab").shows(&["starts from a design"]).press("6 d 8 - -").shows(&[
        "lead weight 10%",
        "all moves 0,",
        "slower than today",
    ]);
    bench
        .press("+ + + +")
        .shows(&["lead weight 90%", "all moves 2000"])
        .press("+")
        .shows(&["the end of the trade-off"]);
}

#[test]
fn a_plant_without_times_is_told_what_it_lacks() {
    Bench::open("gear-shop").press("8").shows(&["all moves 2290", "the steps have no times"]);
}

//! The way from an export to a proposal.

use std::{fmt::Write, fs};

use super::*;

/// Two weeks of bookings. The lathes are listed one by one, and everything ends in the oven.
fn bookings() -> String {
    let mut log = "Order,Part,Machine,Quantity,Start,End\n".to_owned();
    for order in 0..20 {
        let (part, route) = match order % 2 {
            0 => ("Shaft", ["Saw", "Lathe 1", "Grinder", "Oven"]),
            _ => ("Gear", ["Drill", "Lathe 2", "Hobber", "Oven"]),
        };
        let day = 2 + order / 2 + 2 * (order / 10);
        for (step, machine) in route.iter().enumerate() {
            let [start, end] =
                [8 + 3 * step, 10 + 3 * step].map(|hour| format!("2026-03-{day:02} {hour:02}:00"));
            writeln!(log, "W{order},{part},{machine},10,{start},{end}").unwrap();
        }
    }
    log
}

fn open_log(folder: &Path) -> Bench {
    fs::write(folder.join("log.csv"), bookings()).unwrap();
    let mut bench = Bench::open(folder.join("log.csv"));
    bench.press("Enter");
    bench
}

#[test]
fn a_log_leads_to_a_proposal_for_a_pilot() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = open_log(folder.path());
    bench.shows(&[
        "[6 Cells]",
        "against 600 in departments",
        "1 of 4: By their names, 2 machines have twins",
    ]);
    assert!(!bench.app.workspace().document().is_dirty());
    assert_eq!(bench.app.workspace().project().plant.parts[0].lot, Some(10.0));
    bench.press("A Enter").shows(&["Lathe x2", "2 of 4: Lead time needs the hours"]);
    bench.press("t").shows(&[
        ">one shift, Monday to Friday 80 h",
        "from 2026-03-02 to 2026-03-13",
        "Oven, at 50%",
    ]);
    bench
        .press("Enter")
        .shows(&["lead time", "3 of 4"])
        .press("C Space Enter")
        .shows(&["Shared by all cells", "4 of 4"]);
    bench.press("Space").shows(&["Assumed: equal prices (c), 8 h a move (tab 8)", "p find the best pilot"]);
    bench.press("p").shows(&["1 pilot cell", "x write the proposal", "no small trial: 100% of all pieces"]);
    bench.press("x Enter").shows(&["Wrote"]);
    assert!(fs::read_to_string(folder.path().join("log.html")).unwrap().contains("Pilot 1"));
    assert_eq!(bench.app.workspace().project().snapshots.len(), 1);
}

#[test]
fn an_answer_and_its_design_are_one_undo_step_and_a_pilot_stays_a_pilot() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = open_log(folder.path());
    let before = bench.press("p").app.workspace().project().clone();
    bench.press("t").enter("1,000").shows(&["1 pilot cell", "of 1000 h"]);
    assert_eq!(*bench.press("u").app.workspace().project(), before);
}

#[test]
fn an_answer_during_a_design_is_designed_for() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = open_log(folder.path());
    for key in "A Enter t Enter c 9 Enter Esc".split(' ') {
        bench.app.handle(Event::Key(key.parse().unwrap()));
    }
    bench.press("Down").shows(&["Lathe x2", "to build", "shorter"]);
}

#[test]
fn each_tab_names_the_next_step() {
    let mut bench = Bench::open("gear-shop");
    for (key, next) in
        [("2", "6 cells"), ("6", "8 lead time"), ("8", "3 purchases"), ("3", "7 floor"), ("7", "x proposal")]
    {
        bench.press(key).shows(&[&format!("next: {next}")]);
    }
}

#[test]
fn a_method_starts_from_the_file_and_not_from_the_first_design() {
    let mut bench = Bench::designed(time::SHOP);
    bench
        .shows(&["[6 Cells]", "all moves 0,"])
        .press("2 Enter")
        .enter("art1")
        .shows(&["objective efficacy", "min machines any"]);
    assert_eq!(bench.app.workspace().project().constraints.max_machines, None);
}

#[test]
fn a_files_own_cells_are_not_designed_over() {
    let cells =
        "cell = [{ name = 'Hall', machines = ['Lathe', 'Lathe', 'Grinder'] }, { machines = ['Hobber'] }]";
    Bench::designed(&format!("{}{cells}", time::SHOP)).shows(&["[6 Cells]", "Hall", "today's layout"]);
}

#[test]
fn a_pilot_stays_a_pilot_when_its_size_is_stepped() {
    let folder = tempfile::tempdir().unwrap();
    open_log(folder.path())
        .press("p")
        .shows(&["1 pilot cell; 7 of 7"])
        .press("- - -")
        .shows(&["1 pilot cell; 4 of 7"]);
}

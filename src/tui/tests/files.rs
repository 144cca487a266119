use std::fs;

use super::*;

#[test]
fn a_saved_project_reopens_with_its_cells_and_forms_them_again_after_an_edit() {
    let folder = tempfile::tempdir().unwrap();
    Bench::open("gear-shop").press("+ + w").enter(folder.path().join("a")).shows(&["Saved", "Gear shop"]);
    let path = folder.path().join("a.toml");
    assert!(fs::read_to_string(&path).unwrap().starts_with("# Three clear cells"));
    Bench::open(path)
        .shows(&["method art1", "your 3 cells", "66.0%"])
        .press("1 Space 2")
        .shows(&["Blocks: 4 cells"]);
}

#[test]
fn saving_asks_before_it_replaces_somebody_elses_change() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    let mut bench = Bench::open("gear-shop");
    bench.press("w").enter(&path).press("+ w").shows(&["Saved"]);
    fs::write(&path, "theirs").unwrap();
    bench.press("+ w").shows(&["changed"]).press("n");
    assert_eq!(fs::read_to_string(&path).unwrap(), "theirs");
    bench.press("w y").shows(&["Saved"]);
}

#[test]
fn an_import_is_previewed_and_corrected_and_its_file_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("erp.csv");
    fs::write(&path, "Thing,Op,WC,Workstation\nA,10,Saw,S1\nA,20,Mill,M1\n").unwrap();
    let mut bench = Bench::open("gear-shop");
    bench.press("o").enter(&path).shows(&["no part column"]).press("p").shows(&[
        "part Thing as you said A",
        "machine WC in doubt",
        "2 machine: Workstation S1, M1",
    ]);
    bench.press("l l m").shows(&["2 machines, 1 part"]).press("Enter").shows(&["erp 2 x 1", "Mill"]);
    bench.press("x").enter(&path).shows(&["is an input"]).press("Esc w").enter(&path).shows(&["is an input"]);
}

#[test]
fn a_demand_table_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let [routes, demand] = ["r.csv", "d.csv"].map(|name| folder.path().join(name));
    fs::write(&routes, "Part,Route\nA,S>L\nB,S>M\n").unwrap();
    fs::write(&demand, "Part,Quantity\nA,5\nB,7\n").unwrap();
    let import = crate::files::ImportOptions { demand: Some(demand.clone()), ..Default::default() };
    Bench::importing(routes, import, folder.path()).press("x").enter(&demand).shows(&["is an input"]);
}

#[test]
fn a_file_that_raises_questions_starts_in_the_preview_where_keys_answer_them() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.csv");
    let log = b"Order;Thing;Place;Start;End;Qty\n1;Hub;S\x84ge;1/2/31 8:00;1/2/31 9:00;4\n1;Hub;Mill;2/1/31 8:00;2/1/31 9:00;4\n";
    fs::write(&path, log).unwrap();
    let mut bench = Bench::open(&path);
    bench
        .shows(&["encoding is in doubt", "1 cp850"])
        .press("1")
        .shows(&["no machine column", "machine: Place"]);
    assert!(!bench.draw(80, 24).contains("--"));
    bench.press("l l m").shows(&["day or with the month"]).press("2").shows(&["Säge > Mill"]);
    bench.press("u 1").shows(&["Mill > Säge"]).press("h c p a r t Enter").shows(&["Hub 4 Mill > Säge"]);
    bench.press("Enter").shows(&["log 2 x 1"]);
}

#[test]
fn next_months_export_updates_the_open_project() {
    let folder = tempfile::tempdir().unwrap();
    let [may, june, prices] = ["may.csv", "june.csv", "prices.csv"].map(|name| folder.path().join(name));
    fs::write(&may, "Part,Qty,Route\nA,5,Saw>Mill\nB,7,Lathe>Drill").unwrap();
    fs::write(&june, "Part,Qty,Route\nA,9,Saw>Drill\nC,1,Saw>Drill").unwrap();
    fs::write(&prices, "Machine,Price\nSaw,900").unwrap();
    let mut bench = Bench::open(&may);
    let machines = |bench: &Bench| {
        bench.app.workspace().shown().solution.cells.iter().map(|cell| cell.machines.clone()).collect_vec()
    };
    let cells = machines(&bench);
    bench.press("o").enter(&prices).shows(&["a list of machines"]).press("U").shows(&["took the cost of 1"]);
    bench.press("Esc o").enter(&june).press("U").shows(&[
        "New parts (1): C",
        "Parts gone (1): B",
        "A 5 to 9",
    ]);
    assert_eq!(
        (machines(&bench), bench.app.workspace().project().plant.machines[0].cost),
        (cells, Some(900.0))
    );
    bench.press("Esc x").enter(&june).shows(&["is an input"]).press("Esc u").shows(&["Undone: the update"]);
}

#[test]
fn a_bad_file_leaves_the_open_problem_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.toml"), "format = 1\n[[part]]\nvolumne = 1").unwrap();
    let mut bench = Bench::open("gear-shop");
    bench
        .press("o")
        .enter(folder.path().join("a.toml"))
        .shows(&["Gear shop"])
        .press("!")
        .shows(&["line 3: unknown key `volumne`"]);
}

#[test]
fn an_exported_report_holds_the_plan() {
    let folder = tempfile::tempdir().unwrap();
    Bench::open("gear-shop").press("x").enter(folder.path().join("r")).shows(&["Wrote"]);
    let page = fs::read_to_string(folder.path().join("r.html")).unwrap();
    assert!(page.contains("Drill for Cell 1") && page.contains("cellform solve gear-shop --method exact"));
}

#[test]
fn two_people_on_one_account_each_get_their_work_back() {
    let state = tempfile::tempdir().unwrap();
    let open = || Bench::with_state("gear-shop", state.path());
    let (mut first, mut second) = (open(), open());
    first.press("1 N").enter("First");
    second.press("1 N").enter("Second");
    drop(first);
    let mut third = open();
    third.shows(&["Changes to First"]).press("y").shows(&["First*"]).press("q n");
    drop((second, third));
    open()
        .shows(&["Changes to Second"])
        .press("d")
        .shows(&["Changes to Second"])
        .press("X y")
        .shows(&["Discarded"]);
    assert!(!open().app.is_asking());
}

#[test]
fn text_typed_into_a_prompt_outlives_a_lost_link() {
    let state = tempfile::tempdir().unwrap();
    let open = || Bench::with_state("gear-shop", state.path());
    open().press("1 l e > M i").send(Event::End);
    open()
        .press("y")
        .shows(&["Route of Spur", "Shaver>Mi"])
        .press("l l Enter")
        .shows(&["Shaver > Mill"])
        .press("q n");
    // The way back to a setting is not kept, so its text waits there.
    open().press("G Enter 4 2").send(Event::End);
    open()
        .press("y")
        .shows(&["\"time limit\" will hold"])
        .press("G Enter Enter")
        .shows(&["time limit 42"])
        .press("q n");
    open().press("1 e x Esc").send(Event::End);
    assert!(!open().app.is_asking());
}

#[test]
fn next_months_export_asks_nothing_again() {
    let folder = tempfile::tempdir().unwrap();
    let [may, june, saved] = ["may.csv", "june.csv", "plant.toml"].map(|name| folder.path().join(name));
    fs::write(&may, "Part,Zq,Route\nA,5,Saw>Mill\nB,7,Lathe>Drill").unwrap();
    fs::write(&june, "Part,Route,Zq\nA,Saw>Mill,9\nB,Lathe>Drill,7").unwrap();
    let mut bench = Bench::open(&may);
    bench.shows(&["quantity in doubt", "1 quantity: Zq 5, 7"]).press("1 Enter w").enter(&saved);
    Bench::open(&saved)
        .press("o")
        .enter(&june)
        .shows(&["quantity Zq as you said 9, 7"])
        .press("U")
        .shows(&["A 5 to 9"]);
}

#[test]
fn a_file_that_left_a_doubt_starts_in_the_preview() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    fs::write(&path, "Part,WC,Run\nA,Saw,90\nA,Mill,30").unwrap();
    Bench::open(&path)
        .shows(&["machine WC sure Saw, Mill", "have no unit"])
        .press("1")
        .shows(&["run Run in s"]);
}

use super::*;

#[test]
fn one_key_reruns_a_method_and_shows_the_change() {
    let mut bench = Bench::open("gear-shop");
    bench.press("+ + j").shows(&[
        "method art1",
        "efficacy 66.0% -18.0",
        "best 84.0%, proven",
        "How alike",
        "set vigilance to 0.2",
    ]);
    bench
        .press("- -")
        .shows(&["vigilance 0.4", "efficacy 84.0%"])
        .press("v")
        .shows(&["Exemplars", "class 0"]);
}

#[test]
fn the_blocks_follow_a_replay() {
    let mut bench = Bench::open("kaparthi");
    let result = bench.app.workspace().shown().solution.cells.clone();
    assert_ne!(bench.press(". .").shows(&["input 2"]).app.workspace().shown().solution.cells, result);
    assert_eq!(bench.press("Esc ,").shows(&["input 9"]).app.workspace().shown().solution.cells, result);
}

#[test]
fn a_stale_result_never_replaces_a_newer_one() {
    let mut bench = Bench::open("valve-plant");
    "+++++-".chars().for_each(|key| assert_eq!(bench.app.handle(Event::Key(Key::Char(key))), None));
    bench.wait_for_tasks();
    assert_eq!(bench.app.workspace().shown().solution.recipe.as_ref().unwrap().info().name, "som");
}

#[test]
fn a_sweep_offers_its_best_point() {
    let mut bench = Bench::open("gear-shop");
    bench
        .press("+ + 5 Tab")
        .shows(&["efficacy by vigilance", "vigilance 0.45: 84.0% in 3 cells"])
        .press("Enter")
        .shows(&["[2 Tune]", "efficacy 84.0%"]);
    bench.press("5 G").shows(&["roc 3 70.4%", "1 machine and"]);
}

#[test]
fn a_flow_leads_to_its_parts() {
    let mut bench = Bench::open("gear-shop");
    bench
        .press("4")
        .shows(&["Lathe > Drill 650 28%"])
        .press("j j Enter")
        .shows(&[">Worm 140 280"])
        .press("r")
        .shows(&[">Ring 180 180"]);
    bench.press("Enter").shows(&["[2 Tune]", "Ring leaves its cell for Lathe"]);
}

#[test]
fn a_part_is_found_in_a_large_matrix() {
    let mut bench = Bench::open("job-shop");
    bench.press("/").enter("1000-B").shows(&["x 4106-1000-B:", "Cell 8"]).press("z").shows(&["Lathe 1"]);
}

#[test]
fn j_moves_in_a_list_unless_it_starts_a_name() {
    let mut bench = Bench::open("gear-shop");
    bench.press("o j j").shows(&[">sheet-metal"]).press("v a").shows(&["va_", ">valve-plant"]);
    bench.press("Esc o j o").shows(&["jo_", ">job-shop"]);
}

#[test]
fn the_end_of_a_long_path_stays_in_view() {
    let path = Event::Paste("plant-2024/0815/4711/exports/routings".to_owned());
    Bench::open("gear-shop").press("o").send(path).shows(&["exports/routings_"]);
}

#[test]
fn the_result_is_copied_as_text() {
    let Some(Request::Copy(text)) = Bench::open("gear-shop").press("y").request.clone() else {
        panic!("nothing copied")
    };
    assert!(text.contains("machines Saw, Lathe, Grinder"));
}

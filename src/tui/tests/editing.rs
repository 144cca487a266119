use super::*;

#[test]
fn a_toggle_forms_the_cells_again_and_can_be_undone() {
    let mut bench = Bench::open("gear-shop");
    bench.press("1 j Space").shows(&[
        "Gear shop*",
        "Saw > Lathe > Grinder > Hobber",
        "Hobber is the last step",
    ]);
    bench.press("u").shows(&["Gear shop 9x15", "Undone: toggling Hobber x Axle"]);
    bench.press("U 2").shows(&["efficacy 82.4% -1.6", "exceptional 6 +1"]);
}

#[test]
fn machines_and_parts_are_added_renamed_and_deleted() {
    let mut bench = Bench::open("gear-shop");
    bench.press("1 m").enter("Saw").shows(&["there is already a machine \"Saw\""]);
    bench
        .press("Ctrl-U")
        .enter("Oven")
        .press("p")
        .enter("Cam")
        .press("e o Tab > s a Tab Enter V")
        .enter("2k");
    bench.shows(&["Machine Oven", "Part Cam", "Oven > Saw", "volume 2000"]);
    bench.press("M").enter("Kiln").shows(&["Kiln > Saw"]).press("D d").shows(&["9x15", "Deleted Cam"]);
}

#[test]
fn a_paste_is_one_undo_step() {
    let mut bench = Bench::open("gear-shop");
    bench
        .press("n Enter")
        .send(Event::Paste("Part\tRoute\r\nA\tSaw>Mill\r\nB\tMill>Drill\r\n".to_owned()))
        .shows(&["3x2", "Saw > Mill"]);
    bench.press("u l").send(Event::Paste("1\t\t1\n\t1\t".to_owned())).shows(&[
        "6x8",
        "M1 · ■ · ■ ·",
        "M2 · · ■ ·",
    ]);
    bench.press("u").shows(&["M1 · · · · ·"]);
}

#[test]
fn a_hand_move_is_measured_and_is_not_lost_to_the_next_run() {
    let mut bench = Bench::open("gear-shop");
    bench.press("e").shows(&[
        "Drill x Shaft: goes from Cell 1 to Cell 3, step 3 of 4",
        "Shaft leaves its cell for Drill",
    ]);
    bench.press("m Enter").shows(&["your 3 cells", "moves 1660 -630", "best 84.0%, proven"]);
    bench
        .press("b")
        .shows(&["efficacy 84.0%", "earlier cells"])
        .press("5 G Enter")
        .shows(&["your 3 cells", "moves 1660"]);
    bench.press("i").shows(&["Improved by local search", "efficacy 84.0%"]);
}

#[test]
fn constraints_are_typed_and_their_conflict_is_named() {
    let mut bench = Bench::open("gear-shop");
    bench.press("a").enter("Saw, Lathe").shows(&["apart Saw, Lathe"]);
    bench
        .press("t")
        .enter("Saw, Lath")
        .shows(&["did you mean \"Lathe\""])
        .enter("e")
        .shows(&["cannot be met: Saw, Lathe"]);
    bench
        .press("u u j j +")
        .shows(&["one big cell would have no moves"])
        .press("j +")
        .shows(&["cells 4", "Blocks: 4 cells"]);
}

#[test]
fn an_unchanged_prompt_keeps_stored_cells() {
    let mut bench = Bench::open("valve-plant");
    assert!(!bench.press("a Enter").shows(&["your 4 cells"]).app.workspace().document().is_dirty());
}

#[test]
fn advice_is_followed_with_one_key() {
    Bench::open("bottleneck")
        .shows(&["Press f for efficacy", "share Washer, used by 80% of parts"])
        .press("f")
        .shows(&["shared Washer"]);
}

#[test]
fn esc_neither_quits_nor_discards() {
    let mut bench = Bench::open("gear-shop");
    assert_eq!(bench.press("1 Space Esc Esc q Esc").shows(&["Gear shop*"]).request, None);
    assert_eq!(bench.press("q n").request, Some(Request::Quit));
}

#[test]
fn a_name_in_a_route_that_is_nearly_a_known_one_is_asked_about() {
    let mut bench = Bench::open("gear-shop");
    bench.press("1 e").enter("> Lathe2").shows(&["no machine \"Lathe2\", but there is \"Lathe\""]);
    bench
        .press("Esc")
        .shows(&["Grinder> Lathe2"])
        .press("Enter y")
        .shows(&["Lathe2 4 · ·", "Grinder > Lathe2"]);
    bench.press("u").shows(&["Gear shop 9x15"]);
}

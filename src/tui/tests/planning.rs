//! The Plan tab.

use super::*;

/// A's parts go out for X, Y and Z, with ever less volume.
const SHOP: &str = r#"
format = 1
machine = [{ name = "A" }, { name = "X", cost = 4000 }, { name = "Y", cost = 2000 }, { name = "Z", cost = 3000 }]
part = [
    { name = "Big", volume = 100, route = ["A", "X", "A"] },
    { name = "Fair", volume = 30, route = ["A", "Y", "A"] },
    { name = "Rare", volume = 1, route = ["A", "Z", "A"] },
]
cell = [{ name = "Left", machines = ["A"] }, { name = "Right", machines = ["X", "Y", "Z"] }]
"#;

fn plan(more: &str) -> Bench {
    let mut bench = Bench::of(&format!("{SHOP}{more}"));
    bench.press("3");
    bench
}

#[test]
fn a_plan_is_stepped_forced_forbidden_and_applied() {
    let mut bench = Bench::open("gear-shop");
    bench.press("3").shows(&[
        "Drill for Cell 1 6000 1300 217 per 1,000 ██████ 990",
        "Keeps at home: Shaft (-1300)",
        "Pays back in 0.58 periods. Load after the plan: Drill 650 pieces",
        "proven optimal",
        "limited by money",
    ]);
    bench.press("- -").shows(&["budget 12000", "moves after 550"]);
    bench.press("X").shows(&["forbid Drill Cell 1", "moves after 1850"]);
    bench.press("u F").enter("saw cell 3").shows(&["Saw for Cell 3 (forced)"]);
    bench.press("B").enter("100").shows(&["the forced purchases cost 9000", "the budget is 100."]);
    bench.press("u u a").shows(&["Added 2 machines for 12000", "moves 550", "2290 moves before buying"]);
    bench.press("u").shows(&["moves 2290"]);
}

#[test]
fn without_a_budget_one_is_suggested_and_a_step_skips_none() {
    let mut bench = plan("");
    assert!(!bench.shows(&["budget 6000 suggested", "moves after 2"]).app.workspace().document().is_dirty());
    bench.press("B").enter("0");
    for budget in [2000, 4000, 6000, 9000] {
        bench.press("+").shows(&[&format!("budget {budget}"), &format!("spent {budget}")]);
    }
}

#[test]
fn missing_prices_are_named_and_typed_in_place() {
    let mut bench = plan("");
    bench.shows(&["1 machine has no price, and cannot be bought; c types it"]);
    bench
        .press("c")
        .shows(&["Price of A"])
        .enter("1k")
        .shows(&["A for Right (move a spare) 1000 262", "no moves remain"]);
    assert!(!bench.draw(80, 24).contains("no price"));
}

#[test]
fn a_plan_keeps_machines_apart_and_by_choice_the_size_of_a_cell() {
    let mut bench = plan("[constraints]\napart = [['A', 'X']]\nmax_machines = 2\n[planner]\nbudget = 9000");
    bench.shows(&["Purchases may take a cell past 2 machines; M keeps", "spent 5000", "moves after 200"]);
    bench.press("M").shows(&["Cells stay within 2 machines", "spent 2000", "moves after 202"]);
}

#[test]
fn a_spare_machine_is_pointed_out_and_moved_once_that_has_a_price() {
    let mut bench = plan("");
    bench.shows(&["Right can spare one X: move it, and do not buy one", "X for Left (move a spare)"]);
    bench.press("j j j Enter").enter("500").shows(&["move A from Left to Right 500 262", "0 new, 1 moved"]);
}

#[test]
fn cells_are_regrouped_with_the_purchases() {
    let mut bench = plan("[constraints]\nmax_machines = 2\n");
    bench.press("c").enter("1k").press("R B").enter("2k");
    bench
        .shows(&["moves today 262", "regrouped only 62", "moves after 0"])
        .press("v v v")
        .shows(&["A (+1), Y"]);
    bench.press("a").shows(&["moves 0, against 262 today", "2 machines, marked +; 62 moves before buying"]);
    assert!(!bench.app.workspace().project().planning.regroup);
}

#[test]
fn an_applied_plan_is_a_normal_state_on_every_tab() {
    let mut bench = Bench::open("sheet-metal");
    bench.press("3 a");
    for tab in ["1", "2", "3", "4", "5", "6", "7"] {
        let screen = bench.press(tab).draw(80, 24);
        assert!(!screen.contains("Broken") && !screen.contains("more than 5"), "{screen}");
        assert!(!screen.contains("4690, proven"), "{screen}");
    }
    ["2", "3", "6"].iter().for_each(|tab| _ = bench.press(tab).shows(&["buying"]));
}

#[test]
fn a_purchase_that_does_not_pay_back_is_advised_against() {
    let mut bench = Bench::open("gear-shop");
    assert!(!bench.press("3").draw(80, 24).contains("advised"));
    let mut bench = Bench::of(&format!(
        "{}[planner]\nmove_cost = 0.1\nbudget = 6000",
        SHOP.replace(
            r#"["A", "X", "A"] },"#,
            r#"["A", "X", "A"] }, { name = "Own", route = ["X", "Y", "Z"] },"#
        )
    ));
    bench
        .press("3")
        .shows(&["X for Left (not advised)", "Advised against: it does not pay back in 20 periods"]);
}

#[test]
fn under_flow_a_queue_is_bought_away_and_the_plan_is_applied() {
    let mut bench = Bench::of(
        r#"format = 3
capacity = { hours = 1000 }
run = { objective = "flow" }
planner = { budget = 5000 }
machine = [{ name = "Lathe", cost = 5000 }, { name = "Drill", cost = 5000 }]
part = [{ name = "Shaft", volume = 1000, lot = 10, route = ["Lathe", "Drill"], run = [54, 6] }]
cell = [{ name = "Shafts", machines = ["Lathe", "Drill"] }]"#,
    );
    bench.press("3").shows(&["Lathe for Shafts 5000 0", "~49.2 h", "lead time ~61 to ~11 h", "not proven"]);
    bench.press("a").shows(&["Added 1 machine for 5000"]).press("3").shows(&["lead time ~11 h"]);
}

#[test]
fn where_no_purchase_pays_the_suggestion_is_to_buy_nothing() {
    Bench::open("gear-shop")
        .press("3 B Ctrl-U Enter j j Enter")
        .enter("0.01")
        .shows(&["budget 0 suggested", "Buy nothing: no purchase pays back"]);
}

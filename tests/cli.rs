//! The command line's contract: JSON, exit statuses, shards and files.

use std::fs;

use assert_cmd::Command;
use serde_json::{Value, json};
use tempfile::TempDir;

struct Shell(TempDir);

impl Shell {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cellform"));
        command
            .current_dir(&self.0)
            .env("HOME", self.0.path())
            .env_remove("XDG_CONFIG_HOME")
            .args(line.split_whitespace());
        command
    }

    #[track_caller]
    fn text(&self, line: &str) -> String {
        String::from_utf8(self.command(line).assert().success().get_output().stdout.clone()).unwrap()
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{line} --json"))).unwrap()
    }

    #[track_caller]
    fn fails(&self, line: &str, status: i32, cause: &str) {
        let said =
            String::from_utf8(self.command(line).assert().code(status).get_output().stderr.clone()).unwrap();
        assert!(said.contains(cause), "{line}: {said}");
    }
}

#[test]
fn solve_and_score_give_the_documented_json() {
    let shell = Shell::new();
    let solved = shell.json("solve king-nakornchai --method hopfield --set alpha=1");
    assert_eq!(
        solved["problem"],
        json!({"name": "King and Nakornchai (1982)", "machines": 5, "parts": 7, "ones": 16})
    );
    assert_eq!(
        [&solved["status"], &solved["bound"], &solved["params"]["alpha"]],
        [&json!("feasible"), &Value::Null, &json!(1.0)]
    );
    assert_eq!(solved["cells"][0]["machines"], json!(["M1", "M4"]));
    assert_eq!(solved["measures"], shell.json("score king-nakornchai")["measures"]);
    assert_eq!(solved["measures"]["efficacy"], 14.0 / 19.0);
}

#[test]
fn without_a_terminal_it_prints_what_solve_prints() {
    assert!(Shell::new().text("").contains("optimal: proven"));
}

#[test]
fn exit_statuses_tell_bad_input_from_conflict() {
    let shell = Shell::new();
    shell.fails("solve gearshop", 2, "did you mean \"gear-shop\"");
    shell.fails("solve gear-shop --method art1 --set vigilance=2", 2, "from 0 to 1");
    shell.fails("solve gear-shop --objective moves", 2, "would have no moves: set a limit");
    for command in ["solve", "plan"] {
        shell.fails(&format!("{command} gear-shop --objective flow"), 2, "always win under flow");
    }
    shell.fails("score gear-shop", 2, "no cells");
    shell.fails("plan gear-shop --budget -1", 2, "the budget is -1");
    shell.fails("solve gear-shop --cells 2 --max-machines 4", 3, "9 machines do not fit into 2 cells");
    shell.fails("solve gear-shop --together Saw,Mill --apart Mill,Saw", 3, "must be apart");
    shell.fails("solve gear-shop -o nowhere/a.csv", 1, "cannot write");
}

#[test]
fn flags_may_come_before_the_command_and_a_typo_gets_a_suggestion() {
    let shell = Shell::new();
    assert_eq!(shell.json("--threads 2 plan gear-shop --budget 15k")["budget"], 15000.0);
    assert_eq!(shell.text("--threads 2 keys"), shell.text("keys"));
    let refusal = shell.command("slove gear-shop").assert().code(2).get_output().stderr.clone();
    assert!(String::from_utf8(refusal).unwrap().contains("did you mean \"solve\"?"));
}

#[test]
fn flags_override_the_file_which_overrides_the_config() {
    let shell = Shell::new();
    shell.write("c.toml", "[run]\nmethod = 'roc'\nseed = 5");
    let chosen = |line: &str| {
        ["method", "seed"].map(|key| shell.json(&format!("solve {line} --config c.toml"))[key].clone())
    };
    assert_eq!(chosen("gear-shop"), [json!("roc"), json!(5)]);
    assert_eq!(chosen("kaparthi"), [json!("art1"), json!(5)]);
    assert_eq!(chosen("kaparthi --method som --seed 2"), [json!("som"), json!(2)]);
}

#[test]
fn merged_shards_equal_the_whole_sweep_and_a_wrong_set_is_named() {
    let shell = Shell::new();
    let sweep = "sweep valve-plant --method glvq --vary rate=0.2:0.6:0.2 --vary cells=3,4 --seeds 3";
    (1..=3).for_each(|shard| drop(shell.text(&format!("{sweep} --shard {shard}/3 -o {shard}.json"))));
    shell.text(&format!("{sweep} --seed 9 --shard 3/3 -o other.json"));
    for format in ["--json", "--csv", ""] {
        assert_eq!(
            shell.text(&format!("merge 3.json 1.json 2.json {format}")),
            shell.text(&format!("{sweep} --threads 1 {format}"))
        );
    }
    shell.fails("merge 1.json 3.json", 2, "missing shard 2/3");
    shell.fails("merge 1.json 2.json 3.json 2.json", 2, "shard 2/3 is repeated");
    shell.fails("merge other.json 1.json 2.json", 2, "other.json is a foreign shard");
}

#[test]
fn compare_runs_every_method_on_every_file() {
    assert_eq!(Shell::new().json("compare gear-shop kaparthi")["runs"].as_array().unwrap().len(), 14);
}

#[test]
fn a_saved_plan_keeps_its_duplicates() {
    let shell = Shell::new();
    let plan = shell.json("plan jang --budget 30 -o after.toml");
    assert_eq!([&plan["moves_before"], &plan["moves_after"], &plan["cost"]], [31.0, 22.0, 27.0]);
    assert_eq!(shell.json("score after.toml")["measures"]["moves"], 22.0);
}

#[test]
fn the_command_in_a_report_reproduces_it() {
    let shell = Shell::new();
    let first =
        shell.json("solve gear-shop --method som --seed 4 --cells 4 --shared Drill --improve -o r.html");
    let page = fs::read_to_string(shell.0.path().join("r.html")).unwrap();
    let command = page.split("<dd>cellform ").nth(1).unwrap().split('<').next().unwrap();
    assert_eq!(shell.json(command)["cells"], first["cells"]);
}

#[test]
fn standard_input_joins_prices_and_demand_from_other_files() {
    let shell = Shell::new();
    shell.write("m.csv", "Name;Price\nSaw;9.000,00 €\nUnused;5");
    shell.write("d.csv", "Item,Qty\nA,5\nA,7");
    let convert = |flags: &str| {
        shell
            .command(&format!("convert - -o a.toml --machines m.csv --demand d.csv {flags}"))
            .write_stdin("Part,WC\nA,Saw")
            .assert()
    };
    convert("").code(2);
    convert("--quantities sum").success();
    let project = fs::read_to_string(shell.0.path().join("a.toml")).unwrap();
    assert!(
        project.contains("cost = 9000") && project.contains("volume = 12") && !project.contains("Unused")
    );
    shell.fails("solve m.csv -o m.csv", 2, "is an input");
}

#[test]
fn the_manual_and_the_completions_know_the_flags() {
    let shell = Shell::new();
    assert!(
        shell.text("man").contains("\\-\\-shard")
            && shell.text("completions bash").contains("--max-machines")
    );
}

#[test]
fn the_examples_in_the_manual_are_all_one_plant() {
    let shell = Shell::new();
    let tables = include_str!("../docs/import.md")
        .split("```csv\n")
        .skip(1)
        .map(|block| block.split("```").next().unwrap());
    let measures = |table: &str| {
        shell.write("t.csv", table);
        shell.json("solve t.csv")["measures"].clone()
    };
    let all: Vec<Value> = tables.map(measures).collect();
    assert!(all.len() == 5 && all.iter().all(|measures| *measures == all[0]), "{all:?}");
}

#[cfg(unix)]
#[test]
fn no_output_replaces_an_input_by_any_path() {
    let shell = Shell::new();
    shell.write("r.csv", "Part,Route\nA,S>L\nB,S>M\n");
    shell.write("d.csv", "Part,Quantity\nA,5\nB,7\n");
    shell.write("c.toml", "theme = 'light'");
    let path = |name: &str| shell.0.path().join(name);
    std::os::unix::fs::symlink("r.csv", path("soft.toml")).unwrap();
    fs::hard_link(path("d.csv"), path("hard.csv")).unwrap();
    for command in ["solve", "plan", "convert"] {
        for output in ["./d.csv", "hard.csv", "soft.toml", "c.toml"] {
            shell.fails(
                &format!("{command} r.csv --demand d.csv --config c.toml -o {output}"),
                2,
                "is an input",
            );
        }
    }
    shell.fails("compare r.csv --demand d.csv -o d.csv", 2, "is an input");
    shell.fails("sweep r.csv --demand d.csv -o d.csv", 2, "is an input");
    shell.text("convert r.csv -o p.toml");
    assert!(shell.text("solve p.toml -o p.toml").contains("efficacy"));
}

#[test]
fn a_layout_is_saved_with_its_cells_and_keeps_its_pins() {
    let shell = Shell::new();
    let first = shell.json("layout gear-shop --rows 1 -o p.toml");
    assert_eq!((&first["status"], &first["grid"]["rows"]), (&json!("optimal"), &json!(1)));
    assert_eq!(shell.json("layout p.toml")["grid"], first["grid"]);
    let saved = fs::read_to_string(shell.0.path().join("p.toml")).unwrap();
    assert!(saved.contains("format = 2") && !saved.contains("snapshot"));
    shell.write("p.toml", &saved.replace("place = [1, 2]", "place = [3, 2]\npinned = true"));
    let pinned = shell.json("layout p.toml");
    assert!(
        pinned["grid"]["places"]
            .as_array()
            .unwrap()
            .iter()
            .any(|place| place["row"] == 3 && place["column"] == 2)
    );
    shell.fails("layout p.toml --rows 1", 2, "is pinned in row 3");
    for (place, cause) in
        [("place = [1, 1]", "two cells"), ("place = [0, 1]", "a row and"), ("pinned = true", "needs a place")]
    {
        shell.write("p.toml", &saved.replace("place = [1, 2]", place));
        shell.fails("score p.toml", 2, cause);
    }
}

#[test]
fn shards_of_the_first_release_still_merge() {
    let shell = Shell::new();
    let sweep = "sweep gear-shop --method som --vary rate=0.1,0.2 --seeds 2";
    let whole = shell.json(sweep);
    assert_eq!(whole["study"]["fingerprint"], "c4f64f9c1b6ae471");
    for shard in 1..=2 {
        let text = shell.text(&format!("{sweep} --shard {shard}/2 --json"));
        shell.write(&format!("{shard}.json"), &text.replace("in_one_cell", "not_known_then"));
    }
    assert_eq!(shell.json("merge 1.json 2.json")["best"]["cells"], whole["best"]["cells"]);
}

#[test]
fn design_pools_on_request_and_reads_against_today() {
    let shell = Shell::new();
    let routes =
        "Part,Route,Qty\nP,Lathe 1 > Hob > Pack,60\nQ,Lathe 1 > Mill > Pack,40\nR,Lathe 2 > Hob > Pack,1\n";
    shell.write("shop.csv", routes);
    let design = "design shop.csv --shared Pack --max-machines 2";
    assert!(shell.text(design).contains("try --alike auto"));
    let answer = shell.json(&format!("{design} --alike auto -o cells.toml"));
    assert_eq!([&answer["measures"]["moves"], &answer["moves_today"]], [0.0, 101.0]);
    assert_eq!(answer["cells"][0]["copies"], json!({"Hob": 1, "Lathe": 1}));
    assert_eq!([&answer["loads"][0]["hours"], &answer["loads"][0]["available"]], [61.0, 63.125]);
    assert_eq!(shell.json("score cells.toml")["paths"], answer["paths"]);
    shell.fails("design shop.csv --count Hob=0", 2, "--count Hob=0: count is 0");
    shell.fails(
        "design shop.csv --utilisation 185",
        2,
        "utilisation is 185%; it must be above 0 and at most 100%",
    );
    shell.fails("design shop.csv --setup-saving 150%", 2, "is 150%; it must be from 0 to 100%");
    shell.fails("design shop.csv --alike Lathe=Hob,Mil", 2, "did you mean \"Mill\"");
}

#[test]
fn a_plan_that_regroups_lists_the_owned_cells_and_routes_the_bought() {
    let shell = Shell::new();
    shell.write("shop.csv", "Part,Route\nP,Saw > Hob\nQ,Saw > Mill\n");
    let plan = shell.json("plan shop.csv --regroup --max-machines 2 --budget 1");
    assert_eq!([&plan["moves_before"], &plan["moves_after"]], [1.0, 0.0]);
    assert_eq!((&plan["purchases"][0]["machine"], &plan["status"]), (&json!("Saw"), &json!("optimal")));
    let owned =
        plan["cells"].as_array().unwrap().iter().map(|cell| cell["machines"].as_array().unwrap().len());
    assert_eq!(owned.sum::<usize>(), 3);
}

#[test]
fn the_text_of_a_plan_keeps_its_capacity_notes() {
    let text = Shell::new().text("plan machine-shop --count Saw=1 --budget 0");
    assert_eq!(text.matches("machines; you own 1").count(), 1, "{text}");
}

/// Each machine is busy for half of its hours, and with no variation in its times only the first of a route has a queue:
/// half an hour, by Pollaczek and Khinchine. The estimate gives one to each, and so says 7 h.
#[test]
fn text_json_and_page_give_the_same_simulated_order_of_building() {
    let shell = Shell::new();
    let part = |name: &str, route: &str| {
        format!("{{ name = '{name}', volume = 500, lot = 1, route = {route}, run = [60, 60] }}")
    };
    let parts = [part("P", "['A', 'B']"), part("Q", "['C', 'D']")].join(", ");
    shell.write("shop.toml", &format!("format = 2\npart = [{parts}]\n[capacity]\nhours = 1000"));
    let design = "design shop.toml --max-machines 2 --variation 0 --time-limit 600";
    let answer = shell.json(&format!("{design} -o shop.html"));
    let hours = |stage: usize| answer["build_order"][stage]["lead_time"].as_f64().unwrap();
    assert!((hours(0) - 6.5).abs() < 0.04 && hours(1) == answer["lead_time"]["hours"], "{answer}");
    let page = fs::read_to_string(shell.0.path().join("shop.html")).unwrap();
    assert!(page.contains("a lead time of 6.5 h against") && page.contains("<td>6.5 h</td>"));
    assert!(shell.text(design).contains(" 500           6.5 h\n"));
}

#[test]
fn text_explains_the_words_that_programs_get_bare() {
    let shell = Shell::new();
    let flags = "gear-shop --method art1 --max-machines 1";
    for command in ["solve", "sweep", "compare"] {
        let text = shell.text(&format!("{command} {flags}"));
        assert!(text.contains("breaks a rule") && !text.contains("violated"), "{text}");
        assert!(text.contains("how full the blocks are"), "{text}");
    }
    assert!(shell.text(&format!("sweep {flags} --csv")).ends_with(",violated\n"));
}

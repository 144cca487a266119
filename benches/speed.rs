//! The speed targets, measured on the built program: `cargo bench --bench speed`.

#[path = "../tests/common/mod.rs"]
mod common;

use std::{fmt::Write, fs, path::Path, process::Command, time::Instant};

use common::Session;
use itertools::Itertools;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// A synthetic long routing: hidden cells of ten machines, with 15% of the steps going anywhere.
fn routing(machines: usize, parts: usize) -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut table = "Part,Operation,Machine,Quantity\n".to_owned();
    for part in 0..parts {
        let cell = random.random_range(0..machines / 10);
        let volume = random.random_range(1..200);
        for step in 0..10 {
            let machine =
                if random.random_bool(0.15) { random.random_range(0..machines) } else { 10 * cell + step };
            if step == part % 10 || random.random_bool(0.55) {
                writeln!(table, "P{part},{}0,M{machine},{volume}", step + 1).unwrap();
            }
        }
    }
    table
}

/// Milliseconds of each try, sorted.
fn timed(tries: usize, mut work: impl FnMut(usize)) -> Vec<f64> {
    let time = |index: usize| {
        let started = Instant::now();
        work(index);
        started.elapsed().as_secs_f64() * 1e3
    };
    (0..tries).map(time).sorted_by(f64::total_cmp).collect()
}

fn report(what: &str, times: &[f64], target: &str) {
    println!("| {what} | {:.1} | {:.1} | {target} |", times[times.len() / 2], times[times.len() - 1]);
}

fn command(folder: &Path, line: &str, target: &str) {
    let run = |_: usize| {
        let output = Command::new(env!("CARGO_BIN_EXE_cellform"))
            .current_dir(folder)
            .env("HOME", folder)
            .args(line.split(' '))
            .output();
        assert!(output.unwrap().status.success(), "{line}");
    };
    report(&format!("`{}`", line.trim_end_matches(" --json")), &timed(5, run), target);
}

fn frames(folder: &Path) {
    // Ending a session takes longer than starting one, so they are all ended afterwards.
    let mut sessions = Vec::new();
    let start = |_: usize| _ = sessions.push_mut(Session::start(folder, &[])).wait_for("q quit");
    report("first frame", &timed(21, start), "50");
    drop(sessions);
    let mut session = Session::start(folder, &["150x3000.csv", "--time-limit", "600"]);
    session.wait_for("q quit").wait_until(|screen| {
        screen.contents().contains("Blocks:") && !screen.contents().contains("Blocks: 1 cell")
    });
    session.press("\t").wait_for("column 1/");
    let step = |index: usize| {
        let is_first = |screen: &vt100::Screen| screen.contents().contains("column 1/");
        session.press(["l", "g"][index % 2]).wait_until(|screen| is_first(screen) != index.is_multiple_of(2));
    };
    report("a cursor key with all of 150 x 3,000 drawn, while `exact` runs", &timed(200, step), "16");
    session.press("1z").wait_for("Part P0");
    edits(&mut session, "an edit or its undo on the Matrix tab, likewise", [" ", "u"]);
    session.press("2").wait_for("Parameters");
    edits(&mut session, "its redo or undo on the Tune tab, likewise", ["U", "u"]);
}

/// The first key leaves something to save, and the second takes that back.
fn edits(session: &mut Session, what: &str, keys: [&str; 2]) {
    let edit = |index: usize| {
        let is_unsaved = |screen: &vt100::Screen| screen.contents().contains("150x3000*");
        session.press(keys[index % 2]).wait_until(|screen| is_unsaved(screen) == index.is_multiple_of(2));
    };
    report(what, &timed(100, edit), "16");
}

/// From a key to the new loads on the Cells tab. The shop is the first argument that names a project file.
fn loads(folder: &Path) {
    let shop = std::env::args()
        .find(|argument| argument.ends_with(".toml"))
        .map(|file| fs::canonicalize(file).unwrap());
    let mut session =
        Session::start(folder, &[shop.as_ref().map_or("machine-shop", |file| file.to_str().unwrap())]);
    // This line is drawn only together with the loads.
    let moves = |screen: &vt100::Screen| screen.rows(0, 80).nth(1).filter(|line| line.contains("against"));
    session.wait_for("q quit").press("6d").wait_for("Designed");
    for (what, keys) in [("moving a copy", "mnew\r"), ("changing a count", "1C1\r6")] {
        let before = moves(session.wait_until(|screen| moves(screen).is_some()).terminal.screen());
        session.press(keys).wait_until(|screen| moves(screen).is_some() && moves(screen) != before);
        let after = moves(session.terminal.screen());
        let edit = |index: usize| {
            let (key, wanted) = [("u", &before), ("U", &after)][index % 2];
            session.press(key).wait_until(|screen| moves(screen) == *wanted);
        };
        report(
            &format!("new loads after {what} on a designed shop, or undoing that"),
            &timed(41, edit),
            "100",
        );
    }
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (machines, parts) in [(40, 100), (150, 3000), (500, 30_000)] {
        fs::write(folder.join(format!("{machines}x{parts}.csv")), routing(machines, parts)).unwrap();
    }
    for rows in [20_000, 200_000] {
        fs::write(
            folder.join(format!("{rows}-rows.csv")),
            routing(500, 40_000).lines().take(rows + 1).join("\n"),
        )
        .unwrap();
    }
    println!("| what | median, ms | worst, ms | target, ms |\n|---|--:|--:|--:|");
    frames(folder);
    loads(folder);
    if std::env::args().any(|argument| argument == "frames") {
        return;
    }
    for (method, (size, target)) in ["art1", "glvq", "som", "hopfield", "roc"]
        .into_iter()
        .cartesian_product([("40x100", "50"), ("150x3000", "2000")])
    {
        command(folder, &format!("solve {size}.csv --method {method} --json"), target);
    }
    command(folder, "solve 150x3000.csv --method search --json", "1000");
    command(folder, "solve 500x30000.csv --method search --json", "10000");
    command(folder, "plan jang --json", "2000");
    command(folder, "convert 20000-rows.csv -o out.txt", "");
    command(folder, "convert 200000-rows.csv -o out.txt", "500");
}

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
    session.wait_for("q quit").press("\t");
    let step = |index: usize| _ = session.press("l").wait_for(&format!("column {}/", index + 2));
    report("a cursor key on 150 x 3,000, while `exact` runs", &timed(201, step), "16");
    session.press("1").wait_for("Part P0");
    let toggle = |index: usize| {
        _ = session
            .press([" ", "u"][index % 2])
            .wait_until(|screen| screen.contents().contains("150x3000*") == index.is_multiple_of(2))
    };

    report("an edit or its undo, likewise", &timed(101, toggle), "16");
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

//! The simulation's speed and accuracy, and the estimate's error.
//!
//! `cargo bench --bench lead_time -- [PROJECT...] [--peer SCRIPT]`. The peer is called as
//! `python3 SCRIPT PROJECT --ciw --move-time 0 --lots N`, and prints JSON with `lead_time` and `seconds`.

use std::{fmt::Write, fs, path::Path, process::Command, time::Instant};

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use serde_json::Value;

const PEER_LOTS: f64 = 20_000.0;
const SEEDS: u32 = 200;
const SHOPS: u64 = 60;

fn json(command: &mut Command) -> Value {
    let output = command.output().expect("the program starts");
    serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
}

fn simulate(file: &Path, flags: &str) -> Value {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cellform"));
    json(command.arg("simulate").arg(file).arg("--json").args(flags.split_whitespace()))["lead_time"].take()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

/// From start to exit, and without the lots of the warm-up.
fn speed(file: &Path, peer: Option<&str>) {
    let started = Instant::now();
    let found = simulate(file, "--move-time 0");
    let rate = number(&found["lots"]) / started.elapsed().as_secs_f64();
    print!("{}: {:.1} h, {rate:.0} lots a second", file.display(), number(&found["hours"]));
    if let Some(script) = peer {
        let flags = ["--ciw", "--move-time", "0", "--lots", &PEER_LOTS.to_string()];
        let other = json(Command::new("python3").arg(script).arg(file).args(flags));
        let peers = PEER_LOTS / number(&other["seconds"]);
        print!(
            "; the peer {:.1} h, {peers:.0} lots a second; {:.0} times",
            number(&other["lead_time"]),
            rate / peers
        );
    }
    println!();
}

/// One machine at 80% load, whose lead time Pollaczek and Khinchine give.
fn coverage(file: &Path) {
    let project = "format = 2\ncapacity.hours = 1000\npart = [{ name = 'P', volume = 400, lot = 1, route = ['A'], run = [120] }]";
    fs::write(file, project).expect("the folder is writable");
    let covers = |seed: &u32| {
        let interval = simulate(file, &format!("--seed {seed}"))["interval"].take();
        (number(&interval[0])..=number(&interval[1])).contains(&7.0)
    };
    println!(
        "the 95% interval covered the true value in {} of {SEEDS} runs",
        (1..=SEEDS).filter(covers).count()
    );
}

/// Departments of one to four copies, loaded from 30% to 90%, with 5 to 60 parts of two to seven steps.
fn random_shop(seed: u64) -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (mut text, mut hours) = ("format = 2\n".to_owned(), vec![0.0_f64; random.random_range(3..12)]);
    for part in 0..random.random_range(5..60) {
        let steps = 0..random.random_range(2..8);
        let route: Vec<usize> = steps.map(|_| random.random_range(0..hours.len())).collect();
        let run: Vec<u32> = route.iter().map(|_| random.random_range(1..30)).collect();
        let (volume, lot): (u32, u32) = (random.random_range(100..2000), random.random_range(10..100));
        route.iter().zip(&run).for_each(|(&machine, &run)| hours[machine] += f64::from(volume * run) / 60.0);
        let route: Vec<String> = route.iter().map(|machine| format!("M{machine}")).collect();
        writeln!(
            text,
            "[[part]]\nname = 'P{part}'\nvolume = {volume}\nlot = {lot}\nroute = {route:?}\nrun = {run:?}"
        )
        .ok();
    }
    for (machine, needed) in hours.iter().enumerate().filter(|machine| *machine.1 > 0.0) {
        let count: u32 = random.random_range(1..5);
        let hours = needed / f64::from(count) / random.random_range(0.3..0.9);
        writeln!(text, "[[machine]]\nname = 'M{machine}'\ncount = {count}\nhours = {hours}").ok();
    }
    text
}

fn estimate(file: &Path) {
    for variation in [0.0, 0.5, 1.5] {
        let error = |seed: u64| {
            fs::write(file, random_shop(seed)).expect("the folder is writable");
            let found = simulate(file, &format!("--variation {variation}"));
            100.0 * (number(&found["estimate"]) / number(&found["hours"]) - 1.0)
        };
        let mut errors: Vec<f64> = (0..SHOPS / 3).map(error).collect();
        errors.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        let (median, worst) = (errors[errors.len() / 2].abs(), errors[errors.len() - 1]);
        println!(
            "variation {variation}: the estimate is off by {median:.1}% in the median, and {worst:+.1}% at worst"
        );
    }
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let end = words.iter().position(|word| word == "--peer").unwrap_or(words.len());
    words[..end].iter().for_each(|file| speed(Path::new(file), words.get(end + 1).map(String::as_str)));
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    coverage(&folder.path().join("one.toml"));
    estimate(&folder.path().join("shop.toml"));
}

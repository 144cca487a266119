//! Places copies and plans purchases, beside a mixed-integer solver:
//! `cargo bench --bench shops -- [CASES] [--peer SCRIPT]`.
//!
//! CASES has a command a line, such as `solve shop.toml --max-cells 4 --max-machines 8`, with files relative to
//! itself. The peer is run as `SCRIPT FILE FLAGS`, and prints JSON with `value`, `proven` and `seconds`.

use std::{
    error::Error,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

use clap::Parser;
use serde_json::Value;

const ON_THE_SAMPLE: &str = "solve samples/machine-shop.toml --max-cells 4 --max-machines 7
plan samples/machine-shop.toml --budget 100000";

#[derive(Parser)]
struct Arguments {
    cases: Option<PathBuf>,
    #[arg(long, value_name = "SCRIPT")]
    peer: Option<PathBuf>,
    /// For each run of the peer, in seconds
    #[arg(long, default_value_t = 60.0)]
    time_limit: f64,
    /// cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

struct Timed {
    answer: Value,
    seconds: f64,
}

impl Timed {
    fn run(program: &Path, folder: &Path, words: &[&str], limit: f64) -> Result<Self, Box<dyn Error>> {
        let started = Instant::now();
        let limit = ["--time-limit", &limit.to_string()];
        let output = Command::new(program).current_dir(folder).args(words).args(limit).output()?;
        let answer = serde_json::from_slice(&output.stdout)
            .map_err(|_| String::from_utf8_lossy(&output.stderr).into_owned())?;
        Ok(Self { answer, seconds: started.elapsed().as_secs_f64() })
    }

    fn moves(&self) -> f64 {
        let places = ["/measures/moves", "/moves_after", "/value"];
        places.iter().find_map(|place| self.answer.pointer(place)?.as_f64()).unwrap_or(f64::NAN)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    let cases = arguments.cases.as_deref().map(std::fs::canonicalize).transpose()?;
    let folder = cases.as_deref().and_then(Path::parent).unwrap_or(Path::new("."));
    let lines = cases.as_ref().map_or(Ok(ON_THE_SAMPLE.to_owned()), std::fs::read_to_string)?;
    let peer = arguments.peer.as_deref().map(std::fs::canonicalize).transpose()?;
    println!("| case | moves | reached, s | status | ended, s | peer's moves | peer, s | times sooner |");
    println!("|---|--:|--:|---|--:|--:|--:|--:|");
    for line in lines.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        let own = [&words[..], &["--objective", "moves", "--json"]].concat();
        let ours = |limit: f64| Timed::run(Path::new(env!("CARGO_BIN_EXE_cellform")), folder, &own, limit);
        let full = ours(10.0)?;
        // The first of rising time limits that is enough, from the program's start to its exit.
        let limits =
            std::iter::successors(Some(0.005), |limit| Some(limit * 1.4)).take_while(|&limit| limit < 10.0);
        let mut hurried = limits.filter_map(|limit| ours(limit).ok());
        let reached =
            hurried.find(|run| run.moves() <= full.moves() + 1e-4).map_or(full.seconds, |run| run.seconds);
        let status = full.answer["status"].as_str().unwrap_or_default();
        print!("| `{line}` | {:.2} | {reached:.3} | {status} | {:.2} |", full.moves(), full.seconds);
        let Some(peer) = &peer else {
            println!(" | | |");
            continue;
        };
        let flags: Vec<&str> = words[1..].iter().copied().filter(|&word| word != "--regroup").collect();
        let theirs = Timed::run(peer, folder, &flags, arguments.time_limit)?;
        let over = if theirs.answer["proven"] == true { "" } else { "> " };
        let took = theirs.answer["seconds"].as_f64().unwrap_or(theirs.seconds);
        println!(" {:.2} | {over}{took:.1} | {over}{:.0} |", theirs.moves(), took / reached);
    }
    Ok(())
}

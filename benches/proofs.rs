//! Proves every problem in a folder, and prints a table of times:
//! `cargo bench --bench proofs -- FOLDER [--allow-residual] [--peers SCRIPT]`.
//!
//! The peers' script is run as `SCRIPT efficacy FILE --incumbent A/B` and `SCRIPT spectral FILE --cells N`,
//! and prints JSON with `value`, `proven` and `seconds`.

use std::{
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

use cellform::{Answer, Options, Project};
use clap::Parser;
use itertools::Itertools;
use serde_json::Value;

#[derive(Parser)]
struct Arguments {
    #[arg(default_value = "samples")]
    folder: PathBuf,
    #[arg(long)]
    allow_residual: bool,
    #[arg(long, value_name = "SCRIPT")]
    peers: Option<PathBuf>,
    /// For each run of each program, in seconds
    #[arg(long, default_value_t = 60.0)]
    time_limit: f64,
    /// cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn peers(script: &Path, file: &Path, answer: &Answer, seconds: f64, limit: f64) -> String {
    let run = |task: &str, flag: &str, value: String| -> Value {
        let output = Command::new(script)
            .arg(task)
            .arg(file)
            .args([flag, &value, "--time-limit", &limit.to_string()])
            .output();
        serde_json::from_slice(&output.expect("the script runs").stdout).expect("the script prints JSON")
    };
    let area: usize = answer.cells.iter().map(|cell| cell.machines.len() * cell.parts.len()).sum();
    let fraction = format!("{}/{}", area - answer.measures.voids, area + answer.measures.exceptional);
    let cells =
        answer.cells.iter().filter(|cell| !cell.machines.is_empty() && !cell.parts.is_empty()).count();
    let solver = run("efficacy", "--incumbent", fraction);
    let spectral = run("spectral", "--cells", cells.to_string());
    let number = |result: &Value, key: &str| result[key].as_f64().unwrap_or(f64::NAN);
    let over = if solver["proven"] == true { "" } else { "> " };
    let took = number(&solver, "seconds");
    format!(" {over}{took:.2} | {over}{:.0} | {:.4} |", took / seconds, number(&spectral, "value"))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments = Arguments::parse();
    let mut options = Options::default();
    options.method = Some("exact".to_owned());
    options.objective = Some(cellform::Objective::Efficacy);
    options.allow_residual = arguments.allow_residual;
    options.time_limit = Some(arguments.time_limit);
    let more =
        if arguments.peers.is_some() { [" CP-SAT, s | ratio | spectral |", "--:|--:|--:|"] } else { [""; 2] };
    println!("| problem | efficacy | status | s |{}\n|---|--:|---|--:|{}", more[0], more[1]);
    for file in arguments.folder.read_dir()?.flatten().map(|entry| entry.path()).sorted() {
        let project = Project::open(&file)?;
        let started = Instant::now();
        let answer = project.solve(&options)?;
        let seconds = started.elapsed().as_secs_f64();
        let beside = arguments
            .peers
            .as_ref()
            .map(|script| peers(script, &file, &answer, seconds, arguments.time_limit));
        let name = file.file_stem().unwrap_or_default().display();
        let status = format!("{:?}", answer.status).to_lowercase();
        println!(
            "| {name} | {:.4} | {status} | {seconds:.3} |{}",
            answer.measures.efficacy,
            beside.unwrap_or_default()
        );
    }
    Ok(())
}

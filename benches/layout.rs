//! Lays out every project in a folder, and prints a table of travel and times:
//! `cargo bench --bench layout -- FOLDER [--seeds N] [--rows NAME=R]...`.

use std::{path::PathBuf, time::Instant};

use cellform::{Options, Project, Status};
use clap::Parser;
use itertools::Itertools;

#[derive(Parser)]
struct Arguments {
    #[arg(default_value = "samples")]
    folder: PathBuf,
    #[arg(long, default_value_t = 5)]
    seeds: u64,
    /// The rows of one file's grid
    #[arg(long, value_name = "NAME=R")]
    rows: Vec<String>,
    /// cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let arguments = Arguments::parse();
    let files = std::fs::read_dir(&arguments.folder).unwrap().map(|entry| entry.unwrap().path());
    println!(
        "| problem | worst travel in lines | worst travel on the grid | proven | slowest, s |\n|---|--:|--:|---|--:|"
    );
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "toml")).sorted() {
        let name = file.file_stem().unwrap().to_string_lossy();
        let rows =
            arguments.rows.iter().find_map(|given| given.strip_prefix(&format!("{name}="))?.parse().ok());
        let project = Project::open(&file).unwrap();
        let (mut lines, mut grid, mut seconds, mut proven) = (0.0_f64, 0.0_f64, 0.0_f64, true);
        for seed in 1..=arguments.seeds {
            let mut options = Options::default();
            options.seed = Some(seed);
            let started = Instant::now();
            let (_, floor) = project.layout(&options, rows).unwrap();
            seconds = seconds.max(started.elapsed().as_secs_f64());
            lines = lines.max(floor.lines.iter().map(|line| line.travel).sum());
            grid = grid.max(floor.grid.travel);
            proven &= floor.status == Status::Optimal;
        }
        println!("| {name} | {lines} | {grid} | {} | {seconds:.2} |", if proven { "yes" } else { "no" });
    }
}

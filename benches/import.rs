//! Reading large tables, measured on the built program: `cargo bench --bench import [-- OTHER_PROGRAM]`.
//! Another build is timed in turn on the same files.

use std::{
    fmt::Write,
    fs,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// A synthetic long routing of 200,000 rows.
fn routing() -> Vec<[String; 4]> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let row = |row: usize| {
        let (part, step, machine) = (row / 5, 10 * (1 + row % 5), random.random_range(0..500));
        [format!("P{part}"), step.to_string(), format!("M{machine}"), (1 + part % 200).to_string()]
    };
    std::iter::once(["Part", "Operation", "Machine", "Quantity"].map(str::to_owned))
        .chain((0..200_000).map(row))
        .collect()
}

/// A synthetic log of a million bookings, in which 500 orders at a time are under way. A wide one has six more columns.
fn log(is_wide: bool) -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let more = if is_wide { ",Worker,Shift,Report type,Qty completed,Qty rejected,Remark" } else { "" };
    let mut table = format!("Work order,Part,Order qty,Activity,Resource,Start,End{more}\r\n");
    for booking in 0..1_000_000 {
        let (order, step) = (booking / 10_000 * 500 + booking % 500, booking % 10_000 / 2000);
        let part = order % 5000;
        let machine = (7 * part + 31 * step + usize::from(order % 7 == 0)) % 200;
        let stamp = |minute: usize| {
            let day = minute / 1440;
            format!(
                "2031-{:02}-{:02} {:02}:{:02}:00",
                1 + day / 28,
                1 + day % 28,
                minute / 60 % 24,
                minute % 60
            )
        };
        let (start, end) = (stamp(booking / 4), stamp(booking / 4 + random.random_range(5..200)));
        write!(
            table,
            "WO-{order:06},Part {part},{},Operation {step},Machine {machine},{start},{end}",
            1 + order % 90
        )
        .unwrap();
        if is_wide {
            write!(table, ",ID{},Day,D,{},0,as planned", random.random_range(1000..2000), order % 20)
                .unwrap();
        }
        table.push_str("\r\n");
    }
    table
}

/// Seconds, and the peak of memory in MB where the system tells it. `None` if the file is refused.
fn convert(program: &str, file: &Path) -> Option<(f64, f64)> {
    let started = Instant::now();
    let mut command = Command::new(program);
    command.arg("convert").arg(file).arg("-o").arg(file.with_extension("txt")).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let mut peak = 0.0;
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
        peak = kilobytes.map_or(peak, |kilobytes| kilobytes.parse::<f64>().unwrap() / 1024.0);
        thread::sleep(Duration::from_millis(2));
    }
    child.wait().unwrap().success().then(|| (started.elapsed().as_secs_f64(), peak))
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let files = ["200000-rows.csv", "200000-rows.xlsx", "million-bookings.csv", "million-wide-bookings.csv"];
    let [csv, xlsx, narrow, wide] = files.map(|name| folder.path().join(name));
    let rows = routing();
    fs::write(&csv, rows.iter().map(|row| row.join(",") + "\n").collect::<String>()).unwrap();
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write_row_matrix(0, 0, &rows).unwrap();
    book.save(&xlsx).unwrap();
    fs::write(&narrow, log(false)).unwrap();
    fs::write(&wide, log(true)).unwrap();
    let other = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let programs: Vec<&str> =
        std::iter::once(env!("CARGO_BIN_EXE_cellform")).chain(other.as_deref()).collect();
    println!("| file | program | median, s | peak, MB |\n|---|---|--:|--:|");
    for (name, file) in files.into_iter().zip([csv, xlsx, narrow, wide]) {
        let tries: Vec<Vec<_>> =
            (0..5).map(|_| programs.iter().map(|program| convert(program, &file)).collect()).collect();
        for (place, program) in ["this", "other"].into_iter().enumerate().take(programs.len()) {
            let mut runs: Vec<(f64, f64)> = tries.iter().filter_map(|each| each[place]).collect();
            runs.sort_by(|a, b| a.0.total_cmp(&b.0));
            match runs.get(runs.len() / 2) {
                Some((seconds, peak)) => println!("| {name} | {program} | {seconds:.2} | {peak:.0} |"),
                None => println!("| {name} | {program} | refused | |"),
            }
        }
    }
}

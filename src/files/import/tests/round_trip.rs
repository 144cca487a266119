//! Random plants, written in every shape and read back.

use proptest::{collection::vec, prelude::*, sample::select};

use super::*;
use crate::testing::seeded;

const MACHINES: [&str; 7] = ["Saw", "Lathe", "Mill 2", "Fräse", "Drill", "Oven", "Press"];

/// Each step's machine and minutes a piece.
type Steps = Vec<(&'static str, usize)>;

#[derive(Debug, Clone)]
struct Written {
    name: String,
    volume: usize,
    steps: Steps,
}

fn any_parts() -> impl Strategy<Value = Vec<Written>> {
    let steps = vec((select(&MACHINES[..]), 1..30_usize), 1..6);
    // Without any arrow in a route column, `Mill 2` is two steps as likely as one.
    let has_arrow = |parts: &Vec<(Steps, usize)>| parts.iter().any(|part| part.0.len() > 1);
    vec((steps, 2..500_usize), 2..7).prop_filter("no arrow", has_arrow).prop_map(|parts| {
        let part = |(number, (steps, volume)): (usize, (Steps, usize))| Written {
            name: format!("{:05}", 417 + number),
            volume,
            steps,
        };
        parts.into_iter().enumerate().map(part).collect()
    })
}

type Rows = Vec<Vec<String>>;
type Writer = fn(&[Written]) -> Rows;

macro_rules! row {
    ($($value:expr),*) => { vec![$($value.to_string()),*] };
}

fn long(parts: &[Written]) -> Rows {
    let operations =
        parts.iter().flat_map(|part| (1..).zip(&part.steps).map(move |(step, work)| (part, step, work)));
    let rows =
        operations.map(|(part, step, work)| row![part.name, 10 * step, work.0, part.volume, 60 * work.1]);
    let rows = rows.sorted_by_key(|row| row[0].clone() + &row[2]);
    std::iter::once(row!["Item", "OperNum", "Wc", "Qty", "Run time (s)"]).chain(rows).collect()
}

fn wide(parts: &[Written]) -> Rows {
    let header = (1..=5).flat_map(|step| [format!("WCTR {step}"), format!("Run {step} (min)")]);
    let rows = parts.iter().map(|part| {
        [row![part.name, part.volume], part.steps.iter().flat_map(|step| row![step.0, step.1]).collect()]
            .concat()
    });
    std::iter::once([row!["Part", "Volume"], header.collect()].concat()).chain(rows).collect()
}

/// With its demand in a second table below.
fn route_column(parts: &[Written]) -> Rows {
    let routes = parts.iter().map(|part| {
        row![
            part.name,
            part.steps.iter().map(|step| step.0).join(" > "),
            part.steps.iter().map(|step| step.1).join(" > ")
        ]
    });
    let demand = parts.iter().map(|part| row![part.name, part.volume]);
    [
        vec![row!["Part", "Route", "Run (min)"]],
        routes.collect(),
        vec![row![""], row!["Part", "Demand"]],
        demand.collect(),
    ]
    .concat()
}

/// Each part has two orders, and each step is booked in two lots that overlap the next step's.
fn log(parts: &[Written]) -> Rows {
    let clock = |minute: usize| {
        format!("2031-01-{:02} {:02}:{:02}", 1 + minute / 1440, minute / 60 % 24, minute % 60)
    };
    let mut rows = Vec::new();
    for (part, (order, pieces)) in
        parts.iter().flat_map(|part| [("a", 1), ("b", part.volume - 1)].map(|order| (part, order)))
    {
        for (step, &(machine, minutes)) in part.steps.iter().enumerate() {
            for (start, length) in [(step, minutes), (100 - step, minutes * (pieces - 1))] {
                rows.push(row![
                    format!("W{}{order}", part.name),
                    part.name,
                    format!("Task {step}"),
                    machine,
                    pieces,
                    clock(start),
                    clock(start + length)
                ]);
            }
        }
    }
    rows.sort_by_key(|row| (row[1].clone(), row[6].clone()));
    [vec![row!["Work order", "Part", "Activity", "Resource", "Order qty", "Start", "End"]], rows].concat()
}

fn matrix(parts: &[Written]) -> Rows {
    let numbers = |part: &Written, machine: &str| {
        part.steps.iter().positions(|step| step.0 == machine).map(|at| at + 1).join(",")
    };
    let rows = parts.iter().map(|part| {
        [row![part.name], MACHINES.map(|machine| numbers(part, machine)).to_vec(), row![part.volume]].concat()
    });
    std::iter::once([row!["Part"], MACHINES.map(str::to_owned).to_vec(), row!["Quantity"]].concat())
        .chain(rows)
        .collect()
}

fn transposed(parts: &[Written]) -> Rows {
    let mut rows = matrix(parts);
    rows[0][0].clear();
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect()
}

fn delimited(rows: &Rows, separator: &str) -> String {
    let field = |text: &String| if text.contains(separator) { format!("\"{text}\"") } else { text.clone() };
    rows.iter().map(|row| row.iter().map(field).join(separator)).join("\r\n")
}

fn marked_up(rows: &Rows, [before, row, cell, end_of_cell, end_of_row, after]: [&str; 6]) -> Vec<u8> {
    let cells = |texts: &Vec<String>| {
        texts.iter().map(|text| format!("{cell}{}{end_of_cell}", text.replace('>', "&gt;"))).join("")
    };
    format!(
        "{before}{}{after}",
        rows.iter().map(|texts| format!("{row}{}{end_of_row}", cells(texts))).join("\n")
    )
    .into_bytes()
}

fn saved(rows: &Rows, container: usize) -> Vec<u8> {
    match container {
        0 => delimited(rows, ",").into_bytes(),
        1 => encoding_rs::WINDOWS_1252
            .encode(&format!("Report of May\r\n\r\n{}", delimited(rows, ";")))
            .0
            .into_owned(),
        2 => format!("\u{feff}{}", delimited(rows, "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        3 => marked_up(rows, ["<html><table>", "<tr>", "<td>", "", "", "</table>"]),
        4 => {
            let start =
                r#"<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>"#;
            marked_up(
                rows,
                [
                    start,
                    "<Row>",
                    "<Cell><Data>",
                    "</Data></Cell>",
                    "</Row>",
                    "</Table></Worksheet></Workbook>",
                ],
            )
        }
        _ => {
            let mut book = rust_xlsxwriter::Workbook::new();
            book.add_worksheet().write_row_matrix(2, 1, rows).unwrap();
            book.save_to_buffer().unwrap()
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_plant_reads_back_from_every_shape(parts in any_parts(), container in 0..6_usize) {
        let shapes: [(Writer, bool); 6] =
            [(long, true), (wide, true), (route_column, true), (log, true), (matrix, false), (transposed, false)];
        for (shape, has_times) in shapes {
            let rows = shape(&parts);
            let plant = opened(&saved(&rows, container), "").map_err(|error| TestCaseError::fail(format!("{error} in {rows:?}")))?.project.plant;
            let step = |done: Operation| (plant.machines[done.machine].name.as_str(), done.time.run);
            let read = plant.parts.iter().map(|part| (&part.name, part.volume, part.route.steps().flatten().map(step).collect_vec()));
            let step = |&(machine, minutes): &(&'static str, usize)| (machine, if has_times { minutes as f64 } else { 0.0 });
            let written = parts.iter().map(|part| (&part.name, part.volume as f64, part.steps.iter().map(step).collect_vec()));
            prop_assert_eq!(read.collect_vec(), written.collect_vec(), "{:?}", rows);
        }
    }
}

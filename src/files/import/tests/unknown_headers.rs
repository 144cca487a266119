//! Random plants under meaningless headers, among decoy columns and in any order of rows.

use std::collections::BTreeMap;

use proptest::prelude::*;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::SliceRandom};

use super::*;
use crate::testing::seeded;

type Random = Xoshiro256PlusPlus;
/// Each part's volume and route.
type Parts = BTreeMap<String, (f64, Vec<String>)>;

/// One step of one order.
struct Step {
    part: usize,
    order: usize,
    place: usize,
    machine: usize,
    pieces: usize,
}

struct Export {
    table: String,
    /// The header of each role's column.
    truth: Vec<(Role, String)>,
    parts: Parts,
}

/// Different names in one of the styles that plants use.
fn names(random: &mut Random, count: usize, stem: &str) -> Vec<String> {
    let (style, first) = (random.random_range(0..5), random.random_range(1000..8000));
    let mut number = first;
    let name = |place: usize| {
        number += random.random_range(1..40);
        match style {
            0 => format!("{stem}{}", place + 1),
            1 => format!("{stem}-{number}"),
            2 => number.to_string(),
            3 => format!("{stem}{}-{}-{number}", place % 3, ["L", "R"][place % 2]),
            _ => format!("{stem}ax {}{}", char::from(b'a' + (place % 26) as u8), place / 26),
        }
    };
    (0..count).map(name).collect()
}

fn steps(random: &mut Random, parts: usize, machines: usize, most_orders: usize) -> Vec<Step> {
    let mut steps = Vec::new();
    for part in 0..parts {
        let mut route = (0..machines).collect_vec();
        route.shuffle(random);
        route.truncate(random.random_range(2..=5));
        for _ in 0..random.random_range(1..=most_orders) {
            let (order, pieces) =
                (steps.last().map_or(0, |last: &Step| last.order + 1), random.random_range(2..900));
            steps.extend(route.iter().enumerate().map(|(place, &machine)| Step {
                part,
                order,
                place,
                machine,
                pieces,
            }));
        }
    }
    steps
}

/// A column that says something else about the part, the order, the machine or the row.
fn decoy(random: &mut Random, steps: &[Step]) -> Vec<String> {
    let (owner, style, few) =
        (random.random_range(0..4), random.random_range(0..6), random.random_range(2..7));
    let value = |(row, _)| match style {
        0 => format!("Kq{}", random.random_range(0..few)),
        1 => format!("Text {row} zz"),
        2 => random.random_range(1..400).to_string(),
        3 => format!("{}.{}", random.random_range(0..30), random.random_range(1..10)),
        4 => format!("2031-0{}-{}", random.random_range(1..10), random.random_range(10..29)),
        _ => random.random_range(1..=few).to_string(),
    };
    let values = steps.iter().enumerate().map(value).collect_vec();
    let key = |(row, step): (usize, &Step)| [step.part, step.order, step.machine, row][owner];
    steps.iter().enumerate().map(|step| values[key(step).min(values.len() - 1)].clone()).collect()
}

fn export(seed: u64) -> Export {
    let random = &mut Random::seed_from_u64(seed);
    let (part_count, machine_count) = (random.random_range(3..25), random.random_range(5..12));
    let most_orders = [1, 1, 3][random.random_range(0..3)];
    let steps = steps(random, part_count, machine_count, most_orders);
    let (part_names, machines) = (names(random, part_count, "T"), names(random, machine_count, "K"));
    let (orders, numbering) = (names(random, steps.len(), "W"), random.random_range(0..3));
    let number = |step: &Step| {
        [step.place + 1, 10 * step.place + 10, 20 * step.place + 5 * (step.part % 4) + 5][numbering]
    };
    let column = |value: &dyn Fn(&Step) -> String| steps.iter().map(value).collect_vec();
    let mut columns = vec![
        (Some(Role::Part), column(&|step| part_names[step.part].clone())),
        (Some(Role::Machine), column(&|step| machines[step.machine].clone())),
        (Some(Role::Operation), column(&|step| number(step).to_string())),
        (Some(Role::Quantity), column(&|step| step.pieces.to_string())),
    ];
    columns
        .extend((most_orders > 1).then(|| (Some(Role::Order), column(&|step| orders[step.order].clone()))));
    columns.extend((0..random.random_range(0..5)).map(|_| (None, decoy(random, &steps))));
    columns.shuffle(random);
    let mut rows = (0..steps.len()).collect_vec();
    match random.random_range(0..4) {
        0 => rows.shuffle(random),
        1 => rows.sort_by_key(|&row| steps[row].machine),
        2 => rows.sort_by_key(|&row| (steps[row].order, steps[row].machine)),
        _ => {}
    }
    let headers =
        (0..columns.len()).map(|place| format!("Zq{}x", char::from(b'a' + place as u8))).collect_vec();
    let lines = rows.iter().map(|&row| columns.iter().map(|column| &column.1[row]).join(","));
    let mut parts = Parts::new();
    for order in steps.chunk_by(|a, b| a.order == b.order) {
        let route = order.iter().map(|step| machines[step.machine].clone()).collect();
        parts.entry(part_names[order[0].part].clone()).or_insert((0.0, route)).0 += order[0].pieces as f64;
    }
    Export {
        table: std::iter::once(headers.join(",")).chain(lines).join("\n"),
        truth: columns.iter().zip(headers).filter_map(|(column, header)| Some((column.0?, header))).collect(),
        parts,
    }
}

/// Answers each question as one who knows the file would, with any column.
fn read_with_answers(export: &Export) -> std::result::Result<Parts, String> {
    let mut options = ImportOptions::default();
    let source = Source::from_bytes("t", export.table.as_bytes(), &options).unwrap();
    for _ in 0..=7 {
        let question = match source.attempt(&options).outcome {
            Ok((Project { plant, .. }, _)) => {
                let route = |route: &Route| {
                    route
                        .steps()
                        .map(|step| step.map(|done| &plant.machines[done.machine].name).join("|"))
                        .collect()
                };
                return Ok(plant
                    .parts
                    .iter()
                    .map(|part| (part.name.clone(), (part.volume, route(&part.route))))
                    .collect());
            }
            Err(question) => question,
        };
        let role = match question.answers.first() {
            Some(Answer::Column(Role::Revision, _)) => Role::Order,
            Some(Answer::Column(Role::Done, _)) => Role::Quantity,
            Some(Answer::Column(role, _)) => *role,
            Some(Answer::Shape(_)) if question.answers.contains(&Answer::Shape(Shape::Long)) => {
                options.apply(Answer::Shape(Shape::Long));
                continue;
            }
            Some(Answer::All(_)) => Role::Operation,
            _ => return Err(format!("{}: {}", options.spelled_out(""), question.text)),
        };
        let known = export.truth.iter().find(|known| known.0 == role);
        options.apply(Answer::Column(role, known.map_or("none".to_owned(), |known| known.1.clone())));
    }
    Err(format!("still asks after {options:?}"))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_plant_is_read_rightly_or_asked_about(seed in any::<u64>().no_shrink()) {
        let export = export(seed);
        prop_assert_eq!(read_with_answers(&export), Ok(export.parts), "{:?}\n{}", export.truth, export.table);
    }
}

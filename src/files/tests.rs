use itertools::Itertools;
use proptest::prelude::*;

use super::*;
use crate::{
    error::Result,
    methods::Solution,
    model::{Capacity, Cells, Operation, Plant, Time},
    project::Project,
    samples::SAMPLES,
    testing::{any_plant, any_shop, cells, plant, problem, sample, seeded},
};

const EVERY_FIELD: &str = include_str!("../../tests/fixtures/format-1.toml");

fn opened(bytes: &[u8]) -> Result<Project> {
    let options = ImportOptions::default();
    Ok(Source::from_bytes("test", bytes, &options)?.open(&options)?.project)
}

/// Each part with its volume and its steps, whatever the order of the machines' list.
fn contents(plant: &Plant) -> Vec<(String, f64, Vec<String>, bool)> {
    let parts = plant.parts.iter().map(|part| {
        (
            part.name.clone(),
            part.volume,
            plant.machine_names(part.steps()),
            part.ordered && !part.steps().is_empty(),
        )
    });
    parts.collect()
}

fn awkwardly_named_plant() -> impl Strategy<Value = Plant> {
    let names = [
        "00417",
        "5E10",
        "=1+1",
        "'a",
        "-x",
        "a,b;c",
        "\"q\"",
        "<b>&",
        "연삭기",
        "Total",
        "a  b",
        "1.200",
        "@x",
        "x",
        "Part",
        "a>b",
        "#",
    ];
    (any_plant(6, 6), Just(names.to_vec()).prop_shuffle(), 0..2000).prop_map(|(mut plant, names, eighths)| {
        let mut names = names.into_iter().map(str::to_owned);
        plant.machines.iter_mut().for_each(|machine| machine.name = names.next().unwrap());
        plant.parts.iter_mut().for_each(|part| part.name = names.next().unwrap());
        plant.machines.raw[0].cost = Some(f64::from(eighths) / 8.0);
        plant.parts.raw[0].volume = f64::from(eighths) / 8.0;
        "test".clone_into(&mut plant.name);
        plant
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_problem_format_round_trips(plant in awkwardly_named_plant().prop_filter("empty", |plant| plant.operations() > 0)) {
        let project = Project::of(plant);
        let again = |format: Format| opened(&format.write_problem(&project).unwrap().bytes).unwrap();
        prop_assert_eq!(&again(Format::Toml), &project);
        for format in [Format::Csv, Format::Tsv, Format::Xlsx] {
            let again = again(format).plant;
            prop_assert_eq!(contents(&again), contents(&project.plant), "{:?}", format);
            prop_assert_eq!(&again.machines, &project.plant.machines);
        }
        prop_assert_eq!(problem(Plant::clone(&again(Format::Txt).plant)).matrix.columns, problem(Plant::clone(&project.plant)).matrix.columns);
    }
}

/// Each way of saving a plant as a table, with what it reads back as.
fn through_tables(project: &Project) -> impl Iterator<Item = (Format, Plant)> {
    [Format::Csv, Format::Tsv, Format::Xlsx].into_iter().map(|format| {
        let again = opened(&format.write_problem(project).unwrap().bytes).unwrap();
        (format, Plant { name: project.plant.name.clone(), ..Plant::clone(&again.plant) })
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_shop_reads_back_from_its_tables(mut plant in any_shop(5, 5), (lot, setup) in (1..9_u32, 0..3_u32)) {
        plant.capacity = Capacity { hours: Some(1800.0), utilisation: Some(0.875), balance: None };
        plant.machines.raw[1].length = Some(2.5);
        let part = plant.parts.last_mut().unwrap();
        part.lot = Some(lot.into());
        let set_up = |done: Operation| Operation { time: Time { setup: f64::from(setup) / 3.0, ..done.time }, ..done };
        part.route = part.route.steps().map(|step| step.map(set_up)).collect();
        for (format, again) in through_tables(&Project::of(plant.clone())) {
            prop_assert_eq!(&again, &plant, "{:?}", format);
        }
    }
}

#[test]
fn every_sample_reads_back_from_its_tables_and_its_report() {
    for name in SAMPLES.iter().map(|sample| sample.name) {
        let project = sample(name);
        through_tables(&project)
            .for_each(|(format, again)| assert_eq!(again, *project.plant, "{name} as {format:?}"));
        let problem = problem(Plant::clone(&project.plant));
        let solution = Solution::score(&problem, Cells::departments(&project.plant));
        let report = Format::Xlsx.write_report(&Report::new(&project, &problem, &solution, None)).unwrap();
        let again = opened(&report.bytes).unwrap().plant;
        assert_eq!(
            Plant { name: project.plant.name.clone(), ..Plant::clone(&again) },
            *project.plant,
            "{name}"
        );
    }
}

#[test]
fn format_1_opens_whole() {
    let project = opened(EVERY_FIELD.as_bytes()).unwrap();
    let saved = project_text(&project).unwrap();
    assert_eq!(saved.parse::<toml::Table>(), EVERY_FIELD.parse::<toml::Table>());
}

#[test]
fn every_sample_opens_without_a_remark() {
    for sample in SAMPLES {
        assert_eq!(Source::sample(sample).open(&ImportOptions::default()).unwrap().notes, [""; 0]);
        assert!((30..=78).contains(&sample.lesson().len()), "{}", sample.name);
    }
}

#[test]
fn a_sol_file_round_trips() {
    let plant = plant("A,B | C | A");
    let cells = cells(&plant, "A B | C | : P3");
    assert_eq!(literature::read_sol(&literature::write_sol(&plant, &cells).unwrap(), &plant), Ok(cells));
}

#[test]
fn an_answer_may_pair_each_number_with_its_cell() {
    let plant = plant("A,B | C | A");
    let read = |text: &str| literature::read_sol(text, &plant).map_err(|error| error.to_string());
    assert_eq!(read("3_1 1_0 2_0\np1_0 p2_1 p3_0"), read("0 0 1\n0 1 0"));
    assert_eq!(read("1_0 3_0 4_1\n0 1 0").unwrap_err(), "line 1: number 2 has no cell");
}

#[test]
fn names_stay_text_in_every_report() {
    let mut plant = plant("A>B | B>C");
    plant.machines.raw[0].name = "<script>\x1b[2J".to_owned();
    plant.parts.raw[0].name = "=cmd|x".to_owned();
    plant.name = "</title><script>".to_owned();
    let problem = problem(plant.clone());
    let project = Project::of(plant);
    let solution = Solution::score(&problem, cells(&problem.plant, "B | C"));
    let report = Report::new(&project, &problem, &solution, None);
    let written = |format: Format| String::from_utf8(format.write_report(&report).unwrap().bytes).unwrap();
    for format in [Format::Html, Format::Svg] {
        assert!(written(format).contains("&lt;script&gt;") && !written(format).contains("<script"));
    }
    assert!(written(Format::Csv).lines().contains(&"part,\"'=cmd|x\",Cell 1"));
    assert!(
        [Format::Html, Format::Svg, Format::Csv, Format::Txt, Format::Toml]
            .iter()
            .all(|&format| !written(format).contains('\x1b'))
    );
    assert_eq!(
        contents(&opened(&Format::Xlsx.write_report(&report).unwrap().bytes).unwrap().plant)[0].0,
        "=cmd|x"
    );
}

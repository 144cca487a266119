use proptest::prelude::*;

use super::{read, write};
use crate::{
    error::Error,
    project::Project,
    testing::{any_shop, cells, plant, seeded},
};

const EVERY_KEY: &str = include_str!("../../../tests/fixtures/format-2.toml");

#[test]
fn format_2_opens_whole_and_is_saved_the_same() {
    let saved = write(&read(EVERY_KEY).unwrap().project).unwrap();
    assert_eq!(saved.parse::<toml::Table>(), EVERY_KEY.parse::<toml::Table>());
}

#[test]
fn a_bad_value_is_refused_by_its_key() {
    let cases = [
        ("count = 3", "count = 0", "machine \"Lathe\": count is 0"),
        ("count = 3", "count = 2.5", "count is 2.5; it must be a whole number"),
        ("count = 3", "count = 2", "more copies of \"Lathe\" than the 2 owned"),
        ("hours = 3600", "hours = 0", "machine \"Lathe\": hours is 0"),
        ("hours = 1800", "hours = inf", "[capacity]: hours is inf"),
        ("utilisation = 0.85", "utilisation = 85", "utilisation is 85"),
        ("balance = 1.5", "balance = 0.9", "balance is 0.9"),
        ("length = 2.5", "length = -1", "length is -1"),
        ("lot = 50", "lot = 0", "part \"Shaft\": lot is 0"),
        ("[6, 4], 3, 0]", "[6, 4], -3, 0]", "part \"Shaft\": run is -3"),
        ("[6, 4], 3, 0]", "[6, nan], 3, 0]", "run is NaN"),
        ("[6, 4], 3, 0]", "[6, 4, 5], 3, 0]", "run has 3 times at step 2, which has 2 machines"),
        ("setup = [10, 90]", "setup = [10]", "alternative 1: setup has 1 time, but its route has 2 steps"),
        ("[[\"Mill-turn\", \"Lathe\"]]", "[[]]", "step 1 of its route is an empty list"),
        ("[[\"Mill-turn\", \"Lathe\"]]", "[[\"Lathe\", \"Lathe\"]]", "offers \"Lathe\" twice"),
        ("format = 2", "format = 3", "format 3, but this cellform reads formats 1 to 2"),
        ("format = 2", "format = 1", "needs format 2"),
    ];
    for (good, bad, cause) in cases {
        let refusal = read(&EVERY_KEY.replacen(good, bad, 1)).unwrap_err();
        assert!(matches!(&refusal, Error::Input(message) if message.contains(cause)), "{refusal}");
    }
}

#[test]
fn bought_machines_alone_need_no_format_2_and_survive_a_change_to_it() {
    let mut project = Project::of(plant("A>B | C>A"));
    project.cells = Some(cells(&project.plant, "A B : P1 | C A : P2"));
    for format in ["format = 1", "format = 2"] {
        let saved = write(&project).unwrap();
        assert!(saved.starts_with(format));
        assert_eq!(read(&saved).unwrap().project, project);
        project.plant_mut().capacity.hours = Some(8.0);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_shop_reads_back_the_same(plant in any_shop(5, 6)) {
        let project = Project::of(plant);
        prop_assert_eq!(read(&write(&project).unwrap()).unwrap().project, project);
    }
}

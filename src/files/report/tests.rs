//! What the proposal says, on a plant small enough to check by hand.

use itertools::Itertools;

use super::*;
use crate::{
    layout::{Floor, Keep, LayoutOptions, Traffic},
    testing::{cells, problem, shop},
};

/// Two lathes of 10 hours share 15 hours of one part, so a third of it leaves its cell.
fn with_report(check: impl Fn(Report)) {
    let mut plant = shop("900: Saw@0.1 > Lathe@1 | 50: Mill@1 > Drill@1", "Lathe=2");
    plant.capacity.hours = Some(10.0);
    let problem = problem(plant.clone());
    let solution = Solution::score(&problem, cells(&plant, "Saw Lathe | Drill Mill Lathe"));
    check(Report::new(&Project::of(plant), &problem, &solution, None));
}

#[test]
fn the_first_page_sets_the_proposal_beside_today() {
    with_report(|report| {
        let page = report.html().unwrap();
        let (first, rest) = page.split_once("</article>").unwrap();
        for phrase in [
            "all moves go from 950 to 300 (68% fewer)",
            "The queue grows without end at Lathe in Cell 1 (100%)",
            "demand rises: Lathe",
            "Do not build this as it stands",
            "In all, 5 machines must move",
            "1 part is split",
            "The machines of Cell 2 mostly serve other cells&apos; parts",
        ] {
            assert!(first.contains(phrase), "{phrase}");
        }
        assert!(
            ["Lathe (Cell 1), 100%", "<polyline", "Machines to move", "Only here: Saw."]
                .iter()
                .all(|phrase| rest.contains(phrase))
        );
        assert_eq!(rest.matches("<article class=cell>").count(), 2);
    });
}

#[test]
fn the_workbook_has_each_share_of_a_split_part_and_each_copys_load() {
    with_report(|report| {
        let sheets = report.sheets().unwrap();
        let lines = |name: &str| {
            let table = sheets.iter().find(|sheet| sheet.name == name).unwrap().aligned();
            table.lines().skip(1).map(|line| line.split_whitespace().join(" ")).collect_vec()
        };
        assert_eq!(
            lines("Paths")[..2],
            ["Cell 1 P1 600 66.67% Saw > Lathe 0", "Cell 1 P1 300 33.33% Saw > Lathe (Cell 2) 300"]
        );
        assert!(lines("Loads").contains(&"Cell 2 Lathe 1 5 10 50.00%".to_owned()));
        assert!(lines("Floor")[1].starts_with("Cell 2 1 2 Mill > Drill > Lathe 50 0"));
    });
}

#[test]
fn the_picture_is_the_floor_only_for_a_layout() {
    with_report(|report| {
        assert!(report.svg().unwrap().contains("block-diagonal matrix"));
        let (plant, cells) = (&*report.project.plant, report.cells());
        let traffic = Traffic::new(plant, cells, report.solution.routing(plant), report.answer.objective);
        let floor = Floor { plant, cells, traffic: &traffic };
        let layout = floor.lay_out(LayoutOptions::brief(Keep::Pins), &Control::default()).unwrap();
        assert!(report.of_layout(&layout).svg().unwrap().contains("floor sketch"));
    });
}

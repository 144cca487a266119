mod doubts;
mod exports;
mod kinds;
mod mutations;
mod round_trip;
mod unknown_headers;

use clap::Parser;
use itertools::Itertools;

use super::*;
use crate::{
    error::Result,
    files::{Opened, Source},
    model::{Machine, Operation, Route},
};

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: ImportOptions,
}

fn opened(bytes: &[u8], flags: &str) -> Result<Opened> {
    let options = Flags::parse_from(["cellform"].into_iter().chain(flags.split_whitespace())).options;
    Source::from_bytes("t", bytes, &options)?.open(&options)
}

/// `A 5: Saw > Mill` for each part, or the refusal.
fn read_bytes(bytes: &[u8], flags: &str) -> String {
    match opened(bytes, flags) {
        Ok(Opened { project: Project { plant, .. }, .. }) => plant
            .parts
            .iter_enumerated()
            .map(|(id, part)| format!("{} {}: {}", part.name, part.volume, plant.route_text(id)))
            .join(" | "),
        Err(error) => error.to_string(),
    }
}

fn notes(table: &str) -> Vec<String> {
    opened(table.as_bytes(), "").unwrap().notes
}

#[track_caller]
fn all_read_as(expected: &str, tables: &[&str]) {
    let wrong = tables
        .iter()
        .map(|table| (table, read_bytes(table.as_bytes(), "")))
        .filter(|read| read.1 != expected)
        .collect_vec();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn long_routings_as_people_save_them() {
    all_read_as(
        "007 1200: Saw > Mill | 5E10 5: Mill > Saw",
        &[
            "part,op,machine,qty\n007,10,Saw,1200\n007,20,Mill,1200\n5E10,10,Mill,5\n5E10,20,Saw,5",
            "Routings, plant 1, 2026\n\n PART NO. ; Op Seq ;Work Centre;QTY\r007;100;Mill;1.200,00\r007;20; Saw ;1.200,00\r5E10;1;Mill;5\r5E10;1;Saw;5\r",
            "Part:,all,Machine:,all\nPart,Op,WC,Qty\n007,10,Saw,1200\n,20,Mill,\n007 Total,,,1200\n5E10,10,Mill,5\n,20,Saw,\nTotal,,4,1205\nPrinted today",
            "Part\tRev\tOp\tWC\tQty\n007\tA\t\t\t1 200\n\t\t10\tSaw\n\t\t20\tMill\nPart\tRev\tOp\tWC\tQty\n5E10\tB\t10\tMill\t5\n5E10\t\t20\tSaw\t5",
            "|Item|OperNum|Wc|Qty|\n|----|---|---|---|\n|007|OP10|Saw|1200|\n|007|OP20|Mill|1200|\n|5E10|OP10|Mill|5|\n|5E10|OP20|Saw|5|",
            "bom_id,operation,sequence,workcenter_id,quantity\n007,Milling,2,Mill,1200\n007,Cut,1,Saw,1200\n5E10,Milling,1,Mill,5\n5E10,Cut,2,Saw,5",
            "note,machine,part,volume\n\"two\nlines\",Saw,=\"007\",\"1,200.0\"\n,Mill,5E10,5\n, \"Mill\",007,\n,Saw,5E10,5",
            "Part  Op  Machine  Qty\n007   10  Saw      1200\n007   20  Mill     1200\n5E10  10  Mill     5\n5E10  20  Saw      ５",
            "Part,Operation,Qty\n007,Saw,1200\n007,Mill,1200\n5E10,Mill,5\n5E10,Saw,5",
            "Part,Op,WC,Qty\n007,10,Saw,1200\n007,20,Mill,1200\n007,10,Saw,1200\n007,20,Mill,1200\n5E10,10,Mill,5\n5E10,20,Saw,5",
        ],
    );
}

#[test]
fn the_manuals_five_shapes_are_one_plant() {
    let blocks = include_str!("../../../../docs/import.md").split("```csv\n").skip(1);
    let tables = blocks.filter_map(|block| block.split("```").next()).collect_vec();
    assert_eq!(tables.len(), 5);
    all_read_as("Shaft 200: Saw > Lathe | Cover 80: Mill", &tables);
}

#[test]
fn one_row_a_part_as_people_save_it() {
    all_read_as(
        "A 5: M1 > M4 | B 2: M4",
        &[
            "Part,Qty,WCTR 2,WCTR 1\nA,5,M4,M1\nB,2,-,M4\nTotal,7",
            "Part,Op 1,WC 1,Time 1,Op 2,WC 2,Time 2,Qty\nA,10,M1,3,20,M4,2,5\nB,10,M4,1,,,,2",
            "Name,Volume,Machine 1,Machine 2\nA,5,M1,M4\nB,2,M4,",
            "Part;Route;Qty\nA;M1-M4;5\nB;M4;2",
            "Part;Route;Qty\nA;M1,M4;5\nB;M4;2",
            "Part,Qty,Route\nA,5,M1,M4\nB,2,M4",
            "Part,Qty,Routing\nA,5,M1 -> M4\nB,2,M4",
            "Part,Demand,Operation sequence\nA,5,M1-M4\nB,2,M4",
            "Part,Qty,Machines\nA,5,M1 > M4\nB,2,M4",
            "Part,Qty,Route\nA,5,M1 M4\nB,2,M4",
        ],
    );
    all_read_as(
        "A 1: 1 > 4 > 8 | B 1: 8 > 1",
        &[
            "Part,Route\nA,\"1,4,8\"\nB,\"8,1\"",
            "Part;Sequence\nA;1,4,8\nB;8,1",
            "Part,Sequence\nA,1-4-8\nB,8-1",
            "Part,WCTR 1,WCTR 2,WCTR 3\nA,1,4,8\nB,8,1,0",
            "Part,WCTR 1,WCTR 2,WCTR 3\nA,1,4,8\nB,8,1,0\nTotal,2,2,1",
        ],
    );
}

#[test]
fn matrices_either_way_round() {
    all_read_as(
        "P1 1: M1, M2 | P2 1: M2 | P3 1: M1",
        &[
            ",P1,P2,P3\nM1,1,0,1\nM2,1,1,0",
            "Incidence matrix\n\n;M1;M2;Total\nP1;x;X;2\nP2;;x;1\nP3;x;;1\nTotal;2;2;4",
            "Part,M1,M2,Remark\nP1,1.0,1.0,old\nP2,-,1,\nP3,1,,new",
            "P1,P2,Machine,P3\nx,,M1,x\nx,x,M2,",
            "No,Machine,P1,P2,P3\n1,M1,x,,x\n2,M2,x,x,",
            "1,0,1\n1,1,0",
            "1 0 1\n1 1 0",
        ],
    );
    all_read_as(
        "A 5: Mill > Saw > Mill | B 2: Saw > Mill",
        &["Part,Saw,Mill,Quantity\nA,2,\"1,3\",5\nB,1,2,2", ",A,B\nSaw,20,10\nMill,10;30,20\nVolume,5,2"],
    );
    all_read_as(
        "A 1: Mill > Saw | B 1: Saw",
        &["Part,Saw,Mill\nA,2E+01,1.00E+01\nB,1E+01,", "Part,Saw,Mill\nA,２,１\nB,１,"],
    );
    all_read_as("1 1: 1, 2 | 2 1: 2", &["Machine,1,2\n1,1,0\n2,1,1", ",1,2\n1,1,0\n2,1,1"]);
    all_read_as("A 1: Machine 2 | B 1: Machine 1", &["Part,Machine 1,Machine 2\nA,0,1\nB,1,0"]);
    all_read_as("A 1: Saw > Mill | B 1: Saw > Drill > Mill", &[",Saw,Mill,Drill\nA,1,2,\nB,1,3,2"]);
    assert_eq!(read_bytes(b",Saw,Mill\nA,x,x\nB,,x", "--transpose"), "A 1: Saw, Mill | B 1: Mill");
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let cases = [
        ("Part,Rev,Op,WC\nA,1,10,Saw\nA,2,10,Laser", "--revision 2", "A 1: Laser"),
        (
            "Part,Op,WC\nA,10,Saw\nA,20,Mill\nA,10,Laser\nA,20,Press",
            "--revision separate",
            "A (1) 1: Saw > Mill | A (2) 1: Laser > Press",
        ),
        ("Part,Route\nA,Saw>Mill\nA,Laser>Mill", "--revision first", "A 1: Saw > Mill"),
        ("Part,WC,Qty\nA,Saw,5\nA,Mill,7", "--quantities max", "A 7: Saw > Mill"),
        ("PartNum,ResourceGrpId,ResourceId\nA,Saws,Saw 2", "--column machine=ResourceId", "A 1: Saw 2"),
        ("Part;WC;Qty\nA;Saw;1,200", "--decimal point", "A 1200: Saw"),
        ("Thing,Op,WC\nA,10,Saw", "--column part=Thing", "A 1: Saw"),
        ("Part,Op,Place\nA,10,Saw", "--column machine=3", "A 1: Saw"),
        (
            "Part,Op,WC,Qty\nA,10,Saw,50\nA,20,Mill,50\nA,10,Saw,30\nA,20,Mill,30",
            "--quantities sum",
            "A 80: Saw > Mill",
        ),
        ("Part,WC,Qty\nA,Saw,50\nA,Mill,50\nA,Saw,30\nA,Mill,30", "--quantities sum", "A 80: Saw > Mill"),
        ("Part,Saw,Mill\nA,0.5,2.5", "--shape marks", "A 1: Saw, Mill"),
    ];
    for (table, flag, settled) in cases {
        let refusal = read_bytes(table.as_bytes(), "");
        assert!(refusal.contains(flag.split(' ').next().unwrap()), "{table}: {refusal}");
        assert_eq!(read_bytes(table.as_bytes(), flag), settled);
    }
}

#[test]
fn equal_orders_are_added_only_on_request() {
    for table in [
        "Part,Qty,Route\nA,50,Saw>Mill\nA,50,Saw>Mill",
        "Part,Op,WC,Qty\nA,1,Saw,50\nA,2,Mill,50\nA,1,Saw,50\nA,2,Mill,50",
    ] {
        assert_eq!(read_bytes(table.as_bytes(), ""), "A 50: Saw > Mill");
        assert_eq!(read_bytes(table.as_bytes(), "--quantities sum"), "A 100: Saw > Mill");
    }
}

#[test]
fn dividers_are_told_from_names() {
    all_read_as(
        "A 1: CNC-1 > SAW-2 | B 1: SAW-2 > CNC-1",
        &[
            "Part,Route\nA,CNC-1 -> SAW-2\nB,SAW-2>CNC-1",
            "Part,Route\nA,CNC-1/SAW-2\nB,SAW-2/CNC-1",
            "Part,Route\nA,CNC-1 SAW-2\nB,SAW-2 CNC-1",
        ],
    );
    all_read_as("A 1: Saw 1 > M/C 2", &["Part,Route\nA,Saw 1-M/C 2"]);
    assert_eq!(read_bytes(b"Part,Route\nA,SAW-A/CNC-B", "--divider /"), "A 1: SAW-A > CNC-B");
}

#[test]
fn what_may_be_a_slip_is_pointed_out() {
    let cases = [
        ("Part,Route\nA,Saw>Mill\nB,Saw; Mill", "\"Saw; Mill\": taken as one machine"),
        ("Part,Route\nA,Saw-CNC-1", "\"1\": taken as a machine; if it is part of a name"),
        ("Part,WC\nA,Saw\nA,N/A", "\"N/A\": taken as a machine"),
        ("Part,Op,WC,Qty\nA,10,Saw,3\nA,20,,3", "no machine: 3"),
        ("Part,WC\nA,Saw\nA,Mill\nA,Saw\nA,Mill", "A: the route repeats itself"),
        ("Part,Route\nA,Saw>Mill\nA,Saw>Mill", "A: listed again"),
    ];
    for (table, remark) in cases {
        let notes = notes(table);
        assert!(notes.iter().any(|note| note.contains(remark)), "{table}: {notes:?}");
    }
}

#[test]
fn damage_is_refused_with_its_row() {
    let cases = [
        ("Part,WC,Qty\n\nA,Saw,1,200", "row 3: \"200\" stands beyond the last column"),
        ("Part,WC\nA,\"Saw\nB,Mill", "row 2: a quote"),
        ("Part,WC\nA,#N/A", "row 2: a name has been turned into #N/A"),
        ("Part,WC,Qty\nA,Saw,-3", "row 2: the quantity is -3"),
        (",P1,P2\nM1,x,x\nM2,x,maybe", "row 3: \"maybe\" is no mark"),
        (",P1,P1\nM1,x,x", "\"P1\" is listed twice"),
        ("2 3\n1 1 2", "machine 2 of 2 has no line"),
    ];
    for (table, cause) in cases {
        let refusal = read_bytes(table.as_bytes(), "");
        assert!(refusal.contains(cause), "{table}: {refusal}");
    }
}

#[test]
fn names_that_look_alike_are_merged_or_pointed_out() {
    let table = "Part,WC\nA 1,Säge\nA\u{a0}1,Sa\u{308}ge\nB,säge";
    assert_eq!(read_bytes(table.as_bytes(), ""), "A 1 1: Säge > Säge | B 1: säge");
    for table in [table, "Part,WC\nA,Saw\nA,Ｓａｗ"] {
        assert!(notes(table).last().unwrap().contains("differ only in case"));
    }
}

#[test]
fn workbooks_of_each_kind_with_merged_cells_and_side_sheets() {
    let books: [&[u8]; 3] = [
        include_bytes!("../../../../tests/fixtures/shop.xlsx"),
        include_bytes!("../../../../tests/fixtures/shop.xls"),
        include_bytes!("../../../../tests/fixtures/shop.ods"),
    ];
    for book in books {
        assert_eq!(read_bytes(book, ""), "00417 1200.5: Säge > R&D mill | 5E10 60: R&D mill > 4010");
        let plant = opened(book, "").unwrap().project.plant;
        assert_eq!(
            plant.machines.iter().map(|machine| machine.cost).collect_vec(),
            [Some(9000.0), Some(1.125), None]
        );
    }
}

//! Files of each kind, as systems and people write them.

use rust_xlsxwriter::Workbook;

use super::*;

/// As `read_bytes`, with times after `@` and `+`, choices, alternatives, what is known of machines, and cells.
pub(super) fn whole(bytes: &[u8], flags: &str) -> String {
    let project = match opened(bytes, flags) {
        Ok(opened) => opened.project,
        Err(error) => return error.to_string(),
    };
    let plant = &project.plant;
    let marked = |mark: &str, value: f64| if value == 0.0 { String::new() } else { format!("{mark}{value}") };
    let operation = |done: Operation| {
        format!(
            "{}{}{}",
            plant.machines[done.machine].name,
            marked("@", done.time.run),
            marked("+", done.time.setup)
        )
    };
    let route = |route: &Route| route.steps().map(|step| step.map(operation).join("|")).join(" > ");
    let parts = plant.parts.iter().map(|part| {
        format!(
            "{} {}{}: {}",
            part.name,
            part.volume,
            marked(" by ", part.lot.unwrap_or(0.0)),
            part.routes().map(route).join(" or ")
        )
    });
    let machines =
        plant.machines.iter().filter(|machine| **machine != Machine::new(&machine.name)).map(|machine| {
            let [hours, cost] = [(" h", machine.hours), (" $", machine.cost)]
                .map(|(mark, value)| marked(mark, value.unwrap_or(0.0)));
            format!("{} x{}{hours}{cost}", machine.name, machine.count)
        });
    let cells = project.cells.iter().flat_map(|cells| cells.iter());
    let cells =
        cells.map(|cell| format!("{} = {}", cell.name, plant.machine_names(&cell.machines).join(" ")));
    parts.chain(machines).chain(cells).join("; ")
}

#[track_caller]
pub(super) fn each_reads_as(cases: &[(&str, &str)]) {
    let read = cases.iter().map(|(table, expected)| (table, whole(table.as_bytes(), ""), expected));
    let wrong = read.filter(|(_, read, expected)| read != *expected).collect_vec();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Each sheet is its name and its rows as CSV; a name that starts with `!` is hidden.
pub(super) fn book(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, rows) in sheets {
        let sheet = book
            .add_worksheet()
            .set_name(name.trim_start_matches('!'))
            .unwrap()
            .set_hidden(name.starts_with('!'));
        for (row, line) in (0..).zip(rows.lines()) {
            for (column, text) in (0..).zip(line.split(',')) {
                match text.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number),
                    Err(_) => sheet.write(row, column, text),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn logs_of_bookings() {
    each_reads_as(&[
        (
            "Case ID,Activity,Resource,Start Timestamp,Complete Timestamp,Work Order Qty,Part Desc.,Qty Completed\n\
             C1,Check,Gauge,2031/01/31 13:20:00.000,2031/01/31 14:50:00.000,10,Hub,9\n\
             C1,Turn,Lathe,2031/01/29 23:30:00.000,2031/01/30 00:30:00.000,10,Hub,1\n\
             C1,Turn,Lathe,2031/02/01 08:00:00.000,2031/02/01 08:40:00.000,10,Hub,9",
            "Hub 10: Lathe@10 > Gauge@9",
        ),
        (
            "AUFNR;MATNR;VORNR;ARBPL;ISDD;ISDZ;IEDD;IEDZ;LMNGA\n\
             1;A;0010;DR;02.05.2031;08:00:00;02.05.2031;09:00:00;10\n1;A;0020;FR;02.05.2031;08:30:00;02.05.2031;09:00:00;10\n\
             1;A;0010;DR;02.05.2031;09:00:00;02.05.2031;10:00:00;20\n1;A;0020;FR;03.05.2031;08:30:00;03.05.2031;09:00:00;20",
            "A 30: DR@4 > FR@2",
        ),
        (
            "JobNum,PartNum,OprSeq,ResourceGrpID,ClockInDate,ClockinTime,ClockOutTime,LaborQty,ProdQty\n\
             J,P,10,SAW,3/14/2031,7.5,8.5,10,20\nJ,P,10,SAW,3/14/2031,23.5,0.5,10,20\nJ,P,20,MILL,3/15/2031,7,9,20,20",
            "P 20: SAW@6 > MILL@6",
        ),
        (
            "WO,Item,Date,Start,End,Machine,Qty\n7,A,2031-01-02,22:00,01:00,Saw,6\n7,A,2031-01-01,08:00,09:00,Mill,6\n\
             8,A,2031-01-03,08:00,09:00,Saw,4",
            "A 6: Mill@10 > Saw@30; A (2) 4: Saw@15",
        ),
        (
            "Order,Product,Machine,Date,Hours,Quantity\nO1,A,Saw,2031-01-02,0.5,10\nO1,A,Saw,2031-01-03,0.5,10\n\
             O2,A,Saw,2031-01-03,1,30",
            "A 40 by 20: Saw@3",
        ),
        (
            "Order,Machine,In,Out\nO,Mill,2031-01-02 09:00,2031-01-02 09:10\nO,Saw,2031-01-02 08:00,2031-01-02 08:05",
            "O 1: Saw@5 > Mill@10",
        ),
        (
            "Ticket,Part,Machine,Start,Qty\nT1,A,Saw,2031-01-02 08:00,5\nT1,A,Mill,2031-01-02 09:00,5\nT2,A,Saw,2031-01-03 08:00,5\nT2,A,Mill,2031-01-03 09:00,5",
            "A 10: Saw > Mill",
        ),
        (
            "Order,Activity,Machine,Start\n1,Cut,Saw,2031-01-02 08:00\n1,Face,Mill,2031-01-02 09:00\n1,CUT.,Saw,2031-01-02 10:00",
            "1 1: Saw > Mill",
        ),
        // A plan's dates make no log.
        ("Part,Op,WC,Start date\nA,20,Mill,2031-01-01\nA,10,Saw,2031-01-02", "A 1: Saw > Mill"),
    ]);
}

#[test]
fn times_lots_and_orders() {
    each_reads_as(&[
        (
            "Material;Operation;Work Center;Base Quantity;Setup;Unit;Machine;Unit;Labor;Unit\n\
             A;0010;DR;100;0,5;H;120;MIN;60;MIN\nA;0020;FR;1;10;MIN;0,25;H;1;MIN",
            "A 1: DR@1.2+30 > FR@15+10",
        ),
        (
            "PartNum,OprSeq,OpCode,EstSetHours,ProdStandard,StdFormat\nP,10,SAW,0.5,30,PH\nP,20,MILL,1,2.5,MP\nP,30,OVEN,0,4,HR",
            "P 1: SAW@2+30 > MILL@2.5+60 > OVEN+240",
        ),
        (
            "Job,Part_Number,Sequence,Work_Center,Est_Setup_Hrs,Run,Run_Method,Make_Quantity\n\
             1,A,0,SAW,0.5,60,Parts/Hr,50\n1,A,1,MILL,1,3,Min/Part,50\n2,A,0,SAW,0.5,60,Parts/Hr,50\n2,A,1,MILL,1,3,Min/Part,50",
            "A 100 by 50: SAW@1+30 > MILL@3+60",
        ),
        ("Part,Batch size,Op 1,Time 1,Op 2,Time 2\nA,20,Saw,90 s,Mill,n/a", "A 1 by 20: Saw@1.5 > Mill"),
        ("job,route,times\n1,\"[1, 3, 2]\",\"[5, 6, 7]\"", "1 1: 1@5 > 3@6 > 2@7"),
        ("Order no,Part,Qty,Route\n1,A,50,Saw>Mill\n2,A,50,Saw>Mill", "A 100: Saw > Mill"),
        ("Part,Order,Machine\nA,2,Mill\nA,1,Saw", "A 1: Saw > Mill"),
    ]);
}

#[test]
fn choices_are_told_from_names() {
    each_reads_as(&[
        ("Part,Op,Eligible machines,Time (min)\nA,1,\"M1,M2\",\"4,6\"\nA,2,M3,5", "A 1: M1@4|M2@6 > M3@5"),
        ("Part,Op,Machine\nA,1,M1/M2\nA,2,M3\nB,1,M2/M3\nB,2,M1", "A 1: M1|M2 > M3; B 1: M2|M3 > M1"),
        ("Job,Machines\nA,\"['Big saw', 'Mill']\"\nA,['Drill']", "A 1: Big saw|Mill > Drill"),
        ("Part,Route\nA,Saw > Lathe or Mill", "A 1: Saw > Lathe|Mill"),
        ("Part,Route\nA,\"Saw, [Lathe, Mill], Drill\"", "A 1: Saw > Lathe|Mill > Drill"),
        ("Part,Op,Machine,Alternative machine\nA,10,Saw,\nA,20,Lathe,Mill", "A 1: Saw > Lathe|Mill"),
        (
            "Part,Machine\nA,\"Press, 40t\"\nA,\"Press, 60t\"\nB,CNC/1\nB,CNC/2\nB,Saw/1\nB,Saw/2",
            "A 1: Press, 40t > Press, 60t; B 1: CNC/1 > CNC/2 > Saw/1 > Saw/2",
        ),
    ]);
    assert_eq!(whole(b"Part,Op,WC\nA,10,Lathe\nA,10,Mill", "--choices rows"), "A 1: Lathe|Mill");
}

#[test]
fn alternate_routings_in_each_shape() {
    for table in [
        "Part,Alt,Op,WC,Qty\nA,0,10,M1,5\nA,0,20,M2,5\nA,1,10,M3,5",
        "Part,Route,Machine sequence,Demand\nA,1,M1-M2,5\nA,2,M3,5",
        "Part,Route,Step 1,Step 2,Qty\nA,R1,M1,M2,5\nA,R2,M3,,5",
        "Part,Process plan,M1,M2,M3,Demand\nA,1,1,2,,5\n,2,,,1,",
    ] {
        assert!(whole(table.as_bytes(), "").contains("--revision"), "{table}");
        assert_eq!(whole(table.as_bytes(), "--revision alternatives"), "A 5: M1 > M2 or M3", "{table}");
    }
}

#[test]
fn a_department_column_gives_todays_layout() {
    each_reads_as(&[
        (
            "Part,Machine,Dept\nA,Saw,Cut\nA,Lathe,Turn\nB,Laser,Cut",
            "A 1: Saw > Lathe; B 1: Laser; Cut = Saw Laser; Turn = Lathe",
        ),
        (
            "Part,Machine,Cell\nA,Saw,1\nA,Lathe,2\nB,Lathe,1",
            "A 1: Saw > Lathe; B 1: Lathe; Lathe x2; 1 = Saw Lathe; 2 = Lathe",
        ),
        ("Part,Machine,Cell\nA,Saw,1\nB,Saw,2", "A 1: Saw; B 1: Saw"),
        ("Machine,P1,P2,Cell\nM1,1,,A\nM2,,1,B", "P1 1: M1; P2 1: M2; A = M1; B = M2"),
    ]);
}

#[test]
fn tables_as_people_lay_them_out() {
    let plain = "A 1: Saw > Mill; B 1: Mill > Drill";
    each_reads_as(&[
        ("A,10,Saw,200\nA,20,Mill,200\nB,10,Mill,5", "A 200: Saw > Mill; B 5: Mill"),
        ("A,40,Saw > Mill\nB,30,Mill", "A 40: Saw > Mill; B 30: Mill"),
        ("A,Saw\nA,Mill\nB,Mill\nB,Drill", plain),
        ("A,Saw,Mill\nB,Mill,Drill", plain),
        ("Job,1,2\nA,Saw,Mill\nB,Mill,Drill", plain),
        ("Pieza,Fase 1,Fase 2\nA,Saw,Mill\nB,Mill,Drill", plain),
        ("Part,Description,Way\nA,Big shaft,Saw > Mill\nB,Pin,Mill > Drill", plain),
        (
            "MATNR,VORNR,ARBPL\nMaterial,Operation,Work center\nA,10,Saw\nA,20,Mill\nB,10,Mill\nB,20,Drill",
            plain,
        ),
        (
            "Part,Step 1,Step 2\nA,Saw,Mill\n\nB,Mill,Drill\n\nTimes\nPart,Step 1,Step 2\nA,1.5,2\nB,3,4",
            "A 1: Saw@1.5 > Mill@2; B 1: Mill@3 > Drill@4",
        ),
        (
            "Part,Op,WC\nA,10,Saw\nA,20,Mill\nB,10,Mill\nB,20,Drill\n\nCode,Colour,Maker\nA,red,Acme\nB,blue,Acme",
            plain,
        ),
        ("Job,Op 1,Op 2,Op 3\nA,0,2,1\nB,2,1,0", "A 1: 0 > 2 > 1; B 1: 2 > 1 > 0"),
        ("Part,Route\nA,Saw\n\nSO,Item,Qty\nS1,A,5\nS2,A,5", "A 10: Saw"),
        ("Part,Route,Note\nA,Saw,ok\n,,ok\nPart,Size,ok\nA,40,ok", "A 1: Saw"),
        ("Product,First operation,Second operation,Demand\nA,4,2,10\nB,7,,20", "A 10: 4 > 2; B 20: 7"),
        ("Machine,Count\nSaw,2\n\nPart,Route\nA,Saw>Mill\nPart,Quantity\nA,5", "A 5: Saw > Mill; Saw x2"),
        ("Part,Op,WC,,Part,Qty\nA,10,Saw,,A,5\nA,20,Mill,,B,7\nB,10,Mill", "A 5: Saw > Mill; B 7: Mill"),
    ]);
}

#[test]
fn a_column_or_a_name_that_only_sounds_important_changes_nothing() {
    let plain = "A 1: Saw > Mill";
    each_reads_as(&[
        ("Part,Op,WC,Lot\nA,10,Saw,L-1\nA,20,Mill,L-2", plain),
        ("Part,Op,WC,Count\nA,10,Saw,0\nA,20,Mill,3", plain),
        ("Part,Order,WC,Date\nA,1,Saw,2031-01-02\nA,2,Mill,2031-01-01", plain),
        ("Part,Op,Machines\nA,10,\"Paint, wet\"", "A 1: Paint, wet"),
        (
            "Item,Step 1,Step 2\nA,Machine 2,Machine 1\nPiece,Machine 1,Machine 2",
            "A 1: Machine 2 > Machine 1; Piece 1: Machine 1 > Machine 2",
        ),
        ("Part,Lead time,WC 1,WC 2\nA,3,4010,4020", "A 1: 4010 > 4020"),
        (
            "Part,Op 1,Op 2\nA,Saw,Setup\nPiece,Setup,Saw\nB,Saw",
            "A 1: Saw > Setup; Piece 1: Setup > Saw; B 1: Saw",
        ),
    ]);
}

#[test]
fn erp_exports() {
    each_reads_as(&[
        (
            "Product,Operations/Operation,Operations/Work Center,Operations/Manual Duration\n[T1] Desk,Cut,Saw,60\n,Glue,Bench,30",
            "[T1] Desk 1: Saw@60 > Bench@30",
        ),
        (
            "id,bom_id/id,sequence,workcenter_id/id,workcenter_id/name\nop1,desk,2,wc1,Saw\nop2,desk,1,wc2,Bench",
            "desk 1: Bench > Saw",
        ),
        (
            "Produkt;Vorgänge/Vorgang;Vorgänge/Arbeitsplatz\nTisch;Sägen;Säge\n;Bohren;Bohrer",
            "Tisch 1: Säge > Bohrer",
        ),
        ("PartNum,OprSeq,OpCode,ResourceGrpID\nA,10,SAW,\nA,20,MILL,", "A 1: SAW > MILL"),
        (
            "Material,Work center\nA,Saw\n\nPlanned order,Material,Total order quantity\n1,A,50\n2,A,50",
            "A 100: Saw",
        ),
    ]);
}

#[test]
fn what_holds_no_routes_is_named_for_what_it_is() {
    let cases = [
        ("Part,Saw,Lathe,Mill\nA,5,12,\nB,,7,30\nC,4,,25", "a table of minutes"),
        ("Part,Step 1,Step 2\nA,1.5,0.25", "a table of minutes"),
        ("Processing times\nPart,Op 1,Op 2\nA,5,3\nB,3,4", "a table of minutes"),
        ("Machine,Year built,Power\nSaw,1998,5\nMill,2004,12", "a list of machines"),
        ("Machine,Stück\nSaw,1\nMill,2\nLathe,3", "a list of machines"),
        ("Work center,Description,Efficiency\nDR,Lathe,0.9", "a list of machines"),
        ("Item,Qty\nA,5", "a table of demand"),
        ("operation,resource\ncut,saw\nturn,lathe", "export one table with the part"),
        ("A1,2,3,1\nA2,3,1,2\nA3,1,3,2", "there is no header"),
    ];
    for (table, what) in cases {
        let refusal = whole(table.as_bytes(), "");
        assert!(refusal.contains(what), "{table}: {refusal}");
    }
}

#[test]
fn sheets_complete_each_other() {
    let cases: [(&[(&str, &str)], &str); 5] = [
        (
            &[
                ("Ops", "Part,Seq,Machine,Cycle time (sec)\nA,1,Lathe,90"),
                ("Parts", "Part,Annual demand,Batch size\nA,100,10"),
                (
                    "Equipment",
                    "Machine ID,Type,Department,Hours/year\nL1,Lathe,East,1800\nL2,Lathe,West,1600",
                ),
            ],
            "A 100 by 10: Lathe@1.5; Lathe x2 h1700; East = Lathe; West = Lathe",
        ),
        (
            &[
                ("Data", "Part,Machine\nA,Saw"),
                ("!Routing", "Part,Machine\nOld,Saw"),
                ("Stock", "Item,Qty\nA,3"),
                ("Sales", "Item,Qty\nA,30"),
            ],
            "A 30: Saw",
        ),
        (
            &[
                ("MAPL", "Material,Routing No\nA,R1\nB,R1"),
                ("PLPO", "Routing No,Operation,Work center\nR1,10,Saw\nR1,20,Mill"),
            ],
            "A 1: Saw > Mill; B 1: Saw > Mill",
        ),
        (
            &[
                ("operation", "name,item,owner,priority\nMake A,A\nfinish,,Make A,2\ncut,,Make A,1"),
                ("operation material", "operation,item,quantity\ncut,bar,-1\nfinish,A,1"),
                ("operation resource", "operation,resource\ncut,Saw\nfinish,Mill"),
                ("sales order", "name,item,quantity\nS1,A,5\nS2,A,5"),
            ],
            "A 10: Saw > Mill",
        ),
        (
            &[
                ("Ops", "OperationID,Part,Sequence\n11,A,2\n12,A,1"),
                ("Use", "OperationID,Resource\n11,Mill\n12,Saw"),
            ],
            "A 1: Saw > Mill",
        ),
    ];
    for (sheets, expected) in cases {
        assert_eq!(whole(&book(sheets), ""), expected);
    }
    let months = book(&[("Jan", "Part,Machine\nA,Saw"), ("Feb", "Part,Machine\nB,Mill")]);
    assert!(whole(&months, "").ends_with("--sheet Jan, Feb or all"));
    assert_eq!(whole(&months, "--sheet all"), "A 1: Saw; B 1: Mill");
}

#[test]
fn every_answer_to_a_question_is_a_flag_that_means_the_same() {
    let tables = [
        "Job,Part,Machine,Start,End\n1,A,Saw,1/2/2031 8:00,1/2/2031 9:00\n1,A,Mill,2/1/2031 8:00,2/1/2031 9:00",
        "Order,Machine,Start,Qty\n1,Saw,2031-01-01 08:00,4\n1,Saw,2031-01-01 09:00,6",
        "Part,Rev,WC\nA,1,Saw\nA,2,Mill",
        "Part,Op,Place\nA,10,Saw",
        "Part,Saw,Lathe\nA,5,12\nB,,7",
    ];
    for table in tables {
        let source = Source::from_bytes("t", table.as_bytes(), &ImportOptions::default()).unwrap();
        let question = source.attempt(&ImportOptions::default()).outcome.unwrap_err();
        assert!(!question.text.contains("--") && !question.answers.is_empty(), "{question:?}");
        for answer in question.answers {
            let mut options = ImportOptions::default();
            options.apply(answer);
            assert_eq!(Flags::parse_from(options.spelled_out("cellform").split(' ')).options, options);
            assert!(source.open(&options).is_ok(), "{table}: {options:?}");
        }
    }
}

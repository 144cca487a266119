//! Damaged files of every kind are read or refused. `PROPTEST_CASES=1000000` makes this a fuzzer.

use std::io::{Cursor, Read, Write};

use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
};

use super::*;
use crate::{files::project_text, testing::seeded};

const SOUND: [&[u8]; 20] = [
    include_bytes!("../../../../tests/fixtures/shop.xlsx"),
    include_bytes!("../../../../tests/fixtures/shop.ods"),
    include_bytes!("../../../../tests/fixtures/shop.xls"),
    include_bytes!("../../../../tests/fixtures/as-saved.xls"),
    include_bytes!("../../../../tests/fixtures/format-1.toml"),
    b"Part,Alt,Op,Machines,Qty,Lot size,Setup (h),Run,Unit,Dept\nA,0,10,[1 2],5,2,0.5,3,MIN,X\nA,0,20,[3],5,2,1,4,S,Y\nB,0,10,[2],1,,,,,X\n",
    b"Order;Part;Op;Machine;Qty;Date;Start;End\n1;A;10;Saw;5;01.02.2031;08:00;09:00\n1;A;20;Mill;5;02.02.2031;23:00;01:00\n2;A;10;Saw;3;03.02.2031;8;9\n",
    b"Case,Resource,Start,End,Qty done\nc,Saw,2031-01-01T08:00:00+01:00,1/2/31 8:00 PM,4\nc,Mill,20310102080000,47908.5,4\n",
    b"Part,Plan,A,B,Qty\nP,1,1,2,5\nQ,1,,1,6\nTotal,,1,2,11\n",
    b",P,Q,Cost,Cell\nA,x,,5,1\nB,x,x,6,2\nLot size,1,2\n",
    b"Part;WC 1;Time 1;WC 2;Time 2\nP;A;1,5;B;0:30\n\nMachine;Count;Hours;Cell\nA;2;1.700,5;X\nB;1;80;Y\n",
    b"Part\tRoute\tRun\t\tPart\tQty\nP\tA>[B|C]\t1>2>3\t\tP\t5\nQ\tB\n",
    b"A,10,Saw,5\nA,20,Mill,5\nB,10,Saw,2\n",
    b"name,item,owner,priority\nr,A,,\ncut,,r,1\n\nMaterial,Routing No\nA,R\n\nRouting No,Op,WC\nR,1,S\xe4ge\n",
    b"<html><table><tr><th>Part<th colspan=2>Route<tr><td rowspan=2>A&amp;&#66;<td x:num=\"1\">Saw<tr><td>Mill</table><!-- -->",
    b"MIME-Version: 1.0\nContent-Type: multipart/related; boundary=\"b\"\n\n--b\nContent-Type: text/html; charset=\"utf-8\"\nContent-Transfer-Encoding: quoted-printable\n\n<table><tr><td>Part<td>WC<tr><td>A=C3=A4=\n<td>Saw</table>\n--b--",
    b"<Workbook xmlns=\"urn:schemas-microsoft-com:office:spreadsheet\"><Style ss:ID=\"s\"><NumberFormat ss:Format=\"0\\-00\"/></Style><Worksheet><Row><Cell><Data>Part</Data></Cell><Cell ss:Index=\"3\"><Data>WC</Data></Cell></Row><Row ss:Span=\"1\"><Cell ss:MergeAcross=\"1\" ss:StyleID=\"s\"><Data ss:Type=\"Number\">1</Data></Cell><Cell><Data>Saw</Data></Cell></Row></Worksheet></Workbook>",
    b"2 2\n1 5 0 3\n0 4 1 6\n",
    b"2 3 1.5\n2 2 1 4 2 6 1 3 5\n1 1 2 7\n",
    b"2 3\n1 1 2\n2 3\n",
];
const PIECES: [&str; 44] = [
    "",
    "\0",
    "\t",
    "\n",
    "\n\n",
    " ",
    "\"",
    ",",
    ";",
    ".",
    "-",
    "=",
    ">",
    "<",
    "[",
    "]",
    "(",
    "/",
    ":",
    "&",
    "#",
    "0",
    "1",
    "9",
    "x",
    "ä",
    "연",
    "'",
    "4294967295",
    "99999999999999999999",
    "1e308",
    "-1",
    "NaN",
    "Total",
    "Part",
    "Machine",
    "Order",
    "Route",
    "Start",
    "Shared",
    "Choice",
    "Step 1",
    "Cell",
    "Count",
];

type Edit = (Index, usize, &'static str);

fn mutated(sound: &[u8], edits: &[Edit]) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    for &(place, length, piece) in edits {
        let start = place.index(bytes.len() + 1);
        // A binary workbook's records must stay where they are.
        let length = if sound.starts_with(b"\xd0") { piece.len() } else { length };
        bytes.splice(start..bytes.len().min(start + length), piece.bytes());
    }
    bytes
}

/// Damage to packed bytes is caught by their checksum, so it goes into one of the parts.
fn repacked(archive: &[u8], part: Index, edits: &[Edit]) -> Vec<u8> {
    let mut from = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let mut to = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let read = |name: &str| name == "content.xml" || (name.starts_with("xl/") && !name.contains("theme"));
    let names =
        from.file_names().map(|name| name.unwrap().into_owned()).filter(|name| read(name)).collect_vec();
    for name in &names {
        let mut content = Vec::new();
        from.by_name(name).unwrap().read_to_end(&mut content).unwrap();
        to.start_file(
            name,
            zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
        )
        .unwrap();
        to.write_all(&mutated(&content, if name == part.get(&names) { edits } else { &[] })).unwrap();
    }
    to.finish().unwrap().into_inner()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn mutated_input_is_read_or_refused(
        sound in 0..SOUND.len(),
        edits in vec((any::<Index>(), select(&[0, 0, 1, 1, 2, 3, 8, 30][..]), select(&PIECES[..])), 1..6),
        picks in vec(any::<Index>(), 3),
    ) {
        let sound = SOUND[sound];
        let bytes = if sound.starts_with(b"PK") { repacked(sound, picks[0], &edits) } else { mutated(sound, &edits) };
        let mut options = ImportOptions::default();
        let Ok(source) = Source::from_bytes("t", &bytes, &options) else { return Ok(()) };
        // Any answer that is offered may be given.
        for pick in picks {
            let attempt = source.attempt(&options);
            let questions = match attempt.outcome {
                Ok((project, findings)) => {
                    let saved = project_text(&project).unwrap();
                    prop_assert_eq!(opened(saved.as_bytes(), "").map(|again| again.project.plant), Ok(project.plant));
                    findings.doubts
                }
                Err(question) => vec![question],
            };
            let mut answers = questions.into_iter().flat_map(|question| question.answers).collect_vec();
            answers.extend(attempt.preview.possible_answers().take(8));
            options.apply(pick.get(&answers).clone());
        }
    }
}

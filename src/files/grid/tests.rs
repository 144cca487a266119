use itertools::Itertools;
use rust_xlsxwriter::{Format, Formula, Workbook};

use super::*;

/// Sheets in brackets, rows divided by ` / ` and entries by `,`; `!` marks what is hidden.
fn shown(grids: Result<Vec<Grid>>) -> String {
    let mark = |hidden: bool| if hidden { "!" } else { "" };
    let row = |grid: &Grid, row: Row| {
        let entries = (0..=row.cells().last().unwrap().column).map(|column| row.text(column));
        format!("{}{}", mark(grid.is_hidden(row)), entries.format(","))
    };
    let sheet = |grid: &Grid| {
        format!("{}[{}]", mark(grid.hidden), grid.rows().map(|each| row(grid, each)).join(" / "))
    };
    grids.map_or_else(|error| error.to_string(), |grids| grids.iter().map(sheet).join(" "))
}

fn xlsx(
    fill: impl FnOnce(&mut Workbook) -> std::result::Result<(), rust_xlsxwriter::XlsxError>,
) -> Result<Vec<Grid>> {
    let mut book = Workbook::new();
    fill(&mut book).unwrap();
    workbook(&book.save_to_buffer().unwrap()).unwrap()
}

fn zipped(name: &str, content: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut archive, content).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn xlsx_reads_as_it_shows() {
    let read = xlsx(|book| {
        let format = |code: &str| Format::new().set_num_format(code);
        let sheet = book.add_worksheet();
        sheet.merge_range(0, 0, 0, 2, "Title", &Format::new())?;
        sheet.write_with_format(1, 0, 417, &format("\"P-\"0000"))?;
        sheet.merge_range(1, 1, 2, 2, "R&D_x0041_", &Format::new())?;
        sheet.write_with_format(2, 0, 4010, &format("#,##0.00"))?.set_row_hidden(2)?;
        sheet.write_with_format(3, 0, 47908.5, &format("dd.mm.yyyy hh:mm"))?;
        book.add_worksheet().set_hidden(true).write(0, 0, true)?;
        Ok(())
    });
    assert_eq!(shown(read), "[Title / P-0417,R&D_x0041_ / !4010,R&D_x0041_ / 2031-03-01 12:00:00] ![true]");
}

#[test]
fn a_formula_counts_only_with_its_result() {
    let with = |result: &'static str| {
        xlsx(|book| {
            let sheet = book.add_worksheet();
            sheet.write(0, 0, Formula::new("=1-1"))?.write(0, 1, Formula::new("=2*3").set_result(result))?;
            Ok(())
        })
    };
    assert_eq!([shown(with("6")), shown(with("0"))], ["[0,6]", "[=?,=?]"]);
    let refusal = with("0").unwrap()[0].row(0).last().name().unwrap_err().to_string();
    assert!(refusal.starts_with("column B holds a formula that was never calculated"), "{refusal}");
}

#[test]
fn xls_reads_as_it_shows() {
    let read = workbook(include_bytes!("../../../tests/fixtures/as-saved.xls")).unwrap();
    assert_eq!(shown(read), "[P-0417,Saw,=? / !00418,Saw,2031-03-01 08:00:00] ![old]");
}

#[test]
fn ods_reads_as_it_shows() {
    let content = r#"<d><style name="off"><table-properties display="false"/></style>
        <table name="A"><table-row>
          <table-cell office:value-type="float" office:value="417"><p>P-0417</p></table-cell>
          <table-cell number-rows-spanned="2"><frame><p>arrow</p></frame><annotation><p>note</p></annotation><p>S<span>aw</span></p></table-cell>
          <table-cell formula="of:=1+1"/>
        </table-row><table-row visibility="filter">
          <table-cell office:value-type="float" office:value="4010"><p>4.010,00</p></table-cell>
          <covered-table-cell><p>stale</p></covered-table-cell>
          <table-cell office:value-type="time" time-value="PT01H30M00S"><p>01:30</p></table-cell>
        </table-row></table>
        <table name="B" style-name="off"><table-row><table-cell><p>old</p></table-cell></table-row></table></d>"#;
    let read = workbook(&zipped("content.xml", content.as_bytes())).unwrap();
    assert_eq!(shown(read), "[P-0417,Saw,=? / !4010,Saw,1:30:00] ![old]");
}

#[test]
fn xml_of_2003_reads_as_it_shows() {
    let content = r#"<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">
        <Styles><Style ss:ID="s1"><NumberFormat ss:Format="00000"/></Style></Styles>
        <Worksheet ss:Name="A"><Table><Row>
          <Cell ss:StyleID="s1"><Data ss:Type="Number">417</Data></Cell>
          <Cell ss:MergeDown="1"><Data ss:Type="String"><B>Saw</B></Data><Comment><Data>note</Data></Comment></Cell>
        </Row><Row ss:Hidden="1"><Cell ss:Index="3" ss:Formula="=1+1"/></Row></Table></Worksheet>
        <Worksheet ss:Name="B"><Table><Row><Cell><Data ss:Type="String">old</Data></Cell></Row></Table>
        <WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"#;
    assert_eq!(shown(markup(content).unwrap()), "[00417,Saw / !,Saw,=?] ![old]");
}

#[test]
fn a_web_page_may_leave_its_tags_open() {
    let page = "<HTML><style>td > b {}</style><script>'<td>no'</script><!-- <td>no --><TABLE border=1>\
        <TR><TH rowspan=2 title='a>b'>R&amp;D<TH colspan=\"2\">S&auml;ge<br>2\
        <TR><TD x:num=\"1200.5\">1.201<TD>a < b &#x41;&nbsp;</TABLE>";
    assert_eq!(shown(markup(page).unwrap()), "[R&D,Säge 2,Säge 2 / R&D,1200.5,a < b A]");
}

#[test]
fn a_web_archive_has_a_page_for_each_sheet() {
    let archive = "MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary=\"=_b\"\r\n\r\n\
        --=_b\r\nContent-Type: text/html\r\n\r\n<x:ExcelWorksheet><x:Name>Routes</x:Name><frameset>\r\n\
        --=_b\r\nContent-Transfer-Encoding: quoted-printable\r\nContent-Type: text/html; charset=\"utf-8\"\r\n\r\n\
        <table><tr><td class=3Dx>S=C3=A4=\r\nge</table>\r\n\
        --=_b\r\nContent-Type: text/html\r\nContent-Transfer-Encoding: base64\r\n\r\nPHRhYmxlPjx0cj48dGQ+\r\nUGlu\r\n--=_b--";
    let read =
        archived_pages(archive.as_bytes(), |page, _| Ok(String::from_utf8_lossy(page).into_owned())).unwrap();
    assert_eq!(read.as_ref().unwrap()[0].sheet.as_deref(), Some("Routes"));
    assert_eq!(shown(read), "[Säge] [Pin]");
}

#[test]
fn a_workbook_that_unpacks_too_far_is_refused() {
    let repeated = r#"<table><table-row table:number-rows-repeated="1000000"><table-cell table:number-columns-repeated="1000"><p>x</p></table-cell></table-row></table>"#;
    for content in [&vec![b' '; 9 << 20], repeated.as_bytes()] {
        assert!(shown(workbook(&zipped("content.xml", content)).unwrap()).contains("too large"));
    }
}

#[test]
fn a_web_page_is_read_as_a_browser_lays_it_out() {
    let pages = [
        ("<table><tr><td>A<td><table><tr><td>Saw</table><td>5</table>", "[A,Saw,5]"),
        ("<table><tr><td><table><tr><td>A<td>Saw<tr><td>B<td>Mill</table></table>", "[A,Saw / B,Mill]"),
        ("<table><tr><td>A<td>Saw</tr><td>B<td>Mill</tr></table>", "[A,Saw / B,Mill]"),
        ("<table><tr><td>A<td colspan=2 style='mso-ignore:colspan'>Let cool<td>5</table>", "[A,Let cool,,5]"),
        ("<table><td sdval=1.5 sdnum='1033;0;[H]:MM'>36:00<td>&Zcaron;<comment>no</comment>", "[36:00:00,Ž]"),
    ];
    for (page, read) in pages {
        assert_eq!(shown(markup(page).unwrap()), read, "{page}");
    }
}

#[test]
fn a_cell_shows_neither_line_breaks_nor_what_a_merge_covers() {
    let read = xlsx(|book| {
        let sheet = book.add_worksheet();
        sheet.merge_range(0, 0, 1, 0, "Big \r\nsaw", &Format::new())?.write(1, 0, "stale")?;
        sheet.write_with_format(1, 1, 47908.5, &Format::new().set_num_format("h:mm"))?;
        Ok(())
    });
    assert_eq!(read.as_ref().unwrap()[0].row(1).first().value, "Big\nsaw");
    assert_eq!(shown(read), "[Big saw / Big saw,2031-03-01 12:00:00]");
}

#[test]
fn a_span_of_time_in_xml_of_2003_may_pass_a_day() {
    let content = r#"<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">
        <Style ss:ID="t"><NumberFormat ss:Format="[h]:mm:ss"/></Style><Worksheet><Row>
        <Cell ss:StyleID="t"><Data ss:Type="Number">1.25</Data></Cell>
        <Cell ss:StyleID="t"><Data ss:Type="DateTime">1900-01-01T06:00:00.000</Data></Cell></Row></Worksheet></Workbook>"#;
    assert_eq!(shown(markup(content).unwrap()), "[30:00:00,30:00:00]");
}

#[test]
fn an_event_log_has_a_row_for_each_event() {
    let log = r#"<log xes.version="1.0"><global><string key="a" value="default"/></global><trace>
        <event><string key="a" value="Cut"><string key="note" value="no"/></string></event>
        <event><int key="b" value="5"/></event><string key="a" value="W1"/></trace></log>"#;
    assert_eq!(shown(markup(log).unwrap()), "[a,b,case:a / Cut,,W1 / ,5,W1]");
}

//! Web archives: a mail message whose parts are pages, one for each sheet.

use mail_parser::{
    MessageParser, MessagePart, MimeHeaders,
    decoders::{base64::base64_decode, quoted_printable::quoted_printable_decode},
};

use super::{Allowance, Grid, damaged, html};
use crate::error::{Result, refuse};

/// The sheets of a web archive, or `None` if these bytes are none. `decode` is given each page and the
/// encoding that it declares.
pub(in crate::files) fn archived_pages(
    bytes: &[u8],
    decode: impl Fn(&[u8], Option<&str>) -> Result<String>,
) -> Option<Result<Vec<Grid>>> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    let top = bytes[..bytes.len().min(4096)].split(|&byte| byte == b'\n');
    let mut headers = top.take_while(|line| !line.trim_ascii().is_empty());
    headers.any(|line| line.to_ascii_lowercase().starts_with(b"mime-version:")).then(|| read(bytes, decode))
}

fn read(bytes: &[u8], decode: impl Fn(&[u8], Option<&str>) -> Result<String>) -> Result<Vec<Grid>> {
    let message = MessageParser::default().parse(bytes).ok_or_else(|| damaged("it is no web archive"))?;
    let allowance = &mut Allowance::default();
    let (mut grids, mut sheets) = (Vec::new(), Vec::new());
    for part in message.parts.iter().filter(|part| part.is_content_type("text", "html")) {
        let page =
            decode(&body(part, bytes)?, part.content_type().and_then(|kind| kind.attribute("charset")))?;
        // Excel's first page lists the sheets, and has only frames to show.
        sheets.extend(page.split("<x:ExcelWorksheet>").skip(1).map(listed_sheet));
        let is_tabs = part.content_location().is_some_and(|location| location.contains("tabstrip"));
        if ["<td", "<TD"].iter().any(|tag| page.contains(tag)) && !page.contains("<frameset") && !is_tabs {
            let grid = html::read(&page, allowance)?;
            let name = || Grid::sheet(&format!("Page {}", grids.len() + 1));
            let Grid { sheet, origin, hidden, .. } =
                sheets.get_mut(grids.len()).map_or_else(name, std::mem::take);
            grids.push(Grid { sheet, origin, hidden, ..grid });
        }
    }
    if grids.is_empty() {
        refuse!("this web archive has no table; export the report as xlsx or CSV");
    }
    Ok(grids)
}

/// As bytes, since the parser's own text trusts a declared encoding that is often wrong.
fn body(part: &MessagePart, message: &[u8]) -> Result<Vec<u8>> {
    // A last part may lack the boundary that ends it, and the parser then forgets its encoding.
    let end = if part.is_encoding_problem { message.len() } else { part.offset_end as usize };
    let raw = message.get(part.offset_body as usize..end).unwrap_or_default();
    let decoded = match part.content_transfer_encoding().map(str::to_lowercase).as_deref() {
        Some("quoted-printable") => quoted_printable_decode(raw),
        Some("base64") => base64_decode(raw),
        _ => Some(raw.to_vec()),
    };
    let is_whole = |page: &Vec<u8>| {
        !part.is_encoding_problem || page.windows(7).any(|tag| tag.eq_ignore_ascii_case(b"</table"))
    };
    decoded.filter(is_whole).ok_or_else(|| damaged("a page is garbled or cut short"))
}

fn listed_sheet(listing: &str) -> Grid {
    let name = listing.split_once("<x:Name>").and_then(|(_, rest)| rest.split('<').next());
    let hidden = listing.contains("Hidden</x:Visible>");
    Grid { hidden, ..Grid::sheet(name.unwrap_or_default()) }
}

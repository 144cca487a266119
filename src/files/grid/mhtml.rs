//! Web archives: a mail message whose parts are pages, one for each sheet.

use base64::{Engine, engine::general_purpose::STANDARD};
use itertools::Itertools;

use super::{Allowance, Grid, damaged, html};
use crate::error::{Result, refuse};

/// The sheets of a web archive, or `None` if these bytes are none. `decode` is given each page and the
/// encoding that it declares.
pub(in crate::files) fn archived_pages(
    bytes: &[u8],
    decode: impl Fn(&[u8], Option<&str>) -> Result<String>,
) -> Option<Result<Vec<Grid>>> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    let (headers, _) = split_headers(&bytes[..bytes.len().min(4096)]);
    let is_message = headers.lines().any(|line| line.to_ascii_lowercase().starts_with("mime-version:"));
    is_message.then(|| read(bytes, &headers, decode))
}

fn read(
    bytes: &[u8],
    headers: &str,
    decode: impl Fn(&[u8], Option<&str>) -> Result<String>,
) -> Result<Vec<Grid>> {
    let mut starts = vec![0];
    if let Some(boundary) = parameter(headers, "boundary=").map(|boundary| format!("--{boundary}")) {
        let mut at = 0;
        for line in lines(bytes) {
            starts.extend(line.starts_with(boundary.as_bytes()).then_some(at));
            at += line.len();
        }
    }
    let allowance = &mut Allowance::default();
    let (mut grids, mut sheets) = (Vec::new(), Vec::new());
    for (start, end) in starts.into_iter().chain([bytes.len()]).tuple_windows() {
        let (headers, body) = split_headers(&bytes[start..end]);
        let says = |word: &str| headers.to_ascii_lowercase().contains(word);
        if !says("content-type: text/html") {
            continue;
        }
        let body = if says("quoted-printable") {
            unquoted(body)
        } else if says("base64") {
            let packed = body.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect_vec();
            STANDARD.decode(packed).map_err(damaged)?
        } else {
            body.to_vec()
        };
        let page = decode(&body, parameter(&headers, "charset="))?;
        // Excel's first page lists the sheets, and has only frames to show.
        sheets.extend(page.split("<x:ExcelWorksheet>").skip(1).map(listed_sheet));
        if ["<td", "<TD"].iter().any(|tag| page.contains(tag))
            && !page.contains("<frameset")
            && !says("tabstrip")
        {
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

fn listed_sheet(listing: &str) -> Grid {
    let name = listing.split_once("<x:Name>").and_then(|(_, rest)| rest.split('<').next());
    let hidden = listing.contains("Hidden</x:Visible>");
    Grid { hidden, ..Grid::sheet(name.unwrap_or_default()) }
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

/// What stands before the first blank line, and the rest.
fn split_headers(part: &[u8]) -> (String, &[u8]) {
    let length = lines(part).take_while(|line| !line.trim_ascii().is_empty()).map(<[u8]>::len).sum();
    (String::from_utf8_lossy(&part[..length]).into_owned(), &part[length..])
}

fn parameter<'a>(headers: &'a str, name: &str) -> Option<&'a str> {
    let value = &headers[headers.to_ascii_lowercase().find(name)? + name.len()..];
    value.trim_start_matches('"').split(['"', ';', '\r', '\n']).next()
}

/// Resolves `=3D`, and joins lines that end in `=`.
fn unquoted(mut rest: &[u8]) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
    let mut plain = Vec::with_capacity(rest.len());
    loop {
        rest = match rest {
            [] => return plain,
            [b'=', b'\r', b'\n', after @ ..] | [b'=', b'\n', after @ ..] => after,
            [b'=', high, low, after @ ..] if let (Some(high), Some(low)) = (digit(high), digit(low)) => {
                plain.push(high << 4 | low);
                after
            }
            [byte, after @ ..] => {
                plain.push(*byte);
                after
            }
        };
    }
}

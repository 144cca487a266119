//! From bytes in any common encoding to text with plain line ends.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Result, bad_input, refuse};

/// The text and the name of its encoding. A byte-order mark outranks the `named` encoding.
pub(crate) fn decode(bytes: &[u8], named: Option<&str>) -> Result<(String, &'static str)> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        refuse!("UTF-32 is not supported; save the file as UTF-8");
    }
    let (encoding, mark) = match (Encoding::for_bom(bytes), named.map(encoding_named).transpose()?) {
        (Some(marked), _) => marked,
        (None, named) => (named.unwrap_or_else(|| guess(bytes)), 0),
    };
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let name = if encoding == EUC_KR { "CP949" } else { encoding.name() };
    // DOS ended files with Ctrl-Z, and a file that was saved twice can have two marks.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\x1a', '\0']);
    if text.contains('\0') {
        refuse!("this is not a text file or a workbook; save it as CSV or xlsx");
    }
    let text =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() };
    if damaged {
        let line = text.lines().position(|line| line.contains('\u{fffd}')).unwrap_or(0) + 1;
        refuse!(
            "line {line} is not valid {name}; save the file as UTF-8, or name its encoding with --encoding"
        );
    }
    Ok((text, name))
}

fn encoding_named(name: &str) -> Result<&'static Encoding> {
    let label = match name.to_lowercase().as_str() {
        "cp949" | "ms949" | "uhc" => "euc-kr".to_owned(),
        "cp932" => "shift_jis".to_owned(),
        "cp936" => "gbk".to_owned(),
        "cp950" => "big5".to_owned(),
        "latin-1" | "ansi" => "windows-1252".to_owned(),
        "utf16" => "utf-16".to_owned(),
        other => other.to_owned(),
    };
    let known = Encoding::for_label_no_replacement(label.as_bytes());
    known.ok_or_else(|| bad_input!("there is no encoding \"{name}\"; try utf-8, utf-16, cp1252 or cp949"))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(0).max(zeros(1)) > start.len() / 16 {
        return if zeros(1) > zeros(0) { UTF_16LE } else { UTF_16BE };
    }
    // UTF-8 with a little damage is still UTF-8: read as a code page, every name would be garbled.
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().len() - chunk.valid().chars().count();
        broken += chunk.invalid().len();
    }
    if sound >= 2 * broken {
        return UTF_8;
    }
    // A few short names are too little for the statistics below, but these two patterns are plain.
    let runs = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    let is_syllable = |pair: &[u8]| matches!(pair, [0xb0..=0xc8, 0xa1..=0xfe]);
    if runs().all(|run| run.chunks(2).all(is_syllable)) {
        return EUC_KR;
    }
    let is_western = |run: &[u8]| {
        run.len() <= 3
            && WINDOWS_1252.decode(run).0.chars().all(|c| "äöüÄÖÜßéèêàâçñíóúáåøæØÅÉ°µ€–²".contains(c))
    };
    if runs().all(is_western) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let telling = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    for line in telling.take(2000) {
        detector.feed(line, false);
    }
    detector.guess(None, Utf8Detection::Deny)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn legacy_code_pages_are_told_apart_on_little_text() {
        let texts = [
            (EUC_KR, "P1,선반"),
            (WINDOWS_1252, "P1;Säge"),
            (WINDOWS_1252, "Größe"),
            (encoding_rs::WINDOWS_1251, "Вал;Токарный станок"),
        ];
        for (encoding, text) in texts {
            assert_eq!(decode(&encoding.encode(text).0, None).unwrap().0, text);
        }
    }

    #[test]
    fn utf16_needs_no_mark() {
        let bytes: Vec<u8> = "a\tä\r\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(decode(&bytes, None).unwrap(), ("a\tä\n".to_owned(), "UTF-16BE"));
    }

    #[test]
    fn damaged_utf8_is_refused_at_its_line() {
        let message =
            decode(&["Säge\nFräse\nS".as_bytes(), b"\xe4ge"].concat(), None).unwrap_err().to_string();
        assert!(message.starts_with("line 3 is not valid UTF-8"), "{message}");
    }
}

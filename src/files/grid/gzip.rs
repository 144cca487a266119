//! A file that was packed with gzip, as event logs mostly are.

use std::io::Read;

use flate2::read::MultiGzDecoder;

use crate::error::{Result, bad_input, refuse};

/// As for a file that is not packed.
const MOST_UNPACKED: u64 = 256 << 20;

/// `None` if these bytes are not packed.
pub(in crate::files) fn gunzipped(bytes: &[u8]) -> Option<Result<Vec<u8>>> {
    bytes.starts_with(&[0x1f, 0x8b, 8]).then(|| unpacked(bytes, MOST_UNPACKED))
}

fn unpacked(bytes: &[u8], most: u64) -> Result<Vec<u8>> {
    let mut content = Vec::new();
    let read = MultiGzDecoder::new(bytes).take(most + 1).read_to_end(&mut content);
    if read.map_err(|cause| bad_input!("cannot unpack it ({cause}); fetch or pack it again"))? as u64 > most {
        refuse!("the file is too large: it unpacks past the limit of {} MB", most >> 20);
    }
    Ok(content)
}

#[cfg(test)]
mod tests {
    use flate2::{Compression, read::GzEncoder};

    use super::*;
    use crate::files::{Source, import::ImportOptions};

    const LOG: &str = r#"<log xes.version="1.0"><trace><string key="concept:name" value="W1"/>
        <event><string key="concept:name" value="Saw"/><date key="time:timestamp" value="2031-05-02T08:00:00"/></event>
        <event><string key="concept:name" value="Mill"/><date key="time:timestamp" value="2031-05-02T09:00:00"/></event>
        </trace><trace><string key="concept:name" value="W2"/>
        <event><string key="concept:name" value="Mill"/><date key="time:timestamp" value="2031-05-03T08:00:00"/></event>
        <event><string key="concept:name" value="Saw"/><date key="time:timestamp" value="2031-05-03T09:00:00"/></event>
        </trace></log>"#;

    fn packed() -> Vec<u8> {
        let mut bytes = Vec::new();
        GzEncoder::new(LOG.as_bytes(), Compression::fast()).read_to_end(&mut bytes).unwrap();
        bytes
    }

    #[test]
    fn a_packed_log_is_the_same_plant() {
        let options = ImportOptions::default();
        let open = |name: &str, bytes: &[u8]| {
            Source::from_bytes(name, bytes, &options).unwrap().open(&options).unwrap().project.plant
        };
        assert_eq!(open("t.xes.gz", &packed()), open("t.xes", LOG.as_bytes()));
    }

    #[test]
    fn one_that_is_cut_short_or_too_large_is_refused() {
        let bytes = packed();
        assert!(unpacked(&bytes[..bytes.len() - 9], 1000).unwrap_err().to_string().contains("cannot unpack"));
        assert!(unpacked(&bytes, 100).unwrap_err().to_string().contains("too large"));
    }
}

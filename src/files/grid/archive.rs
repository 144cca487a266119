//! The parts of a zipped workbook, unpacked within a bound.

use std::io::{BufRead, BufReader, Cursor, Read};

use zip::ZipArchive;

use super::damaged;
use crate::error::{Result, refuse};

const MOST_UNPACKED: u64 = 400 << 20;
/// Real sheets shrink 10 to 50 times.
const MOST_RATIO: u64 = 250;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// In lower case and with forward slashes, as writers differ in both.
    names: Vec<String>,
    left: u64,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let plain = |name: &[u8]| String::from_utf8_lossy(name).to_lowercase().replace('\\', "/");
        Ok(Self { names: zip.file_names_raw().map(plain).collect(), zip, left: MOST_UNPACKED })
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.contains(&name.to_lowercase())
    }

    /// The first part whose name ends like this.
    pub fn find(&self, end: &str) -> Option<String> {
        self.names.iter().find(|name| name.ends_with(end)).cloned()
    }

    pub fn read<T>(&mut self, name: &str, read: impl FnOnce(&mut dyn BufRead) -> Result<T>) -> Result<T> {
        let wanted = name.to_lowercase();
        let index = self.names.iter().position(|known| *known == wanted);
        let index = index.ok_or_else(|| damaged(format!("it has no {name}")))?;
        let part = self.zip.by_index(index).map_err(damaged)?;
        let most = self.left.min(part.compressed_size().saturating_mul(MOST_RATIO).max(8 << 20));
        // The stated size is quick to check, but only unpacking shows whether it is true.
        let allowed = if part.size() > most { 0 } else { most + 1 };
        let mut content = BufReader::with_capacity(1 << 16, part.take(allowed));
        let outcome = read(&mut content);
        let Some(unused) = content.get_ref().limit().checked_sub(1) else {
            refuse!(
                "the workbook is too large: {name} unpacks past the limit of {} MB; save the table as CSV",
                most >> 20
            );
        };
        self.left -= most - unused;
        outcome
    }
}

//! Readers and writers. A file's kind is told by its content; an output's by its extension.

mod decode;
mod export;
mod formula;
mod grid;
mod import;
mod job_shop;
mod literature;
mod plant_sheets;
mod project_file;
mod report;
mod source;
mod store;
#[cfg(test)]
mod tests;

pub(crate) use decode::{COMMON_ENCODINGS, decode};
pub(crate) use export::{Export, Format};
pub(crate) use formula::spreadsheet_text;
pub(crate) use import::{Answer, Certainty, ImportOptions, Preview, Question, Role};
pub(crate) use project_file::{parse_toml, write as project_text};
pub(crate) use report::{Report, Sheet, Value};
pub(crate) use source::{Attempt, Opened, Source, open};
pub(crate) use store::{read_bytes, same_file, spare_inputs, write_atomically};

//! Readers and writers. A file's kind is told by its content; an output's by its extension.

mod decode;
mod export;
mod formula;
mod grid;
mod import;
mod job_shop;
mod literature;
mod project_file;
mod report;
mod store;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub(crate) use decode::decode;
pub(crate) use export::{Export, Format};
pub(crate) use formula::spreadsheet_text;
pub(crate) use import::{ImportOptions, Preview, Role};
pub(crate) use project_file::{parse_toml, write as project_text};
pub(crate) use report::{Report, Sheet, Value};
pub(crate) use store::{read_bytes, same_file, spare_inputs, write_atomically};

use self::{decode::Decoded, grid::Grid};
use crate::{
    error::{Result, refuse},
    model::Plant,
    project::Project,
    samples::{SAMPLES, Sample},
    text,
};

/// A project, and what was understood on the way to it.
#[derive(Debug, Clone)]
pub(crate) struct Opened {
    pub project: Project,
    pub notes: Vec<String>,
}

/// A file that has been read but not yet understood, so that a table can be tried with other options.
#[derive(Debug)]
pub(crate) struct Source {
    /// What messages call it.
    pub name: String,
    /// The file and a hash of its bytes; `None` for a sample or standard input.
    pub file: Option<(PathBuf, String)>,
    content: Content,
}

#[derive(Debug)]
enum Content {
    Project(String),
    /// A research file, and what to say about it.
    Instance(Plant, Option<String>),
    Grids(Vec<Grid>),
}

impl Content {
    /// Matrices and job shops both start with two numbers, so the one that makes sense is it.
    fn instance(name: &str, text: &str) -> Option<Result<Self>> {
        let is_flexible = name.to_lowercase().ends_with(".fjs");
        let matrix = (literature::looks_like(text) && !is_flexible).then(|| literature::read(text));
        let job_shop = matrix.as_ref().is_none_or(Result::is_err).then(|| job_shop::read(text, is_flexible));
        let described = |(plant, format): (Plant, &str)| {
            let (machines, parts) = (plant.machines.len(), plant.parts.len());
            let counts = format!("{}, {}", text::count(machines, "machine"), text::count(parts, "part"));
            Self::Instance(plant, Some(format!("read as {format}, its times as minutes: {counts}")))
        };
        let job_shop = job_shop.flatten().map(|read| read.map(described));
        job_shop.or(matrix.map(|read| read.map(|plant| Self::Instance(plant, None))))
    }
}

pub(crate) fn open(path: &Path, options: &ImportOptions) -> Result<Opened> {
    Source::load(path, options)?.open(options)
}

impl Source {
    /// Reads a file, standard input for `-`, or a sample if no file has that name.
    pub fn load(path: &Path, options: &ImportOptions) -> Result<Self> {
        let name = path.display().to_string();
        if name == "-" {
            return Self::from_bytes("standard input", &read_bytes(path)?, options);
        }
        if !path.is_file() {
            if let Some(sample) = Sample::named(&name) {
                return Ok(Self::sample(sample));
            }
            if path.try_exists().is_ok_and(|exists| !exists) && !name.contains(['.', '/', '\\']) {
                refuse!(
                    "{}",
                    text::unknown("file or sample", &name, SAMPLES.iter().map(|sample| sample.name))
                );
            }
        }
        let bytes = read_bytes(path)?;
        let file = std::path::absolute(path).ok().map(|path| (path, text::fingerprint(&bytes)));
        Ok(Self { file, ..Self::from_bytes(&name, &bytes, options)? })
    }

    pub fn sample(sample: &Sample) -> Self {
        Self { name: sample.name.to_owned(), file: None, content: Content::Project(sample.text.to_owned()) }
    }

    pub fn from_bytes(name: &str, bytes: &[u8], options: &ImportOptions) -> Result<Self> {
        let content = || {
            if let Some(grids) = grid::workbook(bytes) {
                return grids.map(Content::Grids);
            }
            let named = options.encoding.as_deref();
            let page = |page: &[u8], declared: Option<&str>| {
                decode(page, named.or(declared)).or_else(|_| decode(page, named)).map(|(text, _)| text)
            };
            if let Some(grids) = grid::archived_pages(bytes, page) {
                return grids.map(Content::Grids);
            }
            let Decoded { text, encoding, doubt } = Decoded::of(bytes, named)?;
            if let Some(doubt) = doubt {
                refuse!("{}; name it with --encoding, such as {}", doubt.reason, doubt.candidates.join(", "));
            }
            if let Some(grids) = grid::markup(&text) {
                return grids.map(Content::Grids);
            }
            if text.trim().is_empty() {
                refuse!("the file is empty");
            }
            Ok(if name.to_lowercase().ends_with(".toml") || project_file::looks_like(&text) {
                Content::Project(text.replace("\r\n", "\n"))
            } else if let Some(instance) = Content::instance(name, &text) {
                instance?
            } else {
                Content::Grids(vec![grid::delimited(&text, encoding, import::known_headers)?])
            })
        };
        Ok(Self { name: name.to_owned(), file: None, content: content().map_err(|error| error.at(name))? })
    }

    /// Whether saving a project over this file keeps its kind.
    pub fn is_project(&self) -> bool {
        matches!(self.content, Content::Project(_))
    }

    /// The first rows of a table and how its columns are taken; `None` for other files.
    pub fn preview(&self, options: &ImportOptions) -> Option<Preview> {
        let Content::Grids(grids) = &self.content else { return None };
        Some(import::preview(grids, options))
    }

    pub fn open(&self, options: &ImportOptions) -> Result<Opened> {
        let mut opened = self.understand(options).map_err(|error| error.at(&self.name))?;
        import::add_side_files(&mut opened, options)?;
        if let Some(path) = &options.sol {
            let cells = decode(&read_bytes(path)?, None)
                .and_then(|(text, _)| literature::read_sol(&text, &opened.project.plant));
            opened.project.cells = Some(cells.map_err(|error| error.at(path.display()))?);
        }
        opened.notes.extend(opened.project.plant.case_warnings());
        Ok(opened)
    }

    fn understand(&self, options: &ImportOptions) -> Result<Opened> {
        if let Some(flag) = options.table_flag().filter(|_| !matches!(self.content, Content::Grids(_))) {
            refuse!("{flag} is for spreadsheets, and this is none");
        }
        let mut opened = match &self.content {
            Content::Project(text) => project_file::read(text)?,
            Content::Instance(plant, note) => {
                Opened { project: Project::of(plant.clone()), notes: note.iter().cloned().collect() }
            }
            Content::Grids(grids) => import::read(grids, options)?,
        };
        if opened.project.plant.name.is_empty() {
            let stem = Path::new(&self.name).file_stem().unwrap_or_default();
            opened.project.plant_mut().name = stem.to_string_lossy().into_owned();
        }
        Ok(opened)
    }
}

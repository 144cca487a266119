//! From a file's bytes to a project, whatever its kind.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::{
    decode::{Decoded, decode},
    grid::{self, Grid},
    import::{self, Answer, Asking, Findings, ImportOptions, Preview, Question, Side},
    job_shop, literature, project_file, read_bytes,
};
use crate::{
    error::{Error, Result, refuse},
    model::Plant,
    project::{Project, StoredAnswers},
    samples::{SAMPLES, Sample},
    text,
};

/// A project, and what was understood on the way to it.
#[derive(Debug, Clone)]
pub(crate) struct Opened {
    pub project: Project,
    pub notes: Vec<String>,
}

/// One try at a file, with its doubts not yet put in words.
#[derive(Debug)]
pub(crate) struct Attempt {
    /// Empty unless the file is a table.
    pub preview: Preview,
    pub outcome: Asking<(Project, Findings)>,
}

impl Attempt {
    /// Stands in until the first is made.
    pub fn pending() -> Self {
        Self { preview: Preview::default(), outcome: Err(Question::new("", [])) }
    }

    fn with_flags(self) -> Asking<Opened> {
        self.outcome.map(|(project, findings)| Opened { project, notes: findings.with_flags() })
    }

    pub fn in_words(&self) -> Result<Opened> {
        match &self.outcome {
            Ok((project, findings)) => {
                Ok(Opened { project: project.clone(), notes: findings.clone().in_words() })
            }
            Err(question) => refuse!("{}", question.text),
        }
    }
}

/// A file that has been read but not yet understood, so that a table can be tried with other options.
#[derive(Debug)]
pub(crate) struct Source {
    /// What messages call it.
    pub name: String,
    /// The file and a hash of its bytes; `None` for a sample or standard input.
    pub file: Option<(PathBuf, String)>,
    content: Content,
    /// It is not UTF-8, so an encoding that was stored with a project may apply.
    may_have_code_page: bool,
}

#[derive(Debug)]
enum Content {
    /// With the doubt about its encoding, as are grids.
    Project(String, Option<Question>),
    /// A research file, and the name of its format if that needs saying.
    Instance(Plant, Option<&'static str>),

    Grids(Vec<Grid>, Option<Question>),
}

impl Project {
    /// Opens a project, a spreadsheet, a matrix in the literature's format, or a built-in sample by name.
    ///
    /// # Errors
    /// [`Error::Input`] if it cannot be read, is malformed or is ambiguous.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(open(path.as_ref(), &ImportOptions::default())?.project)
    }
}

pub(crate) fn open(path: &Path, options: &ImportOptions) -> Asking<Opened> {
    Source::load(path, options)?.attempt(options).with_flags()
}

impl Content {
    fn of(name: &str, bytes: &[u8], encoding: Option<&str>) -> Result<Self> {
        let page = |page: &[u8], declared: Option<&str>| {
            decode(page, encoding.or(declared)).or_else(|_| decode(page, encoding)).map(|(text, _)| text)
        };
        if let Some(grids) = grid::workbook(bytes).or_else(|| grid::archived_pages(bytes, page)) {
            return Ok(Self::Grids(grids?, None));
        }
        // Beside a project, an encoding is meant for the tables that come with it.
        let is_toml = name.to_lowercase().ends_with(".toml");
        let named = encoding.filter(|_| !is_toml || str::from_utf8(bytes).is_err());
        let Decoded { text, encoding, doubt } = Decoded::of(bytes, named)?;
        let doubt = doubt.map(|doubt| {
            Question::new(
                doubt.reason,
                doubt.candidates.iter().map(|&name| Answer::Encoding(name.to_owned())),
            )
        });
        if text.trim().is_empty() {
            refuse!("the file is empty");
        }
        if is_toml || project_file::looks_like(&text) {
            let advised =
                |doubt: Question| Question::new(doubt.text + "; save the project as UTF-8", doubt.answers);
            return Ok(Self::Project(text.replace("\r\n", "\n"), doubt.map(advised)));
        }
        let Some(content) = Self::instance(name, &text) else {
            let delimited = || grid::delimited(&text, encoding, import::known_headers).map(|grid| vec![grid]);
            return Ok(Self::Grids(grid::markup(&text).unwrap_or_else(delimited)?, doubt));
        };
        doubt.filter(|_| text.contains('\u{fffd}')).map_or(content, |damage| Err(damage.into()))
    }

    /// Matrices and job shops both start with two numbers, so the one that makes sense is it.
    fn instance(name: &str, text: &str) -> Option<Result<Self>> {
        let is_flexible = name.to_lowercase().ends_with(".fjs");
        let matrix = (literature::looks_like(text) && !is_flexible).then(|| literature::read(text));
        let job_shop = matrix.as_ref().is_none_or(Result::is_err).then(|| job_shop::read(text, is_flexible));
        let job_shop =
            job_shop.flatten().map(|read| read.map(|(plant, format)| Self::Instance(plant, Some(format))));
        job_shop.or(matrix.map(|read| read.map(|plant| Self::Instance(plant, None))))
    }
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
        Self {
            name: sample.name.to_owned(),
            file: None,
            content: Content::Project(sample.text.to_owned(), None),
            may_have_code_page: false,
        }
    }

    pub fn from_bytes(name: &str, bytes: &[u8], options: &ImportOptions) -> Result<Self> {
        let unpacked = grid::gunzipped(bytes).transpose().map_err(|error| error.at(name))?;
        let bytes = unpacked.as_deref().unwrap_or(bytes);
        let content = Content::of(name.trim_end_matches(".gz"), bytes, options.encoding.as_deref())
            .map_err(|error| error.at(name))?;
        if unpacked.is_some() && matches!(content, Content::Project(..)) {
            refuse!("{name}: a project is saved unpacked, so unpack it first");
        }
        Ok(Self {
            name: name.to_owned(),
            file: None,
            content,
            may_have_code_page: str::from_utf8(bytes).is_err(),
        })
    }

    /// Whether saving a project over this file keeps its kind.
    pub fn is_project(&self) -> bool {
        matches!(self.content, Content::Project(..))
    }

    pub fn is_table(&self) -> bool {
        matches!(self.content, Content::Grids(..))
    }

    /// Whether an attempt would hold up a screen.
    pub fn is_long(&self) -> bool {
        matches!(&self.content, Content::Grids(grids, _) if grids.iter().map(Grid::height).sum::<usize>() > 10_000)
    }

    /// The same file, read again in the encoding that the options name.
    pub fn reloaded(&self, options: &ImportOptions) -> Result<Self> {
        Self::load(Path::new(&self.name), options)
    }

    /// With the given options over the answers that a project has stored about this report, and in their encoding.
    pub fn recalling(self, project: &Project, given: &ImportOptions) -> (Self, ImportOptions) {
        let given = given.in_turn();
        for stored in &project.imports {
            let is_open = self.may_have_code_page && self.file.is_some() && given.encoding.is_none();
            let encoded = ImportOptions {
                encoding: stored.encoding().filter(|_| is_open).or(given.encoding.clone()),
                ..given.clone()
            };
            let reloaded = (encoded != given).then(|| self.reloaded(&encoded).ok()).flatten();
            if let Content::Grids(grids, _) = &reloaded.as_ref().unwrap_or(&self).content
                && stored.is_for(grids)
            {
                let options = stored.under(&encoded, grids);
                return (reloaded.unwrap_or(self), options);
            }
        }
        (self, given)
    }

    /// As [`Self::open`], for the workbench, whose messages name no flag.
    pub fn open_in_words(&self, options: &ImportOptions) -> Result<Opened> {
        self.attempt(options).in_words()
    }

    /// Takes it as a table of machines or of demand for a project.
    pub fn laid_over(&self, project: &mut Project, side: Side, options: &ImportOptions) -> Asking<Findings> {
        let mut findings = Findings::default();
        let outcome = match &self.content {
            Content::Grids(_, Some(doubt)) => Err(doubt.clone()),
            Content::Grids(grids, None) => import::add_side(project, grids, side, options, &mut findings),
            _ => Err(Question::new("it is no table", [])),
        };
        outcome.map_err(|question| question.at(&self.name))?;
        project.store_answers([StoredAnswers::of(options, &findings)]);
        Ok(findings)
    }

    /// Doubts are worded for the command line.
    pub fn open(&self, options: &ImportOptions) -> Result<Opened> {
        Ok(self.attempt(options).with_flags()?)
    }

    pub fn attempt(&self, options: &ImportOptions) -> Attempt {
        let (options, mut findings) = (&options.in_turn(), Findings::default());
        let (preview, project) = self.understand(options, &mut findings);
        let outcome = project.map_err(|question| question.at(&self.name)).and_then(|mut project| {
            add_side_files(&mut project, options, &mut findings)?;
            import::check_named_columns(options, &findings).map_err(|question| question.at(&self.name))?;
            if project.plant.name.is_empty() {
                let stem = Path::new(self.name.trim_end_matches(".gz")).file_stem().unwrap_or_default();
                project.plant_mut().name = stem.to_string_lossy().into_owned();
            }
            self.add_totals(&project, &mut findings);
            findings.notes.extend(project.plant.case_warnings());
            Ok((project, findings))
        });
        Attempt { preview, outcome }
    }

    /// The first note says what an imported file was read as.
    fn add_totals(&self, project: &Project, findings: &mut Findings) {
        if matches!(self.content, Content::Grids(..) | Content::Instance(_, Some(_))) {
            findings.notes[0] += &format!(": {}", import::totals(&project.plant));
        }
    }

    fn understand(&self, options: &ImportOptions, findings: &mut Findings) -> (Preview, Asking<Project>) {
        let project = match (&self.content, options.table_flag()) {
            (Content::Grids(grids, doubt), _) => {
                let (preview, mut project) = import::read(grids, options, findings);
                project
                    .iter_mut()
                    .for_each(|project| project.store_answers([StoredAnswers::of(options, findings)]));
                return (preview, doubt.clone().map_or(project, Err));
            }
            (_, Some(flag)) => {
                Err(Question::new(format!("--{flag} is for spreadsheets, and this is none"), []))
            }
            (Content::Project(_, Some(doubt)), None) => Err(doubt.clone()),
            (Content::Project(text, None), None) => {
                project_file::read(text).map_err(Question::from).map(|opened| {
                    findings.notes = opened.notes;
                    opened.project
                })
            }
            (Content::Instance(plant, format), None) => {
                findings.notes.extend(format.map(|format| format!("read as {format}, its times as minutes")));
                Ok(Project::of(plant.clone()))
            }
        };
        (Preview::default(), project)
    }
}

fn add_side_files(project: &mut Project, options: &ImportOptions, findings: &mut Findings) -> Asking<()> {
    let given = ImportOptions { refresh: None, ..options.clone() };
    let load = |path: &Path, project: &Project, findings: &mut Findings| {
        let (source, options) = Source::load(path, &given)?.recalling(project, &given);
        let recalled = options.answers().filter(|answer| !given.answers().contains(answer));
        let recalled = recalled.map(|answer| answer.describe()).join("; ");
        if !recalled.is_empty() {
            findings.notes.push(format!("{}: as answered before: {recalled}", source.name));
        }
        Asking::Ok((source, options))
    };
    if let Some(path) = &options.refresh {
        let ((source, options), mut found) = (load(path, project, findings)?, Findings::default());
        let export =
            source.understand(&options, &mut found).1.map_err(|question| question.at(&source.name))?;
        source.add_totals(&export, &mut found);
        found.notes.extend(export.plant.case_warnings());
        findings.append(found.at(&source.name));
        findings.notes.extend(project.refresh(&export.plant).map_err(|error| error.at(&source.name))?);
        project.period = export.period;
        project.store_answers(export.imports);
    }
    for (path, side) in [(&options.machines, Side::Machines), (&options.demand, Side::Demand)] {
        if let Some(path) = path {
            let (source, options) = load(path, project, findings)?;
            findings.append(source.laid_over(project, side, &options)?);
        }
    }
    if let Some(path) = &options.sol {
        let cells = decode(&read_bytes(path)?, None)
            .and_then(|(text, _)| literature::read_sol(&text, &project.plant));
        project.cells = Some(cells.map_err(|error| error.at(path.display()))?);
    }
    Ok(())
}

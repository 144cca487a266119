//! The open project, its history, and the file it belongs to.

use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use crate::{
    error::Result,
    files::{self, Format, ImportOptions, Source},
    project::Project,
    text::{fingerprint, shell_word},
};

/// Where a project came from.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Origin {
    /// The project file that saving writes, and a hash of it as last read or written.
    pub file: Option<(PathBuf, String)>,
    /// The spreadsheet that it was imported from, which saving must never overwrite.
    pub imported: Option<PathBuf>,
    /// Tables of prices or demand, and stored cells, that were read with it.
    pub side_files: Vec<PathBuf>,
    /// How a command line would name it.
    pub source: String,
}

impl Origin {
    pub fn of(source: &Source, options: &ImportOptions) -> Self {
        Self {
            file: source.file.clone().filter(|_| source.is_project()),
            imported: source.file.clone().filter(|_| !source.is_project()).map(|file| file.0),
            side_files: options.side_files().filter_map(|file| std::path::absolute(file).ok()).collect(),
            source: options.spelled_out(&source.name),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| file.0.as_path()).or(self.imported.as_deref())
    }
}

/// Undo keeps this many steps, or fewer of a plant so large that they would fill the memory.
const MOST_STEPS: usize = 500;
const MOST_PARTS_KEPT: usize = 3_000_000;

pub(super) struct Document {
    project: Project,
    origin: Origin,
    /// As it was opened or last saved; `None` for recovered work.
    clean: Option<Project>,
    /// Each state with the change that led away from it.
    past: VecDeque<(Project, String)>,
    future: Vec<(Project, String)>,
}

impl Document {
    pub fn new(project: Project, origin: Origin) -> Self {
        Self { clean: Some(project.clone()), project, origin, past: VecDeque::new(), future: Vec::new() }
    }

    /// Work that was never saved.
    pub fn recovered(project: Project, origin: Origin) -> Self {
        Self { clean: None, ..Self::new(project, origin) }
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    pub fn clean(&self) -> Option<&Project> {
        self.clean.as_ref()
    }

    pub fn is_dirty(&self) -> bool {
        self.clean.as_ref() != Some(&self.project)
    }

    /// Makes a changed copy the project, as one undo step, unless it is no change.
    pub fn commit(&mut self, changed: Project, what: &str) {
        if changed == self.project {
            return;
        }
        self.past.push_back((std::mem::replace(&mut self.project, changed), what.to_owned()));
        self.future.clear();
        let most = (MOST_PARTS_KEPT / self.project.plant.parts.len().max(1)).min(MOST_STEPS);
        self.past.drain(..self.past.len().saturating_sub(most));
    }

    /// Returns the change undone.
    pub fn undo(&mut self) -> Option<String> {
        let (earlier, what) = self.past.pop_back()?;
        self.future.push((std::mem::replace(&mut self.project, earlier), what.clone()));
        Some(what)
    }

    pub fn redo(&mut self) -> Option<String> {
        let (later, what) = self.future.pop()?;
        self.past.push_back((std::mem::replace(&mut self.project, later), what.clone()));
        Some(what)
    }

    /// Refuses to write over a file that the project was read from. Only a project may replace itself.
    pub fn spare_inputs(&self, path: &Path) -> Result<()> {
        let Origin { file, imported, side_files, .. } = &self.origin;
        let project = file.iter().map(|file| &file.0).filter(|_| Format::of(path) != Ok(Format::Toml));
        files::spare_inputs(path, project.chain(imported).chain(side_files))
    }

    /// What would be lost by saving there.
    pub fn risk_of_saving(&self, path: &Path) -> Option<&'static str> {
        let on_disk = std::fs::read(path).ok()?;
        match self.origin.file.as_ref().filter(|file| files::same_file(&file.0, path)) {
            Some((_, known)) => {
                (*known != fingerprint(&on_disk)).then_some("has changed on disk since you opened it")
            }
            None => Some("exists already"),
        }
    }

    /// Writes `whole`, which is the project with the cells on show.
    pub fn save(&mut self, path: &Path, whole: &Project) -> Result<()> {
        let text = files::project_text(whole)?;
        files::write_atomically(path, text.as_bytes())?;
        self.origin.file = std::path::absolute(path).ok().map(|path| (path, fingerprint(text.as_bytes())));
        self.origin.source = shell_word(&path.to_string_lossy());
        self.clean = Some(self.project.clone());
        Ok(())
    }
}

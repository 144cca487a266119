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
    samples::Sample,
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

    pub fn sample(&self) -> Option<&'static Sample> {
        Sample::named(&self.source).filter(|_| self.path().is_none())
    }

    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| file.0.as_path()).or(self.imported.as_deref())
    }
}

/// Undo keeps this many steps, or fewer of a plant so large that they would fill the memory.
const MOST_STEPS: usize = 500;
const MOST_PARTS_KEPT: usize = 3_000_000;

/// What an undo step is called, and whether it only asked another question of the same plant.
#[derive(Debug, Clone)]
pub(super) struct Change {
    pub what: String,
    pub is_tuning: bool,
}

pub(super) struct Document {
    project: Project,
    origin: Origin,
    /// As it was opened or last saved; `None` for recovered work.
    clean: Option<Project>,
    /// As the workbench designed it unasked, which leaves nothing to save either.
    first_design: Option<Project>,
    /// Each state with the change that led away from it.
    past: VecDeque<(Project, Change)>,
    future: Vec<(Project, Change)>,
    /// The changes in force that are more than tuning.
    edits: usize,
}

impl Document {
    pub fn new(mut project: Project, origin: Origin) -> Self {
        // A machine is added before its operations are, and must not upset the cells meanwhile.
        project.without_idle = true;
        Self {
            clean: Some(project.clone()),
            project,
            origin,
            first_design: None,
            past: VecDeque::new(),
            future: Vec::new(),
            edits: 0,
        }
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

    /// The states that undo leads to, the latest first.
    pub fn earlier(&self) -> impl Iterator<Item = &Project> {
        self.past.iter().rev().map(|step| &step.0)
    }

    pub fn clean(&self) -> Option<&Project> {
        self.clean.as_ref()
    }

    /// A sample is there to be tuned, so only editing it leaves something to save.
    pub fn is_dirty(&self) -> bool {
        let is_only_tuned = self.edits == 0 && self.origin.sample().is_some();
        self.clean
            .as_ref()
            .is_none_or(|clean| !is_only_tuned && *clean != self.project && !self.is_first_design())
    }

    pub fn is_first_design(&self) -> bool {
        self.first_design.as_ref() == Some(&self.project)
    }

    /// Makes what follows from the last undo step a part of it.
    pub fn amend(&mut self, changed: Project) {
        if !self.is_dirty() {
            self.first_design = Some(changed.clone());
        }
        if self.past.is_empty() {
            self.commit(changed, Change { what: "the first design".to_owned(), is_tuning: true });
        } else {
            self.project = changed;
        }
    }

    /// Makes a changed copy the project, as one undo step, unless it is no change.
    pub fn commit(&mut self, mut changed: Project, change: Change) {
        changed.without_idle = true;
        if changed == self.project {
            return;
        }
        self.edits += usize::from(!change.is_tuning);
        self.past.push_back((std::mem::replace(&mut self.project, changed), change));
        self.future.clear();
        let most = (MOST_PARTS_KEPT / self.project.plant.parts.len().max(1)).min(MOST_STEPS);
        self.past.drain(..self.past.len().saturating_sub(most));
    }

    /// Returns the change undone.
    pub fn undo(&mut self) -> Option<String> {
        let (earlier, change) = self.past.pop_back()?;
        self.edits -= usize::from(!change.is_tuning);
        self.future.push((std::mem::replace(&mut self.project, earlier), change.clone()));
        Some(change.what)
    }

    pub fn redo(&mut self) -> Option<String> {
        let (later, change) = self.future.pop()?;
        self.edits += usize::from(!change.is_tuning);
        self.past.push_back((std::mem::replace(&mut self.project, later), change.clone()));
        Some(change.what)
    }

    /// Refuses to write over a file that the project was read from. Only a project may replace itself.
    pub fn spare_inputs(&self, path: &Path) -> Result<()> {
        let Origin { file, imported, side_files, .. } = &self.origin;
        let project = file.iter().map(|file| &file.0).filter(|_| Format::of(path) != Ok(Format::Toml));
        files::spare_inputs(path, project.chain(imported).chain(side_files))
    }

    pub fn spare(&mut self, input: PathBuf) {
        self.origin.side_files.push(input);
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
        (self.clean, self.first_design) = (Some(self.project.clone()), None);
        Ok(())
    }
}

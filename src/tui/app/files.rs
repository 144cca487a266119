//! The effects that write a file or put another project on the workspace.

use std::path::{Path, PathBuf};

use super::{App, Request};
use crate::{
    error::{Result, refuse},
    files::{self, Format, Opened},
    model::Objective,
    project::Project,
    tui::{
        action,
        document::{Document, Origin},
        effect::Next,
        opening, saving,
        storage::{self, Orphan, Work},
        tabs::{self, Tabs},
    },
};

impl App {
    /// Says what was opened.
    pub(super) fn greet(&mut self, notes: Vec<String>) {
        let origin = self.workspace.document().origin();
        if let (Some(folder), Some(path)) = (&self.state_folder, origin.path()) {
            storage::remember(folder, path);
        }
        let lesson = origin.sample().map(|sample| sample.lesson().to_owned());
        self.message = lesson.or((!notes.is_empty()).then(|| notes.join("; "))).map(Ok);
        self.notes = notes;
    }

    pub(super) fn abandon(&mut self, next: Next) -> Result<()> {
        match next {
            Next::Quit => {
                self.recovery.iter().for_each(|recovery| recovery.update(None));
                self.request = Some(Request::Quit);
                return Ok(());
            }
            Next::Project(opened, origin) => {
                let Opened { project, notes } = *opened;
                self.replace(Document::new, project, origin)?;
                self.greet(notes);
                self.perform(opening::first_screen(&self.workspace))?;
            }
            Next::Unsaved(orphan) => self.recover(orphan)?,
        }
        self.protect();
        Ok(())
    }

    fn replace(
        &mut self,
        document: fn(Project, Origin) -> Document,
        mut project: Project,
        origin: Origin,
    ) -> Result<()> {
        project.settings = project.settings.over(&self.config.run);
        self.workspace.replace(document(project, origin))?;
        (self.tabs, self.notes, self.draft) = (Tabs::default(), Vec::new(), None);
        if self.workspace.project().plant.operations() == 0 {
            self.tabs.go_to(tabs::ENTRY);
        }
        Ok(())
    }

    fn recover(&mut self, orphan: Orphan) -> Result<()> {
        self.replace(Document::recovered, orphan.project()?, orphan.origin.clone())?;
        if self.workspace.project().settings.objective == Some(Objective::Flow) {
            self.tabs.go_to(tabs::CELLS);
        }
        self.recovery.iter().for_each(|recovery| recovery.adopt(&orphan));
        self.message = Some(Ok(format!("Recovered; {} saves it", self.workspace.key(action::SAVE))));
        orphan.draft.into_iter().for_each(|draft| self.resume(*draft));
        Ok(())
    }

    /// Brings the recovery file up to date.
    pub(super) fn protect(&self) {
        let Some(recovery) = &self.recovery else { return };
        let document = self.workspace.document();
        let draft = self.typed().or_else(|| self.draft.clone());
        recovery.update((draft.is_some() || document.is_dirty()).then(|| Work {
            project: document.project().clone(),
            origin: document.origin().clone(),
            draft,
        }));
    }

    pub(super) fn save(&mut self, path: &Path) -> Result<()> {
        files::spare_inputs(path, &self.config.file)?;
        self.workspace.save(path)?;
        self.state_folder.as_ref().and_then(|folder| storage::remember(folder, path));
        self.protect();
        self.message = Some(Ok(format!("Saved {}", path.display())));
        Ok(())
    }

    pub(super) fn export(&mut self, path: PathBuf, format: Format) -> Result<()> {
        files::spare_inputs(&path, &self.config.file)?;
        if self.workspace.designing().is_busy() {
            refuse!("the cells are still being designed; try again in a moment");
        }
        let news = format!("Writing {}", path.display());
        let buys = self.tabs.open().plan(&self.workspace).is_some();
        // Other cells than those on show are reported only from the tab that shows them.
        let known = self.tabs.iter().find_map(|tab| tab.plan(&self.workspace));
        let plan = (known.filter(|plan| buys || !plan.planning.regroup).cloned(), buys);
        self.export = Some(saving::start_export(
            &self.workspace,
            plan,
            self.tabs.open().layout().cloned(),
            format,
            path,
        )?);
        self.message = Some(Ok(news));
        Ok(())
    }
}

//! The workbench's state, and how events change it.

use std::{path::PathBuf, time::Instant};

use super::{
    Event,
    bindings::Action,
    dialogs::{Dialog, Stay},
    document::{Document, Origin},
    jobs::{Buying, Grouping, Task, Waker},
    keymap::Keymap,
    storage::Recovery,
    tabs::{Tab, Tabs},
    theme::Theme,
};
use crate::{
    config::{self, Config},
    error::{Error, Result, refuse},
    model::Cells,
    project::Project,
};

/// What only the terminal can do.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Request {
    Quit,
    Abort,
    Suspend,
    Repaint,
    Copy(String),
}

pub(super) struct App {
    pub document: Document,
    pub grouping: Grouping,
    pub buying: Buying,
    pub tab: Tab,
    pub tabs: Tabs,
    pub dialog: Option<Box<dyn Dialog>>,
    /// News or trouble, shown until the next key.
    pub message: Option<Result<String>>,
    /// What was understood when the file was opened.
    pub notes: Vec<String>,
    pub request: Option<Request>,
    pub export: Option<Task<Result<String>>>,
    pub config: Config,
    pub keymap: Keymap,
    pub theme: Theme,
    pub state_folder: Option<PathBuf>,
    pub recovery: Option<Recovery>,
    pub waker: Waker,
}

impl App {
    pub fn new(
        project: Project,
        origin: Origin,
        config: Config,
        state_folder: Option<PathBuf>,
        waker: Waker,
    ) -> Result<Self> {
        Ok(Self {
            keymap: Keymap::new(&config.keys).map_err(|error| error.at("config.toml: [keys]"))?,
            theme: Theme::load(&config.theme, config::theme_folder().as_deref())?,
            grouping: Grouping::start(&project, &waker)?,
            document: Document::new(project, origin),
            buying: Buying::default(),
            tab: Tab::Tune,
            tabs: Tabs::default(),
            dialog: None,
            message: None,
            notes: Vec::new(),
            request: None,
            export: None,
            recovery: state_folder.as_deref().and_then(|folder| Recovery::start(folder).ok()),
            state_folder,
            config,
            waker,
        })
    }

    pub fn project(&self) -> &Project {
        &self.document.project
    }

    pub fn handle(&mut self, event: Event) -> Option<Request> {
        match (event, self.dialog.take()) {
            (Event::Key(key), None) => match self.keymap.action(key, self.tab) {
                Some(action) => {
                    let earlier = self.message.take();
                    self.attempt(|app| app.act(action, earlier));
                }
                None => self.tell(format!(
                    "{key} does nothing here; {} lists the keys",
                    self.keymap.key(Action::Help)
                )),
            },
            (Event::Key(key), Some(mut dialog)) => {
                self.message = None;
                if dialog.key(key, self) == Stay::Open {
                    self.dialog = Some(dialog);
                }
            }
            (Event::Paste(text), None) => self.attempt(|app| app.paste(&text)),
            (Event::Paste(text), Some(mut dialog)) => {
                dialog.paste(&text, self);
                self.dialog = Some(dialog);
            }
            (other, dialog) => {
                self.dialog = dialog;
                self.request = match other {
                    Event::Repaint => Some(Request::Repaint),
                    Event::Suspend => Some(Request::Suspend),
                    Event::End => Some(Request::Abort),
                    _ => None,
                };
            }
        }
        self.update();
        self.request.take()
    }

    /// Collects what tasks have found, and starts those that the open tab needs.
    pub fn update(&mut self) {
        self.grouping.collect();
        self.update_tab();
        self.dialog.as_mut().map(|dialog| dialog.collect());
        let unprotected = self.recovery.as_ref().and_then(Recovery::failure);
        let unprotected = unprotected
            .map(|error| Err(Error::System(format!("unsaved work has no recovery file: {error}"))));
        self.message = self.export.as_ref().and_then(Task::news).or(self.message.take()).or(unprotected);
    }

    pub fn next_tick(&self) -> Option<Instant> {
        self.grouping.replay.as_ref()?.due
    }

    /// Whether a task is at work on what the last key asked for.
    pub fn is_answering(&self) -> bool {
        self.grouping.is_running()
            || self.grouping.replay.as_ref().is_some_and(|replay| replay.is_busy())
            || self.tab_is_busy()
    }

    pub fn tell(&mut self, news: impl Into<String>) {
        self.message = Some(Ok(news.into()));
    }

    /// Shows the error, if there is one.
    pub fn attempt(&mut self, deed: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(error) = deed(self) {
            self.message = Some(Err(error));
        }
    }

    pub fn open_dialog(&mut self, dialog: impl Dialog + 'static) {
        self.dialog = Some(Box::new(dialog));
    }

    /// Changes the project as one undo step, or not at all.
    pub fn edit<T>(&mut self, what: &str, change: impl FnOnce(&mut Project) -> Result<T>) -> Result<T> {
        let mut changed = self.project().clone();
        let outcome = change(&mut changed)?;
        if changed.formed && !changed.plant.groups_like(&self.project().plant) {
            changed.replace_cells(None, false);
        }
        if changed.plant.cell_machines().next().is_none() {
            refuse!("at least one machine must stand in a cell");
        }
        changed.settings.recipe()?;
        changed.constraints.check()?;
        changed.planning.check()?;
        if self.document.commit(changed, what) {
            self.project_changed()?;
        }
        Ok(outcome)
    }

    /// An edit that cannot fail by itself.
    pub fn change(&mut self, what: &str, change: impl FnOnce(&mut Project)) -> Result<()> {
        self.edit(what, |project| {
            change(project);
            Ok(())
        })
    }

    /// Stores other cells. Those that no run would give back are kept as a snapshot.
    pub fn store_cells(&mut self, what: &str, cells: Cells) -> Result<()> {
        self.change(what, |project| _ = project.replace_cells(Some(cells), false))
    }

    /// An edit that asks for new cells. Stored ones are kept as a snapshot.
    pub fn retune(&mut self, what: &str, change: impl FnOnce(&mut Project) -> Result<()>) -> Result<()> {
        let kept = self.edit(what, |project| {
            let kept = project.replace_cells(None, false);
            change(project).map(|()| kept)
        })?;
        if let Some(name) = kept {
            self.tell(format!("Cells are formed anew; the stored ones are in Compare as \"{name}\""));
        }
        Ok(())
    }

    /// An edit of the cells on show, which stores them.
    pub fn edit_cells(&mut self, what: &str, change: impl FnOnce(&mut Cells)) -> Result<()> {
        let mut cells = self.grouping.shown().solution.cells.clone();
        change(&mut cells);
        self.change(what, |project| (project.cells, project.formed) = (Some(cells), false))
    }

    pub fn project_changed(&mut self) -> Result<()> {
        self.protect();
        self.grouping.follow(&self.document.project, &self.waker)
    }

    /// Brings the recovery file up to date.
    pub fn protect(&self) {
        if let Some(recovery) = &self.recovery {
            recovery.update(
                self.document.is_dirty().then(|| (self.project().clone(), self.document.origin.clone())),
            );
        }
    }
}

//! What every tab and dialog may read: the project, its grouping and the keys. Only the app changes it.

use std::{path::Path, sync::Arc};

use super::{
    action::Action,
    document::Document,
    jobs::{Cue, Designed, Designing, Extent, Grouping, Shown, Waker},
    keymap::Keymap,
};
use crate::{design::Size, error::Result, project::Project};

/// Keeps the grouping in step with the document.
pub(super) struct Workspace {
    document: Document,
    grouping: Grouping,
    designing: Designing,
    keymap: Keymap,
    waker: Waker,
}

impl Workspace {
    pub fn new(document: Document, keymap: Keymap, waker: Waker) -> Result<Self> {
        Ok(Self {
            grouping: Grouping::start(document.project(), &waker)?,
            designing: Designing::default(),
            document,
            keymap,
            waker,
        })
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn project(&self) -> &Project {
        self.document.project()
    }

    pub fn grouping(&self) -> &Grouping {
        &self.grouping
    }

    pub fn designing(&self) -> &Designing {
        &self.designing
    }

    /// The cells on show, measured and ready to draw.
    pub fn shown(&self) -> &Arc<Shown> {
        self.grouping.shown()
    }

    pub fn keymap(&self) -> &Keymap {
        &self.keymap
    }

    /// What to press for an action, for a message.
    pub fn key(&self, action: Action) -> String {
        self.keymap.key(action)
    }

    /// For starting a task.
    pub fn waker(&self) -> &Waker {
        &self.waker
    }

    pub fn replace(&mut self, document: Document) -> Result<()> {
        self.grouping = Grouping::start(document.project(), &self.waker)?;
        (self.document, self.designing) = (document, Designing::default());
        Ok(())
    }

    /// Commits, undoes or redoes a change.
    pub fn revise<T>(&mut self, change: impl FnOnce(&mut Document) -> T) -> Result<T> {
        let outcome = change(&mut self.document);
        self.grouping.follow(self.document.project(), &self.waker)?;
        Ok(outcome)
    }

    /// Writes the project with the cells on show.
    pub fn save(&mut self, path: &Path) -> Result<()> {
        let mut whole = self.project().clone();
        if let (None, Some(result)) = (&whole.cells, self.grouping.result()) {
            whole.replace_cells(Some(result.cells.clone()), true);
        }
        self.document.save(path, &whole)
    }

    /// `None` repeats the latest design.
    pub fn design(&mut self, extent: Option<Extent>) {
        match extent {
            Some(extent) => self.designing.start(self.document.project(), extent, &self.waker),
            None => self.designing.start_again(self.document.project(), &self.waker),
        }
    }

    pub fn stop_design(&mut self) {
        self.designing.cancel();
    }

    pub fn collect_design(&mut self) -> Result<Option<Designed>> {
        self.designing.follow(self.document.project(), &self.waker)?;
        self.designing.collect(self.document.project()).transpose()
    }

    pub fn remember(&mut self, design: Size) {
        self.grouping.remember(design);
    }

    pub fn replay(&mut self, cue: Cue) -> Result<()> {
        self.grouping.cue(cue, &self.waker)
    }

    pub fn collect(&mut self) {
        self.grouping.collect(self.document.project(), &self.waker);
    }
}

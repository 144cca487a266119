//! Starting, and putting another problem in the workbench.

use std::{path::PathBuf, rc::Rc};

use itertools::Itertools;

use super::{
    app::{App, Request},
    bindings::Action,
    dialogs::{Import, Prompt, Question},
    document::{Document, Origin},
    jobs::{Buying, Grouping, Waker},
    keys::Key,
    storage::{self, Orphan},
    tabs::{Tab, Tabs},
};
use crate::{
    config::Config,
    error::{Error, Result, refuse},
    files::{ImportOptions, Opened, Source},
    model::Plant,
    project::{Options, Project},
    samples::Sample,
};

impl App {
    pub fn start(
        source: Source,
        import: &ImportOptions,
        options: &Options,
        config: Config,
        state_folder: Option<PathBuf>,
        waker: Waker,
    ) -> Result<Self> {
        let Opened { mut project, notes } = source.open(import)?;
        options.apply(&mut project, &config.run)?;
        // Flags about forming cells ask for new ones.
        if *options != (Options { time_limit: options.time_limit, ..Options::default() }) {
            project.replace_cells(None, false);
        }
        project.problem(&project.settings.recipe()?).map_err(|error| error.at(&source.name))?;
        let mut app = Self::new(project, Origin::of(&source, import), config, state_folder, waker)?;
        app.greet(notes);
        app.offer_recovery();
        Ok(app)
    }

    /// Says what was opened.
    fn greet(&mut self, notes: Vec<String>) {
        let origin = &self.document.origin;
        if let (Some(folder), Some(path)) = (&self.state_folder, origin.path()) {
            storage::remember(folder, path);
        }
        let lesson = Sample::named(&origin.source)
            .filter(|_| origin.path().is_none())
            .map(|sample| sample.lesson().to_owned());
        self.message = lesson.or((!notes.is_empty()).then(|| notes.join("; "))).map(Ok);
        self.notes = notes;
    }

    fn offer_recovery(&mut self) {
        let Some(recovery) = &self.recovery else {
            self.message =
                Some(Err(Error::System("No folder can hold a recovery file, so save often".to_owned())));
            return;
        };
        let orphans = recovery.orphans();
        let is_this_file = |orphan: &Orphan| orphan.origin.path() == self.document.origin.path();
        let Some(orphan) =
            orphans.iter().min_by_key(|orphan| (orphan.is_open, !is_this_file(orphan))).cloned()
        else {
            return;
        };
        let open_key = self.keymap.key(Action::Open);
        if orphan.is_open {
            return self.tell(format!(
                "Another workbench has unsaved work on {}; {open_key} opens a copy",
                orphan.name
            ));
        }
        let place = orphan.origin.path().map(|path| format!(" ({})", path.display())).unwrap_or_default();
        let more = if orphans.len() > 1 {
            format!(" There is more; {open_key} lists it all.")
        } else {
            String::new()
        };
        let question = Question::new(
            "Unsaved work",
            format!("Changes to {}{place}, made {}, were never saved.{more}", orphan.name, orphan.age()),
        );
        let unwanted = orphan.clone();
        self.open_dialog(question.on(Key::Char('y'), "recover", move |app| app.recover(&orphan)).on(
            Key::Char('d'),
            "discard",
            move |app| {
                unwanted
                    .discard()
                    .map(|kept| app.tell(format!("Discarded; a copy stays for now in {}", kept.display())))
            },
        ));
    }

    pub fn recover(&mut self, orphan: &Orphan) -> Result<()> {
        self.replace(orphan.project()?, orphan.origin.clone())?;
        self.document.clean = None;
        self.recovery.iter().for_each(|recovery| recovery.adopt(orphan));
        self.protect();
        self.tell(format!("Recovered; {} saves it", self.keymap.key(Action::Save)));
        Ok(())
    }

    /// A table is previewed first.
    pub fn open_source(&mut self, source: Source) -> Result<()> {
        let options = ImportOptions::default();
        if source.preview(&options).is_some() {
            self.open_dialog(Import::new(source, options));
            return Ok(());
        }
        self.open_project(source.open(&options)?, Origin::of(&source, &options))
    }

    pub fn open_project(&mut self, opened: Opened, origin: Origin) -> Result<()> {
        self.unless_unsaved(move |app| {
            app.replace(opened.project.clone(), origin.clone())?;
            app.protect();
            app.greet(opened.notes.clone());
            app.tab = if app.project().plant.operations() == 0 { Tab::Matrix } else { Tab::Tune };
            Ok(())
        })
    }

    fn replace(&mut self, mut project: Project, origin: Origin) -> Result<()> {
        project.settings = project.settings.over(&self.config.run);
        self.grouping = Grouping::start(&project, &self.waker)?;
        self.document = Document::new(project, origin);
        self.buying = Buying::default();
        self.tabs = Tabs::default();
        self.notes = Vec::new();
        Ok(())
    }

    pub fn ask_new(&mut self) {
        self.open_dialog(Prompt::new(
            "New problem",
            "How many machines and parts? More can be added later.",
            "6 x 8",
            |app, typed| {
                let numbers = typed
                    .split([' ', 'x', 'X', ',', '*'])
                    .filter(|word| !word.is_empty())
                    .map(|word| word.parse().ok());
                let Some((Some(machines @ 1..), Some(parts @ 1..))) = numbers.collect_tuple() else {
                    refuse!("give two numbers, such as 6 x 8")
                };
                let project =
                    Project::of(Plant { name: "New plant".to_owned(), ..Plant::blank(machines, parts)? });
                app.open_project(Opened { project, notes: Vec::new() }, Origin::default())
            },
        ));
    }

    pub fn quit(&mut self) -> Result<()> {
        if self.export.as_ref().is_some_and(|export| export.is_busy()) {
            refuse!("a report is still being written; quit again in a moment");
        }
        self.unless_unsaved(|app| {
            app.recovery.iter().for_each(|recovery| recovery.update(None));
            app.request = Some(Request::Quit);
            Ok(())
        })
    }

    /// Does what leaves the project behind, after asking about unsaved work.
    pub fn unless_unsaved(&mut self, deed: impl Fn(&mut Self) -> Result<()> + 'static) -> Result<()> {
        if !self.document.is_dirty() {
            return deed(self);
        }
        let deed = Rc::new(deed);
        let after_saving = Rc::clone(&deed);
        let question = Question::new(
            "Unsaved changes",
            format!("Save the changes to {} first?", self.project().plant.name),
        );
        self.open_dialog(question.on(Key::Char('y'), "save", |app| app.save(false, after_saving)).on(
            Key::Char('n'),
            "discard them",
            move |app| deed(app),
        ));
        Ok(())
    }
}

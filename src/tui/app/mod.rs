//! The owner of the workbench's state: hands each event to a dialog or a tab, and does what that asks.

mod drafts;
mod files;
mod frame;

use std::{path::PathBuf, time::Instant};

use itertools::Itertools;

use super::{
    action::{self, Action},
    commands,
    dialogs::Browser,
    document::Document,
    effect::{Dialog, Effect, Next},
    event::Event,
    jobs::{Task, Waker},
    keymap::Keymap,
    keys::Key,
    opening::{self, First},
    saving,
    storage::{Draft, Recovery},
    tabs::{self, Tabs},
    theme::Theme,
    workspace::Workspace,
};
use crate::{
    config::{self, Config},
    error::{Error, Result, refuse},
    files::{ImportOptions, Opened, Source},
    model::Objective,
    project::Options,
};

/// What only the terminal can do.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Request {
    Quit,
    Abort,
    Suspend,
    Resume,
    Repaint,
    Copy(String),
}

pub(super) struct App {
    workspace: Workspace,
    tabs: Tabs,
    dialog: Option<Box<dyn Dialog>>,
    /// What the last key closed, if that was Esc.
    escaped: Option<Box<dyn Dialog>>,
    /// The last action, which is the one that opened the dialog.
    last_action: Option<Action>,
    /// Recovered text that waits for its prompt.
    draft: Option<Draft>,
    /// News or trouble, shown until the next key.
    message: Option<Result<String>>,
    /// What was understood when the file was opened.
    notes: Vec<String>,
    request: Option<Request>,
    export: Option<Task<Result<String>>>,
    config: Config,
    theme: Theme,
    state_folder: Option<PathBuf>,
    recovery: Option<Recovery>,
}

impl App {
    pub fn start(
        source: Source,
        import: &ImportOptions,
        options: &Options,
        config: Config,
        state_folder: Option<PathBuf>,
        waker: Waker,
    ) -> Result<Self> {
        let First { opened: Opened { project, notes }, mut origin, preview } =
            opening::first(source, import, options, &config, &waker)?;
        origin.source += &options.on_capacity().flags();
        let keymap =
            Keymap::new(&tabs::actions(), &config.keys).map_err(|error| error.at("config.toml: [keys]"))?;
        let mut app = Self {
            theme: Theme::load(&config.theme, config::theme_folder().as_deref())?,
            workspace: Workspace::new(Document::new(project, origin), keymap, waker)?,
            tabs: Tabs::default(),
            dialog: None,
            escaped: None,
            last_action: None,
            draft: None,
            message: None,
            notes: Vec::new(),
            request: None,
            export: None,
            recovery: state_folder.as_deref().and_then(|folder| Recovery::start(folder).ok()),
            state_folder,
            config,
        };
        app.greet(notes);
        if options.objective != Some(Objective::Efficacy) {
            app.perform(opening::first_screen(&app.workspace))?;
        }
        let recovery = opening::offer_recovery(&app.workspace, app.recovery.as_ref());
        app.attempt(opening::with_preview(preview, recovery));
        Ok(app)
    }

    pub fn handle(&mut self, event: Event) -> Option<Request> {
        if let Event::Key(_) = event {
            self.escaped = None;
        }
        match (event, self.dialog.take()) {
            (Event::Key(key), None) => {
                let effect = self.press(key);
                self.attempt(effect);
            }
            (Event::Key(key), Some(dialog)) => self.answer(dialog, key),
            (Event::FalseEsc, dialog) => {
                self.dialog = self.escaped.take().or(dialog);
                self.protect();
            }
            (Event::PasteStalled, dialog) => {
                self.dialog = dialog;
                self.tell("Waiting for the rest of the paste; Ctrl-C gives it up");
            }
            (Event::Paste(text), None) => {
                let effect = self.tabs.open_mut().paste(&text, &self.workspace);
                self.attempt(effect);
            }
            (Event::Paste(text), Some(mut dialog)) => {
                self.message = None;
                dialog.paste(&text, &self.workspace);
                self.dialog = Some(dialog);
                self.protect();
            }
            (other, dialog) => {
                self.dialog = dialog;
                self.request = match other {
                    Event::Repaint => Some(Request::Repaint),
                    Event::Suspend => Some(Request::Suspend),
                    Event::Continued => Some(Request::Resume),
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
        let designed = self.workspace.collect_design().transpose();
        designed.into_iter().for_each(|designed| {
            self.attempt(designed.and_then(|designed| self.workspace.finish_design(designed)))
        });
        self.workspace.collect();
        for effect in self.tabs.iter_mut().map(|tab| tab.collect(&self.workspace)).collect_vec() {
            self.attempt(effect);
        }
        self.tabs.open_mut().follow(&self.workspace);
        if self.dialog.is_none() {
            self.tabs.open_mut().resume();
        }
        self.dialog.as_mut().map(|dialog| dialog.collect());
        let unprotected = self.recovery.as_ref().and_then(Recovery::failure);
        let unprotected = unprotected
            .map(|error| Err(Error::System(format!("unsaved work has no recovery file: {error}"))));
        self.message = self.export.as_ref().and_then(Task::news).or(self.message.take()).or(unprotected);
    }

    pub fn tell(&mut self, news: &str) {
        self.message = Some(Ok(news.to_owned()));
    }

    pub fn next_tick(&self) -> Option<Instant> {
        self.workspace.grouping().replay()?.due
    }

    /// Whether a task is at work on what the last key asked for.
    pub fn is_answering(&self) -> bool {
        let grouping = self.workspace.grouping();
        grouping.is_running()
            || self.workspace.designing().is_busy()
            || grouping.replay().is_some_and(|replay| replay.is_busy())
            || self.tabs.open().is_busy()
    }

    fn is_exporting(&self) -> bool {
        self.export.as_ref().is_some_and(Task::is_busy)
    }

    fn answer(&mut self, mut dialog: Box<dyn Dialog>, key: Key) {
        self.message = None;
        let had_draft = dialog.draft().is_some();
        let closes = match dialog.key(key, &self.workspace) {
            Ok(None) => Ok(false),
            Ok(Some(effect)) => self.perform(effect).map(|()| true),
            Err(error) => Err(error),
        };
        match closes.or_else(|error| dialog.refused(error).map(|()| false)) {
            Ok(false) => self.dialog = Some(dialog),
            Ok(true) => self.escaped = (key == Key::Esc).then_some(dialog),
            Err(error) => self.message = Some(Err(error)),
        }
        if (had_draft || self.typed().is_some()) && self.request != Some(Request::Quit) {
            self.protect();
        }
    }

    fn press(&mut self, key: Key) -> Result<Effect> {
        let workspace = &self.workspace;
        let Some(action) = workspace.keymap().action(key, Some(self.tabs.info().name)) else {
            let help = workspace.key(action::HELP);
            return Ok(Effect::tell(format!("{key} does nothing here; {help} lists the keys")));
        };
        self.last_action = Some(action);
        let earlier = self.message.take();
        self.act(action, earlier)
    }

    /// `earlier` is the message that was on show.
    fn act(&mut self, action: Action, earlier: Option<Result<String>>) -> Result<Effect> {
        let workspace = &self.workspace;
        if let Some(tab) = tabs::TABS.iter().find(|tab| tab.opener == action) {
            return Ok(Effect::GoTo(tab.name));
        }
        let plan = || self.tabs.open().plan(workspace);
        Ok(match action {
            action::UNDO | action::REDO => self.travel(action == action::UNDO)?,
            action::FIND => commands::find(workspace),
            action::BEST => commands::adopt_best(workspace)?,
            action::SNAPSHOT => commands::ask_snapshot(workspace),
            action::ADVICE => commands::follow_advice(workspace)?,
            action::DETAILS => commands::details(workspace, plan(), earlier, &self.notes),
            action::HELP => commands::help(workspace, self.tabs.info()),
            action::OPEN => {
                let orphans = self.recovery.iter().flat_map(Recovery::orphans).collect();
                Effect::ask(Browser::new(
                    orphans,
                    &self.config,
                    self.state_folder.as_deref(),
                    workspace.waker(),
                ))
            }
            action::NEW => opening::ask_new(),
            action::SAVE => saving::save(workspace, None),
            action::SAVE_AS => saving::save_as(workspace, None),
            action::EXPORT => saving::ask_export(workspace),
            action::THEME => self.next_theme()?,
            action::COPY => {
                self.request = Some(Request::Copy(commands::clipboard_text(workspace, plan())?));
                Effect::tell("Sent to your clipboard, if the terminal allows it (tmux: set-clipboard on)")
            }
            action::REPAINT | action::SUSPEND => {
                self.request =
                    Some(if action == action::REPAINT { Request::Repaint } else { Request::Suspend });
                Effect::Nothing
            }
            action::QUIT if self.is_exporting() => {
                refuse!("a report is still being written; quit again in a moment")
            }
            action::QUIT => Effect::Leave(Next::Quit),
            _ => self.tabs.open_mut().act(action, workspace)?,
        })
    }

    /// Shows the error, if there is one.
    fn attempt(&mut self, effect: Result<Effect>) {
        if let Err(error) = effect.and_then(|effect| self.perform(effect)) {
            self.message = Some(Err(error));
        }
    }

    fn perform(&mut self, effect: Effect) -> Result<()> {
        match effect {
            Effect::Nothing => {}
            Effect::Tell(news) => self.message = Some(Ok(news)),
            Effect::Edit(change, project) => self.revise(|document| document.commit(*project, change))?,
            Effect::Amend(project) => self.revise(|document| document.amend(*project))?,
            Effect::Ask(mut dialog) => {
                self.draft.take_if(|draft| dialog.resume(&draft.title, &draft.typed));
                self.dialog = Some(dialog);
            }
            Effect::GoTo(name) => self.tabs.go_to(name),
            Effect::Show(spot) => self.tabs.show(spot, &self.workspace),
            Effect::Replay(cue) => self.workspace.replay(cue)?,
            Effect::Design(extent) => self.workspace.design(Some(extent)),
            Effect::Redesign => {
                let mut project = self.workspace.project().clone();
                project.await_design();
                self.revise(|document| document.amend(project))?;
                self.workspace.design(None);
            }
            Effect::StopDesign => self.workspace.stop_design(),
            Effect::Designed(size) => self.workspace.remember(*size),
            Effect::Leave(next) => self.perform(saving::unless_unsaved(&self.workspace, next))?,
            Effect::Abandon(next) => self.abandon(next)?,
            Effect::Save(path) => self.save(&path)?,
            Effect::Export(path, format) => self.export(path, format)?,
            Effect::Spare(input) => self.revise(|document| document.spare(input))?,
            Effect::Discard(orphan) => {
                let news = format!("Discarded; a copy stays for now in {}", orphan.discard()?.display());
                self.message = Some(Ok(news));
            }
            Effect::Both(effects) => (*effects).into_iter().try_for_each(|effect| self.perform(effect))?,
        }
        Ok(())
    }

    fn revise<T>(&mut self, change: impl FnOnce(&mut Document) -> T) -> Result<T> {
        let outcome = self.workspace.revise(change);
        self.protect();
        outcome
    }

    fn travel(&mut self, back: bool) -> Result<Effect> {
        let (verb, done) = if back { ("undo", "Undone") } else { ("redo", "Redone") };
        let what = self.revise(if back { Document::undo } else { Document::redo })?;
        Ok(Effect::tell(what.map_or(format!("Nothing to {verb}"), |what| format!("{done}: {what}"))))
    }

    fn next_theme(&mut self) -> Result<Effect> {
        let folder = config::theme_folder();
        let names = Theme::names(folder.as_deref());
        let next =
            names.iter().position(|name| *name == self.theme.name).map_or(0, |at| (at + 1) % names.len());
        let name = &names[next];
        // Set first, so that a broken theme can be stepped past.
        self.theme.name.clone_from(name);
        self.theme = Theme::load(name, folder.as_deref())?;
        Ok(Effect::tell(format!("Theme {name}; to keep it, put theme = \"{name}\" in your config.toml")))
    }
}

#[cfg(test)]
impl App {
    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    pub fn is_asking(&self) -> bool {
        self.dialog.is_some()
    }

    /// Whether any task is at work.
    pub fn is_busy(&mut self) -> bool {
        self.is_answering()
            || self.workspace.grouping().is_busy()
            || self.is_exporting()
            || self.dialog.as_mut().is_some_and(|dialog| dialog.collect())
    }
}

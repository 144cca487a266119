//! Shows how a table is understood, asks what is in doubt, and then opens it or updates the project from it.

mod menu;
mod view;

use std::sync::Arc;

use clap::ValueEnum;
use itertools::Itertools;
use ratatui::layout::Rect;

use self::menu::Menu;
use super::{Page, is_cancel};
use crate::{
    error::Result,
    files::{Answer, Attempt, COMMON_ENCODINGS, ImportOptions, Opened, Question, Role, Source},
    tui::{
        document::Origin,
        effect::{Dialog, Effect},
        jobs::{Task, Waker},
        keys::Key,
        widgets::{Cursor, Painter},
        workspace::Workspace,
    },
};

/// Applies the command line's other flags to the project.
type Prepare = Box<dyn Fn(&mut Opened) -> Result<()>>;

pub(in crate::tui) struct Import {
    source: Arc<Source>,
    options: ImportOptions,
    /// The options before each answer.
    earlier: Vec<ImportOptions>,
    attempt: Attempt,
    /// The next attempt, if the table is so long that it takes a while.
    task: Option<Task<(Arc<Source>, Attempt)>>,
    waker: Waker,
    /// Only for the first file, which has no project to update.
    prepare: Option<Prepare>,
    afterwards: Effect,
    menu: Option<Menu>,
    /// The selected column, and the first line on show.
    cursor: Cursor,
}

const ROLE_KEYS: [(char, Role); 7] = [
    ('p', Role::Part),
    ('o', Role::Operation),
    ('m', Role::Machine),
    ('r', Role::Route),
    ('q', Role::Quantity),
    ('v', Role::Revision),
    ('s', Role::Step),
];
const REVISIONS: [&str; 5] = ["first", "last", "separate", "merge", "alternatives"];

/// The choice after the present one; after the last, none.
fn next<T: Clone + PartialEq>(choices: &[T], present: Option<&T>) -> Option<T> {
    let at = present.and_then(|present| choices.iter().position(|choice| choice == present));
    choices.get(at.map_or(0, |at| at + 1)).cloned()
}

fn cycle<T: ValueEnum + PartialEq>(option: &mut Option<T>) {
    *option = next(T::value_variants(), option.as_ref());
}

fn cycle_words(option: &mut Option<String>, words: &[&str]) {
    *option = next(words, option.as_deref().as_ref()).map(str::to_owned);
}

impl Import {
    /// Starts from the answers that the open project has stored about the same report.
    pub fn new(source: Source, workspace: &Workspace) -> Self {
        let (source, options) = source.recalling(workspace.project(), &ImportOptions::default());
        let mut import = Self::of(source, options, Attempt::pending(), workspace.waker());
        import.try_again(false);
        import
    }

    /// For the file that the command line names.
    pub fn first(
        source: Source,
        options: ImportOptions,
        attempt: Attempt,
        prepare: Prepare,
        waker: &Waker,
    ) -> Self {
        Self { prepare: Some(prepare), ..Self::of(source, options, attempt, waker) }
    }

    pub fn followed_by(self, afterwards: Effect) -> Self {
        Self { afterwards, ..self }
    }

    fn of(source: Source, options: ImportOptions, attempt: Attempt, waker: &Waker) -> Self {
        Self {
            source: Arc::new(source),
            options,
            earlier: Vec::new(),
            attempt,
            task: None,
            waker: waker.clone(),
            prepare: None,
            afterwards: Effect::Nothing,
            menu: None,
            cursor: Cursor::default(),
        }
    }

    /// Another encoding needs the bytes again.
    fn try_again(&mut self, reload: bool) {
        let (source, options) = (Arc::clone(&self.source), self.options.clone());
        let is_long = source.is_long();
        let work = move || match source.file.as_ref().filter(|_| reload).map(|_| source.reloaded(&options)) {
            Some(Err(error)) => (source, Attempt { outcome: Err(error.into()), ..Attempt::pending() }),
            reloaded => {
                let source = reloaded.and_then(Result::ok).map_or(source, Arc::new);
                let attempt = source.attempt(&options);
                (source, attempt)
            }
        };
        self.cursor.row.at = 0;
        if is_long {
            self.task = Some(Task::spawn(&self.waker, |_| work()));
        } else {
            (self.source, self.attempt) = work();
        }
    }

    fn change(&mut self, change: impl FnOnce(&mut ImportOptions)) {
        let before = self.options.clone();
        change(&mut self.options);
        if self.options != before {
            self.try_again(self.options.encoding != before.encoding);
            self.earlier.push(before);
        }
    }

    fn undo(&mut self) {
        if let Some(before) = self.earlier.pop() {
            let reload = std::mem::replace(&mut self.options, before).encoding != self.options.encoding;
            self.try_again(reload);
        }
    }

    /// The one that stopped the reading, or else those that had a likeliest answer.
    fn questions(&self) -> &[Question] {
        match &self.attempt.outcome {
            Ok((_, findings)) => &findings.doubts,
            Err(question) => std::slice::from_ref(question),
        }
    }

    /// In the order of their keys.
    fn answers(&self) -> impl Iterator<Item = &Answer> {
        self.questions().iter().flat_map(|question| &question.answers)
    }

    /// Gives the selected column a role, or with `None` takes it away.
    fn assign(&mut self, role: Option<Role>) {
        let preview = self.attempt.preview.clone();
        let Some(column) = preview.columns.get(self.cursor.column.at) else { return };
        self.change(|options| {
            for changed in column.role.into_iter().chain(role) {
                let keeps_others = changed.takes_many() || Some(changed) != role;
                let holders = preview.columns.iter().filter(|other| match other.number == column.number {
                    true => Some(changed) == role,
                    false => keeps_others && other.role == Some(changed),
                });
                options.columns.retain(|given| given.0 != changed);
                let holders =
                    holders.map(|holder| holder.pointer.clone()).pad_using(1, |_| "none".to_owned());
                options.columns.extend(holders.map(|holder| (changed, holder)));
            }
        });
    }

    fn adjust(&mut self, key: char) {
        let preview = &self.attempt.preview;
        let (table, rows) = (
            next(&preview.tables, Some(&preview.table)).or(preview.tables.first().cloned()),
            preview.top_rows.clone(),
        );
        let has_tables = preview.tables.len() > 1;
        match key {
            '1'..='9' => {
                let answer = self.answers().nth(key as usize - '1' as usize).cloned();
                answer.into_iter().for_each(|answer| self.change(|options| options.apply(answer)));
            }
            'c' => self.menu = Some(Menu::roles()),
            'a' => self.menu = Some(Menu::answers(self.answers(), &self.attempt.preview)),
            'u' => self.undo(),
            'x' => self.assign(None),
            't' => self.change(|options| options.transpose ^= true),
            'S' => self.change(|options| cycle(&mut options.shape)),
            'D' => self.change(|options| cycle(&mut options.decimal)),
            'Q' => self.change(|options| cycle(&mut options.quantities)),
            'R' => self.change(|options| cycle_words(&mut options.revision, &REVISIONS)),
            'E' => self.change(|options| cycle_words(&mut options.encoding, COMMON_ENCODINGS)),
            'H' => self.change(|options| {
                options.header = next(&[&[0], &rows[..]].concat(), options.header.as_ref())
            }),
            'N' if has_tables => self.change(|options| {
                (options.sheet, options.header, options.columns) = (table, None, Vec::new())
            }),
            _ => ROLE_KEYS.iter().filter(|role| role.0 == key).for_each(|role| self.assign(Some(role.1))),
        }
    }

    fn close(&mut self, effect: Effect) -> Option<Effect> {
        Some(effect.and(std::mem::replace(&mut self.afterwards, Effect::Nothing)))
    }

    fn open(&mut self) -> Result<Option<Effect>> {
        let Ok(mut opened) = self.attempt.in_words() else { return Ok(None) };
        if let Some(prepare) = &self.prepare {
            prepare(&mut opened)?;
        }
        Ok(self.close(Effect::open(opened, Origin::of(&self.source, &self.options))))
    }

    fn can_update(&self) -> bool {
        self.prepare.is_none() && (self.attempt.outcome.is_ok() || self.attempt.preview.side.is_some())
    }

    /// Newer routings replace the project's; a table of machines or of demand is laid over it.
    fn update(&mut self, workspace: &Workspace) -> Result<Option<Effect>> {
        let mut updated = workspace.project().clone();
        if updated.cells.is_none() && self.attempt.outcome.is_ok() {
            (updated.cells, updated.formed) = (Some(workspace.shown().solution.cells.clone()), true);
        }
        let lines = match (&self.attempt.outcome, self.attempt.preview.side) {
            (Ok((export, _)), _) => {
                updated.store_answers(export.imports.clone());
                updated.period = export.period;
                updated.refresh(&export.plant)?
            }
            (Err(_), Some(side)) => match self.source.laid_over(&mut updated, side, &self.options) {
                Ok(findings) => findings.in_words(),
                Err(question) => {
                    self.attempt.outcome = Err(question);
                    return Ok(None);
                }
            },
            (Err(_), None) => return Ok(None),
        };
        let edit = workspace
            .change(&format!("the update from {}", self.source.name), |project| *project = updated)?;
        let spare = self.source.file.clone().map_or(Effect::Nothing, |file| Effect::Spare(file.0));
        Ok(Some(edit.and(spare).and(Effect::ask(Page::new("What changed", lines)))))
    }
}

impl Dialog for Import {
    fn draw(&mut self, painter: &mut Painter, screen: Rect) {
        self.draw_preview(painter, screen);
        self.menu.iter_mut().for_each(|menu| menu.draw(painter, screen));
    }

    fn key(&mut self, key: Key, workspace: &Workspace) -> Result<Option<Effect>> {
        if let Some(mut menu) = self.menu.take() {
            match menu.key(key) {
                Some(menu::Pick::Role(role)) => self.assign(role),
                Some(menu::Pick::Answer(answer)) => self.change(|options| options.apply(answer)),
                None => self.menu = Some(menu).filter(|_| !is_cancel(key)),
            }
            return Ok(None);
        }
        let (column, line) = (&mut self.cursor.column.at, &mut self.cursor.row.at);
        match key {
            _ if is_cancel(key) => return Ok(self.close(Effect::Nothing)),
            Key::Left | Key::BackTab | Key::Char('h') => *column = column.saturating_sub(1),
            Key::Right | Key::Tab | Key::Char('l') => {
                *column = (*column + 1).min(self.attempt.preview.columns.len().saturating_sub(1))
            }
            Key::Up | Key::Char('k') => *line = line.saturating_sub(1),
            Key::Down | Key::Char('j') => *line += 1,
            // What is on show is about to be replaced.
            _ if self.task.is_some() => {}
            Key::Enter => return self.open(),
            Key::Char('U') if self.can_update() => return self.update(workspace),
            Key::Char(key) => self.adjust(key),
            _ => {}
        }
        Ok(None)
    }

    fn collect(&mut self) -> bool {
        if let Some(news) = self.task.as_ref().and_then(Task::news) {
            ((self.source, self.attempt), self.task) = (news, None);
        }
        self.task.is_some()
    }
}

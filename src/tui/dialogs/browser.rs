//! Samples, unsaved work, recent files and folders, with a preview.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use ratatui::layout::{Constraint, Layout, Rect};

use super::{Import, close_on_cancel, filter::Filter, window};
use crate::{
    config::Config,
    error::Result,
    files::{ImportOptions, Opened, Source},
    samples::{SAMPLES, Sample},
    text,
    tui::{
        document::Origin,
        effect::{Dialog, Effect, Next},
        jobs::{Task, Waker},
        keys::Key,
        storage::{self, Orphan, expand_home},
        theme::Ink,
        widgets::{Cursor, Painter, Table},
        workspace::Workspace,
    },
};

#[derive(Clone)]
enum Entry {
    Unsaved(Orphan),
    Sample(&'static Sample),
    Folder(PathBuf),
    File(PathBuf),
}

pub(in crate::tui) struct Browser {
    title: String,
    /// Each with its name and its kind.
    entries: Vec<(Entry, [String; 2])>,
    folder: PathBuf,
    filter: Filter,
    cursor: Cursor,
    task: Option<Task<Result<Opened>>>,
    preview: Option<Result<Opened>>,
}

const KINDS: [&str; 10] = ["toml", "csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "xes", "dat"];

fn entry(path: PathBuf, kind: &str) -> (Entry, [String; 2]) {
    let name = path.file_name().map_or("..".into(), |name| name.to_string_lossy());
    if path.is_dir() {
        (Entry::Folder(path.clone()), [format!("{name}/"), kind.to_owned()])
    } else {
        (Entry::File(path.clone()), [name.into_owned(), kind.to_owned()])
    }
}

/// What could be opened, files first.
fn listing(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let paths = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .filter(|file| !file.file_name().to_string_lossy().starts_with('.'));
    let is_readable = |path: &Path| {
        path.is_file()
            && path.extension().is_some_and(|kind| KINDS.iter().any(|known| kind.eq_ignore_ascii_case(known)))
    };
    paths
        .map(|file| file.path())
        .filter(|path| path.is_dir() || is_readable(path))
        .sorted_by_cached_key(|path| (path.is_dir(), path.clone()))
}

/// A table is previewed first.
fn open(source: Source, workspace: &Workspace) -> Result<Effect> {
    let options = ImportOptions::default();
    if source.is_table() {
        return Ok(Effect::ask(Import::new(source, workspace)));
    }
    Ok(Effect::open(source.open(&options)?, Origin::of(&source, &options)))
}

impl Browser {
    pub fn new(orphans: Vec<Orphan>, config: &Config, state_folder: Option<&Path>, waker: &Waker) -> Self {
        let folder = std::env::current_dir().unwrap_or_default();
        let unsaved = orphans
            .into_iter()
            .map(|orphan| (Entry::Unsaved(orphan.clone()), [orphan.name, "unsaved".to_owned()]));
        let samples =
            SAMPLES.iter().map(|sample| (Entry::Sample(sample), [sample.name, "sample"].map(str::to_owned)));
        let own_samples =
            config.sample_folders.iter().flat_map(|folder| listing(&expand_home(&folder.to_string_lossy())));
        let recent = state_folder.into_iter().flat_map(storage::recent).map(|path| entry(path, "recent"));
        let first = unsaved
            .chain(samples)
            .chain(own_samples.map(|path| entry(path, "sample")))
            .chain(recent)
            .collect();
        Self::with(first, folder, waker)
    }

    fn with(mut entries: Vec<(Entry, [String; 2])>, folder: PathBuf, waker: &Waker) -> Self {
        let title = format!("Open: {}", folder.display());
        entries.extend(listing(&folder).chain([folder.join("..")]).map(|path| entry(path, "")));
        let mut browser = Self {
            title,
            entries,
            folder,
            filter: Filter::default(),
            cursor: Cursor::default(),
            task: None,
            preview: None,
        };
        browser.start_preview(waker);
        browser
    }

    /// The entries that match what is typed. A path that exists comes first.
    fn matching(&self) -> Vec<(Entry, [String; 2])> {
        let path = Some(self.folder.join(expand_home(&self.filter.typed)))
            .filter(|path| !self.filter.typed.is_empty() && path.exists());
        let listed = self.entries.iter().filter(|(_, [name, _])| self.filter.admits(name)).cloned();
        path.map(|path| entry(path, "typed")).into_iter().chain(listed).collect()
    }

    fn selected(&self) -> Option<Entry> {
        self.matching().into_iter().nth(self.cursor.row.at).map(|entry| entry.0)
    }

    fn start_preview(&mut self, waker: &Waker) {
        const MOST_BYTES: u64 = 30 << 20;
        let is_quick =
            |path: &Path| path.metadata().is_ok_and(|file| file.is_file() && file.len() < MOST_BYTES);
        let selected = self.selected();
        let options = ImportOptions::default();
        self.preview = None;
        self.task = match selected {
            Some(Entry::Sample(sample)) => {
                Some(Task::spawn(waker, move |_| Source::sample(sample).open(&options)))
            }
            Some(Entry::File(path)) if is_quick(&path) => {
                Some(Task::spawn(waker, move |_| Source::load(&path, &options)?.open_in_words(&options)))
            }
            Some(Entry::Unsaved(orphan)) => Some(Task::spawn(waker, move |_| {
                Ok(Opened { project: orphan.project()?, notes: Vec::new() })
            })),
            _ => None,
        };
    }

    fn draw_preview(&self, painter: &mut Painter, area: Rect) {
        let about = match self.selected() {
            Some(Entry::Sample(sample)) => sample.lesson().to_owned(),
            Some(Entry::Unsaved(orphan)) if orphan.is_open => {
                format!("Still open in another workbench, changed {}. Opens a copy.", orphan.age())
            }
            Some(Entry::Unsaved(orphan)) => format!("Unsaved work, changed {}.", orphan.age()),
            Some(Entry::File(path) | Entry::Folder(path)) => path.display().to_string(),
            None => "Nothing here has that name. A whole path works too.".to_owned(),
        };
        let mut y = painter.paragraph(area, 0, &about, Ink::PLAIN) + 1;
        let opened = match &self.preview {
            Some(Ok(opened)) => opened,
            Some(Err(error)) => {
                painter.paragraph(area, y, &error.to_string(), painter.theme.bad);
                return;
            }
            None => return,
        };
        let plant = &opened.project.plant;
        y = painter.paragraph(area, y, &plant.name, painter.theme.title);
        y = painter.paragraph(
            area,
            y,
            &format!(
                "{}, {}",
                text::count(plant.machines.len(), "machine"),
                text::count(plant.parts.len(), "part")
            ),
            Ink::PLAIN,
        );
        for (y, (id, part)) in (y + 1..usize::from(area.height)).zip(plant.parts.iter_enumerated()) {
            painter.text(
                area,
                (0, y),
                &text::clip(&format!("{}: {}", part.name, plant.route_text(id)), area.width.into()),
                painter.theme.dim,
            );
        }
    }
}

impl Dialog for Browser {
    fn draw(&mut self, painter: &mut Painter, screen: Rect) {
        let hints = [("Enter", "open"), ("Up/Down", "move"), ("type", "a name or a path"), ("Esc", "cancel")];
        let room = window(painter, screen, (100, 26), &self.title, &hints);
        let [left, preview] =
            room.layout(&Layout::horizontal([Constraint::Percentage(42), Constraint::Fill(1)]).spacing(2));
        let [typed, list] = left.layout(&Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]));
        let caret = painter.text(
            typed,
            (1, 0),
            &text::tail(&self.filter.typed, usize::from(typed.width).saturating_sub(10)),
            Ink::PLAIN,
        );
        painter.text(typed, (caret, 0), "_", painter.theme.key);
        let matching = self.matching();
        let row = |row: usize| (matching[row].1.to_vec(), Ink::PLAIN);
        Table { header: &[], rows: matching.len(), row: &row }.draw(painter, list, &mut self.cursor, true);
        self.draw_preview(painter, preview);
    }

    fn key(&mut self, key: Key, workspace: &Workspace) -> Result<Option<Effect>> {
        let rows = self.matching().len();
        self.filter.key(key, &mut self.cursor, rows);
        if key == Key::Enter
            && let Some(selected) = self.selected()
        {
            return Ok(Some(match selected {
                Entry::Folder(path) => Effect::ask(Self::with(
                    Vec::new(),
                    path.canonicalize().unwrap_or(path),
                    workspace.waker(),
                )),
                Entry::Unsaved(orphan) => Effect::Leave(Next::Unsaved(orphan)),
                Entry::Sample(sample) => open(Source::sample(sample), workspace)?,
                Entry::File(path) => open(Source::load(&path, &ImportOptions::default())?, workspace)?,
            }));
        }
        self.start_preview(workspace.waker());
        Ok(close_on_cancel(key))
    }

    fn paste(&mut self, text: &str, workspace: &Workspace) {
        self.filter.paste(text, &mut self.cursor);
        self.start_preview(workspace.waker());
    }

    fn collect(&mut self) -> bool {
        self.preview = self.task.as_ref().and_then(Task::news).or(self.preview.take());
        self.task.as_ref().is_some_and(Task::is_busy)
    }
}

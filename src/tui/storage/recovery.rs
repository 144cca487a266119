//! Unsaved work, written after every change so that it survives a dropped link or a crash.
//!
//! Each workbench has its own file and holds a lock beside it while it lives, so that two people on one
//! account neither overwrite nor take each other's work.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    sync::mpsc::{self, Receiver, Sender},
    thread::{self, JoinHandle},
    time::SystemTime,
};

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, Result, bad_input},
    files::{self, ImportOptions, Source},
    project::Project,
    text,
    tui::{document::Origin, jobs::give_way},
};

/// The first line of a recovery file, as a comment. The rest is an ordinary project.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
struct Label {
    name: String,
    origin: Origin,
    draft: Option<Draft>,
}

/// What was being typed, and the way back to its prompt.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::tui) struct Draft {
    pub title: String,
    pub typed: String,
    pub tab: String,
    pub action: String,
    /// The numbers of the selected machine and part.
    pub entry: Option<(usize, usize)>,
}

pub(in crate::tui) struct Work {
    pub project: Project,
    pub origin: Origin,
    pub draft: Option<Draft>,
}

const LABEL: &str = "# cellform recovery ";

enum Order {
    Keep(Box<Work>),
    Forget,
}

pub(in crate::tui) struct Recovery {
    file: PathBuf,
    writer: Option<(Sender<Order>, JoinHandle<()>)>,
    failures: Receiver<Error>,
    lock: File,
}

/// Another workbench's unsaved work.
#[derive(Debug, Clone)]
pub(in crate::tui) struct Orphan {
    file: PathBuf,
    pub name: String,
    pub origin: Origin,
    pub draft: Option<Box<Draft>>,
    written: SystemTime,
    /// Its workbench still runs: a colleague's, or one behind a link that is not yet known to be dead.
    pub is_open: bool,
}

impl Recovery {
    pub fn start(folder: &Path) -> Result<Self> {
        let claim = || {
            let (lock, path) =
                tempfile::Builder::new().prefix("unsaved-").suffix(".lock").tempfile_in(folder)?.keep()?;
            // Some network folders cannot lock; the work is still worth keeping.
            lock.try_lock().ok();
            Ok((lock, path.with_extension("toml")))
        };
        let (lock, file) = claim().map_err(|cause| Error::unwritable(folder, &cause))?;
        let (orders, queue) = mpsc::channel();
        let (report, failures) = mpsc::channel();
        let own_file = file.clone();
        let writer = thread::spawn(move || {
            give_way();
            while let Ok(first) = queue.recv() {
                // Only the latest state matters.
                match queue.try_iter().last().unwrap_or(first) {
                    Order::Keep(work) => {
                        write(&own_file, *work).unwrap_or_else(|error| report.send(error).unwrap_or(()))
                    }
                    Order::Forget => fs::remove_file(&own_file).unwrap_or(()),
                }
            }
        });
        Ok(Self { file, writer: Some((orders, writer)), failures, lock })
    }

    /// `None` says that nothing is unsaved.
    pub fn update(&self, work: Option<Work>) {
        if let Some((orders, _)) = &self.writer {
            orders.send(work.map_or(Order::Forget, |work| Order::Keep(Box::new(work)))).ok();
        }
    }

    pub fn failure(&self) -> Option<Error> {
        self.failures.try_iter().last()
    }

    /// The newest first.
    pub fn orphans(&self) -> Vec<Orphan> {
        let entries =
            self.file.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
        let files = entries
            .map(|entry| entry.path())
            .filter(|path| *path != self.file && path.extension().is_some_and(|kind| kind == "toml"));
        files.filter_map(Orphan::read).sorted_by_key(|orphan| std::cmp::Reverse(orphan.written)).collect()
    }

    /// Takes over an orphan's file, unless its workbench still needs it.
    pub fn adopt(&self, orphan: &Orphan) {
        if !orphan.is_open && fs::rename(&orphan.file, &self.file).is_ok() {
            fs::remove_file(orphan.file.with_extension("lock")).ok();
        }
    }
}

impl Drop for Recovery {
    /// Waits for the last write.
    fn drop(&mut self) {
        if let Some((orders, writer)) = self.writer.take() {
            drop(orders);
            writer.join().ok();
        }
        fs::remove_file(self.file.with_extension("lock")).ok();
        self.lock.unlock().ok();
    }
}

fn write(file: &Path, Work { project, origin, draft }: Work) -> Result<()> {
    let name = project.plant.name.clone();
    // A path that is not Unicode cannot be put in JSON; the work matters more than where it came from.
    let label = [origin, Origin::default()].into_iter().find_map(|origin| {
        serde_json::to_string(&Label { name: name.clone(), origin, draft: draft.clone() }).ok()
    });
    files::write_atomically(
        file,
        format!("{LABEL}{}\n{}", label.unwrap_or_default(), files::project_text(&project)?).as_bytes(),
    )
}

impl Orphan {
    fn read(file: PathBuf) -> Option<Self> {
        let first_line =
            std::io::BufRead::lines(std::io::BufReader::new(File::open(&file).ok()?)).next()?.ok()?;
        let Label { name, origin, draft } =
            serde_json::from_str(first_line.strip_prefix(LABEL)?).unwrap_or_default();
        let is_open = File::open(file.with_extension("lock"))
            .is_ok_and(|lock| matches!(lock.try_lock_shared(), Err(fs::TryLockError::WouldBlock)));
        Some(Self {
            written: fs::metadata(&file).ok()?.modified().ok()?,
            file,
            name,
            origin,
            draft: draft.map(Box::new),
            is_open,
        })
    }

    pub fn project(&self) -> Result<Project> {
        let bytes = files::read_bytes(&self.file)?;
        let options = ImportOptions::default();
        let body = bytes
            .splitn(2, |&byte| byte == b'\n')
            .nth(1)
            .ok_or_else(|| bad_input!("{} is empty", self.file.display()))?;
        Ok(Source::from_bytes(&self.file.to_string_lossy(), body, &options)?.open(&options)?.project)
    }

    /// Stops offering it. The last one discarded stays, in case that was a slip or a colleague's work.
    pub fn discard(&self) -> Result<PathBuf> {
        let kept = self.file.with_file_name("last-discarded");
        fs::rename(&self.file, &kept).map_err(|cause| Error::unwritable(&kept, &cause))?;
        fs::remove_file(self.file.with_extension("lock")).ok();
        Ok(kept)
    }

    pub fn age(&self) -> String {
        match self.written.elapsed().unwrap_or_default().as_secs() as usize / 60 {
            0 => "just now".to_owned(),
            minutes @ ..120 => format!("{} ago", text::count(minutes, "minute")),
            minutes @ ..2880 => format!("{} hours ago", minutes / 60),
            minutes => format!("{} days ago", minutes / 1440),
        }
    }
}

//! What the workbench keeps on disk between starts: unsaved work and the list of recent files.

mod recovery;

use std::{
    fs,
    path::{Path, PathBuf},
};

use itertools::Itertools;

pub(super) use recovery::{Draft, Orphan, Recovery, Work};

use crate::{config, files};

/// The user's state folder or, if home cannot be written to, a private one among the temporary files.
pub(super) fn folder() -> Option<PathBuf> {
    let is_usable = |folder: &PathBuf| create_private(folder) && tempfile::tempfile_in(folder).is_ok();
    config::state_folder()
        .filter(is_usable)
        .or_else(|| Some(std::env::temp_dir().join(temporary_name())).filter(is_usable))
}

#[cfg(unix)]
fn temporary_name() -> String {
    format!("cellform-{}", rustix::process::geteuid().as_raw())
}

#[cfg(unix)]
fn create_private(folder: &Path) -> bool {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};
    // Among the temporary files, somebody else may have made it first.
    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder).is_ok()
        && fs::symlink_metadata(folder).is_ok_and(|made| made.uid() == rustix::process::geteuid().as_raw())
}

#[cfg(not(unix))]
fn temporary_name() -> String {
    "cellform".to_owned()
}

#[cfg(not(unix))]
fn create_private(folder: &Path) -> bool {
    fs::create_dir_all(folder).is_ok()
}

pub(super) fn expand_home(typed: &str) -> PathBuf {
    let in_home = || Some(crate::config::home()?.join(Path::new(typed).strip_prefix("~").ok()?));
    in_home().unwrap_or_else(|| typed.into())
}

const RECENT: &str = "recent.json";

/// The latest first.
pub(super) fn recent(folder: &Path) -> Vec<PathBuf> {
    let listed: Option<Vec<PathBuf>> =
        fs::read(folder.join(RECENT)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    listed.into_iter().flatten().filter(|path| path.is_file()).collect()
}

/// The list is a convenience, so failing to write it is not worth a message.
pub(super) fn remember(folder: &Path, file: &Path) -> Option<()> {
    let paths =
        std::iter::once(fs::canonicalize(file).ok()?).chain(recent(folder)).unique().take(8).collect_vec();
    files::write_atomically(&folder.join(RECENT), &serde_json::to_vec(&paths).ok()?).ok()
}

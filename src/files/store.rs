//! Bytes from and to the disk.

use std::{
    fs::{self, File, Metadata},
    io::{self, Read, Write},
    path::Path,
};

use crate::error::{Error, Result, refuse};

const MOST_BYTES: u64 = 256 << 20;

/// A file's content, or standard input's for `-`.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut read = || -> io::Result<u64> {
        let size = fs::metadata(path).map_or(0, |metadata| metadata.len());
        let source: Box<dyn Read> =
            if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        Ok(if size > MOST_BYTES { size } else { source.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 })
    };
    if read().map_err(|cause| Error::unreadable(path, &cause))? > MOST_BYTES {
        refuse!("{} is too large: the limit is {} MB", path.display(), MOST_BYTES >> 20);
    }
    Ok(bytes)
}

/// Replaces a file in one step, so that a crash or a full disk leaves the old one whole.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        // Through a link, the file linked to is the one to replace.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fs::write(&target, bytes);
        }
        if let Some(old) = &old {
            if old.permissions().readonly() {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
            }
            // A rename asks only for the folder's permission, and would take a colleague's file from them.
            File::options().write(true).open(&target)?;
        }
        let folder = target.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
        fs::metadata(folder)?;
        let create = |path: &Path| File::create_new(path);
        let mut draft = tempfile::Builder::new().prefix(".cellform-").make_in(folder, create)?;
        old.map(|old| copy_access(&target, &old, draft.as_file())).transpose()?;
        draft.as_file_mut().write_all(bytes)?;
        draft.as_file().sync_all()?;
        draft.persist(&target)?;
        // Makes the rename itself survive a power cut, where the system allows.
        File::open(folder).and_then(|folder| folder.sync_all()).ok();
        Ok(())
    };
    write().map_err(|cause| Error::unwritable(path, &cause))
}

/// Gives a draft the group, mode and access list of the file that it replaces, and its owner where allowed.
#[cfg(unix)]
fn copy_access(path: &Path, old: &Metadata, draft: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    let group = Some(old.gid());
    fchown(draft, Some(old.uid()), group).or_else(|_| fchown(draft, None, group)).ok();
    let group_matters = (old.mode() >> 3) & 0o7 != old.mode() & 0o7;
    if group_matters && draft.metadata()?.gid() != old.gid() {
        return Err(io::Error::other("its group, which you are not in, would lose it; give another name"));
    }
    draft.set_permissions(old.permissions())?;
    copy_access_list(path, draft)
}

#[cfg(not(unix))]
fn copy_access(_: &Path, old: &Metadata, draft: &File) -> io::Result<()> {
    draft.set_permissions(old.permissions())
}

/// What `setfacl` grants is kept beside the mode.
#[cfg(target_os = "linux")]
fn copy_access_list(path: &Path, draft: &File) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fsetxattr, getxattr};

    const NAME: &str = "system.posix_acl_access";
    let mut list = vec![0; 1 << 16];
    let Ok(length) = getxattr(path, NAME, &mut list[..]) else { return Ok(()) };
    Ok(fsetxattr(draft, NAME, &list[..length], XattrFlags::empty())?)
}

#[cfg(all(unix, not(target_os = "linux")))]
fn copy_access_list(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}

/// Whether two paths lead to one file, by whatever links. `-` is the file that standard input comes from.
pub(crate) fn same_file(a: &Path, b: &Path) -> bool {
    identity(a).is_some_and(|a| identity(b) == Some(a))
}

#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;

    let file = fs::metadata(if path == "-" { Path::new("/dev/stdin") } else { path }).ok()?;
    file.is_file().then(|| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<std::path::PathBuf> {
    fs::canonicalize(path).ok()
}

/// Refuses an output that would replace a file that was read.
pub(crate) fn spare_inputs(output: &Path, inputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
    if inputs.into_iter().any(|input| same_file(input.as_ref(), output)) {
        refuse!("{} is an input, and would be lost; give another name", output.display());
    }
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use super::*;

    #[test]
    fn a_save_follows_links_keeps_access_and_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a");
        let link = folder.path().join("b");
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o660)).unwrap();
        // Only root can give a file away; others test with their own.
        chown(&file, Some(1234), Some(2345)).ok();
        let owners = || fs::metadata(&file).map(|file| (file.uid(), file.gid())).unwrap();
        let before = owners();
        symlink(&file, &link).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o660);
        assert_eq!(owners(), before);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }
}

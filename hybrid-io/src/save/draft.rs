//! Puts finished content in the place of the old files.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::Path;

use tempfile::TempPath;

use super::target::{Target, folder_of};
use super::{Destination, cannot_write};

/// Content that is written, and has replaced nothing yet. Dropped, it leaves no trace.
#[must_use = "nothing is replaced until the draft is committed"]
#[derive(Debug)]
pub struct Draft<'a> {
    pub(super) destination: &'a Destination,
    /// A stream has none.
    pub(super) file: Option<File>,
}

impl Draft<'_> {
    /// Replaces files that belong together. All that needs room on the disk is done before the first is replaced.
    pub fn commit(drafts: impl IntoIterator<Item = Self>) -> io::Result<()> {
        let mut named = Vec::new();
        for Draft { destination: Destination { given, target }, file } in Vec::from_iter(drafts) {
            if let (Some(file), Target::File(path)) = (file, target) {
                named.push((name_beside(file, path).map_err(|error| cannot_write(given, &error))?, path, given));
            }
        }
        named
            .into_iter()
            .try_for_each(|(name, path, given)| name.persist(path).map_err(|failed| cannot_write(given, &failed.error)))
    }
}

/// Where the file itself cannot get a name, a copy does.
fn name_beside(mut file: File, path: &Path) -> io::Result<TempPath> {
    let mut names = tempfile::Builder::new();
    names.prefix(".hybrid-");
    inherit(&file, path)?;
    if let Ok(linked) = names.make_in(folder_of(path), |name| link(&file, name)) {
        return Ok(linked.into_temp_path());
    }
    let mut copy = names.make_in(folder_of(path), |name| File::create_new(name))?;
    inherit(copy.as_file(), path)?;
    file.rewind()?;
    io::copy(&mut file, copy.as_file_mut())?;
    copy.as_file().sync_all().map(|()| copy.into_temp_path())
}

/// Gives the file the permissions of the one that it replaces, and its owners as far as that is allowed.
fn inherit(file: &File, replaced: &Path) -> io::Result<()> {
    let Ok(old) = fs::metadata(replaced) else { return Ok(()) };
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    }
    if file.metadata()?.permissions() == old.permissions() { Ok(()) } else { file.set_permissions(old.permissions()) }
}

#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;

    Ok(linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    /// A file that has lost its name cannot get one again, which is how every draft fares outside Linux.
    #[test]
    fn a_draft_that_cannot_be_linked_is_copied() {
        let folder = tempfile::tempdir().unwrap();
        let mut file = tempfile::NamedTempFile::new_in(&folder).unwrap().into_file();
        file.write_all(b"whole").unwrap();
        let name = name_beside(file, &folder.path().join("proof.json")).unwrap();
        assert_eq!(fs::read_to_string(name).unwrap(), "whole");
    }
}

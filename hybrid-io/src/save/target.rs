//! What a path leads to.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Debug)]
pub enum Target {
    /// A plain file, or a name that is free. The path is absolute, and past any symbolic link.
    File(PathBuf),
    /// Whatever the process has open as such. It has a position there, which a second handle would not share.
    StandardOutput,
    StandardError,
    /// A pipe, a device or an open descriptor, which must not be renamed over.
    Stream,
}

impl Target {
    pub fn of(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if let Some(stream) = existing.as_ref().and_then(standard_stream) {
            return Ok(stream);
        }
        match existing {
            Some(metadata) if metadata.is_dir() => Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder")),
            Some(metadata)
                if !metadata.is_file() || path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") =>
            {
                Ok(Self::Stream)
            }
            // A rename asks only the folder for leave.
            Some(metadata) if metadata.permissions().readonly() => {
                Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"))
            }
            Some(_) => fs::File::options().write(true).open(path).and_then(|_| Self::file(path)),
            None if path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) => {
                Err(io::Error::new(ErrorKind::IsADirectory, "it names a folder"))
            }
            None => Self::file(path),
        }
    }

    fn file(path: &Path) -> io::Result<Self> {
        let resolved = resolve(path)?;
        tempfile::tempfile_in(folder_of(&resolved)).map(|_| Self::File(resolved))
    }
}

/// The absolute path past all symbolic links. Its last part need not exist.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&path).canonicalize()?;
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(folder.join(path.file_name().ok_or(ErrorKind::IsADirectory)?)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

#[cfg(unix)]
fn standard_stream(file: &Metadata) -> Option<Target> {
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::MetadataExt;

    let is = |stream: BorrowedFd<'_>| {
        let open = stream.try_clone_to_owned().and_then(|descriptor| fs::File::from(descriptor).metadata());
        open.is_ok_and(|open| (open.dev(), open.ino()) == (file.dev(), file.ino()))
    };
    let output = is(io::stdout().as_fd()).then_some(Target::StandardOutput);
    output.or_else(|| is(io::stderr().as_fd()).then_some(Target::StandardError))
}

#[cfg(not(unix))]
fn standard_stream(_: &Metadata) -> Option<Target> {
    None
}

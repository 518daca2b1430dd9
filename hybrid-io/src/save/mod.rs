//! Output files, which are replaced whole or not at all.
//!
//! The content goes to a file with no name, which vanishes however the process ends. Only when it is all on the disk
//! does it get a name and take the old file's place.

mod draft;
mod target;

pub use draft::Draft;

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use target::Target;

/// A path that will be written. Each error names it.
#[derive(Debug)]
pub struct Destination {
    given: PathBuf,
    target: Target,
}

impl Destination {
    /// Finds the likely faults before the work is done, and changes nothing.
    pub fn new(path: &Path) -> io::Result<Self> {
        Ok(Self { given: path.into(), target: Target::of(path).map_err(|error| cannot_write(path, &error))? })
    }

    /// Standard output, whatever it leads to.
    pub fn standard_output() -> Self {
        Self { given: "standard output".into(), target: Target::StandardOutput }
    }

    /// Whether it is a plain file or a free name, and so no pipe, device or open descriptor.
    pub fn is_file(&self) -> bool {
        matches!(self.target, Target::File(_))
    }

    /// Whether the path leads to standard output.
    pub fn is_standard_output(&self) -> bool {
        matches!(self.target, Target::StandardOutput)
    }

    /// Whether writing would replace the file at this path.
    pub fn replaces(&self, other: &Path) -> bool {
        matches!(&self.target, Target::File(own) if target::resolve(other).is_ok_and(|other| other == *own))
    }

    /// Replaces the file with what `content` writes.
    pub fn write(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        Draft::commit([self.draft(content)?])
    }

    /// Writes the content, but leaves the old file until [`Draft::commit`]. A pipe or a device gets it at once.
    pub fn draft(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Draft<'_>> {
        let file = match &self.target {
            Target::File(path) => tempfile::tempfile_in(target::folder_of(path))
                .and_then(|file| fill(&file, content).and_then(|()| file.sync_all()).map(|()| Some(file))),
            Target::StandardOutput => stream(io::stdout().lock(), content),
            Target::StandardError => stream(io::stderr(), content),
            Target::Stream => File::options().append(true).open(&self.given).and_then(|file| stream(file, content)),
        };
        Ok(Draft { destination: self, file: file.map_err(|error| cannot_write(&self.given, &error))? })
    }
}

fn fill(out: impl Write, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut writer = BufWriter::new(out);
    content(&mut writer).and_then(|()| writer.flush())
}

fn stream(out: impl Write, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Option<File>> {
    match fill(out, content) {
        // A reader such as `head` may leave when it has seen enough.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error),
        _ => Ok(None),
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}

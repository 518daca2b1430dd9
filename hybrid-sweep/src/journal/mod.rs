//! The results file: a header, and then one line for each point, in the order in which they finished.
//!
//! A line counts once its line end is written. So whatever stops a sweep leaves whole lines and at most one torn one,
//! whose point is done again. `header` and `record` spell the lines, `load` reads what an earlier sweep left, and
//! `index` finds a point's line.

mod header;
mod index;
mod load;
mod record;

pub use record::Record;

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fs4::{FileExt, TryLockError};

use self::index::Index;
use crate::error::{Result, SweepError};
use crate::point_set::PointSet;
use crate::study::Manifest;
use crate::tally::Tally;

/// A crash of the whole machine loses about this much work.
const SYNC_INTERVAL: Duration = Duration::from_secs(10);
/// No sweep writes a line as long. A foreign file without line ends is not read into memory.
const LONGEST_LINE: u64 = 1 << 24;

pub struct Journal {
    file: File,
    /// `None` for a temporary file.
    pub path: Option<PathBuf>,
    header: String,
    /// The length of the whole lines.
    end: u64,
    index: Index,
    synced: Instant,
    /// The points that have no line.
    pub missing: PointSet,
    pub tally: Tally,
}

impl Journal {
    /// Locks the file and reads it. Nothing is written before [`begin`](Self::begin).
    pub fn open(path: Option<&Path>, manifest: &Manifest, points: u64) -> Result<Self> {
        let mut journal = Self {
            file: path.map_or_else(|| tempfile::tempfile().map_err(temporary_fault), open_locked)?,
            path: path.map(PathBuf::from),
            header: header::line(manifest),
            end: 0,
            index: Index::new().map_err(temporary_fault)?,
            synced: Instant::now(),
            missing: PointSet::of(0..points),
            tally: Tally::default(),
        };
        journal.load(manifest)?;
        journal.tally.resumed = points - journal.missing.len();
        Ok(journal)
    }

    /// Cuts off a torn line, and gives a new file its header.
    pub fn begin(&mut self) -> Result<()> {
        if self.file.metadata().map_err(|error| self.fault("read", error))?.len() > self.end {
            self.file.set_len(self.end).map_err(|error| self.fault("write", error))?;
        }
        if self.end == 0 { self.write(&self.header.clone()) } else { Ok(()) }
    }

    /// Adds whole lines, of points that have none.
    pub fn append(&mut self, lines: &str) -> Result<()> {
        let mut offset = self.end;
        for line in lines.split_inclusive('\n') {
            let record = self.admit(line.as_bytes()).map_err(|cause| self.fault("write a line to", cause))?;
            self.enter(record, offset)?;
            offset += line.len() as u64;
        }
        self.write(lines)?;
        if self.synced.elapsed() >= SYNC_INTERVAL { self.sync() } else { Ok(()) }
    }

    /// The file is complete, so another sweep may read it.
    pub fn finish(&mut self) -> Result<()> {
        self.sync()?;
        self.unlock();
        Ok(())
    }

    /// All of the points have a line.
    pub fn read(&mut self, points: Range<u64>) -> Result<Vec<Record>> {
        let offsets = self.index.offsets(points.clone()).map_err(temporary_fault)?;
        let mut reader = BufReader::new(&self.file);
        let mut position = None;
        let mut line = Vec::new();
        let mut read = |(point, offset)| {
            if position != Some(offset) {
                reader.seek(SeekFrom::Start(offset))?;
            }
            position = Some(offset + read_line(&mut reader, &mut line)?);
            let record = Record::parse(&line).ok().filter(|record| record.point == point);
            record.ok_or_else(|| io::Error::other("another program has changed it"))
        };
        points.zip(offsets).map(&mut read).collect::<io::Result<_>>().map_err(|error| self.fault("read", error))
    }

    /// The error for a file that this sweep must not add to.
    pub fn refusal(&self, cause: impl std::fmt::Display) -> SweepError {
        self.fault("resume from", format_args!("{cause}. The file is unchanged: name another to start afresh"))
    }

    fn admit(&mut self, line: &[u8]) -> Result<Record, String> {
        let record = Record::parse(line)?;
        match self.missing.remove(record.point) {
            true => Ok(record),
            false => Err(format!("point {} is repeated, or is not one of this sweep", record.point)),
        }
    }

    fn enter(&mut self, record: Record, offset: u64) -> Result<()> {
        self.tally.add(record.point, record.finding);
        self.index.set(record.point, offset).map_err(temporary_fault)
    }

    fn write(&mut self, lines: &str) -> Result<()> {
        let written = self.file.seek(SeekFrom::Start(self.end)).and_then(|_| self.file.write_all(lines.as_bytes()));
        self.end += lines.len() as u64;
        written.map_err(|error| self.fault("write", error))
    }

    fn sync(&mut self) -> Result<()> {
        self.synced = Instant::now();
        if self.path.is_some() { self.file.sync_data().map_err(|error| self.fault("write", error)) } else { Ok(()) }
    }

    /// Closing the file is not enough while a child process that is being started has a copy of it.
    fn unlock(&self) {
        _ = FileExt::unlock(&self.file);
    }

    fn fault(&self, verb: &str, cause: impl std::fmt::Display) -> SweepError {
        match &self.path {
            Some(path) => SweepError::cannot(format_args!("{verb} {}", path.display()), cause),
            None => temporary_fault(cause),
        }
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        self.unlock();
    }
}

/// The system releases the lock when its process dies, so a killed sweep leaves none behind.
fn open_locked(path: &Path) -> Result<File> {
    let cannot = |verb, cause: &dyn std::fmt::Display| SweepError::cannot(format!("{verb} {}", path.display()), cause);
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return Err(cannot("keep results in", &"it is not a regular file"));
    }
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
    let file = file.map_err(|error| cannot("open", &error))?;
    match FileExt::try_lock(&file) {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(cannot("use", &"another sweep is writing to it")),
        Err(TryLockError::Error(error)) => Err(cannot("lock", &error)),
    }
}

fn temporary_fault(cause: impl std::fmt::Display) -> SweepError {
    SweepError::cannot(format_args!("use a temporary file in {}", std::env::temp_dir().display()), cause)
}

/// Replaces `line` by the next one, with its line end if it has one, and gives its length.
fn read_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<u64> {
    line.clear();
    Ok(reader.take(LONGEST_LINE).read_until(b'\n', line)? as u64)
}

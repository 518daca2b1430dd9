//! Where each point's line starts. It is a temporary file, so that memory does not grow with the points.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

const ENTRY: usize = size_of::<u64>();

pub struct Index {
    file: BufWriter<File>,
    /// The point whose entry the file is at.
    next: u64,
}

impl Index {
    pub fn new() -> io::Result<Self> {
        Ok(Self { file: BufWriter::new(tempfile::tempfile()?), next: 0 })
    }

    pub fn set(&mut self, point: u64, offset: u64) -> io::Result<()> {
        if point != self.next {
            self.file.seek(SeekFrom::Start(point * ENTRY as u64))?;
        }
        self.next = point + 1;
        self.file.write_all(&offset.to_le_bytes())
    }

    /// All of the points have been set.
    pub fn offsets(&mut self, points: Range<u64>) -> io::Result<Vec<u64>> {
        let mut bytes = vec![0; (points.end - points.start) as usize * ENTRY];
        self.file.seek(SeekFrom::Start(points.start * ENTRY as u64))?;
        self.file.get_mut().read_exact(&mut bytes)?;
        self.next = points.end;
        Ok(bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect())
    }
}

//! What the leader and the workers tell each other.

use std::ops::Range;
use std::time::Duration;

/// MPI cannot wake a thread that also waits for its workers, so that thread looks for messages this often.
pub const POLLING_INTERVAL: Duration = Duration::from_millis(1);
/// There will be no more batches.
pub const SHUTDOWN: &[u8] = b"done";

/// What a thread gives for each point.
#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    /// The fingerprint alone, to confirm a stored row.
    Confirm,
    /// The line for the results file.
    Evaluate,
}

/// Work for one thread.
pub struct Batch {
    pub operation: Operation,
    pub points: Range<u64>,
}

/// The answer to a batch.
pub struct Report {
    pub done: Range<u64>,
    /// The rest of the batch, which the thread gives back.
    pub left: Range<u64>,
    /// One for each point that is done.
    pub lines: String,
}

impl Batch {
    pub fn encode(&self) -> Vec<u8> {
        join([(self.operation == Operation::Evaluate).into(), self.points.start, self.points.end], "")
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let ([operation, start, end], _) = split(bytes)?;
        Some(Self {
            operation: if operation == 0 { Operation::Confirm } else { Operation::Evaluate },
            points: start..end,
        })
    }
}

impl Report {
    pub fn encode(&self) -> Vec<u8> {
        join([self.done.start, self.done.end, self.left.end], &self.lines)
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let ([start, middle, end], lines) = split(bytes)?;
        Some(Self { done: start..middle, left: middle..end, lines: lines.into() })
    }
}

fn join(numbers: [u64; 3], text: &str) -> Vec<u8> {
    [numbers.map(u64::to_le_bytes).as_flattened(), text.as_bytes()].concat()
}

fn split(bytes: &[u8]) -> Option<([u64; 3], &str)> {
    let numbers = bytes.as_chunks().0.first_chunk::<3>()?;
    Some((numbers.map(u64::from_le_bytes), str::from_utf8(&bytes[size_of_val(numbers)..]).ok()?))
}

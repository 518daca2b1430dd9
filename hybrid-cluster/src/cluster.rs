//! The ranks, and messages between them.

use std::fmt;

use crate::transport::{self, Transport};
use crate::{NotJoined, launch};

/// The processes that run this program together. Each is a rank, numbered from 0.
///
/// A program that is started by itself is a cluster of one rank, so the same code runs with and without `mpirun`.
#[derive(Clone, Copy)]
pub struct Cluster {
    transport: &'static dyn Transport,
}

impl Cluster {
    /// The ranks of the [`Job`](crate::Job) that this process has joined, or else this process alone.
    pub fn current() -> Self {
        Self { transport: transport::current() }
    }

    /// The number of this process. By custom only rank 0 writes results.
    pub fn rank(&self) -> usize {
        self.transport.rank()
    }

    /// How many ranks there are.
    pub fn size(&self) -> usize {
        self.transport.size()
    }

    /// Fails if the launcher started several ranks and yet this process is alone, as in a build without MPI.
    pub fn check_launch(&self) -> Result<(), NotJoined> {
        match launch::launched_ranks() {
            launched if launched > 1 && self.size() == 1 => {
                Err(NotJoined { launched, has_tried: transport::has_connected() })
            }
            _ => Ok(()),
        }
    }
}

/// Messages are shorter than 2 GiB. Any thread may make these calls, but all ranks must call `all_gather` in the
/// same order. To wait for a rank that has finished ends the job.
#[doc(hidden)]
impl Cluster {
    /// Messages from one rank to another arrive in order. A long one may wait until its receiver makes any call.
    pub fn send(&self, to: usize, message: &[u8]) {
        assert!(to < self.size(), "there is no rank {to} among {}", self.size());
        self.transport.send(to, message);
    }

    /// Waits for the next message from any rank, and gives its sender too. A long wait takes next to no processor time.
    pub fn receive(&self) -> (usize, Vec<u8>) {
        self.transport.receive()
    }

    /// The next message, if one has arrived.
    pub fn try_receive(&self) -> Option<(usize, Vec<u8>)> {
        self.transport.try_receive()
    }

    /// Gives every rank the messages of all, in the order of the ranks.
    pub fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>> {
        self.transport.all_gather(message)
    }

    /// Ends every rank at once, with this exit status.
    pub fn abort(&self, status: i32) -> ! {
        self.transport.abort(status)
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster").field("rank", &self.rank()).field("size", &self.size()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_process_alone_talks_to_itself() {
        let cluster = Cluster::current();
        assert_eq!((cluster.rank(), cluster.size(), cluster.try_receive()), (0, 1, None));
        cluster.send(0, b"first");
        cluster.send(0, b"");
        assert_eq!(cluster.all_gather(b"all"), [b"all"]);
        assert_eq!(cluster.receive(), (0, b"first".to_vec()));
        assert_eq!(cluster.try_receive(), Some((0, Vec::new())));
    }
}

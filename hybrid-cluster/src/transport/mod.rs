//! What carries the messages.

mod alone;
#[cfg(feature = "mpi")]
mod world;

use std::sync::OnceLock;

pub trait Transport: Sync {
    fn rank(&self) -> usize;
    fn size(&self) -> usize;
    fn send(&self, to: usize, message: &[u8]);
    fn receive(&self) -> (usize, Vec<u8>);
    fn try_receive(&self) -> Option<(usize, Vec<u8>)>;
    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>>;
    fn abort(&self, status: i32) -> !;
    fn leave(&self);
    fn has_left(&self) -> bool;
}

/// MPI can be entered only once in the life of a process.
static CONNECTION: OnceLock<Option<&'static dyn Transport>> = OnceLock::new();

/// Returns whether this call made the connection.
pub fn connect() -> bool {
    let mut is_first = false;
    let connection = CONNECTION.get_or_init(|| {
        is_first = true;
        open()
    });
    is_first && connection.is_some()
}

#[cfg(feature = "mpi")]
fn open() -> Option<&'static dyn Transport> {
    Some(Box::leak(Box::new(world::World::enter()?)))
}

#[cfg(not(feature = "mpi"))]
fn open() -> Option<&'static dyn Transport> {
    None
}

pub fn has_connected() -> bool {
    CONNECTION.get().is_some()
}

pub fn current() -> &'static dyn Transport {
    CONNECTION.get().copied().flatten().filter(|transport| !transport.has_left()).unwrap_or(&alone::ALONE)
}

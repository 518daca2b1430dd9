//! Results that all methods and threads share.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::limits::Fallible;

pub struct Cache<T> {
    entries: RwLock<FxHashMap<Box<[u32]>, Arc<T>>>,
    bytes: AtomicUsize,
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self { entries: RwLock::default(), bytes: AtomicUsize::new(0) }
    }
}

impl<T> Cache<T> {
    /// `build` gives the value and its size. Two threads may both run it, so it must depend on the key alone.
    pub fn get(&self, key: &[u32], build: impl FnOnce() -> Fallible<(T, usize)>) -> Fallible<Arc<T>> {
        if let Some(known) = self.entries.read().unwrap_or_else(PoisonError::into_inner).get(key) {
            return Ok(Arc::clone(known));
        }
        let (value, bytes) = build()?;
        let mut entries = self.entries.write().unwrap_or_else(PoisonError::into_inner);
        Ok(Arc::clone(entries.entry(key.into()).or_insert_with(|| {
            self.bytes.fetch_add(bytes + size_of::<T>() + size_of_val(key) + 96, Ordering::Relaxed);
            Arc::new(value)
        })))
    }

    pub fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }
}

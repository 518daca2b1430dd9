//! Things with dotted names. Any ending of a name that fits only one of them will do.

use std::cmp::Ordering;

/// In the order of the names read backwards, so that those with one ending are neighbours.
#[derive(Debug)]
pub struct Directory<T>(Vec<(String, T)>);

pub type Found<'d, T> = &'d [(String, T)];

impl<T> Directory<T> {
    pub fn new(entries: impl IntoIterator<Item = (String, T)>) -> Self {
        let mut entries = Vec::from_iter(entries);
        entries.sort_by_cached_key(|(name, _)| Vec::from_iter(name.bytes().rev()));
        Self(entries)
    }

    pub fn exactly(&self, name: &str) -> Found<'_, T> {
        self.range(|full| full.bytes().rev().cmp(name.bytes().rev()))
    }

    /// Those whose names have more parts in front of this one.
    pub fn shortened(&self, name: &str) -> Found<'_, T> {
        self.range(|full| full.bytes().rev().take(name.len() + 1).cmp(name.bytes().rev().chain(*b".")))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    fn range(&self, compare: impl Fn(&str) -> Ordering) -> Found<'_, T> {
        let rest = &self.0[self.0.partition_point(|(name, _)| compare(name).is_lt())..];
        &rest[..rest.partition_point(|(name, _)| compare(name).is_eq())]
    }
}

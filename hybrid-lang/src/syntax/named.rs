//! A list whose members can be found by name.

use std::collections::BTreeMap;
use std::ops::Deref;

use nanoserde::{DeBin, DeBinErr, SerBin};

use super::Name;

/// A member of a [`Named`] list.
pub trait HasName {
    /// The name by which it is found.
    fn name(&self) -> &Name;
}

/// Members in the order of the text. Where two have the same name, which the checks report, the first is found.
#[derive(Clone, Debug)]
pub struct Named<T> {
    members: Vec<T>,
    positions: BTreeMap<String, usize>,
}

impl<T: HasName> Named<T> {
    /// Adds a member at the end.
    pub fn push(&mut self, member: T) {
        self.positions.entry(member.name().text.clone()).or_insert(self.members.len());
        self.members.push(member);
    }

    /// The position of the member with this name.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    /// The member with this name.
    pub fn named(&self, name: &str) -> Option<&T> {
        self.position(name).map(|position| &self.members[position])
    }

    /// The members, for changes to anything but their names.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.members.iter_mut()
    }
}

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self { members: Vec::new(), positions: BTreeMap::new() }
    }
}

impl<T> Deref for Named<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.members
    }
}

impl<'a, T> IntoIterator for &'a Named<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;
    fn into_iter(self) -> Self::IntoIter {
        self.members.iter()
    }
}

impl<T: HasName> Extend<T> for Named<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, members: I) {
        members.into_iter().for_each(|member| self.push(member));
    }
}

impl<T: HasName> From<Vec<T>> for Named<T> {
    fn from(members: Vec<T>) -> Self {
        let mut named = Self::default();
        named.extend(members);
        named
    }
}

impl<T: SerBin> SerBin for Named<T> {
    fn ser_bin(&self, output: &mut Vec<u8>) {
        self.members.ser_bin(output);
    }
}

impl<T: DeBin + HasName> DeBin for Named<T> {
    fn de_bin(offset: &mut usize, bytes: &[u8]) -> Result<Self, DeBinErr> {
        Vec::de_bin(offset, bytes).map(Self::from)
    }
}

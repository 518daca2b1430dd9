//! Indexed families in a simulated state.

use std::ops::{Index, Range};

/// The members of an indexed family in a simulated state, under the indices that the model gives them.
#[derive(Clone, Debug, PartialEq)]
pub struct Family<T> {
    first: usize,
    members: Vec<T>,
}

impl<T> Family<T> {
    pub(super) fn new(indices: Range<usize>, member: impl Fn(usize) -> T) -> Self {
        Self { first: indices.start, members: indices.map(member).collect() }
    }

    /// The members' indices.
    pub fn indices(&self) -> Range<usize> {
        self.first..self.first + self.members.len()
    }

    /// The member with this index.
    pub fn get(&self, index: usize) -> Option<&T> {
        self.members.get(index.checked_sub(self.first)?)
    }

    /// The members, in the order of their indices.
    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.members.iter()
    }
}

impl<T> Index<usize> for Family<T> {
    type Output = T;

    /// Like a slice, it panics if there is no such member.
    #[track_caller]
    fn index(&self, index: usize) -> &T {
        match self.get(index) {
            Some(member) => member,
            None => panic!("there is no member {index}: the indices are {:?}", self.indices()),
        }
    }
}

impl<'a, T> IntoIterator for &'a Family<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

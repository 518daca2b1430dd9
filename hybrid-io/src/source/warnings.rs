//! The warnings that a reader collects.

use std::cell::RefCell;

use super::{Diagnostic, Span, limits};

/// Keeps the first few. A text that is read again, as a template is for each instance, is warned of once.
#[derive(Default)]
pub struct Warnings(RefCell<Vec<(usize, Diagnostic)>>);

impl Warnings {
    pub fn add(&self, place: Span<'_>, cause: &str) {
        let mut kept = self.0.borrow_mut();
        let is_repeat = |(start, earlier): &(usize, Diagnostic)| {
            *start == place.start && earlier.file() == place.source.name() && earlier.message() == cause
        };
        // Finding the line takes a pass over the file.
        if kept.len() < limits::WARNINGS && !kept.iter().any(is_repeat) {
            kept.push((place.start, place.error(cause).into_warning()));
        }
    }

    pub fn take(&self) -> Vec<Diagnostic> {
        self.0.take().into_iter().map(|(_, warning)| warning).collect()
    }
}

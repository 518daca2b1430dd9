//! Errors and warnings about a text.

use crate::syntax::{Name, Span};
use hybrid_core::ModelError;
use hybrid_core::model::Origin;

const MAX_MESSAGES: usize = 500;
/// Names that are longer are not compared, since that takes the square of the length.
const MAX_SUGGESTED: usize = 200;

/// A message about one token.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// The token.
    pub span: Span,
    /// What is wrong, and what to do.
    pub message: String,
}

impl Diagnostic {
    /// A message about the token at this span.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }

    /// The error that the running program reports, given the file of the macro call.
    pub fn in_file(self, file: &str) -> ModelError {
        ModelError::new(self.message).at(&Origin::new(file, self.span.line))
    }
}

/// All that the checks of one text have found.
#[derive(Debug, Default)]
pub struct Diagnostics {
    /// What makes the text meaningless.
    pub errors: Vec<Diagnostic>,
    /// What is most likely not meant.
    pub warnings: Vec<Diagnostic>,
}

impl Diagnostics {
    /// Records an error, unless it is known: a definition that is used twice may be checked twice.
    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        record(&mut self.errors, Diagnostic::new(span, message));
    }

    /// Records an error whose message takes a search, unless there is no room for it.
    pub fn error_with(&mut self, span: Span, message: impl FnOnce() -> String) {
        if self.errors.len() < MAX_MESSAGES {
            self.error(span, message());
        }
    }

    /// Records a warning, unless it is known.
    pub fn warning(&mut self, span: Span, message: impl Into<String>) {
        record(&mut self.warnings, Diagnostic::new(span, message));
    }

    /// Reports each name that repeats an earlier one.
    pub fn check_distinct<'a>(&mut self, what: &str, names: impl IntoIterator<Item = &'a Name>) {
        let mut seen = std::collections::HashSet::new();
        for name in names.into_iter().filter(|name| !seen.insert(&name.text)) {
            self.error(name.span, format!("the {what} `{name}` is declared twice"));
        }
    }
}

fn record(list: &mut Vec<Diagnostic>, new: Diagnostic) {
    let is_known = |old: &Diagnostic| old.span.token == new.span.token && old.message == new.message;
    if list.len() < MAX_MESSAGES && !list.iter().any(is_known) {
        list.push(new);
    }
}

/// The message for a name that is none of the known ones.
pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    format!("unknown {what} `{name}`{}", did_you_mean(name, known))
}

/// The end of a message that suggests the known name that was most likely meant, or nothing.
pub fn did_you_mean<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let is_qualified = |other: &str| other.strip_suffix(name).is_some_and(|rest| rest.ends_with(['.', ':']));
    let distance = |other: &str| {
        if is_qualified(other) { 0 } else { strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()) }
    };
    let tolerance = name.chars().count().div_ceil(3).min(name.chars().count().saturating_sub(1));
    let others = known.into_iter().filter(|other| *other != name && other.len().max(name.len()) <= MAX_SUGGESTED);
    let closest = others.map(|other| (distance(other), other.len().abs_diff(name.len()), other)).min();
    let closest = closest.filter(|(distance, ..)| *distance <= tolerance);
    closest.map_or_else(String::new, |(.., other)| format!("; did you mean `{other}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_a_name_that_is_close() {
        let known = ["level", "x", "p[_].clock", "Mode::On"];
        assert_eq!(did_you_mean("levle", known), "; did you mean `level`?");
        assert_eq!(did_you_mean("X", known), "; did you mean `x`?");
        assert_eq!(did_you_mean("clock", known), "; did you mean `p[_].clock`?");
        assert_eq!(did_you_mean("On", known), "; did you mean `Mode::On`?");
        assert_eq!(did_you_mean("y", known), "");
        assert_eq!(did_you_mean("pressure", known), "");
    }
}

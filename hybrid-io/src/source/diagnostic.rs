//! Errors and warnings about input files.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::Span;

/// How many bytes of a long line are shown on each side of the fault.
const CONTEXT: usize = 120;

/// An error or a warning about an input file: the place, the cause, and often what to do.
///
/// `Display` gives one line. [`Diagnostic::render`] also shows the text at fault.
#[derive(Clone, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    file: String,
    excerpt: Option<Excerpt>,
    message: String,
    help: Option<String>,
    is_warning: bool,
}

#[derive(Clone, PartialEq, Eq)]
struct Excerpt {
    line: usize,
    column: usize,
    text: String,
    marked: Range<usize>,
}

impl Excerpt {
    fn of(span: Span<'_>) -> Self {
        let (before, after) = span.source.text().split_at(span.start);
        let line = 1 + memchr::memchr_iter(b'\n', before.as_bytes()).count();
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let column = 1 + before.chars().count();

        let cut = (before.len().saturating_sub(CONTEXT)..).find(|&cut| before.is_char_boundary(cut));
        let before = &before[cut.unwrap_or(0)..];
        let cut = (after.len().min(CONTEXT)..).find(|&cut| after.is_char_boundary(cut));
        let after = &after[..cut.unwrap_or(0)];
        let marked = before.len()..before.len() + span.text().len().min(after.len());
        Self { line, column, text: [before, after].concat(), marked }
    }
}

/// A message may quote a name, which may be as long as the file.
fn abridged(text: String) -> String {
    const KEPT: usize = 400;
    match (text.char_indices().nth(KEPT), text.char_indices().nth_back(KEPT)) {
        (Some((head, _)), Some((tail, _))) if head < tail => format!("{} ... {}", &text[..head], &text[tail..]),
        _ => text,
    }
}

impl Diagnostic {
    pub(crate) fn in_file(file: &str, message: impl Into<String>) -> Self {
        let message = abridged(message.into());
        Self(Box::new(Details { file: file.into(), excerpt: None, message, help: None, is_warning: false }))
    }

    pub(super) fn at(span: Span<'_>, message: String) -> Self {
        let mut diagnostic = Self::in_file(span.source.name(), message);
        diagnostic.0.excerpt = Some(Excerpt::of(span));
        diagnostic
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(abridged(help.into()));
        self
    }

    /// Suggests the known name that is closest to a misspelt one, if any is close and there is a text to mend.
    pub(crate) fn suggesting<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        const LONGEST: usize = 100;
        if self.0.excerpt.as_ref().is_some_and(|excerpt| excerpt.text.is_empty()) {
            return self;
        }
        let similar_length = |name: &&str| name.len() <= LONGEST && name.len().abs_diff(written.len()) <= 2;
        let distances =
            known.into_iter().filter(similar_length).map(|name| (strsim::osa_distance(written, name), name));
        match distances.min() {
            Some((distance, name)) if distance <= written.len().div_ceil(4) && distance < written.len() => {
                self.with_help(format!("did you mean `{name}`?"))
            }
            _ => self,
        }
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.is_warning = true;
        self
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, counted from 1, unless the message is about the whole file.
    pub fn line(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
    }

    /// The column in characters, counted from 1, unless the message is about the whole file.
    pub fn column(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.column)
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to try.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The message as a compiler would print it, with the text at fault underlined.
    pub fn render(&self) -> String {
        let level = if self.0.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(self.to_string()));
        if let Some(excerpt) = &self.0.excerpt {
            let mark = AnnotationKind::Primary.span(excerpt.marked.clone());
            group = group.element(Snippet::source(&excerpt.text).line_start(excerpt.line).annotation(mark));
        }
        if let Some(help) = self.help() {
            group = group.element(Level::HELP.message(help));
        }
        Renderer::plain().render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.excerpt {
            Some(Excerpt { line, column, .. }) => write!(f, "{}:{line}:{column}: {}", self.file(), self.message()),
            None => write!(f, "{}: {}", self.file(), self.message()),
        }
    }
}

/// The rendered form, so that `unwrap` in a test prints a readable message.
impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render())
    }
}

impl std::error::Error for Diagnostic {}

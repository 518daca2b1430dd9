//! Names, and where they were written.

use std::fmt;

use nanoserde::{DeBin, SerBin};

use super::Expr;

/// Where something was written in a macro call. Unlike the compiler's span, it can be encoded.
#[derive(Clone, Copy, Debug, Default, SerBin, DeBin)]
pub struct Span {
    /// An index into the macro's table of the compiler's spans.
    pub token: u32,
    /// The line in the file.
    pub line: u32,
}

/// All spans are equal, so that trees compare by what they say.
impl PartialEq for Span {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// An identifier, without any `r#`.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Name {
    /// Its letters.
    pub text: String,
    /// Its token.
    pub span: Span,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A reference such as `x` or `p[i + 1].x`.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Path {
    /// The parts between the dots. There is at least one.
    pub segments: Vec<Segment>,
}

/// One part of a [`Path`].
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Segment {
    /// The name.
    pub name: Name,
    /// The position in a family.
    pub index: Option<Expr>,
}

impl Path {
    /// The span of the last name.
    pub fn span(&self) -> Span {
        self.segments.last().map_or_else(Span::default, |segment| segment.name.span)
    }

    /// The name, if the path is nothing more.
    pub fn as_name(&self) -> Option<&Name> {
        match self.segments.as_slice() {
            [Segment { name, index: None }] => Some(name),
            _ => None,
        }
    }

    /// The path without its indices' values, such as `p[_].x`. Scopes know names by it.
    pub fn pattern(&self) -> String {
        let segments = self
            .segments
            .iter()
            .map(|segment| segment.name.text.clone() + segment.index.as_ref().map_or("", |_| "[_]"));
        segments.collect::<Vec<_>>().join(".")
    }

    /// The expressions between brackets.
    pub fn indices(&self) -> impl Iterator<Item = &Expr> {
        self.segments.iter().filter_map(|segment| segment.index.as_ref())
    }
}

impl From<Name> for Path {
    fn from(name: Name) -> Self {
        Self { segments: vec![Segment { name, index: None }] }
    }
}

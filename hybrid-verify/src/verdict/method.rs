//! The search methods, by name.

use std::fmt;
use std::str::FromStr;

/// A way to search. The default shares the effort among all the others, and needs no tuning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// All the methods side by side, until one decides.
    #[default]
    Auto,
    /// The exact reachable states.
    Forward,
    /// The exact states from which the bad set can be reached.
    Backward,
    /// Forward, with one set for each location, bounded in the directions that its parts are bounded in.
    ConstraintHull,
    /// Forward, with one convex set for each location.
    ConvexHull,
    /// Convex hulls that drop the bounds which keep moving, so that the search ends.
    Widening,
    /// Forward over predicates that are learnt from spurious runs.
    Predicates,
    /// Floating-point enclosures, for flows that depend on values. It answers only questions of safety.
    Flowpipes,
}

impl Method {
    /// Every method.
    pub const ALL: &'static [Self] = &[
        Self::Auto,
        Self::Forward,
        Self::Backward,
        Self::ConstraintHull,
        Self::ConvexHull,
        Self::Widening,
        Self::Predicates,
        Self::Flowpipes,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Forward => "forward",
            Self::Backward => "backward",
            Self::ConstraintHull => "constraint-hull",
            Self::ConvexHull => "convex-hull",
            Self::Widening => "widening",
            Self::Predicates => "predicates",
            Self::Flowpipes => "flowpipes",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A text that names no [`Method`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseMethodError(String);

impl fmt::Display for ParseMethodError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = Method::ALL.iter().copied().map(Method::name).collect();
        write!(f, "`{}` is no method; choose one of {}", self.0, names.join(", "))
    }
}

impl std::error::Error for ParseMethodError {}

impl FromStr for Method {
    type Err = ParseMethodError;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| ParseMethodError(name.into()))
    }
}

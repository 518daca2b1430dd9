//! The formats that can be written.

use std::fmt;
use std::str::FromStr;

/// A format that [`Export`](super::Export) writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// PHAVer's automata, with the question as a config.
    Phaver,
    /// HyTech's automata and commands, in one file.
    HyTech,
    /// SpaceEx's XML, with its config.
    SpaceEx,
    /// Rust source that uses `automaton!`.
    Automaton,
    /// A discrete specification in VSE-SL. It is exact only over all granularities.
    Vse,
    /// The same specification as a TLA+ module, with a config for TLC at one granularity. A violation that TLC
    /// finds is real, but a pass proves nothing about dense time.
    Tla,
    /// A diagram for Graphviz.
    Dot,
    /// A diagram as a picture.
    Svg,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Phaver, Self::HyTech, Self::SpaceEx, Self::Automaton, Self::Vse, Self::Tla, Self::Dot, Self::Svg];

    /// The name that `hybrid export --to` takes.
    pub fn name(self) -> &'static str {
        self.spellings().0
    }

    /// The usual extension of the model's file, without the dot.
    pub fn extension(self) -> &'static str {
        self.spellings().1
    }

    fn spellings(self) -> (&'static str, &'static str) {
        match self {
            Self::Phaver => ("phaver", "pha"),
            Self::HyTech => ("hytech", "hy"),
            Self::SpaceEx => ("spaceex", "xml"),
            Self::Automaton => ("automaton", "rs"),
            Self::Vse => ("vse", "vse"),
            Self::Tla => ("tla", "tla"),
            Self::Dot => ("dot", "dot"),
            Self::Svg => ("svg", "svg"),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The text names no [`Format`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseFormatError(());

impl fmt::Display for ParseFormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected one of {}", Format::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", "))
    }
}

impl std::error::Error for ParseFormatError {}

impl FromStr for Format {
    type Err = ParseFormatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(text)).ok_or(ParseFormatError(()))
    }
}

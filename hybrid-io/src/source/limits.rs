//! Bounds on input, far above real models, that keep a damaged file from exhausting the stack or the memory.
//!
//! `docs/limits.md` states them.

/// The size of one file.
pub const FILE_BYTES: usize = 128 << 20;

/// How deep parentheses, negations and set operations may nest.
pub const NESTING: usize = 100;

/// The characters of one number.
pub const LITERAL_LENGTH: usize = 5_000;

/// The bits of a numerator or denominator. Repeated squaring would double them with each line.
pub const NUMBER_BITS: usize = 1 << 15;

/// The characters of one pattern of location names.
pub const PATTERN_LENGTH: usize = 10_000;

/// The comparisons and locations in one set of states, once its patterns and set operations are written out.
pub const SET_SIZE: usize = 1_000_000;

/// The warnings that are kept for one problem.
pub const WARNINGS: usize = 20;

/// How many operations deep a term may be, with the terms that its names are mapped to.
pub const TERM_DEPTH: usize = 250;

/// How deep XML elements may nest.
pub const XML_DEPTH: usize = 32;

/// The attributes of one XML element, and the namespaces of one file. The parser compares each with all the others.
pub const XML_ATTRIBUTES: usize = 100;

/// The bytes of the files and of all that a reader builds from them, by its estimate.
pub const MEMORY: usize = 512 << 20;

/// The work that a reader may do on patterns, sets and large numbers.
pub const STEPS: usize = 400_000_000;

/// The rows of a table of inputs.
pub const TABLE_ROWS: usize = 5_000_000;

/// The bytes of one of those rows.
pub const ROW_BYTES: usize = 1 << 20;

/// The convex cases into which an export splits one condition.
pub const CASES: usize = 1_000;

/// The locations of a network that an export writes as one automaton.
pub const PRODUCT: usize = 10_000;

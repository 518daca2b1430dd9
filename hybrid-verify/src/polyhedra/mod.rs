//! Exact convex polyhedra with strict and non-strict bounds.
//!
//! A polyhedron is held in double description, as both constraints and generators, over machine integers. An
//! operation that overflows is redone on big integers. Every row is homogeneous: column 0 is a constraint's
//! constant or a generator's divisor, and the other columns are the dimensions.
//!
//! # Invariants
//!
//! Every operation keeps these, and debug builds assert the first three of each result.
//!
//! 1. A [`Polyhedron`] is not empty: some generator is a vertex.
//! 2. No generator has a negative divisor, and every line has divisor zero.
//! 3. Constraints and generators have one width, and the saturation matrix has one row for each vertex and ray.
//! 4. The constraints and the generators describe the same closed set, and neither has a redundant row.
//! 5. Strict rows only remove faces from that closure, and no removed face lies in another.
//!
//! This module knows nothing of automata. No operation rounds, and each one can be interrupted by its meter.

mod bits;
mod blocks;
mod bounding_box;
mod cone;
mod constraints;
mod integer;
mod matrix;
mod polyhedron;
mod premise;
mod rates;
mod relation;
mod row;
#[cfg(test)]
mod tests;
mod tiered;
mod union;

pub use blocks::{independent_blocks, independent_constraints};
pub use bounding_box::BoundingBox;
pub use constraints::Constraints;
pub use polyhedron::Polyhedron;
pub use premise::Premise;
pub use rates::Rates;
pub use relation::Relation;
pub use row::Row;
pub use union::Union;

/// Which way time runs in an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

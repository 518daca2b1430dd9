//! Sets that are not convex.

use std::ops::Deref;

use super::{Constraints, Polyhedron};
use crate::limits::{Interrupt, Meter};

/// A union of polyhedra, which may overlap.
#[derive(Clone, Debug, Default)]
pub struct Union(Vec<Polyhedron>);

impl Union {
    /// Takes out the points that satisfy the constraints.
    pub fn subtract(&mut self, constraints: &Constraints, meter: &mut Meter<'_>) -> Result<(), Interrupt> {
        let mut rest = Vec::new();
        for part in &self.0 {
            rest.append(&mut part.difference(constraints, meter)?);
            meter.admit(rest.len() * part.bytes())?;
        }
        self.0 = rest;
        Ok(())
    }
}

impl Deref for Union {
    type Target = [Polyhedron];

    fn deref(&self) -> &[Polyhedron] {
        &self.0
    }
}

impl FromIterator<Polyhedron> for Union {
    fn from_iter<I: IntoIterator<Item = Polyhedron>>(parts: I) -> Self {
        Self(parts.into_iter().collect())
    }
}

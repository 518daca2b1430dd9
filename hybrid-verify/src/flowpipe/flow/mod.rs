//! Validated solutions of a mode's differential equations, one segment after another.

mod affine;
mod curve;
mod nonlinear;
mod segment;

use curve::Curve;
pub use segment::{Segment, Slab};

use super::numeric::{Form, Interval};
use super::precision::Precision;
use super::system::{Field, Mode};
use crate::limits::{Fallible, Meter};

pub trait Flow {
    /// The length that the next segment is likely to have.
    fn step(&self) -> f64;

    /// The next segment, on which the inputs are within these ranges. `None` if no enclosure was found.
    fn advance(&mut self, inputs: &[Interval], meter: &mut Meter<'_>) -> Fallible<Option<Segment>>;
}

/// The solutions from a zonotope, under all inputs. Without `needs_states` the segments may give only the observables.
/// `None` if no time can pass.
pub fn of_set<'a>(
    mode: &'a Mode,
    set: &[Form],
    precision: Precision,
    needs_states: bool,
) -> Option<Box<dyn Flow + 'a>> {
    match &mode.field {
        Field::Frozen => None,
        Field::Affine(affine) => Some(Box::new(affine::SetFlow::new(affine, mode, set, precision, needs_states))),
        Field::Nonlinear(tape) => Some(Box::new(nonlinear::TaylorFlow::of_set(tape, set, precision))),
    }
}

/// One solution from somewhere in a small box, under inputs that are constant on each segment.
pub fn of_point<'a>(mode: &'a Mode, point: &[Interval], precision: Precision) -> Option<Box<dyn Flow + 'a>> {
    match &mode.field {
        Field::Frozen => None,
        Field::Affine(affine) => Some(Box::new(affine::PointFlow::new(affine, mode, point, precision))),
        Field::Nonlinear(tape) => Some(Box::new(nonlinear::TaylorFlow::of_point(tape, point, precision))),
    }
}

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
        Field::Affine(affine) => {
            Some(Box::new(affine::SetFlow::new(affine, mode, set, &mode.input_ranges, precision, needs_states)))
        }
        Field::Nonlinear(tape) => match mode.is_linearized.then(|| affine::UncertainFlow::new(mode, set, precision)) {
            Some(Some(flow)) => Some(Box::new(flow)),
            _ => match nonlinear::TaylorFlow::of_set(tape, set, precision) {
                taylor if !mode.radicands().is_empty() => {
                    Some(Box::new(nonlinear::EdgeFlow::new(mode, tape, set, taylor)))
                }
                taylor => Some(Box::new(taylor)),
            },
        },
    }
}

/// One solution from somewhere in a small zonotope, under inputs that are constant on each segment.
pub fn of_point<'a>(mode: &'a Mode, point: &[Form], precision: Precision) -> Option<Box<dyn Flow + 'a>> {
    match &mode.field {
        Field::Frozen => None,
        Field::Affine(affine) => Some(Box::new(affine::PointFlow::new(affine, point, precision))),
        Field::Nonlinear(tape) => Some(Box::new(nonlinear::TaylorFlow::of_point(tape, point, precision))),
    }
}

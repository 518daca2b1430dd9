//! A set of states from which time may pass.

use std::sync::Arc;

use hybrid_core::model::VarId;

use super::window::tidy;
use crate::flowpipe::function::Function;
use crate::flowpipe::numeric::{Form, Interval, zonotope};
use crate::flowpipe::precision::Precision;
use crate::flowpipe::system::{Field, Mode, Signs, Start};

/// The states of a zonotope that satisfy some constraints and have some signs.
#[derive(Clone)]
pub struct Entry {
    pub mode: Arc<Mode>,
    pub set: Vec<Form>,
    /// Forms that are not negative.
    pub constraints: Vec<Form>,
    /// A box around the states, which may be tighter than the zonotope's.
    pub bounds: Vec<Interval>,
    pub signs: Vec<Signs>,
    /// The values of the mode's linear integrals, if they are known from earlier in the delay.
    pub levels: Option<Vec<Interval>>,
    /// How many of the first generators are still the parameters of the start.
    pub parameter_count: usize,
    /// The mode that a jump without effect came from. Going straight back there leads to nothing new.
    pub came_from: Option<Arc<Mode>>,
    /// Whether its delay is already proved to miss the bad set.
    pub is_cleared: bool,
    /// The entries since the last one that was a box.
    pub age: u32,
    /// No run is here before this time.
    pub earliest: f64,
    /// Whether sets were joined on the way, so that the path may be that of no run.
    pub is_joined: bool,
    pub path: Option<Arc<Dwell>>,
}

/// A delay and the jump after it, roughly, as a guide for the search for a run.
#[derive(Clone)]
pub struct Dwell {
    pub mode: Arc<Mode>,
    pub duration: f64,
    /// The position among the mode's jumps. Without one, the next dwell goes on with the delay.
    pub jump: Option<usize>,
    /// Whether all states jump at one instant, by a linear map. Splitting the set would then gain nothing.
    pub is_linear: bool,
    /// A box around the slots at its end, if they are of interest.
    pub end: Vec<Interval>,
    pub previous: Option<Arc<Dwell>>,
}

impl Entry {
    /// The part of the start whose parameters are in this box.
    pub fn first(start: &Start, parameters: &[Interval]) -> Self {
        let forms = zonotope::of_box(parameters);
        let set: Vec<Form> = start.states().map(|function| function.image(&forms)).collect();
        Self {
            mode: start.mode.clone(),
            constraints: start.margins().map(|margin| margin.image(&forms)).collect(),
            bounds: start
                .states()
                .zip(&set)
                .map(|(state, form)| form.range().narrowed(state.range(parameters)))
                .collect(),
            set: set.into_iter().map(|form| padded(form, parameters.len())).collect(),
            signs: start.signs(),
            levels: None,
            parameter_count: parameters.len(),
            came_from: None,
            is_cleared: false,
            age: 0,
            earliest: 0.0,
            is_joined: false,
            path: None,
        }
    }

    /// Keeps an enclosure of later states from reaching back in time.
    pub fn keep_time_going(&self, later: &mut [Interval]) {
        if self.mode.states.first() == Some(&VarId::TIME) {
            later[0] = later[0].narrowed(Interval::new(self.bounds[0].low, f64::INFINITY));
        }
    }

    /// Encloses a function of the state variables.
    pub fn range_of(&self, function: &Function) -> Interval {
        function.range(&self.bounds).narrowed(function.image(&self.set).range())
    }

    pub fn levels(&self) -> Vec<Interval> {
        self.levels
            .clone()
            .unwrap_or_else(|| self.mode.linear_integrals().map(|integral| self.range_of(integral)).collect())
    }

    /// An entry that holds the states of both. They must have the same mode and origin.
    pub fn joined(self, other: &Self, precision: Precision) -> Self {
        let mut set = zonotope::join(&self.set, &other.set);
        let parameter_count = self.parameter_count.min(other.parameter_count);
        tidy(&mut set, parameter_count, precision);
        Self {
            set,
            constraints: Vec::new(),
            bounds: self.bounds.iter().zip(&other.bounds).map(|(own, &other)| own.hull(other)).collect(),
            signs: self.signs.iter().zip(&other.signs).map(|(&own, &other)| own | other).collect(),
            parameter_count,
            is_cleared: self.is_cleared && other.is_cleared,
            earliest: self.earliest.min(other.earliest),
            is_joined: true,
            levels: None,
            ..self
        }
    }

    pub fn bytes(&self) -> usize {
        256 + self.set.iter().map(|form| 64 + 8 * form.weights.len()).sum::<usize>()
    }

    /// A time before which no run has waited about this long here.
    pub fn earliest_after(&self, duration: f64) -> f64 {
        (self.earliest + duration.max(0.0)) * (1.0 - 64.0 * f64::EPSILON)
    }

    pub fn dwell(&self, duration: f64, jump: Option<usize>, end: Vec<Interval>) -> Dwell {
        Dwell { mode: self.mode.clone(), duration, jump, is_linear: jump.is_none(), end, previous: self.path.clone() }
    }
}

impl Dwell {
    /// Whether the errors on the way here grow with the square of the set.
    pub fn is_curved(&self) -> bool {
        let mut dwells = std::iter::successors(Some(self), |dwell| dwell.previous.as_deref());
        dwells.any(|dwell| !dwell.is_linear || matches!(dwell.mode.field, Field::Nonlinear(_)))
    }

    /// The dwells up to this one, from the first, with a whole delay in each.
    pub fn unrolled(&self) -> Vec<Self> {
        let mut dwells: Vec<Self> = Vec::new();
        for dwell in std::iter::successors(Some(self), |dwell| dwell.previous.as_deref()) {
            match dwells.last_mut().filter(|_| dwell.jump.is_none()) {
                Some(later) => later.duration += dwell.duration,
                None => {
                    dwells.push(Self { mode: dwell.mode.clone(), end: dwell.end.clone(), previous: None, ..*dwell })
                }
            }
        }
        dwells.reverse();
        dwells
    }
}

/// A long path would overflow the stack if each dwell dropped the one before.
impl Drop for Dwell {
    fn drop(&mut self) {
        let mut previous = self.previous.take();
        while let Some(mut dwell) = previous.and_then(Arc::into_inner) {
            previous = dwell.previous.take();
        }
    }
}

fn padded(mut form: Form, width: usize) -> Form {
    form.weights.resize(width, 0.0);
    form
}

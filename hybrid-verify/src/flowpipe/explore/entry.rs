//! A set of states from which time may pass.

use std::sync::Arc;

use hybrid_core::model::VarId;

use crate::flowpipe::numeric::{Form, Interval, zonotope};
use crate::flowpipe::system::{Mode, Signs, Start};

/// The states of a zonotope that satisfy some constraints and have some signs.
pub struct Entry {
    pub mode: Arc<Mode>,
    pub set: Vec<Form>,
    /// Forms that are not negative.
    pub constraints: Vec<Form>,
    /// A box around the states, which may be tighter than the zonotope's.
    pub bounds: Vec<Interval>,
    pub signs: Vec<Signs>,
    /// How many of the first generators are still the parameters of the start.
    pub parameter_count: usize,
    /// The mode that a jump without effect came from. Going straight back there leads to nothing new.
    pub came_from: Option<Arc<Mode>>,
    /// Whether its delay is already proved to miss the bad set.
    pub is_cleared: bool,
    /// The entries since the last one that was a box.
    pub age: u32,
    pub path: Option<Arc<Dwell>>,
}

/// A delay and the jump after it, roughly, as a guide for the search for a run.
#[derive(Clone)]
pub struct Dwell {
    pub mode: Arc<Mode>,
    pub duration: f64,
    /// The position among the mode's jumps. Without one, the next dwell goes on with the delay.
    pub jump: Option<usize>,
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
            bounds: set.iter().map(Form::range).collect(),
            set: set.into_iter().map(|form| padded(form, parameters.len())).collect(),
            signs: start.signs(),
            parameter_count: parameters.len(),
            came_from: None,
            is_cleared: false,
            age: 0,
            path: None,
        }
    }

    /// Keeps an enclosure of later states from reaching back in time.
    pub fn keep_time_going(&self, later: &mut [Interval]) {
        if self.mode.states.first() == Some(&VarId::TIME) {
            later[0] = later[0].intersection(Interval::new(self.bounds[0].low, f64::INFINITY)).unwrap_or(later[0]);
        }
    }

    pub fn bytes(&self) -> usize {
        256 + self.set.iter().map(|form| 64 + 8 * form.weights.len()).sum::<usize>()
    }

    pub fn dwell(&self, duration: f64, jump: Option<usize>) -> Dwell {
        Dwell { mode: self.mode.clone(), duration, jump, previous: self.path.clone() }
    }
}

impl Dwell {
    /// The dwells up to this one, from the first, with a whole delay in each.
    pub fn unrolled(&self) -> Vec<Self> {
        let mut dwells: Vec<Self> = Vec::new();
        for dwell in std::iter::successors(Some(self), |dwell| dwell.previous.as_deref()) {
            match dwells.last_mut().filter(|_| dwell.jump.is_none()) {
                Some(later) => later.duration += dwell.duration,
                None => dwells.push(Self { mode: dwell.mode.clone(), previous: None, ..*dwell }),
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

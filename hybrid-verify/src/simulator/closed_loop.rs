//! Runs a generated controller's own code against a simulated plant.

use std::ops::ControlFlow;

use hybrid_core::model::{EdgeId, LocationId};
use hybrid_lang::controller::{ClosedLoop, Controller};

use super::Ending;
use super::engine::{Moment, Observer};
use super::flow::Tracks;
use super::solve::evaluate;

type Step<'a> = dyn FnMut(&dyn Fn(&hybrid_core::expr::Term) -> f64) -> Vec<(usize, f64)> + 'a;

/// Lets the controller act in each of its jumps, and shows the run to another observer.
pub struct Driver<'a> {
    closed_loop: &'a ClosedLoop,
    step: Box<Step<'a>>,
    inner: &'a mut dyn Observer,
}

impl<'a> Driver<'a> {
    pub fn new(closed_loop: &'a ClosedLoop, controller: &'a mut impl Controller, inner: &'a mut dyn Observer) -> Self {
        Self { closed_loop, step: Box::new(|evaluate| closed_loop.step(controller, evaluate)), inner }
    }
}

impl Observer for Driver<'_> {
    fn observe(&mut self, moment: Moment<'_>, tracks: &Tracks, locations: &[LocationId]) -> ControlFlow<Ending> {
        self.inner.observe(moment, tracks, locations)
    }

    fn intervene(&mut self, edges: &[EdgeId], tracks: &Tracks) -> Vec<(usize, f64)> {
        let value = |term: &_| evaluate(term, &|symbol| tracks.read(symbol)).value;
        if self.closed_loop.is_step(edges) { (self.step)(&value) } else { Vec::new() }
    }
}

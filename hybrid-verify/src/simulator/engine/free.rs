//! Settles the mode, and chooses what its equations leave free: the case of a disjunction, rates and inputs.

use std::rc::Rc;

use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::Sort;

use super::leap::leaps_a_gap;
use super::{Engine, Halt};
use crate::simulator::compile::Slot;
use crate::simulator::numeric::Estimate;
use crate::simulator::solve::{Unknown, holds_nearly, satisfy};

/// How many other choices of rates and inputs are tried at one instant before time is said to be stuck.
const MAX_STEERING: u32 = 48;

impl Engine<'_> {
    /// Enters the mode of the present locations, and brings the flow up to date.
    pub(super) fn settle(&mut self) -> Result<(), Halt> {
        let count = self.locations.len() + 1;
        // For each component: the case that is tried first, and how many have been tried.
        let mut tries = vec![(None, 0); count];
        let mut cases = Vec::with_capacity(count);
        for (component, tries) in tries.iter_mut().enumerate() {
            let is_plain = self.compiler.is_plain(component, self.location_of(component));
            cases.push(if is_plain { 0 } else { self.next_case(component, tries)? });
        }
        loop {
            let mode = self.compiler.mode(&self.locations, &cases, &self.goal)?;
            if !Rc::ptr_eq(&mode, &self.flow.mode) {
                self.flow.enter(&self.compiler.graph, mode.clone());
                self.choose_free(false);
            } else if !mode.on_free.is_empty() && !self.chooser.is_random && self.progress.has_jumped() {
                self.choose_free(false);
            }
            self.executor.note_change(&self.flow, &self.locations);
            self.restless = self.flow.settle(&self.compiler.graph, self.executor);
            let has_choice = |component: usize| tries[component].0.is_some();
            let mut limits = mode.limits.iter().filter(|limit| !limit.is_invariant && has_choice(limit.component));
            let Some(broken) = limits.find(|limit| !self.flow.holds_after(&limit.watched.condition, &self.locations))
            else {
                return Ok(());
            };
            cases[broken.component] = self.next_case(broken.component, &mut tries[broken.component])?;
        }
    }

    /// The component after the last is the network itself.
    fn location_of(&self, component: usize) -> usize {
        self.locations.get(component).map_or(0, |location| location.index())
    }

    /// The next case that the state admits. `first` is `None` when no other is left.
    fn next_case(&mut self, component: usize, (first, tried): &mut (Option<usize>, usize)) -> Result<usize, Halt> {
        let cases = self.compiler.cases(component, self.location_of(component))?;
        let count = cases.len() - 1;
        let offset = first.take().unwrap_or_else(|| self.chooser.index(count));
        // A premise only saves a failed try, so it is judged generously.
        let point =
            |symbol| Estimate { noise: 1e3 * self.flow.tracks.read(symbol).noise, ..self.flow.tracks.read(symbol) };
        while *tried < count {
            let case = (offset + *tried) % count;
            *tried += 1;
            if cases[case].premise == Formula::TRUE || holds_nearly(&cases[case].premise, &point) {
                *first = (*tried < count).then_some(offset);
                return Ok(case);
            }
        }
        Ok(count)
    }

    /// Chooses the free rates. Inputs keep their values in a jump, so they are chosen only if time passes too.
    pub(super) fn choose_free(&mut self, with_inputs: bool) {
        let Self { network, flow, chooser, .. } = self;
        let mode = flow.mode.clone();
        let free: Vec<Slot> = mode.free.iter().copied().filter(|slot| slot.is_rate() || with_inputs).collect();
        if free.is_empty() {
            return;
        }
        let unknown = |(position, slot): (usize, &Slot)| Unknown {
            symbol: slot.symbol(),
            sort: &Sort::Real,
            guess: flow.tracks.read(slot.symbol()).value,
            prefers_guess: false,
            is_dependent: position >= free.len(),
        };
        let unknowns: Vec<_> = free.iter().chain(&mode.tied).enumerate().map(unknown).collect();
        let known = |symbol: Symbol| flow.tracks.read(symbol);
        // If there is no solution, a limit is broken and says so.
        let Some(found) = satisfy(&mode.on_free, &unknowns, &known, chooser) else { return };
        let moves: Vec<_> = unknowns.iter().zip(&found).map(|(unknown, to)| (unknown.symbol, to.value)).collect();
        if leaps_a_gap(network, &mode.on_free, &known, &moves) {
            return;
        }
        for ((slot, unknown), Estimate { value, .. }) in free.iter().zip(&unknowns).zip(found) {
            match slot.is_rate() {
                _ if value == unknown.guess => {}
                true => flow.tracks.set_rate(slot.variable(), value),
                false => flow.tracks.set_value(slot.variable(), value),
            }
        }
    }

    /// Looks for other rates and inputs with which time can pass.
    pub(super) fn steer_clear(&mut self) -> bool {
        while !self.flow.mode.free.is_empty() && self.progress.steering < MAX_STEERING {
            // The first try is the policy's own choice, since a range may have moved with the state.
            let is_random = self.chooser.is_random;
            self.chooser.is_random |= self.progress.steering > 0;
            self.progress.steering += 1;
            self.choose_free(true);
            self.chooser.is_random = is_random;
            self.restless = self.flow.settle(&self.compiler.graph, self.executor);
            if self.obstacle().is_none() && !self.has_urgent_jump() {
                return true;
            }
        }
        false
    }
}

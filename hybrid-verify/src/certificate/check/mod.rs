//! The certificate checker. It shares only `hybrid-core` with the search.
//!
//! Each obligation says that no state, or no step, of a certain kind exists, and the solver must refute one. A step
//! can leave the set in two ways. Steps that end outside `within` or the background are sought from each cell of
//! `within`, and steps that end in a cell of `outside` are sought from that cell. So the work follows the size of
//! the certificate, and locations that a cell does not mention are left to the solver.

mod delay;
mod joint;
mod jump;
mod report;
mod semantics;
mod set;
mod translate;
mod urgent;
mod values;

pub use urgent::enabling_conditions;

use std::sync::atomic::{AtomicUsize, Ordering};

use hybrid_core::expr::Formula;
use hybrid_core::model::{EdgeId, Network};
use rayon::prelude::*;

use super::solver::{Avoid, Cell, Cells, Failure, Goal, Number, Solver, State, Unknown};
use super::{Invariant, Obligation, Rejection};
use crate::limits::Threads;
use report::Step;
use semantics::Semantics;
use set::Set;

/// Fewer cells are checked sooner than threads are started.
const FEWEST_CELLS_FOR_THREADS: usize = 8;

/// Checks every obligation. The first failure is the same for any number of threads.
pub fn check(
    network: &Network,
    bad: &Formula,
    invariant: &Invariant,
    threads: Threads,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> Result<(), Rejection> {
    let check = Check { semantics: Semantics::new(network, invariant), set: Set::new(network, invariant), should_stop };
    let for_each = |cells: &Cells, obligation: &(dyn Fn(&Cell) -> Result<(), Rejection> + Sync)| {
        let cells = cells.as_slice();
        let threads = if cells.len() < FEWEST_CELLS_FOR_THREADS { Threads::ONE } else { threads };
        match threads.run(|| cells.par_iter().find_map_first(|cell| obligation(cell).err())) {
            Some(rejection) => rejection.map_or(Ok(()), Err),
            None => cells.iter().try_for_each(obligation),
        }
    };
    check.start()?;
    for_each(&check.set.within, &|cell| check.safety(cell, bad))?;
    for_each(&check.set.within, &|cell| check.steps_from(cell))?;
    for_each(&check.set.outside, &|cell| check.steps_into(cell))
}

/// Whether the model has an initial state, if a short search can tell.
pub fn has_start(network: &Network, should_stop: &dyn Fn() -> bool) -> Option<bool> {
    const MAX_SPLITS: usize = 10_000;
    let semantics = Semantics::new(network, &Invariant::default());
    let splits = AtomicUsize::new(0);
    let is_initial = semantics.is_initial(&State::before(network, []));
    let should_stop = || splits.fetch_add(1, Ordering::Relaxed) >= MAX_SPLITS || should_stop();
    match Solver::new(Goal::constant(true), &|key| semantics.is_whole(key), &should_stop).refute(is_initial, &[]) {
        Ok(()) => Some(false),
        Err(Failure::Solution(_)) => Some(true),
        Err(Failure::Inexact(_) | Failure::TooDeep | Failure::Stopped) => None,
    }
}

struct Check<'a> {
    semantics: Semantics<'a>,
    set: Set,
    should_stop: &'a (dyn Fn() -> bool + Sync),
}

impl Check<'_> {
    fn start(&self) -> Result<(), Rejection> {
        let Set { within, outside, .. } = &self.set;
        let state = self.state([]);
        let result = self.assuming(self.semantics.is_initial(&state), |solver| {
            solver.refute(self.set.violates_background(&state, None), &[])?;
            solver.refute(Goal::constant(true), &[Avoid(&state, within)])?;
            outside.as_slice().iter().try_for_each(|cell| solver.refute(cell.holds_in(&state), &[]))
        });
        result.map_err(|failure| report::of_state(self.semantics.network, Obligation::Start, &state, failure))
    }

    fn safety(&self, cell: &Cell, bad: &Formula) -> Result<(), Rejection> {
        let state = self.state(cell.fixed.iter().cloned());
        let bad = self.semantics.holds(bad, &state);
        if bad.is_false() {
            return Ok(());
        }
        let known = Goal::all([self.is_admitted(&state), cell.holds_in(&state)]);
        let result = self.assuming(known, |solver| solver.refute(bad, &[Avoid(&state, &self.set.outside)]));
        result.map_err(|failure| report::of_state(self.semantics.network, Obligation::Safety, &state, failure))
    }

    /// Every step from a state of the set in `cell` ends in the background and in `within`.
    fn steps_from(&self, cell: &Cell) -> Result<(), Rejection> {
        let before = self.state(cell.fixed.iter().cloned());
        let known = Goal::all([self.is_admitted(&before), cell.holds_in(&before)]);
        let in_set = Avoid(&before, &self.set.outside);
        self.assuming(known.clone(), |solver| {
            self.for_each_step(&self.semantics.edges_from(&before), |step| {
                self.follow(step, &before, |after| {
                    let violates_background = self.set.violates_background(after, Some(&before));
                    let may_leave_cell = cell.tells_apart(&before, after);
                    if violates_background.is_false() && !may_leave_cell {
                        return Ok(());
                    }
                    let moves = self.moves(step, &before, after, &known)?;
                    if !violates_background.is_false() {
                        solver.refute(Goal::all([moves.clone(), violates_background]), &[in_set])?;
                    }
                    if may_leave_cell {
                        solver.refute(moves, &[in_set, Avoid(after, &self.set.within)])
                    } else {
                        Ok(())
                    }
                })
            })
        })
    }

    /// No step from a state of the set ends in `cell`, which is a part of `outside`.
    fn steps_into(&self, cell: &Cell) -> Result<(), Rejection> {
        self.for_each_step(&self.semantics.edges_into(&self.state(cell.fixed.iter().cloned())), |step| {
            let before = match step {
                Step::Delay => self.state(cell.fixed.iter().cloned()),
                Step::Jump(edges) => self.before_jump_into(cell, edges),
            };
            self.follow(step, &before, |after| {
                let arrives = cell.holds_in(after);
                if arrives.is_false() || !cell.tells_apart(&before, after) {
                    return Ok(());
                }
                let within = Goal::any(self.set.within.as_slice().iter().map(|cells| cells.holds_in(&before)));
                let known = Goal::all([self.is_admitted(&before), within, arrives]);
                let moves = self.moves(step, &before, after, &known)?;
                self.assuming(known, |solver| solver.refute(moves, &[Avoid(&before, &self.set.outside)]))
            })
        })
    }

    /// The jump starts at its edges' sources, and with all that it keeps of what the cell fixes.
    fn before_jump_into(&self, cell: &Cell, edges: &[EdgeId]) -> State {
        let changed: Vec<_> = self.semantics.changed_by(edges).map(Unknown::Value).collect();
        let kept = cell.fixed.iter().filter(|(unknown, _)| !changed.contains(unknown)).cloned();
        self.state(kept.chain(edges.iter().map(|edge| (Unknown::Location(edge.component), edge.source.index().into()))))
    }

    /// A state before a step. Of `known` it takes what no delay changes, and a later entry overrides an earlier.
    fn state(&self, known: impl IntoIterator<Item = (Unknown, Number)>) -> State {
        State::before(self.semantics.network, known.into_iter().filter(|(key, _)| self.semantics.is_still(*key)))
    }

    fn is_admitted(&self, state: &State) -> Goal {
        Goal::all([self.semantics.is_state(state), self.set.background(state)])
    }

    fn assuming<T>(&self, premises: Goal, work: impl FnOnce(&mut Solver<'_>) -> T) -> T {
        work(&mut Solver::new(premises, &|unknown| self.semantics.is_whole(unknown), self.should_stop))
    }

    fn for_each_step(
        &self,
        offered: &[Vec<EdgeId>],
        mut visit: impl FnMut(Step<'_>) -> Result<(), Rejection>,
    ) -> Result<(), Rejection> {
        visit(Step::Delay)?;
        self.semantics.joints.jumps(offered).try_for_each(|edges| visit(Step::Jump(&edges)))
    }

    /// Hands the state after the step to `refute`, and reports its failure.
    fn follow(
        &self,
        step: Step<'_>,
        before: &State,
        refute: impl FnOnce(&State) -> Result<(), Failure>,
    ) -> Result<(), Rejection> {
        let after = match step {
            Step::Delay => self.semantics.after_delay(before),
            Step::Jump(edges) => self.semantics.after_jump(edges, before),
        };
        let result = if (self.should_stop)() { Err(Failure::Stopped) } else { refute(&after) };
        result.map_err(|failure| report::of_step(self.semantics.network, step, before, &after, failure))
    }

    fn moves(&self, step: Step<'_>, before: &State, after: &State, known: &Goal) -> Result<Goal, Failure> {
        match step {
            Step::Delay => self.semantics.delay(before, after, known, self.should_stop),
            Step::Jump(edges) => Ok(self.semantics.jump(edges, before, after, known)),
        }
    }
}

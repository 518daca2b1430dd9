//! A small decision procedure for boolean combinations of linear atoms over real and whole unknowns.
//!
//! The simplex method solves the atoms that are assumed. If its point violates a disjunction, lies in a cell that
//! is to be avoided, or gives a fraction to a whole unknown, the problem splits into cases that exclude the point
//! and together lose no solution. The point only guides the choice: a refutation rests on the cases alone.

mod cells;
mod form;
mod goal;
mod number;
mod point;
mod project;
mod simplex;
mod state;
#[cfg(test)]
mod tests;

pub use cells::{Cell, Cells};
pub use form::{Atom, Form, IsWhole, Unknown};
pub use goal::Goal;
pub use number::Number;
pub use point::Point;
pub use project::exists;
pub use state::State;

use std::collections::BTreeSet;

use hybrid_core::expr::{Bound, NotExact};
use simplex::Simplex;

/// The most splits that may be nested. It protects the stack, and ends a search among the whole numbers.
const MAX_DEPTH: usize = 600;
/// How many atoms and rows the simplex method looks at before it is asked whether to stop.
const EFFORT_BETWEEN_STOPS: usize = 1 << 16;

/// The condition that a state lies in none of some cells.
#[derive(Clone, Copy)]
pub struct Avoid<'a>(pub &'a State, pub &'a Cells);

/// Why a goal was not refuted.
#[derive(Debug)]
pub enum Failure {
    /// This point, which is free of δ, satisfies it.
    Solution(Point),
    /// A point satisfies it, if an opaque part is true there.
    Inexact(NotExact),
    TooDeep,
    Stopped,
}

/// The depths of the splits whose cases a refutation uses. The premises have depth 0.
type Depths = BTreeSet<usize>;

/// Refutes goals under some premises.
pub struct Solver<'a> {
    is_whole: IsWhole<'a>,
    should_stop: &'a dyn Fn() -> bool,
    simplex: Simplex,
    /// The depth at which each atom of the simplex was assumed.
    atom_depths: Vec<usize>,
    clauses: Vec<Clause>,
}

/// An assumed disjunction or opaque goal.
struct Clause {
    goal: Goal,
    depth: usize,
    /// Whether one of its cases is assumed too.
    is_split: bool,
}

impl<'a> Solver<'a> {
    pub fn new(premises: Goal, is_whole: IsWhole<'a>, should_stop: &'a dyn Fn() -> bool) -> Self {
        let mut solver =
            Self { is_whole, should_stop, simplex: Simplex::default(), atom_depths: Vec::new(), clauses: Vec::new() };
        solver.assume(premises, 0);
        solver
    }

    /// Shows that the premises, `goal` and `avoided` have no common solution.
    pub fn refute(&mut self, goal: Goal, avoided: &[Avoid<'_>]) -> Result<(), Failure> {
        if goal.is_false() {
            return Ok(());
        }
        self.supposing(goal, 0, |solver| solver.search(avoided, 0)).map(drop)
    }

    fn assume(&mut self, goal: Goal, depth: usize) {
        match goal {
            Goal::All(parts) => parts.into_iter().for_each(|part| self.assume(part, depth)),
            Goal::Atom(atom) => {
                self.simplex.push(atom.tightened(self.is_whole));
                self.atom_depths.push(depth);
            }
            Goal::Any(_) | Goal::Opaque(_) => self.clauses.push(Clause { goal, depth, is_split: false }),
        }
    }

    /// Runs `work` with `goal` assumed.
    fn supposing<T>(&mut self, goal: Goal, depth: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let atoms = self.atom_depths.len();
        let clauses = self.clauses.len();
        self.assume(goal, depth);
        let result = work(self);
        self.simplex.truncate(atoms);
        self.atom_depths.truncate(atoms);
        self.clauses.truncate(clauses);
        result
    }

    /// The depths of some assumed atoms that contradict each other.
    fn conflict(&mut self) -> Result<Option<Depths>, Failure> {
        loop {
            match self.simplex.solve_within(EFFORT_BETWEEN_STOPS) {
                Ok(true) => return Ok(None),
                Ok(false) if (self.should_stop)() => return Err(Failure::Stopped),
                Ok(false) => {}
                Err(atoms) => return Ok(Some(atoms.into_iter().map(|atom| self.atom_depths[atom]).collect())),
            }
        }
    }

    fn search(&mut self, avoided: &[Avoid<'_>], depth: usize) -> Result<Depths, Failure> {
        if let Some(depths) = self.conflict()? {
            return Ok(depths);
        }
        if (self.should_stop)() {
            return Err(Failure::Stopped);
        }
        if depth == MAX_DEPTH {
            return Err(Failure::TooDeep);
        }
        if let Some(position) = self.shortest_violated_clause() {
            let choice = self.clauses[position].goal.clone();
            let assumed_at = self.clauses[position].depth;
            self.clauses[position].is_split = true;
            let result = self.split(&choice, assumed_at, avoided, depth);
            self.clauses[position].is_split = false;
            return result;
        }
        match avoided.iter().find_map(|avoid| self.leave_cell(*avoid)).or_else(|| self.leave_fraction()) {
            Some(choice) => self.split(&choice, 0, avoided, depth),
            None => Err(self.solution(avoided)),
        }
    }

    /// Refutes each case of a disjunction that holds from the depth `assumed_at` on.
    fn split(
        &mut self,
        choice: &Goal,
        assumed_at: usize,
        avoided: &[Avoid<'_>],
        depth: usize,
    ) -> Result<Depths, Failure> {
        let mut used = Depths::from([assumed_at]);
        let mut excluded = Vec::new();
        let depth = depth + 1;
        for case in choice.cases() {
            let goal = Goal::all(excluded.iter().chain([case]).cloned());
            let mut depths = self.supposing(goal, depth, |solver| match solver.conflict()? {
                Some(depths) => Ok(depths),
                None => {
                    // Later cases need not cover this one's solutions again.
                    if matches!(case, Goal::Atom(atom) if atom.bound != Bound::Zero) {
                        excluded.push(!case);
                    }
                    solver.search(avoided, depth)
                }
            })?;
            if !depths.remove(&depth) {
                // The refutation did not use the case, so it serves for all of them.
                return Ok(depths);
            }
            used.append(&mut depths);
        }
        Ok(used)
    }

    fn shortest_violated_clause(&self) -> Option<usize> {
        let clauses = self.clauses.iter().enumerate();
        let violated = clauses.filter(|(_, clause)| !clause.is_split && !clause.goal.holds(self.simplex.point(), true));
        violated.min_by_key(|(_, clause)| clause.goal.cases().len()).map(|(position, _)| position)
    }

    /// The two sides of a fraction that the point gives to a whole unknown.
    fn leave_fraction(&self) -> Option<Goal> {
        let mut whole = self.simplex.point().iter().filter(|(unknown, _)| (self.is_whole)(*unknown));
        let (unknown, value) = whole.find(|(_, value)| !value.as_number().is_some_and(Number::is_whole))?;
        let form = Form::from(unknown);
        let floor = value.floor();
        Some(Goal::any([Goal::at_most(&form, floor.clone()), Goal::at_least(&form, &floor + &Number::ONE)]))
    }

    /// The complement of a cell that contains the point. If one cell contains every solution of the atoms, it is
    /// the one: each candidate is tested for that, and a solution that it lacks weeds out others too.
    fn leave_cell(&mut self, Avoid(state, cells): Avoid<'_>) -> Option<Goal> {
        if cells.as_slice().is_empty() {
            return None;
        }
        let mut candidates: Vec<_> = cells.containing(state.at(self.simplex.point())).collect();
        loop {
            let outside = !&candidates.first()?.holds_in(state);
            if candidates.len() == 1 {
                return Some(outside);
            }
            let lacking = outside.cases().iter().find_map(|case| {
                let solve = |solver: &mut Self| solver.simplex.solve().ok().map(|()| state.at(solver.simplex.point()));
                self.supposing(case.clone(), 0, solve)
            });
            let Some(lacking) = lacking else { return Some(outside) };
            candidates.retain(|cell| cell.contains(&lacking));
            if candidates.is_empty() {
                return Some(outside);
            }
        }
    }

    /// The point, which satisfies everything, with a small enough number in place of δ.
    fn solution(&self, avoided: &[Avoid<'_>]) -> Failure {
        let mut delta = Number::ONE;
        loop {
            let point = self.simplex.point().with_delta(&delta);
            if self.simplex.atoms().iter().all(|atom| point.satisfies(atom))
                && self.clauses.iter().all(|clause| clause.goal.holds(&point, true))
                && avoided.iter().all(|Avoid(state, cells)| cells.containing(state.at(&point)).next().is_none())
            {
                let doubt = self.clauses.iter().find_map(|clause| clause.goal.doubt(&point));
                return doubt.map_or(Failure::Solution(point), Failure::Inexact);
            }
            delta = &delta * &Number::Small(1, 10);
        }
    }
}

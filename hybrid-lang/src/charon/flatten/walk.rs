//! Follows control through the closure of a mode, from one place where it can stay to the next.

use std::collections::VecDeque;

use super::Flat;
use super::hierarchy::{Hierarchy, ModeId, TOP};
use super::path_state::{PathState, history_value};
use crate::charon::part::Point;
use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Term};

/// How often one step may take the same transition.
const MAX_ROUNDS: usize = 64;

/// Where a step ends.
#[derive(Clone, PartialEq)]
pub enum End {
    /// In this mode, with none of its submodes active.
    Rest(ModeId),
    /// At this exit point of the top-level mode.
    Exit(String),
}

/// Where control is.
enum Position {
    /// It comes into a mode by an entry point.
    Entering(ModeId, Option<String>),
    /// It is at a point from which transitions of the mode leave.
    Leaving(ModeId, Point),
}

pub struct Walk<'a> {
    flat: &'a mut Flat,
    hierarchy: &'a Hierarchy<'a>,
    pending: VecDeque<(Position, PathState)>,
    ends: Vec<(End, PathState)>,
}

impl<'a> Walk<'a> {
    pub fn new(flat: &'a mut Flat, hierarchy: &'a Hierarchy<'a>) -> Self {
        Self { flat, hierarchy, pending: VecDeque::new(), ends: Vec::new() }
    }

    /// The steps that come into the top-level mode by an entry point. Before the first, no mode has a history.
    pub fn entering(mut self, entry: Option<&String>, is_first: bool) -> Result<Vec<(End, PathState)>, ModelError> {
        let mut path = PathState::default();
        path.is_first = is_first;
        self.pending.push_back((Position::Entering(TOP, entry.cloned()), path));
        self.run()
    }

    /// The steps from a mode in which control has stayed: its own from `default`, and the group transitions at
    /// every level. None has priority.
    pub fn resuming(mut self, active: ModeId) -> Result<Vec<(End, PathState)>, ModelError> {
        let levels = self.hierarchy.ancestry(active).filter_map(|id| self.hierarchy.modes[id].parent);
        let levels: Vec<_> = [(active, None)].into_iter().chain(levels.map(|(id, inner)| (id, Some(inner)))).collect();
        let mut path = PathState::default();
        path.histories.extend(levels.iter().copied());
        let points = levels.into_iter().map(|(id, submode)| Position::Leaving(id, Point { submode, name: None }));
        self.pending.extend(points.map(|position| (position, path.clone())));
        self.run()
    }

    fn run(mut self) -> Result<Vec<(End, PathState)>, ModelError> {
        while let Some((position, path)) = self.pending.pop_front() {
            match position {
                Position::Entering(id, entry) => self.enter(id, entry, path),
                Position::Leaving(id, point) => self.leave(id, &point, &path)?,
            }
        }
        Ok(self.ends)
    }

    fn enter(&mut self, id: ModeId, entry: Option<String>, path: PathState) {
        let mode = &self.hierarchy.modes[id];
        let point = Point { submode: None, name: entry };
        let has_transition = !mode.leaving(&point).is_empty();
        if mode.submodes.is_empty() && (point.name.is_none() || !has_transition) {
            return self.ends.push((End::Rest(id), path));
        }
        if point.name.is_some() {
            return self.pending.push_back((Position::Leaving(id, point), path));
        }
        let resume = |history: Option<usize>| match history {
            Some(submode) => Position::Entering(mode.submodes[submode], None),
            None => Position::Leaving(id, Point { submode: None, name: None }),
        };
        let (None, Some(variable)) = (path.history(id), mode.history) else {
            return self.pending.push_back((resume(path.history(id).flatten()), path));
        };
        for history in [None].into_iter().chain((0..mode.submodes.len()).map(Some)) {
            let mut path = path.clone();
            path.conditions.push(Term::value(variable).equals(history_value(history)));
            path.histories.insert(id, history);
            self.pending.push_back((resume(history), path));
        }
    }

    fn leave(&mut self, id: ModeId, point: &Point, before: &PathState) -> Result<(), ModelError> {
        let mode = &self.hierarchy.modes[id];
        for &position in mode.leaving(point) {
            let transition = &mode.part.behaviour.transitions[position];
            let mut path = before.clone();
            let origin = &transition.written.0;
            let Some(size) = path.take((id, mode), transition) else { continue };
            self.flat.spend(size + path.taken.len(), origin)?;
            let rounds = path.taken.iter().filter(|taken| **taken == (id, position)).count();
            if rounds > 0 && self.flat.is_refuted(&Formula::all(path.conditions.clone())) {
                continue;
            }
            if rounds == MAX_ROUNDS {
                let cause = format!("one step may take this transition more than {MAX_ROUNDS} times");
                return Err(ModelError::new(cause + "; let the loop pass a default point").at(origin));
            }
            path.taken.push((id, position));
            let Point { submode, name } = &transition.target;
            match (submode, name.clone(), mode.parent) {
                (Some(submode), entry, _) => {
                    self.pending.push_back((Position::Entering(mode.submodes[*submode], entry), path))
                }
                (None, None, _) => self.ends.push((End::Rest(id), path)),
                (None, Some(exit), None) => self.ends.push((End::Exit(exit), path)),
                (None, name, Some((parent, submode))) => {
                    self.pending.push_back((Position::Leaving(parent, Point { submode: Some(submode), name }), path));
                }
            }
        }
        Ok(())
    }
}

//! What a delay does.
//!
//! A delay can be cut into finitely many pieces, on the inside of which no atom of the invariants, the urgency
//! conditions or the flows changes its sign, and which have one end with those signs too. The points with given
//! signs are a convex set. So the straight segment between a piece's ends has the same signs inside, and so do the
//! piece's average rates and values. A set that no such segment leaves is therefore left by no delay.

use hybrid_core::expr::{Bound, NotExact};
use hybrid_core::model::{Kind, VarId};

use super::semantics::Semantics;
use crate::certificate::solver::{Atom, Failure, Form, Goal, Number, State, Unknown};

/// Marks a condition that admits more segments than there are delays.
const LOOSE: Goal = Goal::Opaque(NotExact::Nonlinear);

impl Semantics<'_> {
    /// In `before`, each variable that a delay can change must be its own `Value` unknown.
    pub fn after_delay(&self, before: &State) -> State {
        let mut after = before.clone();
        for (variable, value) in self.network.variable_ids().zip(&mut after.values) {
            match self.network[variable].kind.fixed_rate() {
                Some(rate) => value.add_term((&rate).into(), Unknown::Duration),
                None => *value = Unknown::Next(variable).into(),
            }
        }
        after
    }

    /// The condition that a segment leads from the state `before`, where `known` holds, to `after`.
    pub fn delay(
        &self,
        before: &State,
        after: &State,
        known: &Goal,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<Goal, Failure> {
        let flow = self.of_locations(before, |location| &location.flow);
        if flow.is_false() {
            return Ok(flow);
        }
        let is_state = self.is_state(before);
        let mut nothing_due = Vec::new();
        if self.joints.has_urgent_edge() {
            for edges in self.joints.jumps(&self.edges_from(before)) {
                if should_stop() {
                    return Err(Failure::Stopped);
                }
                nothing_due.push(!&self.is_due(&edges, before, &is_state));
            }
        }
        let nothing_due = Goal::all(nothing_due);

        let mut segment = Segment { semantics: self, before, after, integrated: Vec::new() };
        let flow = flow
            .map_atoms(&|atom| if segment.is_still(atom) { Goal::Atom(atom.clone()) } else { segment.integral(atom) });
        segment.integrated = self.network.variable_ids().filter(|id| flow.mentions(Unknown::Integral(*id))).collect();

        let invariants = is_state.conjuncts().iter().filter(|part| !segment.follows_from_the_ends(part));
        let inside = invariants.chain([&nothing_due]).map(|part| part.map_atoms(&|atom| segment.inside(atom)));
        let moves = Goal::all([flow].into_iter().chain(inside));
        Ok(Goal::all([
            Goal::bounded(Unknown::Duration.into(), Bound::Positive),
            segment.meaning_of_integrals(&moves, known),
            moves,
            nothing_due,
            self.is_state(after).given(known),
        ]))
    }
}

struct Segment<'a> {
    semantics: &'a Semantics<'a>,
    before: &'a State,
    after: &'a State,
    /// The variables on whose values the rates depend.
    integrated: Vec<VarId>,
}

impl Segment<'_> {
    fn kind(&self, variable: VarId) -> Kind {
        self.semantics.network[variable].kind
    }

    fn is_still(&self, atom: &Atom) -> bool {
        atom.form.unknowns().all(|unknown| self.semantics.is_still(unknown))
    }

    fn has_value(&self, atom: &Atom, wanted: impl Fn(VarId) -> bool) -> bool {
        atom.form.unknowns().any(|unknown| matches!(unknown, Unknown::Value(variable) if wanted(variable)))
    }

    /// Whether a part of the invariants, which hold at both ends, says nothing more about the inside.
    fn follows_from_the_ends(&self, part: &Goal) -> bool {
        matches!(part, Goal::Atom(atom) if !self.has_value(atom, |id| self.may_bound_rates(id)))
    }

    fn may_bound_rates(&self, variable: VarId) -> bool {
        self.kind(variable).is_signal() || self.integrated.contains(&variable)
    }

    /// The condition that the atom holds everywhere strictly between the ends.
    fn inside(&self, atom: &Atom) -> Goal {
        if self.is_still(atom) {
            return Goal::Atom(atom.clone());
        }
        let near = |end: &State, limit: fn(VarId) -> Unknown| {
            atom.form.substitute(|unknown| match unknown {
                Unknown::Value(variable) if self.kind(variable).is_signal() => Some(limit(variable).into()),
                _ => end.get(unknown).cloned(),
            })
        };
        let early = near(self.before, Unknown::Early);
        let late = near(self.after, Unknown::Late);
        let mut parts = Vec::new();
        if atom.bound == Bound::Positive {
            parts.push(Goal::bounded(early.plus(&Number::ONE, &late), Bound::Positive));
        }
        let closed = if atom.bound == Bound::Zero { Bound::Zero } else { Bound::NonNegative };
        parts.extend([early, late].map(|form| Goal::bounded(form, closed)));
        if !self.integrated.is_empty() && self.has_value(atom, |id| self.may_bound_rates(id)) {
            parts.push(self.integral(atom));
        }
        Goal::all(parts)
    }

    /// The atom for the average rates and values, multiplied by the duration.
    fn integral(&self, atom: &Atom) -> Goal {
        let mut form = atom.form.substitute(|unknown| match unknown {
            Unknown::Value(variable) => Some(Unknown::Integral(variable).into()),
            Unknown::Rate(variable) if !self.kind(variable).is_signal() => {
                Some(self.after.values[variable.index()].minus(&self.before.values[variable.index()]))
            }
            _ => None,
        });
        let constant = std::mem::replace(&mut form.constant, Number::ZERO);
        form.add_term(constant, Unknown::Duration);
        Goal::bounded(form, atom.bound)
    }

    /// What linear arithmetic can say about the integrals in `moves`. That of a signal needs nothing more, and
    /// that of a still variable is exact for its likely values.
    fn meaning_of_integrals(&self, moves: &Goal, known: &Goal) -> Goal {
        if self.integrated.is_empty() {
            return Goal::constant(true);
        }
        let variables = self.semantics.network.variable_ids();
        let integrated = variables.filter(|id| !self.kind(*id).is_signal() && moves.mentions(Unknown::Integral(*id)));
        let meanings = integrated.map(|variable| {
            if !self.semantics.is_still(Unknown::Value(variable)) {
                return LOOSE;
            }
            let value = Form::from(Unknown::Value(variable));
            let likely = self.semantics.likely_values(variable);
            let cases = likely.numbers().iter().map(|number| {
                let atom = Atom { form: value.minus(&number.clone().into()), bound: Bound::Zero };
                Goal::all([self.integral(&atom), Goal::Atom(atom)])
            });
            Goal::any(cases.chain([Goal::all([likely.exclude(&value), LOOSE])]))
        });
        let bounds = known.conjuncts().iter().filter_map(|part| match part {
            Goal::Atom(atom) if self.is_still(atom) && self.has_value(atom, |_| true) => Some(self.integral(atom)),
            _ => None,
        });
        Goal::all(meanings.chain(bounds))
    }
}

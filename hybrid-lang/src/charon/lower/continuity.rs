//! An analog variable moves continuously, but an algebraic variable of the model can leap.
//!
//! That makes a difference where the `alge` conditions leave a choice, and the values that they and the invariants
//! allow are not convex: the model could leap a gap.

use std::collections::{BTreeMap, BTreeSet};

use super::watch::Watchers;
use crate::charon::flatten::{Flat, State};
use hybrid_core::expr::{Formula, LinearFormula, Relation, Term};
use hybrid_core::model::{Approximation, Deviation, EdgeId, VarId};

/// The variables that may leap a gap, each with the edges that give it a new value.
pub struct Leaps(BTreeMap<VarId, Vec<EdgeId>>);

impl Leaps {
    pub fn of(flat: &Flat, watchers: &Watchers) -> Self {
        let states = || flat.machines.iter().flat_map(|machine| &machine.states);
        let loose: BTreeSet<_> = states().flat_map(loose_variables).collect();
        if loose.is_empty() {
            return Self(BTreeMap::new());
        }
        let conjuncts = states().flat_map(|state| [&state.invariant, &state.algebraic]).flat_map(Formula::conjuncts);
        let beside_gap: BTreeSet<_> = conjuncts.filter(|part| !is_convex(part)).flat_map(Formula::variables).collect();
        let may_leap = |variable: &VarId| !watchers.with_dependants(vec![*variable]).is_disjoint(&beside_gap);
        Self(loose.into_iter().filter(may_leap).map(|variable| (variable, Vec::new())).collect())
    }

    /// Learns that the edge changes these variables.
    pub fn note(&mut self, edge: EdgeId, changed: &BTreeSet<VarId>) {
        for variable in changed {
            self.0.entry(*variable).and_modify(|edges| edges.push(edge));
        }
    }

    pub fn into_approximations(self, flat: &Flat) -> Vec<Approximation> {
        let each = self.0.into_iter().map(|(variable, edges)| {
            let declared = &flat.network[variable];
            let description =
                format!("the analog variable `{}` ({}) leaps, perhaps over a gap", declared.name, declared.origin);
            Approximation { description, deviation: Deviation::ExtraLeap { variable, edges } }
        });
        each.collect()
    }
}

/// The algebraic variables that no equation of the state gives a value.
fn loose_variables(state: &State) -> impl Iterator<Item = VarId> {
    let solved = state.algebraic.conjuncts().iter().filter_map(|part| match part {
        Formula::Compare(equation) if equation.relation == Relation::Equal => {
            [&equation.left, &equation.right].into_iter().find_map(|side| match side {
                Term::Symbol(symbol) => Some(symbol.variable()).filter(|variable| state.defined.contains(variable)),
                _ => None,
            })
        }
        _ => None,
    });
    let solved: BTreeSet<_> = solved.collect();
    state.defined.iter().copied().filter(move |variable| !solved.contains(variable))
}

fn is_convex(formula: &Formula) -> bool {
    let is_constraint = |part: &LinearFormula| matches!(part, LinearFormula::Constraint(_));
    formula.linearize(&|_| None).is_ok_and(|linear| match &linear {
        LinearFormula::All(parts) => parts.iter().all(is_constraint),
        other => is_constraint(other),
    })
}

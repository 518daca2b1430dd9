//! `do { .. }`: a relation between old and new values, split into assignments and whatever remains.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Comparison, Constraint, Formula, LinearForm, LinearFormula, Symbol};
use hybrid_core::model::{Assignment, Update, VarId};
use rustc_hash::FxHashMap;

use super::Result;
use super::expression::{Expressions, Scope, recall};
use super::tokens::Tokens;
use crate::source::Cost;
use crate::term::to_term;
use crate::translate::cases::normal;

#[derive(Clone)]
pub struct Effect {
    /// The conjuncts that speak only of old values. They belong to the guard.
    pub precondition: Formula,
    pub update: Arc<Update>,
}

impl Default for Effect {
    fn default() -> Self {
        Self { precondition: Formula::TRUE, update: Arc::default() }
    }
}

/// What becomes of a controlled variable whose next value an update does not mention.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unmentioned {
    Refused,
    /// After `PARSER_FIX_DPOST = true`.
    Kept,
}

/// What one conjunct of the relation says. A position is that of a variable among the controlled ones.
struct Conjunct {
    meaning: Meaning,
    primed_positions: Vec<usize>,
}

enum Meaning {
    Precondition,
    Keeps(usize),
    Assigns(usize, Assignment),
    Relates,
}

/// What the conjuncts so far have said about a controlled variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Unmentioned,
    Chosen,
    Determined,
}

/// Reads the updates of one automaton.
pub struct Updates<'a, 's> {
    expressions: Expressions<'a, 's>,
    controlled: &'s [(&'a str, VarId)],
    unmentioned: Unmentioned,
    positions: FxHashMap<Symbol, usize>,
    known: FxHashMap<&'a str, Effect>,
    /// By address. `expressions` keeps every comparison alive.
    comparisons: FxHashMap<*const Comparison, Conjunct>,
}

impl<'a, 's> Updates<'a, 's> {
    pub fn new(scope: Scope<'s>, controlled: &'s [(&'a str, VarId)], unmentioned: Unmentioned) -> Self {
        Self {
            expressions: Expressions::new(Scope { primed: Some(Symbol::Next), ..scope }),
            controlled,
            unmentioned,
            positions: controlled.iter().map(|(_, variable)| Symbol::Next(*variable)).zip(0..).collect(),
            known: FxHashMap::default(),
            comparisons: FxHashMap::default(),
        }
    }

    /// Reads from `do` to the closing brace.
    pub fn read(&mut self, tokens: &mut Tokens<'a>) -> Result<Effect> {
        let keyword = tokens.take();
        tokens.expect("{")?;
        let start = tokens.span().start;
        let rest = tokens.rest();
        if let Some(effect) = recall(&self.known, tokens, memchr::memchr(b'}', rest.as_bytes())) {
            return tokens.expect("}").map(|()| effect);
        }
        let relation = if tokens.is("}") { Formula::TRUE } else { self.expressions.condition(tokens)? };
        let text = &rest[..tokens.span().start - start];
        tokens.expect("}")?;
        tokens.spend(Cost::NODE.times(2) + Cost::steps(self.controlled.len()))?;

        let analysed = self.comparisons.len();
        // PHAVer would let such a variable take any value, which is seldom meant, and PHAVerLite refuses it.
        let effect = self.split(&relation).map_err(|name| {
            let error = keyword.error(format!("this update does not say what becomes of `{name}`"));
            error.with_help(format!("add `{name}' == {name}` to keep its value"))
        })?;
        // Each comparison that is new has been analysed, and an equation has been solved.
        let Update { assignments, chosen, .. } = &*effect.update;
        let analyses = Cost::NODE.times(3 * (self.comparisons.len() - analysed));
        tokens.spend(analyses + Cost::REFERENCE.times(2 * assignments.len() + chosen.len()))?;
        self.known.insert(text, effect.clone());
        Ok(effect)
    }

    /// The error is the name of a controlled variable whose next value is not mentioned.
    fn split(&mut self, relation: &Formula) -> std::result::Result<Effect, &'a str> {
        let mut fates = vec![Fate::Unmentioned; self.controlled.len()];
        let mut preconditions = Vec::new();
        let mut assignments = Vec::new();
        let mut remaining = Vec::new();
        for formula in relation.conjuncts() {
            let analyse = || Conjunct::of(formula, &self.positions, self.unmentioned);
            let conjunct = match formula {
                Formula::Compare(comparison) => {
                    &*self.comparisons.entry(Arc::as_ptr(comparison)).or_insert_with(analyse)
                }
                _ => &analyse(),
            };
            conjunct.primed_positions.iter().for_each(|&position| fates[position] = fates[position].max(Fate::Chosen));
            // A second equation for the same variable only constrains.
            let mut determines =
                |position: usize| std::mem::replace(&mut fates[position], Fate::Determined) != Fate::Determined;
            match &conjunct.meaning {
                Meaning::Precondition => preconditions.push(formula.clone()),
                Meaning::Keeps(position) if determines(*position) => {}
                Meaning::Assigns(position, assignment) if determines(*position) => assignments.push(assignment.clone()),
                _ => remaining.push(formula.clone()),
            }
        }

        let with_fate =
            |fate| self.controlled.iter().zip(&fates).filter(move |pair| *pair.1 == fate).map(|pair| *pair.0);
        let must_mention_all = self.unmentioned == Unmentioned::Refused && *relation != Formula::FALSE;
        if let Some((name, _)) = with_fate(Fate::Unmentioned).next().filter(|_| must_mention_all) {
            return Err(name);
        }
        let chosen = with_fate(Fate::Chosen).map(|(_, variable)| variable).collect();
        let update = Update { assignments, chosen, relation: Formula::all(remaining) };
        Ok(Effect { precondition: Formula::all(preconditions), update: Arc::new(update) })
    }
}

impl Conjunct {
    fn of(formula: &Formula, positions: &FxHashMap<Symbol, usize>, unmentioned: Unmentioned) -> Self {
        // To PHAVerLite, terms that cancel are no mention, so `x' == x'` then keeps `x`.
        let mentions = if unmentioned == Unmentioned::Kept { &normal(formula) } else { formula };
        let mut primed_positions = Vec::new();
        mentions.for_each_symbol(&mut |symbol| primed_positions.extend(positions.get(&symbol)));
        let meaning = match formula.mentions(is_next) {
            true => equation(formula, positions).unwrap_or(Meaning::Relates),
            false => Meaning::Precondition,
        };
        Self { meaning, primed_positions }
    }
}

/// Solves an equation whose only next value is that of a controlled variable.
fn equation(formula: &Formula, positions: &FxHashMap<Symbol, usize>) -> Option<Meaning> {
    let Ok(LinearFormula::Constraint(Constraint { form, bound: Bound::Zero })) = formula.linearize(&|_| None) else {
        return None;
    };
    let (next, old): (Vec<_>, Vec<_>) = form.terms().iter().cloned().partition(|(symbol, _)| is_next(*symbol));
    let [(symbol, coefficient)] = &next[..] else { return None };
    let position = *positions.get(symbol)?;
    let variable = symbol.variable();
    let value = LinearForm::new(old, form.constant().clone()).scaled(&(-Rational::ONE).checked_div(coefficient)?);
    Some(if value == Symbol::Value(variable).into() {
        Meaning::Keeps(position)
    } else {
        Meaning::Assigns(position, Assignment { variable, value: to_term(&value) })
    })
}

fn is_next(symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Next(_))
}

//! The numbers that a mode speaks of: first its state variables, then its inputs.

use hybrid_core::Rational;
use hybrid_core::algebra::Range;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Network, VarId, Variable};
use rustc_hash::FxHashMap;

use super::resolve::Resolved;
use crate::flowpipe::function::slot;
use crate::limits::{Fallible, Stop};

/// A number that is free within a range: an input of the model, a rate between bounds, or a choice in a jump.
pub struct Input {
    pub symbol: Symbol,
    pub range: Range,
    pub freedom: Freedom,
}

impl Input {
    pub fn require_bounds(&self, network: &Network) -> Fallible<()> {
        let Variable { name, origin, .. } = &network[self.symbol.variable()];
        let what = if matches!(self.symbol, Symbol::Rate(_)) { "the rate of " } else { "" };
        let message = || format!("flowpipes need constant bounds on {what}`{name}`, declared at {origin}");
        if self.range.is_bounded() { Ok(()) } else { Err(Stop::Unsupported(message().into())) }
    }
}

/// How a concrete run may vary an input. A proof lets each do anything.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    Leaps,
    /// It must be continuous, so it is kept as it is.
    Held,
}

/// What each symbol of the model is, in terms of slots.
pub struct Slots {
    terms: FxHashMap<Symbol, Term>,
    state_count: usize,
    pub inputs: Vec<Input>,
}

impl Slots {
    pub fn new(states: &[VarId]) -> Self {
        let terms = states.iter().enumerate().map(|(index, &state)| (Symbol::Value(state), Term::Symbol(slot(index))));
        Self { terms: terms.collect(), state_count: states.len(), inputs: Vec::new() }
    }

    pub fn has(&self, symbol: Symbol) -> bool {
        self.terms.contains_key(&symbol)
    }

    pub fn insert(&mut self, symbol: Symbol, term: Term) {
        self.terms.insert(symbol, term);
    }

    /// Gives each free unknown a slot, and each defined one its term. Returns what must hold besides.
    pub fn adopt(&mut self, mut resolved: Resolved) -> Formula {
        for (symbol, range) in resolved.free.clone() {
            let input = Term::Symbol(slot(self.state_count + self.inputs.len()));
            let moving = if matches!(symbol, Symbol::Value(_)) { None } else { resolved.take_moving_bounds(symbol) };
            let (term, range) = match moving {
                Some((low, high)) => {
                    let low = self.term(&low);
                    let high = self.term(&high);
                    (low.clone() + (high - low) * input, Range::closed(Rational::ZERO, Rational::ONE))
                }
                None => (input, range),
            };
            self.inputs.push(Input { symbol, range, freedom: Freedom::Leaps });
            self.insert(symbol, term);
        }
        resolved.definitions.iter().for_each(|(&symbol, value)| self.insert(symbol, self.term(value)));
        self.formula(&Formula::all(resolved.rest))
    }

    /// Every symbol in the term must have been given a meaning.
    pub fn term(&self, term: &Term) -> Term {
        term.substitute(&|symbol| self.terms[&symbol].clone())
    }

    pub fn formula(&self, formula: &Formula) -> Formula {
        formula.substitute(&|symbol| self.terms[&symbol].clone())
    }
}

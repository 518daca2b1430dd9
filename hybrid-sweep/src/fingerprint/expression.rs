//! The digest of terms, formulas and properties.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::{panic, ptr};

use hybrid_core::expr::{Formula, Function, RustFunction, Symbol, Term};
use hybrid_core::question::Temporal;

use super::Digest;

/// The arguments at which a Rust function is tried.
const PROBES: [f64; 12] = [1.0, 0.0, 0.37, 2.0, 0.004, 7.3, -0.6, 0.81, 23.0, -14.5, 160.9, 4100.0];

impl Digest {
    pub fn temporal(&mut self, property: &Temporal) -> &mut Self {
        match property {
            Temporal::State(formula) => self.text("state").formula(formula),
            Temporal::All(parts) => self.text("all").list(parts, Self::temporal),
            Temporal::Any(parts) => self.text("any").list(parts, Self::temporal),
            Temporal::Always(inner) => self.text("always").temporal(inner),
            Temporal::Eventually(inner) => self.text("eventually").temporal(inner),
            Temporal::Within(time, formula) => self.text("within").rational(time).formula(formula),
        }
    }

    pub fn formula(&mut self, formula: &Formula) -> &mut Self {
        match formula {
            Formula::Constant(value) => self.text(if *value { "true" } else { "false" }),
            Formula::Compare(it) => self.text(it.relation.symbol()).term(&it.left).term(&it.right),
            Formula::At(component, location) => self.text("at").count(component.index()).count(location.index()),
            Formula::Not(inner) => self.text("!").formula(inner),
            Formula::All(parts) => self.text("&").list(parts, Self::formula),
            Formula::Any(parts) => self.text("|").list(parts, Self::formula),
        }
    }

    pub(super) fn term(&mut self, term: &Term) -> &mut Self {
        match term {
            Term::Number(value) => self.text("number").rational(value),
            Term::Symbol(Symbol::Value(variable)) => self.text("value").count(variable.index()),
            Term::Symbol(Symbol::Rate(variable)) => self.text("rate").count(variable.index()),
            Term::Symbol(Symbol::Next(variable)) => self.text("next").count(variable.index()),
            Term::Negation(inner) => self.text("-").term(inner),
            Term::Sum(terms) => self.text("+").list(terms, Self::term),
            Term::Product(pair) => self.text("*").term(&pair[0]).term(&pair[1]),
            Term::Quotient(pair) => self.text("/").term(&pair[0]).term(&pair[1]),
            Term::Call(Function::Extern(call), arguments) => {
                self.text("extern").whole(behaviour(call.function)).list(arguments, Self::term)
            }
            Term::Call(function, arguments) => self.text(function.name()).list(arguments, Self::term),
            Term::If(parts) => self.text("if").formula(&parts.0).term(&parts.1).term(&parts.2),
        }
    }
}

/// Code has no digest, so its results stand for it. Each function is tried once in a process.
fn behaviour(function: &'static RustFunction) -> u64 {
    static KNOWN: Mutex<BTreeMap<usize, u64>> = Mutex::new(BTreeMap::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    *known.entry(ptr::from_ref(function).addr()).or_insert_with(|| {
        let mut digest = Digest::default();
        for first in 0..PROBES.len() {
            let arguments: Vec<_> = PROBES.into_iter().cycle().skip(first).take(function.arity).collect();
            digest.approximate(panic::catch_unwind(|| (function.body)(&arguments)).unwrap_or(f64::NAN));
        }
        digest.text(function.name).finish()
    })
}

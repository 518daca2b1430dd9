//! Formulas with their constants multiplied by `c`, and their text.

use hybrid_core::expr::{Bound, Constraint, Formula, LinearForm, Relation, Spelling, Symbol};
use hybrid_core::model::{ComponentId, LocationId, Network, VarId};
use hybrid_core::question::Temporal;
use hybrid_core::{ModelError, Rational};

use crate::export::names::{Names, Namespace};
use crate::term::to_term;
use crate::translate::{Result, linear};

#[derive(Clone, Copy)]
pub struct Scale {
    c: Symbol,
}

impl Scale {
    pub fn of(network: &Network) -> Self {
        Self { c: Symbol::Value(VarId::new(network.variables.len())) }
    }

    pub fn formula(self, formula: &Formula) -> Result<Formula> {
        self.stepped(formula, &|_| None)
    }

    /// Scales the formula, and replaces each next value that has a `step` by the value plus that step, unscaled.
    pub fn stepped(self, formula: &Formula, step: &dyn Fn(VarId) -> Option<Rational>) -> Result<Formula> {
        let linear = formula
            .linearize(&|_| None)
            .map_err(|cause| ModelError::new(format!("an expression is not linear: {cause}")))?;
        Ok(linear.to_formula(&|constraint| self.rewrite(constraint, step)))
    }

    fn rewrite(self, Constraint { form, bound }: &Constraint, step: &dyn Fn(VarId) -> Option<Rational>) -> Formula {
        let mut terms = vec![(self.c, form.constant().clone())];
        let mut shift = Rational::ZERO;
        for (symbol, factor) in form.terms() {
            let step = step(symbol.variable()).filter(|_| matches!(symbol, Symbol::Next(_)));
            terms.push((if step.is_some() { Symbol::Value(symbol.variable()) } else { *symbol }, factor.clone()));
            shift += &(step.unwrap_or_default() * factor);
        }
        whole(&LinearForm::new(terms, shift), *bound)
    }
}

/// The least number whose product with each of these is whole.
pub fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a Rational>) -> Rational {
    numbers.into_iter().fold(Rational::ONE, |so_far, number| {
        Rational::from_whole((number * &so_far).denominator().clone().into()) * so_far
    })
}

/// The constraint without fractions. Unless it gives a next value, it has no subtraction either.
fn whole(form: &LinearForm, bound: Bound) -> Formula {
    let form = form.scaled(&common_denominator(form.terms().iter().map(|(_, factor)| factor).chain([form.constant()])));
    let primed: Vec<_> = form.terms().iter().filter(|(symbol, _)| matches!(symbol, Symbol::Next(_))).collect();
    let Some((_, lead)) = primed.first().copied().or(form.terms().first()) else {
        return Formula::Constant(bound.accepts(form.constant()));
    };
    if bound == Bound::Zero && primed.len() == 1 && lead.abs() == Rational::ONE {
        return linear::to_formula(&Constraint { form, bound });
    }
    let positive = |form: &LinearForm| {
        let terms = form.terms().iter().filter(|(_, factor)| factor.is_positive()).cloned();
        to_term(&LinearForm::new(terms, form.constant().clone().max(Rational::ZERO)))
    };
    let larger = positive(&form);
    let smaller = positive(&form.negated());
    match (bound, lead.is_negative()) {
        (_, false) => larger.compare(bound.relation(), smaller),
        (Bound::Zero, true) => smaller.equals(larger),
        (Bound::NonNegative, true) => smaller.compare(Relation::AtMost, larger),
        (Bound::Positive, true) => smaller.compare(Relation::Less, larger),
    }
}

/// The spelling of VSE-SL or of TLA+.
pub struct Logic {
    pub names: Names,
    pub c: Symbol,
    /// The names as they are written in a formula.
    pub locations: Vec<String>,
    pub connectives: [&'static str; 2],
    pub not: &'static str,
}

impl Logic {
    pub fn new(network: &Network, keywords: &Namespace, connectives: [&'static str; 2], not: &'static str) -> Self {
        let mut names = Names::new(network, keywords, None);
        let locations =
            network.components[0].locations.iter().map(|location| names.space.claim(&location.name)).collect();
        Self { names, c: Scale::of(network).c, locations, connectives, not }
    }

    /// The parts of a conjunction, ready to be joined.
    pub fn conjuncts(&self, formula: &Formula) -> impl Iterator<Item = String> {
        formula.conjuncts().iter().map(|part| match part {
            Formula::Any(_) => format!("({})", self.formula(part)),
            _ => self.formula(part),
        })
    }

    pub fn temporal(&self, property: &Temporal) -> String {
        let join = |parts: &[Temporal], connective: usize| match parts {
            [] => self.truths()[1 - connective].into(),
            _ => parts
                .iter()
                .map(|part| format!("({})", self.temporal(part)))
                .collect::<Vec<_>>()
                .join(self.connectives[connective]),
        };
        match property {
            Temporal::State(formula) | Temporal::Within(_, formula) => self.formula(formula),
            Temporal::All(parts) => join(parts, 0),
            Temporal::Any(parts) => join(parts, 1),
            Temporal::Always(inner) => format!("[]({})", self.temporal(inner)),
            Temporal::Eventually(inner) => format!("<>({})", self.temporal(inner)),
        }
    }
}

impl Spelling for Logic {
    fn symbol(&self, symbol: Symbol) -> String {
        match symbol {
            _ if symbol == self.c => "c".into(),
            Symbol::Next(id) => format!("{}'", self.names.variable(id)),
            _ => self.names.variable(symbol.variable()).into(),
        }
    }

    fn at(&self, _: ComponentId, location: LocationId, holds: bool) -> String {
        format!("{}state = {}", if holds { "" } else { self.not }, self.locations[location.index()])
    }

    fn truths(&self) -> [&'static str; 2] {
        ["FALSE", "TRUE"]
    }

    fn connectives(&self) -> [&'static str; 2] {
        self.connectives
    }

    fn equals(&self) -> &'static str {
        "="
    }

    /// Both languages bind a negation looser than a comparison.
    fn negation(&self, inner: &Formula) -> String {
        match inner {
            Formula::Compare(_) => format!("{}{}", self.not, self.formula(inner)),
            _ => format!("{}({})", self.not, self.formula(inner)),
        }
    }
}

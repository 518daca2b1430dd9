//! Turns the model's expressions into goals and forms.

use std::borrow::Cow;
use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Comparison, Formula, Known, LinearForm, LinearFormula, Relation, Symbol, Term};

use super::semantics::{Semantics, is_at};
use crate::certificate::solver::{Form, Goal, Number, State, Unknown};

/// The most cases into which one comparison is split to make it linear.
const MAX_CASES: usize = 1 << 14;

/// What the symbols of an expression stand for.
pub struct Scope<'a> {
    pub semantics: &'a Semantics<'a>,
    pub now: &'a State,
    pub next: &'a State,
}

impl Scope<'_> {
    pub fn goal(&self, formula: &Formula) -> Goal {
        match formula {
            Formula::Constant(value) => Goal::constant(*value),
            Formula::Compare(test) => {
                self.plain_comparison(test).unwrap_or_else(|| self.comparison(test, &[], MAX_CASES))
            }
            Formula::At(component, location) => is_at(self.now, *component, *location),
            Formula::Not(inner) => !&self.goal(inner),
            Formula::All(parts) => Goal::all(parts.iter().map(|part| self.goal(part))),
            Formula::Any(cases) => Goal::any(cases.iter().map(|case| self.goal(case))),
        }
    }

    /// The term, if it is linear without cases.
    pub fn form(&self, term: &Term) -> Option<Form> {
        match term.linear_cases(&|symbol| self.known(symbol)).ok()?.as_slice() {
            [(condition, form)] if condition.as_constant() == Some(true) => Some(self.linear_form(form)),
            _ => None,
        }
    }

    /// Most comparisons are sums of multiples of symbols, and need no big numbers and no cases.
    fn plain_comparison(&self, comparison: &Comparison) -> Option<Goal> {
        let (sign, bound) = match comparison.relation {
            Relation::Less => (Number::MINUS_ONE, Bound::Positive),
            Relation::AtMost => (Number::MINUS_ONE, Bound::NonNegative),
            Relation::Equal => (Number::ONE, Bound::Zero),
            Relation::AtLeast => (Number::ONE, Bound::NonNegative),
            Relation::Greater => (Number::ONE, Bound::Positive),
        };
        let mut form = Form::ZERO;
        self.add_plain(&mut form, &sign, &comparison.left)?;
        self.add_plain(&mut form, &-&sign, &comparison.right)?;
        Some(Goal::bounded(form, bound))
    }

    /// Adds `factor * term` to the form, if the term is such a sum.
    fn add_plain(&self, form: &mut Form, factor: &Number, term: &Term) -> Option<()> {
        match term {
            Term::Number(value) => form.add(factor, &Number::from(&**value).into()),
            Term::Symbol(symbol) => form.add(factor, &self.symbol(*symbol)),
            Term::Negation(inner) => self.add_plain(form, &-factor, inner)?,
            Term::Sum(terms) => terms.iter().try_for_each(|term| self.add_plain(form, factor, term))?,
            Term::Product(pair) => {
                let ([Term::Number(value), other] | [other, Term::Number(value)]) = &**pair else { return None };
                self.add_plain(form, &(factor * &Number::from(&**value)), other)?;
            }
            Term::Quotient(_) | Term::Call(..) | Term::If(_) => return None,
        }
        Some(())
    }

    /// Where a comparison is not linear, tries the likely values of one more symbol. Each symbol of `tried` is
    /// supposed to have a certain value, or to have none of its likely ones.
    fn comparison(&self, comparison: &Arc<Comparison>, tried: &[(Symbol, Option<Rational>)], budget: usize) -> Goal {
        let trial = |symbol| tried.iter().find(|(key, _)| *key == symbol);
        let known = |symbol| trial(symbol).map_or_else(|| self.known(symbol), |(_, value)| value.clone());
        let cause = match Formula::Compare(comparison.clone()).linearize(&known) {
            Ok(linear) => return self.linear_goal(&linear),
            Err(cause) => cause,
        };
        let likely = |symbol: Symbol| self.semantics.likely_values(symbol.variable());
        let mut open = None;
        let difference = comparison.left.clone() - comparison.right.clone();
        nonlinear_core(&difference, &known).for_each_symbol(&mut |symbol| {
            let is_few = (1..budget).contains(&likely(symbol).numbers().len());
            if is_few && !matches!(symbol, Symbol::Rate(_)) && trial(symbol).is_none() && known(symbol).is_none() {
                open.get_or_insert(symbol);
            }
        });
        let Some(symbol) = open else { return Goal::Opaque(cause) };
        let form = self.symbol(symbol);
        let values = likely(symbol);
        let case = |condition: Goal, value: Option<Rational>| {
            let tried = [tried, &[(symbol, value)]].concat();
            Goal::all([condition, self.comparison(comparison, &tried, budget / (values.numbers().len() + 1))])
        };
        let cases =
            values.numbers().iter().map(|value| case(Goal::equal(&form, value.clone()), Some(value.to_rational())));
        Goal::any(cases.chain([case(values.exclude(&form), None)]))
    }

    fn symbol(&self, symbol: Symbol) -> Cow<'_, Form> {
        match symbol {
            Symbol::Value(variable) => Cow::Borrowed(&self.now.values[variable.index()]),
            Symbol::Next(variable) => Cow::Borrowed(&self.next.values[variable.index()]),
            Symbol::Rate(variable) => Cow::Owned(match self.semantics.network[variable].kind.fixed_rate() {
                Some(rate) => Number::from(&rate).into(),
                None => Unknown::Rate(variable).into(),
            }),
        }
    }

    fn known(&self, symbol: Symbol) -> Option<Rational> {
        self.symbol(symbol).as_constant().map(Number::to_rational)
    }

    fn linear_form(&self, linear: &LinearForm) -> Form {
        let mut form = Form::from(Number::from(linear.constant()));
        for (symbol, coefficient) in linear.terms() {
            form.add(&coefficient.into(), &self.symbol(*symbol));
        }
        form
    }

    fn linear_goal(&self, linear: &LinearFormula) -> Goal {
        match linear {
            LinearFormula::Constraint(atom) => Goal::bounded(self.linear_form(&atom.form), atom.bound),
            LinearFormula::At(component, location, true) => is_at(self.now, *component, *location),
            LinearFormula::At(component, location, false) => !&is_at(self.now, *component, *location),
            LinearFormula::All(parts) => Goal::all(parts.iter().map(|part| self.linear_goal(part))),
            LinearFormula::Any(cases) => Goal::any(cases.iter().map(|case| self.linear_goal(case))),
        }
    }
}

/// An innermost part of a nonlinear term that is itself not linear.
fn nonlinear_core<'a>(term: &'a Term, known: Known<'_>) -> &'a Term {
    let parts = match term {
        Term::Negation(inner) => std::slice::from_ref(&**inner),
        Term::Sum(parts) | Term::Call(_, parts) => &parts[..],
        Term::Product(pair) | Term::Quotient(pair) => &pair[..],
        Term::Number(_) | Term::Symbol(_) | Term::If(_) => &[],
    };
    parts.iter().find(|part| part.linear_cases(known).is_err()).map_or(term, |part| nonlinear_core(part, known))
}

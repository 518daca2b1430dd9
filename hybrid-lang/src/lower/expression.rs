//! Expressions to terms and formulas.

use super::arithmetic::{call, checked_sum, compare, is_true, product, truth};
use super::{Binding, Bindings, Lowered};
use crate::check::{Diagnostic, built_in};
use crate::syntax::{Comparator, Expr, ExprKind, Name, Quantified, Quantifier, Range, Span, Values};
use hybrid_core::expr::{Formula, Function, Relation, RustCall, Symbol, Term};
use hybrid_core::model::VarId;

impl Bindings<'_> {
    /// The value of an expression of any type.
    pub fn term(&self, expr: &Expr) -> Lowered<Term> {
        use ExprKind as K;
        self.grow(1, expr.span)?;
        Ok(match &expr.kind {
            K::Int(value) | K::Real(value) => self.reuse(value.clone().into(), expr.span)?,
            K::Variant(enumeration, variant) => self.value(&format!("{enumeration}::{variant}"), variant.span)?,
            K::Path(path) => self.value(&self.full_name(path)?, path.span())?,
            K::At(path) => self.location(&self.full_name(path)?, path.span())?,
            K::Captured(position) => self.value(&format!("{{{position}}}"), expr.span)?,
            K::Rate(path) => Term::rate(self.variable(path)?),
            // `relation` swaps the two kinds of symbol.
            K::Old(inner) => self.term(inner)?.substitute(&|symbol| Term::next(symbol.variable())),
            K::Negation(inner) => -self.term(inner)?,
            K::Sum(parts) => self.sum(self.terms(parts)?, expr.span)?,
            K::Product(first, rest) => rest.iter().try_fold(self.term(first)?, |left, (factor, right)| {
                self.computed(product(left, *factor, self.term(right)?), right.span)
            })?,
            K::If(condition, then, otherwise) => match self.formula(condition)? {
                Formula::Constant(holds) => self.term(if holds { then } else { otherwise })?,
                condition => Term::choose(condition, self.term(then)?, self.term(otherwise)?),
            },
            K::Call(name, arguments) => self.call(name, self.terms(arguments)?)?,
            K::Quantified(it) => self.quantified(it)?,
            K::Bool(_) | K::FreeRate(_) | K::Compare(..) | K::In(..) => truth(self.formula(expr)?),
            K::Not(_) | K::All(_) | K::Any(_) | K::Implies(..) => truth(self.formula(expr)?),
        })
    }

    /// The meaning of an expression of type `bool`. What a constant makes irrelevant is not lowered, so that
    /// `i > 0 && p[i - 1].x > 0` is no error where `i` is 0.
    pub fn formula(&self, expr: &Expr) -> Lowered<Formula> {
        use ExprKind as K;
        Ok(match &expr.kind {
            K::Bool(value) => self.grow(1, expr.span).map(|()| Formula::Constant(*value))?,
            K::FreeRate(path) => self.grow(1, expr.span).and_then(|()| self.variable(path)).map(|_| Formula::TRUE)?,
            K::Compare(first, rest) => self.comparison(first, rest)?,
            K::In(subject, range) => self.within(&self.term(subject)?, range)?,
            K::Not(inner) => !self.formula(inner)?,
            K::All(parts) => self.conjunction(parts)?,
            K::Any(parts) => connect(parts.iter().map(|part| self.formula(part)), false)?,
            K::Implies(premise, conclusion) => match self.formula(premise)? {
                Formula::Constant(false) => Formula::TRUE,
                premise => Formula::any([!premise, self.formula(conclusion)?]),
            },
            K::If(condition, then, otherwise) => match self.formula(condition)? {
                Formula::Constant(holds) => self.formula(if holds { then } else { otherwise })?,
                condition => {
                    self.grow(condition.size(), expr.span)?;
                    Formula::all([
                        Formula::any([!condition.clone(), self.formula(then)?]),
                        Formula::any([condition, self.formula(otherwise)?]),
                    ])
                }
            },
            _ => is_true(self.term(expr)?),
        })
    }

    /// The conjunction of expressions of type `bool`.
    pub fn conjunction<'e>(&self, parts: impl IntoIterator<Item = &'e Expr>) -> Lowered<Formula> {
        connect(parts.into_iter().map(|part| self.formula(part)), true)
    }

    /// The relation of a jump, in which `x` is the value after the jump and `old(x)` the value before it.
    pub fn relation(&self, expr: &Expr, may_change: &dyn Fn(VarId) -> bool) -> Lowered<Formula> {
        Ok(self.formula(expr)?.substitute(&|symbol| match symbol {
            Symbol::Value(variable) if may_change(variable) => Term::next(variable),
            other => Term::value(other.variable()),
        }))
    }

    /// The condition that the subject is one of the values.
    pub fn among(&self, subject: &Term, values: &Values) -> Lowered<Formula> {
        match values {
            Values::Exactly(value) => Ok(compare(subject.clone(), Relation::Equal, self.term(value)?)),
            Values::Within(range) => self.within(subject, range),
            Values::Any => Ok(Formula::TRUE),
        }
    }

    fn within(&self, subject: &Term, range: &Range) -> Lowered<Formula> {
        let upper = if range.is_closed { Relation::AtMost } else { Relation::Less };
        let ends =
            range.low.iter().map(|low| (Relation::AtLeast, low)).chain(range.high.iter().map(|high| (upper, high)));
        connect(
            ends.map(|(relation, end)| Ok(compare(self.reuse(subject.clone(), end.span)?, relation, self.term(end)?))),
            true,
        )
    }

    fn sum(&self, terms: Vec<Term>, span: Span) -> Lowered<Term> {
        self.computed(checked_sum(&terms), span)
    }

    /// The result of an operation. A constant counts by its digits.
    fn computed(&self, result: Result<Term, &str>, span: Span) -> Lowered<Term> {
        match result.map_err(|why| Diagnostic::new(span, why))? {
            number @ Term::Number(_) => self.reuse(number, span),
            term => Ok(term),
        }
    }

    fn terms(&self, parts: &[Expr]) -> Lowered<Vec<Term>> {
        parts.iter().map(|part| self.term(part)).collect()
    }

    fn comparison(&self, first: &Expr, rest: &[(Comparator, Expr)]) -> Lowered<Formula> {
        let mut previous = self.term(first)?;
        let links = rest.iter().enumerate().map(|(position, (comparator, operand))| {
            let right = self.term(operand)?;
            let right = if position + 1 < rest.len() { self.reuse(right, operand.span)? } else { right };
            let left = std::mem::replace(&mut previous, right.clone());
            Ok(match comparator {
                Comparator::Less => compare(left, Relation::Less, right),
                Comparator::AtMost => compare(left, Relation::AtMost, right),
                Comparator::Equal => compare(left, Relation::Equal, right),
                Comparator::Unequal => !compare(left, Relation::Equal, right),
                Comparator::AtLeast => compare(left, Relation::AtLeast, right),
                Comparator::Greater => compare(left, Relation::Greater, right),
            })
        });
        connect(links, true)
    }

    fn call(&self, name: &Name, arguments: Vec<Term>) -> Lowered<Term> {
        match (self.get(&name.text), built_in(&name.text)) {
            (Some(Binding::Function(build)), _) => Ok(build(arguments)),
            (Some(&Binding::Extern(function)), _) => {
                Ok(Term::Call(Function::Extern(RustCall { function, line: name.span.line }), arguments.into()))
            }
            (_, Some(function)) => self.computed(call(function, arguments), name.span),
            _ => Err(Diagnostic::new(name.span, format!("unknown function `{name}`"))),
        }
    }

    fn quantified(&self, Quantified { quantifier, index, domain, body }: &Quantified) -> Lowered<Term> {
        let cases = self.each(index, domain)?;
        match quantifier {
            Quantifier::Count | Quantifier::Sum => {
                self.sum(cases.map(|case| case.term(body)).collect::<Lowered<_>>()?, body.span)
            }
            _ => connect(cases.map(|case| case.formula(body)), *quantifier == Quantifier::ForAll).map(truth),
        }
    }
}

/// Joins formulas, and stops at the first that decides the result.
fn connect(parts: impl Iterator<Item = Lowered<Formula>>, is_conjunction: bool) -> Lowered<Formula> {
    let mut failure = None;
    let parts = parts.map_while(|part| part.map_err(|error| failure = Some(error)).ok());
    let joined = if is_conjunction { Formula::all(parts) } else { Formula::any(parts) };
    failure.map_or(Ok(joined), Err)
}

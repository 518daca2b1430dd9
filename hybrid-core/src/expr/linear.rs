//! Linear forms, linear constraints, and boolean combinations of them.

use std::ops::Not;

use super::{Formula, Relation, Symbol, Term};
use crate::Rational;
use crate::ids::{ComponentId, LocationId};

/// `constant + sum of coefficient * symbol`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct LinearForm {
    /// Sorted by symbol, with no symbol twice and no zero coefficient.
    terms: Vec<(Symbol, Rational)>,
    constant: Rational,
}

impl LinearForm {
    /// The form with these terms, which may come in any order and may repeat a symbol.
    pub fn new(terms: impl IntoIterator<Item = (Symbol, Rational)>, constant: Rational) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|(symbol, _)| *symbol);
        terms.dedup_by(|later, earlier| {
            let repeats = later.0 == earlier.0;
            if repeats {
                earlier.1 += &later.1;
            }
            repeats
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms, constant }
    }

    /// The symbols in order, each with its coefficient, which is not zero.
    pub fn terms(&self) -> &[(Symbol, Rational)] {
        &self.terms
    }

    /// The symbol's coefficient, unless that is zero.
    pub fn coefficient(&self, symbol: Symbol) -> Option<&Rational> {
        self.terms.binary_search_by_key(&symbol, |term| term.0).ok().map(|position| &self.terms[position].1)
    }

    /// The value at a point. A symbol that has none there counts as zero.
    pub fn value<'a>(&self, point: impl Fn(Symbol) -> Option<&'a Rational>) -> Rational {
        self.terms.iter().filter_map(|(symbol, factor)| Some(point(*symbol)? * factor)).sum::<Rational>()
            + &self.constant
    }

    /// The constant part.
    pub fn constant(&self) -> &Rational {
        &self.constant
    }

    /// The value, if the form has no symbols.
    pub fn as_constant(&self) -> Option<&Rational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// `factor * self`.
    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::new(
            self.terms.iter().map(|(symbol, coefficient)| (*symbol, coefficient * factor)),
            &self.constant * factor,
        )
    }

    /// `-self`.
    pub fn negated(&self) -> Self {
        self.scaled(&-Rational::ONE)
    }

    /// `self + other`.
    pub fn plus(&self, other: &Self) -> Self {
        Self::new(self.terms.iter().chain(&other.terms).cloned(), &self.constant + &other.constant)
    }

    /// The same sum as a term.
    pub fn to_term(&self) -> Term {
        let terms =
            self.terms.iter().map(|(symbol, coefficient)| Term::from(coefficient.clone()) * Term::Symbol(*symbol));
        Term::Sum(terms.chain([self.constant.clone().into()]).collect())
    }
}

impl From<Rational> for LinearForm {
    fn from(constant: Rational) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl From<Symbol> for LinearForm {
    fn from(symbol: Symbol) -> Self {
        Self { terms: vec![(symbol, Rational::ONE)], constant: Rational::ZERO }
    }
}

/// How a constraint's form compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bound {
    /// `form == 0`
    Zero,
    /// `form >= 0`
    NonNegative,
    /// `form > 0`
    Positive,
}

impl Bound {
    /// The relation between the form and zero.
    pub fn relation(self) -> Relation {
        match self {
            Self::Zero => Relation::Equal,
            Self::NonNegative => Relation::AtLeast,
            Self::Positive => Relation::Greater,
        }
    }

    /// Whether a form with this value is within the bound.
    pub fn accepts(self, value: &Rational) -> bool {
        self.relation().accepts(value.cmp(&Rational::ZERO))
    }
}

/// A linear form compared with zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    /// The left side.
    pub form: LinearForm,
    /// How it compares with zero.
    pub bound: Bound,
}

impl Constraint {
    /// The same constraint as a formula.
    pub fn to_formula(&self) -> Formula {
        self.form.to_term().compare(self.bound.relation(), Rational::ZERO.into())
    }
}

/// A boolean combination of linear constraints, with negations pushed into the leaves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LinearFormula {
    /// A constraint with at least one symbol.
    Constraint(Constraint),
    /// The component is in the location (`true`), or is not (`false`).
    At(ComponentId, LocationId, bool),
    /// The conjunction. With no parts it is `true`.
    All(Vec<LinearFormula>),
    /// The disjunction. With no parts it is `false`.
    Any(Vec<LinearFormula>),
}

impl LinearFormula {
    /// `true` or `false`.
    pub fn constant(value: bool) -> Self {
        if value { Self::All(Vec::new()) } else { Self::Any(Vec::new()) }
    }

    /// The truth value, if the formula is plainly constant.
    pub fn as_constant(&self) -> Option<bool> {
        match self {
            Self::All(parts) if parts.is_empty() => Some(true),
            Self::Any(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    /// The form compared with zero, decided at once if the form is constant.
    pub fn bounded(form: LinearForm, bound: Bound) -> Self {
        match form.as_constant() {
            Some(value) => Self::constant(bound.accepts(value)),
            None => Self::Constraint(Constraint { form, bound }),
        }
    }

    /// The conjunction, flattened and without constant parts.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::connect(&mut parts.into_iter(), true)
    }

    /// The disjunction, flattened and without constant parts.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::connect(&mut parts.into_iter(), false)
    }

    /// The same condition as a formula, with each constraint as `write` puts it.
    pub fn to_formula(&self, write: &dyn Fn(&Constraint) -> Formula) -> Formula {
        match self {
            Self::Constraint(constraint) => write(constraint),
            &Self::At(component, location, truth) => Formula::At(component, location).literal(truth),
            Self::All(parts) => Formula::all(parts.iter().map(|part| part.to_formula(write))),
            Self::Any(parts) => Formula::any(parts.iter().map(|part| part.to_formula(write))),
        }
    }

    fn connect(parts: &mut dyn Iterator<Item = Self>, is_conjunction: bool) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match (part, is_conjunction) {
                (Self::All(inner), true) | (Self::Any(inner), false) => kept.extend(inner),
                (decisive, _) if decisive.as_constant().is_some() => return decisive,
                (part, _) => kept.push(part),
            }
        }
        match (kept.len(), is_conjunction) {
            (1, _) => kept.swap_remove(0),
            (_, true) => Self::All(kept),
            (_, false) => Self::Any(kept),
        }
    }
}

impl Not for LinearFormula {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Constraint(Constraint { form, bound }) => match bound {
                Bound::Zero => Self::any([form.negated(), form].map(|side| Self::bounded(side, Bound::Positive))),
                Bound::NonNegative => Self::bounded(form.negated(), Bound::Positive),
                Bound::Positive => Self::bounded(form.negated(), Bound::NonNegative),
            },
            Self::At(component, location, inside) => Self::At(component, location, !inside),
            Self::All(parts) => Self::any(parts.into_iter().map(Not::not)),
            Self::Any(parts) => Self::all(parts.into_iter().map(Not::not)),
        }
    }
}

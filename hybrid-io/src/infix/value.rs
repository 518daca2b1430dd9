//! What an expression stands for. Constants are folded as they are read.

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Function, NotExact, Symbol, Term};

use crate::source::{Cost, limits, number};

/// A parenthesis can open either kind, so the two are told apart only after parsing.
pub enum Value {
    Number(Number),
    Truth(Formula),
}

/// A term with its measures, which would take exponential time to find afterwards where subterms are shared.
#[derive(Clone, Debug)]
pub struct Number {
    pub term: Term,
    pub size: usize,
    depth: usize,
}

/// The error is the cause, without a place.
type Checked = Result<Number, String>;

impl Number {
    pub fn constant(&self) -> Option<&Rational> {
        if let Term::Number(value) = &self.term { Some(value) } else { None }
    }

    pub(super) fn digits(&self) -> Cost {
        self.constant().map(Cost::digits).unwrap_or_default()
    }

    pub(super) fn negated(self) -> Self {
        match self.term {
            Term::Negation(inner) => Self { term: (*inner).clone(), ..self },
            term => Self { term: -term, ..self },
        }
    }

    pub(super) fn sum(summands: Vec<Self>) -> Checked {
        if summands.iter().any(|summand| summand.constant().is_none()) {
            return Self::above(&summands, Term::Sum(summands.iter().map(|summand| summand.term.clone()).collect()));
        }
        let add = |total: Rational, summand: &Rational| bounded(total + summand);
        summands.iter().filter_map(Self::constant).try_fold(Rational::ZERO, add).map(Self::from)
    }

    pub(super) fn times(self, other: Self) -> Checked {
        match (self.constant(), other.constant()) {
            (Some(left), Some(right)) => bounded(left * right).map(Self::from),
            _ => Self::above(&[self.clone(), other.clone()], self.term * other.term),
        }
    }

    pub(super) fn over(self, other: Self) -> Checked {
        let inverse =
            other.constant().map(|divisor| Rational::ONE.checked_div(divisor).ok_or("division by zero")).transpose()?;
        match (self.constant(), inverse) {
            (Some(left), Some(inverse)) => bounded(inverse * left).map(Self::from),
            _ => Self::above(&[self.clone(), other.clone()], self.term / other.term),
        }
    }

    pub(super) fn call(function: Function, arguments: Vec<Self>) -> Checked {
        let constants: Option<Vec<_>> = arguments.iter().map(|argument| argument.constant().cloned()).collect();
        match constants.map(|constants| function.apply(&constants)) {
            Some(Ok(value)) => bounded(value).map(Self::from),
            Some(Err(NotExact::DivisionByZero)) => Err("division by zero".into()),
            _ => Self::above(
                &arguments,
                Term::Call(function, arguments.iter().map(|argument| argument.term.clone()).collect()),
            ),
        }
    }

    fn above(parts: &[Self], term: Term) -> Checked {
        let size = 1 + parts.iter().map(|part| part.size).sum::<usize>();
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        if depth > limits::TERM_DEPTH {
            return Err(format!("the expression is more than {} operations deep", limits::TERM_DEPTH));
        }
        if size > limits::SET_SIZE {
            return Err(format!("written out, the expression has more than {} parts", limits::SET_SIZE));
        }
        Ok(Self { term, size, depth })
    }
}

fn bounded(value: Rational) -> Result<Rational, String> {
    number::check_size(&value).map(|()| value)
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        Self { term: value.into(), size: 1, depth: 0 }
    }
}

impl From<Symbol> for Number {
    fn from(symbol: Symbol) -> Self {
        Self { term: Term::Symbol(symbol), size: 1, depth: 0 }
    }
}

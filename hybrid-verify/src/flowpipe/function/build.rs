//! Compiles terms to a tape, each distinct subterm once.

use hybrid_core::expr::{Formula, Function, NoValues, Relation, Term};
use rustc_hash::FxHashMap;

use super::tape::{Operation, Tape};
use crate::flowpipe::numeric::{Interval, Unary};

impl Tape {
    pub fn new(outputs: &[Term]) -> Self {
        let tape = Self { operations: Vec::new(), outputs: Vec::new(), has_steps: false, opaque: None };
        let mut builder = Builder { tape, terms: FxHashMap::default(), calls: FxHashMap::default() };
        let outputs = outputs.iter().map(|term| builder.term(term)).collect();
        Self { outputs, ..builder.tape }
    }
}

struct Builder {
    tape: Tape,
    terms: FxHashMap<Term, usize>,
    calls: FxHashMap<(Unary, usize), usize>,
}

impl Builder {
    fn push(&mut self, operation: Operation) -> usize {
        self.tape.operations.push(operation);
        self.tape.operations.len() - 1
    }

    fn constant(&mut self, value: Interval) -> usize {
        self.push(Operation::Sum(Vec::new(), value))
    }

    fn scaled(&mut self, factor: Interval, operand: usize) -> usize {
        self.push(Operation::Sum(vec![(factor, operand)], Interval::ZERO))
    }

    fn difference(&mut self, a: usize, b: usize) -> usize {
        self.push(Operation::Sum(vec![(Interval::ONE, a), (-Interval::ONE, b)], Interval::ZERO))
    }

    fn product(&mut self, a: usize, b: usize) -> usize {
        match (&self.tape.operations[a], &self.tape.operations[b]) {
            (&Operation::Sum(ref terms, factor), _) if terms.is_empty() => self.scaled(factor, b),
            (_, &Operation::Sum(ref terms, factor)) if terms.is_empty() => self.scaled(factor, a),
            _ => self.push(Operation::Product(a, b)),
        }
    }

    fn term(&mut self, term: &Term) -> usize {
        if let Some(&known) = self.terms.get(term) {
            return known;
        }
        let position = match (term, term.as_linear()) {
            (Term::Symbol(symbol), _) => self.push(Operation::Slot(symbol.variable().index())),
            (_, Some(form)) => {
                let terms =
                    form.terms().iter().map(|(symbol, factor)| (factor.into(), self.term(&Term::Symbol(*symbol))));
                let terms = terms.collect();
                self.push(Operation::Sum(terms, form.constant().into()))
            }
            (_, None) => self.compound(term),
        };
        self.terms.insert(term.clone(), position);
        position
    }

    fn compound(&mut self, term: &Term) -> usize {
        match term {
            Term::Number(_) | Term::Symbol(_) => self.term(term),
            Term::Negation(inner) => {
                let inner = self.term(inner);
                self.scaled(-Interval::ONE, inner)
            }
            Term::Sum(terms) => {
                let terms = terms.iter().map(|term| (Interval::ONE, self.term(term))).collect();
                self.push(Operation::Sum(terms, Interval::ZERO))
            }
            Term::Product(pair) => {
                let a = self.term(&pair[0]);
                let b = self.term(&pair[1]);
                self.product(a, b)
            }
            Term::Quotient(pair) => {
                let a = self.term(&pair[0]);
                let b = self.term(&pair[1]);
                self.quotient(a, b)
            }
            Term::Call(function, arguments) => self.call(*function, arguments),
            Term::If(parts) => match parts.0.evaluate(&NoValues) {
                Ok(holds) => self.term(if holds { &parts.1 } else { &parts.2 }),
                Err(_) => {
                    self.tape.has_steps = true;
                    let then = self.term(&parts.1);
                    let otherwise = self.term(&parts.2);
                    self.choice(&parts.0, then, otherwise)
                }
            },
        }
    }

    fn quotient(&mut self, a: usize, b: usize) -> usize {
        let reciprocal = self.apply(Unary::Reciprocal, b);
        self.product(a, reciprocal)
    }

    fn call(&mut self, function: Function, arguments: &[Term]) -> usize {
        let operands: Vec<usize> = arguments.iter().map(|argument| self.term(argument)).collect();
        match (function, &operands[..]) {
            (Function::Sin, &[a]) => self.apply(Unary::Sin, a),
            (Function::Cos, &[a]) => self.apply(Unary::Cos, a),
            (Function::Exp, &[a]) => self.apply(Unary::Exp, a),
            (Function::Ln, &[a]) => self.apply(Unary::Ln, a),
            (Function::Sqrt, &[a]) => self.apply(Unary::Sqrt, a),
            (Function::Tan, &[a]) => {
                let sine = self.apply(Unary::Sin, a);
                let cosine = self.apply(Unary::Cos, a);
                self.quotient(sine, cosine)
            }
            (Function::Abs, &[a]) => {
                let negative = self.scaled(-Interval::ONE, a);
                self.push(Operation::Select { test: a, positive: a, negative })
            }
            (Function::Min | Function::Max, &[a, b]) => {
                let test = if function == Function::Max { self.difference(a, b) } else { self.difference(b, a) };
                self.push(Operation::Select { test, positive: a, negative: b })
            }
            (Function::Pow, &[base, exponent]) => match arguments[1].evaluate(&NoValues).map(|value| value.to_i64()) {
                Ok(Some(whole)) => {
                    let power = self.power(base, whole.unsigned_abs());
                    if whole < 0 { self.apply(Unary::Reciprocal, power) } else { power }
                }
                _ => {
                    let logarithm = self.apply(Unary::Ln, base);
                    let product = self.product(exponent, logarithm);
                    self.apply(Unary::Exp, product)
                }
            },
            (Function::Remainder, &[a, b]) => {
                self.tape.has_steps = true;
                let quotient = self.quotient(a, b);
                let whole = self.push(Operation::Truncate(quotient));
                let multiple = self.product(whole, b);
                self.difference(a, multiple)
            }
            _ => {
                self.tape.opaque = Some(function);
                self.constant(Interval::ENTIRE)
            }
        }
    }

    fn power(&mut self, base: usize, exponent: u64) -> usize {
        match exponent {
            0 => self.constant(Interval::ONE),
            1 => base,
            _ => {
                let root = self.power(base, exponent / 2);
                let square = self.product(root, root);
                if exponent.is_multiple_of(2) { square } else { self.product(square, base) }
            }
        }
    }

    fn apply(&mut self, function: Unary, argument: usize) -> usize {
        if let Operation::Sum(terms, value) = &self.tape.operations[argument]
            && terms.is_empty()
        {
            return self.constant(function.of(*value));
        }
        if let Some(&known) = self.calls.get(&(function, argument)) {
            return known;
        }
        let position = self.push(Operation::Apply { function, argument, slope: argument });
        self.calls.insert((function, argument), position);
        let (factor, unscaled) = match function {
            Unary::Exp => (1.0, position),
            Unary::Sin => (1.0, self.apply(Unary::Cos, argument)),
            Unary::Cos => (-1.0, self.apply(Unary::Sin, argument)),
            Unary::Ln => (1.0, self.apply(Unary::Reciprocal, argument)),
            Unary::Sqrt => (0.5, self.apply(Unary::Reciprocal, position)),
            Unary::Reciprocal => (-1.0, self.product(position, position)),
        };
        let slope = self.scaled(Interval::point(factor), unscaled);
        self.tape.operations[position] = Operation::Apply { function, argument, slope };
        position
    }

    fn choice(&mut self, condition: &Formula, then: usize, otherwise: usize) -> usize {
        match (condition, condition.evaluate(&NoValues)) {
            (_, Ok(true)) => then,
            (Formula::Constant(_) | Formula::At(..), _) | (_, Ok(false)) => otherwise,
            (Formula::Not(inner), _) => self.choice(inner, otherwise, then),
            (Formula::All(parts), _) => parts.iter().fold(then, |inner, part| self.choice(part, inner, otherwise)),
            (Formula::Any(parts), _) => parts.iter().fold(otherwise, |inner, part| self.choice(part, then, inner)),
            (Formula::Compare(it), _) => {
                let test = self.term(&(it.left.clone() - it.right.clone()));
                let (positive, negative) = match it.relation {
                    Relation::Greater | Relation::AtLeast => (then, otherwise),
                    Relation::Less | Relation::AtMost => (otherwise, then),
                    Relation::Equal => {
                        (otherwise, self.push(Operation::Select { test, positive: then, negative: otherwise }))
                    }
                };
                self.push(Operation::Select { test, positive, negative })
            }
        }
    }
}

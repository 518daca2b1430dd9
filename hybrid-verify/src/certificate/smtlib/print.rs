//! Prints expressions in SMT-LIB's syntax.

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Function, Relation, Symbol, Term};
use hybrid_core::model::{ComponentId, LocationId, Network, Sort, VarId};

/// The largest constant exponent that is written out as a product.
const MAX_EXPONENT: i64 = 64;

/// Defines or declares every function that a printed term may call.
pub const FUNCTIONS: &str = "\
(define-fun fn_abs ((a Real)) Real (ite (>= a 0.0) a (- a)))
(define-fun fn_min ((a Real) (b Real)) Real (ite (>= a b) b a))
(define-fun fn_max ((a Real) (b Real)) Real (ite (>= a b) a b))
(define-fun fn_trunc ((a Real)) Real (to_real (ite (>= a 0.0) (to_int a) (- (to_int (- a))))))
(define-fun fn_rem ((a Real) (b Real)) Real (- a (* b (fn_trunc (/ a b)))))
(declare-fun fn_pow (Real Real) Real)
(declare-fun fn_sin (Real) Real)
(declare-fun fn_cos (Real) Real)
(declare-fun fn_tan (Real) Real)
(declare-fun fn_exp (Real) Real)
(declare-fun fn_ln (Real) Real)
(declare-fun fn_sqrt (Real) Real)";

/// Prints the expressions of a network. Each copy of the state has a prefix for its names.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub network: &'a Network,
    /// The prefix of values and locations. Next values always have the prefix `next`, and rates `rate`.
    pub prefix: &'static str,
}

impl Printer<'_> {
    pub fn with(self, prefix: &'static str) -> Self {
        Self { prefix, ..self }
    }

    pub fn variable(&self, variable: VarId) -> String {
        format!("{}.v{}.{}", self.prefix, variable.index(), identifier(&self.network[variable].name))
    }

    pub fn component(&self, component: ComponentId) -> String {
        format!("{}.c{}.{}", self.prefix, component.index(), identifier(&self.network[component].name))
    }

    pub fn sort(&self, variable: VarId) -> &'static str {
        if self.network[variable].sort == Sort::Real { "Real" } else { "Int" }
    }

    /// The name and sort of each location and value.
    pub fn state(&self) -> impl Iterator<Item = (String, &'static str)> {
        let locations = self.network.component_ids().map(|id| (self.component(id), "Int"));
        locations.chain(self.network.variable_ids().map(|id| (self.variable(id), self.sort(id))))
    }

    /// A predicate on states, applied to this one.
    pub fn apply(&self, predicate: &str) -> String {
        call(predicate, self.state().map(|(name, _)| name))
    }

    /// The variable's value, as a real.
    pub fn value(&self, variable: VarId) -> String {
        let name = self.variable(variable);
        if self.sort(variable) == "Real" { name } else { format!("(to_real {name})") }
    }

    pub fn at(&self, component: ComponentId, location: LocationId) -> String {
        format!("(= {} {})", self.component(component), location.index())
    }

    pub fn formula(&self, formula: &Formula) -> String {
        self.formula_with(formula, &|left, relation, right| compare(&self.term(left), relation, &self.term(right)))
    }

    /// The formula, with its comparisons printed by `comparison`.
    pub fn formula_with(&self, formula: &Formula, comparison: &dyn Fn(&Term, Relation, &Term) -> String) -> String {
        let inner = |part: &Formula| self.formula_with(part, comparison);
        match formula {
            Formula::Constant(value) => value.to_string(),
            Formula::Compare(test) => comparison(&test.left, test.relation, &test.right),
            Formula::At(component, location) => self.at(*component, *location),
            Formula::Not(part) => call("not", [inner(part)]),
            Formula::All(parts) => and(parts.iter().map(inner)),
            Formula::Any(parts) => or(parts.iter().map(inner)),
        }
    }

    pub fn term(&self, term: &Term) -> String {
        let each = |terms: &[Term]| terms.iter().map(|term| self.term(term)).collect::<Vec<_>>();
        match term {
            Term::Number(value) => number(value),
            Term::Symbol(Symbol::Value(variable)) => self.value(*variable),
            Term::Symbol(Symbol::Next(variable)) => self.with("next").value(*variable),
            Term::Symbol(Symbol::Rate(variable)) => match self.network[*variable].kind.fixed_rate() {
                Some(rate) => number(&rate),
                None => self.with("rate").value(*variable),
            },
            Term::Negation(inner) => call("-", [self.term(inner)]),
            Term::Sum(terms) => sum(each(terms)),
            Term::Product(pair) => call("*", each(&pair[..])),
            Term::Quotient(pair) => call("/", each(&pair[..])),
            Term::Call(function, arguments) => self
                .small_power(*function, arguments)
                .unwrap_or_else(|| call(&function_name(*function), each(arguments))),
            Term::If(parts) => call("ite", [self.formula(&parts.0), self.term(&parts.1), self.term(&parts.2)]),
        }
    }

    fn small_power(&self, function: Function, arguments: &[Term]) -> Option<String> {
        let (Function::Pow, [base, Term::Number(exponent)]) = (function, arguments) else { return None };
        let count = exponent.to_i64().filter(|count| (-MAX_EXPONENT..=MAX_EXPONENT).contains(count))?;
        let product = fold("*", "1.0", vec!["base".into(); count.unsigned_abs() as usize]);
        let power = if count < 0 { format!("(/ 1.0 {product})") } else { product };
        Some(format!("(let ((base {})) {power})", self.term(base)))
    }
}

pub fn function_name(function: Function) -> String {
    format!("fn_{}", if function == Function::Remainder { "rem" } else { function.name() })
}

/// The name, with only characters that are safe in a symbol and in a comment.
pub fn identifier(name: &str) -> String {
    name.chars().map(|c| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' }).collect()
}

pub fn number(value: &Rational) -> String {
    let top = format!("{}.0", value.abs().numerator());
    let magnitude = if value.is_integer() { top } else { format!("(/ {top} {}.0)", value.denominator()) };
    if value.is_negative() { format!("(- {magnitude})") } else { magnitude }
}

pub fn compare(left: &str, relation: Relation, right: &str) -> String {
    format!("({} {left} {right})", if relation == Relation::Equal { "=" } else { relation.symbol() })
}

pub fn call(function: &str, arguments: impl IntoIterator<Item = String>) -> String {
    arguments.into_iter().fold(format!("({function}"), |text, argument| text + " " + &argument) + ")"
}

fn fold(operator: &str, neutral: &str, parts: impl IntoIterator<Item = String>) -> String {
    let mut parts: Vec<_> = parts.into_iter().filter(|part| part != neutral).collect();
    match parts.len() {
        0 | 1 => parts.pop().unwrap_or_else(|| neutral.into()),
        _ => call(operator, parts),
    }
}

pub fn sum(terms: impl IntoIterator<Item = String>) -> String {
    fold("+", "0.0", terms)
}

pub fn and(parts: impl IntoIterator<Item = String>) -> String {
    fold("and", "true", parts)
}

pub fn or(cases: impl IntoIterator<Item = String>) -> String {
    fold("or", "false", cases)
}

pub fn implies(condition: String, consequence: String) -> String {
    if consequence == "true" { consequence } else { call("=>", [condition, consequence]) }
}

//! Terms and formulas as Rust expressions. Whatever can overflow or leave the finite numbers ends in `?`.

use std::cell::Cell;
use std::cmp::Ordering;

use super::grid::{Grid, as_product, common};
use super::names::{Namespace, camel, escaped, snake};
use crate::controller::ir::{ControllerIr, Role};
use crate::lower::{is_true, number};
use hybrid_core::Rational;
use hybrid_core::expr::{Comparison, Formula, Function, Relation, Term};
use hybrid_core::model::{Sort, VarId};

/// An expression, and whether an operator or a method can take it without parentheses.
#[derive(Clone)]
pub struct Text(pub String, bool);

impl Text {
    fn operand(&self) -> String {
        if self.1 { self.0.clone() } else { format!("({})", self.0) }
    }
}

pub struct Printer<'a> {
    pub ir: &'a ControllerIr,
    /// `f64` or `f32`.
    pub real: &'static str,
    pub grid: Grid,
    /// For each variable.
    pub fields: Vec<String>,
    /// For each mode.
    pub variants: Vec<String>,
    /// Why the code cannot be used.
    pub failure: Cell<Option<String>>,
}

impl<'a> Printer<'a> {
    pub fn new(ir: &'a ControllerIr) -> Self {
        let (mut inputs, mut state, mut modes) = <(Namespace, Namespace, Namespace)>::default();
        ["mode", "fault"].iter().for_each(|taken| drop(state.claim(taken)));
        let fields = ir.slots.iter().map(|slot| match slot.role {
            Role::Input => inputs.claim(&snake(&slot.name)),
            Role::Output | Role::State => state.claim(&snake(&slot.name)),
            Role::Unused => String::new(),
        });
        let fields = fields.collect();
        let variants = ir.modes.iter().map(|it| modes.claim(&camel(&it.name))).collect();
        let real = if ir.is_single { "f32" } else { "f64" };
        Self { ir, real, grid: Grid::of(ir), fields, variants, failure: Cell::new(None) }
    }

    fn fail(&self, why: String) -> Text {
        self.failure.set(Some(why));
        Text(String::new(), true)
    }

    pub fn sort(&self, variable: VarId) -> &Sort {
        &self.ir.slots[variable.index()].sort
    }

    /// The type in which users give and get values of a sort.
    pub fn rust_type(&self, sort: &Sort) -> String {
        match sort {
            Sort::Real => self.real.into(),
            Sort::Int => "i64".into(),
            Sort::Bool => "bool".into(),
            Sort::Enum(it) => it.name.clone(),
        }
    }

    pub fn place(&self, variable: VarId) -> String {
        let is_input = self.ir.slots[variable.index()].role == Role::Input;
        format!("{}.{}", if is_input { "inputs" } else { "self" }, self.fields[variable.index()])
    }

    /// The term as the variable's field holds it.
    pub fn stored(&self, term: &Term, variable: VarId) -> String {
        match (self.sort(variable), self.grid.0[variable.index()]) {
            (sort @ (Sort::Bool | Sort::Enum(_)), _) => self.listed(term, sort).0,
            (_, Some(scale)) => self.whole(term, scale).0,
            (_, None) => self.finite(term).0,
        }
    }

    /// The variable as users get it.
    pub fn shown(&self, variable: VarId) -> String {
        if *self.sort(variable) == Sort::Real { self.float(&Term::value(variable)).0 } else { self.place(variable) }
    }

    /// A `bool` or a variant.
    fn listed(&self, term: &Term, sort: &Sort) -> Text {
        match (term, sort) {
            (Term::Symbol(symbol), _) => Text(self.place(symbol.variable()), true),
            (Term::Number(value), Sort::Enum(it)) => Text(format!("{}::{}", it.name, escaped(&sort.show(value))), true),
            (Term::If(parts), _) if *sort != Sort::Bool || [&parts.1, &parts.2] != [&number(1), &number(0)] => {
                self.choice(&parts.0, self.listed(&parts.1, sort), self.listed(&parts.2, sort))
            }
            _ => self.condition(&is_true(term.clone())),
        }
    }

    fn choice(&self, condition: &Formula, then: Text, otherwise: Text) -> Text {
        Text(format!("if {} {{ {} }} else {{ {} }}", self.condition(condition).0, then.0, otherwise.0), false)
    }

    pub fn condition(&self, formula: &Formula) -> Text {
        let part = |operand: &Formula| match operand {
            Formula::All(_) | Formula::Any(_) => self.condition(operand).operand(),
            _ => self.condition(operand).0,
        };
        match formula {
            Formula::Constant(holds) => Text(holds.to_string(), true),
            Formula::Compare(it) => self.comparison(it, true),
            Formula::Not(inner) => match &**inner {
                Formula::Compare(it) if it.relation == Relation::Equal => self.comparison(it, false),
                _ => Text(format!("!{}", self.condition(inner).operand()), true),
            },
            Formula::All(parts) => Text(parts.iter().map(part).collect::<Vec<_>>().join(" && "), false),
            Formula::Any(parts) => Text(parts.iter().map(part).collect::<Vec<_>>().join(" || "), false),
            Formula::At(..) => self.fail("it asks for a location".into()),
        }
    }

    /// Only an equation comes with `holds` false.
    fn comparison(&self, Comparison { left, relation, right }: &Comparison, holds: bool) -> Text {
        let listed = [left, right].into_iter().find_map(|side| match side {
            Term::Symbol(symbol) => Some(self.sort(symbol.variable())).filter(|sort| sort.size().is_some()),
            _ => None,
        });
        let mut operator = if holds { relation.symbol() } else { "!=" };
        let sides = match (listed, common([self.grid.scale(left), self.grid.scale(right)]), left, right) {
            (Some(Sort::Bool), _, _, Term::Number(value)) if *relation == Relation::Equal => {
                let negation = if value.is_zero() == holds { "!" } else { "" };
                return Text(format!("{negation}{}", self.listed(left, &Sort::Bool).0), true);
            }
            (Some(sort), ..) if *relation == Relation::Equal => [left, right].map(|side| self.listed(side, sort)),
            (_, Some(scale), ..) => [left, right].map(|side| self.whole(side, scale)),
            (_, _, Term::Number(_), Term::Symbol(_)) => {
                let mirrored = Comparison { left: right.clone(), relation: relation.mirrored(), right: left.clone() };
                return self.comparison(&mirrored, holds);
            }
            (.., Term::Number(bound)) => {
                // A float means its shortest decimal form, which may lie on either side of the bound.
                operator = match (relation, self.literal(bound).1) {
                    (_, Ordering::Equal) => operator,
                    (Relation::Equal, _) => return Text((!holds).to_string(), true),
                    (Relation::Less | Relation::AtMost, side) => {
                        if side.is_lt() {
                            "<="
                        } else {
                            "<"
                        }
                    }
                    (Relation::Greater | Relation::AtLeast, side) => {
                        if side.is_lt() {
                            ">"
                        } else {
                            ">="
                        }
                    }
                };
                [self.finite(left), self.float(right)]
            }
            _ => [left, right].map(|side| self.finite(side)),
        };
        let [left, right] =
            sides.map(|side| if side.0.starts_with('-') && !side.0.contains(' ') { side.0 } else { side.operand() });
        Text(format!("{left} {operator} {right}"), false)
    }

    /// The term times the scale, as an `i64`. The scale is a multiple of the term's own.
    fn whole(&self, term: &Term, scale: u64) -> Text {
        let own = |term: &Term| self.grid.scale(term).unwrap_or(1);
        let call = |left: Text, method: &str, right: &str| {
            let is_literal = left.0.parse::<i64>().is_ok() || left.0.starts_with("if ");
            let comma = if right.is_empty() { "" } else { ", " };
            let text = match is_literal {
                true => format!("i64::{method}({}{comma}{right})", left.0),
                false => format!("{}.{method}({right})", left.operand()),
            };
            Text(if method.starts_with("checked") { text + "?" } else { text }, true)
        };
        let scaled =
            |text, from: u64| if from == scale { text } else { call(text, "checked_mul", &(scale / from).to_string()) };
        match term {
            Term::Number(value) => match (&**value * &Rational::from(scale)).to_i64() {
                Some(whole) => Text(whole.to_string(), whole >= 0),
                None => self.fail(format!("{value} is too large for its integers of 64 bits")),
            },
            Term::Symbol(symbol) if self.sort(symbol.variable()).size().is_some() => {
                scaled(Text(format!("{} as i64", self.place(symbol.variable())), false), 1)
            }
            Term::Symbol(symbol) => scaled(Text(self.place(symbol.variable()), true), own(term)),
            Term::Negation(inner) => call(self.whole(inner, scale), "checked_neg", ""),
            Term::Sum(terms) if is_capped_count(terms, scale) => {
                Text(format!("{} + {}", self.whole(&terms[0], scale).0, self.whole(&terms[1], scale).0), false)
            }
            Term::Sum(terms) => terms[1..].iter().fold(self.whole(&terms[0], scale), |sum, term| match term {
                Term::Negation(inner) => call(sum, "checked_sub", &self.whole(inner, scale).0),
                _ => call(sum, "checked_add", &self.whole(term, scale).0),
            }),
            Term::Product(pair) => {
                let [left, right] = pair.each_ref().map(|factor| self.whole(factor, own(factor)));
                scaled(call(left, "checked_mul", &right.0), own(term))
            }
            Term::If(parts) => self.choice(&parts.0, self.whole(&parts.1, scale), self.whole(&parts.2, scale)),
            Term::Call(Function::Abs, it) => call(self.whole(&it[0], scale), "checked_abs", ""),
            Term::Call(function @ (Function::Min | Function::Max | Function::Remainder), it) => {
                let method = if *function == Function::Remainder { "checked_rem" } else { function.name() };
                call(self.whole(&it[0], scale), method, &self.whole(&it[1], scale).0)
            }
            Term::Quotient(_) | Term::Call(..) => match as_product(term) {
                Some(product) => self.whole(&product, scale),
                None => self.fail("it needs a whole number from a function that it cannot work out exactly".into()),
            },
        }
    }

    /// The nearest float, and on which side of the value its shortest decimal form lies.
    pub fn literal(&self, value: &Rational) -> (Text, Ordering) {
        let double = value.to_f64();
        let text = if self.ir.is_single { format!("{:?}", double as f32) } else { format!("{double:?}") };
        match text.parse::<Rational>() {
            Ok(meaning) => (Text(text, !value.is_negative()), meaning.cmp(value)),
            Err(_) => (self.fail(format!("a constant is too large for `{}`", self.real)), Ordering::Equal),
        }
    }

    /// Comparisons, `min`, `max` and division would hide a NaN or an infinity, so their operands are tested.
    fn finite(&self, term: &Term) -> Text {
        match term {
            Term::Number(_) | Term::Symbol(_) => self.float(term),
            Term::If(parts) => self.choice(&parts.0, self.finite(&parts.1), self.finite(&parts.2)),
            _ => Text(format!("Self::finite({})?", self.float(term).0), true),
        }
    }

    fn float(&self, term: &Term) -> Text {
        let real = self.real;
        let summand = |operand: &Term| match operand {
            Term::Product(_) | Term::Quotient(_) if self.grid.scale(operand).is_none() => self.float(operand).0,
            _ => self.float(operand).operand(),
        };
        match (term, self.grid.scale(term)) {
            (Term::Number(value), _) => self.literal(value).0,
            (_, Some(1)) => Text(format!("{} as {real}", self.whole(term, 1).operand()), false),
            (_, Some(scale)) => Text(format!("{} as {real} / {scale}.0", self.whole(term, scale).operand()), false),
            (Term::Symbol(symbol), _) => Text(self.place(symbol.variable()), true),
            (Term::Negation(inner), _) => Text(format!("-{}", self.float(inner).operand()), false),
            (Term::Sum(terms), _) => {
                let rest = terms[1..].iter().map(|term| match term {
                    Term::Negation(inner) => format!(" - {}", summand(inner)),
                    Term::Number(value) if value.is_negative() => format!(" - {}", summand(&-term.clone())),
                    _ => format!(" + {}", summand(term)),
                });
                Text(summand(&terms[0]) + &rest.collect::<String>(), false)
            }
            (Term::Product(it), _) => Text(format!("{} * {}", summand(&it[0]), self.float(&it[1]).operand()), false),
            (Term::Quotient(it), _) => Text(format!("{} / {}", summand(&it[0]), self.finite(&it[1]).operand()), false),
            (Term::If(parts), _) => self.choice(&parts.0, self.float(&parts.1), self.float(&parts.2)),
            (Term::Call(function, arguments), _) => self.call(*function, arguments),
        }
    }

    fn call(&self, function: Function, arguments: &[Term]) -> Text {
        let suffix = if self.ir.is_single { "f" } else { "" };
        let path = match function {
            Function::Abs | Function::Min | Function::Max => format!("{}::{}", self.real, function.name()),
            Function::Ln => format!("libm::log{suffix}"),
            Function::Remainder => format!("libm::fmod{suffix}"),
            Function::Extern(_) => {
                return self.fail("it calls an `extern fn`, which might panic or never return".into());
            }
            _ => format!("libm::{}{suffix}", function.name()),
        };
        Text(format!("{path}({})", arguments.iter().map(|it| self.finite(it).0).collect::<Vec<_>>().join(", ")), true)
    }
}

/// Whether the sum is `min(count, cap) + step` with constants that leave it no way to overflow, as in a timer.
fn is_capped_count(terms: &[Term], scale: u64) -> bool {
    let [Term::Call(Function::Min, arguments), Term::Number(step)] = terms else { return false };
    let Term::Number(cap) = &arguments[1] else { return false };
    step.is_positive() && ((&**cap + &**step) * Rational::from(scale)).to_i64().is_some()
}

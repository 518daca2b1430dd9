//! Expressions as text, in the spelling of some language.

use super::{Formula, Function, Relation, Symbol, Term};
use crate::Rational;
use crate::ids::{ComponentId, LocationId};

/// The defaults are those of the macros.
pub trait Spelling {
    /// A value, a rate or a next value.
    fn symbol(&self, symbol: Symbol) -> String;

    /// A writer whose formulas test locations gives their names.
    fn at(&self, component: ComponentId, location: LocationId, holds: bool) -> String {
        format!("{}at({}.{})", if holds { "" } else { "!" }, component.index(), location.index())
    }

    /// `false` and `true`.
    fn truths(&self) -> [&'static str; 2] {
        ["false", "true"]
    }

    /// "And" and "or", with their spaces.
    fn connectives(&self) -> [&'static str; 2] {
        [" && ", " || "]
    }

    /// The sign of equality.
    fn equals(&self) -> &'static str {
        "=="
    }

    /// The sign of a product, with its spaces.
    fn times(&self) -> &'static str {
        " * "
    }

    /// The negation of anything but a test of a location.
    fn negation(&self, inner: &Formula) -> String {
        format!("!({})", self.formula(inner))
    }

    /// A constant.
    fn number(&self, value: &Rational) -> String {
        value.to_string()
    }

    /// Whether a power is `a^b`, and not `pow(a, b)`.
    fn has_power_sign(&self) -> bool {
        false
    }

    /// The text of a condition.
    fn formula(&self, formula: &Formula) -> String {
        let part = |part: &Formula| match part {
            Formula::All(_) | Formula::Any(_) => format!("({})", self.formula(part)),
            _ => self.formula(part),
        };
        match formula {
            Formula::Constant(value) => self.truths()[usize::from(*value)].into(),
            Formula::Compare(sides) => {
                let sign = if sides.relation == Relation::Equal { self.equals() } else { sides.relation.symbol() };
                format!("{} {sign} {}", self.term(&sides.left), self.term(&sides.right))
            }
            &Formula::At(component, location) => self.at(component, location, true),
            Formula::Not(inner) => match **inner {
                Formula::At(component, location) => self.at(component, location, false),
                _ => self.negation(inner),
            },
            Formula::All(parts) => parts.iter().map(part).collect::<Vec<_>>().join(self.connectives()[0]),
            Formula::Any(parts) => parts.iter().map(part).collect::<Vec<_>>().join(self.connectives()[1]),
        }
    }

    /// The text of a number.
    fn term(&self, term: &Term) -> String {
        let operand = |term: &Term, least: Binding| match binding(term) < least {
            true => format!("({})", self.term(term)),
            false => self.term(term),
        };
        match term {
            Term::Number(value) => self.number(value),
            Term::Symbol(symbol) => self.symbol(*symbol),
            Term::Negation(inner) => format!("-{}", operand(inner, Binding::Atom)),
            Term::Sum(terms) if terms.is_empty() => "0".into(),
            Term::Sum(terms) => {
                let mut text = operand(&terms[0], Binding::Product);
                for next in terms[1..].iter().map(|term| operand(term, Binding::Product)) {
                    text += &next.strip_prefix('-').map_or_else(|| format!(" + {next}"), |rest| format!(" - {rest}"));
                }
                text
            }
            Term::Product(pair) => {
                [operand(&pair[0], Binding::Product), operand(&pair[1], Binding::Atom)].join(self.times())
            }
            Term::Quotient(pair) => [operand(&pair[0], Binding::Product), operand(&pair[1], Binding::Atom)].join(" / "),
            Term::Call(function, all) => {
                let atoms = || all.iter().map(|argument| operand(argument, Binding::Atom)).collect::<Vec<_>>();
                match function {
                    Function::Remainder => format!("({})", atoms().join(" % ")),
                    Function::Pow if self.has_power_sign() => format!("({})", atoms().join("^")),
                    _ => format!(
                        "{}({})",
                        function.name(),
                        all.iter().map(|argument| self.term(argument)).collect::<Vec<_>>().join(", ")
                    ),
                }
            }
            Term::If(parts) => {
                format!(
                    "(if {} {{ {} }} else {{ {} }})",
                    self.formula(&parts.0),
                    self.term(&parts.1),
                    self.term(&parts.2)
                )
            }
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Atom,
}

fn binding(term: &Term) -> Binding {
    match term {
        Term::Sum(_) => Binding::Sum,
        Term::Number(value) if value.is_negative() || !value.is_integer() => Binding::Product,
        Term::Negation(_) | Term::Product(_) | Term::Quotient(_) => Binding::Product,
        Term::Number(_) | Term::Symbol(_) | Term::Call(..) | Term::If(_) => Binding::Atom,
    }
}

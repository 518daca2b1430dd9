//! The language of questions: predicates, quantities and properties.
//!
//! A question is checked twice. The macro checks its form, with its names still open. When it is asked, it is
//! checked against the types of the model's own names.

mod environment;
#[cfg(feature = "grammar")]
pub mod grammar;
mod temporal;

pub use environment::{Capture, Captured};

use super::check::{Diagnostics, Position, Scope, TypeChecker};
use super::lower::{Bindings, Lowered};
use super::syntax::{Expr, Type, decode};
use environment::Environment;
use hybrid_core::model::Network;
use hybrid_core::{ModelError, Predicate, Property, Quantity};

/// What a question asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A condition on one state.
    Predicate,
    /// A number in one state.
    Quantity,
    /// A claim about runs.
    Property,
}

/// Checks all that does not depend on the model.
pub fn check(expr: &Expr, form: Form) -> Diagnostics {
    check_in(&Scope::default(), true, expr, form)
}

fn check_in(scope: &Scope<'_>, is_open: bool, expr: &Expr, form: Form) -> Diagnostics {
    let mut diagnostics = Diagnostics::default();
    let mut checker = TypeChecker::new(scope, Position::Question, &mut diagnostics).open(is_open);
    match form {
        Form::Predicate => checker.condition(expr),
        Form::Quantity => drop(checker.expect(expr, &Type::Real)),
        Form::Property => temporal::check(expr, scope, is_open, &mut diagnostics),
    }
    diagnostics
}

/// A question as its macro emits it.
pub struct Question {
    /// Its text.
    pub text: &'static str,
    /// The file of the macro call.
    pub file: &'static str,
    /// The encoded expression.
    pub tree: &'static [u8],
    /// The Rust values between braces, in order.
    pub captured: Vec<Captured>,
}

impl Question {
    /// The question as a condition on one state.
    pub fn predicate(self) -> Predicate {
        Predicate::new(self.text, move |network| {
            self.bind(network, Form::Predicate, |bindings, expr| bindings.formula(expr))
        })
    }

    /// The question as a number in one state.
    pub fn quantity(self) -> Quantity {
        Quantity::new(self.text, move |network| {
            self.bind(network, Form::Quantity, |bindings, expr| bindings.term(expr))
        })
    }

    /// The question as a claim about runs.
    pub fn property(self) -> Property {
        Property::new(self.text, move |network| self.bind(network, Form::Property, temporal::lower))
    }

    fn bind<T>(
        &self,
        network: &Network,
        form: Form,
        lower: fn(&Bindings<'_>, &Expr) -> Lowered<T>,
    ) -> Result<T, ModelError> {
        let expr: Expr = decode(self.tree)?;
        let mut environment = Environment::of(network);
        environment.capture(&self.captured, network)?;
        let mistake = check_in(&environment.scope, false, &expr, form).errors.into_iter().next();
        mistake.map_or_else(|| lower(&environment.bindings, &expr), Err).map_err(|error| error.in_file(self.file))
    }
}

//! The variable that stands for `time` in a discretised model.

use hybrid_core::expr::{Symbol, Term};
use hybrid_core::model::VarId;

/// What counts the steps in a model that has a variable `time` of its own.
pub const STEPPED_TIME: &str = "time#stepped";

pub fn with_time(clock: VarId) -> impl Fn(Symbol) -> Term {
    move |symbol| match symbol {
        Symbol::Value(VarId::TIME) => Term::value(clock),
        Symbol::Next(VarId::TIME) => Term::next(clock),
        _ => Term::Symbol(symbol),
    }
}

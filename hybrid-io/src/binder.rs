//! Ties a question that was read for one model to that model.

use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{Component, Network, VarId};
use hybrid_core::{Model, ModelError};

use crate::stepped_time::{STEPPED_TIME, with_time};

pub trait Expression: Clone {
    fn substituted(&self, replace: &dyn Fn(Symbol) -> Term) -> Self;
}

impl Expression for Formula {
    fn substituted(&self, replace: &dyn Fn(Symbol) -> Term) -> Self {
        self.substitute(replace)
    }
}

impl Expression for Term {
    fn substituted(&self, replace: &dyn Fn(Symbol) -> Term) -> Self {
        self.substitute(replace)
    }
}

/// Gives `value` for any network that has the model's names in the model's order, and an error for another.
pub fn binder<T: Expression>(model: &Model, value: T) -> impl Fn(&Network) -> Result<T, ModelError> + use<T> {
    let model = model.clone();
    move |network| {
        let count = model.network().variables.len();
        match network.variables.get(count..).filter(|_| has_same_names(model.network(), network)) {
            Some([]) => Ok(value.clone()),
            // A discretised model counts time in one further variable.
            Some([clock]) if clock.name == STEPPED_TIME || clock.name == "time" => {
                Ok(value.substituted(&with_time(VarId::new(count))))
            }
            _ => {
                Err(ModelError::new(format!("the question was read for `{}`, and this is another model", model.name())))
            }
        }
    }
}

/// Whether they agree, apart from any variables that `theirs` has at the end.
fn has_same_names(ours: &Network, theirs: &Network) -> bool {
    fn names(network: &Network, variables: usize) -> impl Iterator<Item = Option<&str>> {
        fn of(component: &Component) -> impl Iterator<Item = Option<&str>> {
            [None, Some(component.name.as_str())]
                .into_iter()
                .chain(component.locations.iter().map(|location| Some(&*location.name)))
        }
        let variables = network.variables.iter().take(variables).map(|variable| Some(variable.name.as_str()));
        variables.chain(network.components.iter().flat_map(of))
    }
    std::ptr::eq(ours, theirs) || names(ours, ours.variables.len()).eq(names(theirs, ours.variables.len()))
}

//! Puts the solver's failures into the model's words.

use hybrid_core::model::{EdgeId, LocationId, Network, Origin};

use crate::certificate::solver::{Failure, Point, State, Unknown};
use crate::certificate::{Obligation, Rejection};

/// A way to get from one state to another.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    Delay,
    Jump(&'a [EdgeId]),
}

/// The rejection for an obligation about one state.
pub fn of_state(network: &Network, obligation: Obligation, state: &State, failure: Failure) -> Rejection {
    let detail = explain(&failure, |point| format!("  state: {}", describe(network, state, point)));
    Rejection { obligation, is_refutation: matches!(failure, Failure::Solution(_)), origins: Vec::new(), detail }
}

/// The rejection for a step that may leave the set.
pub fn of_step(network: &Network, step: Step<'_>, before: &State, after: &State, failure: Failure) -> Rejection {
    let mut detail = explain(&failure, |point| {
        format!("  from: {}\n  to:   {}", describe(network, before, point), describe(network, after, point))
    });
    let mut origins: Vec<Origin> = Vec::new();
    let mut mention = |what: String, origin: &Origin| {
        detail += &format!("\n  {what} ({origin})");
        origins.push(origin.clone());
    };
    let obligation = match step {
        Step::Delay => {
            for (component, form) in network.component_ids().zip(&before.locations) {
                let position = match &failure {
                    Failure::Solution(point) => point.evaluate(form).real.to_index(),
                    _ => form.as_constant().and_then(|number| number.to_index()),
                };
                if let Some(location) = position.map(LocationId::new) {
                    let name = network.location_name(component, location);
                    mention(format!("in:   {name}"), &network[component][location].origin);
                }
            }
            Obligation::Delay
        }
        Step::Jump(edges) => {
            for &edge in edges {
                let [source, target] =
                    [edge.source, network[edge].target].map(|at| network.location_name(edge.component, at));
                mention(format!("edge: {source} -> {target}"), &network[edge].origin);
            }
            Obligation::Jump
        }
    };
    Rejection { obligation, is_refutation: matches!(failure, Failure::Solution(_)), origins, detail }
}

fn explain(failure: &Failure, witness: impl FnOnce(&Point) -> String) -> String {
    match failure {
        Failure::Solution(point) => witness(point),
        Failure::Inexact(cause) => format!("  the answer depends on an expression beyond linear arithmetic: {cause}"),
        Failure::TooDeep => "  the check nests too many cases".into(),
        Failure::Stopped => "  the check was stopped".into(),
    }
}

fn describe(network: &Network, state: &State, point: &Point) -> String {
    let state = state.at(point);
    let locations = network.component_ids().filter_map(|component| {
        let location = LocationId::new(state.get(Unknown::Location(component)).real.to_index()?);
        Some(format!("at({})", network.location_name(component, location)))
    });
    let values = network.variable_ids().map(|id| {
        let variable = &network[id];
        format!("{} = {}", variable.name, variable.sort.show(&state.get(Unknown::Value(id)).real.to_rational()))
    });
    locations.chain(values).collect::<Vec<_>>().join(", ")
}

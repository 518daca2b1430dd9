//! Writes a certificate's obligations for an SMT solver.
//!
//! The script is built from the model's own formulas, and encodes jumps and delays in another way than the
//! checker does. All that it takes from the checker is a condition for each jump that is due when enabled, and it
//! has the solver confirm each of those.

mod delay;
mod jump;
mod linearity;
mod print;

use hybrid_core::ModelError;
use hybrid_core::expr::{Constraint, Formula};
use hybrid_core::model::{Network, VarId};

use super::check::enabling_conditions;
use super::{Invariant, Obligation, Region};
use print::{FUNCTIONS, Printer, and, call, identifier, number, or};

pub fn script(network: &Network, bad: &Formula, invariant: &Invariant) -> Result<String, ModelError> {
    let now = Printer { network, prefix: "now" };
    let next = Printer { network, prefix: "next" };
    let mut script = Script { now, lines: Vec::new() };
    script.lines.extend([
        format!("; A safety certificate for {}. It is right if every answer is `unsat`.", identifier(&network.name)),
        "; A location or a variant is its position, `false` is 0, and `true` is 1.".into(),
        "(set-option :global-declarations true)\n(set-logic ALL)".into(),
        FUNCTIONS.into(),
    ]);
    script.declare(now.state().chain(next.state()));
    script.define("is_state", "The sorts and the model's invariants admit the state.", &is_state(now));
    script.define("in_set", "The state is in the certificate's invariant.", &in_set(now, invariant));

    let outside = |state: Printer<'_>| and([state.apply("is_state"), call("not", [state.apply("in_set")])]);
    let inside = and([now.apply("is_state"), now.apply("in_set")]);
    script.query(&Obligation::Start.to_string(), [is_initial(now), outside(now)]);
    script.query(&Obligation::Safety.to_string(), [inside.clone(), now.formula(bad)]);

    let jump = jump::any_jump(&mut script);
    script.query(&Obligation::Jump.to_string(), [inside.clone(), jump, outside(next)]);

    let conditions = enabling_conditions(network, invariant);
    for (edges, condition) in &conditions {
        let claim = "an urgent jump can be taken where the next query takes it to be due";
        script
            .query(claim, [now.apply("is_state"), now.formula(condition), call("not", [jump::is_enabled(now, edges)])]);
    }
    let delay = delay::any_segment(&mut script, &conditions)?;
    script.query(&Obligation::Delay.to_string(), [inside, delay, outside(next)]);
    Ok(script.lines.join("\n") + "\n")
}

struct Script<'a> {
    now: Printer<'a>,
    lines: Vec<String>,
}

impl Script<'_> {
    fn declare(&mut self, constants: impl IntoIterator<Item = (String, &'static str)>) {
        self.lines.extend(constants.into_iter().map(|(name, sort)| format!("(declare-const {name} {sort})")));
    }

    /// Defines a predicate on states. Its body speaks of the state `now`.
    fn define(&mut self, name: &str, meaning: &str, body: &str) {
        let parameters: Vec<_> = self.now.state().map(|(name, sort)| format!("({name} {sort})")).collect();
        self.lines.push(format!("\n; {meaning}\n(define-fun {name} ({}) Bool\n  {body})", parameters.join(" ")));
    }

    /// With `push` and `pop`, z3 would skip its preprocessing, and then fails to decide some small queries.
    fn query(&mut self, claim: &str, counterexample: impl IntoIterator<Item = String>) {
        self.lines.push(format!("\n; Claim: {claim}."));
        self.lines.extend(counterexample.into_iter().map(|part| format!("(assert {part})")));
        self.lines.push("(check-sat)\n(reset-assertions)".into());
    }
}

fn is_state(now: Printer<'_>) -> String {
    let network = now.network;
    let below = |name: String, size: usize| format!("(and (<= 0 {name}) (< {name} {size}))");
    let sorts = network.variable_ids().filter_map(|id| Some(below(now.variable(id), network[id].sort.size()?)));
    let components = network.component_ids().map(|component| {
        let locations = network[component].location_ids();
        or(locations.map(|at| and([now.at(component, at), now.formula(&network[component][at].invariant)])))
    });
    and(sorts.chain(components).chain([now.formula(&network.invariant)]))
}

fn is_initial(now: Printer<'_>) -> String {
    let starts = now.network.component_ids().map(|component| {
        let starts = now.network[component].starts.iter();
        or(starts.map(|start| and([now.at(component, start.location), now.formula(&start.condition)])))
    });
    and(starts.chain([now.formula(&now.network.initial)]))
}

fn in_set(now: Printer<'_>, invariant: &Invariant) -> String {
    let has_value = |variable: VarId, value: &_| call("=", [now.value(variable), number(value)]);
    let constraint = |constraint: &Constraint| now.formula(&constraint.to_formula());
    let union = |regions: &[Region]| {
        or(regions.iter().map(|region| {
            let locations = region.locations.iter().map(|(component, location)| now.at(*component, *location));
            let values = region.values.iter().map(|(variable, value)| has_value(*variable, value));
            format!("\n    {}", and(locations.chain(values).chain(region.constraints.iter().map(constraint))))
        }))
    };
    let domains =
        invariant.domains.iter().map(|(variable, values)| or(values.iter().map(|value| has_value(*variable, value))));
    let regions = invariant.within.as_deref().map(union).into_iter().chain([call("not", [union(&invariant.outside)])]);
    and(domains.chain(invariant.facts.iter().map(constraint)).chain(regions))
}

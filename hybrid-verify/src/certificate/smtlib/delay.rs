//! Delays, for an SMT solver.
//!
//! It is enough to look at straight segments on the inside of which no comparison of the invariants or of the
//! urgency conditions changes its sign. The midpoint then speaks for the whole inside.

use hybrid_core::ModelError;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{ComponentId, EdgeId, LocationId, Network, Origin};

use super::Script;
use super::jump::{guarded_edges, some_urgent_guards_hold};
use super::linearity::{moves, switches};
use super::print::{Printer, and, call, compare, function_name, implies, number, or, sum};

const SIGNS: &str = "\
(define-fun keeps_sign ((a Real) (b Real)) Bool (or (and (>= a 0.0) (>= b 0.0)) (and (<= a 0.0) (<= b 0.0))))
(define-fun same_sign ((a Real) (b Real)) Bool (and (= (> a 0.0) (> b 0.0)) (= (< a 0.0) (< b 0.0))))";

/// The condition that some segment leads from `now` to `next`. `enabled` holds the jumps that are due when they
/// are enabled, each with the condition for that.
pub fn any_segment(script: &mut Script<'_>, enabled: &[(Vec<EdgeId>, Formula)]) -> Result<String, ModelError> {
    let now = script.now;
    let network = script.now.network;
    let [next, early, late, middle, integral] =
        ["next", "early", "late", "middle", "integral"].map(|name| now.with(name));
    let is_due = enabled.iter().map(|(_, condition)| now.formula(condition)).chain([some_urgent_guards_hold(now)]);
    script.define("is_due", "An urgent jump stops time.", &or(is_due));
    script.lines.extend([
        "\n; A delay is made of straight segments. `early` and `late` are the limits at a segment's ends, which".into(),
        "; differ from `now` and `next` only in signals. A flow is multiplied by the segment's duration.".into(),
        SIGNS.into(),
    ]);
    script.declare([("duration".into(), "Real")]);
    script.declare(early.state().chain(late.state()).chain(middle.state()));
    script.declare(
        network
            .variable_ids()
            .flat_map(|id| [integral, now.with("rate")].map(|copy| (copy.variable(id), copy.sort(id)))),
    );

    let equal = |a: String, b: String| call("=", [a, b]);
    let mut parts = vec!["(> duration 0.0)".to_owned(), middle.apply("is_state")];
    parts.extend([now, middle].map(|state| call("not", [state.apply("is_due")])));
    for component in network.component_ids() {
        parts.push(call("=", [now, next, early, late, middle].map(|state| state.component(component))));
    }
    for variable in network.variable_ids() {
        if !moves(network, &Term::value(variable)) {
            parts.push(call("=", [now, next, early, late, middle].map(|state| state.variable(variable))));
            continue;
        }
        let [now, next, early, late, middle] = [now, next, early, late, middle].map(|state| state.value(variable));
        let kind = network[variable].kind;
        parts.push(format!("(= (* 2.0 {middle}) (+ {early} {late}))"));
        parts.extend(kind.fixed_rate().map(|rate| format!("(= {next} (+ {now} (* {} duration)))", number(&rate))));
        if !kind.is_signal() {
            parts.extend([equal(early, now), equal(late, next)]);
        }
    }

    let mut rates_depend_on_values = false;
    for (component, id) in locations(network) {
        let location = &network[component][id];
        linear_switches(network, &location.flow, Some(&location.origin))?;
        location.flow.for_each_symbol(&mut |symbol| {
            rates_depend_on_values |= matches!(symbol, Symbol::Value(_)) && moves(network, &Term::Symbol(symbol));
        });
        parts.push(implies(now.at(component, id), on_average(now, &location.flow)));
    }

    let keeps_signs = |formula: &Formula, origin: Option<&Origin>| {
        let keeps_sign = |switch: &Term| {
            let average =
                rates_depend_on_values.then(|| call("same_sign", [middle.term(switch), integrate(now, switch)]));
            and([call("keeps_sign", [early.term(switch), late.term(switch)])].into_iter().chain(average))
        };
        linear_switches(network, formula, origin).map(|switches| and(switches.iter().map(keeps_sign)))
    };
    parts.push(keeps_signs(&network.invariant, None)?);
    for (component, id) in locations(network) {
        let location = &network[component][id];
        parts.push(implies(now.at(component, id), keeps_signs(&location.invariant, Some(&location.origin))?));
    }
    for edge in guarded_edges(network) {
        let signs = keeps_signs(&network[edge].guard, Some(&network[edge].origin))?;
        parts.push(implies(now.at(edge.component, edge.source), signs));
    }
    for (edges, condition) in enabled {
        let at_sources = and(edges.iter().map(|edge| now.at(edge.component, edge.source)));
        parts.push(implies(at_sources, keeps_signs(condition, None)?));
    }
    Ok(and(parts.into_iter().filter(|part| part != "true").map(|part| format!("\n  {part}"))))
}

fn locations(network: &Network) -> impl Iterator<Item = (ComponentId, LocationId)> {
    network.component_ids().flat_map(|component| network[component].location_ids().map(move |at| (component, at)))
}

/// Straight segments stand for all delays only if everything is piecewise linear in what moves.
fn linear_switches(network: &Network, formula: &Formula, origin: Option<&Origin>) -> Result<Vec<Term>, ModelError> {
    switches(network, formula).map_err(|cause| {
        let error =
            ModelError::new(format!("cannot write the delays as SMT-LIB, because of an expression here: {cause}"));
        origin.into_iter().fold(error, ModelError::at)
    })
}

/// The formula for a segment's average rates and values.
fn on_average(now: Printer<'_>, formula: &Formula) -> String {
    now.formula_with(formula, &|left: &Term, relation: Relation, right: &Term| {
        let is_moving = moves(now.network, left) || moves(now.network, right);
        let print = |term| if is_moving { integrate(now, term) } else { now.term(term) };
        compare(&print(left), relation, &print(right))
    })
}

/// The term for the average rates and values, times the duration. The term must be piecewise linear.
fn integrate(now: Printer<'_>, term: &Term) -> String {
    let inner = |term: &Term| integrate(now, term);
    match term {
        Term::Negation(term) => call("-", [inner(term)]),
        Term::Sum(terms) => sum(terms.iter().map(inner)),
        Term::If(parts) => call("ite", [on_average(now, &parts.0), inner(&parts.1), inner(&parts.2)]),
        Term::Number(_) => call("*", [now.term(term), "duration".into()]),
        _ if !moves(now.network, term) => call("*", [now.term(term), "duration".into()]),
        Term::Symbol(Symbol::Rate(variable)) if now.network[*variable].kind.is_signal() => now.term(term),
        Term::Symbol(Symbol::Rate(variable)) => call("-", [now.with("next").value(*variable), now.value(*variable)]),
        Term::Symbol(symbol) => now.with("integral").value(symbol.variable()),
        Term::Product(pair) if moves(now.network, &pair[0]) => call("*", [now.term(&pair[1]), inner(&pair[0])]),
        Term::Product(pair) => call("*", [now.term(&pair[0]), inner(&pair[1])]),
        Term::Quotient(pair) => call("/", [inner(&pair[0]), now.term(&pair[1])]),
        Term::Call(function, arguments) => call(&function_name(*function), arguments.iter().map(inner)),
    }
}

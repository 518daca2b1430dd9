//! Jumps, for an SMT solver. It chooses a label and each component's edge, so no product is built.

use hybrid_core::model::{ComponentId, EdgeId, Kind, LabelId, Network, Urgency, VarId};

use super::Script;
use super::print::{Printer, and, call, or};

pub fn edges_of(network: &Network, component: ComponentId) -> impl Iterator<Item = EdgeId> {
    network[component].location_ids().flat_map(move |source| {
        (0..network[component][source].edges.len() as u32).map(move |position| EdgeId { component, source, position })
    })
}

/// The condition that some jump leads from `now` to `next`.
pub fn any_jump(script: &mut Script<'_>) -> String {
    let now = script.now;
    let next = script.now.with("next");
    let network = script.now.network;
    let choice = |component| now.with("edge").component(component);
    script.lines.push("\n; A jump's label, and the edge of each component that takes part, counted from 1.".into());
    script.declare(network.component_ids().map(choice).chain(["label".into()]).map(|name| (name, "Int")));

    let mut parts = Vec::new();
    let mut changers = vec![Vec::new(); network.variables.len()];
    for component in network.component_ids() {
        let label_is = |position: usize| format!("(= label {position})");
        let mut rests = vec![format!("(= {} 0)", choice(component))];
        rests.push(call("=", [next.component(component), now.component(component)]));
        rests.extend(network[component].alphabet.iter().map(|label| call("not", [label_is(label.index())])));
        let mut cases = vec![and(rests)];
        for (id, count) in edges_of(network, component).zip(1..) {
            let edge = &network[id];
            let is_chosen = format!("(= {} {count})", choice(component));
            edge.update.changed().for_each(|variable| changers[variable.index()].push(is_chosen.clone()));
            // An edge without a label gets one that only its own component has.
            let label = label_is(edge.label.map_or(network.labels.len() + component.index(), LabelId::index));
            let effect = [now.formula(&edge.update.to_formula()), next.at(component, edge.target)];
            cases.push(format!("\n  {}", and([is_chosen, label, is_guarded(now, id)].into_iter().chain(effect))));
        }
        parts.push(or(cases));
    }
    parts.push(or(network.component_ids().map(|component| format!("(> {} 0)", choice(component)))));
    for (variable, changers) in network.variable_ids().zip(changers) {
        if network[variable].kind != Kind::Algebraic {
            parts.push(or([call("=", [next.variable(variable), now.variable(variable)])].into_iter().chain(changers)));
        }
    }
    and(parts)
}

fn is_guarded(now: Printer<'_>, edge: EdgeId) -> String {
    and([now.at(edge.component, edge.source), now.formula(&now.network[edge].guard)])
}

/// The edges that are a part of some jump that is due when its guards hold.
pub fn guarded_edges(network: &Network) -> Vec<EdgeId> {
    let edges = || network.component_ids().flat_map(|component| edges_of(network, component));
    let is_urgent = |edge: &EdgeId| network[*edge].urgency == Urgency::WhenGuarded;
    let mut urgent_labels = vec![false; network.labels.len()];
    edges()
        .filter(is_urgent)
        .filter_map(|edge| network[edge].label)
        .for_each(|label| urgent_labels[label.index()] = true);
    edges().filter(|edge| is_urgent(edge) || network[*edge].label.is_some_and(|id| urgent_labels[id.index()])).collect()
}

/// The condition that the guards of such a jump hold.
pub fn some_urgent_guards_hold(now: Printer<'_>) -> String {
    let network = now.network;
    let edges = guarded_edges(now.network);
    let urgent = edges.iter().filter(|edge| network[**edge].urgency == Urgency::WhenGuarded);
    or(urgent.map(|&edge| {
        let label = network[edge].label;
        let takes_part = |id: &ComponentId| label.is_some_and(|label| network[*id].alphabet.contains(&label));
        let partners = network.component_ids().filter(|id| *id != edge.component).filter(takes_part).map(|partner| {
            let offers = edges.iter().filter(|offer| offer.component == partner && network[**offer].label == label);
            or(offers.map(|offer| is_guarded(now, *offer)))
        });
        and([is_guarded(now, edge)].into_iter().chain(partners))
    }))
}

/// The condition that the jump with these edges can be taken from `now`.
pub fn is_enabled(now: Printer<'_>, edges: &[EdgeId]) -> String {
    let network = now.network;
    let next = now.with("next");
    let updates = || edges.iter().map(|edge| &network[*edge].update);
    let locations = network.component_ids().map(|component| {
        let target = edges.iter().find(|edge| edge.component == component).map(|edge| network[*edge].target.index());
        call(&next.component(component), [target.map_or_else(|| now.component(component), |at| at.to_string())])
    });
    // Quantifiers are slow, so a variable gets one only if no term gives its next value.
    let definition = |variable: VarId| {
        let assigned = updates().flat_map(|update| &update.assignments).find(|set| set.variable == variable);
        let is_free =
            network[variable].kind == Kind::Algebraic || updates().any(|update| update.chosen.contains(&variable));
        match assigned.map(|assignment| now.term(&assignment.value)) {
            Some(value) if now.sort(variable) == "Int" => Some(call("to_int", [value])),
            Some(value) => Some(value),
            None => (!is_free).then(|| now.variable(variable)),
        }
    };
    let mut defined = locations.collect::<Vec<_>>();
    let mut free = Vec::new();
    for variable in network.variable_ids() {
        match definition(variable) {
            Some(value) => defined.push(call(&next.variable(variable), [value])),
            None => free.push(format!("({} {})", next.variable(variable), next.sort(variable))),
        }
    }
    let effects = updates().map(|update| now.formula(&update.to_formula()));
    let lands = format!("(let ({}) {})", defined.join(" "), and(effects.chain([next.apply("is_state")])));
    let lands = if free.is_empty() { lands } else { format!("(exists ({}) {lands})", free.join(" ")) };
    and(edges.iter().map(|edge| is_guarded(now, *edge)).chain([lands]))
}

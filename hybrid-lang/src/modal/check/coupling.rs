//! Checks of the couplings of a coupled model.

use std::collections::{HashMap, HashSet};

use crate::check::{Diagnostics, Entry, Scope, unknown};
use crate::modal::syntax::{Body, Connection, Definition, Nature, Port, Role, Variable};

pub fn check_couplings(definition: &Definition, scope: &mut Scope<'_>, diagnostics: &mut Diagnostics) {
    let Definition { name, body, .. } = definition;
    if body.parts.is_empty() {
        diagnostics.error(name.span, format!("`{name}` has no instance"));
    }
    body.parts.iter().for_each(|part| scope.declare(&part.name, false, Entry::Other("an instance"), diagnostics));
    let mut sources = HashMap::<String, HashSet<String>>::new();
    for connection in &body.connections {
        let earlier = sources.entry(connection.to.to_string()).or_default();
        let from = end(&connection.from, true, body, diagnostics);
        let to = end(&connection.to, false, body, diagnostics);
        if let Some(mistake) = from.zip(to).and_then(|ends| mismatch(connection, ends, earlier)) {
            diagnostics.error(connection.to.name.span, mistake);
        }
        earlier.insert(connection.from.to_string());
    }
    for Variable { name, role, .. } in &body.variables {
        let is_fed = sources.contains_key(&name.text);
        match role {
            Role::State => diagnostics.error(name.span, "a coupled model has only ports; state belongs in a basic one"),
            Role::Output if !is_fed => diagnostics.error(name.span, format!("nothing is connected to `{name}`")),
            _ => {}
        }
    }
}

/// The port at one end of a coupling, if it exists and points the right way.
fn end<'a>(port: &Port, is_source: bool, body: &'a Body, diagnostics: &mut Diagnostics) -> Option<&'a Variable> {
    let owner = match port.part.as_ref().map(|name| (name, body.parts.named(&name.text))) {
        None => body,
        Some((_, Some(part))) => &part.definition.as_ref()?.body,
        Some((name, None)) => {
            let known = body.parts.iter().map(|part| part.name.text.as_str());
            diagnostics.error(name.span, unknown("instance", &name.text, known));
            return None;
        }
    };
    let is_port = |variable: &&Variable| variable.role != Role::State;
    let ports = || owner.variables.iter().filter(is_port);
    let wanted = if is_source == port.part.is_some() { Role::Output } else { Role::Input };
    let message = match owner.variable(&port.name.text).filter(is_port) {
        Some(variable) if variable.role == wanted => return Some(variable),
        Some(_) => {
            let role = if wanted == Role::Input { "an output" } else { "an input" };
            format!("`{port}` is {role}, so a coupling cannot {} here", if is_source { "start" } else { "end" })
        }
        None => unknown("port", &port.name.text, ports().map(|variable| variable.name.text.as_str())),
    };
    diagnostics.error(port.name.span, message);
    None
}

/// `earlier` has the sources that the sink has so far.
fn mismatch(it: &Connection, (source, sink): (&Variable, &Variable), earlier: &HashSet<String>) -> Option<String> {
    let Connection { from, to } = it;
    let show = |variable: &Variable| variable.ty.as_ref().map_or("no value".into(), |ty| format!("`{ty}`"));
    let fits = source.ty.as_ref().zip(sink.ty.as_ref()).map_or(source.ty == sink.ty, |(ty, wanted)| ty.fits(wanted));
    let can_merge = sink.nature == Nature::Event && to.part.is_some();
    Some(if from.part.is_none() && to.part.is_none() {
        "a coupling needs an instance at one end".into()
    } else if source.nature != sink.nature {
        format!("cannot connect the {} port `{from}` to the {} port `{to}`", source.nature.word(), sink.nature.word())
    } else if !fits {
        format!("`{from}` carries {}, but `{to}` carries {}", show(source), show(sink))
    } else if earlier.contains(&from.to_string()) || !(can_merge || earlier.is_empty()) {
        format!("`{to}` is connected already; only an input event of an instance can have several sources")
    } else {
        return None;
    })
}

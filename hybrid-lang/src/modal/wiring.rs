//! A variable for each port, and the automata that drive open inputs.
//!
//! A port's *sources* are the outputs of basic models, or the open inputs, from which couplings lead to it. A
//! continuous input is its source. A discrete input that an output feeds is a copy, which a coupling automaton keeps
//! up to date. An event waits in the receiver's *mailbox* until a transition takes it or none wants it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use super::instance::Instance;
use super::syntax::{Language, Nature, Role, Transition, Variable};
use crate::lower::{Lowered, NetworkBuilder, edge, is, set};
use crate::syntax::{Span, Type, Values};
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Assignment, Component, Edge, INPUT_AUTOMATON, Kind, LabelId, Origin, Update, Urgency, VarId};

/// Where an event waits for its receiver.
#[derive(Clone, Copy)]
pub struct Mailbox {
    pub is_full: VarId,
    pub value: Option<VarId>,
}

/// A discrete input that an output feeds.
pub struct Coupling {
    /// The full name of the input.
    pub name: String,
    /// The names of the two instances.
    pub sender: String,
    pub receiver: String,
    pub source: VarId,
    pub copy: VarId,
    /// The receiver's flag, if it awaits arrivals.
    pub arrival: Option<VarId>,
    pub label: LabelId,
    pub origin: Origin,
}

/// An input that nothing in the model feeds, or an event that a sampled controller emits.
struct Open {
    variable: Option<VarId>,
    nature: Nature,
    /// Over the variable's value.
    bounds: Vec<Formula>,
    span: Span,
    file: Arc<str>,
}

#[derive(Default)]
pub struct Wiring {
    /// By the full name of a port, the ports that are connected to it.
    links: HashMap<String, Vec<String>>,
    /// By the full name of a source, the outputs of the outermost model that it feeds.
    outlets: HashMap<String, Vec<String>>,
    variables: HashMap<String, VarId>,
    open: BTreeMap<String, Open>,
    /// By the full name of an input event.
    pub mailboxes: HashMap<String, Mailbox>,
    /// By the full name of a source, the mailboxes that its events go to.
    pub listeners: HashMap<String, Vec<Mailbox>>,
    /// By instance, the flag that says that a discrete input has arrived.
    pub arrivals: HashMap<String, VarId>,
    /// By the full name of an open discrete input, the flags that it raises.
    notified: HashMap<String, Vec<VarId>>,
    pub couplings: Vec<Coupling>,
}

impl Wiring {
    /// Declares the variables of all instances, and binds their names.
    pub fn of(instances: &mut [Instance<'_>], builder: &mut NetworkBuilder) -> Lowered<Self> {
        let mut wiring = Self::default();
        for Instance { definition, prefix, .. } in instances.iter() {
            for it in &definition.body.connections {
                wiring.links.entry(format!("{prefix}{}", it.to)).or_default().push(format!("{prefix}{}", it.from));
            }
        }
        for output in wiring.links.keys().filter(|port| !port.contains('.')) {
            for source in wiring.sources(output) {
                wiring.outlets.entry(source).or_default().push(output.clone());
            }
        }
        for is_source in [true, false] {
            for instance in instances.iter_mut() {
                builder.file = instance.definition.file.as_str().into();
                let body = &instance.definition.body;
                let defined = body.defined();
                let waiting = body.transitions.iter().find(|it| body.awaits_arrival(it));
                for variable in &body.variables {
                    let is_defined = defined.contains(&*variable.name.text);
                    let id = match variable.role != Role::Input && !instance.definition.is_composite {
                        is_owned if is_owned != is_source => continue,
                        true if variable.role == Role::State && instance.sampling.is_some() => continue,
                        true => wiring.declare_owned(variable, is_defined, instance, builder),
                        false => wiring
                            .connect(variable, waiting, instance, builder)
                            .map_err(|error| instance.blame(error))?,
                    };
                    id.into_iter().for_each(|id| instance.bindings.bind_value(&variable.name.text, Term::value(id)));
                }
            }
        }
        Ok(wiring)
    }

    pub fn sources(&self, port: &str) -> Vec<String> {
        let Some(links) = self.links.get(port) else { return vec![port.into()] };
        links.iter().flat_map(|link| self.sources(link)).collect()
    }

    /// The label of a transition that emits at these ports: their names, and those of the outermost model's outputs
    /// that they feed.
    pub fn label(&self, ports: &[&str]) -> String {
        let outer: BTreeSet<_> = ports.iter().filter_map(|port| self.outlets.get(*port)).flatten().collect();
        ports.iter().copied().chain(outer.into_iter().map(String::as_str)).collect::<Vec<_>>().join(", ")
    }

    fn declare(&mut self, name: &str, kind: Kind, it: &Variable, builder: &mut NetworkBuilder) -> Option<VarId> {
        let id = builder.add_variable(name.into(), kind, it.ty.as_ref()?, it.name.span);
        self.variables.insert(name.into(), id);
        if it.nature == Nature::Event {
            builder.require_initially(is(id, 0));
        }
        Some(id)
    }

    fn declare_owned(
        &mut self,
        it: &Variable,
        is_defined: bool,
        owner: &Instance<'_>,
        builder: &mut NetworkBuilder,
    ) -> Option<VarId> {
        let name = owner.full_name(&it.name.text);
        let kind = match it.kind() {
            _ if owner.sampling.is_some() => Kind::Discrete,
            Kind::Continuous if is_defined => Kind::Algebraic,
            kind => kind,
        };
        let id = self.declare(&name, kind, it, builder);
        if owner.sampling.is_some() && it.nature == Nature::Event {
            self.leave_open(name, id, it, builder);
        }
        id
    }

    fn leave_open(&mut self, name: String, variable: Option<VarId>, it: &Variable, builder: &NetworkBuilder) {
        let span = it.name.span;
        let file = builder.file.clone();
        self.open.insert(name, Open { variable, nature: it.nature, bounds: Vec::new(), span, file });
    }

    /// The variable of an input, or of an output of a coupled model. `waiting` is the instance's first transition
    /// that awaits the arrival of a discrete input.
    fn connect(
        &mut self,
        it: &Variable,
        waiting: Option<&Transition>,
        at: &Instance<'_>,
        builder: &mut NetworkBuilder,
    ) -> Lowered<Option<VarId>> {
        let name = at.full_name(&it.name.text);
        let sources = self.sources(&name);
        if sources[0] == name && !self.variables.contains_key(&name) {
            let id = self.declare(&name, it.kind(), it, builder);
            self.leave_open(name.clone(), id, it, builder);
        }
        for source in &sources {
            self.assume_bounds(source, it, at, builder)?;
        }
        let source = self.variables.get(&sources[0]).copied();
        let is_port = at.is_machine() && at.definition.language == Language::Ecml;
        let id = match (it.nature, source) {
            (Nature::Event, _) if is_port => self.add_mailbox(&name, &sources, it, builder),
            (Nature::Discrete, Some(source)) if is_port => {
                let arrival = waiting.map(|waiting| self.arrival(at, waiting.span, builder));
                if self.open.contains_key(&sources[0]) {
                    self.notified.entry(sources[0].clone()).or_default().extend(arrival);
                    Some(source)
                } else {
                    self.add_coupling(&name, source, arrival, it, builder)
                }
            }
            _ => source,
        };
        if let Some((id, ty)) = id.zip(it.ty.as_ref()).filter(|(id, _)| builder.network[*id].name != name) {
            builder.add_alias(name, ty, Term::value(id));
        }
        Ok(id)
    }

    /// The bounds of an input describe the surroundings. They say nothing about an output that feeds it.
    fn assume_bounds(
        &mut self,
        source: &str,
        input: &Variable,
        at: &Instance<'_>,
        builder: &mut NetworkBuilder,
    ) -> Lowered<()> {
        let open = self.open.get_mut(source).and_then(|open| Some((open.variable?, open)));
        let (Some((id, open)), Some(values)) = (open, &input.values) else { return Ok(()) };
        let condition = at.bindings.among(&Term::value(id), values)?;
        match (input.nature, values) {
            (Nature::Continuous, _) => builder.require_always(condition),
            (Nature::Discrete, Values::Exactly(_)) => builder.require_initially(condition),
            (Nature::Discrete, _) => {
                builder.require_initially(condition.clone());
                open.bounds.push(condition);
            }
            (Nature::Event, _) => open.bounds.push(condition),
        }
        Ok(())
    }

    /// The first values of the discrete inputs arrive at the start.
    fn arrival(&mut self, at: &Instance<'_>, span: Span, builder: &mut NetworkBuilder) -> VarId {
        *self.arrivals.entry(at.prefix.clone()).or_insert_with(|| {
            let id = builder.add_variable(format!("{}#arrived", at.prefix), Kind::Discrete, &Type::Bool, span);
            builder.require_initially(is(id, 1));
            id
        })
    }

    fn add_mailbox(
        &mut self,
        name: &str,
        from: &[String],
        it: &Variable,
        builder: &mut NetworkBuilder,
    ) -> Option<VarId> {
        let is_full = builder.add_variable(format!("{name}#arrived"), Kind::Discrete, &Type::Bool, it.name.span);
        builder.require_initially(is(is_full, 0));
        let value = self.variables.get(name).copied().or_else(|| self.declare(name, Kind::Discrete, it, builder));
        let mailbox = Mailbox { is_full, value };
        self.mailboxes.insert(name.into(), mailbox);
        from.iter().for_each(|source| self.listeners.entry(source.clone()).or_default().push(mailbox));
        value
    }

    fn add_coupling(
        &mut self,
        name: &str,
        source: VarId,
        arrival: Option<VarId>,
        it: &Variable,
        builder: &mut NetworkBuilder,
    ) -> Option<VarId> {
        let copy = self.declare(name, Kind::Discrete, it, builder)?;
        let origin = builder.origin(it.name.span);
        builder.require_initially(Term::value(copy).equals(Term::value(source)));
        let owner = |port: &str| port.rsplit_once('.').map_or("", |(instance, _)| instance).to_owned();
        self.couplings.push(Coupling {
            name: name.into(),
            sender: owner(&builder.network[source].name),
            receiver: owner(name),
            source,
            copy,
            arrival,
            label: builder.network.add_label("#coupling"),
            origin,
        });
        Some(copy)
    }

    /// Adds an input automaton for each open port that changes in jumps.
    pub fn add_input_automata(&self, builder: &mut NetworkBuilder) {
        for (name, open) in self.open.iter().filter(|(_, open)| open.nature != Nature::Continuous) {
            builder.file = open.file.clone();
            let origin = builder.origin(open.span);
            let mailboxes = self.listeners.get(name).into_iter().flatten();
            let flags = self.notified.get(name).into_iter().flatten().copied();
            let flags: Vec<_> = flags.chain(mailboxes.clone().map(|mailbox| mailbox.is_full)).collect();
            let copies = mailboxes.filter_map(|mailbox| mailbox.value.zip(open.variable)).filter(|(a, b)| a != b);
            let bounds = Formula::all(open.bounds.iter().cloned()).substitute(&|symbol| match symbol.variable() {
                variable if Some(variable) == open.variable => Term::next(variable),
                _ => Term::Symbol(symbol),
            });
            let passed = copies.clone().map(|(copy, value)| Term::next(copy).equals(Term::next(value)));
            let mut assignments: Vec<Assignment> = flags.iter().map(|flag| set(*flag, 1)).collect();
            assignments.dedup();
            let chosen = open.variable.into_iter().chain(copies.map(|(copy, _)| copy)).collect();
            let update =
                Arc::new(Update { assignments, chosen, relation: Formula::all([bounds].into_iter().chain(passed)) });
            let guard = Formula::all(flags.iter().map(|flag| is(*flag, 0)));
            let label = (open.nature == Nature::Event).then(|| builder.network.add_label(self.label(&[name])));
            let change = Edge { label, update, ..edge(Urgency::Lazy, guard, Vec::new(), 0, &origin) };
            builder.network.add_component(Component::of_loops(
                format!("{name}{INPUT_AUTOMATON}"),
                vec![change],
                origin,
            ));
        }
    }
}

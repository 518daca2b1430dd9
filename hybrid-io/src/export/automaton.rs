//! The source of an `automaton!`. A `bool` or an enum is written as an `int`.

use std::collections::BTreeSet;

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{ComponentId, Edge, Kind, Location, LocationId, Network, Sort, Urgency, VarId};

use super::checks;
use super::names::{Names, Namespace};
use crate::print::{Spelling, put};
use crate::translate::cases::normal;
use crate::translate::{Result, Task, usage, whole};

const KEYWORDS: &str = "automaton system enum shared instance label clock cont disc input alg param init inv flow \
    initial urgent loc edge when sync do where goto for any der old at time real int bool forall exists count sum \
    always eventually within horizon location sin cos tan exp ln sqrt abs min max pow if else in true false crate \
    self Self super pub as async await break const continue dyn extern fn gen impl let loop match mod move mut ref \
    return static struct trait try type unsafe use while yield abstract become box final macro override priv typeof \
    unsized virtual";

/// What stands between the braces of `automaton!`, and the question in the names that it uses.
pub struct Definitions {
    /// The automata that the model is made of. They are private.
    pub parts: String,
    /// `automaton` or `system`.
    pub keyword: &'static str,
    /// The source from the brace after the model's name on.
    pub body: String,
    /// A condition for `predicate!`.
    pub forbidden: Option<String>,
}

pub fn write(task: Task) -> Result<String> {
    let name = type_name(&task.network.name);
    let Definitions { parts, keyword, body, forbidden } = definitions(task, &name)?;
    let indented: String = format!("{parts}pub {keyword} {name} {body}")
        .lines()
        .map(|line| format!("    {line}").trim_end().to_owned() + "\n")
        .collect();
    let mut text = format!("use hybrid::prelude::*;\n\nautomaton! {{\n{indented}}}\n");
    if let Some(forbidden) = forbidden {
        put!(
            text,
            "\n/// The states that must be unreachable.\npub fn forbidden() -> hybrid::Predicate {{\n    predicate!({forbidden})\n}}"
        );
    }
    Ok(text)
}

fn type_name(name: &str) -> String {
    let capitalised =
        |word: &str| word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>();
    let name: String = name.split(|it: char| !it.is_ascii_alphanumeric()).map(capitalised).collect();
    match Namespace::new("Self Automaton Checker Extremum Method Rational Verdict").claim(&name) {
        same if same == name => name,
        _ => format!("Model{name}"),
    }
}

pub fn definitions(mut task: Task, name: &str) -> Result<Definitions> {
    checks::require(&task.network, checks::calls_rust)?;
    if usage::reads_foreign_next(&task.network) {
        task.compose(&[])?;
    }
    task.fold_fixed_rates()?;
    task.make_urgency_guarded()?;
    let network = &task.network;
    let mut names = Names::new(network, &Namespace::new(KEYWORDS), None);
    names.keep_time();
    let writer = Writer { network, names: &names, is_relation: false };
    let mut parts = String::new();
    let mut body = format!("{{\n{}", writer.declarations());
    if let [_] = network.components[..] {
        body += &writer.locations(ComponentId::new(0));
    } else {
        let labels: BTreeSet<_> = network.components.iter().flat_map(|component| &component.alphabet).collect();
        labels.into_iter().for_each(|&label| put!(body, "    label {};", names.label(label)));
        for id in network.component_ids() {
            let part = format!("{name}Part{}", id.index());
            put!(parts, "automaton {part} {{");
            for shared in usage::mentioned(&network[id]).into_iter().filter(|&variable| variable != VarId::TIME) {
                put!(parts, "    shared {};", writer.declaration(shared));
            }
            put!(parts, "{}}}\n", writer.locations(id));
            put!(body, "    instance {} = {part};", names.component(id));
        }
    }
    let keyword = if parts.is_empty() { "automaton" } else { "system" };
    Ok(Definitions {
        parts,
        keyword,
        body: body + "}\n",
        forbidden: task.forbidden.as_ref().map(|forbidden| writer.formula(&normal(forbidden))),
    })
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    network: &'a Network,
    names: &'a Names,
    /// In the relation of a jump, a bare name is the value after it.
    is_relation: bool,
}

impl Writer<'_> {
    fn declaration(&self, id: VarId) -> String {
        let name = self.names.variable(id);
        let ty = if self.network[id].sort == Sort::Real { "real" } else { "int" };
        match self.network[id].kind {
            Kind::Continuous => format!("cont {name}"),
            Kind::Clock => format!("clock {name}"),
            Kind::Discrete => format!("disc {name}: {ty}"),
            Kind::Parameter => format!("param {name}: {ty}"),
            Kind::Input => format!("input {name}"),
            Kind::Algebraic => format!("alg {name}"),
        }
    }

    /// The variables start and move freely, so that the conditions and flows that follow say everything.
    fn declarations(&self) -> String {
        let network = self.network;
        let mut text = String::new();
        let rated = |flow: &Formula, id| *flow == Formula::FALSE || flow.mentions(|symbol| symbol == Symbol::Rate(id));
        let governs = |all: &[Location], id| {
            all.iter().any(|location| location.flow != Formula::FALSE)
                && all.iter().all(|location| rated(&location.flow, id))
        };
        for id in network.variable_ids().skip(1) {
            let name = self.names.variable(id);
            let kind = network[id].kind;
            put!(
                text,
                "    {}{};",
                self.declaration(id),
                if kind.is_signal() || kind == Kind::Parameter { "" } else { " = any" }
            );
            match kind {
                Kind::Continuous if !network.components.iter().any(|component| governs(&component.locations, id)) => {
                    put!(text, "    flow der({name}) == any;");
                }
                Kind::Algebraic => put!(text, "    inv {name} == {name};"),
                _ => {}
            }
        }
        let sorts = network.variable_ids().map(|id| whole::within_sort(Symbol::Value(id), &network[id].sort));
        let at_zero = |symbol: Symbol| {
            if symbol.variable() == VarId::TIME { Rational::ZERO.into() } else { Term::Symbol(symbol) }
        };
        text + &self
            .clause("    init", &normal(&Formula::all([network.initial.substitute(&at_zero)].into_iter().chain(sorts))))
    }

    fn clause(&self, keyword: &str, formula: &Formula) -> String {
        let parts: Vec<_> = formula.conjuncts().iter().map(|part| self.formula(part)).collect();
        if parts.is_empty() { String::new() } else { format!("{keyword} {};\n", parts.join(", ")) }
    }

    fn locations(&self, id: ComponentId) -> String {
        let component = &self.network[id];
        let mut text = String::new();
        component.alphabet.iter().for_each(|&label| put!(text, "    label {};", self.names.label(label)));
        for (here, location) in component.location_ids().zip(&component.locations) {
            let starts: Vec<_> = component
                .starts
                .iter()
                .filter(|start| start.location == here)
                .map(|start| start.condition.clone())
                .collect();
            put!(
                text,
                "\n    {}loc {} {{",
                if starts.is_empty() { "" } else { "initial " },
                self.names.location(id, here)
            );
            if !starts.is_empty() {
                text += &self.clause("        init", &Formula::any(starts));
            }
            text += &(self.clause("        flow", &location.flow) + &self.clause("        inv", &location.invariant));
            location.edges.iter().for_each(|edge| put!(text, "        {};", self.edge(id, edge)));
            put!(text, "    }}");
        }
        text
    }

    fn edge(&self, owner: ComponentId, edge: &Edge) -> String {
        let update = &edge.update;
        let relating = Writer { is_relation: true, ..*self };
        let sorts = update.chosen.iter().map(|&id| whole::within_sort(Symbol::Next(id), &self.network[id].sort));
        let mut relation = Formula::all([update.relation.clone()].into_iter().chain(sorts));
        // `where` needs a choice, so without one the assignments become part of the relation.
        let assignments =
            if relation != Formula::TRUE && update.chosen.is_empty() { &[][..] } else { &update.assignments };
        let mut guard = edge.guard.clone();
        if update.changed().next().is_none() && edge.urgency == Urgency::Lazy {
            guard = Formula::all([guard, std::mem::replace(&mut relation, Formula::TRUE)]);
        } else if assignments.is_empty() && update.chosen.is_empty() {
            relation = update.to_formula();
        }
        let value = |id| {
            assignments
                .iter()
                .find(|assignment| assignment.variable == id)
                .map_or("any".into(), |assignment| self.term(&assignment.value))
        };
        let changes: Vec<_> =
            update.changed().map(|id| format!("{} := {}", self.names.variable(id), value(id))).collect();
        let words = [
            Some(if edge.urgency == Urgency::Lazy { "edge" } else { "urgent edge" }.into()),
            (guard != Formula::TRUE).then(|| format!("when {}", self.formula(&guard))),
            edge.label.map(|label| format!("sync {}", self.names.label(label))),
            (!changes.is_empty()).then(|| format!("do {}", changes.join(", "))),
            (relation != Formula::TRUE).then(|| format!("where {}", relating.formula(&relation))),
            Some(format!("goto {}", self.names.location(owner, edge.target))),
        ];
        words.into_iter().flatten().collect::<Vec<String>>().join(" ")
    }
}

impl Spelling for Writer<'_> {
    fn symbol(&self, symbol: Symbol) -> String {
        let name = self.names.variable(symbol.variable());
        match symbol {
            Symbol::Rate(_) => format!("der({name})"),
            Symbol::Value(_) if self.is_relation => format!("old({name})"),
            Symbol::Value(_) | Symbol::Next(_) => name.into(),
        }
    }

    fn at(&self, component: ComponentId, location: LocationId, holds: bool) -> String {
        let owner = if self.network.components.len() > 1 {
            format!("{}.", self.names.component(component))
        } else {
            String::new()
        };
        format!("{}at({owner}{})", if holds { "" } else { "!" }, self.names.location(component, location))
    }
}

//! SpaceEx's format: one component for each automaton, a network that binds them, and a config.

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{ComponentId, Kind, LabelId, LocationId, Network, Urgency, VarId};

use super::names::{Names, Namespace};
use super::{Files, checks};
use crate::Dynamics;
use crate::print::{Spelling, escape, put};
use crate::translate::cases::normal;
use crate::translate::{Result, Task, usage};

const KEYWORDS: &str = "loc True False in system sin cos tan exp ln log sqrt abs min max pow";

const HEADER: &str = r#"<?xml version="1.0" encoding="iso-8859-1"?>
<sspaceex xmlns="http://www-verimag.imag.fr/xml-namespaces/sspaceex" version="0.2" math="SpaceEx">
"#;

pub fn write(mut task: Task, horizon: Option<&Rational>) -> Result<Files> {
    task.list_whole_values()?;
    task.fold_fixed_rates()?;
    task.compose_if(usage::shares_control(&task.network))?;
    task.drop_idle_urgency()?;
    task.make_urgency_enabled()?;
    checks::require(&task.network, checks::branching)?;
    let forbidden = checks::question(&task.forbidden, checks::branching)?;
    let initial = checks::initial_states(&task);
    let declared = task.declared();
    task.split_edges()?;
    task.state_fixed_rates();

    let network = &task.network;
    let writer =
        Writer { network, names: Names::new(network, &Namespace::new(KEYWORDS), None), owners: usage::owners(network) };
    let mut model = String::from(HEADER);
    let mut binds = String::new();
    for id in network.component_ids() {
        let name = writer.names.component(id);
        let mentioned = usage::mentioned(&network[id]);
        let used = declared
            .iter()
            .copied()
            .filter(|variable| mentioned.contains(variable) || writer.owners[variable.index()] == id);
        put!(model, r#"  <component id="{name}">"#);
        model += &writer.params(used.clone(), network[id].alphabet.iter().copied(), Some(id));
        put!(model, "{}  </component>", writer.body(id));
        put!(binds, r#"    <bind component="{name}" as="{name}">"#);
        let labels = network[id].alphabet.iter().map(|&label| writer.names.label(label));
        used.map(|variable| writer.names.variable(variable))
            .chain(labels)
            .for_each(|key| put!(binds, r#"      <map key="{key}">{key}</map>"#));
        put!(binds, "    </bind>");
    }
    let params = writer.params(declared.into_iter(), (0..network.labels.len()).map(LabelId::new), None);
    put!(model, "  <component id=\"system\">\n{params}{binds}  </component>\n</sspaceex>");

    let mut config = format!("system = system\ninitially = \"{}\"\n", writer.formula(&initial));
    forbidden.iter().for_each(|forbidden| put!(config, "forbidden = \"{}\"", writer.formula(forbidden)));
    horizon.iter().for_each(|horizon| put!(config, "time-horizon = {horizon}\nglobal-time-horizon = {horizon}"));
    let is_linear = Dynamics::of(network) == Dynamics::PiecewiseConstant;
    put!(config, "scenario = {}\niter-max = -1", if is_linear { "phaver" } else { "stc" });
    Ok(Files { model, config: Some(config) })
}

struct Writer<'a> {
    network: &'a Network,
    names: Names,
    owners: Vec<ComponentId>,
}

impl Writer<'_> {
    /// Declares the parameters of an automaton, or else of the system.
    fn params(
        &self,
        variables: impl Iterator<Item = VarId>,
        labels: impl Iterator<Item = LabelId>,
        of: Option<ComponentId>,
    ) -> String {
        let mut text = String::new();
        for id in variables {
            let name = self.names.variable(id);
            let kind = self.network[id].kind;
            let dynamics = if kind == Kind::Parameter { "const" } else { "any" };
            let controlled = kind != Kind::Algebraic && of.is_none_or(|component| component == self.owners[id.index()]);
            let rest = format!(r#"d1="1" d2="1" dynamics="{dynamics}" controlled="{controlled}""#);
            put!(text, r#"    <param name="{name}" type="real" local="false" {rest} />"#);
        }
        labels.for_each(|id| put!(text, r#"    <param name="{}" type="label" local="false" />"#, self.names.label(id)));
        text
    }

    fn body(&self, id: ComponentId) -> String {
        let component = &self.network[id];
        let mut text = String::new();
        let element = |tag: &str, formula: &Formula| match formula {
            Formula::Constant(true) => String::new(),
            _ => format!("      <{tag}>{}</{tag}>\n", escape(&self.formula(formula))),
        };
        for (here, location) in component.location_ids().zip(&component.locations) {
            put!(text, r#"    <location id="{}" name="{}">"#, here.index() + 1, self.names.location(id, here));
            put!(
                text,
                "{}{}    </location>",
                element("invariant", &normal(&location.invariant)),
                element("flow", &normal(&location.flow))
            );
        }
        for (source, edge) in component
            .locations
            .iter()
            .zip(1..)
            .flat_map(|(location, source)| location.edges.iter().map(move |edge| (source, edge)))
        {
            let asap = if edge.urgency == Urgency::Lazy { "" } else { r#" asap="true""# };
            put!(text, r#"    <transition source="{source}" target="{}"{asap}>"#, edge.target.index() + 1);
            edge.label.iter().for_each(|&label| put!(text, "      <label>{}</label>", self.names.label(label)));
            put!(
                text,
                "{}{}    </transition>",
                element("guard", &edge.guard),
                element("assignment", &edge.update.to_formula())
            );
        }
        text
    }
}

impl Spelling for Writer<'_> {
    fn symbol(&self, symbol: Symbol) -> String {
        let prime = if matches!(symbol, Symbol::Value(_)) { "" } else { "'" };
        format!("{}{prime}", self.names.variable(symbol.variable()))
    }

    fn at(&self, component: ComponentId, location: LocationId, holds: bool) -> String {
        let sign = if holds { "==" } else { "!=" };
        format!("loc({}) {sign} {}", self.names.component(component), self.names.location(component, location))
    }

    fn connectives(&self) -> [&'static str; 2] {
        [" & ", " | "]
    }

    fn has_power_sign(&self) -> bool {
        true
    }
}

//! HyTech's format. Rates are constant, and `asap` is used only without a guard, as HyTech requires.

use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{ComponentId, Kind, LocationId, Network};
use hybrid_core::{ModelError, Rational};

use super::names::{Names, Namespace};
use super::{Files, checks};
use crate::print::{Spelling, put};
use crate::translate::{Result, Task};

/// HyTech's keywords, and the words that m4 would expand.
const KEYWORDS: &str = "var clock stopwatch analog integrator discrete parameter region automaton synclabs initially loc \
    while wait when asap sync do goto end in True False if then else endif endwhile empty not and or reach forward \
    backward from endreach hide endhide non_parameters all omit locations print prints printsize trace to using hull \
    pre post iterate diff weakdiff weakeq weakle weakge free define undefine include dnl len index eval incr decr \
    shift format divert substr init_reg bad_reg reached";

pub fn write(mut task: Task) -> Result<Files> {
    task.list_whole_values()?;
    task.fold_fixed_rates()?;
    task.compose_if(false)?;
    task.remove_signals()?;
    checks::require(&task.network, checks::nonlinear)?;
    task.replace_urgency_with_locations()?;
    let forbidden = checks::question(&task.forbidden, checks::nonlinear)?;
    let initial = checks::initial_states(&task);
    let declared = task.declared();
    task.split_edges()?;

    let network = &task.network;
    let writer = Writer { network, names: Names::new(network, &Namespace::new(KEYWORDS), Some("d")) };
    let mut text = String::from("var\n");
    let types = [
        (Kind::Clock, "clock"),
        (Kind::Continuous, "analog"),
        (Kind::Discrete, "discrete"),
        (Kind::Parameter, "parameter"),
    ];
    for (kind, word) in types {
        let members = writer.names.variables(declared.iter().copied().filter(|&id| network[id].kind == kind));
        if !members.is_empty() {
            put!(text, "  {members}: {word};");
        }
    }
    for id in network.component_ids() {
        text += &writer.automaton(id)?;
    }
    put!(text, "\nvar init_reg, bad_reg, reached: region;\n\ninit_reg := {};", writer.formula(&initial));
    put!(text, "reached := reach forward from init_reg endreach;");
    if let Some(forbidden) = forbidden {
        put!(text, "bad_reg := {};", writer.formula(&forbidden));
        put!(text, "if empty(reached & bad_reg)\n  then prints \"safe\";\n  else prints \"unsafe\";\nendif;");
    }
    Ok(Files { model: text, config: None })
}

struct Writer<'a> {
    network: &'a Network,
    names: Names,
}

impl Writer<'_> {
    fn automaton(&self, id: ComponentId) -> Result<String> {
        let component = &self.network[id];
        let labels: Vec<_> = component.alphabet.iter().map(|&label| self.names.label(label)).collect();
        let first = component
            .starts
            .first()
            .ok_or_else(|| ModelError::new("there is no initial state").at(&component.origin))?;
        let mut text = format!("\nautomaton {}\n  synclabs: {};\n", self.names.component(id), labels.join(", "));
        put!(text, "  initially {};", self.names.location(id, first.location));
        for (here, location) in component.location_ids().zip(&component.locations) {
            let invariant = checks::convex_invariant(location)?;
            let flow = checks::convex_flow(location)?;
            if flow.mentions(|symbol| matches!(symbol, Symbol::Value(_))) {
                return Err(ModelError::new(format!("a rate in `{}` depends on a variable", location.name))
                    .at(&location.origin));
            }
            let name = self.names.location(id, here);
            let is_instant = flow == Formula::FALSE;
            let rates = if is_instant { String::new() } else { self.list(&flow) };
            put!(text, "  loc {name}: while {} wait {{{rates}}}", self.formula(&invariant));
            if is_instant {
                put!(text, "    when asap goto {name};");
            }
            for edge in &location.edges {
                let label = edge.label.map(|label| format!(" sync {}", self.names.label(label))).unwrap_or_default();
                let update = Some(self.list(&edge.update.to_formula())).filter(|list| !list.is_empty());
                let update = update.map(|list| format!(" do {{{list}}}")).unwrap_or_default();
                put!(
                    text,
                    "    when {}{label}{update} goto {};",
                    self.formula(&edge.guard),
                    self.names.location(id, edge.target)
                );
            }
        }
        Ok(text + "end\n")
    }

    fn list(&self, formula: &Formula) -> String {
        formula.conjuncts().iter().map(|part| self.formula(part)).collect::<Vec<_>>().join(", ")
    }
}

impl Spelling for Writer<'_> {
    fn symbol(&self, symbol: Symbol) -> String {
        let name = self.names.variable(symbol.variable());
        match symbol {
            Symbol::Value(_) => name.into(),
            Symbol::Rate(_) => format!("d{name}"),
            Symbol::Next(_) => format!("{name}'"),
        }
    }

    fn at(&self, component: ComponentId, location: LocationId, holds: bool) -> String {
        let test = format!("loc[{}] = {}", self.names.component(component), self.names.location(component, location));
        if holds { test } else { format!("~({test})") }
    }

    fn truths(&self) -> [&'static str; 2] {
        ["False", "True"]
    }

    fn connectives(&self) -> [&'static str; 2] {
        [" & ", " | "]
    }

    fn equals(&self) -> &'static str {
        "="
    }

    fn times(&self) -> &'static str {
        " "
    }

    fn number(&self, value: &Rational) -> String {
        format!("{value:#}")
    }
}

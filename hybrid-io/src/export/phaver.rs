//! PHAVer's format. Each variable has one controller, each edge a label, and each update speaks of every variable.

use hybrid_core::ModelError;
use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Symbol, Term};
use hybrid_core::model::{ComponentId, Edge, Kind, Network, Urgency, VarId};

use super::names::{Names, Namespace};
use super::{Files, checks};
use crate::phaver::SETTING_PREFIXES;
use crate::print::{Spelling, put};
use crate::source::limits;
use crate::translate::cases::{cases, normal};
use crate::translate::{Result, Task, linear, usage};

const KEYWORDS: &str = "automaton contr_var state_var input_var parameter synclabs loc while wait when sync do goto \
    initially end asap True False at echo who print reverse reachable is_reachable is_reachable_fb is_empty contains \
    is_intersecting remove rename project_to loc_union loc_intersection initial_states get_invariants add_label \
    intersection_assign difference_assign union_assign inverse project_to_first get_sim is_sim is_bisim save_fp_invars \
    define get_parameters invariant_assign merge_splitted print_graph refine_loc_deriv refine_locs unlock_locs \
    unlock_surface_locs set_partition_constraints set_refine_constraints system forbidden reach";

pub fn write(mut task: Task) -> Result<Files> {
    task.list_whole_values()?;
    task.fold_fixed_rates()?;
    task.compose_if(usage::shares_control(&task.network))?;
    task.remove_signals()?;
    task.drop_idle_urgency()?;
    task.make_urgency_enabled()?;
    checks::require(&task.network, checks::nonlinear)?;
    // PHAVerLite aborts at an invariant that is not convex, and passes through a location whose invariant is empty.
    task.split_invariants()?;
    let forbidden = checks::question(&task.forbidden, checks::nonlinear)?;
    let declared = task.declared();
    let initial = normal(&task.initial());
    task.split_edges()?;
    task.split_free_choices()?;
    task.state_fixed_rates();

    let network = &task.network;
    // Each setting is a keyword, and the label `TAU` never synchronises.
    let keywords = Namespace::new(KEYWORDS).reserving_prefixes(SETTING_PREFIXES).reserving_prefixes(&["TAU_"]);
    let mut writer =
        Writer { network, names: Names::new(network, &keywords, None), owners: usage::owners(network), declared };
    let mut model = String::new();
    for id in network.component_ids() {
        model += &writer.automaton(id, &initial)?;
    }
    let members: Vec<_> = network.component_ids().map(|id| writer.names.component(id)).collect();
    let system = if let [only] = members[..] { only } else { "system" };
    if members.len() > 1 {
        put!(model, "system = {};", members.join(" & "));
    }
    let config = forbidden.map(|forbidden| {
        let mut items = Vec::new();
        writer.items(&forbidden, &mut Vec::new(), &mut items)?;
        let items = if items.is_empty() { "$ & false".into() } else { items.join(",\n  ") };
        Ok(format!(
            "forbidden = {system}.{{\n  {items}\n}};\nreach = {system}.reachable;\nreach.intersection_assign(forbidden);\nreach.is_empty;\n"
        ))
    });
    Ok(Files { model, config: config.transpose()? })
}

struct Writer<'a> {
    network: &'a Network,
    names: Names,
    owners: Vec<ComponentId>,
    declared: Vec<VarId>,
}

impl Writer<'_> {
    fn automaton(&mut self, id: ComponentId, initial: &Formula) -> Result<String> {
        let network = self.network;
        let component = &self.network[id];
        let is_own = |part: &&Formula| {
            usage::variables([(*part).clone()], |_| true)
                .first()
                .is_none_or(|variable| self.owners[variable.index()] == id)
        };
        let initial = Formula::all(initial.conjuncts().iter().filter(is_own).cloned());
        let used = &usage::mentioned(component) | &usage::variables([initial.clone()], |_| true);
        let role = |variable: VarId| match (network[variable].kind, self.owners[variable.index()] == id) {
            (_, false) if !used.contains(&variable) => "",
            (Kind::Parameter, _) => "parameter",
            (_, true) => "contr_var",
            (_, false) => "input_var",
        };
        let with_role =
            |wanted| self.declared.iter().copied().filter(|&variable| role(variable) == wanted).collect::<Vec<_>>();

        let mut text = format!("automaton {}\n", self.names.component(id));
        let controlled = with_role("contr_var");
        for (role, members) in ["contr_var", "input_var", "parameter"].map(|role| (role, with_role(role))) {
            if !members.is_empty() {
                put!(text, "  {role}: {};", self.names.variables(members));
            }
        }
        let silent = self.names.space.claim("tau");
        let labels: Vec<_> =
            component.alphabet.iter().map(|&label| self.names.label(label)).chain([&*silent]).collect();
        put!(text, "  synclabs: {};", labels.join(", "));
        for (here, location) in component.location_ids().zip(&component.locations) {
            let flow = checks::convex_flow(location)?;
            // PHAVerLite loses every state of a location whose flow is `false`, so an urgent loop stops time there.
            let is_instant = flow == Formula::FALSE;
            let flow = if is_instant { Formula::TRUE } else { flow };
            let name = self.names.location(id, here);
            put!(text, "  loc {name}: while {} wait {{ {} }};", self.formula(&location.invariant), self.formula(&flow));
            if is_instant {
                put!(text, "    when true ASAP sync {silent} goto {name};");
            }
            location.edges.iter().for_each(|edge| put!(text, "    {}", self.edge(id, edge, &silent, &controlled)));
        }

        let mut starts = Vec::new();
        for start in &component.starts {
            for case in cases(&Formula::all([start.condition.clone(), initial.clone()]))? {
                starts.push(format!(
                    "{} & {}",
                    self.names.location(id, start.location),
                    self.formula(&linear::conjunction(&case))
                ));
            }
        }
        if starts.is_empty() {
            return Err(ModelError::new("there is no initial state").at(&component.origin));
        }
        put!(text, "  initially: {};\nend\n", starts.join(",\n    "));
        Ok(text)
    }

    fn edge(&self, owner: ComponentId, edge: &Edge, silent: &str, controlled: &[VarId]) -> String {
        let urgency = if edge.urgency == Urgency::Lazy { "" } else { " ASAP" };
        let kept = controlled.iter().filter(|&&id| edge.update.changed().all(|changed| changed != id));
        let update = Formula::all(
            [edge.update.to_formula()].into_iter().chain(kept.map(|&id| Term::next(id).equals(Term::value(id)))),
        );
        let update = if edge.update.changed().next().is_some() {
            format!(" do {{ {} }}", self.formula(&update))
        } else {
            String::new()
        };
        let label = edge.label.map_or(silent, |label| self.names.label(label));
        format!(
            "when {}{urgency} sync {label}{update} goto {};",
            self.formula(&edge.guard),
            self.names.location(owner, edge.target)
        )
    }

    /// Writes the states as patterns with convex conditions. `pattern` has a part for each of the first automata.
    fn items(&self, states: &Formula, pattern: &mut Vec<String>, items: &mut Vec<String>) -> Result<()> {
        if items.len() > limits::PRODUCT {
            return Err(ModelError::new(format!("the forbidden states take more than {} patterns", limits::PRODUCT)));
        }
        let id = ComponentId::new(pattern.len());
        if pattern.len() == self.network.components.len() {
            let conditions = cases(states)?.into_iter().map(|case| self.formula(&linear::conjunction(&case)));
            items.extend(conditions.map(|condition| format!("{} & {condition}", pattern.join("~"))));
            return Ok(());
        }
        let assuming = |here| {
            states.replace_locations(&|owner, at| {
                if owner == id { Formula::Constant(at == here) } else { Formula::At(owner, at) }
            })
        };
        let each: Vec<_> =
            self.network[id].location_ids().map(|here| (self.names.location(id, here), assuming(here))).collect();
        let is_indifferent = each.iter().all(|(_, rest)| *rest == each[0].1);
        let each = if is_indifferent { vec![("$", each[0].1.clone())] } else { each };
        for (name, rest) in each.into_iter().filter(|(_, rest)| *rest != Formula::FALSE) {
            pattern.push(name.into());
            self.items(&rest, pattern, items)?;
            pattern.pop();
        }
        Ok(())
    }
}

impl Spelling for Writer<'_> {
    fn symbol(&self, symbol: Symbol) -> String {
        let prime = if matches!(symbol, Symbol::Value(_)) { "" } else { "'" };
        format!("{}{prime}", self.names.variable(symbol.variable()))
    }

    fn connectives(&self) -> [&'static str; 2] {
        [" & ", " | "]
    }

    fn times(&self) -> &'static str {
        "*"
    }

    fn number(&self, value: &Rational) -> String {
        format!("{value:#}")
    }
}

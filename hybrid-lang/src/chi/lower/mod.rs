//! From a [`Graph`] to a network: one component for each outermost parallel branch.

mod component;
mod consistency;
mod edge;
mod effect;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::control::State;
use super::expand::expand;
use super::graph::{Graph, Node, NodeId, Pair, Start};
use super::syntax::Program;
use crate::controller::{ControllerIr, Options, extract};
use crate::lower::{Bindings, Lowered, NetworkBuilder, truth};
use crate::runtime::Request;
use crate::syntax::Type;
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{ComponentId, Edge, LabelId, Location, LocationId, Network, Urgency, VarId};

/// The network of one model of a checked program.
pub fn lower(program: &Program, request: Request<'_>) -> Lowered<Network> {
    Ok(translate(program, request)?.network)
}

/// The controller of one model of a checked program.
pub fn controller(program: &Program, request: Request<'_>, options: &Options) -> Lowered<ControllerIr> {
    extract(&lower(program, request)?, options, &|_| None)
}

/// A network, with what it was made from.
pub(super) struct Translation<'a> {
    pub network: Network,
    pub graph: Graph<'a>,
    pub branches: Vec<Branch>,
    /// The variables that the text declares.
    pub declared: Vec<VarId>,
}

/// What one component was made from.
pub(super) struct Branch {
    name: String,
    pub root: NodeId,
    /// Every node that belongs to it.
    nodes: Vec<NodeId>,
    offers: Vec<NodeId>,
    /// The variables of its scopes.
    locals: Vec<VarId>,
    /// The state of each location.
    pub states: Vec<State>,
    timers: Vec<VarId>,
}

impl Branch {
    fn new(name: String, root: NodeId, graph: &Graph<'_>) -> Self {
        let nodes = graph.reachable(root);
        let offers = nodes.iter().copied().filter(|node| matches!(graph[*node], Node::Offer(_))).collect();
        let locals = graph.locals(&nodes);
        Self { name, root, nodes, offers, locals, states: Vec::new(), timers: Vec::new() }
    }

    /// Its variables that are out of scope in a state.
    pub fn resting(&self, state: &State, graph: &Graph<'_>) -> impl Iterator<Item = VarId> {
        let in_scope = graph.locals(&state.enclosures());
        self.locals.iter().copied().filter(move |variable| !in_scope.contains(variable))
    }
}

pub(super) fn translate<'a>(program: &'a Program, request: Request<'_>) -> Lowered<Translation<'a>> {
    let model = &program.models[request.definition];
    let mut builder = NetworkBuilder::new(&model.name, request.file);
    let root = builder.root_bindings(&program.enums);
    let mut bindings = root.child();
    builder.bind_arguments(&model.parameters, request.arguments, &mut bindings)?;
    let (graph, start) = expand(program, model, &mut builder, &root, bindings)?;

    let declared = builder.network.variable_ids().collect();
    let pair_labels = HashMap::new();
    let scratch = HashMap::new();
    let mut lowering = Lowering { graph: &graph, budget: &root, builder, branches: Vec::new(), pair_labels, scratch };
    lowering.split(start, &model.name.text, true);
    (0..lowering.branches.len()).try_for_each(|branch| lowering.add_component(branch))?;
    lowering.name_modes();
    consistency::require_solvable_flows(&mut lowering.builder.network);
    lowering.stop_time_at_the_end();
    let Lowering { builder, branches, .. } = lowering;
    Ok(Translation { network: builder.finish(), graph, branches, declared })
}

struct Lowering<'a> {
    graph: &'a Graph<'a>,
    /// Counts the model's size.
    budget: &'a Bindings<'a>,
    builder: NetworkBuilder,
    branches: Vec<Branch>,
    pair_labels: HashMap<Pair, LabelId>,
    /// For a local variable, another that takes its last value in a jump that also starts it afresh.
    scratch: HashMap<VarId, VarId>,
}

impl Lowering<'_> {
    /// Finds the outermost parallel branches. The variables of a scope around several of them live for ever.
    fn split(&mut self, node: NodeId, name: &str, is_outermost: bool) {
        match &self.graph[node] {
            Node::Parallel(parts) => {
                for (position, part) in parts.iter().enumerate() {
                    self.split(*part, &format!("{}#{}", if is_outermost { "" } else { name }, position + 1), false);
                }
            }
            Node::Scope(scope) if self.is_parallel(scope.body) => {
                scope.variables.iter().for_each(|(id, start)| self.builder.require_initially(start.condition(*id)));
                self.split(
                    scope.body,
                    scope.instance.as_deref().unwrap_or(name),
                    is_outermost && scope.instance.is_none(),
                );
            }
            other => {
                let instance = if let Node::Scope(scope) = other { scope.instance.as_deref() } else { None };
                self.branches.push(Branch::new(instance.unwrap_or(name).into(), node, self.graph));
            }
        }
    }

    fn is_parallel(&self, node: NodeId) -> bool {
        match &self.graph[node] {
            Node::Scope(scope) => self.is_parallel(scope.body),
            other => matches!(other, Node::Parallel(_)),
        }
    }

    /// Lets questions say `at(mode)`.
    fn name_modes(&mut self) {
        let mut conditions: BTreeMap<&str, Vec<Formula>> = BTreeMap::new();
        for (component, branch) in self.branches.iter().enumerate() {
            for mode in self.graph.mode_names(&branch.nodes) {
                conditions.entry(mode).or_default();
            }
            for (location, state) in branch.states.iter().enumerate() {
                for mode in self.graph.mode_names(&state.enclosures()) {
                    conditions
                        .entry(mode)
                        .or_default()
                        .push(Formula::At(ComponentId::new(component), LocationId::new(location)));
                }
            }
        }
        for (mode, conditions) in conditions {
            self.builder.add_alias(format!("at({mode})"), &Type::Bool, truth(Formula::any(conditions)));
        }
    }

    /// No time passes once the whole model has terminated. Several components notice that in one joint jump.
    fn stop_time_at_the_end(&mut self) {
        let ends = self.branches.iter().map(|branch| branch.states.iter().position(|state| *state == State::Done));
        let (Some(ends), network) = (ends.collect::<Option<Vec<_>>>(), &mut self.builder.network) else { return };
        if let [end] = ends[..] {
            network.components[0].locations[end].flow = Formula::FALSE;
            return;
        }
        let label = network.add_label("end");
        for (component, end) in network.components.iter_mut().zip(ends) {
            let done = component.locations[end].clone();
            let target = LocationId::new(component.locations.len());
            let guard = Formula::TRUE;
            let urgency = Urgency::WhenGuarded;
            let origin = done.origin.clone();
            let edge = Edge { guard, label: Some(label), urgency, update: Arc::default(), target, origin };
            component.alphabet.push(label);
            component.locations[end].edges.push(edge);
            component.locations.push(Location { name: "#end".into(), flow: Formula::FALSE, ..done });
        }
    }
}

impl Start {
    /// The condition that the variable has this value.
    fn condition(&self, variable: VarId) -> Formula {
        match self {
            Self::Exactly(value) => Term::value(variable).equals(value.clone()),
            Self::Such(condition) => condition.clone(),
        }
    }
}

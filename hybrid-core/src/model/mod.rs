//! The one model: a network of hybrid automata with urgency, as plain data.
//!
//! A **state** gives each component a location and each variable a value. It satisfies the network's invariant
//! and those of all its locations. A run alternates two kinds of step.
//!
//! A **jump** takes no time. It is one unlabelled edge, or one edge with a common label from *every* component
//! that has the label in its alphabet. All guards hold before it, and all the updates hold at once. A variable
//! that no update changes keeps its value, unless it is algebraic.
//!
//! A **delay** of length `r > 0` keeps the locations. The invariants hold on `[0, r]`, the rates satisfy all the
//! flows, and no urgent jump is due on `[0, r)`. A trajectory is smooth in finitely many pieces.

mod approximation;
mod caption;
mod component;
mod handle;
mod joint;
mod origin;
mod variable;

pub use crate::ids::{ComponentId, EdgeId, LabelId, LocationId, VarId};
pub use approximation::{Approximation, Deviation, Evidence};
pub use component::{Assignment, Component, Edge, INPUT_AUTOMATON, Location, Start, Update, Urgency};
pub use handle::Model;
pub use joint::Participants;
pub use origin::Origin;
pub use variable::{Alias, CONFLICT, Enumeration, Kind, Sort, Variable};

use std::ops::Index;

use crate::Rational;
use crate::expr::{Formula, Term};

/// Components that run in parallel over shared variables and labels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    /// The name in the source text.
    pub name: String,
    /// Indexed by [`VarId`]. The first is always [`VarId::TIME`].
    pub variables: Vec<Variable>,
    /// Indexed by [`LabelId`].
    pub labels: Vec<String>,
    /// Indexed by [`ComponentId`].
    pub components: Vec<Component>,
    /// Holds at the start, together with one [`Start`] of each component. It includes `time == 0`.
    pub initial: Formula,
    /// Holds in every state. The bounds of inputs go here.
    pub invariant: Formula,
    /// Further names that questions may use. They are no part of the semantics.
    pub aliases: Vec<Alias>,
    /// Where its runs may differ from those of the source text. No answer may rest on such a difference.
    pub approximations: Vec<Approximation>,
}

impl Network {
    /// A network with no components, and with `time` as its only variable.
    pub fn new(name: impl Into<String>, origin: Origin) -> Self {
        Self {
            name: name.into(),
            variables: vec![Variable { name: "time".into(), kind: Kind::Clock, sort: Sort::Real, origin }],
            labels: Vec::new(),
            components: Vec::new(),
            initial: Term::value(VarId::TIME).equals(Rational::ZERO.into()),
            invariant: Formula::TRUE,
            aliases: Vec::new(),
            approximations: Vec::new(),
        }
    }

    /// Declares a variable.
    pub fn add_variable(&mut self, variable: Variable) -> VarId {
        self.variables.push(variable);
        VarId::new(self.variables.len() - 1)
    }

    /// Declares a label.
    pub fn add_label(&mut self, name: impl Into<String>) -> LabelId {
        self.labels.push(name.into());
        LabelId::new(self.labels.len() - 1)
    }

    /// Adds a component.
    pub fn add_component(&mut self, component: Component) -> ComponentId {
        self.components.push(component);
        ComponentId::new(self.components.len() - 1)
    }

    /// Adds a condition on the start.
    pub fn require_initially(&mut self, condition: Formula) {
        self.initial = Formula::all([self.initial.clone(), condition]);
    }

    /// The variable with this full name. A model's own `time` hides the built-in one.
    pub fn variable_named(&self, name: &str) -> Option<VarId> {
        self.variables.iter().rposition(|variable| variable.name == name).map(VarId::new)
    }

    /// The component with this full name.
    pub fn component_named(&self, name: &str) -> Option<ComponentId> {
        self.components.iter().position(|component| component.name == name).map(ComponentId::new)
    }

    /// Every variable's id.
    pub fn variable_ids(&self) -> impl Iterator<Item = VarId> + use<> {
        (0..self.variables.len()).map(VarId::new)
    }

    /// Every component's id.
    pub fn component_ids(&self) -> impl Iterator<Item = ComponentId> + use<> {
        (0..self.components.len()).map(ComponentId::new)
    }

    /// The edges that leave a location.
    pub fn edges_from(&self, component: ComponentId, source: LocationId) -> impl Iterator<Item = EdgeId> + use<> {
        (0..self[component][source].edges.len() as u32).map(move |position| EdgeId { component, source, position })
    }

    /// The edges that leave these locations, one for each component, in the order of the source text.
    pub fn edges_leaving(&self, locations: &[LocationId]) -> impl Iterator<Item = EdgeId> {
        self.component_ids().flat_map(|component| self.edges_from(component, locations[component.index()]))
    }

    /// Whether lowering has made the edge up, and no user has written it. The name of its label starts with `#`.
    /// It is an edge like any other, but a simulation takes it only when it must, and does not list it.
    pub fn is_bookkeeping(&self, edge: EdgeId) -> bool {
        self[edge].label.is_some_and(|label| self.labels[label.index()].starts_with('#'))
    }

    /// An edge as `source -> target`.
    pub fn edge_name(&self, edge: EdgeId) -> String {
        let target = &self[edge.component][self[edge].target].name;
        format!("{} -> {target}", self.location_name(edge.component, edge.source))
    }

    /// A location's name, with its component's name in front if there are several components.
    pub fn location_name(&self, component: ComponentId, location: LocationId) -> String {
        let name = &self[component][location].name;
        if self.components.len() == 1 { name.clone() } else { format!("{}.{name}", self[component].name) }
    }
}

impl Index<VarId> for Network {
    type Output = Variable;
    fn index(&self, id: VarId) -> &Variable {
        &self.variables[id.index()]
    }
}

impl Index<ComponentId> for Network {
    type Output = Component;
    fn index(&self, id: ComponentId) -> &Component {
        &self.components[id.index()]
    }
}

impl Index<EdgeId> for Network {
    type Output = Edge;
    fn index(&self, id: EdgeId) -> &Edge {
        &self[id.component][id.source].edges[id.position as usize]
    }
}

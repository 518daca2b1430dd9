//! One automaton of a network.

use std::ops::Index;
use std::sync::Arc;

use super::{LabelId, LocationId, Origin, VarId};
use crate::expr::{Formula, Term};

/// One automaton of a network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    /// The full name, such as `p[2]`.
    pub name: String,
    /// The labels on which the component must take part. It holds the label of each of its edges.
    pub alphabet: Vec<LabelId>,
    /// Indexed by [`LocationId`].
    pub locations: Vec<Location>,
    /// The ways in which the component can start.
    pub starts: Vec<Start>,
    /// Its declaration.
    pub origin: Origin,
}

/// How the name of a component ends that stands for the surroundings, and changes an open input at will.
pub const INPUT_AUTOMATON: &str = "#input";

impl Component {
    /// A component with one location, to which all of the edges return.
    pub fn of_loops(name: String, edges: Vec<Edge>, origin: Origin) -> Self {
        let alphabet = edges.iter().filter_map(|edge| edge.label).collect();
        let invariant = Formula::TRUE;
        let flow = Formula::TRUE;
        let location = Location { name: "#any".into(), invariant, flow, edges, origin: origin.clone() };
        let start = Start { location: LocationId::new(0), condition: Formula::TRUE };
        Self { name, alphabet, locations: vec![location], starts: vec![start], origin }
    }

    /// Whether it is an [input automaton](INPUT_AUTOMATON).
    pub fn is_input_automaton(&self) -> bool {
        self.name.ends_with(INPUT_AUTOMATON)
    }

    /// The location with this name.
    pub fn location_named(&self, name: &str) -> Option<LocationId> {
        self.locations.iter().position(|location| location.name == name).map(LocationId::new)
    }

    /// Every location's id.
    pub fn location_ids(&self) -> impl Iterator<Item = LocationId> + use<> {
        (0..self.locations.len()).map(LocationId::new)
    }
}

impl Index<LocationId> for Component {
    type Output = Location;
    fn index(&self, id: LocationId) -> &Location {
        &self.locations[id.index()]
    }
}

/// A way for a component to start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    /// Where.
    pub location: LocationId,
    /// With which values.
    pub condition: Formula,
}

/// A control mode. Its formulas, and those of its edges, do not use [`Formula::At`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// The name in the source text.
    pub name: String,
    /// Over values. It holds as long as the component is here.
    pub invariant: Formula,
    /// Over values and rates. It holds while time passes, so `false` means that no time can pass.
    pub flow: Formula,
    /// The edges that leave this location.
    pub edges: Vec<Edge>,
    /// Its declaration.
    pub origin: Origin,
}

/// A switch between two locations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// Over values.
    pub guard: Formula,
    /// With a label, the edge is taken together with the other components that know the label.
    pub label: Option<LabelId>,
    /// Whether the edge stops time.
    pub urgency: Urgency,
    /// How the values change. Large files repeat one update many times, so it is shared.
    pub update: Arc<Update>,
    /// The location that the edge enters.
    pub target: LocationId,
    /// Its declaration.
    pub origin: Origin,
}

/// When a jump is due, which stops time. A joint jump has the greatest urgency among its edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Urgency {
    /// Never.
    Lazy,
    /// When the jump can be taken: the guards hold, and it can land inside the invariants. This is PHAVer's `ASAP`.
    WhenEnabled,
    /// When the guards of all the jump's edges hold, even if the jump cannot be taken.
    WhenGuarded,
}

/// The effect of an edge on the variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Update {
    /// Simultaneous assignments, at most one for each variable.
    pub assignments: Vec<Assignment>,
    /// The variables that take any new value of their sort that satisfies `relation`.
    pub chosen: Vec<VarId>,
    /// Over values (before the jump) and next values (after it). The next value of a variable that no edge of
    /// the jump changes is its value.
    pub relation: Formula,
}

impl Default for Update {
    /// The update that changes nothing.
    fn default() -> Self {
        Self { assignments: Vec::new(), chosen: Vec::new(), relation: Formula::TRUE }
    }
}

impl Update {
    /// The variables that are assigned or chosen.
    pub fn changed(&self) -> impl Iterator<Item = VarId> {
        self.assignments.iter().map(|assignment| assignment.variable).chain(self.chosen.iter().copied())
    }

    /// The assignments and the relation, as one formula over values and next values.
    pub fn to_formula(&self) -> Formula {
        let assigned =
            self.assignments.iter().map(|assignment| Term::next(assignment.variable).equals(assignment.value.clone()));
        Formula::all(assigned.chain([self.relation.clone()]))
    }
}

/// `variable := value`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    /// The variable that changes.
    pub variable: VarId,
    /// Over the values before the jump.
    pub value: Term,
}

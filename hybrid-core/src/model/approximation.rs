//! Where the runs of a network may differ from those of its source text.

use std::sync::Arc;

use super::{Edge, EdgeId, Kind, Network, Urgency, VarId};
use crate::expr::Formula;

/// A part of a source text that lowering could not express exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Approximation {
    /// A clause for messages, which names the place in the text.
    pub description: String,
    /// How the network differs.
    pub deviation: Deviation,
}

/// How a network differs from its source text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Deviation {
    /// The edge may be enabled where the text takes no such step.
    ExtraJump {
        /// The edge.
        edge: EdgeId,
        /// The text takes the step wherever one of these holds.
        evidence: Vec<Evidence>,
    },
    /// The variable is algebraic and so can leap, but in the text it moves continuously.
    ExtraLeap {
        /// The variable.
        variable: VarId,
        /// The edges at which the text too gives it a new value.
        edges: Vec<EdgeId>,
    },
    /// The text may go on from these states in a way that the network lacks.
    MissingRuns(Formula),
}

/// A sufficient condition for a step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evidence {
    /// Over the values before the step.
    pub condition: Formula,
    /// The inputs that the surroundings must be free to move. A controller may take one over after lowering.
    pub inputs: Vec<VarId>,
}

impl Deviation {
    /// Whether the network may have runs that the text lacks.
    pub fn adds_runs(&self) -> bool {
        !matches!(self, Self::MissingRuns(_))
    }

    /// Its formulas, which a translation of the network must rewrite too.
    pub fn formulas_mut(&mut self) -> Vec<&mut Formula> {
        match self {
            Self::ExtraJump { evidence, .. } => evidence.iter_mut().map(|evidence| &mut evidence.condition).collect(),
            Self::ExtraLeap { .. } => Vec::new(),
            Self::MissingRuns(states) => vec![states],
        }
    }
}

impl Network {
    /// Where the text is known to take the step of an edge that is enabled.
    pub fn confirmation(&self, edge: EdgeId) -> Formula {
        Formula::all(self.approximations.iter().filter_map(|approximation| match &approximation.deviation {
            Deviation::ExtraJump { edge: marked, evidence } if *marked == edge => Some(self.any_of(evidence)),
            _ => None,
        }))
    }

    fn any_of(&self, evidence: &[Evidence]) -> Formula {
        let applies = |evidence: &&Evidence| evidence.inputs.iter().all(|&input| self[input].kind == Kind::Input);
        Formula::any(evidence.iter().filter(applies).map(|evidence| evidence.condition.clone()))
    }

    /// A network with the same ids, all of whose runs the text has. `None` if that is true of this one.
    pub fn under_approximation(&self) -> Option<Self> {
        self.approximations.iter().find(|approximation| approximation.deviation.adds_runs())?;
        let mut under = Self { approximations: Vec::new(), ..self.clone() };
        for Approximation { deviation, .. } in &self.approximations {
            match deviation {
                Deviation::ExtraJump { edge, evidence } => {
                    if let Some(edge) = under.edge_mut(*edge) {
                        // Engines negate the guard of an urgent edge, which would multiply the cases of the evidence.
                        let condition = match edge.urgency {
                            Urgency::Lazy => &mut edge.guard,
                            _ => &mut Arc::make_mut(&mut edge.update).relation,
                        };
                        *condition = Formula::all([condition.clone(), self.any_of(evidence)]);
                    }
                }
                Deviation::ExtraLeap { variable, edges } => {
                    under.variables[variable.index()].kind = Kind::Continuous;
                    for &edge in edges {
                        if let Some(edge) = under.edge_mut(edge) {
                            Arc::make_mut(&mut edge.update).chosen.push(*variable);
                        }
                    }
                }
                Deviation::MissingRuns(_) => {}
            }
        }
        Some(under)
    }

    fn edge_mut(&mut self, id: EdgeId) -> Option<&mut Edge> {
        let location = self.components.get_mut(id.component.index())?.locations.get_mut(id.source.index())?;
        location.edges.get_mut(id.position as usize)
    }
}

//! From formulas to something that runs.
//!
//! Each location and each jump is compiled when a run first meets it, into one shared [`Graph`] of operations. A
//! [`Mode`] only arranges compiled parts, so the product of the components is never built.

mod affine;
mod algebra;
mod block;
mod condition;
mod graph;
mod location;
mod lower;
mod matching;
mod mode;
mod portion;
mod transition;

use std::rc::Rc;

use hybrid_core::expr::Formula;
use hybrid_core::model::Network;
use rustc_hash::FxHashMap;

pub use affine::AffineRates;
pub use block::{Block, Loop, Step};
pub use condition::{Condition, Watched};
pub use graph::{Atom, AtomId, Graph, Linear, Node, NodeId, Slot, SwitchId};
pub use location::{Case, ConstraintId};
pub use mode::{Law, Mode};
pub use portion::Portion;
pub use transition::Transition;

/// Compiles the parts of one network on demand, and remembers them.
pub struct Compiler<'a> {
    pub network: &'a Network,
    pub graph: Graph,
    /// For each variable, whether a signal from outside gives its values.
    driven: Vec<bool>,
    multirate: bool,
    constraints: Vec<location::Constraint>,
    constraint_ids: FxHashMap<Formula, ConstraintId>,
    /// Indexed by component and location. The network's own invariant is one more component, with one location.
    cases: Vec<Vec<Option<Rc<[Case]>>>>,
    transitions: transition::Cache,
    modes: FxHashMap<Vec<(u32, u32)>, Rc<Mode>>,
}

impl<'a> Compiler<'a> {
    pub fn new(network: &'a Network, driven: Vec<bool>, multirate: bool) -> Self {
        let sizes = network.components.iter().map(|component| component.locations.len()).chain([1]);
        Self {
            network,
            graph: Graph::new(network),
            driven,
            multirate,
            constraints: Vec::new(),
            constraint_ids: FxHashMap::default(),
            cases: sizes.map(|size| vec![None; size]).collect(),
            transitions: transition::Cache::new(network),
            modes: FxHashMap::default(),
        }
    }
}

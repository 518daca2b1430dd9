//! An instance of a definition, with values in place of its parameters.
//!
//! Each part numbers its variables for itself, after `time` and the free parameters of the outermost definition.
//! So two parts behave alike if they are equal, wherever they stand.

use super::syntax::{Access, Role};
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Origin, Sort, VarId};

/// An agent or a mode.
pub struct Part {
    /// The name of its definition.
    pub name: String,
    /// Its instance, or else its definition.
    pub(super) origin: Origin,
    pub(super) behaviour: Behaviour,
    pub(super) children: Vec<Child>,
}

/// All that a part says by itself.
#[derive(PartialEq)]
pub struct Behaviour {
    pub role: Role,
    pub variables: Vec<Variable>,
    /// Conditions on the start, each with the variable that it is about.
    pub starts: Vec<(VarId, Formula)>,
    pub entries: Vec<String>,
    pub exits: Vec<String>,
    pub differential: Formula,
    /// The variables that `differential` is about, even if it leaves their rates free.
    pub rated: Vec<VarId>,
    pub algebraic: Formula,
    /// The variables that `algebraic` is about.
    pub defined: Vec<VarId>,
    pub invariant: Formula,
    pub transitions: Vec<Transition>,
}

pub struct Child {
    pub name: String,
    /// For each of its variables, the position of the parent's variable that it is, unless it is private.
    pub wiring: Vec<Option<usize>>,
    pub part: Part,
}

#[derive(PartialEq)]
pub struct Variable {
    pub name: String,
    pub access: Access,
    pub is_analog: bool,
    pub sort: Sort,
    pub written: Written,
}

#[derive(PartialEq)]
pub struct Transition {
    pub source: Point,
    pub target: Point,
    pub guard: Formula,
    pub actions: Vec<(VarId, Action)>,
    pub written: Written,
}

/// A control point of a mode or of one of its submodes.
#[derive(PartialEq, Eq, Hash)]
pub struct Point {
    pub submode: Option<usize>,
    /// A default point has none.
    pub name: Option<String>,
}

#[derive(PartialEq)]
pub enum Action {
    Assign(Term),
    /// Any next value that satisfies the formula.
    Choose(Formula),
}

/// Where something was written, which has no bearing on whether it equals another.
pub struct Written(pub Origin);

impl PartialEq for Written {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

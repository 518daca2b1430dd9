//! The tree of an `automaton!` call.

use nanoserde::{DeBin, SerBin};

use crate::syntax::{Domain, Enum, Expr, Indices, Name, Parameter, Path, Segment, Span, Type};
use crate::syntax::{HasName, Named, Values, Variable};
use hybrid_core::model::Kind;

/// One macro call.
#[derive(Debug, Default, SerBin, DeBin)]
pub struct Program {
    /// Its enums.
    pub enums: Vec<Enum>,
    /// Its automata and systems.
    pub definitions: Named<Definition>,
}

impl Program {
    /// The position of the definition with this name.
    pub fn position(&self, name: &Name) -> Option<usize> {
        self.definitions.position(&name.text)
    }
}

/// An automaton, which has locations, or a system, which has instances.
#[derive(Debug, SerBin, DeBin)]
pub struct Definition {
    /// Its name.
    pub name: Name,
    /// Which of the two it is.
    pub is_system: bool,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// Each may use those before it.
    pub declarations: Vec<Declaration>,
    /// What holds wherever it is.
    pub clauses: Clauses,
    /// Its locations.
    pub locations: Vec<Location>,
}

impl HasName for Definition {
    fn name(&self) -> &Name {
        &self.name
    }
}

impl Definition {
    /// The variables that it takes from a system around it.
    pub fn shared(&self) -> impl Iterator<Item = &Shared> {
        self.declarations
            .iter()
            .filter_map(|item| if let Declaration::Shared(shared) = item { Some(shared) } else { None })
    }

    /// The labels that it declares.
    pub fn labels(&self) -> impl Iterator<Item = &Label> {
        self.declarations
            .iter()
            .filter_map(|item| if let Declaration::Label(label) = item { Some(label) } else { None })
    }
}

/// A declaration inside a definition.
#[derive(Debug, SerBin, DeBin)]
pub enum Declaration {
    /// `clock x = 0` and its like.
    Variable(Variable),
    /// `shared disc lock: int`.
    Shared(Shared),
    /// `label go`.
    Label(Label),
    /// `instance p = Process(1)`.
    Instance(Instance),
}

/// A variable that belongs to the system around the definition.
#[derive(Clone, Debug, SerBin, DeBin)]
pub struct Shared {
    /// Its name here.
    pub name: Name,
    /// How it moves.
    pub kind: Kind,
    /// Its type.
    pub ty: Type,
    /// Whether it is a whole family.
    pub is_family: bool,
}

/// A synchronisation label, or a family of them.
#[derive(Debug, SerBin, DeBin)]
pub struct Label {
    /// Its name.
    pub name: Name,
    /// The members, if it is a family.
    pub indices: Option<Indices>,
    /// Whether a system keeps it to its own instances.
    pub is_local: bool,
}

/// One instance of a definition, or a family of them.
#[derive(Debug, SerBin, DeBin)]
pub struct Instance {
    /// Its name.
    pub name: Name,
    /// The members, if it is a family.
    pub indices: Option<Indices>,
    /// What it is an instance of.
    pub definition: Name,
    /// The values of the first parameters.
    pub positional: Vec<Expr>,
    /// What parameters, shared variables and labels stand for, by name.
    pub named: Vec<(Name, Expr)>,
}

impl Instance {
    /// What is given for this name.
    pub fn argument(&self, name: &Name) -> Option<&Expr> {
        self.named.iter().find(|(other, _)| other == name).map(|(_, value)| value)
    }
}

/// The conditions of a location, or of all locations.
#[derive(Debug, Default, SerBin, DeBin)]
pub struct Clauses {
    /// `init`.
    pub initial: Vec<Expr>,
    /// `inv`.
    pub invariant: Vec<Expr>,
    /// `flow`.
    pub flow: Vec<Expr>,
}

/// `loc name { .. }`.
#[derive(Debug, SerBin, DeBin)]
pub struct Location {
    /// Its name.
    pub name: Name,
    /// Whether the automaton can start here.
    pub is_initial: bool,
    /// Whether no time can pass here.
    pub is_urgent: bool,
    /// What holds here.
    pub clauses: Clauses,
    /// The ways out.
    pub edges: Vec<Edges>,
}

/// One edge, or a loop of edges.
#[derive(Debug, SerBin, DeBin)]
pub enum Edges {
    /// `edge ..;`.
    One(Box<Edge>),
    /// `for index in domain { edges }`.
    Each(Name, Box<Domain>, Vec<Edges>),
}

/// `urgent edge when guard sync label do updates where relation goto target;`.
#[derive(Debug, SerBin, DeBin)]
pub struct Edge {
    /// The word `edge`.
    pub span: Span,
    /// Whether time stops where the guard holds.
    pub is_urgent: bool,
    /// Its guard.
    pub guard: Option<Expr>,
    /// Its label.
    pub label: Option<Segment>,
    /// The variables that it changes, with their new values.
    pub updates: Vec<(Path, Values)>,
    /// A further condition on the new values.
    pub relation: Option<Expr>,
    /// The location that it enters.
    pub target: Name,
}

//! The tree of a `charon_agent!` call.

use std::fmt;

use nanoserde::{DeBin, SerBin};

use crate::syntax::{Enum, Expr, ExprKind, HasName, Name, Named, Parameter, Span, Type, Values};

/// One macro call.
#[derive(Debug, Default, SerBin, DeBin)]
pub struct Program {
    /// Its own enums, and after them those that it takes from other calls.
    pub enums: Vec<Enum>,
    /// Its `extern fn` declarations.
    pub functions: Vec<Signature>,
    /// Its agents and modes.
    pub definitions: Vec<Definition>,
}

/// `extern fn name(real a) -> real;`.
#[derive(Debug, SerBin, DeBin)]
pub struct Signature {
    /// The name of the Rust function.
    pub name: Name,
    /// The types of its arguments.
    pub parameters: Vec<Type>,
    /// The type of its result.
    pub result: Type,
}

/// What a definition or an instance is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, SerBin, DeBin)]
pub enum Role {
    /// It runs in parallel with its siblings.
    #[default]
    Agent,
    /// It takes turns with its siblings.
    Mode,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Agent { "agent" } else { "mode" })
    }
}

/// An agent or a mode.
#[derive(Debug, SerBin, DeBin)]
pub struct Definition {
    /// Its name.
    pub name: Name,
    /// Which of the two it is.
    pub role: Role,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// What stands between its braces.
    pub body: Body,
}

/// The members of a definition. An agent has only the first three kinds.
#[derive(Debug, Default, SerBin, DeBin)]
pub struct Body {
    /// Its variables.
    pub variables: Named<Variable>,
    /// The start values, from `init` and from the declarations.
    pub starts: Vec<(Name, Values)>,
    /// Its sub-agents and submodes.
    pub instances: Named<Instance>,
    /// Its named entry points.
    pub entries: Vec<Name>,
    /// Its named exit points.
    pub exits: Vec<Name>,
    /// `diff`.
    pub differential: Vec<Expr>,
    /// `alge`.
    pub algebraic: Vec<Expr>,
    /// `inv`.
    pub invariant: Vec<Expr>,
    /// `trans`.
    pub transitions: Vec<Transition>,
}

/// Who may see and change a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, SerBin, DeBin)]
pub enum Access {
    /// `read`: a global variable that only others change.
    Read,
    /// `write` or `readWrite`: a global variable that the definition may change.
    Write,
    /// `private`.
    Private,
}

/// `write analog real level`.
#[derive(Clone, Debug, SerBin, DeBin)]
pub struct Variable {
    /// Its name.
    pub name: Name,
    /// Who may see and change it.
    pub access: Access,
    /// Whether it changes as time passes.
    pub is_analog: bool,
    /// Its type.
    pub ty: Type,
}

impl HasName for Variable {
    fn name(&self) -> &Name {
        &self.name
    }
}

/// `agent name = Definition(arguments)[inner := outer];`, or the same with `mode`.
#[derive(Debug, SerBin, DeBin)]
pub struct Instance {
    /// Its name.
    pub name: Name,
    /// What it is declared to be.
    pub role: Role,
    /// The last name of the path to its definition.
    pub definition: Name,
    /// Where that definition is.
    pub source: Source,
    /// The values of the first parameters.
    pub positional: Vec<Expr>,
    /// The values of further parameters.
    pub named: Vec<(Name, Expr)>,
    /// Global variables of the definition, each with the name that it has outside.
    pub renaming: Vec<(Name, Name)>,
}

impl HasName for Instance {
    fn name(&self) -> &Name {
        &self.name
    }
}

impl Instance {
    /// What is given for the parameter with this position and name.
    pub fn argument(&self, position: usize, name: &Name) -> Option<&Expr> {
        let named = || self.named.iter().find(|(other, _)| other == name).map(|(_, value)| value);
        self.positional.get(position).or_else(named)
    }

    /// The outer name of a global variable, if it is renamed.
    pub fn renamed(&self, inner: &str) -> Option<&Name> {
        self.renaming.iter().find(|(name, _)| name.text == inner).map(|(_, outer)| outer)
    }
}

/// Where a definition is.
#[derive(Clone, Copy, Debug, SerBin, DeBin)]
pub enum Source {
    /// At this position among the definitions of the same call.
    Own(usize),
    /// At this position among those that the call takes from others.
    Imported(usize),
}

/// `trans from source to target when (guard) do { actions }`.
#[derive(Debug, SerBin, DeBin)]
pub struct Transition {
    /// The word `trans`.
    pub span: Span,
    /// Where it begins.
    pub source: Point,
    /// Where it ends.
    pub target: Point,
    /// Its guard.
    pub guard: Option<Expr>,
    /// Assignments, of which each sees those before it.
    pub actions: Vec<(Name, Values)>,
}

/// `default`, `point`, `submode` or `submode.point`.
#[derive(Debug, SerBin, DeBin)]
pub struct Point {
    /// The first name.
    pub first: Name,
    /// The name after the dot, unless that is `default`.
    pub second: Option<Name>,
}

/// The name of the default entry and exit points.
pub const DEFAULT: &str = "default";

impl Body {
    /// The position of the submode that a point belongs to, and the point's name unless it is a default point.
    pub fn locate<'a>(&self, Point { first, second }: &'a Point) -> (Option<usize>, Option<&'a Name>) {
        match self.instances.position(&first.text) {
            Some(submode) => (Some(submode), second.as_ref()),
            None => (None, Some(first).filter(|name| name.text != DEFAULT)),
        }
    }

    /// The variable with this name.
    pub fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.named(name)
    }
}

/// The variable that an algebraic constraint is about: `y` in `y == e`, `y in a..=b` and `a <= y <= b`.
pub fn subject(constraint: &Expr) -> Option<&Name> {
    let operand = match &constraint.kind {
        ExprKind::Compare(_, rest) if rest.len() == 2 => &rest[0].1,
        ExprKind::Compare(first, _) | ExprKind::In(first, _) => first,
        _ => return None,
    };
    if let ExprKind::Path(path) = &operand.kind { path.as_name() } else { None }
}

/// The entry point at which a top-level mode with these named entry points starts. `None` is the default entry.
pub fn first_entry(entries: &[String]) -> Option<&String> {
    entries.iter().find(|entry| *entry == "init").or(entries.first())
}

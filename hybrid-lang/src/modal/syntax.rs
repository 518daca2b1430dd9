//! The tree of an `hts!` or `ecml!` call.

use std::collections::HashSet;

use nanoserde::{DeBin, SerBin};

use crate::controller::Options;
use crate::syntax::{Enum, Expr, HasName, Name, Named, Parameter, Span, Type, Values};
use hybrid_core::model::Kind;

/// One macro call.
#[derive(Debug, Default, SerBin, DeBin)]
pub struct Program {
    /// Its definitions.
    pub definitions: Vec<Definition>,
}

/// What one macro call tells another about a name.
#[derive(SerBin, DeBin)]
pub enum Export {
    /// An enum.
    Enum(Enum),
    /// A system or a model.
    Definition(Box<Definition>),
}

/// The language of a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, SerBin, DeBin)]
pub enum Language {
    /// Nadjm-Tehrani, "Time-Deterministic Hybrid Transition Systems".
    Hts,
    /// Jo et al., "Translation from ECML to Linear Hybrid Automata".
    Ecml,
}

impl Language {
    /// The word that declares a mode.
    pub fn mode(self) -> &'static str {
        if self == Self::Hts { "mode" } else { "phase" }
    }
}

/// A system or a model. It holds all that it is made of, so another macro call needs nothing else.
#[derive(Clone, Debug, SerBin, DeBin)]
pub struct Definition {
    /// Its language.
    pub language: Language,
    /// Its name.
    pub name: Name,
    /// The file of its macro call.
    pub file: String,
    /// The enums that its macro call knows.
    pub enums: Vec<Enum>,
    /// Its `#[controller]`.
    pub controller: Option<Options>,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// Whether it has parts in the place of modes.
    pub is_composite: bool,
    /// What it is made of.
    pub body: Body,
}

/// The members of a definition.
#[derive(Clone, Debug, Default, SerBin, DeBin)]
pub struct Body {
    /// Its ports and state variables.
    pub variables: Named<Variable>,
    /// The equations of each mode that has no other for the same variable.
    pub equations: Named<Equation>,
    /// Its modes.
    pub modes: Named<Mode>,
    /// Its transitions.
    pub transitions: Vec<Transition>,
    /// Its operands or instances.
    pub parts: Named<Part>,
    /// Its couplings.
    pub connections: Vec<Connection>,
}

impl Body {
    /// The variable with this name.
    pub fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.named(name)
    }

    /// The equation of a variable in a mode.
    pub fn equation<'a>(&'a self, mode: &'a Mode, variable: &Name) -> Option<&'a Equation> {
        mode.equations.named(&variable.text).or_else(|| self.equations.named(&variable.text))
    }

    /// The variables that have an equation which gives their value in some mode.
    pub fn defined(&self) -> HashSet<&str> {
        let own = self.modes.iter().flat_map(|mode| &mode.equations);
        let equations =
            own.chain(&self.equations).filter(|equation| !equation.is_rate).map(|equation| &equation.variable);
        let mut defined = HashSet::new();
        for name in equations {
            let gives_value = |mode| self.equation(mode, name).is_some_and(|equation| !equation.is_rate);
            if !defined.contains(&*name.text) && self.modes.iter().any(gives_value) {
                defined.insert(&*name.text);
            }
        }
        defined
    }

    /// The position of the mode with this name.
    pub fn mode(&self, name: &Name) -> Option<usize> {
        self.modes.position(&name.text)
    }

    /// Whether the transition waits for a discrete input to arrive. An external transition that reads only
    /// continuous inputs cannot, so it is watched as an internal one is.
    pub fn awaits_arrival(&self, transition: &Transition) -> bool {
        let paths = transition.guard.iter().flat_map(Expr::values);
        let read: Vec<_> = paths.filter_map(|path| self.variable(&path.pattern())).collect();
        let reads = |nature| read.iter().any(|variable| variable.role == Role::Input && variable.nature == nature);
        matches!(transition.trigger, Trigger::Arrival) && (reads(Nature::Discrete) || !reads(Nature::Continuous))
    }
}

/// Who sets a variable, and who sees it. Each state variable of `hts!` is an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, SerBin, DeBin)]
pub enum Role {
    /// Set outside.
    Input,
    /// Set inside, and seen outside.
    Output,
    /// Set and seen inside.
    State,
}

/// How a variable changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, SerBin, DeBin)]
pub enum Nature {
    /// As time passes.
    Continuous,
    /// In transitions.
    Discrete,
    /// It occurs at instants. Its value is that of its last occurrence.
    Event,
}

impl Nature {
    /// The word for it in messages.
    pub fn word(self) -> &'static str {
        match self {
            Self::Continuous => "continuous",
            Self::Discrete => "discrete",
            Self::Event => "event",
        }
    }
}

/// A port or a state variable.
#[derive(Clone, Debug, SerBin, DeBin)]
pub struct Variable {
    /// Its name.
    pub name: Name,
    /// Who sets it.
    pub role: Role,
    /// How it changes.
    pub nature: Nature,
    /// Its type. Only an event can be without one.
    pub ty: Option<Type>,
    /// Its start, or the bounds of an input.
    pub values: Option<Values>,
}

impl HasName for Variable {
    fn name(&self) -> &Name {
        &self.name
    }
}

impl Variable {
    /// How it moves, unless an equation gives its value.
    pub fn kind(&self) -> Kind {
        match (self.nature, self.role) {
            (Nature::Continuous, Role::Input) => Kind::Input,
            (Nature::Continuous, _) => Kind::Continuous,
            _ => Kind::Discrete,
        }
    }
}

/// A differential or an algebraic equation.
#[derive(Clone, Debug, SerBin, DeBin)]
pub struct Equation {
    /// The variable on its left.
    pub variable: Name,
    /// Whether it gives the rate, and not the value.
    pub is_rate: bool,
    /// Its right side.
    pub value: Expr,
}

impl HasName for Equation {
    fn name(&self) -> &Name {
        &self.variable
    }
}

/// A mode or a phase.
#[derive(Clone, Debug, SerBin, DeBin)]
pub struct Mode {
    /// Its name.
    pub name: Name,
    /// Whether runs start here.
    pub is_initial: bool,
    /// Its own equations.
    pub equations: Named<Equation>,
}

impl HasName for Mode {
    fn name(&self) -> &Name {
        &self.name
    }
}

/// When a transition looks at its guard.
#[derive(Clone, Debug, SerBin, DeBin)]
pub enum Trigger {
    /// At all times.
    Always,
    /// When a discrete input arrives.
    Arrival,
    /// When this event arrives.
    Event(Name),
}

/// A transition.
#[derive(Clone, Debug, SerBin, DeBin)]
pub struct Transition {
    /// Its first token.
    pub span: Span,
    /// The mode that it leaves.
    pub source: Name,
    /// The mode that it enters.
    pub target: Name,
    /// When it looks at its guard.
    pub trigger: Trigger,
    /// Its guard.
    pub guard: Option<Expr>,
    /// How long the guard must have held.
    pub delay: Option<Expr>,
    /// Simultaneous assignments.
    pub assignments: Vec<(Name, Expr)>,
    /// The events that it emits, with their values.
    pub emissions: Vec<(Name, Option<Expr>)>,
}

/// An operand of `||`, or an instance.
#[derive(Clone, Debug, SerBin, DeBin)]
pub struct Part {
    /// Its name. That of an operand is its definition's.
    pub name: Name,
    /// The name under which its definition is referred to.
    pub reference: Name,
    /// That definition, once it has been found.
    pub definition: Option<Definition>,
    /// Whether that is of another macro call, so that its spans mean nothing here.
    pub is_imported: bool,
    /// The values of parameters, by position or by name.
    pub arguments: Vec<(Option<Name>, Expr)>,
    /// Present if it stands for the definition's generated controller.
    pub sampling: Option<Sampling>,
}

impl HasName for Part {
    fn name(&self) -> &Name {
        &self.name
    }
}

/// The options of `sampled(..)`.
#[derive(Clone, Debug, Default, SerBin, DeBin)]
pub struct Sampling {
    /// How late a step may be.
    pub jitter: Option<Expr>,
    /// How far the reading of an input may be off.
    pub errors: Vec<(Name, Expr)>,
}

/// `connect from -> to;`.
#[derive(Clone, Debug, SerBin, DeBin)]
pub struct Connection {
    /// Where the values come from.
    pub from: Port,
    /// Where they go.
    pub to: Port,
}

/// `part.port`, or a port of the coupled model itself.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Port {
    /// The instance.
    pub part: Option<Name>,
    /// The port's own name.
    pub name: Name,
}

impl std::fmt::Display for Port {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.part.iter().try_for_each(|part| write!(f, "{part}."))?;
        self.name.fmt(f)
    }
}

//! The tree of a `chi!` call.

use nanoserde::{DeBin, SerBin};

use crate::syntax::{Enum, Expr, HasName, Name, Named, Parameter, Path, Span, Type, Variable};
use hybrid_core::model::Kind;

/// One macro call.
#[derive(Debug, Default, SerBin, DeBin)]
pub struct Program {
    /// Its enums.
    pub enums: Vec<Enum>,
    /// Its `proc` definitions.
    pub procs: Named<Proc>,
    /// Its `model` definitions.
    pub models: Vec<Model>,
}

impl Program {
    /// The `proc` with this name.
    pub fn proc(&self, name: &Name) -> Option<&Proc> {
        self.procs.named(&name.text)
    }
}

/// A closed process, which can be checked and simulated.
#[derive(Debug, SerBin, DeBin)]
pub struct Model {
    /// Its name.
    pub name: Name,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// What it does.
    pub body: Block,
}

/// A process that others instantiate.
#[derive(Debug, SerBin, DeBin)]
pub struct Proc {
    /// Its name.
    pub name: Name,
    /// What each instantiation supplies.
    pub formals: Vec<Formal>,
    /// What it does.
    pub body: Block,
}

impl HasName for Proc {
    fn name(&self) -> &Name {
        &self.name
    }
}

/// A parameter of a [`Proc`].
#[derive(Debug, SerBin, DeBin)]
pub enum Formal {
    /// A value, which is worked out when the instance starts.
    Value(Box<Parameter>),
    /// A variable of the caller. Without a kind it is `var`, which takes any variable that can be assigned.
    Variable(Name, Option<Kind>, Type),
    /// A channel of the caller.
    Channel(Channel),
}

/// `name!: types`, where the direction and the types may be missing.
#[derive(Debug, SerBin, DeBin)]
pub struct Channel {
    /// Its name.
    pub name: Name,
    /// The only direction in which it may be used.
    pub direction: Option<Direction>,
    /// The types of the values of one message.
    pub types: Vec<Type>,
}

/// One end of a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, SerBin, DeBin)]
pub enum Direction {
    /// `!`
    Send,
    /// `?`
    Receive,
}

/// Declarations, and the process in their scope.
#[derive(Debug, SerBin, DeBin)]
pub struct Block {
    /// Each may use those before it.
    pub variables: Vec<Variable>,
    /// Those of the variables that any action may change.
    pub jumping: Vec<Name>,
    /// Conditions on the start.
    pub initial: Vec<Expr>,
    /// Its channels.
    pub channels: Vec<Channel>,
    /// Named processes, which may refer to each other.
    pub modes: Vec<(Name, Process)>,
    /// What it does.
    pub process: Process,
}

/// A process term.
#[derive(Debug, SerBin, DeBin)]
pub struct Process {
    /// Its form.
    pub kind: ProcessKind,
    /// Its first token.
    pub span: Span,
}

/// The forms of a process term.
#[derive(Debug, SerBin, DeBin)]
pub enum ProcessKind {
    /// `eqn a, b`.
    Equations(Vec<Expr>),
    /// `deadlock`.
    Deadlock,
    /// `x, y := a, b`. With no variables it is `skip`.
    Assign(Vec<Path>, Vec<Expr>),
    /// `{x, y} : relation >> label`.
    Action(Vec<Path>, Expr, Name),
    /// `delay e`.
    Delay(Expr),
    /// `h!a, b`, `h?x, y` and their doubled forms.
    Offer(Offer),
    /// `b -> p`.
    Guard(Expr, Box<Process>),
    /// `b *> p`.
    While(Expr, Box<Process>),
    /// `[p]`.
    AnyDelay(Box<Process>),
    /// `*p`.
    Repeat(Box<Process>),
    /// `p; q`.
    Sequence(Vec<Process>),
    /// `p [] q`.
    Choice(Vec<Process>),
    /// `p || q`.
    Parallel(Vec<Process>),
    /// `{ declarations p }`.
    Block(Box<Block>),
    /// A mode, or an instance of a `proc` with its arguments.
    Call(Name, Vec<Expr>),
}

/// One side of a communication.
#[derive(Debug, SerBin, DeBin)]
pub struct Offer {
    /// The channel.
    pub channel: Name,
    /// What is sent, or where it is received.
    pub message: Message,
    /// Whether time can pass while no partner is ready.
    pub can_wait: bool,
}

/// The operands of an [`Offer`].
#[derive(Debug, SerBin, DeBin)]
pub enum Message {
    /// The values that are sent.
    Send(Vec<Expr>),
    /// The variables that receive them.
    Receive(Vec<Path>),
}

impl Process {
    /// Whether its form alone shows that it never terminates.
    pub fn is_endless(&self) -> bool {
        use ProcessKind as K;
        match &self.kind {
            K::Equations(_) | K::Deadlock | K::Repeat(_) => true,
            K::Guard(_, inner) | K::AnyDelay(inner) => inner.is_endless(),
            K::Sequence(parts) | K::Parallel(parts) => parts.iter().any(Self::is_endless),
            K::Choice(parts) => parts.iter().all(Self::is_endless),
            K::Block(block) => block.process.is_endless(),
            K::Assign(..) | K::Action(..) | K::Delay(_) | K::Offer(_) | K::While(..) | K::Call(..) => false,
        }
    }

    /// Calls `visit` on this term and on every one inside it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Process)) {
        use ProcessKind as K;
        visit(self);
        match &self.kind {
            K::Guard(_, inner) | K::While(_, inner) | K::AnyDelay(inner) | K::Repeat(inner) => inner.walk(visit),
            K::Sequence(parts) | K::Choice(parts) | K::Parallel(parts) => parts.iter().for_each(|it| it.walk(visit)),
            K::Block(block) => block.walk(visit),
            _ => {}
        }
    }
}

impl Block {
    /// Calls `visit` on every term inside it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Process)) {
        self.modes.iter().map(|(_, body)| body).chain([&self.process]).for_each(|process| process.walk(visit));
    }
}

//! A script's sets, as expressions over the unknown set of reachable states.

use std::rc::Rc;

use hybrid_core::expr::Formula;

use super::System;
use crate::phaver::Result;
use crate::phaver::states::States;
use crate::source::{Budget, Cost, Span};

#[derive(Clone)]
pub enum Set<'a> {
    Exact(Exact<'a>),
    /// Variables or locations were projected away. It is empty just when the set before was.
    Projected(Exact<'a>, Span<'a>),
    /// Made by a step that has no exact form here. That is a fault only if the script asks about the set.
    Unknown(Refusal<'a>),
}

/// The states of `base` that are in `filter`.
#[derive(Clone)]
pub struct Exact<'a> {
    pub system: System<'a>,
    pub base: Base,
    pub filter: States,
    /// The filter, for people. It is empty when there is no filter.
    pub text: Rc<str>,
}

#[derive(Clone, PartialEq)]
pub enum Base {
    Everything,
    Reachable,
    /// What a search finds before it meets these states. It holds one of them just when one is reachable.
    ReachedUntil(States),
}

#[derive(Clone, Copy)]
pub struct Refusal<'a> {
    pub step: Span<'a>,
    pub cause: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Intersection,
    Union,
    Difference,
}

impl<'a> Set<'a> {
    pub fn listed(system: System<'a>, filter: States, text: &str) -> Self {
        Self::Exact(Exact { system, base: Base::Everything, filter, text: shorten(text) })
    }

    pub fn whole(system: System<'a>, base: Base) -> Self {
        Self::Exact(Exact { system, base, filter: States::new(Formula::TRUE), text: "".into() })
    }

    pub fn unknown(step: Span<'a>, cause: &'static str) -> Self {
        Self::Unknown(Refusal { step, cause })
    }

    pub fn projected(self, step: Span<'a>) -> Self {
        match self {
            Self::Exact(exact) => Self::Projected(exact, step),
            other => other,
        }
    }

    pub fn exact(&self) -> std::result::Result<&Exact<'a>, Refusal<'a>> {
        match self {
            Self::Exact(exact) => Ok(exact),
            Self::Projected(_, step) => Err(Refusal { step: *step, cause: "it is projected before it is compared" }),
            Self::Unknown(refusal) => Err(*refusal),
        }
    }

    /// Of one more use of it, which may keep a copy.
    pub fn cost(&self) -> Cost {
        match self {
            Self::Exact(set) | Self::Projected(set, _) => set.filter.cost() + Cost::steps(set.system.members.len()),
            Self::Unknown(_) => Cost::default(),
        }
    }

    pub fn combine(&self, other: &Self, operation: Operation, step: Span<'a>, budget: &Budget) -> Result<Self> {
        let (left, right) = match (self.exact(), other.exact()) {
            (Ok(left), Ok(right)) => (left, right),
            (Err(refusal), _) | (_, Err(refusal)) => return Ok(Self::Unknown(refusal)),
        };
        if left.system.members != right.system.members {
            return Ok(Self::unknown(step, "it combines sets of different automata"));
        }
        let base = match (operation, &left.base, &right.base) {
            (Operation::Intersection, Base::Everything, base)
            | (Operation::Intersection | Operation::Difference, base, Base::Everything) => base,
            (_, base, same) if base == same => base,
            (Operation::Difference, ..) => return Ok(Self::unknown(step, "it subtracts the states of a search")),
            _ => return Ok(Self::unknown(step, "it mixes the states of a search with others")),
        };

        let (filter, operator) = match operation {
            Operation::Intersection => {
                (States::all(vec![left.filter.clone(), right.filter.clone()], step, budget)?, "&")
            }
            Operation::Union => (States::any(vec![left.filter.clone(), right.filter.clone()], step, budget)?, "|"),
            Operation::Difference => {
                (States::all(vec![left.filter.clone(), right.filter.complement()], step, budget)?, "& !")
            }
        };
        let text = match (&*left.text, &*right.text, operation) {
            ("", only, Operation::Intersection) | (only, "", Operation::Intersection) => only.into(),
            ("", only, Operation::Difference) => shorten(&format!("!{{{only}}}")),
            (left, right, _) => shorten(&format!("{{{left}}} {operator} {{{right}}}")),
        };
        Ok(Self::Exact(Exact { system: left.system.clone(), base: base.clone(), filter, text }))
    }
}

fn shorten(text: &str) -> Rc<str> {
    const LONGEST: usize = 200;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{} ...", &text[..cut]).into(),
        None => text.into(),
    }
}

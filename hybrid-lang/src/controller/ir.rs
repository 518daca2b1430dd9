//! The intermediate representation (IR) of a controller: the program that it runs.

use nanoserde::{DeBin, SerBin};

use super::steps::Step;
use crate::syntax::{Expr, Name, Span};
use hybrid_core::Rational;
use hybrid_core::expr::Formula;
use hybrid_core::model::{Assignment, Kind, Origin, Sort, VarId};

/// `#[controller(..)]`.
#[derive(Clone, Debug, SerBin, DeBin)]
pub struct Options {
    /// The word `controller`.
    pub span: Span,
    /// The time between two steps.
    pub period: Expr,
    /// Whether a `real` is an `f32`.
    pub is_single: bool,
    /// The labels that are input events.
    pub received: Vec<Name>,
}

/// One step of a controller:
///
/// 1. lowers the flags of the output events, and raises those of the input events that are present;
/// 2. makes the `prelude` assignments;
/// 3. makes the mode's `advance` assignments, unless it is the first;
/// 4. takes the mode's first rule whose guard holds, again and again until there is none;
/// 5. makes the last mode's `settle` assignments.
///
/// The assignments of one list are simultaneous.
#[derive(Clone)]
pub struct ControllerIr {
    /// The component's name.
    pub name: String,
    /// The time between two steps.
    pub period: Rational,
    pub(super) origin: Origin,
    pub(super) is_single: bool,
    /// Indexed by [`VarId`].
    pub(super) slots: Vec<Slot>,
    pub(super) events: Vec<Event>,
    pub(super) prelude: Vec<Assignment>,
    /// Says that the first step is over. Present if something advances.
    pub(super) started: Option<VarId>,
    pub(super) modes: Vec<Mode>,
    pub(super) initial: usize,
    /// What the component says of its inputs. It matters only where no plant gives them values.
    pub(super) bounds: Formula,
}

/// A variable of a controller.
#[derive(Clone)]
pub(super) struct Slot {
    pub name: String,
    pub role: Role,
    pub kind: Kind,
    pub sort: Sort,
    pub start: Rational,
}

/// What a variable is to a controller.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Each step is given it.
    Input,
    /// Each step returns it.
    Output,
    /// It is kept between steps.
    State,
    /// The controller does without it.
    Unused,
}

/// Something that may occur between two steps, or that a step may emit.
#[derive(Clone)]
pub struct Event {
    pub(super) name: String,
    pub(super) is_input: bool,
    /// Says that it has occurred.
    pub(super) flag: VarId,
    /// Holds the value of its last occurrence.
    pub(super) value: Option<VarId>,
}

#[derive(Clone)]
pub(super) struct Mode {
    pub name: String,
    pub origin: Origin,
    pub advance: Vec<Assignment>,
    pub rules: Vec<Rule>,
    pub settle: Vec<Assignment>,
    /// Every way through a step that starts here. Their conditions exclude each other and cover everything. A mode
    /// that steps only pass through has none.
    pub steps: Vec<Step>,
}

/// A transition of a controller.
#[derive(Clone)]
pub struct Rule {
    /// When it is taken.
    pub guard: Formula,
    /// What it changes.
    pub assignments: Vec<Assignment>,
    /// The position of the mode that it enters.
    pub target: usize,
    /// Where it was written.
    pub origin: Origin,
}

impl ControllerIr {
    pub(super) fn slots(&self, role: Role) -> impl Iterator<Item = (VarId, &Slot)> + Clone {
        (0..).map(VarId::new).zip(&self.slots).filter(move |(_, slot)| slot.role == role)
    }

    pub(super) fn events(&self, is_input: bool) -> impl Iterator<Item = &Event> + Clone {
        self.events.iter().filter(move |event| event.is_input == is_input)
    }

    pub(super) fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        let of_modes = self.modes.iter().flat_map(|mode| {
            mode.rules.iter().flat_map(|rule| &rule.assignments).chain(&mode.advance).chain(&mode.settle)
        });
        self.prelude.iter().chain(of_modes)
    }

    /// The most transitions that one step can take.
    pub(super) fn bound(&self) -> usize {
        self.modes.iter().flat_map(|mode| &mode.steps).map(|step| step.rules.len()).max().unwrap_or(0)
    }
}

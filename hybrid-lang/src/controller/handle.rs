//! What users hold: a generated controller, and its sampled model.

use std::collections::BTreeMap;

use super::attach::{Attachment, Imperfections, attach};
use super::ir::{ControllerIr, Mode, Options, Role};
use super::steps::Step;
use crate::lower::Lowered;
use crate::runtime::Request;
use crate::syntax::{Tree, decode};
use hybrid_core::expr::Term;
use hybrid_core::model::{ComponentId, EdgeId, Network, VarId};
use hybrid_core::{Automaton, Model, ModelError, Rational, Snapshot};

/// A struct that `#[controller]` has generated. It cannot be implemented by hand.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a controller that `#[controller]` has generated")]
pub trait Controller {
    #[doc(hidden)]
    fn ir() -> Result<ControllerIr, ModelError>;

    /// Takes one step. Variables go by their positions in the IR.
    #[doc(hidden)]
    fn step_on_numbers(&mut self, read: &dyn Fn(usize) -> f64, write: &mut dyn FnMut(usize, f64));
}

/// Makes again, in the running program, the IR that the macro has generated code from.
pub fn rebuild<T: Tree>(
    [tree, options]: [&[u8]; 2],
    request: Request<'_>,
    language: fn(&T, Request<'_>, &Options) -> Lowered<ControllerIr>,
) -> Result<ControllerIr, ModelError> {
    language(&decode(tree)?, request, &decode(options)?).map_err(|error| error.in_file(request.file))
}

/// The model of a generated controller's code: it takes one step in each period, and holds its outputs in between.
///
/// On its own its inputs are free within their bounds. [`with`](Self::with) closes the loop.
#[derive(Clone)]
#[must_use]
pub struct Sampled {
    ir: Result<ControllerIr, ModelError>,
    imperfections: Imperfections,
    plant: Option<Result<Model, ModelError>>,
}

impl Sampled {
    #[doc(hidden)]
    pub fn of<C: Controller>() -> Self {
        Self { ir: C::ir(), imperfections: Imperfections::default(), plant: None }
    }

    /// Lets each step be up to this late, which must be less than the period. Lateness does not add up.
    pub fn jitter(mut self, time: impl TryInto<Rational>) -> Self {
        self.imperfections.jitter = self.finite(time, "the jitter");
        self
    }

    /// Lets each reading of a `real` input be off by up to this much, either way.
    pub fn error(mut self, input: &str, bound: impl TryInto<Rational>) -> Self {
        let bound = self.finite(bound, "the error of an input");
        self.imperfections.errors.retain(|(other, _)| other != input);
        self.imperfections.errors.extend(bound.map(|bound| (input.into(), bound.into())));
        self
    }

    /// Puts the controller into a plant of any language, which may hold other controllers. The inputs, outputs and
    /// events are joined to the plant's variables and labels of the same names.
    pub fn with(mut self, plant: &(impl Automaton + ?Sized)) -> Self {
        if self.plant.replace(plant.model()).is_some() {
            self.ir = Err(ModelError::new("the controller has a plant already; compose the plants first"));
        }
        self
    }

    fn finite(&mut self, number: impl TryInto<Rational>, what: &str) -> Option<Rational> {
        let number = number.try_into().ok();
        if number.is_none() {
            self.ir = Err(ModelError::new(format!("{what} must be a finite number")));
        }
        number
    }
}

impl Automaton for Sampled {
    type State = Snapshot;

    fn model(&self) -> Result<Model, ModelError> {
        let ir = self.ir.as_ref().map_err(ModelError::clone)?;
        let mut network = match self.plant.clone().transpose()? {
            Some(plant) => plant.network().clone(),
            None => Network::new(format!("sampled({})", ir.name), ir.origin.clone()),
        };
        join(&mut network, ir, &self.imperfections).map(|_| Model::new(network))
    }
}

impl std::fmt::Debug for Sampled {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = self.ir.as_ref().map(|ir| &ir.name);
        let plant = self.plant.as_ref().map(|plant| plant.as_ref().map(Model::name));
        f.debug_struct("Sampled").field("controller", &name).field("plant", &plant).finish_non_exhaustive()
    }
}

fn join(
    network: &mut Network,
    it: &ControllerIr,
    imperfections: &Imperfections,
) -> Result<BTreeMap<VarId, Term>, ModelError> {
    attach(network, &Attachment { name: &it.name, ir: it, imperfections, sources: &|name| vec![name.into()] })
}

/// A plant with a component that only keeps time for a controller's own code.
pub struct ClosedLoop {
    /// The plant and that component.
    pub model: Model,
    meanings: BTreeMap<VarId, Term>,
    received: Vec<VarId>,
}

impl ClosedLoop {
    /// The loop of this controller and this plant.
    pub fn new(mut ir: ControllerIr, plant: &Model) -> Result<Self, ModelError> {
        let name = "#running".into();
        let origin = ir.origin.clone();
        let steps = vec![Step::idle(0)];
        ir.modes = vec![Mode { name, origin, advance: Vec::new(), rules: Vec::new(), settle: Vec::new(), steps }];
        ir.initial = 0;
        let of_events: Vec<_> = ir.events.iter().flat_map(|it| it.value.into_iter().chain([it.flag])).collect();
        for (id, slot) in (0..).map(VarId::new).zip(&mut ir.slots) {
            if slot.role == Role::State && !of_events.contains(&id) {
                slot.role = Role::Unused;
            }
        }
        let mut network = plant.network().clone();
        let meanings = join(&mut network, &ir, &Imperfections::default())?;
        Ok(Self { model: Model::new(network), meanings, received: ir.events(true).map(|event| event.flag).collect() })
    }

    /// Whether the controller is to take a step in this jump.
    pub fn is_step(&self, edges: &[EdgeId]) -> bool {
        let last = ComponentId::new(self.model.network().components.len() - 1);
        matches!(edges, [EdgeId { component, position: 0, .. }] if *component == last)
    }

    /// Lets the controller take a step, and gives the new values of the network's variables.
    pub fn step(&self, controller: &mut impl Controller, evaluate: &dyn Fn(&Term) -> f64) -> Vec<(usize, f64)> {
        let meaning = |slot: usize| self.meanings.get(&VarId::new(slot));
        let mut changes = Vec::new();
        let mut write = |slot: usize, value: f64| {
            if let Some(Term::Symbol(symbol)) = meaning(slot) {
                changes.push((symbol.variable().index(), value));
            }
        };
        controller.step_on_numbers(&|slot| meaning(slot).map_or(f64::NAN, evaluate), &mut write);
        self.received.iter().for_each(|flag| write(flag.index(), 0.0));
        changes
    }
}

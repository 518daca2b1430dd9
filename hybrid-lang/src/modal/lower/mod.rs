//! Lowers a definition: one component for each machine, whose locations are its modes.
//!
//! Each transition is one urgent edge. The timers and guesses that decide when it is due are loops with a
//! [bookkeeping](Network::is_bookkeeping) label.

mod approximation;
mod budget;
mod burst;
mod channel;
mod component;
mod conflict;
mod crossing;
mod effect;
mod equations;
mod footprint;
mod leap;
mod lookahead;
mod memory;
mod motion;
mod precedence;
mod timer;

use super::instance::{Instance, instances};
use super::machine::{Machine, Transition};
use super::syntax::{Language, Program};
use super::wiring::Wiring;
use super::{controller, cycles};
use crate::check::Diagnostic;
use crate::controller::{Attachment, attach};
use crate::lower::{Lowered, NetworkBuilder, is};
use crate::runtime::Request;
use crate::syntax::{Span, Type};
use channel::Channels;
use crossing::Crossings;
use equations::Equations;
use footprint::Footprints;
use hybrid_core::expr::Formula;
use hybrid_core::model::{Assignment, Kind, Network, Urgency};
use memory::{Memory, add_integer};

/// The network of one definition of a checked program.
pub fn lower(program: &Program, request: Request<'_>) -> Lowered<Network> {
    let definition = &program.definitions[request.definition];
    let mut builder = NetworkBuilder::new(&definition.name, &definition.file);
    let mut instances = instances(definition, request.arguments, &mut builder)?;
    let wiring = Wiring::of(&mut instances, &mut builder)?;
    let machines = machines(&instances, &wiring, &mut builder)?;
    let lowering = Lowering::new(definition.language, &machines, &wiring, &mut builder);
    lowering.add_components(&mut builder.network);
    lowering.equations.budget.check(&definition.name)?;
    builder.network.components.extend(lowering.coupling_automata());
    wiring.add_input_automata(&mut builder);
    let mut network = builder.finish();
    for instance in &instances {
        attach_if_sampled(instance, &wiring, &mut network).map_err(|error| instance.blame(error))?;
    }
    Ok(network)
}

pub(super) fn machines(all: &[Instance<'_>], wiring: &Wiring, builder: &mut NetworkBuilder) -> Lowered<Vec<Machine>> {
    let basics = || all.iter().filter(|instance| instance.is_machine());
    let machines =
        basics().map(|instance| Machine::of(instance, wiring, builder).map_err(|error| instance.blame(error)));
    let machines = machines.collect::<Lowered<Vec<_>>>()?;
    let network = &builder.network;
    let sorts: Vec<_> = network.variables.iter().map(|variable| variable.sort.clone()).collect();
    let loops = cycles::AlgebraicLoops::of(&machines, network);
    for (instance, machine) in basics().zip(&machines) {
        if instance.definition.language == Language::Hts {
            cycles::check_admissible(machine, network, &sorts)?;
        }
        if let Some(variable) = loops.find(machine) {
            let message = format!("the algebraic equation of `{}` depends on itself", network[variable].name);
            return Err(instance.blame(Diagnostic::new(instance.definition.name.span, message)));
        }
    }
    cycles::check_events(&machines, wiring, network).map(|()| machines)
}

fn attach_if_sampled(instance: &Instance<'_>, wiring: &Wiring, network: &mut Network) -> Lowered<()> {
    let (Some(imperfections), Some(options)) = (&instance.sampling, &instance.definition.controller) else {
        return Ok(());
    };
    let ir = controller::ir(instance.definition, options)?;
    let sources = |name: &str| wiring.sources(&instance.full_name(name));
    let attachment = Attachment { name: instance.name(), ir: &ir, imperfections, sources: &sources };
    let attached = attach(network, &attachment).map(drop);
    attached.map_err(|error| Diagnostic::new(instance.definition.name.span, error.message()))
}

/// An edge from a location to itself that only updates timers and guesses.
struct SelfLoop {
    urgency: Urgency,
    guard: Formula,
    assignments: Vec<Assignment>,
}

impl SelfLoop {
    fn urgent(conditions: impl IntoIterator<Item = Formula>, assignments: Vec<Assignment>) -> Self {
        Self { urgency: Urgency::WhenGuarded, guard: Formula::all(conditions), assignments }
    }

    fn guess(conditions: impl IntoIterator<Item = Formula>, assignments: Vec<Assignment>) -> Self {
        Self { urgency: Urgency::Lazy, guard: Formula::all(conditions), assignments }
    }
}

/// When a transition fires, and the self-loops that decide it.
struct FiringRule {
    /// The condition under which it must fire.
    due: Formula,
    /// The condition under which a due transition stays due.
    stays_enabled: Formula,
    /// The condition under which it fires because its guard holds just after this instant.
    is_late: Formula,
    self_loops: Vec<SelfLoop>,
}

struct Lowering<'a> {
    language: Language,
    machines: &'a [Machine],
    wiring: &'a Wiring,
    memories: Vec<Memory>,
    equations: Equations,
    footprints: Footprints,
    channels: Channels<'a>,
    /// Present if one guard has no first instant and another has no last.
    crossings: Option<Crossings>,
}

impl<'a> Lowering<'a> {
    fn new(language: Language, machines: &'a [Machine], wiring: &'a Wiring, builder: &mut NetworkBuilder) -> Self {
        let mut equations = Equations::default();
        let mut memories: Vec<_> =
            machines.iter().map(|machine| Memory::of(machine, &mut equations, builder)).collect();
        equations.learn_variables(builder);
        let motion = equations.in_any_mode();
        let is_immediate = |transition: &&Transition| transition.delay.is_none() && transition.trigger.is_none();
        let guards = |machine: &'a Machine| {
            machine.transitions().filter(is_immediate).map(|transition| motion.expand(&transition.guard))
        };
        let begins_after: Vec<_> =
            machines.iter().map(|machine| guards(machine).any(|guard| motion.is_strict(&guard))).collect();
        let ends_after = |machine| guards(machine).any(|guard| motion.is_strict(&!guard));
        let crossings = (begins_after.contains(&true) && machines.iter().any(ends_after)).then(|| {
            let span = Span { token: 0, line: machines[0].origin.line() };
            let mut add = |name: String, kind, ty| {
                let id = builder.add_variable(name, kind, &ty, span);
                builder.require_initially(is(id, 0));
                id
            };
            let flags =
                machines.iter().map(|machine| add(format!("{}.#crossed", machine.name), Kind::Discrete, Type::Bool));
            Crossings { flags: flags.collect(), clock: add("#since_crossing".into(), Kind::Continuous, Type::Real) }
        });
        for ((machine, memory), begins_after) in machines.iter().zip(&mut memories).zip(begins_after) {
            let has_choice = begins_after || crossings.is_some() && ends_after(machine);
            memory.choice = has_choice.then(|| add_integer(machine, "choice", 0, builder));
        }
        let footprints = Footprints::of(machines, &memories, &equations);
        let channels = Channels::default();
        let lowering = Self { language, machines, wiring, memories, equations, footprints, channels, crossings };
        Self { channels: lowering.find_channels(builder), ..lowering }
    }
}

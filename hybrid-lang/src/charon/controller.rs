//! The controller of one agent.

use super::elaborate::elaborate_alone;
use super::flatten::Flat;
use super::lower::lower_flat;
use super::syntax::{Access, Program, Role};
use crate::check::Diagnostic;
use crate::controller::{self, ControllerIr, Options, extract};
use crate::lower::Lowered;
use crate::runtime::Request;
use hybrid_core::ModelError;
use hybrid_core::expr::Formula;
use hybrid_core::model::{Network, VarId};

/// The controller of one definition of a checked program. It reads the `read` variables and sets the `write` ones.
pub fn controller(program: &Program, request: Request<'_>, options: &Options) -> Lowered<ControllerIr> {
    let definition = &program.definitions[request.definition];
    let refuse =
        |why: &str| Diagnostic::new(options.span, format!("`{}` cannot be a controller: {why}", definition.name));
    if definition.role == Role::Mode {
        return Err(refuse("it is a mode; write an agent that holds it"));
    }
    let network = network(program, request).map_err(|error| refuse(error.message()))?;
    let role = |id: VarId| match definition.body.variable(&network[id].name).map(|variable| variable.access) {
        Some(Access::Read) => controller::Role::Input,
        Some(Access::Write) => controller::Role::Output,
        Some(Access::Private) | None => controller::Role::State,
    };
    extract(&network, options, &|id| Some(role(id)))
}

/// An invariant of CHARON only stops time, which no controller can.
fn network(program: &Program, request: Request<'_>) -> Result<Network, ModelError> {
    let (agent, network) = elaborate_alone(program, request)?;
    let mut flat = Flat::of(&agent, network)?;
    flat.machines.iter_mut().flat_map(|machine| &mut machine.states).for_each(|state| state.invariant = Formula::TRUE);
    lower_flat(&agent, flat)
}

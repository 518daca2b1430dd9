//! The translation of a linear hybrid automaton into a discrete specification with a granularity `c`.
//!
//! Each constant is multiplied by `c`. An edge becomes an action phi, and one step of time an action psi. An action
//! phi* is a phi where time cannot go on. Each psi and phi* is weakly fair.

mod actions;
mod listing;
mod module;
mod scaled;

pub use listing::listing;
pub use module::module;

use hybrid_core::expr::{Formula, Symbol};
use hybrid_core::model::{LocationId, Network, Origin, VarId};
use hybrid_core::question::Temporal;
use hybrid_core::{ModelError, Rational};

use super::checks;
use crate::translate::{Result, Task};
use scaled::Scale;

const CAVEAT: &str = "The translation is exact only over all values of c. \
    A violation at one c is real, but a pass proves nothing about dense time.";

/// Its formulas are over whole numbers, and read `c` as one variable beyond those of the network.
pub struct Specification {
    network: Network,
    variables: Vec<VarId>,
    starts: Vec<Action>,
    actions: Vec<Action>,
    /// The states that TLC explores.
    scope: Formula,
    safety: Option<Formula>,
    property: Option<Temporal>,
}

/// A value that no equation gives, with its bounds in the units of the model.
type Choice = (Symbol, Option<(Rational, Rational)>);

/// A step from `source` to `target`, or with no target a way to start.
struct Action {
    name: String,
    source: LocationId,
    target: Option<LocationId>,

    choices: Vec<Choice>,
    body: Formula,
    unchanged: Vec<VarId>,
    is_fair: bool,
    origin: Origin,
}

pub fn translate(mut task: Task, scope: Formula, mut property: Option<Temporal>) -> Result<Specification> {
    let mut parts = Vec::new();
    property.iter_mut().try_for_each(|temporal| collect_states(temporal, &mut parts))?;
    task.claims = [scope].into_iter().chain(parts.iter().map(|part| (**part).clone())).collect();
    task.list_whole_values()?;
    task.fold_fixed_rates()?;
    task.compose_if(true)?;
    task.remove_signals()?;
    task.drop_idle_urgency()?;
    task.make_urgency_guarded()?;
    checks::require(&task.network, checks::nonlinear)?;

    let scale = Scale::of(&task.network);
    let variables = task.declared();
    let safety = task.forbidden.as_ref().map(|forbidden| scale.formula(&!forbidden.clone())).transpose()?;
    for (part, claim) in parts.into_iter().zip(&task.claims[1..]) {
        *part = scale.formula(claim)?;
    }
    let scope = scale.formula(&task.claims[0])?;
    let starts = actions::starts(&task, &variables)?;
    let actions = actions::steps(&mut task, &variables)?;
    Ok(Specification { network: task.network, variables, starts, actions, scope, safety, property })
}

fn collect_states<'a>(property: &'a mut Temporal, found: &mut Vec<&'a mut Formula>) -> Result<()> {
    match property {
        Temporal::State(formula) => found.push(formula),
        Temporal::All(parts) | Temporal::Any(parts) => {
            parts.iter_mut().try_for_each(|part| collect_states(part, found))?
        }
        Temporal::Always(inner) | Temporal::Eventually(inner) => collect_states(inner, found)?,
        Temporal::Within(..) => return Err(ModelError::new("the logic has no `within`; compare a clock instead")),
    }
    Ok(())
}

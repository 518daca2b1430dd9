//! One basic instance, over the variables of a network.

use super::instance::Instance;
use super::syntax::{self, Nature, Role, Trigger};
use super::wiring::Wiring;
use crate::lower::{Lowered, NetworkBuilder, assign, assigned, number};
use crate::syntax::{Name, Span};
use hybrid_core::expr::{Formula, Term};
use hybrid_core::model::{Assignment, Origin, VarId};

pub struct Machine {
    pub name: String,
    pub origin: Origin,
    pub modes: Vec<Mode>,
    pub initial: usize,
    /// The flags that say that an input has arrived.
    pub triggers: Vec<VarId>,
}

pub struct Mode {
    pub name: String,
    pub origin: Origin,
    /// In the order of their variables.
    pub rates: Vec<Assignment>,
    /// The algebraic equations of continuous variables, in that order too.
    pub definitions: Vec<Assignment>,
    /// The values that it gives discrete variables, in that order too.
    pub levels: Vec<Assignment>,
    pub transitions: Vec<Transition>,
    /// The positions of the transitions with a delay. The `n`th of them has the machine's `n`th timer.
    pub timed: Vec<usize>,
}

impl Mode {
    pub fn rate(&self, variable: VarId) -> Option<Term> {
        right_side(&self.rates, variable)
    }

    pub fn definition(&self, variable: VarId) -> Option<Term> {
        right_side(&self.definitions, variable)
    }

    /// Whether one of its transitions may give the discrete variable another value.
    pub fn may_change(&self, transition: &Transition, variable: VarId) -> bool {
        assigned(&transition.assignments, variable)
            .is_some_and(|value| Some(value) != right_side(&self.levels, variable))
    }
}

fn right_side(equations: &[Assignment], variable: VarId) -> Option<Term> {
    equations
        .binary_search_by_key(&variable, |equation| equation.variable)
        .ok()
        .map(|position| equations[position].value.clone())
}

pub struct Transition {
    /// The flag that it waits for and lowers.
    pub trigger: Option<VarId>,
    pub guard: Formula,
    /// Present unless it is zero.
    pub delay: Option<Term>,
    /// They include the values of the events, and those that the target gives the discrete variables.
    pub assignments: Vec<Assignment>,
    /// The full name of each port at which it emits, with the value.
    pub emissions: Vec<(String, Option<Term>)>,
    pub target: usize,
    pub origin: Origin,
    pub span: Span,
}

impl Machine {
    /// Also adds the conditions on the start of its variables.
    pub fn of(instance: &Instance<'_>, wiring: &Wiring, builder: &mut NetworkBuilder) -> Lowered<Self> {
        let body = &instance.definition.body;
        let bindings = &instance.bindings;
        builder.file = instance.definition.file.as_str().into();
        let initial = body.modes.iter().position(|mode| mode.is_initial).unwrap_or_default();
        for variable in body.variables.iter().filter(|variable| variable.role != Role::Input) {
            if let Some(values) = &variable.values {
                builder.require_initially(
                    bindings.among(&bindings.value(&variable.name.text, variable.name.span)?, values)?,
                );
            }
        }
        for Assignment { variable, value } in equations(instance, initial, Nature::Discrete, false)? {
            builder.require_initially(Term::value(variable).equals(value));
        }
        let mut leaving = vec![Vec::new(); body.modes.len()];
        body.transitions
            .iter()
            .for_each(|transition| leaving[body.mode(&transition.source).unwrap_or_default()].push(transition));
        let modes = body.modes.iter().enumerate().map(|(position, mode)| {
            let leaving = leaving[position].iter();
            let rates = equations(instance, position, Nature::Continuous, true)?;
            let definitions = equations(instance, position, Nature::Continuous, false)?;
            let levels = equations(instance, position, Nature::Discrete, false)?;
            let transitions: Vec<_> =
                leaving.map(|written| transition(written, instance, wiring, builder)).collect::<Lowered<_>>()?;
            let timed = (0..transitions.len()).filter(|position| transitions[*position].delay.is_some()).collect();
            let name = mode.name.text.clone();
            let origin = builder.origin(mode.name.span);
            Ok(Mode { name, origin, rates, definitions, levels, transitions, timed })
        });
        let mailboxes =
            body.variables.iter().filter_map(|variable| wiring.mailboxes.get(&instance.full_name(&variable.name.text)));
        Ok(Self {
            name: instance.name().into(),
            origin: builder.origin(instance.definition.name.span),
            modes: modes.collect::<Lowered<_>>()?,
            initial,
            triggers: mailboxes.map(|it| it.is_full).chain(wiring.arrivals.get(&instance.prefix).copied()).collect(),
        })
    }

    /// How many timers it needs.
    pub fn timers(&self) -> usize {
        self.modes.iter().map(|mode| mode.timed.len()).max().unwrap_or(0)
    }

    pub fn transitions(&self) -> impl Iterator<Item = &Transition> {
        self.modes.iter().flat_map(|mode| &mode.transitions)
    }
}

fn assignment(name: &Name, value: Term, instance: &Instance<'_>) -> Lowered<Assignment> {
    Ok(assign(instance.bindings.variable(&name.clone().into())?, value))
}

fn equations(instance: &Instance<'_>, mode: usize, nature: Nature, is_rate: bool) -> Lowered<Vec<Assignment>> {
    let body = &instance.definition.body;
    let own = &instance.definition.body.modes[mode].equations;
    let equations = own.iter().chain(body.equations.iter().filter(|it| own.named(&it.variable.text).is_none()));
    let mut equations: Vec<_> = equations
        .filter(|equation| {
            equation.is_rate == is_rate
                && body.variable(&equation.variable.text).is_some_and(|variable| variable.nature == nature)
        })
        .collect();
    // Variables get their ids in the order of their declarations.
    equations.sort_by_cached_key(|equation| body.variables.position(&equation.variable.text));
    equations
        .iter()
        .map(|equation| assignment(&equation.variable, instance.bindings.term(&equation.value)?, instance))
        .collect()
}

fn transition(
    it: &syntax::Transition,
    instance: &Instance<'_>,
    wiring: &Wiring,
    builder: &NetworkBuilder,
) -> Lowered<Transition> {
    let body = &instance.definition.body;
    let bindings = &instance.bindings;
    let target = body.mode(&it.target).unwrap_or_default();
    let mut assignments = equations(instance, target, Nature::Discrete, false)?;
    let mut emissions = Vec::new();
    for (name, value) in &it.assignments {
        assignments.push(assignment(name, bindings.term(value)?, instance)?);
    }
    for (name, value) in &it.emissions {
        let value = value.as_ref().map(|value| bindings.term(value)).transpose()?;
        assignments.extend(value.clone().map(|value| assignment(name, value, instance)).transpose()?);
        emissions.push((instance.full_name(&name.text), value));
    }
    let trigger = match &it.trigger {
        Trigger::Event(name) => wiring.mailboxes.get(&instance.full_name(&name.text)).map(|mailbox| mailbox.is_full),
        _ => wiring.arrivals.get(&instance.prefix).copied().filter(|_| body.awaits_arrival(it)),
    };
    let delay =
        it.delay.as_ref().map(|delay| bindings.duration(delay)).transpose()?.filter(|delay| *delay != number(0));
    let guard = bindings.conjunction(&it.guard)?;
    let origin = builder.origin(it.span);
    Ok(Transition {
        trigger,
        guard,
        delay,
        assignments,
        emissions,
        target,
        origin,
        span: instance.stand_in.unwrap_or(it.span),
    })
}

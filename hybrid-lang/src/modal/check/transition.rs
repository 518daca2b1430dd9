//! Checks of one transition.

use crate::check::{Diagnostics, Entry, Position, Scope, TypeChecker, unknown};
use crate::modal::syntax::{Body, Definition, Nature, Role, Transition, Trigger, Variable};
use crate::syntax::{Expr, Name, Path, Type};

pub fn check_transition(it: &Transition, definition: &Definition, scope: &Scope<'_>, diagnostics: &mut Diagnostics) {
    let body = &definition.body;
    for end in [&it.source, &it.target].into_iter().filter(|end| body.mode(end).is_none()) {
        let known = body.modes.iter().map(|mode| mode.name.text.as_str());
        diagnostics.error(end.span, unknown(definition.language.mode(), &end.text, known));
    }
    it.guard.iter().for_each(|guard| TypeChecker::new(scope, Position::State, diagnostics).condition(guard));
    if let Some(delay) = &it.delay {
        TypeChecker::new(scope, Position::Fixed, diagnostics).expect(delay, &Type::Real);
    }
    check_trigger(it, body, diagnostics);
    it.assignments.iter().for_each(|(name, value)| check_assignment(name, value, it, body, scope, diagnostics));
    it.emissions.iter().for_each(|(name, value)| check_emission(name, value.as_ref(), body, scope, diagnostics));
    let targets = it.assignments.iter().map(|it| &it.0).chain(it.emissions.iter().map(|it| &it.0));
    let targets: Vec<Path> = targets.cloned().map(Path::from).collect();
    TypeChecker::new(scope, Position::State, diagnostics).distinct_targets(&targets.iter().collect::<Vec<_>>());
}

fn check_trigger(transition: &Transition, body: &Body, diagnostics: &mut Diagnostics) {
    let has_discrete_input =
        || body.variables.iter().any(|variable| variable.role == Role::Input && variable.nature == Nature::Discrete);
    match (&transition.trigger, &transition.delay) {
        (Trigger::Always, _) => {}
        (_, Some(delay)) => diagnostics.error(delay.span, "only an internal transition can have a delay"),
        (Trigger::Event(name), _) => drop(event(name, Role::Input, body, diagnostics)),
        (Trigger::Arrival, _) if body.awaits_arrival(transition) && !has_discrete_input() => {
            let message = "this waits for a discrete input, but there is none; write `external on event` or `internal`";
            diagnostics.error(transition.span, message);
        }
        (Trigger::Arrival, _) => {}
    }
}

fn event<'a>(name: &Name, role: Role, body: &'a Body, diagnostics: &mut Diagnostics) -> Option<&'a Variable> {
    let is_event = |variable: &&Variable| variable.nature == Nature::Event && variable.role == role;
    let events = || body.variables.iter().filter(is_event);
    let found = body.variable(&name.text).filter(is_event);
    if found.is_none() {
        let what = if role == Role::Input { "input event" } else { "output event" };
        diagnostics.error(name.span, unknown(what, &name.text, events().map(|event| event.name.text.as_str())));
    }
    found
}

fn check_assignment(
    name: &Name,
    value: &Expr,
    transition: &Transition,
    body: &Body,
    scope: &Scope<'_>,
    diagnostics: &mut Diagnostics,
) {
    let target = body.mode(&transition.target).map(|position| &body.modes[position]);
    let why = match body.variable(&name.text) {
        Some(variable) if variable.role == Role::Input => "an input".into(),
        Some(variable) if variable.nature == Nature::Event => format!("an event; write `emit {name}`"),
        _ if target.and_then(|mode| body.equation(mode, name)).is_some_and(|equation| !equation.is_rate) => {
            format!("given by its equation in `{}`", transition.target)
        }
        _ => {
            let mut checker = TypeChecker::new(scope, Position::State, diagnostics);
            let ty = checker.assignable(&name.clone().into());
            checker.expect(value, &ty);
            return;
        }
    };
    diagnostics.error(name.span, format!("cannot assign to `{name}`: it is {why}"));
}

fn check_emission(name: &Name, value: Option<&Expr>, body: &Body, scope: &Scope<'_>, diagnostics: &mut Diagnostics) {
    if event(name, Role::Output, body, diagnostics).is_none() {
        return;
    }
    match (scope.get(&name.text), value) {
        (Some(Entry::Variable(_, ty)), Some(value)) => {
            TypeChecker::new(scope, Position::State, diagnostics).expect(value, ty);
        }
        (Some(Entry::Variable(_, ty)), None) => {
            diagnostics.error(name.span, format!("`{name}` carries a value of `{ty}`; write `{name}(value)`"));
        }
        (_, Some(value)) => diagnostics.error(value.span, format!("`{name}` has no type, so it carries no value")),
        (_, None) => {}
    }
}

//! Checks that each variable has one equation in each mode, and one start.

use std::collections::HashSet;

use crate::check::{Diagnostics, Entry, Position, Scope, TypeChecker, unknown};
use crate::modal::syntax::{Body, Definition, Equation, Language, Mode, Nature, Role, Variable};
use crate::syntax::Type;

pub fn check_modes(definition: &Definition, scope: &Scope<'_>, diagnostics: &mut Diagnostics) {
    let Definition { name, body, .. } = definition;
    let word = definition.language.mode();
    diagnostics.check_distinct(word, body.modes.iter().map(|mode| &mode.name));
    let mut initial = body.modes.iter().filter(|mode| mode.is_initial);
    let first = initial.next();
    if first.is_none() {
        diagnostics.error(name.span, format!("`{name}` has no initial {word}; mark one with `initial {word}`"));
    }
    initial.for_each(|mode| diagnostics.error(mode.name.span, format!("`{name}` has an initial {word} already")));
    for equations in body.modes.iter().map(|mode| &mode.equations).chain([&body.equations]) {
        let mut seen = HashSet::new();
        for equation @ Equation { variable, .. } in equations {
            if !seen.insert(&variable.text) {
                diagnostics.error(variable.span, format!("`{variable}` has two equations here"));
            }
            check_equation(equation, body, scope, diagnostics);
        }
    }
    let defined = body.defined();
    for variable in
        body.variables.iter().filter(|variable| variable.role != Role::Input && variable.nature != Nature::Event)
    {
        check_governed(variable, defined.contains(&*variable.name.text), definition, diagnostics);
        first.iter().for_each(|mode| check_start(variable, mode, definition, diagnostics));
    }
}

fn check_equation(equation: &Equation, body: &Body, scope: &Scope<'_>, diagnostics: &mut Diagnostics) {
    let Equation { variable: name, is_rate, value } = equation;
    let Some(variable) = body.variable(&name.text) else {
        let known = body.variables.iter().map(|it| it.name.text.as_str());
        return diagnostics.error(name.span, unknown("variable", &name.text, known));
    };
    let why = match variable.nature {
        _ if variable.role == Role::Input => "an input, so its equation belongs to its owner",
        Nature::Event => "an event, so it is emitted and has no equation",
        Nature::Discrete if *is_rate => "discrete, so it has no rate",
        nature => {
            let position = if nature == Nature::Discrete { Position::Fixed } else { Position::State };
            let ty = if let Some(Entry::Variable(_, ty)) = scope.get(&name.text) { ty } else { &Type::Unknown };
            TypeChecker::new(scope, position, diagnostics).expect(value, ty);
            return;
        }
    };
    diagnostics.error(name.span, format!("`{name}` is {why}"));
}

fn check_governed(variable: &Variable, is_defined: bool, definition: &Definition, diagnostics: &mut Diagnostics) {
    let Variable { name, nature, .. } = variable;
    let body = &definition.body;
    if body.equations.named(&name.text).is_some() {
        return;
    }
    let example = match (definition.language, nature) {
        (Language::Hts, Nature::Continuous) => format!("`der({name}) = ...;` or `{name} = ...;`"),
        (Language::Hts, _) => format!("`{name} = ...;`"),
        (Language::Ecml, Nature::Continuous) => format!("`rate {name} = ...;` or `out {name} = ...;`"),
        (Language::Ecml, _) if is_defined => format!("`out {name} = ...;`"),
        (Language::Ecml, _) => return,
    };
    for Mode { name: mode, .. } in body.modes.iter().filter(|mode| body.equation(mode, name).is_none()) {
        diagnostics.error(mode.span, format!("`{name}` has no equation in `{mode}`; add {example}"));
    }
}

fn check_start(variable: &Variable, initial: &Mode, definition: &Definition, diagnostics: &mut Diagnostics) {
    let name = &variable.name;
    let equation = definition.body.equation(initial, &variable.name);
    let is_assigned = definition.language == Language::Ecml && variable.nature == Nature::Discrete;
    let message = match (equation.map(|equation| equation.is_rate), &variable.values) {
        (Some(false), Some(_)) => format!("`{name}` starts with the value of its equation in `{}`", initial.name),
        (is_rate, None) if is_rate.unwrap_or(is_assigned) => {
            format!("`{name}` has no start value; add `= value`, `in a..=b` or `= any`")
        }
        _ => return,
    };
    diagnostics.error(name.span, message);
}

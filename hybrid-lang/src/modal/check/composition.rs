//! Checks of the parts of a composite definition, and of `||`.

use crate::check::{Diagnostics, Position, Scope, TypeChecker, unknown};
use crate::modal::syntax::{Definition, Nature, Part, Role, Sampling, Variable};
use crate::syntax::{Name, Type};

pub fn check_part(part: &Part, scope: &Scope<'_>, diagnostics: &mut Diagnostics) {
    let Some(definition) = &part.definition else { return };
    match &part.sampling {
        Some(sampling) => check_sampling(sampling, &part.reference, definition, scope, diagnostics),
        None => check_arguments(part, definition, scope, diagnostics),
    }
}

fn check_arguments(part: &Part, definition: &Definition, scope: &Scope<'_>, diagnostics: &mut Diagnostics) {
    let parameters = &definition.parameters;
    let reference = &part.reference;
    let mut is_given = vec![false; parameters.len()];
    for (position, (name, value)) in part.arguments.iter().enumerate() {
        let named = name.as_ref().map(|name| (name, parameters.iter().position(|it| it.name == *name)));
        let position = match named {
            Some((_, Some(position))) => position,
            None if position < parameters.len() => position,
            Some((name, None)) => {
                let known = parameters.iter().map(|it| it.name.text.as_str());
                diagnostics.error(name.span, unknown("parameter", &name.text, known));
                continue;
            }
            None => {
                diagnostics.error(value.span, format!("`{reference}` has no parameter for this argument"));
                continue;
            }
        };
        if std::mem::replace(&mut is_given[position], true) {
            diagnostics.error(value.span, format!("`{}` is given twice", parameters[position].name));
        }
        TypeChecker::new(scope, Position::Fixed, diagnostics).expect(value, &parameters[position].ty);
    }
    for (parameter, _) in
        parameters.iter().zip(is_given).filter(|(parameter, is_given)| !is_given && parameter.default.is_none())
    {
        diagnostics.error(reference.span, format!("`{reference}` needs a value for `{}`", parameter.name));
    }
}

fn check_sampling(
    Sampling { jitter, errors }: &Sampling,
    reference: &Name,
    definition: &Definition,
    scope: &Scope<'_>,
    diagnostics: &mut Diagnostics,
) {
    if definition.controller.is_none() {
        diagnostics.error(reference.span, format!("`{reference}` has no `#[controller(period = ...)]` to sample"));
    }
    for value in jitter.iter().chain(errors.iter().map(|(_, error)| error)) {
        TypeChecker::new(scope, Position::Fixed, diagnostics).expect(value, &Type::Real);
    }
}

/// The definitions with modes that a definition is made of, each with the operand that brings it.
fn basics(definition: &Definition) -> Vec<(&Name, &Definition)> {
    let each = definition.body.parts.iter().filter_map(|part| {
        let inner = part.definition.as_ref()?;
        let inner =
            if inner.is_composite { basics(inner).into_iter().map(|pair| pair.1).collect() } else { vec![inner] };
        Some(inner.into_iter().map(|basic| (&part.reference, basic)))
    });
    each.flatten().collect()
}

/// Definition 3 needs disjoint state variables. What is shared must be the same thing to all that know it.
pub fn check_operands(definition: &Definition, diagnostics: &mut Diagnostics) {
    let basics = basics(definition);
    for (position, (operand, basic)) in basics.iter().enumerate() {
        for (_, earlier) in &basics[..position] {
            let shared = basic
                .body
                .variables
                .iter()
                .filter_map(|variable| Some((variable, earlier.body.variable(&variable.name.text)?)));
            let mut mistakes: Vec<_> =
                shared.filter_map(|(variable, other)| clash((earlier, other), (basic, variable))).collect();
            if basic.name == earlier.name {
                mistakes = vec![format!("`{}` is composed with itself", basic.name)];
            }
            mistakes.into_iter().for_each(|mistake| diagnostics.error(operand.span, mistake));
        }
    }
    let is_variable = |name: &Name| basics.iter().any(|(_, basic)| basic.body.variable(&name.text).is_some());
    for name in definition.parameters.iter().map(|it| &it.name).filter(|name| is_variable(name)) {
        diagnostics.error(name.span, format!("`{name}` is also a variable of an operand"));
    }
    for (operand, basic) in basics.iter().filter(|(_, basic)| is_variable(&basic.name)) {
        diagnostics.error(operand.span, format!("`{}` is the name of both a system and a variable", basic.name));
    }
}

fn clash(first: (&Definition, &Variable), second: (&Definition, &Variable)) -> Option<String> {
    let ((owner, source), (reader, sink)) = if first.1.role == Role::Input { (second, first) } else { (first, second) };
    let name = &sink.name;
    let owner = &owner.name;
    let reader = &reader.name;
    if sink.role != Role::Input {
        return Some(format!(
            "`{name}` is a state variable of both `{owner}` and `{reader}`; make it an `input` of one"
        ));
    }
    let (given, wanted) = source.ty.as_ref().zip(sink.ty.as_ref())?;
    let fits = match source.role {
        Role::Input => source.nature == sink.nature && given == wanted,
        _ => (source.nature, sink.nature) != (Nature::Continuous, Nature::Discrete) && given.fits(wanted),
    };
    let has = source.nature.word();
    let wants = sink.nature.word();
    (!fits).then(|| format!("`{name}` is a {has} `{given}` in `{owner}`, but a {wants} `{wanted}` in `{reader}`"))
}

//! The static checks of `hts!` and `ecml!`.

mod composition;
mod coupling;
mod equation;
mod names;
mod transition;

use super::syntax::{Definition, Language, Nature, Program, Role, Variable};
use crate::check::{Diagnostics, Entry, Position, Scope, Shape, TypeChecker};
use crate::runtime::{Argument, Request};
use crate::syntax::{Type, Values};

/// Checks a whole macro call, and gives the shape of each definition.
pub fn check(program: &Program, diagnostics: &mut Diagnostics) -> Vec<Shape> {
    program.definitions.iter().for_each(|definition| check_definition(definition, diagnostics));
    if diagnostics.errors.is_empty() {
        (0..program.definitions.len()).for_each(|position| check_lowering(program, position, diagnostics));
    }
    program.definitions.iter().map(names::shape).collect()
}

fn check_definition(definition: &Definition, diagnostics: &mut Diagnostics) {
    let root = Scope::root(&definition.enums, diagnostics);
    let mut scope = root.child();
    scope.declare_parameters(&definition.parameters, diagnostics);
    definition.body.variables.iter().for_each(|variable| declare(variable, definition, &mut scope, diagnostics));
    if definition.is_composite {
        definition.body.parts.iter().for_each(|part| composition::check_part(part, &scope, diagnostics));
        match definition.language {
            Language::Hts => composition::check_operands(definition, diagnostics),
            Language::Ecml => coupling::check_couplings(definition, &mut scope, diagnostics),
        }
    } else {
        equation::check_modes(definition, &scope, diagnostics);
        for it in &definition.body.transitions {
            transition::check_transition(it, definition, &scope, diagnostics);
        }
    }
}

/// Cycles show only once the parameters have values. They get their defaults here, and are free without one.
fn check_lowering(program: &Program, definition: usize, diagnostics: &mut Diagnostics) {
    let free = Argument::from(..);
    let parameters = program.definitions[definition].parameters.iter();
    let arguments: Vec<_> = parameters.map(|it| it.default.is_none().then_some(&free)).collect();
    if let Err(error) = super::lower(program, Request { file: "", definition, arguments: &arguments }) {
        diagnostics.error(error.span, error.message);
    }
}

fn declare(variable: &Variable, definition: &Definition, scope: &mut Scope<'_>, diagnostics: &mut Diagnostics) {
    let Variable { name, role, nature, ty, values } = variable;
    let is_relayed = definition.is_composite && *role == Role::Output;
    let mistake = match (nature, values) {
        (Nature::Continuous, _) if *ty != Some(Type::Real) => "is continuous, so it is `real`",
        (Nature::Event, _) if *role == Role::State => "is an event, so it is an `input` or an `output`",
        (_, Some(_)) if is_relayed => "gets its values from what is connected to it",
        (Nature::Event, Some(Values::Within(_))) if *role == Role::Input && ty.is_some() => "",
        (Nature::Event, Some(_)) => "is an event, so it has no start value",
        _ => "",
    };
    if !mistake.is_empty() {
        diagnostics.error(name.span, format!("`{name}` {mistake}"));
    }
    let Some(ty) = ty.as_ref().map(|ty| scope.check_type(ty, diagnostics)) else {
        return scope.declare(name, false, Entry::Other("an event without a type"), diagnostics);
    };
    let position = if *role == Role::Input { Position::Fixed } else { Position::State };
    values.iter().for_each(|values| TypeChecker::new(scope, position, diagnostics).values(values, &ty));
    scope.declare(name, false, Entry::Variable(variable.kind(), ty), diagnostics);
}

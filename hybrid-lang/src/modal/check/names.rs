//! The names that questions and simulated states have.

use std::collections::HashMap;

use crate::check::{Content, Entry, Shape};
use crate::modal::syntax::{Definition, Language, Role};
use crate::syntax::{Enum, Type};

pub fn shape(definition: &Definition) -> Shape {
    let mut shape = Shape::default();
    let mut modes = Vec::new();
    add(definition, "", false, &mut shape, &mut modes);
    // A mode goes by its bare name too, unless another has that name.
    let mut counts = HashMap::new();
    modes.iter().for_each(|mode| *counts.entry(mode).or_insert(0) += 1);
    for mode in modes.iter().filter(|mode| counts[mode] == 1) {
        shape.add_mode(mode);
    }
    hide_unnamed_enums(&mut shape, &definition.enums);
    shape
}

/// A state cannot have a field of an enum that this macro call has no name for, so it gets the variant's position.
fn hide_unnamed_enums(shape: &mut Shape, named: &[Enum]) {
    for field in shape.fields.values_mut() {
        match &mut field.content {
            Content::Part(part) => hide_unnamed_enums(part, named),
            Content::Variable(Type::Enum(name)) if named.iter().all(|tree| tree.name != *name) => {
                field.content = Content::Variable(Type::Int);
            }
            _ => {}
        }
    }
}

fn add<'a>(definition: &'a Definition, prefix: &str, is_sampled: bool, shape: &mut Shape, modes: &mut Vec<&'a str>) {
    let body = &definition.body;
    let is_hts = definition.language == Language::Hts;
    for parameter in definition.parameters.iter().filter(|_| !is_sampled) {
        shape.add(&format!("{prefix}{}", parameter.name), &Entry::Constant(parameter.ty.clone()));
    }
    for (variable, ty) in body.variables.iter().filter_map(|variable| Some((variable, variable.ty.clone()?))) {
        let name = format!("{}{}", if is_hts { "" } else { prefix }, variable.name);
        // An owner's type is the narrower.
        if is_hts && variable.role != Role::Input {
            shape.fields.remove(&name);
        }
        shape.add(&name, &Entry::Variable(variable.kind(), ty));
    }
    for mode in &body.modes {
        shape.add_location(&format!("{prefix}{}", mode.name));
        modes.push(&mode.name.text);
    }
    for (part, inner) in body.parts.iter().filter_map(|part| Some((part, part.definition.as_ref()?))) {
        let prefix = if is_hts { format!("{}.", inner.name) } else { format!("{prefix}{}.", part.name) };
        add(inner, &prefix, part.sampling.is_some(), shape, modes);
    }
}

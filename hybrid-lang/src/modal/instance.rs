//! The instances of a definition and of all its parts, with values for their parameters.

use super::syntax::{Definition, Language, Part};
use crate::check::Diagnostic;
use crate::controller::Imperfections;
use crate::lower::{Bindings, Lowered, NetworkBuilder};
use crate::runtime::Argument;
use crate::syntax::{Name, Span};

pub struct Instance<'a> {
    pub definition: &'a Definition,
    /// Its full name and a dot, or nothing for the outermost.
    pub prefix: String,
    pub bindings: Bindings<'static>,
    /// Present if it stands for the definition's generated controller.
    pub sampling: Option<Imperfections>,
    /// The token of this macro call that takes the blame for it, if its own are elsewhere.
    pub stand_in: Option<Span>,
}

impl Instance<'_> {
    /// The name of its component.
    pub fn name(&self) -> &str {
        self.prefix.strip_suffix('.').unwrap_or(&self.definition.name.text)
    }

    /// The full name of one of its variables.
    pub fn full_name(&self, variable: &str) -> String {
        format!("{}{variable}", if self.definition.language == Language::Hts { "" } else { &self.prefix })
    }

    /// Whether its modes become a machine.
    pub fn is_machine(&self) -> bool {
        !self.definition.is_composite && self.sampling.is_none()
    }

    /// The error, at a token of this macro call.
    pub fn blame(&self, error: Diagnostic) -> Diagnostic {
        Diagnostic { span: self.stand_in.unwrap_or(error.span), ..error }
    }
}

/// Each instance stands before its parts.
pub fn instances<'a>(
    definition: &'a Definition,
    arguments: &[Option<&Argument>],
    builder: &mut NetworkBuilder,
) -> Lowered<Vec<Instance<'a>>> {
    let mut bindings = builder.root_bindings(&definition.enums);
    builder.bind_arguments(&definition.parameters, arguments, &mut bindings)?;
    let mut all = vec![Instance { definition, prefix: String::new(), bindings, sampling: None, stand_in: None }];
    add_parts(&mut all, builder)?;
    Ok(all)
}

/// Adds the parts of the last instance.
fn add_parts<'a>(all: &mut Vec<Instance<'a>>, builder: &mut NetworkBuilder) -> Lowered<()> {
    let outer = all.len() - 1;
    let parts = &all[all.len() - 1].definition.body.parts;
    for (part, definition) in parts.iter().filter_map(|part| Some((part, part.definition.as_ref()?))) {
        let known = || all.iter().flat_map(|instance| &instance.definition.enums);
        if let Some(it) =
            definition.enums.iter().find(|tree| known().any(|other| other.name == tree.name && other != *tree))
        {
            let message = format!("`{}` knows another enum by the name `{}`", part.reference, it.name);
            return Err(all[outer].blame(Diagnostic::new(part.reference.span, message)));
        }
        let inner = instantiate(part, definition, &all[outer], builder).map_err(|error| all[outer].blame(error))?;
        all.push(inner);
        add_parts(all, builder)?;
    }
    Ok(())
}

fn instantiate<'a>(
    part: &Part,
    definition: &'a Definition,
    outer: &Instance<'_>,
    builder: &mut NetworkBuilder,
) -> Lowered<Instance<'a>> {
    let prefix = match definition.language {
        Language::Hts => format!("{}.", definition.name),
        Language::Ecml => format!("{}{}.", outer.prefix, part.name),
    };
    let stand_in = outer.stand_in.or((part.is_imported || part.sampling.is_some()).then_some(part.reference.span));
    let bindings = builder.root_bindings(&definition.enums);
    let mut inner = Instance { definition, prefix, bindings, sampling: None, stand_in };
    for (position, parameter) in definition.parameters.iter().enumerate() {
        let is_for =
            |at: usize, name: &Option<Name>| name.as_ref().map_or(at == position, |name| *name == parameter.name);
        let given = part.arguments.iter().enumerate().find(|(at, (name, _))| is_for(*at, name));
        let given = given.map(|(_, (_, value))| outer.bindings.term(value)).transpose()?;
        builder
            .bind_parameter(parameter, given, &inner.prefix, &mut inner.bindings)
            .map_err(|error| inner.blame(error))?;
    }
    if let Some(sampling) = &part.sampling {
        let errors = sampling.errors.iter().map(|(name, bound)| Ok((name.text.clone(), outer.bindings.term(bound)?)));
        let jitter = sampling.jitter.as_ref().map(|jitter| outer.bindings.constant(jitter)).transpose()?;
        inner.sampling = Some(Imperfections { jitter, errors: errors.collect::<Lowered<_>>()? });
    }
    Ok(inner)
}

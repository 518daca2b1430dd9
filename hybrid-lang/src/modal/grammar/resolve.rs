//! Finds the definition of each part, in the same macro call or in another, and copies it in.

use super::call::Call;
use crate::check::Diagnostics;
use crate::modal::syntax::{Definition, Export, Program};
use crate::parse::{Reference, Source};
use crate::syntax::{Enum, Name, Type};

/// How many instances one definition may have, at all depths.
const MAX_INSTANCES: usize = 1_000;
/// How deep definitions may nest.
const MAX_DEPTH: usize = 64;

type Imports<'a> = [(&'a Reference, &'a Export)];

impl Call {
    fn own(&self, reference: &Reference) -> Option<usize> {
        self.definitions.iter().position(|own| reference.is_plain() && own.name == reference.name)
    }

    /// What the call names but does not define. A type in lower case is most likely a mistake, on which the checks
    /// have better advice than the compiler.
    pub fn foreign(&self, source: &Source) -> Vec<Reference> {
        let types = self.definitions.iter().flat_map(|definition| {
            let variables = definition.body.variables.iter().filter_map(|variable| variable.ty.as_ref());
            definition.parameters.iter().map(|parameter| &parameter.ty).chain(variables)
        });
        let is_foreign =
            |name: &&Name| name.text.starts_with(char::is_uppercase) && self.enums.iter().all(|it| it.name != **name);
        let types = types.filter_map(|ty| if let Type::Enum(name) = ty { Some(name) } else { None }).filter(is_foreign);
        let types = types.map(|name| Reference::plain(name, source));
        let parts = self.references.iter().flatten().filter(|reference| self.own(reference).is_none()).cloned();
        let mut seen = std::collections::HashSet::new();
        types.chain(parts).filter(|reference| seen.insert(reference.path.to_string())).collect()
    }

    /// The program, and all enums that its definitions and their parts know.
    pub fn resolve(&mut self, imports: &Imports<'_>, diagnostics: &mut Diagnostics) -> (Program, Vec<Enum>) {
        let adopted = imports.iter().filter_map(|(reference, export)| match export {
            Export::Enum(it) if it.name == reference.name => Some(Enum { name: reference.name.clone(), ..it.clone() }),
            _ => None,
        });
        let mut enums: Vec<_> = self.enums.iter().cloned().chain(adopted).collect();
        diagnostics.check_distinct(
            "name",
            self.enums.iter().map(|it| &it.name).chain(self.definitions.iter().map(|it| &it.name)),
        );
        self.definitions.iter_mut().for_each(|definition| definition.enums.clone_from(&enums));
        let each = (0..self.definitions.len()).map(|position| {
            Resolver { call: self, imports, diagnostics, outer: Vec::new(), instances: 0 }.complete(position)
        });
        let program = Program { definitions: each.collect() };
        program.definitions.iter().for_each(|definition| add_enums(definition, &mut enums));
        (program, enums)
    }
}

fn add_enums(definition: &Definition, enums: &mut Vec<Enum>) {
    for it in &definition.enums {
        enums.extend(enums.iter().all(|known| known.name != it.name).then(|| it.clone()));
    }
    definition.body.parts.iter().flat_map(|part| &part.definition).for_each(|inner| add_enums(inner, enums));
}

struct Resolver<'a> {
    call: &'a Call,
    imports: &'a Imports<'a>,
    diagnostics: &'a mut Diagnostics,
    outer: Vec<usize>,
    instances: usize,
}

impl Resolver<'_> {
    fn complete(&mut self, position: usize) -> Definition {
        let mut definition = self.call.definitions[position].clone();
        self.outer.push(position);
        for (part, reference) in definition.body.parts.iter_mut().zip(&self.call.references[position]) {
            let name = &reference.name;
            let own = self.call.own(reference);
            let imported = self.imports.iter().find(|(other, _)| other.path.to_string() == reference.path.to_string());
            self.instances += 1;
            let found = match (own, imported) {
                _ if self.instances > MAX_INSTANCES || self.outer.len() > MAX_DEPTH => {
                    Err(format!("this makes more than {MAX_INSTANCES} instances, or nests more than {MAX_DEPTH} deep"))
                }
                (Some(own), _) if self.outer.contains(&own) => Err(format!("`{name}` contains itself")),
                (Some(own), _) => Ok(self.complete(own)),
                (None, Some((_, Export::Definition(it)))) if it.language == definition.language => Ok((**it).clone()),
                (None, _) => Err(format!("`{name}` is not a definition of this language")),
            };
            part.definition = found.map_err(|message| self.diagnostics.error(name.span, message)).ok();
            part.is_imported = own.is_none();
        }
        self.outer.pop();
        definition
    }
}

//! The static checks of `charon_agent!`.

mod constraint;
mod gap;
mod instance;
mod links;
mod transition;
mod variable;

use std::rc::Rc;

use super::interface::{Import, Interface, short_names};
use super::syntax::{Access, Definition, Instance, Program, Role, Signature, Source};
use crate::check::{Diagnostics, Entry, Scope, built_in};
use crate::syntax::{Enum, Name, Type};
use links::Links;

/// How deep instances may nest. Everything that recurses over them relies on it.
const MAX_DEPTH: usize = 64;
/// How many names one definition may have, counting those of its instances.
const MAX_NAMES: usize = 20_000;

/// Adds the enums that come with a name from another macro call. Equal names must mean equal enums.
pub fn adopt_enums(program: &mut Program, name: &Name, import: &Import, diagnostics: &mut Diagnostics) {
    for theirs in &import.enums {
        let here = |foreign: &Name| Name { text: foreign.text.clone(), span: name.span };
        match program.enums.iter().find(|ours| ours.name == theirs.name) {
            None => program
                .enums
                .push(Enum { name: here(&theirs.name), variants: theirs.variants.iter().map(here).collect() }),
            Some(ours) if ours == theirs => {}
            Some(_) => {
                let message = format!("`{name}` has an enum `{}` that differs from the one known here", theirs.name);
                diagnostics.error(name.span, message);
            }
        }
    }
}

/// Checks a whole macro call, given the definitions that it takes from others, and gives the interface of each of
/// its own.
pub fn check(program: &Program, imports: &[Import], diagnostics: &mut Diagnostics) -> Vec<Rc<Interface>> {
    let mut root = Scope::root(&program.enums, diagnostics);
    program.functions.iter().for_each(|function| declare_function(function, &mut root, diagnostics));
    let names = program.enums.iter().map(|it| &it.name).chain(program.definitions.iter().map(|it| &it.name));
    diagnostics.check_distinct("name", names);
    let interfaces = vec![None; program.definitions.len()];
    let mut checker =
        ProgramChecker { program, imports, root: &root, diagnostics, interfaces, in_progress: Vec::new() };
    (0..program.definitions.len()).map(|position| checker.interface(position)).collect()
}

fn declare_function(
    Signature { name, parameters, result }: &Signature,
    root: &mut Scope<'_>,
    diagnostics: &mut Diagnostics,
) {
    if parameters.iter().chain([result]).any(|ty| matches!(ty, Type::Enum(_))) {
        diagnostics.error(name.span, "an `extern fn` takes and returns only `real`, `int` and `bool`");
    }
    let is_form = ["d", "der", "at", "old", "forall", "exists", "count", "sum"].contains(&name.text.as_str());
    if is_form || built_in(&name.text).is_some() {
        diagnostics.error(name.span, format!("`{name}` is built in; choose another name"));
    }
    root.declare(name, false, Entry::Function(parameters.clone(), result.clone()), diagnostics);
}

struct ProgramChecker<'a> {
    program: &'a Program,
    imports: &'a [Import],
    root: &'a Scope<'a>,
    diagnostics: &'a mut Diagnostics,
    interfaces: Vec<Option<Rc<Interface>>>,
    in_progress: Vec<usize>,
}

impl ProgramChecker<'_> {
    fn interface(&mut self, position: usize) -> Rc<Interface> {
        if let Some(known) = &self.interfaces[position] {
            return known.clone();
        }
        let definition = &self.program.definitions[position];
        self.in_progress.push(position);
        let mut names = 0;
        let children =
            definition.body.instances.iter().map(|instance| self.interface_of(instance, &mut names)).collect();
        self.in_progress.pop();
        let scope = self.root.child();
        let enums = &self.program.enums;
        let links = Links::of(&definition.body);
        let checker = DefinitionChecker { definition, children, links, scope, enums, diagnostics: self.diagnostics };
        self.interfaces[position].insert(Rc::new(checker.check())).clone()
    }

    /// The interface of an instance's definition, unless an error has been reported. `names` counts those of the
    /// instances so far.
    fn interface_of(
        &mut self,
        Instance { definition: name, source, role, .. }: &Instance,
        names: &mut usize,
    ) -> Option<Rc<Interface>> {
        let too_deep = || format!("instances are nested more than {MAX_DEPTH} deep");
        let found = match *source {
            Source::Own(position) if self.in_progress.contains(&position) => {
                let cycle = self.in_progress.iter().skip_while(|other| **other != position);
                let cycle: String =
                    cycle.map(|&member| format!("`{}` -> ", self.program.definitions[member].name)).collect();
                Err(format!("the {role} `{name}` contains itself: {cycle}`{name}`"))
            }
            Source::Own(_) if self.in_progress.len() > MAX_DEPTH => Err(too_deep()),
            Source::Own(position) => Ok(self.interface(position)),
            Source::Imported(position) => {
                let interface = self.imports.get(position).and_then(|import| import.interface.clone());
                interface
                    .map(Rc::new)
                    .ok_or_else(|| format!("`{name}` is an enum, but this instance needs an agent or a mode"))
            }
        };
        let found = found.and_then(|interface| match interface.role {
            other if other != *role => Err(format!("`{name}` is no {role}; begin this line with `{other}`")),
            _ if interface.depth >= MAX_DEPTH => Err(too_deep()),
            _ => {
                *names += 1 + interface.values.len() + interface.modes.len();
                let too_many = || format!("with `{name}`, the instances here have more than {MAX_NAMES} names");
                if *names > MAX_NAMES { Err(too_many()) } else { Ok(interface) }
            }
        });
        found.map_err(|message| self.diagnostics.error(name.span, message)).ok()
    }
}

/// Checks one definition.
struct DefinitionChecker<'a> {
    definition: &'a Definition,
    /// The interface of each instance, unless an error has been reported.
    children: Vec<Option<Rc<Interface>>>,
    links: Links<'a>,
    scope: Scope<'a>,
    enums: &'a [Enum],
    diagnostics: &'a mut Diagnostics,
}

impl<'a> DefinitionChecker<'a> {
    fn check(mut self) -> Interface {
        let Definition { role, parameters, body, .. } = self.definition;
        let errors = self.diagnostics.errors.len();
        self.scope.declare_parameters(parameters, self.diagnostics);
        self.declare_members();
        self.check_starts();
        self.check_instances();
        self.check_constraints();
        self.check_transitions();
        let texts = |names: &[Name]| names.iter().map(|name| name.text.clone()).collect();
        let mut interface = Interface {
            role: *role,
            parameters: parameters.clone(),
            globals: body.variables.iter().filter(|it| it.access != Access::Private).cloned().collect(),
            entries: texts(&body.entries),
            exits: texts(&body.exits),
            rests_after_entry: self.rests_after_entry(),
            only_resumes: self.only_resumes(),
            depth: self.instances().map(|(_, child)| child.depth + 1).max().unwrap_or(0),
            ..Interface::default()
        };
        // These two would only repeat an earlier error in other words.
        if self.diagnostics.errors.len() == errors && self.children.iter().all(Option::is_some) {
            self.check_gaps();
            self.check_dynamics(&mut interface);
        }
        self.list_names(&mut interface);
        interface
    }

    fn instances(&self) -> impl Iterator<Item = (&'a Instance, Rc<Interface>)> + use<'a> {
        let pairs = self.definition.body.instances.iter().zip(self.children.clone());
        pairs.filter_map(|(instance, child)| Some((instance, child?)))
    }

    fn list_names(&self, interface: &mut Interface) {
        let Definition { role, parameters, body, .. } = self.definition;
        interface
            .values
            .extend(parameters.iter().map(|parameter| (parameter.name.text.clone(), parameter.ty.clone(), false)));
        let shown = body.variables.iter().filter(|variable| *role == Role::Agent || variable.access == Access::Private);
        interface.values.extend(shown.map(|variable| (variable.name.text.clone(), variable.ty.clone(), true)));
        for (Instance { name, .. }, child) in self.instances() {
            let inside = |path: &String| format!("{name}.{path}");
            interface
                .values
                .extend(child.values.iter().map(|(path, ty, is_variable)| (inside(path), ty.clone(), *is_variable)));
            interface.top_modes.extend(child.top_modes.iter().map(inside));
            let mut modes: Vec<_> = child.modes.iter().map(inside).collect();
            modes.extend((child.role == Role::Mode).then(|| name.text.clone()));
            if (*role, child.role) == (Role::Agent, Role::Mode) {
                interface.top_modes.push(name.text.clone());
                interface.modes.extend(short_names(modes.iter().map(String::as_str)).map(|(short, _)| short.into()));
            }
            interface.modes.extend(modes);
        }
    }
}

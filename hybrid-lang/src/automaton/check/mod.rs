//! The static checks of `automaton!`.

mod instance;
mod location;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::syntax::{Clauses, Declaration, Definition, Program};
use crate::check::{Diagnostics, Entry, Position, Scope, Shape, TypeChecker};
use crate::syntax::{Expr, Name, Path, Variable};
use hybrid_core::model::Kind;

/// Checks a whole macro call, and gives the shape of each definition.
pub fn check(program: &Program, diagnostics: &mut Diagnostics) -> Vec<Shape> {
    let root = Scope::root(&program.enums, diagnostics);
    let names = program.enums.iter().map(|it| &it.name).chain(program.definitions.iter().map(|it| &it.name));
    diagnostics.check_distinct("name", names);
    let interfaces = vec![None; program.definitions.len()];
    let mut checker = ProgramChecker { program, root: &root, diagnostics, interfaces, in_progress: Vec::new() };
    (0..program.definitions.len()).map(|position| checker.interface(position).shape()).collect()
}

/// What a definition shows to a system that has an instance of it.
#[derive(Default)]
struct Interface {
    /// Its own names and those of its instances, by pattern.
    entries: Vec<(String, Entry)>,
    locations: Vec<String>,
    /// The labels on which it synchronises with the outside, and whether each takes an index.
    labels: BTreeMap<String, bool>,
    /// The variables whose rate, or algebraic value, it constrains wherever it is.
    governed: BTreeSet<String>,
    /// How many systems lie between it and its deepest automaton.
    depth: usize,
}

impl Interface {
    fn shape(&self) -> Shape {
        let mut shape = Shape::default();
        self.entries.iter().for_each(|(pattern, entry)| shape.add(pattern, entry));
        self.locations.iter().for_each(|pattern| shape.add_location(pattern));
        shape
    }
}

struct ProgramChecker<'a> {
    program: &'a Program,
    root: &'a Scope<'a>,
    diagnostics: &'a mut Diagnostics,
    interfaces: Vec<Option<Rc<Interface>>>,
    in_progress: Vec<usize>,
}

/// One definition, while it is being checked.
struct Body<'a> {
    definition: &'a Definition,
    scope: Scope<'a>,
    interface: Interface,
    declared_labels: BTreeSet<&'a str>,
    /// For each label that a system does not declare, the instances that use it.
    undeclared_labels: BTreeMap<String, Vec<&'a Name>>,
}

impl<'a> ProgramChecker<'a> {
    fn interface(&mut self, position: usize) -> Rc<Interface> {
        if let Some(known) = &self.interfaces[position] {
            return known.clone();
        }
        self.in_progress.push(position);
        let interface = Rc::new(self.check_definition(&self.program.definitions[position]));
        self.in_progress.pop();
        self.interfaces[position].insert(interface).clone()
    }

    fn check_definition(&mut self, definition: &'a Definition) -> Interface {
        let scope = self.root.child();
        let interface = Interface::default();
        let declared_labels = definition.labels().map(|label| label.name.text.as_str()).collect();
        let mut body = Body { definition, scope, interface, declared_labels, undeclared_labels: BTreeMap::new() };
        body.scope.declare_parameters(&definition.parameters, self.diagnostics);
        self.diagnostics.check_distinct("label", definition.labels().map(|label| &label.name));
        let labels = definition.labels().map(|label| (label.name.text.clone(), label.indices.is_some()));
        body.interface.labels.extend(labels);
        definition.declarations.iter().for_each(|declaration| self.check_declaration(&mut body, declaration));
        check_clauses(&definition.clauses, &body.scope, self.diagnostics);
        body.interface.governed.extend(body.governed_by(&definition.clauses));
        if definition.is_system {
            body.check_system(self.diagnostics);
        } else {
            body.check_locations(self.diagnostics);
        }
        body.check_starts(self.diagnostics);
        body.into_interface()
    }

    fn check_declaration(&mut self, body: &mut Body<'a>, declaration: &'a Declaration) {
        match declaration {
            Declaration::Variable(variable) => body.scope.declare_variable(variable, self.diagnostics),
            Declaration::Shared(it) => {
                let entry = Entry::Variable(it.kind, body.scope.check_type(&it.ty, self.diagnostics));
                body.scope.declare(&it.name, it.is_family, entry, self.diagnostics);
            }
            Declaration::Label(label) => drop(body.scope.member_scope(label.indices.as_ref(), self.diagnostics)),
            Declaration::Instance(instance) => self.check_instance(body, instance),
        }
    }
}

fn check_clauses(clauses: &Clauses, scope: &Scope<'_>, diagnostics: &mut Diagnostics) {
    let mut checker = TypeChecker::new(scope, Position::State, diagnostics);
    clauses.initial.iter().chain(&clauses.invariant).for_each(|clause| checker.condition(clause));
    let mut checker = TypeChecker::new(scope, Position::Flow, diagnostics);
    clauses.flow.iter().for_each(|clause| checker.condition(clause));
}

impl<'a> Body<'a> {
    fn own_variables(&self) -> impl Iterator<Item = &'a Variable> + use<'a> {
        let declarations = self.definition.declarations.iter();
        declarations.filter_map(
            |declaration| if let Declaration::Variable(variable) = declaration { Some(variable) } else { None },
        )
    }

    /// The continuous variables whose rates the clauses mention, and the algebraic ones that they constrain.
    fn governed_by(&self, clauses: &Clauses) -> BTreeSet<String> {
        let is_algebraic = |name: &String| matches!(self.scope.get(name), Some(Entry::Variable(Kind::Algebraic, _)));
        let constrained = clauses.invariant.iter().flat_map(Expr::values).map(|path| path.pattern());
        let rates = clauses.flow.iter().flat_map(Expr::rates).map(|path| path.pattern());
        rates.chain(constrained.filter(is_algebraic)).collect()
    }

    fn check_starts(&self, diagnostics: &mut Diagnostics) {
        let names = |clauses: &Clauses| {
            clauses.initial.iter().flat_map(Expr::values).map(Path::pattern).collect::<BTreeSet<_>>()
        };
        let in_each_start =
            self.definition.locations.iter().filter(|it| it.is_initial).map(|location| names(&location.clauses));
        let mentioned = &in_each_start.reduce(|a, b| &a & &b).unwrap_or_default() | &names(&self.definition.clauses);
        self.own_variables()
            .for_each(|variable| variable.check_start(mentioned.contains(&variable.pattern()), diagnostics));
    }

    fn into_interface(mut self) -> Interface {
        let shared: BTreeSet<_> = self.definition.shared().map(|shared| shared.name.text.as_str()).collect();
        let is_shared = |pattern: &str| shared.contains(pattern.trim_end_matches("[_]"));
        let entries = self.scope.own_entries().filter(|(pattern, _)| !is_shared(pattern));
        self.interface.entries = entries.map(|(pattern, entry)| (pattern.into(), entry.clone())).collect();
        for label in self.definition.labels().filter(|label| label.is_local) {
            self.interface.labels.remove(&label.name.text);
        }
        self.interface
    }
}

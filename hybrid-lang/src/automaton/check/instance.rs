//! Checks of a system's instances.

use super::{Body, Interface, ProgramChecker};
use crate::automaton::syntax::{Declaration, Definition, Instance, Shared};
use crate::check::{Diagnostics, Entry, Position, Scope, TypeChecker, did_you_mean, unknown};
use crate::syntax::{ExprKind, Indices, Name, Path, Segment, Type};
use hybrid_core::model::Kind;

const MAX_DEPTH: usize = 32;
const MAX_NAMES: usize = 20_000;

impl<'a> ProgramChecker<'a> {
    pub(super) fn check_instance(&mut self, body: &mut Body<'a>, instance: &'a Instance) {
        let Instance { name, indices, .. } = instance;
        body.scope.declare(name, indices.is_some(), Entry::Other("an instance"), self.diagnostics);
        let Some(position) = self.find_definition(&instance.definition) else { return };
        let definition = &self.program.definitions[position];
        let interface = self.interface(position);
        let names = interface.entries.len() + body.scope.own_entries().len();
        if interface.depth >= MAX_DEPTH
            || names + interface.locations.len() + body.interface.locations.len() > MAX_NAMES
        {
            let message = format!("a system can nest {MAX_DEPTH} deep and hold {MAX_NAMES} names, and this is more");
            return self.diagnostics.error(name.span, message);
        }

        let scope = body.scope.member_scope(indices.as_ref(), self.diagnostics);
        let mut arguments = Arguments { instance, definition, scope: &scope, diagnostics: self.diagnostics };
        arguments.check_names(&interface);
        arguments.check_parameters();
        for shared in definition.shared() {
            let own_pattern = shared.name.text.clone() + if shared.is_family { "[_]" } else { "" };
            let target = arguments.check_shared(shared);
            body.interface.governed.extend(target.filter(|_| interface.governed.contains(&own_pattern)));
        }
        let labels = interface.labels.iter().filter_map(|(label, is_family)| arguments.check_label(label, *is_family));
        for (label, is_family) in labels.collect::<Vec<_>>() {
            body.use_label(label, is_family, name, self.diagnostics);
        }
        body.adopt(&Indices::pattern(name, indices.as_ref()), &interface);
    }

    fn find_definition(&mut self, name: &Name) -> Option<usize> {
        let known = self.program.definitions.iter().map(|definition| definition.name.text.as_str());
        let message = match self.program.position(name) {
            None => unknown("automaton or system", &name.text, known),
            Some(position) if self.in_progress.contains(&position) => format!("`{name}` would contain itself"),
            Some(_) if self.in_progress.len() > MAX_DEPTH => format!("systems can nest at most {MAX_DEPTH} deep"),
            found => return found,
        };
        self.diagnostics.error(name.span, message);
        None
    }
}

impl<'a> Body<'a> {
    /// Makes an instance's names visible under its own.
    fn adopt(&mut self, instance: &str, interface: &Interface) {
        for (pattern, entry) in &interface.entries {
            self.scope.insert(format!("{instance}.{pattern}"), entry.clone());
        }
        self.interface.locations.extend(interface.locations.iter().map(|location| format!("{instance}.{location}")));
        self.interface.depth = self.interface.depth.max(interface.depth + 1);
    }

    fn use_label(&mut self, label: String, is_family: bool, instance: &'a Name, diagnostics: &mut Diagnostics) {
        if *self.interface.labels.entry(label.clone()).or_insert(is_family) != is_family {
            diagnostics.error(instance.span, format!("the label `{label}` is used both with and without an index"));
        }
        if !self.declared_labels.contains(label.as_str()) {
            self.undeclared_labels.entry(label).or_default().push(instance);
        }
    }

    pub(super) fn check_system(&self, diagnostics: &mut Diagnostics) {
        let Definition { name, declarations, .. } = self.definition;
        if !declarations.iter().any(|declaration| matches!(declaration, Declaration::Instance(_))) {
            diagnostics.error(name.span, format!("the system `{name}` has no instance"));
        }
        // A misspelt label would silently let its edge fire alone.
        for (label, users) in self.undeclared_labels.iter().filter(|(_, users)| users.iter().all(|it| *it == users[0]))
        {
            let hint = did_you_mean(label, self.interface.labels.keys().map(String::as_str));
            let hint =
                if hint.is_empty() { format!("; if that is meant, declare it with `label {label};`") } else { hint };
            diagnostics.error(users[0].span, format!("only `{}` uses the label `{label}`{hint}", users[0]));
        }
        for variable in self.own_variables().filter(|variable| !self.interface.governed.contains(&variable.pattern())) {
            let what = match variable.kind {
                Kind::Continuous => "a rate",
                Kind::Algebraic => "a value",
                _ => continue,
            };
            let message =
                format!("`{}` needs {what} from the system, or from every location of one instance", variable.name);
            diagnostics.error(variable.name.span, message);
        }
    }
}

/// The arguments of one instance.
struct Arguments<'a> {
    instance: &'a Instance,
    definition: &'a Definition,
    scope: &'a Scope<'a>,
    diagnostics: &'a mut Diagnostics,
}

impl Arguments<'_> {
    fn check_names(&mut self, interface: &Interface) {
        self.diagnostics.check_distinct("argument", self.instance.named.iter().map(|(name, _)| name));
        let parameters = self.definition.parameters.iter().map(|parameter| &parameter.name);
        let names = parameters.chain(self.definition.shared().map(|shared| &shared.name)).map(|name| &name.text);
        let known: Vec<&str> = names.chain(interface.labels.keys()).map(String::as_str).collect();
        for (name, _) in self.instance.named.iter().filter(|(name, _)| !known.contains(&name.text.as_str())) {
            let message = unknown("parameter, shared variable or label", &name.text, known.iter().copied());
            self.diagnostics.error(name.span, message);
        }
    }

    fn check_parameters(&mut self) {
        let Definition { name: callee, parameters, .. } = self.definition;
        if let Some(extra) = self.instance.positional.get(parameters.len()) {
            self.diagnostics.error(extra.span, format!("`{callee}` has no parameter for this argument"));
        }
        for (position, parameter) in parameters.iter().enumerate() {
            let name = &parameter.name;
            match (self.instance.positional.get(position), self.instance.argument(name)) {
                (Some(_), Some(second)) => self.diagnostics.error(second.span, format!("`{name}` is given twice")),
                (Some(value), None) | (None, Some(value)) => {
                    TypeChecker::new(self.scope, Position::Fixed, self.diagnostics).expect(value, &parameter.ty);
                }
                (None, None) if parameter.default.is_some() => {}
                (None, None) => {
                    self.diagnostics
                        .error(self.instance.definition.span, format!("`{callee}` needs a value for `{name}`"));
                }
            }
        }
    }

    /// Gives the pattern of the system's variable that the shared one stands for.
    fn check_shared(&mut self, Shared { name, kind, ty, is_family }: &Shared) -> Option<String> {
        let callee = &self.instance.definition;
        let same_name = Name { span: self.instance.definition.span, ..name.clone() };
        let path = self.path_argument(&name.text)?.cloned().unwrap_or_else(|| same_name.into());
        TypeChecker::new(self.scope, Position::Fixed, self.diagnostics).indices(&path);
        let pattern = path.pattern() + if *is_family { "[_]" } else { "" };
        let message = match self.scope.get(&pattern) {
            Some(Entry::Variable(found, other)) if found == kind && (other == ty || *other == Type::Unknown) => {
                return Some(pattern);
            }
            Some(_) => {
                format!("`{callee}` shares `{} {name}: {ty}`, but `{pattern}` is declared otherwise", kind.keyword())
            }
            None => {
                let hint = did_you_mean(&pattern, self.scope.patterns(|entry| matches!(entry, Entry::Variable(..))));
                format!("`{callee}` shares `{name}`, but no `{pattern}` is declared before this instance{hint}")
            }
        };
        self.diagnostics.error(path.span(), message);
        None
    }

    /// Gives the system's name for one of the instance's labels, and whether that takes an index.
    fn check_label(&mut self, label: &str, is_family: bool) -> Option<(String, bool)> {
        let Some(path) = self.path_argument(label)? else { return Some((label.into(), is_family)) };
        TypeChecker::new(self.scope, Position::Fixed, self.diagnostics).indices(path);
        match path.segments.as_slice() {
            [Segment { name, index }] if !(is_family && index.is_some()) => {
                Some((name.text.clone(), is_family || index.is_some()))
            }
            _ => {
                let what = if is_family { "a family of labels" } else { "a label" };
                self.diagnostics.error(path.span(), format!("expected the name of {what}"));
                None
            }
        }
    }
}

impl<'a> Arguments<'a> {
    /// The path that is given for a name, if any. Anything else is an error, and gives `None`.
    fn path_argument(&mut self, name: &str) -> Option<Option<&'a Path>> {
        let Some((_, value)) = self.instance.named.iter().find(|(other, _)| other.text == name) else {
            return Some(None);
        };
        if let ExprKind::Path(path) = &value.kind {
            return Some(Some(path));
        }
        self.diagnostics.error(value.span, format!("`{name}` is no parameter, so it takes a name and not a value"));
        None
    }
}

//! Differential, algebraic and invariant constraints.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::DefinitionChecker;
use super::instance::outer_name;
use crate::charon::Interface;
use crate::charon::syntax::{Access, Role, subject};
use crate::check::{Position, TypeChecker};
use crate::syntax::{Expr, Name, Path};

/// What the instances do about one variable of the definition around them.
#[derive(Default)]
struct Care {
    is_rated: bool,
    is_defined: bool,
    /// By the position of each instance that writes it, the path of a mode in that instance which leaves it open.
    writers: BTreeMap<usize, Option<String>>,
}

/// The first occurrence of each name.
fn first_of_each<'a>(names: impl Iterator<Item = &'a Name>) -> HashMap<&'a str, &'a Name> {
    let mut first = HashMap::new();
    names.for_each(|name| _ = first.entry(name.text.as_str()).or_insert(name));
    first
}

impl<'a> DefinitionChecker<'a> {
    pub(super) fn check_constraints(&mut self) {
        let body = &self.definition.body;
        let mut checker = TypeChecker::new(&self.scope, Position::State, self.diagnostics);
        body.invariant.iter().chain(&body.algebraic).for_each(|constraint| checker.condition(constraint));
        let mut checker = TypeChecker::new(&self.scope, Position::Flow, self.diagnostics);
        body.differential.iter().for_each(|constraint| checker.condition(constraint));
        for constraint in
            body.differential.iter().flat_map(Expr::conjuncts).filter(|conjunct| conjunct.rates().is_empty())
        {
            self.diagnostics.error(constraint.span, "this has no rate `d(x)`, so it belongs in `inv` or `alge`");
        }
        self.rated().for_each(|name| self.check_written(name, "give a rate to"));
        for constraint in body.algebraic.iter().flat_map(Expr::conjuncts) {
            let Some(name) = subject(constraint) else {
                let message = "an algebraic constraint is `y == e`, `y in a..=b` or `a <= y <= b`, for a variable `y`";
                self.diagnostics.error(constraint.span, message);
                continue;
            };
            self.check_written(name, "constrain");
            if self.scope.get(&name.text).is_some()
                && !body.variable(&name.text).is_some_and(|variable| variable.is_analog)
            {
                self.diagnostics
                    .error(name.span, format!("`alge` constrains an analog variable, and `{name}` is none"));
            }
        }
    }

    fn rated(&self) -> impl Iterator<Item = &'a Name> + use<'a> {
        self.definition.body.differential.iter().flat_map(Expr::rates).filter_map(Path::as_name)
    }

    fn defined(&self) -> impl Iterator<Item = &'a Name> + use<'a> {
        self.definition.body.algebraic.iter().flat_map(Expr::conjuncts).filter_map(subject)
    }

    /// Checks that one kind of constraint governs each analog variable wherever time can pass. What a mode leaves
    /// open for a global variable goes into its interface, since a mode around it may supply it.
    pub(super) fn check_dynamics(&mut self, interface: &mut Interface) {
        let definition = self.definition;
        let mut cares = self.cares();
        let rated = first_of_each(self.rated());
        let defined = first_of_each(self.defined());
        let resting = self.instances().enumerate().filter(|(position, (_, child))| self.can_rest_in(*position, child));
        let resting: BTreeMap<_, _> = resting.map(|(position, (instance, _))| (position, &instance.name)).collect();
        for variable in
            definition.body.variables.iter().filter(|variable| variable.is_analog && variable.access != Access::Read)
        {
            let name = &variable.name;
            let care = cares.remove(&variable.name.text).unwrap_or_default();
            let rate = rated.get(&*name.text);
            let value = defined.get(&*name.text);
            let is_rated = rate.is_some() || care.is_rated;
            let is_defined = value.is_some() || care.is_defined;
            if let Some(span) = value.or(rate).filter(|_| is_rated && is_defined).map(|path| path.span) {
                self.diagnostics.error(span, format!("`{name}` would be under both a `diff` and an `alge` at once"));
            }
            interface.differential.extend(is_rated.then(|| name.text.clone()));
            interface.algebraic.extend(is_defined.then(|| name.text.clone()));
            let Some(path) = rate.or(value).is_none().then(|| self.loose_in(&care, &resting)).flatten() else {
                continue;
            };
            if (definition.role, variable.access) == (Role::Mode, Access::Write) {
                interface.loose.push((name.text.clone(), path));
                continue;
            }
            let advice = format!("give it a `diff` or an `alge`; `d({name}) == any` leaves it free");
            let message = match path.strip_prefix('.') {
                Some(path) => format!("`{name}` has no rate in the mode `{path}`; {advice}"),
                None if definition.role == Role::Agent => format!("nothing in `{}` writes `{name}`", definition.name),
                None => format!("`{name}` has no rate in `{}`; {advice}", definition.name),
            };
            self.diagnostics.error(name.span, message);
        }
    }

    /// By the names that the variables have here.
    fn cares(&self) -> HashMap<String, Care> {
        let mut cares = HashMap::<_, Care>::new();
        for (position, (instance, child)) in self.instances().enumerate() {
            let [rated, defined] = [&child.differential, &child.algebraic].map(HashSet::<_>::from_iter);
            let loose: HashMap<_, _> = child.loose.iter().map(|(name, path)| (name, path)).collect();
            for global in &child.globals {
                let care = cares.entry(outer_name(instance, global).text).or_default();
                let inner = &global.name.text;
                care.is_rated |= rated.contains(inner);
                care.is_defined |= defined.contains(inner);
                if global.access == Access::Write {
                    care.writers.insert(position, loose.get(inner).map(|path| path.to_string()));
                }
            }
        }
        cares
    }

    /// The path, each name after a dot, of a mode in which control can stay while no instance governs the variable.
    /// `resting` has the instances in which it can stay.
    fn loose_in(&self, care: &Care, resting: &BTreeMap<usize, &Name>) -> Option<String> {
        let path = |position: &usize| {
            let inner = care.writers.get(position).map_or(Some(""), Option::as_deref)?;
            Some(format!(".{}{inner}", resting.get(position)?))
        };
        match self.definition.role {
            Role::Agent => care.writers.keys().find_map(path).or_else(|| care.writers.is_empty().then(String::new)),
            Role::Mode => resting.keys().find_map(path).or_else(|| self.can_rest_outside_submodes().then(String::new)),
        }
    }
}

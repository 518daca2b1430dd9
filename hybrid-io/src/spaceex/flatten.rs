//! Writes out a network of networks as one network of automata.

use hybrid_core::expr::{Symbol, Term};
use hybrid_core::model::{Kind, Network, Sort, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton;
use super::kinds::Role;
use super::library::{Library, Param};
use super::scope::Scope;
use super::xml::Element;
use crate::infix::Number;
use crate::source::{Budget, Cost, Diagnostic, Result, limits};

pub struct Flat<'a> {
    /// Without its starts, and with every variable continuous.
    pub network: Network,
    /// For each variable after `time`.
    pub roles: Vec<Role<'a>>,
    /// The mapped parameters of instances, by their full names.
    pub aliases: Vec<(String, Number)>,
    pub warnings: Vec<Diagnostic>,
}

pub fn flatten<'a>(library: &Library<'a>, system: Element<'a>, budget: &Budget) -> Result<Flat<'a>> {
    let network = Network::new(system.required("id")?, system.origin());
    let flat = Flat { network, roles: Vec::new(), aliases: Vec::new(), warnings: Vec::new() };
    let mut flattener = Flattener { library, flat, budget, enclosing: Vec::new() };
    flattener.instantiate(system, "", None)?;
    Ok(flattener.flat)
}

struct Flattener<'a, 'l> {
    library: &'l Library<'a>,
    flat: Flat<'a>,
    budget: &'l Budget,
    enclosing: Vec<&'a str>,
}

/// A `<bind>`, with the scope in which its maps are read.
type Binding<'a, 's, 'l> = Option<(Element<'a>, &'s Scope<'a, 'l>)>;

impl<'a, 'l> Flattener<'a, 'l> {
    /// `prefix` is the instance's full name and a dot, and is empty for the system.
    fn instantiate(&mut self, template: Element<'a>, prefix: &str, binding: Binding<'a, '_, 'l>) -> Result<()> {
        let (id, place) = (template.required("id")?, binding.map_or(template, |(bind, _)| bind));
        if self.enclosing.contains(&id) {
            return Err(place.error(format!("the component `{id}` contains itself")));
        }
        if self.enclosing.len() == limits::NESTING {
            return Err(place.error(format!("networks nest more than {} deep", limits::NESTING)));
        }
        let params = template.children("param").map(Param::read).collect::<Result<Vec<_>>>()?;
        // Each instance is a pass over its template, and copies the names there.
        let (length, declarations) = (template.span().text().len(), Cost::declaration(prefix).times(1 + params.len()));
        self.budget.spend(declarations + Cost::bytes(length), |cause| place.error(cause))?;
        let scope = self.scope(&params, prefix, binding)?;
        let is_network = template.children("bind").next().is_some();
        self.note_roles(&params, &scope, is_network);
        if !is_network {
            let name = prefix.strip_suffix('.').unwrap_or(id);
            self.flat.network.add_component(automaton::read(template, name, &scope)?);
            return Ok(());
        }

        template.allow(&["id"], &["param", "bind"])?;
        self.enclosing.push(id);
        let mut names = FxHashSet::default();
        for bind in template.children("bind") {
            bind.allow(&["component", "as"], &["map"])?;
            let name = bind.required("as")?;
            if !names.insert(name) {
                return Err(bind.error(format!("two instances are called `{name}`")));
            }
            let inner = self.library.template(bind.required("component")?, bind.span())?;
            self.instantiate(inner, &format!("{prefix}{name}."), Some((bind, &scope)))?;
        }
        self.enclosing.pop();
        Ok(())
    }

    fn scope(&mut self, params: &[Param<'a>], prefix: &str, binding: Binding<'a, '_, 'l>) -> Result<Scope<'a, 'l>> {
        let mut maps = FxHashMap::default();
        for map in binding.iter().flat_map(|(bind, _)| bind.children("map")) {
            let key = map.required("key")?;
            if maps.insert(key, map).is_some() {
                return Err(map.error(format!("`{key}` is mapped twice")));
            }
        }
        let mut scope = Scope { numbers: FxHashMap::default(), labels: FxHashMap::default(), budget: self.budget };
        for param in params {
            let name = param.name;
            if scope.numbers.contains_key(name) || scope.labels.contains_key(name) {
                return Err(param.element.error(format!("`{name}` is declared twice")));
            }
            match (maps.remove(name), binding) {
                (Some(map), _) if param.is_local => {
                    return Err(map.error(format!("`{name}` is local to its component")));
                }
                (Some(map), Some((_, outer))) if param.is_label => {
                    scope.labels.insert(name, outer.label(map.text()?.trim(), map)?);
                }
                (Some(map), Some((_, outer))) => {
                    let number = outer.quantity(map)?;
                    self.flat.aliases.push((format!("{prefix}{name}"), number.clone()));
                    scope.numbers.insert(name, number);
                }
                (_, Some((bind, _))) if !param.is_local => {
                    let error = bind.error(format!("the parameter `{name}` is not mapped"));
                    return Err(error.with_help(format!("add `<map key=\"{name}\">`, or declare it `local=\"true\"`")));
                }
                _ => self.declare(param, prefix, &mut scope),
            }
        }
        match maps.into_iter().min_by_key(|(_, map)| map.span().start) {
            Some((key, map)) => Err(map.error(format!("the component has no parameter `{key}`"))),
            None => Ok(scope),
        }
    }

    fn declare(&mut self, param: &Param<'a>, prefix: &str, scope: &mut Scope<'a, 'l>) {
        let name = format!("{prefix}{}", param.name);
        if param.is_label {
            scope.labels.insert(param.name, self.flat.network.add_label(name));
            return;
        }
        let variable = Variable { name, kind: Kind::Continuous, sort: Sort::Real, origin: param.element.origin() };
        scope.numbers.insert(param.name, Symbol::Value(self.flat.network.add_variable(variable)).into());
        self.flat.roles.push(Role { declaration: param.element, is_constant: false, is_controlled: false });
    }

    /// Only automata control variables: a network's `controlled` just repeats what they say.
    fn note_roles(&mut self, params: &[Param<'a>], scope: &Scope<'a, 'l>, is_network: bool) {
        for param in params {
            if let Some(Term::Symbol(symbol)) = scope.numbers.get(param.name).map(|number| &number.term) {
                let role = &mut self.flat.roles[symbol.variable().index() - 1];
                role.is_constant |= param.is_constant;
                role.is_controlled |= param.is_controlled && !is_network;
            }
        }
    }
}

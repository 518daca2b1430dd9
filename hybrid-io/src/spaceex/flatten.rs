//! Writes out a network of networks as one network of automata.

use hybrid_core::expr::{Symbol, Term};
use hybrid_core::model::{ComponentId, Kind, Network, Sort, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton;
use super::kinds::Role;
use super::library::{Library, Param};
use super::scope::Scope;
use super::xml::Element;
use crate::infix::Number;
use crate::source::{Budget, Cost, Result, limits};

pub struct Flat<'a> {
    /// The network has no starts yet, and every variable is continuous.
    pub network: Network,
    /// For each variable after `time`.
    pub roles: Vec<Role<'a>>,
    /// The mapped parameters of instances, by their full names.
    pub aliases: Vec<(String, Number)>,
}

pub fn flatten<'a>(library: &Library<'a>, system: Element<'a>, budget: &Budget) -> Result<Flat<'a>> {
    let network = Network::new(system.required("id")?, system.origin());
    let flat = Flat { network, roles: Vec::new(), aliases: Vec::new() };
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
type Binding<'a, 's, 'l> = Option<(Element<'a>, &'s mut Scope<'a, 'l>)>;

impl<'a, 'l> Flattener<'a, 'l> {
    /// `prefix` is the instance's full name and a dot, and is empty for the system.
    fn instantiate(&mut self, template: Element<'a>, prefix: &str, binding: Binding<'a, '_, 'l>) -> Result<()> {
        let id = template.required("id")?;
        let place = binding.as_ref().map_or(template, |(bind, _)| *bind);
        if self.enclosing.contains(&id) {
            return Err(place.error(format!("the component `{id}` contains itself")));
        }
        if self.enclosing.len() == limits::NESTING {
            return Err(place.error(format!("networks nest more than {} deep", limits::NESTING)));
        }
        let params = Param::read_all(template)?;
        // Each instance is a pass over its template, and copies the names there.
        let length = template.span().text().len();
        let declarations = Cost::declaration(prefix).times(1 + params.len());
        self.budget.spend(declarations + Cost::bytes(length), |cause| place.error(cause))?;
        let mut scope = self.scope(&params, prefix, binding)?;
        let is_network = template.children("bind").next().is_some();
        self.note_roles(&params, &scope, is_network);
        if !is_network {
            let name = prefix.strip_suffix('.').unwrap_or(id);
            let component = automaton::read(template, name, &mut scope, &mut self.flat.network)?;
            self.flat.network.add_component(component);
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
            self.instantiate(inner, &format!("{prefix}{name}."), Some((bind, &mut scope)))?;
        }
        self.enclosing.pop();
        Ok(())
    }

    fn scope(&mut self, params: &[Param<'a>], prefix: &str, mut binding: Binding<'a, '_, 'l>) -> Result<Scope<'a, 'l>> {
        let mut maps = FxHashMap::default();
        for map in binding.iter().flat_map(|(bind, _)| bind.children("map")) {
            let key = map.required("key")?;
            match maps.insert(key, map) {
                None => {}
                Some(earlier) if earlier.text()?.trim() == map.text()?.trim() => {
                    map.warn(&format!("`{key}` is mapped twice alike, and counts once"));
                }
                Some(_) => return Err(map.error(format!("`{key}` is mapped twice, in different ways"))),
            }
        }
        let mut scope = Scope {
            prefix: prefix.into(),
            numbers: FxHashMap::default(),
            labels: FxHashMap::default(),
            surplus: FxHashSet::default(),
            budget: self.budget,
        };
        for param in params {
            let name = param.name;
            match (maps.remove(name), &mut binding) {
                (Some(map), _) if param.is_local => {
                    return Err(map.error(format!("`{name}` is local to its component")));
                }
                (Some(map), Some((_, outer))) if param.is_label => {
                    scope.labels.insert(name.into(), outer.label(map, &mut self.flat.network)?);
                }
                (Some(map), Some((_, outer))) => {
                    let number = outer.quantity(map)?;
                    self.flat.aliases.push((format!("{prefix}{name}"), number.clone()));
                    scope.numbers.insert(name, number);
                }
                (_, Some((bind, _))) if !param.is_local && param.is_label => {
                    bind.warn(&format!("the label `{name}` is not mapped, so it is local to this instance"));
                    self.declare(param, &mut scope);
                }
                (_, Some((bind, _))) if !param.is_local => {
                    let error = bind.error(format!("the parameter `{name}` is not mapped"));
                    return Err(error.with_help(format!("add `<map key=\"{name}\">`, or declare it `local=\"true\"`")));
                }
                _ => self.declare(param, &mut scope),
            }
        }
        for map in binding.iter().flat_map(|(bind, _)| bind.children("map")) {
            let key = map.required("key")?;
            if maps.contains_key(key) {
                map.warn(&format!("the component has no parameter `{key}`, so this map has no effect"));
                scope.surplus.insert(key);
            }
        }
        Ok(scope)
    }

    fn declare(&mut self, param: &Param<'a>, scope: &mut Scope<'a, 'l>) {
        if param.is_label {
            scope.add_label(param.name, &mut self.flat.network);
            return;
        }
        let name = format!("{}{}", scope.prefix, param.name);
        let variable = Variable { name, kind: Kind::Continuous, sort: Sort::Real, origin: param.element.origin() };
        scope.numbers.insert(param.name, Symbol::Value(self.flat.network.add_variable(variable)).into());
        self.flat.roles.push(Role {
            declaration: param.element,
            is_constant: param.is_constant,
            inner_constant: None,
            controllers: Vec::new(),
        });
    }

    /// Only automata control variables: a network's `controlled` just repeats what they say.
    fn note_roles(&mut self, params: &[Param<'a>], scope: &Scope<'a, 'l>, is_network: bool) {
        let automaton = ComponentId::new(self.flat.network.components.len());
        for param in params {
            if let Some(Term::Symbol(symbol)) = scope.numbers.get(param.name).map(|number| &number.term) {
                let role = &mut self.flat.roles[symbol.variable().index() - 1];
                if param.is_constant && !role.is_constant {
                    role.inner_constant.get_or_insert(param.element);
                }
                if param.is_controlled && !is_network {
                    role.controllers.push(automaton);
                }
            }
        }
    }
}

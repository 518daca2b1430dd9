//! The rule that a step cannot be blocked at a named control point.

use super::DefinitionChecker;
use crate::charon::syntax::{DEFAULT, Instance};
use crate::lower::NetworkBuilder;
use crate::syntax::{Expr, Span};
use hybrid_core::Rational;
use hybrid_core::algebra::witness;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Kind, Sort};

impl DefinitionChecker<'_> {
    pub(super) fn check_gaps(&mut self) {
        let body = &self.definition.body;
        let from_default = body
            .transitions
            .iter()
            .filter(|transition| !body.instances.is_empty() && transition.source.first.text == DEFAULT);
        let guards: Option<Vec<_>> = from_default.clone().map(|transition| transition.guard.as_ref()).collect();
        if let Some((last, values)) =
            from_default.clone().next_back().and_then(|last| Some((last, self.outside_all(&guards?)?)))
        {
            let message = format!("the mode cannot start{values}, since no guard from `default` holds");
            self.diagnostics.warning(last.source.first.span, message);
        }
        for entry in &body.entries {
            // An atomic mode needs no transition behind an entry point: control just stays there.
            if !body.instances.is_empty() || !self.links.leaving(None, &entry.text).is_empty() {
                self.check_gap(None, &entry.text, &entry.text, entry.span);
            }
        }
        for (position, (Instance { name, .. }, child)) in self.instances().enumerate() {
            for exit in child.exits.iter().filter(|_| self.definition.role == child.role) {
                self.check_gap(Some(position), exit, &format!("{name}.{exit}"), name.span);
            }
        }
    }

    fn check_gap(&mut self, submode: Option<usize>, point: &str, shown: &str, declared: Span) {
        let leaving = self.links.leaving(submode, point);
        let Some(last) = leaving.last() else {
            return self
                .diagnostics
                .error(declared, format!("a step would be stuck at `{shown}`: no transition leaves it"));
        };
        let guards: Option<Vec<_>> = leaving.iter().map(|transition| transition.guard.as_ref()).collect();
        if let Some(values) = guards.and_then(|guards| self.outside_all(&guards)) {
            let message = format!("the guards at `{shown}` leave a gap: none holds{values}");
            self.diagnostics.error(last.source.first.span, message);
        }
    }

    /// The end of a message that shows values at which no guard holds. Parameters count as variables.
    fn outside_all(&self, guards: &[&Expr]) -> Option<String> {
        let definition = self.definition;
        let mut builder = NetworkBuilder::new(&definition.name, "");
        let mut bindings = builder.root_bindings(self.enums);
        let variables = definition.body.variables.iter().map(|it| (&it.name, &it.ty));
        for (name, ty) in variables.chain(definition.parameters.iter().map(|it| (&it.name, &it.ty))) {
            let variable = builder.add_variable(name.text.clone(), Kind::Discrete, ty, name.span);
            bindings.bind_value(&name.text, Term::value(variable));
        }
        let network = &builder.network;
        let mut parts: Vec<_> =
            guards.iter().map(|guard| Some(!bindings.formula(guard).ok()?)).collect::<Option<_>>()?;
        Formula::all(parts.clone()).for_each_symbol(&mut |symbol| {
            let variable = &network[symbol.variable()];
            let value = Term::Symbol(symbol);
            if variable.kind == Kind::Clock || variable.sort.size().is_some() {
                parts.push(value.clone().compare(Relation::AtLeast, Rational::ZERO.into()));
            }
            parts.extend(variable.sort.size().map(|size| value.compare(Relation::Less, Rational::from(size).into())));
        });
        let is_whole = |symbol: Symbol| network[symbol.variable()].sort != Sort::Real;
        let values = witness(&Formula::all(parts), &is_whole)?.into_iter().map(|(symbol, value)| {
            let variable = &network[symbol.variable()];
            format!("{} = {}", variable.name, variable.sort.show(&value))
        });
        let values = values.collect::<Vec<_>>().join(", ");
        Some(if values.is_empty() { values } else { format!(" for {values}") })
    }
}

//! Checks of declarations and assignments.

use std::collections::HashMap;

use super::{Diagnostics, Entry, Position, Scope, TypeChecker, unknown};
use crate::syntax::{Indices, Parameter, Path, Type, Values, Variable};
use hybrid_core::model::Kind;

impl Scope<'_> {
    /// The type, or [`Type::Unknown`] with an error if it names no enum.
    pub fn check_type(&self, ty: &Type, diagnostics: &mut Diagnostics) -> Type {
        let Type::Enum(name) = ty else { return ty.clone() };
        if self.has_enum(&name.text) {
            return ty.clone();
        }
        let mut known = self.patterns(|entry| *entry == Entry::Enum);
        known.extend(["real", "int", "bool"]);
        let message = match name.text.as_str() {
            "f32" | "f64" => format!("unknown type `{name}`; did you mean `real`?"),
            "i32" | "i64" | "u8" | "u32" | "u64" | "usize" => format!("unknown type `{name}`; did you mean `int`?"),
            _ => unknown("type", &name.text, known),
        };
        diagnostics.error(name.span, message);
        Type::Unknown
    }

    /// Checks the parameters and their defaults, and declares them.
    pub fn declare_parameters(&mut self, parameters: &[Parameter], diagnostics: &mut Diagnostics) {
        for Parameter { name, ty, default } in parameters {
            let ty = self.check_type(ty, diagnostics);
            if let Some(default) = default {
                TypeChecker::new(self, Position::Fixed, diagnostics).expect(default, &ty);
            }
            if matches!(name.text.as_str(), "new" | "default") {
                diagnostics
                    .error(name.span, format!("a parameter's setter would hide `{name}()`; choose another name"));
            }
            self.declare(name, false, Entry::Constant(ty), diagnostics);
        }
    }

    /// Checks a variable and declares it. Its values may use what was declared before it.
    pub fn declare_variable(&mut self, variable: &Variable, diagnostics: &mut Diagnostics) {
        let Variable { name, kind, ty, indices, values } = variable;
        let ty = self.check_type(ty, diagnostics);
        if !matches!(kind, Kind::Discrete | Kind::Parameter) && !matches!(ty, Type::Real | Type::Unknown) {
            let message =
                format!("`{name}` changes as time passes, so it is `real`; only a discrete variable is `{ty}`");
            diagnostics.error(name.span, message);
        }
        let member = self.member_scope(indices.as_ref(), diagnostics);
        if let Some(values) = values {
            let position = if *kind == Kind::Parameter { Position::Fixed } else { Position::State };
            TypeChecker::new(&member, position, diagnostics).values(values, &ty);
        }
        self.declare(name, indices.is_some(), Entry::Variable(*kind, ty), diagnostics);
    }

    /// Checks the indices of a family, and gives the scope of the rest of its declaration.
    pub fn member_scope(&self, indices: Option<&Indices>, diagnostics: &mut Diagnostics) -> Scope<'_> {
        let mut scope = self.child();
        if let Some(Indices { index, range }) = indices {
            TypeChecker::new(self, Position::Fixed, diagnostics).index_range(range);
            index.iter().for_each(|index| scope.declare(index, false, Entry::Constant(Type::Int), diagnostics));
        }
        scope
    }
}

impl Variable {
    /// Reports a forgotten start, which would silently mean any value.
    pub fn check_start(&self, is_constrained_elsewhere: bool, diagnostics: &mut Diagnostics) {
        if matches!(self.kind, Kind::Continuous | Kind::Discrete) && self.values.is_none() && !is_constrained_elsewhere
        {
            let message = format!("`{}` has no start value; add `= value`, `in a..=b` or `= any`", self.name);
            diagnostics.error(self.name.span, message);
        }
    }
}

impl TypeChecker<'_> {
    /// Checks that a variable of this type can take the values.
    pub fn values(&mut self, values: &Values, ty: &Type) {
        match values {
            Values::Exactly(value) => drop(self.expect(value, ty)),
            Values::Within(range) if !ty.fits(&Type::Real) => {
                self.diagnostics.error(range.span, format!("values of `{ty}` have no order, so they have no range"));
            }
            Values::Within(range) => range.ends().for_each(|end| drop(self.expect(end, &Type::Real))),
            Values::Any => {}
        }
    }

    /// Checks that a jump may change what the path names, and gives its type.
    pub fn assignable(&mut self, path: &Path) -> Type {
        let why = match self.resolve(path) {
            None => return Type::Unknown,
            Some(_) if path.pattern() == "time" => "the built-in clock",
            Some(Entry::Variable(Kind::Continuous | Kind::Clock | Kind::Discrete, ty)) => return ty.clone(),
            Some(Entry::Variable(Kind::Input, _)) => "an input",
            Some(Entry::Variable(Kind::Algebraic, _)) => "algebraic, and takes its value from the equations",
            Some(Entry::Variable(Kind::Parameter, _) | Entry::Constant(_)) => "a parameter",
            Some(_) => "not a variable",
        };
        self.diagnostics.error(path.span(), format!("cannot assign to `{}`: it is {why}", path.pattern()));
        Type::Unknown
    }

    /// Checks that the simultaneous assignments of one jump have different targets.
    pub fn distinct_targets(&mut self, targets: &[&Path]) {
        let mut earlier = HashMap::<_, Vec<_>>::new();
        for target in targets {
            let alike = earlier.entry(target.pattern()).or_default();
            if !alike.contains(target) {
                alike.push(*target);
            } else {
                self.diagnostics.error(target.span(), format!("`{}` is assigned twice in one jump", target.pattern()));
            }
        }
    }
}

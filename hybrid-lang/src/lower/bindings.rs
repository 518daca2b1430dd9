//! What names stand for in one instance of a text.

use std::cell::Cell;
use std::collections::HashMap;
use std::ops;
use std::rc::Rc;

use super::{Lowered, as_number};
use crate::check::{Diagnostic, unknown};
use crate::syntax::{Domain, Expr, Indices, Name, Path, Range, Span};
use hybrid_core::Rational;
use hybrid_core::expr::{RustFunction, Symbol, Term};
use hybrid_core::model::{Sort, VarId};

/// The most expressions and members that one model may expand to, so that a wrong size fails before memory does.
const MAX_SIZE: usize = 2_000_000;
/// How deep the value of a name may be. Each parameter that is defined by another adds to that.
const MAX_DEPTH: usize = 250;

/// What one name stands for.
#[derive(Clone)]
pub enum Binding {
    /// A value. A `bool` is 0 or 1.
    Value(Term),
    /// A family, with its members' indices.
    Family(ops::Range<usize>),
    /// A function of the language's own, which builds the term for a call.
    Function(Rc<dyn Fn(Vec<Term>) -> Term>),
    /// An `extern fn`.
    Extern(&'static RustFunction),
}

/// The meanings of full names such as `p[2].x`.
#[derive(Clone, Default)]
pub struct Bindings<'a> {
    parent: Option<&'a Bindings<'a>>,
    entries: HashMap<String, Binding>,
    size: Rc<Cell<usize>>,
}

impl Bindings<'_> {
    /// Empty bindings inside these. Their names hide those outside.
    pub fn child(&self) -> Bindings<'_> {
        Bindings { parent: Some(self), entries: HashMap::new(), size: self.size.clone() }
    }

    /// Empty bindings that share the limit on the size with these.
    pub(super) fn sibling(&self) -> Bindings<'static> {
        Bindings { parent: None, entries: HashMap::new(), size: self.size.clone() }
    }

    /// Gives a name its meaning.
    pub fn bind(&mut self, name: impl Into<String>, binding: Binding) {
        self.entries.insert(name.into(), binding);
    }

    /// Gives a name its value.
    pub fn bind_value(&mut self, name: impl Into<String>, value: impl Into<Term>) {
        self.bind(name, Binding::Value(value.into()));
    }

    /// Binds `Enum::Variant` for each variant, if the sort is an enum.
    pub fn bind_variants(&mut self, sort: &Sort) {
        let Sort::Enum(enumeration) = sort else { return };
        for (position, variant) in enumeration.variants.iter().enumerate() {
            self.bind_value(format!("{}::{variant}", enumeration.name), Rational::from(position));
        }
    }

    /// The innermost meaning of a full name.
    pub fn get(&self, name: &str) -> Option<&Binding> {
        self.entries.get(name).or_else(|| self.parent?.get(name))
    }

    /// What these bindings themselves hold, in no particular order.
    pub fn into_own_entries(self) -> impl Iterator<Item = (String, Binding)> + use<> {
        self.entries.into_iter()
    }

    /// Counts work against the limit on a model's size.
    pub fn grow(&self, amount: usize, span: Span) -> Lowered<()> {
        self.size.set(self.size.get().saturating_add(amount));
        let message = || format!("the model is too large: it expands to more than {MAX_SIZE} parts");
        if self.size.get() > MAX_SIZE { Err(Diagnostic::new(span, message())) } else { Ok(()) }
    }

    /// Counts one more use of a term. It is shared, but whatever walks the model meets each use.
    pub(super) fn reuse(&self, term: Term, span: Span) -> Lowered<Term> {
        let digits = as_number(&term).map_or(0, |number| (number.bits() / 512).pow(2));
        self.grow(term.size() - 1 + digits, span).map(|()| term)
    }

    /// The path with its indices worked out. Each must be one of its family's.
    pub fn full_name(&self, path: &Path) -> Lowered<String> {
        let mut name = String::new();
        for segment in &path.segments {
            name += if name.is_empty() { "" } else { "." };
            name += &segment.name.text;
            let Some(index) = &segment.index else { continue };
            let position = self.index(index)?;
            if let Some(Binding::Family(members)) = self.get(&name)
                && !members.contains(&position)
            {
                let message = format!("there is no `{name}[{position}]`: the indices of `{name}` are {members:?}");
                return Err(Diagnostic::new(index.span, message));
            }
            name += &format!("[{position}]");
        }
        Ok(name)
    }

    /// The value with this full name.
    pub fn value(&self, name: &str, span: Span) -> Lowered<Term> {
        match self.get(name) {
            Some(Binding::Value(value)) if value.depth() > MAX_DEPTH => {
                Err(Diagnostic::new(span, format!("written out, `{name}` is more than {MAX_DEPTH} operations deep")))
            }
            Some(Binding::Value(value)) => self.reuse(value.clone(), span),
            _ => Err(Diagnostic::new(span, unknown("name", name, self.names()))),
        }
    }

    /// The truth value of being in the location or mode with this full name.
    pub(super) fn location(&self, name: &str, span: Span) -> Lowered<Term> {
        if let Some(Binding::Value(value)) = self.get(&format!("at({name})")) {
            return self.reuse(value.clone(), span);
        }
        let known = self.names().filter_map(|name| name.strip_prefix("at(")?.strip_suffix(')'));
        Err(Diagnostic::new(span, unknown("location", name, known)))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        std::iter::successors(Some(self), |scope| scope.parent)
            .flat_map(|scope| scope.entries.keys().map(String::as_str))
    }

    /// The variable that a path names.
    pub fn variable(&self, path: &Path) -> Lowered<VarId> {
        let name = self.full_name(path)?;
        match self.value(&name, path.span())? {
            Term::Symbol(Symbol::Value(variable)) => Ok(variable),
            _ => Err(Diagnostic::new(path.span(), format!("`{name}` is not a variable"))),
        }
    }

    /// The value of an expression that must be a constant.
    pub fn constant(&self, expr: &Expr) -> Lowered<Rational> {
        let message = "this must be one exact number, so it cannot use a variable or a free parameter";
        as_number(&self.term(expr)?).cloned().ok_or_else(|| Diagnostic::new(expr.span, message))
    }

    /// The value of an expression that is a length of time. A negative constant is an error.
    pub fn duration(&self, expr: &Expr) -> Lowered<Term> {
        let duration = self.term(expr)?;
        match as_number(&duration).filter(|value| value.is_negative()) {
            Some(value) => Err(Diagnostic::new(expr.span, format!("{value} cannot be a duration"))),
            None => Ok(duration),
        }
    }

    /// The value of an expression that must be an index.
    pub fn index(&self, expr: &Expr) -> Lowered<usize> {
        let value = self.constant(expr)?;
        let index = value.to_i64().and_then(|index| u32::try_from(index).ok()).map(|index| index as usize);
        index.ok_or_else(|| Diagnostic::new(expr.span, format!("{value} cannot be an index")))
    }

    /// The whole numbers of a range.
    pub fn index_range(&self, range: &Range) -> Lowered<ops::Range<usize>> {
        let (Some(low), Some(high)) = (&range.low, &range.high) else {
            return Err(Diagnostic::new(range.span, "a range of indices needs both ends"));
        };
        let is_empty = self.constant(high)? < self.constant(low)?;
        let low = self.index(low)?;
        let indices = low..if is_empty { low } else { self.index(high)? + usize::from(range.is_closed) };
        self.grow(indices.len(), range.span)?;
        Ok(indices)
    }

    /// Bindings for each value of an index over a domain.
    pub fn each<'b>(
        &'b self,
        index: &'b Name,
        domain: &Domain,
    ) -> Lowered<impl Iterator<Item = Bindings<'b>> + use<'b>> {
        let indices = match domain {
            Domain::Range(range) => self.index_range(range)?,
            Domain::Family(path) => match self.get(&self.full_name(path)?) {
                Some(Binding::Family(indices)) => self.grow(indices.len(), path.span()).map(|()| indices.clone())?,
                _ => return Err(Diagnostic::new(path.span(), format!("`{}` is not a family", path.pattern()))),
            },
        };
        Ok(indices.map(|position| self.with_index(Some(index), position)))
    }

    /// Bindings inside these, in which the index, if there is one, has this value.
    pub fn with_index(&self, index: Option<&Name>, position: usize) -> Bindings<'_> {
        let mut inner = self.child();
        index.iter().for_each(|index| inner.bind_value(&index.text, Rational::from(position)));
        inner
    }

    /// Declares a name that may be a family, and gives the name and the index of each member.
    pub fn members(&mut self, name: &Name, indices: Option<&Indices>) -> Lowered<Vec<(String, usize)>> {
        let Some(indices) = indices else { return Ok(vec![(name.text.clone(), 0)]) };
        let range = self.index_range(&indices.range)?;
        self.grow(range.len().saturating_mul(3 + name.text.len() / 32), name.span)?;
        self.bind(&name.text, Binding::Family(range.clone()));
        Ok(range.map(|position| (format!("{name}[{position}]"), position)).collect())
    }
}

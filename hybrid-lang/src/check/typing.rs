//! The one type checker.

use super::{Diagnostics, Entry, Scope, unknown};
use crate::syntax::{Comparator, Domain, Expr, ExprKind, Factor, Name, Path, Span};
use crate::syntax::{Quantified, Quantifier, Range, Type};
use hybrid_core::expr::Function;
use hybrid_core::model::Kind;

/// Where an expression stands, which decides what it may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// Only what never changes: a default, an argument or an index.
    Fixed,
    /// Also variables: a guard, an invariant or an assigned value.
    State,
    /// Also `der`.
    Flow,
    /// Also `old`: the relation of a jump.
    Jump,
    /// Also `at` and Rust values.
    Question,
}

/// Checks expressions against one scope.
pub struct TypeChecker<'a> {
    pub(super) scope: &'a Scope<'a>,
    pub(super) diagnostics: &'a mut Diagnostics,
    pub(super) position: Position,
    is_open: bool,
}

impl<'a> TypeChecker<'a> {
    /// A checker for expressions in this position.
    pub fn new(scope: &'a Scope<'a>, position: Position, diagnostics: &'a mut Diagnostics) -> Self {
        Self { scope, diagnostics, position, is_open: false }
    }

    /// Accepts any name, for a question whose model is not known yet.
    #[must_use]
    pub fn open(self, is_open: bool) -> Self {
        Self { is_open, ..self }
    }

    fn with<'b>(&'b mut self, scope: &'b Scope<'b>, position: Position) -> TypeChecker<'b> {
        TypeChecker { scope, diagnostics: self.diagnostics, position, is_open: self.is_open }
    }

    fn fail(&mut self, span: Span, message: impl Into<String>) -> Type {
        self.diagnostics.error(span, message);
        Type::Unknown
    }

    /// Checks that the expression is a `bool`.
    pub fn condition(&mut self, expr: &Expr) {
        self.expect(expr, &Type::Bool);
    }

    /// Checks that the expression fits the type, and gives its own type.
    pub fn expect(&mut self, expr: &Expr, expected: &Type) -> Type {
        match self.type_of(expr) {
            found if found.fits(expected) => found,
            Type::Int | Type::Real if *expected == Type::Bool => {
                self.fail(expr.span, "expected `bool`, found a number")
            }
            found if *expected == Type::Real => self.fail(expr.span, format!("expected a number, found `{found}`")),
            found => self.fail(expr.span, format!("expected `{expected}`, found `{found}`")),
        }
    }

    /// Checks the expression, and gives its type.
    pub fn type_of(&mut self, expr: &Expr) -> Type {
        use ExprKind as K;
        match &expr.kind {
            K::Int(_) => Type::Int,
            K::Real(_) => Type::Real,
            K::Variant(enumeration, variant) => self.variant(enumeration, variant),
            K::Path(path) => self.value(path),
            K::Rate(path) => self.rate(path, expr.span, Type::Real),
            K::FreeRate(path) => self.rate(path, expr.span, Type::Bool),
            K::Old(inner) if self.position == Position::Jump => self.with(self.scope, Position::State).type_of(inner),
            K::Old(_) => self.fail(expr.span, "`old` can only be used in the relation of a jump, and not twice over"),
            K::At(path) if self.position == Position::Question => {
                self.indices(path);
                Type::Bool
            }
            K::At(_) => self.fail(expr.span, "`at` can only be used in a question; in a model, share a variable"),
            K::Captured(position) => match self.scope.get(&format!("{{{position}}}")) {
                Some(Entry::Constant(ty)) => ty.clone(),
                _ => Type::Unknown,
            },
            K::Product(_, rest) if rest.iter().any(|(factor, _)| *factor == Factor::Over) => {
                self.arithmetic(expr.children());
                Type::Real
            }
            K::Negation(_) | K::Sum(_) | K::Product(..) => self.arithmetic(expr.children()),
            K::Compare(first, rest) => self.comparison(first, rest),
            K::In(..) => {
                self.arithmetic(expr.children());
                Type::Bool
            }
            K::Bool(_) | K::Not(_) | K::All(_) | K::Any(_) | K::Implies(..) => {
                expr.children().into_iter().for_each(|part| self.condition(part));
                Type::Bool
            }
            K::If(condition, then, otherwise) => {
                self.condition(condition);
                let first = self.type_of(then);
                let second = self.type_of(otherwise);
                let message = || format!("the branches of this `if` are `{first}` and `{second}`");
                common_type(&first, &second).unwrap_or_else(|| self.fail(otherwise.span, message()))
            }
            K::Call(name, arguments) => self.call(name, arguments),
            K::Quantified(quantified) => self.quantified(quantified),
        }
    }

    /// What a path stands for. An unknown one is reported.
    pub fn resolve(&mut self, path: &Path) -> Option<&'a Entry> {
        self.indices(path);
        let pattern = path.pattern();
        let entry = self.scope.get(&pattern);
        if entry.is_none() && !self.is_open {
            let known = || self.scope.patterns(|entry| matches!(entry, Entry::Constant(_) | Entry::Variable(..)));
            let is_known = |pattern: &str| self.scope.get(pattern).is_some();
            let message = || match pattern.strip_suffix("[_]") {
                Some(single) if is_known(single) => format!("`{single}` is not a family, so it takes no index"),
                _ if is_known(&format!("{pattern}[_]")) => format!("`{pattern}` is a family, so it needs an index"),
                _ => unknown("name", &pattern, known()),
            };
            self.diagnostics.error_with(path.span(), message);
        }
        entry
    }

    /// Checks the indices of a path.
    pub fn indices(&mut self, path: &Path) {
        path.indices().for_each(|index| self.index(index));
    }

    /// Checks that a range has both ends, and that they are fixed whole numbers.
    pub fn index_range(&mut self, range: &Range) {
        if range.ends().count() < 2 {
            self.fail(range.span, "a range of indices needs both ends");
        }
        range.ends().for_each(|end| self.index(end));
    }

    fn index(&mut self, expr: &Expr) {
        self.with(self.scope, Position::Fixed).expect(expr, &Type::Int);
    }

    fn value(&mut self, path: &Path) -> Type {
        let fail = |this: &mut Self, why: &str| this.fail(path.span(), format!("`{}` is {why}", path.pattern()));
        match self.resolve(path) {
            Some(Entry::Variable(kind, _)) if self.position == Position::Fixed && *kind != Kind::Parameter => {
                fail(self, "a variable, but this value must be fixed before the model runs")
            }
            Some(Entry::Constant(ty) | Entry::Variable(_, ty)) => ty.clone(),
            Some(Entry::Function(..)) => fail(self, "a function, not a value"),
            Some(Entry::Enum) => fail(self, "a type, not a value"),
            Some(Entry::Other(what)) => fail(self, &format!("{what}, not a value")),
            None => Type::Unknown,
        }
    }

    fn variant(&mut self, enumeration: &Name, variant: &Name) -> Type {
        let full_name = format!("{enumeration}::{variant}");
        match self.scope.get(&full_name) {
            Some(Entry::Constant(ty)) => ty.clone(),
            _ if self.is_open => Type::Unknown,
            _ => {
                let known = self.scope.patterns(|entry| matches!(entry, Entry::Constant(Type::Enum(_))));
                self.fail(variant.span, unknown("variant", &full_name, known))
            }
        }
    }

    fn rate(&mut self, path: &Path, span: Span, ty: Type) -> Type {
        if self.position != Position::Flow {
            return self.fail(span, "a rate can only be used in a flow");
        }
        let why = match self.resolve(path) {
            None | Some(Entry::Variable(Kind::Continuous, _)) => return ty,
            Some(Entry::Variable(Kind::Clock, _)) => "a clock, so its rate is always 1",
            Some(Entry::Variable(Kind::Discrete, _)) => "discrete, so it changes only in jumps",
            Some(Entry::Variable(Kind::Input, _)) => "an input, so it need not have a rate",
            Some(Entry::Variable(Kind::Algebraic, _)) => "algebraic, so it need not have a rate",
            Some(Entry::Variable(Kind::Parameter, _) | Entry::Constant(_)) => "a parameter, so it never changes",
            Some(_) => "not a variable",
        };
        self.fail(path.span(), format!("only a continuous variable can be given a rate: `{}` is {why}", path.pattern()))
    }

    /// Checks that all are numbers. The result is whole unless one is known not to be.
    fn arithmetic<'e>(&mut self, operands: impl IntoIterator<Item = &'e Expr>) -> Type {
        let reals = operands.into_iter().filter(|operand| self.expect(operand, &Type::Real) == Type::Real).count();
        if reals == 0 { Type::Int } else { Type::Real }
    }

    fn comparison(&mut self, first: &Expr, rest: &[(Comparator, Expr)]) -> Type {
        let mut left = self.type_of(first);
        for (comparator, operand) in rest {
            let right = self.type_of(operand);
            let is_ordering = !matches!(comparator, Comparator::Equal | Comparator::Unequal);
            if common_type(&left, &right).is_none() {
                self.fail(operand.span, format!("cannot compare `{left}` with `{right}`"));
            } else if let Some(ty) = [&left, &right].into_iter().find(|ty| is_ordering && !ty.fits(&Type::Real)) {
                self.fail(operand.span, format!("values of `{ty}` have no order; use `==` or `!=`"));
            }
            left = right;
        }
        Type::Bool
    }

    fn call(&mut self, name: &Name, arguments: &[Expr]) -> Type {
        let (parameters, result) = match (self.scope.get(&name.text), built_in(&name.text)) {
            (Some(Entry::Function(parameters, result)), _) => (parameters.clone(), Some(result.clone())),
            (_, Some(Function::Pow)) if matches!(arguments, [_, Expr { kind: ExprKind::Int(_), .. }]) => {
                (vec![Type::Real; 2], None)
            }
            (_, Some(it @ (Function::Abs | Function::Min | Function::Max))) => (vec![Type::Real; it.arity()], None),
            (_, Some(function)) => (vec![Type::Real; function.arity()], Some(Type::Real)),
            (_, None) => return self.unknown_function(name),
        };
        if parameters.len() != arguments.len() {
            let count =
                if parameters.len() == 1 { "1 argument".into() } else { format!("{} arguments", parameters.len()) };
            return self.fail(name.span, format!("`{name}` takes {count}, not {}", arguments.len()));
        }
        let Some(result) = result else { return self.arithmetic(arguments) };
        for (argument, ty) in arguments.iter().zip(&parameters) {
            self.expect(argument, ty);
        }
        result
    }

    fn unknown_function(&mut self, name: &Name) -> Type {
        if matches!(name.text.as_str(), "always" | "eventually" | "within") {
            let message = format!("`{name}` speaks of a whole run, but a condition on one state is expected here");
            return self.fail(name.span, message);
        }
        let mut known = self.scope.patterns(|entry| matches!(entry, Entry::Function(..)));
        known.extend(BUILT_IN.map(Function::name));
        known.extend(["der", "old", "forall", "exists", "count", "sum", "always", "eventually", "within"]);
        self.fail(name.span, unknown("function", &name.text, known))
    }

    fn quantified(&mut self, Quantified { quantifier, index, domain, body }: &Quantified) -> Type {
        self.domain(domain);
        let mut scope = self.scope.child();
        scope.declare(index, false, Entry::Constant(Type::Int), self.diagnostics);
        let mut inner = self.with(&scope, self.position);
        if *quantifier == Quantifier::Sum {
            return inner.arithmetic([body]);
        }
        inner.condition(body);
        if *quantifier == Quantifier::Count { Type::Int } else { Type::Bool }
    }

    /// Checks what an index runs over.
    pub fn domain(&mut self, domain: &Domain) {
        match domain {
            Domain::Range(range) => self.index_range(range),
            Domain::Family(path) => {
                self.indices(path);
                if !self.is_open && self.scope.get(&format!("{}[_]", path.pattern())).is_none() {
                    let known =
                        self.scope.patterns(|_| true).into_iter().filter_map(|pattern| pattern.strip_suffix("[_]"));
                    self.fail(path.span(), unknown("family", &path.pattern(), known));
                }
            }
        }
    }
}

fn common_type(a: &Type, b: &Type) -> Option<Type> {
    match (a, b) {
        (Type::Unknown, _) | (_, Type::Unknown) => Some(Type::Unknown),
        _ if a.fits(b) => Some(b.clone()),
        _ => b.fits(a).then(|| a.clone()),
    }
}

const BUILT_IN: [Function; 10] = {
    use Function::{Abs, Cos, Exp, Ln, Max, Min, Pow, Sin, Sqrt, Tan};
    [Sin, Cos, Tan, Exp, Ln, Sqrt, Abs, Min, Max, Pow]
};

/// The built-in function that is called by this name.
pub fn built_in(name: &str) -> Option<Function> {
    BUILT_IN.into_iter().find(|function| function.name() == name)
}

//! The one expression grammar.

use nanoserde::{DeBin, SerBin};

use super::{Name, Path, Span};
use hybrid_core::Rational;

/// An expression. Chains of one operator are flat, and the parser limits the height, so recursion over it is safe.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Expr {
    /// Its form.
    pub kind: ExprKind,
    /// Its first operator, or its first token if it has none.
    pub span: Span,
}

/// The forms of an expression.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub enum ExprKind {
    /// A literal without a point or an exponent.
    Int(Rational),
    /// Any other numeric literal.
    Real(Rational),
    /// `true` or `false`.
    Bool(bool),
    /// `Enum::Variant`.
    Variant(Name, Name),
    /// A variable, a parameter or an index.
    Path(Path),
    /// `der(x)`.
    Rate(Path),
    /// `der(x) == any`.
    FreeRate(Path),
    /// `old(e)`.
    Old(Box<Expr>),
    /// `at(location)`.
    At(Path),
    /// `{ rust_expression }`, by its position among those of the question.
    Captured(usize),
    /// `-e`.
    Negation(Box<Expr>),
    /// `a + b - c`, where `- c` is a negation.
    Sum(Vec<Expr>),
    /// `a * b / c`.
    Product(Box<Expr>, Vec<(Factor, Expr)>),
    /// `a < b <= c`.
    Compare(Box<Expr>, Vec<(Comparator, Expr)>),
    /// `e in a..=b`.
    In(Box<Expr>, Box<Range>),
    /// `!e`.
    Not(Box<Expr>),
    /// `a && b`.
    All(Vec<Expr>),
    /// `a || b`.
    Any(Vec<Expr>),
    /// `a => b`.
    Implies(Box<Expr>, Box<Expr>),
    /// `if a { b } else { c }`.
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `f(a, b)`.
    Call(Name, Vec<Expr>),
    /// `forall(i in 0..n, e)` and its like.
    Quantified(Box<Quantified>),
}

/// An operator of a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq, SerBin, DeBin)]
pub enum Factor {
    /// `*`
    Times,
    /// `/`
    Over,
    /// `%`
    Remainder,
}

/// An operator of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, SerBin, DeBin)]
pub enum Comparator {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `==`
    Equal,
    /// `!=`
    Unequal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

/// `a..b` or `a..=b`. Either end may be missing.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Range {
    /// The lower end, which is included.
    pub low: Option<Expr>,
    /// The upper end.
    pub high: Option<Expr>,
    /// Whether the upper end is included.
    pub is_closed: bool,
    /// The dots.
    pub span: Span,
}

impl Range {
    /// The ends that it has.
    pub fn ends(&self) -> impl Iterator<Item = &Expr> {
        self.low.iter().chain(&self.high)
    }
}

/// `quantifier(index in domain, body)`.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub struct Quantified {
    /// How the body's values are combined.
    pub quantifier: Quantifier,
    /// The name that runs over the domain.
    pub index: Name,
    /// The index's values.
    pub domain: Domain,
    /// What is evaluated for each of them.
    pub body: Expr,
}

/// A way to combine the values of an expression over a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, SerBin, DeBin)]
pub enum Quantifier {
    /// All are true.
    ForAll,
    /// Some is true.
    Exists,
    /// How many are true.
    Count,
    /// Their sum.
    Sum,
}

/// The whole numbers that an index runs over.
#[derive(Clone, Debug, PartialEq, SerBin, DeBin)]
pub enum Domain {
    /// Those of a range.
    Range(Range),
    /// The indices of a family.
    Family(Path),
}

impl Expr {
    /// The expressions directly inside this one, including indices.
    pub fn children(&self) -> Vec<&Expr> {
        use ExprKind as K;
        match &self.kind {
            K::Int(_) | K::Real(_) | K::Bool(_) | K::Variant(..) | K::Captured(_) => Vec::new(),
            K::Path(path) | K::Rate(path) | K::FreeRate(path) | K::At(path) => path.indices().collect(),
            K::Old(inner) | K::Negation(inner) | K::Not(inner) => vec![inner],
            K::Sum(parts) | K::All(parts) | K::Any(parts) | K::Call(_, parts) => parts.iter().collect(),
            K::Product(first, rest) => [&**first].into_iter().chain(rest.iter().map(|link| &link.1)).collect(),
            K::Compare(first, rest) => [&**first].into_iter().chain(rest.iter().map(|link| &link.1)).collect(),
            K::In(inner, range) => [&**inner].into_iter().chain(range.ends()).collect(),
            K::Implies(premise, conclusion) => vec![premise, conclusion],
            K::If(condition, then, otherwise) => vec![condition, then, otherwise],
            K::Quantified(it) => match &it.domain {
                Domain::Range(range) => range.ends().chain([&it.body]).collect(),
                Domain::Family(path) => path.indices().chain([&it.body]).collect(),
            },
        }
    }

    /// Calls `visit` on this expression and on every one inside it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    /// The paths whose values it reads.
    pub fn values(&self) -> Vec<&Path> {
        self.paths(|kind| if let ExprKind::Path(path) = kind { Some(path) } else { None })
    }

    /// The paths whose rates it mentions.
    pub fn rates(&self) -> Vec<&Path> {
        self.paths(|kind| if let ExprKind::Rate(path) | ExprKind::FreeRate(path) = kind { Some(path) } else { None })
    }

    fn paths(&self, select: fn(&ExprKind) -> Option<&Path>) -> Vec<&Path> {
        let mut paths = Vec::new();
        self.walk(&mut |expr| paths.extend(select(&expr.kind)));
        paths
    }

    /// The parts of a conjunction. Any other expression is its own only part.
    pub fn conjuncts(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::All(parts) => parts.iter().flat_map(Expr::conjuncts).collect(),
            _ => vec![self],
        }
    }

    /// Whether it is this literal.
    pub fn is_literal(&self, value: bool) -> bool {
        self.kind == ExprKind::Bool(value)
    }
}

impl From<Path> for Expr {
    fn from(path: Path) -> Self {
        Self { span: path.span(), kind: ExprKind::Path(path) }
    }
}

//! Properties of runs.
//!
//! The parser sees `always`, `eventually` and `within` as calls. They can stand under `&&`, `||`, `forall` and
//! `exists`, and on the right of `=>`. Anywhere else the type checker rejects them.

use crate::check::{Diagnostic, Diagnostics, Entry, Position, Scope, TypeChecker};
use crate::lower::{Bindings, Lowered};
use crate::syntax::{Expr, ExprKind, Name, Quantified, Quantifier, Type};
use hybrid_core::question::Temporal;

enum View<'a> {
    State,
    Always(&'a Expr),
    Eventually(&'a Expr),
    Within(&'a Expr, &'a Expr),
    All(&'a [Expr]),
    Any(&'a [Expr]),
    Implies(&'a Expr, &'a Expr),
    Quantified(&'a Quantified),
    Malformed(&'a Name),
}

fn is_operator(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Call(name, _) if matches!(name.text.as_str(), "always" | "eventually" | "within"))
}

fn view(expr: &Expr) -> View<'_> {
    let mut is_temporal = false;
    expr.walk(&mut |part| is_temporal |= is_operator(part));
    match &expr.kind {
        _ if !is_temporal => View::State,
        ExprKind::Call(name, arguments) if is_operator(expr) => match (name.text.as_str(), arguments.as_slice()) {
            ("always", [inner]) => View::Always(inner),
            ("eventually", [inner]) => View::Eventually(inner),
            ("within", [deadline, goal]) => View::Within(deadline, goal),
            _ => View::Malformed(name),
        },
        ExprKind::All(parts) => View::All(parts),
        ExprKind::Any(parts) => View::Any(parts),
        ExprKind::Implies(premise, conclusion) => View::Implies(premise, conclusion),
        ExprKind::Quantified(it) if matches!(it.quantifier, Quantifier::ForAll | Quantifier::Exists) => {
            View::Quantified(it)
        }
        _ => View::State,
    }
}

fn malformed(name: &Name) -> Diagnostic {
    let arguments = if name.text == "within" { "duration, condition" } else { "property" };
    Diagnostic::new(name.span, format!("expected `{name}({arguments})`"))
}

pub(super) fn check(expr: &Expr, scope: &Scope<'_>, is_open: bool, diagnostics: &mut Diagnostics) {
    let mut checker = TypeChecker::new(scope, Position::Question, diagnostics).open(is_open);
    match view(expr) {
        View::State => checker.condition(expr),
        View::Always(inner) | View::Eventually(inner) => check(inner, scope, is_open, diagnostics),
        View::Within(deadline, goal) => {
            checker.condition(goal);
            TypeChecker::new(scope, Position::Fixed, diagnostics).open(is_open).expect(deadline, &Type::Real);
        }
        View::All(parts) | View::Any(parts) => parts.iter().for_each(|part| check(part, scope, is_open, diagnostics)),
        View::Implies(premise, conclusion) => {
            checker.condition(premise);
            check(conclusion, scope, is_open, diagnostics);
        }
        View::Quantified(it) => {
            checker.domain(&it.domain);
            let mut scope = scope.child();
            scope.declare(&it.index, false, Entry::Constant(Type::Int), diagnostics);
            check(&it.body, &scope, is_open, diagnostics);
        }
        View::Malformed(name) => diagnostics.errors.push(malformed(name)),
    }
}

pub(super) fn lower(bindings: &Bindings<'_>, expr: &Expr) -> Lowered<Temporal> {
    let each = |parts: &[Expr]| parts.iter().map(|part| lower(bindings, part)).collect::<Lowered<_>>();
    Ok(match view(expr) {
        View::State => Temporal::State(bindings.formula(expr)?),
        View::Always(inner) => Temporal::Always(Box::new(lower(bindings, inner)?)),
        View::Eventually(inner) => Temporal::Eventually(Box::new(lower(bindings, inner)?)),
        View::Within(deadline, goal) => {
            bindings.duration(deadline)?;
            Temporal::Within(bindings.constant(deadline)?, bindings.formula(goal)?)
        }
        View::All(parts) => Temporal::All(each(parts)?),
        View::Any(parts) => Temporal::Any(each(parts)?),
        View::Implies(premise, conclusion) => {
            Temporal::Any(vec![Temporal::State(!bindings.formula(premise)?), lower(bindings, conclusion)?])
        }
        View::Quantified(it) => {
            let cases = bindings.each(&it.index, &it.domain)?.map(|case| lower(&case, &it.body));
            let join = if it.quantifier == Quantifier::ForAll { Temporal::All } else { Temporal::Any };
            join(cases.collect::<Lowered<_>>()?)
        }
        View::Malformed(name) => return Err(malformed(name)),
    })
}

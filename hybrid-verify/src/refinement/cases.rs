//! Formulas as unions of convex cases.

use hybrid_core::algebra::Branch;
use hybrid_core::expr::{Constraint, Formula, Function, LinearFormula, NotExact, Relation, Symbol, Term};
use hybrid_core::model::{Kind, Origin};
use hybrid_lang::charon::open::Open;

use crate::limits::{Fallible, Meter, Stop};
use crate::polyhedra::{Constraints, Polyhedron, Row};

/// How many variables of one constraint may be replaced in order to make it linear.
const MOST_REPLACED: usize = 6;

/// The rows of each case that is not empty. `row` gives none for a constraint that does not matter.
pub fn cases(
    open: &Open,
    formula: &Formula,
    origin: &Origin,
    width: usize,
    row: &dyn Fn(&Constraint) -> Option<Row>,
    meter: &mut Meter<'_>,
) -> Fallible<Vec<Vec<Row>>> {
    let parts = formula.conjuncts().iter().map(|part| linear(open, part, formula, MOST_REPLACED));
    let whole =
        LinearFormula::all(parts.collect::<Result<Vec<_>, _>>().map_err(|why| Stop::unsupported(Some(origin), why))?);
    let mut found = Vec::new();
    let mut branches = vec![Branch::new(vec![&whole])];
    while let Some(mut branch) = branches.pop() {
        let rows: Vec<Row> = branch.constraints.iter().copied().filter_map(row).collect();
        if Polyhedron::new(&Constraints::new(width, &rows), meter)?.is_none() {
            continue;
        }
        meter.admit((found.len() + branches.len()) * rows.len() * width * size_of::<u128>())?;
        match branch.choices.pop() {
            Some(LinearFormula::Any(parts)) => branches.extend(parts.iter().rev().map(|part| branch.with(part))),
            _ => found.push(rows),
        }
    }
    Ok(found)
}

/// A linear form of a conjunct in which no constraint has both rates and values. To reach one, an algebraic
/// variable is replaced by its definition in `context`, and a discrete one by each of its few values.
fn linear(open: &Open, part: &Formula, context: &Formula, allowance: usize) -> Result<LinearFormula, String> {
    let why = match part.linearize(&|_| None) {
        Ok(linear) => match value_beside_rate(&linear) {
            None => return Ok(linear),
            Some(symbol) => format!("a rate depends on the value of `{}`", open.network()[symbol.variable()].name),
        },
        Err(why @ NotExact::Call(Function::Extern(_))) => return Err(why.to_string()),
        Err(why) => why.to_string(),
    };
    let mut symbols = Vec::new();
    part.for_each_symbol(&mut |symbol| {
        symbols.extend((allowance > 0 && !matches!(symbol, Symbol::Rate(_))).then_some(symbol))
    });
    let values = |symbol: Symbol| open.values_of(symbol.variable()).or_else(|| definition(open, symbol, part, context));
    let (symbol, values) = symbols.into_iter().find_map(|symbol| Some((symbol, values(symbol)?))).ok_or(why)?;
    let case = |value: Term| {
        let replaced = part.substitute(&|other| if other == symbol { value.clone() } else { Term::Symbol(other) });
        let both =
            [Term::Symbol(symbol).equals(value), replaced].map(|case| linear(open, &case, context, allowance - 1));
        both.into_iter().collect::<Result<Vec<_>, _>>().map(LinearFormula::all)
    };
    values.into_iter().map(case).collect::<Result<Vec<_>, _>>().map(LinearFormula::any)
}

fn definition(open: &Open, symbol: Symbol, part: &Formula, context: &Formula) -> Option<Vec<Term>> {
    let mut others = context
        .conjuncts()
        .iter()
        .filter(|other| *other != part && open.network()[symbol.variable()].kind == Kind::Algebraic);
    others.find_map(|other| match other {
        Formula::Compare(test) if test.relation == Relation::Equal && test.left == Term::Symbol(symbol) => {
            Some(vec![test.right.clone()])
        }
        _ => None,
    })
}

fn value_beside_rate(formula: &LinearFormula) -> Option<Symbol> {
    match formula {
        LinearFormula::Constraint(Constraint { form, .. }) => {
            let (rates, values): (Vec<_>, Vec<_>) =
                form.terms().iter().map(|term| term.0).partition(|symbol| matches!(symbol, Symbol::Rate(_)));
            rates.first().and(values.first().copied())
        }
        LinearFormula::All(parts) | LinearFormula::Any(parts) => parts.iter().find_map(value_beside_rate),
        LinearFormula::At(..) => None,
    }
}

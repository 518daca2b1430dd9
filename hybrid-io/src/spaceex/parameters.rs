//! Constants to which the config gives one value. With that value in place, `x' == -k * x` is linear.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Constraint, Formula, LinearFormula, Symbol, Term};
use hybrid_core::model::{Kind, Network};
use rustc_hash::FxHashMap;

/// How long a chain such as `a == 2 * b & b == 1` is followed. The rest stay symbolic, which is just as right.
const ROUNDS: usize = 8;
/// A value with more bits than this stays symbolic too, since each mention would cost its size.
const BITS: usize = 1 << 12;

#[derive(Debug, Default)]
pub struct Fixed(FxHashMap<Symbol, Arc<Rational>>);

impl Fixed {
    pub fn term(&self, symbol: Symbol) -> Term {
        self.0.get(&symbol).map_or(Term::Symbol(symbol), |value| Term::Number(value.clone()))
    }

    /// The parameter and its value, if the conjunct is an equation in one parameter that is still open.
    fn solve(&self, conjunct: &Formula, network: &Network) -> Option<(Symbol, Arc<Rational>)> {
        let Formula::Compare(_) = conjunct else { return None };
        let linear = conjunct.linearize(&|symbol| self.0.get(&symbol).map(|value| (**value).clone()));
        let Ok(LinearFormula::Constraint(Constraint { form, bound: Bound::Zero })) = linear else { return None };
        let [(symbol, coefficient)] = form.terms() else { return None };
        let value = -form.constant().checked_div(coefficient)?;
        (network[symbol.variable()].kind == Kind::Parameter && value.bits() <= BITS).then(|| (*symbol, value.into()))
    }
}

/// Puts the values that `initially` fixes into the automata.
pub fn fix(network: &mut Network, initially: &Formula) -> Fixed {
    let mut fixed = Fixed::default();
    for _ in 0..ROUNDS {
        let found: Vec<_> =
            initially.conjuncts().iter().filter_map(|conjunct| fixed.solve(conjunct, network)).collect();
        if found.is_empty() {
            break;
        }
        fixed.0.extend(found);
    }
    if fixed.0.is_empty() {
        return fixed;
    }
    let replace = |symbol| fixed.term(symbol);
    for location in network.components.iter_mut().flat_map(|component| &mut component.locations) {
        location.invariant = location.invariant.substitute(&replace);
        location.flow = location.flow.substitute(&replace);
        for edge in &mut location.edges {
            edge.guard = edge.guard.substitute(&replace);
            let update = Arc::make_mut(&mut edge.update);
            update.relation = update.relation.substitute(&replace);
            update
                .assignments
                .iter_mut()
                .for_each(|assignment| assignment.value = assignment.value.substitute(&replace));
        }
    }
    fixed
}

//! Keeps a variable that is continuous in the source text from leaping a gap in its constraints.
//!
//! A free algebraic variable is held constant and chosen anew from time to time. Such a change stands for a fast
//! continuous move, so the constraints must hold on the line from the old values to the new ones.

use std::collections::VecDeque;

use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Deviation, Network};

use crate::simulator::numeric::Estimate;
use crate::simulator::solve::{Point, holds_nearly};

/// The most points of the line at which one constraint is tested. All are needed only along its boundary.
const MAX_PROBES: usize = 256;
/// A boundary that was located is met to within this many times the noise.
const SLACK: f64 = 1e3;

/// `moves` has the new value of each symbol that was solved for.
pub fn leaps_a_gap(network: &Network, constraints: &[Formula], now: Point<'_>, moves: &[(Symbol, f64)]) -> bool {
    let target = |symbol: Symbol| moves.iter().find(|(moved, _)| *moved == symbol).map(|&(_, value)| value);
    let moves_marked_variable = network.approximations.iter().any(|approximation| match approximation.deviation {
        Deviation::ExtraLeap { variable, .. } => target(Symbol::Value(variable)).is_some(),
        _ => false,
    });
    if !moves_marked_variable {
        return false;
    }
    let on_line = |symbol: Symbol, share: f64, radius: f64| {
        let from = now(symbol);
        let change = target(symbol).map_or(0.0, |to| to - from.value);
        Estimate { value: from.value + share * change, noise: SLACK * from.noise + radius * change.abs() }
    };
    without_equations(constraints).iter().any(|constraint| is_broken_on_the_way(constraint, &on_line))
}

/// A variable with an equation follows that and not the line, so its definition takes its place.
fn without_equations(constraints: &[Formula]) -> Vec<Formula> {
    let is_equation = |part: &Formula| matches!(part, Formula::Compare(sides) if sides.relation == Relation::Equal);
    let mut rest = constraints.to_vec();
    while let Some(position) = rest.iter().position(is_equation) {
        if let Formula::Compare(equation) = rest.swap_remove(position)
            && let Term::Symbol(defined) = equation.left
        {
            let replace = |symbol| if symbol == defined { equation.right.clone() } else { Term::Symbol(symbol) };
            rest = rest.iter().map(|constraint| constraint.substitute(&replace)).collect();
        }
    }
    rest
}

/// Bisects the line wherever the constraint may fail. `on_line` gives a symbol at a share of the way, with a noise
/// that covers a radius around it.
fn is_broken_on_the_way(constraint: &Formula, on_line: &dyn Fn(Symbol, f64, f64) -> Estimate) -> bool {
    let may_hold = |formula: &Formula, share, radius| holds_nearly(formula, &|symbol| on_line(symbol, share, radius));
    // The constraint itself has leapt, as after a step in an input, and so the variable is chosen anew.
    if !may_hold(constraint, 0.0, 0.0) {
        return false;
    }
    let negation = !constraint.clone();
    let mut pieces = VecDeque::from([(0.5, 0.5)]);
    for _ in 0..MAX_PROBES {
        let Some((middle, radius)) = pieces.pop_front() else { break };
        if !may_hold(constraint, middle, 0.0) {
            return true;
        }
        if may_hold(&negation, middle, radius) {
            pieces.extend([(middle - radius / 2.0, radius / 2.0), (middle + radius / 2.0, radius / 2.0)]);
        }
    }
    false
}

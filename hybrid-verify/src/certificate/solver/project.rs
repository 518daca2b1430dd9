//! Removes an existential unknown from a goal, by Fourier-Motzkin elimination.

use hybrid_core::expr::{Bound, NotExact};

use super::form::IsWhole;
use super::{Atom, Goal, Number, Unknown};

/// The most atoms that one elimination may produce.
const MAX_ATOMS: usize = 1 << 14;

/// The goal that holds exactly where `goal` holds for some value of `unknown`. What is too large for that, or
/// would need divisibility, becomes opaque.
pub fn exists(unknown: Unknown, goal: &Goal, is_whole: IsWhole<'_>) -> Goal {
    Projection { unknown, is_whole, budget: MAX_ATOMS }.of(goal).unwrap_or(Goal::Opaque(NotExact::TooManyCases))
}

struct Projection<'a> {
    unknown: Unknown,
    is_whole: IsWhole<'a>,
    budget: usize,
}

impl Projection<'_> {
    fn of(&mut self, goal: &Goal) -> Option<Goal> {
        let (mut bound, mut others): (Vec<_>, Vec<_>) =
            goal.conjuncts().iter().cloned().partition(|part| part.mentions(self.unknown));
        self.budget = self.budget.checked_sub(bound.len().pow(2))?;
        if let Some(position) = bound.iter().position(|part| matches!(part, Goal::Any(_))) {
            let choice = bound.swap_remove(position);
            let cases = choice.cases().iter().map(|case| self.of(&Goal::all(bound.iter().chain([case]).cloned())));
            others.push(Goal::any(cases.collect::<Option<Vec<_>>>()?));
        } else {
            let atoms =
                bound.into_iter().filter_map(|part| if let Goal::Atom(atom) = part { Some(atom) } else { None });
            others.push(self.of_atoms(atoms.map(|atom| atom.tightened(self.is_whole)).collect()));
        }
        Some(Goal::all(others))
    }

    fn of_atoms(&self, atoms: Vec<Atom>) -> Goal {
        // Each atom as `unknown + rest` or `-unknown + rest`, that is, as a lower or an upper bound.
        let mut lower = Vec::new();
        let mut upper = Vec::new();
        for Atom { form, bound } in atoms {
            let Some(coefficient) = form.coefficient(self.unknown) else {
                // Only tightening drops an unknown, and only from an atom that has no solution.
                return Goal::constant(false);
            };
            let form = form.scaled(&coefficient.abs().inverse());
            if (self.is_whole)(self.unknown) && !form.is_whole(self.is_whole) {
                return Goal::Opaque(NotExact::TooManyCases);
            }
            let (same, opposite) =
                if coefficient.sign().is_gt() { (&mut lower, &mut upper) } else { (&mut upper, &mut lower) };
            if bound == Bound::Zero {
                opposite.push((form.scaled(&Number::MINUS_ONE), false));
            }
            same.push((form, bound == Bound::Positive));
        }
        let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)));
        Goal::all(pairs.map(|((low, low_is_strict), (high, high_is_strict))| {
            let bound = if *low_is_strict || *high_is_strict { Bound::Positive } else { Bound::NonNegative };
            Goal::bounded(low.plus(&Number::ONE, high), bound)
        }))
    }
}

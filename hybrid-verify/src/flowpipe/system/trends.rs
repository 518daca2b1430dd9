//! Signs that last because the flow does not lead across zero.

use std::cell::LazyCell;

use hybrid_core::Rational;
use hybrid_core::algebra::Range;
use hybrid_core::expr::LinearForm;

use super::atoms::Link;
use super::{Atom, Atoms, Input, Mode, Signs};
use crate::flowpipe::function::Function;
use crate::flowpipe::numeric::Interval;

/// In a system up to this size, the derivative of each observable is watched as well.
const MOST_STATES_FOR_DERIVATIVES: usize = 12;

/// For each atom `g`, exact lower and upper bounds of `g' - λ g` for some constants `λ`. Where that has a sign,
/// `g exp(-λ t)` is monotonic.
pub struct Trends(Vec<Vec<[Link; 2]>>);

impl Trends {
    pub fn new(atoms: &mut Atoms, rates: &[Function], inputs: &[Input]) -> Self {
        let derivative = |function: &Function| function.compose(|slot| rates.get(slot)?.as_linear());
        for observable in (0..atoms.observables.len()).filter(|_| rates.len() <= MOST_STATES_FOR_DERIVATIVES) {
            let is_on_states =
                |form: &LinearForm| form.terms().iter().all(|term| term.0.variable().index() < rates.len());
            if let Some(form) = derivative(&atoms.observables[observable].function).filter(is_on_states) {
                atoms.sign_test(&form, Signs::ANY);
            }
        }
        let bounds = |form: LinearForm| {
            let (states, others): (Vec<_>, Vec<_>) =
                form.terms().iter().cloned().partition(|(symbol, _)| symbol.variable().index() < rates.len());
            let range =
                Range::of(&LinearForm::new(others, form.constant().clone()), |slot| &inputs[slot - rates.len()].range);
            [range.low, range.high].map(|end| {
                end.map_or(Link::Fixed(Signs::ANY), |end| atoms.link(&LinearForm::new(states.clone(), end.value)))
            })
        };
        let derivatives: Vec<_> = atoms.observables.iter().map(|observable| derivative(&observable.function)).collect();
        let trends = atoms.list.iter().map(|atom| {
            let (Some(form), Some(slope)) =
                (atoms.observables[atom.observable].function.as_linear(), &derivatives[atom.observable])
            else {
                return Vec::new();
            };
            let own = slope.terms().iter().find(|(symbol, _)| Some(symbol) == form.terms().first().map(|term| &term.0));
            let rest = own.map(|(_, factor)| slope.plus(&form.plus(&(-&atom.level).into()).scaled(&-factor)));
            [slope.clone()].into_iter().chain(rest).map(bounds).collect()
        });
        Self(trends.collect())
    }
}

impl Mode {
    /// Narrows the `signs` on a span of time without its first instant, given those at that instant. `ranges`
    /// encloses the observables there, and `slots` is the box of the segment, if there is one.
    pub fn persist(
        &self,
        before: &[Signs],
        signs: &mut [Signs],
        ranges: &[Interval],
        slots: &LazyCell<Option<Vec<Interval>>, impl FnOnce() -> Option<Vec<Interval>>>,
    ) {
        // Derivatives come after their observables, and are settled first.
        for atom in (0..signs.len()).rev().chain(0..signs.len()) {
            let may_help = !before[atom].meets(Signs::NEGATIVE) || !before[atom].meets(Signs::POSITIVE);
            if signs[atom].is_decided() || !may_help || !self.atoms.is_continuous(atom, ranges) {
                continue;
            }
            for [low, high] in &self.trends.0[atom] {
                let low = self.atoms.follow(low, signs);
                let high = self.atoms.follow(high, signs);
                let above = if low.meets(Signs::NEGATIVE) { Signs::ANY } else { low | Signs::POSITIVE };
                let below = if high.meets(Signs::POSITIVE) { Signs::ANY } else { high | Signs::NEGATIVE };
                signs[atom] = signs[atom] & before[atom].after(above & below);
            }
            if !signs[atom].is_decided()
                && let Some(slots) = &**slots
            {
                for slope in [self.slope(self.atoms.list[atom].observable, slots), self.slope_at_level(atom, slots)] {
                    signs[atom] = signs[atom] & before[atom].after(Signs::between(slope, Interval::ZERO));
                }
            }
        }
    }

    /// By the intermediate value theorem, no continuous observable gets across a level at which time stops.
    pub fn stop_at_walls(&self, before: &[Signs], signs: &mut [Signs], ranges: &[Interval]) {
        let atoms = &self.atoms;
        for (index, (atom, &side)) in atoms.list.iter().zip(before).enumerate() {
            if !signs[index].is_decided()
                && side.is_decided()
                && side != Signs::ZERO
                && atoms.is_continuous(index, ranges)
            {
                let mut there = signs.to_vec();
                for &other in &atoms.observables[atom.observable].atoms {
                    there[other] = Signs::of(&atom.level, &atoms.list[other].level);
                }
                if !self.staying.may_hold(&there) {
                    signs[index] = signs[index] & (side | Signs::ZERO);
                }
            }
        }
    }

    /// For an atom of one variable, its rate if it were at the level. By the mean value theorem that is `g' - λ g`
    /// for a `λ` that varies, which does as well as a constant one while it is bounded.
    fn slope_at_level(&self, atom: usize, slots: &[Interval]) -> Interval {
        let Atom { observable, enclosure, .. } = &self.atoms.list[atom];
        let mut slots = slots.to_vec();
        let Some(&[(state, _)]) = self.atoms.observables[*observable].state_terms() else { return Interval::ENTIRE };
        slots[state] = slots[state].hull(*enclosure);
        let factor =
            self.rates[state].slope(&slots, &|slot| if slot == state { Interval::ONE } else { Interval::ZERO });
        slots[state] = *enclosure;
        if factor.is_finite() { self.rates[state].range(&slots) } else { Interval::ENTIRE }
    }

    /// Encloses a continuous observable's derivative while the slots are in this box.
    pub fn slope(&self, observable: usize, slots: &[Interval]) -> Interval {
        self.atoms.observables[observable].function.slope(slots, &|state| self.rates[state].range(slots))
    }

    /// An observable's rate, if it is linear in variables that move at constant rates.
    pub fn constant_slope(&self, observable: usize) -> Option<Rational> {
        let terms = self.atoms.observables[observable].function.as_linear()?.terms().iter();
        terms.map(|(symbol, factor)| Some(self.rates.get(symbol.variable().index())?.as_constant()? * factor)).sum()
    }
}

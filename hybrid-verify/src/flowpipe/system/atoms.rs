//! The comparisons of one mode. Each is the sign of an observable less a level, and is stored once however it was
//! written.

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, LinearForm, LinearFormula, Term};
use rustc_hash::FxHashMap;

use super::terms::folded;
use super::{Condition, Signs};
use crate::flowpipe::function::{Continuity, Function};
use crate::flowpipe::numeric::Interval;

/// A function of the slots. A linear one has no constant, and its first coefficient is 1.
pub struct Observable {
    pub function: Function,
    /// While time passes.
    pub continuity: Continuity,
    pub atoms: Vec<usize>,
}

impl Observable {
    /// Its coefficients, if it is linear in the state variables.
    pub fn state_terms(&self) -> Option<&[(usize, Interval)]> {
        match &self.function {
            Function::Linear { terms, constant, .. }
                if self.continuity == Continuity::Everywhere && *constant == Interval::ZERO =>
            {
                Some(terms)
            }
            _ => None,
        }
    }
}

pub struct Atom {
    pub observable: usize,
    pub level: Rational,
    pub enclosure: Interval,
}

#[derive(Default)]
pub struct Atoms {
    pub observables: Vec<Observable>,
    pub list: Vec<Atom>,
    state_count: usize,
    linear: FxHashMap<LinearForm, usize>,
    general: FxHashMap<(Term, Term), usize>,
}

/// How the sign of a linear form follows from the signs of the atoms.
#[derive(Clone)]
pub enum Link {
    Fixed(Signs),
    Observable { observable: usize, level: Rational, is_negated: bool },
}

impl Atoms {
    pub fn new(state_count: usize) -> Self {
        Self { state_count, ..Self::default() }
    }

    pub fn condition(&mut self, formula: &Formula) -> Condition {
        self.folded_condition(&folded(formula))
    }

    fn folded_condition(&mut self, formula: &Formula) -> Condition {
        match formula {
            Formula::Constant(value) => Condition::constant(*value),
            Formula::All(parts) => Condition::All(parts.iter().map(|part| self.folded_condition(part)).collect()),
            Formula::Any(parts) => Condition::Any(parts.iter().map(|part| self.folded_condition(part)).collect()),
            Formula::At(..) | Formula::Not(_) => Condition::Unknown,
            Formula::Compare(it) => match formula.linearize(&|_| None) {
                Ok(linear) => self.linear_condition(&linear),
                Err(_) => self.compare(&it.left, &it.right, Signs::accepted_by(it.relation)),
            },
        }
    }

    fn linear_condition(&mut self, formula: &LinearFormula) -> Condition {
        match formula {
            LinearFormula::All(parts) => Condition::All(parts.iter().map(|part| self.linear_condition(part)).collect()),
            LinearFormula::Any(parts) => Condition::Any(parts.iter().map(|part| self.linear_condition(part)).collect()),
            LinearFormula::At(..) => Condition::Unknown,
            LinearFormula::Constraint(it) => self.sign_test(&it.form, Signs::accepted_by(it.bound.relation())),
        }
    }

    pub fn sign_test(&mut self, form: &LinearForm, signs: Signs) -> Condition {
        let Some((direction, level, is_negated)) = normalized(form) else {
            return Condition::constant(signs.meets(Signs::of(form.constant(), &Rational::ZERO)));
        };
        let observable = *self.linear.entry(direction.clone()).or_insert(self.observables.len());
        let atom = self.atom(observable, level, || direction.into());
        Condition::Sign(atom, if is_negated { signs.negated() } else { signs })
    }

    fn compare(&mut self, left: &Term, right: &Term, signs: Signs) -> Condition {
        if self.general.contains_key(&(right.clone(), left.clone())) && left != right {
            return self.compare(right, left, signs.negated());
        }
        let observable = *self.general.entry((left.clone(), right.clone())).or_insert(self.observables.len());
        Condition::Sign(self.atom(observable, Rational::ZERO, || Function::new(&(left.clone() - right.clone()))), signs)
    }

    fn atom(&mut self, observable: usize, level: Rational, function: impl FnOnce() -> Function) -> usize {
        if observable == self.observables.len() {
            let function = function();
            let continuity = function.continuity(self.state_count);
            self.observables.push(Observable { function, continuity, atoms: Vec::new() });
        }
        let known = self.observables[observable].atoms.iter().copied().find(|&atom| self.list[atom].level == level);
        known.unwrap_or_else(|| {
            self.observables[observable].atoms.push(self.list.len());
            self.list.push(Atom { observable, enclosure: (&level).into(), level });
            self.list.len() - 1
        })
    }

    pub fn continuity(&self, atom: usize) -> Continuity {
        self.observables[self.list[atom].observable].continuity
    }

    /// Whether the atom is continuous on a closed span of time in which the observables are within these ranges.
    pub fn is_continuous(&self, atom: usize, ranges: &[Interval]) -> bool {
        match self.continuity(atom) {
            Continuity::Everywhere => true,
            Continuity::WhereDefined => ranges[self.list[atom].observable].is_finite(),
            Continuity::MayLeap => false,
        }
    }

    /// Whether an observable may pass a pole or leave its domain while they are within these ranges.
    pub fn may_be_undefined(&self, ranges: &[Interval]) -> bool {
        let mut observables = self.observables.iter().zip(ranges);
        observables.any(|(observable, range)| observable.continuity == Continuity::WhereDefined && !range.is_finite())
    }

    /// The signs of all atoms, where the observables are within these ranges.
    pub fn signs(&self, ranges: &[Interval]) -> Vec<Signs> {
        self.list.iter().map(|atom| Signs::between(ranges[atom.observable], atom.enclosure)).collect()
    }

    /// The signs of all atoms in a box of the slots.
    pub fn signs_in_box(&self, slots: &[Interval]) -> Vec<Signs> {
        self.signs(&self.observables.iter().map(|observable| observable.function.range(slots)).collect::<Vec<_>>())
    }

    /// The part of a box of the slots in which the atoms of single state variables have these signs.
    pub fn confined(&self, slots: &[Interval], signs: &[Signs]) -> Vec<Interval> {
        let mut slots = slots.to_vec();
        for (atom, signs) in self.list.iter().zip(signs) {
            if let Some(&[(state, _)]) = self.observables[atom.observable].state_terms() {
                let low = if signs.meets(Signs::NEGATIVE) { f64::NEG_INFINITY } else { atom.enclosure.low };
                let high = if signs.meets(Signs::POSITIVE) { f64::INFINITY } else { atom.enclosure.high };
                slots[state] = slots[state].narrowed(Interval::new(low, high));
            }
        }
        slots
    }

    pub fn link(&self, form: &LinearForm) -> Link {
        let Some((direction, level, is_negated)) = normalized(form) else {
            return Link::Fixed(Signs::of(form.constant(), &Rational::ZERO));
        };
        self.linear.get(&direction).map_or(Link::Fixed(Signs::ANY), |&observable| Link::Observable {
            observable,
            level,
            is_negated,
        })
    }

    /// The same nonlinear observable as one of another mode with the same state variables.
    pub fn counterpart(&self, other: &Self, observable: usize) -> Link {
        let may_leap = other.observables[observable].continuity == Continuity::MayLeap;
        let sides = other.general.iter().find(|(_, position)| **position == observable && !may_leap);
        let link = sides.and_then(|((left, right), _)| {
            let same = (left.clone(), right.clone());
            let flipped = (right.clone(), left.clone());
            let observable = *self.general.get(&same).or_else(|| self.general.get(&flipped))?;
            Some(Link::Observable { observable, level: Rational::ZERO, is_negated: !self.general.contains_key(&same) })
        });
        link.unwrap_or(Link::Fixed(Signs::ANY))
    }

    pub fn follow(&self, link: &Link, signs: &[Signs]) -> Signs {
        match link {
            Link::Fixed(fixed) => *fixed,
            Link::Observable { observable, level, is_negated: false } => self.infer(*observable, level, signs),
            Link::Observable { observable, level, is_negated: true } => self.infer(*observable, level, signs).negated(),
        }
    }

    /// The signs of the observable less any level, from those of its atoms.
    pub fn infer(&self, observable: usize, level: &Rational, signs: &[Signs]) -> Signs {
        self.observables[observable].atoms.iter().fold(Signs::ANY, |known, &atom| {
            known
                & match Signs::of(&self.list[atom].level, level) {
                    Signs::ZERO => signs[atom],
                    side if !signs[atom].meets(side.negated()) => side,
                    _ => Signs::ANY,
                }
        })
    }
}

/// The form as a multiple of `direction - level`, and whether that multiple is negative.
fn normalized(form: &LinearForm) -> Option<(LinearForm, Rational, bool)> {
    let scale = Rational::ONE.checked_div(&form.terms().first()?.1)?;
    let direction =
        LinearForm::new(form.terms().iter().map(|(symbol, factor)| (*symbol, factor * &scale)), Rational::ZERO);
    Some((direction, -(form.constant() * &scale), scale.is_negative()))
}

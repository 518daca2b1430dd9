//! Terms over numbered slots, compiled for intervals and affine forms.

mod build;
mod number;
mod relax;
mod tape;

pub use number::{Dual, Number};
pub use tape::Tape;

use hybrid_core::Rational;
use hybrid_core::expr::{LinearForm, NotExact, Symbol, Term};
use hybrid_core::model::VarId;

use super::numeric::{Form, Interval};

/// An error below this share of a form is not worth a second method.
const NEGLIGIBLE_ERROR: f64 = 0.01;

/// The symbol that stands for a slot.
pub fn slot(index: usize) -> Symbol {
    Symbol::Value(VarId::new(index))
}

/// The form with another in place of each slot, if there is one for each.
pub fn substituted<'a>(form: &LinearForm, slots: impl Fn(usize) -> Option<&'a LinearForm>) -> Option<LinearForm> {
    let mut terms = Vec::new();
    let mut constant = form.constant().clone();
    for (symbol, factor) in form.terms() {
        let inner = slots(symbol.variable().index())?;
        terms.extend(inner.terms().iter().map(|(symbol, weight)| (*symbol, weight * factor)));
        constant += &(inner.constant() * factor);
    }
    Some(LinearForm::new(terms, constant))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Continuity {
    Everywhere,
    /// It may change its sign at a pole, or across a gap in its domain, without being zero. Its enclosure is not
    /// finite there.
    WhereDefined,
    MayLeap,
}

/// A real function of the slots.
#[derive(Clone, Debug)]
pub enum Function {
    Linear { exact: LinearForm, terms: Vec<(usize, Interval)>, constant: Interval },
    General(Tape),
}

impl Function {
    pub fn new(term: &Term) -> Self {
        term.as_linear().map_or_else(|| Self::General(Tape::new(std::slice::from_ref(term))), Self::from)
    }

    pub fn as_linear(&self) -> Option<&LinearForm> {
        if let Self::Linear { exact, .. } = self { Some(exact) } else { None }
    }

    pub fn as_constant(&self) -> Option<&Rational> {
        self.as_linear()?.as_constant()
    }

    /// Why it cannot be enclosed, if so.
    pub fn obstacle(&self) -> Option<NotExact> {
        if let Self::General(tape) = self { tape.opaque.map(NotExact::Call) } else { None }
    }

    /// How it behaves while the slots below `count` move continuously, and the others in any way.
    pub fn continuity(&self, count: usize) -> Continuity {
        match self {
            Self::Linear { terms, .. } if terms.iter().all(|&(slot, _)| slot < count) => Continuity::Everywhere,
            Self::General(tape) if !tape.has_steps && tape.slots().all(|slot| slot < count) => {
                if tape.is_total() {
                    Continuity::Everywhere
                } else {
                    Continuity::WhereDefined
                }
            }
            _ => Continuity::MayLeap,
        }
    }

    /// The slots that it reads.
    pub fn slots(&self) -> Vec<usize> {
        match self {
            Self::Linear { terms, .. } => terms.iter().map(|&(slot, _)| slot).collect(),
            Self::General(tape) => tape.slots().collect(),
        }
    }

    pub fn range(&self, slots: &[Interval]) -> Interval {
        match self {
            Self::Linear { terms, constant, .. } => {
                terms.iter().fold(*constant, |sum, &(slot, factor)| sum + factor * slots[slot])
            }
            Self::General(tape) => tape.evaluate(slots, &Interval::ZERO)[0],
        }
    }

    /// Encloses its derivative along any curve through the box whose slots move at these rates.
    pub fn slope(&self, slots: &[Interval], rate: &dyn Fn(usize) -> Interval) -> Interval {
        self.gradient(slots).into_iter().fold(Interval::ZERO, |sum, (slot, partial)| sum + partial * rate(slot))
    }

    /// Encloses its partial derivatives on the box, by the slots that it reads.
    pub fn gradient(&self, slots: &[Interval]) -> Vec<(usize, Interval)> {
        match self {
            Self::Linear { terms, .. } => terms.clone(),
            Self::General(tape) => {
                let dual = tape.evaluate(&Dual::variables(slots), &Dual::default()).swap_remove(0);
                tape.slots().map(|slot| (slot, dual.partial(slot))).collect()
            }
        }
    }

    /// Its values on a zonotope, by the mean value theorem. Where that is coarse, as across a kink, affine arithmetic
    /// is tried too.
    pub fn image(&self, slots: &[Form]) -> Form {
        match self {
            Self::Linear { terms, constant, .. } => {
                Form::combine(terms.iter().map(|&(slot, factor)| (factor, &slots[slot])), *constant)
            }
            Self::General(tape) => {
                let ranges: Vec<Interval> = slots.iter().map(Form::range).collect();
                let centers: Vec<Interval> = slots.iter().map(|form| Interval::point(form.center)).collect();
                let offsets: Vec<Form> = slots.iter().map(|form| Form { center: 0.0, ..form.clone() }).collect();
                let dual = tape.evaluate(&Dual::variables(&ranges), &Dual::default()).swap_remove(0);
                let form = Form::combine(dual.gradient.iter().copied().zip(&offsets), self.range(&centers));
                let form = if form.radius < dual.value.radius() { form } else { dual.value.into() };
                if form.radius < NEGLIGIBLE_ERROR * form.spread() {
                    return form;
                }
                Some(tape.relaxed_image(slots)).filter(|relaxed| relaxed.radius < form.radius).unwrap_or(form)
            }
        }
    }

    /// Its exact value, if it is linear and the slots that it reads are linear forms.
    pub fn compose<'a>(&self, slots: impl Fn(usize) -> Option<&'a LinearForm>) -> Option<LinearForm> {
        substituted(self.as_linear()?, slots)
    }
}

impl From<LinearForm> for Function {
    fn from(exact: LinearForm) -> Self {
        let terms = exact.terms().iter().map(|(symbol, factor)| (symbol.variable().index(), factor.into())).collect();
        Self::Linear { terms, constant: exact.constant().into(), exact }
    }
}

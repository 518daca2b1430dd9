//! Boolean combinations of atoms.

use std::ops::Not;
use std::rc::Rc;

use hybrid_core::expr::{Bound, NotExact};

use super::{Atom, Form, Number, Point, Unknown};

/// A condition on the unknowns, with negations pushed into the atoms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goal {
    Atom(Atom),
    /// A condition beyond linear arithmetic. A proof must hold whether it is true or false, so the solver takes
    /// both it and its negation to be true.
    Opaque(NotExact),
    All(Vec<Goal>),
    Any(Rc<[Goal]>),
}

impl Goal {
    pub fn constant(value: bool) -> Goal {
        if value { Self::All(Vec::new()) } else { Self::Any(Rc::new([])) }
    }

    pub fn is_false(&self) -> bool {
        matches!(self, Self::Any(cases) if cases.is_empty())
    }

    fn is_true(&self) -> bool {
        matches!(self, Self::All(parts) if parts.is_empty())
    }

    /// The form compared with zero, decided at once if the form is constant.
    pub fn bounded(form: Form, bound: Bound) -> Goal {
        match form.as_constant() {
            Some(value) => Self::constant(bound.relation().accepts(value.sign())),
            None => Self::Atom(Atom { form, bound }),
        }
    }

    pub fn equal(form: &Form, value: Number) -> Goal {
        Self::bounded(form.minus(&value.into()), Bound::Zero)
    }

    pub fn at_least(form: &Form, value: Number) -> Goal {
        Self::bounded(form.minus(&value.into()), Bound::NonNegative)
    }

    pub fn at_most(form: &Form, value: Number) -> Goal {
        Self::bounded(Form::from(value).minus(form), Bound::NonNegative)
    }

    /// The conjunction, flattened and without constant parts.
    pub fn all(parts: impl IntoIterator<Item = Goal>) -> Goal {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Self::All(inner) => kept.extend(inner),
                part if part.is_false() => return part,
                part => kept.push(part),
            }
        }
        if kept.len() == 1 { kept.swap_remove(0) } else { Self::All(kept) }
    }

    /// The disjunction, flattened and without constant parts.
    pub fn any(cases: impl IntoIterator<Item = Goal>) -> Goal {
        let mut kept = Vec::new();
        for case in cases {
            match case {
                Self::Any(inner) => kept.extend(inner.iter().cloned()),
                case if case.is_true() => return case,
                case => kept.push(case),
            }
        }
        if kept.len() == 1 { kept.swap_remove(0) } else { Self::Any(kept.into()) }
    }

    /// The parts of a conjunction. Any other goal is its own only part.
    pub fn conjuncts(&self) -> &[Goal] {
        if let Self::All(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// The cases of a disjunction. Any other goal is its own only case.
    pub fn cases(&self) -> &[Goal] {
        if let Self::Any(cases) = self { cases } else { std::slice::from_ref(self) }
    }

    /// A goal that is the same as this one wherever `known` holds.
    pub fn given(self, known: &Goal) -> Goal {
        let parts = if let Self::All(parts) = self { parts } else { vec![self] };
        // Two opaque parts may look alike and mean different things.
        Self::all(parts.into_iter().filter(|part| !known.conjuncts().contains(part) || part.has_opaque_part()))
    }

    fn has_opaque_part(&self) -> bool {
        match self {
            Self::Atom(_) => false,
            Self::Opaque(_) => true,
            Self::All(parts) => parts.iter().any(Self::has_opaque_part),
            Self::Any(cases) => cases.iter().any(Self::has_opaque_part),
        }
    }

    pub fn map_atoms(&self, replace: &dyn Fn(&Atom) -> Goal) -> Goal {
        match self {
            Self::Atom(atom) => replace(atom),
            Self::Opaque(_) => self.clone(),
            Self::All(parts) => Self::all(parts.iter().map(|part| part.map_atoms(replace))),
            Self::Any(cases) => Self::any(cases.iter().map(|case| case.map_atoms(replace))),
        }
    }

    pub fn mentions(&self, unknown: Unknown) -> bool {
        match self {
            Self::Atom(atom) => atom.form.coefficient(unknown).is_some(),
            Self::Opaque(_) => false,
            Self::All(parts) => parts.iter().any(|part| part.mentions(unknown)),
            Self::Any(cases) => cases.iter().any(|case| case.mentions(unknown)),
        }
    }

    /// Whether the goal holds at the point, if its opaque parts have the truth value `opaque`.
    pub fn holds(&self, point: &Point, opaque: bool) -> bool {
        match self {
            Self::Atom(atom) => point.satisfies(atom),
            Self::Opaque(_) => opaque,
            Self::All(parts) => parts.iter().all(|part| part.holds(point, opaque)),
            Self::Any(cases) => cases.iter().any(|case| case.holds(point, opaque)),
        }
    }

    /// The opaque part, if any, without which the goal would not hold at the point.
    pub fn doubt(&self, point: &Point) -> Option<NotExact> {
        match self {
            _ if self.holds(point, false) || !self.holds(point, true) => None,
            Self::Atom(_) => None,
            Self::Opaque(cause) => Some(*cause),
            Self::All(parts) => parts.iter().find_map(|part| part.doubt(point)),
            Self::Any(cases) => cases.iter().find_map(|case| case.doubt(point)),
        }
    }
}

impl Not for &Goal {
    type Output = Goal;

    fn not(self) -> Goal {
        match self {
            Goal::Atom(Atom { form, bound }) => {
                let opposite = form.scaled(&Number::MINUS_ONE);
                match bound {
                    Bound::Zero => Goal::any([opposite, form.clone()].map(|side| Goal::bounded(side, Bound::Positive))),
                    Bound::NonNegative => Goal::bounded(opposite, Bound::Positive),
                    Bound::Positive => Goal::bounded(opposite, Bound::NonNegative),
                }
            }
            Goal::Opaque(_) => self.clone(),
            Goal::All(parts) => Goal::any(parts.iter().map(Not::not)),
            Goal::Any(cases) => Goal::all(cases.iter().map(Not::not)),
        }
    }
}

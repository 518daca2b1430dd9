//! Boolean combinations of sign tests, in three-valued logic.

use super::Signs;

/// A disjunction that would make more cases than this is not split, which only loses precision.
const MOST_CASES: usize = 64;

#[derive(Clone, Debug)]
pub enum Condition {
    /// The atom has one of these signs.
    Sign(usize, Signs),
    All(Vec<Condition>),
    Any(Vec<Condition>),
    /// It may hold, but is never known to.
    Unknown,
}

impl Condition {
    pub fn constant(value: bool) -> Self {
        if value { Self::All(Vec::new()) } else { Self::Any(Vec::new()) }
    }

    pub fn may_hold(&self, signs: &[Signs]) -> bool {
        match self {
            Self::Sign(atom, accepted) => signs[*atom].meets(*accepted),
            Self::All(parts) => parts.iter().all(|part| part.may_hold(signs)),
            Self::Any(parts) => parts.iter().any(|part| part.may_hold(signs)),
            Self::Unknown => true,
        }
    }

    pub fn must_hold(&self, signs: &[Signs]) -> bool {
        match self {
            Self::Sign(atom, accepted) => signs[*atom].is_within(*accepted) && signs[*atom] != Signs::NONE,
            Self::All(parts) => parts.iter().all(|part| part.must_hold(signs)),
            Self::Any(parts) => parts.iter().any(|part| part.must_hold(signs)),
            Self::Unknown => false,
        }
    }

    /// By how much the atoms would have to change from these values for the condition to hold.
    pub fn distance(&self, value: &dyn Fn(usize) -> f64) -> f64 {
        match self {
            Self::Sign(atom, accepted) => {
                let value = value(*atom);
                if accepted.meets(if value < 0.0 { Signs::NEGATIVE } else { Signs::POSITIVE }) {
                    0.0
                } else {
                    value.abs()
                }
            }
            Self::All(parts) => parts.iter().map(|part| part.distance(value)).fold(0.0, f64::max),
            Self::Any(parts) => parts.iter().map(|part| part.distance(value)).fold(f64::INFINITY, f64::min),
            Self::Unknown => f64::INFINITY,
        }
    }

    pub fn reads_only(&self, is_allowed: &dyn Fn(usize) -> bool) -> bool {
        match self {
            Self::Sign(atom, _) => is_allowed(*atom),
            Self::All(parts) | Self::Any(parts) => parts.iter().all(|part| part.reads_only(is_allowed)),
            Self::Unknown => false,
        }
    }

    /// Marks the atoms whose signs leave the condition open.
    pub fn mark_open(&self, signs: &[Signs], is_open: &mut [bool]) {
        match self {
            _ if !self.may_hold(signs) || self.must_hold(signs) => {}
            Self::Sign(atom, _) => is_open[*atom] = true,
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.mark_open(signs, is_open)),
            Self::Unknown => {}
        }
    }

    /// Narrows the cases so that together they still cover every state in which the condition holds.
    pub fn narrow(&self, mut cases: Vec<Vec<Signs>>) -> Vec<Vec<Signs>> {
        cases.retain(|signs| self.may_hold(signs));
        match self {
            _ if cases.is_empty() => {}
            Self::Sign(atom, accepted) => cases.iter_mut().for_each(|signs| signs[*atom] = signs[*atom] & *accepted),
            Self::All(parts) => return parts.iter().fold(cases, |cases, part| part.narrow(cases)),
            Self::Any(parts) => {
                let (mut split, open): (Vec<_>, Vec<_>) =
                    cases.iter().cloned().partition(|signs| self.must_hold(signs));
                split.extend(parts.iter().flat_map(|part| part.narrow(open.clone())));
                if split.len() <= MOST_CASES {
                    return split;
                }
            }
            Self::Unknown => {}
        }
        cases
    }

    /// What holds at the limit of instants at which the condition holds.
    pub fn closure(&self, is_continuous: &dyn Fn(usize) -> bool) -> Self {
        match self {
            Self::Sign(atom, accepted) if is_continuous(*atom) => Self::Sign(*atom, *accepted | Signs::ZERO),
            Self::Sign(..) | Self::Unknown => Self::constant(true),
            Self::All(parts) => Self::All(parts.iter().map(|part| part.closure(is_continuous)).collect()),
            Self::Any(parts) => Self::Any(parts.iter().map(|part| part.closure(is_continuous)).collect()),
        }
    }
}

//! The bad set, with its conditions on locations kept apart from those on values.

use hybrid_core::Rational;
use hybrid_core::expr::{Constraint, Formula, Symbol, Term};
use hybrid_core::model::VarId;

use super::System;
use super::analysis::range_of;
use super::cases::product;
use super::catalog::{Catalog, ClauseId};
use super::layout::{ANY, Mode};
use crate::limits::{Fallible, Meter, Stop};
use crate::polyhedra::{Constraints, Polyhedron};

/// A formula with its negations pushed into the leaves.
pub enum Condition {
    /// The component in this slot is (`true`) or is not in the location.
    At(usize, u32, bool),
    Clause(ClauseId),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub fn new(formula: &Formula, is_positive: bool, catalog: &mut Catalog) -> Fallible<Self> {
        Ok(match formula {
            Formula::Constant(value) => Self::connect(Vec::new(), *value == is_positive),
            Formula::At(component, location) => Self::At(component.index(), location.index() as u32, is_positive),
            Formula::Not(inner) => Self::new(inner, !is_positive, catalog)?,
            Formula::All(parts) | Formula::Any(parts) => {
                let parts = parts.iter().map(|part| Self::new(part, is_positive, catalog)).collect::<Fallible<_>>()?;
                Self::connect(parts, matches!(formula, Formula::All(_)) == is_positive)
            }
            Formula::Compare(_) if mentions_location(formula) => {
                let linear = formula.linearize(&|_| None).map_err(|cause| Stop::unsupported(None, cause))?;
                Self::new(&linear.to_formula(&Constraint::to_formula), is_positive, catalog)?
            }
            Formula::Compare(_) if is_positive => Self::Clause(catalog.add_clause(formula, None)),
            Formula::Compare(_) => Self::Clause(catalog.add_clause(&!formula.clone(), None)),
        })
    }

    fn connect(parts: Vec<Self>, is_conjunction: bool) -> Self {
        if is_conjunction { Self::All(parts) } else { Self::Any(parts) }
    }

    pub fn clauses(&self) -> Vec<ClauseId> {
        match self {
            Self::At(..) => Vec::new(),
            Self::Clause(clause) => vec![*clause],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::clauses).collect(),
        }
    }

    /// A time after which no state satisfies the condition.
    pub fn last_time(&self, catalog: &Catalog) -> Option<Rational> {
        match self {
            Self::At(..) => None,
            Self::Clause(clause) => Some(range_of(Symbol::Value(VarId::TIME), [*clause], catalog).high?.value),
            Self::All(parts) => parts.iter().filter_map(|part| part.last_time(catalog)).min(),
            Self::Any(parts) => {
                parts.iter().map(|part| part.last_time(catalog)).collect::<Option<Vec<_>>>()?.into_iter().max()
            }
        }
    }

    /// The truth value, if the locations that the mode fixes decide it.
    fn decided_by(&self, mode: &Mode) -> Option<bool> {
        match self {
            Self::At(slot, location, inside) => (mode[*slot] != ANY).then(|| (mode[*slot] == *location) == *inside),
            Self::Clause(_) => None,
            Self::All(parts) | Self::Any(parts) => {
                let decisive = matches!(self, Self::Any(_));
                let mut value = Some(!decisive);
                for part in parts {
                    match part.decided_by(mode) {
                        Some(truth) if truth == decisive => return Some(decisive),
                        truth => value = value.and(truth),
                    }
                }
                value
            }
        }
    }
}

impl System {
    /// The bad states of a mode that fixes all that the bad set mentions.
    pub fn bad_sets(&self, mode: &Mode) -> Fallible<Vec<Constraints>> {
        self.satisfying(&self.bad, mode, &mut self.shared_meter())
    }

    /// The first convex part of the set that is bad.
    pub fn bad_part(&self, mode: &Mode, set: &Polyhedron, meter: &mut Meter<'_>) -> Fallible<Option<Polyhedron>> {
        for bad in self.bad_sets(mode)? {
            if let Some(part) = set.intersection(&bad, meter)? {
                return Ok(Some(part));
            }
        }
        Ok(None)
    }

    fn satisfying(&self, condition: &Condition, mode: &Mode, meter: &mut Meter<'_>) -> Fallible<Vec<Constraints>> {
        let everything = || vec![Constraints::none(self.layout.width())];
        match (condition.decided_by(mode), condition) {
            (Some(false), _) => Ok(Vec::new()),
            (Some(true), _) | (None, Condition::At(..)) => Ok(everything()),
            (None, Condition::Clause(clause)) => self.sets([*clause], mode),
            (None, Condition::All(parts)) => parts.iter().try_fold(everything(), |sets, part| {
                if sets.is_empty() { Ok(sets) } else { product(sets, &self.satisfying(part, mode, meter)?, meter) }
            }),
            (None, Condition::Any(parts)) => {
                let mut sets = Vec::new();
                let mut bytes = 0;
                for part in parts {
                    let mut more = self.satisfying(part, mode, meter)?;
                    if more.iter().any(Constraints::is_empty) {
                        return Ok(everything());
                    }
                    bytes += more.iter().map(Constraints::bytes).sum::<usize>();
                    meter.admit(bytes)?;
                    sets.append(&mut more);
                }
                Ok(sets)
            }
        }
    }

    /// The whole bad set, in modes that fix no more than it needs.
    pub(super) fn bad_regions(&self, meter: &mut Meter<'_>) -> Fallible<Vec<(Mode, Constraints)>> {
        let mut regions = Vec::new();
        let mut branches = vec![(self.layout.open_mode(), Constraints::none(self.layout.width()), vec![&self.bad])];
        while let Some((mode, set, mut pending)) = branches.pop() {
            meter.charge(200 + 4 * pending.len() + set.bytes() / 8)?;
            meter.admit((regions.len() + branches.len()) * (set.bytes() + 4 * mode.len() + 8 * pending.len()))?;
            let Some(condition) = pending.pop() else {
                regions.push((mode, set));
                continue;
            };
            let open_slot = match (condition.decided_by(&mode), condition) {
                (Some(truth), _) => {
                    branches.extend(truth.then_some((mode, set, pending)));
                    continue;
                }
                (None, Condition::All(parts)) => {
                    pending.extend(parts.iter().rev());
                    branches.push((mode, set, pending));
                    continue;
                }
                (None, Condition::Any(parts)) => {
                    let branch = |part| (mode.clone(), set.clone(), [&pending[..], &[part]].concat());
                    branches.extend(parts.iter().rev().map(branch));
                    continue;
                }
                (None, Condition::At(slot, ..)) => *slot,
                (None, Condition::Clause(clause)) => match self.slots_read(*clause).find(|&slot| mode[slot] == ANY) {
                    Some(slot) => slot,
                    None => {
                        let cases = self.clause_sets(*clause, &mode)?;
                        let sets = product(vec![set], &cases, meter)?;
                        branches.extend(sets.into_iter().map(|set| (mode.clone(), set, pending.clone())));
                        continue;
                    }
                },
            };
            pending.push(condition);
            for fixed in self.fixings(&mode, &[open_slot], meter)? {
                if condition.decided_by(&fixed) != Some(false) {
                    branches.push((fixed, set.clone(), pending.clone()));
                }
            }
        }
        Ok(regions)
    }
}

fn mentions_location(formula: &Formula) -> bool {
    let tests_location = |formula: &Formula| formula.any_atom(&mut |atom| matches!(atom, Formula::At(..)));
    tests_location(formula) || formula.any_term(&mut |term| matches!(term, Term::If(parts) if tests_location(&parts.0)))
}

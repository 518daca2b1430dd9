//! Turns clauses into unions of convex sets, once the explicit variables have values.

use std::borrow::Cow;
use std::sync::Arc;

use dashu_int::IBig;
use hybrid_core::Rational;
use hybrid_core::expr::{Constraint, Known, LinearFormula, NotExact, Symbol};
use hybrid_core::model::{Origin, Sort};
use smallvec::SmallVec;

use super::System;
use super::catalog::ClauseId;
use super::layout::{Mode, Role};
use crate::limits::{Fallible, Meter, Stop};
use crate::polyhedra::{Constraints, Row};

const MOST_CASES: usize = 1 << 14;

/// The key of a cached result.
pub(super) type Key = SmallVec<[u32; 32]>;

/// The conjunctions of one case from each side, without those that are plainly empty.
pub(super) fn product(
    mut left: Vec<Constraints>,
    right: &[Constraints],
    meter: &mut Meter<'_>,
) -> Fallible<Vec<Constraints>> {
    if let ([ours], [theirs]) = (&mut left[..], right) {
        meter.admit((ours.len() + theirs.len()) * ours.width() * size_of::<i64>())?;
        ours.append(theirs);
        return Ok(left);
    }
    let mut cases = Vec::new();
    let mut bytes = 0;
    for (ours, theirs) in left.iter().flat_map(|ours| right.iter().map(move |theirs| (ours, theirs))) {
        meter.charge(ours.bytes() + theirs.bytes())?;
        let Some(case) = ours.narrowed(theirs) else { continue };
        bytes += case.bytes();
        meter.admit(bytes)?;
        cases.push(case);
        if cases.len() > MOST_CASES {
            return Err(Stop::Unsupported(format!("a condition has more than {MOST_CASES} convex cases").into()));
        }
    }
    Ok(cases)
}

/// How the symbols of a clause become columns.
pub(super) struct Columns<'a> {
    pub width: usize,
    /// Fails with the reason why the symbol cannot stand here.
    pub of: &'a dyn Fn(Symbol) -> Result<usize, String>,
}

impl System {
    pub(super) fn is_kept(&self, clause: ClauseId) -> bool {
        self.catalog[clause].variables().all(|variable| self.layout.role(variable) != Role::Sliced)
    }

    /// The slots whose values the clause depends on.
    pub(super) fn slots_read(&self, clause: ClauseId) -> impl Iterator<Item = usize> {
        let values = self.catalog[clause].symbols.iter().filter(|symbol| !matches!(symbol, Symbol::Rate(_)));
        values.filter_map(|symbol| self.layout.slot(symbol.variable()))
    }

    /// What is known of a symbol in a mode: the value of an explicit variable, and its rate, which is zero.
    pub(super) fn known_in(&self, mode: &Mode, symbol: Symbol) -> Option<Rational> {
        match symbol {
            Symbol::Value(variable) => self.layout.value_in(mode, variable),
            Symbol::Rate(variable) => self.layout.slot(variable).map(|_| Rational::ZERO),
            Symbol::Next(_) => None,
        }
    }

    /// The conjunction of clauses over values, as a union of convex sets.
    pub(super) fn sets(&self, clauses: impl IntoIterator<Item = ClauseId>, mode: &Mode) -> Fallible<Vec<Constraints>> {
        let mut sets = vec![Constraints::none(self.layout.width())];
        let mut failure = None;
        let meter = &mut self.shared_meter();
        for clause in clauses {
            match self.clause_sets(clause, mode) {
                Ok(cases) => sets = product(sets, &cases, meter)?,
                Err(stop @ Stop::Interrupted(_)) => return Err(stop),
                Err(stop) => failure = failure.or(Some(stop)),
            }
        }
        // An undefined clause is no error if another clause is false, as in `n != 0 && x / n > 1`.
        failure.filter(|_| !sets.is_empty()).map_or(Ok(sets), Err)
    }

    pub(super) fn clause_sets(&self, clause: ClauseId, mode: &Mode) -> Fallible<Arc<Vec<Constraints>>> {
        let key: Key = self.slots_read(clause).map(|slot| mode[slot]).chain([clause.0]).collect();
        self.clause_sets.get(&key, || {
            let width = self.layout.width();
            let of = |symbol| self.column_of(symbol);
            let cases = self.rows([clause], &|symbol| self.known_in(mode, symbol), &Columns { width, of: &of })?;
            let sets: Vec<_> = cases.iter().map(|rows| Constraints::new(width, rows)).collect();
            let bytes = sets.iter().map(Constraints::bytes).sum();
            Ok((sets, bytes))
        })
    }

    /// The conjunction of the clauses that are kept, as a union of lists of rows.
    pub(super) fn rows(
        &self,
        clauses: impl IntoIterator<Item = ClauseId>,
        known: Known<'_>,
        columns: &Columns<'_>,
    ) -> Fallible<Vec<Vec<Row>>> {
        let mut cases = vec![Vec::new()];
        let mut failure = None;
        let meter = &mut self.shared_meter();
        for id in clauses.into_iter().filter(|&id| self.is_kept(id)) {
            let clause = &self.catalog[id];
            let origin = clause.origin.as_ref();
            let has_slots = clause.variables().any(|variable| self.layout.slot(variable).is_some());
            let linear = match (!has_slots).then(|| clause.linear()).flatten() {
                Some(linear) => Ok(Cow::Borrowed(linear)),
                None => {
                    clause.formula.linearize(known).map(Cow::Owned).map_err(|cause| Stop::unsupported(origin, cause))
                }
            };
            match linear.and_then(|linear| self.conjoin(&mut cases, &linear, (columns, origin), meter)) {
                Ok(()) => {}
                Err(stop @ Stop::Interrupted(_)) => return Err(stop),
                Err(stop) => {
                    failure = failure.or(Some(stop));
                    // All that matters now is whether a later clause is false.
                    cases.truncate(1);
                    cases.fill(Vec::new());
                }
            }
        }
        failure.filter(|_| !cases.is_empty()).map_or(Ok(cases), Err)
    }

    /// Adds the formula, which was written at `origin`, to each case. A failure leaves some case if there was one
    /// that the formula allows.
    pub(super) fn conjoin(
        &self,
        cases: &mut Vec<Vec<Row>>,
        formula: &LinearFormula,
        (columns, origin): (&Columns<'_>, Option<&Origin>),
        meter: &mut Meter<'_>,
    ) -> Fallible<()> {
        let row_bytes = size_of::<Row>() + columns.width * size_of::<IBig>();
        let bytes = |cases: &[Vec<Row>]| cases.iter().map(|case| (case.len() + 1) * row_bytes).sum::<usize>();
        match formula {
            LinearFormula::Constraint(constraint) => {
                let row = self.row(constraint, columns).map_err(|cause| Stop::unsupported(origin, cause))?;
                meter.admit(bytes(cases))?;
                meter.charge(cases.iter().map(|case| 4 * case.len() + row_bytes).sum())?;
                cases.retain_mut(|case| row.narrow(case));
            }
            LinearFormula::All(parts) => {
                parts.iter().try_for_each(|part| self.conjoin(cases, part, (columns, origin), meter))?;
            }
            LinearFormula::Any(parts) => {
                let mut union = Vec::new();
                let mut union_bytes = 0;
                for part in parts {
                    meter.charge(bytes(cases))?;
                    let mut branch = cases.clone();
                    self.conjoin(&mut branch, part, (columns, origin), meter)?;
                    union_bytes += bytes(&branch);
                    union.append(&mut branch);
                    if union.len() > MOST_CASES {
                        return Err(Stop::unsupported(origin, NotExact::TooManyCases));
                    }
                    meter.admit(union_bytes)?;
                }
                *cases = union;
            }
            LinearFormula::At(..) => return Err(Stop::unsupported(origin, NotExact::Unbound)),
        }
        Ok(())
    }

    fn row(&self, constraint: &Constraint, columns: &Columns<'_>) -> Result<Row, String> {
        let mut terms: SmallVec<[(usize, &Rational); 8]> = SmallVec::new();
        terms.push((0, constraint.form.constant()));
        for (symbol, factor) in constraint.form.terms() {
            terms.push(((columns.of)(*symbol)?, factor));
        }
        let row = Row::new(columns.width, terms.iter().copied(), constraint.bound);
        let is_whole = |symbol: &Symbol| {
            !matches!(symbol, Symbol::Rate(_)) && self.network()[symbol.variable()].sort != Sort::Real
        };
        Ok(if constraint.form.terms().iter().all(|(symbol, _)| is_whole(symbol)) { row.tightened() } else { row })
    }
}

//! A large condition against which many small ones are tested. A test looks only at the constraints that bear on it.

use hybrid_core::algebra;
use hybrid_core::expr::{Constraint, Formula, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::{Case, cases};

/// A convex set, with its constraints found by their symbols.
pub struct Indexed {
    rows: Case,
    positions: FxHashMap<Symbol, Vec<usize>>,
}

impl Indexed {
    pub fn new(rows: Case) -> Self {
        let mut positions = FxHashMap::<_, Vec<_>>::default();
        for (position, row) in rows.iter().enumerate() {
            symbols(row).for_each(|symbol| positions.entry(symbol).or_default().push(position));
        }
        Self { rows, positions }
    }

    /// The constraints that hold one of these symbols, or are tied to one through others.
    pub fn around(&self, wanted: impl IntoIterator<Item = Symbol>) -> Case {
        let mut pending = Vec::from_iter(wanted);
        let mut seen_symbols = FxHashSet::default();
        let mut seen_rows = FxHashSet::default();
        let mut found = Vec::new();
        while let Some(symbol) = pending.pop() {
            let Some(positions) = self.positions.get(&symbol).filter(|_| seen_symbols.insert(symbol)) else { continue };
            for &position in positions.iter().filter(|&&position| seen_rows.insert(position)) {
                pending.extend(symbols(&self.rows[position]));
                found.push(self.rows[position].clone());
            }
        }
        found
    }
}

fn symbols(row: &Constraint) -> impl Iterator<Item = Symbol> {
    row.form.terms().iter().map(|(symbol, _)| *symbol)
}

/// The convex cases of a condition that are not empty, if it has such cases.
pub struct Context(Option<Vec<Indexed>>);

impl Context {
    pub fn new(condition: &Formula) -> Self {
        let indexed = |all: Vec<Case>| {
            all.into_iter().filter(|case| !algebra::is_empty(case.clone())).map(Indexed::new).collect()
        };
        Self(cases(condition).ok().map(indexed))
    }

    /// Whether the formula holds nowhere in the context. `false` also where it cannot be told.
    pub fn excludes(&self, formula: &Formula) -> bool {
        let (Some(own), Ok(others)) = (&self.0, cases(formula)) else { return false };
        let are_apart = |set: &Indexed, other: &Case| {
            let mut rows = set.around(other.iter().flat_map(symbols));
            rows.extend_from_slice(other);
            algebra::is_empty(rows)
        };
        own.iter().all(|set| others.iter().all(|other| are_apart(set, other)))
    }
}

//! The initial condition in parts that share no variable, so that a question about one agent reads only its own.

use std::collections::{BTreeSet, HashMap};

use crate::charon::flatten::Flat;
use hybrid_core::expr::Formula;
use hybrid_core::graph::{Lists, groups_in_order};
use hybrid_core::model::VarId;

pub struct Initial<'a> {
    flat: &'a Flat,
    /// Each part, as positions among the conjuncts.
    parts: Vec<Vec<usize>>,
    /// The part that mentions the variable.
    homes: HashMap<VarId, usize>,
    is_refuted: bool,
}

impl<'a> Initial<'a> {
    pub fn of(flat: &'a Flat) -> Self {
        let mentioned: Vec<_> = flat.network.initial.conjuncts().iter().map(Formula::variables).collect();
        let mut neighbours = vec![Vec::new(); mentioned.len()];
        let mut first = HashMap::new();
        for (conjunct, variables) in mentioned.iter().enumerate() {
            for other in variables.iter().map(|variable| *first.entry(*variable).or_insert(conjunct)) {
                neighbours[conjunct].push(other);
                neighbours[other].push(conjunct);
            }
        }
        let parts: Vec<_> = groups_in_order(&Lists::from_iter(neighbours)).iter().map(<[_]>::to_vec).collect();
        let mut homes = HashMap::new();
        for (part, conjuncts) in parts.iter().enumerate() {
            homes.extend(conjuncts.iter().flat_map(|it| &mentioned[*it]).map(|variable| (*variable, part)));
        }
        let initial = Self { flat, parts, homes, is_refuted: false };
        let is_refuted = (0..initial.parts.len()).any(|part| flat.is_refuted(&initial.joined([part])));
        Self { is_refuted, ..initial }
    }

    /// False only if no start satisfies the formula.
    pub fn may_satisfy(&self, formula: Formula) -> bool {
        let related: BTreeSet<_> = formula.variables().iter().filter_map(|it| self.homes.get(it).copied()).collect();
        !self.is_refuted && !self.flat.is_refuted(&Formula::all([self.joined(related), formula]))
    }

    /// These parts, in the order of the whole.
    fn joined(&self, parts: impl IntoIterator<Item = usize>) -> Formula {
        let positions: BTreeSet<_> = parts.into_iter().flat_map(|part| &self.parts[part]).collect();
        Formula::all(positions.into_iter().map(|position| self.flat.network.initial.conjuncts()[*position].clone()))
    }
}

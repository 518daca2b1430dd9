//! Constraints that plainly hold in every reachable state. A backward search leaves out what breaks them.

use hybrid_core::Rational;
use hybrid_core::expr::{Bound, Constraint, Symbol};

use super::catalog::ClauseId;
use super::layout::Role;
use super::{System, analysis};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Constraints, Polyhedron, Row};

#[derive(Default)]
pub struct Facts {
    /// All of them, as the certificate needs them.
    pub constraints: Vec<Constraint>,
    /// Those on dimensions, each after the columns that it mentions.
    rows: Vec<(Vec<usize>, Constraints)>,
}

impl System {
    /// The part of the set that agrees with the facts about the dimensions that it depends on.
    pub fn with_facts(&self, set: Polyhedron, meter: &mut Meter<'_>) -> Fallible<Option<Polyhedron>> {
        let mut relevant = Constraints::none(self.layout.width());
        let is_constrained = set.constrained_columns();
        for (columns, row) in &self.facts().rows {
            if columns.iter().any(|&column| is_constrained[column]) {
                relevant.append(row);
            }
        }
        Ok(set.restricted(&relevant, meter)?)
    }

    pub(super) fn facts(&self) -> &Facts {
        self.facts.get_or_init(|| {
            let mut facts = Facts::default();
            let width = self.layout.width();
            let mut rows = self.lasting_initial_rows();
            facts.constraints.extend(rows.iter().map(|row| self.layout.constraint(row, Symbol::Value)));
            let is_never_negative = analysis::never_negative(self.network(), &self.catalog, &self.still);
            for variable in self.network().variable_ids().filter(|variable| is_never_negative[variable.index()]) {
                if self.layout.role(variable) != Role::Sliced {
                    facts
                        .constraints
                        .push(Constraint { form: Symbol::Value(variable).into(), bound: Bound::NonNegative });
                    let column = self.layout.column(variable);
                    rows.extend(column.map(|column| Row::against(width, column, &Rational::ZERO, Bound::NonNegative)));
                }
            }
            facts.rows = rows.iter().map(|row| (row.columns().collect(), Constraints::new(width, [row]))).collect();
            facts
        })
    }

    /// The initial conditions on dimensions that never change, such as the ranges of parameters.
    fn lasting_initial_rows(&self) -> Vec<Row> {
        let mut is_constant = self.still.clone();
        self.catalog.actions.iter().flat_map(|action| &action.changed).for_each(|id| is_constant[id.index()] = false);
        let is_lasting = |clause: &&ClauseId| {
            self.catalog[**clause].variables().all(|id| is_constant[id.index()] && self.layout.column(id).is_some())
        };
        let in_all_starts = self.catalog.starts.iter().flat_map(|starts| {
            starts
                .first()
                .into_iter()
                .flatten()
                .filter(is_lasting)
                .filter(|clause| starts[1..].iter().all(|start| start.contains(clause)))
        });
        let clauses = self.catalog.initial.iter().filter(is_lasting).chain(in_all_starts);
        let cases = clauses.filter_map(|&clause| self.clause_sets(clause, &self.layout.open_mode()).ok());
        cases.filter(|cases| cases.len() == 1).flat_map(|cases| cases[0].to_rows()).collect()
    }
}

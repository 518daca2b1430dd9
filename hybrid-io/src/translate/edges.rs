//! Edges and flows in the plain form that text formats want.

use std::sync::Arc;

use hybrid_core::Rational;
use hybrid_core::expr::{Formula, Relation, Symbol, Term};
use hybrid_core::model::{Edge, Kind, Update};

use super::cases::{cases, normal};
use super::{Result, Task, linear, usage};
use crate::infix::to_update;

impl Task {
    /// Splits each linear edge into edges whose guards and updates are conjunctions.
    pub fn split_edges(&mut self) -> Result<()> {
        self.rewrite_locations(|_, location| {
            location.edges = location.edges.iter().map(split).collect::<Result<Vec<_>>>()?.concat();
            Ok(())
        })
    }

    /// Splits each edge that frees a variable by the sign of its new value. PHAVerLite takes `x' == x'` for no
    /// mention of `x`, and refuses the update.
    pub fn split_free_choices(&mut self) -> Result<()> {
        let by_sign = |part: &Formula| match part {
            Formula::Compare(sides) if sides.left == sides.right && sides.relation == Relation::Equal => Formula::any(
                [Relation::AtLeast, Relation::Less].map(|sign| sides.left.clone().compare(sign, Rational::ZERO.into())),
            ),
            _ => part.clone(),
        };
        self.rewrite_locations(|_, location| {
            for update in location.edges.iter_mut().map(|edge| Arc::make_mut(&mut edge.update)) {
                update.relation = Formula::all(update.relation.conjuncts().iter().map(by_sign));
            }
            Ok(())
        })?;
        self.split_edges()
    }

    /// Writes the rate of each clock and discrete variable into the flows of its owner.
    pub fn state_fixed_rates(&mut self) {
        let owners = usage::owners(&self.network);
        for id in self.declared() {
            let kind = self.network[id].kind;
            let Some(rate) = kind.fixed_rate().filter(|_| kind != Kind::Parameter) else { continue };
            for location in &mut self.network.components[owners[id.index()].index()].locations {
                location.flow = Formula::all([location.flow.clone(), Term::rate(id).equals(rate.clone().into())]);
            }
        }
    }

    /// Puts numbers in place of the rates that kinds fix.
    pub fn fold_fixed_rates(&mut self) -> Result<()> {
        self.rewrite_locations(|network, location| {
            let fixed = |symbol: Symbol| {
                network[symbol.variable()].kind.fixed_rate().filter(|_| matches!(symbol, Symbol::Rate(_)))
            };
            location.flow =
                normal(&location.flow.substitute(&|symbol| fixed(symbol).map_or(Term::Symbol(symbol), Term::from)));
            Ok(())
        })
    }
}

fn split(edge: &Edge) -> Result<Vec<Edge>> {
    let whole = Formula::all([edge.guard.clone(), edge.update.to_formula()]);
    let variants = match whole.linearize(&|_| None) {
        Ok(_) => cases(&whole).map_err(|error| error.at(&edge.origin))?.iter().map(linear::conjunction).collect(),
        Err(_) => vec![normal(&whole)],
    };
    let rebuild = |variant: Formula| {
        let is_effect = |part: &Formula| part.mentions(|symbol| matches!(symbol, Symbol::Next(_)));
        let (effects, tests): (Vec<_>, Vec<_>) = variant.conjuncts().iter().cloned().partition(is_effect);
        let mut update: Update = to_update(&Formula::all(effects));
        // In these formats, an update may change a variable only if it mentions its next value.
        for id in edge.update.changed().filter(|&id| !variant.mentions(|symbol| symbol == Symbol::Next(id))) {
            update.chosen.push(id);
            update.relation = Formula::all([update.relation, Term::next(id).equals(Term::next(id))]);
        }
        Edge { guard: Formula::all(tests), update: Arc::new(update), ..edge.clone() }
    };
    Ok(variants.into_iter().map(rebuild).collect())
}

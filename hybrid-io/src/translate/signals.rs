//! Inputs and algebraic variables as continuous variables without a rate.
//!
//! The two differ only where a signal could leap a gap, or where its value at an instant is tied to its effect.

use std::sync::Arc;

use hybrid_core::expr::{Bound, Formula, Symbol, Term};
use hybrid_core::model::{Kind, Location, Network, Urgency, VarId};
use hybrid_core::{ModelError, algebra};

use super::cases::{cases, cases_within, union};
use super::{Result, Task, linear};

impl Task {
    pub fn remove_signals(&mut self) -> Result<()> {
        if !self.network.variables.iter().any(|variable| variable.kind.is_signal()) {
            return Ok(());
        }
        self.compose(&[])?;
        self.make_urgency_guarded()?;
        self.rewrite_locations(remove_from)?;
        for variable in self.network.variables.iter_mut().filter(|variable| variable.kind.is_signal()) {
            variable.kind = Kind::Continuous;
        }
        Ok(())
    }
}

fn remove_from(network: &Network, location: &mut Location) -> Result<()> {
    let is_signal = |symbol: Symbol| network[symbol.variable()].kind.is_signal();
    let refuse = |cause: &str| Err(ModelError::new(format!("an input or an algebraic variable {cause}")));
    let about_signals = location.invariant.conjuncts().iter().filter(|part| part.mentions(is_signal));
    let mut bounds = Formula::all(about_signals.cloned());

    // Each equation puts its solution in place of one signal.
    let rows = loop {
        let mut found = cases(&bounds)?;
        if found.len() > 1 {
            return refuse("is bounded by a disjunction");
        }
        let rows = found.pop().unwrap_or_default();
        let solution = rows.iter().filter(|row| row.bound == Bound::Zero).find_map(|row| {
            let signal = row.form.terms().iter().map(|(symbol, _)| *symbol).find(|&symbol| is_signal(symbol))?;
            Some((signal, row.form.solve_for(signal)?.to_term()))
        });
        let Some((signal, value)) = solution else { break rows };
        let replace = |symbol: Symbol| if symbol == signal { value.clone() } else { Term::Symbol(symbol) };
        (bounds, location.flow) = (bounds.substitute(&replace), location.flow.substitute(&replace));
        location.edges.iter_mut().for_each(|edge| edge.guard = edge.guard.substitute(&replace));
    };

    if location.flow.mentions(is_signal) {
        let own = rows.iter().filter(|row| row.form.terms().iter().any(|(symbol, _)| is_signal(*symbol)));
        if own.clone().any(|row| row.form.terms().iter().any(|(symbol, _)| !is_signal(*symbol))) {
            return refuse("drives a flow, and its bounds depend on other variables");
        }
        let flows = cases(&Formula::all([location.flow.clone(), linear::conjunction(own)]))?.into_iter();
        location.flow = union(&flows.map(|case| algebra::project(case, is_signal)).collect::<Result<Vec<_>>>()?);
    }
    for edge in &mut location.edges {
        if edge.urgency != Urgency::Lazy && edge.guard.mentions(is_signal) {
            edge.guard = union(&cases_within(&edge.guard, &location.invariant)?);
            if edge.guard.mentions(is_signal) {
                return refuse("is tested by an urgent edge, and could leap past its guard");
            }
        }
        let is_free =
            |id: VarId| network[id].kind == Kind::Algebraic && edge.update.changed().all(|changed| changed != id);
        let free: Vec<_> = network.variable_ids().filter(|&id| is_free(id)).collect();
        Arc::make_mut(&mut edge.update).chosen.extend(free);
    }
    Ok(())
}

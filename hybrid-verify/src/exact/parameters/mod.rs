//! The parameter values that are not yet known to break a claim, as a union of polyhedra.

mod space;

use hybrid_core::Model;
use hybrid_core::expr::Formula;
use hybrid_core::model::{Kind, VarId};

use self::space::Space;
use super::path::Path;
use super::search;
use super::system::{Mode, System};
use crate::engine::{Budget, Claim, ParameterSet};
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Polyhedron, Union};
use crate::run::Counterexample;
use crate::verdict::{Cause, Method, Reason};

pub struct Parameters<'a> {
    system: System,
    claim: Claim<'a>,
    watched: Vec<VarId>,
    space: Space<'a>,
    /// The values that the model allows and that have not been removed.
    left: Union,
    removed: Vec<Polyhedron>,
}

impl<'a> Parameters<'a> {
    pub fn new(model: &'a Model, claim: Claim<'a>, budget: Budget<'_>) -> Result<Self, Reason> {
        let network = model.network();
        let parameters: Vec<VarId> = network.variable_ids().filter(|&id| network[id].kind == Kind::Parameter).collect();
        let mut watched = parameters.clone();
        claim.bad.for_each_symbol(&mut |symbol| watched.push(symbol.variable()));
        let system = System::observing(model, &watched, claim.horizon, budget)?;
        let space = Space { network, parameters };
        let left = allowed(&system, &space, &mut budget.meter()).map_err(|stop| budget.explain(stop))?;
        Ok(Self { system, claim, watched, space, left, removed: Vec::new() })
    }

    fn remove(&mut self, unsafe_values: Vec<Polyhedron>, meter: &mut Meter<'_>) -> Fallible<()> {
        for values in unsafe_values {
            self.left.subtract(&values.constraints(), meter)?;
            self.removed.push(values);
        }
        self.left = self.space.without_fractions(&self.left, meter)?;
        Ok(())
    }

    /// The parameter values of the bad states in these sets.
    fn bad_values(
        &self,
        system: &System,
        sets: impl IntoIterator<Item = (Mode, Polyhedron)>,
        meter: &mut Meter<'_>,
    ) -> Fallible<Vec<Polyhedron>> {
        let mut values = Vec::new();
        for (mode, set) in sets {
            for bad in system.parts_satisfying(self.claim.bad, &mode, &set, meter)? {
                values.extend(self.space.project(system, &mode, bad, meter)?);
            }
        }
        Ok(values)
    }
}

impl ParameterSet for Parameters<'_> {
    fn is_empty(&self) -> bool {
        self.left.is_empty()
    }

    fn formula(&self) -> Formula {
        self.space.formula(&self.left)
    }

    fn describe(&self, budget: Budget<'_>) -> Result<String, Reason> {
        self.space.describe(&self.left, &self.removed, &mut budget.meter()).map_err(|stop| budget.explain(stop))
    }

    fn remove_along(&mut self, run: &Counterexample, budget: Budget<'_>) -> Result<(), Reason> {
        let meter = &mut budget.meter();
        let ends = Path::of(run, &self.system).ends(&self.system, meter);
        let values = ends.and_then(|ends| self.bad_values(&self.system, ends, meter));
        values.and_then(|values| self.remove(values, meter)).map_err(|stop| budget.explain(stop))
    }

    fn remove_unproved(&mut self, model: &Model, budget: Budget<'_>) -> Result<(), Reason> {
        let system = System::observing(model, &self.watched, self.claim.horizon, budget)?;
        let meter = &mut budget.meter();
        for (mode, constraints) in search::reachable(&system, budget, |method| method == Method::Widening)? {
            let set = Polyhedron::new(&constraints, meter).map_err(|stop| budget.explain(stop))?;
            let values = self.bad_values(&system, set.map(|set| (mode, set)), meter);
            values.and_then(|values| self.remove(values, meter)).map_err(|stop| budget.explain(stop))?;
        }
        Ok(())
    }

    fn doubt(&self) -> Option<Reason> {
        let message = "a choice among many whole numbers was taken as one among reals";
        (self.system.is_relaxed() && !self.removed.is_empty()).then(|| Reason::new(Cause::Inconclusive, message))
    }
}

fn allowed(system: &System, space: &Space<'_>, meter: &mut Meter<'_>) -> Fallible<Union> {
    let mut allowed = Vec::new();
    for entry in system.initial_entries(meter)? {
        allowed.extend(space.project(system, &entry.mode, entry.set, meter)?);
    }
    Ok(allowed.into_iter().collect())
}

//! The parameter values at which a bad set is out of reach.
//!
//! Each counterexample gives a path, and all the values at which that path leads into the bad set are struck off.
//! When the rest is proved safe, it is exactly the safe set.

mod space;

use hybrid_core::expr::Formula;
use hybrid_core::model::{Kind, VarId};
use hybrid_core::{Model, ModelError};

use self::space::Space;
use super::safety;
use crate::exact::path::Path;
use crate::exact::system::{Mode, System};
use crate::inquiry::Inquiry;
use crate::limits::{Fallible, Meter};
use crate::polyhedra::{Polyhedron, Union};
use crate::verdict::{Cause, Method, Reason, SafeParameters, Verdict};

pub fn synthesize(model: &Model, bad: &Formula, inquiry: Inquiry<'_>) -> Result<SafeParameters, ModelError> {
    let network = model.network();
    let parameters: Vec<VarId> = network.variable_ids().filter(|&it| network[it].kind == Kind::Parameter).collect();
    if parameters.is_empty() {
        let message = format!("`{}` leaves no parameter open, so there is nothing to synthesize", network.name);
        return Err(ModelError::new(message).at(&network[VarId::TIME].origin));
    }
    let mut watched = parameters.clone();
    bad.for_each_symbol(&mut |symbol| watched.push(symbol.variable()));
    let mut synthesis = Synthesis {
        model,
        bad,
        watched,
        space: Space { network, parameters },
        left: Union::default(),
        struck: Vec::new(),
    };
    Ok(synthesis.run(inquiry).unwrap_or_else(|reason| SafeParameters {
        text: "false".into(),
        model: model.clone(),
        region: Formula::FALSE,
        shortfall: Some(reason),
    }))
}

struct Synthesis<'a> {
    model: &'a Model,
    bad: &'a Formula,
    watched: Vec<VarId>,
    space: Space<'a>,
    /// The values that the model allows and that have not been struck off.
    left: Union,
    struck: Vec<Polyhedron>,
}

impl Synthesis<'_> {
    fn run(&mut self, inquiry: Inquiry<'_>) -> Result<SafeParameters, Reason> {
        let (system, meter) =
            (inquiry.observe(&super::approximation::under(self.model), &self.watched)?, &mut inquiry.meter());
        self.left = self.allowed(&system, meter).map_err(|stop| inquiry.explain(stop))?;
        let mut shortfall = self.sift(&system, inquiry.part(7, 8)).err();
        if let Some(reason) = &shortfall {
            self.strike_doubtful(inquiry).map_err(|_| reason.clone())?;
        } else if system.is_relaxed() && !self.struck.is_empty() {
            shortfall = Some(Reason::new(
                Cause::Inconclusive,
                "a choice among many whole numbers was taken as one among reals",
            ));
        }
        let text =
            self.space.describe(&self.left, &self.struck, meter).map_err(|interrupt| inquiry.explain(interrupt))?;
        Ok(SafeParameters { text, model: self.model.clone(), region: self.space.formula(&self.left), shortfall })
    }

    fn allowed(&self, system: &System, meter: &mut Meter<'_>) -> Fallible<Union> {
        let mut allowed = Vec::new();
        for entry in system.initial_entries(meter)? {
            allowed.extend(self.space.project(system, &entry.mode, entry.set, meter)?);
        }
        Ok(allowed.into_iter().collect())
    }

    /// Strikes off unsafe values until all the rest are safe.
    fn sift(&mut self, system: &System, inquiry: Inquiry<'_>) -> Result<(), Reason> {
        while !self.left.is_empty() {
            let run = match safety::decide(&self.restricted(), self.bad, inquiry).verdict {
                Verdict::Safe(_) => break,
                Verdict::Unsafe(run) => run,
                Verdict::Unknown(reason) => return Err(reason),
            };
            let meter = &mut inquiry.meter();
            let ends = Path::of(&run, system).ends(system, meter);
            ends.and_then(|ends| self.strike(system, ends, meter)).map_err(|stop| inquiry.explain(stop))?;
        }
        Ok(())
    }

    /// Strikes off every value at which a superset of the reachable states has a bad one.
    fn strike_doubtful(&mut self, inquiry: Inquiry<'_>) -> Result<(), Reason> {
        let (system, meter) = (inquiry.observe(&self.restricted(), &self.watched)?, &mut inquiry.meter());
        for (mode, constraints) in inquiry.cover(&system, |method| method == Method::Widening)? {
            let set = Polyhedron::new(&constraints, meter).map_err(|interrupt| inquiry.explain(interrupt))?;
            self.strike(&system, set.map(|set| (mode, set)), meter).map_err(|stop| inquiry.explain(stop))?;
        }
        Ok(())
    }

    fn strike(
        &mut self,
        system: &System,
        sets: impl IntoIterator<Item = (Mode, Polyhedron)>,
        meter: &mut Meter<'_>,
    ) -> Fallible<()> {
        for (mode, set) in sets {
            for bad in system.parts_satisfying(self.bad, &mode, &set, meter)? {
                if let Some(values) = self.space.project(system, &mode, bad, meter)? {
                    self.left.subtract(&values.constraints(), meter)?;
                    self.struck.push(values);
                }
            }
        }
        self.left = self.space.without_fractions(&self.left, meter)?;
        Ok(())
    }

    /// The model with only the values that are left.
    fn restricted(&self) -> Model {
        let mut network = self.model.network().clone();
        network.require_initially(self.space.formula(&self.left));
        Model::new(network)
    }
}

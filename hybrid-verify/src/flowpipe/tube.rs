//! The flowpipe itself, for plots and for inspection.

use std::ops::RangeInclusive;
use std::sync::Arc;

use hybrid_core::expr::Formula;
use hybrid_core::model::{LocationId, VarId};
use hybrid_core::{Model, ModelError, Rational};

use super::cell::{Cell, Failure, Need};
use super::diagnosis::Diagnosis;
use super::explore::{Attempt, Entry, Outcome, PassedList};
use super::numeric::Interval;
use super::precision::Precision;
use super::system::{Mode, Slice, Start, System};
use crate::engine::Budget;
use crate::limits::{Fallible, Meter};
use crate::verdict::Reason;

/// Steps are this much shorter than a proof would begin with, so that the outline is smooth.
const SMOOTHNESS: f64 = 4.0;

/// Boxes that together hold every state that a model reaches up to a horizon.
#[derive(Clone, Debug)]
pub struct Flowpipe {
    subject: Arc<Subject>,
    horizon: Rational,
    tiles: Vec<Tile>,
    reason: Option<Reason>,
}

#[derive(Debug)]
struct Subject {
    model: Model,
    /// `time` comes first.
    variables: Vec<VarId>,
}

/// One box of a [`Flowpipe`].
#[derive(Clone, Debug)]
pub struct Tile {
    subject: Arc<Subject>,
    locations: Vec<LocationId>,
    ranges: Vec<Interval>,
}

impl Flowpipe {
    /// The boxes. They overlap.
    pub fn tiles(&self) -> &[Tile] {
        &self.tiles
    }

    /// The time up to which it goes.
    pub fn horizon(&self) -> &Rational {
        &self.horizon
    }

    /// Why the boxes do not hold every state, if so.
    pub fn reason(&self) -> Option<&Reason> {
        self.reason.as_ref()
    }

    #[doc(hidden)]
    pub fn model(&self) -> &Model {
        &self.subject.model
    }
}

impl Tile {
    /// The times of its states.
    pub fn time(&self) -> RangeInclusive<f64> {
        self.ranges[0].low..=self.ranges[0].high
    }

    /// The values of `time` or of a variable that was asked for, by its full name.
    pub fn range(&self, variable: &str) -> Option<RangeInclusive<f64>> {
        let variable = self.subject.model.network().variable_named(variable)?;
        let range = self.ranges[self.subject.variables.iter().position(|&known| known == variable)?];
        Some(range.low..=range.high)
    }

    /// Each component's name, with the name of its location.
    pub fn locations(&self) -> impl Iterator<Item = (&str, &str)> {
        let components = self.subject.model.network().components.iter();
        components.zip(&self.locations).map(|(component, &at)| (component.name.as_str(), component[at].name.as_str()))
    }
}

pub fn enclose(
    model: &Model,
    names: &[&str],
    horizon: Option<&Rational>,
    budget: Budget<'_>,
) -> Result<Flowpipe, ModelError> {
    let network = model.network();
    let horizon = horizon.ok_or_else(|| ModelError::new("a flowpipe needs a horizon"))?;
    let named = names.iter().map(|name| {
        network
            .variable_named(name)
            .ok_or_else(|| ModelError::new(format!("`{}` has no variable `{name}`", network.name)))
    });
    let variables = [Ok(VarId::TIME)].into_iter().chain(named).collect::<Result<Vec<_>, _>>()?;
    let slice = Slice::new(network, &Formula::FALSE, &variables, true);
    let system = System::new(model, &Formula::FALSE, Some(horizon), slice, budget.limits);
    let subject = Arc::new(Subject { model: model.clone(), variables });
    let mut flowpipe = Flowpipe { subject, horizon: horizon.clone(), tiles: Vec::new(), reason: None };
    flowpipe.reason = fill(&mut flowpipe, &system, budget, &mut budget.meter())
        .unwrap_or_else(|stop| Some(super::explain(stop, budget)));
    Ok(flowpipe)
}

fn fill(
    flowpipe: &mut Flowpipe,
    system: &System,
    budget: Budget<'_>,
    meter: &mut Meter<'_>,
) -> Fallible<Option<Reason>> {
    let starts = Start::all(system, meter)?;
    let mut cells = Cell::of_starts(system, &starts, Precision::coarsest(system.span() / SMOOTHNESS).finer().finer())?;
    // A drawing shows each value as it is, so none is capped.
    let ceilings = vec![f64::INFINITY; system.network().variables.len()];
    while let Some(cell) = cells.pop() {
        let kept = flowpipe.tiles.len();
        let subject = flowpipe.subject.clone();
        let mut run = |passed: Option<PassedList<'_>>, most_entries: u64| {
            flowpipe.tiles.truncate(kept);
            meter.admit(kept * (96 + 16 * subject.variables.len()))?;
            let mut recorder = |mode: &Mode, slots: &[Interval]| {
                let values = subject.variables.iter().filter_map(|variable| mode.values[variable.index()].as_ref());
                let ranges = values.map(|value| value.range(slots)).collect();
                flowpipe.tiles.push(Tile { subject: subject.clone(), locations: mode.key.locations.clone(), ranges });
            };
            let precision = cell.precision;
            let attempt = Attempt { system, precision, passed, recorder: Some(&mut recorder), most_entries };
            attempt.run(Entry::first(&starts[cell.start], &cell.parameters), &mut 0.0, meter)
        };
        let most_entries = cell.most_entries.min(budget.settings.step_limit);
        let mut outcome = run(None, most_entries)?;
        if matches!(outcome, Outcome::Unfinished) {
            outcome = run(Some(PassedList::new(system, &ceilings, cell.precision_of_boxes())), 8 * most_entries)?;
        }
        if !matches!(outcome, Outcome::Clear) {
            let need = if matches!(outcome, Outcome::Unfinished) { Need::Work } else { Need::Precision };
            let failure = Failure { outcome, need, clear_until: 0.0 };
            if let Some(reason) = cell.dead_end(&failure, budget.settings.step_limit) {
                return Ok(Some(Diagnosis::of(system, &failure).added_to(reason)));
            }
            flowpipe.tiles.truncate(kept);
            cells.extend(cell.refined(&starts[cell.start], &failure));
        }
    }
    Ok(None)
}

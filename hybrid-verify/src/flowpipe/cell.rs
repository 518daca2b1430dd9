//! A box of starts, with the precision that it has turned out to need.

use super::explore::{Attempt, Dwell, Entry, Hit, Outcome, PassedList};
use super::numeric::Interval;
use super::precision::Precision;
use super::system::{Field, Rounded, Start, System};
use crate::limits::{Fallible, Meter};
use crate::verdict::{Cause, Reason};

const FIRST_ENTRY_LIMIT: u64 = 32;
/// Up to a horizon, boxes do not help with a hit on so short a path.
const MOST_DWELLS_WITHOUT_BOXES: usize = 4;

#[derive(Clone)]
pub struct Cell {
    /// The position among the starts.
    pub start: usize,
    pub parameters: Vec<Interval>,
    pub precision: Precision,
    /// The least precision when returns are summed up in boxes.
    box_precision: Precision,
    /// How often the box has been halved since the precision rose.
    splits: u32,
    pub most_entries: u64,
}

/// What all cells of one question share.
pub struct Problem<'a> {
    pub system: &'a System,
    pub starts: &'a [Start],
    pub ceilings: Vec<f64>,
    /// For each start, whether its first delay is proved to miss the bad set.
    pub cleared: Vec<bool>,
    pub step_limit: u64,
}

/// Why a cell is still open.
pub struct Failure {
    pub outcome: Outcome,
    /// Whether the runs go on for longer than they were followed one by one.
    pub is_long: bool,
}

impl Cell {
    /// One for each start.
    pub fn of_starts(system: &System, starts: &[Start], precision: Precision) -> Fallible<Vec<Self>> {
        let whole = |(position, start): (usize, &Start)| {
            let used = start.parameters.iter().enumerate().filter(|(index, _)| start.uses(*index));
            used.into_iter().try_for_each(|(_, parameter)| parameter.require_bounds(system.network()))?;
            let parameters = start.parameters.iter().map(|it| it.range.enclosure()).collect();
            Ok(Self {
                start: position,
                parameters,
                precision,
                box_precision: precision,
                splits: 0,
                most_entries: FIRST_ENTRY_LIMIT,
            })
        };
        starts.iter().enumerate().map(whole).collect()
    }

    /// Follows the runs as they are, and if they are long, again with boxes that sum up their returns.
    pub fn attempt(&self, problem: &Problem<'_>, meter: &mut Meter<'_>) -> Fallible<Option<Failure>> {
        let Problem { system, starts, ref ceilings, ref cleared, step_limit } = *problem;
        if cleared[self.start] && starts[self.start].mode.jumps.is_empty() {
            return Ok(None);
        }
        let mut run = |passed: Option<PassedList<'_>>, precision: Precision, most_entries: u64| {
            let first =
                Entry { is_cleared: cleared[self.start], ..Entry::first(&starts[self.start], &self.parameters) };
            let most_entries = most_entries.min(step_limit);
            Attempt { system, precision, passed, recorder: None, most_entries }.run(first, meter)
        };
        let plain = run(
            None,
            self.precision,
            if system.horizon.is_some() { self.most_entries } else { self.most_entries / 4 },
        )?;
        let is_long = matches!(plain, Outcome::Unfinished);
        match &plain {
            Outcome::Clear => return Ok(None),
            Outcome::Hit(hit)
                if hit.dwell.unrolled().len() <= MOST_DWELLS_WITHOUT_BOXES && system.horizon.is_some() => {}
            Outcome::Hit(hit) if hit.dwell.previous.is_none() => {}
            Outcome::Lost(dwell) if dwell.previous.is_none() => {}
            _ => {
                let precision = self.precision_of_boxes();
                match run(
                    Some(PassedList::new(system, ceilings, precision)),
                    precision,
                    precision.widening().most_entries,
                )? {
                    Outcome::Clear => return Ok(None),
                    outcome if is_long => return Ok(Some(Failure { outcome, is_long })),
                    _ => {}
                }
            }
        }
        Ok(Some(Failure { outcome: plain, is_long }))
    }

    pub fn precision_of_boxes(&self) -> Precision {
        self.precision.max(self.box_precision)
    }

    /// The cells to try next: its halves, or itself with a finer precision.
    pub fn refined(&self, start: &Start, failure: &Failure) -> Vec<Self> {
        if failure.is_long {
            let most_entries = self.most_entries.saturating_mul(3);
            return vec![Self { box_precision: self.precision_of_boxes().finer(), most_entries, ..self.clone() }];
        }
        let finer = Self { precision: self.precision.finer(), splits: 0, ..self.clone() };
        let (dwell, hit) = match &failure.outcome {
            Outcome::Hit(hit) => (Some(&hit.dwell), Some(&**hit)),
            Outcome::Lost(dwell) => (Some(&**dwell), None),
            Outcome::Clear | Outcome::Unfinished => (None, None),
        };
        let is_curved =
            dwell.is_some_and(|dwell| dwell.previous.is_some() || matches!(dwell.mode.field, Field::Nonlinear(_)));
        let splits_due = self.precision.halvings(is_curved);
        let Some(axis) = self.axis(start, hit).filter(|_| self.splits < splits_due) else { return vec![finer] };
        let Interval { low, high } = self.parameters[axis];
        let half = |range: Interval| {
            let mut half = Self { splits: self.splits + 1, ..self.clone() };
            half.parameters[axis] = range;
            half
        };
        let middle = self.parameters[axis].middle();
        vec![half(Interval::new(low, middle)), half(Interval::new(middle, high))]
    }

    /// Why refining is of no further use, if so.
    pub fn dead_end(&self, system: &System, failure: &Failure, step_limit: u64) -> Option<Reason> {
        if matches!(failure.outcome, Outcome::Unfinished) && self.most_entries >= step_limit {
            return Some(Reason::new(Cause::StepLimit, format!("the search did not end within {step_limit} steps")));
        }
        let network = system.network();
        let place = |dwell: &Dwell| {
            let names =
                network.component_ids().map(|it| network.location_name(it, dwell.mode.key.locations[it.index()]));
            let time: f64 = dwell.unrolled().iter().map(|dwell| dwell.duration).sum();
            format!("in {} near time {time:.3}", names.collect::<Vec<_>>().join(", "))
        };
        let message = || match &failure.outcome {
            Outcome::Hit(hit) => {
                format!("the finest flowpipe meets the bad set {}, but no run was confirmed", place(&hit.dwell))
            }
            Outcome::Lost(dwell) => format!("the flow may be unbounded or undefined {}", place(dwell)),
            Outcome::Clear | Outcome::Unfinished => "the flowpipes reach no fixpoint".to_owned(),
        };
        let advice = "leave a margin between the claim and the runs, or give a shorter horizon";
        self.precision_of_boxes().is_finest().then(|| Reason::new(Cause::Inconclusive, message()).advising(advice))
    }

    /// The parameter that has been halved least, with a preference for those that move the hit.
    fn axis(&self, start: &Start, hit: Option<&Hit>) -> Option<usize> {
        let lean = hit.map_or(&[][..], |hit| &hit.lean);
        let strongest = lean.iter().fold(f64::MIN_POSITIVE, |most, it| most.max(it.abs()));
        let merit = |axis: usize| {
            let share = self.parameters[axis].width() / start.parameters[axis].range.enclosure().width();
            share * (0.25 + lean.get(axis).map_or(0.0, |it| it.abs() / strongest))
        };
        let axes = (0..self.parameters.len()).filter(|&axis| start.uses(axis) && merit(axis) > 1e-9);
        axes.max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
    }
}

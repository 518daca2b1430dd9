//! A box of starts, with the precision that it has turned out to need.

use super::explore::{Attempt, Dwell, Entry, Hit, Induction, Outcome, PassedList};
use super::numeric::Interval;
use super::precision::Precision;
use super::system::{Rounded, Start, System};
use crate::limits::{Fallible, Interrupt, Meter, Stop};
use crate::verdict::{Cause, Reason};

const FIRST_ENTRY_LIMIT: u64 = 32;
/// Without a horizon, this many entries are followed before the runs are taken to be long.
const FIRST_LOOK: u64 = 8;
/// Induction gets this much work for each entry that is allowed otherwise.
const WORK_FOR_INDUCTION: u64 = 1 << 23;
const MOST_ENTRIES_BETWEEN_QUICK_BOXES: u32 = 4;
const HALVINGS_OF_PARAMETERS: u32 = 6;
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
    /// The least precision for induction, which joins fewer sets at a finer one.
    join_precision: Precision,
    /// How often the box has been halved since the precision rose.
    splits: u32,
    pub most_entries: u64,
    /// No run from it is bad before this time.
    pub clear_until: f64,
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
    pub need: Need,
    pub clear_until: f64,
}

/// What the next attempt should have more of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Precision,
    /// The runs go on for longer than they were followed.
    Work,
    /// They also branch, and joining their sets lost too much.
    FewerJoins,
}

impl Failure {
    /// Whether its outcome is that of boxes, and not that of the runs as they are.
    pub fn is_long(&self) -> bool {
        self.need != Need::Precision
    }
}

impl Cell {
    /// One for each start.
    pub fn of_starts(system: &System, starts: &[Start], precision: Precision) -> Fallible<Vec<Self>> {
        let whole = |(position, start): (usize, &Start)| {
            let used = start.parameters.iter().enumerate().filter(|(index, _)| start.uses(*index));
            used.into_iter().try_for_each(|(_, parameter)| parameter.require_bounds(system.network()))?;
            let parameters = start.parameters.iter().map(|parameter| parameter.range.enclosure()).collect();
            Ok(Self {
                start: position,
                parameters,
                precision,
                box_precision: precision,
                join_precision: precision,
                splits: 0,
                most_entries: FIRST_ENTRY_LIMIT,
                clear_until: 0.0,
            })
        };
        starts.iter().enumerate().map(whole).collect()
    }

    /// Follows the runs as they are. If they are long, it tries boxes that sum up their returns, and induction.
    pub fn attempt(&self, problem: &Problem<'_>, meter: &mut Meter<'_>) -> Fallible<Option<Failure>> {
        let Problem { system, starts, step_limit, .. } = *problem;
        let is_cleared = problem.cleared[self.start];
        if is_cleared && starts[self.start].mode.jumps.is_empty() {
            return Ok(None);
        }
        let first = Entry { is_cleared, ..Entry::first(&starts[self.start], &self.parameters) };
        let mut clear_until = self.clear_until;
        let most_entries = step_limit.min(if system.horizon.is_some() { self.most_entries } else { FIRST_LOOK });
        let attempt = Attempt { system, precision: self.precision, passed: None, recorder: None, most_entries };
        let plain = attempt.run(first.clone(), &mut clear_until, meter)?;
        let may_boxes_help = match &plain {
            Outcome::Clear => return Ok(None),
            Outcome::Unfinished => return self.attempt_long_runs(problem, first, meter),
            Outcome::Hit(hit) if system.horizon.is_some() => hit.dwell.unrolled().len() > MOST_DWELLS_WITHOUT_BOXES,
            Outcome::Hit(hit) => hit.dwell.previous.is_some(),
            Outcome::Lost(dwell) => dwell.previous.is_some(),
        };
        let is_clear = may_boxes_help && matches!(self.by_boxes(problem, first, meter)?, Outcome::Clear);
        Ok((!is_clear).then_some(Failure { outcome: plain, need: Need::Precision, clear_until }))
    }

    fn attempt_long_runs(
        &self,
        problem: &Problem<'_>,
        first: Entry,
        meter: &mut Meter<'_>,
    ) -> Fallible<Option<Failure>> {
        // Boxes are quick while few entries pass between two of them.
        let is_quick = self.precision_of_boxes().widening().entries_between_boxes <= MOST_ENTRIES_BETWEEN_QUICK_BOXES;
        let early = is_quick.then(|| self.by_boxes(problem, first.clone(), meter)).transpose()?;
        if matches!(early, Some(Outcome::Clear)) {
            return Ok(None);
        }
        let mut clear_until = self.clear_until;
        let precision = self.precision.max(self.join_precision);
        let induction = Induction::new(problem.system, &problem.ceilings, precision, problem.step_limit);
        let allowance = self.most_entries.saturating_mul(WORK_FOR_INDUCTION);
        let outcome = meter.with_allowance(allowance, |meter| induction.run(first.clone(), &mut clear_until, meter));
        let need = match outcome {
            Ok(Outcome::Clear) => return Ok(None),
            Ok(Outcome::Unfinished) => Need::FewerJoins,
            Ok(outcome) => return Ok(Some(Failure { outcome, need: Need::Precision, clear_until })),
            Err(Stop::Interrupted(Interrupt::Allowance)) => Need::Work,
            Err(stop) => return Err(stop),
        };
        let outcome = early.map_or_else(|| self.by_boxes(problem, first, meter), Ok)?;
        Ok((!matches!(outcome, Outcome::Clear)).then_some(Failure { outcome, need, clear_until }))
    }

    fn by_boxes(&self, problem: &Problem<'_>, first: Entry, meter: &mut Meter<'_>) -> Fallible<Outcome> {
        let precision = self.precision_of_boxes();
        let passed = Some(PassedList::new(problem.system, &problem.ceilings, precision));
        let most_entries = precision.widening().most_entries.min(problem.step_limit);
        Attempt { system: problem.system, precision, passed, recorder: None, most_entries }.run(first, &mut 0.0, meter)
    }

    pub fn precision_of_boxes(&self) -> Precision {
        self.precision.max(self.box_precision)
    }

    /// The cells to try next: its halves, or itself with a finer precision.
    pub fn refined(&self, start: &Start, failure: &Failure) -> Vec<Self> {
        let same = Self { clear_until: failure.clear_until, ..self.clone() };
        if failure.is_long() {
            let join_precision =
                if failure.need == Need::FewerJoins { self.precision_of_boxes().finer() } else { self.join_precision };
            let most_entries = self.most_entries.saturating_mul(3);
            return vec![Self {
                box_precision: self.precision_of_boxes().finer(),
                join_precision,
                most_entries,
                ..same
            }];
        }
        let finer = Self { precision: self.precision.finer(), splits: 0, ..same.clone() };
        let (dwell, hit) = match &failure.outcome {
            Outcome::Hit(hit) => (Some(&hit.dwell), Some(&**hit)),
            Outcome::Lost(dwell) => (Some(&**dwell), None),
            Outcome::Clear | Outcome::Unfinished => (None, None),
        };
        // The error of a linearized flow is in proportion to the ranges of its parameters.
        let is_linearized = dwell.is_some_and(|dwell| dwell.mode.is_linearized) && self.splits < HALVINGS_OF_PARAMETERS;
        let parameter = self.axis(start, None, &|axis| is_linearized && start.is_parameter(axis));
        let is_due = self.splits < self.precision.halvings(dwell.is_some_and(Dwell::is_curved));
        let Some(axis) = parameter.or_else(|| self.axis(start, hit, &|_| is_due)) else { return vec![finer] };
        let half = |range: Interval| {
            let mut half = Self { splits: self.splits + 1, ..same.clone() };
            half.parameters[axis] = range;
            half
        };
        self.parameters[axis].halves().map(half).into()
    }

    /// Why refining is of no further use, if so.
    pub fn dead_end(&self, failure: &Failure, step_limit: u64) -> Option<Reason> {
        if matches!(failure.outcome, Outcome::Unfinished) && self.most_entries >= step_limit {
            return Some(Reason::new(Cause::StepLimit, format!("the search did not end within {step_limit} steps")));
        }
        let is_finest = self.precision_of_boxes().is_finest();
        is_finest
            .then(|| Reason::new(Cause::Inconclusive, "the finest flowpipe proves nothing, and no run was confirmed"))
    }

    /// The parameter that has been halved least, with a preference for those that move the hit.
    fn axis(&self, start: &Start, hit: Option<&Hit>, is_allowed: &dyn Fn(usize) -> bool) -> Option<usize> {
        let lean = hit.map_or(&[][..], |hit| &hit.lean);
        let strongest = lean.iter().fold(f64::MIN_POSITIVE, |most, weight| most.max(weight.abs()));
        let merit = |axis: usize| {
            let share = self.parameters[axis].width() / start.parameters[axis].range.enclosure().width();
            share * (0.25 + lean.get(axis).map_or(0.0, |weight| weight.abs() / strongest))
        };
        let axes =
            (0..self.parameters.len()).filter(|&axis| is_allowed(axis) && start.uses(axis) && merit(axis) > 1e-9);
        axes.max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
    }
}

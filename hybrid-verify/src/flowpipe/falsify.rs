//! Chooses the plans with which to look for a run into the bad set.

use hybrid_core::expr::Symbol;

use super::cell::Cell;
use super::explore::Hit;
use super::nilpotent::Nilpotent;
use super::numeric::Interval;
use super::precision::Precision;
use super::system::{Rounded, Slice, Start, System};
use super::witness::{self, Plan, Timing};
use crate::limits::{Fallible, Interrupt, Meter, Stop};
use crate::run::Counterexample;

pub struct Falsifier {
    /// A run gives every variable a value, so nothing is sliced away here.
    system: System,
    starts: Vec<Start>,
    rounds: u32,
    seed: u64,
    /// The start that leaned most towards the last hit.
    corner: Vec<(Symbol, f64)>,
    /// Whether the run without a limit on its jumps has come to an end.
    has_ended: bool,
    pub nearest_miss: f64,
}

impl Falsifier {
    pub fn new(sliced: &System, meter: &mut Meter<'_>) -> Fallible<Self> {
        let whole = Slice::whole(sliced.network());
        let system = System::new(&sliced.model, &sliced.bad, sliced.horizon.as_ref(), whole, sliced.limits);
        let starts = tolerated(Start::all(&system, meter))?.unwrap_or_default();
        Ok(Self {
            system,
            starts,
            rounds: 0,
            seed: 0,
            corner: Vec::new(),
            has_ended: false,
            nearest_miss: f64::INFINITY,
        })
    }

    /// A run of one delay in a nilpotent flow, which may only touch the bad set.
    pub fn exactly(&self, allowance: u64, meter: &mut Meter<'_>) -> Fallible<Option<Counterexample>> {
        let found = meter.with_allowance(allowance, |meter| {
            let runs = self.starts.iter().filter_map(Nilpotent::new).map(|flow| flow.refute(&self.system, meter));
            runs.filter_map(Result::transpose).next().transpose()
        });
        Ok(tolerated(found)?.flatten())
    }

    /// Follows the hits, and then blind plans for about this much work. `is_long` tells that the runs go on for longer
    /// than the proof could follow them.
    pub fn round(
        &mut self,
        hits: &[(&Start, &Cell, &Hit)],
        is_long: bool,
        effort: u64,
        meter: &mut Meter<'_>,
    ) -> Fallible<Option<Counterexample>> {
        self.rounds += 1;
        let doublings = self.rounds.min(16);
        let patience = self.system.span() * if self.system.horizon.is_some() { 2.0 } else { f64::from(1 << doublings) };
        let blind = |seed: u64| Plan::blind(seed, patience, 16 << doublings);
        for &(start, cell, hit) in hits {
            let mut plan = blind(0).towards(hit, cell.precision);
            plan.shares = corner(start, cell, hit);
            self.corner.clone_from(&plan.shares);
            let timings = [Timing::Guided, Timing::Late, Timing::Early];
            for timing in timings.into_iter().take(if hit.dwell.previous.is_some() { 3 } else { 1 }) {
                let plan = plan.clone().with_timing(timing);
                let matching = (0..self.starts.len()).filter(|&own| self.starts[own].mode.key.extends(&start.mode.key));
                for own in matching.take(4).collect::<Vec<_>>() {
                    if let Some(run) = self.follow(own, &plan, cell.precision, 16 * effort, meter)?.flatten() {
                        return Ok(Some(run));
                    }
                }
            }
        }
        let coarsest = Precision::coarsest(self.system.span());
        let pause = meter.spent().saturating_add(effort);
        if is_long && !self.has_ended && !self.starts.is_empty() {
            // One run goes on for as long as the work allows.
            match self.follow(0, &Plan::blind(0, patience, usize::MAX), coarsest, 2 * effort, meter)? {
                Some(Some(run)) => return Ok(Some(run)),
                ending => self.has_ended = ending.is_some(),
            }
        }
        while !self.starts.is_empty() {
            let count = self.starts.len() as u64;
            let plan = blind(self.seed / count).near(&self.corner);
            let start = (self.seed % count) as usize;
            self.seed += 1;
            if let Some(run) = self.follow(start, &plan, coarsest, 2 * effort, meter)?.flatten() {
                return Ok(Some(run));
            }
            if meter.spent() >= pause {
                break;
            }
        }
        Ok(None)
    }

    /// Nothing if the plan could not be followed to its end, and otherwise its run if that is bad.
    fn follow(
        &mut self,
        start: usize,
        plan: &Plan,
        precision: Precision,
        allowance: u64,
        meter: &mut Meter<'_>,
    ) -> Fallible<Option<Option<Counterexample>>> {
        let Self { system, starts, nearest_miss, .. } = self;
        let found = meter.with_allowance(allowance, |meter| {
            witness::follow(system, &starts[start], plan, precision, nearest_miss, meter)
        });
        meter.charge(1000)?;
        match found {
            Err(Stop::Interrupted(Interrupt::Memory)) => Ok(Some(None)),
            found => tolerated(found),
        }
    }
}

/// A side attempt that is too costly, or leads beyond what can be enclosed, only has no result.
pub fn tolerated<T>(result: Fallible<T>) -> Fallible<Option<T>> {
    match result {
        Err(Stop::Unsupported(_) | Stop::Interrupted(Interrupt::Allowance)) => Ok(None),
        other => other.map(Some),
    }
}

/// The corner of the cell that leans most towards the bad set, as shares of the parameters' whole ranges.
fn corner(start: &Start, cell: &Cell, hit: &Hit) -> Vec<(Symbol, f64)> {
    const GRID: f64 = (1u64 << 30) as f64;
    let parameters = start.parameters.iter().zip(&cell.parameters).zip(&hit.lean);
    let share = |whole: Interval, own: &Interval, lean: f64| {
        let value = if lean >= 0.0 { own.high } else { own.low };
        ((value - whole.low) / whole.width() * GRID).round() / GRID
    };
    let shares =
        parameters.map(|((parameter, own), &lean)| (parameter.symbol, share(parameter.range.enclosure(), own, lean)));
    shares.filter(|(_, share)| share.is_finite()).collect()
}
